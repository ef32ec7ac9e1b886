"""As `driver.c`, without the timing."""

import math
import sys

import emitted
import numpy as np

for row in np.fromfile(sys.argv[1]).reshape(int(sys.argv[2]), -1):
    params = {}
    for name, shape in emitted.PARAMETERS.items():
        params[name], row = row[: math.prod(shape)].reshape(shape), row[math.prod(shape) :]
    roots = emitted.solve(**params)
    print(*roots[~roots.imag.any(axis=1)].real.flat)
    print(*roots.view(float).flat)
