/* Times a step through the C interface beside the published law in plain C, in one process, and prints JSON.
 * Usage: step CONTROLLER TABLE [TRACE], where TABLE is `stt sample --rate 1000` of a tube of 7 joints. That is the controller's own,
 * or else the controller takes its states from TRACE. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "sttlfd.h"
#include "trace.h"

enum { ROUNDS = 31 };

static double center[MOST_ROWS][AXES], width[MOST_ROWS][AXES];
static double return_speed[AXES], funnel[AXES], limit[AXES];
static states wandering, traced;
static int rows, refused;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e9 + time.tv_nsec;
}

/* The peer: libm's tanh and a linearly interpolated table. Its funnel is constant, which spares it an exp. */
__attribute__((noinline)) int published(stt_controller *unused, double t, const double *x, const double *v, double *effort) {
    (void)unused;
    int row = (int)(t * 1000);
    row = row < rows - 2 ? row : rows - 2;
    double share = t * 1000 - row;
    for (int j = 0; j < AXES; j++) {
        double c = center[row][j] + share * (center[row + 1][j] - center[row][j]);
        double h = width[row][j] + share * (width[row + 1][j] - width[row][j]);
        double wanted = -return_speed[j] * tanh(5 * (x[j] - c) / h);
        effort[j] = -limit[j] * tanh(5 * (v[j] - wanted) / funnel[j]);
    }
    return 0;
}

static int ascending(const void *a, const void *b) { return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b); }

static double quantile(double *values, int count, double share) {
    qsort(values, count, sizeof *values, ascending);
    return values[(int)(share * (count - 1))];
}

static double sweep(int (*step)(stt_controller *, double, const double *, const double *, double *), stt_controller *c, states *run) {
    double effort[AXES], start = now();
    for (int row = 0; row < run->rows; row++) {
        refused |= step(c, row * 1e-3, run->position[row], run->velocity[row], effort) < 0;
    }
    return (now() - start) / run->rows;
}

/* States wander about the centre, within half a half-width. */
static void read_table(FILE *file) {
    double time, sigma, (*position)[AXES] = wandering.position, (*velocity)[AXES] = wandering.velocity;
    if (!file || fscanf(file, "%*[^\n]") == EOF) {
        return;
    }
    for (; rows < MOST_ROWS && fscanf(file, "%lf", &time) == 1; rows++) {
        for (int j = 0; j < AXES && fscanf(file, ",%lf,%lf,%lf", &center[rows][j], &width[rows][j], &sigma) == 3; j++) {
            position[rows][j] = center[rows][j] + 0.5 * width[rows][j] * sin(3 * time + j);
            velocity[rows][j] = rows ? 1000 * (position[rows][j] - position[rows - 1][j]) : 0;
            return_speed[j] = 0.6 + 0.1 * j, funnel[j] = 0.5 + 0.3 * j, limit[j] = 8;
        }
    }
    wandering.rows = rows;
}

int main(int count, char **arguments) {
    static double ours[ROUNDS], theirs[ROUNDS], singles[20 * MOST_ROWS];
    stt_controller *c;
    double effort[AXES];
    read_table(count >= 3 ? fopen(arguments[2], "r") : NULL);
    read_trace(count == 4 ? arguments[3] : "", &traced);
    states *run = count == 4 ? &traced : &wandering;
    if (rows < 2 || run->rows < 2 || stt_controller_open(arguments[1], &c) < 0 || stt_controller_axes(c) != AXES) {
        fprintf(stderr, "Give a 7-axis controller and its sampled tube. %s\n", stt_last_error());
        return 2;
    }

    now();
    double start = now();
    stt_controller_step(c, 0, run->position[0], run->velocity[0], effort);
    double first = now() - start;
    for (int round = 0; round < ROUNDS; round++) {
        ours[round] = sweep(stt_controller_step, c, run);
        theirs[round] = sweep(published, c, &wandering);
    }
    for (int index = 0; index < 20 * rows; index++) {
        int row = index % run->rows;
        start = now();
        stt_controller_step(c, row * 1e-3, run->position[row], run->velocity[row], effort);
        singles[index] = now() - start;
    }
    if (refused) {
        fprintf(stderr, "A step was refused, so its time means nothing. %s\n", stt_last_error());
        return 1;
    }
    printf("{\"step_ns\": %.2f, \"peer_ns\": %.2f, \"first_ns\": %.0f, \"p999_ns\": %.0f}\n",
        quantile(ours, ROUNDS, 0.5), quantile(theirs, ROUNDS, 0.5), first, quantile(singles, 20 * rows, 0.999));
    stt_controller_close(c);
    return 0;
}
