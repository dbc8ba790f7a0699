"""Runs benchmarks and prints their tables as Markdown.

Exit status: 0 every target is met; 1 one is missed; 2 a benchmark could not run.
"""

import argparse
import json
import sys
import time
from pathlib import Path

from . import (
    agreement,
    distortion,
    everyday,
    fixed,
    fronts,
    generation,
    hard,
    library,
    module,
    sizes,
    speed,
    stages,
    streaming,
    tools,
)
from .programs import HERE
from .report import BenchError, progress, update_page, write_whole

# `generation` is first because it must generate, and the others can reuse its solvers.
BENCHMARKS = {
    "generation": generation,
    "sizes": sizes,
    "hard": hard,
    "fronts": fronts,
    "kernels": agreement,
    "everyday": everyday,
    "library": library,
    "poselib": speed,
    "stages": stages,
    "module": module,
    "distortion": distortion,
    "fixed": fixed,
    "streaming": streaming,
}


def command_line() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benches", description=__doc__)
    commands = parser.add_subparsers(dest="benchmark", required=True)
    for name, benchmark in BENCHMARKS.items():
        summary = (benchmark.__doc__ or "").splitlines()[0]
        command = commands.add_parser(name, help=summary, description=benchmark.__doc__)
        benchmark.add_arguments(command)
        command.add_argument("--json", type=Path, metavar="FILE", help="save the figures here")
    commands.add_parser("all", help="Each of these in turn, but those that need data.")
    for command in commands.choices.values():
        tools.add_arguments(command)
        command.add_argument("--update", action="store_true", help="rewrite the tables in docs/")
    return parser


def run(arguments: argparse.Namespace) -> int:
    name, start = arguments.benchmark, time.perf_counter()
    if arguments.problems is None:
        arguments.problems = getattr(BENCHMARKS[name], "PROBLEMS", HERE.parent / "problems")
    try:
        report = BENCHMARKS[name].run(tools.Tools(arguments), arguments)
        print(report.markdown, report.verdicts, sep="\n\n", end="\n\n", flush=True)
        if arguments.json:
            write_whole(arguments.json, json.dumps(report.figures, indent=1))
        if arguments.update:
            update_page(HERE.parent / "docs" / BENCHMARKS[name].PAGE, name, report.markdown)
    except (BenchError, OSError) as error:
        progress(f"error: {name}: {error}")
        return 2
    progress(f"{name} took {time.perf_counter() - start:.0f} s")
    return 0 if report.targets_met else 1


def main() -> int:
    parser = command_line()
    arguments = parser.parse_args()
    if arguments.benchmark != "all":
        return run(arguments)
    names = [name for name, each in BENCHMARKS.items() if not hasattr(each, "NEEDS_DATA")]
    return max(run(parser.parse_args([name, *sys.argv[2:]])) for name in names)


if __name__ == "__main__":
    sys.exit(main())
