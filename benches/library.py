"""Our kernels, from the plain equations, beside every solver of PoseLib that has such a problem.

For a quick look: --only p3p,gp3p --builds c-avx2
"""

import argparse
import ctypes
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean

import numpy as np

from . import peer
from .cases import TOLERANCE, flat
from .kernel import BUILDS, CALLS, Floats, Kernel, Run, compilers
from .library_peer import LibraryPeer
from .library_scenes import LIBRARY, Planted, Stage
from .report import BenchError, Record, Report, Target, digits, processor, progress, survey, table
from .scenes import unit
from .timing import Contender, microseconds
from .tools import Tools, names, on_all_cores, select

PAGE = "speed.md"
THEIRS, TWIN = "PoseLib", "twin"
COUNTED = ("c-avx2", "rust-avx2")
LEAST_MEAN = {"single": 2.5, "batch": 5}
LEAST_RATIO = 0.9
LEAST_FOUND = 99.9
MOST_OF_TWIN = 1.25
# More scenes than a branch predictor can learn, in turns that are short beside a time slice.
TURN = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    about = f"of {', '.join(BUILDS)} (default: {','.join(COUNTED)}, and with AVX-512 c)"
    add("--builds", type=names, metavar="NAMES", help=about)
    add("--scenes", type=int, metavar="N", default=10000, help="(default: 10000)")
    add("--rounds", type=int, metavar="N", default=5, help="the best counts (default: 5)")
    add("--seed", type=int, metavar="N", default=0, help="of the scenes (default: 0)")
    add("--twins", type=Path, metavar="DIR", help="also time these problems, reduced by an expert")
    add("--kernels", type=Path, metavar="DIR", help="take NAME.h and NAME.rs from here")


def file_name(name: str, folder: Path) -> str:
    """The plain problem's name, which differs where the catalogue has a reduced one too."""
    other = LIBRARY[name].file
    return other if other and any(folder.glob(f"{other}.*")) else name


def draw(name: str, seed: int, count: int) -> Planted:
    entry = LIBRARY[name]
    return entry.draw(Stage(np.random.default_rng(seed), count, entry.upright))


def truth_found_percent(name: str, roots: Floats, truth: Floats) -> float:
    """A pose counts with its sign and scale, and a fundamental matrix up to both."""
    roots, truth = roots[..., : truth.shape[-1]].copy(), truth[:, None]
    if truth.shape[-1] == 9:
        roots = unit(roots) * np.copysign(1, (roots * truth).sum(axis=-1, keepdims=True))
    elif LIBRARY[name].unit_shift:
        roots[..., 9:] = unit(roots[..., 9:])
    return float(100 * (np.linalg.norm(roots - truth, axis=-1) < TOLERANCE).any(axis=1).mean())


def kernels_of(
    name: str, builds: Sequence[str], tools: Tools, arguments: argparse.Namespace
) -> dict[str, Kernel]:
    file = file_name(name, arguments.kernels or tools.problems)
    folder = arguments.kernels or tools.emit(file)
    kernels = {build: Kernel(file, folder, BUILDS[build], tools) for build in builds}
    if arguments.twins and (arguments.twins / f"{name}.toml").exists():
        twins = Tools(argparse.Namespace(**vars(arguments) | {"problems": arguments.twins}))
        kernels[TWIN] = Kernel(name, twins.emit(name), BUILDS[builds[0]], tools)
    return kernels


def compare(
    name: str, kernels: dict[str, Kernel], library: ctypes.CDLL, arguments: argparse.Namespace
) -> Record:
    """Each contender's microseconds and truth found."""
    planted = draw(name, arguments.seed, arguments.scenes)
    theirs = LibraryPeer(library, name, planted.lists)
    found = {THEIRS: truth_found_percent(name, theirs.roots(), planted.truth)}
    contenders: dict[str, Contender] = {THEIRS: theirs.job}
    for build, kernel in kernels.items():
        for call in CALLS:
            ours = Run(kernel, call, flat(*planted.lists))
            found[f"{build} {call}"] = truth_found_percent(name, ours.roots(), planted.truth)
            contenders[f"{build} {call}"] = ours.job
    times = microseconds(contenders, arguments.scenes, TURN, arguments.rounds)
    progress(f"{name}: " + ", ".join(f"{key} {digits(time)} µs" for key, time in times.items()))
    return {"microseconds": times, "truth_found_percent": found}


def ratio(result: Record, contender: str, rival: str = THEIRS) -> float:
    """How many times as fast as the rival it is."""
    return float(result["microseconds"][rival] / result["microseconds"][contender])


def least_found(result: Record) -> float:
    found = result["truth_found_percent"]
    return float(min(found[key] for key in found if key.split()[0] in BUILDS))


def comparison_table(results: dict[str, Record], builds: Sequence[str]) -> str:
    def cell(result: Record, key: str) -> str:
        if key not in result["microseconds"]:
            return "–"
        lead = f"{ratio(result, key):.2f}×"
        lead = lead if ratio(result, key) >= 1 else f"**{lead}**"
        return f"{digits(result['microseconds'][key])} ({lead})"

    labels = {f"{x} {call}": f"{BUILDS[x].label}, {call}" for x in builds for call in CALLS}
    means = [f"{geometric_mean(ratio(x, key) for x in results.values()):.2f}×" for key in labels]
    if any(f"{TWIN} single" in each["microseconds"] for each in results.values()):
        labels[f"{TWIN} single"] = "reduced by an expert, single"
        means.append("")
    rows = [
        [
            f"`{name}`",
            digits(each["microseconds"][THEIRS]),
            *(cell(each, key) for key in labels),
            f"{each['truth_found_percent'][THEIRS]:.2f} / {least_found(each):.2f}",
        ]
        for name, each in results.items()
    ]
    header = ["problem", THEIRS, *labels.values(), "truth found, %: PoseLib / ours"]
    return table(header, [*rows, ["geometric mean", "", *means, ""]])


def targets(results: dict[str, Record], builds: Sequence[str]) -> list[Target]:
    verdicts = []
    over = "" if len(results) == len(LIBRARY) else f" over {len(results)} of {len(LIBRARY)}"
    for build in (build for build in builds if build in COUNTED):
        for call in CALLS:
            ratios = {name: ratio(each, f"{build} {call}") for name, each in results.items()}
            mean, worst = geometric_mean(ratios.values()), min(ratios, key=ratios.__getitem__)
            goal = f"{LEAST_MEAN[call]}× as a geometric mean, and {LEAST_RATIO}× on each"
            measured = f"{mean:.2f}×{over}, and {ratios[worst]:.2f}× on `{worst}`"
            met = mean >= LEAST_MEAN[call] and ratios[worst] >= LEAST_RATIO
            verdicts.append(Target(f"{BUILDS[build].label}, {call}: {goal}", measured, met))
    found, name = min((least_found(each), name) for name, each in results.items())
    measured = f"{found:.2f}% on `{name}`"
    verdicts.append(Target(f"truth found in {LEAST_FOUND}%", measured, found >= LEAST_FOUND))
    if twinned := [x for x in results.items() if f"{TWIN} single" in x[1]["microseconds"]]:
        share, name = max(
            (ratio(y, f"{TWIN} single", f"{builds[0]} single"), x) for x, y in twinned
        )
        goal = f"at most {MOST_OF_TWIN}× the time of an expert's reduction"
        verdicts.append(Target(goal, f"{share:.2f}× on `{name}`", share <= MOST_OF_TWIN))
    return verdicts


def run(tools: Tools, arguments: argparse.Namespace) -> Report:
    problems = select(arguments.only, list(LIBRARY))
    wider = ["c"] if processor().endswith("AVX-512") else []
    builds = select(arguments.builds or [*COUNTED, *wider], list(BUILDS))
    if arguments.scenes < 1 or arguments.rounds < 1:
        raise BenchError("--scenes and --rounds must be at least 1")
    library = peer.load(tools.cache)
    on_all_cores(lambda name: kernels_of(name, builds, tools, arguments), problems)
    results, failures = survey(
        problems,
        lambda name: compare(name, kernels_of(name, builds, tools, arguments), library, arguments),
    )
    setting = f"{processor()}, one core. {compilers(builds)} {peer.ABOUT}"
    about = (
        f"Microseconds for an instance, on {arguments.scenes} scenes, and PoseLib's time divided "
        f"by ours. Losses are bold. Our truth found, to 1e-6, is that of the worst build and call."
    )
    sections = [setting, about, comparison_table(results, builds)]
    figures = {"setting": setting, "results": results}
    return Report.of(sections, figures, [*targets(results, builds), *failures])
