"""The default solver's kernel beside those of the other stable members of its front.

Each member must be chosen and compiled. So unless `--every` is given, the rivals are the three with
the smallest eigenproblems, and one is timed only if its plan counts within twice the least.
"""

import argparse
import io
from pathlib import Path

import numpy as np

from .kernel import BUILDS, Kernel, Run
from .programs import execute
from .report import Record, Report, Target, digits, processor, progress, survey, table
from .sizes import last_record, show
from .timing import microseconds
from .tools import Tools, cached, on_all_cores, select

PAGE = "emitted-code.md"
BUILD = BUILDS["c-avx2"]
RIVALS, EVERY = 3, 1000
WITHIN = 1.15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--every", action="store_true", help="time every stable member")


def members(name: str, tools: Tools, every: bool) -> dict[str, Record]:
    """By size, each solver's folder and the µs counted on its plan. The default is first."""
    folder = tools.emit(name)
    solver = folder / f"{name}.sres.json"
    count = str(EVERY if every else RIVALS)

    def described(place: Path) -> Record:
        counted = float(tools.probe("cost", place / solver.name)) / 1000
        return {"folder": str(place), "counted": counted}

    def step() -> Record:
        progress(f"{name}: generating its rivals")
        made = last_record([*tools.generation(name, folder), *tools.effort])
        sizes = tools.probe("rivals", solver, count).split() if made["front"][1:] else []
        default = {show([made["rows"], made["cols"]]): described(folder)}
        return default | {size: described(folder / size) for size in sizes}

    return cached(folder / f"members-{count}.json", step)


def kernels(name: str, tools: Tools, every: bool) -> dict[str, Kernel]:
    """The default's and its rivals', or none if it has no rival."""
    default, *others = (found := members(name, tools, every))
    least = min(each["counted"] for each in found.values())
    others = [size for size in others if every or found[size]["counted"] <= 2 * least]

    def compiled(folder: Path) -> Kernel:
        if not (folder / f"{name}.h").exists():
            execute([tools.sres, "gen", folder / f"{name}.sres.json", "-o", folder, "--emit", "c"])
        return Kernel(name, folder, BUILD, tools)

    return {size: compiled(Path(found[size]["folder"])) for size in [default, *others] if others}


def measure(name: str, tools: Tools, every: bool) -> Record:
    counted = {size: each["counted"] for size, each in members(name, tools, every).items()}
    default = next(iter(counted))
    count = int(np.clip(20_000 / counted[default], 300, 4000))
    drawn = tools.probe("draw", tools.folder(name) / f"{name}.sres.json", str(count))
    inputs = np.loadtxt(io.StringIO(drawn), delimiter=",", ndmin=2)
    compiled = kernels(name, tools, every)
    runs = {size: Run(kernel, "single", inputs).job for size, kernel in compiled.items()}
    times = microseconds(runs, count, count // 10, 5)
    ratio = times[default] / min(times.values()) if times else 1.0
    return {"default": default, "times": times, "counted": counted, "ratio": ratio}


def row(name: str, result: Record) -> list[object]:
    def cell(size: str) -> str:
        return f"{size}: {digits(result['times'][size])} ({digits(result['counted'][size])})"

    fastest = min(result["times"], key=result["times"].get)
    return [f"`{name}`", cell(result["default"]), cell(fastest), f"{result['ratio']:.2f}"]


def run(tools: Tools, arguments: argparse.Namespace) -> Report:
    problems = select(arguments.only, sorted(path.stem for path in tools.problems.glob("*.toml")))
    on_all_cores(lambda name: kernels(name, tools, arguments.every), problems)
    results, failures = survey(problems, lambda name: measure(name, tools, arguments.every))
    contested = {name: result for name, result in results.items() if result["times"]}
    near = sum(result["ratio"] <= WITHIN for result in results.values())
    method = (
        f"{processor()}, C with `{' '.join(BUILD.flags)}`. A cell has a size, a single call's µs, "
        f"and the µs counted on its plan. {len(results) - len(contested)} defaults have no rival."
    )
    sections = [
        method,
        table(
            ["problem", "default", "fastest", "ratio"], (row(*each) for each in contested.items())
        ),
    ]
    goal = "the default is within 15% of the fastest member on 90% of the problems"
    target = Target(goal, f"{near} of {len(results)}", 10 * near >= 9 * len(results))
    return Report.of(sections, {"results": results}, [*failures, target])
