//! What only a system without inputs has: roots that are found once, and coefficients that were
//! perhaps rounded by whoever wrote them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use sres_lang::System;
use sres_linalg::LinearAlgebra;
use sres_poly::{Monomial, Node, Polynomial, Product, Rational, Rng};

use crate::SolveOptions;
use crate::exact::{self, Budget};
use crate::located::Located;
use crate::newton::Newton;
use crate::search::RootFinder;
use crate::table::Table;

/// Rounding to three digits, as in 1.41, leaves an error of less than this in an equation.
const ROUNDED_ERROR: f64 = 1e-2;
/// The largest product of degrees for which a near miss is sought. It takes a few seconds at most.
const MOST_BEZOUT: f64 = 1e4;
/// The same for the number of roots among which it is sought.
const MOST_CANDIDATES: usize = 500;

impl RootFinder<'_> {
    /// Solves a system without inputs exactly, and keeps the roots for later calls. Returns whether
    /// that succeeded before `stop` said so.
    pub fn solve_fixed(&self, stop: &dyn Fn() -> bool) -> bool {
        self.fixed_roots(stop).is_some()
    }

    pub(crate) fn fixed_roots(&self, stop: &dyn Fn() -> bool) -> Option<&Vec<Located>> {
        let budget = Budget::new(exact::WORK_ONCE, stop);
        let solve = || exact::roots(self.system, &[], self.expected, self.linalg, &budget);
        self.tables.fixed.get_or_init(solve).as_ref()
    }
}

/// Whether a system without inputs is solved exactly, and has a multiple root.
pub(crate) fn has_multiple_root(system: &System, expected: usize) -> bool {
    let (budget, options) = (
        Budget::new(exact::WORK_ONCE / 10, &|| false),
        SolveOptions::default(),
    );
    let solve = || exact::roots(system, &[], expected, &*options.linalg, &budget);
    let roots = (system.input_count() == 0).then(solve).flatten();
    roots.iter().flatten().any(|root| root.multiplicity > 1)
}

/// For a system without inputs or roots that has more equations than unknowns, and decimals in them:
/// the small relative error to which some point solves them all, if one does.
pub fn near_miss(
    system: &System,
    linalg: &dyn LinearAlgebra,
    stop: &dyn Fn() -> bool,
) -> Option<f64> {
    let unknowns = system.unknown_count();
    let graph = &system.graph;
    let coefficients = system.equations.iter().flat_map(Polynomial::terms);
    let nodes = graph.needed(coefficients.map(|term| term.1));
    let has_decimals = nodes
        .iter()
        .filter_map(|&node| graph.as_constant(node))
        .any(is_long_decimal);
    (has_decimals && system.equations.len() > unknowns).then_some(())?;

    let square = squared_up(system);
    let bezout: f64 = square
        .equations
        .iter()
        .map(|f| f64::from(degree(f)))
        .product();
    (bezout <= MOST_BEZOUT).then_some(())?;
    let budget = Budget::new(exact::WORK_ONCE / 10, stop);
    let candidates = exact::roots(&square, &[], MOST_CANDIDATES, linalg, &budget)?;
    let table = Table::new(unknowns, &system.equations);
    let mut newton = Newton::of(&table, &graph.evaluate(&[]).ok()?)?;
    let errors = candidates
        .iter()
        .map(|candidate| newton.error(&candidate.point));
    errors
        .filter(|&error| error < ROUNDED_ERROR)
        .reduce(f64::min)
}

/// Whether a number is a decimal of two places or more, and no plain half, quarter or eighth.
fn is_long_decimal(number: &Rational) -> bool {
    let mut rest = number.denominator_ref().clone();
    let is_long = rest >= 20_u32;
    for prime in [2_u32, 5].map(malachite::Natural::from) {
        while &rest % &prime == 0_u32 {
            rest /= &prime;
        }
    }
    is_long && rest == 1_u32
}

fn degree(polynomial: &Polynomial<Node>) -> i32 {
    polynomial
        .support()
        .map(Monomial::degree)
        .max()
        .unwrap_or(0)
}

/// As many equations as unknowns, among whose isolated roots are all of the system's: those of the
/// highest degrees, each plus a random combination of the others.
fn squared_up(system: &System) -> System {
    let (mut square, mut rng) = (system.clone(), Rng::with_seed(0));
    square.equations.sort_by_key(|f| Reverse(degree(f)));
    let spare = square.equations.split_off(system.unknown_count());
    for equation in &mut square.equations {
        let mut sums = BTreeMap::<Monomial, Vec<Product>>::new();
        let weights = spare.iter().map(|f| {
            (
                square
                    .graph
                    .constant(Rational::from_signeds(rng.i32(512..2048), 1021)),
                f,
            )
        });
        for (weight, f) in weights.chain([(Node::ONE, &*equation)]) {
            for (monomial, node) in f.terms() {
                sums.entry(monomial.clone())
                    .or_default()
                    .push(Product::plus(weight, *node));
            }
        }
        *equation = Polynomial::new(
            sums.into_iter()
                .map(|(m, terms)| (m, square.graph.sum(terms)))
                .collect(),
        );
    }
    square
}
