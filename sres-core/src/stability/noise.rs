//! Inputs with the errors of measurement.

use sres_lang::System;
use sres_poly::{Distribution, Rng, Scalar};

use super::truth::spans;

/// The random numbers of one instance of one experiment.
pub(super) fn rng(seed: u64, experiment: &str, index: usize) -> Rng {
    let parts = experiment.bytes().map(u64::from).chain([index as u64]);
    let mix = |seed: u64, part: u64| Rng::with_seed(seed).u64(..) ^ part;
    Rng::with_seed(Rng::with_seed(parts.fold(seed, mix)).u64(..))
}

/// The root mean square of some numbers, or 1 if they are all zero.
pub(super) fn typical_size(numbers: &[f64]) -> f64 {
    let squares: f64 = numbers.iter().map(|x| x * x).sum();
    let size = (squares / numbers.len() as f64).sqrt();
    if size.is_normal() { size } else { 1.0 }
}

/// The inputs with Gaussian noise of `share` times their sizes. A zero goes by the other entries of
/// its variable, and so does the rounding of a zero.
pub(super) fn noisy(system: &System, inputs: &[f64], share: f64, rng: &mut Rng) -> Vec<f64> {
    const ROUNDED_ZERO: f64 = 1e-12;
    noisy_with_zeros(system, inputs, share, ROUNDED_ZERO, rng)
}

/// The same, where an entry below the share `zero` of the others counts as a zero.
pub(super) fn noisy_with_zeros(
    system: &System,
    inputs: &[f64],
    share: f64,
    zero: f64,
    rng: &mut Rng,
) -> Vec<f64> {
    let mut noisy = inputs.to_vec();
    for (_, span) in spans(&system.inputs) {
        let typical = typical_size(&inputs[span.clone()]);
        for x in &mut noisy[span] {
            let is_zero = x.abs() < zero * typical;
            let size = if is_zero { typical } else { x.abs() };
            *x += share * size * f64::random(Distribution::Normal, rng);
        }
    }
    noisy
}
