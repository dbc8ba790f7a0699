//! The derivatives of a real root's outputs by the inputs, from the implicit function theorem.
//!
//! Where F(x, p) = 0 and ∂F/∂x has full column rank, dx/dp = −(∂F/∂x)⁺ ∂F/∂p. F is the system that
//! was solved, in the chart in which the root was found. The graph is differentiated forwards, one
//! input at a time: first up to the coefficients, and then from x along the root's own branch. So a
//! null space's basis moves with the inputs exactly as it does in the solver.

use sres_lang::System;
use sres_linalg::{LinearAlgebra, Matrix};
use sres_poly::{Graph, Monomial, Node, Tangent, Values};

use crate::Root;

/// The weight of the residual in the augmented system of a least-squares problem. A small one keeps
/// the condition number that of the matrix, rather than its square.
const RESIDUAL_WEIGHT: f64 = 1e-6;

/// Where in the solved system a real root came from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Origin {
    /// The solved system's unknowns.
    pub point: Vec<f64>,
    /// A place in [`System::branches`].
    pub branch: usize,
    pub chart: u8,
}

/// For each of an instance's roots, a row for each flat output and a column for each flat input.
/// A root that is complex or multiple has none.
pub fn derivatives(
    system: &System,
    inputs: &[f64],
    roots: &[Root],
    linalg: &dyn LinearAlgebra,
) -> Vec<Option<Matrix>> {
    let mut matrices = vec![None; roots.len()];
    for chart in 0..=u8::from(system.graph.has_chart()) {
        let other = (chart != system.graph.chart_number()).then(|| system.graph.in_chart(chart));
        let graph = other.as_ref().unwrap_or(&system.graph);
        let Ok(values) = graph.evaluate(inputs) else {
            continue;
        };
        let linearised = |(place, root): (usize, &Root)| {
            let origin = (root.origin.as_ref()).filter(|it| it.chart == chart)?;
            let is_simple = root.multiplicity == 1;
            let root = Linearised::new(system, &values, origin, inputs.len(), linalg);
            Some((place, root.filter(|_| is_simple)?))
        };
        let mut here: Vec<_> = roots.iter().enumerate().filter_map(linearised).collect();
        let is_defined = here.is_empty()
            || (0..inputs.len()).all(|input| {
                let Ok(mut values) = graph.evaluate(&moving(inputs, input)) else {
                    return false;
                };
                (here.iter_mut()).all(|(_, root)| root.follow(system, graph, &mut values, input))
            });
        for (place, root) in here.into_iter().filter(|_| is_defined) {
            matrices[place] = Some(root.derivatives);
        }
    }
    matrices
}

/// The numbers, of which one moves at unit speed.
fn moving(numbers: &[f64], which: usize) -> Vec<Tangent> {
    let mut tangents: Vec<Tangent> = numbers.iter().map(|&x| x.into()).collect();
    tangents[which].slope = 1.0;
    tangents
}

/// The system near one root.
struct Linearised {
    point: Vec<f64>,
    /// For each equation, the value of each of its monomials.
    monomials: Vec<Vec<f64>>,
    /// (∂F/∂x)⁺.
    inverse: Matrix,
    outputs: Vec<Node>,
    /// The nodes that lead from the unknowns to the outputs.
    way: Vec<Node>,
    derivatives: Matrix,
}

impl Linearised {
    fn new(
        system: &System,
        values: &Values<f64>,
        Origin { point, branch, .. }: &Origin,
        input_count: usize,
        linalg: &dyn LinearAlgebra,
    ) -> Option<Self> {
        let outputs = system.branches().get(*branch)?.outputs.clone();
        let mut way = system.graph.needed(outputs.iter().copied());
        way.retain(|&node| system.graph.reads_unknowns(node));
        let monomials = (system.equations.iter())
            .map(|equation| equation.support().map(|it| power(it, point)).collect());
        Some(Self {
            point: point.clone(),
            monomials: monomials.collect(),
            inverse: inverse_jacobian(system, values, point, linalg)?,
            derivatives: Matrix::zeros(outputs.len(), input_count),
            outputs,
            way,
        })
    }

    /// Fills one input's column, given the graph as that input moves. False if it is undefined.
    fn follow(
        &mut self,
        system: &System,
        graph: &Graph,
        values: &mut Values<Tangent>,
        input: usize,
    ) -> bool {
        let drift: Vec<f64> = (system.equations.iter().zip(&self.monomials))
            .map(|(equation, monomials)| {
                let terms = equation.terms().iter().zip(monomials);
                terms.map(|((_, node), m)| -values[*node].slope * m).sum()
            })
            .collect();
        let unknowns: Vec<Tangent> = (self.point.iter().zip(self.inverse.apply(&drift)))
            .map(|(&value, slope)| Tangent { value, slope })
            .collect();
        let way = self.way.iter().copied();
        let is_defined = values.compute(graph, way, &[], &unknowns).is_ok();
        let column = self.derivatives.column_mut(input);
        for (entry, &node) in column.iter_mut().zip(&self.outputs) {
            *entry = values[node].slope;
        }
        is_defined
    }
}

fn power(monomial: &Monomial, point: &[f64]) -> f64 {
    let factors = point.iter().zip(monomial.exponents());
    factors.map(|(x, &exponent)| x.powi(exponent)).product()
}

/// A left inverse of ∂F/∂x: that of least squares, once the equations are scaled to like size.
fn inverse_jacobian(
    system: &System,
    values: &Values<f64>,
    point: &[f64],
    linalg: &dyn LinearAlgebra,
) -> Option<Matrix> {
    let (rows, cols) = (system.equations.len(), point.len());
    let over_terms = |row: usize, term: &dyn Fn(&Monomial, f64) -> f64| -> f64 {
        let terms = system.equations[row].terms().iter();
        terms.map(|(it, node)| term(it, values[*node])).sum()
    };
    let partial = |row, col| {
        over_terms(
            row,
            &|monomial, coefficient| match monomial.exponents()[col] {
                0 => 0.0,
                n => coefficient * f64::from(n) * power(&monomial.times_power(col, -1), point),
            },
        )
    };
    // An equation is measured by its terms, since a gradient that cancels is only rounding.
    let sizes: Vec<f64> = point.iter().map(|x| x.abs().max(1.0)).collect();
    let reciprocal = |size: f64| if size > 0.0 { size.recip() } else { 0.0 };
    let row_scales: Vec<f64> = (0..rows)
        .map(|row| reciprocal(over_terms(row, &|it, c| c.abs() * power(it, &sizes))))
        .collect();
    let jacobian = Matrix::from_fn(rows, cols, |row, col| partial(row, col) * row_scales[row]);
    let largest = |col| (jacobian.column(col).iter()).fold(0.0, |most, x| x.abs().max(most));
    let col_scales: Vec<f64> = (0..cols).map(|col| reciprocal(largest(col))).collect();
    let scaled = |row: usize, col: usize| jacobian.column(col)[row] * col_scales[col];

    let size = rows + cols;
    let augmented = Matrix::from_fn(size, size, |i, j| match (i < rows, j < rows) {
        (true, true) if i == j => RESIDUAL_WEIGHT,
        (true, false) => scaled(i, j - rows),
        (false, true) => scaled(j, i - rows),
        _ => 0.0,
    });
    let sides = Matrix::from_fn(size, rows, |i, j| if i == j { row_scales[j] } else { 0.0 });
    let solution = linalg.solve(&augmented, &sides).ok()?;
    Some(Matrix::from_fn(cols, rows, |unknown, equation| {
        solution.column(equation)[rows + unknown] * col_scales[unknown]
    }))
}
