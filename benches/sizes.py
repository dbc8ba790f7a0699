"""Our sizes and stability on the 21 problems, beside the published ones, like for like.

The equations are taken as written. A template counts only if it is stable, and with the rows of any
Gauss-Jordan step that comes before it at run time.
"""

import argparse
import json
from collections.abc import Sequence

from .programs import HERE, execute
from .report import Record, Report, Target, progress, survey, table
from .tools import PUBLISHED, Tools, cached, on_all_cores, select

Size = Sequence[int]
PAGE = "results.md"
PROBLEMS = HERE / "problems"
SOURCES = ("paper", "groebner", "redundant")
AS_WRITTEN = ["--formulation", "as-written"]
# The paper's method is compared on the paper's goal: the smallest eigenproblem.
OPTIONS = {
    "auto": AS_WRITTEN,
    "resultant": ["--method", "resultant", "--goal", "small", *AS_WRITTEN],
    "action": ["--method", "action", "--goal", "small", *AS_WRITTEN],
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--instances", type=int, metavar="N", default=5000, help="(default: 5000)")


def last_record(command: Sequence[object]) -> Record:
    """What a command printed, or nothing if it found no solver. `passed` is its verdict."""
    done = execute([str(word) for word in command], allowed=(0, 1))
    lines = done.stdout.splitlines()
    return (json.loads(lines[-1]) if lines else {}) | {"passed": done.returncode == 0}


def reaches(ours: Size, theirs: Size) -> bool:
    """No more rows, and no larger eigenproblem."""
    return ours[0] <= theirs[0] and ours[1] - ours[0] <= theirs[1] - theirs[0]


def counted(made: Record) -> Size:
    """A solver's size, with a row and a column for each equation of its Gauss-Jordan step."""
    return [made["rows"] + made["reduced_first"], made["cols"] + made["reduced_first"]]


class Solvers:
    """The solvers of one problem, each generated and tested once."""

    def __init__(self, name: str, tools: Tools, instances: int) -> None:
        self.name, self.tools, self.instances = name, tools, instances

    def generate(self, options: list[str]) -> Record:
        folder = self.tools.folder(self.name, options)
        command = [*self.tools.generation(self.name, folder), *self.tools.effort, *options]

        def step() -> Record:
            progress(" ".join([f"{self.name}: sres gen", *options]))
            return last_record(command) | {"options": options}

        return cached(folder / "gen.json", step)

    def test(self, made: Record, *flags: str) -> Record:
        if not made["passed"]:
            return {"passed": False}
        command = [self.tools.sres, "test", made["solver"], "--json", "--instances", self.instances]
        folder = self.tools.folder(self.name, made["options"])
        saved = folder / f"test-{self.instances}{''.join(flags)}.json"
        return cached(saved, lambda: last_record([*command, *flags]))

    def member(self, method: str, size: Size) -> Record:
        default = self.generate(OPTIONS[method])
        if [default["rows"], default["cols"]] == size:
            return default
        return self.generate([*OPTIONS[method], "--size", f"{size[0]}x{size[1]}"])

    def answer(self, theirs: Size, methods: Sequence[str]) -> Record | None:
        """Of the stable members of these fronts that reach a size, the one with the fewest rows."""
        members = [
            (size, method)
            for method in methods
            for size in self.generate(OPTIONS[method]).get("front", [])
            if reaches(size, theirs)
        ]
        best = None
        for size, method in sorted(members, key=lambda member: member[0]):
            if best and size >= counted(best):
                break
            made = self.member(method, size)
            is_better = made["passed"] and (
                best is None or list(counted(made)) < list(counted(best))
            )
            if is_better and reaches(counted(made), theirs) and self.test(made)["passed"]:
                best = made
        return best

    def measure(self) -> Record:
        published = PUBLISHED[self.name]
        result: Record = {method: self.generate(options) for method, options in OPTIONS.items()}
        for source in filter(published.get, SOURCES):
            result[source] = self.answer(published[source], list(OPTIONS))
        for method, source in (("resultant", "paper"), ("action", "groebner")):
            if source in published:
                result[f"{method} reaches"] = self.answer(published[source], [method])
        result["polished"] = self.test(result["auto"])
        result["unpolished"] = self.test(result["auto"], "--no-polish")
        return result


def show(size: Size | None) -> str:
    return f"{size[0]}×{size[1]}" if size else "–"


def show_solver(made: Record | None) -> str:
    if not made or not made["passed"]:
        return "–"
    step = f" + {made['reduced_first']}" if made["reduced_first"] else ""
    return show([made["rows"], made["cols"]]) + step


def verdict(theirs: Size, ours: Record | None) -> str:
    return "not reached" if ours is None else "equal" if counted(ours) == theirs else "smaller"


def size_row(name: str, result: Record) -> list[object]:
    def versus(source: str) -> str:
        theirs = PUBLISHED[name].get(source)
        if theirs is None:
            return "–"
        ours = show_solver(result[source])
        marks = {"not reached": "(not reached)", "equal": "=", "smaller": f"→ **{ours}**"}
        return f"{show(theirs)} {marks[verdict(theirs, result[source])]}"

    default = result["auto"]
    return [f"`{name}`", default.get("roots", "–"), *map(versus, SOURCES), show_solver(default)]


def method_row(name: str, result: Record) -> list[object]:
    paper, syzygy, groebner = (
        show(PUBLISHED[name].get(x)) for x in ("paper", "syzygy", "groebner")
    )
    resultant, action = (
        show_solver(result.get(f"{x} reaches") or result[x]) for x in ("resultant", "action")
    )
    return [f"`{name}`", paper, resultant, syzygy, groebner, action]


def stability_row(name: str, result: Record) -> list[object]:
    def cell(figures: Record) -> str:
        if figures.get("mean") is None:
            return "–"
        failed = figures.get("fail", figures.get("fail_percent"))
        return f"{figures['mean']:.2f} / {figures['median']:.2f} / {failed:.2f}".replace("-", "−")

    columns = [PUBLISHED[name].get("stability", {}), result["unpolished"], result["polished"]]
    return [f"`{name}`", *map(cell, columns)]


def verdicts(results: dict[str, Record], sources: Sequence[str], key: str = "") -> list[str]:
    """One for each distinct size that these sources publish for a problem."""
    distinct = {
        (name, *theirs): verdict(theirs, result[key or source])
        for name, result in results.items()
        for source in sources
        if (theirs := PUBLISHED[name].get(source))
    }
    return list(distinct.values())


def targets(results: dict[str, Record], counts: list[list[str]], instances: int) -> list[Target]:
    """Each goal allows so many exceptions, which lets it judge a few of the problems too."""

    def count(goal: str, outcomes: list[bool], exceptions: int = 0) -> Target:
        met = outcomes.count(False) <= exceptions
        return Target(goal, f"{sum(outcomes)} of {len(outcomes)}", met)

    def is_stable(figures: Record) -> bool:
        if figures.get("mean") is None:
            return False
        return bool(figures["mean"] <= -15 and figures["fail_percent"] * instances / 100 < 1.5)

    every, resultant, action = ([it != "not reached" for it in each] for each in counts)
    within_syzygy = [
        each["action"]["passed"] and counted(each["action"])[0] <= PUBLISHED[name]["syzygy"][0]
        for name, each in results.items()
    ]
    stable = [is_stable(each["polished"]) for each in results.values()]
    return [
        count("all 40 distinct published sizes are reached", every),
        count("at least 10 are beaten", [it == "smaller" for it in counts[0]], 30),
        count("`resultant` reaches 16 of the paper's 20", resultant, 4),
        count("`action` never has more rows than Syzygy", within_syzygy),
        count("`action` reaches 15 of the 21 Gröbner sizes", action, 6),
        count("every default has a mean of −15 or lower, and at most one failure", stable),
    ]


def run(tools: Tools, arguments: argparse.Namespace) -> Report:
    def measure(name: str) -> Record:
        return Solvers(name, tools, arguments.instances).measure()

    problems = select(arguments.only, list(PUBLISHED))
    progress(f"measuring {tools.sres}")
    on_all_cores(measure, problems)
    results, failures = survey(problems, measure)
    counts = {
        "all distinct ones, by any method": verdicts(results, SOURCES),
        "the paper's, by `--method resultant`": verdicts(results, ["paper"], "resultant reaches"),
        "Gröbner, by `--method action`": verdicts(results, ["groebner"], "action reaches"),
    }
    kinds = ("smaller", "equal", "not reached")
    sections = [
        table(
            ["published sizes", "count", "ours is smaller", "equal", "not reached"],
            ([label, len(each), *map(each.count, kinds)] for label, each in counts.items()),
        ),
        "### Sizes",
        table(
            ["problem", "roots", "paper", "Gröbner", "redundant", "our default"],
            (size_row(*each) for each in results.items()),
        ),
        "### One method at a time",
        table(
            ["problem", "paper", "`--method resultant`", "Syzygy", "Gröbner", "`--method action`"],
            (method_row(*each) for each in results.items()),
        ),
        "### Stability",
        f"Mean / median log10 residual / percent failed, on {arguments.instances} instances.",
        table(
            ["problem", "paper, unpolished", "our default, unpolished", "our default"],
            (stability_row(*each) for each in results.items()),
        ),
    ]
    goals = failures + targets(results, list(counts.values()), arguments.instances)
    return Report.of(sections, {"results": results}, goals)
