//! A MATLAB function file: one call, the fixed program, and the solver's tables.

use sres_core::{Solver, Variable};

use crate::names::file_stem_apart_from;
use crate::tables::{self, Interface, Value};
use crate::{Language, header};

const PROGRAM: [&str; 6] = [
    include_str!("solve.m"),
    include_str!("tables.m"),
    include_str!("functions.m"),
    include_str!("starts.m"),
    include_str!("polish.m"),
    include_str!("precise.m"),
];
/// The keywords of MATLAB and of Octave, and what the call uses.
const RESERVED: &str = "break case catch classdef continue do else elseif end end_try_catch \
    end_unwind_protect endarguments endclassdef endenumeration endevents endfor endfunction endif \
    endmethods endparfor endproperties endspmd endswitch endwhile for function global if otherwise \
    parfor persistent return spmd switch try until unwind_protect unwind_protect_cleanup while \
    arguments nargin nargout varargin varargout sres_problem sres_solve";
const CALLED: &str = "Inf NaN abs all any atan2 cell complex conj cos cumprod diag double eig eps error exp eye \
    false find full imag isempty isequal isfinite isinf islogical isnan isnumeric log log2 lu max min mod \
    numel onCleanup ones prod qr real repmat reshape round sign sin size sparse sprintf sqrt strcmp \
    struct sum true warning zeros";

/// The fixed functions, without the line that opens each of their files.
fn program() -> String {
    let lines = PROGRAM.iter().flat_map(|file| file.lines().skip(1));
    lines.flat_map(|line| [line, "\n"]).collect()
}

/// The name of the function and of its file, which must hide no function that the program calls.
pub(crate) fn function_name(solver: &Solver) -> String {
    let program = program();
    let own = program
        .split([' ', '('])
        .filter(|word| word.starts_with("sres_"));
    let taken = format!("{RESERVED} {CALLED} {}", own.collect::<Vec<_>>().join(" "));
    file_stem_apart_from(solver.problem().name(), &taken)
}

/// The text of `NAME.m`.
pub(crate) fn print(solver: &Solver) -> String {
    let name = function_name(solver);
    let interface = Interface::new(solver, &format!("{RESERVED} {name}"));
    let Interface { inputs, outputs } = &interface;
    let arguments = tables::joined(inputs, str::to_owned);
    let results = tables::joined(outputs, str::to_owned);
    let describe = |Variable { name, rows, cols }: &Variable, roots| match (cols, roots) {
        (1, true) => format!("  {name}: {rows} by n"),
        (_, true) => format!("  {name}: {rows} by {cols} by n"),
        (_, false) => format!("  {name}: {rows} by {cols}"),
    };
    let mut help = header::lines(solver, Language::Matlab);
    help.extend([String::new(), format!("[{results}] = {name}({arguments})")]);
    help.extend(inputs.iter().map(|input| describe(input, false)));
    help.push("gives the outputs at the n distinct complex roots, the real ones first.".into());
    help.extend(outputs.iter().map(|output| describe(output, true)));
    help.push(format!(
        "n is at most {}. Degenerate data gives fewer.",
        solver.root_count()
    ));
    let help: String = (help.iter())
        .map(|line| format!("  % {line}").trim_end().to_owned() + "\n")
        .collect();
    format!(
        "function [{results}] = {name}({arguments})
{help}  [{results}] = sres_solve(sres_problem(), {{{arguments}}});
end
{}
function problem = sres_problem()
  persistent tables
  if isempty(tables)
    tables = {};
  end
  problem = tables;
end
",
        program(),
        spell(&tables::problem(solver, &interface), 2),
    )
}

fn spell(value: &Value, depth: usize) -> String {
    let next_line = format!(" ...\n{}", "  ".repeat(depth + 1));
    let all = |items: &[Value]| {
        items
            .iter()
            .map(|item| spell(item, depth + 1))
            .collect::<Vec<_>>()
    };
    match value {
        Value::Count(count) => count.to_string(),
        Value::Word(word) => format!("'{word}'"),
        Value::Table(columns, numbers) => {
            format!(
                "sres_table({columns}, [{}])",
                tables::lines(numbers).join(&next_line)
            )
        }
        Value::Tuple(items) => format!("{{{}}}", all(items).join(", ")),
        Value::List(items) if items.is_empty() => "{}".into(),
        Value::List(items) => format!(
            "{{{next_line}{}}}",
            all(items).join(&format!(",{next_line}"))
        ),
        Value::Record(_, fields) => {
            // `struct` would spread a bare cell over an array of structures.
            let field = |(name, value): &(&str, Value)| match value {
                Value::List(_) => format!("{next_line}'{name}', {{{}}}", spell(value, depth + 1)),
                _ => format!("{next_line}'{name}', {}", spell(value, depth + 1)),
            };
            format!(
                "struct({})",
                fields.iter().map(field).collect::<Vec<_>>().join(",")
            )
        }
    }
}
