//! What all formulations of one system share: one growing graph, the names of the unknowns, and
//! random instances over Z_p that decide what vanishes and what is equal.

use sres_lang::System;
use sres_lang::algebra::Builder;
use sres_poly::{
    Distribution, Function, Node, Operation, Product, Rational, Rng, Sample, Scalar, Values, Zp,
};

use crate::probe::{Probe, cone};

/// A sum of two signs vanishes on every other instance, so a zero takes this many to believe.
const VALID_INSTANCES: usize = 24;

/// More than the 16 independent coefficients that one equation may have in the rule on
/// implicitisation, which needs the most.
pub const FREE_INSTANCES: usize = 20;

/// Enough for a median that is right to a few bits.
const FLOAT_INSTANCES: usize = 9;

/// An unknown of some formulation, or a sign that tells two roots of the written system apart. The
/// written system's own unknowns come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unknown(pub usize);

pub struct Arena {
    pub builder: Builder,
    pub rng: Rng,
    /// Each unknown's variable, and its place there if that is no scalar.
    names: Vec<(String, Option<usize>)>,
    /// Instances of the problem's sample, which decide what vanishes.
    valid: Vec<Probe>,
    /// Instances with independent inputs, which decide what is equal. An identity that only the
    /// sample makes true must not change a formula.
    free: Vec<Probe>,
    /// Inputs of the problem's sample as floats, which show how large a coefficient is.
    floats: Vec<Vec<f64>>,
}

impl Arena {
    /// An arena whose graph starts as the system's. `None` if no instance can be drawn.
    pub fn new(system: &System) -> Option<Self> {
        let mut rng = Rng::with_seed(1);
        let mut probes = |sample: &Sample, count: usize| -> Option<Vec<Probe>> {
            let draw = |_| Some(Probe::new(sample.draw(&system.graph, &mut rng)?.inputs));
            (0..count).map(draw).collect()
        };
        let independent = Sample::default().with_free_inputs(system.input_count());
        let valid = probes(&system.sample, VALID_INSTANCES)?;
        let free = probes(&independent, FREE_INSTANCES)?;
        let mut own = Rng::with_seed(2);
        let draw = |_| Some(system.sample.draw::<f64>(&system.graph, &mut own)?.inputs);
        let floats = (0..FLOAT_INSTANCES).filter_map(draw).collect();
        let mut builder = Builder::default();
        builder.graph = system.graph.clone();
        let mut arena = Self {
            builder,
            rng,
            names: Vec::new(),
            valid,
            free,
            floats,
        };
        for variable in &system.unknowns {
            arena.add_unknowns(&variable.name, variable.entries());
        }
        Some(arena)
    }

    /// New unknowns, as the entries of one variable.
    pub fn add_unknowns(&mut self, name: &str, count: usize) -> Vec<Unknown> {
        let first = self.names.len();
        let entries = (0..count).map(|place| (name.to_owned(), (count > 1).then_some(place)));
        self.names.extend(entries);
        (first..first + count).map(Unknown).collect()
    }

    pub fn add_unknown(&mut self, name: &str) -> Unknown {
        self.add_unknowns(name, 1)[0]
    }

    pub fn name(&self, unknown: Unknown) -> String {
        match &self.names[unknown.0] {
            (name, Some(place)) => format!("{name}[{}]", place + 1),
            (name, None) => name.clone(),
        }
    }

    /// The unknowns in words, where a variable's name stands for several of its entries.
    pub fn phrase(&self, unknowns: &[Unknown]) -> String {
        let mut words: Vec<String> = Vec::new();
        for &unknown in unknowns {
            let variable = &self.names[unknown.0].0;
            let kin = |other: &&Unknown| self.names[other.0].0 == *variable;
            let word = match unknowns.iter().filter(kin).count() {
                1 => self.name(unknown),
                _ => variable.clone(),
            };
            if !words.contains(&word) {
                words.push(word);
            }
        }
        match words.split_last() {
            Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
            _ => words.concat(),
        }
    }

    /// The runs of three that may be a vector: entries of one variable, or scalars.
    pub fn triples(&self, unknowns: &[Unknown]) -> Vec<Vec<Unknown>> {
        let is_vector = |run: &&[Unknown]| {
            let (first, names) = (
                &self.names[run[0].0],
                run.iter().map(|unknown| &self.names[unknown.0]),
            );
            let is_entry = |(place, name): (usize, &(String, Option<usize>))| {
                name.0 == first.0 && name.1.is_some_and(|index| index % 3 == place)
            };
            names.clone().all(|name| name.1.is_none()) || names.enumerate().all(is_entry)
        };
        unknowns
            .windows(3)
            .filter(is_vector)
            .map(<[Unknown]>::to_vec)
            .collect()
    }

    pub fn node(&mut self, unknown: Unknown) -> Node {
        self.builder.graph.unknown(unknown.0)
    }

    pub fn random(&mut self) -> Zp {
        Zp::random(Distribution::Normal, &mut self.rng)
    }

    /// A random value for every unknown.
    pub fn random_point(&mut self) -> Vec<Zp> {
        (0..self.names.len()).map(|_| self.random()).collect()
    }

    /// Whether a coefficient is zero on every valid instance.
    pub fn vanishes(&mut self, node: Node) -> bool {
        let graph = &self.builder.graph;
        if graph.as_constant(node).is_some() {
            return node == Node::ZERO;
        }
        let mut evidence = (self.valid.iter_mut())
            .filter_map(|probe| Some(probe.value(graph, node)).filter(|_| probe.is_sound))
            .peekable();
        evidence.peek().is_some() && evidence.all(|value| value == Zp::default())
    }

    /// The values of coefficients on one valid instance, if one gives them all a value.
    pub fn on_valid_instance(&mut self, nodes: &[Node]) -> Option<Vec<Zp>> {
        let graph = &self.builder.graph;
        (self.valid.iter_mut())
            .find_map(|probe| Some(probe.evaluate(graph, nodes, &[])).filter(|_| probe.is_sound))
    }

    /// The values of some coefficients on each instance of the problem's sample, as floats.
    pub fn on_floats(&self, nodes: &[Node]) -> Vec<Vec<f64>> {
        let (graph, needed) = (&self.builder.graph, self.cone(nodes));
        let mut values = Values::<f64>::new(graph);
        let instance = |inputs: &Vec<f64>| {
            values
                .compute(graph, needed.iter().copied(), inputs, &[])
                .ok()?;
            Some(nodes.iter().map(|&node| values[node]).collect())
        };
        self.floats.iter().filter_map(instance).collect()
    }

    /// The median binary exponent, over the problem's sample, of the largest of some coefficients.
    pub fn typical_exponent(&self, nodes: &[Node]) -> Option<i64> {
        let exponent = |values: Vec<f64>| {
            let largest = values.into_iter().map(f64::abs).fold(0.0, f64::max);
            largest
                .is_normal()
                .then(|| (largest.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i64)
        };
        let mut exponents = Vec::from_iter(self.on_floats(nodes).into_iter().filter_map(exponent));
        exponents.sort_unstable();
        exponents.get(exponents.len() / 2).copied()
    }

    /// The inputs of one of the instances whose inputs are independent.
    pub fn free_inputs(&self, instance: usize) -> &[Zp] {
        &self.free[instance].inputs
    }

    /// A coefficient's values on the first `count` instances with independent inputs.
    pub fn fingerprint(&mut self, node: Node, count: usize) -> Vec<Zp> {
        let graph = &self.builder.graph;
        let probes = self.free.iter_mut().take(count);
        probes.map(|probe| probe.value(graph, node)).collect()
    }

    /// Each node's values at the points, each with an instance of its own.
    pub fn fingerprints_at(&mut self, nodes: &[Node], points: &[Vec<Zp>]) -> Vec<Vec<Zp>> {
        let graph = &self.builder.graph;
        let at_points: Vec<Vec<Zp>> = (self.free.iter_mut().zip(points))
            .map(|(probe, point)| probe.evaluate(graph, nodes, point))
            .collect();
        let of_node = |place: usize| at_points.iter().map(|values| values[place]).collect();
        (0..nodes.len()).map(of_node).collect()
    }

    /// The nodes that these depend on, themselves included, in order.
    pub fn cone(&self, nodes: &[Node]) -> Vec<Node> {
        cone(&self.builder.graph, nodes, |_| false)
    }

    /// About how many multiplications and additions it takes to compute the nodes.
    pub fn operations(&self, nodes: &[Node]) -> usize {
        let each = |node| self.builder.graph.operation(node).operands().len() / 2;
        self.cone(nodes).into_iter().map(each).sum()
    }

    pub fn is_constant(&self, node: Node) -> bool {
        self.builder.graph.as_constant(node).is_some()
    }

    /// Whether a coefficient is a constant or a sum of squares. Real data makes it zero only where
    /// several things vanish at once, so it can be divided by.
    pub fn is_safe_divisor(&self, node: Node) -> bool {
        self.is_positive(node).is_some()
    }

    /// The sign of a constant or a sum of squares. Other nodes have none.
    pub fn is_positive(&self, node: Node) -> Option<bool> {
        let (weight, base) = self.builder.split(node);
        let terms = self.builder.graph.operation(base).terms();
        let is_negated = terms.first().is_some_and(|term| term.negative);
        let is_square = |term: &Product| term.left == term.right && term.negative == is_negated;
        let has_sign = base == Node::ONE || (terms.len() > 1 && terms.iter().all(is_square));
        (weight != 0 && has_sign).then(|| (weight > 0) != is_negated)
    }

    pub fn negate(&mut self, node: Node) -> Node {
        self.builder.scaled((-1).into(), node)
    }

    pub fn dot(&mut self, a: &[Node], b: &[Node]) -> Node {
        (self.builder).sum(a.iter().zip(b).map(|(&a, &b)| Product::plus(a, b)))
    }

    pub fn cross(&mut self, a: &[Node], b: &[Node]) -> Vec<Node> {
        let entry =
            |(i, j)| (self.builder).sum([Product::plus(a[i], b[j]), Product::minus(a[j], b[i])]);
        [(1, 2), (2, 0), (0, 1)].map(entry).to_vec()
    }

    pub fn times(&mut self, factor: Node, nodes: &[Node]) -> Vec<Node> {
        let product = |&node| self.builder.multiply(factor, node);
        nodes.iter().map(product).collect()
    }

    /// `a / b`. A quotient in the divisor is turned over, since divisions in series are slow.
    pub fn divide(&mut self, a: Node, b: Node) -> Node {
        let (weight, base) = self.builder.split(b);
        match *self.builder.graph.operation(base) {
            Operation::Divide(above, below) if weight != 0 => {
                let (a, b) = (
                    self.builder.multiply(a, below),
                    self.builder.scaled(weight, above),
                );
                self.builder.divide(a, b)
            }
            _ => self.builder.divide(a, b),
        }
    }

    pub fn reciprocal(&mut self, node: Node) -> Node {
        self.divide(Node::ONE, node)
    }

    /// A number in general position between 1/4 and 1, the same for the same `index`.
    pub fn generic_constant(&mut self, index: usize) -> Node {
        let numerator = Rng::with_seed(index as u64 + 7).i32(1 << 18..1 << 20);
        (self.builder).constant(Rational::from_signeds(numerator, 1 << 20))
    }

    /// `first` in the first chart, and `second` in the other.
    pub fn by_chart(&mut self, first: Node, second: Node) -> Node {
        let (chart, half) = (self.builder.chart(), Rational::from_signeds(1, 2));
        let half = self.builder.constant(half);
        (self.builder).apply(Function::Select, &[chart, half, first, second])
    }
}
