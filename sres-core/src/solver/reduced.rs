//! A reformulated system, as a solver file stores it.
//!
//! The file holds the system itself and not the steps to it, so that it opens at once, and means
//! the same whatever the rules of a later release would do.

use serde::{Deserialize, Serialize};
use sres_lang::{Branch, Condition, System, Variable, WayBack};
use sres_poly::{Graph, Monomial, Node, Polynomial};

use super::graph::{StoredNode, read_graph, write_graph};

/// Far above what any rule leads to, and small enough that nothing overflows.
const MOST_UNKNOWNS: usize = 256;
const MOST_BRANCHES: usize = 256;
const HIGHEST_DEGREE: i32 = 1024;

/// Terms, each with the place of its coefficient in the graph.
type Terms = Vec<(Monomial, usize)>;

/// A node's place, and whether zero passes.
type Rule = (usize, bool);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Reduced {
    pub steps: Vec<String>,
    unknowns: Vec<String>,
    equations: Vec<Terms>,
    nonzero: Vec<Terms>,
    keep: Vec<Rule>,
    branches: Vec<StoredBranch>,
    real_branches: Vec<StoredBranch>,
    graph: Vec<StoredNode>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredBranch {
    unknowns: Vec<usize>,
    outputs: Vec<usize>,
    keep: Vec<Rule>,
    truths: Vec<Vec<usize>>,
}

fn places(nodes: &[Node]) -> Vec<usize> {
    nodes.iter().map(|node| node.index()).collect()
}

fn rules(keep: &[Condition]) -> Vec<Rule> {
    keep.iter()
        .map(|rule| (rule.node.index(), rule.or_equal))
        .collect()
}

impl Reduced {
    pub fn new(system: &System, steps: &[String]) -> Self {
        let terms = |f: &Polynomial<Node>| f.map(|node| node.index()).terms().to_vec();
        let branch = |branch: &Branch| StoredBranch {
            unknowns: places(&branch.unknowns),
            outputs: places(&branch.outputs),
            keep: rules(&branch.keep),
            truths: branch.truths.iter().map(|nodes| places(nodes)).collect(),
        };
        Self {
            steps: steps.to_vec(),
            unknowns: system.unknowns.iter().map(|one| one.name.clone()).collect(),
            equations: system.equations.iter().map(terms).collect(),
            nonzero: system.nonzero.iter().map(terms).collect(),
            keep: rules(&system.keep),
            branches: system.branches().iter().map(branch).collect(),
            real_branches: system.real_branches().iter().map(branch).collect(),
            graph: write_graph(&system.graph),
        }
    }

    /// The system, or `None` if it does not fit the written one.
    pub fn system(&self, written: &System) -> Option<System> {
        let counts = [&self.branches, &self.real_branches].map(Vec::len);
        let fits = counts
            .iter()
            .all(|count| (1..=MOST_BRANCHES).contains(count));
        (fits && (1..=MOST_UNKNOWNS).contains(&self.unknowns.len())).then_some(())?;
        let (graph, nodes) = read_graph(&self.graph, written.input_count(), self.unknowns.len())?;
        let reader = Reader {
            graph,
            nodes,
            unknowns: self.unknowns.len(),
        };
        let polynomials = |all: &[Terms]| {
            all.iter()
                .map(|terms| reader.polynomial(terms))
                .collect::<Option<_>>()
        };
        let branches = |all: &[StoredBranch]| {
            all.iter()
                .map(|one| reader.branch(one, written))
                .collect::<Option<_>>()
        };
        let scalar = |name: &String| Variable {
            name: name.clone(),
            rows: 1,
            cols: 1,
        };
        let mut system = written.clone();
        system.unknowns = self.unknowns.iter().map(scalar).collect();
        system.equations = polynomials(&self.equations)?;
        system.nonzero = polynomials(&self.nonzero)?;
        system.keep = reader.rules(&self.keep)?;
        system.set_way_back(WayBack {
            unknowns: written.declared_unknowns().to_vec(),
            branches: branches(&self.branches)?,
            real_branches: branches(&self.real_branches)?,
        });
        system.graph = reader.graph;
        Some(system)
    }
}

struct Reader {
    graph: Graph,
    /// The node at each place, unless it is a block, which has no value of its own.
    nodes: Vec<Option<Node>>,
    unknowns: usize,
}

impl Reader {
    fn node(&self, place: usize) -> Option<Node> {
        *self.nodes.get(place)?
    }

    fn nodes(&self, places: &[usize], count: usize) -> Option<Vec<Node>> {
        (places.len() == count).then_some(())?;
        places.iter().map(|&place| self.node(place)).collect()
    }

    fn rules(&self, rules: &[Rule]) -> Option<Vec<Condition>> {
        let rule = |&(place, or_equal): &Rule| {
            Some(Condition {
                node: self.node(place)?,
                or_equal,
            })
        };
        rules.iter().map(rule).collect()
    }

    fn polynomial(&self, terms: &Terms) -> Option<Polynomial<Node>> {
        let term = |(monomial, place): &(Monomial, usize)| {
            let exponents = monomial.exponents();
            let fits = exponents.len() == self.unknowns
                && exponents.iter().all(|e| (0..=HIGHEST_DEGREE).contains(e));
            let node = self
                .node(*place)
                .filter(|&node| fits && !self.graph.reads_unknowns(node))?;
            Some((monomial.clone(), node))
        };
        let polynomial = Polynomial::new(terms.iter().map(term).collect::<Option<_>>()?);
        let is_distinct = polynomial
            .terms()
            .windows(2)
            .all(|pair| pair[0].0 != pair[1].0);
        (is_distinct && !terms.is_empty()).then_some(polynomial)
    }

    fn branch(&self, stored: &StoredBranch, written: &System) -> Option<Branch> {
        let unknowns = written
            .declared_unknowns()
            .iter()
            .map(Variable::entries)
            .sum();
        let outputs = written
            .outputs
            .iter()
            .map(|output| output.nodes.len())
            .sum();
        (stored.truths.len() == written.truths.len()).then_some(())?;
        let truths = (stored.truths.iter().zip(&written.truths))
            .map(|(places, truth)| self.nodes(places, truth.computed.len()));
        Some(Branch {
            unknowns: self.nodes(&stored.unknowns, unknowns)?,
            outputs: self.nodes(&stored.outputs, outputs)?,
            keep: self.rules(&stored.keep)?,
            truths: truths.collect::<Option<_>>()?,
        })
    }
}
