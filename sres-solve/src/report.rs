//! From located roots to what the user sees: conjugates, `keep` and the outputs.

use sres_lang::Branch;
use sres_poly::{Complex64, Node, Values};

use super::derivative::Origin;
use super::located::Located;
use super::search::{RootFinder, Search};
use super::{FAILING_RESIDUAL, Root, Shortfall, Solution};

/// A solution, with what the stability experiment needs beside it.
pub struct Outcome {
    /// The roots.
    pub solution: Solution,
    /// The residual of each distinct root, whether it is listed or not.
    pub residuals: Vec<f64>,
    /// Whether a root is missing or has too large a residual.
    pub failed: bool,
}

/// How a template does alone on one instance.
pub(crate) struct TemplateOutcome {
    /// The residuals without polishing.
    pub residuals: Vec<f64>,
    pub fails_unpolished: bool,
    pub fails: bool,
    /// Whether it fails only in that double precision cannot confirm what it found.
    pub is_unconfirmed: bool,
}

impl Search<'_> {
    /// Each distinct root's residual, and whether the instance failed.
    fn verdict(&mut self) -> (Vec<f64>, bool) {
        let residuals = self.found.residuals();
        let is_sound = residuals
            .iter()
            .all(|&residual| residual <= FAILING_RESIDUAL);
        let is_complex = self.finder.system.imaginary_unit.is_some();
        let twice = |(root, residual): (&Located, f64)| {
            std::iter::repeat_n(residual, if root.real || is_complex { 1 } else { 2 })
        };
        let residuals = self.found.roots.iter().zip(residuals).flat_map(twice);
        (residuals.collect(), !(is_sound && self.found.is_complete()))
    }
}

impl RootFinder<'_> {
    /// Solves an instance. `visit` sees the branch and the graph at each root that is listed.
    pub fn solve(
        &self,
        inputs: &[f64],
        polish: bool,
        visit: impl FnMut(&Branch, &Values<Complex64>),
    ) -> Outcome {
        let none = |shortfall| Outcome {
            solution: Solution {
                roots: Vec::new(),
                dropped: 0,
                missing: self.system.written_roots(self.expected),
                shortfall: (self.expected > 0).then_some(shortfall),
            },
            residuals: Vec::new(),
            failed: self.expected > 0,
        };
        if self.expected == 0 || !inputs.iter().all(|x| x.is_finite()) {
            return none(Shortfall::NotFinite);
        }
        let finish = |search: Option<Search>| {
            let Some(mut search) = search else {
                return none(Shortfall::NoEquations);
            };
            let (residuals, failed) = search.verdict();
            Outcome {
                solution: search.finder.report(search, &residuals, visit),
                residuals,
                failed,
            }
        };
        if polish || self.sources.is_empty() {
            return self.search_charts(inputs, finish);
        }
        finish(Search::new(self, inputs).map(|mut search| {
            search.found.add_unpolished(&search.first_candidates());
            search
        }))
    }

    /// Runs the first template alone. It has not failed if it misses roots and `is_excused`.
    pub(crate) fn trial(
        &self,
        inputs: &[f64],
        is_excused: impl FnOnce() -> bool,
    ) -> Option<TemplateOutcome> {
        let mut search = Search::new(self, inputs)?;
        let candidates = search.first_candidates();
        search.found.add_unpolished(&candidates);
        let (residuals, fails_unpolished) = search.verdict();
        search.found.roots.clear();
        search.found.add_candidates(&candidates);
        search.found.add_double_roots();
        let fails = (search.found.is_complete() || !is_excused()) && {
            search.resolve_first(&candidates);
            search.verdict().1
        };
        let is_unconfirmed = fails && !fails_unpolished && search.found.has_doubts();
        Some(TemplateOutcome {
            residuals,
            fails_unpolished,
            fails,
            is_unconfirmed,
        })
    }

    fn report(
        &self,
        search: Search,
        residuals: &[f64],
        mut visit: impl FnMut(&Branch, &Values<Complex64>),
    ) -> Solution {
        let system = self.system;
        let mut values = search.values.map(|&x| Complex64::from(x));
        let points = search.found.roots.into_iter().flat_map(|root| {
            let (points, real) = root.points(system.imaginary_unit);
            points
                .into_iter()
                .map(move |point| (point, real, root.multiplicity))
        });
        let mut roots = Vec::with_capacity(residuals.len());
        let (mut listed, mut dropped, mut shortfall) = (0, 0, Shortfall::Degenerate);
        for ((mut unknowns, real, multiplicity), &residual) in points.zip(residuals) {
            // Adding zero turns −0 into 0, which decides the branch of a square root.
            unknowns.iter_mut().for_each(|x| *x += Complex64::ZERO);
            let nodes = self.tables.at_root.iter().copied();
            let is_defined = values.compute(&system.graph, nodes, &[], &unknowns).is_ok();
            if residual > FAILING_RESIDUAL || residual.is_nan() {
                continue;
            }
            let passes = |value: Complex64, or_equal| {
                value.im == 0.0 && (value.re > 0.0 || (or_equal && value.re == 0.0))
            };
            let read = |nodes: &[Node]| -> Vec<Complex64> {
                nodes
                    .iter()
                    .map(|&node| values[node] + Complex64::ZERO)
                    .collect()
            };
            let point: Vec<f64> = unknowns.iter().map(|x| x.re).collect();
            for (place, branch) in self.tables.branches.iter().enumerate() {
                let unknowns = match branch.unknowns.is_empty() {
                    true => unknowns.clone(),
                    false => read(&branch.unknowns),
                };
                let outputs = read(&branch.outputs);
                let real = real && unknowns.iter().all(|x| x.im == 0.0);
                let is_kept =
                    || (branch.keep.iter()).all(|rule| passes(values[rule.node], rule.or_equal));
                let is_finite = |all: &[Complex64]| all.iter().all(|x| x.is_finite());
                if real && is_finite(&unknowns) && !is_kept() {
                    dropped += multiplicity;
                } else if is_defined && is_finite(&unknowns) && is_finite(&outputs) {
                    visit(branch, &values);
                    listed += multiplicity;
                    roots.push(Root {
                        unknowns,
                        outputs,
                        residual,
                        real,
                        multiplicity,
                        origin: real.then(|| Origin {
                            point: point.clone(),
                            branch: place,
                            chart: system.graph.chart_number(),
                        }),
                    });
                } else {
                    shortfall = Shortfall::UndefinedOutput;
                }
            }
        }
        roots.sort_by(|a, b| b.real.cmp(&a.real).then_with(|| order(a).cmp(order(b))));
        let missing = system
            .written_roots(self.expected)
            .saturating_sub(listed + dropped);
        Solution {
            roots,
            dropped,
            missing,
            shortfall: (missing > 0).then_some(shortfall),
        }
    }
}

/// A root's place in the list. Single precision keeps rounding from deciding between equals.
fn order(root: &Root) -> impl Iterator<Item = i32> {
    let parts = root
        .unknowns
        .iter()
        .flat_map(|x| [x.re as f32, x.im as f32]);
    parts.map(|x| (x.abs().to_bits() as i32) * if x < 0.0 { -1 } else { 1 })
}
