//! Two or three equations as one polynomial in a hidden unknown, by a small determinant.
//!
//! With x hidden, three quadrics give y², y·z and z² as linear forms in (y, z, 1). Products of those
//! can be reduced in two ways, which leaves three linear forms that vanish at a root. Their
//! determinant has degree 8 (Kukelova, Heller and Fitzgibbon, CVPR 2016).

use super::algebra::{Terms, Triple};
use crate::trace::program::{ONE, Program, Value, ZERO, plus};

/// A system as a polynomial in one of its unknowns.
pub(super) struct Eliminant {
    /// Lowest power first.
    pub polynomial: Vec<Value>,
    /// The sizes of the terms that cancelled to its first and its last coefficient.
    pub cancelled: [Value; 2],
    /// The point at the root that was given, with a last entry to divide the others by.
    pub point: Vec<Value>,
}

/// The coefficients of y, z and 1, each a polynomial in x.
type Form = [Vec<Value>; 3];

const SQUARES: [[i32; 2]; 3] = [[2, 0], [1, 1], [0, 2]];

/// Hides an unknown of one polynomial, of two curves, or of three quadrics.
pub(super) fn eliminate(
    program: &mut Program,
    equations: &[Terms],
    hidden: usize,
    root: Value,
) -> Eliminant {
    let equations: Vec<Terms> = equations
        .iter()
        .map(|terms| terms.starting_with(hidden))
        .collect();
    let mut eliminant = match &equations[..] {
        [a, b] => two_curves(program, [a, b], root),
        [a, b, c] => three_quadrics(program, [a, b, c], root),
        _ => Eliminant {
            polynomial: equations[0].along_first(&[]),
            cancelled: [ZERO; 2],
            point: vec![root, ONE],
        },
    };
    eliminant.point[..equations.len()].rotate_right(hidden);
    eliminant
}

/// Bézout's determinant of two polynomials that are linear or quadratic in y.
fn two_curves(program: &mut Program, curves: [&Terms; 2], root: Value) -> Eliminant {
    let mut curves = curves.map(|curve| [0, 1, 2].map(|y| curve.along_first(&[y])));
    curves.sort_by_key(|curve| curve[2] != [ZERO]);
    let [a, b] = &curves;
    let [top, middle, bottom] = [(2, 1), (2, 0), (1, 0)]
        .map(|(i, j)| program.convolve(&[[&a[i], &b[j]]], &[[&a[j], &b[i]]]));
    // The determinant is the first product less the second, and w·y + rest vanishes at a root.
    let (products, [w, rest]) = match [a, b].map(|curve| curve[2] == [ZERO]) {
        [_, true] => ([[&a[1][..], &b[0]], [&a[0], &b[1]]], [&a[1], &a[0]]),
        [true, _] => ([[&a[1][..], &bottom], [&a[0], &middle]], [&a[1], &a[0]]),
        _ => ([[&middle[..], &middle], [&top, &bottom]], [&top, &middle]),
    };
    let [w, rest] = [w, rest].map(|entry| program.horner(entry, root));
    let length = products.iter().map(|[a, b]| a.len() + b.len()).max();
    let longest = products
        .iter()
        .filter(|[a, b]| Some(a.len() + b.len()) == length);
    let leads: Vec<[Value; 2]> = longest
        .map(|pair| pair.map(|factor| factor[factor.len() - 1]))
        .collect();
    Eliminant {
        polynomial: program.convolve(&products[..1], &products[1..]),
        cancelled: [
            program.sizes(products.map(|pair| pair.map(|factor| factor[0]))),
            program.sizes(leads),
        ],
        point: vec![program.multiply(root, w), program.negative(rest), w],
    }
}

impl Eliminant {
    /// The unknowns at the root that was given, which is that of the unknown `hidden`.
    pub fn unknowns(&self, program: &mut Program, hidden: usize, root: Value) -> Vec<Value> {
        let count = self.point.len() - 1;
        let reciprocal = program.reciprocal(self.point[count]);
        let unknown = |k: usize| {
            if k == hidden {
                root
            } else {
                program.multiply(self.point[k], reciprocal)
            }
        };
        (0..count).map(unknown).collect()
    }
}

/// The adjugate and the determinant of the coefficients of y², y·z and z².
fn square_block(program: &mut Program, quadrics: [&Terms; 3]) -> ([Triple; 3], Value) {
    let columns = SQUARES.map(|[y, z]| quadrics.map(|quadric| quadric.at(&[0, y, z])));
    let adjugate = [0, 1, 2].map(|k| program.cross(columns[(k + 1) % 3], columns[(k + 2) % 3]));
    (adjugate, program.dot(&adjugate[1], &columns[1]))
}

fn three_quadrics(program: &mut Program, quadrics: [&Terms; 3], root: Value) -> Eliminant {
    let (adjugate, determinant) = square_block(program, quadrics);
    let negative = program.constant(-1.0);
    let factor = program.quotient(negative, determinant);
    let [yy, yz, zz]: [Form; 3] = adjugate.map(|row| {
        let row = row.map(|entry| program.multiply(entry, factor));
        [([1, 0], 2), ([0, 1], 2), ([0, 0], 3)].map(|([y, z], length)| {
            let entry = |x| program.dot(&row, &quadrics.map(|quadric| quadric.at(&[x, y, z])));
            (0..length).map(entry).collect()
        })
    });
    // A form times y or z, reduced: the products that add up to its entry `k`.
    fn times<'a>(
        form: &'a Form,
        unknown: usize,
        by: [&'a Form; 2],
        k: usize,
    ) -> Vec<[&'a [Value]; 2]> {
        let mut products = vec![[&form[0][..], &by[0][k]], [&form[1], &by[1][k]]];
        products.extend((k == unknown).then_some([&[ONE][..], &form[2]]));
        products
    }
    let (by_y, by_z) = ([&yy, &yz], [&yz, &zz]);
    let first: Form =
        [0, 1, 2].map(|k| difference(program, times(&yy, 1, by_z, k), times(&yz, 0, by_y, k)));
    let second: Form =
        [0, 1, 2].map(|k| difference(program, times(&zz, 0, by_y, k), times(&yz, 1, by_z, k)));
    let third: Form = [0, 1, 2].map(|k| program.convolve(&times(&first, 1, by_z, k), &[]));

    let pairs = [(1, 2), (2, 0), (0, 1)];
    let minors = pairs
        .map(|(i, j)| program.convolve(&[[&first[i], &second[j]]], &[[&first[j], &second[i]]]));
    let cancelled = [0, 1].map(|end| {
        let [a, b, c] = [(&first, 2), (&second, 2), (&third, 3)].map(|(form, degree)| {
            [0, 1, 2].map(|k| program.abs(*form[k].get(end * (degree + k / 2)).unwrap_or(&ZERO)))
        });
        let minors = pairs.map(|(i, j)| program.sum([plus(a[i], b[j]), plus(a[j], b[i])]));
        program.dot(&minors, &c)
    });
    let [a, b] =
        [&first, &second].map(|form| form.each_ref().map(|entry| program.horner(entry, root)));
    let [y, z, w] = program.cross(a, b);
    Eliminant {
        polynomial: program.convolve(&[0, 1, 2].map(|k| [&minors[k][..], &third[k]]), &[]),
        cancelled,
        point: vec![program.multiply(root, w), y, z, w],
    }
}

/// The difference of two sums of products, without a product that both have.
fn difference(
    program: &mut Program,
    mut added: Vec<[&[Value]; 2]>,
    mut subtracted: Vec<[&[Value]; 2]>,
) -> Vec<Value> {
    added.retain(|&[a, b]| {
        let twin = subtracted
            .iter()
            .position(|&other| other == [a, b] || other == [b, a]);
        twin.map(|place| subtracted.remove(place)).is_none()
    });
    program.convolve(&added, &subtracted)
}

/// Three quadrics, hiding on each instance the unknown whose block of squares is least singular.
/// Where `runner_up` is positive, it hides the next best, in which two roots that share their value of
/// the best are apart. Also returns the unknowns at the root, in their own order.
pub(super) fn with_best_unknown(
    program: &mut Program,
    quadrics: [&Terms; 3],
    runner_up: Value,
    root: Value,
) -> (Eliminant, Vec<Value>) {
    let turned = [0, 1, 2].map(|hidden| quadrics.map(|quadric| quadric.starting_with(hidden)));
    let sizes = turned.each_ref().map(|quadrics| {
        let (_, determinant) = square_block(program, quadrics.each_ref());
        program.abs(determinant)
    });
    let maximum = |program: &mut Program, a, b| program.pick(a, b, b, a);
    let larger = maximum(program, sizes[0], sizes[1]);
    let largest = maximum(program, larger, sizes[2]);
    let sizes = sizes.map(|size| match runner_up {
        ZERO => size,
        _ => {
            let unless_largest = program.pick(size, largest, size, ZERO);
            program.pick(ZERO, runner_up, unless_largest, size)
        }
    });
    let larger = maximum(program, sizes[0], sizes[1]);
    let choose = |program: &mut Program, options: Triple| {
        if options == [options[0]; 3] {
            return options[0];
        }
        let better = program.pick(sizes[0], sizes[1], options[1], options[0]);
        program.pick(larger, sizes[2], options[2], better)
    };
    let chosen = [0, 1, 2].map(|equation| {
        let mut terms = Terms::default();
        for exponents in turned
            .iter()
            .flat_map(|quadrics| quadrics[equation].0.keys())
        {
            let options = turned
                .each_ref()
                .map(|quadrics| quadrics[equation].at(exponents));
            terms.0.insert(exponents.clone(), choose(program, options));
        }
        terms
    });
    let eliminant = three_quadrics(program, chosen.each_ref(), root);
    let point = eliminant.unknowns(program, 0, root);
    let back = |k: usize| choose(program, [0, 1, 2].map(|turn| point[(k + 3 - turn) % 3]));
    let point = (0..3).map(back).collect();
    (eliminant, point)
}
