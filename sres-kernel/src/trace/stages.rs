//! Traced stages as functions: the short ones as statements, and the others as tables.

use sres_poly::DoubleDouble;

use super::packed::{Packed, pack};
use super::program::{self, Op, Program};
use super::split::split;
use super::{straight, tabulate};
use crate::builder::Builder;
use crate::code::{
    Binding, Build, Expression, Function, Inlining, Operator, Primitive, Section, Statement, Type,
    Width,
};

/// How many instructions may be printed in all. Each is compiled up to four times.
const PRINTED_LENGTH: usize = 11000;
/// What no compiler is quick with in one function.
const LONGEST_PRINTED: usize = 6000;

/// The longest stage that is printed in parts where it is too long for one function, and their length.
const LONGEST_SPLIT: usize = 12000;
const PART_LENGTH: usize = 2000;
/// The lengths of the stages that are worth packing. A shorter one gains a few percent of a call,
/// since latency bounds it, and would stand in the file twice for that.
const PACKED_LENGTHS: std::ops::RangeInclusive<usize> = 2000..=24000;
/// What no compiler is quick with in one packed function.
const LONGEST_PACKED: f64 = 14000.0;

/// Unoptimised Rust gives each result its own place on the stack, so it runs longer stages from tables.
const LONGEST_UNOPTIMISED: usize = 150;

/// A function `name(w)` on the scratch memory, and a table NAME_STEPS for either interpreter.
pub(crate) struct Stage {
    pub name: &'static str,
    pub about: &'static str,
    pub program: Program,
    /// Whether it computes with a root in each lane, or else with items.
    pub per_root: bool,
    pub printing: Printing,
}

/// When a stage is printed as statements, and not only as a table.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Printing {
    /// If it is among the shortest, which together fill what a compiler is quick with.
    IfAffordable,
    Always,
    /// In several functions, and never packed: only a batch runs it.
    InParts,
    Never,
}

/// The length of the longest stage that is printed as statements.
pub(crate) fn longest_printed(stages: &[Stage]) -> usize {
    let usual = stages
        .iter()
        .filter(|stage| !matches!(stage.printing, Printing::Never | Printing::InParts));
    let mut lengths: Vec<usize> = usual.map(|stage| stage.program.length()).collect();
    lengths.sort_unstable();
    let totals = lengths.iter().scan(0, |total, &length| {
        *total += length;
        (*total <= PRINTED_LENGTH && length <= LONGEST_PRINTED).then_some(length)
    });
    totals.last().unwrap_or(0)
}

/// The constants that have a lower part. They come first, so that the others need no zeros for it.
fn rounded_constants(stages: &[Stage]) -> Vec<DoubleDouble> {
    let mut constants = Vec::new();
    for Stage { program, .. } in stages {
        let numbers = program.live().into_iter();
        for number in numbers.filter_map(|value| program.as_constant(value)) {
            if number.low() != 0.0 {
                tabulate::place_of(number, &mut constants);
            }
        }
    }
    constants
}

/// Adds the stages and their interpreters. Tables work in the slots past `ends`, of items and of
/// vectors, which are moved past those.
pub(crate) fn add(stages: &[Stage], ends: &mut [usize; 2], builder: &mut Builder) {
    for source in [
        include_str!("source/double_double.rs"),
        include_str!("source/dd_memory.rs"),
        include_str!("source/dd_interpret.rs"),
        include_str!("source/dd_interpret_one.rs"),
    ] {
        builder.part(Section::Shared, source);
    }
    for width in [Width::Item, Width::Vector] {
        builder.part_for(width, Section::Items, include_str!("source/interpret.rs"));
    }
    let (scratch, longest) = (*ends, longest_printed(stages));
    let mut constants = rounded_constants(stages);
    builder.size("ROUNDED_CONSTANTS", constants.len());
    builder.list("LOW_PARTS", constants.iter().map(|x| x.low()).collect());
    for stage in stages {
        let (length, space) = (stage.program.length(), usize::from(stage.per_root));
        let (table, end) = tabulate::table(
            &stage.program,
            stage.per_root,
            scratch[space],
            &mut constants,
        );
        ends[space] = ends[space].max(end);
        builder.table(&stage.table_name(), table);
        builder.count(stage.name, length);
        let is_printed = match stage.printing {
            Printing::IfAffordable => length <= longest,
            Printing::Always => true,
            Printing::InParts | Printing::Never => false,
        };
        let mut usual = if is_printed {
            stage.printed()
        } else {
            stage.interpreted()
        };
        let is_on_items =
            !stage.per_root && stage.printing != Printing::Never && !stage.program.works_in_place();
        let is_split = is_on_items && !is_printed && length <= LONGEST_SPLIT;
        if is_split {
            let (parts, end) = split(&stage.program, length.div_ceil(PART_LENGTH), scratch[0]);
            ends[0] = ends[0].max(end);
            usual = stage.in_parts(&parts, builder);
        }
        let is_packable =
            is_on_items && stage.printing != Printing::InParts && PACKED_LENGTHS.contains(&length);
        let packed = is_packable
            .then(|| pack(&stage.program, scratch[0]))
            .flatten();
        if let Some(packed) = packed.filter(|packed| packed.instructions <= LONGEST_PACKED) {
            ends[0] = ends[0].max(packed.end);
            builder.function(stage.packed(packed, &mut usual));
        } else if !is_split && (!is_printed || length <= LONGEST_UNOPTIMISED) {
            builder.function(usual);
            continue;
        }
        builder.function(Function {
            build: Build::Quick,
            ..stage.interpreted()
        });
        builder.function(Function {
            build: Build::Optimised,
            ..usual
        });
    }
    builder.list("CONSTANTS", constants.iter().map(|x| x.high()).collect());
    for (kind, name) in tabulate::kinds().iter().enumerate() {
        builder.size(name, kind);
    }
    for function in program::Function::ALL {
        let is_call = |op: &Op| matches!(op, Op::Call(called, _) if *called == function);
        let is_used = stages
            .iter()
            .any(|stage| stage.program.ops.iter().any(is_call));
        builder.flag(&format!("HAS_{}", function.name().to_uppercase()), is_used);
    }
}

impl Stage {
    fn table_name(&self) -> String {
        format!("{}_STEPS", self.name.to_uppercase())
    }

    fn printed(&self) -> Function {
        let width = if self.per_root {
            Width::Vector
        } else {
            Width::Item
        };
        self.function(straight::statements(&self.program, width))
    }

    /// Adds a function for each part, and returns the one that calls them.
    fn in_parts(&self, parts: &[Program], builder: &mut Builder) -> Function {
        let mut calls = Vec::new();
        for (number, part) in (1..).zip(parts) {
            let name = format!("{}_{number}", self.name);
            calls.push(Statement::Do(Expression::Call(
                name.clone(),
                vec![Expression::Local("w".into())],
            )));
            builder.function(Function {
                name,
                about: vec![format!("Part {number} of `{}`.", self.name)],
                build: Build::Optimised,
                ..self.function(straight::statements(part, Width::Item))
            });
        }
        self.function(calls)
    }

    /// The stage in four lanes, which `usual` is made to call where one instance has that many.
    fn packed(&self, packed: Packed, usual: &mut Function) -> Function {
        let (name, local) = (format!("packed_{}", self.name), |name: &str| {
            Expression::Local(name.into())
        });
        let compared = |name: &str, operator, size| {
            Expression::Constant(name.into()).binary(operator, Expression::Whole(size))
        };
        let fits = compared("GROUP", Operator::Equal, 1).binary(
            Operator::And,
            compared("LANES", Operator::GreaterOrEqual, 4),
        );
        let items = local("w").binary(Operator::Add, Expression::Constant("ITEMS".into()));
        let call = vec![
            Statement::Do(Expression::Call(name.clone(), vec![items])),
            Statement::Return(None),
        ];
        usual.body.insert(0, Statement::If(fits, call, Vec::new()));
        let hidden = Expression::Primitive(Primitive::Other("hidden"), vec![local("d")]);
        let body = [
            vec![Statement::Let(memory("s", Width::Number), hidden)],
            packed.statements,
        ]
        .concat();
        let about = format!(
            "`{}` for one instance, with like sums side by side in four lanes.",
            self.name
        );
        Function {
            section: Section::Shared,
            build: Build::Optimised,
            ..function(&name, &about, memory("d", Width::Number), body)
        }
    }

    fn interpreted(&self) -> Function {
        let (interpreter, own) = match self.per_root {
            true => ("interpret", "v"),
            false => ("interpret_d", "d"),
        };
        let table = [self.table_name(), self.table_name() + "_LEN"].map(Expression::Constant);
        let memory = [own, "d"].map(|name| Expression::Local(name.into()));
        let call = Expression::Call(interpreter.into(), [table, memory].concat());
        self.function(vec![Statement::Do(call)])
    }

    fn function(&self, body: Vec<Statement>) -> Function {
        let mut function = function(self.name, self.about, memory("w", Width::Number), body);
        let read = function.locals_read();
        for (name, width, view, start) in [
            ("v", Width::Vector, Primitive::Other("vectors"), "VECTORS"),
            ("d", Width::Item, Primitive::Items, "ITEMS"),
        ] {
            if read.contains(name) {
                let start = Expression::Local("w".into())
                    .binary(Operator::Add, Expression::Constant(start.into()));
                let view = Expression::Primitive(view, vec![start]);
                function
                    .body
                    .insert(0, Statement::Let(memory(name, width), view));
            }
        }
        function
    }
}

fn memory(name: &str, width: Width) -> Binding {
    Binding {
        name: name.into(),
        kind: Type::Memory(width),
        is_mutable: true,
    }
}

fn function(name: &str, about: &str, parameter: Binding, body: Vec<Statement>) -> Function {
    Function {
        name: name.into(),
        about: vec![about.into()],
        section: Section::Items,
        build: Build::Any,
        inlining: Inlining::Never,
        parameters: vec![parameter],
        result: None,
        body,
    }
}
