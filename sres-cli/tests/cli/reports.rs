//! `sres test`, and the files that it writes.

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::folder::{Folder, SQUARE, assert_has};

/// The names of the elements of a well-formed document.
fn elements(xml: &str) -> Vec<String> {
    let mut reader = Reader::from_str(xml);
    let mut names = Vec::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                assert!(tag.attributes().all(|attribute| attribute.is_ok()));
                names.push(String::from_utf8_lossy(tag.name().as_ref().as_ref()).into_owned());
            }
            Event::Eof => return names,
            _ => {}
        }
    }
}

#[test]
fn test_prints_the_contract() {
    let folder = Folder::new();
    let result = folder.json("sres test two_conics --instances 300 --effort 0");
    assert_eq!(result["name"], "two_conics");
    assert_eq!(result["instances"], 300);
    assert_eq!(result["fail_percent"], 0.0);
    assert!(result["truth_found_percent"].is_null());
    let mean = result["mean"].as_f64().unwrap();
    assert!(mean < -15.0 && result["median"].as_f64().unwrap() < -15.0);
    let rough =
        folder.json("sres test two_conics --instances 300 --effort 0 --no-polish --max-fail 100");
    assert!(rough["mean"].as_f64().unwrap() > mean);
}

#[test]
fn junit_tells_passes_failures_and_errors_apart() {
    let folder = Folder::with("p/good.toml", SQUARE);
    // Without polishing, a root that is double on every instance counts as repeated.
    folder.write(
        "p/double.toml",
        "inputs = ['a']\nunknowns = ['x']\nequations = ['(x - a)^2']",
    );
    let test = "sres test p --instances 50 --no-polish --junit out/results.xml";
    assert_has(&folder.feed(1, test, "").out, "FAIL  double");
    folder.run(&format!("{test} --max-fail 100"));
    folder.write("p/broken.toml", "unknowns = ['<&\"']");
    folder.feed(2, test, "");
    let xml = folder.read("out/results.xml");
    assert_has(&xml, r#"tests="3" failures="1" errors="1""#);
    let count = |name| {
        elements(&xml)
            .iter()
            .filter(|element| *element == name)
            .count()
    };
    assert_eq!(["testcase", "failure", "error"].map(count), [3, 1, 1]);
}

/// Two unknowns, and a ground truth.
const CIRCLES: &str = r#"
inputs = ["B[2,2]", "square[2]"]
unknowns = ["position[2]"]
equations = ["[norm(position - B[:,i])^2 - square[i] for i in 1:2]"]
[sample]
position = "randn(2)"
square = "[norm(position - B[:,i])^2 for i in 1:2]"
"#;

#[test]
fn the_report_overlays_solvers_and_stands_alone() {
    let folder = Folder::with("mine.toml", CIRCLES);
    folder.run("sres gen mine --method resultant -o one");
    folder.run("sres gen mine --method action -o two");
    folder.run("sres test one two --instances 100 --report page.html --svg plots");
    let kinds = [
        "error-position",
        "front",
        "newton-polygons",
        "real-roots",
        "residuals",
        "template-2",
        "template",
    ];
    assert_eq!(
        folder.list("plots"),
        kinds.map(|kind| format!("mine-{kind}.svg"))
    );
    let page = folder.read("page.html");
    for name in folder.list("plots") {
        let svg = folder.read(&format!("plots/{name}"));
        assert_eq!(elements(&svg)[0], "svg");
        assert!(page.contains(&svg) && !svg.contains("NaN"), "{name}");
    }
    let residuals = folder.read("plots/mine-residuals.svg");
    assert!(residuals.contains("resultant ") && residuals.contains("action "));
    assert!(!page.contains("src=") && !page.contains("href=\"http"));
}

#[test]
fn names_and_descriptions_stay_text() {
    let hostile = "</svg><script>alert(1)</script>\\\"]]>&\\u0001";
    let folder = Folder::with(
        "p.toml",
        format!("name = \"../{hostile}\"\nabout = \"{hostile}\"\n{SQUARE}"),
    );
    folder.run("sres gen p.toml -o a&b");
    folder.run(
        "sres test p.toml a&b --instances 20 --report page.html --junit results.xml --svg plots",
    );
    assert_eq!(
        folder.list(""),
        ["a&b", "p.toml", "page.html", "plots", "results.xml"]
    );
    for name in ["page.html", "results.xml"] {
        let text = folder.read(name);
        assert_has(&text, "&lt;script&gt;alert(1)");
        assert!(!text.contains("<script") && !text.contains("a&b") && !text.contains('\u{1}'));
    }
}

#[test]
fn a_problem_without_roots_has_a_report() {
    let folder = Folder::with(
        "none.toml",
        "unknowns = ['x', 'y']\nequations = ['x = y', 'x = y + 1']",
    );
    folder.run("sres test none.toml --report page.html");
    assert_has(&folder.read("page.html"), "none: 0 roots");
}
