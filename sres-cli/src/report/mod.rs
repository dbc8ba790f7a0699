//! What `sres test` writes: JUnit XML, one HTML page, and the page's plots as SVG files.

mod chart;
mod figures;
mod junit;
mod page;
mod verdict;

pub use figures::plots;
pub use junit::junit;
pub use page::page;
pub use verdict::{Audited, Tested, constraint_advice};

/// One argument's part in a run.
pub enum Case {
    Tested(Box<Tested>),
    /// It could not be read, or no solver was found.
    Broken {
        subject: String,
        cause: String,
    },
}

/// The tested solvers, grouped by their problem's name in the order of appearance.
fn by_problem(cases: &[Case]) -> Vec<Vec<&Tested>> {
    let mut groups: Vec<Vec<&Tested>> = Vec::new();
    for case in cases {
        let Case::Tested(tested) = case else { continue };
        let name = tested.solver.problem().name();
        match groups
            .iter_mut()
            .find(|group| group[0].solver.problem().name() == name)
        {
            Some(group) => group.push(tested),
            None => groups.push(vec![tested]),
        }
    }
    groups
}

/// Any text as XML or HTML text, fit for an attribute too.
fn escaped(text: &str) -> String {
    quick_xml::escape::escape(xml_safe(text)).into_owned()
}

/// The text without the characters that XML cannot hold in any form.
fn xml_safe(text: &str) -> String {
    crate::terminal::printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
