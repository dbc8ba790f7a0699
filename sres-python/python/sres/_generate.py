"""The two ways to a solver: generating one, and loading one."""

from __future__ import annotations

import contextlib
import json
import os
from typing import Literal

from . import _native
from ._cache import Entry
from ._options import flags
from ._problem import Problem
from ._progress import Progress, warn
from ._solver import Solver


def generate(
    problem: Problem | str | os.PathLike[str],
    *,
    method: Literal["auto", "resultant", "redundant", "action", "hidden", "u"] | None = None,
    formulation: Literal["auto", "as-written"] | None = None,
    goal: Literal["fast", "small"] | None = None,
    size: tuple[int, int] | str | None = None,
    effort: int | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    field: Literal["zp", "float", "rational"] | None = None,
    algebra: str | os.PathLike[str] | None = None,
    cache: bool = True,
    progress: bool | None = None,
) -> Solver:
    """The solver of a `Problem`, a problem file or a built-in name.

    The options are those of `sres gen`, and each wins over the problem's `[settings]`. The solver
    is kept for later runs, unless `cache` is false or a time limit ended the search. Progress is
    shown in a terminal or a notebook, unless `progress` says otherwise.

    Raises `ValueError` for a bad problem or option, and its subclass `NoSolverError` if no stable
    solver is found.
    """
    if not isinstance(problem, Problem):
        problem = Problem.load(problem)
    choices = flags(
        method=method,
        formulation=formulation,
        goal=goal,
        size="x".join(map(str, size)) if isinstance(size, (tuple, list)) else size,
        effort=effort,
        seed=seed,
        field=field,
        algebra=algebra,
    )
    # These decide only whether the search gets to its end.
    limits = flags(time_limit=time_limit, threads=threads)
    problem._native.check_options(choices + limits)
    entry = Entry("solvers", ".json", problem.name, problem.source, choices)
    # A plug-in may have changed since.
    cache = cache and not (algebra and os.path.isfile(algebra))
    if cache and (path := entry.find()):
        with contextlib.suppress(ValueError):
            return Solver(_native.Solver.load(path), progress)
    with Progress(problem.name, progress) as bar:
        solver = _native.Solver.generate(problem._native, choices + limits, bar)
    if json.loads(solver.facts())["cut_short"]:
        warn(f"{problem.name}: the search ended early, with the best solver so far")
    elif cache:
        entry.store(solver.to_json().encode())
    return Solver(solver, progress)


def load(path: str | os.PathLike[str], *, progress: bool | None = None) -> Solver:
    """The solver in a file that `Solver.save` or `sres gen` wrote.

    Raises `OSError` if there is no such file, and `ValueError` if it holds no solver.
    """
    os.stat(path)
    return Solver(_native.Solver.load(path), progress)
