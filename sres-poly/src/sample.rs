//! Random valid instances, over any scalar.

use fastrand::Rng;

use crate::dual::Dual;
use crate::{Graph, Node, Operation, Scalar, Undefined, Values, Zp, rank};

/// How many redraws of one number may pass without progress before an instance is given up.
const PATIENCE: usize = 400;

/// With more inputs than this, the search for a constraint among them would take too long.
const MOST_TESTED_INPUTS: usize = 400;

/// How one random number is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distribution {
    /// Standard normal.
    Normal,
    /// Uniform from 0 to 1.
    Uniform,
}

/// How a valid instance is made from random numbers.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// The scene. Its inputs are the random numbers.
    pub graph: Graph,
    /// The distribution of each random number.
    pub draws: Vec<Distribution>,
    /// The node of the scene that gives each of the problem's flat inputs.
    pub inputs: Vec<Node>,
}

/// One drawn instance.
#[derive(Clone, Debug)]
pub struct Instance<S> {
    /// The values of the sample's graph, which hold the ground truth.
    pub scene: Values<S>,
    /// The problem's flat inputs.
    pub inputs: Vec<S>,
    /// The values of the problem's graph.
    pub values: Values<S>,
}

/// The node at which the evaluation of an instance stopped. Later is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stop {
    Scene(Node),
    Problem(Node),
}

impl Sample {
    /// Adds inputs that are standard normal.
    #[must_use]
    pub fn with_free_inputs(mut self, count: usize) -> Self {
        for _ in 0..count {
            self.inputs.push(self.graph.input(self.draws.len()));
            self.draws.push(Distribution::Normal);
        }
        self
    }

    /// A sample whose instances are as generic as this one's, but hold no ground truth.
    ///
    /// If the scene puts no constraint on the inputs they are drawn directly. That keeps rationals
    /// short, and avoids the scene's square roots, which the rationals lack.
    #[must_use]
    pub fn without_scene(&self) -> Self {
        match self.leaves_inputs_free() {
            true => Self::default().with_free_inputs(self.inputs.len()),
            false => self.clone(),
        }
    }

    /// Whether the scene is known to put no constraint on the inputs.
    #[doc(hidden)]
    pub fn leaves_inputs_free(&self) -> bool {
        self.freedom() == Some(self.inputs.len())
    }

    /// The dimension of the set of valid inputs: the rank of the scene's derivative.
    fn freedom(&self) -> Option<usize> {
        let count = Some(self.inputs.len()).filter(|&count| count <= MOST_TESTED_INPUTS)?;
        let mut rng = Rng::with_seed(0);
        let scene = self.draw::<Zp>(&Graph::default(), &mut rng)?.scene;
        let mut numbers = vec![Dual::whole(0); self.draws.len()];
        for node in self.graph.nodes() {
            if let Operation::Input(index) = self.graph.operation(node) {
                numbers[*index].value = scene[node];
            }
        }
        let mut slopes = Vec::new();
        for _ in 0..count {
            for number in &mut numbers {
                number.slope = Zp::random(Distribution::Normal, &mut rng);
            }
            let scene = self.graph.evaluate(&numbers).ok()?;
            slopes.extend(self.inputs.iter().map(|&node| scene[node].slope));
        }
        Some(rank(count, slopes))
    }

    /// Draws an instance and evaluates `graph` on it. `None` if some node is never defined.
    ///
    /// Half of Z_p has no square root, so with many roots to take a whole redraw would rarely
    /// succeed. One number behind the failing node is redrawn at a time, and kept unless evaluation
    /// then stops earlier.
    pub fn draw<S: Scalar>(&self, graph: &Graph, rng: &mut Rng) -> Option<Instance<S>> {
        self.draw_while(graph, rng, || true)
    }

    /// As [`Sample::draw`], but asks `may_go_on` before each evaluation.
    #[doc(hidden)]
    pub fn draw_while<S: Scalar>(
        &self,
        graph: &Graph,
        rng: &mut Rng,
        mut may_go_on: impl FnMut() -> bool,
    ) -> Option<Instance<S>> {
        may_go_on().then_some(())?;
        let mut numbers: Vec<S> = self
            .draws
            .iter()
            .map(|&kind| S::random(kind, rng))
            .collect();
        let mut reached = match self.instance(graph, &numbers) {
            Ok(instance) => return Some(instance),
            Err(reached) => reached,
        };
        let (mut patience, mut causes) = (PATIENCE, self.causes(graph, reached));
        while patience > 0 && may_go_on() {
            patience -= 1;
            let place = *causes.get(rng.u32(..causes.len().max(1) as u32) as usize)?;
            let old = std::mem::replace(&mut numbers[place], S::random(self.draws[place], rng));
            match self.instance(graph, &numbers) {
                Ok(instance) => return Some(instance),
                Err(stop) if stop < reached => numbers[place] = old,
                Err(stop) if stop > reached => {
                    (reached, patience, causes) = (stop, PATIENCE, self.causes(graph, stop));
                }
                Err(_) => {}
            }
        }
        None
    }

    /// The random numbers that a node without a value depends on.
    fn causes(&self, graph: &Graph, stop: Stop) -> Vec<usize> {
        let leaves = |graph: &Graph, nodes: Vec<Node>| -> Vec<usize> {
            let index = |node| match graph.operation(node) {
                Operation::Input(index) => Some(*index),
                _ => None,
            };
            graph.needed(nodes).into_iter().filter_map(index).collect()
        };
        let in_scene = match stop {
            Stop::Scene(node) => vec![node],
            Stop::Problem(node) => (leaves(graph, vec![node]).iter())
                .filter_map(|&index| self.inputs.get(index).copied())
                .collect(),
        };
        leaves(&self.graph, in_scene)
    }

    /// The instance of these random numbers, or how far its evaluation got.
    fn instance<S: Scalar>(&self, graph: &Graph, numbers: &[S]) -> Result<Instance<S>, Stop> {
        let scene = self
            .graph
            .evaluate(numbers)
            .map_err(|Undefined(node)| Stop::Scene(node))?;
        let inputs: Vec<S> = self
            .inputs
            .iter()
            .map(|&node| scene[node].clone())
            .collect();
        let values = graph
            .evaluate(&inputs)
            .map_err(|Undefined(node)| Stop::Problem(node))?;
        Ok(Instance {
            scene,
            inputs,
            values,
        })
    }
}
