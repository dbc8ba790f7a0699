//! A matrix that projects onto a line or a plane gives way to the direction w of that line or normal.
//!
//! Such a matrix is w·w′/(w·w), or the identity less that. Its five or six unknowns and their
//! quadrics become the two coordinates of a chart of directions, which is in general position.

use sres_poly::{Node, Rational, Zp};

use crate::arena::{Arena, Unknown};
use crate::constraint::{rewritten, unit_vector};
use crate::count::Counter;
use crate::modular::{dependences, independent, lift};
use crate::poly::{Factors, Poly, degree_in, joint_support, product};
use crate::rules::recognise::take_equations;
use crate::stage::Stage;
use crate::substitute::Images;

/// The row and column of each entry of a symmetric matrix. The trace may stand for the last.
const ENTRIES: [[usize; 2]; 6] = [[0, 0], [0, 1], [0, 2], [1, 1], [1, 2], [2, 2]];
/// The directions are (u, v, 1 − α·u − β·v). These fractions are short, since they reach offline rows.
const TILTS: [[i32; 2]; 2] = [[7, 29], [13, 37]];
/// The dimension and the degree of the Veronese surface, which these matrices fill.
const VERONESE: [usize; 2] = [2, 4];

/// One way in which some unknowns may be the entries of a projector.
struct Spelling {
    /// In the order of `ENTRIES`.
    entries: Vec<Unknown>,
    is_onto_a_plane: bool,
}

pub fn apply(arena: &mut Arena, counter: &Counter, stage: &Stage) -> Option<Stage> {
    let mut stage = stage.clone();
    let mut own = stage.equations.clone();
    own.retain(|f| f.degree() > 1 && arena.has_constant_coefficients(f));
    let free = stage.free_unknowns();
    let mut windows = Vec::from_iter(free.windows(6).chain(free.windows(5)));
    windows.retain(|window| own.iter().filter(|f| f.is_in(window)).count() >= 3);
    let spellings = windows.into_iter().flat_map(orders).flat_map(|entries| {
        [false, true].map(|is_onto_a_plane| Spelling {
            entries: entries.clone(),
            is_onto_a_plane,
        })
    });
    let spelling = spellings.into_iter().find(|spelling| {
        let point = spelling.points(arena, 1).remove(0);
        take_equations(
            arena,
            counter,
            &mut stage,
            &spelling.entries,
            &point,
            VERONESE,
        )
    })?;
    spelling.chart(arena, stage)
}

/// Every order of these unknowns.
fn orders(unknowns: &[Unknown]) -> Vec<Vec<Unknown>> {
    unknowns.iter().fold(vec![Vec::new()], |orders, &unknown| {
        let inserted = |order: &Vec<Unknown>| {
            let at = |place| [&order[..place], &[unknown], &order[place..]].concat();
            Vec::from_iter((0..=order.len()).rev().map(at))
        };
        orders.iter().flat_map(inserted).collect()
    })
}

impl Spelling {
    fn points(&self, arena: &mut Arena, count: usize) -> Vec<Vec<Zp>> {
        let point = |_| {
            let (mut point, w) = (arena.random_point(), unit_vector(arena, 3));
            for (entry, [i, j]) in self.entries.iter().zip(ENTRIES) {
                point[entry.0] = match self.is_onto_a_plane {
                    true => Zp::new((i == j).into()) - w[i] * w[j],
                    false => w[i] * w[j],
                };
            }
            point
        };
        (0..count).map(point).collect()
    }

    fn chart(&self, arena: &mut Arena, mut stage: Stage) -> Option<Stage> {
        let (entries, name) = (&self.entries, arena.phrase(&self.entries));
        let coordinates = arena.add_unknowns(&format!("direction({name})"), 2);
        let tilts = TILTS.map(|[above, below]| {
            arena
                .builder
                .constant(Rational::from_signeds(-above, below))
        });
        let w = [
            Poly::unknown(coordinates[0]),
            Poly::unknown(coordinates[1]),
            Poly::linear(&coordinates, tilts.into_iter().chain([Node::ONE])),
        ];
        let denominator = arena.inner_product(&w, &w);
        let mut numerator = |[i, j]: [usize; 2]| {
            let outer = arena.product(&w[i], &w[j]);
            match (self.is_onto_a_plane, i == j) {
                (false, _) => outer,
                (true, true) => arena.difference(&denominator, &outer),
                (true, false) => arena.difference(&Poly::default(), &outer),
            }
        };
        let mut images =
            Images::from_iter(entries.iter().copied().zip(ENTRIES.map(&mut numerator)));
        let below = arena.node_of(&denominator);
        let reciprocal = arena.reciprocal(below);
        let value = |(&entry, image): (&Unknown, &Poly)| {
            let above = arena.node_of(image);
            (entry, arena.builder.multiply(above, reciprocal))
        };
        let values = Vec::from_iter(images.iter().map(value));

        let filler = arena.add_unknown("denominator");
        images.insert(filler, denominator.clone());
        let mut charted = |f: &Poly| {
            let points = |arena: &mut Arena, count| self.points(arena, count);
            let lowest = rewritten(arena, f, entries, entries, f.degree_in(entries), points)?;
            let degree = lowest.degree_in(entries);
            let fillers = |monomial: &Factors| vec![filler; degree - degree_in(monomial, entries)];
            let filled =
                lowest.map_monomials(|monomial| Some(product(monomial, &fillers(monomial))));
            Some(arena.substitute(&filled, &images))
        };
        let mut equations: Vec<Poly> = stage
            .equations
            .iter()
            .map(&mut charted)
            .collect::<Option<_>>()?;
        stage.nonzero = stage.nonzero.iter().map(charted).collect::<Option<_>>()?;
        stage.nonzero.push(denominator);
        equations.retain(|f| !f.is_zero());
        stage.equations = without_common_direction(arena, equations, &coordinates);
        stage.exchange(arena, &values, &coordinates);
        let target = if self.is_onto_a_plane {
            "plane"
        } else {
            "line"
        };
        (stage.steps).push(format!(
            "The matrix of {name} projects onto a {target}, and gives way to a chart of its direction."
        ));
        stage.stand_in_steps = Some(stage.steps.len());
        Some(stage)
    }
}

/// N·c = c becomes three equations w·(w·c). A combination of such has a lower degree in the
/// `coordinates`, and its multiples are not needed.
fn without_common_direction(
    arena: &mut Arena,
    mut equations: Vec<Poly>,
    coordinates: &[Unknown],
) -> Vec<Poly> {
    let is_own = |f: &mut Poly| f.holds(coordinates) && arena.has_constant_coefficients(f);
    let own = Vec::from_iter(equations.extract_if(.., is_own));
    let top = |f: &Poly| {
        let degree = f.degree_in(coordinates);
        f.map_monomials(|m| (degree_in(m, coordinates) == degree).then(|| m.clone()))
    };
    let mut lower = Vec::new();
    for dependence in dependences(&vectors(arena, &Vec::from_iter(own.iter().map(top)))) {
        let mut parts = vec![(Node::ONE, &own[dependence.place])];
        for (place, weight) in dependence.weights {
            parts.extend(lift(-weight).map(|weight| (arena.builder.constant(weight), &own[place])));
        }
        lower.push(arena.combination(parts));
    }
    let times = |&unknown: &Unknown| {
        lower
            .iter()
            .map(move |f| f.map_monomials(|m| Some(product(m, &[unknown]))))
    };
    let multiples = Vec::from_iter(coordinates.iter().flat_map(times));
    let all = [&lower[..], &multiples, &own].concat();
    let is_multiple = |place: &usize| (lower.len()..lower.len() + multiples.len()).contains(place);
    let needed = independent(&vectors(arena, &all))
        .into_iter()
        .filter(|place| !is_multiple(place));
    equations.extend(needed.map(|place| all[place].clone()));
    equations
}

/// The constant coefficients of each polynomial, over Z_p.
fn vectors(arena: &mut Arena, polynomials: &[Poly]) -> Vec<Vec<Zp>> {
    let support = joint_support(polynomials);
    let mut vector = |f: &Poly| {
        Vec::from_iter(
            support
                .iter()
                .map(|m| arena.fingerprint(f.coefficient(m), 1)[0]),
        )
    };
    polynomials.iter().map(&mut vector).collect()
}
