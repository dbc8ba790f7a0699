//! An empty folder to run `sres` in.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// x² = a and y = b·x.
pub const SQUARE: &str = r#"
inputs = ["a", "b"]
unknowns = ["x", "y"]
equations = ["x^2 = a", "y = b*x"]
"#;

pub struct Folder(TempDir);

/// What a program printed.
pub struct Printed {
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::with_prefix("sres test ").unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, contents);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The names in a folder, sorted.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// A program and its arguments, separated by spaces, with all three streams piped.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = match words.next().unwrap() {
            "sres" => Command::new(env!("CARGO_BIN_EXE_sres")),
            local if local.starts_with("./") => Command::new(self.path(local)),
            program => Command::new(program),
        };
        command.args(words).current_dir(self.0.path());
        if line.starts_with("python3") {
            // The module compiles kernels, and most of that time would be the optimiser's.
            command.env("SRES_CACHE_DIR", self.path(".cache"));
            command.env("CFLAGS", "-O0");
        }
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Runs a command on a short input, and insists on its exit status.
    #[track_caller]
    pub fn feed(&self, status: i32, line: &str, input: &str) -> Printed {
        let mut child = self.command(line).spawn().unwrap();
        // It may end without reading.
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        Printed::of(child.wait_with_output().unwrap(), status, line)
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Printed {
        self.feed(0, line, "")
    }

    /// Insists that the command fails with this status, and that its message has these words.
    #[track_caller]
    pub fn fails(&self, status: i32, line: &str, words: &str) -> Printed {
        let printed = self.feed(status, line, "");
        assert_has(&printed.err, words);
        printed
    }

    /// The one object that the command prints with `--json`.
    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        let [object] = self
            .run(&format!("{line} --json"))
            .objects()
            .try_into()
            .unwrap();
        object
    }
}

impl Printed {
    #[track_caller]
    pub fn of(output: Output, status: i32, what: &str) -> Self {
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{what}\n{out}{err}");
        Self { out, err }
    }

    pub fn objects(&self) -> Vec<Value> {
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }
}

#[track_caller]
pub fn assert_has(text: &str, words: &str) {
    assert!(text.contains(words), "`{words}` is not in:\n{text}");
}

/// The real parts of the unknowns at each root of an answer, to nine decimals.
pub fn real_parts(answer: &Value) -> Vec<Vec<f64>> {
    let rounded = |pair: &Value| (pair[0].as_f64().unwrap() * 1e9).round() / 1e9;
    let unknowns = |root: &Value| {
        root["unknowns"]
            .as_array()
            .unwrap()
            .iter()
            .map(rounded)
            .collect()
    };
    answer["roots"]
        .as_array()
        .unwrap()
        .iter()
        .map(unknowns)
        .collect()
}
