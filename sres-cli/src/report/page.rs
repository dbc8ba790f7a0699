//! The HTML report: one file with no script, which loads nothing else.

use super::figures::{Plot, plots_by_problem};
use super::{Case, Tested, by_problem, escaped};
use crate::failure::Failure;
use crate::notation::{counted, percent};

const OPENING: &str = include_str!("page.html");
const COLUMNS: [&str; 9] = [
    "result",
    "solver",
    "method",
    "size",
    "instances",
    "mean log₁₀ residual",
    "median",
    "failed",
    "truth found",
];

pub fn page(cases: &[Case]) -> Result<String, Failure> {
    let groups = by_problem(cases);
    let header: String = COLUMNS.map(|title| format!("<th>{title}</th>")).concat();
    let rows: String = cases.iter().map(|case| row(case, &groups)).collect();
    let mut page =
        format!("{OPENING}<div class=\"table\"><table>\n<tr>{header}</tr>\n{rows}</table></div>\n");
    for (number, (group, plots)) in groups.iter().zip(plots_by_problem(&groups)?).enumerate() {
        page += &section(number, group[0], &plots);
    }
    Ok(page
        + concat!(
            "<p>Made by sres ",
            env!("CARGO_PKG_VERSION"),
            ".</p>\n</body>\n</html>\n"
        ))
}

fn row(case: &Case, groups: &[Vec<&Tested>]) -> String {
    let tested = match case {
        Case::Tested(tested) => &**tested,
        Case::Broken { subject, cause } => {
            let (subject, cause, rest) = (escaped(subject), escaped(cause), COLUMNS.len() - 2);
            return format!(
                "<tr><td class=\"failed\">error</td><td>{subject}</td><td colspan=\"{rest}\">{cause}</td></tr>\n"
            );
        }
    };
    let Tested {
        solver, stability, ..
    } = tested;
    let verdict = if tested.complaint().is_some() {
        "failed"
    } else {
        "ok"
    };
    let section = groups
        .iter()
        .position(|group| group.iter().any(|other| std::ptr::eq(*other, tested)));
    let cells = [
        format!(
            "<a href=\"#problem-{}\">{}</a>",
            section.unwrap_or(0),
            escaped(&tested.source)
        ),
        format!(
            "{}{}",
            solver.method(),
            if tested.polished { "" } else { ", unpolished" }
        ),
        solver.size().to_string(),
        stability.instances.to_string(),
        format!("{:.2}", stability.mean),
        format!("{:.2}", stability.median),
        percent(stability.fail_percent),
        stability.truth_found_percent.map_or("–".into(), percent),
    ];
    let cells = cells.map(|cell| format!("<td>{cell}</td>")).concat();
    let mut rows = format!("<tr><td class=\"{verdict}\">{verdict}</td>{cells}</tr>\n");
    for remark in tested
        .figures()
        .into_iter()
        .skip(1)
        .chain(tested.complaints())
    {
        let (remark, rest) = (escaped(&remark), COLUMNS.len() - 1);
        rows += &format!("<tr><td></td><td colspan=\"{rest}\">{remark}</td></tr>\n");
    }
    rows
}

fn section(number: usize, tested: &Tested, plots: &[Plot]) -> String {
    let problem = tested.solver.problem();
    let [name, about, source] = [problem.name(), problem.about(), problem.source()].map(escaped);
    let roots = counted(tested.solver.root_count(), "root");
    let figures: String = plots.iter().map(figure).collect();
    format!(
        "<h2 id=\"problem-{number}\">{name}: {roots}</h2>\n<p>{about}</p>\n\
         <details><summary>The problem file</summary><pre>{source}</pre></details>\n\
         <div class=\"plots\">\n{figures}</div>\n"
    )
}

fn figure(
    Plot {
        file_name,
        title,
        svg,
    }: &Plot,
) -> String {
    let (title, address) = (escaped(title), percent_encoded(svg));
    format!(
        "<figure aria-label=\"{title}\">{svg}<figcaption>\
         <a download=\"{file_name}\" href=\"data:image/svg+xml,{address}\">Save as SVG</a>\
         </figcaption></figure>\n"
    )
}

/// The text as the body of a `data:` address in double quotes.
fn percent_encoded(text: &str) -> String {
    let encode = |byte: u8| match byte.is_ascii_alphanumeric() || b" =/:,.-()".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    text.bytes().map(encode).collect()
}
