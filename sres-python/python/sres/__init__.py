"""Turn a family of polynomial systems into a solver that runs in microseconds.

>>> solver = sres.generate("relpose_5pt")
>>> roots = solver.solve(p, q)
>>> roots.E.shape
(4, 3, 3)
"""

import importlib
import typing

from ._generate import generate, load
from ._kernel import SlowSolverWarning
from ._native import VERSION, NoSolverError, catalogue
from ._problem import Problem
from ._report import Report
from ._results import Batch, ComplexRoots, Roots
from ._solver import Solver

__version__ = VERSION

__all__ = [
    "Batch",
    "ComplexRoots",
    "NoSolverError",
    "Problem",
    "Report",
    "Roots",
    "SlowSolverWarning",
    "Solver",
    "catalogue",
    "generate",
    "load",
]

# Hidden from type checkers, which would otherwise accept any misspelt name.
if not typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """`sres.torch` is imported on first use, since PyTorch is optional."""
        if name == "torch":
            return importlib.import_module(".torch", __name__)
        raise AttributeError(f"module 'sres' has no attribute {name!r}")
