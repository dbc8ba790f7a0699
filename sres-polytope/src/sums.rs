//! The Minkowski sums of some polytopes, by rising number of lattice points.
//!
//! The subsets of a system's equations are exponentially many, but most equations share a Newton
//! polytope. So sums run over multisets of distinct polytopes, and a sum is built only once one
//! with a summand less has been asked for.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::Polytope;
use crate::budget::Budget;

/// A polytope that sums are made of.
pub struct Summand {
    /// The polytope.
    pub polytope: Polytope,
    /// How often it may be added.
    pub supply: usize,
    /// A sum has at most one of the summands that are exclusive.
    pub is_exclusive: bool,
}

/// A Minkowski sum.
pub struct Sum {
    /// How often it has each summand.
    counts: Vec<usize>,
    /// The polytope.
    pub polytope: Polytope,
    /// Its sorted lattice points.
    pub points: Vec<Vec<i32>>,
}

/// A queue of sums, the smallest first. It starts with the origin, the sum of nothing.
pub struct Sums {
    summands: Vec<Summand>,
    most_points: usize,
    waiting: BTreeMap<(usize, Vec<usize>), Sum>,
    built: BTreeSet<Vec<usize>>,
    steps: u64,
}

impl Sums {
    /// The sums that have at most `most_points` lattice points.
    pub fn new(dimension: usize, summands: Vec<Summand>, most_points: usize) -> Self {
        let points = vec![vec![0; dimension]];
        let origin = Sum {
            counts: vec![0; summands.len()],
            polytope: Polytope::hull(dimension, &points),
            points,
        };
        Self {
            waiting: BTreeMap::from([((1, origin.counts.clone()), origin)]),
            built: BTreeSet::new(),
            steps: 0,
            summands,
            most_points,
        }
    }

    /// How many lattice points the next sum has, if there is one.
    pub fn next_size(&self) -> Option<usize> {
        Some(self.waiting.first_key_value()?.0.0)
    }

    /// The steps spent on hulls and lattice points so far, each about a nanosecond.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Up to `count` of the smallest sums, or `None` if none is left. Once `stop` says so, no more
    /// sums are built.
    pub fn next_batch(
        &mut self,
        count: usize,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Sum>> {
        // A much larger sum must wait for the children of the first.
        let limit = self.next_size()? * 5 / 4;
        let mut batch = Vec::new();
        while batch.len() < count && self.next_size().is_some_and(|size| size <= limit) {
            batch.extend(self.waiting.pop_first().map(|entry| entry.1));
        }
        self.queue_children(&batch, stop);
        Some(batch)
    }

    /// Queues every sum with one more summand than one of `sums`.
    fn queue_children(&mut self, sums: &[Sum], stop: &(dyn Fn() -> bool + Sync)) {
        let mut children = Vec::new();
        for sum in sums {
            let has_exclusive = (self.summands.iter().zip(&sum.counts))
                .any(|(summand, &count)| summand.is_exclusive && count > 0);
            for (place, summand) in self.summands.iter().enumerate() {
                let mut counts = sum.counts.clone();
                counts[place] += 1;
                // A point adds nothing.
                if summand.polytope.vertices().len() > 1
                    && counts[place] <= summand.supply
                    && !(has_exclusive && summand.is_exclusive)
                    && self.built.insert(counts.clone())
                {
                    children.push((sum, summand, counts));
                }
            }
        }
        let build = |(sum, summand, counts): (&Sum, &Summand, Vec<usize>)| {
            let budget = &mut Budget::new();
            let polytope = sum.polytope.sum_within(&summand.polytope, budget);
            let points = polytope.lattice_points_within(self.most_points, budget);
            (
                points.map(|points| Sum {
                    counts,
                    polytope,
                    points,
                }),
                budget.spent(),
            )
        };
        let built: Vec<_> = children
            .into_par_iter()
            .filter(|_| !stop())
            .map(build)
            .collect();
        for (sum, steps) in built {
            self.steps += steps;
            self.waiting
                .extend(sum.map(|sum| ((sum.points.len(), sum.counts.clone()), sum)));
        }
    }
}
