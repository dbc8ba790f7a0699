//! The cells with which the search for real eigenvalues starts.

use super::characteristic::map_cells;
use super::fixed_parts::Shape;
use super::text::Text;

/// Their ends between 0 and 1, about evenly spaced in angle.
const ENDS: [f64; 5] = [0.0, 0.1875, 0.40625, 0.65625, 1.0];
/// As many again lie in the reciprocal. Together they fill the widest vector.
pub(super) const OF_A_SIGN: usize = 2 * (ENDS.len() - 1);

/// A cell's inner end, its reach, and its side, which is negative in the reciprocal.
type Cell = [f64; 3];

/// Lists the cells, and for a plain polynomial the maps of those of the first sign.
pub(super) fn describe(shape: &Shape, text: &mut Text) {
    let mut cells: Vec<Cell> = Vec::new();
    for sign in &shape.signs {
        for side in [1.0, -1.0] {
            let cell = |ends: &[f64]| [sign * ends[0], sign * (ends[1] - ends[0]), side];
            cells.extend(ENDS.windows(2).map(cell));
        }
    }
    text.size("FIRST_CELLS", cells.len());
    text.size("CELLS_OF_A_SIGN", OF_A_SIGN);
    let names = ["FIRST_INNER", "FIRST_REACH", "FIRST_SIDE"];
    for (place, name) in names.into_iter().enumerate() {
        text.list(name, cells.iter().map(|cell| cell[place]).collect());
    }
    let maps = match shape.has_long_polynomial {
        true => Vec::new(),
        false => maps(shape.degree, &cells[..OF_A_SIGN]),
    };
    text.list("FIRST_MAPS", maps);
}

/// What each coefficient adds to each mapped one: by the latter's place, by power, and by cell.
fn maps(degree: usize, cells: &[Cell]) -> Vec<f64> {
    let length = degree + 1;
    let [inner, reach, bound, turned, mapped] = [0, 1, 2, 3, 3 + length];
    let program = map_cells(degree, [inner, reach, turned, mapped, bound]);
    let mut maps = vec![0.0; length * length * cells.len()];
    for (place, cell) in cells.iter().enumerate() {
        for power in 0..length {
            let mut vectors = vec![0.0; mapped + length];
            (vectors[inner], vectors[reach]) = (cell[0], cell[1]);
            vectors[turned + if cell[2] < 0.0 { power } else { degree - power }] = 1.0;
            program.run(&mut [], &mut vectors);
            for (row, &weight) in vectors[mapped..].iter().enumerate() {
                maps[(row * length + power) * cells.len() + place] = weight;
            }
        }
    }
    maps
}
