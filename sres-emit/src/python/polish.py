"""Gauss-Newton on the original equations, and the verdict on where it ends."""

from typing import NamedTuple

import numpy as np

from .functions import _Array
from .starts import _balanced
from .tables import _guarded, _Polynomials, _Problem

# A point's error is the largest ratio of an equation's value to the sum of its terms'
# sizes. Rounding alone leaves this much at a root.
_ROUNDING = 2.0**-50
# An unknown counts as at least this share of its scale, so that zero has neighbours.
_FLOOR = 1e-3
# A root that is less certain than these may be multiple, and may not be isolated.
_DOUBTFUL, _FLAT = 1e-9, 1e-4
# This damping keeps Gauss-Newton from moving where the equations are flat.
_FROZEN = 1e-7
# How far along the weakest direction, and with what damping, neighbours are looked for.
_PROBES = ((0.05, _FROZEN), (-0.05, _FROZEN), (0.05, 1e-4), (-0.05, 1e-4))


def _powers(points: _Array, exponents: _Array) -> _Array:
    """Each unknown's factor in each monomial: unknowns by points by monomials."""
    powers = np.ones((*points.T.shape, exponents.max(initial=0) + 1), points.dtype)
    for degree in range(1, powers.shape[2]):
        powers[..., degree] = powers[..., degree - 1] * points.T
    return np.stack([row[:, each] for row, each in zip(powers, exponents.T, strict=True)])


def _linearize(exponents: _Array, coefficients: _Array, points: _Array) -> _Array:
    """[Jacobian, values] at each point, relative to the terms' and unknowns' sizes."""
    reach = np.maximum(abs(points), _FLOOR)
    factors = _powers(points, exponents)
    lowered = _powers(points, np.maximum(exponents - 1, 0))
    terms = np.empty((len(points), len(exponents), points.shape[1] + 1), complex)
    terms[..., -1] = factors.prod(0)
    for k, exponent in enumerate(exponents.T):
        others = factors[:k].prod(0) * factors[k + 1 :].prod(0)
        terms[..., k] = others * lowered[k] * (reach[:, k, None] * exponent)
    sizes = abs(coefficients) @ _powers(reach, exponents).prod(0)[..., None]
    sizes[sizes == 0] = 1
    sizes[np.isinf(sizes)] = np.nan
    return np.asarray((coefficients @ terms.view(float) / sizes).view(complex))


class _Polished(NamedTuple):
    points: _Array
    error: _Array
    radius: _Array  # how far away, relatively, the root may be
    weakest: _Array  # the direction in which the equations change least


def _some(found: _Polished, places: _Array) -> _Polished:
    return _Polished(*(field[places] for field in found))


def _polish(exponents: _Array, coefficients: _Array, points: _Array, damping: float) -> _Polished:
    """Gauss-Newton steps, each point on its own coefficients. The best visit counts."""
    count, unknowns = points.shape
    error, radius, last = np.full((3, count), np.inf)
    best = _Polished(points.copy(), error, radius, np.zeros_like(points))
    active, setbacks = np.arange(count), np.zeros(count, int)
    brake = damping * np.eye(unknowns, unknowns + 1)
    for _ in range(60):
        if len(active) == 0:
            break
        system = _linearize(exponents, coefficients[active], points)
        now = abs(system[..., -1]).max(1)
        brakes = np.broadcast_to(brake, (len(active), *brake.shape))
        triangle = np.asarray(np.linalg.qr(np.concatenate([system, brakes], 1), "r"))[:, :unknowns]
        inverse = _guarded(np.linalg.inv, triangle[..., :-1])
        change = (inverse * triangle[:, None, :, -1]).sum(2)
        length, reach = abs(change).max(1), np.maximum(abs(points), _FLOOR)

        setbacks[active] += ~(now < 0.6 * error[active])
        better = now < error[active]
        place, inverse = active[better], inverse[better]
        gains = np.linalg.norm(inverse, axis=1)
        weakest = inverse[np.arange(len(place)), :, gains.argmax(1)]
        best.points[place], best.weakest[place] = points[better], weakest * reach[better]
        error[place] = now[better]
        radius[place] = (now[better] + _ROUNDING) * gains.max(1)

        going = (now > _ROUNDING) & (last[active] > 1e-10) & (setbacks[active] < 4)
        last[active] = length
        active, points = active[going], (points - change * reach)[going]
    return best


def _distance(first: _Array, second: _Array, floor: float = 1.0) -> _Array:
    reach = np.maximum(np.maximum(abs(first), abs(second)), floor)
    return np.asarray((abs(first - second) / reach).max(-1))


def _alike(first: _Array, second: _Array, radius: _Array) -> _Array:
    """Whether two points, each within the radius of a root, are the same root."""
    close = _distance(first, second, _FLOOR) <= 20 * radius
    return np.asarray(close & (_distance(first, second) < 0.02))


def _same(points: _Array, radii: _Array) -> _Array:
    """Which pairs of an instance's points are the same root. NaN is no root."""
    radius = np.minimum(radii[:, :, None], radii[:, None])
    return _alike(points[:, :, None], points[:, None], radius)


def _isolated(exponents: _Array, coefficients: _Array, found: _Polished) -> _Array:
    """False on a curve of solutions or on the way to infinity, where neighbours do too."""
    length = (abs(found.weakest) / np.maximum(abs(found.points), 1)).max(1, keepdims=True)
    isolated = np.ones(len(length), bool)
    for side, damping in _PROBES:
        aside = found.points + side * found.weakest / length
        neighbour = _polish(exponents, coefficients, aside, damping)
        solves = neighbour.error < np.maximum(10 * found.error, 1e-13)
        is_flat = neighbour.radius > 0.1 * (neighbour.error + _ROUNDING) / damping
        isolated &= ~(solves & is_flat & (_distance(neighbour.points, found.points) > 0.01))
    return isolated


def _judge(
    problem: _Problem, values: _Array, scales: _Array, starts: _Array
) -> tuple[_Array, _Array]:
    """The root that each start leads to, and its radius, which is NaN if there is none."""

    def coefficients_of(polynomials: _Polynomials) -> _Array:
        matrices = values.T[:, polynomials.coefficients]
        return _balanced(matrices, polynomials.exponents, scales).repeat(starts.shape[1], 0)

    exponents, coefficients = problem.equations.exponents, coefficients_of(problem.equations)
    found = _polish(exponents, coefficients, starts.reshape(-1, starts.shape[2]), 1e-15)
    points, radii = found.points, found.radius
    # More equations than unknowns leave a larger error, but so does a local minimum.
    radii[~((found.error < 1e-13) | (found.error < 1e-8) & (radii < 1e-6))] = np.nan

    flat = np.flatnonzero(radii > _FLAT)
    if len(flat):
        radii[flat[~_isolated(exponents, coefficients[flat], _some(found, flat))]] = np.nan
    doubtful = np.flatnonzero(radii > _DOUBTFUL)
    if len(doubtful):
        unsure = _some(found, doubtful)
        # Rounding splits a multiple root, but the mean of the parts is accurate.
        ends = points.reshape(starts.shape)
        near = _distance(ends, starts) < 0.02
        parts = _same(ends, radii.reshape(near.shape)) & near[:, None]
        means = parts @ np.where(near[..., None], starts, 0) / parts.sum(2, keepdims=True)
        means = means.reshape(points.shape)[doubtful]
        centre = _polish(exponents, coefficients[doubtful], means, _FROZEN)
        good = centre.error < 4 * (unsure.error + _ROUNDING)
        good &= _alike(centre.points, unsure.points, unsure.radius)
        points[doubtful[good]] = centre.points[good]

    real = _alike(points, points.conj(), radii)
    points[real] = points[real].real
    points[abs(points) < 10 * _FLOOR * np.minimum(radii, 1e-11)[:, None]] = 0
    if problem.nonzero.coefficients.size:
        nonzero = coefficients_of(problem.nonzero)
        sizes = abs(_linearize(problem.nonzero.exponents, nonzero, points)[..., -1])
        radii[~(sizes.min(1) > np.clip(100 * radii, 1e-12, 1e-3))] = np.nan
    return points.reshape(starts.shape), radii.reshape(starts.shape[:2])
