//! The lattice points that survive an infinitesimal displacement.
//!
//! Such a move gains no point, and loses those on the facets that it pushes inward. So the points
//! are listed once, each with the facets it lies on, and a direction is only a mask of facets.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::budget::Budget;
use crate::hull::Hull;
use crate::lattice;

/// Up to this dimension every direction is tried. Above it, a sample of as many.
const EXHAUSTIVE_DIMENSION: usize = 6;

/// All of {−1, 0, 1}ⁿ, or a fixed sample of it.
pub(crate) fn directions(dimension: usize) -> Vec<Vec<i32>> {
    let count = 3_usize.pow(dimension.min(EXHAUSTIVE_DIMENSION) as u32);
    if dimension <= EXHAUSTIVE_DIMENSION {
        let digit = |code: usize, axis| (code / 3_usize.pow(axis as u32) % 3) as i32 - 1;
        let digits = |code| (0..dimension).map(|axis| digit(code, axis)).collect();
        return (0..count).map(digits).collect();
    }
    let mut sample = [0, 1, -1].map(|step| vec![step; dimension]).to_vec();
    for (step, rest) in [(1, 0), (-1, 0), (0, 1), (0, -1), (-1, 1), (1, -1)] {
        for special in 0..dimension {
            sample.push(
                (0..dimension)
                    .map(|axis| if axis == special { step } else { rest })
                    .collect(),
            );
        }
    }
    let mut random = fastrand::Rng::with_seed(0);
    sample.resize_with(count, || {
        (0..dimension).map(|_| random.i32(-1..=1)).collect()
    });
    sample
}

/// The distinct non-empty point sets of the directions, smallest first.
pub(crate) fn point_sets(
    hull: &Hull,
    directions: &[Vec<i32>],
    limit: usize,
    budget: &mut Budget,
) -> Option<Vec<Vec<Vec<i32>>>> {
    let points = lattice::points(hull, limit, budget)?;
    let facets = hull.inequalities();
    budget.spend(
        points.len() + directions.len(),
        facets.iter().map(|form| form.cost()).sum(),
    )?;
    let touched: Vec<FixedBitSet> = points
        .iter()
        .map(|point| select(&facets, |form| form.at(point).is_zero()))
        .collect();
    let masks: FxHashSet<FixedBitSet> = directions
        .iter()
        .map(|direction| select(&facets, |form| form.slope(direction).sign().is_gt()))
        .collect();
    budget.spend(masks.len() * points.len(), facets.len() / 64 + 5)?;
    let survivors: FxHashSet<FixedBitSet> = masks
        .iter()
        .map(|mask| select(&touched, |on| on.is_disjoint(mask)))
        .collect();
    let mut sets = Vec::new();
    for kept in survivors {
        let members = (0..points.len()).filter(|&point| kept.contains(point));
        let set: Vec<Vec<i32>> = members.map(|point| points[point].clone()).collect();
        budget.spend(set.len(), 100)?;
        if !set.is_empty() {
            sets.push(set);
        }
    }
    sets.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    Some(sets)
}

/// The positions of the items that pass the test.
fn select<T>(items: &[T], test: impl Fn(&T) -> bool) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(items.len());
    set.extend((0..items.len()).filter(|&position| test(&items[position])));
    set
}
