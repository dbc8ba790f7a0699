"""Time and "truth found" of the emitted kernels beside PoseLib's solvers, on the same scenes.

For a quick look: --only relpose_5pt --builds c --kinds general
"""

import argparse
import ctypes
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import geometric_mean

import numpy as np

from . import peer, scenes
from .cases import CASES, named, truth_found_percent
from .kernel import BUILDS, CALLS, Kernel, Run, compile_kernel, compilers
from .library import COUNTED
from .report import Record, Report, Target, digits, processor, progress, table
from .timing import Contender, microseconds
from .tools import Tools, names, on_all_cores, select

PAGE = "speed.md"
COMPARED = ("relpose_5pt", "relpose_f_E_f_6pt", "relpose_generalized_6pt")
LEAST_RATIO = {"single": 4, "batch": 8}
LEAST_FOUND = 99.9
THEIRS = "PoseLib"
# The slower a solver, the fewer scenes give a steady time. All scenes are judged.
TURNS = 8
# The other kinds need only be no slower than PoseLib, and can take much longer.
OTHER_TURNS, OTHER_ROUNDS = 2, 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    about = f"of {', '.join(BUILDS)} (default: those for AVX2, and with AVX-512 also c,rust)"
    add("--builds", type=names, metavar="NAMES", help=about)
    add("--kinds", type=names, metavar="NAMES", help=f"of {', '.join(scenes.KINDS)} (default: all)")
    add("--scenes", type=int, metavar="N", default=5000, help="of each kind (default: 5000)")
    add("--rounds", type=int, metavar="N", default=7, help="the best counts (default: 7)")
    add("--seed", type=int, metavar="N", default=0, help="of the scenes (default: 0)")
    add("--kernels", type=Path, metavar="DIR", help="take NAME.h and NAME.rs from here")


def compare(
    name: str,
    kind: str,
    kernels: Mapping[str, Kernel],
    outputs: Sequence[str],
    library: ctypes.CDLL,
    arguments: argparse.Namespace,
) -> Record:
    """Both sides' microseconds and truth found, for one problem on one kind of scene."""
    progress(f"{name}: {kind} scenes")
    case, random = CASES[name], np.random.default_rng(arguments.seed)
    drawn = scenes.draw(scenes.KINDS[kind], random, arguments.scenes, case.points)
    instances = case.instances(drawn, random)
    turns, rounds = (TURNS, arguments.rounds) if kind == "general" else (OTHER_TURNS, OTHER_ROUNDS)
    timed = min(arguments.scenes, turns * case.turn)

    theirs = peer.Peer(library, case, instances)
    found = {THEIRS: truth_found_percent(theirs.roots(slice(timed)), instances.truth)}
    contenders: dict[str, Contender] = {THEIRS: theirs.solver_alone}
    if kind == "general":
        contenders |= {"with pose step": theirs.with_pose_step, "from Python": theirs.from_python}
    for build, kernel in kernels.items():
        for call in CALLS:
            ours = Run(kernel, call, instances.ours)
            roots = named(outputs, ours.roots())
            found[f"{build} {call}"] = truth_found_percent(roots, instances.truth)
            contenders[f"{build} {call}"] = ours.job
    times = microseconds(contenders, timed, case.turn, rounds)
    # Noise must never make the time that we are compared with longer than one that includes more.
    times[THEIRS] = min(times[THEIRS], times.get("with pose step", np.inf))
    return {"problem": name, "kind": kind, "microseconds": times, "truth_found_percent": found}


def ratio(result: Record, contender: str) -> float:
    return float(result["microseconds"][THEIRS] / result["microseconds"][contender])


def comparison_table(results: Sequence[Record], builds: Sequence[str]) -> str:
    def cell(result: Record, contender: str) -> str:
        lead = "" if contender == THEIRS else f" ({ratio(result, contender):.2f}×)"
        found = result["truth_found_percent"][contender]
        return f"{digits(result['microseconds'][contender])} µs{lead}, {found:.2f}%"

    labels = {THEIRS: THEIRS}
    labels |= {f"{x} {call}": f"{BUILDS[x].label}, {call}" for x in builds for call in CALLS}
    rows = [[label, *(cell(each, key) for each in results)] for key, label in labels.items()]
    return table(["", *(f"`{each['problem']}`" for each in results)], rows)


def overhead_table(results: Sequence[Record]) -> str:
    def row(result: Record) -> list[str]:
        python, whole, alone = map(result["microseconds"].get, keys)
        function = CASES[result["problem"]].function
        pose = f"{whole - alone:.2f}" if function in peer.WITH_POSE_STEP else "–"
        return [f"`{function}`", digits(python), f"{python - whole:.2f}", pose, digits(alone)]

    keys = ("from Python", "with pose step", THEIRS)
    header = ["PoseLib, µs", "from Python", "less the bindings", "less the pose step", "compared"]
    return table(header, map(row, results))


def targets(general: Sequence[Record], builds: Sequence[str]) -> list[Target]:
    results = [each for each in general if each["problem"] in COMPARED]
    verdicts: list[Target] = []
    if not results:
        return verdicts
    over = "" if len(results) == len(COMPARED) else f" (over {len(results)} of {len(COMPARED)})"
    for build in builds:
        for call in CALLS:
            ratios = [ratio(each, f"{build} {call}") for each in results]
            found = min(each["truth_found_percent"][f"{build} {call}"] for each in results)
            mean = geometric_mean(ratios)
            goal, met = f"truth found in {LEAST_FOUND}%", found >= LEAST_FOUND
            if build in COUNTED:
                goal = f"{LEAST_RATIO[call]}× as a geometric mean, behind on none, {goal}"
                met = met and mean >= LEAST_RATIO[call] and min(ratios) >= 1
            measured = f"{mean:.2f}×{over}, at least {min(ratios):.2f}×, {found:.2f}%"
            verdicts.append(Target(f"{BUILDS[build].label}, {call}: {goal}", measured, met))
    return verdicts


def on_every_kind(results: Sequence[Record], builds: Sequence[str]) -> list[Target]:
    """No kind of scene may make a kernel slower than PoseLib, or find the truth less often."""
    keys = [f"{build} {call}" for build in builds if build in COUNTED for call in CALLS]
    pairs = [(each, key) for each in results if each["problem"] in COMPARED for key in keys]
    if not pairs:
        return []
    speeds, gains = [], []
    for each, key in pairs:
        found, where = each["truth_found_percent"], f"`{each['problem']}`, {each['kind']}"
        speeds.append((ratio(each, key), where))
        gains.append((found[key] - found[THEIRS], where))
    (speed, slowest), (gain, worst) = min(speeds), min(gains)
    return [
        Target("on no kind of scene slower", f"{speed:.2f}× on {slowest}", speed >= 1),
        Target("nor the truth less often", f"{gain:+.2f} points on {worst}", gain >= 0),
    ]


def run(tools: Tools, arguments: argparse.Namespace) -> Report:
    problems = select(arguments.only, list(CASES))
    wider = ["c", "rust"] if processor().endswith("AVX-512") else []
    builds = select(arguments.builds or [*COUNTED, *wider], list(BUILDS))
    kinds = select(arguments.kinds, list(scenes.KINDS))
    library = peer.load(tools.cache)
    folders = {name: arguments.kernels or tools.emit(name) for name in problems}
    on_all_cores(
        lambda name: [compile_kernel(name, folders[name], BUILDS[x], tools) for x in builds],
        problems,
    )
    results = []
    for name, folder in folders.items():
        kernels = {build: Kernel(name, folder, BUILDS[build], tools) for build in builds}
        # Three points are always on a plane, and one camera has no motion.
        for kind in (kind for kind in kinds if name != "p3p" or kind == "general"):
            results.append(compare(name, kind, kernels, tools.outputs(name), library, arguments))

    setting = f"{processor()}, one core. {compilers(builds)} {peer.ABOUT}"
    sections = [
        setting,
        (
            f"A cell has the time for an instance, PoseLib's time divided by it, and the share of "
            f"{arguments.scenes} scenes whose truth was found to 1e-6."
        ),
    ]
    by_kind = {kind: [each for each in results if each["kind"] == kind] for kind in kinds}
    for kind, group in by_kind.items():
        if group:
            about = f"**{kind.capitalize()} scenes:** {scenes.KINDS[kind].about}."
            sections += [about, comparison_table(group, builds)]
    if general := by_kind.get("general", []):
        sections.append(overhead_table(general))
    verdicts = [*targets(general, builds), *on_every_kind(results, builds)]
    return Report.of(sections, {"setting": setting, "results": results}, verdicts)
