//! Operators and functions, against values worked out by hand.

use crate::support::{at, system};

/// The rows of an expression at a = 2, v = [1; 2; 3], A = [2, 0, 1; 1, 3, 0; 0, 1, 4], x = 3, y = 5.
fn rows(expression: &str) -> String {
    let system = system(&format!(
        "inputs = ['a', 'v[3]', 'A[3,3]']\nunknowns = ['x', 'y']\nequations = ['x', 'y']\noutputs = ['it']
         [define]\nit = ''' {expression} '''\n'twice(a)' = '2*a'\nlater = 'last + 1'\nlast = 7"
    ));
    let inputs = [2, 1, 2, 3, 2, 1, 0, 0, 3, 1, 1, 0, 4].map(f64::from);
    let (values, output) = (at(&system, &inputs, &[3.0, 5.0]), &system.outputs[0]);
    let rows = output.variable.rows;
    let rounded = |&node| ((values[node] * 1e9).round() / 1e9 + 0.0).to_string();
    let row = |row| Vec::from_iter(output.nodes[row..].iter().step_by(rows).map(rounded)).join(" ");
    Vec::from_iter((0..rows).map(row)).join("; ")
}

fn check(cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        assert_eq!(rows(expression), *expected, "{expression}");
    }
}

#[test]
fn operators_bind_as_in_mathematics() {
    check(&[
        ("-x^2", "-9"),
        ("2^3^2", "512"),
        ("a^-2", "0.25"),
        ("x*y/2", "7.5"),
        ("12/a/x", "2"),
        ("x - y - a", "-4"),
        ("x - -y", "8"),
        ("1 + a*x^2", "19"),
        ("1:a^0 + 2", "1 2 3"),
        (r"a \ 6 * x", "9"),
        (r"2*A \ [5; 7; 14]", "0.5; 1; 1.5"),
        ("1.5e2 + .5 + 25E-2", "150.75"),
        ("2.^[1; 2; 3]", "2; 4; 8"),
        ("v .* v ./ [1; 2; 9]", "1; 2; 1"),
        ("v' + 1", "2 3 4"),
        ("6 / v", "6; 3; 2"),
        ("[1, x; 0, 1]^3", "1 9; 0 1"),
        ("A^-1 * A", "1 0 0; 0 1 0; 0 0 1"),
    ]);
}

#[test]
fn matrices_are_joined_and_indexed_by_columns() {
    check(&[
        ("[A[1:2, 2:3], v[1:2]; a, x, y]", "0 1 1; 3 0 2; 2 3 5"),
        ("A[[2, 7]]", "1; 1"),
        ("A[2, :]", "1 3 0"),
        ("A[:, [3, 1]]", "1 2; 0 1; 4 0"),
        ("A'[1, 2]", "1"),
        ("[[i, i^2] for i in 2:4]", "2 4; 3 9; 4 16"),
        ("[[i*j for j in 1:2]' for i in v]", "1 2; 2 4; 3 6"),
        ("[a for a in [7, 8]]", "7; 8"),
        ("[v; 3:2]", "1; 2; 3"),
        ("reshape(1:6, 2, 3)", "1 3 5; 2 4 6"),
        ("vec([1, 2; 3, 4])", "1; 3; 2; 4"),
        ("twice(v') + later", "10 12 14"),
    ]);
}

#[test]
fn functions_have_their_usual_values() {
    check(&[
        ("det(A)", "25"),
        ("trace(A)", "9"),
        ("sum(A)", "12"),
        ("dot(v, [x; y; a])", "19"),
        ("cross(v, [4; 5; 7])", "-1; 5; -3"),
        ("skew(v)", "0 -3 2; 3 0 -1; -2 1 0"),
        ("kron([1, a], [x; y])", "3 6; 5 10"),
        ("kron([1; a], [x; y])'", "3 5 6 10"),
        ("eye(2)", "1 0; 0 1"),
        ("[ones(2), zeros(2, 2)]", "1 0 0; 1 0 0"),
        ("diag([a; x])", "2 0; 0 3"),
        ("diag(A)", "2; 3; 4"),
        ("adjugate(A)", "12 1 -3; -4 8 1; 1 -2 6"),
        ("25 * inv(A)", "12 1 -3; -4 8 1; 1 -2 6"),
        ("inv([x, 1; y, 2])", "2 -1; -5 3"),
        ("inv([1, 2; 3, 4])", "-2 1; 1.5 -0.5"),
        ("sqrt([y^2 - x^2, 9/4])", "4 1.5"),
        ("[sin(pi/x/a), cos(π/x)]", "0.5 0.5"),
        ("quatrot([1; 0; 0; 1])", "0 -2 0; 2 0 0; 0 0 2"),
        ("cayley(v)", "-11 -2 10; 10 -5 10; 2 14 5"),
        ("monomials([x; y], 2)'", "1 3 5 9 15 25"),
        ("jacobian([a*x^2*y; y], [x; y])", "60 18; 0 1"),
        ("jacobian(y/(x - 1)^2 + 9/x, x)", "-2.25"),
        (
            "coeffs([(x + a*y)^2; x + 7], [x*y; y^2; 1])",
            "4 4 0; 0 0 7",
        ),
    ]);
}

#[test]
fn exact_sines_and_cosines_are_those_of_floats() {
    let angles = "(-30:30) * pi/12";
    let gaps =
        format!("[sin({angles}) - sin({angles} * a/2), cos({angles}) - cos({angles} * a/2)]");
    assert_eq!(rows(&gaps), ["0"; 122].join(" "));
}

#[test]
fn a_null_space_is_orthonormal_and_follows_the_rank() {
    check(&[
        ("v' * nullspace(v')", "0 0"),
        ("nullspace(v')' * nullspace(v')", "1 0; 0 1"),
        ("14 * nullspace(skew(v)).^2", "1; 4; 9"),
        ("A[1:2, :] * nullspace(A[[1, 2, 1, 2], :])", "0; 0"),
    ]);
}

#[test]
fn a_large_determinant_follows_the_rank_one_formula() {
    // det(aI + uu') = a^13 · (a + u·u). The second has no pivot on its diagonal, and the third has
    // an unknown and is too large for minors.
    check(&[
        ("det(a*eye(14) + (1:14)' * (1:14)) / a^13 / 1017", "1"),
        ("det(kron(A, [0, 0, 1; 0, 1, 0; 1, 0, 0])) / 25^3", "-1"),
        ("det((x - 2)*eye(13) + ones(13, 13))", "14"),
    ]);
}

#[test]
fn pasted_signs_mean_what_they_show() {
    check(&[
        ("x**2 − y", "4"),
        ("x² – 2×y", "-1"),
        ("vᵀ · v", "14"),
        ("v’ * v", "14"),
        ("x +\n  y # and\n + a", "10"),
        ("x\u{a0}+\u{200b}1e−1", "3.1"),
    ]);
}

#[test]
fn elementary_functions_work_entry_by_entry() {
    check(&[
        ("[norm([x; 4]), norm(A)^2, norm(-a)]", "5 32 2"),
        ("abs(a - v') + abs(-2*x)", "7 6 7"),
        ("sign(v' - a)", "-1 0 1"),
        ("tan(pi/a/a) * tan(atan(y))", "5"),
        ("[asin(1/a), acos(-1/a)] * 6 / pi", "1 4"),
        ("atan2([a, 0, -a], -a) * 4 / pi", "3 4 -3"),
        ("exp(a * log(x))", "9"),
        ("[8^(2/3), (4*a)^(1/3), (x + 1)^-1.5, a^x]", "4 2 0.125 8"),
        ("[4, 9] .^ 0.5", "2 3"),
    ]);
}
