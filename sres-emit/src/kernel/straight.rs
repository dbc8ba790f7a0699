//! A short stage as one statement for each operation.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::program::{Function, ONE, Op, Program, Slot, Term, Value, ZERO};
use super::text::literal;

/// Sums longer than this are split over several statements.
const TERMS_IN_A_LINE: usize = 6;

/// The statements after which a block ends. Compilers take more than linear time over a block.
const STATEMENTS_IN_A_BLOCK: usize = 80;

struct Printer<'a> {
    program: &'a Program,
    per_root: bool,
    names: FxHashMap<Value, String>,
    count: usize,
    /// The results of this block that nothing has read yet.
    unread: Vec<String>,
    text: String,
}

/// The statements of a stage, in terms of vectors `v` and items `d`.
pub(super) fn statements(program: &Program, per_root: bool) -> String {
    let mut printer = Printer {
        program,
        per_root,
        names: FxHashMap::default(),
        count: 0,
        unread: Vec::new(),
        text: String::new(),
    };
    let live = program.live();
    let loads = live.iter().filter_map(|&value| match program.ops[value.0] {
        Op::Load(slot) => Some((slot, value)),
        _ => None,
    });
    let loads: FxHashMap<Slot, Value> = loads.collect();
    let mut stores: FxHashMap<Value, Vec<Slot>> = FxHashMap::default();
    for &(slot, value) in &program.stores {
        stores.entry(value).or_default().push(slot);
    }
    for value in live {
        if matches!(program.ops[value.0], Op::Sum(_) | Op::Call(..)) {
            printer.name(value);
        }
        for slot in stores.remove(&value).unwrap_or_default() {
            // The old contents may still be needed.
            if let Some(&old) = loads.get(&slot) {
                printer.name(old);
            }
            let name = printer.name(value);
            printer.read(&name);
            let _ = writeln!(printer.text, "    {} = {name};", place(slot));
        }
    }
    printer.text
}

fn place(slot: Slot) -> String {
    match slot {
        Slot::Item(slot) => format!("d[{slot}]"),
        Slot::Vector(slot) => format!("v[{slot}]"),
    }
}

impl Printer<'_> {
    fn function(&self, name: &str) -> String {
        format!("{name}{}", if self.per_root { "" } else { "_d" })
    }

    /// An expression for a value, whose statement is printed first if need be. So each load stands
    /// just before its first use, and holds a register no longer than it must.
    fn name(&mut self, value: Value) -> String {
        if let Some(name) = self.names.get(&value) {
            return name.clone();
        }
        let expression = match &self.program.ops[value.0] {
            Op::Constant(bits) => {
                return format!(
                    "{}({})",
                    self.function("splat"),
                    literal(f64::from_bits(*bits))
                );
            }
            Op::Load(slot @ Slot::Item(_)) if self.per_root => format!("wide({})", place(*slot)),
            Op::Load(slot) => place(*slot),
            Op::Sum(terms) => self.sum(terms),
            Op::Call(function, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(|&a| self.name(a)).collect();
                match function {
                    Function::Divide => arguments.join(" / "),
                    _ => format!(
                        "{}({})",
                        self.function(function.name()),
                        arguments.join(", ")
                    ),
                }
            }
        };
        let name = self.bind(&expression);
        self.names.insert(value, name.clone());
        name
    }

    fn read(&mut self, expression: &str) {
        for word in expression.split(|letter: char| !letter.is_ascii_alphanumeric()) {
            self.unread.retain(|name| name != word);
        }
    }

    fn bind(&mut self, expression: &str) -> String {
        let number = self.count;
        self.count += 1;
        if self.count.is_multiple_of(STATEMENTS_IN_A_BLOCK) {
            let _ = writeln!(self.text, "    end_block!({});", self.unread.join(", "));
            self.unread.clear();
        }
        self.read(expression);
        self.unread.push(format!("t{number}"));
        let kind = if self.per_root { "V" } else { "D" };
        let _ = writeln!(self.text, "    let t{number}: {kind} = {expression};");
        format!("t{number}")
    }

    fn sum(&mut self, terms: &[Term]) -> String {
        let mut terms = terms.to_vec();
        let first =
            (0..terms.len()).min_by_key(|&place| (terms[place].negative, terms[place].left != ONE));
        terms[..=first.unwrap_or(0)].rotate_right(1);
        let mut sum = String::new();
        for (place, term) in terms.into_iter().enumerate() {
            if place > 0 && place % TERMS_IN_A_LINE == 0 {
                sum = self.bind(&sum);
            }
            if place == 0 && term.negative {
                sum = self.name(ZERO);
            }
            let (left, right) = (self.name(term.left), self.name(term.right));
            sum = match (sum.is_empty(), term.left == ONE, term.negative) {
                (true, true, _) => right,
                (true, false, _) => format!("{left} * {right}"),
                (false, true, false) => format!("{sum} + {right}"),
                (false, true, true) => format!("{sum} - {right}"),
                (false, false, false) => {
                    format!("{}({left}, {right}, {sum})", self.function("fma"))
                }
                (false, false, true) => {
                    format!("{}({left}, {right}, {sum})", self.function("fnma"))
                }
            };
        }
        sum
    }
}
