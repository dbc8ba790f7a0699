//! How variables, monomials and numbers are written for people.

use std::fmt::{self, Display};

use sres_core::backends::Monomial;
use sres_core::{Accuracy, Complex64, Problem, Variable};

use crate::terminal::one_line;

/// Significant digits in readable output. `--json` has them all.
const DIGITS: usize = 10;

/// "1 root", "2 roots".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(separator)
}

/// A share in percent, to three decimals at most.
pub fn percent(share: f64) -> String {
    format!("{}%", (share * 1000.0).round() / 1000.0)
}

/// A solver's measured accuracy, in one line.
pub fn accuracy(accuracy: Accuracy) -> String {
    let Accuracy { mean, median, .. } = accuracy;
    let (failed, instances) = (
        percent(accuracy.fail_percent),
        counted(accuracy.instances, "instance"),
    );
    let truth = accuracy
        .truth_found_percent
        .map(|found| format!(", truth found in {}", percent(found)));
    format!(
        "log10 residual mean {mean:.1}, median {median:.1}; {failed} of {instances} failed{}",
        truth.unwrap_or_default()
    )
}

/// A line about one problem, and labelled rows under it.
pub struct Sheet(String);

impl Sheet {
    pub fn new(problem: &Problem, title: impl Display) -> Self {
        Self(format!("{}: {title}", one_line(problem.name())))
    }

    /// Adds a row, unless its value is empty.
    pub fn row(&mut self, label: &str, value: impl Display) {
        let value = value.to_string();
        if !value.is_empty() {
            self.0 += &format!("\n  {label:13} {value}");
        }
    }

    /// Adds the steps from the equations as written to the system that is solved, if there are any.
    pub fn formulation(&mut self, steps: &[String], reduced_roots: usize) {
        for (place, step) in steps.iter().enumerate() {
            let label = if place == 0 { "formulation" } else { "" };
            self.row(label, format_args!("{}. {}", place + 1, one_line(step)));
        }
        if !steps.is_empty() {
            self.row("reduced to", counted(reduced_roots, "root"));
        }
    }
}

impl Display for Sheet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// The names and shapes of a problem's outputs.
pub fn outputs(problem: &Problem) -> Vec<Variable> {
    problem
        .system()
        .outputs
        .iter()
        .map(|output| output.variable.clone())
        .collect()
}

/// The variables as a problem file declares them: `x, v[3], A[2,3]`.
pub fn declarations<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> String {
    let declare = |Variable { name, rows, cols }: &Variable| match (rows, cols) {
        (1, 1) => name.clone(),
        (_, 1) => format!("{name}[{rows}]"),
        _ => format!("{name}[{rows},{cols}]"),
    };
    joined(variables.into_iter().map(declare), ", ")
}

/// The name of each entry, in flat order: `x`, `v[1]`, `A[1,1]`, `A[2,1]`.
pub fn entry_names(variables: &[Variable]) -> Vec<String> {
    let name = |Variable { name, rows, cols }: &Variable, entry: usize| match (rows, cols) {
        (1, 1) => name.clone(),
        (_, 1) => format!("{name}[{}]", entry + 1),
        _ => format!("{name}[{},{}]", entry % rows + 1, entry / rows + 1),
    };
    (variables.iter())
        .flat_map(|variable| (0..variable.entries()).map(move |entry| name(variable, entry)))
        .collect()
}

/// Each variable with its part of a flat list.
pub fn split<'a, T>(
    variables: impl IntoIterator<Item = &'a Variable>,
    mut flat: &'a [T],
) -> impl Iterator<Item = (&'a Variable, &'a [T])> {
    (variables.into_iter())
        .map_while(move |variable| Some((variable, flat.split_off(..variable.entries())?)))
}

pub fn monomial(monomial: &Monomial, names: &[String]) -> String {
    if monomial.is_one() {
        return "1".into();
    }
    let factor = |(name, exponent): (&String, &i32)| match exponent {
        0 => None,
        1 => Some(name.clone()),
        _ => Some(format!("{name}^{exponent}")),
    };
    joined(
        names.iter().zip(monomial.exponents()).filter_map(factor),
        "*",
    )
}

/// A number rounded to [`DIGITS`], without trailing zeros.
pub fn real(value: f64) -> String {
    if !value.is_finite() {
        return "undefined".into();
    }
    let rounded: f64 = format!("{value:.*e}", DIGITS - 1).parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        1e-4..1e10 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// A part that lies below the other's last digit is left out.
pub fn complex(value: Complex64) -> String {
    let negligible = |part: f64| part.abs() <= value.norm() * 0.1f64.powi(DIGITS as i32 + 3);
    if !value.is_finite() {
        real(f64::NAN)
    } else if negligible(value.im) {
        real(value.re)
    } else if negligible(value.re) {
        format!("{}i", real(value.im))
    } else {
        let sign = if value.im < 0.0 { '-' } else { '+' };
        format!("{}{sign}{}i", real(value.re), real(value.im.abs()))
    }
}
