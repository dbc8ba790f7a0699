"""The programs under test, and the cache that makes a benchmark resumable.

A cached step belongs to the binary that made it, so a new build measures everything again. With
`--reuse`, what another build found is kept, and so are the times of generation.
"""

import argparse
import functools
import hashlib
import json
import os
import shutil
import tomllib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from .programs import HERE, Command, Watch, execute
from .report import BenchError, Record, progress, write_whole

PUBLISHED = tomllib.loads((HERE / "published.toml").read_text(encoding="utf-8"))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--sres", type=Path, metavar="FILE", help="the binary (default: a release build by cargo)")
    add("--problems", type=Path, metavar="DIR", help="the folder of problem files")
    add("--only", type=names, metavar="NAMES", help="these problems only, with commas between")
    add("--effort", type=int, metavar="N", help="passed to `sres gen`")
    add("--cache", type=Path, metavar="DIR", default=HERE.parent / "target" / "benches")
    add("--reuse", action="store_true", help="keep what an earlier run or build left in the cache")


def names(text: str) -> list[str]:
    return text.split(",")


def select(chosen: Sequence[str] | None, known: Sequence[str]) -> list[str]:
    """The chosen names, or all the known ones if there is no choice."""
    for name in chosen or []:
        if name not in known:
            raise BenchError(f"`{name}` is not one of {', '.join(known)}")
    return list(chosen or known)


def fingerprint(*parts: str | bytes) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@functools.cache
def build_release() -> Path:
    progress("building sres")
    command = ["cargo", "build", "--release", "--workspace", "--message-format=json"]
    command += ["--manifest-path", str(HERE.parent / "Cargo.toml")]
    messages = execute([*command, "--bin", "sres", "--bin", "sres-probe"]).stdout.splitlines()
    built = (Path(json.loads(line).get("executable") or "") for line in messages)
    return next(path for path in built if path.stem == "sres")


class Tools:
    """`sres`, the `sres-probe` beside it, a folder of problems and a cache."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self._given: Path | None = arguments.sres
        self.problems: Path = arguments.problems
        self.cache: Path = arguments.cache.resolve()
        (self.cache / "libraries").mkdir(parents=True, exist_ok=True)
        self.watch = Watch(self.cache)
        self.effort = [] if arguments.effort is None else ["--effort", str(arguments.effort)]
        self.reuse: bool = arguments.reuse
        self._emitted: set[str] = set()

    @functools.cached_property
    def sres(self) -> Path:
        return (self._given or build_release()).resolve()

    @functools.cached_property
    def _build(self) -> str:
        return hashlib.sha256(self.sres.read_bytes()).hexdigest()

    def problem(self, name: str) -> Path:
        path = self.problems / f"{name}.toml"
        if not path.is_file():
            raise BenchError(f"there is no {path}: name the folder with --problems")
        return path

    def outputs(self, name: str) -> list[str]:
        """The names of a problem's outputs, in order."""
        file = tomllib.loads(self.problem(name).read_text(encoding="utf-8"))
        return [entry.split("[")[0] for entry in file.get("outputs", file["unknowns"])]

    def probe(self, *arguments: str | Path) -> str:
        probe = self.sres.with_stem("sres-probe")
        if not probe.exists():
            raise BenchError(f"there is no {probe}: build it with `--workspace --bin sres-probe`")
        return execute([probe, *arguments], env={"OPENBLAS_NUM_THREADS": "1"}).stdout

    def folder(self, name: str, options: Sequence[str] = ()) -> Path:
        """Where everything about one problem's solver under these options is kept."""
        key = fingerprint(self.problem(name).read_bytes(), *self.effort, *options)
        folder = self.cache / f"{name}-{key}"
        stamp = folder / "build"
        if stamp.exists() and stamp.read_text() != self._build and not self.reuse:
            shutil.rmtree(folder)
        if not stamp.exists():
            folder.mkdir(parents=True, exist_ok=True)
            stamp.write_text(self._build)
        return folder

    def generation(self, name: str, folder: Path) -> Command:
        """The command that writes a problem's solver, unless the folder has it up to date."""
        return [self.sres, "gen", self.problem(name), "-o", folder, "--json"]

    def emit(self, name: str) -> Path:
        """The folder with a problem's default solver, and its code in C and in Rust."""
        folder = self.folder(name)
        if name not in self._emitted:
            progress(f"{name}: generating")
            execute([*self.generation(name, folder), *self.effort, "--emit", "c,rust"])
            self._emitted.add(name)
        return folder

    def real_roots(self, solver: Path, instances: Path, polish: bool = True) -> list[Record]:
        """For each instance of a CSV file, its `real` roots' outputs and how many are `missing`."""
        lines = self.probe("polished" if polish else "unpolished", solver, instances).splitlines()
        return [json.loads(line) for line in lines]


def on_all_cores(step: Callable[[str], object], names: Sequence[str]) -> None:
    """Fills the cache before anything is timed. What fails here fails again where it is needed."""

    def attempt(name: str) -> None:
        with suppress(BenchError):
            step(name)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(attempt, names))


def cached(path: Path, step: Callable[[], Record]) -> Record:
    """The step's result, which is computed unless `path` holds it."""
    if not path.exists():
        write_whole(path, json.dumps(step()))
    result: Record = json.loads(path.read_text(encoding="utf-8"))
    return result
