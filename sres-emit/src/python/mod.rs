//! A Python module: the fixed program, the solver's tables, and two typed calls.

use sres_core::Solver;

use crate::names::file_stem_apart_from;
use crate::tables::{self, Interface, Value};
use crate::{Language, header};

const IMPORTS: &str = "from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
";
const PROGRAM: [&str; 6] = [
    include_str!("functions.py"),
    include_str!("tables.py"),
    include_str!("starts.py"),
    include_str!("polish.py"),
    include_str!("precise.py"),
    include_str!("solve.py"),
];
const KEYWORDS: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise \
    return try while with yield";
/// What a named tuple has already, and what the two calls use.
const RESERVED: &str = "count index mro found Root Batch np NDArray";
/// The standard modules of Python 3.10 to 3.15, and NumPy. A file of such a name would hide one.
const MODULES: &str = include_str!("modules.txt");
/// NumPy 1.22 is the first whose `qr` takes a stack of matrices.
const VERSION_CHECK: &str = r#"if np.lib.NumpyVersion(np.__version__) < "1.22.0":
    raise ImportError(f"this solver needs NumPy 1.22 or later, not {np.__version__}")
"#;
const ARRAY: &str = "NDArray[np.complex128]";

/// The name of the module, which `import` must take and which must hide no other.
pub(crate) fn module_name(solver: &Solver) -> String {
    file_stem_apart_from(solver.problem().name(), &format!("{KEYWORDS} {MODULES}"))
}

/// The text of `NAME.py`.
pub(crate) fn print(solver: &Solver) -> String {
    let interface = Interface::new(solver, &format!("{KEYWORDS} {RESERVED}"));
    format!(
        "\"\"\"{}\n\nfrom {} import solve, solve_batch  # They are at the end.\n\nIt needs Python 3.10 and NumPy 1.22, or later ones.\n\
         \"\"\"\n\n{IMPORTS}\n{VERSION_CHECK}\n{}\n\n_PROBLEM = {}\n{}",
        header::lines(solver, Language::Python).join("\n"),
        module_name(solver),
        PROGRAM.map(definitions).join("\n\n"),
        spell(&tables::problem(solver, &interface), 0),
        calls(solver, &interface),
    )
}

/// A module without its docstring and its imports.
fn definitions(module: &str) -> String {
    let starts_one = |line: &&str| {
        ["_", "#", "def "]
            .iter()
            .any(|start| line.starts_with(start))
    };
    let lines = module.lines().skip_while(|line| !starts_one(line));
    lines.flat_map(|line| [line, "\n"]).collect()
}

fn calls(solver: &Solver, interface: &Interface) -> String {
    let Interface { inputs, outputs } = interface;
    let shape = |rows, cols| match (rows, cols) {
        (1, 1) => "a number".to_owned(),
        (_, 1) => format!("shape ({rows},)"),
        _ => format!("shape ({rows}, {cols})"),
    };
    let (mut root_fields, mut batch_fields) = (String::new(), String::new());
    for output in outputs {
        let (name, shape) = (&output.name, shape(output.rows, output.cols));
        let kind = if output.entries() == 1 {
            "np.complex128"
        } else {
            ARRAY
        };
        root_fields += &format!("    {name}: {kind}  # {shape}\n");
        batch_fields += &format!("    {name}: {ARRAY}\n");
    }
    let shapes: String = (inputs.iter())
        .map(|input| format!("\n    {}: {}", input.name, shape(input.rows, input.cols)))
        .collect();
    let parameters = tables::joined(inputs, |name| format!("{name}: ArrayLike"));
    let arguments = tables::joined(inputs, str::to_owned);
    let roots = solver.root_count();
    format!(
        r#"MAX_ROOTS = {roots}


class Root(NamedTuple):
    """The outputs at one root. Those of a real root have imaginary parts of exactly 0."""

{root_fields}

class Batch(NamedTuple):
    """Each output by instance and root. Instance i has found[i] roots, and then zeros."""

{batch_fields}    found: NDArray[np.intp]


def solve({parameters}) -> list[Root]:
    """Every distinct complex root, the real ones first. Degenerate data gives fewer.
{shapes}
    """
    return [Root(*outputs) for outputs in _solve_one(_PROBLEM, [{arguments}])]


def solve_batch({parameters}) -> Batch:
    """As `solve`, for inputs that have one more axis, of instances, in front."""
    return Batch._make(_solve(_PROBLEM, [{arguments}], batch=True))
"#
    )
}

fn spell(value: &Value, depth: usize) -> String {
    let block = |open: &str, items: Vec<String>, close: &str| {
        let indent = "    ".repeat(depth);
        let items: String = items
            .iter()
            .map(|item| format!("{indent}    {item},\n"))
            .collect();
        match items.is_empty() {
            true => format!("{open}{close}"),
            false => format!("{open}\n{items}{indent}{close}"),
        }
    };
    let inner = |value| spell(value, depth + 1);
    match value {
        Value::Count(count) => count.to_string(),
        Value::Word(word) => format!("\"{word}\""),
        Value::Table(columns, numbers) => match &tables::lines(numbers)[..] {
            [] => format!("_table({columns}, \"\")"),
            [line] => format!("_table({columns}, \"{line}\")"),
            lines => {
                let indent = format!("\n{}", "    ".repeat(depth + 1));
                format!(
                    "_table({columns}, \"\"\"{indent}{}\"\"\")",
                    lines.join(&indent)
                )
            }
        },
        Value::Tuple(items) => {
            format!(
                "({})",
                items.iter().map(inner).collect::<Vec<_>>().join(", ")
            )
        }
        Value::List(items) => block("[", items.iter().map(inner).collect(), "]"),
        Value::Record(name, fields) => {
            let fields = fields
                .iter()
                .map(|(field, value)| format!("{field}={}", inner(value)));
            block(&format!("_{name}("), fields.collect(), ")")
        }
    }
}
