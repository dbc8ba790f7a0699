//! Where everything lies in the kernel's scratch memory.
//!
//! It has three parts: plain numbers, vectors with a root in each lane, and items, which are
//! numbers or vectors with an instance in each lane. There is room for the widest vectors.

use rustc_hash::FxHashMap;
use sres_lang::System;
use sres_poly::{Graph, Node, Zp};

use crate::trace::program::{Program, Value};

pub(crate) const MOST_LANES: usize = 8;

/// The length of a row of whole vectors. An odd number of them keeps a column out of one cache set.
pub(crate) fn pitch(length: usize) -> usize {
    (length.div_ceil(MOST_LANES) | 1) * MOST_LANES
}

/// Named stretches of one part.
#[derive(Default)]
pub(crate) struct Region {
    pub names: Vec<(&'static str, usize)>,
    pub end: usize,
}

impl Region {
    pub fn take(&mut self, name: &'static str, length: usize) -> usize {
        self.names.push((name, self.end));
        self.end += length;
        self.end - length
    }

    /// A stretch that is read as whole vectors.
    pub fn take_aligned(&mut self, name: &'static str, length: usize) -> usize {
        self.end = self.end.next_multiple_of(MOST_LANES);
        self.take(name, length.next_multiple_of(MOST_LANES))
    }
}

/// The nodes that the `coefficients` stage leaves for later ones, in the first slots of the items.
pub(crate) struct Coefficients {
    pub graph: Graph,
    pub nodes: Vec<Node>,
    slots: FxHashMap<Node, usize>,
}

impl Coefficients {
    pub fn new(graph: Graph) -> Self {
        Self {
            graph,
            nodes: Vec::new(),
            slots: FxHashMap::default(),
        }
    }

    /// Those of the equations and of `nonzero`, in a graph that begins with the system's.
    pub fn of_system(system: &System, graph: &Graph) -> Self {
        let mut coefficients = Self::new(graph.clone());
        let polynomials = system.equations.iter().chain(&system.nonzero);
        coefficients.extend(polynomials.flat_map(|each| each.terms()).map(|term| term.1));
        coefficients
    }

    pub fn extend(&mut self, nodes: impl IntoIterator<Item = Node>) {
        for node in nodes {
            self.slots.entry(node).or_insert_with(|| {
                self.nodes.push(node);
                self.nodes.len() - 1
            });
        }
    }

    pub fn slot(&self, node: Node) -> usize {
        self.slots[&node]
    }

    /// A node in a later stage, which need not load a constant.
    pub fn load(&self, program: &mut Program, node: Node) -> Value {
        match self.graph.as_constant(node) {
            Some(number) => program.precise(number.into()),
            None => program.item(self.slot(node)),
        }
    }
}

/// The slots that the stages of one round of roots pass to each other.
pub(crate) struct RootSlots {
    pub eigenvalue: usize,
    pub heads: usize,
    pub point: usize,
    /// Positive while polishing may move the point.
    pub active: usize,
    /// What is added to the normal equations, to keep a step finite at a multiple root.
    pub damping: usize,
    /// The squared relative residual before the last step.
    pub error: usize,
    /// The squared relative length of that step.
    pub step: usize,
    /// About the squared condition number of the Jacobian.
    pub condition_squared: usize,
    /// How far the action's value at the point is from the eigenvalue, relative to its size.
    pub drift: usize,
    /// Positive if the point passes `nonzero`, and the `keep` that all branches share.
    pub wanted: usize,
    /// For each branch, positive if it passes its own `keep` too, and has finite outputs.
    pub kept: usize,
    /// The outputs of one branch after another.
    pub outputs: usize,
}

impl RootSlots {
    pub fn new(vectors: &mut Region, chains: usize, system: &System) -> Self {
        let (unknowns, branches) = (system.unknown_count(), system.real_branches());
        let outputs = branches.iter().map(|branch| branch.outputs.len()).sum();
        Self {
            eigenvalue: vectors.take("EIGENVALUE", 1),
            heads: vectors.take("HEADS", chains),
            point: vectors.take("POINT", unknowns),
            active: vectors.take("ACTIVE", 1),
            damping: vectors.take("DAMPING", 1),
            error: vectors.take("ERROR", 1),
            step: vectors.take("STEP", 1),
            condition_squared: vectors.take("CONDITION_SQUARED", 1),
            drift: vectors.take("DRIFT", 1),
            wanted: vectors.take("WANTED_ROOT", 1),
            kept: vectors.take("KEPT", branches.len()),
            outputs: vectors.take("OUTPUTS", outputs),
        }
    }
}

/// The wanted rows in the basis, as the elimination leaves them: a column after another.
pub(crate) struct Reduced {
    pub first: usize,
    pub width: usize,
    /// The entries on an instance over Z_p, by row and column.
    pub exact: Vec<Vec<Zp>>,
}

impl Reduced {
    pub fn slot(&self, row: usize, column: usize) -> usize {
        self.first + column * self.width + row
    }

    /// Whether an entry is ever other than zero.
    pub fn is_filled(&self, row: usize, column: usize) -> bool {
        self.exact[row][column].value() != 0
    }

    pub fn load(&self, program: &mut Program, row: usize, column: usize) -> Value {
        match self.is_filled(row, column) {
            true => program.item(self.slot(row, column)),
            false => crate::trace::program::ZERO,
        }
    }
}
