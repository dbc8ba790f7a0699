//! The multiplicity of a singular root: the dimension of the space of differential operators that
//! vanish there on the whole ideal (its local dual space).
//!
//! The space grows one order at a time. A new operator Λ is known by what it does to multiples of
//! the unknowns, Λ((xₖ − ξₖ)·p) = Σⱼ aₖⱼ·Λⱼ(p), so each order has only (unknowns × dimension)
//! numbers to find. They must commute, and Λ must vanish on the equations. On a curve of roots,
//! or at infinity, the space never stops growing.

use sres_poly::{Complex64, modulus};

use super::dense::{add_multiple, extend_basis, inner, length, null_space};
use super::newton::Newton;

/// What counts as zero among derivatives of equations of size 1.
const TOLERANCE: f64 = 1e-6;
/// An unknown above this share of its scale is measured in units of at least `LEAST_UNIT` of it.
const USUAL: f64 = 1e-3;
/// One below this share, the error of a cluster's centre, is taken for zero and measured in its scale.
const ZERO: f64 = 1e-7;
/// A smaller unit would make the derivatives by that unknown look like zeros.
const LEAST_UNIT: f64 = 0.1;
/// The most numbers to find in one order, which bounds the time.
const WIDEST: usize = 600;

/// The shape of an isolated root.
#[derive(Clone, Copy, Debug)]
pub(super) struct LocalShape {
    pub multiplicity: usize,
    /// One more than the highest order of an operator. Noise ε moves the root by ε^(1/depth).
    pub depth: usize,
}

/// The equations near a point, in units in which it and they have size 1.
struct Scaled<'a> {
    newton: &'a Newton<'a, f64>,
    units: Vec<f64>,
    centre: Vec<Complex64>,
    coefficients: Vec<f64>,
}

impl<'a> Scaled<'a> {
    fn new(newton: &'a Newton<'a, f64>, point: &[Complex64]) -> Self {
        let table = newton.table;
        let unit = |k: usize| match modulus(point[k]) {
            size if size > USUAL * newton.scales[k] => size.max(LEAST_UNIT * newton.scales[k]),
            size if size > ZERO * newton.scales[k] => size,
            _ => newton.scales[k],
        };
        let units: Vec<f64> = (0..point.len()).map(unit).collect();
        let mut sizes = Vec::new();
        table.powers(&units, &mut sizes);
        let mut coefficients = Vec::new();
        for row in 0..table.polynomials.len() {
            let size = table
                .size(row, &newton.coefficients, &sizes)
                .max(f64::MIN_POSITIVE);
            let terms = table.terms(row, &newton.coefficients);
            coefficients.extend(terms.map(|(c, monomial)| c * sizes[monomial] / size));
        }
        Self {
            centre: point.iter().zip(&units).map(|(x, unit)| x / unit).collect(),
            newton,
            units,
            coefficients,
        }
    }

    /// Each monomial under a new operator, as a linear form in its numbers aₖⱼ (at j·unknowns + k).
    fn forms(&self, operators: &[Vec<Complex64>]) -> Vec<Vec<Complex64>> {
        let unknowns = self.centre.len();
        let mut forms = vec![vec![Complex64::ZERO; unknowns * operators.len()]];
        for &(earlier, k) in &self.newton.table.chain {
            let mut form: Vec<_> = forms[earlier].iter().map(|a| a * self.centre[k]).collect();
            for (j, operator) in operators.iter().enumerate() {
                form[j * unknowns + k] += operator[earlier];
            }
            forms.push(form);
        }
        forms
    }

    /// The same for each equation.
    fn conditions(&self, forms: &[Vec<Complex64>]) -> Vec<Vec<Complex64>> {
        let table = self.newton.table;
        let condition = |row| {
            let mut sum = vec![Complex64::ZERO; forms[0].len()];
            for (c, monomial) in table.terms(row, &self.coefficients) {
                add_multiple(&mut sum, c.into(), &forms[monomial]);
            }
            sum
        };
        (0..table.polynomials.len()).map(condition).collect()
    }

    /// The operator of order 0, as its value on each monomial.
    fn evaluation(&self) -> Vec<Complex64> {
        let mut powers = Vec::new();
        self.newton.table.powers(&self.centre, &mut powers);
        powers
    }
}

/// A Gauss-Newton step that leaves alone the directions in which the Jacobian is singular.
pub(super) fn steady_step(newton: &Newton<f64>, point: &mut [Complex64]) {
    let scaled = Scaled::new(newton, point);
    let powers = scaled.evaluation();
    let jacobian = scaled.conditions(&scaled.forms(std::slice::from_ref(&powers)));
    let conjugate = |row: &Vec<Complex64>| row.iter().map(Complex64::conj).collect::<Vec<_>>();
    let rows: Vec<_> = jacobian.iter().map(conjugate).collect();
    let mut firm = Vec::new();
    extend_basis(&mut firm, rows.clone(), 10.0 * TOLERANCE, point.len());
    let mut inverse: Vec<Complex64> = (firm.chunks(point.len()))
        .flat_map(|direction| rows.iter().map(|row| inner(row, direction)))
        .collect();
    if firm.is_empty() || !super::dense::invert(&mut inverse, rows.len(), 0.0, &mut Vec::new()) {
        return;
    }
    let value = |row| newton.table.value(row, &scaled.coefficients, &powers).0;
    let values: Vec<Complex64> = (0..rows.len()).map(value).collect();
    for (column, direction) in inverse.chunks(rows.len()).zip(firm.chunks(point.len())) {
        let amount = inner(column, &values);
        (0..point.len()).for_each(|k| point[k] -= amount * direction[k] * scaled.units[k]);
    }
}

/// The shape of the root at a point, or `None` if its multiplicity is above `most`.
pub(super) fn local_shape(
    newton: &Newton<f64>,
    point: &[Complex64],
    most: usize,
) -> Option<LocalShape> {
    let scaled = Scaled::new(newton, point);
    let unknowns = point.len();
    let mut operators = vec![scaled.evaluation()];
    // Each operator's own numbers. Those that are left out at the end are zero.
    let mut numbers: Vec<Vec<Complex64>> = vec![Vec::new()];
    for depth in 1.. {
        let (dimension, width) = (operators.len(), unknowns * operators.len());
        if dimension > most || width > WIDEST {
            break;
        }
        numbers
            .iter_mut()
            .for_each(|own| own.resize(width, Complex64::ZERO));
        let forms = scaled.forms(&operators);
        let mut rows = scaled.conditions(&forms);
        for (k, l) in (0..unknowns).flat_map(|k| (0..k).map(move |l| (k, l))) {
            for i in 0..dimension {
                let mut row = vec![Complex64::ZERO; width];
                for (j, own) in numbers.iter().enumerate() {
                    row[j * unknowns + k] = own[i * unknowns + l];
                    row[j * unknowns + l] = -own[i * unknowns + k];
                }
                rows.push(row);
            }
        }
        rows.extend(
            numbers
                .iter()
                .map(|own| own.iter().map(Complex64::conj).collect()),
        );
        rows.retain(|row| length(row) != 0.0);
        let (new, neglected) = null_space(rows, width, TOLERANCE, 0);
        if neglected.is_nan() {
            break;
        }
        if new.is_empty() {
            return Some(LocalShape {
                multiplicity: dimension,
                depth,
            });
        }
        for own in new.chunks(width) {
            let apply = |form: &Vec<Complex64>| form.iter().zip(own).map(|(a, b)| a * b).sum();
            operators.push(forms.iter().map(apply).collect());
            numbers.push(own.to_vec());
        }
    }
    None
}
