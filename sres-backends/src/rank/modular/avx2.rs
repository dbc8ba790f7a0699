//! The inner loops of [`chunks`], eight entries at a time.

use std::arch::x86_64::*;
use std::mem::transmute;

use sres_poly::Zp;

use super::chunks::{self, Chunk, PRIME_INVERSE, Sums, Term};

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
pub(super) fn add_multiple(sums: &mut [Sums], terms: &[Term], factor: u32) {
    let factor = _mm256_set1_epi32(factor as i32);
    let limit = _mm256_set1_epi64x(i64::from(Zp::PRIME) << 32);
    for term in terms {
        let values = vector(term.values);
        let values = [values, _mm256_srli_epi64::<32>(values)];
        for (sum, values) in halves(&mut sums[term.place]).iter_mut().zip(values) {
            let more = _mm256_add_epi64(*sum, _mm256_mul_epu32(values, factor));
            *sum = _mm256_min_epu32(more, _mm256_sub_epi32(more, limit));
        }
    }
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
