"""From the caller's arrays to every root's outputs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .functions import _Array
from .polish import _DOUBTFUL, _judge, _same
from .precise import _parted
from .starts import _scales, _starts
from .tables import _evaluate, _Problem

# The later tries: a change of the unknowns' log2 scales, which moves the pivots, and a
# relative change of the inputs, which takes a special instance to general position.
_RETRIES = ((0, 1e-6), (0, 1e-3), (-3, 0), (3, 0), (0, 0.02), (0, 0.05), (-7, 0), (7, 0))


def _roots(
    problem: _Problem, inputs: _Array, values: _Array, retries: bool
) -> tuple[_Array, _Array]:
    """Each instance's distinct roots, and their radii, which are NaN in empty places.

    While an instance lacks roots, more starts come from the next template, and then from
    the retries. Every start is polished and judged on the instance's own equations.
    """
    count, scales = inputs.shape[1], _scales(problem.equations, values)
    points = np.zeros((count, problem.roots, scales.shape[1]), complex)
    radii = np.full((count, problem.roots), np.nan)
    attempts = [*[(0, 0.0)] * len(problem.templates), *_RETRIES * retries]
    finite = np.isfinite(inputs).all(0)
    for attempt, (shift, nudge) in enumerate(attempts):
        lacking = np.flatnonzero(np.isnan(radii[:, -1]) & finite)
        if len(lacking) == 0:
            break
        own = nearby = values[:, lacking]
        if nudge and problem.inputs:
            given = inputs[:, lacking]
            sizes = np.maximum(abs(given[:-1]), 0.1 * abs(given[:-1]).mean(0))
            given[:-1] += nudge * sizes * np.cos(np.arange(len(sizes))[:, None] ** 2 + attempt)
            nearby = _evaluate(problem.tape, given[problem.tape.given])
        template = problem.templates[attempt % len(problem.templates)]
        starts = _starts(template, nearby, scales[lacking] + shift) * 2.0**shift
        if attempt == len(attempts) - 1 and len(problem.guesses):
            starts = problem.guesses.view(complex)[None] / np.exp2(scales)
        new_points, new_radii = _judge(problem, own, scales[lacking], starts)
        all_points = np.concatenate([points[lacking], new_points], 1)
        all_radii = np.concatenate([radii[lacking], new_radii], 1)
        all_radii[np.tril(_same(all_points, all_radii), -1).any(2)] = np.nan
        order = np.isnan(all_radii).argsort(1, kind="stable")[:, : problem.roots]
        points[lacking] = np.take_along_axis(all_points, order[..., None], 1)
        radii[lacking] = np.take_along_axis(all_radii, order, 1)
    # A doubtful root may be several. They replace what was found only if they are all the roots.
    for k in np.flatnonzero((radii > _DOUBTFUL).any(1) & retries & bool(problem.inputs)):
        starts = _starts(problem.templates[0], values[:, k, None], scales[k, None])[0]
        starts = np.concatenate(
            [points[k, ~np.isnan(radii[k])], starts[np.isfinite(starts).all(1)]]
        )
        parted = _parted(problem, inputs[:, k], scales[k], starts)
        if len(parted) == problem.roots:
            points[k], radii[k] = parted, 0
    return points * np.exp2(scales)[:, None], radii


def _outputs(
    problem: _Problem, values: _Array, points: _Array, found: _Array
) -> tuple[_Array, _Array]:
    """Every branch's flat outputs at every root, real roots first, and how many are kept."""
    carried = values[problem.root_tape.given].repeat(problem.roots, 1)
    given = np.concatenate([carried, points.reshape(-1, points.shape[2]).T])
    at_roots = _evaluate(problem.root_tape, given).T.reshape(*found.shape, -1)

    outputs, declared = at_roots[..., problem.results], at_roots[..., problem.declared]
    real = (points.imag == 0).all(2)[..., None] & (declared.imag == 0).all(3)
    kept = found[..., None] & np.isfinite(outputs).all(3) & np.isfinite(declared).all(3)
    for branch, slot, zero_passes in problem.keep:
        side = at_roots[..., slot]
        passes = (side.imag == 0) & (side.real >= 0 if zero_passes else side.real > 0)
        kept[..., branch] &= passes | ~real[..., branch]
    outputs[~kept] = 0
    order = np.where(kept, ~real, 2).reshape(len(kept), -1).argsort(1, kind="stable")
    outputs = outputs.reshape(*order.shape, -1)
    return np.take_along_axis(outputs, order[..., None], 1), kept.sum((1, 2))


def _solve_flat(problem: _Problem, inputs: _Array, flat: _Array, found: _Array) -> None:
    """Fills in the flat outputs, and each instance's number of roots.

    A root that is near infinity in one chart is an ordinary one in the other. So an instance
    with a missing or doubtful root goes to the second chart, before any retry.
    """
    quick = [(0, False), (1, False)] if problem.charts == 2 else []
    merit = np.full(inputs.shape[1], -1.0)
    for chart, retries in [*quick, *((chart, True) for chart in range(problem.charts))]:
        unsettled = np.flatnonzero(merit < problem.roots)
        if len(unsettled) == 0:
            break
        given = np.concatenate([inputs[:, unsettled], np.full((1, len(unsettled)), chart)])
        values = _evaluate(problem.tape, given[problem.tape.given])
        points, radii = _roots(problem, given, values, retries)
        outputs, counts = _outputs(problem, values, points, ~np.isnan(radii))
        own = (~np.isnan(radii)).sum(1) - 0.5 * (radii > _DOUBTFUL).any(1)
        better = own > merit[unsettled]
        places = unsettled[better]
        flat[places], found[places], merit[places] = outputs[better], counts[better], own[better]


def _shape(rows: int, columns: int) -> tuple[int, ...]:
    return (rows, columns) if columns > 1 else (rows,) if rows > 1 else ()


def _flatten(variable: tuple[str, int, int], value: ArrayLike, batch: bool) -> _Array:
    """One input's entries in column-major order, entries by instances."""
    name, rows, columns = variable
    try:
        array = np.asarray(value)
        if np.iscomplexobj(array) and array.imag.any():
            raise ValueError("it is complex")
        array = array.real.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None
    shapes = {_shape(rows, columns), (rows, columns)}
    if 1 in (rows, columns):
        shapes |= {(rows * columns,), (columns, rows)}
    if array.ndim < batch or array.shape[batch:] not in shapes:
        wanted = str(("count",) * batch + _shape(rows, columns)).replace("'", "")
        hint = ": it looks transposed" * (array.shape[batch:] == (columns, rows))
        raise ValueError(f"{name} must have shape {wanted}, not {array.shape}{hint}")
    count = len(array) if batch else 1
    return array.reshape(count, rows, columns).T.reshape(rows * columns, count)


def _solve(problem: _Problem, arguments: Sequence[ArrayLike], batch: bool) -> list[_Array]:
    """Each output by instances and roots, and then each instance's number of roots."""
    pairs = zip(problem.inputs, arguments, strict=True)
    parts = [_flatten(variable, value, batch) for variable, value in pairs]
    count = parts[0].shape[1] if parts else 1
    for (name, _, _), part in zip(problem.inputs, parts, strict=True):
        if part.shape[1] != count:
            first = f"{problem.inputs[0][0]} has {count}"
            raise ValueError(f"{name} has {part.shape[1]} instances, but {first}")
    inputs = np.concatenate([np.zeros((0, count)), *parts])
    most = problem.roots * len(problem.results)
    flat = np.zeros((count, most, problem.results.shape[1]), complex)
    found = np.zeros(count, np.intp)
    with np.errstate(all="ignore"):
        for start in range(0, count if problem.roots else 0, problem.chunk):
            chunk = slice(start, start + problem.chunk)
            _solve_flat(problem, inputs[:, chunk], flat[chunk], found[chunk])
    outputs = []
    for _, rows, columns in problem.outputs:
        part, flat = flat[..., : rows * columns], flat[..., rows * columns :]
        matrices = part.reshape(count, most, columns, rows).swapaxes(2, 3)
        outputs.append(matrices.reshape(count, most, *_shape(rows, columns)))
    return [*outputs, found]


def _solve_one(problem: _Problem, arguments: Sequence[ArrayLike]) -> list[list[Any]]:
    """Each root's outputs."""
    *outputs, found = _solve(problem, arguments, False)
    return [[output[0, root] for output in outputs] for root in range(found[0])]
