//! What the caller of an emitted file sees.

use sres_core::{Solver, Variable};

use crate::names::distinct_names;

/// A solver's inputs and outputs, under distinct names that are none of a language's own.
pub(crate) struct Interface {
    pub inputs: Vec<Variable>,
    pub outputs: Vec<Variable>,
}

impl Interface {
    /// `reserved` has words with spaces between them.
    pub fn new(solver: &Solver, reserved: &str) -> Self {
        let system = solver.problem().system();
        let rename = |variables: Vec<&Variable>| {
            let names = distinct_names(variables.iter().map(|each| each.name.as_str()), reserved);
            let renamed = |(name, variable): (String, &Variable)| Variable { name, ..*variable };
            names.into_iter().zip(variables).map(renamed).collect()
        };
        Self {
            inputs: rename(system.inputs.iter().collect()),
            outputs: rename(
                system
                    .outputs
                    .iter()
                    .map(|output| &output.variable)
                    .collect(),
            ),
        }
    }
}

/// Something about each variable's name, with commas between.
pub(crate) fn joined(variables: &[Variable], spell: impl Fn(&str) -> String) -> String {
    let items: Vec<String> = variables.iter().map(|each| spell(&each.name)).collect();
    items.join(", ")
}
