/* Times the stacking skill from the new poses of its three cubes to the first step, in nine layouts, and prints JSON.
 * Usage: place CONTROLLER TRACE, where TRACE is `stt simulate --trace` of it. The arm stands where that begins. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "sttlfd.h"
#include "trace.h"

enum { LAYOUTS = 9, CUBES = 3 };

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static int ascending(const void *a, const void *b) { return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b); }

/* As in a cell: the run before has ended, so the poses are kept and begin plans once for all three. */
static int place(stt_controller *c, int layout, const double *x, const double *v) {
    static const char *names[CUBES] = {"cube1", "cube2", "cube3"};
    double effort[AXES];
    for (int cube = 0; cube < CUBES; cube++) {
        double yaw = 3 * sin(7 * layout + 2 * cube), side = (cube + layout) % CUBES - 1;
        double pose[7] = {0.475 + 0.125 * sin(5 * layout + 3 * cube), side * 0.26, 0.047, 0, 0, sin(yaw / 2), cos(yaw / 2)};
        if (stt_controller_object(c, names[cube], pose) < 0) {
            return -1;
        }
    }
    return stt_controller_begin(c, x, v) < 0 ? -1 : stt_controller_step(c, 0, x, v, effort);
}

int main(int count, char **arguments) {
    static states run;
    double seconds[LAYOUTS], still[AXES] = {0}, effort[AXES];
    stt_controller *c;
    read_trace(count == 3 ? arguments[2] : "", &run);
    if (run.rows == 0 || stt_controller_open(arguments[1], &c) < 0 || stt_controller_axes(c) != AXES) {
        fprintf(stderr, "Give the stacking controller and its trace. %s\n", stt_last_error());
        return 2;
    }

    for (int layout = 0; layout < LAYOUTS; layout++) {
        stt_controller_step(c, stt_controller_duration(c) + 1, run.position[0], still, effort);
        double start = now();
        if (place(c, layout, run.position[0], still) < 0) {
            fprintf(stderr, "Layout %d was refused, so its time means nothing. %s\n", layout, stt_last_error());
            return 1;
        }
        seconds[layout] = now() - start;
    }
    qsort(seconds, LAYOUTS, sizeof *seconds, ascending);
    printf("{\"seconds\": %.4f, \"most_seconds\": %.4f}\n", seconds[LAYOUTS / 2], seconds[LAYOUTS - 1]);
    stt_controller_close(c);
    return 0;
}
