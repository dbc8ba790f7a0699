//! Drops the branches that a plan's sizes and flags rule out.

use rustc_hash::FxHashMap;

use super::{Expression, Operator, Statement};

/// The constants that decide branches, each as a literal.
pub(crate) type Known = FxHashMap<String, Expression>;

pub(crate) fn simplify(body: Vec<Statement>, known: &Known) -> Vec<Statement> {
    let mut kept = Vec::new();
    for statement in body {
        match statement {
            Statement::If(condition, then, otherwise) => {
                let (then, otherwise) = (simplify(then, known), simplify(otherwise, known));
                match decide(condition, known) {
                    Expression::Bool(true) => kept.extend(scoped(then)),
                    Expression::Bool(false) => kept.extend(scoped(otherwise)),
                    condition => kept.push(Statement::If(condition, then, otherwise)),
                }
            }
            Statement::For {
                counter,
                range,
                is_reversed,
                is_unrolled,
                body,
            } => {
                let ends = whole(&range[0], known).zip(whole(&range[1], known));
                if ends.is_none_or(|(from, end)| from < end) {
                    let body = simplify(body, known);
                    kept.push(Statement::For {
                        counter,
                        range,
                        is_reversed,
                        is_unrolled,
                        body,
                    });
                }
            }
            Statement::While(condition, body) => {
                kept.push(Statement::While(condition, simplify(body, known)));
            }
            Statement::Block(body) => kept.extend(scoped(simplify(body, known))),
            other => kept.push(other),
        }
        if kept.last().is_some_and(leaves) {
            break;
        }
    }
    kept
}

fn leaves(statement: &Statement) -> bool {
    match statement {
        Statement::Return(_) | Statement::Break | Statement::Continue => true,
        Statement::Block(body) => body.last().is_some_and(leaves),
        _ => false,
    }
}

/// A branch that is always taken keeps its scope only if it binds a name.
fn scoped(body: Vec<Statement>) -> Vec<Statement> {
    match body.iter().any(|each| matches!(each, Statement::Let(..))) {
        true => vec![Statement::Block(body)],
        false => body,
    }
}

/// A condition without what is known of it. Only a known left side skips the right one.
fn decide(condition: Expression, known: &Known) -> Expression {
    use Expression::{Binary, Bool, Constant, Not};
    match condition {
        Constant(ref name) => known.get(name).cloned().unwrap_or(condition),
        Not(inner) => match decide(*inner, known) {
            Bool(truth) => Bool(!truth),
            inner => Not(inner.into()),
        },
        Binary(operator @ (Operator::And | Operator::Or), left, right) => {
            let neutral = operator == Operator::And;
            match (decide(*left, known), decide(*right, known)) {
                (Bool(truth), other) | (other, Bool(truth)) if truth == neutral => other,
                (Bool(truth), _) => Bool(truth),
                (left, right) => left.binary(operator, right),
            }
        }
        Binary(operator, ref left, ref right) => {
            let sides = whole(left, known).zip(whole(right, known));
            let truth = sides.and_then(|(left, right)| match operator {
                Operator::Less => Some(left < right),
                Operator::LessOrEqual => Some(left <= right),
                Operator::Greater => Some(left > right),
                Operator::GreaterOrEqual => Some(left >= right),
                Operator::Equal => Some(left == right),
                Operator::NotEqual => Some(left != right),
                _ => None,
            });
            truth.map_or(condition, Bool)
        }
        other => other,
    }
}

fn whole(expression: &Expression, known: &Known) -> Option<usize> {
    match expression {
        Expression::Whole(value) => Some(*value),
        Expression::Constant(name) => whole(known.get(name)?, known),
        Expression::Binary(operator, left, right) => {
            let (left, right) = (whole(left, known)?, whole(right, known)?);
            match operator {
                Operator::Add => left.checked_add(right),
                Operator::Subtract => left.checked_sub(right),
                Operator::Multiply => left.checked_mul(right),
                Operator::Divide => left.checked_div(right),
                Operator::Remainder => left.checked_rem(right),
                _ => None,
            }
        }
        _ => None,
    }
}
