//! No output lands on a problem file or another input.

use crate::folder::{Folder, SQUARE, assert_has};

#[test]
fn reports_spare_inputs_and_other_work() {
    let folder = Folder::with("b.toml", SQUARE);
    let files = [
        "a.toml",
        "A.TOML",
        "problem",
        "problem.xml",
        "data.csv",
        "notes.txt",
    ];
    files.iter().for_each(|name| folder.write(name, SQUARE));
    for flag in ["--report", "--junit", "--svg"] {
        for name in files {
            let line = format!("sres test {flag} {name} b.toml problem.xml");
            assert_eq!(folder.fails(2, &line, "left as it is").out, "");
            assert_eq!(folder.read(name), SQUARE);
        }
    }
    for name in ["a", "p3p", "new/../notes.txt", "./b.toml"] {
        folder.fails(2, &format!("sres test --junit {name} b.toml"), name);
    }
    folder.fails(
        2,
        "sres test b.toml --junit out --report ./out",
        "both name",
    );
    assert_eq!(folder.list("").len(), files.len() + 1);
}

#[test]
fn a_report_replaces_an_earlier_one() {
    let folder = Folder::with("b.toml", SQUARE);
    folder.write("page.html", "stale");
    folder.write("results", "");
    for _ in 0..2 {
        folder.run("sres test b.toml -n 5 --report page.html --junit results --svg plots");
    }
    assert_has(&folder.read("page.html"), "<svg");
    assert_has(&folder.read("results"), "<testsuite");
}

#[test]
fn solvers_and_code_spare_inputs_and_other_work() {
    let folder = Folder::with("square.toml", SQUARE);
    let script = "# Run `sres gen square.toml` first.\n";
    folder.write("square.py", script);
    folder.run("sres gen square.toml -o . --method resultant --formulation as-written");
    assert_eq!(folder.read("square.py"), script);

    let solver = folder.read("square.sres.json");
    let convert = "sres convert square.sres.json --to action -o .";
    folder.fails(2, convert, "is an input");
    assert_eq!(folder.read("square.sres.json"), solver);
    assert_eq!(
        folder.json(&format!("{convert} --force"))["method"],
        "action"
    );

    folder.fails(2, "sres gen -o square.toml p3p", "not a folder");
    assert_eq!(folder.read("square.toml"), SQUARE);
}

#[cfg(unix)]
#[test]
fn links_are_followed() {
    let folder = Folder::with("square.toml", SQUARE);
    for (link, command) in [
        ("page.html", "sres test p3p --report page.html"),
        ("plot.svg", "sres test p3p --svg ."),
        ("square.h", "sres gen square.toml -o . --emit c --force"),
        ("square.sres.json", "sres gen square.toml -o . --force"),
    ] {
        std::os::unix::fs::symlink("square.toml", folder.path(link)).unwrap();
        folder.fails(2, command, "left as it is");
        assert_eq!(folder.read("square.toml"), SQUARE);
    }
}
