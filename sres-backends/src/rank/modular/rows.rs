//! The rows of a tableau, which take an exchange only when they are next read.
//!
//! The search gives up most of its trials after reading a few rows, so the others never pay.

use std::ops::Range;

use sres_poly::Zp;

use super::arithmetic::{add_multiple, narrow, widen};
use super::chunks::{Chunk, LANES, Sums, Term};

/// After so many exchanges every row takes them, which bounds the memory that they hold.
const MOST_DEFERRED: usize = 128;

struct Exchange {
    col: usize,
    /// The pivot's row after the exchange.
    terms: Range<usize>,
}

pub(super) struct Rows {
    /// How many chunks a row has.
    stride: usize,
    chunks: Vec<Chunk>,
    deferred: Vec<Exchange>,
    terms: Vec<Term>,
    /// How many of the deferred exchanges each row has taken.
    taken: Vec<usize>,
    /// Room for one widened row, from the first exchange on.
    sums: Vec<Sums>,
}

impl Rows {
    pub(super) fn new(stride: usize, chunks: Vec<Chunk>) -> Self {
        Self {
            taken: vec![0; chunks.len() / stride],
            deferred: Vec::new(),
            terms: Vec::new(),
            sums: Vec::new(),
            stride,
            chunks,
        }
    }

    /// A row after every exchange so far.
    pub(super) fn current(&mut self, row: usize) -> &[Chunk] {
        let entries = &mut self.chunks[row * self.stride..][..self.stride];
        let missed = &self.deferred[self.taken[row]..];
        let matters = |exchange: &Exchange| entries.as_flattened()[exchange.col] != 0;
        if let Some(first) = missed.iter().position(matters) {
            widen(entries, &mut self.sums);
            for Exchange { col, terms } in &missed[first..] {
                let sum = std::mem::take(self.sums[col / LANES].lane(col % LANES));
                let entry = (sum % u64::from(Zp::PRIME)) as u32;
                if entry != 0 {
                    add_multiple(
                        &mut self.sums,
                        &self.terms[terms.clone()],
                        Zp::PRIME - entry,
                    );
                }
            }
            narrow(&mut self.sums, entries);
        }
        self.taken[row] = self.deferred.len();
        entries
    }

    pub(super) fn exchange(&mut self, row: usize, col: usize) {
        if self.deferred.len() == MOST_DEFERRED {
            (0..self.taken.len()).for_each(|row| _ = self.current(row));
            self.deferred.clear();
            self.terms.clear();
            self.taken.fill(0);
        }
        let pivot = self.current(row)[col / LANES][col % LANES];
        let Some(scale) = Zp::new(pivot.into()).inverse() else {
            return;
        };
        let entries = &mut self.chunks[row * self.stride..][..self.stride];
        entries[col / LANES][col % LANES] = 1;
        let first = self.terms.len();
        if first == 0 {
            self.terms.reserve(16 * self.stride);
        }
        for (place, &values) in entries.iter().enumerate() {
            if values != [0; LANES] {
                self.terms.push(Term { place, values });
            }
        }
        self.sums.clear();
        self.sums.resize(self.stride, Sums::default());
        let factor = (scale * Zp::new(1 << 32)).value();
        add_multiple(&mut self.sums, &self.terms[first..], factor);
        narrow(&mut self.sums, entries);
        for term in &mut self.terms[first..] {
            term.values = entries[term.place];
        }
        let terms = first..self.terms.len();
        self.deferred.push(Exchange { col, terms });
        self.taken[row] = self.deferred.len();
    }

    pub(super) fn select(&mut self, rows: &[usize]) -> Self {
        let mut chunks = Vec::with_capacity(rows.len() * self.stride);
        rows.iter()
            .for_each(|&row| chunks.extend_from_slice(self.current(row)));
        Self::new(self.stride, chunks)
    }
}
