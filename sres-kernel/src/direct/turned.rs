//! The safe path's eliminant: that of the balanced system in general projective coordinates.
//!
//! There no block is singular, no root is at infinity, and distinct roots differ in the hidden
//! unknown, however tidy the data. Only quadrics keep their shape under such a change. A disturbance
//! of the coefficients does as much for the others, and takes a curve of solutions apart as well.

use sres_poly::{Rng, null_space_mixer};

use super::Tracer;
use super::algebra::Terms;
use super::eliminant::eliminate;
use crate::builder::Builder;
use crate::root::way_back::WayBack;
use crate::samples::{Sample, Samples};
use crate::trace::program::{ONE, Program, Value, ZERO};

/// How much each attempt adds to the balanced equations' coefficients.
const DISTURBANCES: [f64; 4] = [0.0, 0.0, 1e-10, 1e-4];
/// How many floors away a root is where the rounding of the inputs puts one at infinity. If that is
/// only the edge of a chart, the root counts for as long as twice the digits can place it.
const AT_INFINITY: [f64; 2] = [1e15, 1e27];
/// Outputs that change by less than this share between 10⁹ and 10¹⁰ times a root have a limit.
const CONVERGED: f64 = 1e-4;

impl Tracer<'_> {
    /// Whether infinity is only the edge of a chart, since the outputs have a limit there.
    fn has_limit_at_infinity(&self, samples: &Samples) -> bool {
        let (system, branches) = (self.system, self.system.real_branches());
        let outputs = Vec::from_iter(branches.iter().flat_map(|it| it.outputs.iter().copied()));
        let per_root = WayBack::of(system).per_root;
        let has_limit = |sample: &Sample, root: &Vec<f64>| {
            let [near, far] = [1e9, 1e10].map(|factor| {
                let mut values = sample.values.clone();
                let point = Vec::from_iter(root.iter().map(|x| factor * x));
                let outcome = values.compute(&system.graph, per_root.iter().copied(), &[], &point);
                outcome
                    .ok()
                    .map(|_| outputs.iter().map(|&node| values[node]).collect())
            });
            let (near, far): (Vec<f64>, Vec<f64>) = near.zip(far)?;
            let size: f64 = near.iter().map(|x| x.abs()).sum();
            let change: f64 = near.iter().zip(far).map(|(a, b)| (a - b).abs()).sum();
            (!change.is_nan()).then_some(change < CONVERGED * size)
        };
        let first = |sample| has_limit(sample, sample.real_roots.first()?);
        samples.floats.iter().find_map(first).unwrap_or(false)
    }

    /// The degree to which every equation is made homogeneous.
    fn equation_degree(&self) -> i32 {
        let monomials = self
            .system
            .equations
            .iter()
            .flat_map(|equation| equation.support());
        monomials
            .map(|m| m.exponents().iter().sum())
            .max()
            .unwrap_or(0)
    }

    /// A term's exponents, and last that of the unknown that stands for 1.
    fn homogeneous(&self, exponents: &[i32]) -> Vec<i32> {
        [
            exponents,
            &[self.equation_degree() - exponents.iter().sum::<i32>()],
        ]
        .concat()
    }

    /// The eliminant, and the point at one of its roots.
    pub(super) fn turned(&self, end: &mut usize) -> [Program; 2] {
        let (mut program, slots, unknowns) = (Program::new(), &self.slots, self.scales.len());
        let unit = |k: usize| (0..unknowns).map(|j| i32::from(j == k)).collect::<Vec<_>>();
        let entry = |program: &mut Program, i: usize, j: usize| {
            let turn = match self.shape.is_quadric() {
                false => [ZERO, ONE][usize::from(i == j)],
                true => program.vector(slots.frame + i * (unknowns + 1) + j),
            };
            let scale = program.vector(slots.scales + i);
            program.multiply(scale, turn)
        };
        let frame: Vec<Vec<Value>> = (0..=unknowns)
            .map(|i| (0..=unknowns).map(|j| entry(&mut program, i, j)).collect())
            .collect();
        let forms: Vec<Terms> = frame
            .iter()
            .map(|row| Terms((0..=unknowns).map(unit).zip(row.iter().copied()).collect()))
            .collect();

        let (mut equations, mut rng) = (Vec::new(), Rng::with_seed(1));
        for (place, equation) in self.system.equations.iter().enumerate() {
            let constant = |value| Terms([(unit(unknowns), value)].into());
            let (weight, mut terms) = (
                program.vector(slots.scales + unknowns + 1 + place),
                Vec::new(),
            );
            for (monomial, node) in equation.terms() {
                let mut product = constant(ONE);
                for (form, exponent) in forms.iter().zip(self.homogeneous(monomial.exponents())) {
                    for _ in 0..exponent {
                        product = Terms::sum_of_products(&mut program, &[(&product, form)]);
                    }
                }
                let coefficient = self.load(&mut program, *node);
                terms.push((constant(program.multiply(weight, coefficient)), product));
            }
            let pairs: Vec<_> = terms.iter().map(|(a, b)| (a, b)).collect();
            let mut turned = Terms::sum_of_products(&mut program, &pairs);
            for coefficient in turned.0.values_mut().filter(|_| unknowns > 1) {
                let share = program.constant(f64::from(rng.i32(-999..1000)) / 1000.0);
                let disturbance = program.vector(slots.disturbance);
                *coefficient = program.fma(share, disturbance, *coefficient);
            }
            equations.push(turned);
        }
        let root = program.vector(slots.root);
        let mut eliminant = eliminate(&mut program, &equations, self.shape.hidden(), root);
        eliminant.polynomial.resize(self.degree + 1, ZERO);
        program.store_from(slots.polynomial, eliminant.polynomial);
        let back: Vec<Value> = frame
            .iter()
            .map(|row| program.dot(row, &eliminant.point))
            .collect();
        let point: Vec<Value> = back[..unknowns]
            .iter()
            .map(|&x| program.quotient(x, back[unknowns]))
            .collect();
        program.store_from(slots.point, point);
        program.split(root, self.degree + 1, end)
    }

    /// The constants of `source/balance.rs` and `source/rescue.rs`.
    pub(super) fn describe_safe_path(&self, samples: &Samples, builder: &mut Builder) {
        let is_chart = self.has_limit_at_infinity(samples);
        builder.number("AT_INFINITY", AT_INFINITY[usize::from(is_chart)]);
        let size = self.scales.len() + 1;
        let disturbances = match (size, self.shape.is_quadric()) {
            (2, _) => &DISTURBANCES[..1],
            (_, false) => &DISTURBANCES[1..],
            _ => &DISTURBANCES,
        };
        let attempts = disturbances.len();
        // The powers of one rotation in general position.
        let first = null_space_mixer(size);
        let next = |frame: &Vec<f64>| {
            let entry = |k: usize| {
                (0..size)
                    .map(|j| frame[k / size * size + j] * first[j * size + k % size])
                    .sum()
            };
            Some((0..size * size).map(entry).collect())
        };
        let frames = std::iter::successors(Some(first.clone()), next)
            .take(attempts)
            .flatten();
        builder.list(
            "FRAMES",
            frames.map(|entry| (entry * 1e4).round() / 1e4).collect(),
        );
        builder.list("DISTURBANCES", disturbances.into());
        builder.size("ATTEMPTS", attempts);
        builder.list("TYPICAL", [&self.scales[..], &[1.0]].concat());
        builder.size("EQUATION_DEGREE", self.equation_degree() as usize);
        // The polynomial's terms stay finite this far out.
        builder.number("FARTHEST", libm::exp10((240 / self.degree).min(24) as f64));

        let (mut terms, mut starts, mut shares) = (Vec::new(), vec![0], vec![0.0; size]);
        for equation in &self.system.equations {
            for (monomial, node) in equation.terms() {
                terms.push(self.coefficients.slot(*node));
                for (share, exponent) in shares
                    .iter_mut()
                    .zip(self.homogeneous(monomial.exponents()))
                {
                    terms.push(exponent as usize);
                    *share += f64::from(exponent) / equation.terms().len() as f64;
                }
            }
            starts.push(terms.len() / (size + 1));
        }
        builder.list("EVEN_SHARES", shares);
        builder.table("TERMS", terms);
        builder.table("FIRST_TERMS", starts);
    }
}
