//! From a template to candidates: fill it, take the Schur complement, and read the unknowns from
//! the eigenvectors.

use sres_linalg::Matrix;
use sres_poly::{Complex64, Graph, Monomial, Rng, modulus, reciprocal};
use sres_template::{Action, Combination, Layout};

use super::cluster::{Centre, clusters, invariant_subspace, mean_ratio};
use super::scales::{largest, normalizer};
use super::source::{Attempt, Source};

/// A template after elimination. Everything in it is in scaled unknowns.
struct Reduced<'a> {
    layout: &'a Layout,
    exponents: &'a [f64],
    action: Matrix,
    /// The unknown that the eigenvalues give, and whether they are its reciprocal.
    acting: Option<(usize, bool)>,
    /// Column i writes the i-th known monomial in the basis.
    known: Matrix,
    /// The size of each such column, by which it magnifies an eigenvector's error.
    gains: Vec<f64>,
}

impl<'a> Reduced<'a> {
    fn new(layout: &'a Layout, attempt: Attempt<'a>) -> Option<Self> {
        let (rows, basis) = (layout.rows.len(), layout.products.len());
        let exponents = attempt.exponents;
        let is_scaled = exponents.iter().any(|&exponent| exponent != 0.0);
        let scale_of = |monomial: &Monomial| {
            let parts = monomial.exponents().iter().zip(exponents);
            match is_scaled {
                true => libm::exp2(parts.map(|(&a, b)| f64::from(a) * b).sum::<f64>()),
                false => 1.0,
            }
        };
        let scales: Vec<f64> = layout.monomials.iter().map(scale_of).collect();

        let (mut left, mut right) = (Matrix::zeros(rows, rows), Matrix::zeros(rows, basis));
        for (row, entries) in layout.rows.iter().enumerate() {
            let entries =
                (entries.iter()).map(|&(col, node)| (col, attempt.values[node] * scales[col]));
            let weight = normalizer(largest(entries.clone().map(|(_, entry)| entry)));
            for (col, entry) in entries {
                match col.checked_sub(rows) {
                    None => left[(row, col)] = entry * weight,
                    Some(col) => right[(row, col)] = -entry * weight,
                }
            }
        }
        let eliminated = match rows {
            0 => right,
            _ => attempt.linalg.solve(&left, &right).ok()?,
        };
        let expand = |sum: &Combination, unit: f64, target: &mut [f64]| {
            for &(col, weight) in sum {
                let weight = weight * (scales[col] / unit);
                match col.checked_sub(rows) {
                    Some(place) => target[place] += weight,
                    None => (0..basis).for_each(|j| target[j] += weight * eliminated[(col, j)]),
                }
            }
        };
        let mut known = Matrix::zeros(basis, layout.known.len());
        for (place, entry) in layout.known.iter().enumerate() {
            expand(
                &entry.value,
                scale_of(&entry.monomial),
                known.column_mut(place),
            );
        }
        let acting = match layout.action {
            Action::Unknown(unknown) => Some((unknown, false)),
            Action::Inverse(unknown) => Some((unknown, true)),
            Action::Form(_) => None,
        };
        let acting = acting.filter(|&(unknown, _)| unknown < exponents.len());
        let unit = acting.map_or(1.0, |(unknown, inverse)| {
            libm::exp2(if inverse {
                -exponents[unknown]
            } else {
                exponents[unknown]
            })
        });
        let mut transposed = Matrix::zeros(basis, basis);
        for (place, product) in layout.products.iter().enumerate() {
            expand(
                product,
                scales[rows + place] * unit,
                transposed.column_mut(place),
            );
        }
        let gain = |place| largest(known.column(place).iter().copied());
        let mut reduced = Self {
            gains: (0..known.cols()).map(gain).collect(),
            action: transposed.transpose(),
            layout,
            exponents,
            acting,
            known,
        };
        if attempt.variant != 0 || (is_scaled && matches!(layout.action, Action::Form(_))) {
            reduced.act_by_random_form(attempt.variant);
        }
        Some(reduced)
    }

    /// A form of the scaled unknowns tells apart roots that the template's own action confuses. It
    /// can take in each unknown whose products with the whole basis are known.
    fn act_by_random_form(&mut self, seed: u64) {
        let basis = self.action.rows();
        let is_whole = |pairs: &&Vec<(usize, usize)>| {
            pairs.iter().filter(|(low, _)| *low < basis).count() == basis
        };
        let whole: Vec<_> = self.layout.ratios.iter().filter(is_whole).collect();
        if whole.len() < 2 {
            return;
        }
        let mut rng = Rng::with_seed(seed);
        (self.action, self.acting) = (Matrix::zeros(basis, basis), None);
        for pairs in whole {
            let weight = (0.5 + rng.f64()) * if rng.bool() { 1.0 } else { -1.0 };
            for &(low, high) in pairs.iter().filter(|(low, _)| *low < basis) {
                (0..basis).for_each(|j| self.action[(low, j)] += weight * self.known[(j, high)]);
            }
        }
    }

    /// The known monomials at an eigenvector.
    fn expand(&self, vector: &[Complex64], known: &mut Vec<Complex64>) {
        known.clear();
        known.extend(vector);
        known.extend((vector.len()..self.known.cols()).map(|place| {
            let weights = self.known.column(place).iter();
            weights
                .zip(vector)
                .map(|(weight, entry)| entry * weight)
                .sum::<Complex64>()
        }));
    }

    /// One unknown, from the eigenvalue or else from the pair (m, x·m) whose m stands out most.
    fn read(&self, unknown: usize, eigenvalue: Complex64, known: &[Complex64]) -> Complex64 {
        let scaled = match self.acting {
            Some((acting, false)) if acting == unknown => eigenvalue,
            Some((acting, true)) if acting == unknown => reciprocal(eigenvalue),
            _ => {
                let merit = |&(low, high): &(usize, usize)| {
                    (
                        known[low].l1_norm() / (self.gains[low] + self.gains[high]),
                        low,
                        high,
                    )
                };
                let pairs = self.layout.ratios[unknown].iter().map(merit);
                let better = |a: (f64, _, _), b: (f64, _, _)| if b.0 > a.0 { b } else { a };
                let (_, low, high) = pairs.fold((-1.0, 0, 0), better);
                known[high] * known[low].conj() / known[low].norm_sqr()
            }
        };
        self.unscaled(unknown, scaled)
    }

    fn unscaled(&self, unknown: usize, scaled: Complex64) -> Complex64 {
        match self.exponents[unknown] {
            0.0 => scaled,
            exponent => scaled * libm::exp2(exponent),
        }
    }

    /// The mean of a cluster's roots by traces, where the pairs allow it, and its one true
    /// eigenvector's point, which is the root if there is no second.
    fn centre_guesses(&self, eigenvalue: Complex64, members: usize) -> Vec<Vec<Complex64>> {
        let size = self.action.rows();
        let mut shifted: Vec<Complex64> = self.action.as_slice().iter().map(Into::into).collect();
        (0..size).for_each(|k| shifted[k * (size + 1)] -= eigenvalue);
        let subspace = invariant_subspace(shifted, size, members);
        let mut columns = vec![Vec::new(); subspace.len() / size];
        (subspace.chunks(size).zip(&mut columns)).for_each(|(v, known)| self.expand(v, known));
        let Some(first) = columns.first() else {
            return Vec::new();
        };
        let unknowns = 0..self.exponents.len();
        let single: Vec<_> = unknowns
            .clone()
            .map(|k| self.read(k, eigenvalue, first))
            .collect();
        let trace = |unknown: usize| {
            let pairs = &self.layout.ratios[unknown];
            let entries = |known: &Vec<Complex64>| -> Vec<_> {
                pairs
                    .iter()
                    .map(|&(low, high)| (known[low], known[high]))
                    .collect()
            };
            let (low, high): (_, Vec<_>) = columns.iter().flat_map(entries).unzip();
            let mean = mean_ratio(low, &high, pairs.len());
            mean.map_or(single[unknown], |mean| self.unscaled(unknown, mean))
        };
        vec![unknowns.map(trace).collect(), single]
    }
}

impl Source for Layout {
    fn graph(&self) -> &Graph {
        &self.graph
    }

    fn layout(&self) -> Option<&Layout> {
        Some(self)
    }

    fn candidates(&self, attempt: Attempt) -> Option<Vec<Complex64>> {
        let reduced = Reduced::new(self, attempt)?;
        let eigen = attempt.linalg.eigen(&reduced.action).ok()?;
        let unknowns = attempt.exponents.len();
        let mut points = Vec::with_capacity(eigen.values.len() * unknowns);
        let mut known = Vec::with_capacity(self.known.len());
        for (place, &value) in eigen.values.iter().enumerate().filter(|(_, z)| z.im >= 0.0) {
            reduced.expand(eigen.vectors.column(place), &mut known);
            let point = (0..unknowns).map(|unknown| reduced.read(unknown, value, &known));
            // A backend may give a real eigenvector any phase.
            points.extend(point.map(|x| if value.im == 0.0 { x.re.into() } else { x }));
        }
        Some(points)
    }

    fn centres(&self, attempt: Attempt) -> Option<Vec<Centre>> {
        let reduced = Reduced::new(self, attempt)?;
        let values = attempt.linalg.eigen(&reduced.action).ok()?.values;
        let distance = |a: usize, b: usize| {
            modulus(values[a] - values[b]) / (1.0 + modulus(values[a]) + modulus(values[b]))
        };
        let guesses = |cluster: Vec<usize>| {
            let members = cluster.len();
            let mean = cluster.iter().map(|&one| values[one]).sum::<Complex64>() / members as f64;
            let guesses = reduced.centre_guesses(mean, members).into_iter();
            guesses.map(move |point| Centre { point, members })
        };
        let mut clusters = clusters(values.len(), distance);
        let mut allowed = CLUSTER_WORK / values.len().pow(3);
        // The smallest are the likeliest to be one root, and the cheapest.
        clusters.reverse();
        clusters.retain(|cluster| {
            allowed
                .checked_sub(cluster.len())
                .map(|left| allowed = left)
                .is_some()
        });
        Some(clusters.into_iter().rev().flat_map(guesses).collect())
    }
}

/// Each member of a cluster costs the cube of the eigenproblem's size. This bounds the sum.
const CLUSTER_WORK: usize = 4_000_000;
