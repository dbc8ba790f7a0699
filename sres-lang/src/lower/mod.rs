//! From expressions to matrices of graph nodes, and from a document to its system.

mod assemble;
mod calculus;
mod elementary;
mod finish;
mod functions;
mod indexing;
mod kinds;
mod linear;
mod names;
mod operators;
mod probe;
mod support;
mod unknowns;

use rustc_hash::FxHashMap;
use sres_poly::{Distribution, Node, Sample};

pub(crate) use assemble::system;
use names::{Locals, Names};
use unknowns::Unknowns;

use crate::algebra::{Builder, Expander, Matrix};
use crate::error::{Fault, Span};
use crate::file::Document;
use crate::limits::DEPTH;
use crate::syntax::{Expression, Kind};

type Lowered = Result<Matrix, Fault>;

/// A matrix and the text that it came from.
struct Operand {
    matrix: Matrix,
    span: Span,
}

/// What the leaves of a graph stand for.
enum Leaves {
    /// The random numbers of `[sample]`, drawn so far.
    Draws(Vec<Distribution>),
    /// The inputs, drawn by this sample, and the unknowns.
    Problem(Box<Sample>),
}

/// The state of lowering into one graph: that of the sample, or that of the problem.
struct Lowering<'a> {
    source: &'a str,
    names: Names<'a>,
    leaves: Leaves,
    unknowns: Unknowns,
    /// Whether `i` is the imaginary unit, as it is in a problem without inputs.
    may_be_complex: bool,
    builder: Builder,
    expander: Expander,
    values: FxHashMap<&'a str, Matrix>,
    /// The definitions being lowered, by the place of their key, outermost first.
    active: Vec<Span>,
    depth: usize,
    /// For each node, the innermost expression that first made it.
    origins: Vec<Span>,
}

impl<'a> Lowering<'a> {
    fn new(document: &Document<'a>, names: Names<'a>, leaves: Leaves, unknowns: &Unknowns) -> Self {
        Self {
            source: document.source,
            unknowns: unknowns.clone(),
            may_be_complex: document.inputs.is_empty(),
            names,
            leaves,
            builder: Builder::default(),
            expander: Expander::new(unknowns.count()),
            values: FxHashMap::default(),
            active: Vec::new(),
            depth: 0,
            origins: Vec::new(),
        }
    }

    fn lower(&mut self, expression: &'a Expression, locals: &Locals) -> Lowered {
        self.depth += 1;
        DEPTH.check(self.depth, expression.span)?;
        let lowered = self.lower_kind(expression, locals);
        self.depth -= 1;
        self.builder.spend(
            1 + lowered
                .as_ref()
                .map_or(0, |matrix| matrix.entries.len() / 8),
        );
        self.settle(expression.span)?;
        lowered
    }

    /// Credits the newest nodes to `span`, and reports a limit that was passed in making them.
    fn settle(&mut self, span: Span) -> Result<(), Fault> {
        self.origins.resize(self.builder.graph.nodes().len(), span);
        match self.builder.passed.take() {
            Some(limit) => {
                // The error ends the lowering, and no enclosing expression may report it again.
                self.builder.forgive();
                Err(limit.passed(span))
            }
            None => Ok(()),
        }
    }

    fn operand(&mut self, expression: &'a Expression, locals: &Locals) -> Result<Operand, Fault> {
        Ok(Operand {
            matrix: self.lower(expression, locals)?,
            span: expression.span,
        })
    }

    fn lower_kind(&mut self, expression: &'a Expression, locals: &Locals) -> Lowered {
        let span = expression.span;
        match &expression.kind {
            Kind::Number(value) => Ok(Matrix::scalar(self.builder.constant(value.clone()))),
            Kind::Name(name) => self.named(name, span, locals),
            Kind::Sum(terms) => self.sum(terms, locals),
            Kind::Chain(first, rest) => {
                let mut left = self.operand(first, locals)?;
                for (operator, right) in rest {
                    let right = self.operand(right, locals)?;
                    let (matrix, span) = (
                        self.apply(*operator, &left, &right),
                        left.span.to(right.span),
                    );
                    self.settle(span)?;
                    left = Operand {
                        matrix: matrix?,
                        span,
                    };
                }
                Ok(left.matrix)
            }
            Kind::Transpose(inner) => {
                let inner = self.lower(inner, locals)?;
                Ok(self.builder.transpose(&inner))
            }
            Kind::Range(first, last) => {
                let (first, last) = (self.operand(first, locals)?, self.operand(last, locals)?);
                let (first, last) = (
                    self.whole(&first, "the start of a range")?,
                    self.whole(&last, "the end of a range")?,
                );
                let count =
                    usize::try_from(last.saturating_sub(first).saturating_add(1)).unwrap_or(0);
                Ok(self
                    .builder
                    .matrix(1, count, |builder, _, j| builder.constant(first + j as i64)))
            }
            Kind::Blocks(rows) => self.blocks(rows, locals),
            Kind::Stack { item, name, list } => self.stack(item, name, list, locals),
            Kind::Index(matrix, indices) => self.index(matrix, indices, span, locals),
            Kind::Call(name, arguments) => self.call(name, arguments, span, locals),
        }
    }

    fn whole(&self, operand: &Operand, what: &str) -> Result<i64, Fault> {
        (operand
            .matrix
            .as_scalar()
            .and_then(|node| self.whole_entry(node)))
        .ok_or_else(|| {
            Fault::new(format!("{what} must be a constant whole number"))
                .at(operand.span, "not such a number")
        })
    }

    /// A whole constant. A huge one is clamped, and so passes whichever limit applies to it.
    fn whole_entry(&self, node: Node) -> Option<i64> {
        let value = self
            .builder
            .graph
            .as_constant(node)
            .filter(|value| *value.denominator_ref() == 1_u32)?;
        Some(i64::try_from(value).unwrap_or(if *value < 0 { -i64::MAX } else { i64::MAX }))
    }

    /// An error about shapes, with each operand's beside it.
    fn mismatch(&self, message: String, operands: &[&Operand]) -> Fault {
        operands.iter().fold(Fault::new(message), |fault, operand| {
            let text = operand.span.of(self.source);
            let label = match self.names.declared(text) {
                Some(declared) if (declared.rows, declared.cols) == operand.matrix.shape() => {
                    let line = self.source[..declared.name.span.start].split('\n').count();
                    format!(
                        "{text} is declared as {} on line {line}",
                        operand.matrix.size()
                    )
                }
                _ if text.len() <= 16 && !text.contains('\n') => {
                    format!("{text} is {}", operand.matrix.size())
                }
                _ => format!("this is {}", operand.matrix.size()),
            };
            fault.at(operand.span, label)
        })
    }

    fn reads_unknowns(&self, matrix: &Matrix) -> bool {
        matrix
            .entries
            .iter()
            .any(|&node| self.builder.graph.reads_unknowns(node))
    }
}
