//! Arithmetic on rows of Z_p that are cut into chunks of eight entries.
//!
//! A row is widened to sums of 64 bits, takes any number of multiples of other rows, and is narrowed
//! again by Montgomery's reduction. A sum, and a factor, stand for themselves divided by 2³².

use sres_poly::Zp;

pub(super) const LANES: usize = 8;
/// Every sum is below this.
const LIMIT: u64 = (Zp::PRIME as u64) << 32;
/// The prime's inverse modulo 2³², which is its power 2³¹ − 1.
pub(super) const PRIME_INVERSE: u32 = Zp::PRIME.wrapping_pow(u32::MAX / 2);

pub(super) type Chunk = [u32; LANES];

/// A chunk of a row that is not all zero.
pub(super) struct Term {
    pub(super) place: usize,
    pub(super) values: Chunk,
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

/// Defines a function that runs its namesake for AVX2 if it can, and else the portable one.
macro_rules! fastest {
    ($(#[$doc:meta])* $name:ident($($argument:ident: $kind:ty),*)) => {
        $(#[$doc])*
        #[inline]
        pub(super) fn $name($($argument: $kind),*) {
            #[cfg(target_arch = "x86_64")]
            if is_x86_feature_detected!("avx2") {
                // SAFETY: the processor has AVX2.
                return unsafe { super::avx2::$name($($argument),*) };
            }
            portable::$name($($argument),*)
        }
    };
}

fastest! {
    /// Sets a bit for each entry that is not zero.
    mark(row: &[Chunk], bits: &mut [u64])
}
fastest! { widen(row: &[Chunk], sums: &mut [Sums]) }
fastest! {
    /// The factor must be at most the prime.
    add_multiple(sums: &mut [Sums], terms: &[Term], factor: u32)
}
fastest! { narrow(sums: &mut [Sums], row: &mut [Chunk]) }

/// Sets a bit for each entry of `row` that `mask` marks.
#[inline(always)]
pub(super) fn mark_with(row: &[Chunk], bits: &mut [u64], mask: impl Fn(&Chunk) -> u8) {
    for (word, chunks) in bits.iter_mut().zip(row.chunks(64 / LANES)) {
        *word = chunks
            .iter()
            .rfold(0, |high, chunk| high << LANES | u64::from(mask(chunk)));
    }
}

mod portable {
    use super::*;

    pub(super) fn mark(row: &[Chunk], bits: &mut [u64]) {
        mark_with(row, bits, |chunk| {
            (chunk.iter()).rfold(0, |high, &value| high << 1 | u8::from(value != 0))
        });
    }

    pub(super) fn widen(row: &[Chunk], sums: &mut [Sums]) {
        for (chunk, sums) in row.iter().zip(sums) {
            (0..LANES).for_each(|lane| *sums.lane(lane) = u64::from(chunk[lane]) << 32);
        }
    }

    pub(super) fn add_multiple(sums: &mut [Sums], terms: &[Term], factor: u32) {
        for term in terms {
            for (lane, value) in term.values.into_iter().enumerate() {
                let sum = sums[term.place].lane(lane);
                let more = *sum + u64::from(value) * u64::from(factor);
                *sum = more.min(more.wrapping_sub(LIMIT));
            }
        }
    }

    pub(super) fn narrow(sums: &mut [Sums], row: &mut [Chunk]) {
        for (sums, chunk) in sums.iter_mut().zip(row) {
            for (lane, entry) in chunk.iter_mut().enumerate() {
                let sum = *sums.lane(lane);
                let times = (sum as u32).wrapping_mul(PRIME_INVERSE);
                let signed =
                    (sum.wrapping_sub(u64::from(times) * u64::from(Zp::PRIME)) >> 32) as u32;
                *entry = signed.min(signed.wrapping_add(Zp::PRIME));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use sres_poly::Rng;

    use super::*;

    #[test]
    fn the_portable_and_the_vectorised_code_agree_with_plain_arithmetic() {
        let mut rng = Rng::with_seed(1);
        let mut entry = || [0, 1, Zp::PRIME - 1, rng.u32(..Zp::PRIME)][rng.usize(..4)];
        let unit = Zp::new(1 << 32).inverse().unwrap();
        for times in 0..40 {
            let [row, other]: [[Chunk; 9]; 2] =
                [(); 2].map(|()| [(); 9].map(|()| [(); LANES].map(|()| entry())));
            let terms: Vec<_> = (0..)
                .zip(other)
                .map(|(place, values)| Term { place, values })
                .collect();
            let (factor, mut sums) = (entry(), [Sums::default(); 9]);
            let (mut native, mut plain) = (row, row);
            widen(&row, &mut sums);
            (0..times).for_each(|_| add_multiple(&mut sums, &terms, factor));
            narrow(&mut sums, &mut native);
            portable::widen(&row, &mut sums);
            (0..times).for_each(|_| portable::add_multiple(&mut sums, &terms, factor));
            portable::narrow(&mut sums, &mut plain);
            assert_eq!(native, plain);
            let (mut expected, mut found) = ([0; 2], [0; 2]);
            portable::mark(&plain, &mut expected);
            mark(&native, &mut found);
            assert_eq!(found, expected);
            for (col, &sum) in native.as_flattened().iter().enumerate() {
                let [a, b] = [row, other].map(|chunks| Zp::new(chunks.as_flattened()[col].into()));
                assert_eq!(
                    sum,
                    (a + b * unit * Zp::new(times * i64::from(factor))).value()
                );
                assert_eq!(found[col / 64] >> (col % 64) & 1 == 1, sum != 0);
            }
        }
    }
}
