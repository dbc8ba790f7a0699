//! A count of steps that turns a hang into `None`.

/// The steps that one public operation may take. A step is about a nanosecond.
const STEPS: usize = 1_000_000_000;

/// What is left of an operation's steps.
pub(crate) struct Budget(usize);

impl Budget {
    pub(crate) fn new() -> Self {
        Self(STEPS)
    }

    pub(crate) fn spent(&self) -> u64 {
        (STEPS - self.0) as u64
    }

    /// Pays for `count` things of `each` steps, or fails when too few steps are left.
    pub(crate) fn spend(&mut self, count: usize, each: usize) -> Option<()> {
        self.0 = self.0.checked_sub(count.checked_mul(each)?)?;
        Some(())
    }
}
