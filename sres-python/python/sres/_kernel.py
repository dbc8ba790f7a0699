"""A solver's kernel: from the cache, or else compiled, or else replaced by the run-time solver."""

from __future__ import annotations

import contextlib
import os
import shutil
import tempfile
from pathlib import Path

from . import _compiler, _native
from ._cache import Entry
from ._progress import Progress, warn
from ._results import Roots

# The causes that this process has been warned of.
_told: set[str] = set()


class SlowSolverWarning(RuntimeWarning):
    """There is no compiled kernel, so the much slower run-time solver stands in."""


def runner(solver: _native.Solver, progress: bool | None) -> _native.Runner:
    """The fastest way to run this solver here."""
    key = (solver.to_json(), os.environ.get("CC", ""), _compiler.flags(), _compiler.processor())
    entry = Entry("kernels", _compiler.SUFFIX, *key)
    if cached := entry.find():
        with contextlib.suppress(OSError):
            return _native.Runner(solver, cached, Roots)
    try:
        return _compile(solver, entry, progress)
    except _compiler.CompilerError as error:
        cause = f'{error}\nInstall gcc or clang, or the extra "sres[compiler]".'
    except (OSError, ValueError) as error:
        cause = str(error)
    if cause not in _told:
        warn(
            f"sres uses its run-time solver, which is much slower than a kernel: {cause}",
            SlowSolverWarning,
        )
        _told.add(cause)
    return _native.Runner(solver, None, Roots)


def _compile(solver: _native.Solver, entry: Entry, progress: bool | None) -> _native.Runner:
    compilers = _compiler.candidates()
    folder = Path(tempfile.mkdtemp(prefix="sres-"))
    try:
        with Progress(solver.problem().name(), progress, "compiling the kernel") as bar:
            (folder / "emitted.h").write_bytes(solver.emit("c", bar).encode())
            library = _compiler.build(compilers, folder, solver.kernel_flags(), bar.draw)
        # The cache may be read-only, or on a file system that forbids programs.
        if cached := entry.store(library.read_bytes()):
            with contextlib.suppress(OSError):
                return _native.Runner(solver, cached, Roots)
        return _native.Runner(solver, library, Roots)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
