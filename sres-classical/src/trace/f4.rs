//! Faugère's F4 on the homogenised equations, one degree at a time, with a record of where each
//! polynomial came from.
//!
//! A homogeneous basis up to degree d reduces exactly what the Macaulay matrix of degree d does. So
//! no trace reaches higher than it must.

use rustc_hash::FxHashSet;
use sres_poly::{Polynomial, Zp};
use sres_template::Row;

use super::matrix::{Matrix, Multiple, Traced};
use super::monomials::{Id, Monomials};

/// Two polynomials of the basis, and the least common multiple of their leading monomials.
#[derive(Clone, Copy)]
struct Pair {
    members: [usize; 2],
    lcm: Id,
}

pub struct F4<'a> {
    pub table: Monomials,
    /// The equations, then the basis.
    pub polynomials: Vec<Traced>,
    /// The places of the basis, which is complete up to `degree`.
    basis: Vec<usize>,
    pub degree: i64,
    pairs: Vec<Pair>,
    /// How many multiplications it may still take.
    steps_left: u64,
    stop: &'a dyn Fn() -> bool,
}

impl<'a> F4<'a> {
    pub fn new(
        equations: &[Polynomial<Zp>],
        weights: &[u32],
        steps: u64,
        stop: &'a dyn Fn() -> bool,
    ) -> Self {
        let mut table = Monomials::new(weights);
        let mut homogenise = |f: &Polynomial<Zp>| {
            let degree = f
                .support()
                .map(|m| table.affine_degree(m))
                .max()
                .unwrap_or(0);
            Traced {
                monomials: f.support().map(|m| table.homogenised(m, degree)).collect(),
                values: f.terms().iter().map(|term| term.1).collect(),
                parts: Vec::new(),
            }
        };
        Self {
            polynomials: equations.iter().map(&mut homogenise).collect(),
            basis: Vec::new(),
            degree: -1,
            pairs: Vec::new(),
            steps_left: steps,
            table,
            stop,
        }
    }

    /// Pays for some multiplications. `None` if too few are left, or it is time to stop.
    pub fn spend(&mut self, steps: u64) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps)?;
        (!(self.stop)()).then_some(())
    }

    /// The matrix that reduces these monomials of the current degree.
    pub fn matrix(&mut self, wanted: impl IntoIterator<Item = Id>) -> Option<Matrix> {
        let mut matrix = Matrix::new(
            wanted,
            &self.polynomials,
            &self.basis,
            &mut self.table,
            self.stop,
        )?;
        self.spend(std::mem::take(&mut matrix.steps) + 1000)?;
        Some(matrix)
    }

    /// Completes the basis in the next degree.
    pub fn advance(&mut self) -> Option<()> {
        self.degree += 1;
        let multiples = self.due_multiples();
        let mut monomials = |multiple: &Multiple| -> Vec<Id> {
            let own = self.polynomials[multiple.polynomial].monomials.iter();
            own.map(|&m| self.table.product(m, multiple.multiplier))
                .collect()
        };
        let rows: Vec<Vec<Id>> = multiples.iter().map(&mut monomials).collect();
        let mut matrix = self.matrix(rows.iter().flatten().copied())?;
        for (multiple, row) in multiples.into_iter().zip(rows) {
            let values = self.polynomials[multiple.polynomial].values.iter().copied();
            let mut remainder = matrix.remainder(row.into_iter().zip(values), &self.polynomials);
            self.spend(std::mem::take(&mut matrix.steps))?;
            if !remainder.monomials.is_empty() {
                remainder.parts.push(multiple);
                let (multiplier, polynomial) = (self.table.one(), self.polynomials.len());
                matrix.add_pivot(
                    &remainder,
                    Multiple {
                        multiplier,
                        polynomial,
                    },
                );
                self.polynomials.push(remainder);
                self.add_to_basis(polynomial)?;
            }
        }
        Some(())
    }

    /// The equations of the current degree and both halves of its pairs, the earliest first.
    fn due_multiples(&mut self) -> Vec<Multiple> {
        let (one, degree) = (self.table.one(), self.degree);
        let mut due = Vec::new();
        for (polynomial, f) in self
            .polynomials
            .iter()
            .enumerate()
            .take_while(|(_, f)| f.parts.is_empty())
        {
            if f.monomials
                .first()
                .is_some_and(|&m| self.table.degree(m) == degree)
            {
                due.push(Multiple {
                    multiplier: one,
                    polynomial,
                });
            }
        }
        let pairs: Vec<Pair> = self
            .pairs
            .extract_if(.., |pair| self.table.degree(pair.lcm) == degree)
            .collect();
        for Pair { members, lcm } in pairs {
            due.extend(members.map(|polynomial| {
                Multiple {
                    multiplier: self
                        .table
                        .quotient(lcm, self.polynomials[polynomial].monomials[0]),
                    polynomial,
                }
            }));
        }
        due.sort_unstable_by_key(|multiple| (multiple.polynomial, multiple.multiplier));
        due.dedup();
        due
    }

    /// Adds a polynomial, with those of its pairs that pass the criteria of Gebauer and Möller.
    fn add_to_basis(&mut self, new: usize) -> Option<()> {
        let (table, polynomials) = (&mut self.table, &self.polynomials);
        let lead = |polynomial: usize| polynomials[polynomial].monomials[0];
        self.pairs.retain(|pair| {
            !table.divides(lead(new), pair.lcm)
                || (pair.members.iter()).any(|&old| table.lcm(lead(old), lead(new)) == pair.lcm)
        });
        let rank = |&old: &usize| {
            let lcm = table.lcm(lead(old), lead(new));
            let is_coprime = table.degree(lcm) == table.degree(lead(old)) + table.degree(lead(new));
            (table.degree(lcm), !is_coprime, old, lcm)
        };
        let mut ranked: Vec<_> = self.basis.iter().map(rank).collect();
        ranked.sort_unstable();
        let mut minimal: Vec<Id> = Vec::new();
        for (_, is_needed, old, lcm) in ranked {
            if !minimal.iter().any(|&other| table.divides(other, lcm)) {
                minimal.push(lcm);
                self.pairs.extend(is_needed.then_some(Pair {
                    members: [old, new],
                    lcm,
                }));
            }
        }
        self.basis.push(new);
        self.spend(100 * self.basis.len() as u64 + 10 * self.pairs.len() as u64)
    }

    /// The sorted multiples of the equations that these multiples are combinations of.
    pub fn unfold(&mut self, multiples: &[Multiple]) -> Option<Vec<Row>> {
        let mut multipliers = vec![FxHashSet::default(); self.polynomials.len()];
        for multiple in multiples {
            multipliers[multiple.polynomial].insert(multiple.multiplier);
        }
        let mut rows = Vec::new();
        while let Some(own) = multipliers.pop() {
            let equation = multipliers.len();
            self.spend(8 * (own.len() * self.polynomials[equation].parts.len()) as u64)?;
            let parts = &self.polynomials[equation].parts;
            if parts.is_empty() {
                rows.extend(own.iter().map(|&m| Row {
                    equation,
                    multiplier: self.table.affine(m),
                }));
            }
            for part in parts {
                let products = own.iter().map(|&m| self.table.product(m, part.multiplier));
                multipliers[part.polynomial].extend(products);
            }
        }
        rows.sort_unstable();
        Some(rows)
    }
}
