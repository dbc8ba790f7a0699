//! The move that changes a pivot of the Gauss-Jordan step.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use sres_poly::Rng;
use sres_template::{Formulation, Reduction};

use super::Search;
use super::candidate::Candidate;
use super::family::PackedFamily;
use super::point::Point;

/// Of so many changes, the one that adds the fewest columns is made. It is given up if it adds more
/// than three fifths of them and more than `FREE_GROWTH`: it would cost many moves.
const PIVOTS_TRIED: usize = 3;
const FREE_GROWTH: usize = 80;
/// The chance that rows follow their leads. Otherwise they stay with their equations' places, among
/// which the leads shift, and the move goes farther.
const FOLLOW_LEADS: f64 = 0.5;

/// A Gauss-Jordan elimination, and the monomials of each of its equations, the lead first.
struct Change {
    reduction: Reduction,
    supports: Vec<Vec<Point>>,
}

impl Search<'_> {
    /// A family that differs from the candidate's in about one pivot, and the monomials that the
    /// candidate's rows have in both. `old` are its columns.
    pub(super) fn with_another_pivot(
        &self,
        from: &Candidate,
        old: &[Point],
        rng: &mut Rng,
    ) -> Option<(Arc<PackedFamily>, Vec<Point>)> {
        let (plain, leads) = (&self.families[0], from.family.leads());
        let mut others = plain.online_support();
        others.retain(|point| !leads.contains(point));
        let follows_leads = rng.f64() < FOLLOW_LEADS;
        let changes = (0..PIVOTS_TRIED).filter_map(|_| Change::draw(plain, &leads, &others, rng));
        let (columns, change) = changes
            .map(|change| (change.columns(from, old, follows_leads), change))
            .min_by_key(|(columns, _)| columns.len())?;
        (columns.len() <= old.len() + (old.len() * 3 / 5).max(FREE_GROWTH)).then_some(())?;
        let formulation = Formulation {
            reduction: Some(change.reduction),
            ..plain.shared.formulation.clone()
        };
        let family = PackedFamily::new(self.context, formulation, plain.rules).ok()??;
        Some((Arc::new(family), columns))
    }
}

impl Change {
    /// One of `others` takes the place of one of the `leads`.
    fn draw(
        plain: &PackedFamily,
        leads: &[Point],
        others: &[Point],
        rng: &mut Rng,
    ) -> Option<Self> {
        let (mut order, mut others) = (leads.to_vec(), others.to_vec());
        rng.shuffle(&mut order);
        // Pivots on the rim of the support shrink the Newton polytopes most.
        let distance = plain.lattice.distance_from_middle(&others, 1.0, rng);
        others.sort_by_cached_key(|&point| -(1e3 * distance(point) * rng.f64()) as i64);
        order.insert(0, *others.first()?);
        order.extend(&others[1..]);
        let monomials = Vec::from_iter(order.iter().map(|&point| plain.lattice.unpack(point)));
        let (reduction, supports) = plain.shared.reduction_with_supports(&monomials)?;
        let points = |support: Vec<usize>| support.into_iter().map(|at| order[at]).collect();
        Some(Self {
            supports: supports.into_iter().map(points).collect(),
            reduction,
        })
    }

    /// The monomials of the equation that takes the place of one of `family`'s, if it is changed.
    fn successor(
        &self,
        family: &PackedFamily,
        equation: usize,
        follows_leads: bool,
    ) -> Option<&[Point]> {
        let place_in = |step: &Reduction| step.equations.iter().position(|&each| each == equation);
        let new = &self.reduction;
        let place = match (&family.shared.formulation.reduction, follows_leads) {
            (Some(old), true) => {
                let lead = &old.leads[place_in(old)?];
                let entered = || new.leads.iter().position(|lead| !old.leads.contains(lead));
                (new.leads.iter().position(|each| each == lead)).or_else(entered)
            }
            _ => place_in(new),
        };
        Some(&self.supports[place?])
    }

    /// `old` and the monomials of a candidate's rows after the change, sorted.
    fn columns(&self, from: &Candidate, old: &[Point], follows_leads: bool) -> Vec<Point> {
        let mut all = FxHashSet::from_iter(old.iter().copied());
        for shift in &from.shifts {
            let support = self.successor(&from.family, shift.equation, follows_leads);
            all.extend(
                support
                    .into_iter()
                    .flatten()
                    .map(|&point| point + shift.multiplier),
            );
        }
        let mut columns = Vec::from_iter(all);
        columns.sort_unstable();
        columns
    }
}
