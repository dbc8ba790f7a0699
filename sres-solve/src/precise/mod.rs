//! The whole solver again in 256 bits, from the inputs on.
//!
//! A root can be well determined by the inputs and still be lost in double precision, because
//! rounding the coefficients or the template moves it far. Here a root counts if Newton's steps
//! converge to it, and if it barely moves when the inputs change in their last digits. One that
//! fails the second test is an accident of their rounding.

mod eigen;

use sres_poly::{Complex64, Graph, Rng, Values};

use super::located::Located;
use super::nearby;
use super::newton::{FLOOR, HIGH_FLOOR};
use super::scales::largest;
use super::table::Table;
use super::wide::{Complex, Real};

pub(super) use eigen::candidates;

/// The most steps from one start.
const MOST_STEPS: usize = 10;
/// The largest relative move of a root when the inputs change in their last digits.
const STEADY: f64 = 1e-4;
/// A root that moves less is no half of a double one, which moves by the square root of the change.
const FIRM: f64 = 1e-10;
/// A step this small leaves an error of 1e-50, near the 1e-62 that wide numbers can be trusted to.
const CONVERGED: f64 = 1e-25;
/// The step must be below this share of the least pivot too, which at a multiple root it never is.
const WITHIN_PIVOT: f64 = 1e-6;
/// Steps to a simple root shrink by more than this, and those to a double one only by 1/2.
const CONTRACTION: f64 = 0.45;
/// A pivot below this is about the square root of wide rounding, as at a double root.
const SINGULAR: f64 = 1e-26;
/// How far out, in scales, a root may be excused its small pivots.
const MOST_FARNESS: f64 = 1e4;
/// Beyond this many scales out, the twin's steps need not contract at once.
const FAR: f64 = 100.0;
/// Spare equations whose error is below this share of the least pivot hold exactly.
const SOLVED: f64 = 1e-22;
/// The most error that the rounding of constrained inputs leaves in spare equations.
const INPUT_ROUNDING: f64 = 1e-12;
/// Such an error differs in the twin by at least itself over this.
const LIKE_TWIN: f64 = 1e3;
/// A second step of the twin below this share of its first shows quadratic convergence.
const LINEAR: f64 = 0.01;
/// An unknown beyond this many scales comes from a coefficient that is only noise.
const INFINITE: f64 = 1e12;
/// At the mean of a double eigenvalue, which has half the wide digits, the error is below this.
const DOUBLE_ERROR: f64 = 1e-28;
/// There the least pivot is below this, the square root of that error.
const DOUBLE_PIVOT: f64 = 1e-14;
/// The next is above this, which rounding the inputs to floats cannot bring about by accident.
const REGULAR_PIVOT: f64 = 1e-7;
/// √ε: how far the rounding of the inputs splits a double root.
const DOUBLE_RADIUS: f64 = 1e-8;
/// A part of a simple root below this share is a zero: far above what its last step leaves.
const SIMPLE_ZERO: f64 = 1e-35;
/// The same at a double root, which has half as many digits.
const DOUBLE_ZERO: f64 = 1e-20;
/// The root in double precision that is the same one may be some tens of roundings away.
const LEAST_RADIUS: f64 = 1e-14;
/// Two candidates within this share are one double root, if no third is within `ALONE`.
const TWINS: f64 = 1e-12;
/// The square root of `TWINS`: about where the third of a triple root would be.
const ALONE: f64 = 1e-6;

/// The equations of one instance, and those of its twin whose inputs differ in their last digits.
pub(super) struct WideNewton<'a> {
    table: &'a Table,
    scales: &'a [f64],
    coefficients: Vec<Real>,
    twin: Vec<Real>,
}

/// What one of Newton's steps did and saw.
struct Step {
    /// How far each unknown moved.
    moves: Vec<f64>,
    /// The largest relative move.
    length: f64,
    /// The smallest pivot of the equilibrated Jacobian.
    pivot: f64,
    /// The next smallest.
    next_pivot: f64,
    /// The largest value of an equilibrated equation before the step.
    error: f64,
}

/// The graph on these inputs, with its null spaces in line with those of `anchor`.
pub(super) fn evaluate(
    graph: &Graph,
    inputs: &[f64],
    anchor: &Values<f64>,
) -> Option<Values<Real>> {
    let inputs: Vec<Real> = inputs.iter().map(|&x| x.into()).collect();
    nearby::evaluate(graph, &inputs, anchor)
}

impl<'a> WideNewton<'a> {
    pub fn new(
        graph: &Graph,
        table: &'a Table,
        inputs: &[f64],
        anchor: &Values<f64>,
        scales: &'a [f64],
    ) -> Option<Self> {
        let mut rng = Rng::with_seed(0);
        let jitter = |&x: &f64| {
            Real::from(x) + Real::from(x) * Real::from(f64::EPSILON * (4.0 * rng.f64() - 2.0))
        };
        let twin = nearby::evaluate(
            graph,
            &inputs.iter().map(jitter).collect::<Vec<_>>(),
            anchor,
        )?;
        Some(Self {
            coefficients: table.coefficients(&evaluate(graph, inputs, anchor)?),
            twin: table.coefficients(&twin),
            table,
            scales,
        })
    }

    /// The size against which a change in each unknown is measured.
    fn reach(&self, point: &[Complex], floor: f64) -> Vec<f64> {
        let reach = |(x, scale): (&Complex, &f64)| x.rounded().l1_norm().max(floor * scale);
        point.iter().zip(self.scales).map(reach).collect()
    }

    /// A step on those equations that pivoting picks.
    fn step(&self, coefficients: &[Real], point: &mut [Complex], floor: f64) -> Option<Step> {
        let (table, count) = (self.table, point.len());
        let reach = self.reach(point, floor);
        reach.iter().all(|x| x.is_normal()).then_some(())?;
        let (mut powers, mut sizes) = (Vec::new(), Vec::new());
        table.powers(point, &mut powers);
        table.powers(
            &reach
                .iter()
                .map(|&x| Real::<4>::from(x))
                .collect::<Vec<_>>(),
            &mut sizes,
        );
        let equilibrated = |row: usize| {
            let terms = || table.terms(row, coefficients).filter(|(c, _)| !c.is_zero());
            let top = terms()
                .map(|(c, m)| c.exponent() + sizes[m].exponent())
                .max()?;
            let value = terms().fold(Complex::ZERO, |sum, (c, m)| sum + c * powers[m]);
            let slopes = (0..count).map(|k| table.slope(row, k, coefficients, &powers) * reach[k]);
            Some(
                slopes
                    .chain([value])
                    .map(|z| z.map(|x| x.scaled(-top)))
                    .collect(),
            )
        };
        let mut rows: Vec<Vec<Complex>> = (0..table.polynomials.len())
            .filter_map(equilibrated)
            .collect();
        let size = |z: Complex| z.rounded().l1_norm();
        let error = rows.iter().map(|row| size(row[count])).fold(0.0, f64::max);
        let mut pivots = vec![f64::INFINITY];
        for col in 0..count {
            let best = (col..rows.len())
                .max_by(|&a, &b| size(rows[a][col]).total_cmp(&size(rows[b][col])))?;
            rows.swap(col, best);
            pivots.push(size(rows[col][col]));
            let scale = rows[col][col].reciprocal().unwrap_or(Complex::ZERO);
            let lead: Vec<Complex> = rows[col].iter().map(|&entry| entry * scale).collect();
            for row in &mut rows {
                let factor = row[col];
                (col + 1..=count).for_each(|j| row[j] = row[j] - factor * lead[j]);
            }
            rows[col] = lead;
        }
        (0..count).for_each(|k| point[k] = point[k] - rows[k][count] * reach[k]);
        pivots.sort_by(f64::total_cmp);
        Some(Step {
            moves: (0..count)
                .map(|k| size(rows[k][count]) * reach[k])
                .collect(),
            length: (0..count).map(|k| size(rows[k][count])).fold(0.0, f64::max),
            pivot: pivots[0],
            next_pivot: pivots[1],
            error,
        })
    }

    /// The simple root that a candidate leads to, if the inputs determine it.
    pub fn polish(&self, mut point: Vec<Complex>) -> Option<Located> {
        let mut steps =
            (0..MOST_STEPS).map_while(|_| self.step(&self.coefficients, &mut point, FLOOR));
        let mut allowed = 1.0;
        let last = steps.find(|step| {
            let has_diverged =
                step.length > std::mem::replace(&mut allowed, CONTRACTION * step.length);
            has_diverged || step.length < CONVERGED.min(WITHIN_PIVOT * step.pivot)
        })?;
        // A root is singular if its pivot is as small as the square root of rounding, unless that
        // comes from its being far out, where the equations are nearly dependent.
        let sizes = point
            .iter()
            .zip(self.scales)
            .map(|(x, scale)| x.rounded().l1_norm() / scale);
        let farness = largest(sizes).clamp(1.0, MOST_FARNESS);
        (last.length < CONVERGED && last.pivot * farness.powi(4) > SINGULAR).then_some(())?;

        let mut moved = point.clone();
        let first =
            (self.step(&self.twin, &mut moved, FLOOR)).filter(|step| step.length < STEADY)?;
        let solves_all = last.error < SOLVED * last.pivot;
        if !solves_all || first.length > FIRM {
            let second = self.step(&self.twin, &mut moved, FLOOR)?;
            // Inputs that must satisfy a constraint do so only to their last digits. What that leaves
            // of the equations differs in the twin, unlike the values at a point that is no root.
            let is_rounding =
                last.error < INPUT_ROUNDING.min(LIKE_TWIN * (second.error - last.error).abs());
            let is_linear =
                second.length < LINEAR * first.length || first.length < FIRM || farness > FAR;
            (is_linear && (solves_all || is_rounding)).then_some(())?;
        }
        Some(self.located(&point, &first.moves, 1))
    }

    /// The double root at a point that two eigenvalues share. They allow no more than two roots
    /// there, and a singular Jacobian no fewer. A second weak direction shows an accident of rounding.
    fn double(&self, point: &[Complex]) -> Option<Located> {
        let is_finite = |(x, scale): (&Complex, &f64)| x.rounded().l1_norm() < INFINITE * scale;
        let step = self.step(&self.coefficients, &mut point.to_vec(), HIGH_FLOOR);
        let is_singular_root = step.is_some_and(|step| {
            step.error < DOUBLE_ERROR
                && step.pivot < DOUBLE_PIVOT
                && step.next_pivot > REGULAR_PIVOT
        });
        let radii: Vec<_> = self
            .reach(point, HIGH_FLOOR)
            .into_iter()
            .map(|reach| DOUBLE_RADIUS * reach)
            .collect();
        (is_singular_root && point.iter().zip(self.scales).all(is_finite))
            .then(|| self.located(point, &radii, 2))
    }

    fn located(&self, point: &[Complex], doubts: &[f64], multiplicity: usize) -> Located {
        let zero = if multiplicity == 1 {
            SIMPLE_ZERO
        } else {
            DOUBLE_ZERO
        };
        let round = |(x, scale): (&Complex, &f64)| {
            let x = x.rounded();
            let part = |part: f64| {
                if part.abs() < zero * scale.max(x.l1_norm()) {
                    0.0
                } else {
                    part
                }
            };
            Complex64::new(part(x.re), part(x.im))
        };
        let point: Vec<_> = point.iter().zip(self.scales).map(round).collect();
        let radius = |(x, doubt): (&Complex64, &f64)| 2.0 * doubt + LEAST_RADIUS * x.l1_norm();
        let radii = point.iter().zip(doubts).map(radius).collect();
        Located::new(point, radii, multiplicity)
    }

    /// The roots that candidates lead to, and the other candidates.
    pub fn sort(&self, candidates: Vec<Vec<Complex>>) -> (Vec<Located>, Vec<Vec<Complex64>>) {
        let rounded: Vec<Vec<_>> = (candidates.iter())
            .map(|point| point.iter().map(|x| x.rounded()).collect())
            .collect();
        let (mut roots, mut rejected) = (Vec::new(), Vec::new());
        for (candidate, here) in candidates.into_iter().zip(&rounded) {
            let reach = self.reach(&candidate, FLOOR);
            let within = |share: f64| {
                let is_near = |other: &&Vec<Complex64>| {
                    (0..here.len()).all(|k| (here[k] - other[k]).l1_norm() < share * reach[k])
                };
                rounded.iter().filter(is_near).count()
            };
            let double =
                (within(TWINS) == 2 && within(ALONE) == 2).then(|| self.double(&candidate));
            match double.flatten().or_else(|| self.polish(candidate)) {
                Some(root) => roots.push(root),
                None => rejected.push(here.clone()),
            }
        }
        (roots, rejected)
    }
}
