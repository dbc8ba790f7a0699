"""Variables and their flat form: in declared order, each matrix column by column."""

from __future__ import annotations

import math
from typing import Any

Shapes = dict[str, tuple[int, ...]]


def declarations(shapes: Shapes) -> str:
    """The variables as a problem file declares them."""
    return ", ".join(
        f"{name}[{','.join(map(str, shape))}]" if shape else name for name, shape in shapes.items()
    )


def entries(shapes: Shapes) -> int:
    """The length of the flat form."""
    return sum(map(math.prod, shapes.values()))


def split(flat: Any, shapes: Shapes) -> dict[str, Any]:
    """The variables that an array's last axis holds, each with the other axes first."""
    parts, start = {}, 0
    for name, shape in shapes.items():
        end = start + math.prod(shape)
        part = flat[..., start:end].reshape(*flat.shape[:-1], *reversed(shape))
        parts[name], start = part.swapaxes(-1, -2) if len(shape) == 2 else part, end
    return parts
