//! The smallest candidates for each size of eigenproblem.

use std::collections::BTreeMap;

use sres_template::{Size, pareto_front};

use super::candidate::Candidate;

/// How many Gauss-Jordan eliminations are kept for each eigenproblem and action.
const FORMULATIONS: usize = 2;

/// For each size of eigenproblem, the candidates with fewest rows. Those of one size differ by
/// orders of magnitude in accuracy, so each action keeps its own. The equations as written keep
/// theirs too, since they need no Gauss-Jordan at run time.
#[derive(Clone, Default)]
pub struct Front {
    levels: BTreeMap<usize, Vec<Candidate>>,
}

impl Front {
    pub(super) fn insert(&mut self, candidate: &Candidate) {
        let level = self
            .levels
            .entry(candidate.size.eigenproblem())
            .or_default();
        let is_plain = |other: &Candidate| other.family.shared.formulation.reduction.is_none();
        let is_rival = |place: &usize| {
            level[*place].action == candidate.action
                && is_plain(&level[*place]) == is_plain(candidate)
        };
        let rivals: Vec<usize> = (0..level.len()).filter(is_rival).collect();
        let twin = rivals
            .iter()
            .find(|&&place| level[place].is_akin(candidate));
        if let Some(&place) = twin.or(rivals.get(FORMULATIONS - 1)) {
            if level[place].size.rows <= candidate.size.rows {
                return;
            }
            level.remove(place);
        }
        let place = level.partition_point(|other| other.size.rows <= candidate.size.rows);
        level.insert(place, candidate.clone());
    }

    pub(super) fn merge(&mut self, other: &Self) {
        other
            .candidates()
            .for_each(|candidate| self.insert(candidate));
    }

    /// All of them, by eigenproblem and then by rows.
    pub fn candidates(&self) -> impl Iterator<Item = &Candidate> {
        self.levels.values().flatten()
    }

    /// Whether some candidate is at least as small as this size.
    pub(super) fn matches(&self, size: Size) -> bool {
        self.levels
            .range(..=size.eigenproblem())
            .any(|(_, level)| level[0].size.rows <= size.rows)
    }

    /// The candidates that no other beats, by rising eigenproblem.
    pub(super) fn unbeaten(&self) -> Vec<Candidate> {
        let best = self.levels.values().map(|level| level[0].clone());
        pareto_front(best, |candidate| candidate.size)
    }

    pub(super) fn smallest(&self) -> Option<Size> {
        self.candidates().next().map(|candidate| candidate.size)
    }
}
