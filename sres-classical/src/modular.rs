//! Exact dense matrices over Z_p, in which a template's two readings are built and compared.

use rustc_hash::{FxHashMap, FxHashSet};
use sres_backends::{RowEchelon, add_multiple};
use sres_lang::System;
use sres_poly::{Monomial, Polynomial, Rng, Zp};
use sres_template::{Action, Formulation, Row, Template};

/// A list of rows.
pub type Dense = Vec<Vec<Zp>>;

/// A formulation's equations on the instance of this seed, which is the same for every formulation.
pub fn instance(
    system: &System,
    formulation: &Formulation,
    seed: u64,
) -> Option<Vec<Polynomial<Zp>>> {
    let drawn = system
        .sample
        .draw::<Zp>(&system.graph, &mut Rng::with_seed(seed))?;
    let equations = formulation.apply(system).ok()?;
    let values = equations.graph.evaluate(&drawn.inputs).ok()?;
    Some(
        equations
            .polynomials
            .iter()
            .map(|f| f.map(|&node| values[node]))
            .collect(),
    )
}

/// The coefficients of these rows on these columns. Other monomials are left out.
pub fn fill<'a>(
    equations: &[Polynomial<Zp>],
    rows: impl IntoIterator<Item = &'a Row>,
    columns: &[Monomial],
) -> Option<Dense> {
    let place: FxHashMap<&Monomial, usize> = columns.iter().zip(0..).collect();
    let line = |row: &Row| {
        let mut line = vec![Zp::default(); columns.len()];
        for (monomial, value) in equations.get(row.equation)?.terms() {
            if let Some(&col) = place.get(&(monomial * &row.multiplier)) {
                line[col] = *value;
            }
        }
        Some(line)
    };
    rows.into_iter().map(line).collect()
}

/// The reduced row echelon form, if it is an identity matrix of all the rows and then more columns.
pub fn gauss_jordan(matrix: Dense) -> Option<Dense> {
    let size = matrix.len();
    let (pivots, rows) = RowEchelon::from_iter(matrix).into_reduced();
    pivots.into_iter().eq(0..size).then_some(rows)
}

/// The product of a matrix with one that has `cols` columns.
pub fn product(left: &[Vec<Zp>], right: &[Vec<Zp>], cols: usize) -> Dense {
    let line = |weights: &Vec<Zp>| {
        let mut sum = vec![Zp::default(); cols];
        (weights.iter().zip(right))
            .for_each(|(&weight, other)| add_multiple(&mut sum, weight, other));
        sum
    };
    left.iter().map(line).collect()
}

/// Step 7 of the action-matrix method.
pub struct ActionMatrix {
    /// The basis columns of the template after Gauss-Jordan elimination.
    pub eliminated: Dense,
    /// M_f.
    pub matrix: Dense,
}

impl ActionMatrix {
    /// Eliminates `[excess, reducible, basis]` to `[I, C′]` and reads the action off it. `None`
    /// unless it has that form, the action is an unknown, and the columns that the template drops
    /// vanish from the reducible monomials' rows.
    pub fn new(equations: &[Polynomial<Zp>], template: &Template) -> Option<Self> {
        let Action::Unknown(action) = template.action else {
            return None;
        };
        let rows = || template.offline_rows.iter().chain(&template.rows);
        let mut columns = [&template.excess[..], &template.reducible, &template.basis].concat();
        let (size, width) = (columns.len() - template.basis.len(), columns.len());
        let mut seen: FxHashSet<Monomial> = columns.iter().cloned().collect();
        for row in rows() {
            let products = equations
                .get(row.equation)?
                .support()
                .map(|m| m * &row.multiplier);
            columns.extend(products.filter(|product| seen.insert(product.clone())));
        }
        let lines =
            gauss_jordan(fill(equations, rows(), &columns)?).filter(|lines| lines.len() == size)?;
        let mut dropped = lines[template.excess.len()..]
            .iter()
            .flat_map(|line| &line[width..]);
        dropped.all(|entry| entry.value() == 0).then_some(())?;
        let eliminated: Dense = lines
            .iter()
            .map(|line| line[size..width].to_vec())
            .collect();
        let read = |monomial: &Monomial| {
            let product = monomial.times_power(action, 1);
            Some(
                match template.reducible.iter().position(|m| *m == product) {
                    Some(place) => eliminated[template.excess.len() + place]
                        .iter()
                        .map(|&x| -x)
                        .collect(),
                    None => {
                        template.basis.contains(&product).then_some(())?;
                        template
                            .basis
                            .iter()
                            .map(|m| Zp::new((*m == product).into()))
                            .collect()
                    }
                },
            )
        };
        let matrix = template.basis.iter().map(read).collect::<Option<_>>()?;
        Some(Self { eliminated, matrix })
    }
}

/// Whether each eigenvalue of a template's action matrix has one eigenvector, as it must for
/// eigenvectors to be roots. Then the powers of the matrix take a random vector to a basis.
pub fn separates_roots(system: &System, template: &Template) -> bool {
    let equations = instance(system, &template.formulation, 0);
    let Some(action) = equations.and_then(|equations| ActionMatrix::new(&equations, template))
    else {
        return false;
    };
    let (size, mut rng) = (template.basis.len(), Rng::with_seed(0));
    let mut powers: Dense = vec![(0..size).map(|_| Zp::new(rng.i64(..))).collect()];
    for last in 0..size - 1 {
        powers.extend(product(&powers[last..], &action.matrix, size));
    }
    gauss_jordan(powers).is_some()
}
