//! The sizes that the search reaches, against those of the paper's Table 1.

use sres_core::{Goal, Method, Problem, Size, Solver, generate};

use crate::{assert_solves, catalogue, options, quadrics};

#[test]
fn the_small_goal_reaches_the_published_sizes_with_no_other_option() {
    for (name, published) in [
        ("relpose_5pt", [10, 20]),
        ("relpose_E_f_6pt", [11, 20]),
        (crate::PLAIN_SHARED_FOCAL, [11, 26]),
        ("relpose_E_k_6pt", [14, 40]),
        ("p4pfr_elim_f", [28, 40]),
    ] {
        let solver = generate(&catalogue(name), &options(|o| o.goal = Goal::Small)).unwrap();
        assert!(
            solver.size().matches(published.into()),
            "{name}: {}",
            solver.size()
        );
        assert_eq!(solver.size(), solver.front()[0]);
        assert_solves(&solver, 200);
    }
}

#[test]
fn an_unknown_that_enters_linearly_is_left_to_back_substitution() {
    let options = options(|o| o.goal = Goal::Small);
    let solver = generate(&catalogue("relpose_E_fk_7pt"), &options).unwrap();
    assert!(solver.size().matches([27, 46].into()), "{}", solver.size());
    let file: serde_json::Value = serde_json::from_str(&solver.to_json()).unwrap();
    let count = |key: &str| file["templates"][0][key].as_array().unwrap().len();
    assert_eq!(count("back_substitutions"), 1);
    assert_eq!(count("rows") + 2, solver.size().rows);
    assert_solves(&solver, 100);
}

#[test]
fn an_action_that_is_best_only_for_large_eigenproblems_is_found_with_most_seeds() {
    let misses = (0..5).filter(|&seed| {
        let solver = generate(&catalogue("quiver_pose"), &options(|o| o.seed = seed)).unwrap();
        let reaches = |size: &Size| size.matches([37, 71].into());
        !solver.front().iter().any(reaches)
    });
    let misses: Vec<_> = misses.collect();
    let is_rare = misses.len() <= 1 && !misses.contains(&0);
    assert!(is_rare, "missed with the seeds {misses:?}");
}

#[test]
fn the_papers_method_alone_reaches_its_sizes() {
    for (name, published) in [
        ("relpose_F_k_8pt", [7, 16]),
        ("relpose_E_f_6pt", [11, 20]),
        ("stitching_fk_R_fk_3pt", [8, 31]),
    ] {
        let options = options(|o| (o.method, o.effort) = (Method::Resultant, 1));
        let solver = generate(&catalogue(name), &options).unwrap();
        assert_eq!(solver.method(), Method::Resultant);
        let front = solver.front();
        assert!(
            front.iter().any(|size| size.matches(published.into())),
            "{name}: {front:?}"
        );
    }
}

#[test]
fn no_member_of_the_front_beats_another_and_each_can_be_built() {
    let problem = catalogue("relpose_F_k_8pt");
    let front = generate(&problem, &options(|o| o.effort = 1))
        .unwrap()
        .front()
        .to_vec();
    assert!(front.len() > 2, "{front:?}");
    for (place, &size) in front.iter().enumerate() {
        assert!(
            front[..place]
                .iter()
                .all(|other| !other.matches(size) && !size.matches(*other))
        );
        let solver =
            generate(&problem, &options(|o| (o.effort, o.size) = (1, Some(size)))).unwrap();
        assert_eq!((solver.size(), solver.front()), (size, &front[..]));
        assert_solves(&solver, 100);
    }
    let absent = options(|o| (o.effort, o.size) = (1, Some(Size { rows: 1, cols: 9 })));
    assert!(
        generate(&problem, &absent)
            .unwrap_err()
            .to_string()
            .contains("1×9 is not on the front")
    );
    let impossible = options(|o| o.size = Some(Size { rows: 8, cols: 4 }));
    let error = generate(&problem, &impossible).unwrap_err();
    assert_eq!(error.kind(), sres_core::ErrorKind::BadInput, "{error}");
}

#[test]
fn one_seed_gives_one_file_at_any_thread_count() {
    for name in ["relpose_E_f_6pt", "p4pfr_elim_f"] {
        let file = |threads| {
            let options = options(|o| (o.effort, o.seed, o.threads) = (1, 5, Some(threads)));
            generate(&catalogue(name), &options).unwrap().to_json()
        };
        assert_eq!(file(1), file(2));
        assert_eq!(file(1), file(5));
    }
}

#[test]
fn gauss_jordan_is_found_without_being_asked_for() {
    let small = |method| {
        let options = options(|o| (o.method, o.goal, o.effort) = (method, Goal::Small, 2));
        generate(&quadrics(3), &options).unwrap()
    };
    let (reduced, plain) = (small(Method::Redundant), small(Method::Resultant));
    assert_eq!(reduced.size().eigenproblem(), 8);
    assert!(
        reduced.size().rows < plain.size().rows,
        "{} and {}",
        reduced.size(),
        plain.size()
    );
    assert_solves(&reduced, 100);
}

#[test]
fn rows_with_constant_coefficients_are_eliminated_offline() {
    // The paper's method found no solver for this problem, and the Syzygy method needs 266 rows.
    let solver = generate(
        &catalogue("relpose_E_angle_4pt"),
        &options(|o| o.effort = 0),
    )
    .unwrap();
    let file: serde_json::Value = serde_json::from_str(&solver.to_json()).unwrap();
    assert!(
        !file["templates"][0]["offline_rows"]
            .as_array()
            .unwrap()
            .is_empty()
    );
    assert!(solver.size().rows < 133, "{}", solver.size());
    assert_solves(&solver, 20);
}

#[test]
fn a_sphere_goes_offline_whatever_the_sign_of_its_squared_radius() {
    for (sphere, form) in [("r", "dot(x, x)"), ("r^3 - 1", "x[1]*x[2] - 2*x[3]^2")] {
        let text = format!(
            "inputs = ['C[2,20]', 'r']\nunknowns = ['x[3]']\n\
             equations = ['C * monomials(x, 3)', '{form} - ({sphere})']"
        );
        let problem = Problem::parse("sphere", &text).unwrap();
        for method in [Method::Redundant, Method::Action] {
            let options = options(|o| (o.method, o.effort) = (method, 1));
            let solver = generate(&problem, &options).unwrap();
            let file: serde_json::Value = serde_json::from_str(&solver.to_json()).unwrap();
            let rows = file["templates"][0]["rows"].as_array().unwrap();
            assert!(rows.iter().all(|row| row["equation"] != 2), "{rows:?}");
            assert_solves(&solver, 100);

            let reopened = Solver::from_json(&solver.to_json()).unwrap();
            let mut inputs =
                Vec::from_iter((1..=40).map(|k| f64::from(k * k * k % 53) / 26.0 - 1.0));
            inputs.push(-2.0);
            let roots = reopened.solve(&inputs).unwrap().roots;
            assert_eq!(roots.len(), 18);
        }
    }
}

#[test]
fn a_laurent_problem_keeps_its_roots_away_from_zero() {
    let text = "inputs = ['a[4]', 'b[4]']\nunknowns = ['x', 'y']\n\
                equations = ['dot(a, [x; y; 1/(x*y); 1])', 'dot(b, [x*y; 1/x; 1/y; 1])']";
    let problem = Problem::parse("laurent", text).unwrap();
    let options = options(|o| (o.method, o.effort) = (Method::Redundant, 1));
    let solver = generate(&problem, &options).unwrap();
    // Bernstein's theorem: the mixed area of the two triangles.
    assert_eq!(solver.root_count(), 6);
    assert_solves(&solver, 100);
}

#[test]
fn one_unknown_that_separates_the_roots_is_enough() {
    // An arm of three joints. Most of its sines and cosines are the same in two of the four poses.
    let text = "inputs = ['L[3]', 'P[3]']\nunknowns = ['c[3]', 's[3]']\n\
                equations = ['[c[1]*r; s[1]*r; height] = P', 'c.^2 + s.^2 = 1']\n[define]\n\
                r = 'L[2]*c[2] + L[3]*(c[2]*c[3] - s[2]*s[3])'\n\
                height = 'L[1] + L[2]*s[2] + L[3]*(s[2]*c[3] + c[2]*s[3])'";
    let problem = Problem::parse("arm", text).unwrap();
    let solver = generate(&problem, &options(|o| o.effort = 1)).unwrap();
    assert_ne!(solver.method(), Method::U);
    assert_solves(&solver, 100);
}

#[test]
fn a_linear_form_acts_where_no_unknown_separates_the_roots() {
    let text = "inputs = ['a[3]', 'b[3]']\nunknowns = ['x', 'y']\n\
                equations = ['dot(a, [x^2; y^2; 1])', 'dot(b, [x^2; y^2; 1])']";
    let solver = generate(
        &Problem::parse("symmetric", text).unwrap(),
        &options(|_| {}),
    )
    .unwrap();
    assert_eq!((solver.method(), solver.root_count()), (Method::U, 4));
    assert_solves(&solver, 100);
}

#[test]
fn each_equation_of_a_gauss_jordan_step_has_a_row_in_a_small_template() {
    let problem = catalogue("relpose_E_f_6pt");
    let as_written =
        |size| options(|o| (o.method, o.effort, o.size) = (Method::Redundant, 3, size));
    let mut most_reduced = 0;
    for &size in generate(&problem, &as_written(None)).unwrap().front() {
        let solver = generate(&problem, &as_written(Some(size))).unwrap();
        let template = &solver.templates()[0];
        let step = template.formulation.reduction.iter();
        let combined: Vec<usize> = step.flat_map(|step| step.equations.clone()).collect();
        assert_eq!(solver.reduced_first(), combined.len());
        let has_row = |&equation: &usize| template.rows.iter().any(|row| row.equation == equation);
        assert!(combined.iter().all(has_row), "{size}");
        most_reduced = most_reduced.max(combined.len());
    }
    assert_eq!(most_reduced, 10);
}
