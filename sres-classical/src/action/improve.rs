//! Repeated greedy pruning. Each step gives a template back some rows nearby, perhaps trades a few
//! basis monomials, and prunes again in another order.

use sres_poly::Rng;
use sres_template::{Action, Method, Template};

use super::reducible::reducible_for;
use crate::draft::Draft;
use crate::elimination::Elimination;
use crate::expansion::Expansion;
use crate::prune::prune;

/// What the bookkeeping for one row costs, in tableau entries.
const ROW_OVERHEAD: usize = 10_000;

/// The chance of keeping a step that adds one row. It is squared for two rows, and so on.
const TOLERANCE: f64 = 0.2;

/// The chance that a traded monomial may start a run of its own, which costs a reducible monomial.
const NEW_RUN: f64 = 0.3;

/// How many bases of the smallest size are kept, since they differ in accuracy.
const TIES: usize = 4;

/// One template on its way down.
pub struct Climber<'a> {
    expansion: &'a Expansion,
    pub action: usize,
    current: Draft,
    /// The smallest drafts yet, each on another basis. Not empty.
    best: Vec<Draft>,
    rng: Rng,
}

impl<'a> Climber<'a> {
    pub fn new(expansion: &'a Expansion, action: usize, draft: Draft, rng: Rng) -> Self {
        Self {
            expansion,
            action,
            current: draft.clone(),
            best: vec![draft],
            rng,
        }
    }

    pub fn fewest_rows(&self) -> usize {
        self.expansion.count_online(&self.best[0].rows)
    }

    /// The smallest templates yet.
    pub fn templates(&self) -> impl Iterator<Item = Template> {
        let finish = |draft: &Draft| {
            draft.finish(self.expansion, Method::Action, Action::Unknown(self.action))
        };
        self.best.iter().filter_map(finish)
    }

    /// Takes steps until they have touched `budget` tableau entries, and at least one.
    pub fn climb(&mut self, budget: usize, stop: &dyn Fn() -> bool) {
        let mut work = 0;
        // A small template is at its best long before a large one's budget is spent.
        let budget = budget.min(budget / 1000 * self.best[0].rows.len().pow(2));
        while work <= budget && !stop() {
            work += ROW_OVERHEAD;
            let Some(draft) = self.step(&mut work, stop) else {
                continue;
            };
            let [old, new] = [&self.current, &draft].map(|d| self.expansion.count_online(&d.rows));
            if new < self.fewest_rows() {
                self.best = vec![draft.clone()];
            } else if new == self.fewest_rows()
                && self.best.iter().all(|best| best.basis != draft.basis)
            {
                self.best.insert(0, draft.clone());
                self.best.truncate(TIES);
            }
            if (old..new).all(|_| self.rng.f64() < TOLERANCE) {
                self.current = draft;
            }
        }
    }

    fn step(&mut self, work: &mut usize, stop: &dyn Fn() -> bool) -> Option<Draft> {
        let (expansion, rows) = (self.expansion, self.rows_nearby());
        *work += rows.len() * (ROW_OVERHEAD + rows.len() * self.current.rows.len() / 2);
        let mut elimination = Elimination::new(expansion, &rows, &self.current.basis, stop)?;
        for _ in 0..self.rng.u32(..4) {
            self.trade(&mut elimination);
        }
        let reducible = reducible_for(expansion, &elimination, self.action)?;
        let disorder = 4.0 * self.rng.f64();
        Some(Draft {
            rows: prune(
                expansion,
                &elimination,
                &rows,
                &reducible,
                (disorder, &mut self.rng),
                work,
                stop,
            ),
            basis: elimination.basis(),
            reducible,
        })
    }

    /// Every row that fits into the template's monomials, once those have grown a little.
    fn rows_nearby(&mut self) -> Vec<usize> {
        let (expansion, rng) = (self.expansion, &mut self.rng);
        let present = expansion.touched_by(&self.current.rows);
        let mut grown = present.clone();
        let missing = |row: usize, present: &[bool]| {
            expansion.rows[row]
                .monomials
                .iter()
                .filter(|&&m| !present[m])
                .count()
        };
        let all = 0..expansion.rows.len();
        let mut admit = |row: usize| {
            expansion.rows[row]
                .monomials
                .iter()
                .for_each(|&m| grown[m] = true)
        };
        let mut outside: Vec<(usize, usize)> = all
            .clone()
            .map(|row| (missing(row, &present), row))
            .collect();
        outside.retain(|&(missing, _)| missing > 0);
        rng.shuffle(&mut outside);
        outside.sort_by_key(|&(missing, row)| {
            // Rows that are eliminated offline are free.
            (!expansion.rows[row].offline || missing > 1, missing)
        });
        let pool = outside.len().min(self.current.rows.len());
        let chance = rng.f64().powi(3);
        for &(missing, row) in &outside[..pool] {
            if rng.f64() < chance || (expansion.rows[row].offline && missing == 1) {
                admit(row);
            }
        }
        all.filter(|&row| expansion.rows[row].monomials.iter().all(|&m| grown[m]))
            .collect()
    }

    /// Trades a basis monomial at the end of a run m, x·m, x²·m, … for one that may join a run.
    fn trade(&mut self, elimination: &mut Elimination) {
        let (expansion, action) = (self.expansion, self.action);
        let beside = |monomial| {
            let neighbours = [
                expansion.times(monomial, action),
                expansion.over(monomial, action),
            ];
            neighbours
                .into_iter()
                .flatten()
                .filter(|&m| elimination.in_basis(m))
                .count()
        };
        let mut leaving = elimination.basis();
        leaving.retain(|&monomial| beside(monomial) < 2);
        let may_start_a_run = self.rng.f64() < NEW_RUN;
        let can_enter = |&monomial: &usize| {
            let product = expansion.times(monomial, action);
            !elimination.in_basis(monomial)
                && product.is_some_and(|product| elimination.knows(product))
                && (may_start_a_run || beside(monomial) > 0)
        };
        let mut entering: Vec<usize> = elimination.known().filter(can_enter).collect();
        self.rng.shuffle(&mut leaving);
        self.rng.shuffle(&mut entering);
        if let Some(&entering) = entering.first() {
            leaving
                .into_iter()
                .find(|&leaving| elimination.swap(entering, leaving));
        }
    }
}
