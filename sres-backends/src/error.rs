//! Why a backend gave no answer.

/// Why a backend gave no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BackendError {
    /// The backend does not exist or is not installed. The text says what to install.
    #[error("{0}")]
    Missing(String),
    /// The backend cannot do this job, or broke.
    #[error("{0}")]
    Failed(String),
    /// The problem is past a limit of the backend. The text names it.
    #[error("the problem is too large: {0}")]
    TooLarge(String),
    /// The caller asked it to stop.
    #[error("stopped before the algebra backend had an answer")]
    Stopped,
}
