//! How large a problem may be. Past these, generation would take hours or run out of memory.

use crate::Error;

/// The most roots of a problem with inputs. Their eigenproblem takes seconds, for each instance.
pub const MOST_ROOTS: usize = 1000;

/// The most rows of a template. Their elimination takes about half a second, for each instance.
pub const MOST_ROWS: usize = 2500;

/// The most entries of a matrix in a rank test. Over Z_p they take 160 MB.
pub const MOST_ENTRIES: usize = 40_000_000;

/// The most products in eliminating a template's offline rows. They take over half a second.
pub(crate) const MOST_OFFLINE_PRODUCTS: usize = 8_000_000;

/// What helps a problem that is too large.
pub const REMEDY: &str = "eliminate unknowns, lower the degrees, or divide out a symmetry";

/// The error of a search that has met these limits.
pub fn no_template() -> Error {
    Error::no_solver(format!(
        "the problem is too large: no template was found within the limits of {MOST_ROWS} rows, \
         and of {} million entries in a rank test",
        MOST_ENTRIES / 1_000_000
    ))
    .with_help(REMEDY)
}

/// The error of a search whose templates are all past the limit of their offline rows.
pub fn no_affordable_template() -> Error {
    Error::no_solver(format!(
        "the problem is too large: to eliminate its equations with constant coefficients from a \
         template takes more than the limit of {} million products",
        MOST_OFFLINE_PRODUCTS / 1_000_000
    ))
    .with_help(REMEDY)
}
