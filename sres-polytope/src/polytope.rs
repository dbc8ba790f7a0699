//! The polytope type and its public operations.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use malachite::Rational;

use crate::budget::Budget;
use crate::hull::Hull;
use crate::{displacement, lattice, volume};

/// The convex hull of finitely many lattice points. It may be flat, or empty. Clones are cheap.
#[derive(Clone)]
pub struct Polytope {
    dimension: usize,
    shape: Shape,
}

#[derive(Clone)]
enum Shape {
    Empty,
    Known(Arc<Hull>),
    TooComplex,
}

impl Polytope {
    /// The convex hull of `points`.
    ///
    /// # Panics
    /// If a point does not have `dimension` coordinates.
    pub fn hull(dimension: usize, points: &[Vec<i32>]) -> Self {
        assert!(
            points.iter().all(|point| point.len() == dimension),
            "a point of another dimension"
        );
        if points.is_empty() {
            return Self {
                dimension,
                shape: Shape::Empty,
            };
        }
        let points = points.iter().map(Vec::as_slice).collect();
        Self::from_outcome(dimension, Hull::of(points, &mut Budget::new()))
    }

    fn from_outcome(dimension: usize, hull: Option<Hull>) -> Self {
        let shape = hull.map_or(Shape::TooComplex, |hull| Shape::Known(Arc::new(hull)));
        Self { dimension, shape }
    }

    /// The hull of the origin and the unit vectors: the Newton polytope of a general linear form.
    pub fn unit_simplex(dimension: usize) -> Self {
        let corner = |one| (0..dimension).map(|axis| i32::from(axis == one)).collect();
        Self::hull(dimension, &(0..=dimension).map(corner).collect::<Vec<_>>())
    }

    /// How many coordinates a point has.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The vertices, sorted. There are none if the polytope is empty or too complex.
    pub fn vertices(&self) -> &[Vec<i32>] {
        match &self.shape {
            Shape::Known(hull) => &hull.vertices,
            Shape::Empty | Shape::TooComplex => &[],
        }
    }

    /// Whether its hull was given up, for too many steps or a coordinate past 32 bits.
    ///
    /// Sums with such a polytope are too complex as well, and questions about it get `None`.
    /// All such polytopes of one dimension compare equal.
    pub fn is_too_complex(&self) -> bool {
        matches!(self.shape, Shape::TooComplex)
    }

    /// The set of all sums of a point of `self` and a point of `other`.
    ///
    /// # Panics
    /// If the dimensions differ.
    pub fn minkowski_sum(&self, other: &Self) -> Self {
        self.sum_within(other, &mut Budget::new())
    }

    pub(crate) fn sum_within(&self, other: &Self, budget: &mut Budget) -> Self {
        assert_eq!(
            self.dimension, other.dimension,
            "a polytope of another dimension"
        );
        match (&self.shape, &other.shape) {
            (Shape::Known(a), Shape::Known(b)) => {
                let sum = Hull::of_sums(&a.vertices, &b.vertices, budget);
                Self::from_outcome(self.dimension, sum)
            }
            (Shape::Empty, _) | (Shape::TooComplex, Shape::Known(_)) => self.clone(),
            _ => other.clone(),
        }
    }

    /// Answers a question within one budget. The empty polytope gets the default answer.
    fn ask<T: Default>(&self, question: impl FnOnce(&Hull, &mut Budget) -> Option<T>) -> Option<T> {
        match &self.shape {
            Shape::Empty => Some(T::default()),
            Shape::Known(hull) => question(hull, &mut Budget::new()),
            Shape::TooComplex => None,
        }
    }

    /// The lattice points, sorted. `None` if there are more than `limit`, or past the work bound.
    pub fn lattice_points(&self, limit: usize) -> Option<Vec<Vec<i32>>> {
        self.ask(|hull, budget| lattice::points(hull, limit, budget))
    }

    pub(crate) fn lattice_points_within(
        &self,
        limit: usize,
        budget: &mut Budget,
    ) -> Option<Vec<Vec<i32>>> {
        self.ask(|hull, _| lattice::points(hull, limit, budget))
    }

    /// The lattice points, sorted, of the polytope moved an infinitesimal step along `direction`
    /// (the paper's δ): a point on a facet stays unless δ·(outward normal) < 0. `None` past the
    /// work bound.
    ///
    /// # Panics
    /// If the direction has another dimension.
    pub fn displaced_lattice_points(&self, direction: &[i8]) -> Option<Vec<Vec<i32>>> {
        assert_eq!(
            self.dimension,
            direction.len(),
            "a direction of another dimension"
        );
        let direction = direction.iter().map(|&step| i32::from(step)).collect();
        let sets = self
            .ask(|hull, budget| displacement::point_sets(hull, &[direction], usize::MAX, budget));
        Some(sets?.pop().unwrap_or_default())
    }

    /// The distinct non-empty results of [`displaced_lattice_points`](Self::displaced_lattice_points)
    /// over δ in {−1, 0, 1}ⁿ, smallest first. Above six dimensions, δ runs over a fixed sample of
    /// 729 that includes 0, ±(1, …, 1) and the axes.
    ///
    /// The list is empty when [`lattice_points(limit)`](Self::lattice_points) is `None`, or past
    /// the work bound. Otherwise its last member is that of δ = 0: all the lattice points.
    pub fn displacements(&self, limit: usize) -> Vec<Vec<Vec<i32>>> {
        let directions = displacement::directions(self.dimension);
        self.ask(|hull, budget| displacement::point_sets(hull, &directions, limit, budget))
            .unwrap_or_default()
    }

    /// The Euclidean volume, which is zero for a flat polytope. `None` past the work bound.
    pub fn volume(&self) -> Option<Rational> {
        self.ask(|hull, budget| volume::euclidean(&hull.vertices, budget))
    }

    fn identity(&self) -> (usize, bool, &[Vec<i32>]) {
        (self.dimension, self.is_too_complex(), self.vertices())
    }
}

impl PartialEq for Polytope {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Polytope {}

impl Hash for Polytope {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Debug for Polytope {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_too_complex() {
            return formatter.write_str("Polytope(too complex)");
        }
        formatter
            .debug_tuple("Polytope")
            .field(&self.vertices())
            .finish()
    }
}
