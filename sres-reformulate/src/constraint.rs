//! Rotations and spheres: groups of unknowns whose constraints hold for all inputs.

use sres_poly::{Node, Zp};

use crate::arena::{Arena, Unknown};
use crate::modular::{dependences, lift};
use crate::poly::{Factors, Poly, monomials, value_at};

/// The most monomials that one normal form is sought among: those of degree 3 in a rotation.
const MOST_MONOMIALS: usize = 220;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constraint {
    /// The entries, by columns, of a matrix of SO(3).
    Rotation(Vec<Unknown>),
    /// The entries of a unit vector. Two are the cosine and sine of an angle.
    Sphere(Vec<Unknown>),
}

/// The rotation, by columns, of a unit quaternion whose scalar part is first.
pub fn rotation_of(q: &[Zp]) -> Vec<Zp> {
    let (w, v) = (q[0], &q[1..]);
    let diagonal = w * w - v[0] * v[0] - v[1] * v[1] - v[2] * v[2];
    let entry = |index: usize| {
        let (i, j) = (index % 3, index / 3);
        let outer = Zp::new(2) * v[i] * v[j];
        match (j + 3 - i) % 3 {
            0 => outer + diagonal,
            1 => outer - Zp::new(2) * w * v[3 - i - j],
            _ => outer + Zp::new(2) * w * v[3 - i - j],
        }
    };
    (0..9).map(entry).collect()
}

impl Constraint {
    pub fn unknowns(&self) -> &[Unknown] {
        match self {
            Self::Rotation(unknowns) | Self::Sphere(unknowns) => unknowns,
        }
    }

    /// Quadrics whose roots are the rotations, or the sphere.
    pub fn equations(&self, arena: &mut Arena) -> Vec<Poly> {
        let entries = Vec::from_iter(self.unknowns().iter().map(|&u| Poly::unknown(u)));
        let one = Poly::constant(Node::ONE);
        if let Self::Sphere(_) = self {
            let square = arena.inner_product(&entries, &entries);
            return vec![arena.difference(&square, &one)];
        }
        let (a, b, c) = (&entries[..3], &entries[3..6], &entries[6..]);
        let mut equations = Vec::new();
        for (u, v, value) in [(a, a, &one), (b, b, &one), (a, b, &Poly::default())] {
            let product = arena.inner_product(u, v);
            equations.push(arena.difference(&product, value));
        }
        for (k, i, j) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            let (plus, minus) = (arena.product(&a[i], &b[j]), arena.product(&a[j], &b[i]));
            let cross = arena.difference(&plus, &minus);
            equations.push(arena.difference(&cross, &c[k]));
        }
        equations
    }

    /// Gives its unknowns random values that satisfy it.
    pub fn draw(&self, arena: &mut Arena, point: &mut [Zp]) {
        let values = match self {
            Self::Rotation(_) => rotation_of(&unit_vector(arena, 4)),
            Self::Sphere(unknowns) => unit_vector(arena, unknowns.len()),
        };
        (self.unknowns().iter().zip(values)).for_each(|(unknown, value)| point[unknown.0] = value);
    }

    /// Random points that satisfy it.
    pub fn points(&self, arena: &mut Arena, count: usize) -> Vec<Vec<Zp>> {
        let point = |_| {
            let mut point = arena.random_point();
            self.draw(arena, &mut point);
            point
        };
        (0..count).map(point).collect()
    }

    /// The polynomial modulo the constraint, at the least degree in its unknowns.
    pub fn normal_form(&self, arena: &mut Arena, polynomial: &Poly) -> Option<Poly> {
        let unknowns = self.unknowns();
        let degree = polynomial.degree_in(unknowns);
        let points = |arena: &mut Arena, count| self.points(arena, count);
        rewritten(arena, polynomial, unknowns, unknowns, degree, points)
    }
}

/// A random point of the sphere, by stereographic projection.
pub fn unit_vector(arena: &mut Arena, size: usize) -> Vec<Zp> {
    loop {
        let plane: Vec<Zp> = (1..size).map(|_| arena.random()).collect();
        let square = plane.iter().fold(Zp::default(), |sum, &x| sum + x * x);
        if let Some(scale) = (Zp::new(1) + square).inverse() {
            let rest = plane.iter().map(|&x| (x + x) * scale);
            return [(Zp::new(1) - square) * scale]
                .into_iter()
                .chain(rest)
                .collect();
        }
    }
}

/// Writes each monomial in `old` as a polynomial in `new` of the least degree, at most `degree`, by
/// interpolation at the `points`.
pub fn rewritten(
    arena: &mut Arena,
    polynomial: &Poly,
    old: &[Unknown],
    new: &[Unknown],
    degree: usize,
    points: impl Fn(&mut Arena, usize) -> Vec<Vec<Zp>>,
) -> Option<Poly> {
    let mut all: Vec<Factors> = Vec::new();
    for degree in 0..=degree {
        all.extend(monomials(new, degree));
        (all.len() <= MOST_MONOMIALS).then_some(())?;
    }
    let (parts, first) = (polynomial.collected(old), all.len());
    all.extend(parts.keys().cloned());
    let points = points(arena, first + 4);
    let values = |m: &Factors| points.iter().map(|point| value_at(m, point)).collect();
    let mut found = dependences(&Vec::from_iter(all.iter().map(values)));
    found.retain(|dependence| dependence.place >= first);
    (found.len() == parts.len()).then_some(())?;
    let mut pairs = Vec::new();
    for (dependence, cofactor) in found.iter().zip(parts.into_values()) {
        let mut image = Poly::default();
        for &(place, weight) in &dependence.weights {
            (image.0).insert(all[place].clone(), arena.builder.constant(lift(weight)?));
        }
        pairs.push((cofactor, image));
    }
    Some(arena.sum_of_products(&pairs))
}
