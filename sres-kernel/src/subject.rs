//! What a kernel is planned from.

use sres_lang::System;
use sres_template::{Layout, Template};

/// A system and one of its templates.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    /// The equations that are solved, with their way back.
    pub system: &'a System,
    /// The template.
    pub template: &'a Template,
    /// The same as a matrix.
    pub layout: &'a Layout,
    /// How many complex roots `system` has.
    pub roots: usize,
    /// Whether the user asked for this method or size, so that no direct root finder may replace it.
    pub is_pinned: bool,
}

impl Subject<'_> {
    /// Works on the normalised system, if units matter to this one. A kernel's scales and floors
    /// are fixed offline, and then suit data in any units.
    pub(crate) fn in_own_units<T>(&self, work: impl FnOnce(&Subject) -> Option<T>) -> Option<T> {
        let Some(system) = self.system.normalised() else {
            return work(self);
        };
        work(&Subject {
            layout: &Layout::new(&system, self.template).ok()?,
            system: &system,
            ..*self
        })
    }
}
