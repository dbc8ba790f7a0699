"""The records that describe a solver, and the tapes that compute its coefficients."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .functions import _FUNCTIONS, _Array

# So small a share of what made a value is rounding. It would bring in roots from infinity.
_NOISE = 1e-14


class _Step(NamedTuple):
    """One operation on many values, which are named by their slots."""

    kind: str
    rows: int
    slot: int  # of the first result
    first: _Array
    second: _Array


class _Tape(NamedTuple):
    """Slots hold the constants, then the given values, then each step's results."""

    constants: _Array
    low_parts: _Array  # what rounding took from each constant
    given: _Array
    steps: list[_Step]
    slots: int


class _Polynomials(NamedTuple):
    exponents: _Array  # monomials by unknowns
    coefficients: _Array  # the slot of each, polynomials by monomials


class _Template(NamedTuple):
    tape: _Tape
    entries: _Array  # row, column, slot
    monomials: _Array  # each column's exponents
    products: _Array  # the action times a basis monomial: its place, column, weight
    known: _Array  # a monomial that an eigenvector gives: its place, column, weight
    known_monomials: _Array
    ratios: _Array  # unknown x, and the places of known monomials m and x*m
    basis: int


class _Problem(NamedTuple):
    inputs: list[tuple[str, int, int]]
    outputs: list[tuple[str, int, int]]
    roots: int  # of the system that is solved. Each stands for one root of every branch
    charts: int  # the chart's number follows the inputs
    chunk: int  # how many instances are solved at a time, which bounds the memory
    tape: _Tape
    equations: _Polynomials
    nonzero: _Polynomials
    templates: list[_Template]
    guesses: _Array  # a fixed system's last starts: real and imaginary parts in turn
    root_tape: _Tape
    results: _Array  # the slots of the outputs, branches by entries
    declared: _Array  # the same for the unknowns as the problem declares them
    keep: _Array  # branch, slot, and whether zero passes


def _table(columns: int, text: str) -> _Array:
    """Whole numbers or floats, as a list or in rows of so many columns."""
    numbers = np.array(text.split(), float if "." in text or "e" in text else np.intp)
    return numbers.reshape(-1, columns) if columns else numbers


def _guarded(function: Callable[..., _Array], *stacks: _Array) -> _Array:
    """A result shaped like the last stack, and NaN for the matrices that fail."""
    try:
        return function(*stacks)
    except np.linalg.LinAlgError:
        half = len(stacks[0]) // 2
        if half == 0:
            return np.full_like(stacks[-1], np.nan)
        low = _guarded(function, *(stack[:half] for stack in stacks))
        high = _guarded(function, *(stack[half:] for stack in stacks))
        return np.concatenate([low, high])


def _block(step: _Step, first: _Array, second: _Array) -> _Array:
    """A null space or a left division. Entries are in column-major order."""
    count = first.shape[1]
    transposed = first.T.reshape(count, -1, step.rows)
    if step.kind == "null":
        q, r = np.linalg.qr(transposed.conj(), "complete")
        result = q[:, :, step.rows :] @ second[:, 0].reshape(q.shape[2] - step.rows, -1).T
        result[abs(result) < _NOISE / 10] = 0
        lost_rank = abs(r.diagonal(0, 1, 2)) <= _NOISE * abs(transposed).max(1)
        result[lost_rank.any(1)] = np.nan
    else:
        left = transposed.swapaxes(1, 2)
        right = second.T.reshape(count, -1, step.rows).swapaxes(1, 2)
        result = _guarded(np.linalg.solve, left, right)
        terms, sizes = abs(left) @ abs(result), abs(left).max(2, keepdims=True)
        doubt = abs(_guarded(np.linalg.inv, left)) @ sizes * (terms / sizes).max(1, keepdims=True)
        result[abs(result) < _NOISE / 10 * doubt] = 0
        # If this much cancels, the matrix is singular but for rounding.
        result[(_NOISE * terms.max(1) > abs(right).max(1)).any(1)] = np.nan
    return np.asarray(result.T.reshape(-1, count))


def _evaluate(tape: _Tape, given: _Array) -> _Array:
    """Every slot's value, slots by instances."""
    values = np.empty((tape.slots, given.shape[1]), given.dtype)
    end = len(tape.constants) + len(given)
    values[: len(tape.constants)] = tape.constants[:, None]
    values[len(tape.constants) : end] = given
    for step in tape.steps:
        first, second = values[np.abs(step.first)], values[step.second]
        if step.kind == "sum":
            first *= second
            first *= np.sign(step.first)[:, None]
            terms = first.reshape(-1, step.rows, given.shape[1])
            result = terms.sum(1)
            result[abs(result) < _NOISE * abs(terms).max(1)] = 0
        elif step.kind == "divide":
            result = first / second
        elif step.kind in _FUNCTIONS:
            arguments = first.reshape(-1, step.rows, given.shape[1]).swapaxes(0, 1)
            result = _FUNCTIONS[step.kind](*arguments)
        else:
            result = _block(step, first, second)
        values[end : end + len(result)] = result
        end += len(result)
    return values
