//! The emitted files as text: awkward names, linters, and what a wrong call is told.

use sres_core::Solver;
use sres_emit::{Language, emit, file_name};

use crate::run::Folder;
use crate::{CONICS, assert_agrees, draw, from_catalogue, from_text};

fn awkward(name: &str) -> Solver {
    from_text(&format!(
        r#"
        name = "{name}"
        about = "\"\"\"\nraise SystemExit(3)\r%{{\n%}}\nexit(3)\u2028 \\N{{ é \u202e \u0000 ''' \\"
        inputs = ["lambda", "λ", "np", "Root", "l", "sres_solve", "list", "complex"]
        unknowns = ["end", "count"]
        equations = ["end^2 + lambda*end*np = λ*Root", "count = l*end + sres_solve*list*complex"]
        outputs = ["end", "count", "found", "I", "NDArray", "_hidden", "varargout", "def"]
        [define]
        found = "end + 1"
        I = "[end; count]"
        NDArray = "2*I"
        _hidden = "3*I"
        varargout = "4*I"
        def = "5*I""#
    ))
}

#[test]
fn the_same_solver_gives_the_same_text() {
    let solver = from_text(CONICS);
    let copy = Solver::from_json(&solver.to_json()).unwrap();
    for language in [Language::Python, Language::Matlab] {
        let text = emit(&solver, language).unwrap();
        assert!(text[..1000].contains("sres gen"), "{text}");
        assert_eq!(text, emit(&copy, language).unwrap());
    }
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn names_and_descriptions_stay_text() {
    for name in ["../up*/'\\\"", "if", "numpy", "numbers", "zeros"] {
        let solver = awkward(name);
        assert_agrees(&solver, &draw(&solver, 2));
    }
}

#[test]
fn no_file_hides_a_module_or_header_or_is_a_device() {
    for (name, files) in [
        ("math", ["math.rs", "math_.h", "math_.py", "math.m"]),
        ("Con", ["Con_.rs", "Con_.h", "Con_.py", "Con_.m"]),
        ("lpt1", ["lpt1_.rs", "lpt1_.h", "lpt1_.py", "lpt1_.m"]),
        ("conic", ["conic.rs", "conic.h", "conic.py", "conic.m"]),
    ] {
        let solver = from_text(&format!(
            "name = '{name}'\nunknowns = ['x']\nequations = ['x']"
        ));
        let names = Language::ALL
            .iter()
            .map(|&language| file_name(&solver, language));
        assert_eq!(Vec::from_iter(names), files);
    }
}

#[test]
#[ignore = "needs Python"]
fn every_standard_module_of_the_installed_python_is_known() {
    let script = "import sys; print(*sys.stdlib_module_names)";
    let known = Vec::from_iter(include_str!("../../src/python/modules.txt").split_whitespace());
    for module in Folder::new()
        .run(&["python3", "-c", script])
        .split_whitespace()
    {
        assert!(
            module.starts_with('_') || known.contains(&module),
            "{module}"
        );
    }
}

#[test]
#[ignore = "needs Python with NumPy, ruff and mypy"]
fn emitted_python_passes_ruff_and_mypy() {
    let folder = Folder::new();
    let fixed = from_text("unknowns = ['x']\nequations = ['x^2 = 2']");
    for solver in [from_catalogue("relpose_5pt"), awkward("awkward"), fixed] {
        folder.emit(&solver, Language::Python);
    }
    folder.run(&["python3", "-m", "ruff", "check", "--isolated", "."]);
    folder.run(&["python3", "-m", "mypy", "--strict", "."]);
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn a_wrong_input_is_named() {
    let (folder, solver) = (Folder::new(), from_catalogue("relpose_5pt"));
    folder.emit(&solver, Language::Python);
    folder.emit(&solver, Language::Matlab);
    let script = "
from relpose_5pt import *
from numpy import ones
p, many = ones((3, 5)), ones((2, 3, 5))
for call, *inputs in [(solve, p, p.T), (solve, 1j * p, p), (solve_batch, p, p), (solve_batch, many, many[:1])]:
    try: call(*inputs)
    except ValueError as error: print(error)
print(solve_batch(many[:0], many[:0]).E.shape)";
    assert_eq!(
        folder.run(&["python3", "-c", script]),
        "q must have shape (3, 5), not (5, 3): it looks transposed
p must be an array of real numbers: it is complex
p must have shape (count, 3, 5), not (3, 5)
q has 1 instances, but p has 2
(0, 10, 3, 3)
"
    );
    let script = "p = ones(3, 5);
        for q = {p', 1i * p}, try, relpose_5pt(p, q{1}); catch e, disp(e.message); end, end";
    assert_eq!(
        folder.run(&["octave-cli", "--norc", "--eval", script]),
        "q must be 3x5, not 5x3: it looks transposed\nq must be an array of real numbers\n"
    );
}

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn the_examples_in_the_manual_run() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/python-matlab.md");
    let page = std::fs::read_to_string(path).unwrap();
    let example = |language: &str| {
        let block = page
            .split("```")
            .find_map(|block| block.strip_prefix(language));
        block.unwrap().to_owned()
    };
    let (folder, solver) = (Folder::new(), from_catalogue("relpose_5pt"));
    folder.emit(&solver, Language::Python);
    folder.emit(&solver, Language::Matlab);
    let script = example("python") + "print(len(roots), batch.E.shape, first.shape)";
    let printed = folder.run(&["python3", "-c", &script]);
    assert_eq!(printed, "10 (1000, 10, 3, 3) (10, 3, 3)\n");
    let script = example("matlab") + "disp([numel(is_real), isreal(E)])";
    let printed = folder.run(&["octave-cli", "--norc", "--eval", &script]);
    assert_eq!(printed.split_whitespace().collect::<Vec<_>>(), ["10", "1"]);
}
