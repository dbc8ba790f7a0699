//! `sres gen` and `sres convert`.

use serde_json::json;

use crate::folder::{Folder, SQUARE, assert_has, real_parts};

#[test]
fn gen_prints_the_contract_and_skips_what_is_up_to_date() {
    let folder = Folder::with("my-square.toml", SQUARE);
    let first = folder.json("sres gen my-square.toml");
    assert_eq!(first["name"], "my-square");
    assert_eq!(first["roots"], 2);
    assert!(
        first["front"]
            .as_array()
            .unwrap()
            .contains(&json!([first["rows"], first["cols"]]))
    );
    assert!(first["method"].is_string() && first["seconds"].is_f64());
    assert!(folder.path(first["solver"].as_str().unwrap()).is_file());
    assert_eq!(folder.list("solvers"), ["my-square.sres.json"]);
    assert_eq!(first["up_to_date"], false);

    assert_eq!(
        folder.run("sres gen my-square.toml").err,
        "",
        "there is no search"
    );
    assert_has(
        &folder.run("sres gen my-square.toml --force").err,
        "searching",
    );
    assert_eq!(
        folder.json("sres gen my-square.toml --seed 1")["up_to_date"],
        false
    );
}

#[test]
fn check_fails_on_whatever_is_stale_and_writes_nothing() {
    let folder = Folder::with("square.toml", SQUARE);
    let check = "sres gen square.toml --check";
    folder.fails(1, check, "is missing");
    assert_eq!(folder.list(""), ["square.toml"]);
    folder.run("sres gen square.toml --emit c");
    folder.run(check);
    folder.fails(1, &format!("{check} --emit python"), "square.py");
    folder.fails(1, &format!("{check} --goal small"), "--goal");

    // A checkout on Windows changes only line ends.
    let header = folder.read("solvers/square.h");
    for name in [
        "square.toml",
        "solvers/square.h",
        "solvers/square.sres.json",
    ] {
        folder.write(name, folder.read(name).replace('\n', "\r\n"));
    }
    folder.run(check);
    folder.write("solvers/square.h", format!("{header}int edited;\n"));
    folder.fails(1, check, "square.h");

    folder.write("square.toml", SQUARE.replace("x^2", "x^3"));
    let printed = folder.fails(1, &format!("{check} --json"), "has changed");
    assert_eq!(printed.objects()[0]["up_to_date"], false);
    // The header is refreshed, though this command does not ask for it.
    folder.run("sres gen square.toml");
    folder.run(check);
    assert_ne!(folder.read("solvers/square.h"), header);
}

#[test]
fn settings_apply_and_flags_win() {
    let settings = "[settings]\nmethod = \"u\"\nemit = [\"rust\"]\nfield = \"float\"";
    let folder = Folder::with("square.toml", format!("{SQUARE}{settings}"));
    assert_eq!(folder.json("sres gen square.toml -o one")["method"], "u");
    assert_eq!(folder.list("one"), ["square.rs", "square.sres.json"]);
    assert_has(&folder.read("one/square.sres.json"), r#""field": "float""#);
    let flagged =
        folder.json("sres gen square.toml -o two --method action --emit c --field rational");
    assert_eq!(flagged["method"], "action");
    assert_eq!(folder.list("two"), ["square.h", "square.sres.json"]);
    assert_has(
        &folder.read("two/square.sres.json"),
        r#""field": "rational""#,
    );
}

#[test]
fn a_solver_file_is_emitted_as_it_is() {
    let folder = Folder::with("square.toml", SQUARE);
    folder.run("sres gen square.toml --seed 3");
    folder.run("sres gen solvers/square.sres.json --emit c,rust,python,matlab -o out");
    assert_eq!(
        folder.list("out"),
        [
            "square.h",
            "square.m",
            "square.py",
            "square.rs",
            "square.sres.json"
        ]
    );
    assert_eq!(
        folder.read("out/square.sres.json"),
        folder.read("solvers/square.sres.json")
    );
    assert_eq!(
        folder.json("sres gen out -o out")["emitted"]
            .as_array()
            .unwrap()
            .len(),
        4
    );
}

#[test]
fn nothing_is_lost_to_a_name_that_is_taken() {
    let folder = Folder::with("a/square.toml", SQUARE);
    folder.write("b/Square.toml", SQUARE.replace("x^2", "x^3"));
    folder.fails(2, "sres gen a b", "under one name");
    assert_eq!(folder.json("sres check solvers")["roots"], 2);

    folder.write("solvers/square.py", "print('mine')");
    folder.fails(2, "sres gen a --emit python", "not written by sres");
    assert_eq!(folder.read("solvers/square.py"), "print('mine')");
    folder.run("sres gen a --emit python --force");
    assert_has(&folder.read("solvers/square.py"), "def solve");
}

#[test]
fn a_name_is_never_a_path() {
    let folder = Folder::with("p.toml", format!("name = \"../../up\"\n{SQUARE}"));
    assert_eq!(
        folder.json("sres gen p.toml -o a/b --emit c")["name"],
        "../../up"
    );
    assert_eq!(folder.list("a/b"), ["up.h", "up.sres.json"]);
    assert_eq!(folder.list(""), ["a", "p.toml"]);
}

#[test]
fn a_failure_leaves_the_old_solver() {
    let folder = Folder::with("square.toml", SQUARE);
    folder.run("sres gen square.toml");
    let old = folder.read("solvers/square.sres.json");
    folder.write(
        "square.toml",
        SQUARE.replace(", \"y = b*x\"", ", \"y*(x^2 - a)\""),
    );
    folder.fails(2, "sres gen square.toml", "infinitely many");
    assert_eq!(folder.list("solvers"), ["square.sres.json"]);
    assert_eq!(folder.read("solvers/square.sres.json"), old);
}

#[test]
fn a_damaged_solver_is_refused_and_made_anew() {
    let folder = Folder::with("square.toml", SQUARE);
    folder.run("sres gen square.toml");
    let whole = folder.read("solvers/square.sres.json");
    folder.write("solvers/square.sres.json", &whole[..whole.len() / 2]);
    assert_has(
        &folder.fails(2, "sres test solvers", "damaged").err,
        "square.sres.json",
    );
    folder.run("sres gen square.toml");
    assert_eq!(folder.read("solvers/square.sres.json"), whole);
}

#[test]
fn a_time_limit_ends_with_the_best_solver_so_far() {
    let folder = Folder::new();
    let result = folder.json("sres gen three_quadrics --effort 1000000 --time-limit 2 --threads 1");
    assert_eq!(result["cut_short"], true);
    folder.run("sres test solvers --instances 50");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_with_the_best_solver_so_far_or_says_that_there_is_none() {
    use std::io::{BufRead, BufReader, Read};

    let folder = Folder::new();
    let mut child = folder
        .command("sres gen three_quadrics --effort 1000000 --threads 1")
        .spawn()
        .unwrap();
    let mut notes = BufReader::new(child.stderr.take().unwrap());
    let mut text = String::new();
    notes.read_line(&mut text).unwrap();
    assert_has(&text, "8 roots");
    let signal = format!("kill -INT {}", child.id());
    assert!(
        folder
            .command("sh -c")
            .arg(signal)
            .status()
            .unwrap()
            .success()
    );
    notes.read_to_string(&mut text).unwrap();
    assert_has(&text, "interrupted");
    match child.wait().unwrap().code() {
        Some(0) => drop(folder.run("sres test solvers --instances 50")),
        Some(1) => assert!(
            text.contains("error") && folder.list("").is_empty(),
            "{text}"
        ),
        other => panic!("status {other:?}: {text}"),
    }
}

#[test]
fn conversion_keeps_the_original_and_its_roots() {
    let folder = Folder::new();
    let original = folder.json("sres gen two_conics --method resultant --goal small");
    let action = folder.json("sres convert solvers --to action");
    assert_eq!(
        (&action["equivalent"], &action["method"]),
        (&json!(true), &json!("action"))
    );
    assert_eq!(folder.json("sres gen solvers")["method"], "resultant");
    let back = folder.json("sres convert solvers/action --to resultant -o back");
    assert_eq!(
        (&back["rows"], &back["method"]),
        (&original["rows"], &original["method"])
    );
    folder.write("conics.csv", "1,0,1,0,0,-5,0,1,0,0,0,-2");
    let roots = real_parts(&folder.json("sres solve solvers/action conics.csv"));
    assert_eq!(roots, [[-2.0, -1.0], [-1.0, -2.0], [1.0, 2.0], [2.0, 1.0]]);

    let refused = folder.feed(
        1,
        "sres convert two_conics --method hidden --to action --json",
        "",
    );
    assert_eq!(refused.objects()[0]["equivalent"], false);
}

#[test]
#[ignore = "needs Singular, Macaulay2 and LAPACK"]
fn backends_are_chosen_by_flag() {
    let folder = Folder::new();
    for algebra in ["singular", "macaulay2"] {
        assert_eq!(
            folder.json(&format!(
                "sres gen two_conics --effort 0 --algebra {algebra}"
            ))["roots"],
            4
        );
        assert_has(&folder.read("solvers/two_conics.sres.json"), algebra);
    }
    folder.run("sres test solvers --instances 50 --linalg lapack");
}

#[test]
fn a_solver_is_not_taken_for_another_formulation() {
    let folder = Folder::with("square.toml", SQUARE);
    let (auto, written) = (
        "sres gen square",
        "sres gen square --formulation as-written",
    );
    let solver = folder.json(written);
    assert_eq!(solver["formulation"], serde_json::json!([]));
    assert_eq!(
        (&solver["roots"], &solver["reduced_roots"]),
        (&2.into(), &2.into())
    );
    assert_eq!(folder.json(written)["up_to_date"], true);
    folder.fails(
        1,
        &format!("{auto} --formulation auto --check"),
        "another --formulation",
    );
    assert_eq!(folder.json(auto)["up_to_date"], false);
    assert_eq!(
        folder.json(&format!("{auto} --formulation auto"))["up_to_date"],
        true
    );
    folder.fails(1, &format!("{written} --check"), "another --formulation");
    let printed = folder.run("sres test solvers -n 5 --formulation as-written");
    assert_has(&printed.err, "--formulation has no effect");
}

#[test]
fn check_and_gen_tell_each_step_of_the_formulation() {
    let problem = "inputs = ['a', 'b']\nunknowns = ['x', 'y', 'z']\n\
                   equations = ['x^2 + y^2 = a', 'x*y = b', 'z = x + a*y']";
    let folder = Folder::with("p.toml", problem);
    for command in ["sres check p", "sres gen p --force"] {
        let (object, text) = (folder.json(command), folder.run(command).out);
        assert_eq!(object["roots"], 4);
        let steps = object["formulation"].as_array().unwrap();
        assert!(!steps.is_empty() && object["reduced_roots"].as_u64().unwrap() <= 4);
        for step in steps {
            assert_has(&text, step.as_str().unwrap());
        }
        let written = folder.json(&format!("{command} --formulation as-written"));
        assert_eq!(written["reduced_roots"], 4);
        assert_eq!(written["formulation"], serde_json::json!([]));
    }
    let paper = folder.json("sres gen p --method resultant");
    assert_eq!(paper["formulation"], serde_json::json!([]));
    assert_eq!(paper["reduced_first"], 0);
}
