//! What C and Rust write alike: expressions, literals and the entries of arrays.

use sres_kernel::code::{Expression, Operator, Primitive};

/// How a language writes the rest.
pub(super) trait Dialect {
    fn local(&mut self, name: &str) -> String;
    fn constant(&mut self, name: &str) -> String;
    fn function(&mut self, name: &str) -> String;
    fn primitive(&mut self, primitive: Primitive) -> String;
    fn truth(&mut self, truth: bool) -> String;
    fn address(&mut self, of: &Expression) -> String;
    fn zeros(&mut self, zero: &Expression, length: &Expression) -> String;

    /// What stands around an operator and after a comma.
    fn gap(&self) -> &'static str {
        " "
    }

    fn expression(&mut self, expression: &Expression) -> String {
        match expression {
            Expression::Whole(whole) => whole.to_string(),
            Expression::Number(number) => literal(*number),
            Expression::Bool(truth) => self.truth(*truth),
            Expression::Local(name) => self.local(name),
            Expression::Constant(name) => self.constant(name),
            Expression::Call(name, arguments) => self.function(name) + &self.arguments(arguments),
            Expression::Primitive(name, arguments) => {
                self.primitive(*name) + &self.arguments(arguments)
            }
            Expression::Index(memory, place) => {
                format!("{}[{}]", self.atom(memory), self.expression(place))
            }
            Expression::Part(whole, part) => format!("{}.{}", self.atom(whole), self.local(part)),
            Expression::Not(inner) => format!("!{}", self.atom(inner)),
            Expression::Negative(inner) => format!("-{}", self.atom(inner)),
            Expression::Binary(operator, left, right) => {
                let (left, right) = (
                    self.side(left, *operator, true),
                    self.side(right, *operator, false),
                );
                let gap = if right.starts_with('-') {
                    " "
                } else {
                    self.gap()
                };
                format!("{left}{gap}{}{gap}{right}", operator.symbol())
            }
            Expression::Address(of) => self.address(of),
            Expression::Zeros(zero, length) => self.zeros(zero, length),
        }
    }

    fn arguments(&mut self, arguments: &[Expression]) -> String {
        let arguments: Vec<String> = arguments.iter().map(|each| self.expression(each)).collect();
        format!("({})", arguments.join(&format!(",{}", self.gap())))
    }

    fn atom(&mut self, expression: &Expression) -> String {
        match expression {
            Expression::Binary(..) | Expression::Negative(_) | Expression::Not(_) => {
                format!("({})", self.expression(expression))
            }
            _ => self.expression(expression),
        }
    }

    fn side(&mut self, side: &Expression, outer: Operator, is_left: bool) -> String {
        match side {
            Expression::Binary(inner, ..) if !binds_first(*inner, outer, is_left) => {
                self.atom(side)
            }
            _ => self.expression(side),
        }
    }

    /// An assignment, without its semicolon.
    fn assignment(
        &mut self,
        place: &Expression,
        operator: Option<Operator>,
        value: &Expression,
    ) -> String {
        let operator = operator.map_or("", Operator::symbol);
        let gap = self.gap();
        format!(
            "{}{gap}{operator}={gap}{}",
            self.expression(place),
            self.expression(value)
        )
    }
}

/// Whether both languages apply `inner` first, and no compiler asks for parentheses.
fn binds_first(inner: Operator, outer: Operator, is_left: bool) -> bool {
    use Operator::*;
    let rank = |operator| match operator {
        Multiply | Divide | Remainder => Some(3),
        Add | Subtract => Some(2),
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual => Some(1),
        And | Or => Some(0),
        ShiftLeft | ShiftRight | BitAnd | BitXor | BitOr => None,
    };
    match (rank(inner), rank(outer)) {
        (Some(inner), Some(outer)) if inner > outer => true,
        (Some(inner @ 2..), Some(outer)) => inner == outer && is_left,
        _ => inner == outer && is_left && matches!(inner, And | Or | BitAnd | BitOr),
    }
}

/// A number as both languages read it.
pub(super) fn literal(number: f64) -> String {
    match number.is_finite() {
        true => format!("{number:?}"),
        false => format!("({:?} * 1e308)", f64::MAX.copysign(number)),
    }
}

/// The entries of an array, in lines of about 120 characters.
pub(super) fn wrapped(entries: impl Iterator<Item = String>) -> String {
    filled(entries.map(|entry| entry + ","), "\n\t") + "\n"
}

/// Pieces in lines of about 120 characters, each of which starts with `new_line`.
pub(super) fn filled(pieces: impl Iterator<Item = String>, new_line: &str) -> String {
    let (mut text, mut line_start) = (String::new(), 0);
    for piece in pieces {
        if text.is_empty() || text.len() - line_start + piece.len() > 120 {
            line_start = text.len();
            text += new_line;
        }
        text += &piece;
    }
    text
}

/// The lines between a pair of braces, indented, and those braces.
pub(super) fn braced(lines: impl Iterator<Item = String>) -> String {
    let mut text = String::from("{\n");
    for statement in lines {
        statement
            .lines()
            .for_each(|line| text.extend(["\t", line, "\n"]));
    }
    text + "}"
}
