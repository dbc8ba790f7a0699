//! Monomial sets to start from: the lattice points of Minkowski sums (the paper's Algorithm 1).

use sres_polytope::{Polytope, Sum, Summand, Sums};

use super::family::{PackedFamily, Rules};
use super::point::{Point, sum};

/// A Minkowski sum has at most this many lattice points.
pub(super) const MAX_COLUMNS: usize = 4000;

/// Sorted and moved to a standard place, so that translates are equal.
pub(super) fn standardised(family: &PackedFamily, points: &[Vec<i32>]) -> Vec<Point> {
    let mut points: Vec<Point> = points
        .iter()
        .map(|point| family.lattice.pack(point))
        .collect();
    points.sort_unstable();
    points.iter().map(|&point| point - points[0]).collect()
}

/// The sums of the unit simplex, the equations' Newton polytopes, and that of one extra polynomial.
pub(super) fn minkowski_sums(family: &PackedFamily, most_columns: usize) -> Sums {
    let (lattice, dimension) = (family.lattice, family.lattice.unknowns);
    let hull = |points: &[Point]| {
        let lowest = points.iter().copied().min().unwrap_or_default();
        let moved = |&point: &Point| lattice.exponents(point - lowest).collect();
        Polytope::hull(dimension, &points.iter().map(moved).collect::<Vec<_>>())
    };
    let mut summands = vec![Summand {
        polytope: Polytope::unit_simplex(dimension),
        supply: if family.rules == Rules::Paper {
            1
        } else {
            usize::MAX
        },
        is_exclusive: false,
    }];
    for equation in &family.equations {
        let polytope = hull(&equation.terms.iter().map(|term| term.0).collect::<Vec<_>>());
        match (summands[1..].iter_mut()).find(|summand| summand.polytope == polytope) {
            Some(summand) => summand.supply += 1,
            None => summands.push(Summand {
                polytope,
                supply: 1,
                is_exclusive: false,
            }),
        }
    }
    summands.extend((0..dimension).map(|unknown| Summand {
        polytope: hull(&[Point::default(), lattice.unit(unknown)]),
        supply: 1,
        is_exclusive: true,
    }));
    Sums::new(dimension, summands, most_columns)
}

/// The monomial sets of every displacement δ, smallest first.
pub(super) fn displaced(family: &PackedFamily, sum: &Sum) -> Vec<Vec<Point>> {
    let sets = sum.polytope.displacements(MAX_COLUMNS);
    sets.iter()
        .map(|points| standardised(family, points))
        .collect()
}

/// `columns` together with its translate by `step`.
pub(super) fn swept(columns: &[Point], step: Point) -> Vec<Point> {
    sum(columns, &[Point::default(), step])
}
