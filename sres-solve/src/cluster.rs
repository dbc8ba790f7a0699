//! The centre of a cluster of eigenvalues.
//!
//! Rounding splits an m-fold root into m that are each wrong by ε^(1/m), but their mean is right
//! to ε. The mean of an unknown is the trace of multiplication by it on the cluster's invariant
//! subspace, which holds even where the single eigenvectors mean nothing.

use sres_poly::{Complex64, modulus};

use super::dense::{add_multiple, inner, invert, length, null_space, orthogonalize};

/// How much farther than its own links a cluster is from the rest.
const GAP: f64 = 3.0;
/// A generous bound on an action matrix's relative error, which splits an m-fold root by its m-th root.
const NOISE: f64 = 1e-8;
/// A singular value of a unit matrix that is below this is only rounding.
const EXACT_RANK: f64 = 1e-15;
/// A vector belongs to the invariant subspace if it misses by less: √ε, with room.
const MOST_NEGLECTED: f64 = 1e-6;
/// A least-squares problem with a smaller relative pivot would keep fewer than five digits.
const LEAST_PIVOT: f64 = 1e-11;

/// A point that may be a multiple root.
pub struct Centre {
    pub point: Vec<Complex64>,
    /// The size of the cluster, which bounds the multiplicity.
    pub members: usize,
}

/// The groups of two or more that stand apart in single-linkage clustering, and are tight enough to
/// come from one root. They are nested, and the largest come first. Distances are relative.
pub(super) fn clusters(count: usize, distance: impl Fn(usize, usize) -> f64) -> Vec<Vec<usize>> {
    let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
    let mut links: Vec<_> = pairs.map(|(a, b)| (distance(a, b), a, b)).collect();
    links.retain(|link| link.0.is_finite());
    links.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut group_of: Vec<usize> = (0..count).collect();
    let mut groups: Vec<(Vec<usize>, f64)> = (0..count).map(|one| (vec![one], 0.0)).collect();
    let mut found = Vec::new();
    let mut consider = |(members, longest): &(Vec<usize>, f64), next: f64| {
        let tight = *longest < libm::pow(NOISE, 1.0 / members.len() as f64);
        if members.len() > 1 && tight && next > GAP * longest {
            found.push(members.clone());
        }
    };
    for (link, a, b) in links {
        let (a, b) = (group_of[a], group_of[b]);
        if a != b {
            consider(&groups[a], link);
            consider(&groups[b], link);
            let moved = std::mem::take(&mut groups[b].0);
            moved.iter().for_each(|&member| group_of[member] = a);
            groups[a].0.extend(moved);
            groups[a].1 = link;
        }
    }
    groups
        .iter()
        .for_each(|group| consider(group, f64::INFINITY));
    found.sort_by_key(|members| std::cmp::Reverse(members.len()));
    found
}

/// The means of the clusters among points.
pub(super) fn means(points: &[Vec<Complex64>], scales: &[f64]) -> Vec<Centre> {
    let distance = |a: usize, b: usize| {
        let parts = points[a].iter().zip(&points[b]).zip(scales);
        parts
            .map(|((x, y), scale)| modulus(x - y) / (modulus(*x) + modulus(*y) + scale))
            .sum()
    };
    let mean = |members: Vec<usize>| {
        let mut point = vec![Complex64::ZERO; scales.len()];
        let share = (members.len() as f64).recip().into();
        members
            .iter()
            .for_each(|&one| add_multiple(&mut point, share, &points[one]));
        Centre {
            point,
            members: members.len(),
        }
    };
    clusters(points.len(), distance)
        .into_iter()
        .map(mean)
        .collect()
}

/// An orthonormal basis of the invariant subspace of an eigenvalue, built as a staircase: the
/// shifted matrix sends each vector into the span of the earlier ones, so the first is an
/// eigenvector. It ends early where no such vector exists. `shifted` is square and column-major.
pub(super) fn invariant_subspace(
    mut shifted: Vec<Complex64>,
    size: usize,
    dimension: usize,
) -> Vec<Complex64> {
    let norm = length(&shifted).max(1.0);
    shifted.iter_mut().for_each(|entry| *entry /= norm);
    let mut basis: Vec<Complex64> = Vec::new();
    for _ in 0..dimension {
        let row = |i| shifted.iter().skip(i).step_by(size).copied().collect();
        let earlier = basis
            .chunks(size)
            .map(|v| v.iter().map(Complex64::conj).collect());
        let rows = (0..size).map(row).chain(earlier).collect();
        let (null, neglected) = null_space(rows, size, EXACT_RANK, 1);
        if neglected > MOST_NEGLECTED || null.len() < size {
            break;
        }
        basis.extend(&null[..size]);
        for column in shifted.chunks_mut(size) {
            orthogonalize(column, &null[..size], |_, _| {});
        }
    }
    basis
}

/// The mean eigenvalue of the X with `low`·X = `high`, which have `rows` rows.
pub(super) fn mean_ratio(
    mut low: Vec<Complex64>,
    high: &[Complex64],
    rows: usize,
) -> Option<Complex64> {
    let tolerance = LEAST_PIVOT * length(&low);
    invert(&mut low, rows, tolerance, &mut Vec::new()).then_some(())?;
    let diagonal = low.chunks(rows).zip(high.chunks(rows));
    Some(diagonal.map(|(a, b)| inner(a, b)).sum::<Complex64>() / (low.len() / rows) as f64)
}
