"""Close roots in twice the digits. Rounding the coefficients alone would merge them."""

import numpy as np

from .functions import _Array
from .polish import _FLOOR, _distance, _linearize, _powers
from .starts import _balanced
from .tables import _evaluate, _guarded, _Problem, _Tape

# A root that moves less when the inputs change in their last digits is no part of a multiple
# one, which moves by a root of the change. Two points this close are the same.
_FIRM = 1e-10
# A real start never reaches a complex root, so starts are moved aside by these shares.
_KICKS = (1e-6, 1e-5, 1e-4, 1e-3)


def _two_sum(a: _Array, b: _Array) -> tuple[_Array, _Array]:
    """The rounded sum and its error (Knuth)."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _two_product(a: _Array, b: _Array) -> tuple[_Array, _Array]:
    """The rounded product with a real `a`, and its error (Dekker)."""
    a_high, b_high = (x * 134217729.0 - (x * 134217729.0 - x) for x in (a, b))
    a_low, b_low, product = a - a_high, b - b_high, a * b
    return product, a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low


def _long_dot(a: _Array, a_low: _Array, b: _Array, b_low: _Array) -> tuple[_Array, _Array]:
    """The sum over the first axis of (a + a_low)(b + b_low), for a real `a`, in two parts."""
    products, errors = _two_product(a, b)
    total, low = products[0], (errors + a * b_low + a_low * (b + b_low)).sum(0)
    for product in products[1:]:
        total, error = _two_sum(total, product)
        low = low + error
    return _two_sum(total, low)


def _low_parts(tape: _Tape, values: _Array) -> _Array:
    """What rounding took from each slot of one instance. Blocks and functions count as exact."""
    lows = np.zeros_like(values)
    lows[: len(tape.constants)] = tape.low_parts
    for step in tape.steps:
        own = slice(step.slot, step.slot + len(step.first) // step.rows)
        first, second, result = np.abs(step.first), step.second, values[own]
        if step.kind == "sum":
            signs = np.sign(step.first)
            parts = (signs * values[first], signs * lows[first], values[second], lows[second])
            high, low = _long_dot(*(part.reshape(-1, step.rows).T for part in parts))
            lows[own] = np.where(result == 0, 0, high - result + low)
        elif step.kind in ("divide", "sqrt"):
            other = values[second] if step.kind == "divide" else result
            product, error = _two_product(result, other)
            rest = values[first] - product - error + lows[first]
            rest = rest - result * lows[second] if step.kind == "divide" else rest / 2
            lows[own] = np.where(other == 0, 0, rest / other)
    return lows


def _long_steps(exponents: _Array, high: _Array, low: _Array, points: _Array) -> _Array:
    """Each point's Gauss-Newton step, from the equations' values in twice the digits."""
    terms = np.ones((len(exponents), len(points)), complex)
    lows = np.zeros_like(terms)
    for x, powers in zip(points.T, exponents.T, strict=True):
        parts = np.stack([x.real, x.imag])[:, None]
        for degree in range(powers.max()):
            some = powers > degree
            turned = (np.stack([each[some], 1j * each[some]]) for each in (terms, lows))
            terms[some], lows[some] = _long_dot(parts, 0 * parts, *turned)
    values = _long_dot(high.T[..., None], low.T[..., None], terms[:, None], lows[:, None])[0]
    reach = np.maximum(abs(points), _FLOOR)
    system = _linearize(exponents, high[None], points)
    system[..., -1] = values.T / (_powers(reach, exponents).prod(0) @ abs(high).T + 1e-300)
    triangle = np.asarray(np.linalg.qr(system, "r"))[:, : points.shape[1]]
    return np.asarray(
        _guarded(np.linalg.solve, triangle[..., :-1], triangle[..., -1:])[..., 0] * reach
    )


def _parted(problem: _Problem, inputs: _Array, scales: _Array, starts: _Array) -> _Array:
    """The distinct simple roots near the starts that one instance's inputs determine."""
    exponents, slots = problem.equations

    def coefficients(given: _Array) -> tuple[_Array, _Array]:
        values = _evaluate(problem.tape, given[problem.tape.given, None])[:, 0]
        high = _balanced(values[slots][None], exponents, scales[None])[0]
        share = _low_parts(problem.tape, values)[slots] / values[slots]
        return high, np.where(high == 0, 0, high * share)

    own = coefficients(inputs)
    turns = np.arange(len(_KICKS) * starts.size).reshape(-1, *starts.shape) ** 2
    points = np.concatenate(starts * (1 + np.array(_KICKS)[:, None, None] * np.exp(1j * turns)))
    moving = np.ones(len(points), bool)
    for _ in range(40):
        if moving.any():
            moved = points[moving] - _long_steps(exponents, *own, points[moving])
            lengths = _distance(moved, points[moving], _FLOOR)
            points[moving] = moved
            moving[moving] = lengths > 1e-14
    jitter = 2.0**-51 * np.append(np.cos(np.arange(len(inputs) - 1) ** 2), 0)
    twins = points - _long_steps(exponents, *coefficients(inputs * (1 + jitter)), points)
    points = points[~moving & (_distance(points, twins, _FLOOR) < _FIRM)]
    if problem.nonzero.coefficients.size and len(points):
        values = _evaluate(problem.tape, inputs[problem.tape.given, None])[:, 0]
        powers, places = problem.nonzero
        nonzero = _balanced(values[places][None], powers, scales[None])
        points = points[abs(_linearize(powers, nonzero, points)[..., -1]).min(1) > _FIRM]
    real = _distance(points, points.conj(), _FLOOR) < _FIRM
    points[real] = points[real].real
    points = np.concatenate([points, points.conj()])
    same = _distance(points[:, None], points[None], _FLOOR) < _FIRM
    return np.asarray(points[~np.tril(same, -1).any(1)])
