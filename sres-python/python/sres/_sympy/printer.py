"""SymPy's expressions in the problem file's language.

Nothing is expanded, and matrix products stay products. A long part that occurs again, or lies deep,
becomes a definition, so the text grows with the expression's graph rather than with its tree.
"""

from __future__ import annotations

import itertools
from typing import Any, NamedTuple

import sympy
from sympy.matrices.expressions.matexpr import MatrixElement

_FUNCTIONS = {
    sympy.sin: "sin",
    sympy.cos: "cos",
    sympy.tan: "tan",
    sympy.asin: "asin",
    sympy.acos: "acos",
    sympy.atan2: "atan2",
    sympy.exp: "exp",
    sympy.log: "log",
    sympy.Abs: "abs",
    sympy.sign: "sign",
    sympy.Determinant: "det",
    sympy.Trace: "trace",
    sympy.Inverse: "inv",
}
_RELATIONS = {"==": "=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}

# How tightly a piece of text binds.
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
# A shorter part is written out each time.
_LONG = 60
# Well within the language's limit on nesting.
_DEEP = 20


class _Piece(NamedTuple):
    text: str
    binding: int = _ATOM


class Printer:
    def __init__(self) -> None:
        #: How each declared variable and each of its entries is written.
        self.spellings: dict[Any, str] = {}
        #: The names of the variables and definitions.
        self.claimed: set[str] = set()
        #: The names that a symbol may have without being declared.
        self.defined: set[str] = set()
        #: The definitions that were made of shared or deep parts.
        self.parts: dict[str, str] = {}
        self._printed: dict[Any, _Piece] = {}

    def claim(self, name: str) -> None:
        if name in self.claimed:
            raise ValueError(f"two variables are called `{name}`")
        self.claimed.add(name)

    def spell(self, variable: Any, text: str) -> None:
        if self.spellings.setdefault(variable, text) != text:
            raise ValueError(f"{variable} is declared twice")

    def text(self, expression: Any) -> str:
        if isinstance(expression, str):
            return expression
        if isinstance(expression, sympy.Poly):
            expression = expression.as_expr()
        if isinstance(expression, (list, tuple)) or getattr(expression, "ndim", 0) > 0:
            expression = sympy.ImmutableMatrix(expression)
        expression = sympy.sympify(expression, strict=True)
        if not getattr(expression, "is_Relational", False):
            return self._operand(expression, _SUM, 0)
        if expression.rel_op not in _RELATIONS:
            raise ValueError(f"{expression} is not supported: list the difference in `nonzero`")
        left, right = (self._operand(side, _SUM, 0) for side in expression.args)
        return f"{left} {_RELATIONS[expression.rel_op]} {right}"

    def _operand(self, expression: Any, binding: int, depth: int) -> str:
        """The text, in brackets if it binds less tightly than this."""
        if expression in self.spellings:
            return self.spellings[expression]
        is_repeated = expression in self._printed
        piece = self._printed[expression] if is_repeated else self._piece(expression, depth + 1)
        if (is_repeated and len(piece.text) > _LONG) or (
            depth % _DEEP == _DEEP - 1 and expression.args
        ):
            names = (f"part{number}" for number in itertools.count(len(self.parts) + 1))
            name = next(n for n in names if n not in self.claimed and n not in self.parts)
            self.parts[name], piece = piece.text, _Piece(name)
        self._printed[expression] = piece
        return piece.text if piece.binding >= binding else f"({piece.text})"

    def _builtin(self, name: str) -> str:
        if name in self.claimed:
            raise ValueError(
                f"a variable called `{name}` hides the `{name}` that an expression uses"
            )
        return name

    def _call(self, name: str, arguments: Any, depth: int) -> _Piece:
        inside = ", ".join(self._operand(sympy.sympify(it), _SUM, depth) for it in arguments)
        return _Piece(f"{self._builtin(name)}({inside})")

    def _piece(self, expression: Any, depth: int) -> _Piece:
        if isinstance(expression, (sympy.Symbol, sympy.MatrixSymbol, sympy.Indexed)):
            if expression.name in self.defined:
                return _Piece(expression.name)
            hint = (
                ", though another symbol of that name is" if expression.name in self.claimed else ""
            )
            raise ValueError(f"the symbol {expression} is neither an input nor an unknown{hint}")
        if isinstance(expression, sympy.MatrixBase):
            rows = ([self._operand(it, _SUM, depth) for it in row] for row in expression.tolist())
            return _Piece("[" + "; ".join(map(", ".join, rows)) + "]")
        if expression.is_Atom and expression.is_number:
            return self._number(expression)
        if type(expression) in _FUNCTIONS:
            count = 2 if isinstance(expression, sympy.atan2) else 1
            return self._call(_FUNCTIONS[type(expression)], expression.args[:count], depth)
        if isinstance(expression, sympy.Add):
            terms = [self._operand(term, _SUM, depth) for term in expression.args]
            return _Piece(" + ".join(terms).replace(" + -", " - "), _SUM)
        if isinstance(expression, sympy.Mul):
            return self._product(expression.args, depth)
        if isinstance(expression, (sympy.Pow, sympy.MatPow)):
            return self._power(expression.base, expression.exp, depth)
        if isinstance(expression, sympy.atan):
            return self._call("atan2", (*expression.args, 1), depth)
        if isinstance(expression, (sympy.Transpose, sympy.Adjoint)):
            return _Piece(self._operand(expression.arg, _ATOM, depth) + "'")
        if (
            isinstance(expression, MatrixElement)
            and expression.i.is_Integer
            and expression.j.is_Integer
        ):
            matrix, row, column = expression.args
            row, column = row % matrix.rows + 1, column % matrix.cols + 1
            return _Piece(f"{self._operand(matrix, _ATOM, depth)}[{row},{column}]")
        return _Piece(self._operand(_rewritten(expression), _ATOM, depth))

    def _number(self, number: Any) -> _Piece:
        if number is sympy.I:
            return _Piece(self._builtin("im"))
        if number is sympy.pi:
            return _Piece(self._builtin("pi"))
        if not number.is_finite:
            raise ValueError(f"an expression holds {number}")
        if number.is_Rational:
            text = str(number)
        elif number.is_Float and number == sympy.Float(float(number)):
            text = repr(float(number))
        else:
            text = str(number if number.is_Float else number.evalf(30))
        return _Piece(text, _SUM if number < 0 else _PRODUCT if "/" in text else _ATOM)

    def _product(self, factors: Any, depth: int) -> _Piece:
        sign = ""
        if factors[0].is_Number and factors[0] < 0:
            sign, factors = "-", factors[1:] if factors[0] == -1 else (-factors[0], *factors[1:])
        above, below = [], []
        for factor in factors:
            if isinstance(factor, sympy.Pow) and factor.exp.is_Number and factor.exp < 0:
                below.append(self._operand(factor.base**-factor.exp, _POWER, depth))
            else:
                above.append(self._operand(factor, _POWER, depth))
        return _Piece(sign + "/".join(["*".join(above) or "1", *below]), _SUM if sign else _PRODUCT)

    def _power(self, base: Any, exponent: Any, depth: int) -> _Piece:
        if exponent.is_Rational and exponent.q == 2 and not base.is_Matrix:
            text, exponent = self._call("sqrt", [base], depth).text, 2 * exponent
        else:
            text = self._operand(base, _ATOM, depth)
        if exponent == 1:
            return _Piece(text)
        return _Piece(f"{text}^{self._operand(exponent, _ATOM, depth)}", _POWER)


def _rewritten(expression: Any) -> Any:
    """The same value in terms that the language has."""
    if isinstance(expression, sympy.MatrixExpr):
        other = expression.as_explicit()
    elif isinstance(expression, (sympy.conjugate, sympy.re)):
        # Inputs are real, and so are the roots that these could matter to.
        other = expression if expression.has(sympy.I) else expression.args[0]
    elif isinstance(expression, (sympy.sinh, sympy.cosh, sympy.tanh)):
        other = expression.rewrite(sympy.exp)
    elif isinstance(expression, (sympy.cot, sympy.sec, sympy.csc)):
        inverse = {sympy.cot: sympy.tan, sympy.sec: sympy.cos, sympy.csc: sympy.sin}
        other = 1 / inverse[type(expression)](*expression.args)
    else:
        other = expression.doit()
    if other == expression:
        raise ValueError(f"sres has no `{type(expression).__name__}`, as in {expression}")
    return other
