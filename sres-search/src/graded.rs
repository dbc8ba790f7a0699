//! Starts with a degree of their own for each block of unknowns.
//!
//! Equations are often of low degree in a rotation's unknowns and of another in a translation's. A
//! set that grows in one block at a time is then far smaller than one of a single total degree, and
//! there are few such sets however many unknowns there are (Dickenstein and Emiris, "Multihomogeneous
//! resultant formulae by means of complexes", 2003).

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use sres_poly::Rng;

use super::Search;
use super::candidate::Candidate;
use super::echelon::Echelon;
use super::family::PackedFamily;
use super::partition::Partition;
use super::point::{Point, sorted, sum};
use super::removal::Removal;

/// To reduce a larger set takes more than a few seconds.
const MOST_COLUMNS: usize = 1500;
/// How many favourable sets are reduced, and for how many of their actions.
const FAVOURABLE_SETS: usize = 3;
const ACTIONS: usize = 4;

impl Search<'_> {
    /// The reductions of the smallest favourable sets, until `budget` steps have passed.
    pub(super) fn graded_starts(&mut self, budget: u64) -> Vec<Candidate> {
        let family = self.families[0].clone();
        let first = with_divisors(&family, family.online_support());
        let blocks = blocks(&family, &first);
        // Where there is a start, the flat ones give a degree of its own to an unknown that an equation
        // is linear in.
        let has_start = self.front.smallest().is_some();
        let is_flat = |block: &&Vec<usize>| {
            has_start && matches!(block[..], [only] if !family.linear_in(only).is_empty())
        };
        if blocks.len() - blocks.iter().filter(is_flat).count() < 2 {
            return Vec::new();
        }
        let simplex = |block: &Vec<usize>| {
            let units = block.iter().map(|&unknown| family.lattice.unit(unknown));
            Vec::from_iter(units.chain([Point::default()]))
        };
        let simplices = Vec::from_iter(blocks.iter().map(simplex));
        let mut waiting = BTreeSet::from([(0, first)]);
        let (mut found, mut favourable, mut steps) = (Vec::new(), 0, 0);
        while let Some((size, columns)) = waiting.pop_first() {
            let is_enough = favourable == FAVOURABLE_SETS || steps > budget;
            if is_enough || size > MOST_COLUMNS || (self.context.stop)() {
                break;
            }
            let reduced = self.reduce_graded_set(&family, &columns, &mut steps);
            let sound = self.admit(reduced);
            favourable += usize::from(!sound.is_empty());
            found.extend(sound);
            let larger = simplices.iter().map(|simplex| sum(&columns, simplex));
            waiting.extend(larger.map(|set| (set.len(), set)));
        }
        found
    }

    /// Reduces the partitions with the smallest eigenproblems.
    fn reduce_graded_set(
        &mut self,
        family: &Arc<PackedFamily>,
        columns: &[Point],
        steps: &mut u64,
    ) -> Vec<Candidate> {
        let stop = self.context.stop;
        let Some(echelon) = Echelon::new(family, columns.to_vec(), family.extend(columns), stop)
        else {
            return Vec::new();
        };
        let actions = family.lattice.steps();
        *steps += echelon.steps + 4 * actions.len() as u64 * echelon.frame.steps();
        let eigenproblem = |action: Point| {
            Some((
                Partition::new(&echelon, action, None)?.eigenproblem(),
                action,
            ))
        };
        let mut passing: Vec<(usize, Point)> =
            actions.into_par_iter().filter_map(eigenproblem).collect();
        passing.sort_by_key(|&(eigenproblem, action)| (eigenproblem, action < Point::default()));
        let seeded = Vec::from_iter(
            passing
                .iter()
                .take(ACTIONS)
                .map(|&(_, action)| (action, self.rng.fork())),
        );
        let reduce = |(action, mut rng): (Point, Rng)| {
            let mut steps = 0;
            let mut removal = Removal::of_start(family, &mut rng, stop, &mut steps);
            let reduced =
                Partition::new(&echelon, action, None).and_then(|whole| removal.run(whole));
            (reduced, steps)
        };
        let (reduced, taken): (Vec<_>, Vec<_>) = seeded.into_par_iter().map(reduce).unzip();
        *steps += taken.iter().sum::<u64>();
        reduced.into_iter().flatten().collect()
    }
}

/// These monomials and all that divide them, sorted.
fn with_divisors(family: &PackedFamily, mut points: Vec<Point>) -> Vec<Point> {
    let lattice = family.lattice;
    for unknown in 0..lattice.unknowns {
        let lower = |&point: &Point| {
            let power = lattice.exponents(point).nth(unknown).unwrap_or(0);
            let next = move |&point: &Point| Some(point - lattice.unit(unknown));
            std::iter::successors(Some(point), next).take(1 + power.max(0) as usize)
        };
        points = sorted(points.iter().flat_map(lower));
    }
    points
}

/// Two unknowns are in one block if to swap them leaves the sorted `support` as it is.
fn blocks(family: &PackedFamily, support: &[Point]) -> Vec<Vec<usize>> {
    let lattice = family.lattice;
    let are_alike = |a: usize, b: usize| {
        support.iter().all(|&point| {
            let mut exponents = Vec::from_iter(lattice.exponents(point));
            exponents.swap(a, b);
            support.binary_search(&lattice.pack(&exponents)).is_ok()
        })
    };
    let mut blocks: Vec<Vec<usize>> = Vec::new();
    for unknown in 0..lattice.unknowns {
        match blocks.iter_mut().find(|block| are_alike(block[0], unknown)) {
            Some(block) => block.push(unknown),
            None => blocks.push(vec![unknown]),
        }
    }
    blocks
}

#[cfg(test)]
mod tests {
    use sres_backends::{Ideal, ModularField, algebra};
    use sres_lang::Problem;
    use sres_template::Context;

    use super::*;
    use crate::{Front, Rules};

    /// The sizes of the graded starts of five equations in five unknowns.
    fn sizes(coefficients: usize, monomials: &str, roots: usize) -> Vec<[usize; 2]> {
        let text = format!(
            "inputs = ['C[5,{coefficients}]']\nunknowns = ['x[2]', 'y[3]']\nequations = ['C * {monomials}']"
        );
        let problem = Problem::parse("case", &text).unwrap();
        let context = Context {
            system: problem.system(),
            roots,
            ideal: &Ideal {
                unknowns: 5,
                equations: Vec::new(),
                nonzero: Vec::new(),
            },
            field: &ModularField,
            algebra: &*algebra("builtin").unwrap(),
            effort: 1,
            seed: 0,
            stop: &|| false,
            progress: &|_, _| (),
        };
        let mut search = Search {
            context: &context,
            works: &|_| true,
            families: Vec::new(),
            front: Front::default(),
            is_beyond_tracing: false,
            rng: Rng::with_seed(0),
        };
        search.plain_family(Rules::Relaxed).unwrap();
        let starts = search.graded_starts(u64::MAX).into_iter();
        Vec::from_iter(starts.map(|start| [start.size.eigenproblem(), start.size.cols]))
    }

    /// A Koszul matrix has degree 1 in one block and 3 in the other: 4 times 10 monomials.
    #[test]
    fn a_bilinear_system_gets_no_more_than_its_koszul_matrix() {
        let sizes = sizes(12, "kron([x; 1], [y; 1])", 10);
        let least = sizes.iter().min().unwrap();
        assert!(least[0] == 10 && least[1] <= 40, "{sizes:?}");
    }

    #[test]
    fn unknowns_that_are_all_alike_get_none() {
        assert!(sizes(21, "monomials([x; y], 2)", 32).is_empty());
    }
}
