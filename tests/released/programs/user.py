import emitted
import numpy as np

assert emitted.UNKNOWNS == ["x", "y"]
assert list(emitted.PARAMETERS.items()) == [("a", ()), ("b", (2,))]
roots = emitted.solve(a=4, b=[3, 1])
assert roots.dtype == complex and np.allclose(np.sort(roots, axis=0), [[-2, -5], [2, 7]])
print("right")
