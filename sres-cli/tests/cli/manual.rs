//! Runs the examples of the manual as they are printed.
//!
//! A listing is saved if its first line, or a comment just above it, names a file. In a `console`
//! block, `$` starts a command, and each line after it must start a line of the output, with `…` for
//! any text.

use std::fs;
use std::path::Path;

use crate::folder::Folder;

struct Block {
    language: String,
    file: Option<String>,
    text: String,
}

fn in_repository(name: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name);
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

fn blocks(page: &str) -> Vec<Block> {
    let file_in = |line: &str| {
        let comment = ["# ", "// ", "<!-- "]
            .iter()
            .find_map(|mark| line.strip_prefix(mark))?;
        let word = comment.split([' ', ':']).next()?;
        Path::new(word).extension().map(|_| word.to_owned())
    };
    let page = in_repository(page);
    let parts: Vec<&str> = page.split("\n```").collect();
    let block = |pair: &[&str; 2]| {
        let (language, text) = pair[1].split_once('\n').unwrap();
        let file = text
            .lines()
            .next()
            .and_then(file_in)
            .or_else(|| file_in(pair[0].lines().last()?));
        Block {
            language: language.into(),
            file,
            text: format!("{text}\n"),
        }
    };
    parts.as_chunks().0.iter().map(block).collect()
}

/// Runs a page's commands that `is_wanted` takes, and gives their folder and their count.
fn follow(page: &str, is_wanted: impl Fn(&str) -> bool) -> (Folder, usize) {
    let (folder, blocks) = (Folder::new(), blocks(page));
    for block in &blocks {
        if let Some(file) = &block.file {
            folder.write(file, &block.text);
        }
    }
    let sessions = blocks.iter().filter(|block| block.language == "console");
    let sessions: String = sessions
        .map(|block| format!("\n{}", block.text.trim_end()))
        .collect();
    let steps: Vec<&str> = sessions
        .split("\n$ ")
        .skip(1)
        .filter(|step| is_wanted(step))
        .collect();
    for step in &steps {
        let mut lines = step.lines();
        let command = lines.next().unwrap();
        let output = run(&folder, command);
        for expected in lines {
            let is_there = output.lines().any(|line| starts_as(line, expected));
            assert!(
                is_there,
                "`{command}` did not print `{expected}`, but:\n{output}"
            );
        }
    }
    (folder, steps.len())
}

/// Pipes and `>` are done here, so that no shell is needed.
fn run(folder: &Folder, line: &str) -> String {
    let (line, file) = line
        .split_once(" > ")
        .map_or((line, None), |(line, file)| (line, Some(file)));
    let output = line.split(" | ").fold(String::new(), |input, command| {
        folder.feed(0, command, &input).out
    });
    if let Some(file) = file {
        folder.write(file, &output);
    }
    output
}

fn starts_as(line: &str, pattern: &str) -> bool {
    let mut pieces = pattern.split('…');
    let rest = line.strip_prefix(pieces.next().unwrap());
    rest.and_then(|rest| pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1)))
        .is_some()
}

fn needs_only_sres(step: &str) -> bool {
    step.starts_with("sres ") && !step.starts_with("sres bench")
}

#[test]
fn the_readme_works() {
    let (folder, steps) = follow("README.md", |_| true);
    assert!(steps >= 5);
    assert_eq!(folder.json("sres check pose.toml")["roots"], 8);

    let first = blocks("README.md")
        .into_iter()
        .find(|block| block.language == "sh")
        .unwrap();
    let arguments = first
        .text
        .lines()
        .next()
        .unwrap()
        .strip_prefix("cargo run --bin sres -- ")
        .unwrap();
    let problem = arguments.split(' ').nth(1).unwrap();
    folder.write(problem, in_repository(problem));
    folder.run(&format!("sres {arguments}"));
    assert!(folder.list("solvers").contains(&"p3p_pose.h".into()));
}

#[test]
fn the_examples_of_the_commands_work() {
    assert!(follow("docs/commands.md", |_| true).1 >= 4);
}

#[test]
fn the_tutorial_works_up_to_its_solver() {
    assert!(follow("docs/tutorial.md", needs_only_sres).1 >= 5);
}

#[test]
#[ignore = "needs the Python module and a C++ compiler"]
fn the_tutorial_works_to_its_end() {
    assert!(follow("docs/tutorial.md", |_| true).1 >= 9);
}

#[test]
#[ignore = "needs the Python module, SymPy and a C compiler"]
fn the_examples_of_the_python_module_work() {
    assert!(follow("docs/python.md", |_| true).1 >= 2);
}

#[test]
fn every_flag_is_in_the_manual() {
    let (folder, manual) = (Folder::new(), in_repository("docs/commands.md"));
    for command in ["gen", "sample", "solve", "test", "bench", "convert"] {
        let help = folder.run(&format!("sres {command} --help")).out;
        let flags = help
            .split_whitespace()
            .filter(|word| word.starts_with("--") && *word != "--help");
        for flag in flags.map(|word| word.trim_end_matches([',', '.'])) {
            assert!(manual.contains(flag), "{flag} of {command}");
        }
    }
}
