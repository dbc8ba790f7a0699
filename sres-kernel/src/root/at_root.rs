//! The problem's own polynomials at a point, as the stages that work on a root trace them.

use rustc_hash::FxHashMap;
use sres_lang::System;
use sres_poly::{Monomial, Node, Polynomial};
use sres_template::Template;

use crate::memory::{Coefficients, RootSlots};
use crate::trace::program::{ONE, Program, Value};

/// A point, and the monomials that have been computed at it.
pub(crate) struct Point {
    pub unknowns: Vec<Value>,
    monomials: FxHashMap<Monomial, Value>,
}

impl Point {
    pub fn new(unknowns: Vec<Value>) -> Self {
        let monomials = FxHashMap::from_iter([(Monomial::one(unknowns.len()), ONE)]);
        Self {
            unknowns,
            monomials,
        }
    }

    pub fn monomial(&mut self, program: &mut Program, monomial: &Monomial) -> Value {
        let (mut lower, mut value) = (Monomial::one(self.unknowns.len()), ONE);
        for (unknown, &exponent) in monomial.exponents().iter().enumerate() {
            for _ in 0..exponent {
                lower = lower.times_power(unknown, 1);
                let factor = self.unknowns[unknown];
                value = *self
                    .monomials
                    .entry(lower.clone())
                    .or_insert_with(|| program.multiply(value, factor));
            }
        }
        value
    }

    pub fn terms(&mut self, program: &mut Program, polynomial: &Polynomial<Node>) -> Vec<Value> {
        polynomial
            .support()
            .map(|monomial| self.monomial(program, monomial))
            .collect()
    }
}

/// What the stages at a root are traced from.
pub(crate) struct AtRoot<'a> {
    pub system: &'a System,
    pub template: &'a Template,
    pub coefficients: &'a Coefficients,
    pub slots: &'a RootSlots,
    /// Each unknown counts as at least this large, so that zero has a neighbourhood.
    pub floors: &'a [f64],
}

impl AtRoot<'_> {
    pub fn point(&self, program: &mut Program) -> Point {
        Point::new(
            (0..self.floors.len())
                .map(|unknown| program.vector(self.slots.point + unknown))
                .collect(),
        )
    }

    /// The size against which a change in each unknown is measured.
    pub fn reaches(&self, program: &mut Program, point: &Point) -> Vec<Value> {
        let reach = |(&x, &floor): (&Value, &f64)| {
            let (size, floor) = (program.abs(x), program.constant(floor));
            program.add(size, floor)
        };
        point.unknowns.iter().zip(self.floors).map(reach).collect()
    }

    pub fn load(&self, program: &mut Program, polynomial: &Polynomial<Node>) -> Vec<Value> {
        polynomial
            .terms()
            .iter()
            .map(|&(_, node)| self.coefficients.load(program, node))
            .collect()
    }

    /// The sum of the sizes of a polynomial's terms at a point of positive numbers.
    pub fn size(
        &self,
        program: &mut Program,
        polynomial: &Polynomial<Node>,
        point: &mut Point,
    ) -> Value {
        let coefficients = self.load(program, polynomial);
        let sizes: Vec<Value> = coefficients.iter().map(|&a| program.abs(a)).collect();
        let terms = point.terms(program, polynomial);
        program.dot(&sizes, &terms)
    }
}
