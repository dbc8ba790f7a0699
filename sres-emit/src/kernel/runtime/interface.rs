/// Scratch memory. Make one for each thread, and reuse it: nothing is allocated while solving.
#[derive(Clone)]
#[allow(dead_code)]
pub struct Work(kernel::Scratch);

#[allow(dead_code)]
impl Work {
    /// Allocates the memory.
    #[must_use]
    pub fn new() -> Self {
        Self(kernel::scratch())
    }

    fn aligned(&mut self) -> *mut f64 {
        let start = self.0.as_mut_ptr();
        start.wrapping_add((start as usize).wrapping_neg() % 64 / 8)
    }
}

impl Default for Work {
    fn default() -> Self {
        Self::new()
    }
}

impl core::fmt::Debug for Work {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.write_str("Work")
    }
}

/// Writes the outputs at each real root to the start of `roots`, and returns how many there are.
#[allow(dead_code, unsafe_code)]
pub fn solve(input: &Input, roots: &mut [Output; MAX_ROOTS], work: &mut Work) -> usize {
    let input = core::ptr::from_ref(input).cast();
    // SAFETY: `Input` and `Output` are flat arrays of numbers, of the lengths that the kernel uses.
    unsafe { kernel::solve(input, roots.as_mut_ptr().cast(), work.aligned()) }
}

/// As [`solve`] for each of `inputs`, with one instance in each SIMD lane.
///
/// # Panics
///
/// If `roots` or `found` is shorter than `inputs`.
#[allow(dead_code, unsafe_code)]
pub fn solve_batch(inputs: &[Input], roots: &mut [[Output; MAX_ROOTS]], found: &mut [usize], work: &mut Work) {
    let count = inputs.len();
    assert!(roots.len() >= count && found.len() >= count, "`roots` and `found` need an entry for each input");
    let (inputs, roots) = (inputs.as_ptr().cast(), roots.as_mut_ptr().cast());
    // SAFETY: as in `solve`, and each slice has `count` entries.
    unsafe { kernel::solve_batch(count, inputs, roots, found.as_mut_ptr(), work.aligned()) }
}
