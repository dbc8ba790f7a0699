//! Typical instances, by which the plan's orders and scales are chosen.

use sres_poly::{Rng, Values, Zp};
use sres_solve::{RootFinder, SolveOptions, Tables};

use crate::subject::Subject;

/// An unknown or an eigenvalue counts as at least this share of its typical size.
pub(crate) const FLOOR: f64 = 1e-3;
const INSTANCES: usize = 48;
/// Polishing takes a coordinate that is zero below the square of rounding.
const ZERO: f64 = 1e-30;

/// One instance over floats.
pub(crate) struct Sample {
    pub values: Values<f64>,
    /// The unknowns at each real root.
    pub real_roots: Vec<Vec<f64>>,
}

pub(crate) struct Samples {
    pub exact: Values<Zp>,
    pub floats: Vec<Sample>,
    /// Each unknown's typical size.
    pub scales: Vec<f64>,
    pub has_multiple_roots: bool,
}

impl Samples {
    pub fn has_zero_coordinates(&self) -> bool {
        let has_zero =
            |sample: &&Sample| sample.real_roots.iter().flatten().any(|x| x.abs() < ZERO);
        8 * self.floats.iter().filter(has_zero).count() > INSTANCES
    }

    /// `None` if the problem's sample gives no instance.
    pub fn draw(subject: &Subject) -> Option<Self> {
        // The roots are wanted in the solved system's own unknowns.
        let (mut system, graph) = (subject.system.clone(), &subject.layout.graph);
        (system.way_back, system.outputs, system.truths) = Default::default();
        let (tables, options) = (Tables::new(&system), SolveOptions::default());
        let finder = RootFinder {
            system: &system,
            tables: &tables,
            expected: subject.roots,
            sources: vec![subject.layout],
            linalg: options.linalg.as_ref(),
        };
        let mut rng = Rng::with_seed(0);
        let exact = system.sample.draw::<Zp>(graph, &mut rng)?.values;
        let mut sizes = vec![Vec::new(); system.unknown_count()];
        let (mut floats, mut multiple) = (Vec::new(), 0);
        for _ in 0..INSTANCES {
            let instance = system.sample.draw::<f64>(graph, &mut rng)?;
            let solution = finder.solve(&instance.inputs, true, |_, _| {}).solution;
            multiple += usize::from(solution.roots.iter().any(|root| root.multiplicity > 1));
            for root in &solution.roots {
                sizes
                    .iter_mut()
                    .zip(&root.unknowns)
                    .for_each(|(sizes, x)| sizes.push(x.l1_norm()));
            }
            let real_roots = solution
                .real_roots()
                .map(|root| root.unknowns.iter().map(|x| x.re).collect());
            floats.push(Sample {
                values: instance.values,
                real_roots: real_roots.collect(),
            });
        }
        Some(Self {
            exact,
            floats,
            has_multiple_roots: 2 * multiple > INSTANCES,
            scales: sizes.into_iter().map(typical_size).collect(),
        })
    }
}

/// The number that this share of them is below, or `None` if there is no number.
pub(crate) fn quantile(mut numbers: Vec<f64>, share: f64) -> Option<f64> {
    numbers.retain(|number| !number.is_nan());
    numbers.sort_by(f64::total_cmp);
    numbers
        .get((numbers.len() as f64 * share) as usize)
        .copied()
}

/// The power of two that is nearest to the median of the sizes that are not zero.
pub(crate) fn typical_size(mut sizes: Vec<f64>) -> f64 {
    sizes.retain(|size| (1e-100..1e100).contains(size));
    quantile(sizes, 0.5).map_or(1.0, |size| libm::exp2(log2(size).round()))
}

/// The binary logarithm, to within 0.1, and the same on every platform.
pub(crate) fn log2(number: f64) -> f64 {
    number.abs().to_bits() as f64 / (1_u64 << 52) as f64 - 1023.0
}
