//! Shrinks a trial's permissible set to its fixed point, and tests what is left.

use sres_backends::first_shared;

use super::Partition;
use super::trial::Trial;
use crate::echelon::Element;
use crate::family::Rules;

impl Partition<'_> {
    /// The trial as a valid partition, if it can be made one.
    pub(super) fn settle(&self, mut trial: Trial, rules: Rules) -> Option<Trial> {
        let is_valid = self.close(&mut trial) && {
            self.drop_zero_eigenvalues(&mut trial, rules);
            self.can_be_solved(&mut trial, rules)
        };
        self.charge(&trial);
        is_valid.then_some(trial)
    }

    /// Forbids monomials until the action takes each permissible one to a known one. False as soon
    /// as the basis is smaller than the root count.
    fn close(&self, trial: &mut Trial) -> bool {
        loop {
            trial.place_pending();
            if trial.basis.len() < self.echelon.family.roots {
                return false;
            }
            let fails = |&monomial: &Element| {
                !self.products[monomial].is_some_and(|product| trial.is_known(product))
            };
            let failed: Vec<Element> = trial
                .sets
                .permissible
                .iter()
                .copied()
                .filter(fails)
                .collect();
            if failed.is_empty() {
                return true;
            }
            trial.forbid(&failed);
        }
    }

    /// A basis monomial that no product depends on is a zero column of the action matrix.
    fn drop_zero_eigenvalues(&self, trial: &mut Trial, rules: Rules) {
        while trial.basis.len() > self.echelon.family.roots {
            let mut is_product = vec![false; self.products.len()];
            let products = || {
                trial
                    .sets
                    .permissible
                    .iter()
                    .filter_map(|&monomial| self.products[monomial])
            };
            products().for_each(|product| is_product[product] = true);
            let product_slots = trial.slots_of(products());
            let before = trial.basis.len();
            for place in (0..before).rev() {
                let line = trial.basis[place];
                let monomial = trial.frame.lines[line];
                if is_product[monomial]
                    || (rules == Rules::Paper && self.is_touched(trial, monomial))
                {
                    continue;
                }
                trial.frame.tableau.support(line, &mut trial.pattern);
                if first_shared(&trial.pattern, &product_slots).is_none() {
                    trial.abandon(line);
                    trial.basis.remove(place);
                }
            }
            if trial.basis.len() == before {
                return;
            }
            let permissible = std::mem::take(&mut trial.sets.permissible);
            trial.sets.permissible = permissible
                .into_iter()
                .filter(|&monomial| trial.is_known(monomial))
                .collect();
        }
    }

    fn is_touched(&self, trial: &Trial, monomial: Element) -> bool {
        self.echelon.touching[monomial]
            .iter()
            .any(|row| self.is_kept[*row] && !trial.removed.contains(row))
    }

    fn can_be_solved(&self, trial: &mut Trial, rules: Rules) -> bool {
        let mut substituted = 0;
        for unknown in 0..self.echelon.family.shared.own_unknowns {
            let is_known = |monomial| trial.is_known(monomial);
            if !self.echelon.has_pair(unknown, is_known) {
                if self.echelon.substitutes(unknown, is_known).next().is_none() {
                    return false;
                }
                substituted += 1;
            }
        }
        trial.sets.substituted = substituted;
        let has_full_rank = || {
            (0..self.products.len())
                .all(|monomial| trial.is_known(monomial) || !self.is_touched(trial, monomial))
        };
        trial.basis.len() >= self.echelon.family.roots
            && (rules == Rules::Relaxed || has_full_rank())
    }
}
