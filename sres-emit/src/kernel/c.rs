//! The kernel as one header, for C99 and C++.

use std::fmt::Write;

use sres_lang::Variable;

use super::Kernel;
use super::text::{literal, wrapped};
use super::translate::Scope;
use crate::{Language, header, identifier};

/// The functions of `source/lanes.h` that exist for vectors, numbers and items alike.
const LANE_WISE: [&str; 9] = [
    "splat", "fma", "fnma", "abs", "sqrt", "sin", "cos", "below", "pick",
];
const HELPERS: [&str; 16] = [
    "store",
    "first_lane",
    "join",
    "join_f",
    "product_error",
    "product_error_f",
    "vectors",
    "numbers",
    "counts",
    "entry",
    "as_count",
    "as_number",
    "as_place",
    "lowest_bit",
    "load",
    "listed",
];
const TYPES: [(&str, &str); 9] = [
    ("SINGLE", "1"),
    ("usize", "ptrdiff_t"),
    ("f64", "double"),
    ("bool", "int"),
    ("true", "1"),
    ("false", "0"),
    ("Count", "int"),
    ("Counts", "int *"),
    ("Numbers", "double *"),
];

impl Kernel<'_> {
    /// Every name in the file starts with the problem's, so that it clashes with none of the user's.
    pub fn to_c(&self) -> String {
        let name = identifier(self.solver.problem().name());
        let (capitals, own) = (name.to_uppercase(), format!("{name}_k_"));
        let mut file = String::new();
        for line in header::lines(self.solver, Language::C) {
            let _ = writeln!(file, "{}", format!("// {line}").trim_end());
        }
        let _ = write!(file, "\n#ifndef {own}INCLUDED\n#define {own}INCLUDED\n\n");
        file +=
            "#include <math.h>\n#include <stddef.h>\n#include <stdint.h>\n#include <string.h>\n\n";
        let mut scope = outer_scope(&own, self.text.entry_bits());
        for (length, value, about) in self.lengths() {
            let _ = writeln!(file, "// {about}\n#define {capitals}_{length} {value}");
            scope
                .others
                .insert(length.into(), format!("{capitals}_{length}"));
        }
        let system = self.solver.problem().system();
        let expand = |source: &str| source.replace('$', &own).replace('@', &format!("{name}_"));
        file += "\n// The inputs and each root's outputs are flat, with every matrix by columns.\n";
        file += &places("in", system.inputs.iter());
        file += &places("out", system.outputs.iter().map(|output| &output.variable));
        let (declarations, definitions) = include_str!("source/interface.h")
            .split_once("// Definitions.\n")
            .unwrap_or_default();
        file += &expand(declarations);
        file += &expand(include_str!("source/lanes.h"));
        file += &self.c_data(&own, &mut scope);
        file += &scope.translate(&self.text.shared, &own);

        let mut single = mode_scope(&scope, &own, false);
        let source = format!(
            "\n// One instance at a time.\n\n{}\n{}",
            self.text.stages, self.text.single
        );
        file += &single.translate(&source, &format!("{own}one_"));
        let mut batch = mode_scope(&scope, &own, true);
        batch
            .functions
            .extend(["solve_one", "rescue"].map(|name| (name.into(), format!("{own}one_{name}"))));
        let source = format!(
            "\n// An instance in each lane.\n\n{}\n{}",
            self.text.stages, self.text.batch
        );
        file += &batch.translate(&source, &format!("{own}many_"));
        file + "\n" + &expand(definitions) + "\n#endif\n"
    }

    fn c_data(&self, own: &str, scope: &mut Scope) -> String {
        let mut data = String::from("\n");
        let mut named = |name: &str| {
            scope.others.insert(name.into(), format!("{own}{name}"));
            format!("{own}{name}")
        };
        for (name, size) in &self.text.sizes {
            let _ = writeln!(data, "#define {} {size}", named(name));
        }
        for (name, number) in &self.text.numbers {
            let _ = writeln!(data, "#define {} {}", named(name), literal(*number));
        }
        for (name, list) in &self.text.lists {
            let entries = wrapped(list.iter().copied().map(literal));
            let _ = writeln!(
                data,
                "static const double {}[] {own}ALIGNED = {{{entries}}};",
                named(name)
            );
        }
        for (name, table) in self
            .text
            .tables
            .iter()
            .filter(|(name, _)| !self.text.spare_tables.contains(name))
        {
            let (bits, entries) = (
                self.text.entry_bits(),
                wrapped(table.iter().map(usize::to_string)),
            );
            let _ = writeln!(
                data,
                "static const uint{bits}_t {}[] = {{{entries}}};",
                named(name)
            );
        }
        data + "\n"
    }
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

fn outer_scope(own: &str, entry_bits: u32) -> Scope {
    let mut scope = Scope::default();
    let scalar = LANE_WISE.map(|name| format!("{name}_f"));
    let functions = LANE_WISE
        .into_iter()
        .chain(HELPERS)
        .map(String::from)
        .chain(scalar);
    scope
        .functions
        .extend(functions.map(|name| (name.clone(), format!("{own}{name}"))));
    scope
        .others
        .extend(TYPES.map(|(name, c)| (name.into(), c.into())));
    scope.others.extend(
        ["V", "Long", "LongF", "LANES", "INLINE", "STAGE", "UNROLL"]
            .map(|name| (name.into(), format!("{own}{name}"))),
    );
    scope
        .others
        .insert("Inputs".into(), "const double *".into());
    scope.others.insert("Vectors".into(), format!("{own}V *"));
    scope
        .others
        .insert("Table".into(), format!("const uint{entry_bits}_t *"));
    scope
}

/// The scope in which an item is a vector, or else a number.
fn mode_scope(outer: &Scope, own: &str, is_batch: bool) -> Scope {
    let mut scope = outer.clone();
    let (suffix, functions, others) = match is_batch {
        true => ("", ["vectors", "same"], ["V", "Vectors", "LANES"]),
        false => ("_f", ["numbers", "splat"], ["f64", "Numbers", "SINGLE"]),
    };
    scope
        .functions
        .extend(LANE_WISE.map(|name| (format!("{name}_d"), format!("{own}{name}{suffix}"))));
    for (name, meaning) in ["items", "wide"].into_iter().zip(functions) {
        scope
            .functions
            .insert(name.into(), format!("{own}{meaning}"));
    }
    for (name, meaning) in ["D", "Items", "GROUP"].into_iter().zip(others) {
        scope
            .others
            .insert(name.into(), outer.others[meaning].clone());
    }
    scope
}
