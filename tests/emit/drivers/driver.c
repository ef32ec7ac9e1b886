/* driver FILE COUNT: for each instance in the file of doubles, prints a line of real roots and one of all.
   With a further argument it prints the CPU seconds that the real roots of an instance take. */
#include <stdio.h>
#include <time.h>

#include "emitted.h"

static void print(const double *numbers, int count) {
    for (int k = 0; k < count; k++) printf("%.17g ", numbers[k]);
    printf("\n");
}

int main(int argc, char **argv) {
    /* Of the exact sizes, so that the address sanitizer sees any access beyond them. */
    int count = atoi(argv[2]), numbers = count * EMITTED_PARAMS;
    double *params = (double *)malloc(sizeof(double) * numbers + 1);
    double *real = (double *)malloc(sizeof(double) * EMITTED_MAX_ROOTS * EMITTED_UNKNOWNS);
    double *all = (double *)malloc(sizeof(double) * EMITTED_MAX_ROOTS * EMITTED_UNKNOWNS * 2);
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
    for (int k = 0; argc == 3 && k < count; k++) {
        print(real, emitted_solve(params + k * EMITTED_PARAMS, real) * EMITTED_UNKNOWNS);
        print(all, emitted_solve_complex(params + k * EMITTED_PARAMS, all) * EMITTED_UNKNOWNS * 2);
    }
    free(params), free(real), free(all);
    return 0;
}
