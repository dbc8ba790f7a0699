//! The backend that needs nothing installed: F4 from the `groebner` crate.
//!
//! Only the grevlex basis is ever computed, since it is by far the quickest. Other orders and
//! saturation follow from it by linear algebra, and the last ring is kept for the next order.

use std::cell::OnceCell;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use groebner::{F4Field, Order, Poly, PrimeField, Reducers, SparseRow, groebner_basis_f4};
use num_traits::{One, Zero};
use sres_poly::{Monomial, Polynomial, Zp};

use super::change_order::Ring;
use super::staircase::quotient_of;
use super::{Algebra, Ideal, Quotient, Stop, TermOrder, check_stop};
use crate::BackendError;

#[derive(Default)]
pub struct Builtin {
    last: Mutex<Option<(Ideal, Arc<Ring>)>>,
}

impl Algebra for Builtin {
    fn name(&self) -> &str {
        "builtin"
    }

    fn quotient(
        &self,
        ideal: &Ideal,
        order: &TermOrder,
        stop: Stop,
    ) -> Result<Quotient, BackendError> {
        ideal.check(order)?;
        check_stop(stop)?;
        let last = self.last.lock().ok().and_then(|last| last.clone());
        if let Some((_, ring)) = last.filter(|last| last.0 == *ideal) {
            return ring.standard_monomials(order, stop).map(Quotient::Finite);
        }
        let unknowns = ideal.nonzero.len() + ideal.unknowns;
        let basis = grevlex_basis(&ideal.with_reciprocals(), unknowns, stop)?;
        let leading: Vec<Monomial> = basis.iter().map(|g| g.terms()[0].0.clone()).collect();
        let as_asked = *order == TermOrder::grevlex(unknowns);
        match quotient_of(unknowns, &leading, stop)? {
            Quotient::Finite(standard) if !as_asked && !standard.is_empty() => {
                let ring = Arc::new(Ring::new(&basis, &standard, stop)?);
                if let Ok(mut last) = self.last.lock() {
                    *last = Some((ideal.clone(), ring.clone()));
                }
                ring.standard_monomials(order, stop).map(Quotient::Finite)
            }
            quotient => Ok(quotient),
        }
    }
}

/// A matrix of F4 has at most this many entries, which take about a gigabyte in all their copies.
const MOST_ENTRIES: usize = 50_000_000;

/// The most rows to reduce times entries that reduce them, in one matrix: some seconds' worth.
const MOST_PRODUCTS: u64 = 20_000_000_000;

thread_local! {
    /// Set once nobody waits for this thread's basis, or it has grown too large.
    static ABANDONED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// The reduced basis. F4 cannot be interrupted within a matrix, so it runs on a thread of its own,
/// which is left to wind down if the caller stops.
fn grevlex_basis(
    generators: &[Polynomial<Zp>],
    unknowns: usize,
    stop: Stop,
) -> Result<Vec<Polynomial<Zp>>, BackendError> {
    if generators.is_empty() {
        return Ok(Vec::new());
    }
    let import = |polynomial: &Polynomial<Zp>| {
        let terms = polynomial.terms().iter().map(|(monomial, value)| {
            let exponents: Vec<u32> = monomial.exponents().iter().map(|&e| e as u32).collect();
            (groebner::Monomial::new(exponents), Residue(*value))
        });
        Poly::new(terms.collect(), unknowns, Order::GRevLex)
    };
    let export = |polynomial: &Poly<Residue>| {
        let terms = polynomial.terms.iter().map(|(monomial, value)| {
            let exponents = monomial.exps().iter().map(|&e| e as i32);
            (Monomial::new(exponents.collect()), value.0)
        });
        Polynomial::new(terms.collect())
    };
    let failed = |cause: &dyn std::fmt::Display| {
        BackendError::Failed(format!("the built-in algebra backend failed: {cause}"))
    };
    let input = generators.iter().map(import).collect();
    let abandoned = Arc::new(AtomicBool::new(false));
    let (flag, (sender, receiver)) = (abandoned.clone(), channel());
    let work = move || {
        ABANDONED.with(|cell| cell.set(flag)).ok();
        sender.send(groebner_basis_f4(input, true)).ok();
    };
    std::thread::Builder::new()
        .spawn(work)
        .map_err(|error| failed(&error))?;
    loop {
        let answer = receiver.recv_timeout(Duration::from_millis(5));
        if abandoned.load(Ordering::Relaxed) {
            return Err(BackendError::TooLarge(format!(
                "counting its roots needs a matrix past the built-in backend's limits of \
                 {MOST_ENTRIES} entries and {MOST_PRODUCTS:.0e} products"
            )));
        }
        match answer {
            Ok(basis) => return Ok(basis.map_err(|e| failed(&e))?.iter().map(export).collect()),
            Err(RecvTimeoutError::Disconnected) => return Err(failed(&"it gave no answer")),
            Err(RecvTimeoutError::Timeout) => {
                check_stop(stop).inspect_err(|_| abandoned.store(true, Ordering::Relaxed))?;
            }
        }
    }
}

/// Z_p as a field of our own, because a field's elimination is the only hook into F4's loop.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Residue(Zp);

type Native = PrimeField<{ Zp::PRIME as u64 }>;
type Elimination = fn(&Reducers<Native>, &[SparseRow<Native>], usize) -> Vec<SparseRow<Native>>;

impl F4Field for Residue {
    fn echelonize(
        pivots: &Reducers<Self>,
        rows: &[SparseRow<Self>],
        cols: usize,
    ) -> Vec<SparseRow<Self>> {
        let entries = pivots.rows.iter().map(|row| row.1.len()).sum::<usize>();
        let is_too_large =
            entries > MOST_ENTRIES || entries as u64 * rows.len() as u64 > MOST_PRODUCTS;
        let give_up =
            |flag: &Arc<AtomicBool>| flag.fetch_or(is_too_large, Ordering::Relaxed) || is_too_large;
        let abandoned = ABANDONED.with(|cell| cell.get().is_some_and(give_up));
        match abandoned {
            // With no new rows F4 soon runs out of pairs.
            true => Vec::new(),
            false => natively(Native::echelonize, pivots, rows, cols),
        }
    }

    fn reduce_rows(
        pivots: &Reducers<Self>,
        rows: &[SparseRow<Self>],
        cols: usize,
    ) -> Vec<SparseRow<Self>> {
        natively(Native::reduce_rows, pivots, rows, cols)
    }
}

/// Runs one of the crate's vectorised eliminations.
fn natively(
    eliminate: Elimination,
    pivots: &Reducers<Residue>,
    rows: &[SparseRow<Residue>],
    cols: usize,
) -> Vec<SparseRow<Residue>> {
    let import = |values: &Vec<Residue>| -> Vec<Native> {
        values
            .iter()
            .map(|x| Native::new(x.0.value().into()))
            .collect()
    };
    let pivots = Reducers {
        coefficients: pivots.coefficients.iter().map(import).collect(),
        rows: pivots.rows.clone(),
    };
    let rows = rows.iter().map(|row| SparseRow {
        columns: row.columns.clone(),
        coefficients: import(&row.coefficients),
    });
    let export = |row: SparseRow<Native>| SparseRow {
        coefficients: (row
            .coefficients
            .iter()
            .map(|x| Residue(Zp::new(x.value() as i64))))
        .collect(),
        columns: row.columns,
    };
    let reduced = eliminate(&pivots, &rows.collect::<Vec<_>>(), cols);
    reduced.into_iter().map(export).collect()
}

macro_rules! operator {
    ($name:ident, $method:ident, $body:expr) => {
        impl $name for Residue {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                let body: fn(Zp, Zp) -> Zp = $body;
                Self(body(self.0, other.0))
            }
        }
    };
}

operator!(Add, add, Zp::add);
operator!(Sub, sub, Zp::sub);
operator!(Mul, mul, Zp::mul);
operator!(Div, div, |a, b| a.mul(b.inverse().unwrap_or_default()));

impl Neg for Residue {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zero for Residue {
    fn zero() -> Self {
        Self(Zp::new(0))
    }
    fn is_zero(&self) -> bool {
        self.0.value() == 0
    }
}

impl One for Residue {
    fn one() -> Self {
        Self(Zp::new(1))
    }
}
