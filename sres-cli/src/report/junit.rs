//! JUnit XML, which CI services show as a list of tests.

use super::{Case, escaped};

pub fn junit(cases: &[Case]) -> String {
    let (mut failures, mut errors, mut seconds) = (0, 0, 0.0);
    let mut body = String::new();
    for case in cases {
        let (name, file, time, inner) = match case {
            Case::Tested(tested) => {
                let failure = tested
                    .complaint()
                    .map(|complaint| fault("failure", &complaint));
                failures += usize::from(failure.is_some());
                let figures = escaped(&tested.figures().join("\n"));
                let inner = format!(
                    "{}      <system-out>{figures}</system-out>\n",
                    failure.unwrap_or_default()
                );
                (
                    tested.solver.problem().name(),
                    &tested.source,
                    tested.seconds,
                    inner,
                )
            }
            Case::Broken { subject, cause } => {
                errors += 1;
                (subject.as_str(), subject, 0.0, fault("error", cause))
            }
        };
        seconds += time;
        let (name, file) = (escaped(name), escaped(file));
        body += &format!(
            "    <testcase name=\"{name}\" classname=\"{file}\" time=\"{time:.3}\">\n{inner}    </testcase>\n"
        );
    }
    let tests = cases.len();
    let totals = format!(
        r#"name="sres" tests="{tests}" failures="{failures}" errors="{errors}" time="{seconds:.3}""#
    );
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <testsuites {totals}>\n  <testsuite {totals}>\n{body}  </testsuite>\n</testsuites>\n"
    )
}

fn fault(element: &str, message: &str) -> String {
    let message = escaped(message);
    format!("      <{element} message=\"{message}\">{message}</{element}>\n")
}
