"""A family of polynomial systems."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._shapes import Shapes, declarations

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def _shapes(variables: list[tuple[str, list[int]]]) -> Shapes:
    return {name: tuple(shape) for name, shape in variables}


class Problem:
    """A family of polynomial systems. `parse`, `load` and `from_sympy` make one.

    Each raises `ValueError` for a bad problem, with the cause and its place.
    """

    name: str
    about: str
    #: The text of its problem file.
    source: str
    #: Each variable's shape, in declared order: `()`, `(n,)` or `(rows, columns)`.
    inputs: Shapes
    unknowns: Shapes
    outputs: Shapes

    def __init__(self, native: _native.Problem) -> None:
        if not isinstance(native, _native.Problem):
            raise TypeError("use Problem.parse, Problem.load or Problem.from_sympy")
        self._native = native
        self.name, self.about, self.source = native.name(), native.about(), native.source()
        self.inputs = _shapes(native.inputs())
        self.unknowns = _shapes(native.unknowns())
        self.outputs = _shapes(native.outputs())

    @classmethod
    def parse(cls, text: str, name: str = "problem") -> Problem:
        """The problem in the text of a problem file. A `name` key wins over `name`."""
        return cls(_native.Problem.parse(name, text))

    @classmethod
    def load(cls, source: str | os.PathLike[str]) -> Problem:
        """The problem in a problem file or a solver file, or the built-in one of this name."""
        if isinstance(source, str) and "\n" in source and not os.path.exists(source):
            raise ValueError("this is neither a path nor a name; `sres.Problem.parse` reads text")
        return cls(_native.Problem.find(source))

    @classmethod
    def from_sympy(
        cls,
        equations: Any,
        unknowns: Any,
        inputs: Any = (),
        *,
        outputs: Any = None,
        keep: Any = (),
        nonzero: Any = (),
        define: Mapping[Any, Any] | None = None,
        sample: Mapping[Any, Any] | None = None,
        roots: int | None = None,
        name: str = "problem",
    ) -> Problem:
        """The problem that SymPy expressions state. The keywords are a problem file's keys.

        An equation is an `Eq`, or an expression or matrix that is zero. `unknowns` and `inputs`
        list symbols, `MatrixSymbol`s and matrices of symbols, or map names to them. Such a name
        may state a kind: `{"R: rotation": R}`. `outputs` lists variables, or maps names to
        expressions. Text in the problem file's language may stand for any expression.
        """
        from ._sympy.document import problem_text

        expressions = {"equations": equations, "keep": keep, "nonzero": nonzero}
        tables = {"define": define or {}, "sample": sample or {}}
        return cls.parse(problem_text(inputs, unknowns, outputs, expressions, tables, roots), name)

    def sample(self, instances: int | None = None, seed: int = 0) -> dict[str, NDArray[np.float64]]:
        """The inputs of a random valid instance, by name. With `instances`, those of a batch."""
        if seed < 0 or (instances or 0) < 0:
            raise ValueError("`instances` and `seed` cannot be negative")
        if instances is not None:
            return self._native.sample(instances, seed)
        return {name: array[0] for name, array in self._native.sample(1, seed).items()}

    def __reduce__(self) -> tuple[Any, ...]:
        return Problem.parse, (self.source, self.name)

    def __repr__(self) -> str:
        inputs, outputs = declarations(self.inputs), declarations(self.outputs)
        return f"<sres.Problem {self.name}({inputs}) -> {outputs}>"
