//! The iterative polytope search, with one unknown in the coefficients.
//!
//! Monomial sets are the displaced lattice points of Minkowski sums of the equations' Newton
//! polytopes and the unit simplex, all in the other unknowns. A set works if the multiples of the
//! equations that fit into it have full column rank for a general value of the hidden unknown.

use std::collections::{BTreeMap, BTreeSet};

use sres_backends::{Coefficients, eliminate, full_set};
use sres_poly::{Monomial, Node, Polynomial, Product, Rational};
use sres_polytope::{Polytope, Summand, Sums};
use sres_template::{Context, Error, Row, visible_part};

/// No matrix has more columns.
const MOST_COLUMNS: usize = 500;

/// How many sums are tried for one hidden unknown.
const MOST_SUMS: usize = 300;

/// The error of a search that has met these limits.
pub fn no_matrix() -> Error {
    Error::no_solver(format!(
        "the method `hidden` found no matrix of a workable size: the limit is {MOST_COLUMNS} columns"
    ))
}

/// The search for one hidden unknown.
pub struct Hiding {
    pub unknown: usize,
    /// The equations at a general value of it, each with its place, by rising degree in it.
    equations: Vec<(usize, Polynomial<Node>)>,
    coefficients: Box<dyn Coefficients>,
    sums: Sums,
    tried: BTreeSet<Vec<Monomial>>,
    sums_left: usize,
}

impl Hiding {
    pub fn new(context: &Context, unknown: usize) -> Result<Self, Error> {
        let system = context.system;
        let mut graph = system.graph.clone();
        let mut powers = vec![
            Node::ONE,
            graph.constant(Rational::from_signeds(-10_007, 9_173)),
        ];
        let mut equations = Vec::new();
        for (place, f) in system.equations.iter().enumerate() {
            let mut sums: BTreeMap<Monomial, Vec<Product>> = BTreeMap::new();
            let mut degree = 0;
            for (monomial, node) in f.terms() {
                let power = monomial.exponents()[unknown] as usize;
                while powers.len() <= power {
                    powers.push(graph.multiply(powers[powers.len() - 1], powers[1]));
                }
                let sum = sums.entry(visible_part(monomial, unknown)).or_default();
                sum.push(Product::plus(*node, powers[power]));
                degree = degree.max(power);
            }
            let terms = sums
                .into_iter()
                .map(|(monomial, sum)| (monomial, graph.sum(sum)));
            equations.push((degree, (place, Polynomial::new(terms.collect()))));
        }
        equations.sort_by_key(|equation| equation.0);
        let equations: Vec<_> = equations.into_iter().map(|equation| equation.1).collect();

        let one = Monomial::one(system.unknown_count());
        let hull = |monomials: Vec<Monomial>| {
            let points: Vec<_> = monomials.iter().map(|m| m.exponents().to_vec()).collect();
            Polytope::hull(one.exponents().len(), &points)
        };
        let corners = (0..system.unknown_count())
            .map(|axis| visible_part(&one.times_power(axis, 1), unknown));
        let mut summands = vec![hull(corners.collect())];
        for (_, f) in &equations {
            let polytope = hull(f.support().cloned().collect());
            if !summands.contains(&polytope) {
                summands.push(polytope);
            }
        }
        let unlimited = |polytope| Summand {
            polytope,
            supply: usize::MAX,
            is_exclusive: false,
        };
        Ok(Self {
            coefficients: context.field.draw(&graph, &system.sample, context.seed)?,
            sums: Sums::new(
                system.unknown_count(),
                summands.into_iter().map(unlimited).collect(),
                MOST_COLUMNS,
            ),
            tried: BTreeSet::new(),
            sums_left: MOST_SUMS,
            unknown,
            equations,
        })
    }

    /// How many lattice points the next sum has, if there is one.
    pub fn next_size(&self) -> Option<usize> {
        self.sums.next_size().filter(|_| self.sums_left > 0)
    }

    /// The rows of the smallest square matrices that the next sum gives, at most `most` of them.
    pub fn try_next(&mut self, most: usize, stop: &(dyn Fn() -> bool + Sync)) -> Vec<Vec<Row>> {
        let Some(sum) = self
            .sums
            .next_batch(1, stop)
            .and_then(|mut batch| batch.pop())
        else {
            return Vec::new();
        };
        self.sums_left -= 1;
        let mut sets: Vec<_> = sum
            .polytope
            .displacements(MOST_COLUMNS)
            .into_iter()
            .map(at_origin)
            .collect();
        sets.retain(|set| self.tried.insert(set.clone()));
        let sets = sets.iter().take_while(|_| !stop());
        sets.filter_map(|set| self.square_matrix(set, stop))
            .take(most)
            .collect()
    }

    /// Independent multiples within a sorted set, if they are as many as their monomials.
    fn square_matrix(&self, set: &[Monomial], stop: &dyn Fn() -> bool) -> Option<Vec<Row>> {
        let (mut rows, mut entries) = (Vec::new(), Vec::new());
        for (equation, f) in &self.equations {
            for multiplier in set.iter().map(|monomial| monomial / &f.terms()[0].0) {
                let entry = |(monomial, node): &(Monomial, Node)| {
                    Some((
                        rows.len(),
                        set.binary_search(&(monomial * &multiplier)).ok()?,
                        *node,
                    ))
                };
                if let Some(line) = f
                    .terms()
                    .iter()
                    .rev()
                    .map(entry)
                    .collect::<Option<Vec<_>>>()
                {
                    entries.extend(line);
                    rows.push(Row {
                        equation: *equation,
                        multiplier,
                    });
                }
            }
        }
        let used = entries
            .iter()
            .map(|entry| entry.1)
            .collect::<BTreeSet<_>>()
            .len();
        (1..=rows.len()).contains(&used).then_some(())?;
        let mut tableau = self.coefficients.tableau(rows.len(), set.len(), &entries);
        let pivots = eliminate(&mut *tableau, 0..rows.len(), &mut full_set(set.len()), stop)?;
        let independent = pivots.into_iter().map(|(row, _)| rows[row].clone());
        Some(independent.collect()).filter(|rows: &Vec<Row>| rows.len() == used)
    }
}

/// The sorted monomials of these points, without their common factor.
fn at_origin(points: Vec<Vec<i32>>) -> Vec<Monomial> {
    let mut monomials: Vec<Monomial> = points.into_iter().map(Monomial::new).collect();
    if let Some(common) = monomials.iter().cloned().reduce(|a, b| a.gcd(&b)) {
        monomials
            .iter_mut()
            .for_each(|monomial| *monomial = &*monomial / &common);
    }
    monomials.sort();
    monomials
}
