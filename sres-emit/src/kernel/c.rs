//! The kernel as one header, for C99 and C++.

use std::fmt::Write;

use sres_kernel::code::Section;
use sres_kernel::{Plan, Value};
use sres_lang::Variable;

use super::Kernel;
use super::c_code::{C, Call};
use super::c_names::with_aliases;
use super::syntax::{Dialect, literal, wrapped};
use crate::{Language, header, identifier};

/// The primitives that few kernels have, and their definitions.
const OPTIONAL: [(&[&str], &str); 5] = [
    (&["rough_cbrt"], include_str!("runtime/cube_root.h")),
    (
        &["strided", "transpose"],
        include_str!("runtime/transpose.h"),
    ),
    (
        &["sin", "cos", "asin", "acos", "atan2", "exp", "log", "pow"],
        include_str!("runtime/transcendental.h"),
    ),
    (&["power_of_two"], include_str!("runtime/power_of_two.h")),
    (
        &["gather", "lane", "hidden"],
        include_str!("runtime/packed.h"),
    ),
];

impl Kernel<'_> {
    /// Every name in the file starts with the problem's, so that it clashes with none of the user's.
    pub fn to_c(&self) -> String {
        let name = identifier(self.solver.problem().name());
        let (capitals, own) = (format!("{}_", name.to_uppercase()), format!("{name}_k_"));
        let mut file = String::new();
        for line in header::lines(self.solver, Language::C) {
            let _ = writeln!(file, "{}", format!("// {line}").trim_end());
        }
        let _ = write!(file, "\n#ifndef {own}INCLUDED\n#define {own}INCLUDED\n\n");
        file += "#include <float.h>\n#include <math.h>\n#include <stddef.h>\n#include <stdint.h>\n#include <string.h>\n\n";

        for (length, value, about) in self.lengths() {
            let _ = writeln!(file, "// {about}\n#define {capitals}{length} {value}");
        }
        let system = self.solver.problem().system();
        let expand = |source: &str| source.replace('$', &own).replace('@', &format!("{name}_"));
        file += "\n// The inputs and each root's outputs are flat, with every matrix by columns.\n";
        file += &places("in", system.inputs.iter());
        file += &places("out", system.outputs.iter().map(|output| &output.variable));
        file += &expand(include_str!("runtime/interface.h"));
        file += &expand(include_str!("runtime/lanes.h"));
        let plan = self.plan.clone().optimised();
        let primitives = plan.primitives();
        for (names, source) in OPTIONAL {
            if names.iter().any(|name| primitives.contains(name)) {
                file += &expand(source);
            }
        }
        let mut printer = C::new(&plan, &own, &capitals);
        let _ = writeln!(file, "\ntypedef uint{}_t {own}Entry;", plan.entry_bits());
        file += &constants(&plan, &mut printer, &own);
        file += &with_aliases(&functions(&plan, &mut printer), &own);
        file + &expand(include_str!("runtime/calls.h")) + "\n#endif\n"
    }
}

fn constants(plan: &Plan, printer: &mut C, own: &str) -> String {
    let mut text = String::new();
    for (name, value) in &plan.constants {
        let _ = match value {
            Value::Size(size) => writeln!(text, "#define {own}{name} {size}"),
            Value::Flag(flag) => writeln!(text, "#define {own}{name} {}", printer.truth(*flag)),
            Value::Number(number) => writeln!(text, "#define {own}{name} {}", literal(*number)),
            Value::Derived(size, section) => calls(*section).iter().try_for_each(|&call| {
                printer.call = call;
                writeln!(
                    text,
                    "#define {} {}",
                    printer.constant(name),
                    printer.atom(size)
                )
            }),
            Value::List(list) => {
                let entries = wrapped(list.iter().copied().map(list_entry));
                writeln!(
                    text,
                    "static const double {own}{name}[] {own}ALIGNED = {{{entries}}};"
                )
            }
            Value::Table(table) => {
                let entries = wrapped(table.iter().map(usize::to_string));
                writeln!(
                    text,
                    "static const {own}Entry {own}{name}[] = {{{entries}}};"
                )
            }
        };
    }
    text + "\n"
}

/// A whole number needs no point there.
fn list_entry(number: f64) -> String {
    match f64::from(number as i32) == number && number.abs() >= 1.0 {
        true => (number as i32).to_string(),
        false => literal(number),
    }
}

/// The calls with whose items a section is compiled.
fn calls(section: Section) -> &'static [Call] {
    match section {
        Section::Shared | Section::Single => &[Call::Single],
        Section::Items => &[Call::Single, Call::Batch],
        Section::Batch => &[Call::Batch],
    }
}

/// Each section may call those before it.
fn functions(plan: &Plan, printer: &mut C) -> String {
    let (mut text, reach) = (String::new(), plan.reach());
    for section in [
        Section::Shared,
        Section::Items,
        Section::Single,
        Section::Batch,
    ] {
        for function in plan.functions.iter().filter(|each| each.section == section) {
            let mut calls = calls(section).to_vec();
            calls.retain(|&call| {
                section != Section::Items || reach[call as usize].contains(&function.name)
            });
            text += &printer.definitions(function, &calls);
        }
    }
    text
}

/// A comment line for each variable, with where it starts.
fn places<'a>(array: &str, variables: impl Iterator<Item = &'a Variable>) -> String {
    let mut start = 0;
    let line = |variable: &Variable| {
        start += variable.entries();
        let name = header::plain(&variable.name);
        format!(
            "//   {array}[{}]: {name}, {} by {}\n",
            start - variable.entries(),
            variable.rows,
            variable.cols
        )
    };
    variables.map(line).collect()
}
