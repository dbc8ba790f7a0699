"""What long work tells the user: a line of progress on standard error, and warnings."""

from __future__ import annotations

import sys
import time
import warnings
from typing import final

# Work that ends sooner shows nothing.
_QUIET_SECONDS = 0.5
_WIDTH = 24


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warns at the line that called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook."""
    return sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel")


@final
class Progress:
    """A line that is redrawn in place and gone at the end. The native library calls it."""

    def __init__(self, name: str, shown: bool | None, doing: str = "") -> None:
        self._name = "".join(filter(str.isprintable, name))
        self._shown = sys.stderr is not None and (_is_watched() if shown is None else shown)
        self._started = time.monotonic()
        self._share, self._doing, self._line = 0.0, doing, ""

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        self._write("")

    def __call__(self, share: float, doing: str, notes: list[str]) -> None:
        self._share, self._doing = share, doing or self._doing
        for note in notes:
            self._write("")
            warn(f"{self._name}: {note}")
        self.draw()

    def draw(self) -> None:
        seconds = time.monotonic() - self._started
        if self._shown and seconds > _QUIET_SECONDS:
            bar = f" [{'=' * round(self._share * _WIDTH):{_WIDTH}}]" if self._share else ""
            self._write(f"{self._name}{bar} {seconds:.0f}s {self._doing}")

    def _write(self, line: str) -> None:
        if line != self._line:
            sys.stderr.write(f"\r{line:{len(self._line)}}" + ("" if line else "\r"))
            sys.stderr.flush()
            self._line = line
