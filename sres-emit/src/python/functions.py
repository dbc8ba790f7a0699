"""Functions of real or complex arrays, with the run-time solver's principal values."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]


def _sqrt(x: _Array) -> _Array:
    # Adding zero puts a negative number on the upper side of the branch cut.
    return np.asarray(np.sqrt(x + 0.0))


def _atan2(y: _Array, x: _Array) -> _Array:
    angle = np.asarray(np.arctan2(y.real + 0.0, x.real))
    if not np.iscomplexobj(x):
        return angle
    unit = (x + 1j * y) / _sqrt(x * x + y * y)
    return np.where((x.imag == 0) & (y.imag == 0), angle, -1j * np.log(unit + 0.0))


def _select(a: _Array, b: _Array, below: _Array, otherwise: _Array) -> _Array:
    return np.where(a.real < b.real, below, otherwise)


def _power_of_two(x: _Array) -> _Array:
    size = np.maximum(abs(x.real), abs(x.imag))
    is_normal = np.isfinite(size) & (size >= 2.0**-1022)
    return np.where(is_normal, np.ldexp(0.5, np.frexp(size)[1]), 1.0)


_FUNCTIONS: dict[str, Callable[..., _Array]] = {
    "sqrt": _sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "abs": lambda x: np.where(x.real < 0, -x, x),
    "sign": lambda x: np.where(x.real < 0, -1.0, 1.0),
    "select": _select,
    "power_of_two": _power_of_two,
    "atan2": _atan2,
    "asin": lambda x: _atan2(x, _sqrt((1 - x) * (1 + x))),
    "acos": lambda x: _atan2(_sqrt((1 - x) * (1 + x)), x),
    "exp": np.exp,
    "log": lambda x: np.log(x + 0.0),
    "power": lambda base, exponent: (base + 0.0) ** exponent,
}
