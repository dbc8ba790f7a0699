//! A Gröbner trace (Traverso, 1988): F4 runs once modulo the prime, and its matrices are recorded
//! without the rows that reduce to zero. Repeating them in floats needs no test for zero.

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use groebner::{F4Field, Order, Poly, PrimeField, Reducers, SparseRow, groebner_basis_f4};
use num_traits::{One, Zero};
use sres_poly::{Monomial, Polynomial, Scalar, Zp};

use super::Budget;
use super::number::add_multiple;
use crate::wide::Real;

/// The number of a coefficient among all that the computation makes.
pub(super) type Slot = u32;

/// The slot of every leading coefficient, which is 1.
const ONE: Slot = 0;
/// The slot of what is computed outside a matrix, which F4 never does with monic generators.
const UNRECORDED: Slot = Slot::MAX;

/// How often a caller that waits for F4 asks whether to stop.
const POLLING: Duration = Duration::from_millis(20);

/// One matrix. Each of `rows` is reduced by the pivots, and the remainders give `results`.
struct Step {
    pivots: Reducers<Slot>,
    rows: Vec<SparseRow<Slot>>,
    columns: usize,
    results: Vec<SparseRow<Slot>>,
    /// Whether the results are the remainders' reduced echelon form, and not the remainders.
    is_echelon: bool,
}

#[derive(Default)]
pub(super) struct Trace {
    /// The value of each slot modulo the prime.
    pub residues: Vec<Zp>,
    /// Each generator's place, and the place and slot of each of its terms that is not zero.
    generators: Vec<(usize, Vec<(usize, Slot)>)>,
    steps: Vec<Step>,
    basis: Vec<Polynomial<Slot>>,
    /// Set once nobody waits for it.
    abandoned: Arc<AtomicBool>,
}

thread_local! {
    /// The trace being recorded. A field's elimination is the only hook into F4, and has no `self`.
    static RECORDING: RefCell<Trace> = RefCell::default();
}

impl Trace {
    pub fn record(
        polynomials: &[Polynomial<Zp>],
        unknowns: usize,
        budget: &Budget,
    ) -> Option<Self> {
        let mut trace = Self {
            residues: vec![Zp::new(1)],
            ..Self::default()
        };
        let mut input = Vec::new();
        for (place, polynomial) in polynomials.iter().enumerate() {
            let present = || {
                (polynomial.terms().iter().enumerate()).filter(|(_, term)| term.1 != Zp::default())
            };
            let Some(scale) = present().next().and_then(|(_, lead)| lead.1.inverse()) else {
                continue;
            };
            let monic = trace.allot(present().map(|(_, term)| term.1 * scale), true);
            let places = present().map(|(place, _)| place);
            (trace.generators).push((place, places.zip(monic.iter().map(|c| c.slot)).collect()));
            let import = |monomial: &Monomial| {
                groebner::Monomial::new(Vec::from_iter(
                    monomial.exponents().iter().map(|e| e.unsigned_abs()),
                ))
            };
            let terms = present().map(|(_, term)| import(&term.0)).zip(monic);
            input.push(Poly::new(terms.collect(), unknowns, Order::GRevLex));
        }
        let (basis, mut trace) = trace.run(input, budget)?;
        for polynomial in basis {
            let export = |(monomial, coefficient): &(groebner::Monomial, Recorded)| {
                let exponents = monomial.exps().iter().map(|&e| e as i32);
                (coefficient.slot != UNRECORDED)
                    .then(|| (Monomial::new(exponents.collect()), coefficient.slot))
            };
            (trace.basis).push(Polynomial::new(
                polynomial.terms.iter().map(export).collect::<Option<_>>()?,
            ));
        }
        Some(trace)
    }

    /// F4 cannot be interrupted within a matrix, so it runs on a thread of its own, which is left to
    /// wind down if the caller stops.
    fn run(
        self,
        input: Vec<Poly<Recorded>>,
        budget: &Budget,
    ) -> Option<(Vec<Poly<Recorded>>, Self)> {
        let (abandoned, (sender, receiver)) = (self.abandoned.clone(), channel());
        let work = move || {
            RECORDING.set(self);
            let basis = groebner_basis_f4(input, true);
            sender
                .send(basis.ok().map(|basis| (basis, RECORDING.take())))
                .ok();
        };
        std::thread::Builder::new().spawn(work).ok()?;
        while budget.spend(0, 0).is_some() {
            match receiver.recv_timeout(POLLING) {
                Err(RecvTimeoutError::Timeout) => {}
                answer => return answer.ok()?,
            }
        }
        abandoned.store(true, Ordering::Relaxed);
        None
    }

    /// The reduced Gröbner basis in grevlex order.
    pub fn basis(&self) -> &[Polynomial<Slot>] {
        &self.basis
    }

    /// New slots for a row's coefficients, but for the first if the row is monic.
    fn allot(&mut self, residues: impl Iterator<Item = Zp>, is_monic: bool) -> Vec<Recorded> {
        let allot = |(place, residue)| match is_monic && place == 0 {
            true => Recorded::one(),
            false => {
                self.residues.push(residue);
                Recorded {
                    residue,
                    slot: (self.residues.len() - 1) as Slot,
                }
            }
        };
        residues.enumerate().map(allot).collect()
    }

    /// The value of each slot, for generators with these coefficients.
    pub fn replay<const N: usize>(
        &self,
        polynomials: &[Polynomial<Real<N>>],
        budget: &Budget,
    ) -> Option<Vec<Real<N>>> {
        // Charging for the room first keeps a trace that is too long from being tried at all.
        budget.spend(self.residues.len(), N)?;
        let mut values = vec![Real::ZERO; self.residues.len()];
        values[ONE as usize] = Real::whole(1);
        for (place, slots) in &self.generators {
            let terms = polynomials[*place].terms();
            let scale = terms[slots[0].0].1.reciprocal()?;
            (slots[1..].iter())
                .for_each(|&(term, slot)| values[slot as usize] = terms[term].1 * scale);
        }
        (self.steps.iter()).try_for_each(|step| step.replay(&mut values, budget))?;
        Some(values)
    }
}

impl Step {
    fn replay<const N: usize>(&self, values: &mut [Real<N>], budget: &Budget) -> Option<()> {
        let mut kept: Vec<u32> = self
            .results
            .iter()
            .flat_map(|row| &row.columns)
            .copied()
            .collect();
        kept.sort_unstable();
        kept.dedup();
        let mut remainders = self.remainders(&kept, values, budget)?;
        let place = |column: &u32| kept.partition_point(|other| other < column);
        if self.is_echelon {
            let leads = Vec::from_iter(self.results.iter().map(|row| place(&row.columns[0])));
            gauss_jordan(&mut remainders, &leads, budget)?;
        }
        for (result, remainder) in self.results.iter().zip(remainders) {
            for (column, &slot) in result.columns.iter().zip(&result.coefficients) {
                if slot != ONE {
                    values[slot as usize] = remainder[place(column)];
                }
            }
        }
        Some(())
    }

    /// What the pivots leave of each row, in the `kept` columns. In the others it is zero.
    fn remainders<const N: usize>(
        &self,
        kept: &[u32],
        values: &[Real<N>],
        budget: &Budget,
    ) -> Option<Vec<Vec<Real<N>>>> {
        let mut pivots: Vec<_> = self.pivots.rows.iter().collect();
        pivots.sort_unstable_by_key(|pivot| pivot.1[0]);
        let mut dense = vec![Real::ZERO; self.columns];
        let mut remainders = Vec::new();
        for row in &self.rows {
            dense.fill(Real::ZERO);
            for (&column, &slot) in row.columns.iter().zip(&row.coefficients) {
                dense[column as usize] = *values.get(slot as usize)?;
            }
            let mut operations = self.columns / 8;
            for (polynomial, columns) in &pivots {
                let factor = -dense[columns[0] as usize];
                if factor.is_zero() {
                    continue;
                }
                operations += columns.len();
                for (&column, &slot) in columns
                    .iter()
                    .zip(&self.pivots.coefficients[*polynomial])
                    .skip(1)
                {
                    let entry = &mut dense[column as usize];
                    *entry = *entry + factor * *values.get(slot as usize)?;
                }
            }
            budget.spend(operations, N)?;
            remainders.push(kept.iter().map(|&column| dense[column as usize]).collect());
        }
        Some(remainders)
    }
}

/// Makes row k the one that has 1 in column `leads[k]`, and 0 in the other leads.
fn gauss_jordan<const N: usize>(
    rows: &mut [Vec<Real<N>>],
    leads: &[usize],
    budget: &Budget,
) -> Option<()> {
    for row in rows.iter_mut() {
        let top = leads.iter().map(|&lead| row[lead].exponent()).max()?;
        row.iter_mut().for_each(|entry| *entry = entry.scaled(-top));
    }
    for (place, &lead) in leads.iter().enumerate() {
        let best = (place..rows.len()).max_by_key(|&row| rows[row][lead].exponent())?;
        rows.swap(place, best);
        let mut pivot = std::mem::take(&mut rows[place]);
        let scale = pivot[lead].reciprocal()?;
        pivot.iter_mut().for_each(|entry| *entry = *entry * scale);
        pivot[lead] = Real::ZERO;
        let mut operations = 0;
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            let factor = std::mem::replace(&mut row[lead], Real::ZERO);
            operations += add_multiple(row, -factor, &pivot);
        }
        budget.spend(operations, N)?;
        rows[place] = pivot;
    }
    Some(())
}

/// A residue that knows its slot.
#[derive(Clone, Copy, Debug)]
struct Recorded {
    residue: Zp,
    slot: Slot,
}

/// The crate's own residues, for which it has vectorised eliminations.
type Native = PrimeField<{ Zp::PRIME as u64 }>;

fn native(coefficient: &Recorded) -> Native {
    Native::new(coefficient.residue.value().into())
}

fn map_pivots<T>(pivots: &Reducers<Recorded>, each: fn(&Recorded) -> T) -> Reducers<T> {
    Reducers {
        coefficients: (pivots
            .coefficients
            .iter()
            .map(|all| all.iter().map(each).collect()))
        .collect(),
        rows: pivots.rows.clone(),
    }
}

fn map_rows<'r, T>(
    rows: impl IntoIterator<Item = &'r SparseRow<Recorded>>,
    each: fn(&Recorded) -> T,
) -> Vec<SparseRow<T>> {
    let map = |row: &SparseRow<Recorded>| SparseRow {
        columns: row.columns.clone(),
        coefficients: row.coefficients.iter().map(each).collect(),
    };
    rows.into_iter().map(map).collect()
}

fn record_step<'r>(
    pivots: &Reducers<Recorded>,
    rows: impl IntoIterator<Item = &'r SparseRow<Recorded>>,
    columns: usize,
    results: Vec<SparseRow<Native>>,
    is_echelon: bool,
) -> Vec<SparseRow<Recorded>> {
    RECORDING.with_borrow_mut(|trace| {
        let allot = |row: SparseRow<Native>| SparseRow {
            coefficients: trace.allot(
                row.coefficients.iter().map(|x| Zp::new(x.value() as i64)),
                is_echelon,
            ),
            columns: row.columns,
        };
        let results: Vec<_> = results.into_iter().map(allot).collect();
        if !results.is_empty() {
            trace.steps.push(Step {
                pivots: map_pivots(pivots, |c| c.slot),
                rows: map_rows(rows, |c| c.slot),
                columns,
                results: map_rows(&results, |c| c.slot),
                is_echelon,
            });
        }
        results
    })
}

impl F4Field for Recorded {
    fn echelonize(
        pivots: &Reducers<Self>,
        rows: &[SparseRow<Self>],
        columns: usize,
    ) -> Vec<SparseRow<Self>> {
        if RECORDING.with_borrow(|trace| trace.abandoned.load(Ordering::Relaxed)) {
            // With no new rows F4 soon runs out of pairs.
            return Vec::new();
        }
        let (mut results, independent) = Native::echelonize_traced(
            &map_pivots(pivots, native),
            &map_rows(rows, native),
            columns,
        );
        results.retain(|row| !row.columns.is_empty());
        record_step(
            pivots,
            independent.iter().map(|&row| &rows[row]),
            columns,
            results,
            true,
        )
    }

    fn reduce_rows(
        pivots: &Reducers<Self>,
        rows: &[SparseRow<Self>],
        columns: usize,
    ) -> Vec<SparseRow<Self>> {
        let results = Native::reduce_rows(
            &map_pivots(pivots, native),
            &map_rows(rows, native),
            columns,
        );
        record_step(pivots, rows, columns, results, false)
    }
}

impl Recorded {
    fn unrecorded(residue: Zp) -> Self {
        Self {
            residue,
            slot: UNRECORDED,
        }
    }
}

impl PartialEq for Recorded {
    fn eq(&self, other: &Self) -> bool {
        self.residue == other.residue
    }
}

impl Add for Recorded {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::unrecorded(self.residue + other.residue)
    }
}

impl Sub for Recorded {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::unrecorded(self.residue - other.residue)
    }
}

impl Neg for Recorded {
    type Output = Self;
    fn neg(self) -> Self {
        Self::unrecorded(-self.residue)
    }
}

impl Mul for Recorded {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        match (self.slot, other.slot) {
            (ONE, _) => other,
            (_, ONE) => self,
            _ => Self::unrecorded(self.residue * other.residue),
        }
    }
}

impl Div for Recorded {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        match other.slot {
            ONE => self,
            _ => Self::unrecorded(self.residue.divide(&other.residue).unwrap_or_default()),
        }
    }
}

impl Zero for Recorded {
    fn zero() -> Self {
        Self::unrecorded(Zp::default())
    }
    fn is_zero(&self) -> bool {
        self.residue == Zp::default()
    }
}

impl One for Recorded {
    fn one() -> Self {
        Self {
            residue: Zp::new(1),
            slot: ONE,
        }
    }
}
