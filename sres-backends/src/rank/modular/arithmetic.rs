//! The operations on chunks, in AVX2 where the processor has it.

use sres_poly::Zp;

use super::chunks::{Chunk, LANES, Multiple, PRIME_INVERSE, Sums, for_filled, mark_with};

/// Every sum is below this.
const LIMIT: u64 = (Zp::PRIME as u64) << 32;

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
    mark(row: &[Chunk], bits: &mut [usize])
}
fastest! { widen(row: &[Chunk], sums: &mut [Sums]) }
fastest! { add_multiples(sums: &mut [Sums], multiples: &[Multiple]) }
fastest! { narrow(sums: &mut [Sums], row: &mut [Chunk]) }

mod portable {
    use super::*;

    pub(super) fn mark(row: &[Chunk], bits: &mut [usize]) {
        mark_with(row, bits, |chunk| {
            (chunk.iter()).rfold(0, |high, &value| high << 1 | u8::from(value != 0))
        });
    }

    pub(super) fn widen(row: &[Chunk], sums: &mut [Sums]) {
        for (chunk, sums) in row.iter().zip(sums) {
            (0..LANES).for_each(|lane| *sums.lane(lane) = u64::from(chunk[lane]) << 32);
        }
    }

    pub(super) fn add_multiples(sums: &mut [Sums], multiples: &[Multiple]) {
        for &multiple in multiples {
            for_filled(&[multiple], sums.len(), |place| {
                for (lane, value) in multiple.chunks[place].into_iter().enumerate() {
                    let sum = sums[place].lane(lane);
                    let more = *sum + u64::from(value) * u64::from(multiple.factor);
                    *sum = more.min(more.wrapping_sub(LIMIT));
                }
            });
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
            let (factor, mut sums) = (entry(), [Sums::default(); 9]);
            let multiple = Multiple {
                factor,
                chunks: &other,
                filled: &[0x1ff],
            };
            let multiples = vec![multiple; times as usize];
            let (mut native, mut plain) = (row, row);
            widen(&row, &mut sums);
            add_multiples(&mut sums, &multiples);
            narrow(&mut sums, &mut native);
            portable::widen(&row, &mut sums);
            portable::add_multiples(&mut sums, &multiples);
            portable::narrow(&mut sums, &mut plain);
            assert_eq!(native, plain);
            let (mut expected, mut found) = ([0; 3], [0; 3]);
            portable::mark(&plain, &mut expected);
            mark(&native, &mut found);
            assert_eq!(found, expected);
            for (col, &sum) in native.as_flattened().iter().enumerate() {
                let [a, b] = [row, other].map(|chunks| Zp::new(chunks.as_flattened()[col].into()));
                assert_eq!(
                    sum,
                    (a + b * unit * Zp::new(times * i64::from(factor))).value()
                );
                let bits = usize::BITS as usize;
                assert_eq!(found[col / bits] >> (col % bits) & 1 == 1, sum != 0);
            }
        }
    }
}
