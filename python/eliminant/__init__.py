"""Small, fast, stable solvers for polynomial systems, and camera geometry built on them.

>>> import eliminant
>>> eliminant.solve("unknowns x\\nparams a\\nx^2 = a", a=4).real_roots.tolist()
[[-2.0], [2.0]]
"""

from ._algebra import Solution, Solver, Spectrum, mixed_volume, polyeig, solve
from ._errors import Error, InputError, LimitError, ResultWarning, UndeterminedError
from ._minimal import (
    eight_point_radial,
    five_point,
    focal_from_homographies,
    focals_from_homographies,
    nine_point_radial,
    six_point_one_focal,
    six_point_shared_focal,
)
from ._native import VERSION
from ._triangulate import Triangulation, triangulate
from ._vision import Calibration, Localization, RelativePose, View, calibrate, localize, relative_pose

__version__ = VERSION

__all__ = [
    "Calibration",
    "Error",
    "InputError",
    "LimitError",
    "Localization",
    "RelativePose",
    "ResultWarning",
    "Solution",
    "Solver",
    "Spectrum",
    "Triangulation",
    "UndeterminedError",
    "View",
    "calibrate",
    "eight_point_radial",
    "five_point",
    "focal_from_homographies",
    "focals_from_homographies",
    "localize",
    "mixed_volume",
    "nine_point_radial",
    "polyeig",
    "relative_pose",
    "six_point_one_focal",
    "six_point_shared_focal",
    "solve",
    "triangulate",
]

# Tracebacks and pickles give the public names, which stay when files move.
for _name in __all__:
    globals()[_name].__module__ = __name__
