//! The roots of a system without inputs as constants, which is all that its emitted code needs.

use std::borrow::Cow;

use sres_lang::{Branch, Condition, Problem, WayBack};
use sres_poly::{Complex64, Graph, Node, Product, Rational};

use crate::generate::generate;
use crate::solver::Written;
use crate::{Error, Method, Options, Solver};

impl Solver {
    /// Whether it has roots and no template, as the solver of a system without inputs may.
    #[doc(hidden)]
    pub fn is_exact(&self) -> bool {
        self.roots > 0 && self.templates.is_empty() && self.hidden.is_empty()
    }

    /// A solver with the same roots that has a template, and no complex constant in its equations.
    ///
    /// Unless this one is such, it solves t = 1, and its way back has a branch for each root.
    #[doc(hidden)]
    pub fn for_emitting(&self) -> Result<Cow<'_, Self>, Error> {
        if self.roots == 0 || !(self.is_exact() || self.system().imaginary_unit.is_some()) {
            return Ok(Cow::Borrowed(self));
        }
        let trivial = Problem::parse("trivial", "unknowns = ['t']\nequations = ['t = 1']")?;
        let options = Options {
            method: Method::Action,
            effort: 0,
            ..Options::default()
        };
        let templates = generate(&trivial, &options)?.templates;

        let mut system = trivial.system().clone();
        let mut branches = Vec::new();
        for root in self.solve(&[])?.roots {
            let mut constants = |all: &[Complex64]| {
                all.iter()
                    .map(|&z| constant(&mut system.graph, z))
                    .collect()
            };
            let branch = Branch {
                unknowns: constants(&root.unknowns),
                outputs: constants(&root.outputs),
                ..Branch::default()
            };
            branches.push(branch);
        }
        // Roots that are multiple or dropped still count, as branches that never pass.
        let own = self.problem().system();
        let zeros = |count| vec![Node::ZERO; count];
        let spare = Branch {
            unknowns: zeros(
                own.declared_unknowns()
                    .iter()
                    .map(|each| each.entries())
                    .sum(),
            ),
            outputs: zeros(own.outputs.iter().map(|each| each.nodes.len()).sum()),
            keep: vec![Condition {
                node: minus_one(&mut system.graph),
                or_equal: false,
            }],
            truths: Vec::new(),
        };
        branches.resize(self.root_count(), spare);
        system.outputs.clone_from(&own.outputs);
        system.set_way_back(WayBack {
            unknowns: own.declared_unknowns().to_vec(),
            real_branches: branches.clone(),
            branches,
        });

        let mut solver = Self::new(
            &self.problem().posed_as(system),
            1,
            templates,
            self.recipe.clone(),
        )?;
        solver.accuracy = self.accuracy;
        solver.written = Some(Written {
            problem: self.problem().clone(),
            steps: vec!["The system has no inputs, so its roots were found once, and stand here as constants.".into()],
        });
        Ok(Cow::Owned(solver))
    }
}

/// −t. Unlike a constant it is computed at the root, where a square root may be complex.
fn minus_one(graph: &mut Graph) -> Node {
    let one = graph.unknown(0);
    graph.sum([Product::minus(Node::ONE, one)])
}

fn constant(graph: &mut Graph, z: Complex64) -> Node {
    let [re, im] =
        [z.re, z.im].map(|part| graph.constant(Rational::try_from(part).unwrap_or_default()));
    let square = minus_one(graph);
    let unit = graph.sqrt(square);
    graph.sum([Product::plus(Node::ONE, re), Product::plus(im, unit)])
}
