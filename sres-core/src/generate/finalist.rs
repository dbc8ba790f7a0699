//! Templates that passed their rank tests, and how they do on floats.

use std::sync::OnceLock;

use sres_kernel::least_operations;
use sres_lang::System;
use sres_search::Candidate;
use sres_solve::Score;
use sres_template::{Action, Layout, Template};

use crate::Size;

/// How many bases of one candidate compete.
const BASES: usize = 5;
/// Each layout has a copy of the graph, so fewer bases compete where those would have more nodes in all.
const MOST_COPIED_NODES: usize = 25_000;
/// Offline rows can make a layout's graph far longer. No more bases compete once those have this many
/// operations in all.
const MOST_OPERATIONS: usize = 200_000;
/// The factor by which eigenvalues that are no roots slow a kernel. They take more polishing to rule
/// out, and send more instances to the safe path.
const EXTRA_EIGENVALUES: f64 = 1.4;
/// A template that loses roots with zero coordinates must be faster by about the error of a count.
const LOST_ZEROS: f64 = 1.05;
/// Under a reciprocal action, a root near zero is also a huge eigenvalue, beside which clusters of
/// others are lost. This keeps the default within 15% of the fastest.
const RECIPROCAL_ACTION: f64 = 1.14;

/// Templates of one size and one action. They are laid out only if someone asks for them.
pub(super) struct Finalist {
    pub(super) size: Size,
    /// Whether it works on floats, once that has been tried.
    pub(super) works: OnceLock<bool>,
    /// Whether its first template is past the limit of offline rows, once that has been laid out.
    is_too_large: OnceLock<bool>,
    origin: Origin,
    entries: OnceLock<Vec<Entry>>,
}

enum Origin {
    Search(Candidate),
    Method(Template),
}

/// One template, ready to be run.
pub(super) struct Entry {
    pub(super) template: Template,
    pub(super) layout: Layout,
    operations: f64,
}

impl From<Candidate> for Finalist {
    fn from(candidate: Candidate) -> Self {
        Self {
            size: candidate.size,
            origin: Origin::Search(candidate),
            works: OnceLock::new(),
            is_too_large: OnceLock::new(),
            entries: OnceLock::new(),
        }
    }
}

impl From<Template> for Finalist {
    fn from(template: Template) -> Self {
        Self {
            size: template.size(),
            origin: Origin::Method(template),
            works: OnceLock::new(),
            is_too_large: OnceLock::new(),
            entries: OnceLock::new(),
        }
    }
}

impl Finalist {
    pub(super) fn action(&self) -> Action {
        match &self.origin {
            Origin::Search(candidate) => candidate.action(),
            Origin::Method(template) => template.action.clone(),
        }
    }

    pub(super) fn is_too_large(&self) -> bool {
        self.is_too_large.get() == Some(&true)
    }

    pub(super) fn entries(&self, system: &System) -> &[Entry] {
        self.entries.get_or_init(|| {
            let templates = match &self.origin {
                Origin::Search(candidate) => {
                    let affordable = MOST_COPIED_NODES / system.graph.nodes().len().max(1);
                    candidate.templates(affordable.clamp(1, BASES))
                }
                Origin::Method(template) => vec![template.clone()],
            };
            let entry = |template: Template| {
                let layout = Layout::if_affordable(system, &template).ok()?;
                self.is_too_large.get_or_init(|| layout.is_none());
                let layout = layout?;
                Some(Entry {
                    operations: least_operations(system, &template, &layout),
                    template,
                    layout,
                })
            };
            let (mut entries, mut operations) = (Vec::new(), 0);
            for template in templates {
                if template.size() == self.size
                    && operations < MOST_OPERATIONS
                    && !self.is_too_large()
                {
                    let entry = entry(template);
                    operations += entry.as_ref().map_or(0, |it| it.layout.graph.operations());
                    entries.extend(entry);
                }
            }
            entries
        })
    }
}

impl Entry {
    /// The least operations of the emitted kernel.
    pub(super) fn operations(&self) -> f64 {
        self.operations
    }

    /// The factor by which a template that loses roots with zero coordinates must be faster.
    pub(super) fn surcharge_for_zeros(&self) -> f64 {
        match self.template.action {
            Action::Inverse(_) => RECIPROCAL_ACTION,
            _ if self.is_affine() => 1.0,
            _ => LOST_ZEROS,
        }
    }

    /// The same for one with more eigenvalues than `roots`.
    pub(super) fn surcharge_for_extras(&self, roots: usize) -> f64 {
        match self.template.basis.len() > roots {
            true => EXTRA_EIGENVALUES,
            false => 1.0,
        }
    }

    /// Whether it keeps roots with zero coordinates: it never divides by an unknown, and it reads
    /// each one against the monomial 1.
    pub(super) fn is_affine(&self) -> bool {
        let Self {
            template, layout, ..
        } = self;
        let mut rows = template.rows.iter().chain(&template.offline_rows);
        let is_one = |place: usize| {
            layout.known[place]
                .monomial
                .exponents()
                .iter()
                .all(|&exponent| exponent == 0)
        };
        !matches!(template.action, Action::Inverse(_))
            && rows.all(|row| {
                row.multiplier
                    .exponents()
                    .iter()
                    .all(|&exponent| exponent >= 0)
            })
            && layout
                .ratios
                .iter()
                .all(|pairs| pairs.iter().any(|&(low, _)| is_one(low)))
    }

    /// Those operations, with a surcharge for what inaccuracy costs: a failed instance is solved
    /// again by slower means, and each lost digit must be won back by polishing. Eigenvalues beyond
    /// the `roots` cost more than their share.
    pub(super) fn price(&self, score: &Score, roots: usize) -> f64 {
        let share = |count: usize| count as f64 / score.instances.max(1) as f64;
        let lost_digits = (score.unpolished_mean() + 15.0).max(0.0);
        let surcharge = 20.0 * share(score.failures())
            + 4.0 * share(score.unpolished_failures)
            + 0.08 * lost_digits;
        let for_extras = self.surcharge_for_extras(roots);
        self.operations * (1.0 + surcharge) * for_extras * self.surcharge_for_zeros()
    }
}
