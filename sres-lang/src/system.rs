//! What a problem file means: polynomials in the unknowns, with coefficients in a graph.

use sres_poly::{Graph, Node, Polynomial, Sample};

use crate::WayBack;

/// A declared input, unknown or output. A scalar is 1×1, and entries are column-major.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// The name, as written.
    pub name: String,
    /// How many rows it has.
    pub rows: usize,
    /// How many columns it has.
    pub cols: usize,
}

impl Variable {
    /// How many entries it has.
    pub fn entries(&self) -> usize {
        self.rows * self.cols
    }
}

/// A value that is reported at each root.
#[derive(Clone, Debug)]
pub struct Output {
    /// Its name and shape.
    pub variable: Variable,
    /// Its entries, which may read unknowns.
    pub nodes: Vec<Node>,
}

/// One `keep` rule: a real root stays if `node` is positive there.
#[derive(Clone, Copy, Debug)]
pub struct Condition {
    /// The larger side minus the smaller, which may read unknowns.
    pub node: Node,
    /// Whether zero passes too.
    pub or_equal: bool,
}

/// The value that one root of a sampled instance must have.
#[derive(Clone, Debug)]
pub struct Truth {
    /// The output's or unknown's name.
    pub name: String,
    /// Its entries in the sample's graph.
    pub planted: Vec<Node>,
    /// Its entries in the system's graph, which read unknowns.
    pub computed: Vec<Node>,
    /// Whether the two are compared up to scale and sign.
    pub up_to_scale: bool,
}

/// A family of polynomial systems.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct System {
    /// The declared inputs, in flat order.
    pub inputs: Vec<Variable>,
    /// The declared unknowns. A monomial has one exponent for each of their entries.
    pub unknowns: Vec<Variable>,
    /// Computes coefficients from the inputs, and outputs from inputs and unknowns.
    pub graph: Graph,
    /// The equations, in the file's order. No exponent is negative, since denominators are
    /// cleared. No coefficient vanishes on a generic instance, and no equation is zero.
    pub equations: Vec<Polynomial<Node>>,
    /// Roots where one of these vanishes are not wanted. No exponent is negative, and a monomial
    /// is split into its unknowns.
    pub nonzero: Vec<Polynomial<Node>>,
    /// What is reported at each root.
    pub outputs: Vec<Output>,
    /// What real roots must satisfy.
    pub keep: Vec<Condition>,
    /// How a valid instance is drawn.
    pub sample: Sample,
    /// The ground truth of a sampled instance.
    pub truths: Vec<Truth>,
    /// How the declared unknowns follow, if they are not `unknowns`. With one, `outputs` and
    /// `truths` hold the nodes of its first branch, and `keep` only what every branch needs.
    #[doc(hidden)]
    pub way_back: Option<WayBack>,
    /// In a problem with complex constants, the unknown that stands for `i`. An equation says that
    /// its square is −1, and of each conjugate pair of roots the problem has the one where it is `i`.
    #[doc(hidden)]
    pub imaginary_unit: Option<usize>,
}

impl System {
    /// How many numbers an instance has.
    pub fn input_count(&self) -> usize {
        self.inputs.iter().map(Variable::entries).sum()
    }

    /// How many scalar unknowns there are.
    pub fn unknown_count(&self) -> usize {
        self.unknowns.iter().map(Variable::entries).sum()
    }
}
