"""The default solver's kernel beside those of the other stable members of its front.

Each member needs a search of its own. So unless `--every` is given, the rivals are the three with
the smallest eigenproblems, and one is timed only if its plan counts within twice the least.
"""

import argparse
import io

import numpy as np

from .kernel import BUILDS, Kernel, Run
from .programs import execute
from .report import Record, Report, Target, digits, processor, progress, survey, table
from .sizes import last_record, show
from .timing import microseconds
from .tools import Tools, cached, on_all_cores, select

PAGE = "emitted-code.md"
BUILD = BUILDS["c-avx2"]
# As in the generator: a stable template leaves at most this percentage to its fallback.
MOST_FAILED = 10
RIVALS = 3
WITHIN = 1.15


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--every", action="store_true", help="time every stable member")


def member(name: str, tools: Tools, *options: str) -> Record:
    """What `sres gen` says of a solver, with its folder and the count on its plan."""
    folder = tools.folder(name, options)

    def step() -> Record:
        progress(" ".join([f"{name}: generating", *options]))
        record = last_record([*tools.generation(name, folder), *tools.effort, *options])
        if record["passed"]:
            solver = folder / f"{name}.sres.json"
            tested = last_record([tools.sres, "test", solver, "--json", "--no-polish"])
            record["failed"] = tested.get("fail_percent", 100)
            record["counted"] = float(tools.probe("cost", solver)) / 1000
        return record

    return cached(folder / "member.json", step) | {"options": options}


def rivals(name: str, tools: Tools, every: bool) -> list[tuple[Record, Kernel | None]]:
    """The default first. One that has no rival is not compiled."""
    default = member(name, tools)
    sizes = [size for size in default["front"] if size != [default["rows"], default["cols"]]]
    sizes = sizes if every else sorted(sizes, key=lambda size: size[1] - size[0])[:RIVALS]
    others = [member(name, tools, "--size", f"{rows}x{cols}") for rows, cols in sizes]
    others = [each for each in others if each["passed"] and each["failed"] <= MOST_FAILED]
    least = min(each["counted"] for each in [default, *others])
    others = [each for each in others if every or each["counted"] <= 2 * least]

    def compiled(record: Record) -> Kernel:
        folder = tools.folder(name, record["options"])
        execute([*tools.generation(name, folder), *tools.effort, *record["options"], "--emit", "c"])
        return Kernel(name, folder, BUILD, tools)

    return [(each, compiled(each) if others else None) for each in [default, *others]]


def measure(name: str, tools: Tools, every: bool) -> Record:
    members = rivals(name, tools, every)
    count = int(np.clip(20_000 / members[0][0]["counted"], 200, 4000))
    drawn = tools.probe("draw", tools.folder(name) / f"{name}.sres.json", str(count))
    inputs = np.loadtxt(io.StringIO(drawn), delimiter=",", ndmin=2)
    sizes = [show([record["rows"], record["cols"]]) for record, _ in members]
    pairs = zip(sizes, members, strict=True)
    runs = {size: Run(kernel, "single", inputs).job for size, (_, kernel) in pairs if kernel}
    times = microseconds(runs, count, count // 10, 5)
    counted = {size: record["counted"] for size, (record, _) in zip(sizes, members, strict=True)}
    ratio = times[sizes[0]] / min(times.values()) if times else 1.0
    return {"default": sizes[0], "times": times, "counted": counted, "ratio": ratio}


def row(name: str, result: Record) -> list[object]:
    def cell(size: str) -> str:
        return f"{size}: {digits(result['times'][size])} ({digits(result['counted'][size])})"

    fastest = min(result["times"], key=result["times"].get)
    return [f"`{name}`", cell(result["default"]), cell(fastest), f"{result['ratio']:.2f}"]


def run(tools: Tools, arguments: argparse.Namespace) -> Report:
    problems = select(arguments.only, sorted(path.stem for path in tools.problems.glob("*.toml")))
    on_all_cores(lambda name: rivals(name, tools, arguments.every), problems)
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
