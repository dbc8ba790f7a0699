//! Traced stages as functions: the short ones as statements, and the others as tables.

use super::program::Program;
use super::text::{IF_PRINTED, IF_TABULATED, Text, for_items};
use super::{straight, tabulate};

/// How many instructions may be printed in all. Each is compiled up to four times.
const PRINTED_LENGTH: usize = 11000;
/// What no compiler is quick with in one function.
pub(super) const LONGEST_PRINTED: usize = 6000;

/// Unoptimised Rust gives each result its own place on the stack, so it runs longer stages from tables.
const LONGEST_UNOPTIMISED: usize = 150;

/// The stages that `rescue` runs from their tables, with twice the digits.
const RESCUED: [&str; 2] = ["coefficients", "read_back"];
/// Those that nothing else runs.
const ONLY_RESCUED: [&str; 2] = ["inverse_iteration", "settle"];

pub(super) struct Stage {
    pub name: &'static str,
    pub about: &'static str,
    pub program: Program,
    /// Whether it computes with a root in each lane, or else with items.
    pub per_root: bool,
}

/// Adds the stages to the text. Tables work in the slots past `ends`, of items and of vectors,
/// which are moved past those.
pub(super) fn print(stages: &[Stage], ends: &mut [usize; 2], text: &mut Text) {
    let mut lengths: Vec<usize> = stages
        .iter()
        .filter(|stage| !ONLY_RESCUED.contains(&stage.name))
        .map(|stage| stage.program.length())
        .collect();
    lengths.sort_unstable();
    let totals = lengths.iter().scan(0, |total, &length| {
        *total += length;
        (*total <= PRINTED_LENGTH && length <= LONGEST_PRINTED).then_some(length)
    });
    let longest = totals.last().unwrap_or(0);

    let (scratch, mut constants, mut functions) = (*ends, Vec::new(), String::new());
    let mut interprets = [false; 2];
    for stage in stages {
        let (program, space) = (&stage.program, usize::from(stage.per_root));
        let is_printed = program.length() <= longest && !ONLY_RESCUED.contains(&stage.name);
        let is_always_printed = is_printed && program.length() <= LONGEST_UNOPTIMISED;
        let is_in_every_build = !is_printed || RESCUED.contains(&stage.name);
        let steps = format!("{}_STEPS", stage.name.to_uppercase());
        if is_in_every_build || !is_always_printed {
            let (table, end) =
                tabulate::table(program, stage.per_root, scratch[space], &mut constants);
            text.table(&steps, table);
            text.spare_tables
                .extend((!is_in_every_build).then(|| steps.clone()));
            ends[space] = ends[space].max(end);
        }
        if ONLY_RESCUED.contains(&stage.name) {
            continue;
        }
        interprets[space] |= !is_printed;
        let call = match stage.per_root {
            true => format!("    interpret({steps}, {steps}_LEN, v, d);\n"),
            false => format!("    interpret_d({steps}, {steps}_LEN, d, d);\n"),
        };
        if is_printed && !is_always_printed {
            functions.extend([IF_TABULATED, "\n", &stage.function(&call), IF_PRINTED, "\n"]);
        }
        functions += &stage.function(&if is_printed {
            straight::statements(program, stage.per_root)
        } else {
            call
        });
    }
    let interpreter = include_str!("source/interpret.rs");
    for (is_used, source) in interprets
        .into_iter()
        .zip([&for_items(interpreter), interpreter])
    {
        if !is_used {
            text.stages.extend([IF_TABULATED, "\n"]);
        }
        text.stages.extend([source, "\n"]);
    }
    text.list("CONSTANTS", constants);
    text.sizes.extend(tabulate::kinds().into_iter().zip(0..));
    text.stages += &functions;
}

impl Stage {
    fn function(&self, body: &str) -> String {
        let Self { name, about, .. } = self;
        let mut text = format!("/// {about}\n#[inline(never)]\nfn {name}(w: Numbers) {{\n");
        if body.contains("d[") || body.contains("d)") {
            text += "    let mut d: Items = items(w + ITEMS);\n";
        }
        if body.contains("v[") || body.contains("v,") {
            text += "    let mut v: Vectors = vectors(w + VECTORS);\n";
        }
        text + body + "}\n\n"
    }
}
