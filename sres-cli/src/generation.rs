//! From flags and `[settings]` to the libraries' options, and a search that the user can watch.

use std::path::Path;
use std::sync::Arc;

use sres_core::backends::{self, Algebra};
use sres_core::{
    Analysis, Error, Event, Formulation, Options, Problem, Recipe, SolveOptions, Solver,
};

use crate::arguments::{Search, Solving};
use crate::failure::Failure;
use crate::interrupt;
use crate::notation::counted;
use crate::source::Loaded;
use crate::terminal::{self, Progress, one_line};

/// The backends that `--algebra` names. Any other value is the path of a plug-in.
const ALGEBRA_NAMES: [&str; 3] = ["builtin", "singular", "macaulay2"];

/// Whether the root count gets a line of its own as soon as it is known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Roots {
    Announced,
    InTheBar,
}

impl Search {
    /// The problem's `[settings]`, overridden by the flags.
    pub fn options(&self, problem: &Problem) -> Result<Options, Failure> {
        let mut options = Options::for_problem(problem)?;
        self.override_choices(&mut options);
        options.time_limit = self.time_limit.or(options.time_limit);
        options.threads = self.threads.or(options.threads);
        if let Some(name) = &self.field {
            options.field = Some(backends::rank_field(name).map_err(Error::from)?);
        }
        if let Some(name) = &self.algebra {
            options.algebra = Some(algebra(name)?);
        }
        Ok(options)
    }

    fn override_choices(&self, options: &mut Options) {
        options.method = self.method.unwrap_or(options.method);
        options.formulation = self.formulation.or(options.formulation);
        options.effort = self.effort.unwrap_or(options.effort);
        options.seed = self.seed.unwrap_or(options.seed);
        // A size in the file would otherwise win over a goal on the command line.
        options.size = self.size.or(options.size.filter(|_| self.goal.is_none()));
        options.goal = self.goal.unwrap_or(options.goal);
    }

    /// The first flag that asks for something other than what made a solver.
    pub fn contradiction(&self, recipe: &Recipe) -> Option<&'static str> {
        let other_algebra =
            |name: &Path| !algebra(name).is_ok_and(|it| it.name() == recipe.algebra);
        let formulation = (recipe.formulation).unwrap_or(Formulation::default_for(recipe.method));
        let differences = [
            (
                "--method",
                self.method.is_some_and(|it| it != recipe.method),
            ),
            (
                "--formulation",
                self.formulation.is_some_and(|it| it != formulation),
            ),
            ("--goal", self.goal.is_some_and(|it| it != recipe.goal)),
            ("--size", self.size.is_some() && self.size != recipe.size),
            (
                "--effort",
                self.effort.is_some_and(|it| it != recipe.effort),
            ),
            (
                "--field",
                self.field.as_ref().is_some_and(|it| *it != recipe.field),
            ),
            (
                "--algebra",
                self.algebra.as_deref().is_some_and(other_algebra),
            ),
            ("--seed", self.seed.is_some_and(|it| it != recipe.seed)),
        ];
        differences
            .into_iter()
            .find(|(_, differs)| *differs)
            .map(|(flag, _)| flag)
    }

    /// Makes `--threads` hold for the work after generation too.
    pub fn limit_threads(&self) {
        if let Some(threads) = self.threads {
            // If the pool cannot be built, the default one serves.
            let _ = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build_global();
        }
    }

    /// The solver that a source names: loaded, or generated on the fly.
    pub fn solver(
        &self,
        Loaded {
            source,
            problem,
            solver,
        }: &Loaded,
    ) -> Result<Solver, Failure> {
        let Some(solver) = solver else {
            return generate(problem, self.options(problem)?, Roots::InTheBar);
        };
        // The seed is that of the instances too, so it has its effect.
        if let Some(flag) = self
            .contradiction(solver.recipe())
            .filter(|&flag| flag != "--seed")
        {
            terminal::warn(format!(
                "{source} is generated already, so {flag} has no effect"
            ));
        }
        Ok(solver.clone())
    }
}

impl Solving {
    pub fn options(&self, problem: &Problem) -> Result<SolveOptions, Failure> {
        let mut options = SolveOptions::default();
        options.polish = !self.no_polish;
        if let Some(name) = self.linalg.as_ref().or(problem.settings().linalg.as_ref()) {
            options.linalg = backends::linear_algebra(name).map_err(Failure::bad_input)?;
        }
        Ok(options)
    }
}

fn algebra(name: &Path) -> Result<Arc<dyn Algebra>, Error> {
    let is_word = |text: &&str| text.chars().all(char::is_alphanumeric);
    let word = name.to_str().filter(is_word);
    Ok(
        match word.filter(|word| ALGEBRA_NAMES.contains(word) || !name.is_file()) {
            Some(word) => backends::algebra(word)?,
            None => backends::algebra_plugin(name)?,
        },
    )
}

pub fn generate(problem: &Problem, mut options: Options, roots: Roots) -> Result<Solver, Failure> {
    options.observer = observer(problem, roots);
    let solver = interrupt::watched(move |flag| {
        options.interrupt = flag;
        sres_core::generate(problem, &options)
    })?;
    if solver.recipe().cut_short {
        let name = one_line(problem.name());
        terminal::warn(format!(
            "{name}: the search ended early, with the best solver so far"
        ));
    }
    Ok(solver)
}

pub fn analyze(problem: &Problem, mut options: Options) -> Result<Analysis, Failure> {
    options.observer = observer(problem, Roots::InTheBar);
    Ok(interrupt::watched(move |flag| {
        options.interrupt = flag;
        sres_core::analyze(problem, &options)
    })?)
}

fn observer(problem: &Problem, roots: Roots) -> Arc<dyn Fn(Event) + Send + Sync> {
    let name = one_line(problem.name());
    let progress = Progress::new(&name, "counting the roots");
    Arc::new(move |event| match event {
        Event::Roots(count) => {
            let count = counted(count, "root");
            if roots == Roots::Announced {
                progress.above(|| terminal::note(format!("{name}: {count}, searching")));
            }
            progress.set_doing(format!("{count}, searching"));
        }
        Event::Warning(text) => progress.above(|| terminal::warn(format!("{name}: {text}"))),
        Event::Progress(share, best) => {
            progress.set_share(share);
            if let Some(size) = best {
                progress.set_doing(format!("best so far {size}"));
            }
        }
        _ => {}
    })
}
