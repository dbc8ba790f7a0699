//! The library as a user sees it: from a problem's text to roots.

mod arrangements;
mod awkward;
mod backends;
mod cases;
mod catalogue;
mod degenerate;
mod derivatives;
mod experiment;
mod file;
mod fixed;
mod random_systems;
mod scenes;

use std::path::PathBuf;
use std::sync::LazyLock;

use sres_core::{Complex64, Options, Problem, Solution, Solver, generate};

fn fixture(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "tests", name].iter().collect()
}

/// The seeds of a property test. `SRES_TEST_ROUNDS` asks for a longer run.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("SRES_TEST_ROUNDS").map_or(usual, |rounds| rounds.parse().unwrap())
}

fn quick() -> Options {
    let mut options = Options::default();
    options.effort = 0;
    options
}

fn solver(text: &str) -> Solver {
    let problem = Problem::parse("test", text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    generate(&problem, &quick()).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// A problem's text, from lists that are separated by semicolons.
fn system(unknowns: &str, equations: &str) -> String {
    let list = |items: &str| format!("{:?}", items.split(';').map(str::trim).collect::<Vec<_>>());
    format!(
        "unknowns = {}\nequations = {}\n",
        list(unknowns),
        list(equations)
    )
}

const CONICS_TEXT: &str = r#"
inputs = ["a[6]", "b[6]"]
unknowns = ["x", "y"]
equations = ["dot(a, terms)", "dot(b, terms)"]
[define]
terms = "[x^2; x*y; y^2; x; y; 1]"
"#;

const FIVE_POINT_TEXT: &str = r#"
inputs = ["p[3,5]", "q[3,5]"]
unknowns = ["x", "y", "z"]
equations = ["det(E)", "2*E*E'*E - trace(E*E')*E"]
outputs = ["E"]
[define]
A = "[kron(p[:,i], q[:,i])' for i in 1:5]"
E = "reshape(nullspace(A) * [x; y; z; 1], 3, 3)"
[sample]
R = "randrot()"
t = "randn(3)"
p = "uniform(-1, 1, 3, 5) + [0; 0; 4] * ones(1, 5)"
q = "R*p + t * ones(1, 5)"
E = "skew(t) * R"
"#;

const DEPTHS_TEXT: &str = r#"
inputs = ["u[3,3]", "X[3,3]"]
unknowns = ["d[3]"]
equations = ["side(1, 2)", "side(1, 3)", "side(2, 3)"]
[define]
"square(v)" = "dot(v, v)"
"side(i, j)" = "square(d[i]*u[:,i] - d[j]*u[:,j]) - square(X[:,i] - X[:,j])"
"#;

static CONICS: LazyLock<Solver> = LazyLock::new(|| solver(CONICS_TEXT));
static FIVE_POINT: LazyLock<Solver> = LazyLock::new(|| solver(FIVE_POINT_TEXT));
static DEPTHS: LazyLock<Solver> = LazyLock::new(|| solver(DEPTHS_TEXT));

/// The roots and their multiplicities, for the message of a failure.
fn brief(solution: &Solution) -> String {
    let number = |x: &Complex64| match x.im {
        0.0 => format!("{:e}", x.re),
        _ => format!("{x:e}"),
    };
    let lines = solution.roots.iter().map(|root| {
        let numbers: Vec<_> = root.unknowns.iter().map(number).collect();
        format!("  ({}) × {}\n", numbers.join(", "), root.multiplicity)
    });
    format!(
        "{}  {} missing",
        lines.collect::<String>(),
        solution.missing
    )
}

/// A root and its multiplicity.
type Expected = (Vec<Complex64>, usize);

fn real(point: &[f64], multiplicity: usize) -> Expected {
    (point.iter().map(Into::into).collect(), multiplicity)
}

/// Whether each unknown agrees to 1e-6 of its size. A zero must be met to 1e-9.
fn is_near(found: &[Complex64], wanted: &[Complex64]) -> bool {
    let allowed = |x: &Complex64| {
        if x.norm() == 0.0 {
            1e-9
        } else {
            1e-6 * x.norm()
        }
    };
    found
        .iter()
        .zip(wanted)
        .all(|(a, b)| (a - b).norm() <= allowed(b))
}

/// Whether these are the roots, each with its multiplicity and its `real`, and no others.
fn has_exactly(solution: &Solution, expected: &[Expected]) -> bool {
    let mut left: Vec<_> = solution.roots.iter().collect();
    let all_found = expected.iter().all(|(point, multiplicity)| {
        let place = left.iter().position(|root| {
            is_near(&root.unknowns, point)
                && root.multiplicity == *multiplicity
                && root.real == point.iter().all(|x| x.im == 0.0)
        });
        place.map(|place| left.swap_remove(place)).is_some()
    });
    all_found && left.is_empty()
}

#[track_caller]
fn assert_roots(solution: &Solution, expected: &[Expected]) {
    assert!(
        has_exactly(solution, expected),
        "{}\nis not\n{expected:?}",
        brief(solution)
    );
}
