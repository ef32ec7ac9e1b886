#include <assert.h>
#include <math.h>
#include <stdio.h>

#include "emitted.h"

int main(void) {
    int (*const real)(const double *, double *) = emitted_solve;
    int (*const all)(const double *, double *) = emitted_solve_complex;
    const double positive[EMITTED_PARAMS] = {4, 3, 1}, negative[EMITTED_PARAMS] = {-4, 3, 1};
    double roots[2 * EMITTED_MAX_ROOTS * EMITTED_UNKNOWNS];
    assert(EMITTED_PARAMS == 3 && EMITTED_UNKNOWNS == 2 && EMITTED_MAX_ROOTS == 2);

    assert(real(positive, roots) == 2 && fabs(roots[0] + roots[2]) < 1e-12);
    assert(fabs(fabs(roots[0]) - 2) < 1e-12 && fabs(roots[1] - 3 * roots[0] - 1) < 1e-12);
    assert(real(negative, roots) == 0 && all(negative, roots) == 2);
    assert(fabs(roots[0]) < 1e-12 && fabs(fabs(roots[1]) - 2) < 1e-12 && fabs(roots[2] - 1) < 1e-12);
    puts("right");
    return 0;
}
