//! A solver as plain data, which the fixed Python and MATLAB programs interpret.
//!
//! Both languages pay for every statement and little for its size. So nothing is unrolled: the
//! problem becomes nested tables, and a printer only spells a [`Value`]. The records and their
//! fields are described where they are read, in `python/tables.py`. Every index counts from 0.

mod interface;
mod tape;

use std::collections::BTreeSet;

use sres_core::template::{Combination, Layout};
use sres_core::{Solver, Variable};
use sres_lang::Branch;
use sres_poly::{Monomial, Node, Operation, Polynomial};

pub(crate) use interface::{Interface, joined};
use tape::Tape;

/// About how many numbers a batch call holds in one array. More fall out of the cache.
const NUMBERS_AT_ONCE: usize = 1 << 20;
/// The widest line of a table.
const LINE: usize = 88;

/// Data that either language can spell.
#[derive(Clone)]
pub(crate) enum Value {
    Count(usize),
    /// ASCII letters, digits and underscores.
    Word(String),
    /// A matrix of so many columns, row by row, or a list if that is 0. Both languages read the
    /// numbers as they are written here.
    Table(usize, Vec<String>),
    Tuple(Vec<Value>),
    List(Vec<Value>),
    Record(&'static str, Vec<(&'static str, Value)>),
}

impl Value {
    fn list(numbers: impl IntoIterator<Item = impl ToString>) -> Self {
        Self::whole(0, numbers)
    }

    fn whole(columns: usize, numbers: impl IntoIterator<Item = impl ToString>) -> Self {
        Self::Table(
            columns,
            numbers.into_iter().map(|x| x.to_string()).collect(),
        )
    }

    fn floats(columns: usize, numbers: impl IntoIterator<Item = f64>) -> Self {
        Self::whole(columns, numbers.into_iter().map(|x| format!("{x:?}")))
    }
}

/// Numbers in lines of a readable length.
pub(crate) fn lines(numbers: &[String]) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for number in numbers {
        match lines.last_mut() {
            Some(line) if line.len() + number.len() < LINE => line.extend([" ", number]),
            _ => lines.push(number.clone()),
        }
    }
    lines
}

/// Everything about a solver.
pub(crate) fn problem(solver: &Solver, interface: &Interface) -> Value {
    let system = solver.system();
    let (graph, unknowns) = (&system.graph, system.unknown_count());
    let branches = system.branches();

    // The instance's tape feeds one for each template, and one that runs at every root.
    let at_roots = branches.iter().flat_map(|branch| {
        let keep = branch.keep.iter().map(|rule| &rule.node);
        branch
            .outputs
            .iter()
            .chain(&branch.unknowns)
            .chain(keep)
            .copied()
    });
    let root_tape = Tape::new(
        graph,
        at_roots,
        |node| !graph.reads_unknowns(node),
        unknowns,
    );
    let template_tape = |layout: &Layout| {
        let entries = layout.rows.iter().flatten().map(|entry| entry.1);
        Tape::new(
            &layout.graph,
            entries,
            |node| node.index() < graph.nodes().len(),
            0,
        )
    };
    let template_tapes: Vec<Tape> = solver.layouts().iter().map(template_tape).collect();
    let coefficients = (system.equations.iter().chain(&system.nonzero))
        .flat_map(|polynomial| polynomial.terms().iter().map(|term| term.1));
    let fed = template_tapes.iter().chain([&root_tape]);
    let wanted = coefficients.chain(fed.flat_map(|tape| tape.given.iter().copied()));
    let tape = Tape::new(graph, wanted, |_| false, 0);
    let input = |node| match graph.operation(node) {
        Operation::Input(index) => *index,
        Operation::Chart => system.input_count(),
        _ => unreachable!("an instance's tape is given only inputs and the chart"),
    };

    let terms = support(&system.equations).len() * system.equations.len().max(2 * unknowns);
    let widths = solver
        .layouts()
        .iter()
        .zip(&template_tapes)
        .map(|(layout, tape)| {
            let basis = layout.products.len();
            tape.width + layout.monomials.len().pow(2) + basis * (terms + root_tape.width)
        });
    let chunk = NUMBERS_AT_ONCE / (tape.width + widths.max().unwrap_or(0));
    let templates = (solver.layouts().iter().zip(&template_tapes))
        .map(|(layout, own)| template(layout, own, &tape, unknowns));
    let keep = branches.iter().enumerate().flat_map(|(place, branch)| {
        let root_tape = &root_tape;
        (branch.keep.iter())
            .flat_map(move |rule| [place, root_tape.slot(rule.node), rule.or_equal.into()])
    });
    let by_branch = |nodes: fn(&Branch) -> &[Node]| {
        // A branch without unknowns of its own reads zero, which is real.
        let width = branches
            .iter()
            .map(|branch| nodes(branch).len())
            .max()
            .unwrap_or(0)
            .max(1);
        let node = |branch, k| nodes(branch).get(k).copied().unwrap_or(Node::ZERO);
        let all = branches
            .iter()
            .flat_map(|branch| (0..width).map(move |k| node(branch, k)));
        Value::whole(width, all.map(|node| root_tape.slot(node)))
    };
    let fields = vec![
        ("inputs", variables(&interface.inputs)),
        ("outputs", variables(&interface.outputs)),
        ("roots", Value::Count(solver.reduced_root_count())),
        ("charts", Value::Count(1 + usize::from(graph.has_chart()))),
        ("chunk", Value::Count(chunk.max(1))),
        ("tape", tape.value(input)),
        ("equations", polynomials(&system.equations, &tape, unknowns)),
        ("nonzero", polynomials(&system.nonzero, &tape, unknowns)),
        ("templates", Value::List(templates.collect())),
        ("guesses", guesses(solver)),
        ("root_tape", root_tape.value(|node| tape.slot(node))),
        ("results", by_branch(|branch| &branch.outputs)),
        ("declared", by_branch(|branch| &branch.unknowns)),
        ("keep", Value::whole(3, keep)),
    ];
    Value::Record("Problem", fields)
}

/// A system without inputs cannot be moved to general position, so its template may confuse roots
/// for good. The run-time solver has more ways to part them, and its roots are the last starts.
fn guesses(solver: &Solver) -> Value {
    let roots = solver
        .solve(&[])
        .into_iter()
        .filter(|_| solver.system().way_back.is_none())
        .flat_map(|solution| solution.roots);
    let parts = roots
        .flat_map(|root| root.unknowns)
        .flat_map(|z| [z.re, z.im]);
    Value::floats(2 * solver.system().unknown_count(), parts)
}

fn variables(variables: &[Variable]) -> Value {
    let describe = |variable: &Variable| {
        let (rows, cols) = (Value::Count(variable.rows), Value::Count(variable.cols));
        Value::Tuple(vec![Value::Word(variable.name.clone()), rows, cols])
    };
    Value::List(variables.iter().map(describe).collect())
}

fn support(polynomials: &[Polynomial<Node>]) -> BTreeSet<&Monomial> {
    polynomials.iter().flat_map(Polynomial::support).collect()
}

/// A row for each monomial. Reciprocals are left out: these exponents only serve to scale.
fn exponents<'a>(monomials: impl IntoIterator<Item = &'a Monomial>, unknowns: usize) -> Value {
    let rows = monomials
        .into_iter()
        .flat_map(|m| &m.exponents()[..unknowns]);
    Value::whole(unknowns, rows)
}

fn polynomials(polynomials: &[Polynomial<Node>], tape: &Tape, unknowns: usize) -> Value {
    let monomials = support(polynomials);
    let slots = polynomials.iter().flat_map(|polynomial| {
        let node = |m: &&Monomial| polynomial.coefficient(m).copied().unwrap_or(Node::ZERO);
        monomials.iter().map(node).map(|node| tape.slot(node))
    });
    let fields = vec![
        ("exponents", exponents(monomials.iter().copied(), unknowns)),
        ("coefficients", Value::whole(monomials.len(), slots)),
    ];
    Value::Record("Polynomials", fields)
}

fn combinations<'a>(sums: impl IntoIterator<Item = &'a Combination>) -> Value {
    let triples = sums.into_iter().enumerate().flat_map(|(place, sum)| {
        (sum.iter()).flat_map(move |&(column, weight)| [place as f64, column as f64, weight])
    });
    // A whole float is written without its ".0", since most of these numbers are indices.
    Value::whole(
        3,
        triples.map(|x| format!("{x:?}").trim_end_matches(".0").to_owned()),
    )
}

fn template(layout: &Layout, own: &Tape, instance: &Tape, unknowns: usize) -> Value {
    let entries = layout.rows.iter().enumerate().flat_map(|(row, entries)| {
        (entries.iter()).flat_map(move |&(column, node)| [row, column, own.slot(node)])
    });
    let ratios = layout
        .ratios
        .iter()
        .enumerate()
        .flat_map(|(unknown, pairs)| {
            (pairs.iter()).flat_map(move |&(low, high)| [unknown, low, high])
        });
    let known = &layout.known;
    let fields = vec![
        ("tape", own.value(|node| instance.slot(node))),
        ("entries", Value::whole(3, entries)),
        ("monomials", exponents(&layout.monomials, unknowns)),
        ("products", combinations(&layout.products)),
        ("known", combinations(known.iter().map(|each| &each.value))),
        (
            "known_monomials",
            exponents(known.iter().map(|each| &each.monomial), unknowns),
        ),
        ("ratios", Value::whole(3, ratios)),
        ("basis", Value::Count(layout.products.len())),
    ];
    Value::Record("Template", fields)
}
