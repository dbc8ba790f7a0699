//! Where the traced stages of a direct kernel leave their values. Every slot is a vector.

use crate::memory::Region;

/// The slots that traced stages and fixed parts share.
pub(super) struct Slots {
    pub inputs: usize,
    /// Positive in the second chart.
    pub chart: usize,
    /// How many real roots the instance has.
    pub count: usize,
    /// Positive if rounding cannot have changed that.
    pub clear: usize,
    /// Which root is meant: its number for a formula, and else its hidden unknown.
    pub root: usize,
    pub point: usize,
    /// The point after a Newton step.
    pub next: usize,
    /// Positive if that step was short enough to be the last.
    pub settled: usize,
    /// Positive if it was too short to be worth taking.
    pub exact: usize,
    /// For each branch, positive if it is reported.
    pub kept: usize,
    pub outputs: usize,
    /// The eliminant, lowest power first.
    pub polynomial: usize,
    pub noise: usize,
    pub noise_sign: usize,
    pub quotients: usize,
    /// The safe path's scale of each unknown and of 1, and then of each equation.
    pub scales: usize,
    pub frame: usize,
    pub disturbance: usize,
    pub floors: usize,
    pub residual: usize,
    pub step: usize,
}

/// The sizes that the slots depend on.
pub(super) struct Counts {
    pub inputs: usize,
    pub unknowns: usize,
    pub degree: usize,
    pub branches: usize,
    pub outputs: usize,
}

impl Slots {
    pub fn new(vectors: &mut Region, counts: &Counts) -> Self {
        let Counts {
            unknowns,
            degree,
            branches,
            ..
        } = *counts;
        Self {
            inputs: vectors.take("INPUTS", counts.inputs),
            chart: vectors.take("CHART", 1),
            count: vectors.take("COUNT", 1),
            clear: vectors.take("CLEAR", 1),
            root: vectors.take("ROOT", 1),
            point: vectors.take("POINT", unknowns),
            next: vectors.take("NEXT", unknowns),
            settled: vectors.take("SETTLED", 1),
            exact: vectors.take("NEEDLESS", 1),
            kept: vectors.take("KEPT", branches),
            outputs: vectors.take("OUTPUTS", branches * counts.outputs),
            polynomial: vectors.take("POLYNOMIAL", degree + 1),
            noise: vectors.take("NOISE", degree / 2 + 1),
            noise_sign: vectors.take("NOISE_SIGN", 1),
            quotients: vectors.take("QUOTIENTS", 2 * degree),
            scales: vectors.take("SCALES", 2 * unknowns + 1),
            frame: vectors.take("FRAME", (unknowns + 1).pow(2)),
            disturbance: vectors.take("DISTURBANCE", 1),
            floors: vectors.take("FLOORS", unknowns),
            residual: vectors.take("RESIDUAL", 1),
            step: vectors.take("STEP", 1),
        }
    }
}
