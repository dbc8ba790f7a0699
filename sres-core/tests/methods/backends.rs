//! Generation in each rank field, and on a caller's own backends.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use sres_core::backends::{
    Algebra, BackendError, Coefficients, Graph, Ideal, ModularField, Quotient, RankField, Sample,
    TermOrder, algebra, rank_field,
};
use sres_core::{Method, generate};

use crate::{assert_solves, catalogue, options, stored};

#[test]
fn floats_lead_to_the_same_templates() {
    for (name, method) in [
        (crate::PLAIN_SHARED_FOCAL, Method::Auto),
        ("relpose_E_k_6pt", Method::Resultant),
        ("p4pfr_elim_f", Method::Auto),
        ("p4pfr_elim_f", Method::Action),
        ("three_quadrics", Method::Hidden),
    ] {
        let [exact, float] = ["zp", "float"].map(|field| {
            let mut options = options(method, 1);
            options.field = Some(rank_field(field).unwrap());
            stored(&generate(&catalogue(name), &options).unwrap())
        });
        for key in ["front", "templates", "hidden"] {
            assert!(exact[key] == float[key], "{name} {method} {key}");
        }
    }
}

#[test]
fn rationals_give_working_solvers() {
    for method in [Method::Auto, Method::Action, Method::Hidden, Method::U] {
        let mut options = options(method, 0);
        options.field = Some(rank_field("rational").unwrap());
        let solver = generate(&catalogue("relpose_5pt"), &options).unwrap();
        assert_eq!(solver.size(), [10, 20].into(), "{method}");
        assert_solves(&solver, 10);
    }
}

/// Passes every call on, and counts them.
#[derive(Default)]
struct Counting(AtomicUsize);

impl RankField for Counting {
    fn name(&self) -> &str {
        "counting"
    }

    fn draw(
        &self,
        graph: &Graph,
        sample: &Sample,
        seed: u64,
    ) -> Result<Box<dyn Coefficients>, BackendError> {
        self.0.fetch_add(1, Ordering::Relaxed);
        ModularField.draw(graph, sample, seed)
    }
}

impl Algebra for Counting {
    fn name(&self) -> &str {
        "counting"
    }

    fn quotient(
        &self,
        ideal: &Ideal,
        order: &TermOrder,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<Quotient, BackendError> {
        self.0.fetch_add(1, Ordering::Relaxed);
        algebra("builtin")?.quotient(ideal, order, stop)
    }
}

#[test]
fn a_caller_s_own_backends_are_used() {
    let (field, algebra) = (Arc::new(Counting::default()), Arc::new(Counting::default()));
    let mut options = options(Method::Action, 1);
    options.field = Some(field.clone());
    options.algebra = Some(algebra.clone());
    let solver = generate(&catalogue("two_conics"), &options).unwrap();
    assert_eq!(
        [&solver.recipe().field, &solver.recipe().algebra],
        ["counting"; 2]
    );
    // The root count, and then at least one basis of the quotient ring.
    assert!(field.0.load(Ordering::Relaxed) > 0 && algebra.0.load(Ordering::Relaxed) > 1);
}

/// Fails on every call, and says which call it was.
#[derive(Default)]
struct Failing(AtomicUsize);

impl RankField for Failing {
    fn name(&self) -> &str {
        "failing"
    }

    fn draw(&self, _: &Graph, _: &Sample, _: u64) -> Result<Box<dyn Coefficients>, BackendError> {
        let call = self.0.fetch_add(1, Ordering::Relaxed);
        Err(BackendError::Failed(format!("call {call} failed")))
    }
}

#[test]
fn a_backend_s_first_failure_is_reported_although_other_methods_follow() {
    let mut options = options(Method::Auto, 1);
    options.field = Some(Arc::new(Failing::default()));
    let error = generate(&catalogue("two_conics"), &options).unwrap_err();
    assert!(error.to_string().contains("call 0 failed"), "{error}");
}
