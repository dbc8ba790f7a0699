//! The sparse matrix of one degree: for each monomial that has one, a multiple that reduces it.

use rustc_hash::FxHashMap;
use sres_poly::{Rng, Zp};

use super::monomials::{Id, Monomials};

/// A sum of products stays below this, so that one more fits in 64 bits.
const WRAP: u64 = 2 * (Zp::PRIME as u64).pow(2);

/// A matrix has at most this many entries, which take four bytes each.
const MOST_ENTRIES: usize = 30_000_000;

/// What an entry costs to build, in multiplications.
const STEPS_OF_AN_ENTRY: u64 = 10;

/// A monomial times one of the polynomials.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Multiple {
    pub multiplier: Id,
    pub polynomial: usize,
}

/// A homogeneous polynomial, by falling monomials.
pub struct Traced {
    pub monomials: Vec<Id>,
    pub values: Vec<Zp>,
    /// The multiples of earlier polynomials that it is a combination of. An equation has none.
    pub parts: Vec<Multiple>,
}

/// A monic multiple, with the column of each term.
#[derive(Clone)]
struct Pivot {
    multiple: Multiple,
    columns: Vec<u32>,
}

pub struct Matrix {
    /// Falling.
    monomials: Vec<Id>,
    columns: FxHashMap<Id, u32>,
    pivots: Vec<Option<Pivot>>,
    /// The multiplications so far.
    pub steps: u64,
}

fn accumulate(sum: &mut u64, a: Zp, b: Zp) {
    let more = *sum + u64::from(a.value()) * u64::from(b.value());
    *sum = more.min(more.wrapping_sub(WRAP));
}

impl Matrix {
    /// F4's symbolic preprocessing: the matrix that reduces these monomials by the `basis`. The
    /// earliest polynomial that can reduce a monomial does, since it has the shortest trace.
    /// `None` if it is too large, or stopped.
    pub fn new(
        wanted: impl IntoIterator<Item = Id>,
        polynomials: &[Traced],
        basis: &[usize],
        table: &mut Monomials,
        stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let (mut met, mut places) = (Vec::new(), FxHashMap::<Id, u32>::default());
        let mut place = |monomial: Id, met: &mut Vec<Id>| {
            *places.entry(monomial).or_insert_with(|| {
                met.push(monomial);
                met.len() as u32 - 1
            })
        };
        (wanted.into_iter()).for_each(|monomial| _ = place(monomial, &mut met));
        let (mut pivots, mut entries) = (Vec::new(), 0);
        while let Some(&monomial) = met.get(pivots.len()) {
            let lead = |polynomial: usize| polynomials[polynomial].monomials[0];
            let divisor = basis.iter().find(|&&g| table.divides(lead(g), monomial));
            let pivot = divisor.map(|&polynomial| {
                let multiplier = table.quotient(monomial, lead(polynomial));
                let terms = polynomials[polynomial].monomials.iter();
                let columns = terms.map(|&m| place(table.product(m, multiplier), &mut met));
                Pivot {
                    columns: columns.collect(),
                    multiple: Multiple {
                        multiplier,
                        polynomial,
                    },
                }
            });
            entries += basis.len() / 8 + 16 + pivot.as_ref().map_or(0, |pivot| pivot.columns.len());
            pivots.push(pivot);
            if entries > MOST_ENTRIES || (pivots.len() % 256 == 0 && stop()) {
                return None;
            }
        }
        let mut sorted: Vec<(Id, Option<Pivot>)> = met.iter().copied().zip(pivots).collect();
        sorted.sort_unstable_by(|a, b| table.falling(a.0, b.0));
        let (monomials, mut pivots): (Vec<Id>, Vec<Option<Pivot>>) = sorted.into_iter().unzip();
        let columns: FxHashMap<Id, u32> = monomials.iter().copied().zip(0..).collect();
        let moved: Vec<u32> = met.iter().map(|monomial| columns[monomial]).collect();
        for column in pivots
            .iter_mut()
            .flatten()
            .flat_map(|pivot| &mut pivot.columns)
        {
            *column = moved[*column as usize];
        }
        Some(Self {
            steps: STEPS_OF_AN_ENTRY * entries as u64,
            monomials,
            columns,
            pivots,
        })
    }

    /// The monic remainder of a polynomial whose monomials were wanted. Its parts are the pivots
    /// that it took.
    pub fn remainder(
        &mut self,
        terms: impl IntoIterator<Item = (Id, Zp)>,
        polynomials: &[Traced],
    ) -> Traced {
        let mut sums = vec![0; self.monomials.len()];
        for (monomial, value) in terms {
            sums[self.columns[&monomial] as usize] += u64::from(value.value());
        }
        let (mut monomials, mut values, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for (column, pivot) in self.pivots.iter().enumerate() {
            let value = Zp::new(sums[column] as i64);
            match pivot {
                _ if value.value() == 0 => {}
                Some(Pivot { multiple, columns }) => {
                    let factor = -value;
                    for (&other, &entry) in
                        columns.iter().zip(&polynomials[multiple.polynomial].values)
                    {
                        accumulate(&mut sums[other as usize], factor, entry);
                    }
                    self.steps += columns.len() as u64;
                    parts.push(*multiple);
                }
                None => {
                    monomials.push(self.monomials[column]);
                    values.push(value);
                }
            }
        }
        self.steps += 2 * sums.len() as u64;
        let scale = values
            .first()
            .and_then(|lead| lead.inverse())
            .unwrap_or_default();
        values.iter_mut().for_each(|value| *value = *value * scale);
        Traced {
            monomials,
            values,
            parts,
        }
    }

    /// Makes a remainder that is not zero the pivot of its leading monomial.
    pub fn add_pivot(&mut self, remainder: &Traced, multiple: Multiple) {
        let columns: Vec<u32> = remainder
            .monomials
            .iter()
            .map(|m| self.columns[m])
            .collect();
        let lead = columns[0] as usize;
        self.pivots[lead] = Some(Pivot { multiple, columns });
    }

    /// The values on each monomial of `count` random linear functions that vanish on every pivot.
    pub fn null_vectors(
        &self,
        count: usize,
        polynomials: &[Traced],
        rng: &mut Rng,
    ) -> FxHashMap<Id, Vec<Zp>> {
        let mut values = vec![Vec::new(); self.monomials.len()];
        for (column, pivot) in self.pivots.iter().enumerate().rev() {
            let Some(Pivot { multiple, columns }) = pivot else {
                values[column] = (0..count).map(|_| Zp::new(rng.i64(..))).collect();
                continue;
            };
            let mut sums = vec![0; count];
            let entries = columns.iter().zip(&polynomials[multiple.polynomial].values);
            for (&other, &entry) in entries.skip(1) {
                (sums.iter_mut().zip(&values[other as usize]))
                    .for_each(|(sum, &x)| accumulate(sum, entry, x));
            }
            values[column] = sums.into_iter().map(|sum| -Zp::new(sum as i64)).collect();
        }
        self.monomials.iter().copied().zip(values).collect()
    }

    /// The multiplications that one null vector takes.
    pub fn entries(&self) -> u64 {
        let length = |pivot: &Option<Pivot>| pivot.as_ref().map_or(0, |pivot| pivot.columns.len());
        self.pivots
            .iter()
            .map(|pivot| 8 + length(pivot) as u64)
            .sum()
    }
}
