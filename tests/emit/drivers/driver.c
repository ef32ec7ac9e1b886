/* driver FILE COUNT: for each instance in the file of doubles, prints a line of real roots and one of all.
   It fails if a batch gives other real roots than single calls do.
   With a further argument it prints the CPU seconds that the real roots of an instance take. */
#include <stdio.h>
#include <time.h>

#include "emitted.h"

static void print(const double *numbers, int count) {
    for (int k = 0; k < count; k++) printf("%.17g ", numbers[k]);
    printf("\n");
}

static int is_among(const double *row, const double *rows, int count) {
    for (int k = 0; k < count; k++) {
        int j = 0;
        while (j < EMITTED_OUTPUTS && fabs(row[j] - rows[k * EMITTED_OUTPUTS + j]) <= 1e-6 * (1 + fabs(row[j]))) j++;
        if (j == EMITTED_OUTPUTS) return 1;
    }
    return 0;
}

int main(int argc, char **argv) {
    /* Of the exact sizes, so that the address sanitizer sees any access beyond them. */
    int count = atoi(argv[2]), numbers = count * EMITTED_PARAMS;
    double *params = (double *)malloc(sizeof(double) * numbers + 1);
    double *real = (double *)malloc(sizeof(double) * EMITTED_MAX_ROOTS * EMITTED_OUTPUTS);
    double *all = (double *)malloc(sizeof(double) * EMITTED_MAX_ROOTS * EMITTED_OUTPUTS * 2);
    FILE *file = fopen(argv[1], "rb");
    if (!file || (int)fread(params, sizeof(double), numbers, file) != numbers) return 1;
    fclose(file);
    if (argc > 3) {
        int (*volatile solve)(const double *, double *) = emitted_solve;
        clock_t start = clock();
        long calls = 0;
        for (; clock() - start < CLOCKS_PER_SEC / 20; calls += count)
            for (int k = 0; k < count; k++) solve(params + k * EMITTED_PARAMS, real);
        printf("%g\n", (double)(clock() - start) / CLOCKS_PER_SEC / (double)calls);
    }
    const int stride = EMITTED_MAX_ROOTS * EMITTED_OUTPUTS;
    double *batch = (double *)malloc(sizeof(double) * count * stride);
    int *counts = (int *)malloc(sizeof(int) * count);
    emitted_solve_batch(count, params, batch, counts);
    for (int k = 0; argc == 3 && k < count; k++) {
        int found = emitted_solve(params + k * EMITTED_PARAMS, real);
        if (found != counts[k]) return fprintf(stderr, "instance %d: %d roots, and %d in a batch\n", k, found, counts[k]);
        for (int row = 0; row < found; row++)
            if (!is_among(real + row * EMITTED_OUTPUTS, batch + k * stride, found))
                return fprintf(stderr, "instance %d has another root in a batch\n", k);
        print(real, found * EMITTED_OUTPUTS);
        print(all, emitted_solve_complex(params + k * EMITTED_PARAMS, all) * EMITTED_OUTPUTS * 2);
    }
    free(params), free(real), free(all), free(batch), free(counts);
    return 0;
}
