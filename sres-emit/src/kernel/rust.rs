//! The kernel as one Rust module.

use std::fmt::Write;

use sres_kernel::Value;
use sres_kernel::code::Section;
use sres_lang::Variable;

use super::Kernel;
use super::rust_code::Rust;
use super::syntax::{Dialect, literal, wrapped};
use crate::names::distinct_names;
use crate::{Language, header};

const KEYWORDS: &str = "Self abstract as async await become box break const continue crate do dyn else enum extern \
    false final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static \
    struct super trait true try type typeof unsafe unsized use virtual where while yield";

/// The private module is the generator's business, and no lint of the user's should trip on it.
const ALLOWED: &str = "unused, unsafe_code, unsafe_op_in_unsafe_fn, unexpected_cfgs, unreachable_pub, unused_comparisons, \
    unused_qualifications, unused_extern_crates, private_interfaces, clashing_extern_declarations, \
    missing_debug_implementations, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction";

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
        file += include_str!("runtime/interface.rs");

        let _ = write!(
            file,
            "\n#[rustfmt::skip]\n#[allow({ALLOWED})]\nmod kernel {{\n"
        );
        file += "use super::{INPUT_LEN, MAX_ROOTS, OUTPUT_LEN};\n\n";
        file += &self.rust_data();
        for (name, section) in [
            ("shared", Section::Shared),
            ("stages", Section::Items),
            ("single", Section::Single),
            ("batch", Section::Batch),
        ] {
            let code = self.rust_section(section);
            let _ = write!(
                file,
                "\nmacro_rules! {name} {{ ($cpu:meta, $common:meta) => {{\n{code}}} }}\n"
            );
        }
        file + "\n"
            + include_str!("runtime/modes.rs")
            + "\n"
            + include_str!("runtime/lanes.rs")
            + "}\n"
    }

    fn rust_data(&self) -> String {
        let mut data = format!("type Entry = u{};\n", self.plan.entry_bits());
        for (name, value) in &self.plan.constants {
            let _ = match value {
                Value::Size(size) => writeln!(data, "const {name}: usize = {size};"),
                Value::Flag(flag) => writeln!(data, "const {name}: bool = {flag};"),
                Value::Number(number) => {
                    writeln!(data, "const {name}: f64 = {};", literal(*number))
                }
                Value::List(list) => {
                    let entries = wrapped(list.iter().copied().map(literal));
                    writeln!(
                        data,
                        "static {name}: List<{}> = List([{entries}]);",
                        list.len()
                    )
                }
                Value::Table(table) => {
                    let entries = wrapped(table.iter().map(usize::to_string));
                    writeln!(data, "static {name}: Table = &[{entries}];")
                }
                Value::Derived(..) => Ok(()),
            };
        }
        data + "\n"
    }

    fn rust_section(&self, section: Section) -> String {
        let mut code = String::new();
        for (name, value) in &self.plan.constants {
            if let Value::Derived(size, own) = value
                && *own == section
            {
                let _ = writeln!(code, "const {name}: usize = {};", Rust.expression(size));
            }
        }
        let functions = self
            .plan
            .functions
            .iter()
            .filter(|each| each.section == section);
        code.extend(functions.map(|function| Rust.definition(function)));
        code
    }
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
