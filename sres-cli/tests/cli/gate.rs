//! What `sres test`, `gen` and `solve` catch before a solver meets real data.

use std::fs::read_to_string;

use serde_json::Value;

use crate::folder::{Folder, Printed, assert_has};

/// Where two circles meet, with the point that the radii were taken from as the ground truth.
const CIRCLES: &str = r#"
inputs = ["A[2,2]", "r[2]"]
unknowns = ["p[2]"]
equations = ["[sum((p - A[:,i]) .^ 2) - r[i]^2 for i in 1:2]"]
[sample]
p = "randn(2)"
A = "randn(2, 2)"
r = "[sqrt(sum((p - A[:,i]) .^ 2)) for i in 1:2]"
"#;

fn three_ranges() -> String {
    let three = CIRCLES.replace("1:2]", "1:3]").replace("r[2]", "r[3]");
    three.replace("2,2]", "2,3]").replace("2, 2)", "2, 3)")
}

fn repository(path: &str) -> String {
    read_to_string(format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn a_sign_slip_fails() {
    let folder = Folder::with("slip.toml", CIRCLES.replacen("p - A", "p + A", 1));
    let printed = folder.feed(1, "sres test slip.toml -n 50", "");
    assert_has(&printed.out, "FAIL  slip");
    assert_has(&printed.out, "found in only 0% of the instances");
    folder.run("sres test slip.toml -n 50 --min-truth 0");
    folder.write("right.toml", CIRCLES);
    folder.run("sres test right.toml -n 50 --min-truth 100");
}

#[test]
fn a_truth_matches_exactly_unless_it_is_listed_up_to_scale() {
    let flipped = |key: &str| {
        let with_output = format!("outputs = ['v']\n{key}\n[define]\nv = '-p'\n[sample]\nv = 'p'");
        Folder::with("v.toml", CIRCLES.replace("[sample]", &with_output))
    };
    flipped("").run("sres test v.toml -n 20");
    flipped("up_to_scale = ['v']").run("sres test v.toml -n 20");
    flipped("up_to_scale = []").feed(1, "sres test v.toml -n 20", "");
}

#[test]
fn a_file_without_ground_truth_says_so() {
    let printed = Folder::new().run("sres test two_conics -n 20 --effort 0");
    assert_has(&printed.out, "no ground truth");
}

#[test]
fn a_spare_equation_is_named_and_fails_under_noise() {
    let folder = Folder::with("ranges.toml", three_ranges());
    let warning = folder.run("sres gen ranges.toml").err;
    assert_has(&warning, "exact constraint");
    assert_has(&warning, "number 3 of 3");
    folder.run("sres test solvers -n 20");
    let noisy = folder.feed(1, "sres test solvers -n 20 --noise 1e-6", "");
    assert_has(&noisy.out, "exact constraint");

    // As the warning advises.
    let keep = "keep = ['abs(sum((p - A[:,3]) .^ 2) - r[3]^2) < 0.01']";
    let repaired = format!("in 1:2]\"]\n{keep}");
    folder.write(
        "ranges.toml",
        three_ranges().replacen("in 1:3]\"]", &repaired, 1),
    );
    assert!(
        !folder
            .run("sres gen ranges.toml")
            .err
            .contains("constraint")
    );
    let result = folder.json("sres test solvers -n 20 --noise 1e-3");
    assert!(result["passed"] == true && result["truth_found_percent"].is_null());
    folder.fails(2, "sres test solvers --noise=-1", "from 0 up");
}

/// The published formulation, which does not centre its points, on the surface of the Earth.
#[test]
fn a_far_origin_is_accurate_or_warned_of() {
    let centred = repository("problems/p4pfr_elim_f.toml");
    let centred = centred.replace("- t)\"", "- t) + [4e6; 3e6; 4e6]\"");
    let folder = Folder::with("centred.toml", &centred);
    let plain = centred.replace("X - X[:,1] * ones(1, 4)", "X");
    folder.write("plain.toml", plain.replace("- C[:, 1:3] * X[:,1]", ""));
    let data = folder.run("sres sample centred.toml -n 30");
    let warnings = |name: &str| {
        let line = format!("sres solve {name} - --effort 0 --real --json");
        let printed = folder.feed(0, &line, &data.out);
        for (instance, answer) in data.objects().iter().zip(printed.objects()) {
            let truth = instance["ground truth"]["f"].as_f64().unwrap();
            let found = |root: &Value| root["outputs"]["f"][0].as_f64().unwrap();
            let mut roots = answer["roots"].as_array().unwrap().iter();
            assert!(roots.any(|root| (found(root) / truth - 1.0).abs() < 1e-5));
        }
        printed.err
    };
    warnings("plain.toml");
    // The rounding of the data alone moves a root of the fifth instance in its sixth digit.
    assert_eq!(warnings("centred.toml"), "");

    // A circle through three points, whose squared radius is a difference of numbers near 1e13.
    let points = r#"{"m": [[4000000.1, 4000001.3, 4000000.7], [3000000.2, 3000000.4, 3000001.9]]}"#;
    let circle = |unknown: &str, equation: &str, rest: &str| {
        let file = format!(
            "inputs = ['m[2,3]']\nunknowns = ['c[2]', '{unknown}']\n\
             equations = ['[{equation} for i in 1:3]']\noutputs = ['square']\n{rest}"
        );
        folder.write("circle.toml", file);
        folder
            .feed(0, "sres solve circle.toml - --effort 0", points)
            .err
    };
    let expanded = "dot(m[:,i], m[:,i] - 2*c) + k";
    let warning = circle("k", expanded, "[define]\nsquare = 'dot(c, c) - k'");
    assert_has(&warning, "farther from their origin");
    assert_eq!(
        circle("square", "dot(m[:,i] - c, m[:,i] - c) - square", ""),
        ""
    );
}

#[test]
fn the_rust_kernel_is_judged() {
    let folder = Folder::with("circles.toml", CIRCLES);
    let mut command = folder.command("sres test circles.toml -n 200 --kernel rust --json");
    let output = command.env("RUSTFLAGS", "-Copt-level=0").output().unwrap();
    let kernel = &Printed::of(output, 0, "test").objects()[0]["kernel"];
    assert_eq!(kernel["random"]["truth_found_percent"], 100.0);
    assert_eq!(kernel["structured"]["instances"], 40);
}

/// What the test says of a C kernel whose batch call is followed by these statements for each `i`.
fn with_fault(fault: &str) -> Value {
    let folder = Folder::with("circles.toml", CIRCLES);
    let wrapper = format!(
        "#include \"solvers/circles.h\"\n\
         static void faulty(size_t n, const double *in, double *out, int *found, double *work) {{\n\
             circles_solve_batch(n, in, out, found, work);\n\
             for (size_t i = 0; i < n; i++, in += 6, out += 4) {{ {fault} }}\n\
         }}\n\
         #define circles_solve_batch faulty\n"
    );
    folder.write("faulty.h", wrapper);
    folder.run("sres gen circles.toml --emit c");
    let mut command = folder.command("sres test solvers -n 300 --kernel c --json");
    let output = command
        .env("CFLAGS", "-O0 -include faulty.h")
        .output()
        .unwrap();
    Printed::of(output, i32::from(!fault.is_empty()), fault).objects()[0]["kernel"].take()
}

#[test]
#[ignore = "needs a C compiler"]
fn a_faulty_kernel_fails() {
    let failures = |kernel: &Value, kind: &str| kernel[kind]["failures"].as_u64().unwrap();
    assert_eq!(failures(&with_fault(""), "structured"), 0);
    // No random instance has two equal coordinates.
    let on_tidy_data = with_fault("if (in[0] == in[2]) found[i] = 0;");
    assert_eq!(failures(&on_tidy_data, "random"), 0);
    assert!(failures(&on_tidy_data, "structured") > 0);
    assert_eq!(
        on_tidy_data["failed"][0]["inputs"][0],
        on_tidy_data["failed"][0]["inputs"][2]
    );
    for fault in ["out[0] += 1e-4;", "out[2] = out[0]; out[3] = out[1];"] {
        assert!(failures(&with_fault(fault), "random") > 290, "{fault}");
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn a_chart_that_tidy_motion_leaves_is_warned_of() {
    let general = repository("problems/relpose_f_E_f_6pt.toml");
    let fixed = "[-(inv(A[:, 1:6]) * A[:, 7:9]) * [1; x; y]; 1; x; y]";
    let folder = Folder::with(
        "plain.toml",
        general.replace("nullspace(A) * [x; y; 1]", fixed),
    );
    let mut command =
        folder.command("sres test plain.toml -n 900 --effort 0 --kernel c --max-fail 100");
    let printed = Printed::of(command.env("CFLAGS", "-O0").output().unwrap(), 0, "test");
    assert_has(
        &printed.err,
        "no root at the ground truth of some tidy scenes",
    );
}

/// The largest problems take minutes, and are left to `sres test problems --kernel c` itself.
#[test]
#[ignore = "needs a C compiler"]
fn the_catalogue_passes_on_structured_instances() {
    const MOST_COLUMNS: u64 = 50;
    let folder = Folder::new();
    let hard = repository("benches/hard_published.toml");
    let mut tested = 0;
    for problem in folder.run("sres list --json").objects() {
        let name = problem["name"].as_str().unwrap();
        let columns = || folder.json(&format!("sres gen {name} --effort 0"))["cols"].as_u64();
        if hard.contains(&format!("[{name}]")) || columns().unwrap() > MOST_COLUMNS {
            continue;
        }
        let line = format!("sres test solvers/{name}.sres.json -n 135 --kernel c --min-truth 99");
        let output = folder.command(&line).env("CFLAGS", "-O0").output().unwrap();
        assert_eq!(Printed::of(output, 0, name).err, "", "{name}");
        tested += 1;
    }
    assert!(tested >= 15);
}
