"""From a template to approximate roots, in unknowns that are scaled to about 1."""

import numpy as np

from .functions import _Array
from .tables import _evaluate, _guarded, _Polynomials, _Template


def _scales(equations: _Polynomials, values: _Array) -> _Array:
    """log2 of the unknowns' scales that bring the coefficients nearest to 1."""
    sizes = abs(values.T[:, equations.coefficients])
    present = (sizes > 0) & np.isfinite(sizes)
    logarithms = np.log2(np.where(present, sizes, 1))
    terms = np.maximum(present.sum(2, keepdims=True), 1)
    exponents = equations.exponents.astype(float)
    means = present @ exponents / terms
    normal = exponents.T * present.sum(1)[:, None] @ exponents
    normal -= (terms * means).swapaxes(1, 2) @ means
    pull = (logarithms.sum(2)[..., None] * means - logarithms @ exponents).sum(1)
    ridge = 1e-4 * np.eye(exponents.shape[1])
    return np.round(np.linalg.solve(normal + ridge, pull[..., None])[..., 0])


def _balanced(matrices: _Array, exponents: _Array, scales: _Array) -> _Array:
    """Rows of coefficients for the scaled unknowns, each with its largest near 1."""
    shifts = (scales @ exponents.T).astype(np.intc)[:, None]
    powers = np.frexp(matrices)[1] + shifts
    largest = powers.max(2, keepdims=True, initial=-(2**30), where=matrices != 0)
    return np.asarray(np.ldexp(matrices, shifts - largest))


def _sparse(triples: _Array, rows: int, columns: int) -> _Array:
    matrix = np.zeros((rows, columns))
    matrix[triples[:, 0].astype(int), triples[:, 1].astype(int)] = triples[:, 2]
    return matrix


def _starts(template: _Template, values: _Array, scales: _Array) -> _Array:
    """The scaled unknowns that each eigenvector gives, instances by eigenvectors."""
    count, basis, columns = len(scales), template.basis, len(template.monomials)
    rows = columns - basis
    row, column, slot = template.entries.T
    matrix = np.zeros((count, rows, columns))
    matrix[:, row, column] = _evaluate(template.tape, values[template.tape.given])[slot].T
    matrix = _balanced(matrix, template.monomials, scales)

    # The Schur complement: every column's monomial in terms of the scaled basis.
    reduced = np.zeros((count, columns, basis))
    reduced[:, :rows] = -_guarded(np.linalg.solve, matrix[..., :rows], matrix[..., rows:])
    reduced[:, rows:] = np.eye(basis)
    reduced *= np.exp2(scales @ template.monomials.T)[..., None]
    shrink = np.exp2(-scales @ template.known_monomials.T)[..., None]
    action = shrink[:, :basis] * (_sparse(template.products, basis, columns) @ reduced)
    vectors = _guarded(lambda stack: np.linalg.eig(stack)[1], action).astype(complex)

    # Each unknown x is the least-squares ratio of all the pairs (m, x*m).
    known = _sparse(template.known, len(template.known_monomials), columns)
    monomials = (shrink * (known @ reduced) @ vectors).swapaxes(1, 2)
    unknown, low, high = template.ratios.T
    select = 1.0 * (unknown[:, None] == np.arange(scales.shape[1]))
    overlap = (monomials[..., low].conj() * monomials[..., high]) @ select
    return np.asarray(overlap / (abs(monomials[..., low]) ** 2 @ select))
