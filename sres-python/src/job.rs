//! Long work on threads of its own, while the caller's thread shows progress and hears signals.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

/// How long Ctrl-C may go unheard.
pub const PATIENCE: Duration = Duration::from_millis(50);
/// As the command has, for deeply nested expressions.
const STACK_BYTES: usize = 16 << 20;

/// What the work has to tell.
#[derive(Default)]
pub struct News {
    pub share: f64,
    pub doing: String,
    pub warnings: Vec<String>,
}

/// The line between the work and its caller.
#[derive(Clone, Default)]
pub struct Job {
    news: Arc<Mutex<News>>,
    /// Set once nobody waits for the result.
    pub abandoned: Arc<AtomicBool>,
}

impl Job {
    pub fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends abandoned work that watches no flag. Unlike a panic, this prints nothing.
    pub fn unwind_if_abandoned(&self) {
        if self.abandoned.load(Relaxed) {
            std::panic::resume_unwind(Box::new(()));
        }
    }
}

/// Runs `work` without the GIL, and calls `watcher(share, doing, warnings)` meanwhile. An exception
/// there or in a signal handler is raised at once, and the work winds down by itself.
pub fn watched<T: Send + 'static>(
    watcher: &Bound<'_, PyAny>,
    work: impl FnOnce(Job) -> T + Send + 'static,
) -> PyResult<T> {
    // Rayon's global pool would have no threads in the child of a fork.
    let pool = (rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES))
        .panic_handler(drop)
        .build()
        .map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    let (job, (sender, mut receiver)) = (Job::default(), channel());
    let theirs = job.clone();
    pool.spawn(move || drop(sender.send(work(theirs))));
    let mut wait = || loop {
        let receiver = &mut receiver;
        let answer = watcher.py().detach(move || receiver.recv_timeout(PATIENCE));
        watcher.py().check_signals()?;
        let news = {
            let mut news = job.news();
            (
                news.share,
                news.doing.clone(),
                std::mem::take(&mut news.warnings),
            )
        };
        watcher.call1(news)?;
        match answer {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("sres failed on a fault of its own"));
            }
        }
    };
    wait().inspect_err(|_| job.abandoned.store(true, Relaxed))
}
