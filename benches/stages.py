"""Each stage's share of a call of the emitted C, on the problem's own sampled instances.

For one problem: --only p3p_pose
"""

import argparse
import ctypes
import json
import re
import time
import tomllib
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from .kernel import BUILDS, CALLS, Floats, Kernel, Run, address, compile_kernel, compilers
from .programs import NATIVE, execute, shared_library
from .report import BenchError, Record, Report, processor, survey, table
from .tools import Tools

PAGE = "speed.md"
USUAL = ("up2p", "p3p_pose", "gp3p", "relpose_5pt", "relpose_f_E_f_6pt", "relpose_generalized_6pt")
BUILD = "c-avx2"
INSTANCES = 4000
MOST_SAMPLES = 100_000
# A sample belongs to the stage of the innermost function around it that one of these matches.
STAGES = {
    "coefficients": "coefficients|load_instances",
    "elimination": "eliminate|factorize|substitute",
    "polynomial or formula": "prepare|.*characteristic|.*hessenberg|la_budde|.*hyman|rescale",
    "isolating real roots": "sturm|scan_grid|subdivide|bracket_.*|isolate|.*map_(first_)?cells",
    "refining them": "refine.*|.*halley.*",
    "unknowns at each": "start|eigenvector|read_back",
    "polishing": "(quick_)?polish|settle_points",
    "outputs": "report|outputs|write_.*",
    "long stages, run from tables": "interpret(_d)?",
    "safe path": "rescue.*|retry|scatter.*|solve_doubtful|dd_(interpret|eliminate).*|cascade"
    "|nearest_to_zero|evaluate|balance|weigh_equation|find_candidates|polish_patiently"
    "|follow_starts|try_instances",
}
REST = "the rest"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    about = "of sampling, for each call (default: 0.5)"
    parser.add_argument("--seconds", type=float, metavar="S", default=0.5, help=about)


def stage(functions: list[str], name: str) -> str:
    for function in functions:
        word = re.sub(rf"^{name}_k_(one_|many_|packed_)?|(_\d)?(\..*)?$", "", function)
        for label, pattern in STAGES.items():
            if re.fullmatch(pattern, word):
                return label
    return REST


def shares(name: str, library: Path, places: Counter[int]) -> dict[str, float]:
    """In percent. The debug information tells which inlined function a place is in."""
    if not places:
        raise BenchError("the timer took no sample")
    listing = execute(["addr2line", "-afi", "-e", library, *map(hex, places)]).stdout
    counts: Counter[str] = Counter()
    for place, lines in zip(places, listing.split("\n0x"), strict=True):
        counts[stage(lines.splitlines()[1::2], name)] += places[place]
    return {label: 100 * counts[label] / counts.total() for label in [*STAGES, REST]}


def sampled(name: str, tools: Tools) -> Floats:
    """Flat instances, with every matrix by columns."""
    path = tools.problem(name)
    declared = tomllib.loads(path.read_text(encoding="utf-8"))["inputs"]
    inputs = [re.split(r"[\[:]", each)[0].strip() for each in declared]
    lines = execute([tools.sres, "sample", path, "--instances", str(INSTANCES)]).stdout.splitlines()
    rows = [[np.ravel(each[key], "F") for key in inputs] for each in map(json.loads, lines)]
    return np.array([np.concatenate(row) for row in rows])


def measure(name: str, sampler: ctypes.CDLL, tools: Tools, seconds: float) -> Record:
    build = replace(BUILDS[BUILD], flags=(*BUILDS[BUILD].flags, "-g"))
    folder = tools.emit(name)
    kernel, (library, _) = (
        Kernel(name, folder, build, tools),
        compile_kernel(name, folder, build, tools),
    )
    instances = sampled(name, tools)
    result, places = {}, np.zeros(MOST_SAMPLES, np.uintp)
    for call in CALLS:
        job = Run(kernel, call, instances).job(slice(None))
        if sampler.start(address(places), ctypes.c_size_t(len(places))):
            raise BenchError("this system gives no timer")
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            job()
        count = sampler.stop(kernel.library.bench_open)
        result[call] = shares(name, library, Counter(places[:count].tolist()))
    return result


def run(tools: Tools, arguments: argparse.Namespace) -> Report:
    library = tools.cache / "libraries" / "sample.so"
    execute(shared_library(NATIVE / "sample.c", library, "-O1", "-ldl", "-lrt"))
    sampler = ctypes.CDLL(str(library))
    results, failures = survey(
        arguments.only or USUAL, lambda name: measure(name, sampler, tools, arguments.seconds)
    )
    rows = [
        [label, *(" / ".join(f"{x[call][label]:.0f}" for call in CALLS) for x in results.values())]
        for label in [*STAGES, REST]
    ]
    setting = f"{processor()}. {compilers([BUILD])} Percent of the time: single call / batch."
    shown = table(["stage", *(f"`{name}`" for name in results)], rows)
    return Report.of([setting, shown], {"setting": setting, "results": results}, failures)
