//! The methods that the paper starts from, and its conversions between them and its own.
//!
//! The action matrix and the u-resultant share their first steps: a [`family`] of equations, its
//! [`expansion`], one [`elimination`], and [`prune`].

mod action;
mod convert;
mod draft;
mod echelon;
mod elimination;
mod expansion;
mod family;
mod hidden;
mod modular;
mod prune;
mod u_resultant;

use sres_poly::Rng;

use crate::generate::Context;
use crate::{Error, Method};

pub(crate) use action::action_templates;
pub use convert::convert;
pub(crate) use hidden::{HiddenLayout, HiddenTemplate, hidden_solver};
pub(crate) use u_resultant::u_templates;

/// The weights of distinct term orders: grevlex, then one unknown heavier or lighter, then any.
fn term_orders(unknowns: usize, rng: &mut Rng) -> Vec<Vec<u32>> {
    let odd_one = |odd, weight, others| {
        (0..unknowns)
            .map(|i| if i == odd { weight } else { others })
            .collect()
    };
    let mut all: Vec<Vec<u32>> = vec![vec![1; unknowns]];
    all.extend((0..unknowns).map(|odd| odd_one(odd, 2, 1)));
    all.extend((0..unknowns).map(|odd| odd_one(odd, 1, 2)));
    all.extend((0..60).map(|_| (0..unknowns).map(|_| rng.u32(1..=3)).collect()));
    let mut distinct: Vec<Vec<u32>> = Vec::new();
    for weights in all {
        let parallel = |other: &Vec<u32>| {
            (0..unknowns).all(|i| other[i] * weights[0] == weights[i] * other[0])
        };
        if !distinct.iter().any(parallel) {
            distinct.push(weights);
        }
    }
    distinct
}

fn not_found(context: &Context, method: Method) -> Error {
    match (context.stop)() {
        true => Error::no_solver("the search was stopped before it had found a solver"),
        false => Error::no_solver(format!(
            "the method `{method}` found no matrix of a workable size"
        ))
        .with_help("eliminate unknowns or lower the degrees, or try another `--method`"),
    }
}
