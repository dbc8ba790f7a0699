//! Finds a compiler, and builds an emitted kernel into a shared library.

use std::env::consts::{ARCH, DLL_EXTENSION};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fmt, fs};

use sres_core::Solver;
use sres_emit::{Language, emit, identifier};
use tempfile::TempDir;

use crate::failure::Failure;
use crate::notation::joined;

/// How many lines of a compiler's complaint are shown.
const MOST_LINES: usize = 30;

/// A compiler that runs.
pub struct Compiler {
    pub language: Language,
    program: OsString,
    flags: Vec<String>,
}

/// A shared library, which is removed with its folder.
pub struct Built {
    pub path: PathBuf,
    pub language: Language,
    _folder: TempDir,
}

impl Compiler {
    /// A compiler of this language. Without one, of C, or else of Rust.
    pub fn find(language: Option<Language>) -> Result<Self, Failure> {
        match language {
            Some(Language::Rust) => Self::of_rust(),
            Some(_) => Self::of_c(),
            None if variable("CC").is_some() => Self::of_c(),
            None => Self::of_c().or_else(|failure| Self::of_rust().map_err(|_| failure)),
        }
    }

    fn of_c() -> Result<Self, Failure> {
        let native = if ARCH.starts_with("x86") {
            "-march=native"
        } else {
            "-mcpu=native"
        };
        let mut compiler = Self::locate(Language::C, "CC", &["cc", "gcc", "clang"])?;
        compiler.flags.extend(["-O3", native].map(String::from));
        compiler.flags.extend(words("CFLAGS"));
        Ok(compiler)
    }

    fn of_rust() -> Result<Self, Failure> {
        let mut compiler = Self::locate(Language::Rust, "RUSTC", &["rustc"])?;
        compiler.flags.push("-Copt-level=3".into());
        compiler.flags.extend(words("RUSTFLAGS"));
        Ok(compiler)
    }

    /// The variable may hold a path with spaces, or a program and its first arguments.
    fn locate(language: Language, name: &str, usual: &[&str]) -> Result<Self, Failure> {
        let plain = |program| Self {
            language,
            program,
            flags: Vec::new(),
        };
        let candidates: Vec<Self> = match variable(name) {
            Some(value) => {
                let mut flags = words(name);
                let split = (flags.len() > 1).then(|| Self {
                    program: flags.remove(0).into(),
                    flags,
                    language,
                });
                std::iter::once(plain(value)).chain(split).collect()
            }
            None => usual.iter().map(|program| plain(program.into())).collect(),
        };
        let tried = joined(candidates.iter().map(|it| it.program.display()), ", ");
        let runs = |compiler: &Self| compiler.command().arg("--version").output().is_ok();
        candidates.into_iter().find(runs).ok_or_else(|| {
            Failure::bad_input(format!(
                "the kernel needs a compiler, and sres cannot run {tried}"
            ))
            .with_help(format!(
                "install gcc, clang or rustc, or set {name} to a compiler's path"
            ))
        })
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.flags).stdin(Stdio::null());
        command
    }

    pub fn compile(&self, solver: &Solver) -> Result<Built, Failure> {
        let source = emit(solver, self.language).map_err(Failure::bad_input)?;
        let folder = TempDir::with_prefix("sres-")
            .map_err(|error| Failure::cannot("write into", &env::temp_dir(), error))?;
        let write = |name: &str, text: &str| {
            let path = folder.path().join(name);
            fs::write(&path, text)
                .map_err(|error| Failure::cannot("write", &path, error))
                .map(|()| path)
        };
        let path = folder.path().join("kernel").with_extension(DLL_EXTENSION);
        let mut command = self.command();
        command.arg("-o").arg(&path);
        if self.language == Language::Rust {
            command.env("SRES_KERNEL", write("emitted.rs", &source)?);
            command.args(["--edition=2024", "--crate-type=cdylib"]);
            command.arg(write("kernel.rs", include_str!("kernel.rs"))?);
        } else {
            write("emitted.h", &source)?;
            let name = identifier(solver.problem().name());
            command.args(["-shared", "-DHEADER=\"emitted.h\""]);
            command.args([
                format!("-DNAME={name}_"),
                format!("-DCAPITALS={}_", name.to_uppercase()),
            ]);
            command.arg(write("kernel.c", include_str!("kernel.c"))?);
            if !cfg!(windows) {
                command.args(["-fPIC", "-lm"]);
            }
        }
        let output = command
            .output()
            .map_err(|error| Failure::cannot("run", Path::new(&self.program), error))?;
        if !output.status.success() {
            let complaint = String::from_utf8_lossy(&output.stderr);
            let complaint = joined(complaint.lines().take(MOST_LINES), "\n");
            return Err(Failure::bad_input(format!(
                "`{self}` did not compile the kernel\n{complaint}"
            )));
        }
        Ok(Built {
            path,
            language: self.language,
            _folder: folder,
        })
    }
}

impl fmt::Display for Compiler {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{} {}",
            self.program.display(),
            self.flags.join(" ")
        )
    }
}

fn variable(name: &str) -> Option<OsString> {
    env::var_os(name).filter(|value| !value.is_empty())
}

fn words(name: &str) -> Vec<String> {
    env::var(name)
        .unwrap_or_default()
        .split_whitespace()
        .map(String::from)
        .collect()
}
