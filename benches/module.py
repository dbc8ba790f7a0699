"""The installed Python module beside PoseLib's, on the 5-point problem.

Both are called from a Python loop on the same unit rays, each in the layout that it takes.
"""

import argparse
import importlib
import sys
import tempfile
from collections.abc import Callable
from statistics import median
from typing import Any

import numpy as np

from .programs import execute
from .report import BenchError, Report, Target, digits, processor, table
from .timing import Contender, microseconds
from .tools import Tools

PAGE = "python.md"
PEER = "`poselib.essential_matrix_5pt`"
LEAST_SPEED_UP = {"`solve`": 2, "`solve_batch`": 5}
MOST_LOAD_SECONDS = 0.2
INSTANCES, TURN, ROUNDS = 4096, 512, 15
LOAD = """
import time, numpy
start = time.perf_counter()
import sres
solver = sres.generate("relpose_5pt")
solver.solve(**solver.problem.sample())
print(time.perf_counter() - start)
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def loop(call: Callable[[Any, Any], object], pairs: list[tuple[Any, Any]]) -> Contender:
    def prepare(part: slice) -> Callable[[], None]:
        chosen = pairs[part]

        def job() -> None:
            for p, q in chosen:
                call(p, q)

        return job

    return prepare


def first_and_later_loads() -> tuple[float, float]:
    """Seconds from importing sres to the first roots, with an empty cache and with a full one."""
    with tempfile.TemporaryDirectory() as cache:
        runs = (
            execute([sys.executable, "-c", LOAD], env={"SRES_CACHE_DIR": cache}) for _ in range(6)
        )
        first, *later = (float(done.stdout) for done in runs)
    return first, median(later)


def run(tools: Tools, arguments: argparse.Namespace) -> Report:
    try:
        sres, poselib = map(importlib.import_module, ("sres", "poselib"))
    except ImportError as error:
        raise BenchError(f"{error}: run `pip install . -r benches/requirements.txt`") from None
    solver = sres.generate("relpose_5pt")
    if not solver.compile():
        raise BenchError("there is no C compiler")
    rays = solver.problem.sample(INSTANCES).values()
    p, q = (each / np.linalg.norm(each, axis=1, keepdims=True) for each in rays)
    ours = list(zip(p, q, strict=True))
    theirs = [(list(a.T.copy()), list(b.T.copy())) for a, b in ours]
    contenders: dict[str, Contender] = {
        PEER: loop(poselib.essential_matrix_5pt, theirs),
        "`solve`": loop(solver.solve, ours),
        "`solve_batch`": lambda part: lambda: solver.solve_batch(p[part], q[part]),
    }
    times = microseconds(contenders, INSTANCES, TURN, ROUNDS)
    roots = {
        PEER: np.mean([len(poselib.essential_matrix_5pt(*pair)) for pair in theirs]),
        "`solve`": np.mean([len(solver.solve(*pair)) for pair in ours]),
        "`solve_batch`": solver.solve_batch(p, q).found.mean(),
    }
    gains = {name: times[PEER] / time for name, time in times.items()}
    first, later = first_and_later_loads()

    rows = (
        [name, digits(times[name]), f"{gains[name]:.1f}×", f"{roots[name]:.2f}"] for name in times
    )
    sections = [
        f"{processor()}, one thread. {INSTANCES} instances of `relpose_5pt`, in batches of {TURN}.",
        table(["call", "µs an instance", "speed", "real roots"], rows),
        f"From `import sres` to the first roots: {first:.1f} s at first, and {later:.2f} s cached.",
    ]
    targets = [
        Target(f"{name} is {least}× as fast", f"{gains[name]:.2f}×", gains[name] >= least)
        for name, least in LEAST_SPEED_UP.items()
    ]
    is_quick = later <= MOST_LOAD_SECONDS
    targets.append(
        Target(f"a cached solver loads in {MOST_LOAD_SECONDS} s", f"{later:.3f} s", is_quick)
    )
    return Report.of(sections, {"microseconds": times, "load_seconds": [first, later]}, targets)
