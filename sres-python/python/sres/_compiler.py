"""Finds a C compiler, and builds a kernel for this processor."""

from __future__ import annotations

import contextlib
import importlib.util
import os
import platform
import shlex
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

SUFFIX = ".dll" if os.name == "nt" else ".so"

# How many lines of a compiler's complaint are shown.
_MOST_LINES = 10
# The fields of /proc/cpuinfo that decide what `native` means.
_FIELDS = ("vendor_id", "cpu family", "model", "flags", "Features", "CPU part", "cpu", "isa")


class CompilerError(Exception):
    """Why there is no kernel."""


def flags() -> list[str]:
    """The flags that decide a kernel's code."""
    is_x86 = platform.machine().lower() in ("x86_64", "amd64", "i386", "i686", "x86")
    return ["-O3", "-march=native" if is_x86 else "-mcpu=native", *_words("CFLAGS")]


def processor() -> list[str]:
    """What tells this processor from another, on machines that share a home folder."""
    described = []
    with contextlib.suppress(OSError), open("/proc/cpuinfo", errors="replace") as lines:
        for line in lines:
            if not line.strip():
                break
            if line.partition(":")[0].strip() in _FIELDS:
                described.append(line)
    return [platform.machine(), *platform.libc_ver(), *(described or [platform.node()])]


def _words(variable: str) -> list[str]:
    value = os.environ.get(variable, "")
    try:
        return shlex.split(value, posix=os.name != "nt")
    except ValueError:
        return value.split()


def candidates() -> list[list[str]]:
    """The compilers that are installed, in the order in which they are tried."""
    if chosen := os.environ.get("CC", "").strip():
        # A path with spaces, or a program and its first arguments.
        commands = [[chosen] if shutil.which(chosen) else _words("CC")]
    else:
        commands = [["cc"], ["gcc"], ["clang"]]
    found: dict[str, list[str]] = {}
    for program, *arguments in commands:
        if path := shutil.which(program):
            found.setdefault(os.path.realpath(path), [os.path.abspath(path), *arguments])
    zig = importlib.util.find_spec("ziglang")
    if zig and zig.origin and (path := shutil.which("zig", path=os.path.dirname(zig.origin))):
        found[path] = [os.path.abspath(path), "cc"]
    if not found:
        raise CompilerError(
            f"CC names `{chosen}`, which is not found" if chosen else "no C compiler is found"
        )
    return list(found.values())


def build(
    compilers: list[list[str]], folder: Path, definitions: list[str], tick: Callable[[], None]
) -> Path:
    """Builds the `emitted.h` in this folder into a library there. Calls `tick` while it waits."""
    library, log = folder / f"kernel{SUFFIX}", folder / "log"
    shutil.copyfile(Path(__file__).with_name("kernel.c"), folder / "kernel.c")
    arguments = [*flags(), *definitions, "-shared", "-o", library.name, "kernel.c"]
    if sys.platform != "win32":
        arguments += ["-fPIC", "-lm"]
    complaints = []
    for compiler in compilers:
        try:
            if _run([*compiler, *arguments], log, tick) == 0 and library.exists():
                return library
            lines = log.read_text(errors="replace").splitlines()[:_MOST_LINES]
        except OSError as error:
            lines = [str(error)]
        complaints.append(
            "\n".join([f"`{shlex.join(compiler)}` did not compile the kernel", *lines])
        )
    raise CompilerError(complaints[0])


def _run(command: list[str], log: Path, tick: Callable[[], None]) -> int:
    with log.open("wb") as output:
        process = subprocess.Popen(
            command,
            cwd=log.parent,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        while True:
            with contextlib.suppress(subprocess.TimeoutExpired):
                return process.wait(timeout=0.1)
            tick()
    finally:
        if process.poll() is None:
            # A compiler's driver leaves its passes running if it alone is ended.
            if sys.platform == "win32":
                process.kill()
            else:
                os.killpg(process.pid, signal.SIGTERM)
            process.wait()
