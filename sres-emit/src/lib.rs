//! Standalone Rust, C, Python and MATLAB source from an sres solver.

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod header;
mod kernel;
mod matlab;
mod names;
mod python;
mod tables;

use std::fmt;
use std::str::FromStr;

use sres_core::Solver;

#[doc(hidden)]
pub use names::file_stem;
pub use names::identifier;

/// A language that a solver can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// One module, for `include!` or `#[path]`.
    Rust,
    /// One header, valid as C99 and as C++.
    C,
    /// One module that needs only NumPy.
    Python,
    /// One function file, which also runs in Octave.
    Matlab,
}

impl Language {
    /// Every language.
    pub const ALL: &[Self] = &[Self::Rust, Self::C, Self::Python, Self::Matlab];

    /// The name that `--emit` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rust => "rust",
            Self::C => "c",
            Self::Python => "python",
            Self::Matlab => "matlab",
        }
    }

    /// The emitted file's extension, without a dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Rust => "rs",
            Self::C => "h",
            Self::Python => "py",
            Self::Matlab => "m",
        }
    }
}

impl fmt::Display for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Language {
    type Err = EmitError;

    fn from_str(name: &str) -> Result<Self, EmitError> {
        let found = Self::ALL.iter().find(|language| language.name() == name);
        found
            .copied()
            .ok_or_else(|| EmitError::UnknownLanguage(name.into()))
    }
}

/// Why no source was written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EmitError {
    /// The name is not that of a [`Language`].
    #[error("cannot emit {0:?}: the languages are rust, c, python and matlab")]
    UnknownLanguage(String),
    /// The matrix of a hidden-variable solver gives no elimination template of a workable size.
    #[error(
        "this hidden-variable matrix is too large to be emitted as code: generate it with another --method, such as auto"
    )]
    HiddenVariable,
    /// No instance could be drawn, by which a kernel's pivots are chosen.
    #[error("cannot draw an instance to plan the kernel on: check the problem's [sample]")]
    NoInstance,
}

/// The solver as one source file that depends on nothing else. The same solver gives the same text.
pub fn emit(solver: &Solver, language: Language) -> Result<String, EmitError> {
    let solver = &*solver.with_templates().ok_or(EmitError::HiddenVariable)?;
    let solver = &*solver.for_emitting().map_err(|_| EmitError::NoInstance)?;
    match language {
        Language::Python => Ok(python::print(solver)),
        Language::Matlab => Ok(matlab::print(solver)),
        Language::Rust => Ok(kernel::Kernel::new(solver)?.to_rust()),
        Language::C => Ok(kernel::Kernel::new(solver)?.to_c()),
    }
}

/// The name that the emitted file should have. It is never a path.
pub fn file_name(solver: &Solver, language: Language) -> String {
    let name = match language {
        Language::Python => python::module_name(solver),
        Language::Matlab => matlab::function_name(solver),
        Language::Rust => file_stem(solver.problem().name()),
        Language::C => names::file_stem_apart_from(solver.problem().name(), names::C_HEADERS),
    };
    format!("{name}.{}", language.extension())
}
