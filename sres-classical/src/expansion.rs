//! The expanded set of polynomials F′: every multiple of the equations up to a weighted degree.
//!
//! Rows and monomials are numbered here once, and all later steps speak in those numbers.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sres_poly::{Monomial, Node, Polynomial};
use sres_template::Row;

use super::saturation::{Saturated, weighted_degree};

/// No expansion has more rows than this, nor more terms in all of them.
const MOST_ROWS: usize = 50_000;
const MOST_TERMS: usize = 3_000_000;

/// How far an expansion goes.
#[derive(Clone, Copy)]
pub struct Reach {
    /// The largest weighted degree of a row. A reciprocal of g has minus the degree of g.
    pub degree: i64,
    /// The largest power of a `nonzero` polynomial that a row may be divided by.
    pub depth: i32,
}

/// One row of an expansion.
pub struct Multiple {
    pub row: Row,
    pub degree: i64,
    pub offline: bool,
    /// Its monomials, in the order of its equation's terms.
    pub monomials: Vec<usize>,
}

pub struct Expansion {
    pub family: Arc<Saturated>,
    /// Offline rows first, then by rising degree.
    pub rows: Vec<Multiple>,
    /// Largest first.
    pub monomials: Vec<Monomial>,
    places: FxHashMap<Monomial, usize>,
    /// For each unknown and monomial, their product and their quotient.
    neighbours: Vec<Vec<[Option<usize>; 2]>>,
}

impl Expansion {
    /// The expansion that also numbers the monomials of `basis`, or `None` if it is too large.
    pub fn new(
        family: &Arc<Saturated>,
        weights: &[u32],
        reach: Reach,
        basis: &[Monomial],
    ) -> Option<Self> {
        let all_weights = with_reciprocals(family, weights);
        let mut rows = Vec::new();
        for (equation, f) in family.polynomials.iter().enumerate() {
            let degree = reach.degree - top_degree(f, &all_weights);
            let multipliers = multipliers(family, &all_weights, degree, reach.depth)?;
            rows.extend(multipliers.into_iter().map(|multiplier| Row {
                equation,
                multiplier,
            }));
            (rows.len() <= MOST_ROWS).then_some(())?;
        }
        Self::of_rows(family, weights, rows, basis)
    }

    /// The same for a choice of rows.
    pub fn of_rows(
        family: &Arc<Saturated>,
        weights: &[u32],
        rows: Vec<Row>,
        basis: &[Monomial],
    ) -> Option<Self> {
        let terms = |row: &Row| family.polynomials[row.equation].terms().len();
        (rows.len() <= MOST_ROWS && rows.iter().map(terms).sum::<usize>() <= MOST_TERMS)
            .then_some(())?;
        let weights = with_reciprocals(family, weights);
        let multiply = |row: Row| {
            let f = &family.polynomials[row.equation];
            let products: Vec<Monomial> = f.support().map(|m| m * &row.multiplier).collect();
            let multiple = Multiple {
                degree: top_degree(f, &weights) + weighted_degree(&row.multiplier, &weights),
                offline: family.offline[row.equation],
                monomials: Vec::new(),
                row,
            };
            (multiple, products)
        };
        let mut rows: Vec<_> = rows.into_iter().map(multiply).collect();
        // Rows that divide by less come first, so that templates use the others only at need.
        let division = |monomial: &Monomial| -> i32 {
            let (own, reciprocals) = monomial.exponents().split_at(family.own_unknowns);
            reciprocals.iter().sum::<i32>() - own.iter().map(|&e| e.min(0)).sum::<i32>()
        };
        rows.sort_by_cached_key(|(multiple, products)| {
            let Row {
                equation,
                multiplier,
            } = multiple.row.clone();
            let cost = (!multiple.offline, division(&multiplier), multiple.degree);
            (cost, products[0].clone(), multiplier, equation)
        });
        let order = |m: &Monomial| Reverse((division(m), weighted_degree(m, &weights)));
        Some(Self::numbered(family, rows, basis, order))
    }

    /// The expansion of these rows, none of them offline. Monomials that are low in `order` come first.
    pub fn in_order<K: Ord>(
        family: &Arc<Saturated>,
        rows: Vec<Row>,
        basis: &[Monomial],
        order: impl Fn(&Monomial) -> K,
    ) -> Self {
        let multiple = |row: Row| {
            let products = family.polynomials[row.equation]
                .support()
                .map(|m| m * &row.multiplier)
                .collect();
            (
                Multiple {
                    row,
                    degree: 0,
                    offline: false,
                    monomials: Vec::new(),
                },
                products,
            )
        };
        Self::numbered(
            family,
            rows.into_iter().map(multiple).collect(),
            basis,
            order,
        )
    }

    /// Each row comes with its monomials.
    fn numbered<K: Ord>(
        family: &Arc<Saturated>,
        rows: Vec<(Multiple, Vec<Monomial>)>,
        basis: &[Monomial],
        order: impl Fn(&Monomial) -> K,
    ) -> Self {
        let mut places: FxHashMap<Monomial, usize> = FxHashMap::default();
        for monomial in rows.iter().flat_map(|row| &row.1).chain(basis) {
            if !places.contains_key(monomial) {
                places.insert(monomial.clone(), 0);
            }
        }
        let mut monomials: Vec<Monomial> = places.keys().cloned().collect();
        monomials.sort_by_cached_key(|m| (order(m), Reverse(m.clone())));
        places.extend(monomials.iter().cloned().zip(0..));
        let number = |(multiple, products): (Multiple, Vec<Monomial>)| Multiple {
            monomials: products.iter().map(|product| places[product]).collect(),
            ..multiple
        };
        let beside = |unknown, monomial: &Monomial| {
            [1, -1].map(|step| places.get(&monomial.times_power(unknown, step)).copied())
        };
        Self {
            family: family.clone(),
            rows: rows.into_iter().map(number).collect(),
            neighbours: (0..family.own_unknowns)
                .map(|unknown| monomials.iter().map(|m| beside(unknown, m)).collect())
                .collect(),
            monomials,
            places,
        }
    }

    /// How many entries its matrix has.
    pub fn entries(&self) -> usize {
        self.rows.len() * self.monomials.len()
    }

    pub fn place(&self, monomial: &Monomial) -> Option<usize> {
        self.places.get(monomial).copied()
    }

    pub fn times(&self, monomial: usize, unknown: usize) -> Option<usize> {
        self.neighbours[unknown][monomial][0]
    }

    pub fn over(&self, monomial: usize, unknown: usize) -> Option<usize> {
        self.neighbours[unknown][monomial][1]
    }

    /// For each monomial, whether one of these rows has it.
    pub fn touched_by(&self, rows: &[usize]) -> Vec<bool> {
        let mut touched = vec![false; self.monomials.len()];
        for &monomial in rows.iter().flat_map(|&row| &self.rows[row].monomials) {
            touched[monomial] = true;
        }
        touched
    }

    /// These sorted rows, and one for each equation that needs a row and has none.
    pub fn with_reduced_equations(&self, rows: &[usize]) -> Vec<usize> {
        let online = rows.iter().filter(|&&row| !self.rows[row].offline).count();
        let mut all = rows.to_vec();
        for &equation in self.family.formulation.required_equations(online) {
            let is_multiple = |&row: &usize| self.rows[row].row.equation == equation;
            if !rows.iter().any(is_multiple) {
                all.extend((0..self.rows.len()).find(is_multiple));
            }
        }
        all.sort_unstable();
        all
    }

    /// How many rows a template of these would eliminate for each instance.
    pub fn count_online(&self, rows: &[usize]) -> usize {
        let all = self.with_reduced_equations(rows);
        all.iter().filter(|&&row| !self.rows[row].offline).count()
    }

    /// Drops each row that alone has some monomial that is not `wanted`, until none is left: no
    /// other row could cancel that monomial.
    pub fn peel(&self, rows: &mut Vec<usize>, wanted: &[usize]) {
        let mut counts = vec![0_usize; self.monomials.len()];
        let monomials = |row: usize| &self.rows[row].monomials;
        rows.iter()
            .flat_map(|&row| monomials(row))
            .for_each(|&m| counts[m] += 1);
        wanted.iter().for_each(|&monomial| counts[monomial] += 1);
        let mut before = usize::MAX;
        while rows.len() < before {
            before = rows.len();
            rows.retain(|&row| {
                let keep = monomials(row).iter().all(|&monomial| counts[monomial] > 1);
                if !keep {
                    monomials(row)
                        .iter()
                        .for_each(|&monomial| counts[monomial] -= 1);
                }
                keep
            });
        }
    }
}

fn top_degree(f: &Polynomial<Node>, weights: &[i64]) -> i64 {
    f.support()
        .map(|m| weighted_degree(m, weights))
        .max()
        .unwrap_or(0)
}

/// The weights of the system's unknowns, and then of the reciprocals.
fn with_reciprocals(family: &Saturated, weights: &[u32]) -> Vec<i64> {
    let own: Vec<i64> = weights.iter().map(|&weight| weight.into()).collect();
    let reciprocals = family.denominators.iter().map(|g| -top_degree(g, &own));
    own.iter().copied().chain(reciprocals).collect()
}

/// The monomials of at most this degree and depth, or `None` if they are too many.
fn multipliers(
    family: &Saturated,
    weights: &[i64],
    degree: i64,
    depth: i32,
) -> Option<Vec<Monomial>> {
    let lowest = |low: Monomial, &unknown: &usize| low.times_power(unknown, -depth);
    let mut found = vec![
        family
            .inverted
            .iter()
            .fold(Monomial::one(weights.len()), lowest),
    ];
    for unknown in family.own_unknowns..weights.len() {
        let powers = |low: &Monomial| {
            (0..=depth)
                .map(|e| low.times_power(unknown, e))
                .collect::<Vec<_>>()
        };
        found = found.iter().flat_map(powers).collect();
        (found.len() <= MOST_ROWS).then_some(())?;
    }
    found.retain(|low| weighted_degree(low, weights) <= degree);
    for (unknown, weight) in weights.iter().enumerate().take(family.own_unknowns) {
        for index in 0..found.len() {
            let most = (degree - weighted_degree(&found[index], weights)) / weight;
            (found.len() + most as usize <= MOST_ROWS).then_some(())?;
            for exponent in 1..=most as i32 {
                found.push(found[index].times_power(unknown, exponent));
            }
        }
    }
    Some(found)
}

/// The expansions of a family from a least degree on, by rising size, for as long as they fit.
pub fn ladder<'a>(
    family: &'a Arc<Saturated>,
    weights: &'a [u32],
    least_degree: i64,
    basis: &'a [Monomial],
) -> impl Iterator<Item = (Reach, Expansion)> + 'a {
    let build = move |degree, depth| {
        let reach = Reach { degree, depth };
        Some((reach, Expansion::new(family, weights, reach, basis)?))
    };
    let mut next = vec![Reach {
        degree: least_degree,
        depth: family.saturates().into(),
    }];
    let mut built = Vec::new();
    std::iter::from_fn(move || {
        built.extend(
            next.drain(..)
                .filter_map(|reach| build(reach.degree, reach.depth)),
        );
        let smallest = (0..built.len()).min_by_key(|&index| built[index].1.rows.len())?;
        let (reach, expansion) = built.remove(smallest);
        next.push(Reach {
            degree: reach.degree + 1,
            ..reach
        });
        if family.saturates() && reach.degree == least_degree {
            next.push(Reach {
                depth: reach.depth + 1,
                ..reach
            });
        }
        Some((reach, expansion))
    })
}
