"""The keys of a problem file, from SymPy's variables and equations."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Container, Iterable, Iterator, Mapping
from typing import Any

import sympy

from .printer import Printer


def problem_text(
    inputs: Any,
    unknowns: Any,
    outputs: Any,
    expressions: Mapping[str, Any],
    tables: Mapping[str, Mapping[Any, Any]],
    roots: int | None,
) -> str:
    """`expressions` holds the keys that are lists of them, and `tables` [define] and [sample]."""
    printer, unknowns = Printer(), list(_variables(unknowns))
    keys = {
        "inputs": [_declare(printer, *variable) for variable in _variables(inputs)],
        "unknowns": [_declare(printer, *variable) for variable in unknowns],
    }
    define = {_name(printer, key): value for key, value in tables["define"].items()}
    if outputs is not None:
        keys["outputs"] = []
        for given, value in _variables(outputs, printer.spellings):
            name = _name(printer, given or value)
            keys["outputs"].append(name)
            is_known = name in printer.claimed or name in define
            if not is_known or (given and printer.spellings.get(value, str(value)) != name):
                define[name] = value
    for name in define:
        printer.claim(name)
    printer.defined.update(define)

    for key, items in expressions.items():
        keys[key] = [printer.text(item) for item in _stated(items)]
    keys["keep"] += _assumed_signs(printer, unknowns)
    define = {name: printer.text(value) for name, value in define.items()}
    sample = {_name(printer, key): value for key, value in tables["sample"].items()}
    printer.defined.update(sample)
    sample = {name: printer.text(value) for name, value in sample.items()}

    lines = [
        f"{key} = {_list(items)}" for key, items in keys.items() if items or key == "equations"
    ]
    if roots is not None:
        lines.append(f"roots = {int(roots)}")
    for title, table in [("define", {**define, **printer.parts}), ("sample", sample)]:
        if table:
            lines += ["", f"[{title}]", *(f"{_quoted(k)} = {_quoted(v)}" for k, v in table.items())]
    return "\n".join(lines) + "\n"


def _assumed_signs(printer: Printer, unknowns: list[tuple[str | None, Any]]) -> Iterator[str]:
    """SymPy takes `x > 0` for True if x is declared positive, and simplifies on that ground."""
    signs = {"positive": "> 0", "negative": "< 0", "nonnegative": ">= 0", "nonpositive": "<= 0"}
    for _, variable in unknowns:
        for entry in variable if isinstance(variable, sympy.MatrixBase) else [variable]:
            held = [text for sign, text in signs.items() if getattr(entry, f"is_{sign}", None)]
            if held:
                yield f"{printer.spellings[entry]} {held[0]}"


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _list(items: list[str]) -> str:
    line = ", ".join(map(_quoted, items))
    if len(line) < 80:
        return f"[{line}]"
    return "[\n" + "".join(f"    {_quoted(item)},\n" for item in items) + "]"


def _is_one(item: Any) -> bool:
    """Whether it is a single expression, though a matrix can be looped over."""
    if isinstance(item, (sympy.Tuple, sympy.FiniteSet, sympy.NDimArray)):
        return False
    return isinstance(item, (str, sympy.Basic, sympy.MatrixBase)) or not isinstance(item, Iterable)


def _named(variables: Any) -> Iterator[tuple[str | None, Any]]:
    """Each variable, after its name if one was given."""
    if isinstance(variables, (set, frozenset, sympy.FiniteSet)):
        variables = sorted(variables, key=sympy.default_sort_key)
    if isinstance(variables, Mapping):
        for name, value in variables.items():
            yield str(name), _frozen(value if _is_one(value) else sympy.Matrix(value))
    elif _is_one(variables):
        yield None, _frozen(variables)
    else:
        for item in variables:
            yield from _named(item)


def _frozen(value: Any) -> Any:
    return value.as_immutable() if isinstance(value, sympy.MatrixBase) else value


def _stated(items: Any) -> Iterator[Any]:
    """The expressions in nested lists, without those that SymPy has found to be true."""
    if isinstance(items, sympy.And):
        items = items.args
    if items is False or items is sympy.false:
        raise ValueError(
            "an equation or a condition is False for all unknowns: write `sympy.Eq(a, b)`, "
            "not `a == b`, and check the shapes and the symbols' assumptions"
        )
    if not _is_one(items):
        for item in items:
            yield from _stated(item)
    elif items is not True and items is not sympy.true:
        yield items


def _variables(variables: Any, known: Container[Any] = ()) -> Iterator[tuple[str | None, Any]]:
    """As `_named`, but a matrix of symbols that suggest no name stands for its entries."""
    for given, value in _named(variables):
        if isinstance(value, sympy.MatrixBase) and not (given or value in known or _stem(value)):
            yield from _named(list(value))
        else:
            yield given, value


def _stem(matrix: Any) -> str:
    """What the names of a matrix's symbols start with."""
    stem = os.path.commonprefix([str(entry) for entry in matrix]).rstrip("_{[\\")
    return stem if all(entry.is_symbol for entry in matrix) else ""


def _name(printer: Printer, variable: Any) -> str:
    r"""A variable's name in the file, which has no LaTeX: `\alpha_{1}` is `alpha_1`."""
    if (spelling := printer.spellings.get(variable, "")).isidentifier():
        return spelling
    is_matrix = isinstance(variable, sympy.MatrixBase)
    name = _stem(variable) if is_matrix else getattr(variable, "name", variable)
    if not (isinstance(name, str) and name):
        raise ValueError(f'{variable} has no name: give it one in a dictionary, as in {{"v": ...}}')
    plain = re.sub(r"\W+", "_", re.sub(r"[\\{}\]]", "", name).strip())
    return plain if plain[:1].isidentifier() else f"_{plain}"


def _declare(printer: Printer, given: str | None, variable: Any) -> str:
    """Tells the printer how the variable and its entries are written, and declares it."""
    name, _, kind = (given or "").partition(":")
    if isinstance(variable, sympy.MatrixBase) and given is None:
        # SymPy gives the entries of a MatrixSymbol where it is made explicit.
        parent = getattr(variable[0], "parent", None)
        variable = parent if parent is not None and parent.as_explicit() == variable else variable
    is_explicit = isinstance(variable, sympy.MatrixBase)
    for entry in variable if is_explicit else [variable]:
        if not getattr(entry, "is_symbol", False) and not isinstance(entry, sympy.MatrixSymbol):
            raise ValueError(
                f"an input or an unknown must be made of SymPy's symbols, unlike {entry!r}"
            )
    name = _name(printer, name or variable)
    printer.claim(name)
    printer.spell(variable, name)
    rows, columns = (
        getattr(variable, "shape", (1, 1)) if getattr(variable, "is_Matrix", False) else (1, 1)
    )
    if is_explicit:
        for row in range(rows):
            for column in range(columns):
                printer.spell(variable[row, column], f"{name}[{row + 1},{column + 1}]")
    shape = f"[{rows},{columns}]" if columns != 1 else f"[{rows}]" if rows != 1 else ""
    kind = kind.strip()
    return name + ("" if kind == "rotation" else shape) + (f": {kind}" if kind else "")
