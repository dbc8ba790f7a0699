//! The one error type of generating and solving.

use std::fmt;

use miette::{Diagnostic, LabeledSpan, SourceCode};
use sres_backends::BackendError;
use sres_lang::ProblemError;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, an instance or an option is wrong, or a backend is missing.
    BadInput,
    /// The input is fine, but no stable solver was found.
    NoSolver,
}

/// What went wrong, and often what to do. As a [`Diagnostic`] it points into the problem file.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    in_problem: Option<Box<ProblemError>>,
}

impl Error {
    #[doc(hidden)]
    pub fn bad_input(message: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::BadInput,
            message: message.to_string(),
            help: None,
            in_problem: None,
        }
    }

    #[doc(hidden)]
    pub fn no_solver(message: impl fmt::Display) -> Self {
        Self {
            kind: ErrorKind::NoSolver,
            ..Self::bad_input(message)
        }
    }

    #[doc(hidden)]
    pub fn with_help(self, help: impl fmt::Display) -> Self {
        Self {
            help: Some(help.to_string()),
            ..self
        }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        match &self.help {
            Some(help) => Some(Box::new(help)),
            None => self.in_problem.as_ref()?.help(),
        }
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.in_problem.as_ref()?.source_code()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.in_problem.as_ref()?.labels()
    }
}

impl From<ProblemError> for Error {
    fn from(error: ProblemError) -> Self {
        let plain = Self::bad_input(&error);
        Self {
            in_problem: Some(Box::new(error)),
            ..plain
        }
    }
}

impl From<BackendError> for Error {
    fn from(error: BackendError) -> Self {
        match error {
            BackendError::Stopped => Self::no_solver(error),
            BackendError::TooLarge(_) => Self::no_solver(error).with_help(crate::limits::REMEDY),
            _ => Self::bad_input(error),
        }
    }
}
