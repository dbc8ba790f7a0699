//! The size of a template.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;

/// R×C means an R×R solve and an eigenproblem of size C − R.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "[usize; 2]", into = "[usize; 2]")]
pub struct Size {
    /// R.
    pub rows: usize,
    /// C.
    pub cols: usize,
}

impl Size {
    /// The size of the eigenproblem.
    pub fn eigenproblem(self) -> usize {
        self.cols.saturating_sub(self.rows)
    }

    /// Whether it has no more rows and no larger an eigenproblem than `other`.
    pub fn matches(self, other: Self) -> bool {
        self.rows <= other.rows && self.eigenproblem() <= other.eigenproblem()
    }
}

/// The items that no other beats in both rows and eigenproblem, by rising eigenproblem. Of those of
/// one size it keeps the first.
#[doc(hidden)]
pub fn pareto_front<T>(items: impl IntoIterator<Item = T>, size: impl Fn(&T) -> Size) -> Vec<T> {
    let mut front: Vec<T> = items.into_iter().collect();
    front.sort_by_key(|item| (size(item).eigenproblem(), size(item).rows));
    front.dedup_by(|later, kept| size(kept).matches(size(later)));
    front
}

impl From<[usize; 2]> for Size {
    fn from([rows, cols]: [usize; 2]) -> Self {
        Self { rows, cols }
    }
}

impl From<Size> for [usize; 2] {
    fn from(size: Size) -> Self {
        [size.rows, size.cols]
    }
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{}×{}", self.rows, self.cols))
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers = text
            .split_once(['x', 'X', '×'])
            .and_then(|(rows, cols)| Some([rows.trim().parse().ok()?, cols.trim().parse().ok()?]));
        let wrong = || {
            Error::bad_input(format!(
                "`{text}` is no size: write rows and columns, as in 10x20"
            ))
        };
        numbers.map(Self::from).ok_or_else(wrong)
    }
}
