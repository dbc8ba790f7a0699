//! Kernels against the run-time solver, and against planted scenes.

use sres_core::template::Action;
use sres_core::{Method, Problem, Solver, convert};

use crate::compiled::{C, Compiled, EIGHT_LANES};
use crate::{
    assert_same_roots, catalogue, draw, inputs, is_close, reference, solver, solver_by, unmatched,
};

/// Both calls give the run-time solver's real roots, but for one in a thousand.
#[track_caller]
fn assert_agrees(solver: &Solver, kernel: &Compiled, count: usize) {
    let instances = inputs(solver, count);
    let expected: Vec<_> = instances
        .iter()
        .map(|inputs| reference(solver, inputs))
        .collect();
    let total: usize = expected.iter().map(Vec::len).sum();
    assert!(total > count / 10, "too few real roots to judge by");
    for found in kernel.solve(&instances) {
        let pairs = || found.iter().zip(&expected);
        let missed: usize = pairs()
            .map(|(found, expected)| unmatched(expected, found))
            .sum();
        let surplus = found.iter().map(Vec::len).sum::<usize>() + missed - total;
        assert!(
            1000 * missed.max(surplus) <= total,
            "{missed} missed and {surplus} too many of {total}"
        );
    }
}

#[test]
fn five_points_give_the_planted_essential_matrix_in_both_languages() {
    let solver = solver_by(&catalogue("relpose_5pt"), Method::Auto);
    let scenes = draw(&solver, 5000);
    let planted = &solver.problem().system().truths[0].planted;
    let unit = |matrix: Vec<f64>| -> Vec<f64> {
        let norm = matrix.iter().map(|x| x * x).sum::<f64>().sqrt();
        matrix
            .iter()
            .map(|x| x / norm.copysign(matrix.iter().sum()))
            .collect()
    };
    for compiler in ["rustc --edition=2024 -O", C] {
        let kernel = Compiled::new(&solver, compiler);
        assert_agrees(&solver, &kernel, 500);
        for found in kernel.solve(&inputs(&solver, scenes.len())) {
            let lost = scenes.iter().zip(found).filter(|(scene, roots)| {
                let truth = unit(planted.iter().map(|&node| scene.scene[node]).collect());
                !roots
                    .iter()
                    .any(|root| is_close(&unit(root[..9].to_vec()), &truth))
            });
            assert!(lost.count() <= 5, "{compiler}");
        }
    }
}

/// Its stages are tables and loops, and its polynomial has twice the digits. The Rust is compiled
/// with overflow checks, and must fit its stack without optimisation too.
#[test]
fn a_large_template_agrees_in_both_languages() {
    let solver = solver_by(&catalogue("relpose_generalized_6pt"), Method::Auto);
    assert_agrees(
        &solver,
        &Compiled::new(&solver, "cc -std=c99 -march=native"),
        60,
    );
    assert_agrees(&solver, &Compiled::new(&solver, EIGHT_LANES), 20);
    assert_agrees(&solver, &Compiled::new(&solver, "rustc --edition=2021"), 10);
}

#[test]
fn calls_that_get_their_polynomials_in_different_ways_agree() {
    let solver = solver_by(&catalogue("stitching_fk_R_fk_3pt"), Method::Auto);
    let functions = solver.plan().unwrap().functions;
    for name in ["batch_characteristic", "hyman"] {
        assert!(functions.iter().any(|each| each.name == name), "{name}");
    }
    for compiler in ["cc -std=c99 -march=native", "rustc --edition=2021"] {
        assert_agrees(&solver, &Compiled::new(&solver, compiler), 200);
    }
}

#[test]
fn every_width_of_vector_agrees() {
    // The first has a direct root finder, and the second a template.
    let solvers = [Method::Auto, Method::Action]
        .map(|method| solver_by(&catalogue("three_quadrics"), method));
    let mut compilers = vec![
        "cc -std=c99 -O1",
        "cc -std=c99 -O1 -DSRES_PORTABLE",
        EIGHT_LANES,
        "rustc --edition=2021 --cfg sres_portable",
        "rustc --edition=2021 --cfg sres_no_avx512",
    ];
    #[cfg(target_arch = "x86_64")]
    compilers.extend(is_x86_feature_detected!("avx2").then_some("cc -std=c99 -O1 -mavx2 -mfma"));
    for compiler in compilers {
        for solver in &solvers {
            assert_agrees(solver, &Compiled::new(solver, compiler), 200);
        }
    }
}

/// The Rust picks its code at run time, so it is told that the processor is another.
#[test]
#[cfg(target_arch = "x86_64")]
fn the_rust_for_other_processors_agrees() {
    let with_avx512 = [
        [
            "use core::arch::x86_64::*;\n    const LANES: usize = 8;",
            concat!(
                include_str!("driver/eight_lanes.rs"),
                "const LANES: usize = 8;"
            ),
        ],
        [
            "use super::math::fused_on_x86 as fma_f;",
            "use super::math::fused as fma_f;",
        ],
        ["avx512f,avx512dq,avx512vl,avx2,fma", "sse2"],
        ["match widest_lanes() {", "match widest_lanes().max(8) {"],
    ];
    let without_avx2 = [["match widest_lanes() {", "match widest_lanes().min(2) {"]];
    let solver = solver_by(&catalogue("three_quadrics"), Method::Auto);
    for (compiler, edits) in [
        ("rustc --edition=2021", &with_avx512[..]),
        ("rustc --edition=2021 -O", &without_avx2),
    ] {
        assert_agrees(
            &solver,
            &Compiled::with_edits(&solver, compiler, edits),
            200,
        );
    }
}

#[test]
#[ignore = "needs a C++ compiler"]
fn the_header_is_cpp_too() {
    let solver = solver_by(&catalogue("satellite_triangulation"), Method::Auto);
    for compiler in [
        "c++ -x c++ -std=c++11 -O2 -march=native",
        "c++ -x c++ -std=c++20",
    ] {
        assert_agrees(&solver, &Compiled::new(&solver, compiler), 50);
    }
}

#[test]
fn every_kind_of_action_agrees() {
    let problem = catalogue("two_conics");
    let by_form = solver_by(&problem, Method::U);
    assert!(matches!(by_form.templates()[0].action, Action::Form(_)));
    let by_action = solver_by(&problem, Method::Action);
    let laurent = "inputs = ['c[2,4]']\nunknowns = ['x', 'y']\nnonzero = ['x - y']\n\
                   equations = ['c[1,:] * [x; y; 1/x; 1]', '(x - y) * c[2,:] * [x; y; 1/y; 1]']";
    let saturated = solver_by(&Problem::parse("laurent", laurent).unwrap(), Method::Auto);
    let converted = convert(&solver_by(&problem, Method::Resultant), Method::Action).unwrap();
    for solver in [by_form, by_action, saturated, converted] {
        assert_agrees(&solver, &Compiled::new(&solver, "cc -std=c99"), 200);
    }
}

#[test]
fn back_substitutions_agree() {
    for name in ["substituted", "substituted_twice"] {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../sres-core/tests/version_2");
        let solver = Solver::load(format!("{folder}/{name}.sres.json")).unwrap();
        assert!(!solver.templates()[0].back_substitutions.is_empty());
        assert_agrees(&solver, &Compiled::new(&solver, "cc -std=c99"), 200);
    }
}

#[test]
fn small_and_odd_shapes_agree() {
    for source in [
        "inputs = ['a']\nunknowns = ['x']\nequations = ['3*x - a']",
        "inputs = ['A[2,2]', 'b[2]']\nunknowns = ['x[2]']\nequations = ['A*x - b']",
        "inputs = ['a', 'b']\nunknowns = ['x']\nequations = ['x^5 + sin(a)*x + cos(b)']",
        "inputs = ['a', 'b']\nunknowns = ['x', 'y']\nequations = ['x^2 - a', 'y^2 - b']",
        "inputs = ['a', 'b']\nunknowns = ['x', 'y']\nequations = ['x*(x - a)', 'y - b*x']",
        "inputs = ['a', 'b']\nunknowns = ['x']\nequations = ['(x - a)^2 * (x - b)']",
    ] {
        let solver = solver(source);
        assert_agrees(&solver, &Compiled::new(&solver, "cc -std=c99"), 100);
    }
}

#[test]
fn keep_drops_the_roots_that_fail_it() {
    let instances = [vec![-6.0, -1.0], vec![2.0, 3.0], vec![0.0, -1.0]];
    for (rule, expected) in [
        ("x > 0", [&[3.0][..], &[], &[1.0]]),
        ("x < 0", [&[-2.0], &[-1.0, -2.0], &[]]),
        ("x >= -1.5", [&[3.0], &[-1.0], &[0.0, 1.0]]),
    ] {
        let source = format!(
            "inputs = ['a', 'b']\nunknowns = ['x']\nequations = ['x^2 + b*x + a']\nkeep = ['{rule}']"
        );
        for found in Compiled::new(&solver(&source), "cc -std=c99").solve(&instances) {
            for (found, expected) in found.iter().zip(expected) {
                assert_same_roots(
                    found,
                    &expected.iter().map(|&x| vec![x]).collect::<Vec<_>>(),
                );
            }
        }
    }
}

#[test]
fn a_problem_with_no_inputs_has_a_kernel() {
    let fixed =
        solver("unknowns = ['x', 'y']\nequations = ['(x - 1)^2 * (x^2 + 1) * (x + 2)', 'y - 3*x']");
    let empty = solver("unknowns = ['x']\nequations = ['x - 1', 'x - 2']");
    for compiler in [C, "rustc --edition=2024"] {
        for found in Compiled::new(&fixed, compiler)
            .solve(&vec![Vec::new(); 3])
            .concat()
        {
            assert_same_roots(&found, &[vec![1.0, 3.0], vec![-2.0, -6.0]]);
        }
        for found in Compiled::new(&empty, compiler)
            .solve(&[Vec::new()])
            .concat()
        {
            assert_same_roots(&found, &[]);
        }
    }
}

#[test]
fn hidden_variable_solvers_agree_in_both_languages() {
    let sparse = "inputs = ['a[4]', 'b[4]']\nunknowns = ['x', 'y']\nnonzero = ['x', 'y']\n\
        equations = ['dot(a, [x^2*y; x*y^2; x; y])', 'dot(b, [x^3; x*y; y^2; x])']";
    let problems = [
        catalogue("two_conics"),
        catalogue("three_quadrics"),
        Problem::parse("sparse", sparse).unwrap(),
    ];
    for (problem, compiler) in
        problems
            .iter()
            .zip(["rustc --edition=2024", "cc -std=c99", "cc -std=c99"])
    {
        let solver = solver_by(problem, Method::Hidden);
        assert_eq!(solver.method(), Method::Hidden);
        let eigenvalues = solver.with_templates().unwrap().templates()[0].basis.len();
        assert_eq!(eigenvalues, solver.size().eigenproblem());
        assert_agrees(&solver, &Compiled::new(&solver, compiler), 300);
    }
}

/// Each unknown that changes sign is zero at a planted root in turn, which no fold may divide by.
#[test]
fn a_sparse_fold_keeps_roots_with_a_zero_coordinate() {
    let solver = solver(
        "inputs = ['a[5]', 'b[3]']\nunknowns = ['x', 'y', 'z']\nequations = [\
         'x^4 + a[1]*x*y*z + a[2]*y^2 - b[1]', 'y^2 + a[3]*x^2*z + a[4]*x*y - b[2]', \
         'z^3 + a[5]*x*y + x^2 - b[3]']",
    );
    let steps = solver.formulation();
    assert!(steps.iter().any(|step| step.contains("fixes the scale")));
    let a = [0.7, -1.3, 0.4, 1.9, -0.6];
    let roots = [[0.0, 1.5, 0.5], [1.25, 0.0, -2.0], [1.0, 0.0, 0.0]];
    let planted = |[x, y, z]: [f64; 3]| {
        let b = [
            x.powi(4) + a[0] * x * y * z + a[1] * y * y,
            y * y + a[2] * x * x * z + a[3] * x * y,
            z.powi(3) + a[4] * x * y + x * x,
        ];
        [&a[..], &b].concat()
    };
    let instances = roots.map(planted);
    let by_solver = Vec::from_iter(instances.iter().map(|each| reference(&solver, each)));
    let by_kernel = Compiled::new(&solver, C).solve(&instances);
    for found in by_kernel.into_iter().chain([by_solver]) {
        for (found, [x, y, z]) in found.iter().zip(roots) {
            let both = [vec![x, y, z], vec![-x, -y, z]];
            assert_eq!(unmatched(&both, found), 0, "{both:?} in {found:?}");
        }
    }
}
