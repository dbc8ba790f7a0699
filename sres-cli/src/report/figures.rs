//! The figures of one problem. Its solvers are overlaid, each in one colour throughout.

use std::collections::{BTreeMap, HashSet};

use sres_core::Size;
use sres_emit::identifier;
use sres_polytope::Polytope;

use super::chart::{Axis, Chart, Mark, Point, Series};
use super::{Case, Tested, by_problem};
use crate::failure::Failure;
use crate::notation::entry_names;

/// Errors below this log10 share the first bar, so that one tiny value does not squeeze the rest.
const FLOOR: f64 = -20.0;
const CEILING: f64 = 4.0;
const BARS_PER_DECADE: f64 = 4.0;
/// More polygons than colours could not be told apart.
const MOST_POLYGONS: usize = 7;

pub struct Plot {
    pub file_name: String,
    pub title: String,
    pub svg: String,
}

/// Every plot of a run.
pub fn plots(cases: &[Case]) -> Result<Vec<Plot>, Failure> {
    Ok(plots_by_problem(&by_problem(cases))?
        .into_iter()
        .flatten()
        .collect())
}

/// The plots of each group. No two share a file name, even where case does not count.
pub fn plots_by_problem(groups: &[Vec<&Tested>]) -> Result<Vec<Vec<Plot>>, Failure> {
    let mut taken = HashSet::new();
    let mut plot = |name: &str, (kind, chart): (String, Chart)| {
        let stem = format!("{}-{kind}", identifier(name));
        let numbered = (2..).map(|number| format!("{stem}-{number}"));
        let mut stems = std::iter::once(stem.clone()).chain(numbered);
        let stem = stems
            .find(|stem| taken.insert(stem.to_lowercase()))
            .unwrap_or_default();
        Ok(Plot {
            file_name: stem + ".svg",
            svg: chart.svg()?,
            title: chart.title,
        })
    };
    (groups.iter())
        .map(|group| {
            charts(group)
                .into_iter()
                .map(|chart| plot(group[0].solver.problem().name(), chart))
                .collect()
        })
        .collect()
}

fn charts(group: &[&Tested]) -> Vec<(String, Chart)> {
    let residuals = histogram(group, "Residuals", "log₁₀ residual", |tested| {
        &tested.stability.log_residuals
    });
    let mut charts = vec![("residuals".to_owned(), residuals)];
    for truth in &group[0].stability.truth_errors {
        let title = format!("Error in {}", truth.name);
        let chart = histogram(
            group,
            &title,
            "log₁₀ relative error against the ground truth",
            |tested| {
                let errors = tested
                    .stability
                    .truth_errors
                    .iter()
                    .find(|errors| errors.name == truth.name);
                errors.map_or(&[], |errors| &errors.log_errors)
            },
        );
        charts.push((format!("error-{}", identifier(&truth.name)), chart));
    }
    charts.push(("real-roots".into(), Some(real_roots(group))));
    charts.push(("front".into(), front(group)));
    charts.extend(
        group
            .iter()
            .map(|tested| ("template".into(), sparsity(tested))),
    );
    charts.push(("newton-polygons".into(), newton_polygons(group[0])));
    charts
        .into_iter()
        .filter_map(|(kind, chart)| Some((kind, chart?)))
        .collect()
}

fn series(group: &[&Tested], colour: usize, marks: Vec<Mark>) -> Series {
    let Tested { solver, source, .. } = group[colour];
    let mut label = format!("{} {}", solver.method(), solver.size());
    if group.len() > 1 {
        label += &format!(", {source}");
    }
    Series {
        label,
        colour,
        marks,
    }
}

fn histogram<'a>(
    group: &[&'a Tested],
    title: &str,
    axis: &str,
    values: impl Fn(&'a Tested) -> &'a [f64],
) -> Option<Chart> {
    let shares = |tested: &&'a Tested| {
        let (values, mut shares) = (values(tested), BTreeMap::new());
        for value in values {
            let bar = (value.clamp(FLOOR, CEILING) * BARS_PER_DECADE).floor() as i32;
            *shares.entry(bar).or_insert(0.0) += 100.0 / values.len() as f64;
        }
        shares
    };
    let all: Vec<BTreeMap<i32, f64>> = group.iter().map(shares).collect();
    let bars = || all.iter().flat_map(BTreeMap::keys).copied();
    let (first, last) = (bars().min()?, bars().max()?);
    let edge = |bar: i32| f64::from(bar) / BARS_PER_DECADE;
    let outline = |shares: &BTreeMap<i32, f64>| {
        let share = |bar| shares.get(&bar).copied().unwrap_or(0.0);
        let steps = (first..=last + 1)
            .flat_map(|bar| [(edge(bar), share(bar - 1)), (edge(bar), share(bar))]);
        Mark::Area(steps.collect())
    };
    let highest = all
        .iter()
        .flat_map(BTreeMap::values)
        .copied()
        .fold(0.0, f64::max);
    Some(Chart {
        title: title.into(),
        x: Axis::whole(axis, edge(first - 1).floor()..edge(last + 2).ceil()),
        y: Axis::new("percent", 0.0..1.08 * highest),
        series: (all.iter().enumerate())
            .map(|(place, shares)| series(group, place, vec![outline(shares)]))
            .collect(),
    })
}

fn real_roots(group: &[&Tested]) -> Chart {
    let width = 0.8 / group.len() as f64;
    let (mut most, mut highest) = (0.0, 0.0);
    let mut bars = |place: usize| {
        let stability = &group[place].stability;
        let counts = (0..).map(f64::from).zip(&stability.real_root_counts);
        let bar = |(roots, &count): (f64, &usize)| {
            let share = 100.0 * count as f64 / stability.instances as f64;
            (most, highest) = (roots.max(most), share.max(highest));
            let left = roots - 0.4 + width * place as f64;
            Mark::Box((left, 0.0), (left + width, share))
        };
        series(
            group,
            place,
            counts.filter(|(_, count)| **count > 0).map(bar).collect(),
        )
    };
    Chart {
        series: (0..group.len()).map(&mut bars).collect(),
        title: "Real roots".into(),
        x: Axis::whole("real roots of an instance", -0.9..most + 0.9),
        y: Axis::new("percent", 0.0..1.08 * highest),
    }
}

fn front(group: &[&Tested]) -> Option<Chart> {
    let point = |size: &Size| (size.eigenproblem() as f64, size.rows as f64);
    let sizes = || {
        group.iter().flat_map(|tested| {
            tested
                .solver
                .front()
                .iter()
                .copied()
                .chain([tested.solver.size()])
        })
    };
    let (least, most) = (
        sizes().map(Size::eigenproblem).min()?,
        sizes().map(Size::eigenproblem).max()?,
    );
    let rows = sizes()
        .map(|size| size.rows)
        .max()
        .filter(|&rows| rows > 0)?;
    let marks = |tested: &Tested| {
        let mut points: Vec<Point> = tested.solver.front().iter().map(point).collect();
        points.sort_by(|one, other| one.0.total_cmp(&other.0));
        let ends = [
            Mark::Line(points.clone()),
            Mark::Ring(point(&tested.solver.size())),
        ];
        points.into_iter().map(Mark::Dot).chain(ends).collect()
    };
    Some(Chart {
        title: "Front of sizes, with the chosen one ringed".into(),
        x: Axis::whole(
            "size of the eigenproblem",
            least as f64 - 1.0..most as f64 + 1.0,
        ),
        y: Axis::whole("rows", 0.0..1.1 * rows as f64 + 1.0),
        series: (group.iter().enumerate())
            .map(|(place, tested)| series(group, place, marks(tested)))
            .collect(),
    })
}

/// Neighbours in a row are drawn as one box, which keeps the picture of a large template small.
fn sparsity(tested: &Tested) -> Option<Chart> {
    let rows = &tested
        .solver
        .layouts()
        .first()
        .filter(|layout| !layout.rows.is_empty())?
        .rows;
    let size = tested.solver.size();
    let mut marks = [Vec::new(), Vec::new()];
    for (row, entries) in (0..).map(f64::from).zip(rows) {
        let is_basis = |column: usize| column >= size.rows;
        for run in
            entries.chunk_by(|one, next| next.0 == one.0 + 1 && is_basis(one.0) == is_basis(next.0))
        {
            let left = run[0].0 as f64 + 0.5;
            marks[usize::from(is_basis(run[0].0))].push(Mark::Box(
                (left, row + 0.5),
                (left + run.len() as f64, row + 1.5),
            ));
        }
    }
    let labels = ["columns that are eliminated", "columns of the basis"];
    let series = marks.into_iter().zip(labels).enumerate();
    let entries: usize = rows.iter().map(Vec::len).sum();
    Some(Chart {
        title: format!(
            "Template: {} {size}, {entries} non-zeros",
            tested.solver.method()
        ),
        x: Axis::whole("column", 0.5..size.cols as f64 + 0.5),
        y: Axis::whole("row", size.rows as f64 + 0.5..0.5),
        series: series
            .map(|(colour, (marks, label))| Series {
                label: label.into(),
                colour,
                marks,
            })
            .collect(),
    })
}

fn newton_polygons(tested: &Tested) -> Option<Chart> {
    let system = tested.solver.problem().system();
    let [x, y] = <[String; 2]>::try_from(entry_names(system.declared_unknowns())).ok()?;
    // Equations with one support share a polygon.
    let mut supports: Vec<(Vec<Vec<i32>>, String)> = Vec::new();
    for (equation, number) in system.equations.iter().zip(1..) {
        let support: Vec<Vec<i32>> = equation
            .support()
            .map(|term| term.exponents().to_vec())
            .collect();
        match supports.iter_mut().find(|(other, _)| *other == support) {
            Some((_, label)) => *label += &format!(", {number}"),
            None => supports.push((support, format!("equation {number}"))),
        }
    }
    supports.truncate(MOST_POLYGONS);
    let reach = |axis: usize| {
        supports
            .iter()
            .flat_map(|(support, _)| support)
            .map(|term| term[axis])
            .max()
    };
    Some(Chart {
        title: "Newton polygons".into(),
        x: Axis::whole(format!("exponent of {x}"), -0.4..f64::from(reach(0)?) + 0.4),
        y: Axis::whole(format!("exponent of {y}"), -0.4..f64::from(reach(1)?) + 0.4),
        series: (supports.into_iter().enumerate())
            .map(|(colour, (support, label))| Series {
                label,
                colour,
                marks: polygon(&support),
            })
            .collect(),
    })
}

fn polygon(support: &[Vec<i32>]) -> Vec<Mark> {
    let point = |term: &Vec<i32>| (f64::from(term[0]), f64::from(term[1]));
    let mut corners: Vec<Point> = Polytope::hull(2, support)
        .vertices()
        .iter()
        .map(point)
        .collect();
    let count = corners.len() as f64;
    let centre = corners.iter().fold((0.0, 0.0), |sum, (x, y)| {
        (sum.0 + x / count, sum.1 + y / count)
    });
    let angle = |(x, y): &Point| (y - centre.1).atan2(x - centre.0);
    corners.sort_by(|one, other| angle(one).total_cmp(&angle(other)));
    corners.extend(corners.first().copied());
    std::iter::once(Mark::Area(corners))
        .chain(support.iter().map(point).map(Mark::Dot))
        .collect()
}
