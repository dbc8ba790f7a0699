"""A solver for every instance of one problem."""

from __future__ import annotations

import json
import os
import threading
from typing import TYPE_CHECKING, Any, Literal

from . import _kernel, _native
from ._options import flags
from ._problem import Problem
from ._progress import Progress
from ._report import Report
from ._results import Batch, ComplexRoots, Roots
from ._shapes import declarations, entries, split

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

    Derivatives = dict[str, dict[str, NDArray[np.float64]]]


class Solver:
    """A solver for every instance of one problem. `sres.generate` and `sres.load` make one.

    Each call takes the inputs in declared order or by name, with their declared shapes, and raises
    `ValueError` for any other shape. Threads may share a solver, and it can be pickled.
    """

    problem: Problem
    #: How many complex roots a generic instance has, which is the length of a batch's second axis.
    max_roots: int
    #: The rows and columns of the elimination template.
    size: tuple[int, int]
    #: A sentence for each step from the equations as written to those that are solved.
    formulation: list[str]
    #: The keys of `sres gen --json` that describe a solver.
    facts: dict[str, Any]

    def __init__(self, native: _native.Solver, progress: bool | None = None) -> None:
        if not isinstance(native, _native.Solver):
            raise TypeError("use sres.generate or sres.load")
        self._native, self._progress = native, progress
        self._runner: _native.Runner | None = None
        # By process, since a fork may copy a lock that is held.
        self._locks: dict[int, threading.Lock] = {}
        self.problem = Problem(native.problem())
        self.facts = json.loads(native.facts())
        self.max_roots, self.formulation = self.facts["roots"], self.facts["formulation"]
        self.size = (self.facts["rows"], self.facts["cols"])

    def _ready(self) -> _native.Runner:
        with self._locks.setdefault(os.getpid(), threading.Lock()):
            if self._runner is None:
                self._runner = _kernel.runner(self._native, self._progress)
            return self._runner

    def compile(self) -> bool:
        """Gets the kernel now rather than on first use. False if the run-time solver stands in."""
        return self._ready().is_compiled()

    def solve(self, /, *inputs: ArrayLike, **named: ArrayLike) -> Roots:
        """The real roots that pass `keep`. A degenerate instance, or a NaN, gives few or none."""
        roots: Roots = (self._runner or self._ready()).solve(inputs, named)
        return roots

    def solve_batch(self, /, *inputs: ArrayLike, **named: ArrayLike) -> Batch:
        """The same for inputs with a first axis of instances, on one thread, padded with NaN.

        An input without that axis is the same in every instance.
        """
        return Batch(*(self._runner or self._ready()).solve_batch(inputs, named))

    def solve_complex(self, /, *inputs: ArrayLike, **named: ArrayLike) -> ComplexRoots:
        """All complex roots, from the run-time solver, which needs no compiler."""
        runner = self._runner or _native.Runner(self._native, None, Roots)
        answer, roots = runner.solve_complex(inputs, named), ComplexRoots()
        outputs, unknowns, count = self.problem.outputs, self.problem.unknowns, len(answer["real"])
        vars(roots).update(split(answer.pop("outputs").reshape(count, entries(outputs)), outputs))
        roots.unknowns = split(answer.pop("unknowns").reshape(count, entries(unknowns)), unknowns)
        for name, value in answer.items():
            setattr(roots, name, value)
        return roots

    def derivatives(self, /, *inputs: ArrayLike, **named: ArrayLike) -> Derivatives:
        """The derivatives of each output by each input, at the roots of `solve` and in their order.

        `derivatives(p, q)["E"]["p"]` has the axes of the root, then of `E`, then of `p`. A root
        that has none, such as a multiple one, gets NaN.
        """
        _, matrices = self._matrices(inputs, named, is_batch=False)
        return {
            name: split(output.transpose(0, *range(2, output.ndim), 1), self.problem.inputs)
            for name, output in split(matrices, self.problem.outputs).items()
        }

    def _matrices(
        self, inputs: tuple[Any, ...], named: dict[str, Any], *, is_batch: bool
    ) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Each instance's root count, and the derivatives by root, flat input and flat output."""
        found, flat = self._ready().derivatives(inputs, named, is_batch)
        sizes = entries(self.problem.inputs), entries(self.problem.outputs)
        return found, flat.reshape(found.sum(), *sizes)

    def test(
        self,
        instances: int = 5000,
        *,
        seed: int | None = None,
        max_fail: float | None = None,
        min_truth: float | None = None,
        noise: float | None = None,
        kernel: Literal["c", "rust"] | None = None,
        linalg: Literal["faer", "nalgebra", "lapack"] | None = None,
        polish: bool = True,
    ) -> Report:
        """Measures stability on random instances. The options are those of `sres test`."""
        given = flags(
            instances=instances,
            seed=seed,
            max_fail=max_fail,
            min_truth=min_truth,
            noise=noise,
            kernel=kernel,
            linalg=linalg,
        )
        with Progress(self.problem.name, self._progress) as bar:
            return Report(*self._native.test(given + ([] if polish else ["--no-polish"]), bar))

    def emit(self, language: Literal["c", "rust", "python", "matlab"]) -> str:
        """The text of a standalone source file."""
        with Progress(self.problem.name, self._progress, "emitting") as bar:
            return self._native.emit(language, bar)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file that `sres.load` and the command read, by custom `NAME.sres.json`."""
        if os.path.realpath(path).lower().endswith(".toml"):
            raise ValueError(f"{path} names a problem file; a solver's name ends in .sres.json")
        self._native.save(path)

    def __getstate__(self) -> tuple[str, bool | None]:
        return self._native.to_json(), self._progress

    def __setstate__(self, state: tuple[str, bool | None]) -> None:
        Solver.__init__(self, _native.Solver.from_json(state[0]), state[1])

    def __repr__(self) -> str:
        problem = self.problem
        inputs, outputs = declarations(problem.inputs), declarations(problem.outputs)
        return f"<sres.Solver {problem.name}({inputs}) -> {outputs}: {self.max_roots} roots>"
