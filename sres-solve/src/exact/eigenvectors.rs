//! Simple roots from the eigenvectors of the multiplication by a form. An eigenvector holds the
//! standard monomials at a root. Of a conjugate pair only one is listed.

use sres_linalg::{LinearAlgebra, Matrix};
use sres_poly::{Complex64, Monomial, Scalar, reciprocal};

use super::Budget;
use super::confirm::Guess;
use super::quotient::{Form, Ring};
use super::univariate::upper_roots;
use crate::wide::{Complex, Dense, Real, eigenvector, recurrence, to_hessenberg};

/// The multiplication by the form, with each unknown and monomial in units of its expected size.
pub(super) struct Action<'a, const N: usize> {
    ring: &'a Ring<'a, Real<N>>,
    scales: &'a [i64],
    /// The binary logarithm of each standard monomial's expected size.
    sizes: Vec<i64>,
    rows: Vec<Vec<Real<N>>>,
}

impl<'a, const N: usize> Action<'a, N> {
    pub fn new(ring: &'a Ring<'a, Real<N>>, form: &Form, scales: &'a [i64]) -> Option<Self> {
        let size_of = |monomial: &Monomial| -> i64 {
            (monomial.exponents().iter().zip(scales))
                .map(|(&power, scale)| i64::from(power) * scale)
                .sum()
        };
        let sizes = ring.standard().iter().map(size_of).collect();
        let mut action = Self {
            ring,
            scales,
            sizes,
            rows: Vec::new(),
        };
        let multiples = ring.multiples(form)?.into_iter().zip(&action.sizes);
        action.rows = multiples
            .map(|(row, &unit)| action.in_units(&row, unit))
            .collect();
        Some(action)
    }

    fn in_units(&self, element: &[Real<N>], unit: i64) -> Vec<Real<N>> {
        (element.iter().zip(&self.sizes))
            .map(|(c, size)| c.scaled(size - unit))
            .collect()
    }

    /// An unknown times a standard monomial.
    fn product(&self, unknown: usize, monomial: usize) -> Vec<Real<N>> {
        let mut product = vec![Real::ZERO; self.rows.len()];
        self.ring
            .add_product(&mut product, Real::whole(1), unknown, monomial);
        self.in_units(&product, self.sizes[monomial] + self.scales[unknown])
    }

    fn guess(&self, scaled: impl Fn(usize) -> Complex<N>) -> Guess<N> {
        let coordinate = |(unknown, &scale)| scaled(unknown).map(|part| part.scaled(scale));
        Guess::simple(self.scales.iter().enumerate().map(coordinate).collect())
    }

    /// From the matrix rounded to double precision, which is quick and usually enough.
    pub fn rounded_guesses(&self, linalg: &dyn LinearAlgebra) -> Option<Vec<Guess<N>>> {
        let size = self.rows.len();
        let eigen = linalg
            .eigen(&Matrix::from_fn(size, size, |row, col| {
                self.rows[row][col].rounded()
            }))
            .ok()?;
        let guess = |(place, value): (usize, &Complex64)| {
            let vector = eigen.vectors.column(place);
            let largest =
                (0..size).max_by(|&a, &b| vector[a].l1_norm().total_cmp(&vector[b].l1_norm()))?;
            Some(self.guess(|unknown| {
                let terms = vector.iter().zip(self.product(unknown, largest));
                let x = terms
                    .map(|(v, weight)| v * weight.rounded())
                    .sum::<Complex64>()
                    * reciprocal(vector[largest]);
                if value.im == 0.0 {
                    x.re.into()
                } else {
                    x.into()
                }
            }))
        };
        eigen
            .values
            .iter()
            .enumerate()
            .filter(|(_, value)| value.im >= 0.0)
            .map(guess)
            .collect()
    }

    /// From the matrix as it is, for roots that are close or of very different sizes.
    pub fn wide_guesses(&self, budget: &Budget) -> Option<Vec<Guess<N>>> {
        let size = self.rows.len();
        budget.spend(size.pow(3), N)?;
        // The monomial 1 and the unknowns follow the change of basis.
        let mut rows = self.rows.clone();
        rows.push(
            (0..size)
                .map(|place| Real::whole((place == 0).into()))
                .collect(),
        );
        rows.extend((0..self.scales.len()).map(|unknown| self.product(unknown, 0)));
        to_hessenberg(&mut rows, size)?;
        let (hessenberg, read) = rows.split_at(size);
        let guess = |(value, _): (Complex<N>, f64)| {
            budget.spend(4 * size * size, N)?;
            let vector = eigenvector(hessenberg, value)?;
            let at_root = |row: &[Real<N>]| {
                (row.iter().zip(&vector)).fold(Complex::ZERO, |sum, (&c, &x)| sum + c * x)
            };
            let scale = at_root(&read[0]).reciprocal()?;
            Some(self.guess(|unknown| at_root(&read[1 + unknown]) * scale))
        };
        upper_roots(&Dense::new(recurrence(hessenberg)?.0), budget)?
            .into_iter()
            .map(guess)
            .collect()
    }
}
