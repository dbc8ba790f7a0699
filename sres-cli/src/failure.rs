//! Why a command, or one file of many, did not get done, and the exit status that follows.

use std::fmt::Display;
use std::path::Path;

use miette::{Diagnostic, MietteDiagnostic};
use sres_core::ErrorKind;

/// The exit status. Of several, the largest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// All went well.
    Done = 0,
    /// No solver was found, or a test failed.
    Failed = 1,
    /// Bad input or usage.
    BadInput = 2,
}

/// An error to show, and its status.
#[derive(Debug)]
pub struct Failure {
    /// The exit status that follows.
    pub status: Status,
    /// The cause, and any help.
    pub diagnostic: Box<dyn Diagnostic + Send + Sync>,
    /// The file or problem at fault, where the diagnostic might not name it.
    pub subject: Option<String>,
}

/// How a command ended. A status other than `Done` has been explained already.
pub type Outcome = Result<Status, Failure>;

impl Failure {
    fn new(status: Status, diagnostic: impl Diagnostic + Send + Sync + 'static) -> Self {
        Self {
            status,
            diagnostic: Box::new(diagnostic),
            subject: None,
        }
    }

    /// A fault in a file or in the usage.
    pub fn bad_input(message: impl Display) -> Self {
        Self::new(Status::BadInput, MietteDiagnostic::new(message.to_string()))
    }

    /// Work that did not succeed on good input.
    pub fn failed(message: impl Display) -> Self {
        Self::new(Status::Failed, MietteDiagnostic::new(message.to_string()))
    }

    /// "Cannot `verb` `path`", and the system's reason.
    pub fn cannot(verb: &str, path: &Path, reason: impl Display) -> Self {
        Self::bad_input(format!("cannot {verb} {}: {reason}", path.display()))
    }

    /// Says what to do about it.
    pub fn with_help(self, help: impl Display) -> Self {
        let diagnostic = MietteDiagnostic::new(self.diagnostic.to_string());
        Self {
            diagnostic: Box::new(diagnostic.with_help(help.to_string())),
            ..self
        }
    }

    /// Names what is at fault, unless that is known already.
    pub fn about(mut self, subject: impl Display) -> Self {
        let subject = subject.to_string();
        if self.subject.is_none() && !self.diagnostic.to_string().contains(&subject) {
            self.subject = Some(subject);
        }
        self
    }

    /// The subject and the cause, in one line.
    pub fn message(&self) -> String {
        match &self.subject {
            Some(subject) => format!("{subject}: {}", self.diagnostic),
            None => self.diagnostic.to_string(),
        }
    }
}

impl From<sres_core::Error> for Failure {
    fn from(error: sres_core::Error) -> Self {
        match error.kind() {
            ErrorKind::NoSolver => Self::new(Status::Failed, error),
            _ => Self::new(Status::BadInput, error),
        }
    }
}

impl From<sres_core::ProblemError> for Failure {
    fn from(error: sres_core::ProblemError) -> Self {
        Self::new(Status::BadInput, error)
    }
}
