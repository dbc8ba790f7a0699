//! The other members of a solver's front, for the benchmark of the default's choice.

use super::Run;
use super::finder::finders;
use super::selector::Selector;
use crate::{Error, Options, Recipe, Size, Solver};

/// What `--size` gives for each of these sizes, if that is stable, all from one search. They have no
/// fallback and no test. `options` are those that the solver was made with.
pub fn stable_members(
    solver: &Solver,
    sizes: &[Size],
    options: &Options,
) -> Result<Vec<Solver>, Error> {
    let run = Run::start(&solver.problem, options)?;
    let (roots, ideal) = run.count_roots()?;
    run.in_context(roots, &ideal, |context| {
        let Some([finder, ..]) = finders(context, options.method) else {
            return Ok(Vec::new());
        };
        let selector = Selector::new(context)?;
        let finalists = finder.finalists(context, &selector)?;
        let best = (sizes.iter()).filter_map(|&size| selector.best_of_size(&finalists, size));
        best.filter(|verdict| verdict.is_stable())
            .map(|verdict| {
                let template = verdict.entry.template.clone();
                let recipe = Recipe {
                    size: Some(template.size()),
                    ..Recipe::of(options)
                };
                Ok(Solver {
                    written: solver.written.clone(),
                    ..Solver::new(&solver.problem, roots, vec![template], recipe)?
                })
            })
            .collect()
    })
}
