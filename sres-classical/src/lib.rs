//! The methods that the paper starts from, and its conversions between them and its own.
//!
//! The action matrix and the u-resultant share their first steps: a family of equations with its [`saturation`], its
//! [`expansion`], one [`elimination`], and [`prune`].

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod action;
mod convert;
mod draft;
mod elimination;
mod expansion;
mod first_expansion;
mod hidden;
mod modular;
mod prune;
mod saturation;
mod trace;
mod u_resultant;

use sres_poly::Rng;

pub use action::{action_templates, first_action_templates};
pub use convert::convert_template;
pub use hidden::{hidden_matrices, hidden_template};
pub use trace::traced_rows;
pub use u_resultant::u_templates;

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
