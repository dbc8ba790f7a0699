//! Rows of Z_p that are cut into chunks of eight entries.
//!
//! A row is widened to sums of 64 bits, takes any number of multiples of other rows, and is narrowed
//! again by Montgomery's reduction. A sum, and a factor, stand for themselves divided by 2³².

use sres_poly::Zp;

pub(super) const LANES: usize = 8;
/// The prime's inverse modulo 2³², which is its power 2³¹ − 1.
pub(super) const PRIME_INVERSE: u32 = Zp::PRIME.wrapping_pow(u32::MAX / 2);

pub(super) type Chunk = [u32; LANES];

/// So many products of entries have a sum that fits 64 bits.
pub(super) const AT_ONCE: usize = (u64::MAX / (Zp::PRIME as u64).pow(2)) as usize;
/// How many chunks a word of `Multiple::filled` stands for.
pub(super) const WORD: usize = u64::BITS as usize;

/// A multiple of a row.
#[derive(Clone, Copy, Default)]
pub(super) struct Multiple<'a> {
    /// At most the prime.
    pub(super) factor: u32,
    pub(super) chunks: &'a [Chunk],
    /// A bit for each chunk that is not all zero.
    pub(super) filled: &'a [u64],
}

/// Calls `visit` with each place below `length` at which one of the rows is filled.
#[inline(always)]
pub(super) fn for_filled(multiples: &[Multiple], length: usize, mut visit: impl FnMut(usize)) {
    for word in 0..length.div_ceil(WORD) {
        let mut bits = (multiples.iter()).fold(0, |bits, each| bits | each.filled[word]);
        while bits != 0 {
            visit(word * WORD + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

/// A widened chunk: its even lanes, and its odd ones.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub(super) struct Sums([[u64; LANES / 2]; 2]);

impl Sums {
    pub(super) fn lane(&mut self, lane: usize) -> &mut u64 {
        &mut self.0[lane % 2][lane / 2]
    }
}

/// Sets a bit for each entry of `row` that `mask` marks.
#[inline(always)]
pub(super) fn mark_with(row: &[Chunk], bits: &mut [usize], mask: impl Fn(&Chunk) -> u8) {
    for (word, chunks) in bits
        .iter_mut()
        .zip(row.chunks(usize::BITS as usize / LANES))
    {
        *word = chunks
            .iter()
            .rfold(0, |high, chunk| high << LANES | usize::from(mask(chunk)));
    }
}
