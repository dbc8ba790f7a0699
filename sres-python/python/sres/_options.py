"""Keywords as the command's flags, so that both are checked by the same code."""

from __future__ import annotations


def flags(**options: object) -> list[str]:
    """A flag for each option that is not None."""
    given = {name.replace("_", "-"): value for name, value in options.items() if value is not None}
    return [f"--{name}={value}" for name, value in given.items()]
