//! What follows when the first template leaves roots missing or in doubt: a list of steps of rising
//! cost, which pool what they find. A step does little or nothing once no root is missing.

use sres_poly::{Complex64, Rng, Values};

use super::cluster::means;
use super::homotopy::Homotopy;
use super::newton::Newton;
use super::precise::{self, WideNewton};
use super::root_set::{ROUNDED_ROOT, RootSet};
use super::search::{Search, is_extreme};
use super::source::{Attempt, Source};
use super::{nearby, pivoted};

/// One way to find more roots.
#[derive(Clone, Copy)]
enum Step {
    /// Exact algebra, where that is quick. It gives every root or nothing.
    ExactIfSmall,
    /// Newton's steps on f = 0 and J·v = 0.
    DoubleRoots,
    /// Coefficients that are only rounding noise are set to zero.
    Denoise,
    /// The other templates.
    Fallbacks,
    /// The first template, with the columns to eliminate chosen for this instance.
    ColumnPivoting,
    /// The templates with other actions, and the unknowns expected at 2 to these powers times their
    /// scales. The number is that of the first variant.
    Rescale(u64, &'static [f64]),
    /// What `Homotopy` gives of simple roots, if the template is large.
    EarlyHomotopy(f64),
    /// The whole solver again in 256 bits.
    Widen,
    /// The centres of clusters of candidates, and their local dual spaces.
    Clusters,
    /// The roots of instances whose inputs are moved by these shares, polished on the true one.
    Nearby(&'static [f64]),
    /// A homotopy from an instance whose inputs are moved by this share.
    Homotopy(f64),
    /// Where polishing ended in doubt, if nothing better has turned up.
    Reserve,
    /// Exact algebra, where that is slow.
    ExactIfLarge,
}

const STEPS: [Step; 14] = [
    Step::ExactIfSmall,
    Step::DoubleRoots,
    Step::Denoise,
    Step::Fallbacks,
    Step::ColumnPivoting,
    Step::Rescale(1, &[0.0, 4.0]),
    Step::EarlyHomotopy(0.1),
    Step::Widen,
    Step::Clusters,
    Step::Rescale(CLUSTERED_VARIANT, &[0.0, -4.0, 12.0, -12.0]),
    Step::Nearby(&[1e-8, 1e-5, 1e-3]),
    Step::Homotopy(0.1),
    Step::Reserve,
    Step::ExactIfLarge,
];

/// The one later variant whose clusters are resolved too, since its action parts other roots.
const CLUSTERED_VARIANT: u64 = 3;
/// With more rows than this, a wide run takes many times as long as a homotopy.
const MANY_ROWS: usize = 200;
/// How far the inputs of a wide run are moved: clear of rounding, and within Newton's reach.
const BESIDE: f64 = 1e-9;
/// A root that is known to this share of its size is no blurred point of a singular set.
const CONFIRMED: f64 = 1e-9;

impl Search<'_> {
    /// Goes on after the first try. `None` if the instance is too degenerate for its equations to
    /// mean anything.
    pub fn complete(mut self) -> Option<Self> {
        let (sources, has_inputs) = (&self.finder.sources, !self.inputs.is_empty());
        let source = |round: usize| sources[round % sources.len()];
        let (mut rng, mut fallbacks) = (Rng::with_seed(0), Vec::new());
        let layout = sources.first().and_then(|source| source.layout());
        let is_large = layout.is_some_and(|layout| layout.rows.len() > MANY_ROWS);
        for step in STEPS {
            match step {
                Step::ExactIfSmall => {
                    if (self.is_small() && self.solve_exactly()) || sources.is_empty() {
                        break;
                    }
                    if !has_inputs {
                        self.widen();
                    }
                }
                Step::DoubleRoots => {
                    self.found.add_double_roots();
                    if self.is_even() && self.found.is_settled() {
                        break;
                    }
                }
                Step::Denoise if has_inputs && !is_extreme(self.inputs) => self = self.denoise()?,
                Step::Fallbacks => {
                    let retry = |&source: &_| self.retry(source, 0, 0.0, &mut rng);
                    fallbacks = sources[1..].iter().map(retry).collect();
                }
                Step::ColumnPivoting => _ = self.pivot_columns(),
                Step::Rescale(first, shifts) => {
                    for (round, (&shift, variant)) in shifts.iter().zip(first..).enumerate() {
                        let candidates = self.retry(source(round), variant, shift, &mut rng);
                        if variant == CLUSTERED_VARIANT {
                            self.resolve_clusters(source(round), variant, &candidates);
                        }
                    }
                }
                Step::Widen => _ = self.widen(),
                Step::Clusters => {
                    let first = std::mem::take(&mut self.candidates);
                    for (&source, candidates) in
                        sources.iter().zip([&first].into_iter().chain(&fallbacks))
                    {
                        self.resolve_clusters(source, 0, candidates);
                    }
                }
                Step::Nearby(shares) if has_inputs => {
                    for (round, &share) in shares.iter().enumerate() {
                        self.start_nearby(source(round), share, &mut rng);
                    }
                }
                Step::EarlyHomotopy(share) if has_inputs && is_large => {
                    self.follow_paths(share, &mut rng);
                }
                Step::Homotopy(share) if has_inputs => {
                    if let Some(ends) = self.follow_paths(share, &mut rng) {
                        let centres = means(&ends, &self.found.newton.scales);
                        self.found.add_centres(centres);
                    }
                }
                Step::Reserve => {
                    self.found.add_reserve();
                    self.drop_unconfirmed();
                }
                Step::ExactIfLarge if !self.is_small() && !self.found.is_complete() => {
                    _ = self.solve_exactly()
                }
                Step::Denoise
                | Step::Nearby(_)
                | Step::EarlyHomotopy(_)
                | Step::Homotopy(_)
                | Step::ExactIfLarge => {}
            }
        }
        Some(self)
    }

    fn pivot_columns(&mut self) -> Option<()> {
        let layout = self.finder.sources[0]
            .layout()
            .filter(|_| !self.found.is_complete())?;
        let candidates = pivoted::candidates(layout, self.first_attempt())?;
        self.found.add_candidates(&candidates);
        Some(())
    }

    /// Runs the templates in wide arithmetic: on the instance, and then on one beside it, in
    /// case the template is singular there or its action confuses roots.
    pub fn widen(&mut self) -> Option<()> {
        (!self.found.is_settled()).then_some(())?;
        let rng = &mut Rng::with_seed(1);
        let (system, scales) = (self.finder.system, self.found.newton.scales.clone());
        let layouts: Vec<_> = self
            .finder
            .sources
            .iter()
            .filter_map(|source| source.layout())
            .collect();
        let precise = WideNewton::new(
            &system.graph,
            self.found.newton.table,
            self.inputs,
            &self.values,
            &scales,
        )?;
        let beside =
            (!self.inputs.is_empty()).then(|| nearby::moved(system, self.inputs, BESIDE, rng));
        let earlier = std::mem::take(&mut self.found.roots);
        let mut centres = Vec::new();
        let here = layouts.iter().take(2).map(|layout| (layout, self.inputs));
        for (layout, inputs) in here.chain(layouts.first().zip(beside.as_deref())) {
            if self.found.is_complete() {
                break;
            }
            let values = precise::evaluate(&layout.graph, inputs, &self.values);
            let candidates = values.and_then(|values| precise::candidates(layout, &values));
            let (roots, rejected) = precise.sort(candidates.unwrap_or_default());
            for root in roots {
                // It must be a root after rounding too, which it is not beyond the range of floats.
                if self.found.newton.error(&root.point) < ROUNDED_ROOT {
                    self.found.insert(root);
                }
            }
            centres.extend(means(
                &with_conjugates(rejected.iter().map(|point| &point[..])),
                &scales,
            ));
        }
        earlier
            .into_iter()
            .for_each(|root| _ = self.found.insert(root));
        self.found.add_centres(centres);
        Some(())
    }

    /// On a degenerate instance, a point near a singular set of roots can look like a blurred simple
    /// root in double precision. It stays only if it is one in wide arithmetic too.
    fn drop_unconfirmed(&mut self) -> Option<()> {
        (!self.found.is_complete()).then_some(())?;
        let (graph, newton) = (&self.finder.system.graph, &self.found.newton);
        let precise = WideNewton::new(
            graph,
            newton.table,
            self.inputs,
            &self.values,
            &newton.scales,
        )?;
        self.found.roots.retain(|root| {
            let is_sharp = |k| root.radii[k] < CONFIRMED * newton.reach(&root.point, k);
            let start = root.point.iter().map(|&x| x.into()).collect();
            root.multiplicity > 1
                || (0..root.point.len()).all(is_sharp)
                || precise.polish(start).is_some()
        });
        Some(())
    }

    /// Looks for close and multiple roots among the clusters of a source's candidates.
    pub fn resolve_clusters(
        &mut self,
        source: &dyn Source,
        variant: u64,
        candidates: &[Complex64],
    ) {
        if self.found.is_complete() {
            return;
        }
        let points = with_conjugates(candidates.chunks(self.exponents.len()));
        self.found.add_scattered(&points);
        if !self.found.is_complete()
            && let Some(values) = nearby::evaluate(source.graph(), self.inputs, &self.values)
        {
            let centres = source.centres(Attempt {
                values: &values,
                variant,
                ..self.first_attempt()
            });
            self.found.add_centres(centres.unwrap_or_default());
            self.resolve_means(candidates);
        }
    }

    /// Looks for multiple roots at the means of the clusters of candidates.
    pub fn resolve_means(&mut self, candidates: &[Complex64]) {
        if !self.found.is_complete() {
            let points = with_conjugates(candidates.chunks(self.exponents.len()));
            self.found
                .add_centres(means(&points, &self.found.newton.scales));
        }
    }

    /// Starts again if some coefficients were only noise.
    fn denoise(self) -> Option<Self> {
        let (finder, table) = (self.finder, self.found.newton.table);
        let values = nearby::denoised(finder.sources[0].graph(), self.inputs).or_else(|| {
            Self::without_template(finder, nearby::denoised(&finder.system.graph, self.inputs)?)
        })?;
        let pairs = table
            .coefficients(&values)
            .into_iter()
            .zip(table.coefficients(&self.values));
        if pairs
            .into_iter()
            .all(|(new, old)| (new == 0.0) == (old == 0.0))
        {
            return Some(self);
        }
        Self::on(finder, self.inputs, values).map(Self::with_first_try)
    }

    /// A template on the true instance, with the unknowns expected at about 2^`shift` times
    /// their scale. That changes the pivots, and the pairs that unknowns are read from. Returns
    /// its candidates.
    fn retry(
        &mut self,
        source: &dyn Source,
        variant: u64,
        shift: f64,
        rng: &mut Rng,
    ) -> Vec<Complex64> {
        let evaluate = || nearby::evaluate(source.graph(), self.inputs, &self.values);
        let Some(values) = (!self.found.is_complete()).then(evaluate).flatten() else {
            return Vec::new();
        };
        let mut shifted = |exponent: &f64| match variant {
            0 => *exponent,
            _ => exponent + shift + f64::from(rng.i32(-1..=1)),
        };
        let attempt = Attempt {
            values: &values,
            exponents: &self.exponents.iter().map(&mut shifted).collect::<Vec<_>>(),
            variant,
            linalg: self.finder.linalg,
        };
        let candidates = source.candidates(attempt).unwrap_or_default();
        self.found.add_candidates(&candidates);
        self.found.add_double_roots();
        candidates
    }

    /// The candidates of an instance that is a share away, its inputs, and its values.
    fn nearby(
        &self,
        source: &dyn Source,
        share: f64,
        rng: &mut Rng,
    ) -> Option<(Vec<Complex64>, Vec<f64>, Values<f64>)> {
        (!self.found.is_complete()).then_some(())?;
        let inputs = nearby::moved(self.finder.system, self.inputs, share, rng);
        let values = nearby::evaluate(source.graph(), &inputs, &self.values)?;
        let attempt = Attempt {
            values: &values,
            exponents: &self.exponents,
            variant: 0,
            linalg: self.finder.linalg,
        };
        Some((source.candidates(attempt)?, inputs, values))
    }

    /// Polishes the roots of a slightly different instance on the true one.
    fn start_nearby(&mut self, source: &dyn Source, share: f64, rng: &mut Rng) {
        if let Some((candidates, ..)) = self.nearby(source, share, rng) {
            self.found.add_candidates(&candidates);
        }
    }

    /// Adds the roots that the paths lead to, and returns where each has ended.
    fn follow_paths(&mut self, share: f64, rng: &mut Rng) -> Option<Vec<Vec<Complex64>>> {
        let finder = self.finder;
        let (candidates, start, values) = self.nearby(finder.sources[0], share, rng)?;
        let scales = self.found.newton.scales.clone();
        let mut there = RootSet::new(finder.tables, &values, finder.expected)?;
        there.newton.scales.clone_from(&scales);
        there.add_candidates(&candidates);
        let mut homotopy = Homotopy {
            graph: &finder.system.graph,
            start: &start,
            target: self.inputs,
            anchor: &self.values,
            newton: Newton::new(there.newton.table, Vec::new(), scales),
            visited: Default::default(),
        };
        let starts = with_conjugates(there.roots.iter().map(|root| &root.point[..]));
        let ends: Vec<_> = starts
            .into_iter()
            .map(|start| homotopy.follow(start))
            .collect();
        self.found.add_candidates(&ends.concat());
        Some(ends)
    }
}

fn with_conjugates<'p>(points: impl Iterator<Item = &'p [Complex64]>) -> Vec<Vec<Complex64>> {
    let mut all = Vec::new();
    for point in points {
        all.push(point.to_vec());
        if point.iter().any(|x| x.im != 0.0) {
            all.push(point.iter().map(Complex64::conj).collect());
        }
    }
    all
}
