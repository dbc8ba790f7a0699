//! Numbered monomials of a homogenised ring, which multiply without allocating.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use sres_poly::{Monomial, Rng};

/// A monomial's number.
pub type Id = u32;

/// The monomials met so far. Their last unknown is the homogenising one, of weight 1.
///
/// Each is found by a random linear function of its exponents, so a product's key is the sum of its
/// factors' keys. Two keys in 2⁶⁴ collide, which could only cost a start: rank tests check each one.
pub struct Monomials {
    weights: Vec<i64>,
    salts: Vec<u64>,
    exponents: Vec<i32>,
    keys: Vec<u64>,
    ids: FxHashMap<u64, Id>,
}

impl Monomials {
    pub fn new(weights: &[u32]) -> Self {
        let weights: Vec<i64> = weights.iter().map(|&w| w.into()).chain([1]).collect();
        let mut rng = Rng::with_seed(0);
        Self {
            salts: weights.iter().map(|_| rng.u64(..)).collect(),
            exponents: Vec::new(),
            keys: Vec::new(),
            ids: FxHashMap::default(),
            weights,
        }
    }

    fn exponents(&self, id: Id) -> &[i32] {
        &self.exponents[id as usize * self.weights.len()..][..self.weights.len()]
    }

    fn weigh(&self, exponents: &[i32]) -> i64 {
        let pairs = exponents.iter().zip(&self.weights);
        pairs.map(|(&e, weight)| i64::from(e) * weight).sum()
    }

    fn number(&mut self, exponents: &[i32]) -> Id {
        let parts =
            (exponents.iter().zip(&self.salts)).map(|(&e, salt)| salt.wrapping_mul(e as u64));
        let key = parts.fold(0, u64::wrapping_add);
        *self.ids.entry(key).or_insert_with(|| {
            self.exponents.extend(exponents);
            self.keys.push(key);
            self.keys.len() as Id - 1
        })
    }

    fn combine(&mut self, a: Id, b: Id, each: fn(i32, i32) -> i32) -> Id {
        let pairs = self.exponents(a).iter().zip(self.exponents(b));
        self.number(&pairs.map(|(&a, &b)| each(a, b)).collect::<Vec<_>>())
    }

    /// An affine monomial's weighted degree.
    pub fn affine_degree(&self, monomial: &Monomial) -> i64 {
        self.weigh(monomial.exponents())
    }

    /// An affine monomial raised to a degree that is at least its own.
    pub fn homogenised(&mut self, monomial: &Monomial, degree: i64) -> Id {
        let missing = (degree - self.affine_degree(monomial)) as i32;
        self.number(&[monomial.exponents(), &[missing]].concat())
    }

    pub fn affine(&self, id: Id) -> Monomial {
        Monomial::new(self.exponents(id)[..self.weights.len() - 1].into())
    }

    pub fn one(&mut self) -> Id {
        self.number(&vec![0; self.weights.len()])
    }

    pub fn degree(&self, id: Id) -> i64 {
        self.weigh(self.exponents(id))
    }

    pub fn product(&mut self, a: Id, b: Id) -> Id {
        let key = self.keys[a as usize].wrapping_add(self.keys[b as usize]);
        match self.ids.get(&key) {
            Some(&id) => id,
            None => self.combine(a, b, |a, b| a + b),
        }
    }

    pub fn quotient(&mut self, a: Id, b: Id) -> Id {
        self.combine(a, b, |a, b| a - b)
    }

    pub fn lcm(&mut self, a: Id, b: Id) -> Id {
        self.combine(a, b, i32::max)
    }

    pub fn divides(&self, divisor: Id, multiple: Id) -> bool {
        (self.exponents(divisor).iter().zip(self.exponents(multiple))).all(|(a, b)| a <= b)
    }

    /// The reverse lexicographic order of two monomials of one degree, the larger first.
    pub fn falling(&self, a: Id, b: Id) -> Ordering {
        (self.exponents(a).iter().rev()).cmp(self.exponents(b).iter().rev())
    }
}
