//! When each stage of generation must end, under a time limit or after an interrupt.

use std::sync::OnceLock;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use crate::{Error, Options};

/// The share of a time limit that the search leaves to the stages after it.
const RESERVE: f64 = 0.15;

/// How long the stages after the search may overrun. With what a stage takes to notice, generation
/// then ends within two seconds.
const GRACE: Duration = Duration::from_millis(1200);

/// The share of the time after the search in which a template is chosen. Its solver's test has the rest.
const SELECTION: f64 = 0.4;

pub struct Clock<'a> {
    options: &'a Options,
    start: Instant,
    /// When an interrupt was first seen.
    interrupted: OnceLock<Instant>,
    cut_short: OnceLock<()>,
}

impl<'a> Clock<'a> {
    pub fn start(options: &'a Options) -> Self {
        Self {
            options,
            start: Instant::now(),
            interrupted: OnceLock::new(),
            cut_short: OnceLock::new(),
        }
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    /// What is left of the time limit.
    pub fn remaining(&self) -> Option<Duration> {
        (self.options.time_limit).map(|limit| limit.saturating_sub(self.elapsed()))
    }

    /// Whether no further search may begin.
    pub fn is_over(&self) -> bool {
        self.remaining() == Some(Duration::ZERO) || self.options.interrupt.load(Ordering::Relaxed)
    }

    /// Whether the search has had to end, and this share of the time after it has passed.
    fn is_past(&self, share: f64) -> bool {
        let grace = GRACE.as_secs_f64() * share;
        let is_late = self.options.time_limit.is_some_and(|limit| {
            let allowed = limit.as_secs_f64() * (1.0 - RESERVE * (1.0 - share));
            self.elapsed().as_secs_f64() >= allowed + grace
        });
        let is_interrupted = self.options.interrupt.load(Ordering::Relaxed)
            && self
                .interrupted
                .get_or_init(Instant::now)
                .elapsed()
                .as_secs_f64()
                >= grace;
        if is_late || is_interrupted {
            self.cut_short.get_or_init(|| ());
        }
        is_late || is_interrupted
    }

    pub(super) fn ends_search(&self) -> bool {
        self.is_past(0.0)
    }

    pub(super) fn ends_selection(&self) -> bool {
        self.is_past(SELECTION)
    }

    pub(super) fn ends_test(&self) -> bool {
        self.is_past(1.0)
    }

    /// Whether any stage was told to end, and so may have done less than it would have.
    pub(super) fn has_cut_short(&self) -> bool {
        self.cut_short.get().is_some()
    }

    /// The error of a run that ended before it had `done` something.
    pub(super) fn stopped_before(&self, done: &str) -> Error {
        let error = Error::no_solver(format!("the search was stopped before it had {done}"));
        match self.options.interrupt.load(Ordering::Relaxed) {
            true => error,
            false => error.with_help("raise `--time-limit`"),
        }
    }
}
