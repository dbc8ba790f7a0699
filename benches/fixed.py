"""Root counts and processor time of `sres solve` on a folder of systems without inputs.

The folder has a problem file for each system, and `counts.json`, which gives each name's
`distinct` and `total` number of complex roots.
"""

import argparse
import json
import statistics
from pathlib import Path

from .report import Record, Report, Target, processor, progress, survey, table
from .tools import Tools, select

PAGE = "solving.md"
NEEDS_DATA = True
MOST_SECONDS, MOST_MEDIAN, SHOWN = 20, 0.5, 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--systems", type=Path, metavar="DIR", required=True)


def measure(tools: Tools, path: Path) -> Record:
    progress(path.stem)
    figures = tools.watch([tools.sres, "solve", path, "--json", "--time-limit", "120"])
    roots = json.loads(figures["last"])["roots"]
    return {
        "distinct": len(roots),
        "total": sum(root["multiplicity"] for root in roots),
        "residual": max((root["residual"] for root in roots), default=0.0),
        "cpu_seconds": figures["cpu_seconds"],
        "megabytes": figures["megabytes"],
    }


def run(tools: Tools, arguments: argparse.Namespace) -> Report:
    folder = arguments.systems
    counts = json.loads((folder / "counts.json").read_text(encoding="utf-8"))
    names = select(arguments.only, sorted(counts))
    results, targets = survey(names, lambda name: measure(tools, folder / f"{name}.toml"))
    right = sum(counts[name].items() <= each.items() for name, each in results.items())
    seconds = {name: each["cpu_seconds"] for name, each in results.items()}
    most = max(seconds.values(), default=0.0)
    median = statistics.median(seconds.values() or [0.0])

    def row(name: str) -> list[str]:
        each = results[name]
        figures = [f"{seconds[name]:.2f} s", f"{each['megabytes']:.0f} MB"]
        return [f"`{name}`", str(each["total"]), str(each["distinct"]), *figures]

    slowest = sorted(seconds, key=lambda name: -seconds[name])[:SHOWN]
    residual = max((each["residual"] for each in results.values()), default=0.0)
    summary = (
        f"{processor()}. {right} of {len(names)} systems get their counts, in a median of "
        f"{median:.2f} s. The largest residual is {residual:.0e}. The slowest:"
    )
    sections = [
        summary,
        table(["system", "roots", "distinct", "CPU time", "memory"], map(row, slowest)),
    ]
    targets += [
        Target("every count is right", f"{right} of {len(names)}", right == len(names)),
        Target(f"each in {MOST_SECONDS} s", f"at most {most:.1f} s", most <= MOST_SECONDS),
        Target(f"a median under {MOST_MEDIAN} s", f"{median:.2f} s", median < MOST_MEDIAN),
    ]
    return Report.of(sections, {"results": results}, targets)
