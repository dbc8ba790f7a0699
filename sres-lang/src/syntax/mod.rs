//! The expressions in a problem file's strings.

mod declaration;
mod grammar;
mod parser;
mod statement;
mod token;

use sres_poly::Rational;

pub(crate) use declaration::{Declaration, VariableKind, settle_shapes};
pub(crate) use parser::Parser;

use crate::error::Span;

pub(crate) const BACKSLASH_HELP: &str = r#"in double quotes, TOML reads a backslash as an escape: write "A \\ B", or use single quotes: 'A \ B'"#;

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

/// `difference > 0`, or `difference ≥ 0`.
pub(crate) struct Comparison {
    pub difference: Expression,
    pub or_equal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Times,
    Over,
    Under,
    Power,
    EachTimes,
    EachOver,
    EachPower,
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub kind: Kind,
    pub span: Span,
}

/// Sums and products are flat, so that a long polynomial is not a deep tree.
#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Number(Rational),
    Name(String),
    /// Terms, each with whether it is subtracted.
    Sum(Vec<(bool, Expression)>),
    /// Operators applied from left to right.
    Chain(Box<Expression>, Vec<(Operator, Expression)>),
    Transpose(Box<Expression>),
    Range(Box<Expression>, Box<Expression>),
    /// Rows of blocks.
    Blocks(Vec<Vec<Expression>>),
    /// `[item for name in list]`.
    Stack {
        item: Box<Expression>,
        name: String,
        list: Box<Expression>,
    },
    /// `None` stands for `:`.
    Index(Box<Expression>, Vec<Option<Expression>>),
    Call(Name, Vec<Expression>),
}

impl Expression {
    /// `larger − smaller`.
    fn difference(larger: Self, smaller: Self, span: Span) -> Self {
        let kind = Kind::Sum(vec![(false, larger), (true, smaller)]);
        Self { kind, span }
    }
}
