//! Every rule of the reformulation, held against the equations as written.

use std::f64::consts::TAU;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use sres_backends::{Ideal, Quotient, TermOrder};
use sres_core::{Complex64, Formulation, Problem, Root, Solution, Solver, generate};
use sres_poly::{Node, Polynomial, Rng, Zp};
use sres_reformulate::{Reformulation, reformulations};

use crate::options;

fn problem(name: &str) -> Problem {
    let folder = env!("CARGO_MANIFEST_DIR");
    Problem::load(format!("{folder}/tests/generating/rules/{name}.toml")).unwrap()
}

fn as_written(problem: &Problem) -> Solver {
    let options = options(|o| (o.formulation, o.effort) = (Some(Formulation::AsWritten), 0));
    generate(problem, &options).unwrap_or_else(|error| panic!("{}: {error}", problem.name()))
}

fn every_reformulation(problem: &Problem) -> Vec<Reformulation> {
    let (system, algebra) = (problem.system(), sres_backends::algebra("builtin").unwrap());
    let values = (system
        .sample
        .draw::<Zp>(&system.graph, &mut Rng::with_seed(0))
        .unwrap())
    .values;
    let instance =
        |all: &[Polynomial<Node>]| all.iter().map(|f| f.map(|&node| values[node])).collect();
    let ideal = Ideal {
        unknowns: system.unknown_count(),
        equations: instance(&system.equations),
        nonzero: instance(&system.nonzero),
    };
    let Ok(Quotient::Finite(basis)) =
        algebra.quotient(&ideal, &TermOrder::grevlex(ideal.unknowns), &|| false)
    else {
        panic!("{} has no finite root count", problem.name());
    };
    reformulations(system, &basis, usize::MAX, &*algebra, &|| false)
}

fn is_same_root(a: &Root, b: &Root) -> bool {
    let numbers = |root: &Root| [&root.unknowns[..], &root.outputs].concat();
    // A complex angle may be on the cut, and rounding then decides between π and −π.
    let is_near = |(a, b): (Complex64, Complex64)| {
        let turns = if a.im == 0.0 {
            0.0
        } else {
            ((a - b).re / TAU).round()
        };
        (a - b - TAU * turns).l1_norm() < 1e-6 * (1.0 + b.l1_norm())
    };
    a.real == b.real && numbers(a).into_iter().zip(numbers(b)).all(is_near)
}

fn has_same_roots(a: &Solution, b: &Solution) -> bool {
    let covers = |a: &Solution, b: &Solution| {
        (a.roots.iter()).all(|root| b.roots.iter().any(|other| is_same_root(root, other)))
    };
    (a.roots.len(), a.dropped, a.missing) == (b.roots.len(), b.dropped, 0)
        && covers(a, b)
        && covers(b, a)
}

/// The branches that a kernel tries give the real roots that all branches do.
fn with_real_branches_only(mut reformulation: Reformulation) -> Reformulation {
    let way = reformulation.system.way_back.as_mut().unwrap();
    way.branches.clone_from(&way.real_branches);
    reformulation
}

/// The best reformulation with a step that says `words` has all the roots, outputs and dropped roots
/// of the written system, on random instances.
fn assert_rule(name: &str, words: &str) {
    let problem = problem(name);
    let all = every_reformulation(&problem);
    let Some(chosen) = all
        .iter()
        .find(|one| one.steps.iter().any(|step| step.contains(words)))
    else {
        panic!(
            "{name}: no `{words}` in {:#?}",
            Vec::from_iter(all.iter().map(|one| &one.steps))
        );
    };
    let written = as_written(&problem);
    let [reduced, real] = [chosen.clone(), with_real_branches_only(chosen.clone())]
        .map(|one| as_written(&problem.posed_as(one.system)));
    assert_eq!(reduced.root_count(), written.root_count(), "{name}");
    let mut runner = TestRunner::new(Config {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    });
    let instances = proptest::collection::vec(-2.0..2.0_f64, problem.system().input_count());
    let outcome = runner.run(&instances, |inputs| {
        let [want, have, kernel] =
            [&written, &reduced, &real].map(|solver| solver.solve(&inputs).unwrap());
        prop_assert!(has_same_roots(&have, &want), "{have:#?} is not {want:#?}");
        prop_assert_eq!(kernel.real_roots().count(), want.real_roots().count());
        prop_assert!(
            (want.real_roots())
                .all(|root| kernel.real_roots().any(|other| is_same_root(root, other)))
        );
        Ok(())
    });
    outcome.unwrap_or_else(|error| panic!("{name}, after {:#?}: {error}", chosen.steps));
}

#[test]
fn linear_unknowns() {
    assert_rule("linear", "Linear equations give t");
    assert_rule("null_space", "The null space of 2 linear equations");
    assert_rule("rays", "written with a depth");
    assert_rule("rays", "is taken in the frame");
    assert_rule("dependent", "follows from others");
}

#[test]
fn minors() {
    assert_rule("minors", "linear in u: 1 minor");
    assert_rule("direction", "linear in v: 1 minor");
}

#[test]
fn symmetries() {
    assert_rule("symmetry", "the sign of f");
    assert_rule("mixed_symmetry", "the sign of x and y");
    assert_rule("mixed_symmetry", "fixes the scale of x and y");
}

#[test]
fn charts() {
    assert_rule("angle", "tangent of half the angle");
    assert_rule("stereographic", "stereographic");
    assert_rule("quaternion", "Cayley");
    assert_rule("torus", "leaves two angles");
}

#[test]
fn projectors() {
    assert_rule("projector_plane", "projects onto a plane");
    assert_rule("projector_line", "projects onto a line");
}

#[test]
fn frames() {
    assert_rule("frames", "only carries two vectors");
    assert_rule("plane_frames", "only turn one vector");
}

#[test]
fn implicitisation() {
    assert_rule("implicit", "that no input changes");
}

#[test]
fn spheres_fixed_unknowns_and_origins() {
    assert_rule("sphere", "rescaled to radius 1");
    assert_rule("lowered", "lowers the degree of 1 equation");
    assert_rule("fixed", "z is zero at every root");
    assert_rule("origin", "the origin moves");
    assert_rule("origin", "leading terms");
}
