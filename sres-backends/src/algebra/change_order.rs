//! Standard monomials under any term order, from one grevlex Gröbner basis, by linear algebra in
//! the quotient ring (the FGLM algorithm). Walking only the ideal's own unknowns also eliminates
//! those that saturation added.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use sres_poly::{Monomial, Polynomial, Zp};

use super::staircase::divides;
use super::{Stop, TermOrder, check_stop};
use crate::{BackendError, RowEchelon, add_multiple};

/// The tables take memory in the square of the root count.
const MOST_ROOTS: usize = 5000;

/// A quotient ring of finite, non-zero dimension. An element is a weight for each standard monomial.
pub struct Ring {
    dimension: usize,
    /// For each unknown and standard monomial, the place of their product: among the standard
    /// monomials, or past them in `border`.
    products: Vec<Vec<usize>>,
    /// The normal forms of the products that are not standard.
    border: Vec<Vec<Zp>>,
}

impl Ring {
    /// From a reduced, monic grevlex basis and its sorted standard monomials.
    pub fn new(
        basis: &[Polynomial<Zp>],
        standard: &[Monomial],
        stop: Stop,
    ) -> Result<Self, BackendError> {
        let (dimension, unknowns) = (standard.len(), standard[0].exponents().len());
        if dimension > MOST_ROOTS {
            return Err(BackendError::Failed(format!(
                "the system has {dimension} roots, and the limit is {MOST_ROOTS}"
            )));
        }
        let times = |unknown| standard.iter().map(move |m| m.times_power(unknown, 1));
        let outside = |product: &Monomial| standard.binary_search(product).is_err();
        let border: BTreeSet<Monomial> = (0..unknowns).flat_map(times).filter(outside).collect();
        let place: FxHashMap<&Monomial, usize> = standard.iter().chain(&border).zip(0..).collect();
        let by_lead: FxHashMap<_, _> = basis.iter().map(|g| (&g.terms()[0].0, g)).collect();
        let mut ring = Self {
            dimension,
            products: (0..unknowns)
                .map(|i| times(i).map(|m| place[&m]).collect())
                .collect(),
            border: Vec::new(),
        };
        // In rising order, each normal form needs only earlier ones.
        for monomial in &border {
            check_stop(stop)?;
            let mut form = vec![Zp::new(0); dimension];
            if let Some(generator) = by_lead.get(monomial) {
                for (term, value) in &generator.terms()[1..] {
                    form[place[term]] = -*value;
                }
            } else if let Some((unknown, smaller)) = (0..unknowns).find_map(|unknown| {
                let smaller = place.get(&monomial.times_power(unknown, -1))?;
                Some((unknown, smaller.checked_sub(dimension)?))
            }) {
                form = ring.multiply(unknown, &ring.border[smaller]);
            }
            ring.border.push(form);
        }
        Ok(ring)
    }

    fn multiply(&self, unknown: usize, element: &[Zp]) -> Vec<Zp> {
        let mut product = vec![Zp::new(0); self.dimension];
        let terms = element.iter().zip(&self.products[unknown]);
        for (&weight, &place) in terms.filter(|term| term.0.value() != 0) {
            match place.checked_sub(self.dimension) {
                Some(outside) => add_multiple(&mut product, weight, &self.border[outside]),
                None => product[place] = product[place] + weight,
            }
        }
        product
    }

    /// The sorted standard monomials in the last unknowns, for which `order` has weights.
    pub fn standard_monomials(
        &self,
        order: &TermOrder,
        stop: Stop,
    ) -> Result<Vec<Monomial>, BackendError> {
        let unknowns = order.weights.len();
        let skipped = self.products.len() - unknowns;
        let rank = |monomial: &Monomial| {
            let weighted = monomial.exponents().iter().zip(&order.weights);
            let degree: i64 = weighted.map(|(&e, &w)| i64::from(e) * i64::from(w)).sum();
            let reversed: Vec<i32> = monomial.exponents().iter().rev().copied().collect();
            (degree, Reverse(reversed))
        };
        let mut one = vec![Zp::new(0); self.dimension];
        one[0] = Zp::new(1);
        let mut standard = vec![(Monomial::one(unknowns), one.clone())];
        let mut echelon = RowEchelon::from_iter([one]);
        let mut leading: Vec<Monomial> = Vec::new();
        let mut pending = BTreeMap::new();
        while standard.len() < self.dimension {
            let parent = standard.len() - 1;
            for unknown in 0..unknowns {
                let child = standard[parent].0.times_power(unknown, 1);
                pending.insert(rank(&child), (child, parent, unknown));
            }
            while let Some((_, (monomial, parent, unknown))) = pending.pop_first() {
                check_stop(stop)?;
                if leading.iter().any(|lead| divides(lead, &monomial)) {
                    continue;
                }
                let form = self.multiply(skipped + unknown, &standard[parent].1);
                if echelon.insert(form.clone()) {
                    standard.push((monomial, form));
                    break;
                }
                leading.push(monomial);
            }
            if standard.len() == parent + 1 {
                break;
            }
        }
        let mut monomials: Vec<Monomial> = standard.into_iter().map(|pair| pair.0).collect();
        monomials.sort();
        Ok(monomials)
    }
}
