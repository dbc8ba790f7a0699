//! The last resort: follow the roots of a nearby instance as its inputs move to the true ones.
//!
//! It needs no template at the true instance, so it works where every template is singular. The
//! path bends through complex inputs, and so passes the places where two real roots meet.

use rustc_hash::FxHashMap;
use sres_poly::{Complex64, Graph, Values};

use super::nearby;
use super::newton::Newton;

/// The share of the way that is left at the end. A cluster's mean is off by about as much.
const END: f64 = 1.0 / (1_u64 << 30) as f64;
/// How far the path bends into complex inputs: about as far as it is long.
const BEND: f64 = 0.8;
/// Each correction is at most this share of the last, and the first of the point. Near a simple root
/// it is far less, and at a double one it is 1/2.
const CONTRACTION: f64 = 0.3;
/// An error that is only rounding.
const ON_PATH: f64 = 1e-14;
/// After a correction this small that also shrank by `QUADRATIC`, the next would be rounding.
const CORRECTED: f64 = 1e-6;
/// A share that only quadratic convergence reaches.
const QUADRATIC: f64 = 0.01;
/// A path that needs steps below this share of the remaining way is going to infinity.
const LEAST_STRIDE: f64 = 1e-4;
/// The most steps on one path, failed ones included.
const MOST_STEPS: usize = 250;
/// The most places where the graph is evaluated, on all paths together.
const MOST_PLACES: usize = 1500;

pub(super) struct Homotopy<'a> {
    pub graph: &'a Graph,
    pub start: &'a [f64],
    pub target: &'a [f64],
    pub anchor: &'a Values<f64>,
    pub newton: Newton<'a, Complex64>,
    /// The coefficients at each place yet visited. Places are dyadic, so that paths share them.
    pub visited: FxHashMap<u64, Vec<Complex64>>,
}

impl Homotopy<'_> {
    /// Sets the equations to those where a share `left` of the way remains.
    fn move_to(&mut self, left: f64) -> Option<()> {
        if !self.visited.contains_key(&left.to_bits()) {
            (self.visited.len() < MOST_PLACES).then_some(())?;
            let share = Complex64::new(left, BEND * left * (1.0 - left));
            let between = |(start, target): (&f64, &f64)| target + share * (start - target);
            let inputs: Vec<_> = self.start.iter().zip(self.target).map(between).collect();
            let values = nearby::evaluate(self.graph, &inputs, self.anchor)?;
            (self.visited).insert(left.to_bits(), self.newton.table.coefficients(&values));
        }
        (self.newton.coefficients).clone_from(&self.visited[&left.to_bits()]);
        Some(())
    }

    /// Newton steps that must contract at once, lest the point jump to another path.
    fn correct(&mut self, point: &mut [Complex64]) -> Option<()> {
        let mut allowed = CONTRACTION;
        for _ in 0..4 {
            if self.newton.error(point) < ON_PATH {
                return Some(());
            }
            let length = self.newton.step(point).filter(|&length| length < allowed)?;
            if length < CORRECTED && length < QUADRATIC * allowed {
                return Some(());
            }
            allowed = CONTRACTION * length;
        }
        None
    }

    /// Follows one root as far as it can.
    pub fn follow(&mut self, mut point: Vec<Complex64>) -> Vec<Complex64> {
        let (mut left, mut stride) = (1.0, 1.0 / 16.0);
        let mut velocity = vec![Complex64::ZERO; point.len()];
        for _ in 0..MOST_STEPS {
            if left <= END || stride < LEAST_STRIDE * left {
                break;
            }
            let mut next: Vec<_> = point
                .iter()
                .zip(&velocity)
                .map(|(x, v)| x + v * stride)
                .collect();
            if (self.move_to(left - stride))
                .and_then(|()| self.correct(&mut next))
                .is_none()
            {
                stride /= 2.0;
                continue;
            }
            (0..point.len()).for_each(|k| velocity[k] = (next[k] - point[k]) / stride);
            (point, left) = (next, left - stride);
            if left % (2.0 * stride) == 0.0 {
                stride *= 2.0;
            }
            while stride > left / 2.0 {
                stride /= 2.0;
            }
        }
        point
    }
}
