//! The second chart. A rotation's chart misses some rotations, and a root near those lies near
//! infinity. In the other chart it is an ordinary root, and the same template finds it.

use sres_lang::System;
use sres_template::Layout;

use crate::search::{RootFinder, Search};
use crate::source::Source;

/// The system and its templates in chart 1. So few instances need it that it is made for each.
struct SecondChart {
    system: System,
    layouts: Vec<Layout>,
}

impl SecondChart {
    fn of(first: &RootFinder) -> Option<Self> {
        first.system.graph.has_chart().then_some(())?;
        let turned = |layout: &Layout| Layout {
            graph: layout.graph.in_chart(1),
            ..layout.clone()
        };
        let layouts = Vec::from_iter(
            first
                .sources
                .iter()
                .filter_map(|source| source.layout())
                .map(turned),
        );
        let mut system = first.system.clone();
        system.graph = system.graph.in_chart(1);
        (!layouts.is_empty()).then_some(Self { system, layouts })
    }
}

impl RootFinder<'_> {
    /// Finds the roots in whichever chart gives the most, and hands that search to `finish`. Both
    /// charts have their first try before either has its rescue.
    pub(crate) fn search_charts<T>(
        &self,
        inputs: &[f64],
        finish: impl FnOnce(Option<Search>) -> T,
    ) -> T {
        let first = Search::new(self, inputs).map(Search::with_first_try);
        if first.as_ref().is_some_and(Search::is_done) {
            return finish(first);
        }
        let Some(chart) = SecondChart::of(self) else {
            return finish(first.and_then(Search::complete));
        };
        let other = RootFinder {
            system: &chart.system,
            sources: chart
                .layouts
                .iter()
                .map(|layout| layout as &dyn Source)
                .collect(),
            ..*self
        };
        let second = Search::new(&other, inputs).map(Search::with_first_try);
        if second.as_ref().is_some_and(Search::is_done) {
            return finish(second);
        }
        let missing = |search: &Option<Search>| {
            search
                .as_ref()
                .map_or(usize::MAX, |search| search.found.missing())
        };
        let first = first.and_then(Search::complete);
        if missing(&first) == 0 {
            return finish(first);
        }
        finish(std::cmp::min_by_key(
            first,
            second.and_then(Search::complete),
            missing,
        ))
    }
}
