//! Two conics, by a member of their pencil that is a pair of lines.
//!
//! det(A + λ·B) is a cubic. If the conics share a real point, its most isolated real root gives two
//! real lines through all four common points, and each line meets a conic in two of them. Persson
//! and Nordberg (Lambda Twist, ECCV 2018) solve P3P this way. For a quartic it is Ferrari's method.

use super::algebra::{Terms, Triple};
use super::formulas::{LEAST_CLARITY, Quadratic, Solved, cubic_root};
use crate::trace::program::{ONE, Program, Value, ZERO, plus};

/// A symmetric matrix on (x, y, 1).
type Conic = [Triple; 3];

const UPPER: [(usize, usize); 6] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];
/// The pair of lines is cut by the line α·x + β·y = 1, which no tidy data knows.
const CUT: [f64; 2] = [-0.2713, 0.3847];
/// A degenerate B makes the cubic's leading coefficient zero. This share of the next stands in.
const LEAST_LEAD: f64 = 1e-25;
/// The weight with which all entries of a point count beside the terms that are left at it.
const STRAY: f64 = 1e-5;

fn symmetric(mut entry: impl FnMut(usize, usize) -> Value) -> Conic {
    [0, 1, 2].map(|i| [0, 1, 2].map(|j| entry(i.min(j), i.max(j))))
}

/// Twice a polynomial of degree 2.
fn conic(program: &mut Program, terms: &Terms) -> Conic {
    symmetric(|i, j| {
        let coefficient = terms.at(&[0, 1].map(|k| i32::from(i == k) + i32::from(j == k)));
        program.scale(if i == j { 2.0 } else { 1.0 }, coefficient)
    })
}

fn apply(program: &mut Program, conic: &Conic, point: Triple) -> Triple {
    conic.map(|row| program.dot(&row, &point))
}

/// det A, and its slope along B.
fn determinant_and_slope(program: &mut Program, a: &Conic, b: &Conic) -> [Value; 2] {
    let adjugate = symmetric(|i, j| program.cross(a[(i + 1) % 3], a[(i + 2) % 3])[j]);
    let [diagonal, rest] = [true, false].map(|on_diagonal| {
        let places = UPPER.into_iter().filter(|(i, j)| (i == j) == on_diagonal);
        program.sum(places.map(|(i, j)| plus(adjugate[i][j], b[i][j])))
    });
    let two = program.constant(2.0);
    [
        program.dot(&a[0], &adjugate[0]),
        program.fma(two, rest, diagonal),
    ]
}

/// The λ of the pair of lines, and how clearly it is a simple root.
fn degenerate_member(program: &mut Program, a: &Conic, b: &Conic) -> (Value, Value) {
    let [constant, linear] = determinant_and_slope(program, a, b);
    let [mut lead, square] = determinant_and_slope(program, b, a);
    if program
        .as_constant(lead)
        .is_none_or(|lead| lead.high() == 0.0)
    {
        let least = program.scale(LEAST_LEAD, square);
        let [size, least] = [lead, least].map(|value| program.abs(value));
        lead = program.pick(size, least, least, lead);
    }
    let reciprocal = program.reciprocal(lead);
    let monic = [constant, linear, square].map(|c| program.multiply(c, reciprocal));
    cubic_root(program, monic)
}

/// The common points of two polynomials of degree 2.
pub(super) fn conics(program: &mut Program, equations: [&Terms; 2], index: Value) -> Solved {
    let [a, b] = equations.map(|terms| conic(program, terms));
    let (weight, steepness) = degenerate_member(program, &a, &b);
    let lines = symmetric(|i, j| program.fma(weight, b[i][j], a[i][j]));
    // The lines meet best the conic that has the smaller share in them.
    let [first, second] = [a, b].map(|c| program.sum(UPPER.map(|(i, j)| plus(c[i][j], c[i][j]))));
    let square = program.multiply(weight, weight);
    let second = program.multiply(square, second);
    let other = symmetric(|i, j| program.pick(first, second, a[i][j], b[i][j]));
    meet(program, &lines, &other, steepness, index)
}

/// The roots of a quartic, lowest power first, as the points of a conic on the parabola y = x².
pub(super) fn quartic(program: &mut Program, polynomial: [Value; 5], index: Value) -> Solved {
    let exponents = [[0, 0], [1, 0], [0, 1], [1, 1], [0, 2]].map(Vec::from);
    let a = conic(
        program,
        &Terms(exponents.into_iter().zip(polynomial).collect()),
    );
    let [two, negative] = [2.0, -1.0].map(|number| program.constant(number));
    let parabola = [
        [two, ZERO, ZERO],
        [ZERO, ZERO, negative],
        [ZERO, negative, ZERO],
    ];
    let (weight, steepness) = degenerate_member(program, &a, &parabola);
    let lines = symmetric(|i, j| program.fma(weight, parabola[i][j], a[i][j]));
    let mut solved = meet(program, &lines, &parabola, steepness, index);
    // Near infinity x is a ratio of rounding errors, which can be another root. Then y gives it away.
    let (x, y) = (solved.point[0], solved.point[1]);
    let square = program.multiply(x, x);
    let (miss, [share, floor, lost]) = (
        program.subtract(square, y),
        [1e-3, 1e-9, 1e300].map(|c| program.constant(c)),
    );
    let (miss, allowed) = (program.abs(miss), program.fma(share, square, floor));
    solved.point = vec![program.pick(miss, allowed, x, lost)];
    solved
}

/// Where a pair of lines meets a conic. The points of a line that meets it in real ones come first.
fn meet(
    program: &mut Program,
    lines: &Conic,
    conic: &Conic,
    steepness: Value,
    index: Value,
) -> Solved {
    let [alpha, beta] = CUT.map(|number| program.constant(number));
    let (u, v) = ([ONE, ZERO, alpha], [ZERO, ONE, beta]);
    let on_cut = |program: &mut Program, conic: &Conic| {
        let [at_u, at_v] = [u, v].map(|point| apply(program, conic, point));
        let form = [(at_u, u), (at_u, v), (at_v, v)].map(|(a, b)| program.dot(&a, &b));
        (form, [at_u, at_v])
    };
    let (split, [at_u, at_v]) = on_cut(program, lines);
    let (split, vertex) = (Quadratic::new(program, split), program.cross(at_u, at_v));
    let ([uu, uv, vv], _) = on_cut(program, conic);
    let twice_uv = program.add(uv, uv);
    let polar = apply(program, conic, vertex);
    let [at_vertex, polar_u, polar_v] = [vertex, u, v].map(|point| program.dot(&polar, &point));

    // Each line joins the vertex to a point σ·u + τ·v.
    let ends = split.roots(program);
    let forms = ends.map(|[sigma, tau]| {
        let half = program.dot(&[polar_u, polar_v], &[sigma, tau]);
        let (first, second) = (
            program.dot(&[uu, twice_uv], &[sigma, tau]),
            program.multiply(vv, tau),
        );
        let at_end = program.dot(&[first, second], &[sigma, tau]);
        Quadratic::new(program, [at_vertex, half, at_end])
    });
    let [middle, two] = [1.5, 2.0].map(|number| program.constant(number));
    let [first, second] = forms.map(|form| program.pick(ZERO, form.discriminant, two, ZERO));
    let count = program.add(first, second);

    let offset = program.subtract(index, middle);
    let order = program.multiply(offset, forms[0].discriminant);
    let mut of_line = |first, second| program.pick(order, ZERO, first, second);
    let form = Quadratic {
        half: of_line(forms[0].half, forms[1].half),
        c: of_line(forms[0].c, forms[1].c),
        discriminant: of_line(forms[0].discriminant, forms[1].discriminant),
        ..forms[0]
    };
    let [sigma, tau] = [0, 1].map(|part| of_line(ends[0][part], ends[1][part]));
    let end = [sigma, tau, program.dot(&[alpha, beta], &[sigma, tau])];
    let distance = program.abs(offset);
    let weights = form.root(program, distance, ONE);
    let [x, y, w] = [0, 1, 2].map(|k| program.dot(&weights, &[vertex[k], end[k]]));
    let reciprocal = program.reciprocal(w);

    let apart = distance_from_conic(program, vertex, polar, at_vertex);
    // A line that touches the conic at its end has only rounding errors left in its form.
    let cancelled = ends.map(|[sigma, _]| {
        let (square, weight) = (
            program.multiply(sigma, sigma),
            program.multiply(uu, at_vertex),
        );
        program.sizes([[square, weight]])
    });
    let clarities = [
        (split, ZERO),
        (forms[0], cancelled[0]),
        (forms[1], cancelled[1]),
    ]
    .map(|(form, others)| form.clarity(program, others));
    let (least, shared) = (
        program.pick(clarities[1], clarities[2], clarities[1], clarities[2]),
        [apart, clarities[0]]
            .into_iter()
            .fold(steepness, |a, b| program.multiply(a, b)),
    );
    let clarity = program.multiply(least, shared);
    // A NaN in the first line's clarity would be passed over.
    let finite = program.require_less(ZERO, clarities[1], ONE);
    Solved {
        count: program.pick(ZERO, split.discriminant, count, ZERO),
        clear: program.require_above(LEAST_CLARITY, clarity, finite),
        point: [x, y].map(|part| program.multiply(part, reciprocal)).into(),
    }
}

/// A conic's value at a point, as a share of its terms. Where the lines cross on the conic, two
/// common points coincide.
fn distance_from_conic(program: &mut Program, point: Triple, polar: Triple, value: Value) -> Value {
    let terms = program.sizes([0, 1, 2].map(|k| [point[k], polar[k]]));
    let [length, slope] = [point, polar].map(|vector| program.sizes(vector.map(|a| [ONE, a])));
    let stray = program.scale(STRAY, length);
    let (size, terms) = (program.abs(value), program.fma(stray, slope, terms));
    program.quotient(size, terms)
}
