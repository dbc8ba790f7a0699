"""What a benchmark hands back, and the Markdown that it is printed in."""

import platform
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Record = dict[str, Any]


class BenchError(Exception):
    """A benchmark cannot run. The message says why."""


@dataclass(frozen=True)
class Target:
    """One goal, the figure that was measured for it, and whether that is enough."""

    goal: str
    measured: str
    met: bool


@dataclass(frozen=True)
class Report:
    """A benchmark's result. The command exits with 1 if a target is missed."""

    markdown: str
    figures: Record
    targets_met: bool
    # The project's own goals, which are printed but stay out of the manual.
    verdicts: str = ""

    @staticmethod
    def of(sections: Sequence[str], figures: Record, targets: Sequence[Target]) -> "Report":
        rows = [[each.goal, each.measured, "yes" if each.met else "**no**"] for each in targets]
        verdicts = table(["target", "measured", "met"], rows) if rows else ""
        figures = figures | {"targets": [vars(each) for each in targets]}
        return Report("\n\n".join(sections), figures, all(each.met for each in targets), verdicts)


def survey(
    names: Sequence[str], measure: Callable[[str], Record]
) -> tuple[dict[str, Record], list[Target]]:
    """Each problem's figures. One that cannot be measured is a missed target, and ends nothing."""
    results, failures = {}, []
    for name in names:
        try:
            results[name] = measure(name)
        except BenchError as error:
            progress(f"error: {name}: {error}")
            failures.append(Target(f"`{name}` can be measured", "–", met=False))
    if not results:
        raise BenchError("no problem could be measured")
    return results, failures


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def update_page(page: Path, name: str, markdown: str) -> None:
    """Replaces what stands between `<!-- name -->` and `<!-- end -->`, whole or not at all."""
    start, end = f"<!-- {name} -->", "<!-- end -->"
    before, _, rest = page.read_text(encoding="utf-8").partition(start)
    _, found, after = rest.partition(end)
    if not found:
        raise BenchError(f"{page} has no {start} that is followed by {end}")
    write_whole(page, f"{before}{start}\n{markdown}\n{end}{after}")


def write_whole(path: Path, text: str) -> None:
    partial = path.with_name(f"{path.name}.part")
    partial.write_text(text, encoding="utf-8", newline="\n")
    partial.replace(path)


def digits(value: float) -> str:
    """Three significant digits, with no exponent for large values."""
    return f"{value:.0f}" if value >= 99.95 else f"{value:#.3g}"


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def processor() -> str:
    """The processor's name and its widest vector instructions, where the system tells."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text(encoding="utf-8").splitlines() if info.exists() else []
    facts = {key.strip(): value.strip() for key, _, value in (x.partition(":") for x in lines)}
    name = facts.get("model name", platform.processor() or platform.machine())
    for flag, label in (("avx512f", "AVX-512"), ("avx2", "AVX2")):
        if flag in facts.get("flags", "").split():
            return f"{name} with {label}"
    return name
