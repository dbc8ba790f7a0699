//! The rows of a tableau, which take an exchange only when they are next read.
//!
//! The search gives up most of its trials after reading a few rows, so the others never pay.

use sres_poly::Zp;

use super::arithmetic::{add_multiples, narrow, widen};
use super::chunks::{AT_ONCE, Chunk, LANES, Multiple, Sums, WORD};

/// After so many exchanges every row takes them, which bounds the memory that they hold.
const MOST_DEFERRED: usize = 128;

/// The exchanges that some rows have yet to take.
#[derive(Default)]
struct Deferred {
    cols: Vec<usize>,
    /// Each pivot's row after its exchange. Its pivot has 1 added, so that a multiple of the row also
    /// takes away the entry that it replaces.
    chunks: Vec<Chunk>,
    /// For each of those rows, the words of [`Multiple::filled`].
    filled: Vec<u64>,
}

impl Deferred {
    fn clear(&mut self) {
        self.cols.clear();
        self.chunks.clear();
        self.filled.clear();
    }

    fn multiple(&self, exchange: usize, stride: usize, factor: u32) -> Multiple<'_> {
        let words = stride.div_ceil(WORD);
        Multiple {
            factor,
            chunks: &self.chunks[exchange * stride..][..stride],
            filled: &self.filled[exchange * words..][..words],
        }
    }

    /// Takes a widened row through the exchanges from `first` on, a few in each pass.
    fn apply(&self, first: usize, sums: &mut [Sums]) {
        let (mut waiting, mut count) = ([Multiple::default(); AT_ONCE], 0);
        for (exchange, &col) in self.cols.iter().enumerate().skip(first) {
            let (chunk, lane) = (col / LANES, col % LANES);
            let part =
                |each: &Multiple| u64::from(each.factor) * u64::from(each.chunks[chunk][lane]);
            let sum = *sums[chunk].lane(lane) % u64::from(Zp::PRIME);
            let entry =
                (sum + waiting[..count].iter().map(part).sum::<u64>()) % u64::from(Zp::PRIME);
            if entry != 0 {
                waiting[count] = self.multiple(exchange, sums.len(), Zp::PRIME - entry as u32);
                count += 1;
            }
            if count == AT_ONCE {
                add_multiples(sums, &waiting);
                count = 0;
            }
        }
        add_multiples(sums, &waiting[..count]);
    }
}

pub(super) struct Rows {
    /// How many chunks a row has.
    stride: usize,
    chunks: Vec<Chunk>,
    deferred: Deferred,
    /// How many of the deferred exchanges each row has taken.
    taken: Vec<usize>,
    /// Room for one widened row, from the first exchange on.
    sums: Vec<Sums>,
}

impl Rows {
    pub(super) fn new(stride: usize, chunks: Vec<Chunk>) -> Self {
        Self {
            taken: vec![0; chunks.len() / stride],
            deferred: Deferred::default(),
            sums: Vec::new(),
            stride,
            chunks,
        }
    }

    /// A row after every exchange so far.
    pub(super) fn current(&mut self, row: usize) -> &[Chunk] {
        let entries = &mut self.chunks[row * self.stride..][..self.stride];
        let mut missed = self.deferred.cols[self.taken[row]..].iter();
        if let Some(first) = missed.position(|&col| entries.as_flattened()[col] != 0) {
            widen(entries, &mut self.sums);
            self.deferred.apply(self.taken[row] + first, &mut self.sums);
            narrow(&mut self.sums, entries);
        }
        self.taken[row] = self.deferred.cols.len();
        entries
    }

    pub(super) fn exchange(&mut self, row: usize, col: usize) {
        if self.deferred.cols.len() == MOST_DEFERRED {
            (0..self.taken.len()).for_each(|row| _ = self.current(row));
            self.deferred.clear();
            self.taken.fill(0);
        }
        let pivot = self.current(row)[col / LANES][col % LANES];
        let Some(scale) = Zp::new(pivot.into()).inverse() else {
            return;
        };
        let entries = &mut self.chunks[row * self.stride..][..self.stride];
        entries[col / LANES][col % LANES] = 1;
        let Deferred {
            cols,
            chunks,
            filled,
        } = &mut self.deferred;
        if cols.is_empty() {
            chunks.reserve(16 * self.stride);
        }
        let is_filled = |chunk: &Chunk| u64::from(*chunk != [0; LANES]);
        let word = |part: &[Chunk]| {
            part.iter()
                .rfold(0, |high, chunk| high << 1 | is_filled(chunk))
        };
        let first_word = filled.len();
        filled.extend(entries.chunks(WORD).map(word));
        self.sums.clear();
        self.sums.resize(self.stride, Sums::default());
        let scaled = Multiple {
            factor: (scale * Zp::new(1 << 32)).value(),
            chunks: entries,
            filled: &filled[first_word..],
        };
        add_multiples(&mut self.sums, &[scaled]);
        narrow(&mut self.sums, entries);
        chunks.extend_from_slice(entries);
        chunks[cols.len() * self.stride + col / LANES][col % LANES] = (scale + Zp::new(1)).value();
        cols.push(col);
        self.taken[row] = cols.len();
    }

    pub(super) fn select(&mut self, rows: &[usize]) -> Self {
        let mut chunks = Vec::with_capacity(rows.len() * self.stride);
        rows.iter()
            .for_each(|&row| chunks.extend_from_slice(self.current(row)));
        Self::new(self.stride, chunks)
    }
}
