//! The hand-written parts of a kernel, in `source/`, and the sizes and memory that they name.

use super::first_cells;
use super::spectrum::Way;
use crate::builder::Builder;
use crate::code::Section;
use crate::memory::{MOST_LANES, Region, pitch};
use crate::samples::FLOOR;

/// The squared relative residual past which an extra eigenvalue's point is not polished.
const PLAINLY_FALSE: f64 = 1e-4;
/// An eigenvalue that is off by more than this share of its size casts doubt on the others.
const MOST_DRIFT: f64 = 1e-4;
/// The relative error to expect of a plain polynomial's coefficients on a bad day.
const NOISE: f64 = 1e-12;
/// The same for one with twice the digits.
const DD_NOISE: f64 = 1e-28;
/// A polynomial that was computed without pivoting must be this many times its misfit at a cell's
/// ends. The margin is wide, since a cluster of roots takes it far lower in between.
const NOISE_OF_MISFIT: f64 = 1e3;
/// Past this misfit, such a polynomial is of no use.
const MOST_MISFIT: f64 = 1e-9;
/// Where Hyman's polynomial is checked, in units of the scale. Few lanes get the first few.
const CHECKED_PLACES: [f64; MOST_LANES] = [1.0, -0.2, 5.0, 0.01, -1.0, 0.2, -5.0, -100.0];
/// A pivot with twice the digits that has shrunk to this share of its column stands for zero.
const SINGULAR: f64 = 1e-22;
/// A root beyond this many floors is where the rounding of the inputs puts one at infinity.
const FARTHEST: f64 = 1e18;
/// The relative distance below which roots may be one multiple root that rounding has split: its
/// square root, or its cube root if every instance has multiple roots.
const NARROW: [f64; 2] = [1e-7, 1e-5];
/// How far each attempt of the safe path moves the inputs. A double root that splits into a complex
/// pair in one direction stays real in the other. A pivot may grow with the fourth power of the move,
/// so the span in which the template is regular and the roots are still near can be short.
/// The close ones also lead to multiple roots. After them come those that move the coefficients too.
const CLOSE_SHARES: [f64; 3] = [0.0, 1e-9, -1e-9];
const DISTURBED_SHARES: [f64; 3] = [1e-9, -1e-9, 1e-6];
const FAR_SHARES: [f64; 7] = [1e-6, -1e-5, 1e-4, -3e-4, 1e-3, -1e-3, 1e-2];
/// From a move of 1e-4 on, attempts go on only while a pivot is below this share of its column.
const STILL_SINGULAR: f64 = 1e-12;
/// Twice the digits tell so few eigenvalues apart, and scattered starts would only lengthen the file.
const MOST_WITHOUT_SCATTERING: usize = 16;
/// How many coefficients of a minor `dd_hyman` sums side by side.
const BLOCK: usize = 16;

/// What the fixed parts must know of a plan.
pub(crate) struct Shape {
    pub rows: usize,
    pub basis: usize,
    pub degree: usize,
    /// The signs of the eigenvalues that are looked for.
    pub signs: Vec<f64>,
    /// Whether they have one sign, and zero stands for a root at infinity.
    pub ends_at_infinity: bool,
    pub roots: usize,
    pub unknowns: usize,
    /// How many coefficients the equations and outputs have.
    pub coefficients: usize,
    /// How many outputs a root has.
    pub outputs: usize,
    pub way: Way,
    /// Whether every instance has multiple roots.
    pub has_multiple_roots: bool,
    /// Whether the safe path may move the coefficients themselves.
    pub has_disturbances: bool,
}

impl Shape {
    /// Takes the vectors that the fixed parts need, and returns their plain numbers.
    pub fn reserve(&self, vectors: &mut Region, builder: &mut Builder) -> Region {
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
        vectors.take("SIGNIFICANCE", 1);
        vectors.take("REFINED", 2);
        vectors.take("BEST", unknowns);
        vectors.take("STARTS", brackets * unknowns);
        let cells = (256 + 32 * degree).next_multiple_of(MOST_LANES);
        // `dd_hyman` pads a minor with zeros to whole blocks, and the next has a zero before it.
        let block = if self.way == Way::LaBudde { BLOCK } else { 1 };
        let (span, minor_span) = (pitch(basis), pitch((basis + 1).next_multiple_of(block) + 1));
        let right = rows.next_multiple_of(MOST_LANES);
        let sizes = [
            ("RIGHT", right),
            ("DENSE_SPAN", pitch(right + basis)),
            ("MOST_BRACKETS", brackets),
            ("BASIS", basis),
            ("DEGREE", degree),
            ("ROOTS", roots),
            ("UNKNOWNS", unknowns),
            ("MOST_CELLS", cells),
            ("BLOCK", BLOCK),
            ("SPAN", span),
            ("MINOR_SPAN", minor_span),
        ];
        sizes
            .into_iter()
            .for_each(|(name, size)| builder.size(name, size));
        let mut numbers = Region::default();
        for (names, length) in [
            (
                &[
                    "PLACES",
                    "ALLOWED_DRIFTS",
                    "CLUSTER",
                    "NOISY",
                    "WAITING",
                    "KNOWN_COUNT",
                    "NEW_REGULAR_ROOTS",
                    "DISMISSED",
                    "BRACKET_COUNTS",
                ][..],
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
            (
                &["FIRST_AGREEMENTS", "FIRST_SIGNS"],
                2 * first_cells::OF_A_SIGN,
            ),
            (&["KNOWN"], degree * (unknowns + 1) * MOST_LANES),
            (
                &["MULTIPLIERS", "LEADS", "CARRIED", "FACTORS_OF_ROWS"],
                basis + 1,
            ),
            (&["SAVED_COEFFICIENTS"], self.coefficients),
            (&["DISCARDED"], self.outputs),
            (&["MATRIX"], (basis + 1) * span),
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
pub(crate) fn add_fixed_parts(shape: &Shape, builder: &mut Builder) {
    first_cells::describe(shape.degree, &shape.signs, builder);
    let disturbed: &[f64] = match shape.has_disturbances {
        true => &DISTURBED_SHARES,
        false => &[],
    };
    let shares = [&CLOSE_SHARES, disturbed, &FAR_SHARES].concat();
    builder.size("CLOSE_ATTEMPTS", CLOSE_SHARES.len());
    builder.size("DISTURBED_ATTEMPTS", disturbed.len());
    builder.size("SHARES_LEN", shares.len());
    builder.list("SHARES", shares);
    builder.flag("ONE_SIDED", shape.signs.len() == 1);
    builder.flag("ENDS_AT_INFINITY", shape.ends_at_infinity);
    builder.number("KEPT_SIGN", shape.signs[0]);
    builder.flag("MULTIPLE_ROOTS", shape.has_multiple_roots);
    let scatters = shape.degree > MOST_WITHOUT_SCATTERING && !shape.has_multiple_roots;
    builder.flag("SCATTERS", scatters);
    builder.flag("TRACED_IN_BATCHES", shape.way == Way::TracedInBatches);
    builder.flag("DD_POLYNOMIAL", shape.way == Way::LaBudde);
    builder.list(
        "CHECKED_PLACES",
        CHECKED_PLACES.map(|place| place * shape.signs[0]).into(),
    );
    for (name, number) in [
        ("FLOOR", FLOOR),
        ("PLAINLY_FALSE", PLAINLY_FALSE),
        ("MOST_DRIFT", MOST_DRIFT),
        ("NOISE", NOISE),
        ("NOISE_OF_MISFIT", NOISE_OF_MISFIT),
        ("MOST_MISFIT", MOST_MISFIT),
        ("SINGULAR", SINGULAR),
        ("STILL_SINGULAR", STILL_SINGULAR),
        ("FARTHEST", FARTHEST),
        ("DD_NOISE", DD_NOISE),
        ("NARROW", NARROW[usize::from(shape.has_multiple_roots)]),
    ] {
        builder.number(name, number);
    }
    for source in [
        include_str!("../source/prefetch.rs"),
        include_str!("../source/outputs.rs"),
        include_str!("source/action.rs"),
        include_str!("source/dd_polynomial.rs"),
        include_str!("source/dd_matrix.rs"),
        include_str!("source/hyman.rs"),
        include_str!("source/dd_hyman.rs"),
        include_str!("source/hessenberg.rs"),
        include_str!("source/cells.rs"),
        include_str!("source/halley.rs"),
    ] {
        builder.part(Section::Shared, source);
    }
    if shape.way != Way::Traced {
        builder.part(Section::Items, include_str!("source/characteristic.rs"));
    }
    for source in [
        include_str!("source/queue.rs"),
        include_str!("source/isolate.rs"),
        include_str!("source/refine.rs"),
        include_str!("source/group.rs"),
    ] {
        builder.part(Section::Items, source);
    }
    for source in [
        include_str!("source/retry.rs"),
        include_str!("source/follow.rs"),
        include_str!("source/clusters.rs"),
        include_str!("source/sequence.rs"),
        include_str!("source/scatter.rs"),
        include_str!("source/rescue.rs"),
        include_str!("source/single.rs"),
    ] {
        builder.part(Section::Single, source);
    }
}
