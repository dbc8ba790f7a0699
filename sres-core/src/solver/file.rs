//! The `.sres.json` file. It holds the problem's text, the system that is solved if that is another,
//! and the templates. All else is rebuilt.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sres_lang::{Problem, System};
use sres_template::{HiddenLayout, HiddenTemplate, Template};

use super::json::{checksum, print};
use super::reduced::Reduced;
use super::{Recipe, Solver, Written, write_whole};
use crate::{Accuracy, Error, Size};

const FORMAT: &str = "sres solver";
/// Version 2 adds back-substitutions, and version 3 a reformulated system and a kernel's own
/// template. A solver is written in the lowest version that can hold it.
const VERSION: u64 = 3;
const MOST_BYTES: usize = 32 << 20;
const MOST_TEMPLATES: usize = 16;
const MOST_COLUMNS: usize = 20_000;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: String,
    version: u64,
    name: String,
    roots: usize,
    front: Vec<Size>,
    accuracy: Option<Accuracy>,
    recipe: Recipe,
    /// The problem file's lines.
    problem: Vec<String>,
    templates: Vec<Template>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    kernel: Option<Template>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    hidden: Vec<HiddenTemplate>,
    /// The system that `roots` and the templates belong to, if it is not the problem's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reduced: Option<Reduced>,
}

fn damaged(cause: impl Display) -> Error {
    Error::bad_input(format!("the solver file is damaged: {cause}"))
        .with_help("make it again from its problem file with `sres gen`")
}

fn too_large() -> Error {
    Error::bad_input(format!(
        "a solver file has at most {} MiB, and this one has more",
        MOST_BYTES >> 20
    ))
}

impl Solver {
    /// Reads a solver file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MOST_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| {
                Error::bad_input(format!("cannot read {}: {cause}", path.display()))
            })?;
        if bytes.len() > MOST_BYTES {
            return Err(too_large());
        }
        // A shell's redirection on Windows saves UTF-16, with a mark that `decode` follows.
        let (text, _, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
        match is_malformed {
            true => Err(damaged("it is not Unicode text")),
            false => Self::from_json(&text),
        }
    }

    /// Writes a solver file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        write_whole(path, self.to_json())
            .map_err(|cause| Error::bad_input(format!("cannot write {}: {cause}", path.display())))
    }

    /// The text of the solver file. The same solver always gives the same bytes.
    pub fn to_json(&self) -> String {
        let substitutes = |template: &Template| !template.back_substitutions.is_empty();
        let stored = Stored {
            format: FORMAT.into(),
            version: match self.written.is_some() || self.kernel.is_some() {
                true => VERSION,
                false => 1 + u64::from(self.templates.iter().any(substitutes)),
            },
            reduced: (self.written.as_ref())
                .map(|written| Reduced::new(self.system(), &written.steps)),
            name: self.problem.name().into(),
            roots: self.roots,
            front: self.front.clone(),
            accuracy: self.accuracy,
            recipe: self.recipe.clone(),
            problem: self.problem.source().split('\n').map(Into::into).collect(),
            templates: self.templates.clone(),
            kernel: self.kernel.as_ref().map(|(template, _)| template.clone()),
            hidden: self
                .hidden
                .iter()
                .map(|layout| layout.template.clone())
                .collect(),
        };
        sealed(serde_json::json!(stored))
    }

    /// Reads the text of a solver file. One that is damaged, or of a newer version, is refused.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let (value, claimed) = unsealed(text)?;
        if claimed.as_ref().and_then(Value::as_str) != Some(&checksum(&value)) {
            return Err(damaged("its checksum does not match what it holds"));
        }
        let stored: Stored = serde_json::from_value(value).map_err(damaged)?;
        let mut problem = Problem::parse(&stored.name, &stored.problem.join("\n"))?;
        let mut written = None;
        if let Some(reduced) = &stored.reduced {
            let fits = |system: &System| {
                let roots = stored.roots.saturating_mul(system.branch_count());
                problem
                    .declared_roots()
                    .is_none_or(|declared| declared == roots)
            };
            let system = (reduced.system(problem.system()).filter(fits))
                .ok_or_else(|| damaged("its reformulated system does not fit its problem"))?;
            let posed = problem.posed_as(system);
            written = Some(Written {
                problem: std::mem::replace(&mut problem, posed),
                steps: reduced.steps.clone(),
            });
        }
        stored.check(&problem).map_err(damaged)?;
        let mut solver =
            Self::new(&problem, stored.roots, stored.templates, stored.recipe).map_err(damaged)?;
        if let Some(template) = stored.kernel {
            solver.set_kernel(template).map_err(damaged)?;
        }
        for template in stored.hidden {
            let layout = HiddenLayout::new(problem.system(), template).map_err(damaged)?;
            solver.hidden.push(layout);
        }
        let hidden_sizes = solver.hidden.iter().map(HiddenLayout::size);
        let mut sizes = solver
            .templates
            .iter()
            .map(Template::size)
            .chain(solver.kernel_size())
            .chain(hidden_sizes);
        if sizes.any(|size| size.eigenproblem() < solver.roots) {
            return Err(damaged(
                "a template has fewer eigenvalues than there are roots",
            ));
        }
        solver.written = written;
        (solver.front, solver.accuracy) = (stored.front, stored.accuracy);
        Ok(solver)
    }

    /// The text with a checksum that matches, so that fuzzers reach the checks behind it.
    #[doc(hidden)]
    pub fn reseal(text: &str) -> Result<String, Error> {
        Ok(sealed(unsealed(text)?.0))
    }
}

fn sealed(mut value: Value) -> String {
    value["checksum"] = checksum(&value).into();
    let mut text = String::new();
    print(&value, 0, &mut text);
    text + "\n"
}

/// A file of a known version without its checksum, and the checksum.
fn unsealed(text: &str) -> Result<(Value, Option<Value>), Error> {
    if text.len() > MOST_BYTES {
        return Err(too_large());
    }
    let foreign = || {
        Error::bad_input("this is not a solver file")
            .with_help("`sres gen` writes one from a problem file, as NAME.sres.json")
    };
    let text = text.trim_start_matches('\u{feff}');
    let mut value: Value = serde_json::from_str(text).map_err(|cause| match cause.is_eof() {
        true => damaged("it ends too soon"),
        false if text.contains(FORMAT) => damaged(cause),
        false => foreign(),
    })?;
    if value["format"] != FORMAT {
        return Err(foreign());
    }
    match value["version"].as_u64() {
        Some(1..=VERSION) => {}
        Some(version) if version > VERSION => {
            return Err(Error::bad_input(format!(
                "the solver file is of version {version}, newer than the {VERSION} that this sres reads"
            ))
            .with_help("update sres, or make the file again from its problem file with `sres gen`"));
        }
        _ => return Err(damaged("it has no valid version")),
    }
    let claimed = value
        .as_object_mut()
        .and_then(|map| map.shift_remove("checksum"));
    Ok((value, claimed))
}

impl Stored {
    /// What a layout does not check for itself, and limits on what it would cost to build.
    fn check(&self, problem: &Problem) -> Result<(), String> {
        let unknowns = problem.system().unknown_count();
        let is_underdetermined = problem.system().equations.len() < unknowns;
        if problem
            .declared_roots()
            .is_some_and(|roots| roots != problem.system().written_roots(self.roots))
            || (self.roots > 0 && is_underdetermined)
        {
            return Err("its root count is not its problem's".into());
        }
        let count = self.templates.len() + self.hidden.len();
        if count > MOST_TEMPLATES {
            return Err(format!("it has more than {MOST_TEMPLATES} templates"));
        }
        if !self.templates.is_empty() && !self.hidden.is_empty() {
            return Err("it has both templates and hidden-variable matrices".into());
        }
        let is_exact =
            count == 0 && problem.system().input_count() == 0 && self.roots <= MOST_COLUMNS;
        if (count == 0) != (self.roots == 0) && !is_exact {
            return Err("its templates do not fit its root count".into());
        }
        if self.kernel.is_some() && self.templates.is_empty() {
            return Err("only its kernel has a template".into());
        }
        for template in self.templates.iter().chain(&self.kernel) {
            if template.size().cols + template.offline_rows.len() > MOST_COLUMNS {
                return Err(format!("a template has more than {MOST_COLUMNS} columns"));
            }
            let mut leads = template
                .formulation
                .reduction
                .iter()
                .flat_map(|reduction| &reduction.leads);
            let is_small = |&exponent: &i32| u16::try_from(exponent).is_ok();
            if !leads.all(|lead| {
                lead.exponents().len() == unknowns && lead.exponents().iter().all(is_small)
            }) {
                return Err("a template's equations do not fit the problem".into());
            }
            if template.formulation.reciprocals.len() > 256 {
                return Err("a template adds more than 256 unknowns".into());
            }
        }
        Ok(())
    }
}
