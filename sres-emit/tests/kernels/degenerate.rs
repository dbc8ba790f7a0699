//! Instances that are tidy, degenerate, or no numbers at all.

use sres_core::{Method, Problem, Solver};
use sres_poly::Rng;

use crate::compiled::{C, Compiled};
use crate::{assert_same_roots, catalogue, inputs, reference, solver, solver_by, unmatched};

/// The relative residual of some outputs for some inputs.
type Judge = fn(&Solver, &[f64], &[f64]) -> f64;

/// A problem of the catalogue, with its unknowns as its outputs and every real root kept.
fn bare(name: &str) -> Solver {
    let source = catalogue(name).source().to_owned();
    let lines = source
        .lines()
        .filter(|line| !line.starts_with("outputs") && !line.starts_with("keep"));
    let head: Vec<&str> = lines.take_while(|line| *line != "[sample]").collect();
    solver_by(
        &Problem::parse(name, &head.join("\n")).unwrap(),
        Method::Auto,
    )
}

/// The largest ratio of an equation's value to what it can be near the point.
fn residual(solver: &Solver, inputs: &[f64], point: &[f64]) -> f64 {
    let system = solver.problem().system();
    let values = system.graph.evaluate(inputs).unwrap();
    let relative = system.equations.iter().map(|equation| {
        let sum = |of: fn(f64) -> f64, floor: f64| -> f64 {
            let terms = equation.terms().iter().map(|(monomial, node)| {
                let powers = point.iter().zip(monomial.exponents());
                of(values[*node])
                    * powers
                        .map(|(&x, &power)| (of(x) + floor).powi(power))
                        .product::<f64>()
            });
            terms.sum()
        };
        sum(|x| x, 0.0).abs() / sum(f64::abs, 1e-3)
    });
    relative.fold(0.0, f64::max)
}

/// Every other instance is spoiled, each in its own way.
fn spoiled(solver: &Solver, count: usize) -> Vec<Vec<f64>> {
    let (mut instances, mut rng) = (inputs(solver, count), Rng::with_seed(5));
    for (turn, instance) in instances.iter_mut().step_by(2).enumerate() {
        let place = rng.usize(..instance.len());
        match turn % 12 {
            0 => instance[place] = f64::NAN,
            1 => instance[place] = f64::INFINITY,
            2 => instance[place] = f64::MIN,
            3 => instance.fill(0.0),
            4 => instance.fill(1.0),
            5 => instance.iter_mut().for_each(|x| *x *= 1e-170),
            6 => instance.iter_mut().for_each(|x| *x *= 1e120),
            7 => instance
                .chunks_mut(3)
                .for_each(|point| point[2] = point[0] + point[1]),
            8 => instance.chunks_mut(3).for_each(|point| point[0] = 0.0),
            9 => {
                let half = instance.len() / 2;
                [0, half]
                    .into_iter()
                    .for_each(|first| instance.copy_within(first..first + 3, first + 3));
            }
            _ => instance.fill_with(|| rng.i32(-1..=1).into()),
        }
    }
    instances
}

/// How far a matrix is from being essential and fitting the rays. The unknowns would not tell: on
/// tidy data, rounding decides the signs of the null space's basis.
fn essential_residual(_: &Solver, rays: &[f64], e: &[f64]) -> f64 {
    let norm = |v: &[f64]| v.iter().map(|x| x * x).sum::<f64>().sqrt();
    let at = |row: usize, column: usize| e[row + 3 * column] / norm(e);
    let sum = |term: &dyn Fn(usize, usize) -> f64| (0..9).map(|k| term(k % 3, k / 3)).sum::<f64>();
    let cubics = (0..9)
        .map(|k| 2.0 * sum(&|i, j| at(k % 3, j) * at(i, j) * at(i, k / 3)) - at(k % 3, k / 3));
    let pairs = rays[..15].chunks(3).zip(rays[15..].chunks(3));
    let epipolar = pairs.map(|(p, q)| sum(&|i, j| q[i] * at(i, j) * p[j]) / (norm(p) * norm(q)));
    cubics.chain(epipolar).map(f64::abs).fold(0.0, f64::max)
}

fn assert_survives(name: &str, compiler: &str, count: usize) {
    let (solver, residual): (_, Judge) = match name {
        "relpose_5pt" => (
            solver_by(&catalogue(name), Method::Auto),
            essential_residual,
        ),
        _ => (bare(name), residual),
    };
    let kernel = Compiled::new(&solver, compiler);
    let instances = spoiled(&solver, count);
    for (found, undisturbed) in kernel
        .solve(&instances)
        .iter()
        .zip(kernel.solve(&inputs(&solver, count)))
    {
        for (instance, roots) in instances.iter().zip(found) {
            for root in roots {
                let is_root =
                    root.iter().all(|x| x.is_finite()) && residual(&solver, instance, root) < 1e-8;
                assert!(
                    is_root && instance.iter().all(|x| x.is_finite()),
                    "{root:?} for {instance:?}"
                );
            }
        }
        for place in (1..count).step_by(2) {
            assert_eq!(
                found[place], undisturbed[place],
                "a neighbour changed instance {place}"
            );
        }
    }
}

#[test]
fn bad_instances_give_no_false_root_and_leave_their_neighbours_alone() {
    assert_survives("p3p", C, 480);
    assert_survives("relpose_5pt", C, 480);
}

#[test]
#[ignore = "needs a C compiler with the sanitizers"]
fn the_sanitizers_find_nothing() {
    let compiler =
        "cc -std=c99 -march=native -fsanitize=address,undefined -fno-sanitize-recover=all";
    assert_survives("p3p", compiler, 96);
    assert_survives("relpose_5pt", compiler, 96);
    assert_survives("relpose_generalized_6pt", compiler, 24);
}

#[test]
fn p3p_has_its_double_root() {
    let solver = bare("p3p");
    let rays = [0.0, 0.0, 1.0, 2.0, 0.0, 1.0, 0.0, 2.0, 1.0];
    let instance = [rays, [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]].concat();
    for compiler in [C, "rustc --edition=2024"] {
        for found in Compiled::new(&solver, compiler)
            .solve(std::slice::from_ref(&instance))
            .concat()
        {
            assert_eq!(unmatched(&[vec![0.5; 3]], &found), 0, "{found:?}");
            assert_same_roots(&found, &reference(&solver, &instance));
        }
    }
}

/// Small whole numbers give zero pivots, shared coordinates, roots at zero and multiple roots.
#[test]
fn whole_numbers_get_their_roots() {
    let mut rng = Rng::with_seed(3);
    for name in ["two_conics", "three_quadrics"] {
        let solver = bare(name);
        let length = solver.problem().system().input_count();
        let mut instances: Vec<Vec<f64>> = (0..300)
            .map(|_| (0..length).map(|_| rng.i32(-2..=2).into()).collect())
            .collect();
        // On a curve of roots, no answer is the right one.
        instances.retain(|instance| solver.solve(instance).unwrap().missing == 0);
        assert!(instances.len() > 150);
        for found in Compiled::new(&solver, C).solve(&instances) {
            for (instance, found) in instances.iter().zip(found) {
                let expected = reference(&solver, instance);
                let is_same = found.len() == expected.len() && unmatched(&expected, &found) == 0;
                assert!(is_same, "{instance:?} gave {found:?}, not {expected:?}");
            }
        }
    }
}

#[test]
fn a_symmetric_scene_with_no_rotation_gets_its_essential_matrix() {
    let solver = solver_by(&catalogue("relpose_5pt"), Method::Auto);
    let points = [
        [1.0, 1.0, 4.0],
        [-1.0, 1.0, 5.0],
        [1.0, -1.0, 5.0],
        [-1.0, -1.0, 4.0],
        [0.0, 2.0, 3.0],
    ];
    let shifts = [
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [0.0, 0.0, 1.0],
        [1.0, 2.0, 2.0],
    ];
    let moved = |t: &[f64; 3]| {
        points
            .map(|[x, y, z]| [x + t[0], y + t[1], z + t[2]])
            .concat()
    };
    let instances: Vec<Vec<f64>> = shifts
        .iter()
        .map(|t| [points.concat(), moved(t)].concat())
        .collect();
    for found in Compiled::new(&solver, C).solve(&instances) {
        for (roots, [x, y, z]) in found.iter().zip(shifts) {
            let truth = [0.0, z, -y, -z, 0.0, x, y, -x, 0.0];
            let dot = |a: &[f64], b: &[f64]| (0..9).map(|k| a[k] * b[k]).sum::<f64>();
            let cosine = |e: &Vec<f64>| dot(e, &truth).powi(2) / (dot(e, e) * dot(&truth, &truth));
            assert!(
                roots.iter().any(|e| cosine(e) > 1.0 - 1e-12),
                "{truth:?} is not among {roots:?}"
            );
        }
    }
}

#[test]
fn the_units_of_the_unknowns_do_not_matter() {
    let solver =
        solver("inputs = ['C[2,6]']\nunknowns = ['x[2]']\nequations = ['C * monomials(x, 2)']");
    let (kernel, instances) = (Compiled::new(&solver, C), inputs(&solver, 50));
    for [a, b] in [[1e3, 1e3], [1e-6, 1e4], [1e-6, 1e-6], [1e8, 1.0]] {
        let weights = [1.0, a, b, a * a, a * b, b * b];
        let scale = |instance: &Vec<f64>| {
            instance
                .iter()
                .enumerate()
                .map(|(k, c)| c / weights[k / 2])
                .collect()
        };
        for found in kernel.solve(&instances.iter().map(scale).collect::<Vec<_>>()) {
            for (instance, roots) in instances.iter().zip(found) {
                let roots: Vec<_> = roots
                    .iter()
                    .map(|root| vec![root[0] / a, root[1] / b])
                    .collect();
                assert_same_roots(&roots, &reference(&solver, instance));
            }
        }
    }
}
