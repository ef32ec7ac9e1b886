/* As answers.rs, for an emitted header. */
#define _POSIX_C_SOURCE 199309L
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "solver.h"

enum { BLOCK = 64, ROUNDS = 5, ROOM = SOLVER_MAX_ROOTS * SOLVER_OUTPUTS };

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e6 * (double)now.tv_sec + 1e-3 * (double)now.tv_nsec;
}

static void singly(size_t n, const double *params, double *rows, int *counts) {
    for (size_t k = 0; k < n; k++) counts[k] = solver_solve(params + k * SOLVER_PARAMS, rows + k * ROOM);
}

int main(int argc, char **argv) {
    FILE *given = argc == 3 ? fopen(argv[1], "rb") : NULL, *found = given ? fopen(argv[2], "wb") : NULL;
    if (!found || fseek(given, 0, SEEK_END)) return 1;
    size_t size = sizeof(double) * SOLVER_PARAMS, count = (size_t)ftell(given) / size;
    size_t blocks = (count + BLOCK - 1) / BLOCK;
    double *params = malloc(count * size), *rows = malloc(count * ROOM * sizeof(double));
    double *least = malloc(blocks * sizeof(double));
    int *counts = malloc(count * sizeof(int));
    rewind(given);
    if (!params || !rows || !least || !counts || fread(params, size, count, given) != count) return 1;

    for (int form = 0; form < 2; form++) {
        double total = 0;
        for (int round = 0; round < ROUNDS; round++)
            for (size_t block = 0; block < blocks; block++) {
                size_t at = block * BLOCK, n = count - at < BLOCK ? count - at : BLOCK;
                double start = microseconds();
                (form ? solver_solve_batch : singly)(n, params + at * SOLVER_PARAMS, rows + at * ROOM, counts + at);
                double spent = microseconds() - start;
                if (round == 0 || spent < least[block]) least[block] = spent;
            }
        for (size_t block = 0; block < blocks; block++) total += least[block];
        printf("%g\n", total / (double)count);
        for (size_t at = 0; at < count; at++)
            for (int k = 0; k < counts[at]; k++) {
                double owner[2] = {form, (double)at};
                fwrite(owner, sizeof(double), 2, found);
                fwrite(rows + at * ROOM + k * SOLVER_OUTPUTS, sizeof(double), SOLVER_OUTPUTS, found);
            }
    }
    return fclose(found) != 0;
}
