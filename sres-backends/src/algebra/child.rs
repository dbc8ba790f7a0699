//! A computer-algebra system in a child process.
//!
//! Its script holds only numbers and the names x0, x1, …, never text from a problem file. It
//! prints `lead` and the exponents for each leading monomial of the saturated ideal, then `done`.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use sres_poly::{Monomial, Polynomial, Zp};

use super::staircase::quotient_of;
use super::{Algebra, Ideal, Quotient, Stop, TermOrder, check_stop};
use crate::BackendError;

const SCRIPT: &str = "script";
const OUTPUT: &str = "output";

/// How to talk to one system.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// The name that `--algebra` takes, which is also Debian's package.
    pub name: &'static str,
    pub program: &'static str,
    /// What comes before the script's path.
    pub arguments: &'static [&'static str],
    pub script: fn(&Ideal, &TermOrder) -> String,
}

pub struct Installed {
    dialect: Dialect,
    path: PathBuf,
}

impl Dialect {
    pub fn installed(self) -> Result<Installed, BackendError> {
        let Self { name, program, .. } = self;
        let file = format!("{program}{}", std::env::consts::EXE_SUFFIX);
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let mut paths = std::env::split_paths(&folders).map(|folder| folder.join(&file));
        match paths.find(|path| path.is_absolute() && path.is_file()) {
            Some(path) => Ok(Installed {
                dialect: self,
                path,
            }),
            None => Err(BackendError::Missing(format!(
                "the program `{program}` is not on the PATH: install it (Debian and Ubuntu: \
                 `apt install {name}`), or use the `builtin` algebra backend"
            ))),
        }
    }
}

/// Waits until its input closes, then ends the process $1 and removes the folder $2.
const WATCHDOG: &str = r#"trap '' HUP INT TERM; read _; kill -KILL "$1"; rm -rf "$2""#;

/// Ends the process on every way out.
struct Running {
    process: Child,
    /// A signal ends us without running any destructor, but it closes the pipe to this shell.
    watchdog: Option<Child>,
}

impl Running {
    fn start(command: &mut Command, folder: &Path) -> io::Result<Self> {
        let process = command.spawn()?;
        let mut shell = Command::new("/bin/sh");
        shell
            .args(["-c", WATCHDOG, "sres", &process.id().to_string()])
            .arg(folder);
        shell
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let watchdog = cfg!(unix).then(|| shell.spawn().ok()).flatten();
        Ok(Self { process, watchdog })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        for child in self.watchdog.iter_mut().chain([&mut self.process]) {
            // Both fail only if it has ended already.
            child.kill().ok();
            child.wait().ok();
        }
    }
}

impl Installed {
    /// What the script printed, or `None` if it was stopped. A file, unlike a pipe, never fills.
    fn run(&self, script: &str, stop: Stop) -> io::Result<Option<String>> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join(SCRIPT), script)?;
        let output = File::create(folder.path().join(OUTPUT))?;
        let mut command = Command::new(&self.path);
        command
            .args(self.dialect.arguments)
            .arg(SCRIPT)
            .current_dir(&folder);
        command
            .stdin(Stdio::null())
            .stderr(output.try_clone()?)
            .stdout(output);
        let mut child = Running::start(&mut command, folder.path())?;
        while child.process.try_wait()?.is_none() {
            if stop() {
                return Ok(None);
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        let printed = fs::read(folder.path().join(OUTPUT))?;
        Ok(Some(String::from_utf8_lossy(&printed).into_owned()))
    }
}

impl Algebra for Installed {
    fn name(&self) -> &str {
        self.dialect.name
    }

    fn quotient(
        &self,
        ideal: &Ideal,
        order: &TermOrder,
        stop: Stop,
    ) -> Result<Quotient, BackendError> {
        ideal.check(order)?;
        let failed = |cause: String| {
            BackendError::Failed(format!("`{}` failed: {cause}", self.path.display()))
        };
        let printed = (self.run(&(self.dialect.script)(ideal, order), stop))
            .map_err(|error| failed(error.to_string()))?
            .ok_or(BackendError::Stopped)?;
        // Ctrl-C reaches the child too, and what it then prints is no fault of its own.
        check_stop(stop)?;
        let leading = read_leading(&printed, ideal.unknowns).map_err(failed)?;
        quotient_of(ideal.unknowns, &leading, stop)
    }
}

fn read_leading(printed: &str, unknowns: usize) -> Result<Vec<Monomial>, String> {
    let mut leading = Vec::new();
    // Singular starts its remarks with `//`. It runs on after an error, so all else is one.
    let lines = printed.lines().map(str::trim);
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with("//")) {
        if line == "done" {
            return Ok(leading);
        }
        let exponents = line.strip_prefix("lead ").and_then(|list| {
            let exponent = |text: &str| text.trim().parse().ok().filter(|&e: &i32| e >= 0);
            list.split(',').map(exponent).collect::<Option<Vec<i32>>>()
        });
        match exponents {
            Some(exponents) if exponents.len() == unknowns => {
                leading.push(Monomial::new(exponents))
            }
            _ => return Err(line.chars().take(300).collect()),
        }
    }
    Err("it ended without an answer".into())
}

pub fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(",")
}

pub fn names(unknowns: usize) -> String {
    list((0..unknowns).map(|index| format!("x{index}")))
}

/// The terms of a polynomial, each as both systems read it.
pub fn terms(polynomial: &Polynomial<Zp>) -> Vec<String> {
    let term = |(monomial, value): &(Monomial, Zp)| {
        let powers = monomial
            .exponents()
            .iter()
            .enumerate()
            .filter(|power| *power.1 > 0);
        let powers: String = powers.map(|(index, e)| format!("*x{index}^{e}")).collect();
        format!("{}{powers}", value.value())
    };
    polynomial.terms().iter().map(term).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_clean_answer_is_read() {
        let read = |text| read_leading(text, 2);
        let expected = vec![Monomial::new(vec![2, 0])];
        assert_eq!(read("// remark\r\nlead 2, 0\r\n\r\ndone\r\n"), Ok(expected));
        assert_eq!(read("? no ring\ndone\n"), Err("? no ring".into()));
        for broken in ["", "lead 2,0\n", "lead 2\ndone", "lead 2,-1\ndone"] {
            assert!(read(broken).is_err(), "{broken}");
        }
    }
}
