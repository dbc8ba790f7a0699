//! Searches that are stopped, and problems that are out of reach.

use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use miette::Diagnostic;
use sres_core::{ErrorKind, Event, Formulation, Method, Options, Problem, generate};

use crate::{assert_solves, catalogue, options, quadrics};

/// Options that interrupt the run at the first event of a kind, and the events up to then.
fn interrupted_at(is_signal: fn(&Event) -> bool) -> (Options, Arc<Mutex<Vec<Event>>>) {
    let (mut options, events) = (Options::default(), Arc::new(Mutex::new(Vec::new())));
    let (interrupt, heard) = (options.interrupt.clone(), events.clone());
    options.observer = Arc::new(move |event| {
        interrupt.fetch_or(is_signal(&event), Ordering::Relaxed);
        heard.lock().unwrap().push(event);
    });
    (options, events)
}

#[test]
fn an_interrupt_ends_with_the_best_solver_so_far() {
    let problem = catalogue("p4pfr_elim_f");
    let (options, _) = interrupted_at(|event| matches!(event, Event::Progress(_, Some(_))));
    let solver = generate(&problem, &options).unwrap();
    assert!(solver.recipe().cut_short);
    assert!(!solver.is_up_to_date(&problem, &options));
    assert_solves(&solver, 50);
}

#[test]
fn a_search_with_no_time_says_that_it_has_no_solver() {
    let options = options(|o| o.time_limit = Some(Duration::ZERO));
    let error = generate(&catalogue("p4pfr"), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoSolver);
    assert!(error.to_string().contains("stopped"), "{error}");
}

#[test]
fn many_roots_get_a_warning_before_the_search() {
    let (options, events) = interrupted_at(|event| matches!(event, Event::Warning(_)));
    let error = generate(&quadrics(7), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoSolver);
    let events = events.lock().unwrap();
    assert!(
        events
            .iter()
            .any(|event| matches!(event, Event::Warning(text) if text.contains("128"))),
        "{events:?}"
    );
}

#[test]
fn a_method_whose_templates_all_lose_roots_gives_no_solver() {
    let text = "inputs = ['a', 'b']\nunknowns = ['x', 'y']\nequations = ['x^2 - a', 'y^2 - b']";
    let options = options(|o| (o.method, o.effort) = (Method::Resultant, 1));
    let error = generate(&Problem::parse("grid", text).unwrap(), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoSolver);
}

#[test]
fn a_problem_that_is_too_large_is_refused_with_the_limit() {
    let text =
        "inputs = ['a']\nunknowns = ['x', 'y']\nequations = ['x^200 + a*y + 1', 'y^200 + x + a']";
    let options = options(|o| (o.effort, o.formulation) = (0, Some(Formulation::AsWritten)));
    for (problem, limit) in [
        (Problem::parse("steep", text).unwrap(), "the limit is 1000"),
        (quadrics(7), "limits of 2500 rows"),
    ] {
        let error = generate(&problem, &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoSolver);
        assert!(error.to_string().contains(limit), "{error}");
        assert!(
            !error.help().unwrap().to_string().contains("--"),
            "no flag helps"
        );
    }
}

#[test]
fn a_root_at_zero_that_no_laurent_template_keeps_is_found_by_the_action_matrix() {
    let text = "inputs = ['a']\nunknowns = ['y']\nequations = ['y*(a - y)']";
    let options = options(|o| o.formulation = Some(Formulation::AsWritten));
    let solver = generate(&Problem::parse("zero", text).unwrap(), &options).unwrap();
    assert_eq!(solver.size(), [1, 3].into());
    assert_eq!(solver.solve(&[3.0]).unwrap().real_roots().count(), 2);
}
