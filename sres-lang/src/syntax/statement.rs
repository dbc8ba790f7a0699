//! The strings of a problem file that are more, or less, than one expression.

use super::token::Token;
use super::{Comparison, Expression, Kind, Name, Parser};
use crate::error::Fault;

impl Parser<'_> {
    /// `a`, or `a = b`, as what must vanish.
    pub fn equation(&mut self) -> Result<Expression, Fault> {
        let left = self.expression()?;
        if !self.take("=") {
            return Ok(left);
        }
        let right = self.expression()?;
        let span = left.span.to(right.span);
        Ok(Expression::difference(left, right, span))
    }

    /// `a > b`, or a chain such as `0 < x <= 1`.
    pub fn comparisons(&mut self) -> Result<Vec<Comparison>, Fault> {
        let mut left = self.expression()?;
        let mut comparisons = Vec::new();
        while let Some(sign) = [">", ">=", "<", "<="]
            .into_iter()
            .find(|sign| self.take(sign))
        {
            let right = self.expression()?;
            let span = left.span.to(right.span);
            let difference = match sign.starts_with('>') {
                true => Expression::difference(left, right.clone(), span),
                false => Expression::difference(right.clone(), left, span),
            };
            comparisons.push(Comparison {
                difference,
                or_equal: sign.ends_with('='),
            });
            left = right;
        }
        if comparisons.is_empty() {
            return Err(self
                .unexpected("one of > >= < <=")
                .help("a rule of `keep` is a comparison, such as \"w > 0\""));
        }
        Ok(comparisons)
    }

    pub fn output(&mut self) -> Result<Name, Fault> {
        let Expression { kind, span } = self.expression()?;
        match kind {
            Kind::Name(text) => Ok(Name { text, span }),
            _ => Err(
                Fault::new("an output is the name of an unknown or of a definition")
                    .at(span, "not a name")
                    .help("give the expression a name in [define], and list that name"),
            ),
        }
    }

    /// The key of a definition: `f`, or `f(a, b)`.
    pub fn signature(&mut self) -> Result<(Name, Option<Vec<Name>>), Fault> {
        let name = self.name()?;
        if !self.take("(") {
            return match self.next() {
                Token::End => Ok((name, None)),
                _ => Err(Fault::new(
                    "the key of a definition is a name, or a function such as \"f(a, b)\"",
                )
                .at(self.next_span(), "unexpected")),
            };
        }
        let mut parameters: Vec<Name> = Vec::new();
        let mut seen = std::collections::BTreeSet::new();
        while !self.take(")") {
            if !parameters.is_empty() {
                self.expect(",")?;
            }
            let parameter = self.name()?;
            if !seen.insert(parameter.text.clone()) {
                return Err(
                    Fault::new(format!("two parameters are called `{}`", parameter.text))
                        .at(parameter.span, "the second"),
                );
            }
            parameters.push(parameter);
        }
        Ok((name, Some(parameters)))
    }
}
