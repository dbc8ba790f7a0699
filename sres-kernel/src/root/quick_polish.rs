//! Polishing on a few of many equations.
//!
//! An eigenvector is nearly always within one step of its root, and one equation more than there are
//! unknowns both takes that step and confirms the root. The others are needed only where it fails.

use sres_poly::Rng;

use super::at_root::AtRoot;
use crate::trace::program::Program;

/// How many choices of equations are tried.
const CHOICES: usize = 16;
/// A round of roots takes the full step too if any of them needs it.
const ROOTS_IN_A_ROUND: f64 = 4.0;
/// A further stage must leave no more than this share of the full step's work.
const WORTHWHILE_SHARE: f64 = 0.75;

impl AtRoot<'_> {
    /// The step on the choice of equations that is cheapest on these real roots, each with its
    /// instance's items, if that saves enough.
    pub fn quick_polish(&self, roots: &[(&[f64], &[f64])]) -> Option<Program> {
        let (count, slots) = (self.floors.len() + 1, self.slots);
        let mut equations: Vec<usize> = (0..self.system.equations.len()).collect();
        if equations.len() < count + 2 || roots.is_empty() {
            return None;
        }
        let (full, mut rng) = (self.polish(false).length() as f64, Rng::with_seed(0));
        let choice = |_| {
            rng.shuffle(&mut equations);
            let program = self.step_on(&equations[..count], false);
            let fails = |(items, root): &&(&[f64], &[f64])| {
                let mut vectors = vec![0.0; slots.outputs];
                vectors[slots.point..][..root.len()].copy_from_slice(root);
                vectors[slots.active] = 1.0;
                program.run(&mut items.to_vec(), &mut vectors);
                vectors[slots.active] > 0.0
            };
            let failing = roots.iter().filter(fails).count() as f64 / roots.len() as f64;
            (
                program.length() as f64 + ROOTS_IN_A_ROUND * failing * full,
                program,
            )
        };
        let (work, program) = (0..CHOICES)
            .map(choice)
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        (work <= WORTHWHILE_SHARE * full).then_some(program)
    }
}
