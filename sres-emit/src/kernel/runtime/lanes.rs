use core::ops::{Add, Div, Index, IndexMut, Mul, Sub};

/// A pointer that is indexed as in C. Every index comes from the generator's layout of `Work`, or
/// is checked against a capacity, so no input can move it out of bounds.
#[derive(Clone, Copy)]
pub struct Memory<T>(pub *mut T);

impl<T> Index<usize> for Memory<T> {
    type Output = T;
    #[inline(always)]
    fn index(&self, place: usize) -> &T {
        unsafe { &*self.0.add(place) }
    }
}

impl<T> IndexMut<usize> for Memory<T> {
    #[inline(always)]
    fn index_mut(&mut self, place: usize) -> &mut T {
        unsafe { &mut *self.0.add(place) }
    }
}

impl<T> Add<usize> for Memory<T> {
    type Output = Self;
    #[inline(always)]
    fn add(self, places: usize) -> Self {
        Memory(self.0.wrapping_add(places))
    }
}

/// Constants that may be read as whole vectors.
#[repr(C, align(64))]
struct List<const N: usize>([f64; N]);

impl<const N: usize> Index<usize> for List<N> {
    type Output = f64;
    #[inline(always)]
    fn index(&self, place: usize) -> &f64 {
        &self.0[place]
    }
}

type Numbers = Memory<f64>;
type Inputs = Memory<f64>;
type Count = usize;
type Counts = Memory<Count>;
type Table = &'static [Entry];

#[inline(always)] fn cast<T, U>(memory: Memory<T>) -> Memory<U> { Memory(memory.0.cast()) }
use self::{cast as items, cast as numbers, cast as vectors};
#[inline(always)] fn entry(table: Table, place: usize) -> usize { unsafe { *table.get_unchecked(place) as usize } }
#[inline(always)] fn local<T>(array: &mut [T]) -> Memory<T> { Memory(array.as_mut_ptr()) }
#[inline(always)] fn hidden(memory: Numbers) -> Numbers { core::hint::black_box(memory) }
#[inline(always)]
fn prefetch(_memory: Numbers) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    unsafe { core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(_memory.0.cast()) }
}
#[inline(always)] fn lowest_bit(bits: usize) -> usize { bits.trailing_zeros() as usize }
#[inline(always)] fn as_bit(truth: bool) -> usize { truth as usize }
#[inline(always)] fn as_bits(bits: usize) -> u64 { bits as u64 }
#[inline(always)] fn first_bit(bits: u64) -> usize { bits.trailing_zeros() as usize }
#[inline(always)] fn count_bits(bits: u64) -> usize { bits.count_ones() as usize }
/// A third of a number's bits, with the exponent's bias put back.
#[inline(always)] fn rough_cbrt_f(a: f64) -> f64 { f64::from_bits((a.to_bits() >> 32) * 0x5555_5555 + (0x2a9f_7893 << 32)) }
#[inline(always)] fn as_count(count: usize) -> usize { count }
#[inline(always)] fn as_number(count: usize) -> f64 { count as f64 }
#[inline(always)] fn as_place(number: f64) -> usize { number as usize }
#[derive(Clone, Copy)] struct DoubleDoubleF { high: f64, low: f64 }
#[inline(always)] fn join_f(high: f64, low: f64) -> DoubleDoubleF { DoubleDoubleF { high, low } }
#[inline(always)] fn splat_f(a: f64) -> f64 { a }
#[inline(always)] fn abs_f(a: f64) -> f64 { a.abs() }
fn sin_f(a: f64) -> f64 { math::sin(a) }
fn cos_f(a: f64) -> f64 { math::cos(a) }
fn asin_f(a: f64) -> f64 { math::asin(a) }
fn acos_f(a: f64) -> f64 { math::acos(a) }
fn exp_f(a: f64) -> f64 { math::exp(a) }
fn log_f(a: f64) -> f64 { math::log(a) }
fn pow_f(a: f64, b: f64) -> f64 { math::pow(a, b) }
/// Adding zero turns -0 into 0, so that a half turn is pi and not -pi.
fn atan2_f(y: f64, x: f64) -> f64 { math::atan2(y + 0.0, x) }
#[inline(always)] fn exponent_part(a: f64) -> f64 { f64::from_bits(a.to_bits() & 0x7ff << 52) }
#[inline(always)] fn power_of_two_f(a: f64) -> f64 { if a.is_normal() { exponent_part(a) } else { 1.0 } }
#[inline(always)] fn sqrt_f(a: f64) -> f64 { math::square_root(a) }
#[inline(always)] fn below_f(a: f64, b: f64) -> usize { (a < b) as usize }
#[inline(always)] fn pick_f(a: f64, b: f64, less: f64, other: f64) -> f64 { if a < b { less } else { other } }

/// What `core` lacks: an instruction where the target has one, and else the C library's function.
/// On a target without that library, the compiler supplies these.
mod math {
    unsafe extern "C" {
        safe fn sqrt(a: f64) -> f64;
        safe fn fma(a: f64, b: f64, c: f64) -> f64;
        pub safe fn sin(a: f64) -> f64;
        pub safe fn cos(a: f64) -> f64;
        pub safe fn asin(a: f64) -> f64;
        pub safe fn acos(a: f64) -> f64;
        pub safe fn exp(a: f64) -> f64;
        pub safe fn log(a: f64) -> f64;
        pub safe fn atan2(y: f64, x: f64) -> f64;
        pub safe fn pow(a: f64, b: f64) -> f64;
    }
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    use core::arch::aarch64::*;
    #[cfg(target_arch = "x86_64")]
    use core::arch::x86_64::*;

    #[inline(always)]
    pub fn square_root(a: f64) -> f64 {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        return unsafe { _mm_cvtsd_f64(_mm_sqrt_pd(_mm_set1_pd(a))) };
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        return unsafe { vget_lane_f64::<0>(vsqrt_f64(vdup_n_f64(a))) };
        sqrt(a)
    }

    /// Only code for a processor with FMA calls it.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn fused_on_x86(a: f64, b: f64, c: f64) -> f64 {
        let pair = |a: f64| unsafe { core::mem::transmute::<[f64; 2], __m128d>([a, 0.0]) };
        unsafe { core::mem::transmute::<__m128d, [f64; 2]>(_mm_fmadd_sd(pair(a), pair(b), pair(c)))[0] }
    }

    #[inline(always)]
    pub fn fused(a: f64, b: f64, c: f64) -> f64 {
        #[cfg(all(target_arch = "x86_64", target_feature = "fma"))]
        return fused_on_x86(a, b, c);
        #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
        return unsafe { vfmad_lane_f64::<0>(c, a, vdup_n_f64(b)) };
        fma(a, b, c)
    }
}

#[cfg(all(target_arch = "x86", not(target_feature = "sse2")))]
#[warn(deprecated)]
const _: () = {
    #[deprecated = "x87 arithmetic rounds twice, so the solver will lose roots: build for a target with SSE2"]
    const X87: () = ();
    X87
};

/// What follows from a processor's `V`, `LANES`, `add`, `sub`, `mul` and `div`.
macro_rules! operators {
    () => {
        type Vectors = Memory<V>;
        impl Add for V { type Output = V; #[inline(always)] fn add(self, b: V) -> V { add(self, b) } }
        impl Sub for V { type Output = V; #[inline(always)] fn sub(self, b: V) -> V { sub(self, b) } }
        impl Mul for V { type Output = V; #[inline(always)] fn mul(self, b: V) -> V { mul(self, b) } }
        impl Div for V { type Output = V; #[inline(always)] fn div(self, b: V) -> V { div(self, b) } }
        #[inline(always)] fn rounded_product(a: V, b: V) -> V { a * b }
        #[inline(always)] fn same(a: V) -> V { a }
        #[inline(always)] fn load(from: Numbers) -> V { unsafe { from.0.cast::<V>().read_unaligned() } }
        #[inline(always)] fn listed<const N: usize>(list: &List<N>, place: usize) -> V { load(Memory(list.0.as_ptr().cast_mut()) + place) }
        #[inline(always)] fn store(to: Numbers, a: V) { unsafe { to.0.cast::<V>().write_unaligned(a) } }
        #[inline(always)] fn first_lane(a: V) -> f64 { unsafe { core::mem::transmute::<V, [f64; LANES]>(a)[0] } }
        #[inline(always)] fn lane(a: V, k: usize) -> f64 { unsafe { core::mem::transmute::<V, [f64; LANES]>(a)[k % LANES] } }
        #[inline(always)] fn gather(a: f64, b: f64, c: f64, d: f64) -> V { unsafe { core::mem::transmute_copy(&[a, b, c, d, 0.0, 0.0, 0.0, 0.0]) } }
        #[derive(Clone, Copy)] struct DoubleDouble { high: V, low: V }
        #[inline(always)] fn join(high: V, low: V) -> DoubleDouble { DoubleDouble { high, low } }
        #[inline(always)] fn rough_cbrt(a: V) -> V { each(a, a, |a, _| rough_cbrt_f(a)) }
        #[inline(always)]
        fn strided(from: Inputs, stride: usize) -> V {
            let mut lanes = [0.0; LANES];
            for lane in 0..LANES { lanes[lane] = from[lane * stride]; }
            unsafe { core::mem::transmute(lanes) }
        }
        #[inline(always)]
        fn transpose(v: Vectors) {
            let mut rows = unsafe { v.0.cast::<[V; LANES]>().read() };
            for lane in 0..LANES { rows[lane] = strided(numbers(v) + lane, LANES); }
            unsafe { v.0.cast::<[V; LANES]>().write(rows) }
        }
        #[inline(always)] fn sin(a: V) -> V { each(a, a, |a, _| sin_f(a)) }
        #[inline(always)] fn cos(a: V) -> V { each(a, a, |a, _| cos_f(a)) }
        #[inline(always)] fn asin(a: V) -> V { each(a, a, |a, _| asin_f(a)) }
        #[inline(always)] fn acos(a: V) -> V { each(a, a, |a, _| acos_f(a)) }
        #[inline(always)] fn exp(a: V) -> V { each(a, a, |a, _| exp_f(a)) }
        #[inline(always)] fn log(a: V) -> V { each(a, a, |a, _| log_f(a)) }
        #[inline(always)] fn atan2(y: V, x: V) -> V { each(y, x, atan2_f) }
        #[inline(always)] fn pow(a: V, b: V) -> V { each(a, b, pow_f) }
        #[inline(always)]
        fn power_of_two(a: V) -> V {
            let power: V = each(a, a, |a, _| exponent_part(a));
            pick(splat(0.0), power, pick(power, splat(f64::MAX), power, splat(1.0)), splat(1.0))
        }
        #[inline(always)]
        fn each(a: V, b: V, function: impl Fn(f64, f64) -> f64) -> V {
            let [mut a, b]: [[f64; LANES]; 2] = unsafe { core::mem::transmute([a, b]) };
            for lane in 0..LANES { a[lane] = function(a[lane], b[lane]); }
            unsafe { core::mem::transmute(a) }
        }
    };
}

/// Lane-wise functions that are one instruction each. Only code for that processor calls them.
macro_rules! instructions {
    ($($name:ident($($argument:ident),*) = $instruction:ident;)*) => {
        $(#[inline(always)] fn $name($($argument: V),*) -> V { V(unsafe { $instruction($($argument.0),*) }) })*
        use super::math::fused_on_x86 as fma_f;
        #[inline(always)] fn fnma_f(a: f64, b: f64, c: f64) -> f64 { fma_f(-a, b, c) }
        #[inline(always)] fn product_error_f(a: f64, b: f64, c: f64) -> f64 { fma_f(a, b, -c) }
    };
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(sres_no_avx512), not(sres_portable)))]
pub mod avx512 {
    use super::*;
    use core::arch::x86_64::*;
    const LANES: usize = 8;
    #[derive(Clone, Copy)]
    #[repr(transparent)]
    struct V(__m512d);
    instructions! {
        add(a, b) = _mm512_add_pd; sub(a, b) = _mm512_sub_pd; mul(a, b) = _mm512_mul_pd; div(a, b) = _mm512_div_pd;
        fma(a, b, c) = _mm512_fmadd_pd; fnma(a, b, c) = _mm512_fnmadd_pd; product_error(a, b, c) = _mm512_fmsub_pd;
        sqrt(a) = _mm512_sqrt_pd; abs(a) = _mm512_abs_pd;
    }
    #[inline(always)] fn splat(a: f64) -> V { V(unsafe { _mm512_set1_pd(a) }) }
    #[inline(always)] fn below(a: V, b: V) -> usize { unsafe { _mm512_cmp_pd_mask::<_CMP_LT_OQ>(a.0, b.0) as usize } }
    #[inline(always)]
    fn pick(a: V, b: V, less: V, other: V) -> V {
        V(unsafe { _mm512_mask_blend_pd(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(a.0, b.0), other.0, less.0) })
    }
    operators!();
    kernel!(target_feature(enable = "avx512f,avx512dq,avx512vl,avx2,fma"), all());
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(sres_portable)))]
pub mod avx2 {
    use super::*;
    use core::arch::x86_64::*;
    const LANES: usize = 4;
    #[derive(Clone, Copy)]
    #[repr(transparent)]
    struct V(__m256d);
    instructions! {
        add(a, b) = _mm256_add_pd; sub(a, b) = _mm256_sub_pd; mul(a, b) = _mm256_mul_pd; div(a, b) = _mm256_div_pd;
        fma(a, b, c) = _mm256_fmadd_pd; fnma(a, b, c) = _mm256_fnmadd_pd; product_error(a, b, c) = _mm256_fmsub_pd;
        sqrt(a) = _mm256_sqrt_pd;
    }
    #[inline(always)] fn splat(a: f64) -> V { V(unsafe { _mm256_set1_pd(a) }) }
    #[inline(always)] fn abs(a: V) -> V { V(unsafe { _mm256_andnot_pd(_mm256_set1_pd(-0.0), a.0) }) }
    #[inline(always)] fn below(a: V, b: V) -> usize { unsafe { _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(a.0, b.0)) as usize } }
    #[inline(always)]
    fn pick(a: V, b: V, less: V, other: V) -> V {
        V(unsafe { _mm256_blendv_pd(other.0, less.0, _mm256_cmp_pd::<_CMP_LT_OQ>(a.0, b.0)) })
    }
    operators!();
    kernel!(target_feature(enable = "avx2,fma"), all());
}

/// Two lanes of plain arithmetic, which the compiler turns into SSE2 or NEON.
pub mod portable {
    use super::*;
    const LANES: usize = 2;
    const FUSED: bool = cfg!(any(target_arch = "aarch64", target_feature = "fma"));
    #[derive(Clone, Copy)]
    #[repr(C)]
    struct V(f64, f64);
    #[inline(always)] fn fma_f(a: f64, b: f64, c: f64) -> f64 { if FUSED { math::fused(a, b, c) } else { a * b + c } }
    #[inline(always)] fn fnma_f(a: f64, b: f64, c: f64) -> f64 { if FUSED { math::fused(-a, b, c) } else { c - a * b } }
    #[inline(always)] fn product_error_f(a: f64, b: f64, c: f64) -> f64 { math::fused(a, b, -c) }
    #[inline(always)] fn add(a: V, b: V) -> V { V(a.0 + b.0, a.1 + b.1) }
    #[inline(always)] fn sub(a: V, b: V) -> V { V(a.0 - b.0, a.1 - b.1) }
    #[inline(always)] fn mul(a: V, b: V) -> V { V(a.0 * b.0, a.1 * b.1) }
    #[inline(always)] fn div(a: V, b: V) -> V { V(a.0 / b.0, a.1 / b.1) }
    #[inline(always)] fn fma(a: V, b: V, c: V) -> V { V(fma_f(a.0, b.0, c.0), fma_f(a.1, b.1, c.1)) }
    #[inline(always)] fn fnma(a: V, b: V, c: V) -> V { V(fnma_f(a.0, b.0, c.0), fnma_f(a.1, b.1, c.1)) }
    #[inline(always)] fn product_error(a: V, b: V, c: V) -> V { V(product_error_f(a.0, b.0, c.0), product_error_f(a.1, b.1, c.1)) }
    #[inline(always)] fn sqrt(a: V) -> V { V(sqrt_f(a.0), sqrt_f(a.1)) }
    #[inline(always)] fn abs(a: V) -> V { V(a.0.abs(), a.1.abs()) }
    #[inline(always)] fn splat(a: f64) -> V { V(a, a) }
    #[inline(always)] fn below(a: V, b: V) -> usize { below_f(a.0, b.0) | below_f(a.1, b.1) << 1 }
    #[inline(always)]
    fn pick(a: V, b: V, less: V, other: V) -> V {
        V(pick_f(a.0, b.0, less.0, other.0), pick_f(a.1, b.1, less.1, other.1))
    }
    operators!();
    // An x86 processor without AVX2 is too rare to be worth the time to compile more for.
    kernel!(allow(unused), any(not(target_arch = "x86_64"), sres_portable));
}
