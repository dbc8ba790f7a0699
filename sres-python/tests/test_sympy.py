"""Problems from SymPy mean what SymPy says."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

import sres

x, y, r, c = sp.symbols("x y r c")
M, v = sp.MatrixSymbol("M", 2, 2), sp.MatrixSymbol("v", 2, 1)


def solver_of(*arguments, **keywords):
    return sres.generate(sres.Problem.from_sympy(*arguments, **keywords), effort=0)


def test_a_circle_meets_a_hyperbola():
    solver = solver_of(
        [sp.Eq(x**2 + y**2, r**2), x * y - c], unknowns=[x, y], inputs=[r, c], keep=[x > y]
    )
    roots = solver.solve(r=5**0.5, c=2)
    assert_allclose(sorted((root.x, root.y) for root in roots), [(-1, -2), (2, 1)])


def test_each_expression_has_the_value_that_sympy_gives_it():
    nested = r
    for _ in range(40):
        nested = sp.sin(nested) + c
    expressions = [
        -(r**2) + (-r) ** 3 - (c - r) * (r + 1) / (c + 2) ** 2 / 3,
        sp.Rational(-2, 3) * r / c - 1 / r + 0.1 * c - 1e-20 * r,
        (r**c) ** 2 + r ** (c**2) + 2**-r + r ** sp.Rational(1, 3) + c ** sp.Rational(-3, 2),
        sp.sqrt(2) * sp.pi * sp.E + sp.exp(-r) * sp.log(c) + abs(r - c) * sp.sign(r - c),
        sp.tan(r) + sp.cot(r) + sp.atan(r) + sp.atan2(r, -c) + sp.asin(r) * sp.acos(r) + sp.cosh(c),
        sp.det(M) * sp.Trace(M.T * M) + (M * v)[1, 0] + M[0, 1] ** 2,
        M.T * (M + sp.Identity(2)).inv() * v - 2 * r * M**2 * v,
        sp.Matrix([[r, c, 1], [-r, 0, c / 2]]),
        sp.HadamardProduct(M, M.T) - M,
        sp.Matrix(v).norm(),
        sp.expand((r + c + sp.Matrix(M).det() + v[0, 0] + v[1, 0]) ** 7),
        nested,
    ]
    outputs = {f"o{index}": each for index, each in enumerate(expressions)}
    solver = solver_of([x - 1], x, [r, c, M, v], outputs=outputs)
    numbers = [0.3, 0.7, np.array([[1.0, 2], [-3, 0.5]]), np.array([[0.2], [-0.4]])]
    root = solver.solve_complex(*numbers)
    values = {r: sp.Float(0.3), c: sp.Float(0.7)}
    values |= {M: sp.ImmutableMatrix(numbers[2]), v: sp.ImmutableMatrix(numbers[3])}
    for name, expression in outputs.items():
        value = expression.xreplace(values).doit()
        expected = np.array(sp.Matrix(value) if value.is_Matrix else value, float)
        assert_allclose(root[name][0], np.squeeze(expected), rtol=1e-10, err_msg=name)


def test_matrices_of_symbols_keep_their_shapes():
    a, t = sp.Matrix(2, 3, sp.symbols("a:2:3")), sp.Matrix(sp.symbols("t1 t2"))
    alpha = sp.Symbol(r"\alpha_{1}")
    solver = solver_of(
        sp.Eq(t, alpha * a * sp.Matrix([1, 10, 100])), {"p": t}, [a, alpha], outputs=[t]
    )
    assert solver.problem.inputs == {"a": (2, 3), "alpha_1": ()}
    assert_allclose(solver.solve_complex([[1, 2, 3], [4, 5, 6]], 2).p, [[642, 1308]])


def test_names_come_from_the_symbols():
    first, second = (sp.Matrix(2, 2, sp.symbols(f"x{k}_:2:2")) for k in (1, 2))
    t, w = sp.Matrix(sp.symbols("tx ty")), sp.IndexedBase("w")
    equations = [first * t - second * sp.Matrix([x, y]), x - w[0], y - w[1]]
    unknowns, inputs = [t, sp.Matrix([x, y])], [first, second, w[0], w[1]]
    problem = sres.Problem.from_sympy(equations, unknowns, inputs, outputs=[t[1], x, t])
    assert problem.inputs == {"x1": (2, 2), "x2": (2, 2), "w_0": (), "w_1": ()}
    assert problem.unknowns == {"t": (2,), "x": (), "y": ()}
    assert problem.outputs == {"ty": (), "x": (), "t": (2,)}


def test_an_assumed_sign_is_kept_to():
    f = sp.Symbol("f", positive=True)
    assert_allclose(solver_of([f**2 - r], [f], [r], keep=[f > 0]).solve_complex(4).f, [2])


def test_a_name_may_state_a_kind():
    solver = solver_of([sp.sin(x) - r], {"x: angle": x}, [r])
    assert_allclose(sorted(solver.solve_complex(0.5).x.real), [np.pi / 6, 5 * np.pi / 6])


def test_text_may_stand_for_what_sympy_lacks():
    n = sp.MatrixSymbol("n", 2, 1)
    solver = solver_of(
        [x**2 - n[0, 0] ** 2],
        [x],
        [v],
        define={n: "nullspace(v')"},
        sample={v: "uniform(1, 2, 2)"},
        keep="x > 0",
        roots=2,
    )
    assert_allclose(solver.solve_complex([3, 4]).x, [0.8])


@pytest.mark.parametrize(
    ("equations", "unknowns", "inputs", "words"),
    [
        ([x - y], [x], [], "y is neither an input nor an unknown"),
        ([x**2 == r], [x], [r], r"sympy.Eq\(a, b\)"),
        ([x - sp.gamma(r)], [x], [r], "no `gamma`"),
        ([x - sp.Symbol("r", real=True)], [x], [r], "another symbol of that name"),
        ([x - r], [x], [x, r], "two variables"),
        ([x - r], [x + 1], [r], "symbols"),
        ([x - sp.oo * r], [x], [r], "holds -?oo"),
        ([x - sp.pi * sp.Symbol("pi")], [x], [sp.Symbol("pi")], "hides"),
    ],
)
def test_what_cannot_be_meant_is_named(equations, unknowns, inputs, words):
    with pytest.raises(ValueError, match=words):
        sres.Problem.from_sympy(equations, unknowns, inputs)
