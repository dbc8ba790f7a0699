//! The roots of one instance, gathered over attempts. Each is checked against the equations alone,
//! so no attempt can add a false root, and none is counted twice.

use sres_poly::{Complex64, Rng, Values};

use super::Tables;
use super::cluster::Centre;
use super::dual::{LocalShape, local_shape, steady_step};
use super::located::Located;
use super::newton::{LOOSE, Newton, Polished};
use super::scales::largest;

/// An error above this may be a local minimum of more equations than unknowns, and no root.
const SURE: f64 = 1e-13;
/// A simple root whose relative error may be more than this is worth more precision.
const BLURRED: f64 = 1e-5;
/// Two simple roots within this share of their size may be one, from different coefficients.
const CLOSE: f64 = 1e-5;
/// The largest error at the centre of a multiple root.
const CENTRED: f64 = 2e-13;
/// A root known to this share of each unknown is as good as a usual instance gives.
const SHARP: f64 = 1e-10;
/// Rounded inputs leave spare equations an error of up to this at a root.
const CLOSE_ERROR: f64 = 1e-11;
/// Such a root is taken at once if its blur is below this, the split of a rounded double root.
const CLOSE_BLUR: f64 = 1e-7;
/// The most blur that is taken when nothing better turns up.
const LOOSE_BLUR: f64 = 1e-4;
/// Candidates this close may have come out of the eigenproblem mixed.
const NEIGHBOURS: f64 = 1e-3;
/// √ε: enough to part two starts that are equal.
const KICK: f64 = 1e-8;
/// Polishing ends within about √ε of a double root. This is a hundred times that.
const SAME_DOUBLE: f64 = 1e-6;
/// Two runs of polishing end within this share of each other at a well-conditioned root.
const LEAST_RADIUS: f64 = 1e-12;
/// The relative error of a cluster's centre: about √ε, which a double root may have at worst.
const CENTRE_ERROR: f64 = 1e-7;
/// A guess at a centre that has to move by more than this share was none.
const MOST_DRIFT: f64 = 0.1;
/// A multiple root claims at most this share around it, lest it swallow its neighbours.
const MOST_BLUR: f64 = 0.02;
/// There, an unknown counts as at least this share of its scale.
const BLUR_FLOOR: f64 = 0.1;
/// A root from another arithmetic has a far smaller error than this, unless it left the floats' range.
pub(super) const ROUNDED_ROOT: f64 = 1e-6;
/// What rounding leaves of a sum of some tens of terms, as a share of their sizes.
const SUM_ROUNDING: f64 = 1e-14;
/// The highest multiplicity that is sought at a point which no cluster vouches for.
const UNVOUCHED: usize = 4;

pub(super) struct RootSet<'a> {
    pub newton: Newton<'a, f64>,
    pub nonzero: Newton<'a, f64>,
    pub expected: usize,
    pub roots: Vec<Located>,
    /// Ends of polishing that are singular or not sure, for when nothing better turns up.
    reserve: Vec<Polished>,
    /// How many of those have been tried as double roots.
    tried_as_double: usize,
}

impl<'a> RootSet<'a> {
    /// `None` if a coefficient is not finite.
    pub fn new(tables: &'a Tables, values: &Values<f64>, expected: usize) -> Option<Self> {
        Some(Self {
            newton: Newton::of(&tables.equations, values)?,
            nonzero: Newton::of(&tables.nonzero, values)?,
            expected,
            roots: Vec::with_capacity(expected),
            reserve: Vec::new(),
            tried_as_double: 0,
        })
    }

    pub fn missing(&self) -> usize {
        (self.expected).saturating_sub(self.roots.iter().map(Located::count).sum())
    }

    pub fn is_complete(&self) -> bool {
        self.missing() == 0
    }

    /// Whether each unknown of each root is known to about ten digits, or else is an allowed zero.
    pub fn is_sharp(&self, allows_zero: bool) -> bool {
        let mut unknowns = self
            .roots
            .iter()
            .flat_map(|root| root.point.iter().zip(&root.radii));
        unknowns.all(|(x, &radius)| {
            radius < SHARP * x.l1_norm() || (allows_zero && *x == Complex64::ZERO)
        })
    }

    /// Whether no root is missing, and each is known to a few digits at least. A lone multiple root
    /// is in doubt, for it may be two simple ones that are close by chance.
    pub fn is_settled(&self) -> bool {
        let is_located =
            |root: &Located| root.multiplicity > 1 || self.blur(&root.point, &root.radii) < BLURRED;
        let multiple = self.roots.iter().filter(|root| root.multiplicity > 1);
        self.is_complete() && self.roots.iter().all(is_located) && multiple.count() != 1
    }

    /// Whether polishing ended anywhere that could not be told from a root.
    pub fn has_doubts(&self) -> bool {
        !self.reserve.is_empty()
    }

    /// Polishes candidates, the best first, until no root is missing.
    pub fn add_candidates(&mut self, points: &[Complex64]) {
        let points = points.chunks(self.newton.table.unknowns);
        let mut ranked: Vec<_> = points.map(|point| (0.0, point)).collect();
        if self.with_conjugates(ranked.iter().map(|entry| entry.1)) > self.missing() {
            ranked
                .iter_mut()
                .for_each(|entry| entry.0 = self.newton.error(entry.1));
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        for (_, point) in ranked {
            if !self.is_complete() {
                self.add_start(point);
            }
        }
    }

    /// Polishes from around each candidate that has a close neighbour. Close roots come out of an
    /// eigenproblem mixed, and a real start can never reach a complex root.
    pub fn add_scattered(&mut self, points: &[Vec<Complex64>]) {
        let mut rng = Rng::with_seed(0);
        for (place, point) in (0..2).flat_map(|_| points.iter().enumerate()) {
            let others = points
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != place);
            let gaps = others.map(|(_, other)| (self.newton.distance(point, other), other));
            let Some((gap, neighbour)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                return;
            };
            if gap < NEIGHBOURS && !self.is_complete() {
                let (sine, cosine) = libm::sincos(std::f64::consts::TAU * rng.f64());
                let turn = Complex64::new(cosine, sine);
                let kick =
                    |(x, y): (&Complex64, &Complex64)| x + turn * (y - x + x * (KICK * rng.f64()));
                self.add_start(&point.iter().zip(neighbour).map(kick).collect::<Vec<_>>());
            }
        }
    }

    /// How many points there are, conjugates included.
    pub fn with_conjugates<'p>(&self, points: impl Iterator<Item = &'p [Complex64]>) -> usize {
        points.map(|point| if is_real(point) { 1 } else { 2 }).sum()
    }

    /// Polishes one point. Returns whether that gave a new root.
    pub fn add_start(&mut self, point: &[Complex64]) -> bool {
        match self.newton.polish(point) {
            Some(end) if self.is_simple(&end, CLOSE_ERROR, CLOSE_BLUR) => self.add_simple(end),
            Some(end) => {
                self.reserve.push(end);
                false
            }
            None => false,
        }
    }

    /// Whether an end is a simple root: either sure, or within this error and this relative blur.
    fn is_simple(&self, end: &Polished, error: f64, blur: f64) -> bool {
        let is_close = |radii| end.error <= error && self.blur(&end.point, radii) < blur;
        (end.radii.as_deref()).is_some_and(|radii| end.error <= SURE || is_close(radii))
    }

    /// The largest relative radius.
    fn blur(&self, point: &[Complex64], radii: &[f64]) -> f64 {
        largest((0..point.len()).map(|k| radii[k] / self.newton.reach(point, k)))
    }

    /// Looks for a double root at each end of polishing that was set aside since the last call.
    pub fn add_double_roots(&mut self) {
        for place in
            std::mem::replace(&mut self.tried_as_double, self.reserve.len())..self.reserve.len()
        {
            let point = &self.reserve[place].point;
            let is_known = |root: &Located| {
                root.multiplicity > 1 && self.newton.distance(&root.point, point) < SAME_DOUBLE
            };
            if !self.is_complete()
                && !self.roots.iter().any(is_known)
                && let Some(root) = self.newton.double_root(point)
            {
                self.insert(root);
            }
        }
    }

    fn add_simple(&mut self, end: Polished) -> bool {
        let mut radii = end.radii.unwrap_or_default();
        for (k, radius) in radii.iter_mut().enumerate() {
            *radius = 2.0 * *radius + LEAST_RADIUS * end.point[k].l1_norm();
        }
        self.insert(Located::new(end.point, radii, 1))
    }

    /// Takes those guesses that prove to be isolated roots.
    pub fn add_centres(&mut self, centres: Vec<Centre>) {
        for Centre { point, members } in centres {
            let double =
                (members == 2 && !self.is_complete()).then(|| self.newton.double_root(&point));
            if let Some(root) = double.flatten() {
                self.insert(root);
            } else if let Some((point, shape)) = self.settle(point, members, CENTRED) {
                self.add_singular(point, shape, SURE);
            }
        }
    }

    /// Makes do with the ends of polishing that were set aside.
    pub fn add_reserve(&mut self) {
        self.add_double_roots();
        let mut reserve = std::mem::take(&mut self.reserve);
        reserve.sort_by(|a, b| a.error.total_cmp(&b.error));
        let (simple, mut singular): (Vec<_>, Vec<_>) = reserve
            .into_iter()
            .partition(|end| self.is_simple(end, LOOSE, LOOSE_BLUR));
        simple.into_iter().for_each(|end| _ = self.add_simple(end));
        singular.truncate(4 * self.expected);
        for end in singular {
            let settled = self.settle(end.point, UNVOUCHED, CENTRED);
            if let Some((point, shape)) = settled {
                self.add_singular(point, shape, CLOSE_ERROR);
            }
        }
    }

    /// A guess made exact in the directions that allow it, with its shape if it is a root.
    fn settle(
        &mut self,
        mut point: Vec<Complex64>,
        most: usize,
        tolerance: f64,
    ) -> Option<(Vec<Complex64>, LocalShape)> {
        if self.is_complete() || !self.newton.error(&point).is_finite() {
            return None;
        }
        let start = point.clone();
        let mut error = 0.0;
        for _ in 0..3 {
            steady_step(&self.newton, &mut point);
            error = self.newton.error(&point);
            error = self.newton.snap(&mut point, error, CENTRE_ERROR);
        }
        let has_stayed = self.newton.distance(&start, &point) < MOST_DRIFT;
        (error <= tolerance && has_stayed).then_some(())?;
        let shape = local_shape(&self.newton, &point, most.min(self.missing()))?;
        (shape.multiplicity > 1).then_some((point, shape))
    }

    fn add_singular(&mut self, point: Vec<Complex64>, shape: LocalShape, noise: f64) {
        let blur = libm::pow(noise, 1.0 / shape.depth as f64).min(MOST_BLUR);
        let radii = (0..point.len())
            .map(|k| blur * point[k].l1_norm().max(BLUR_FLOOR * self.newton.scales[k]))
            .collect();
        self.insert(Located::new(point, radii, shape.multiplicity));
    }

    /// Takes a root if it is new and wanted.
    pub fn insert(&mut self, root: Located) -> bool {
        let is_new = root.count() <= self.missing()
            && !self.roots.iter().any(|other| other.meets(&root))
            && !self.repeats(&root)
            && (root.multiplicity == 1 || self.newton.error(&root.point) < ROUNDED_ROOT)
            && self.is_wanted(&root.point, &root.radii, root.multiplicity);
        if is_new {
            self.roots.push(root);
        }
        is_new
    }

    /// Whether a simple root is a known one again. Radii leave out the rounding of the coefficients,
    /// which differs from one attempt to the next. So a close pair is polished on the same ones.
    fn repeats(&mut self, root: &Located) -> bool {
        let around = |point: &[Complex64], share: f64, newton: &Newton<f64>| {
            let radii = (0..point.len()).map(|k| share * newton.reach(point, k));
            Located::new(point.to_vec(), radii.collect(), 1)
        };
        let polished = |point: &[Complex64], newton: &mut Newton<f64>| {
            let end = newton.polish(point)?;
            let radii = end.radii?.into_iter().zip(&end.point);
            let radii = radii
                .map(|(radius, x)| 4.0 * radius + LEAST_RADIUS * x.l1_norm())
                .collect();
            Some(Located::new(end.point, radii, 1))
        };
        let neighbourhood = around(&root.point, CLOSE, &self.newton);
        let is_close = |other: &&Located| {
            (root.multiplicity, other.multiplicity) == (1, 1) && other.meets(&neighbourhood)
        };
        self.roots.iter().filter(is_close).any(|other| {
            let ends = [root, other].map(|it| polished(&it.point, &mut self.newton));
            matches!(&ends, [Some(a), Some(b)] if a.meets(b))
        })
    }

    /// Whether every `nonzero` polynomial stays clear of zero over the root's uncertainty.
    pub fn is_wanted(&mut self, point: &[Complex64], radii: &[f64], multiplicity: usize) -> bool {
        let nonzero = &mut self.nonzero;
        if nonzero.values.is_empty() {
            return true;
        }
        // A centre is far more accurate than its cluster is wide.
        let doubt = |k: usize| match multiplicity {
            1 => 4.0 * radii[k],
            _ => CENTRE_ERROR * self.newton.reach(point, k),
        };
        nonzero.error(point);
        (0..nonzero.values.len()).all(|row| {
            let slope = |k| nonzero.slope(row, k).l1_norm();
            let drift: f64 = (0..point.len()).map(|k| slope(k) * doubt(k)).sum();
            let (value, size) = nonzero
                .table
                .value(row, &nonzero.coefficients, &nonzero.powers);
            value.l1_norm() > drift + SUM_ROUNDING * size
        })
    }
}

pub(super) fn is_real(point: &[Complex64]) -> bool {
    point.iter().all(|x| x.im == 0.0)
}
