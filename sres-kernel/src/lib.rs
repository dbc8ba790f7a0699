//! A template to a typed [`Plan`]: the kernel that C and Rust share, from raw inputs to the outputs
//! at the real roots.
//!
//! A root finder traces each stage that depends on the problem as branch-free arithmetic, and joins
//! those with hand-written fixed parts, which are the files in the `source` folders. Both end in
//! one [tree](code), of which the plan keeps what its two calls reach.

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod builder;
pub mod code;
mod constant;
mod cost;
mod direct;
mod eigen;
mod memory;
mod plan;
mod root;
mod samples;
mod subject;
mod trace;

pub use constant::constant_plan;
pub use cost::{Cost, Runner, least_operations};
pub use plan::{Plan, Reach, Value};
pub use subject::Subject;

use samples::Samples;

/// The kernel of a template. `None` if no instance can be drawn, by which pivots are chosen.
pub fn plan(subject: &Subject) -> Option<Plan> {
    if direct::is_free_of_units(subject)
        && let Some(plan) = direct::plan(subject, &Samples::draw(subject)?)
    {
        return Some(plan);
    }
    subject.in_own_units(plan_as_it_is)
}

fn plan_as_it_is(subject: &Subject) -> Option<Plan> {
    let samples = Samples::draw(subject)?;
    Some(direct::plan(subject, &samples).unwrap_or_else(|| eigen::plan(subject, &samples)))
}

/// The template's rows and columns, in the order in which the general root finder pivots on them.
pub fn pivot_order(subject: &Subject) -> Option<(Vec<usize>, Vec<usize>)> {
    subject.in_own_units(|subject| Some(eigen::pivot_order(subject, &Samples::draw(subject)?)))
}
