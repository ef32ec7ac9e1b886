"""Small, fast, stable solvers for polynomial systems, and camera geometry built on them.

>>> import eliminant
>>> eliminant.solve("unknowns x\\nparams a\\nx^2 = a", a=4).real_roots.tolist()
[[-2.0], [2.0]]
"""

from . import _minimal
from ._analyze import Analysis, analyze
from ._calibrate import Calibration, View, calibrate
from ._eliminate import Eliminant, eliminate
from ._errors import Error, InputError, LimitError, ResultWarning, UndeterminedError
from ._minimal import *  # noqa: F403
from ._native import VERSION
from ._pep import Pep, pep
from ._polyeig import Spectrum, polyeig
from ._pose import Localization, RelativePose, localize, relative_pose
from ._systems import Solution, Solver, mixed_volume, solve
from ._triangulate import Triangulation, triangulate

__version__ = VERSION

__all__ = [
    "Analysis",
    "Calibration",
    "Eliminant",
    "Error",
    "InputError",
    "LimitError",
    "Localization",
    "Pep",
    "RelativePose",
    "ResultWarning",
    "Solution",
    "Solver",
    "Spectrum",
    "Triangulation",
    "UndeterminedError",
    "View",
    "analyze",
    "calibrate",
    "eliminate",
    "localize",
    "mixed_volume",
    "pep",
    "polyeig",
    "relative_pose",
    "solve",
    "triangulate",
]
__all__ += _minimal.__all__

# Tracebacks and pickles give the public names, which stay when files move.
for _name in __all__:
    globals()[_name].__module__ = __name__
