//! The quotient ring: its standard monomials, and the matrices that multiply by each unknown.

use std::collections::{BTreeMap, BTreeSet};

use sres_poly::{Monomial, Polynomial, Rational, Rng};

use super::Budget;
use super::number::{Number, add_multiple, dot};
use super::trace::Slot;

/// An unknown times a standard monomial.
#[derive(Clone, Copy)]
enum Product {
    Standard(usize),
    Border(usize),
}

/// Where the normal form of a monomial on the border comes from.
enum Recipe {
    /// It leads this polynomial of the Gröbner basis.
    Lead(usize),
    /// It is this unknown times this smaller monomial of the border.
    Multiple(usize, usize),
}

/// The monomials that no leading one divides, and those next to them. Both lists rise.
pub(super) struct Staircase {
    standard: Vec<Monomial>,
    border: Vec<Recipe>,
    /// By unknown, and then by standard monomial.
    products: Vec<Vec<Product>>,
}

impl Staircase {
    /// `None` if the standard monomials are more than `most`.
    pub fn new(basis: &[Polynomial<Slot>], unknowns: usize, most: usize) -> Option<Self> {
        let leads: BTreeMap<&Monomial, usize> =
            basis.iter().map(|g| &g.terms()[0].0).zip(0..).collect();
        let (mut standard, mut border) = (Vec::new(), Vec::new());
        let mut open = BTreeSet::from([Monomial::one(unknowns)]);
        while let Some(next) = open.pop_first() {
            let divides = |lead: &&Monomial| {
                (lead.exponents().iter().zip(next.exponents())).all(|(a, b)| a <= b)
            };
            if leads.keys().any(divides) {
                border.push(next);
            } else {
                (standard.len() < most).then_some(())?;
                open.extend((0..unknowns).map(|unknown| next.times_power(unknown, 1)));
                standard.push(next);
            }
        }
        // The last unknowns take the most standard monomials to standard ones, which costs least.
        let recipe = |monomial: &Monomial| match leads.get(monomial) {
            Some(&place) => Some(Recipe::Lead(place)),
            None => (0..unknowns).rev().find_map(|unknown| {
                let smaller = border.binary_search(&monomial.times_power(unknown, -1));
                Some(Recipe::Multiple(unknown, smaller.ok()?))
            }),
        };
        let product = |monomial: Monomial| match standard.binary_search(&monomial) {
            Ok(place) => Some(Product::Standard(place)),
            Err(_) => border.binary_search(&monomial).ok().map(Product::Border),
        };
        let products = |unknown| {
            standard
                .iter()
                .map(|m| product(m.times_power(unknown, 1)))
                .collect()
        };
        Some(Self {
            border: border.iter().map(recipe).collect::<Option<_>>()?,
            products: (0..unknowns).map(products).collect::<Option<_>>()?,
            standard,
        })
    }

    /// The number of roots, with multiplicity.
    pub fn size(&self) -> usize {
        self.standard.len()
    }

    /// The ring for these values of the basis's slots, which have so many words.
    pub fn ring<S: Number>(
        &self,
        basis: &[Polynomial<Slot>],
        values: &[S],
        words: usize,
        budget: &Budget,
    ) -> Option<Ring<'_, S>> {
        budget.spend(self.border.len() * self.size(), words)?;
        let mut ring = Ring::<S> {
            staircase: self,
            border: Vec::new(),
            words,
        };
        for recipe in &self.border {
            let mut form = vec![S::whole(0); self.size()];
            match *recipe {
                Recipe::Lead(place) => {
                    for (monomial, slot) in &basis[place].terms()[1..] {
                        form[self.standard.binary_search(monomial).ok()?] = -values[*slot as usize];
                    }
                }
                Recipe::Multiple(unknown, smaller) => {
                    // A normal form holds only smaller monomials, whose products are known by now.
                    let terms = ring.border[smaller]
                        .iter()
                        .enumerate()
                        .filter(|(_, c)| !c.vanishes());
                    let each =
                        terms.map(|(place, &c)| ring.add_product(&mut form, c, unknown, place));
                    budget.spend(each.sum(), words)?;
                }
            }
            ring.border.push(form);
        }
        Some(ring)
    }
}

/// A constant plus a combination of the unknowns, each divided by its scale.
pub(super) struct Form {
    /// The constant comes first. It keeps a root at the origin from giving the value 0.
    weights: Vec<i32>,
    scales: Vec<i64>,
}

impl Form {
    /// Two roots give one value for about one choice of each weight in so many.
    const CHOICES: i32 = 1 << 24;

    pub fn random(scales: &[i64], rng: &mut Rng) -> Self {
        let weight =
            |_| rng.i32(Self::CHOICES..2 * Self::CHOICES) * if rng.bool() { 1 } else { -1 };
        Self {
            weights: (0..=scales.len()).map(weight).collect(),
            scales: scales.to_vec(),
        }
    }

    fn weights<S: Number>(&self) -> Option<Vec<S>> {
        let weight = |(&weight, scale): (&i32, &i64)| {
            S::constant(
                &(Rational::from_signeds(weight, Self::CHOICES) >> *scale),
                0.0,
            )
        };
        self.weights
            .iter()
            .zip([0].iter().chain(&self.scales))
            .map(weight)
            .collect()
    }
}

/// The quotient ring over one kind of number. Its elements are vectors over the standard monomials.
pub(super) struct Ring<'a, S> {
    staircase: &'a Staircase,
    /// The normal form of each monomial on the border.
    border: Vec<Vec<S>>,
    pub words: usize,
}

impl<S: Number> Ring<'_, S> {
    pub fn size(&self) -> usize {
        self.staircase.size()
    }

    pub fn unknowns(&self) -> usize {
        self.staircase.products.len()
    }

    pub fn standard(&self) -> &[Monomial] {
        &self.staircase.standard
    }

    /// Adds a multiple of an unknown times a standard monomial. Returns how many products that took.
    pub fn add_product(
        &self,
        target: &mut [S],
        factor: S,
        unknown: usize,
        monomial: usize,
    ) -> usize {
        match self.staircase.products[unknown][monomial] {
            Product::Standard(place) => add_multiple(&mut target[place..], factor, &[S::whole(1)]),
            Product::Border(place) => add_multiple(target, factor, &self.border[place]),
        }
    }

    /// A linear functional's value at an unknown times a standard monomial.
    pub fn at_product(&self, functional: &[S], unknown: usize, monomial: usize) -> S {
        match self.staircase.products[unknown][monomial] {
            Product::Standard(place) => functional[place],
            Product::Border(place) => dot(functional, &self.border[place]),
        }
    }

    /// The form times each standard monomial.
    pub fn multiples(&self, form: &Form) -> Option<Vec<Vec<S>>> {
        let weights = form.weights::<S>()?;
        let multiple = |monomial: usize| {
            let mut sum = vec![S::whole(0); self.size()];
            sum[monomial] = weights[0];
            for (unknown, &weight) in weights[1..].iter().enumerate() {
                self.add_product(&mut sum, weight, unknown, monomial);
            }
            sum
        };
        Some((0..self.size()).map(multiple).collect())
    }

    /// The trace of the multiplication by each standard monomial. That is Σ eᵦᵀ·Mᵦ over them all,
    /// which is summed from the top down as in Horner's rule.
    pub fn traces(&self, budget: &Budget) -> Option<Vec<S>> {
        let (standard, size) = (&self.staircase.standard, self.size());
        let unit = |place| {
            (0..size)
                .map(|other| S::whole((other == place).into()))
                .collect()
        };
        let mut rows: Vec<Vec<S>> = (0..size).map(unit).collect();
        for monomial in standard[1..].iter().rev() {
            let unknown = monomial.exponents().iter().rposition(|&power| power > 0)?;
            let parent = standard
                .binary_search(&monomial.times_power(unknown, -1))
                .ok()?;
            let row = rows.pop()?;
            let products = &self.staircase.products[unknown];
            let dense = products
                .iter()
                .filter(|product| matches!(product, Product::Border(_)));
            budget.spend(size * (1 + dense.count()), self.words)?;
            for (place, sum) in rows[parent].iter_mut().enumerate() {
                *sum = *sum + self.at_product(&row, unknown, place);
            }
        }
        rows.pop()
    }
}
