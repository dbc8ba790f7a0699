//! Starts whose multipliers are free of one unknown.
//!
//! If some equation gives an unknown by back-substitution, a template may eliminate it without ever
//! multiplying by it. Such templates are far smaller, and too far from the others for a walk to find.

use rayon::prelude::*;
use sres_poly::Rng;

use super::Search;
use super::candidate::Candidate;
use super::echelon::Echelon;
use super::family::PackedFamily;
use super::favourable::LARGE_START;
use super::partition::Partition;
use super::point::{Point, sum};
use super::removal::Removal;

/// How many degrees a flat set may grow by, to make up for the multipliers that it lacks.
const MOST_GROWTH: usize = 2;
/// It is given up once it has this many times the columns of the start that it came from, or of a large one.
const MOST_COLUMNS: usize = 4;
/// From a start of more columns, each unknown's flat set takes ten seconds to reduce.
const LARGEST_START: usize = 2 * LARGE_START;
/// How often each action's partition is reduced, for a set of up to `SMALL` columns and a larger one.
const DESCENTS: [usize; 2] = [3, 1];
const SMALL: usize = 300;

impl Search<'_> {
    /// For each unknown that an equation is linear in, the reductions of ever larger flat sets, until
    /// one has no extra eigenvalue.
    pub(super) fn flat_starts(&mut self, starts: &[Candidate]) -> Vec<Candidate> {
        let smallest = starts.iter().map(Candidate::columns).min_by_key(Vec::len);
        let Some(columns) = smallest.filter(|columns| columns.len() <= LARGEST_START) else {
            return Vec::new();
        };
        let plain = self.families[0].clone();
        let linear = (0..plain.shared.own_unknowns).filter(|&k| !plain.linear_in(k).is_empty());
        let seeded = Vec::from_iter(linear.map(|unknown| (unknown, self.rng.u64(..))));
        let most_columns = MOST_COLUMNS * columns.len().min(LARGE_START);
        let reduced = |(unknown, seed): (usize, u64)| {
            let mut found: Vec<Candidate> = Vec::new();
            for set in flat_sets(&plain, &columns, unknown).take(1 + MOST_GROWTH) {
                let is_exact = |each: &Candidate| each.size.eigenproblem() == plain.roots;
                if found.iter().any(is_exact) || set.len() > most_columns {
                    break;
                }
                found.extend(self.reduce_flat_set(set, unknown, seed));
            }
            found
        };
        let found = seeded.into_par_iter().flat_map_iter(reduced).collect();
        self.admit(found)
    }

    fn reduce_flat_set(&self, columns: Vec<Point>, unknown: usize, seed: u64) -> Vec<Candidate> {
        let (family, stop) = (&self.families[0], self.context.stop);
        let Some(echelon) = Echelon::new(family, columns.clone(), family.extend(&columns), stop)
        else {
            return Vec::new();
        };
        let rng = &mut Rng::with_seed(seed);
        let power = |&point: &Point| family.lattice.exponents(point).nth(unknown);
        let shadow = Vec::from_iter(
            columns
                .iter()
                .copied()
                .filter(|point| power(point) == Some(0)),
        );
        let reduce = |action: Point| {
            let partition = Partition::new(&echelon, action, Some(&shadow))
                .or_else(|| Partition::new(&echelon, action, None))?;
            Removal::of_start(family, rng, stop, &mut 0).run(partition)
        };
        let descents = DESCENTS[usize::from(columns.len() > SMALL)];
        let actions = family.lattice.steps().repeat(descents).into_iter();
        actions.filter_map(reduce).collect()
    }
}

/// The shadow of `columns` along an unknown, times each power of it that the equations have. Each
/// further set has one degree more in the other unknowns.
fn flat_sets(
    family: &PackedFamily,
    columns: &[Point],
    unknown: usize,
) -> impl Iterator<Item = Vec<Point>> + use<> {
    let lattice = family.lattice;
    let power = move |point: Point| lattice.exponents(point).nth(unknown).unwrap_or(0);
    let times = move |count: i32| {
        let exponents = (0..lattice.unknowns).map(|k| if k == unknown { count } else { 0 });
        lattice.pack(&Vec::from_iter(exponents))
    };
    let terms = family.equations.iter().flat_map(|equation| &equation.terms);
    let degree = terms.map(|term| power(term.0)).max().unwrap_or(0);
    let shadow = Vec::from_iter(columns.iter().map(|&point| point - times(power(point))));
    let first = sum(&shadow, &Vec::from_iter((0..=degree).map(times)));
    let others = (0..lattice.unknowns).filter(|&k| k != unknown);
    let simplex = Vec::from_iter(others.map(|k| lattice.unit(k)).chain([Point::default()]));
    std::iter::successors(Some(first), move |set| Some(sum(set, &simplex)))
}
