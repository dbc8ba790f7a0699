/// A branch that is never taken. It cuts long arithmetic into blocks that compile faster. It reads
/// the block's results, or the compiler would put off their arithmetic and spill all its operands.
macro_rules! end_block {
    ($($result:ident),*) => {
        if core::hint::black_box(false) {
            core::hint::black_box(());
            $(core::hint::black_box($result);)*
        }
    };
}

/// The lane-wise functions on items, as those on numbers or on vectors.
macro_rules! on_items {
    ($width:ident) => {
        on_items!($width:
            splat splat_f splat_d, fma fma_f fma_d, fnma fnma_f fnma_d, abs abs_f abs_d, sqrt sqrt_f sqrt_d,
            product_error product_error_f product_error_d, below below_f below_d, pick pick_f pick_d,
            power_of_two power_of_two_f power_of_two_d, rough_cbrt rough_cbrt_f rough_cbrt_d,
            sin sin_f sin_d, cos cos_f cos_d, asin asin_f asin_d,
            acos acos_f acos_d, atan2 atan2_f atan2_d, exp exp_f exp_d, log log_f log_d, pow pow_f pow_d
        );
    };
    (numbers: $($vector:ident $number:ident $item:ident),*) => { use super::{$($number as $item,)* splat as wide}; };
    (vectors: $($vector:ident $number:ident $item:ident),*) => { use super::{$($vector as $item,)* same as wide}; };
}

/// The kernel for one processor: once with a number as its item `D`, and once with a vector.
/// Unless the processor is `$common`, it has only the first, and runs its long stages from tables.
macro_rules! kernel {
    ($cpu:meta, $common:meta) => {
        shared!($cpu, $common);
        pub mod one {
            use super::*;
            on_items!(numbers);
            type D = f64;
            type Items = Memory<D>;
            const GROUP: usize = 1;
            stages!($cpu, $common);
            single!($cpu, $common);
        }
        #[cfg($common)]
        pub mod many {
            use super::one::*;
            use super::*;
            on_items!(vectors);
            type D = V;
            type Items = Memory<D>;
            const GROUP: usize = LANES;
            stages!($cpu, $common);
            batch!($cpu, $common);
        }
        #[cfg(not($common))]
        pub mod many {
            use super::one::solve_one;
            use super::*;
            pub fn solve_many(count: usize, input: Inputs, out: Numbers, mut found: Counts, w: Numbers) {
                for instance in 0..count {
                    found[instance] = solve_one(input + instance * INPUT_LEN, out + instance * MAX_ROOTS * OUTPUT_LEN, w);
                }
            }
        }
    };
}

/// How many lanes this processor and its system allow. The first call asks, and later ones remember.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline]
fn widest_lanes() -> u8 {
    use core::arch::x86_64::{__cpuid_count, _xgetbv};
    use core::sync::atomic::{AtomicU8, Ordering::Relaxed};
    static KNOWN: AtomicU8 = AtomicU8::new(0);
    #[cold]
    unsafe fn ask() -> u8 {
        const FMA_OSXSAVE_AVX: u32 = 1 << 12 | 1 << 27 | 1 << 28;
        const AVX2: u32 = 1 << 5;
        const AVX512_F_DQ_VL: u32 = 1 << 16 | 1 << 17 | 1 << 31;
        if __cpuid_count(0, 0).eax < 7 || __cpuid_count(1, 0).ecx & FMA_OSXSAVE_AVX != FMA_OSXSAVE_AVX {
            return 2;
        }
        let (features, saved_registers) = (__cpuid_count(7, 0).ebx, _xgetbv(0));
        let has = |wanted: u32, registers: u64| features & wanted == wanted && saved_registers & registers == registers;
        if has(AVX2 | AVX512_F_DQ_VL, 0xe6) { 8 } else if has(AVX2, 0x06) { 4 } else { 2 }
    }
    if KNOWN.load(Relaxed) == 0 {
        KNOWN.store(unsafe { ask() }, Relaxed);
    }
    KNOWN.load(Relaxed)
}

/// Calls a function of the widest kernel that this processor can run.
macro_rules! widest {
    ($mode:ident::$function:ident$arguments:tt) => {{
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(sres_portable)))]
        match widest_lanes() {
            #[cfg(not(sres_no_avx512))]
            8 => return unsafe { avx512::$mode::$function$arguments },
            4.. => return unsafe { avx2::$mode::$function$arguments },
            _ => {}
        }
        portable::$mode::$function$arguments
    }};
}

pub unsafe fn solve(input: *const f64, out: *mut f64, work: *mut f64) -> usize {
    let (input, out, work) = (Memory(input.cast_mut()), Memory(out), Memory(work));
    widest!(one::solve_one(input, out, work))
}

pub unsafe fn solve_batch(count: usize, input: *const f64, out: *mut f64, found: *mut usize, work: *mut f64) {
    let (input, out, work) = (Memory(input.cast_mut()), Memory(out), Memory(work));
    widest!(many::solve_many(count, input, out, Memory(found), work))
}

#[cfg(not(sres_no_alloc))]
extern crate alloc;
#[cfg(not(sres_no_alloc))]
pub type Scratch = alloc::vec::Vec<f64>;
#[cfg(sres_no_alloc)]
pub type Scratch = [f64; super::WORK_LEN];

pub fn scratch() -> Scratch {
    #[cfg(not(sres_no_alloc))]
    return alloc::vec![0.0; super::WORK_LEN];
    #[cfg(sres_no_alloc)]
    return [0.0; super::WORK_LEN];
}
