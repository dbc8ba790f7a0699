//! The cells with which the search for real eigenvalues starts.

use super::characteristic::map_cells;
use crate::builder::Builder;

/// Their ends between 0 and 1, about evenly spaced in angle. Quarters make the maps whole numbers.
const ENDS: [f64; 5] = [0.0, 0.25, 0.5, 0.75, 1.0];
/// As many again lie in the reciprocal. Together they fill the widest vector.
pub(crate) const OF_A_SIGN: usize = 2 * (ENDS.len() - 1);

/// A cell's inner end, its reach, and its side, which is negative in the reciprocal.
type Cell = [f64; 3];

/// Lists the cells, and the maps of those of the first sign.
pub(crate) fn describe(degree: usize, signs: &[f64], builder: &mut Builder) {
    let mut cells: Vec<Cell> = Vec::new();
    for sign in signs {
        for side in [1.0, -1.0] {
            let cell = |ends: &[f64]| [sign * ends[0], sign * (ends[1] - ends[0]), side];
            cells.extend(ENDS.windows(2).map(cell));
        }
    }
    builder.size("FIRST_CELLS", cells.len());
    builder.size("CELLS_OF_A_SIGN", OF_A_SIGN);
    let names = ["FIRST_INNER", "FIRST_REACH", "FIRST_SIDE"];
    for (place, name) in names.into_iter().enumerate() {
        builder.list(name, cells.iter().map(|cell| cell[place]).collect());
    }
    builder.list("FIRST_MAPS", maps(degree, &cells[..OF_A_SIGN]));
}

/// What each coefficient adds to each mapped one: by the latter's place, by power, and by cell.
fn maps(degree: usize, cells: &[Cell]) -> Vec<f64> {
    let length = degree + 1;
    let [inner, reach, bound, turned, mapped] = [0, 1, 2, 3, 3 + length];
    let program = map_cells(degree, [inner, reach, turned, mapped, bound]);
    let denominator = (0..degree).fold(1.0, |power, _| power / ENDS[1]);
    let mut maps = vec![0.0; length * length * cells.len()];
    for (place, cell) in cells.iter().enumerate() {
        for power in 0..length {
            let mut vectors = vec![0.0; mapped + length];
            (vectors[inner], vectors[reach]) = (cell[0], cell[1]);
            vectors[turned + if cell[2] < 0.0 { power } else { degree - power }] = 1.0;
            program.run(&mut [], &mut vectors);
            for (row, &weight) in vectors[mapped..].iter().enumerate() {
                maps[(row * length + power) * cells.len() + place] = weight * denominator;
            }
        }
    }
    maps
}
