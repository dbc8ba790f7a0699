//! The two kinds of number that the same algebra runs on.

use sres_poly::{Scalar, Zp};

use crate::wide::Real;

/// Residues or wide floats.
pub(super) trait Number: Scalar + Copy {
    fn vanishes(&self) -> bool;
}

impl Number for Zp {
    fn vanishes(&self) -> bool {
        self.value() == 0
    }
}

impl<const N: usize> Number for Real<N> {
    fn vanishes(&self) -> bool {
        self.is_zero()
    }
}

/// `target += factor · source`. Returns how many products that took.
pub(super) fn add_multiple<S: Number>(target: &mut [S], factor: S, source: &[S]) -> usize {
    if factor.vanishes() {
        return 0;
    }
    let pairs = target.iter_mut().zip(source).filter(|(_, x)| !x.vanishes());
    pairs.fold(0, |count, (entry, &x)| {
        *entry = *entry + factor * x;
        count + 1
    })
}

pub(super) fn dot<S: Number>(a: &[S], b: &[S]) -> S {
    let pairs = a.iter().zip(b).filter(|(_, b)| !b.vanishes());
    pairs.fold(S::whole(0), |sum, (&a, &b)| sum + a * b)
}
