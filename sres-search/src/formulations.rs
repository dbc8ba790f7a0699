//! The formulations that the search tries.
//!
//! Sparser equations give smaller templates, and Gauss-Jordan elimination makes them sparser. Which
//! monomials to pivot on is not known in advance, so several choices compete.

use std::sync::Arc;

use rayon::prelude::*;
use sres_backends::{Ideal, Quotient, TermOrder};
use sres_classical::action_templates;
use sres_poly::Rng;
use sres_template::{Context, Error, Formulation, Reciprocal, Size, Template};

use super::Search;
use super::candidate::Candidate;
use super::echelon::Echelon;
use super::family::{PackedFamily, Rules};
use super::moves::pick;
use super::partition::Partition;
use super::removal::Removal;
use super::starts::swept;

impl Search<'_> {
    /// The equations as written. A `nonzero` polynomial gets a reciprocal only if it must: when the
    /// roots that it excludes are too many to be discarded as extra eigenvalues.
    pub(super) fn plain_family(
        &mut self,
        rules: Rules,
    ) -> Result<Option<Arc<PackedFamily>>, Error> {
        let context = self.context;
        let mut formulation = Formulation::default();
        let is_monomial = |place: &usize| context.ideal.nonzero[*place].terms().len() == 1;
        let (monomials, others): (Vec<usize>, Vec<usize>) =
            (0..context.ideal.nonzero.len()).partition(is_monomial);
        if !others.is_empty() {
            let nonzero = monomials
                .iter()
                .map(|&place| context.ideal.nonzero[place].clone())
                .collect();
            let laurent = Ideal {
                nonzero,
                ..context.ideal.clone()
            };
            let quotient = context.algebra.quotient(
                &laurent,
                &TermOrder::grevlex(laurent.unknowns),
                context.stop,
            )?;
            if !matches!(quotient, Quotient::Finite(basis) if basis.len() < 2 * context.roots) {
                formulation.reciprocals = others.into_iter().map(Reciprocal::Nonzero).collect();
            }
        }
        let family = PackedFamily::new(context, formulation, rules)?.map(Arc::new);
        self.families.extend(family.clone());
        Ok(family)
    }

    /// Adds up to `count` Gauss-Jordan eliminations of `plain`.
    pub(super) fn add_reduced_families(
        &mut self,
        plain: &PackedFamily,
        count: usize,
    ) -> Result<(), Error> {
        let lattice = plain.lattice;
        let mut support = plain.online_support();
        for attempt in 0..8 * count {
            if self.families.len() > count || (self.context.stop)() {
                break;
            }
            let height = lattice.random_height(&mut self.rng);
            let distance = lattice.distance_from_middle(&support, 1.0, &mut self.rng);
            support.sort_by_cached_key(|&point| {
                let degree = f64::from(lattice.exponents(point).sum::<i32>());
                let priority = match attempt % 4 {
                    0 => 10.0 * degree + height(point),
                    1 => degree + height(point),
                    2 => height(point),
                    _ => distance(point),
                };
                -(1e4 * priority) as i64
            });
            let formulation = Formulation {
                reduction: plain.reduction(&support),
                ..plain.shared.formulation.clone()
            };
            if self
                .families
                .iter()
                .all(|family| family.shared.formulation != formulation)
            {
                self.families.extend(
                    PackedFamily::new(self.context, formulation, plain.rules)?.map(Arc::new),
                );
            }
        }
        Ok(())
    }

    /// Starts from the action-matrix method. A Gröbner basis knows where the false roots are, so it
    /// helps where they have been costly to remove.
    pub(super) fn action_starts(&mut self) -> Vec<Candidate> {
        let (context, members) = (self.context, self.front.unbeaten());
        let fewest_columns = members
            .iter()
            .map(|member| member.size.cols)
            .min()
            .unwrap_or(0);
        let is_cheap = |size: Size| {
            size.eigenproblem() == context.roots && 4 * size.cols <= 5 * fewest_columns
        };
        if self.front.smallest().is_some_and(is_cheap) || (context.stop)() {
            return Vec::new();
        }
        let brief = Context {
            effort: context.effort.div_ceil(3),
            progress: &|_, _| {},
            ..*context
        };
        let templates = action_templates(&brief).unwrap_or_default();
        let adopted = templates.iter().filter_map(|template| self.adopt(template));
        self.admit(adopted.take(4).collect())
    }

    /// An action template as a candidate, if it has the reciprocals of this search.
    pub(super) fn adopt(&self, template: &Template) -> Option<Candidate> {
        let (plain, formulation) = (&self.families[0], &template.formulation);
        (formulation.reciprocals == plain.shared.formulation.reciprocals).then_some(())?;
        let family = PackedFamily::new(self.context, formulation.clone(), plain.rules).ok()??;
        Candidate::adopt(&Arc::new(family), template)
    }

    /// Gives every other formulation its starts, on the monomials of the best of `starts`.
    pub(super) fn reformulate(&mut self, starts: &[Candidate], budget: u64) -> Vec<Candidate> {
        let mut best: Vec<&Candidate> = starts.iter().collect();
        best.sort_by_key(|start| start.size.cols + start.size.eigenproblem());
        best.truncate(8);
        let share = budget / self.families.len() as u64;
        let seeded: Vec<(&Arc<PackedFamily>, Rng)> = self.families[1..]
            .iter()
            .map(|family| (family, self.rng.fork()))
            .collect();
        let stop = self.context.stop;
        let found: Vec<Candidate> = (seeded.into_par_iter())
            .flat_map_iter(|(family, mut rng)| {
                let directions = family.lattice.steps();
                let (mut found, mut steps) = (Vec::new(), 0);
                for _ in 0..directions.len() {
                    let start = pick(&best, &mut rng);
                    let columns = swept(&start.columns(), *pick(&directions, &mut rng));
                    let Some(echelon) =
                        Echelon::new(family, columns.clone(), family.extend(&columns), stop)
                    else {
                        break;
                    };
                    steps += echelon.steps;
                    let mut actions = [*pick(&directions, &mut rng), start.action].into_iter();
                    let partition =
                        actions.find_map(|action| Partition::new(&echelon, action, None));
                    if let Some(partition) =
                        partition.filter(|partition| partition.keeps_required_equations(&[]))
                    {
                        let eigenproblem = start.size.eigenproblem();
                        found.extend(
                            Removal {
                                family,
                                eigenproblem,
                                may_substitute: rng.bool(),
                                spared: &[],
                                rng: &mut rng,
                                stop,
                                steps: &mut steps,
                            }
                            .run(partition),
                        );
                    }
                    if steps >= share {
                        break;
                    }
                }
                found
            })
            .collect();
        self.admit(found)
    }
}
