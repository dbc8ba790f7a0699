//! A quick measure of one template alone, by which the generator chooses among finalists.

use std::ops::{Add, Range};
use std::sync::OnceLock;

use sres_lang::System;
use sres_template::Error;

use crate::fixed::has_multiple_root;
use crate::{RootFinder, SolveOptions, Source, Tables, draw, instance_count};

/// How a template does with no fallback and no second attempt. Scores on other instances add up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Score {
    /// How many instances it has seen.
    pub instances: usize,
    /// How many instances fail after polishing, the unconfirmed ones included.
    misses: usize,
    /// How many are too ill-conditioned to confirm their roots.
    unconfirmed: usize,
    /// How many fail without polishing. A multiple root may count as a repeated one here.
    pub unpolished_failures: usize,
    /// The sum of each instance's mean log10 residual without polishing.
    unpolished_sum: f64,
}

impl Score {
    /// How many instances fail after polishing. A few unconfirmed ones do not count, since no other
    /// template would do better.
    pub fn failures(&self) -> usize {
        match 3 * self.unconfirmed <= self.instances {
            true => self.misses - self.unconfirmed,
            false => self.misses,
        }
    }

    /// Whether at least half of the instances are solved.
    pub fn works(&self) -> bool {
        2 * self.failures() <= self.instances
    }

    /// The mean log10 residual without polishing. Each missing root counts as 0.
    pub fn unpolished_mean(&self) -> f64 {
        self.unpolished_sum / self.instances.max(1) as f64
    }

    /// The same score, with `count` more failures than it has seen.
    pub fn with_failures(self, count: usize) -> Self {
        Self {
            misses: self.misses + count,
            ..self
        }
    }
}

impl Add for Score {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            instances: self.instances + other.instances,
            misses: self.misses + other.misses,
            unconfirmed: self.unconfirmed + other.unconfirmed,
            unpolished_failures: self.unpolished_failures + other.unpolished_failures,
            unpolished_sum: self.unpolished_sum + other.unpolished_sum,
        }
    }
}

/// The instances that all templates of one problem are scored on.
pub struct Scorer<'a> {
    system: &'a System,
    tables: Tables,
    roots: usize,
    instances: Vec<Vec<f64>>,
    /// Whether the one instance will be solved exactly, whatever the template.
    has_multiple_root: OnceLock<bool>,
}

impl<'a> Scorer<'a> {
    /// Draws the instances.
    pub fn new(
        system: &'a System,
        roots: usize,
        instances: usize,
        seed: u64,
    ) -> Result<Self, Error> {
        // Not the instances of a test with the same seed, which would flatter the winner.
        let inputs = |index| Ok(draw(system, !seed, index)?.inputs);
        let indices = 0..instance_count(system, instances);
        Ok(Self {
            instances: indices.map(inputs).collect::<Result<_, Error>>()?,
            tables: Tables::new(system),
            has_multiple_root: OnceLock::new(),
            system,
            roots,
        })
    }

    /// Scores a `Layout` on those of these instances that there are, on this thread.
    pub fn score(&self, source: &dyn Source, instances: Range<usize>) -> Score {
        let linalg = SolveOptions::default().linalg;
        let finder = RootFinder {
            system: self.system,
            tables: &self.tables,
            expected: self.roots,
            sources: vec![source],
            linalg: linalg.as_ref(),
        };
        let mut score = Score::default();
        let is_excused =
            || *(self.has_multiple_root).get_or_init(|| has_multiple_root(self.system, self.roots));
        for inputs in self
            .instances
            .iter()
            .take(instances.end)
            .skip(instances.start)
        {
            let trial = finder.trial(inputs, is_excused);
            score.instances += 1;
            score.misses += usize::from(trial.as_ref().is_none_or(|trial| trial.fails));
            score.unpolished_failures +=
                usize::from(trial.as_ref().is_none_or(|trial| trial.fails_unpolished));
            if let Some(trial) = trial {
                score.unconfirmed += usize::from(trial.is_unconfirmed);
                let sum: f64 = trial.residuals.into_iter().map(logarithm).sum();
                score.unpolished_sum += sum / self.roots.max(1) as f64;
            }
        }
        score
    }
}

/// Log10, with a finite value for zero and for NaN.
pub fn logarithm(size: f64) -> f64 {
    match size {
        0.0 => libm::log10(f64::EPSILON / 2.0),
        _ if size.is_finite() => libm::log10(size),
        _ => 0.0,
    }
}
