//! A solver as the plan of a C or Rust kernel.

use std::borrow::Cow;

use sres_classical::hidden_template;
use sres_kernel::{Plan, Subject, constant_plan, plan};
use sres_template::{Layout, Template};

use super::Solver;
use crate::{Error, Method, Size};

impl Solver {
    /// The time of the kernel's single call in nanoseconds, counted on its plan for a model
    /// processor. It compares any two solvers, and takes some tenths of a second at most if they are small.
    #[doc(hidden)]
    pub fn cost(&self) -> Option<f64> {
        const BUDGET: f64 = 3e5;
        let cost = (self.plan()?).cost(self.system(), self.root_count(), BUDGET, f64::INFINITY);
        Some(cost?.mean)
    }

    /// The same solver with templates, which emitted code runs: a hidden-variable one gets those of its
    /// matrices. It is for printing only. `None` if they are too large.
    #[doc(hidden)]
    pub fn with_templates(&self) -> Option<Cow<'_, Self>> {
        if self.hidden.is_empty() || !self.templates.is_empty() {
            return Some(Cow::Borrowed(self));
        }
        let mut solver = self.clone();
        let templates = self.hidden.iter().filter_map(|matrix| {
            let template = hidden_template(self.system(), matrix, self.recipe.seed)?;
            Some((Layout::new(self.system(), &template).ok()?, template))
        });
        (solver.layouts, solver.templates) = templates.unzip();
        (!solver.templates.is_empty()).then_some(Cow::Owned(solver))
    }

    /// The size of the template that C and Rust kernels run, if that is not the solver's own.
    #[doc(hidden)]
    pub fn kernel_size(&self) -> Option<Size> {
        self.kernel.as_ref().map(|(template, _)| template.size())
    }

    pub(crate) fn set_kernel(&mut self, template: Template) -> Result<(), Error> {
        let layout = Layout::new(self.system(), &template)?;
        self.kernel = Some((template, layout));
        Ok(())
    }

    /// What its kernel is planned from, if it has a template.
    pub(crate) fn subject(&self) -> Option<Subject<'_>> {
        let own = self
            .kernel
            .iter()
            .map(|(template, layout)| (template, layout));
        let (template, layout) = own.chain(self.templates.iter().zip(&self.layouts)).next()?;
        Some(Subject {
            system: self.system(),
            template,
            layout,
            roots: self.reduced_root_count(),
            is_pinned: self.recipe.method != Method::Auto || self.recipe.size.is_some(),
        })
    }

    /// `None` if no instance can be drawn to plan the kernel on.
    #[doc(hidden)]
    pub fn plan(&self) -> Option<Plan> {
        match self.subject() {
            Some(subject) if self.system().input_count() > 0 => plan(&subject),
            _ => {
                let solution = self.solve(&[]).ok();
                let roots = solution.iter().flat_map(|solution| solution.real_roots());
                let outputs =
                    roots.map(|root| root.outputs.iter().map(|output| output.re).collect());
                Some(constant_plan(&outputs.collect::<Vec<_>>()))
            }
        }
    }
}
