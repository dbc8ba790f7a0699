"""Solvers and compiled kernels, kept between runs.

An entry is a folder that is named by its key. Its file is named by the hash of its own bytes, and
is renamed into place whole. So processes that start together need no lock, and a damaged file is
noticed before it is loaded.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import sys
import tempfile
from pathlib import Path

from . import _native


def folder() -> Path | None:
    """Where the cache is, or None for a user without a home."""
    if chosen := os.environ.get("SRES_CACHE_DIR"):
        return Path(chosen).absolute()
    usual = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME")
    if usual and os.path.isabs(usual):
        return Path(usual, "sres")
    try:
        return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "sres"
    except RuntimeError:
        return None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _build() -> list[object]:
    """Tells builds apart, since those from a checkout share a version."""
    library = os.stat(_native.__file__)
    return [_native.VERSION, library.st_size, library.st_mtime_ns]


class Entry:
    """The place of one file, which `key` and this build of sres decide."""

    def __init__(self, kind: str, suffix: str, *key: object) -> None:
        name, root = _digest(json.dumps([_build(), *key]).encode()), folder()
        self._folder = None if root is None else root / kind / name
        self._suffix = suffix

    def find(self) -> Path | None:
        """The file, if it is there and whole."""
        if self._folder is None:
            return None
        with contextlib.suppress(OSError):
            for path in sorted(self._folder.iterdir()):
                if path.suffix == self._suffix and path.stem == _digest(path.read_bytes()):
                    return path
        return None

    def store(self, content: bytes) -> Path | None:
        """Adds the file. Gives None where the cache cannot be written, which is no error."""
        if self._folder is None:
            return None
        path = self._folder / (_digest(content) + self._suffix)
        with contextlib.suppress(OSError):
            # What is kept here gets executed, so others may not write to it.
            for level in (self._folder.parents[1], self._folder.parent, self._folder):
                level.mkdir(mode=0o700, parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self._folder) as drafts:
                draft = Path(drafts, "draft")
                draft.write_bytes(content)
                draft.replace(path)
        return self.find()
