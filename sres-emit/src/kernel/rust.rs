//! The kernel as one Rust module.

use std::fmt::Write;

use sres_lang::Variable;

use super::Kernel;
use super::text::{literal, wrapped};
use crate::names::distinct_names;
use crate::{Language, header};

const KEYWORDS: &str = "Self abstract as async await become box break const continue crate do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static \
    struct super trait true try type typeof unsafe unsized use virtual where while yield";

/// The private module is the generator's business, and no lint of the user's should trip on it.
const ALLOWED: &str = "unused, unsafe_code, unsafe_op_in_unsafe_fn, unexpected_cfgs, unreachable_pub, unused_comparisons, \
    unused_qualifications, missing_debug_implementations, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction";

impl Kernel<'_> {
    /// It has no inner attributes, so that `include!` takes it as well as `mod`.
    pub fn to_rust(&self) -> String {
        let mut file = String::new();
        for line in header::lines(self.solver, Language::Rust) {
            let _ = writeln!(file, "{}", format!("// {line}").trim_end());
        }
        for (name, value, about) in self.lengths() {
            let _ = write!(
                file,
                "\n/// {about}\n#[allow(dead_code, clippy::unreadable_literal)]\npub const {name}: usize = {value};\n"
            );
        }
        let system = self.solver.problem().system();
        let outputs: Vec<Variable> = system
            .outputs
            .iter()
            .map(|output| output.variable.clone())
            .collect();
        file += &structure("Input", "One instance.", &system.inputs);
        file += &structure("Output", "The outputs at one real root.", &outputs);
        file += "\n";
        file += include_str!("source/interface.rs");

        let _ = write!(
            file,
            "\n#[rustfmt::skip]\n#[allow({ALLOWED})]\nmod kernel {{\n"
        );
        file += "use super::{INPUT_LEN, MAX_ROOTS, OUTPUT_LEN};\n\n";
        file += &self.rust_data();
        for (name, source) in [
            ("shared", &self.text.shared),
            ("in_turn", &include_str!("source/in_turn.rs").to_owned()),
            ("stages", &self.text.stages),
            ("single", &self.text.single),
            ("batch", &self.text.batch),
        ] {
            let _ = write!(
                file,
                "\nmacro_rules! {name} {{ ($cpu:meta, $common:meta) => {{\n{}}} }}\n",
                for_processor(source)
            );
        }
        file + "\n"
            + include_str!("source/modes.rs")
            + "\n"
            + include_str!("source/lanes.rs")
            + "}\n"
    }

    fn rust_data(&self) -> String {
        let mut data = format!("type Entry = u{};\n", self.text.entry_bits());
        for (name, size) in &self.text.sizes {
            let _ = writeln!(data, "const {name}: usize = {size};");
        }
        for (name, number) in &self.text.numbers {
            let _ = writeln!(data, "const {name}: f64 = {};", literal(*number));
        }
        for (name, list) in &self.text.lists {
            let _ = writeln!(
                data,
                "static {name}: List<{}> = List([{}]);",
                list.len(),
                wrapped(list.iter().copied().map(literal))
            );
        }
        for (name, table) in &self.text.tables {
            let _ = writeln!(
                data,
                "static {name}: Table = &[{}];",
                wrapped(table.iter().map(usize::to_string))
            );
        }
        data + "\n"
    }
}

/// Lets each function use the processor's instructions. One that is always inlined has its caller's.
fn for_processor(source: &str) -> String {
    let (mut result, mut previous) = (String::new(), "");
    for line in source.lines() {
        if line.trim_start_matches("pub ").starts_with("fn ") && previous != "#[inline(always)]" {
            result += "#[$cpu]\n";
        }
        result.extend([line, "\n"]);
        previous = line;
    }
    result
}

/// A field for each variable: a number, an array, or an array of columns.
fn structure(name: &str, about: &str, variables: &[Variable]) -> String {
    let (mut fields, mut zeros) = (String::new(), String::new());
    let names = variables.iter().map(|variable| variable.name.as_str());
    for (variable, field) in variables.iter().zip(distinct_names(names, KEYWORDS)) {
        let Variable { rows, cols, .. } = *variable;
        let (kind, about) = match (rows, cols) {
            (1, 1) => ("f64".into(), "A number.".into()),
            (1, length) | (length, 1) => {
                (format!("[f64; {length}]"), format!("A vector of {length}."))
            }
            _ => (
                format!("[[f64; {rows}]; {cols}]"),
                format!("A {rows} by {cols} matrix, as its columns."),
            ),
        };
        let _ = writeln!(fields, "    /// {about}\n    pub {field}: {kind},");
        let _ = writeln!(
            zeros,
            "            {field}: {},",
            kind.replace("f64", "0.0")
        );
    }
    format!(
        "\n/// {about}\n#[derive(Clone, Copy, Debug, PartialEq)]\n#[repr(C)]\n#[allow(dead_code, non_snake_case)]\n\
         pub struct {name} {{\n{fields}}}\n\n#[allow(clippy::derivable_impls)]\nimpl Default for {name} {{\n    \
         fn default() -> Self {{\n        Self {{\n{zeros}        }}\n    }}\n}}\n"
    )
}
