//! What the sampled instances tell about the eigenvalues, and the choices that follow from it.

use sres_poly::Complex64;
use sres_template::Action;

use super::chains::Chains;
use super::characteristic::{by_hessenberg, by_minors, store};
use super::determinant::Pencil;
use super::eliminated::Eliminated;
use crate::memory::Reduced;
use crate::samples::{FLOOR, log2, quantile, typical_size};
use crate::subject::Subject;
use crate::trace::program::{ONE, Program, Slot, Value, ZERO};

/// Cells end at multiples of the scale. This factor keeps tidy eigenvalues off their ends.
const UNTIDY: f64 = 1.0737;
/// Past this size, a polynomial that was computed without pivoting has never been good enough.
const LARGEST_TRACED: usize = 28;
const MOST_CHAINS_FOR_MINORS: usize = 8;
/// The bits that a traced polynomial's roots must have right.
const LEAST_BITS: f64 = 18.0;

/// With this misfit, the polynomial nearly always has to be computed again with pivoting. That and its
/// double-doubles cost a batch about so many instructions for each entry of the matrix.
const SURE_MISFIT: f64 = 1e-10;
const PIVOTED_WORK: f64 = 100.0;
/// Past this size, a plain polynomial is lost in its rounding on most instances, even with pivoting.
const LARGEST_PLAIN: usize = 31;

/// How the fast path gets the characteristic polynomial.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Way {
    /// Without branches, and so without pivoting.
    Traced,
    /// So in a batch, and as `Hyman` in a single call.
    TracedInBatches,
    /// From the pivoted Hessenberg form, with plain numbers.
    Hyman,
    /// From that form, with twice the digits.
    LaBudde,
}

impl Way {
    /// The way for an action matrix of this size, if no traced one will do.
    pub fn pivoted(size: usize) -> Self {
        match size <= LARGEST_PLAIN {
            true => Self::Hyman,
            false => Self::LaBudde,
        }
    }
}

/// The polynomial whose real roots the kernel isolates.
pub(crate) struct Spectrum {
    /// The eigenproblem's size, less its eigenvalues that are always zero.
    pub degree: usize,
    /// The unit of its variable.
    pub scale: f64,
    /// The slot of its constant term.
    pub first: usize,
    /// The sign of the eigenvalues that are wanted, if they have one.
    pub sign: Option<f64>,
    /// Whether they have one, and zero stands for a root at infinity.
    pub ends_at_infinity: bool,
}

impl Spectrum {
    pub fn new(subject: &Subject, degree: usize, first: usize, samples: &[Eliminated]) -> Self {
        let action = &subject.template.action;
        let sign = action.kept_sign(subject.system);
        let eigenvalues = samples
            .iter()
            .flat_map(|sample| sample.eigenvalues.iter().take(degree));
        let scale =
            UNTIDY * typical_size(eigenvalues.map(|eigenvalue| eigenvalue.l1_norm()).collect());
        Self {
            degree,
            scale,
            first,
            sign,
            ends_at_infinity: sign.is_some() && matches!(action, Action::Inverse(_)),
        }
    }

    /// The factor of each coefficient that makes the scale its variable's unit, as double-doubles.
    pub fn scale_powers(&self) -> Vec<f64> {
        let unit = 1.0 / self.scale;
        let next = |&[high, low]: &[f64; 2]| {
            let product = high * unit;
            Some([
                product,
                libm::fma(low, unit, libm::fma(high, unit, -product)),
            ])
        };
        let powers = std::iter::successors(Some([1.0, 0.0]), next).take(self.degree + 1);
        Vec::from_iter(powers).into_iter().rev().flatten().collect()
    }

    /// The stage that takes the `size + 1` coefficients from the slot `whole` on to this polynomial.
    pub fn rescale(&self, whole: usize, size: usize) -> Program {
        let mut program = Program::new();
        let whole = Vec::from_iter((whole..=whole + size).map(|slot| program.item(slot)));
        store(&mut program, &whole, self.degree, self.scale, self.first);
        program
    }

    /// The cheapest branch-free way to the polynomial that is accurate on the samples, if any is.
    /// It also leaves the polynomial's misfit to the determinant.
    pub fn trace(
        &self,
        chains: &Chains,
        reduced: &Reduced,
        samples: &[Eliminated],
        misfit_slot: usize,
    ) -> Option<Program> {
        type Expansion = fn(&mut Program, &Chains, &Reduced) -> Vec<Value>;
        let ways = [
            (
                by_minors as Expansion,
                chains.count() <= MOST_CHAINS_FOR_MINORS,
            ),
            (by_hessenberg, true),
        ];
        if chains.order.len() > LARGEST_TRACED {
            return None;
        }
        let pencil = Pencil {
            chains,
            reduced,
            samples,
        };
        let programs = ways
            .into_iter()
            .filter(|&(_, is_short)| is_short)
            .map(|(way, _)| {
                let mut program = Program::new();
                let polynomial = way(&mut program, chains, reduced);
                store(
                    &mut program,
                    &polynomial,
                    self.degree,
                    self.scale,
                    self.first,
                );
                let typical = self.sign.unwrap_or(1.0) * self.scale;
                let mut misfit = pencil.misfit(&mut program, &polynomial, typical);
                // To divide out eigenvalues that are always zero is a check in itself.
                if polynomial.len() - 1 == self.degree {
                    let at_zero = pencil.misfit_at_zero(
                        &mut program,
                        &polynomial,
                        self.scale,
                        self.ends_at_infinity,
                    );
                    misfit = program.pick(at_zero, ZERO, misfit, ONE);
                }
                program.store(Slot::Item(misfit_slot), misfit);
                program
            });
        programs
            .filter(|program| self.bits(program, samples) >= LEAST_BITS)
            .map(|program| (self.work(&program, samples, misfit_slot), program))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, program)| program)
    }

    /// A program's instructions, and those that its misfits are expected to cost.
    fn work(&self, program: &Program, samples: &[Eliminated], misfit_slot: usize) -> f64 {
        let chance = |sample: &Eliminated| {
            let mut items = sample.items.clone();
            program.run(&mut items, &mut []);
            (items[misfit_slot] / SURE_MISFIT).sqrt().min(1.0)
        };
        let share = samples.iter().map(chance).sum::<f64>() / samples.len().max(1) as f64;
        program.length() as f64 + share * PIVOTED_WORK * self.degree.pow(2) as f64
    }

    /// How many bits of the worst eigenvalue a program's polynomial has right, in three samples of four.
    fn bits(&self, program: &Program, samples: &[Eliminated]) -> f64 {
        let worst = |sample: &Eliminated| {
            let mut items = sample.items.clone();
            program.run(&mut items, &mut []);
            let bits = |eigenvalue: &Complex64| {
                let x = eigenvalue / self.scale;
                let horner = |(value, slope): (Complex64, Complex64), &a: &f64| {
                    (value * x + a, slope * x + value)
                };
                let (value, slope) = items[self.first..=self.first + self.degree]
                    .iter()
                    .rev()
                    .fold(Default::default(), horner);
                -log2((value / slope).l1_norm() / (x.l1_norm() + FLOOR))
            };
            sample
                .eigenvalues
                .iter()
                .take(self.degree)
                .filter(|eigenvalue| self.sign.is_none_or(|sign| sign * eigenvalue.re > 0.0))
                .map(bits)
                .fold(53.0, f64::min)
        };
        quantile(samples.iter().map(worst).collect(), 0.25).unwrap_or(0.0)
    }
}
