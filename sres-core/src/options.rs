//! The options of generation.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use sres_backends::{Algebra, RankField};
use sres_lang::Problem;
use sres_template::named_by_serde;

use crate::{Error, Method, Size};

/// Which member of the front becomes the solver.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Goal {
    /// The lowest predicted run time among the stable ones.
    #[default]
    Fast,
    /// The smallest eigenproblem.
    Small,
}

/// Which equations are solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Formulation {
    /// The cheapest equivalent system that is found. Roots are still those of the written one.
    Auto,
    /// The equations as the file states them.
    AsWritten,
}

impl Formulation {
    /// What a method takes unless told otherwise.
    pub fn default_for(method: Method) -> Self {
        match method {
            Method::Auto => Self::Auto,
            _ => Self::AsWritten,
        }
    }
}

named_by_serde!(Formulation, Goal);

/// News from a running [`generate`](crate::generate).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The root count is known.
    Roots(usize),
    /// Something that the user should read now, such as a likely high cost.
    Warning(String),
    /// The share of the search that is done, and the template with the smallest eigenproblem yet.
    Progress(f64, Option<Size>),
}

/// The options of `sres gen`. Start from [`Options::for_problem`] or the default, and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// How templates are found.
    pub method: Method,
    /// Which equations are solved, or `None` for the method's default.
    pub formulation: Option<Formulation>,
    /// Which member of the front becomes the solver.
    pub goal: Goal,
    /// A member of the front to take instead.
    pub size: Option<Size>,
    /// How hard to search, from 0. Steps grow in proportion.
    pub effort: u32,
    /// When to end with the best solver so far.
    pub time_limit: Option<Duration>,
    /// The seed of every random choice.
    pub seed: u64,
    /// How many threads to use, or `None` for all cores. The result does not depend on it.
    pub threads: Option<usize>,
    /// Where ranks are tested, or `None` for Z_p.
    pub field: Option<Arc<dyn RankField>>,
    /// What counts the roots, or `None` for the built-in backend.
    pub algebra: Option<Arc<dyn Algebra>>,
    /// Set it from any thread to end with the best solver so far.
    pub interrupt: Arc<AtomicBool>,
    /// Hears of progress.
    pub observer: Arc<dyn Fn(Event) + Send + Sync>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            formulation: None,
            goal: Goal::default(),
            size: None,
            effort: Self::DEFAULT_EFFORT,
            time_limit: None,
            seed: 0,
            threads: None,
            field: None,
            algebra: None,
            interrupt: Arc::default(),
            observer: Arc::new(|_| {}),
        }
    }
}

impl Options {
    /// The effort when none is given.
    pub const DEFAULT_EFFORT: u32 = 10;

    pub(crate) fn algebra_backend(&self) -> Result<Arc<dyn Algebra>, Error> {
        let builtin = || sres_backends::algebra("builtin");
        Ok(self.algebra.clone().map_or_else(builtin, Ok)?)
    }

    /// The defaults, overridden by the problem's `[settings]`.
    pub fn for_problem(problem: &Problem) -> Result<Self, Error> {
        let settings = problem.settings();
        let time_limit = settings.time_limit.map(Duration::try_from_secs_f64);
        Ok(Self {
            method: settings
                .method
                .as_deref()
                .map_or(Ok(Method::default()), str::parse)?,
            formulation: settings
                .formulation
                .as_deref()
                .map(str::parse)
                .transpose()?,
            goal: settings
                .goal
                .as_deref()
                .map_or(Ok(Goal::default()), str::parse)?,
            size: settings.size.map(|(rows, cols)| Size { rows, cols }),
            effort: settings.effort.unwrap_or(Self::DEFAULT_EFFORT),
            time_limit: time_limit.transpose().map_err(Error::bad_input)?,
            seed: settings.seed.unwrap_or_default(),
            threads: settings.threads,
            field: settings
                .field
                .as_deref()
                .map(sres_backends::rank_field)
                .transpose()?,
            algebra: settings
                .algebra
                .as_deref()
                .map(sres_backends::algebra)
                .transpose()?,
            ..Self::default()
        })
    }
}
