//! A generated solver, and its file.

mod file;
mod graph;
mod json;
mod kernel;
mod reduced;
mod solving;
mod whole;
pub(crate) mod written;

use serde::{Deserialize, Serialize};
use sres_lang::{Problem, System};
use sres_solve::{Source, Tables};
use sres_template::{HiddenLayout, Layout, Template};

use crate::{Accuracy, Error, Formulation, Goal, Method, Options, Size};
pub use whole::write_whole;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/solving.md")]
struct Manual;

/// The options that decide a solver's bytes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recipe {
    /// The method that was asked for.
    pub method: Method,
    /// The formulation, if it is not the method's default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub formulation: Option<Formulation>,
    /// The goal.
    pub goal: Goal,
    /// The size, if one was asked for.
    pub size: Option<Size>,
    /// The effort.
    pub effort: u32,
    /// The seed.
    pub seed: u64,
    /// The rank field's name.
    pub field: String,
    /// The algebra backend's name.
    pub algebra: String,
    /// Whether a time limit or an interrupt ended the search early.
    pub cut_short: bool,
}

impl Recipe {
    /// The recipe of a full search under these options.
    pub fn of(options: &Options) -> Self {
        Self {
            method: options.method,
            formulation: (options.formulation)
                .filter(|&asked| asked != Formulation::default_for(options.method)),
            goal: options.goal,
            size: options.size,
            effort: options.effort,
            seed: options.seed,
            field: options
                .field
                .as_ref()
                .map_or("zp", |field| field.name())
                .into(),
            algebra: options
                .algebra
                .as_ref()
                .map_or("builtin", |algebra| algebra.name())
                .into(),
            cut_short: false,
        }
    }
}

/// A solver for every instance of one problem. It can be shared among threads.
///
/// ```
/// use sres_core::{Options, Problem, Solver, generate};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("square.toml");
/// std::fs::write(&path, "inputs = ['a']\nunknowns = ['x']\nequations = ['x^2 = a']")?;
///
/// let problem = Problem::load(&path)?;
/// let path = path.with_extension("sres.json");
/// generate(&problem, &Options::default())?.save(&path)?;
///
/// let solver = Solver::load(&path)?;
/// assert!(solver.is_up_to_date(&problem, &Options::default()));
/// assert_eq!(solver.solve(&[9.0])?.real_roots().count(), 2);
/// assert_eq!(solver.solve(&[0.0])?.roots[0].multiplicity, 2);
/// assert_eq!(solver.solve(&[f64::NAN])?.missing, 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solver {
    /// The problem, posed as the system that is solved.
    pub(crate) problem: Problem,
    /// That system's root count.
    pub(crate) roots: usize,
    /// The problem as written, if that is another system.
    pub(crate) written: Option<Written>,
    /// The template, then its fallbacks. Empty if there are no roots, if `hidden` is not, or if a
    /// system without inputs is solved exactly.
    pub(crate) templates: Vec<Template>,
    pub(crate) layouts: Vec<Layout>,
    /// A template that makes a better kernel than the first.
    pub(crate) kernel: Option<(Template, Layout)>,
    /// What the hidden-variable method has in place of templates.
    pub(crate) hidden: Vec<HiddenLayout>,
    pub(crate) front: Vec<Size>,
    pub(crate) recipe: Recipe,
    pub(crate) accuracy: Option<Accuracy>,
    pub(crate) tables: Tables,
}

/// The problem that a reformulated solver was asked to solve.
#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub(crate) problem: Problem,
    /// A sentence for each step from it to the system that is solved.
    pub(crate) steps: Vec<String>,
}

impl Solver {
    /// A solver of these templates, not yet measured.
    pub(crate) fn new(
        problem: &Problem,
        roots: usize,
        templates: Vec<Template>,
        recipe: Recipe,
    ) -> Result<Self, Error> {
        let layouts = templates
            .iter()
            .map(|template| Layout::new(problem.system(), template));
        Ok(Self {
            problem: problem.clone(),
            roots,
            written: None,
            layouts: layouts.collect::<Result<_, _>>()?,
            front: templates.first().map(Template::size).into_iter().collect(),
            templates,
            kernel: None,
            hidden: Vec::new(),
            recipe,
            accuracy: None,
            tables: Tables::new(problem.system()),
        })
    }

    /// What supplies candidates, in the order in which they are tried.
    pub(crate) fn sources(&self) -> Vec<&dyn Source> {
        let hidden = self.hidden.iter().map(|layout| layout as _);
        hidden
            .chain(self.layouts.iter().map(|layout| layout as _))
            .collect()
    }

    /// The accuracy that was measured when it was generated.
    pub fn accuracy(&self) -> Option<Accuracy> {
        self.accuracy
    }

    /// Whether a full search made it from this very problem text under these options.
    pub fn is_up_to_date(&self, problem: &Problem, options: &Options) -> bool {
        self.problem.name() == problem.name()
            && self.problem.source() == problem.source()
            && self.recipe == Recipe::of(options)
    }

    /// The problem that it solves.
    pub fn problem(&self) -> &Problem {
        (self.written.as_ref()).map_or(&self.problem, |written| &written.problem)
    }

    /// The system that its templates belong to, which is the problem's own or an equivalent one.
    #[doc(hidden)]
    pub fn system(&self) -> &System {
        self.problem.system()
    }

    /// A sentence for each step from the equations as written to those that are solved.
    pub fn formulation(&self) -> &[String] {
        self.written.as_ref().map_or(&[], |written| &written.steps)
    }

    /// How many complex roots a generic instance has, counted with multiplicity.
    pub fn root_count(&self) -> usize {
        self.system().written_roots(self.roots)
    }

    /// The root count of the system that is solved, which the template's size goes with.
    pub fn reduced_root_count(&self) -> usize {
        self.roots.min(self.root_count())
    }

    /// The template's size, which is 0×0 if there is none: with no roots, or perhaps with no inputs.
    pub fn size(&self) -> Size {
        self.hidden
            .first()
            .map(HiddenLayout::size)
            .or(self.templates.first().map(Template::size))
            .unwrap_or_default()
    }

    /// How many equations a Gauss-Jordan step combines for each instance, before the template. Its
    /// rows are not in [`size`](Self::size). Zero if there is no such step.
    pub fn reduced_first(&self) -> usize {
        self.templates
            .first()
            .map_or(0, |template| template.formulation.reduced_first())
    }

    /// The method that found the template.
    pub fn method(&self) -> Method {
        if !self.hidden.is_empty() {
            return Method::Hidden;
        }
        self.templates
            .first()
            .map_or(self.recipe.method, |template| template.method)
    }

    /// The sizes of the working templates that no other beats in both rows and eigenproblem.
    pub fn front(&self) -> &[Size] {
        &self.front
    }

    /// The options that made it.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// The template, then its fallbacks.
    #[doc(hidden)]
    pub fn templates(&self) -> &[Template] {
        &self.templates
    }

    /// The template, then its fallbacks, as matrices.
    #[doc(hidden)]
    pub fn layouts(&self) -> &[Layout] {
        &self.layouts
    }
}
