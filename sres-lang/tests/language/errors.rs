//! An error names its cause, points at the source and says what to do.

use miette::Diagnostic;

use crate::support::{error, with_equation};

/// `said` is part of the message or the hint, and `marked` is the text under the first label.
pub fn check(source: &str, said: &str, marked: &str) {
    let error = error(source);
    assert!(
        format!("{error:?}").contains(said),
        "{error:?} lacks {said:?}"
    );
    let label = error.labels().unwrap().next().unwrap();
    let shown = error
        .source_code()
        .unwrap()
        .read_span(label.inner(), 0, 0)
        .unwrap();
    assert_eq!(String::from_utf8_lossy(shown.data()), marked, "{error:?}");
}

#[test]
fn habits_of_other_languages_get_a_hint() {
    for (equation, said, marked) in [
        ("2x", "write `*`: 2*x", "x"),
        ("(x + 1)(x - 1)", "write `*`", "("),
        ("xy", "write `*`: x*y", "xy"),
        ("A(1,2)", "A[1,2]", "A(1,2)"),
        ("v[0]", "indices start at 1", "0"),
        ("v[-1]", "indices start at 1", "-1"),
        ("v1", "`v[1]`", "v1"),
        ("[a x]", "separate columns with `,`", "x"),
        ("[1 2; 3 4]", "separate columns with `,`", "2"),
        ("[a -x]", "one entry or two", "-"),
        ("[a, x\n y, a]", "rows with `;`", "y"),
        ("A @ v", "product is `*`", "@"),
        ("ln(a)", "log(a)", "ln"),
        ("trce(A)", "did you mean `trace`", "trce"),
        ("cros(v, v)", "did you mean `cross`", "cros"),
        ("x > 0", "`keep`", ">"),
        ("1,5*x", "decimal with a point", ","),
    ] {
        check(&with_equation(equation), said, marked);
    }
}

#[test]
fn what_has_no_meaning_is_refused() {
    for (equation, said, marked) in [
        ("A + v", "cannot add or subtract a 3×3 and a 3×1", "A"),
        ("v * v", "dot(a, b)", "v"),
        ("[A; v]", "cannot put a 3×3 above a 3×1", "A"),
        ("A[4, 1]", "the rows are 1 to 3", "4"),
        ("v[x]", "constant whole number", "x"),
        ("det(v)", "square", "v"),
        ("det(A, A)", "takes 1 argument", "det(A, A)"),
        ("coeffs(1 + sqrt(x), x)", "not a polynomial", "sqrt(x)"),
        (r"(x*A) \ v", "not a polynomial", r"(x*A) \ v"),
        (r"skew(v) \ v", "singular", "skew(v)"),
        ("nullspace(A)", "no null space", "A"),
        ("x/(a - a)", "division by zero", "(a - a)"),
        (
            "y + x/((a + 1)^2 - a^2 - 2*a - 1)",
            "division by zero",
            "x/((a + 1)^2 - a^2 - 2*a - 1)",
        ),
        ("sqrt(-1)*x", "negative", "-1"),
        ("1e400*x", "floating point", "1e400"),
        ("2017348511*x + 1", "prime", "2017348511"),
        ("randn()*x", "only in [sample]", "randn()"),
    ] {
        check(&with_equation(equation), said, marked);
    }
}

#[test]
fn mistakes_in_the_tables_are_found() {
    for (more, said, marked) in [
        ("root = 2", "did you mean `roots`", "root"),
        ("roots = -1", "whole number", "-1"),
        ("outputs = ['x + y']", "name in [define]", "x + y"),
        ("keep = ['x']", "comparison", "'"),
        ("nonzero = ['x - x']", "zero on every instance", "x - x"),
        ("[define]\nx = '1'", "given twice", "x"),
        ("[define]\nb = 'c'\nc = 'b + 1'", "b → c → b", "b"),
        (
            "[define]\n'f(t)' = 'f(t)'\nb = 'f(1)'",
            "in terms of itself",
            "f(t)",
        ),
        (
            "[define]\nb = '1'\noutputs = ['b']",
            "above the first table",
            "outputs",
        ),
        ("[define]\nroots = 2", "above the first table", "roots"),
        (
            "[sample]\nv = 'randn(4)'",
            "3×1 in the problem, but 4×1",
            "v",
        ),
        ("[sample]\na = 'x'", "plant its true value", "x"),
        ("[settings]\nfeild = 'zp'", "did you mean `field`", "feild"),
    ] {
        check(&(with_equation("x") + more), said, marked);
    }
}

#[test]
fn a_file_cannot_name_code_to_run() {
    for (key, value) in [
        ("algebra", "'./evil.so'"),
        ("algebra", r"'C:\evil.dll'"),
        ("algebra", "'sh'"),
        ("linalg", "'/lib/evil.so'"),
    ] {
        check(
            &format!("{}[settings]\n{key} = {value}", with_equation("x")),
            "",
            value,
        );
    }
}

#[test]
fn a_backslash_in_double_quotes_gets_a_hint() {
    for text in [
        r"A \ v", r"A\v", r"A \b", r"A\t", r"A\u", r"A\f", r"A\(v)", r"A \ t", r"A\n", r"A\r",
        r"A\e", r"A\x", r"A\t + 1", r"A\rhs",
    ] {
        let error = error(&format!(
            "{}[define]\nt = 1\nn = 1\nr = 1\nz = \"{text}\"",
            with_equation("x")
        ));
        assert!(
            format!("{error:?}").contains("use single quotes"),
            "{text}: {error:?}"
        );
    }
}

#[test]
fn places_are_right_after_escapes_and_wide_characters() {
    let source = "unknowns = ['λ']\nequations = [\"\"\"\n\\u03bb − λ \\\n   + 2 \\\\ oops\"\"\"]";
    check(source, "test:4:11: unknown name", "oops");
}

#[test]
fn a_mismatch_shows_both_shapes() {
    let error =
        error("inputs = ['R[3,3]']\nunknowns = ['q[4]']\nequations = ['cayley(q[2:4]) * q']");
    assert_eq!(error.to_string(), "cannot multiply a 3×3 by a 4×1");
    let labels = error
        .labels()
        .unwrap()
        .map(|label| label.label().unwrap().to_owned());
    assert_eq!(
        Vec::from_iter(labels),
        ["cayley(q[2:4]) is 3×3", "q is declared as 4×1 on line 2"]
    );
}
