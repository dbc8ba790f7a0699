//! `sres sample`: random valid instances, in the form that `sres solve` reads.

use serde::Serialize;
use sres_core::Variable;

use crate::arguments::Sample;
use crate::data::Named;
use crate::failure::{Outcome, Status};
use crate::notation::outputs;
use crate::source::Source;
use crate::terminal::{json_line, write_out};

#[derive(Serialize)]
struct Line<'a> {
    #[serde(flatten)]
    inputs: Named<'a, f64>,
    /// The space keeps this key apart from every input.
    #[serde(rename = "ground truth", skip_serializing_if = "Option::is_none")]
    truth: Option<Named<'a, f64>>,
}

pub fn run(arguments: &Sample) -> Outcome {
    let problem = Source::only(&arguments.problem)?.load()?.problem;
    let system = problem.system();
    let known = [outputs(&problem), system.declared_unknowns().to_vec()].concat();
    let (truths, shapes): (Vec<_>, Vec<Variable>) = (system.truths.iter())
        .filter_map(|truth| {
            Some((
                truth,
                known.iter().find(|it| it.name == truth.name)?.clone(),
            ))
        })
        .unzip();
    for index in 0..arguments.instances {
        let instance = sres_core::draw(system, arguments.seed, index)?;
        let nodes = truths.iter().flat_map(|truth| &truth.planted);
        let planted: Vec<f64> = nodes.map(|&node| instance.scene[node]).collect();
        let line = Line {
            inputs: Named(&system.inputs, &instance.inputs),
            truth: (!planted.is_empty()).then_some(Named(&shapes, &planted)),
        };
        if !write_out(&json_line(&line))? {
            break;
        }
    }
    Ok(Status::Done)
}
