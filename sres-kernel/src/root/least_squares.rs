//! The linear least-squares problem of a Gauss-Newton step, J·x = f.
//!
//! Both ways end in the factors L·D·Lᵀ of [J, f]ᵀ·[J, f], with the unknowns in units of their reaches.

use crate::trace::program::{ONE, Program, Value, ZERO, plus};

pub(super) struct Step {
    /// In units of the reaches.
    pub changes: Vec<Value>,
    /// The trace of the normal matrix's inverse: about the squared condition number.
    pub condition_squared: Value,
    /// The squared residual that the linearized equations keep.
    pub remainder: Value,
}

/// From the lower triangle of [J, f]ᵀ·[J, f], whose diagonal gets `damping`.
pub(super) fn by_normal_equations(
    program: &mut Program,
    gram: Vec<Vec<Value>>,
    reaches: &[Value],
    damping: Value,
) -> Step {
    let count = reaches.len();
    let (mut lower, mut reciprocals): (Vec<Vec<Value>>, Vec<Value>) = (Vec::new(), Vec::new());
    let mut remainder = ZERO;
    for (row, sums) in gram.into_iter().enumerate() {
        // This row of L·D, and of L.
        let (mut unscaled, mut scaled): (Vec<Value>, Vec<Value>) = (Vec::new(), Vec::new());
        for (column, &sum) in sums.iter().enumerate() {
            let [a, b] = [row, column].map(|place| reaches.get(place).copied().unwrap_or(ONE));
            let units = program.multiply(a, b);
            let damping = if row == column && row < count {
                damping
            } else {
                ZERO
            };
            let start = program.sum([plus(ONE, damping), plus(sum, units)]);
            let other = lower.get(column).unwrap_or(&scaled);
            let entry =
                program.less_dot(start, unscaled.iter().copied().zip(other.iter().copied()));
            if column == count {
                remainder = entry;
            } else if row == column {
                reciprocals.push(program.reciprocal(entry));
            } else {
                unscaled.push(entry);
                scaled.push(program.multiply(entry, reciprocals[column]));
            }
        }
        lower.push(scaled);
    }
    Step::new(program, &lower, &reciprocals, remainder)
}

/// From the rows of [J, f] and `damping` times the identity below J, by modified Gram-Schmidt.
pub(super) fn by_orthogonal_columns(
    program: &mut Program,
    rows: &[Vec<Value>],
    reaches: &[Value],
    damping: Value,
) -> Step {
    let count = reaches.len();
    let (mut columns, mut lower): (Vec<Vec<Value>>, _) = (Vec::new(), Vec::new());
    let (mut reciprocals, mut square) = (Vec::new(), ZERO);
    for place in 0..=count {
        let unit = reaches.get(place).copied().unwrap_or(ONE);
        let mut column = Vec::from_iter(rows.iter().map(|row| program.multiply(row[place], unit)));
        column.extend((0..count).map(|row| if row == place { damping } else { ZERO }));
        let mut shares = Vec::new();
        for (earlier, &reciprocal) in columns.iter().zip(&reciprocals) {
            let overlap = program.dot(earlier, &column);
            let share = program.multiply(overlap, reciprocal);
            for (entry, &part) in column.iter_mut().zip(earlier) {
                *entry = program.less_dot(*entry, [(share, part)]);
            }
            shares.push(share);
        }
        square = program.dot(&column, &column);
        reciprocals.push(program.reciprocal(square));
        columns.push(column);
        lower.push(shares);
    }
    Step::new(program, &lower, &reciprocals[..count], square)
}

impl Step {
    /// From L below its diagonal, whose last row is that of f, and the reciprocals of J's part of D.
    fn new(
        program: &mut Program,
        lower: &[Vec<Value>],
        reciprocals: &[Value],
        remainder: Value,
    ) -> Self {
        let count = reciprocals.len();
        let mut changes = lower[count].clone();
        for row in (0..count).rev() {
            let later = (row + 1..count).rev();
            let known = later.map(|later| (lower[later][row], changes[later]));
            changes[row] = program.less_dot(changes[row], known);
        }
        Self {
            changes,
            condition_squared: trace_of_inverse(program, &lower[..count], reciprocals),
            remainder,
        }
    }
}

/// Of L·D·Lᵀ, given L below its diagonal and the reciprocals of D. The pivots alone would hide a
/// soft direction in which the last unknown hardly moves.
fn trace_of_inverse(program: &mut Program, lower: &[Vec<Value>], reciprocals: &[Value]) -> Value {
    let (mut inverse, mut terms): (Vec<Vec<Value>>, _) = (Vec::new(), Vec::new());
    for (row, &reciprocal) in lower.iter().zip(reciprocals) {
        let entry = |column: usize| {
            let known = row.iter().zip(&inverse).skip(column);
            program.less_dot(ZERO, known.map(|(&a, other)| (a, other[column])))
        };
        let entries: Vec<Value> = (0..row.len()).map(entry).chain([ONE]).collect();
        terms.push(plus(
            program.abs(reciprocal),
            program.dot(&entries, &entries),
        ));
        inverse.push(entries);
    }
    program.sum(terms)
}
