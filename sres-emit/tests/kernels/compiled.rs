//! A kernel, compiled into a program that reads instances and writes their roots.

use std::fs::{self, File};
use std::process::Command;

use sres_core::Solver;
use sres_emit::{Language, emit, identifier};
use tempfile::TempDir;

/// Each root's outputs.
pub type Roots = Vec<Vec<f64>>;

pub const C: &str = "cc -std=c99 -O1 -march=native";
/// The code for AVX-512 on any processor, by way of `driver/immintrin.h`.
pub const EIGHT_LANES: &str = "cc -std=c99 -D__AVX512F__ -I. -Wno-psabi";
const C_WARNINGS: &str = "-Wall -Wextra -pedantic -Wshadow -Wconversion -Werror";

pub struct Compiled {
    folder: TempDir,
    output_len: usize,
    /// What runs a program for another processor.
    emulator: Option<&'static str>,
}

impl Compiled {
    /// `compiler` is a command with its flags. No warning may come of it.
    pub fn new(solver: &Solver, compiler: &str) -> Self {
        Self::with_edits(solver, compiler, &[])
    }

    /// The same, after each edit has replaced the first occurrence of its text in the kernel.
    pub fn with_edits(solver: &Solver, compiler: &str, edits: &[[&str; 2]]) -> Self {
        let source = |language| {
            let edit = |text: String, &[old, new]: &[&str; 2]| {
                assert!(text.contains(old), "the kernel has no {old}");
                text.replacen(old, new, 1)
            };
            edits.iter().fold(emit(solver, language).unwrap(), edit)
        };
        let folder = TempDir::new().unwrap();
        let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
        let rest = if compiler.starts_with("rustc") {
            write("kernel.rs", &source(Language::Rust));
            write("driver.rs", include_str!("driver/driver.rs"));
            "-D warnings driver.rs".into()
        } else {
            write("kernel.h", &source(Language::C));
            write("driver.c", include_str!("driver/driver.c"));
            if compiler == EIGHT_LANES {
                write("immintrin.h", include_str!("driver/immintrin.h"));
            }
            let name = identifier(solver.problem().name());
            let capitals = name.to_uppercase();
            format!("{C_WARNINGS} -DNAME(x)={name}_##x -DLENGTH(x)={capitals}_##x driver.c -lm")
        };
        let line = format!("{compiler} {rest} -o driver");
        let words: Vec<&str> = line.split_whitespace().collect();
        let output = Command::new(words[0])
            .args(&words[1..])
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{line}\n{:.4000}",
            String::from_utf8_lossy(&output.stderr)
        );
        let outputs = solver.problem().system().outputs.iter();
        Self {
            folder,
            emulator: compiler.starts_with("aarch64").then_some("qemu-aarch64"),
            output_len: outputs.map(|output| output.nodes.len()).sum(),
        }
    }

    /// The roots from the single call, and from batches of each length from 0 to 19 in turn.
    pub fn solve(&self, instances: &[Vec<f64>]) -> [Vec<Roots>; 2] {
        let path = self.folder.path().join("instances");
        let numbers = [instances.len() as f64]
            .into_iter()
            .chain(instances.concat());
        fs::write(
            &path,
            numbers.flat_map(f64::to_ne_bytes).collect::<Vec<u8>>(),
        )
        .unwrap();
        let driver = self.folder.path().join("driver");
        let mut command = Command::new(self.emulator.map_or(driver.as_os_str(), AsRef::as_ref));
        let output = command
            .args(self.emulator.map(|_| &driver))
            .stdin(File::open(path).unwrap())
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}\n{:.4000}",
            output.status,
            String::from_utf8_lossy(&output.stderr)
        );
        let mut numbers = output
            .stdout
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(f64::from_ne_bytes);
        let mut roots = |_| -> Roots {
            let count = numbers.next().unwrap() as usize;
            (0..count)
                .map(|_| numbers.by_ref().take(self.output_len).collect())
                .collect()
        };
        [(); 2].map(|()| instances.iter().map(&mut roots).collect())
    }
}
