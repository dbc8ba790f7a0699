//! The files of `problems/`.

use sres_lang::{Problem, System};
use sres_poly::{Distribution, Instance, Node, Rng, Scalar, Values};

use crate::manual::repository;
use crate::support::{at, terms_at, value_at};

fn problem(name: &str) -> Problem {
    Problem::load(repository().join(format!("problems/{name}.toml"))).unwrap()
}

pub fn problems() -> Vec<Problem> {
    let files = std::fs::read_dir(repository().join("problems")).unwrap();
    let paths = files.map(|file| file.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|ending| ending == "toml"));
    paths.map(|path| Problem::load(path).unwrap()).collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// How far each entry of each truth is from its value at a point.
fn misfit(system: &System, instance: &Instance<f64>, point: &[f64]) -> Vec<f64> {
    let entries = |values: &Values<f64>, nodes: &[Node]| {
        Vec::from_iter(nodes.iter().map(|&node| values[node]))
    };
    let values = at(system, &instance.inputs, point);
    let mut misfit = Vec::new();
    for truth in &system.truths {
        let (planted, computed) = (
            entries(&instance.scene, &truth.planted),
            entries(&values, &truth.computed),
        );
        let scale = match truth.up_to_scale {
            true => dot(&planted, &computed) / dot(&planted, &planted),
            false => 1.0,
        };
        misfit.extend(
            computed
                .iter()
                .zip(&planted)
                .map(|(computed, planted)| computed - scale * planted),
        );
    }
    misfit
}

/// Gauss-Newton steps towards a zero of `misfit`, by modified Gram-Schmidt on a numerical Jacobian.
fn descend(mut point: Vec<f64>, misfit: impl Fn(&[f64]) -> Vec<f64>) -> Option<Vec<f64>> {
    let minus = |a: &mut [f64], weight: f64, b: &[f64]| {
        a.iter_mut().zip(b).for_each(|(a, b)| *a -= weight * b)
    };
    for _ in 0..40 {
        let here = misfit(&point);
        if dot(&here, &here) < 1e-20 {
            return Some(point);
        }
        // Each direction of the misfit, with the move of the point that gives it.
        let mut done: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
        for unknown in 0..point.len() {
            let mut step = vec![0.0; point.len()];
            step[unknown] = 1e-7 * (1.0 + point[unknown].abs());
            let mut change = misfit(&Vec::from_iter(point.iter().zip(&step).map(|(a, b)| a + b)));
            minus(&mut change, 1.0, &here);
            for (other, other_step) in &done {
                let weight = dot(&change, other) / dot(other, other);
                minus(&mut change, weight, other);
                minus(&mut step, weight, other_step);
            }
            done.extend((dot(&change, &change) > 0.0).then_some((change, step)));
        }
        for (change, step) in &done {
            minus(&mut point, dot(&here, change) / dot(change, change), step);
        }
    }
    None
}

/// Finds the unknowns at which the outputs are the planted ones, without the equations, and then
/// checks the equations and `keep` there. Unknowns that no output shows come from the equations.
pub fn assert_truth_is_a_root(name: &str, system: &System) {
    let mut rng = Rng::with_seed(1);
    for _ in 0..5 {
        let instance = system.sample.draw::<f64>(&system.graph, &mut rng).unwrap();
        let mut starts = (0..300).map(|_| {
            let mut number = || f64::random(Distribution::Normal, &mut rng);
            Vec::from_iter((0..system.unknown_count()).map(|_| number() * number().exp()))
        });
        let holds = |point: &Vec<f64>| {
            let values = at(system, &instance.inputs, point);
            let is_zero = |equation| {
                let terms = terms_at(equation, &values, point);
                let size: f64 = terms.iter().map(|term| term.abs()).sum();
                value_at(equation, &values, point).abs() < 1e-6 * size
            };
            system.equations.iter().all(is_zero)
                && system.keep.iter().all(|rule| values[rule.node] > 0.0)
        };
        let with_equations = |point: &[f64]| {
            let values = at(system, &instance.inputs, point);
            let residuals = system.equations.iter().map(|f| value_at(f, &values, point));
            Vec::from_iter(
                misfit(system, &instance, point)
                    .into_iter()
                    .chain(residuals),
            )
        };
        let is_root = starts.any(|start| {
            let planted = descend(start, |point| misfit(system, &instance, point));
            planted.is_some_and(|point| {
                holds(&point) || descend(point, with_equations).is_some_and(|point| holds(&point))
            })
        });
        assert!(is_root, "{name}: no root gives the planted outputs");
    }
}

#[test]
fn every_planted_truth_satisfies_its_equations() {
    let mut planted = problems();
    planted.retain(|problem| !problem.system().truths.is_empty());
    assert!(planted.len() >= 18);
    for problem in planted {
        assert_truth_is_a_root(problem.name(), problem.system());
    }
}

/// A solver may rely on any constraint in its scene, which measured points would not satisfy.
#[test]
fn scenes_leave_measurements_unconstrained() {
    let page = crate::manual::page("catalogue.md");
    let mut sections = page.split("\n## ");
    let measured = sections.find(|it| it.starts_with("From image points"));
    let is_listed = |it: &&Problem| measured.unwrap().contains(&format!("| `{}`", it.name()));
    for problem in problems().iter().filter(is_listed) {
        let sample = problem.system().sample.without_scene();
        let is_free = sample.graph.nodes().len() == sample.inputs.len() + 2;
        // The cosine and sine of one angle.
        assert_eq!(
            is_free,
            problem.name() != "relpose_E_angle_4pt",
            "{}",
            problem.name()
        );
    }
}

#[test]
fn coefficients_take_few_products() {
    for (name, most) in [
        ("relpose_5pt", 1700),
        ("relpose_f_E_f_6pt", 1700),
        ("relpose_generalized_6pt", 30_000),
    ] {
        let problem = problem(name);
        let (equations, graph) = (&problem.system().equations, &problem.system().graph);
        let needed = graph.needed(
            equations
                .iter()
                .flat_map(|equation| equation.terms())
                .map(|term| term.1),
        );
        let terms = needed
            .iter()
            .flat_map(|&node| graph.operation(node).terms());
        let products = terms.filter(|term| term.left != Node::ONE).count();
        assert!(products <= most, "{name} takes {products}");
    }
}
