//! The nodes of the tree, and walks over them.

use rustc_hash::FxHashSet;

use super::primitive::{Primitive, Width};

/// The type of a binding or a result.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// `usize`: an index, a count, or a bit for each lane. It is signed in C.
    Size,
    /// `Bits`: 64 bits on every processor.
    Bits,
    /// `bool`.
    Bool,
    /// `f64`, `D` or `V`.
    Real(Width),
    /// The unevaluated sum of two of those.
    DoubleDouble(Width),
    /// `Numbers`, `Items` or `Vectors`: a pointer to those.
    Memory(Width),
    /// A pointer to numbers that are only read.
    Inputs,
    /// A number of roots, as the caller gets it.
    Count,
    /// A pointer to those.
    Counts,
    /// One of the plan's tables.
    Table,
    /// A local array and its length.
    Array(Box<Type>, Expression),
}

/// An operator between two expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "`symbol` defines them")]
pub enum Operator {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitXor,
    BitOr,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

impl Operator {
    /// How both languages write it.
    pub fn symbol(self) -> &'static str {
        const SYMBOLS: [&str; 18] = [
            "*", "/", "%", "+", "-", "<<", ">>", "&", "^", "|", "<", "<=", ">", ">=", "==", "!=",
            "&&", "||",
        ];
        SYMBOLS[self as usize]
    }
}

/// A value. Only a call has an effect.
#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    /// A literal of [`Type::Size`].
    Whole(usize),
    /// A literal number.
    Number(f64),
    /// `true` or `false`.
    Bool(bool),
    /// A parameter or a binding.
    Local(String),
    /// One of the plan's constants, or `LANES` or `GROUP`.
    Constant(String),
    /// A call of one of the plan's functions.
    Call(String, Vec<Expression>),
    /// A call of a function that the printer supplies.
    Primitive(Primitive, Vec<Expression>),
    /// An entry of memory, of an array or of a list.
    Index(Box<Expression>, Box<Expression>),
    /// The `high` or `low` part of a double-double.
    Part(Box<Expression>, &'static str),
    /// Logical negation.
    Not(Box<Expression>),
    /// Minus a number.
    Negative(Box<Expression>),
    /// An operator and its two sides.
    Binary(Operator, Box<Expression>, Box<Expression>),
    /// The address of a list, or of a local array.
    Address(Box<Expression>),
    /// An array of zeros: one of them, and the length.
    Zeros(Box<Expression>, Box<Expression>),
}

/// A parameter, or what a `let` declares.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    /// Its name.
    pub name: String,
    /// Its type.
    pub kind: Type,
    /// Whether it, or memory through it, is written.
    pub is_mutable: bool,
}

/// A step of a function.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    /// A new binding and its value.
    Let(Binding, Expression),
    /// A place, the operator that combines it with a value if any does, and that value.
    Assign(Expression, Option<Operator>, Expression),
    /// A call whose result is not used.
    Do(Expression),
    /// A condition, what follows if it holds, and what follows otherwise.
    If(Expression, Vec<Statement>, Vec<Statement>),
    /// A loop over a range that is known at its start.
    For {
        /// The binding that counts.
        counter: String,
        /// The least value, and one more than the greatest.
        range: [Expression; 2],
        /// Whether it counts down.
        is_reversed: bool,
        /// Whether C compilers must be told to unroll it.
        is_unrolled: bool,
        /// What is repeated.
        body: Vec<Statement>,
    },
    /// A loop while a condition holds.
    While(Expression, Vec<Statement>),
    /// Statements with a scope of their own.
    Block(Vec<Statement>),
    /// The end of the function, with its result.
    Return(Option<Expression>),
    /// The end of a loop.
    Break,
    /// The end of a loop's turn.
    Continue,
    /// A place to cut long arithmetic for a compiler, with the results that are not yet read.
    Cut(Vec<String>),
}

/// For which of the two calls a function is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Section {
    /// Once for both. It knows no items.
    Shared,
    /// Once for each, with that call's items.
    Items,
    /// With the single call's items. A batch may call it too.
    Single,
    /// With the batch call's items.
    Batch,
}

/// What a compiler is told about a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inlining {
    /// Nothing.
    Free,
    /// That it should be inlined. C compilers are told that it must.
    Wanted,
    /// That it must be inlined.
    Always,
    /// That it must not be.
    Never,
}

/// In which builds a function exists. A long stage has two forms under one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Build {
    /// In all.
    Any,
    /// Where speed counts: the stage as statements.
    Optimised,
    /// Where it is not worth the time to compile those: the stage from a table. C has no such build.
    Quick,
}

/// A function of the kernel.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// Its name.
    pub name: String,
    /// The lines of its comment.
    pub about: Vec<String>,
    /// For which calls it is compiled.
    pub section: Section,
    /// In which builds it exists.
    pub build: Build,
    /// What a compiler is told.
    pub inlining: Inlining,
    /// Its parameters.
    pub parameters: Vec<Binding>,
    /// The type of its result.
    pub result: Option<Type>,
    /// Its statements.
    pub body: Vec<Statement>,
}

impl Expression {
    pub(crate) fn binary(self, operator: Operator, right: Self) -> Self {
        Self::Binary(operator, self.into(), right.into())
    }

    /// Visits it, and then whatever it holds after that visit.
    pub(crate) fn walk(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        match self {
            Self::Call(_, arguments) | Self::Primitive(_, arguments) => {
                arguments.iter_mut().for_each(|each| each.walk(visit));
            }
            Self::Index(a, b) | Self::Binary(_, a, b) | Self::Zeros(a, b) => {
                a.walk(visit);
                b.walk(visit);
            }
            Self::Part(a, _) | Self::Not(a) | Self::Negative(a) | Self::Address(a) => a.walk(visit),
            _ => {}
        }
    }
}

impl Statement {
    /// Visits it, and then each statement that it holds.
    pub(crate) fn walk(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        let mut walk_all = |body: &mut [Self]| body.iter_mut().for_each(|each| each.walk(visit));
        match self {
            Self::If(_, then, otherwise) => {
                walk_all(then);
                walk_all(otherwise);
            }
            Self::For { body, .. } | Self::While(_, body) | Self::Block(body) => walk_all(body),
            _ => {}
        }
    }

    pub(crate) fn walk_expressions(&mut self, visit: &mut impl FnMut(&mut Expression)) {
        self.walk(&mut |statement| {
            for expression in statement.expressions() {
                expression.walk(visit);
            }
        });
    }

    /// The expressions that it evaluates itself. A binding that is only assigned to is not one.
    fn expressions(&mut self) -> Vec<&mut Expression> {
        match self {
            Self::Let(_, value) | Self::Assign(Expression::Local(_), _, value) => vec![value],
            Self::Do(value) | Self::If(value, ..) | Self::While(value, _) => vec![value],
            Self::Assign(place, _, value) => vec![place, value],
            Self::For { range, .. } => range.iter_mut().collect(),
            Self::Return(value) => value.iter_mut().collect(),
            Self::Block(_) | Self::Break | Self::Continue | Self::Cut(_) => Vec::new(),
        }
    }
}

impl Function {
    pub(crate) fn walk_statements(&mut self, visit: &mut impl FnMut(&mut Statement)) {
        self.body.iter_mut().for_each(|each| each.walk(visit));
    }

    pub(crate) fn walk_expressions(&mut self, visit: &mut impl FnMut(&mut Expression)) {
        self.body
            .iter_mut()
            .for_each(|each| each.walk_expressions(visit));
    }

    /// The constants that it reads, and the functions that it calls.
    pub(crate) fn globals(&self) -> FxHashSet<String> {
        self.names(|expression| match expression {
            Expression::Constant(name) | Expression::Call(name, _) => Some(name),
            _ => None,
        })
    }

    /// The parameters and bindings that it reads.
    pub fn locals_read(&self) -> FxHashSet<String> {
        self.names(|expression| match expression {
            Expression::Local(name) => Some(name),
            _ => None,
        })
    }

    fn names(&self, name: fn(&Expression) -> Option<&String>) -> FxHashSet<String> {
        let mut names = FxHashSet::default();
        self.clone()
            .walk_expressions(&mut |each| names.extend(name(each).cloned()));
        names
    }
}
