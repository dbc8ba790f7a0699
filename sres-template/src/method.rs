//! The methods, by name.

use serde::{Deserialize, Serialize};

/// How templates are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Whichever of the others helps.
    #[default]
    Auto,
    /// The sparse resultant with the extra polynomial x − u₀, as in the paper and no more.
    Resultant,
    /// The resultant's search under a relaxed rank test, with every other way to shrink a template.
    Redundant,
    /// The action matrix on a basis of the quotient ring.
    Action,
    /// The hidden-variable resultant.
    Hidden,
    /// The u-resultant, with a general linear form.
    U,
}

/// Gives an enum the names that its serde form has, for flags and for printing.
/// The calling crate needs `serde` and `serde_json`.
#[macro_export]
macro_rules! named_by_serde {
    ($($choice:ty),*) => {$(
        impl std::str::FromStr for $choice {
            type Err = $crate::Error;
            fn from_str(name: &str) -> Result<Self, Self::Err> {
                serde_json::from_value(name.into()).map_err($crate::Error::bad_input)
            }
        }

        impl std::fmt::Display for $choice {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                serde::Serialize::serialize(self, formatter)
            }
        }
    )*};
}
named_by_serde!(Method);
