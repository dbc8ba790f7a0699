//! The kernel of a problem with no inputs or no roots.

use crate::builder::Builder;
use crate::code::Section;
use crate::plan::Plan;

/// A kernel that always gives these roots, each as its flat outputs.
pub fn constant_plan(roots: &[Vec<f64>]) -> Plan {
    let mut builder = Builder::default();
    builder.size("REAL_ROOTS", roots.len());
    builder.list("REAL_OUTPUTS", roots.concat());
    builder.part(Section::Single, include_str!("source/constant.rs"));
    builder.part(Section::Batch, include_str!("source/in_turn.rs"));
    builder.finish("roots that were found beforehand", 0)
}
