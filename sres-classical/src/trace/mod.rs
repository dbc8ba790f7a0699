//! The rows of a first template, read off a Gröbner basis computation over Z_p.
//!
//! With many unknowns the Macaulay matrix is too large to eliminate, and a template needs few of its
//! rows. [`f4`] finds those without building the rest: each of its polynomials remembers what it
//! was combined from (Traverso's trace), and that record unfolds into multiples of the equations.
//!
//! A relation r that holds only where a `nonzero` polynomial g does not vanish is in the ideal once
//! it is multiplied by a power of g. The rows for gᵏ·r are then divided by that power.

mod f4;
mod matrix;
mod monomials;

use std::collections::{BTreeMap, BTreeSet};

use sres_backends::{Ideal, Quotient, RowEchelon, TermOrder, add_multiple};
use sres_poly::{Monomial, Polynomial, Rng, Zp};
use sres_template::{Context, Error, Family, Formulation, Reciprocal, Row};

use crate::modular::instance;
use f4::F4;

/// The multiplications after which a trace is given up: some three seconds' worth, and several
/// times what the hard problems of the catalogue take.
const MOST_STEPS: u64 = 1_500_000_000;

/// How many products of `nonzero` polynomials are tried in one degree.
const MOST_DIVISORS: usize = 40;

/// Which products with a basis of the quotient ring a template must reduce.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Border {
    /// Those with one unknown, for an action matrix. There is a trace for each of the easiest.
    OfOneUnknown,
    /// Those with every unknown, for a linear form.
    Whole,
}

/// Rows that write a border in a basis.
pub struct Trace {
    /// The sorted standard monomials.
    pub basis: Vec<Monomial>,
    /// The rows. Some may depend on others.
    pub rows: Vec<Row>,
}

type Terms = BTreeMap<Monomial, Zp>;

fn product(left: &Terms, right: &Polynomial<Zp>) -> Terms {
    let mut terms = Terms::new();
    for (a, &x) in left {
        for (b, y) in right.terms() {
            let sum = terms.entry(a * b).or_default();
            *sum = *sum + x * *y;
        }
    }
    terms
}

/// The traces under the term order of these weights, fewest rows first. There are none if that takes
/// too long. They exclude the zeros of the `nonzero` polynomials in these places, each of which is a
/// monomial or has a reciprocal in the family.
pub fn traces(
    context: &Context,
    family: &Family,
    nonzero: &[usize],
    weights: &[u32],
    border: Border,
) -> Result<Vec<Trace>, Error> {
    let ideal = Ideal {
        nonzero: nonzero
            .iter()
            .map(|&place| context.ideal.nonzero[place].clone())
            .collect(),
        ..context.ideal.clone()
    };
    let order = TermOrder {
        weights: weights.to_vec(),
    };
    let own = Formulation {
        reciprocals: Vec::new(),
        ..family.formulation.clone()
    };
    let quotient = context.algebra.quotient(&ideal, &order, context.stop)?;
    let (Quotient::Finite(basis), Some(equations)) =
        (quotient, instance(context.system, &own, context.seed))
    else {
        return Ok(Vec::new());
    };
    let mut rng = Rng::with_seed(context.seed);
    let mut tracer = Tracer {
        f4: F4::new(&equations, weights, MOST_STEPS, context.stop),
        targets: targets(&basis, border, &mut rng),
        factors: &ideal.nonzero,
        basis: &basis,
        rng,
    };
    let mut traces: Vec<Trace> = (tracer.run().unwrap_or_default().into_iter())
        .map(|found| Trace {
            basis: basis.clone(),
            rows: found.divided(family, nonzero, &ideal.nonzero),
        })
        .collect();
    traces.sort_by_key(|trace| trace.rows.len());
    Ok(traces)
}

/// How many rows a grevlex trace of this family has, which bounds the rows that a template needs.
pub fn traced_rows(context: &Context, family: &Family, nonzero: &[usize]) -> Option<usize> {
    let weights = vec![1; family.own_unknowns];
    let traces = traces(context, family, nonzero, &weights, Border::OfOneUnknown).ok()?;
    traces.last().map(|trace| trace.rows.len())
}

/// A random combination of each border, whose reduction takes every row that any member's does. Each
/// unknown itself is in it too, so that it can be read from an eigenvector.
fn targets(basis: &[Monomial], border: Border, rng: &mut Rng) -> Vec<Terms> {
    let unknowns = basis.first().map_or(0, |one| one.exponents().len());
    let mut combine = |acting: std::ops::Range<usize>| -> Terms {
        let products = acting.flat_map(|x| basis.iter().map(move |m| m.times_power(x, 1)));
        let all = products.chain((0..unknowns).map(|x| Monomial::unknown(unknowns, x)));
        all.map(|monomial| (monomial, Zp::new(rng.i64(..))))
            .collect()
    };
    match border {
        Border::OfOneUnknown => (0..unknowns).map(|x| combine(x..x + 1)).collect(),
        Border::Whole => vec![combine(0..unknowns)],
    }
}

/// A product of `nonzero` polynomials.
struct Divisor {
    /// The place of each factor, with repeats.
    factors: Vec<usize>,
    terms: Terms,
}

/// The rows that add up to a relation times some factors.
struct Reduced {
    relation: Terms,
    factors: Vec<usize>,
    rows: Vec<Row>,
}

struct Tracer<'a> {
    f4: F4<'a>,
    basis: &'a [Monomial],
    targets: Vec<Terms>,
    factors: &'a [Polynomial<Zp>],
    rng: Rng,
}

impl Tracer<'_> {
    /// The reductions in the least degree that has any.
    fn run(&mut self) -> Option<Vec<Reduced>> {
        let least = self
            .targets
            .iter()
            .map(|target| self.degree_of(target))
            .min()?;
        loop {
            self.f4.advance()?;
            if self.f4.degree >= least {
                let found = self.reduce_targets(&self.divisors(self.f4.degree - least))?;
                if !found.is_empty() {
                    return Some(found);
                }
            }
        }
    }

    fn degree_of(&self, terms: &Terms) -> i64 {
        terms
            .keys()
            .map(|m| self.f4.table.affine_degree(m))
            .max()
            .unwrap_or(0)
    }

    /// The products of at most this degree, those of fewest factors first.
    fn divisors(&self, degree: i64) -> Vec<Divisor> {
        let terms = Terms::from([(self.basis[0].clone(), Zp::new(1))]);
        let mut all = vec![Divisor {
            factors: Vec::new(),
            terms,
        }];
        let mut next = 0;
        while next < all.len() && all.len() < MOST_DIVISORS {
            for place in all[next].factors.last().copied().unwrap_or(0)..self.factors.len() {
                let terms = product(&all[next].terms, &self.factors[place]);
                if self.degree_of(&terms) <= degree {
                    all.push(Divisor {
                        factors: [&all[next].factors[..], &[place]].concat(),
                        terms,
                    });
                }
            }
            next += 1;
        }
        all
    }

    /// A polynomial times a divisor, in the current degree, if it is no higher.
    fn raised(&mut self, terms: &Terms, divisor: &Divisor) -> Option<Vec<(monomials::Id, Zp)>> {
        let degree = self.f4.degree;
        (self.degree_of(terms) + self.degree_of(&divisor.terms) <= degree).then_some(())?;
        let mut raised = Vec::new();
        for (a, &x) in terms {
            raised.extend(
                (divisor.terms.iter())
                    .map(|(b, &y)| (self.f4.table.homogenised(&(a * b), degree), x * y)),
            );
        }
        Some(raised)
    }

    /// The targets that reduce to the basis in the current degree, each times its first divisor that
    /// allows it. A few null vectors of the matrix tell which do, without reducing any.
    fn reduce_targets(&mut self, divisors: &[Divisor]) -> Option<Vec<Reduced>> {
        let single = |monomial: &Monomial| Terms::from([(monomial.clone(), Zp::new(1))]);
        let all: Vec<Terms> = self
            .basis
            .iter()
            .map(single)
            .chain(self.targets.clone())
            .collect();
        let raise = |divisor| {
            all.iter()
                .map(|terms| self.raised(terms, divisor))
                .collect()
        };
        let raised: Vec<Vec<_>> = divisors.iter().map(raise).collect();
        let mut matrix = self.f4.matrix(
            raised
                .iter()
                .flatten()
                .flatten()
                .flatten()
                .map(|term| term.0),
        )?;
        let (size, probes) = (self.basis.len(), self.basis.len() + 1);
        self.f4
            .spend(matrix.entries() * probes as u64 + (divisors.len() * probes.pow(3)) as u64)?;
        let null = matrix.null_vectors(probes, &self.f4.polynomials, &mut self.rng);
        // The values under the null vectors, then the basis monomials that have been added.
        let image = |terms: &[(monomials::Id, Zp)], unit: Option<usize>| {
            let mut vector = vec![Zp::new(0); probes];
            (terms.iter())
                .for_each(|(monomial, value)| add_multiple(&mut vector, *value, &null[monomial]));
            vector.extend((0..size).map(|place| Zp::new((unit == Some(place)).into())));
            vector
        };
        let mut found = BTreeMap::new();
        for (divisor, raised) in divisors.iter().zip(&raised) {
            let basis = raised[..size].iter().flatten().enumerate();
            let echelon: RowEchelon = basis
                .map(|(place, terms)| image(terms, Some(place)))
                .collect();
            for (target, terms) in raised[size..].iter().enumerate() {
                let Some(terms) = terms.as_ref().filter(|_| !found.contains_key(&target)) else {
                    continue;
                };
                let mut rest = image(terms, None);
                echelon.reduce(&mut rest);
                if rest[..probes].iter().any(|value| value.value() != 0) {
                    continue;
                }
                let mut relation = self.targets[target].clone();
                for (monomial, &weight) in self.basis.iter().zip(&rest[probes..]) {
                    let sum = relation.entry(monomial.clone()).or_default();
                    *sum = *sum + weight;
                }
                relation.retain(|_, value| value.value() != 0);
                let terms = self.raised(&relation, divisor)?;
                let parts = matrix.remainder(terms, &self.f4.polynomials).parts;
                let (rows, factors) = (self.f4.unfold(&parts)?, divisor.factors.clone());
                found.insert(
                    target,
                    Reduced {
                        relation,
                        factors,
                        rows,
                    },
                );
            }
        }
        Some(found.into_values().collect())
    }
}

impl Reduced {
    /// The family's rows that add up to the relation itself. A monomial factor is divided out. For
    /// any other g the reciprocal t takes its place, by r = t·g·r − r·(t·g − 1).
    fn divided(
        mut self,
        family: &Family,
        places: &[usize],
        nonzero: &[Polynomial<Zp>],
    ) -> Vec<Row> {
        let mut rows = BTreeSet::new();
        let mut scale = Monomial::one(family.unknowns());
        for factor in self.factors {
            let is_own =
                |reciprocal: &Reciprocal| *reciprocal == Reciprocal::Nonzero(places[factor]);
            scale = match family.formulation.reciprocals.iter().position(is_own) {
                Some(index) => {
                    rows.extend(self.relation.keys().map(|monomial| Row {
                        equation: family.own_equations() + index,
                        multiplier: &family.widen(monomial) * &scale,
                    }));
                    scale.times_power(family.own_unknowns + index, 1)
                }
                None => &scale / &family.widen(&nonzero[factor].terms()[0].0),
            };
            self.relation = product(&self.relation, &nonzero[factor]);
        }
        rows.extend(self.rows.into_iter().map(|row| Row {
            multiplier: &family.widen(&row.multiplier) * &scale,
            ..row
        }));
        rows.into_iter().collect()
    }
}
