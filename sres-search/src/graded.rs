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
            let mut removal = Removal {
                family,
                eigenproblem: family.roots,
                may_substitute: true,
                spared: &[],
                rng: &mut rng,
                stop,
                steps: &mut steps,
            };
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
