//! The inner loops of [`chunks`], eight entries at a time.

use std::arch::x86_64::*;
use std::mem::transmute;

use sres_poly::Zp;

use super::chunks::{self, AT_ONCE, Chunk, Multiple, PRIME_INVERSE, Sums};

const ODD_LANES: i32 = 0b1010_1010;

#[inline(always)]
fn vector(chunk: Chunk) -> __m256i {
    // SAFETY: both types are 32 bytes of plain numbers.
    unsafe { transmute(chunk) }
}

#[inline(always)]
fn halves(sums: &mut Sums) -> &mut [__m256i; 2] {
    // SAFETY: both types are 64 bytes of plain numbers, and `Sums` is aligned for vectors.
    unsafe { &mut *std::ptr::from_mut(sums).cast() }
}

#[target_feature(enable = "avx2")]
pub(super) fn mark(row: &[Chunk], bits: &mut [usize]) {
    chunks::mark_with(row, bits, |&entries| {
        let zeros = _mm256_cmpeq_epi32(vector(entries), _mm256_setzero_si256());
        !_mm256_movemask_ps(_mm256_castsi256_ps(zeros)) as u8
    });
}

#[target_feature(enable = "avx2")]
pub(super) fn widen(row: &[Chunk], sums: &mut [Sums]) {
    for (&chunk, sums) in row.iter().zip(sums) {
        *halves(sums) = [
            _mm256_slli_epi64::<32>(vector(chunk)),
            _mm256_blend_epi32::<ODD_LANES>(_mm256_setzero_si256(), vector(chunk)),
        ];
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn add_multiples(sums: &mut [Sums], multiples: &[Multiple]) {
    match *multiples {
        [] => {}
        [a] => add_some(sums, [a]),
        [a, b] => add_some(sums, [a, b]),
        [a, b, c] => add_some(sums, [a, b, c]),
        [a, b, c, d, ref rest @ ..] => {
            add_some::<AT_ONCE>(sums, [a, b, c, d]);
            add_multiples(sums, rest);
        }
    }
}

#[target_feature(enable = "avx2")]
fn add_some<const N: usize>(sums: &mut [Sums], multiples: [Multiple; N]) {
    let limit = _mm256_set1_epi64x(i64::from(Zp::PRIME) << 32);
    let reduced = |sum| _mm256_min_epu32(sum, _mm256_sub_epi32(sum, limit));
    let (mut factors, mut rows) = ([limit; N], [&[][..]; N]);
    for (place, each) in multiples.iter().enumerate() {
        factors[place] = _mm256_set1_epi32(each.factor as i32);
        rows[place] = &each.chunks[..sums.len()];
    }
    chunks::for_filled(&multiples, sums.len(), |place| {
        let (sums, mut totals) = (halves(&mut sums[place]), [_mm256_setzero_si256(); 2]);
        for (row, &factor) in rows.iter().zip(&factors) {
            let values = vector(row[place]);
            for (total, values) in totals
                .iter_mut()
                .zip([values, _mm256_srli_epi64::<32>(values)])
            {
                *total = _mm256_add_epi64(*total, _mm256_mul_epu32(values, factor));
            }
        }
        for (sum, total) in sums.iter_mut().zip(totals) {
            // Two products are below the limit.
            let total = if N > 2 { reduced(total) } else { total };
            *sum = reduced(_mm256_add_epi64(*sum, total));
        }
    });
}

#[target_feature(enable = "avx2")]
pub(super) fn narrow(sums: &mut [Sums], row: &mut [Chunk]) {
    let prime = _mm256_set1_epi32(Zp::PRIME as i32);
    let inverse = _mm256_set1_epi32(PRIME_INVERSE as i32);
    let cleared =
        |sum| _mm256_sub_epi32(sum, _mm256_mul_epu32(_mm256_mul_epu32(sum, inverse), prime));
    for (sums, chunk) in sums.iter_mut().zip(row) {
        let [even, odd] = *halves(sums);
        let even = _mm256_srli_epi64::<32>(cleared(even));
        let signed = _mm256_blend_epi32::<ODD_LANES>(even, cleared(odd));
        let reduced = _mm256_min_epu32(signed, _mm256_add_epi32(signed, prime));
        // SAFETY: both types are 32 bytes of plain numbers.
        *chunk = unsafe { transmute::<__m256i, Chunk>(reduced) };
    }
}
