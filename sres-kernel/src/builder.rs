//! Gathers a plan. To add a part costs nothing unless one of the two calls reaches it.

use crate::code::{
    Binding, Expression, Function, Inlining, Known, Operator, Section, Statement, Type, Width,
    read, simplify, specialise,
};
use crate::memory::{MOST_LANES, Region};
use crate::plan::{Plan, Value};

#[derive(Default)]
pub(crate) struct Builder {
    constants: Vec<(String, Value)>,
    functions: Vec<Function>,
    stages: Vec<(&'static str, usize)>,
}

impl Builder {
    /// Two finders in one kernel may both define a constant, if they agree.
    fn define(&mut self, name: &str, value: Value) {
        match self.constants.iter().find(|(other, _)| other == name) {
            Some((_, other)) => assert!(*other == value, "{name} has two values"),
            None => self.constants.push((name.into(), value)),
        }
    }

    pub fn size(&mut self, name: &str, size: usize) {
        self.define(name, Value::Size(size));
    }

    pub fn flag(&mut self, name: &str, flag: bool) {
        self.define(name, Value::Flag(flag));
    }

    pub fn number(&mut self, name: &str, number: f64) {
        self.define(name, Value::Number(number));
    }

    /// A table, and its length as NAME_LEN.
    pub fn table(&mut self, name: &str, mut entries: Vec<usize>) {
        self.size(&format!("{name}_LEN"), entries.len());
        entries.resize(entries.len().max(1), 0);
        self.define(name, Value::Table(entries));
    }

    pub fn list(&mut self, name: &str, mut entries: Vec<f64>) {
        entries.resize(entries.len().max(1), 0.0);
        self.define(name, Value::List(entries));
    }

    /// Names the first slot of each stretch.
    pub fn slots(&mut self, region: &Region) {
        region
            .names
            .iter()
            .for_each(|&(name, slot)| self.size(name, slot));
    }

    /// Adds the constants and functions of a source. Those that are there already stay as they are.
    pub fn part(&mut self, section: Section, source: &'static str) {
        self.part_for(Width::Vector, section, source);
    }

    /// The same with another width in place of vectors, and its suffix on each function.
    pub fn part_for(&mut self, width: Width, section: Section, source: &'static str) {
        let mut part = read(source, section);
        if width != Width::Vector {
            specialise(&mut part.functions, width);
        }
        for (name, value) in part.constants {
            self.define(
                &name,
                match value {
                    Expression::Whole(size) => Value::Size(size),
                    Expression::Number(number) => Value::Number(number),
                    size => Value::Derived(size, section),
                },
            );
        }
        part.functions
            .into_iter()
            .for_each(|each| self.function(each));
    }

    pub fn function(&mut self, function: Function) {
        let is_namesake =
            |other: &&Function| other.name == function.name && other.build == function.build;
        match self.functions.iter().find(is_namesake) {
            Some(other) => assert!(*other == function, "{} has two bodies", function.name),
            None => self.functions.push(function),
        }
    }

    /// Asks compilers to inline a function that is there already.
    pub fn inline(&mut self, name: &str) {
        let named = self.functions.iter_mut().filter(|each| each.name == name);
        named.for_each(|each| each.inlining = Inlining::Wanted);
    }

    /// Shortens a kernel whose fixed parts outweigh its stages: sizes and tolerances stand as numbers, and the
    /// comments stay in the sources.
    pub fn abridge(&mut self) {
        let mut fold =
            |expression: &mut Expression| *expression = folded(expression, &self.constants);
        for function in &mut self.functions {
            function.walk_expressions(&mut fold);
            function.walk_statements(&mut |statement| {
                if let Statement::Let(
                    Binding {
                        kind: Type::Array(_, length),
                        ..
                    },
                    _,
                ) = statement
                {
                    length.walk(&mut fold);
                }
            });
            function.about.clear();
        }
    }

    /// Records how many instructions a traced stage has.
    pub fn count(&mut self, stage: &'static str, instructions: usize) {
        self.stages.push((stage, instructions));
    }

    /// `work` is how many numbers of aligned scratch memory both calls need.
    pub fn finish(mut self, finder: &'static str, work: usize) -> Plan {
        let literal = |(name, value): &(String, Value)| match *value {
            Value::Size(size) => Some((name.clone(), Expression::Whole(size))),
            Value::Flag(flag) => Some((name.clone(), Expression::Bool(flag))),
            _ => None,
        };
        let known: Known = self.constants.iter().filter_map(literal).collect();
        for function in &mut self.functions {
            function.body = simplify(std::mem::take(&mut function.body), &known);
        }
        self.constants
            .sort_by_key(|(_, value)| matches!(value, Value::Derived(..)));
        let Self {
            constants,
            functions,
            stages,
        } = self;
        let work = work + MOST_LANES;
        Plan {
            finder,
            constants,
            functions,
            work,
            stages,
        }
        .pruned()
    }
}

/// An expression with known numbers in place, and the sums and products of sizes worked out, as far as they are at its top.
fn folded(expression: &Expression, constants: &[(String, Value)]) -> Expression {
    use Expression::{Binary, Constant, Whole};
    match expression {
        Constant(name) => match constants.iter().find(|each| each.0 == *name) {
            Some((_, Value::Size(size))) => Whole(*size),
            Some((_, Value::Number(number))) if *number > 0.0 => Expression::Number(*number),
            _ => expression.clone(),
        },
        Binary(operator, left, right) => {
            match (*operator, folded(left, constants), folded(right, constants)) {
                (Operator::Add, Whole(a), Whole(b)) => Whole(a + b),
                (Operator::Multiply, Whole(a), Whole(b)) => Whole(a * b),
                (Operator::Add, Whole(0), other) | (Operator::Add, other, Whole(0)) => other,
                (operator, left, right) => left.binary(operator, right),
            }
        }
        _ => expression.clone(),
    }
}
