/* The states of a 7-axis run, from `stt simulate --trace`. */
#include <stdio.h>

enum { AXES = 7, MOST_ROWS = 100000 };

typedef struct {
    double position[MOST_ROWS][AXES], velocity[MOST_ROWS][AXES];
    int rows;
} states;

/* Leaves no rows if the file cannot be read. */
static void read_trace(const char *path, states *run) {
    FILE *file = fopen(path, "r");
    double time, effort;
    for (run->rows = 0; file && run->rows < MOST_ROWS && fscanf(file, "%*[^\n]") != EOF && fscanf(file, "%lf", &time) == 1; run->rows++) {
        double *x = run->position[run->rows], *v = run->velocity[run->rows];
        for (int j = 0; j < AXES && fscanf(file, ",%lf,%lf,%lf", &x[j], &v[j], &effort) == 3; j++) {
        }
    }
}
