//! The hand-written parts of a kernel, in `source/`, and the sizes and memory that they name.

use sres_core::Solver;

use super::first_cells;
use super::memory::{MOST_LANES, Region, pitch};
use super::text::{Text, for_numbers};

/// The squared relative residual past which an extra eigenvalue's point is not polished.
const PLAINLY_FALSE: f64 = 1e-4;
/// An eigenvalue that is off by more than this share of its size casts doubt on the others.
const MOST_DRIFT: f64 = 1e-4;
/// The relative error to expect of a plain polynomial's coefficients on a bad day.
const NOISE: f64 = 1e-12;
/// The same for one with twice the digits.
const LONG_NOISE: f64 = 1e-28;
/// A polynomial that was computed without pivoting must be this many times its misfit at a cell's
/// ends. The margin is wide, since a cluster of roots takes it far lower in between.
const NOISE_OF_MISFIT: f64 = 1e3;
/// Past this misfit, such a polynomial is of no use.
const MOST_MISFIT: f64 = 1e-9;
/// A pivot with twice the digits that has shrunk to this share of its column stands for zero.
const SINGULAR: f64 = 1e-22;
/// How far each attempt of the safe path moves the inputs. A double root that splits into a complex
/// pair in one direction stays real in the other.
const SHARES: [f64; 4] = [0.0, 1e-9, -1e-9, 1e-4];

/// What the fixed parts must know of a plan.
pub(super) struct Shape {
    pub rows: usize,
    pub basis: usize,
    pub degree: usize,
    /// The signs of the eigenvalues that are looked for.
    pub signs: Vec<f64>,
    pub roots: usize,
    pub unknowns: usize,
    /// Whether the characteristic polynomial comes from loops that pivot, and has twice the digits.
    pub has_long_polynomial: bool,
    /// Whether every instance has multiple roots.
    pub has_multiple_roots: bool,
}

impl Shape {
    /// Takes the vectors that the fixed parts need, and returns their plain numbers.
    pub fn reserve(&self, vectors: &mut Region, text: &mut Text) -> Region {
        let Self {
            rows,
            basis,
            degree,
            roots,
            unknowns,
            ..
        } = *self;
        // Beside the real eigenvalues, the safe path starts from where a crowd of them might be.
        let brackets = 3 * degree + 4;
        vectors.take("PREVIOUS", unknowns);
        vectors.take("CLARITY", 1);
        vectors.take("REFINED", 2);
        vectors.take("BEST", unknowns);
        vectors.take("STARTS", brackets * unknowns);
        let cells = (256 + 32 * degree).next_multiple_of(MOST_LANES);
        let (span, minor_span) = (pitch(basis), pitch(basis + 2));
        let right = rows.next_multiple_of(MOST_LANES);
        let sizes = [
            ("RIGHT", right),
            ("MULTIPLE_ROOTS", self.has_multiple_roots.into()),
            ("DENSE_SPAN", pitch(right + basis)),
            ("MOST_BRACKETS", brackets),
            ("LONG_POLYNOMIAL", self.has_long_polynomial.into()),
            ("BASIS", basis),
            ("DEGREE", degree),
            ("ROOTS", roots),
            ("UNKNOWNS", unknowns),
            ("MOST_CELLS", cells),
            ("SPAN", span),
            ("MINOR_SPAN", minor_span),
        ];
        sizes
            .into_iter()
            .for_each(|(name, size)| text.size(name, size));
        let mut numbers = Region::default();
        for (names, length) in [
            (
                &["PLACES", "ALLOWED_DRIFTS", "MURK", "WAITING"][..],
                MOST_LANES,
            ),
            (
                &["CELL_INNER", "CELL_REACH", "CELL_SIDE"],
                cells + MOST_LANES,
            ),
            (
                &["NEGATIVE_ENDS", "POSITIVE_ENDS", "SIDES"],
                brackets * MOST_LANES,
            ),
            (&["FIRST_MAPPED"], 2 * first_cells::OF_A_SIGN * (degree + 1)),
            (&["KNOWN"], degree * unknowns * MOST_LANES),
            (&["MULTIPLIERS", "LEADS"], basis),
            (&["MATRIX"], basis * span),
            (&["MINORS"], (basis + 2) * minor_span),
            (&["ROW_SIZES", "COLUMN_SIZES", "CANDIDATES"], rows),
            (&["DENSE"], (rows + 1) * pitch(right + basis)),
        ] {
            for name in names {
                numbers.take_aligned(name, length);
            }
        }
        numbers
    }
}

/// Adds the parts that call the traced stages.
pub(super) fn add_fixed_parts(shape: &Shape, text: &mut Text) {
    first_cells::describe(shape, text);
    text.size("SHARES_LEN", SHARES.len());
    text.list("SHARES", SHARES.into());
    text.numbers.extend([
        ("PLAINLY_FALSE", PLAINLY_FALSE),
        ("MOST_DRIFT", MOST_DRIFT),
        ("NOISE", NOISE),
        ("NOISE_OF_MISFIT", NOISE_OF_MISFIT),
        ("MOST_MISFIT", MOST_MISFIT),
        ("SINGULAR", SINGULAR),
        ("LONG_NOISE", LONG_NOISE),
    ]);
    // The relative distance below which roots may be one multiple root that rounding has split.
    text.numbers
        .push(("NARROW", if shape.has_multiple_roots { 1e-5 } else { 1e-7 }));

    let long = concat!(
        include_str!("source/long.rs"),
        "\n",
        include_str!("source/long_interpret.rs")
    );
    let long_numbers = for_numbers(long);
    let shared = vec![
        long,
        &long_numbers,
        include_str!("source/long_memory.rs"),
        include_str!("source/action.rs"),
        include_str!("source/long_polynomial.rs"),
        include_str!("source/long_matrix.rs"),
        include_str!("source/hessenberg.rs"),
        include_str!("source/cells.rs"),
        include_str!("source/halley.rs"),
    ];
    let mut stages = vec![
        include_str!("source/queue.rs"),
        include_str!("source/isolate.rs"),
        include_str!("source/refine.rs"),
        include_str!("source/group.rs"),
    ];
    if shape.has_long_polynomial {
        stages.insert(0, include_str!("source/characteristic.rs"));
    }
    text.shared = shared.join("\n");
    text.stages += &stages.join("\n");
    text.single += include_str!("source/rescue.rs");
    text.batch = include_str!("source/batch.rs").into();
}

/// The kernel of a problem with no inputs or no roots, in which every stage folds to a constant.
pub(super) fn constant_kernel(solver: &Solver) -> Text {
    let solution = solver.solve(&[]).ok();
    let roots: Vec<_> = solution
        .iter()
        .flat_map(|solution| solution.real_roots())
        .collect();
    let mut text = Text {
        single: include_str!("source/constant.rs").into(),
        batch: include_str!("source/in_turn.rs").into(),
        ..Text::default()
    };
    text.size("REAL_ROOTS", roots.len());
    text.list(
        "REAL_OUTPUTS",
        roots
            .iter()
            .flat_map(|root| &root.outputs)
            .map(|output| output.re)
            .collect(),
    );
    text
}
