//! The convex hull, by the double description method.
//!
//! The hull starts as one point, which satisfies an equation for each coordinate. A point off an
//! equation raises the dimension and turns that equation into a facet; the equations left at the
//! end are the affine hull. A point beyond some facets replaces them by new ones through the
//! ridges of its horizon. Each facet records the vertices on it, so ridges are found without
//! arithmetic and facets need not be simplices.
//!
//! The point to add is always the farthest beyond some facet, and the first such in sorted order.
//! That is a vertex of the final hull, so no other point is ever added.

use std::cmp::Ordering;

use fixedbitset::FixedBitSet;

use crate::budget::Budget;
use crate::form::Form;
use crate::whole::Whole;

/// Both descriptions of a non-empty polytope.
#[derive(Debug)]
pub(crate) struct Hull {
    /// In sorted order.
    pub(crate) vertices: Vec<Vec<i32>>,
    /// Independent forms that vanish on the polytope.
    pub(crate) equations: Vec<Form>,
    pub(crate) facets: Vec<Form>,
}

impl Hull {
    /// The hull of points of one length, or `None` if there are none or the budget runs out.
    pub(crate) fn of(mut points: Vec<&[i32]>, budget: &mut Budget) -> Option<Self> {
        let dimension = points.first()?.len();
        budget.spend(points.len() + dimension * dimension, 100)?;
        points.sort_unstable();
        points.dedup();
        let mut growth = Growth::new(&points);
        let equations = growth.span(budget)?;
        while let Some(open) = growth.facets.iter().position(|facet| !facet.is_final) {
            match growth
                .cloud
                .farthest_below(&growth.facets[open].form, budget)?
            {
                Some(vertex) => growth.add(vertex, dimension - equations.len(), budget)?,
                None => growth.facets[open].is_final = true,
            }
        }
        let mut vertices: Vec<_> = growth
            .vertices
            .iter()
            .map(|vertex| vertex.to_vec())
            .collect();
        vertices.sort_unstable();
        let facets = growth.facets.into_iter().map(|facet| facet.form).collect();
        Some(Self {
            vertices,
            equations,
            facets,
        })
    }

    /// The hull of all sums of a point from each list, or `None` if a coordinate overflows.
    pub(crate) fn of_sums(a: &[Vec<i32>], b: &[Vec<i32>], budget: &mut Budget) -> Option<Self> {
        let dimension = a.first()?.len();
        let count = a.len().checked_mul(b.len())?;
        budget.spend(count, 40 * dimension)?;
        let mut sums = Vec::with_capacity(count * dimension);
        for p in a {
            for q in b {
                for (x, y) in p.iter().zip(q) {
                    sums.push(x.checked_add(*y)?);
                }
            }
        }
        Self::of(
            (0..count)
                .map(|i| &sums[i * dimension..][..dimension])
                .collect(),
            budget,
        )
    }

    /// Forms that are all non-negative exactly on the polytope.
    pub(crate) fn inequalities(&self) -> Vec<Form> {
        let both_sides = self
            .equations
            .iter()
            .flat_map(|form| [form.clone(), form.negated()]);
        both_sides.chain(self.facets.iter().cloned()).collect()
    }
}

/// The sorted input points, with a copy by coordinate so that scanning them vectorises.
struct Cloud<'a> {
    points: &'a [&'a [i32]],
    columns: Vec<Vec<i32>>,
    largest_coordinate: i64,
    values: Vec<i32>,
}

impl<'a> Cloud<'a> {
    fn new(points: &'a [&'a [i32]]) -> Self {
        let columns: Vec<Vec<i32>> = (0..points[0].len())
            .map(|axis| points.iter().map(|point| point[axis]).collect())
            .collect();
        let magnitudes = columns.iter().flatten().map(|&x| i64::from(x).abs());
        let largest_coordinate = magnitudes.fold(1, i64::max);
        Self {
            points,
            columns,
            largest_coordinate,
            values: vec![0; points.len()],
        }
    }

    /// The first point at which the form is lowest, if it is negative there.
    fn farthest_below(&mut self, form: &Form, budget: &mut Budget) -> Option<Option<&'a [i32]>> {
        let reach = form.normal.iter().fold(0_i64, |reach, weight| {
            reach.saturating_add(
                weight
                    .saturated()
                    .abs()
                    .saturating_mul(self.largest_coordinate),
            )
        });
        let lowest = if reach <= i64::from(i32::MAX) {
            budget.spend(self.points.len() + 30, self.columns.len() / 3 + 1)?;
            self.values.fill(0);
            for (weight, column) in form.normal.iter().zip(&self.columns) {
                let weight = weight.saturated() as i32;
                if weight != 0 {
                    for (value, x) in self.values.iter_mut().zip(column) {
                        *value = value.wrapping_add(weight.wrapping_mul(*x));
                    }
                }
            }
            let least = self.values.iter().copied().fold(i32::MAX, i32::min);
            self.points[self.values.iter().position(|&value| value == least)?]
        } else {
            budget.spend(self.points.len(), form.cost())?;
            *self.points.iter().min_by_key(|point| form.at(point))?
        };
        Some(form.at(lowest).sign().is_lt().then_some(lowest))
    }
}

struct Facet {
    form: Form,
    /// Positions in `Growth::vertices`.
    vertices: FixedBitSet,
    /// No input point lies beyond it.
    is_final: bool,
}

impl Facet {
    fn new(form: Form, vertices: FixedBitSet) -> Self {
        Self {
            form,
            vertices,
            is_final: false,
        }
    }
}

/// The hull of the vertices found so far.
struct Growth<'a> {
    cloud: Cloud<'a>,
    vertices: Vec<&'a [i32]>,
    facets: Vec<Facet>,
}

impl<'a> Growth<'a> {
    fn new(points: &'a [&'a [i32]]) -> Self {
        // 1 ≥ 0 is the one facet of a point. It becomes the facet opposite the first vertex.
        let one = Form {
            constant: Whole::ONE,
            normal: vec![Whole::ZERO; points[0].len()],
        };
        let facets = vec![Facet::new(one, FixedBitSet::default())];
        Self {
            cloud: Cloud::new(points),
            vertices: vec![points[0]],
            facets,
        }
    }

    /// Grows the first point into a simplex that spans the input, and returns its equations.
    fn span(&mut self, budget: &mut Budget) -> Option<Vec<Form>> {
        let first = self.vertices[0];
        let through_first = |axis: usize| {
            let mut normal = vec![Whole::ZERO; first.len()];
            normal[axis] = Whole::ONE;
            Form {
                constant: (-i128::from(first[axis])).into(),
                normal,
            }
        };
        let mut untested: Vec<Form> = (0..first.len()).map(through_first).collect();
        let mut equations = Vec::new();
        while let Some(form) = untested.pop() {
            let opposite = form.negated();
            let (base, apex) = if let Some(apex) = self.cloud.farthest_below(&opposite, budget)? {
                (form, apex)
            } else if let Some(apex) = self.cloud.farthest_below(&form, budget)? {
                (opposite, apex)
            } else {
                equations.push(form);
                continue;
            };
            budget.spend(first.len(), 4 * base.cost())?;
            let height = base.at(apex);
            let facet_forms = self.facets.iter_mut().map(|facet| {
                facet.vertices.grow_and_insert(self.vertices.len());
                &mut facet.form
            });
            for form in facet_forms.chain(&mut untested) {
                let value = form.at(apex);
                if !value.is_zero() {
                    *form = form.turned(&value, &base, &height);
                }
            }
            self.facets
                .push(Facet::new(base, (0..self.vertices.len()).collect()));
            self.vertices.push(apex);
        }
        Some(equations)
    }

    /// Adds a vertex that lies outside the hull so far, which spans `rank` dimensions.
    fn add(&mut self, vertex: &'a [i32], rank: usize, budget: &mut Budget) -> Option<()> {
        let (count, cost) = (self.facets.len(), self.facets[0].form.cost());
        let set_cost = 2 * (self.vertices.len() / 64 + 2);
        budget.spend(count, cost + 20)?;
        let values: Vec<Whole> = self
            .facets
            .iter()
            .map(|facet| facet.form.at(vertex))
            .collect();
        let mut created = Vec::new();
        for seen in (0..count).filter(|&facet| values[facet].sign().is_lt()) {
            let corners = &self.facets[seen].vertices;
            // A ridge has at least rank − 1 vertices, and lies on no third facet.
            let near: Vec<usize> = (0..count)
                .filter(|&other| other != seen)
                .filter(|&other| {
                    corners.intersection_count(&self.facets[other].vertices) + 1 >= rank
                })
                .collect();
            budget.spend(count + near.len() * near.len() / 4, set_cost)?;
            for &hidden in near.iter().filter(|&&facet| values[facet].sign().is_gt()) {
                let mut ridge = corners & &self.facets[hidden].vertices;
                let holds = |third: usize| ridge.is_subset(&self.facets[third].vertices);
                if near.iter().any(|&third| third != hidden && holds(third)) {
                    continue;
                }
                budget.spend(10, cost)?;
                ridge.grow_and_insert(self.vertices.len());
                let (old, other) = (&self.facets[seen].form, &self.facets[hidden].form);
                created.push(Facet::new(
                    old.turned(&values[seen], other, &values[hidden]),
                    ridge,
                ));
            }
        }
        let mut signs = values.iter().map(Whole::sign);
        self.facets.retain_mut(|facet| {
            let sign = signs.next();
            if sign == Some(Ordering::Equal) {
                facet.vertices.grow_and_insert(self.vertices.len());
            }
            sign != Some(Ordering::Less)
        });
        self.facets.append(&mut created);
        self.vertices.push(vertex);
        Some(())
    }
}
