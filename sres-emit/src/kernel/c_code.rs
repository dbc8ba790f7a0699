//! The plan's tree as C.

use rustc_hash::FxHashSet;
use sres_kernel::code::{
    Binding, Expression, Function, Inlining, Primitive, Section, Statement, Type, Width,
};
use sres_kernel::{Plan, Value};

use super::c_names::{is_temporary, with_short_temporaries};
use super::syntax::{Dialect, braced, filled};

/// A function with more traced statements than this is written densely.
const LONGEST_PLAIN: usize = 8;
/// Such a function is a macro, whose parameters are short names. So is any other that this shortens
/// by so many bytes, most of all one that would otherwise stand once for each call.
const WORTH_A_MACRO: usize = 300;

/// The call whose items a function has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Call {
    Single,
    Batch,
}

/// A name from outside a function.
#[derive(Clone, PartialEq)]
enum Global {
    Type(Type),
    Constant(String),
    Function(String),
    Primitive(Primitive),
}

pub(super) struct C<'a> {
    plan: &'a Plan,
    /// How the names of the kernel's own start, and how those of the public constants do.
    own: &'a str,
    public: &'a str,
    pub call: Call,
    /// Within a macro, its parameters, what each stands for, and how often it is used.
    parameters: Option<Vec<(String, Global, usize)>>,
    /// The names that the macro spells out, since to pass them would be longer.
    spelled: Vec<Global>,
    is_dense: bool,
    /// The bindings that the function at hand reads.
    read: FxHashSet<String>,
}

impl Dialect for C<'_> {
    /// A host's macros take plain words: Qt has `slots`, and Windows `near` and `small`.
    fn local(&mut self, name: &str) -> String {
        match name.len() == 1 || is_temporary(name) {
            true => name.into(),
            false => format!("{name}_"),
        }
    }

    fn gap(&self) -> &'static str {
        if self.is_dense { "" } else { " " }
    }

    fn constant(&mut self, name: &str) -> String {
        self.global(Global::Constant(name.into()))
    }

    fn function(&mut self, name: &str) -> String {
        self.global(Global::Function(name.into()))
    }

    fn primitive(&mut self, primitive: Primitive) -> String {
        self.global(Global::Primitive(primitive))
    }

    fn truth(&mut self, truth: bool) -> String {
        u8::from(truth).to_string()
    }

    fn address(&mut self, of: &Expression) -> String {
        self.expression(of)
    }

    /// An array's other entries start as zeros.
    fn zeros(&mut self, zero: &Expression, _: &Expression) -> String {
        format!("{{{}}}", self.expression(zero))
    }
}

impl<'a> C<'a> {
    pub fn new(plan: &'a Plan, own: &'a str, public: &'a str) -> Self {
        Self {
            plan,
            own,
            public,
            call: Call::Single,
            parameters: None,
            spelled: Vec::new(),
            is_dense: false,
            read: FxHashSet::default(),
        }
    }

    fn global(&mut self, global: Global) -> String {
        let is_passed = !self.spelled.contains(&global);
        let Some(parameters) = self.parameters.as_mut().filter(|_| is_passed) else {
            return self.resolve(&global);
        };
        let name = match &global {
            Global::Type(Type::Array(entry, _)) => {
                return self.global(Global::Type((**entry).clone()));
            }
            Global::Type(Type::Real(Width::Vector)) => "V".into(),
            Global::Type(Type::Real(Width::Item)) => "D".into(),
            Global::Type(Type::Real(Width::Number)) if self.is_dense => "R".into(),
            Global::Type(Type::Memory(Width::Vector)) => "Vectors".into(),
            Global::Primitive(Primitive::Wide) if self.is_dense => "W".into(),
            Global::Primitive(Primitive::Other(name @ ("gather" | "lane"))) if self.is_dense => {
                name[..1].to_uppercase()
            }
            Global::Type(Type::Memory(Width::Item)) => "Items".into(),
            Global::Primitive(Primitive::LaneWise(
                name @ ("fma" | "fnma" | "splat" | "abs"),
                width,
            )) if self.is_dense => {
                let letter = if *name == "fnma" { "N" } else { &name[..1] };
                letter.to_uppercase() + if *width == Width::Number { "1" } else { "" }
            }
            Global::Primitive(primitive) => primitive.name(),
            Global::Constant(name) | Global::Function(name) => name.clone(),
            Global::Type(_) => return self.resolve(&global),
        };
        if let Some((name, _, uses)) = parameters.iter_mut().find(|other| other.1 == global) {
            *uses += 1;
            return name.clone();
        }
        // Items and vectors may both occur.
        let is_taken = parameters.iter().any(|other| other.0 == name);
        let name = if is_taken { name + "2" } else { name };
        parameters.push((name.clone(), global, 1));
        name
    }

    fn resolve(&self, global: &Global) -> String {
        let (own, is_batch) = (self.own, self.call == Call::Batch);
        let in_section = |name: &str, section| match section {
            Section::Shared => format!("{own}{name}"),
            Section::Items | Section::Batch if is_batch => format!("{own}many_{name}"),
            _ => format!("{own}one_{name}"),
        };
        match global {
            Global::Type(kind) => self.kind(kind),
            Global::Function(name) => {
                let function = self.plan.functions.iter().find(|each| each.name == *name);
                in_section(name, function.map_or(Section::Shared, |each| each.section))
            }
            Global::Constant(name) => match self.plan.constants.iter().find(|each| each.0 == *name)
            {
                Some((_, Value::Derived(_, section))) => in_section(name, *section),
                None if name == "GROUP" && is_batch => format!("{own}LANES"),
                None if name == "GROUP" => "1".into(),
                None if name != "LANES" => format!("{}{name}", self.public),
                _ => format!("{own}{name}"),
            },
            Global::Primitive(primitive) => match *primitive {
                Primitive::LaneWise(name, width) => {
                    format!("{own}{name}{}", self.width(width).suffix())
                }
                Primitive::Wide => format!("{own}{}", if is_batch { "same" } else { "splat" }),
                Primitive::Items => {
                    format!("{own}{}", if is_batch { "vectors" } else { "numbers" })
                }
                other => format!("{own}{}", other.name()),
            },
        }
    }

    fn width(&self, width: Width) -> Width {
        match (width, self.call) {
            (Width::Item, Call::Single) => Width::Number,
            (Width::Item, Call::Batch) => Width::Vector,
            _ => width,
        }
    }

    fn kind(&self, kind: &Type) -> String {
        let own = self.own;
        match kind {
            Type::Size => "ptrdiff_t".into(),
            Type::Bits => "uint64_t".into(),
            Type::Bool | Type::Count => "int".into(),
            Type::Real(width) if self.width(*width) == Width::Vector => format!("{own}V"),
            Type::Real(_) => "double".into(),
            Type::DoubleDouble(Width::Vector) => format!("{own}DoubleDouble"),
            Type::DoubleDouble(_) => format!("{own}DoubleDoubleF"),
            Type::Memory(width) => self.kind(&Type::Real(*width)) + " *",
            Type::Inputs => "const double *".into(),
            Type::Counts => "int *".into(),
            Type::Table => format!("const {own}Entry *"),
            Type::Array(entry, _) => self.kind(entry),
        }
    }

    /// The function for each of these calls.
    pub fn definitions(&mut self, function: &Function, calls: &[Call]) -> String {
        self.read = function.locals_read();
        let about: String = function
            .about
            .iter()
            .map(|line| format!("// {line}\n"))
            .collect();
        let is_traced = |each: &&Statement| matches!(each, Statement::Let(binding, _) if is_temporary(&binding.name));
        if function.body.iter().filter(is_traced).count() > LONGEST_PLAIN {
            return about + &self.by_macro(function, calls, true);
        }
        let plain = |&call: &Call| {
            self.call = call;
            format!("{} {}\n\n", self.signature(function), self.body(function))
        };
        let plain: String = calls.iter().map(plain).collect();
        let by_macro = self.by_macro(function, calls, false);
        about
            + if by_macro.len() + WORTH_A_MACRO < plain.len() {
                &by_macro
            } else {
                &plain
            }
    }

    fn by_macro(&mut self, function: &Function, calls: &[Call], is_dense: bool) -> String {
        (self.parameters, self.is_dense) = (Some(Vec::new()), is_dense);
        self.body(function);
        for (_, global, uses) in self.parameters.replace(Vec::new()).into_iter().flatten() {
            let [first, last] = [calls[0], calls[calls.len() - 1]].map(|call| {
                self.call = call;
                self.resolve(&global)
            });
            if uses <= calls.len() && first == last {
                self.spelled.push(global);
            }
        }
        let body = with_short_temporaries(&self.body(function));
        self.spelled.clear();
        let parameters = self.parameters.take().into_iter().flatten();
        let (names, globals): (Vec<_>, Vec<_>) =
            parameters.map(|(name, global, _)| (name, global)).unzip();
        let lines = match std::mem::take(&mut self.is_dense) {
            true => filled(body.lines().map(|line| line.trim_start().into()), " \\\n"),
            false => format!(" {}", body.replace('\n', " \\\n")),
        };
        let name = format!("{}{}_BODY", self.own, function.name.to_uppercase());
        let mut text = format!("#define {name}({}){lines}\n", names.join(", "));
        for &call in calls {
            self.call = call;
            let arguments: Vec<String> = globals.iter().map(|each| self.resolve(each)).collect();
            text += &format!(
                "{}\n\t{name}({})\n\n",
                self.signature(function),
                arguments.join(",")
            );
        }
        text
    }

    fn signature(&mut self, function: &Function) -> String {
        let qualifier = match function.inlining {
            Inlining::Free => "static inline".into(),
            Inlining::Wanted | Inlining::Always => format!("{}INLINE", self.own),
            Inlining::Never => format!("{}STAGE", self.own),
        };
        let result = function
            .result
            .as_ref()
            .map_or("void".into(), |result| self.kind(result));
        let parameters: Vec<String> = function
            .parameters
            .iter()
            .map(|each| self.declaration(each))
            .collect();
        format!(
            "{qualifier} {result} {}({})",
            self.function(&function.name),
            parameters.join(", ")
        )
    }

    fn body(&mut self, function: &Function) -> String {
        let unread: Vec<String> = function
            .parameters
            .iter()
            .map(|each| self.unless_read(each))
            .collect();
        let mut lines = unread;
        let is_alike = |a: &Statement, b: &Statement| matches!((a, b), (Statement::Let(a, _), Statement::Let(b, _)) if a.kind == b.kind && is_temporary(&a.name) && is_temporary(&b.name));
        for run in function.body.chunk_by(is_alike) {
            match run {
                [Statement::Let(first, _), _, ..] if self.is_dense => {
                    lines.push(self.declarations(first, run))
                }
                _ => lines.extend(run.iter().map(|each| self.statement(each))),
            }
        }
        braced(lines.into_iter())
    }

    /// Traced bindings of one type, as one declaration with a line for each.
    fn declarations(&mut self, first: &Binding, run: &[Statement]) -> String {
        let kind = self.global(Global::Type(first.kind.clone()));
        let declarator = |statement: &Statement| match statement {
            Statement::Let(binding, value) => {
                Some(format!("{}={}", binding.name, self.expression(value)))
            }
            _ => None,
        };
        let declarators: Vec<String> = run.iter().filter_map(declarator).collect();
        format!("{kind} {};", declarators.join(",\n"))
    }

    /// What keeps compilers quiet about a binding that this plan has no use for.
    fn unless_read(&mut self, binding: &Binding) -> String {
        match self.read.contains(&binding.name) {
            true => String::new(),
            false => format!("(void){};", self.local(&binding.name)),
        }
    }

    fn declaration(&mut self, binding: &Binding) -> String {
        let (kind, name) = (
            self.global(Global::Type(binding.kind.clone())),
            self.local(&binding.name),
        );
        match &binding.kind {
            Type::Array(_, length) => format!("{kind} {name}[{}]", self.expression(length)),
            _ => format!("{kind} {name}"),
        }
    }

    fn block(&mut self, body: &[Statement]) -> String {
        braced(body.iter().map(|each| self.statement(each)))
    }

    fn statement(&mut self, statement: &Statement) -> String {
        match statement {
            Statement::Let(binding, value) => {
                format!(
                    "{1}{0}={0}{2};\n{3}",
                    self.gap(),
                    self.declaration(binding),
                    self.expression(value),
                    self.unless_read(binding)
                )
            }
            Statement::Assign(place, operator, value) => {
                self.assignment(place, *operator, value) + ";"
            }
            Statement::Do(call) => self.expression(call) + ";",
            Statement::If(condition, then, otherwise) => {
                let start = format!("if ({}) {}", self.expression(condition), self.block(then));
                match &otherwise[..] {
                    [] => start,
                    [next @ Statement::If(..)] => format!("{start} else {}", self.statement(next)),
                    _ => format!("{start} else {}", self.block(otherwise)),
                }
            }
            Statement::For {
                counter,
                range,
                is_reversed,
                is_unrolled,
                body,
            } => {
                let (at, [from, end]) = (
                    self.local(counter),
                    range.each_ref().map(|each| self.atom(each)),
                );
                let hint = if *is_unrolled {
                    format!("{}UNROLL\n", self.own)
                } else {
                    String::new()
                };
                let steps = match is_reversed {
                    true => format!("{at} = {end} - 1; {at} >= {from}; {at}--"),
                    false => format!("{at} = {from}; {at} < {end}; {at}++"),
                };
                format!("{hint}for (ptrdiff_t {steps}) {}", self.block(body))
            }
            Statement::While(condition, body) => format!(
                "while ({}) {}",
                self.expression(condition),
                self.block(body)
            ),
            Statement::Block(body) => self.block(body),
            Statement::Return(Some(value)) => format!("return {};", self.expression(value)),
            Statement::Return(None) => "return;".into(),
            Statement::Break => "break;".into(),
            Statement::Continue => "continue;".into(),
            Statement::Cut(_) => String::new(),
        }
    }
}
