"""The problems of `problems/hard`: sizes, time, memory, failures, and their C kernels.

Each is generated with no options, on one core. A published size is reached by a member of the front
with no more rows and no larger an eigenproblem. With `--members` that member is also generated and
must pass `sres test`, which takes about twice as long.
"""

import argparse
import json
import tomllib

import numpy as np

from .agreement import faults
from .kernel import BUILDS, CALLS, Kernel, Run, padded
from .programs import HERE, execute
from .report import Record, Report, Target, processor, progress, survey, table
from .sizes import Solvers, last_record, reaches, show
from .tools import Tools, cached, on_all_cores, select

PAGE = "hard.md"
PUBLISHED = tomllib.loads((HERE / "hard_published.toml").read_text(encoding="utf-8"))
SOURCES = ("groebner", "redundant")
ONE_CORE = {"RAYON_NUM_THREADS": "1"}
MOST_SECONDS, MOST_MEGABYTES, MOST_PERCENT, MOST_COMPILE_SECONDS = 120, 2000, 0.5, 60


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--instances", type=int, metavar="N", default=1000, help="(default: 1000)")
    add("--members", action="store_true", help="also generate and test the members that count")
    add("--no-kernels", action="store_true", help="leave out the C kernels")


def generated(name: str, tools: Tools) -> Record:
    folder = tools.folder(name)

    def step() -> Record:
        progress(f"{name}: sres gen")
        figures = tools.watch([*tools.generation(name, folder), *tools.effort, "--force"], ONE_CORE)
        made: Record = json.loads(figures.pop("last"))
        return made | {"cost": figures}

    return cached(folder / "hard.json", step)


def kernel_figures(name: str, tools: Tools, instances: int) -> Record:
    """Its compile time, and the share of instances in which a call misses a real root."""
    folder = tools.folder(name)
    execute([*tools.generation(name, folder), *tools.effort, "--emit", "c"])
    solver, data = folder / f"{name}.sres.json", folder / "instances.csv"
    data.write_text(tools.probe("draw", solver, str(instances)))
    inputs = np.loadtxt(data, delimiter=",", ndmin=2)
    kernel = Kernel(name, folder, BUILDS["c"], tools)
    wanted = padded([each["real"] for each in tools.real_roots(solver, data)], kernel.output_len)
    missed = [faults(Run(kernel, call, inputs).roots(), wanted)[0] for call in CALLS]
    percent = max(100 * float((each > 0).mean()) for each in missed)
    return {"compile_seconds": kernel.compile_seconds, "missed_percent": percent}


def member(name: str, source: str, tools: Tools, arguments: argparse.Namespace) -> list[int] | None:
    """The member of the front that reaches a published size, with the fewest eigenvalues."""
    solvers = Solvers(name, tools, arguments.instances)
    default: Record = generated(name, tools) | {"passed": True, "options": []}

    def is_stable(size: list[int]) -> bool:
        is_default = size == [default["rows"], default["cols"]]
        made = default if is_default else solvers.generate(["--size", f"{size[0]}x{size[1]}"])
        return bool(solvers.test(made)["passed"])

    for size in default["front"]:
        if reaches(size, PUBLISHED[name][source]) and (not arguments.members or is_stable(size)):
            return list(size)
    return None


def measure(name: str, tools: Tools, arguments: argparse.Namespace) -> Record:
    made, folder, count = generated(name, tools), tools.folder(name), arguments.instances
    test = [tools.sres, "test", made["solver"], "--json", "--instances", count]
    sources = [source for source in SOURCES if source in PUBLISHED[name]]
    result = made | {
        "fail_percent": cached(folder / f"test-{count}.json", lambda: last_record(test))[
            "fail_percent"
        ],
        "members": {source: member(name, source, tools, arguments) for source in sources},
    }
    if not arguments.no_kernels:
        saved = folder / f"kernel-{count}.json"
        result["kernel"] = cached(saved, lambda: kernel_figures(name, tools, count))
    return result


def row(name: str, result: Record) -> list[object]:
    def sizes(source: str) -> str:
        if source not in result["members"]:
            return "–"
        ours = result["members"][source]
        return f"{show(PUBLISHED[name][source])} / {show(ours) if ours else '**none**'}"

    cost, kernel = result["cost"], result.get("kernel")
    solved = result["reduced_roots"]
    return [
        f"`{name}`",
        result["roots"] if solved == result["roots"] else f"{result['roots']} ({solved})",
        *map(sizes, SOURCES),
        f"{show([result['rows'], result['cols']])}, {result['reduced_first']}",
        f"{cost['cpu_seconds']:.0f} s, {cost['megabytes']:.0f} MB",
        f"{result['fail_percent']:.1f}",
        f"{kernel['compile_seconds']:.0f} s, {kernel['missed_percent']:.1f}" if kernel else "–",
    ]


def targets(results: list[Record]) -> list[Target]:
    def every(goal: str, outcomes: list[bool]) -> Target:
        return Target(goal, f"{sum(outcomes)} of {len(outcomes)}", all(outcomes))

    costs = [each["cost"] for each in results]
    kernels = [each["kernel"] for each in results if "kernel" in each]
    members = [ours is not None for each in results for ours in each["members"].values()]
    return [
        every("each published size is reached", members),
        every(f"made in {MOST_SECONDS} s", [x["cpu_seconds"] <= MOST_SECONDS for x in costs]),
        every(f"made in {MOST_MEGABYTES} MB", [x["megabytes"] <= MOST_MEGABYTES for x in costs]),
        every(
            f"fails at most {MOST_PERCENT}%", [x["fail_percent"] <= MOST_PERCENT for x in results]
        ),
        every(
            f"the kernel compiles in {MOST_COMPILE_SECONDS} s",
            [x["compile_seconds"] <= MOST_COMPILE_SECONDS for x in kernels],
        ),
        every(
            f"the kernel misses a root in at most {MOST_PERCENT}%",
            [x["missed_percent"] <= MOST_PERCENT for x in kernels],
        ),
    ]


def run(tools: Tools, arguments: argparse.Namespace) -> Report:
    tools = Tools(argparse.Namespace(**vars(arguments) | {"problems": tools.problems / "hard"}))
    problems = select(arguments.only, sorted(PUBLISHED))
    on_all_cores(lambda name: measure(name, tools, arguments), problems)
    results, failures = survey(problems, lambda name: measure(name, tools, arguments))
    header = ["problem", "roots (solved)", "Gröbner: theirs / ours", "redundant: theirs / ours"]
    header += ["default, Gauss-Jordan rows", "generation", "% failed", "C: compiling, % missed"]
    tested = "each generated and tested" if arguments.members else "not tested one by one"
    setting = (
        f"{processor()}. Times are processor time, and percentages are of {arguments.instances} "
        f"random instances. The members under “ours” were {tested}."
    )
    rows = [row(name, result) for name, result in results.items()]
    goals = failures + targets(list(results.values()))
    return Report.of([setting, table(header, rows)], {"results": results}, goals)
