//! The files that commands write: where a solver and its source code go, and what may be replaced.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use sres_core::{Problem, Solver, write_whole};
use sres_emit::{Language, emit, file_name, identifier};

use crate::failure::Failure;
use crate::source::{SOLVER_SUFFIX, Source, lower_case_name};
use crate::terminal::{self, one_line};
use crate::{interrupt, overwrite};

/// What the header of every emitted file holds, and how far down to look for it.
const EMITTED_MARK: (&str, usize) = ("Made by: sres gen ", 1 << 16);

/// A folder of solvers.
pub struct Store {
    folder: PathBuf,
    /// Whether files that belong to something else may be replaced.
    force: bool,
    /// Whose each name is in this run. Names are in lower case, as some file systems have them.
    owners: HashMap<String, Source>,
}

/// A file as it should be.
pub struct Planned {
    pub path: PathBuf,
    text: String,
}

impl Store {
    pub fn new(folder: PathBuf, force: bool) -> Self {
        Self {
            folder,
            force,
            owners: HashMap::new(),
        }
    }

    /// Reserves a problem's file names, so that two problems of one run never share them.
    pub fn claim(&mut self, problem: &Problem, source: &Source) -> Result<(), Failure> {
        let key = identifier(problem.name()).to_lowercase();
        let owner = self.owners.entry(key).or_insert_with(|| source.clone());
        if owner == source {
            return Ok(());
        }
        Err(Failure::bad_input(format!(
            "{source} and {owner} would be written under one name"
        ))
        .with_help("give one of them another `name`, or another folder with -o"))
    }

    pub fn solver_path(&self, problem: &Problem) -> PathBuf {
        self.folder.join(file_stem(problem.name()) + SOLVER_SUFFIX)
    }

    /// The solver that stands in this problem's place, unless it is missing or unreadable. Also
    /// finds out, before any long search, whether the place can be used.
    pub fn existing(&self, problem: &Problem) -> Result<Option<Solver>, Failure> {
        let nearest = self.folder.ancestors().find(|path| path.exists());
        if let Some(file) = nearest.filter(|path| !path.is_dir()) {
            return Err(Failure::cannot("write into", file, "it is not a folder"));
        }
        let path = self.solver_path(problem);
        overwrite::spare_problems(&path)?;
        if self.force || !path.exists() {
            return Ok(None);
        }
        match Solver::load(&path) {
            Ok(solver) if solver.problem().name() != problem.name() => {
                let name = one_line(solver.problem().name());
                Err(foreign(
                    &path,
                    &format!("is the solver of another problem, `{name}`"),
                ))
            }
            Ok(solver) => Ok(Some(solver)),
            Err(_) if !was_a_solver(&path) => Err(foreign(&path, "was not written by sres")),
            Err(error) => {
                terminal::warn(format!("{} is made anew: {error}", path.display()));
                Ok(None)
            }
        }
    }

    /// The solver file, then its source code in these languages and in any that it has here already,
    /// so that no stale code stays beside a new solver.
    pub fn plan(&self, solver: &Solver, languages: &[Language]) -> Result<Vec<Planned>, Failure> {
        let mut files = vec![Planned {
            path: self.solver_path(solver.problem()),
            text: solver.to_json(),
        }];
        for &language in Language::ALL {
            let path = self.folder.join(file_name(solver, language));
            let (is_wanted, is_ours) = (languages.contains(&language), is_emitted(&path));
            if is_wanted && !is_ours && !self.force && path.exists() {
                return Err(foreign(&path, "was not written by sres"));
            }
            if !is_wanted && !is_ours {
                continue;
            }
            overwrite::spare_problems(&path)?;
            match emit(solver, language) {
                Ok(text) => files.push(Planned { path, text }),
                Err(error) if is_wanted => return Err(Failure::bad_input(error)),
                Err(error) => terminal::warn(format!("{} is stale: {error}", path.display())),
            }
        }
        Ok(files)
    }
}

impl Planned {
    /// Line ends do not count, since Git changes them on Windows.
    pub fn is_on_disk(&self) -> bool {
        fs::read_to_string(&self.path).is_ok_and(|text| text.lines().eq(self.text.lines()))
    }
}

/// Writes the files that differ from what is there, so that the rest trigger no rebuild, and gives
/// their paths.
pub fn write_changed(files: &[Planned]) -> Result<Vec<&Path>, Failure> {
    let changed: Vec<&Planned> = files.iter().filter(|file| !file.is_on_disk()).collect();
    interrupt::deferred(|| {
        changed
            .iter()
            .try_for_each(|file| write_now(&file.path, &file.text))
    })?;
    Ok(changed.iter().map(|file| file.path.as_path()).collect())
}

/// Writes a file whole or not at all, and makes its folder.
pub fn write(path: &Path, text: &str) -> Result<(), Failure> {
    interrupt::deferred(|| write_now(path, text))
}

fn write_now(path: &Path, text: &str) -> Result<(), Failure> {
    (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| write_whole(path, text))
        .map_err(|error| Failure::cannot("write", path, error))
}

/// The name itself where every file system takes it as one plain name, and else its identifier.
pub fn file_stem(name: &str) -> String {
    let is_plain = name.starts_with(|letter: char| letter.is_alphanumeric() || letter == '_')
        && name
            .chars()
            .all(|letter| letter.is_alphanumeric() || "_-+. ".contains(letter))
        && !name.contains("..");
    // Windows looks at what precedes the first dot for the name of a device.
    let head = name.split('.').next().unwrap_or(name);
    if is_plain && sres_emit::file_stem(head) == identifier(head) {
        name.into()
    } else {
        sres_emit::file_stem(name)
    }
}

fn is_emitted(path: &Path) -> bool {
    let (mark, reach) = EMITTED_MARK;
    let has_mark = |bytes: Vec<u8>| {
        bytes
            .windows(mark.len())
            .take(reach)
            .any(|word| word == mark.as_bytes())
    };
    path.is_file() && fs::read(path).is_ok_and(has_mark)
}

/// Whether a file that does not load is a damaged solver, rather than a link to something else.
fn was_a_solver(path: &Path) -> bool {
    let is_named_so = |target: PathBuf| lower_case_name(&target).ends_with(SOLVER_SUFFIX);
    fs::canonicalize(path).is_ok_and(is_named_so)
}

fn foreign(path: &Path, why: &str) -> Failure {
    Failure::bad_input(format!("{} {why}, so it is left as it is", path.display()))
        .with_help("choose another folder with -o, or replace the file with --force")
}
