//! How the roots of a system give those of the problem as its file states it.
//!
//! A system may be solved in other unknowns than the declared ones: an angle becomes a cosine and a
//! sine, and a reformulation removes unknowns and folds symmetric roots into one. Its graph then
//! also computes the declared unknowns, once for each root that a solved one stands for.

use std::borrow::Cow;

use sres_poly::Node;

use crate::{Condition, System, Variable};

/// One root of the problem as written, as nodes that read the solved system's unknowns.
#[derive(Clone, Debug, Default)]
pub struct Branch {
    /// The declared unknowns, flat. Empty if they are the solved system's own.
    pub unknowns: Vec<Node>,
    /// The outputs, flat.
    pub outputs: Vec<Node>,
    /// What this root must satisfy if it is real.
    pub keep: Vec<Condition>,
    /// For each of the system's ground truths, what is compared with it.
    pub truths: Vec<Vec<Node>>,
}

/// The map from a solved system's roots to the written problem's.
#[derive(Clone, Debug)]
pub struct WayBack {
    /// The declared unknowns.
    pub unknowns: Vec<Variable>,
    /// Every root that one solved root stands for. Not empty.
    pub branches: Vec<Branch>,
    /// Branches that reach every real root that passes `keep`, each once. A square root of a
    /// negative number on the way to an output means that the branch has no real root.
    pub real_branches: Vec<Branch>,
}

impl Branch {
    /// Every node that the branch names.
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        let keep = self.keep.iter().map(|condition| &condition.node);
        let named = self.unknowns.iter().chain(&self.outputs).chain(keep);
        named.chain(self.truths.iter().flatten()).copied()
    }

    /// Replaces every node that the branch names.
    pub fn renumber(&mut self, mut new: impl FnMut(Node) -> Node) {
        let keep = self.keep.iter_mut().map(|condition| &mut condition.node);
        let named = self.unknowns.iter_mut().chain(&mut self.outputs);
        (named.chain(keep).chain(self.truths.iter_mut().flatten()))
            .for_each(|node| *node = new(*node));
    }
}

impl System {
    /// The unknowns as the file declares them, which are those of a reported root.
    pub fn declared_unknowns(&self) -> &[Variable] {
        self.way_back
            .as_ref()
            .map_or(&self.unknowns, |way| &way.unknowns)
    }

    /// The written problem's roots at one root of this system.
    #[doc(hidden)]
    pub fn branches(&self) -> Cow<'_, [Branch]> {
        match &self.way_back {
            Some(way) => Cow::Borrowed(&way.branches),
            None => Cow::Owned(vec![self.own_branch()]),
        }
    }

    /// As [`branches`](Self::branches), for a solver that wants only real roots that pass `keep`.
    #[doc(hidden)]
    pub fn real_branches(&self) -> Cow<'_, [Branch]> {
        match &self.way_back {
            Some(way) => Cow::Borrowed(&way.real_branches),
            None => Cow::Owned(vec![self.own_branch()]),
        }
    }

    /// How many roots of the written problem one root of this system stands for.
    #[doc(hidden)]
    pub fn branch_count(&self) -> usize {
        self.way_back.as_ref().map_or(1, |way| way.branches.len())
    }

    /// Sets the way back, and lets the outputs and the ground truths be those of its first branch.
    #[doc(hidden)]
    pub fn set_way_back(&mut self, way: WayBack) {
        let first = &way.branches[0];
        let outputs = self.outputs.iter_mut().flat_map(|output| &mut output.nodes);
        (outputs.zip(&first.outputs)).for_each(|(node, new)| *node = *new);
        (self.truths.iter_mut().zip(&first.truths))
            .for_each(|(truth, new)| truth.computed.clone_from(new));
        self.way_back = Some(way);
    }

    /// How many roots the written problem has if this system has so many.
    #[doc(hidden)]
    pub fn written_roots(&self, solved: usize) -> usize {
        solved * self.branch_count() / (1 + usize::from(self.imaginary_unit.is_some()))
    }

    fn own_branch(&self) -> Branch {
        let outputs = self.outputs.iter().flat_map(|output| &output.nodes);
        let truths = self.truths.iter().map(|truth| truth.computed.clone());
        Branch {
            unknowns: Vec::new(),
            outputs: outputs.copied().collect(),
            keep: self.keep.clone(),
            truths: truths.collect(),
        }
    }

    /// Every node of the graph that the system names.
    #[doc(hidden)]
    pub fn named_nodes(&mut self) -> Vec<Node> {
        let mut nodes = Vec::new();
        self.renumber(|node| {
            nodes.push(node);
            node
        });
        nodes
    }

    /// Replaces every node of the graph that the system names.
    #[doc(hidden)]
    pub fn renumber(&mut self, mut new: impl FnMut(Node) -> Node) {
        for polynomial in self.equations.iter_mut().chain(&mut self.nonzero) {
            *polynomial = polynomial.map(|&node| new(node));
        }
        let outputs = self.outputs.iter_mut().flat_map(|output| &mut output.nodes);
        let truths = self.truths.iter_mut().flat_map(|truth| &mut truth.computed);
        let keep = self.keep.iter_mut().map(|condition| &mut condition.node);
        (outputs.chain(truths).chain(keep)).for_each(|node| *node = new(*node));
        if let Some(way) = &mut self.way_back {
            (way.branches.iter_mut().chain(&mut way.real_branches))
                .for_each(|branch| branch.renumber(&mut new));
        }
    }
}
