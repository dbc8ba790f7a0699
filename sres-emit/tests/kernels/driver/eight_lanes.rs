// Stands in for `core::arch::x86_64`: the AVX-512 instructions that kernels use, in plain Rust.
use core::array::from_fn;

#[allow(non_camel_case_types)]
type __m512d = [f64; 8];
const _CMP_LT_OQ: i32 = 17;

macro_rules! each_lane {
    ($($name:ident($($argument:ident),*) = $value:expr;)*) => {
        $(unsafe fn $name($($argument: __m512d),*) -> __m512d {
            from_fn(|lane| {
                $(let $argument = $argument[lane];)*
                $value
            })
        })*
    };
}

each_lane! {
    _mm512_add_pd(a, b) = a + b;
    _mm512_sub_pd(a, b) = a - b;
    _mm512_mul_pd(a, b) = a * b;
    _mm512_div_pd(a, b) = a / b;
    _mm512_fmadd_pd(a, b, c) = a.mul_add(b, c);
    _mm512_fnmadd_pd(a, b, c) = (-a).mul_add(b, c);
    _mm512_fmsub_pd(a, b, c) = a.mul_add(b, -c);
    _mm512_sqrt_pd(a) = a.sqrt();
    _mm512_abs_pd(a) = a.abs();
}

unsafe fn _mm512_set1_pd(a: f64) -> __m512d {
    [a; 8]
}

unsafe fn _mm512_mask_blend_pd(mask: u8, a: __m512d, b: __m512d) -> __m512d {
    from_fn(|lane| [a, b][usize::from(mask >> lane & 1)][lane])
}

unsafe fn _mm512_cmp_pd_mask<const COMPARISON: i32>(a: __m512d, b: __m512d) -> u8 {
    let bit = |lane: usize| u8::from(COMPARISON == _CMP_LT_OQ && a[lane] < b[lane]) << lane;
    (0..8).map(bit).sum()
}
