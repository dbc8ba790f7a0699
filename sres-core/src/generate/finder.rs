//! Where each `--method` gets its finalists from.

use sres_classical::{action_templates, u_templates};
use sres_search::search;
use sres_template::{Context, Template};

use super::finalist::Finalist;
use super::selector::Selector;
use crate::{Error, Method};

/// One way to find templates.
#[derive(Clone, Copy)]
pub(super) enum Finder {
    Search(Method),
    Action,
    U,
}

/// The finders behind a method, in the order in which they are tried. `None` for the
/// hidden-variable method, which ends in no template.
pub(super) fn finders(context: &Context, method: Method) -> Option<&'static [Finder]> {
    Some(match method {
        // Fixed systems are rarely generic, and nobody times them.
        Method::Auto if context.system.input_count() == 0 => {
            &[Finder::U, Finder::Search(Method::Redundant)]
        }
        Method::Auto => &[Finder::Search(Method::Auto), Finder::U, Finder::Action],
        Method::Resultant => &[Finder::Search(Method::Resultant)],
        Method::Redundant => &[Finder::Search(Method::Redundant)],
        Method::Action => &[Finder::Action],
        Method::U => &[Finder::U],
        _ => return None,
    })
}

impl Finder {
    pub(super) fn finalists(
        self,
        context: &Context,
        selector: &Selector,
    ) -> Result<Vec<Finalist>, Error> {
        let listed = |templates: Vec<Template>| templates.into_iter().map(Finalist::from).collect();
        match self {
            Self::Search(method) => {
                let front = search(context, method, &|candidate| {
                    selector.ever_succeeds(candidate)
                })?;
                Ok(front.candidates().cloned().map(Finalist::from).collect())
            }
            Self::Action => action_templates(context).map(listed),
            Self::U => u_templates(context).map(listed),
        }
    }
}
