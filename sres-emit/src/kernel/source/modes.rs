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

/// Marks a loop that C compilers must be told to unroll.
macro_rules! unroll {
    () => {};
}

/// The kernel for one processor: once with a number as its item `D`, and once with a vector.
/// Unless the processor is `$common`, it has only the first, and runs its long stages from tables.
macro_rules! kernel {
    ($cpu:meta, $common:meta) => {
        shared!($cpu, $common);
        pub mod one {
            use super::*;
            use super::{abs_f as abs_d, below_f as below_d, cos_f as cos_d, fma_f as fma_d, fnma_f as fnma_d};
            use super::{pick_f as pick_d, sin_f as sin_d, splat as wide, splat_f as splat_d, sqrt_f as sqrt_d};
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
            use super::{abs as abs_d, below as below_d, cos as cos_d, fma as fma_d, fnma as fnma_d};
            use super::{pick as pick_d, same as wide, sin as sin_d, splat as splat_d, sqrt as sqrt_d};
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
            in_turn!($cpu, $common);
        }
    };
}

/// Calls a function of the widest kernel that this processor can run.
macro_rules! widest {
    ($mode:ident::$function:ident$arguments:tt) => {{
        #[cfg(all(target_arch = "x86_64", not(sres_portable)))]
        if std::is_x86_feature_detected!("avx2") && std::is_x86_feature_detected!("fma") {
            #[cfg(not(sres_no_avx512))]
            if std::is_x86_feature_detected!("avx512dq") && std::is_x86_feature_detected!("avx512vl") {
                return unsafe { avx512::$mode::$function$arguments };
            }
            return unsafe { avx2::$mode::$function$arguments };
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
