//! The strings that declare inputs and unknowns.

use rustc_hash::FxHashMap;

use super::token::Token;
use super::{Expression, Kind, Name, Parser};
use crate::Variable;
use crate::error::{Fault, Span};
use crate::limits::ENTRIES;

/// What a variable is, beyond a matrix of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum VariableKind {
    Rotation,
    Unit,
    Angle,
}

const KINDS: [(&str, VariableKind); 3] = [
    ("rotation", VariableKind::Rotation),
    ("unit", VariableKind::Unit),
    ("angle", VariableKind::Angle),
];

/// An input or unknown, such as `p[3,5]` or `R: rotation`.
pub(crate) struct Declaration {
    pub name: Name,
    pub rows: usize,
    pub cols: usize,
    pub kind: Option<VariableKind>,
    /// The numbers in its brackets.
    pub indices: Vec<(usize, Span)>,
    /// For an entry that is declared on its own, as `c[1]` beside `c[2]`, the name they share.
    pub family: Option<Name>,
}

impl Declaration {
    pub fn entries(&self) -> usize {
        self.rows * self.cols
    }

    pub fn variable(&self) -> Variable {
        Variable {
            name: self.name.text.clone(),
            rows: self.rows,
            cols: self.cols,
        }
    }

    /// The name of the entry at a flat place, from 0.
    pub fn entry_name(&self, place: usize) -> String {
        let name = &self.name.text;
        match (self.rows, self.cols) {
            (1, 1) => name.clone(),
            (_, 1) => format!("{name}[{}]", place + 1),
            (rows, _) => format!("{name}[{},{}]", place % rows + 1, place / rows + 1),
        }
    }

    /// Reads the numbers in its brackets as a shape.
    fn take_shape(&mut self) -> Result<(), Fault> {
        if let Some(&(_, span)) = self.indices.iter().find(|index| index.0 == 0) {
            return Err(no_size(span));
        }
        let extent = |place: usize| self.indices.get(place).map_or(1, |index| index.0);
        (self.rows, self.cols) = match self.kind {
            Some(VariableKind::Rotation) if self.indices.is_empty() => (3, 3),
            _ => (extent(0), extent(1)),
        };
        ENTRIES.check(self.rows.saturating_mul(self.cols), self.name.span)
    }

    fn check_kind(&self) -> Result<(), Fault> {
        let (message, help) = match (self.kind, self.rows, self.cols) {
            (Some(VariableKind::Rotation), 2, 2) | (Some(VariableKind::Rotation), 3, 3) => {
                return Ok(());
            }
            (Some(VariableKind::Rotation), ..) => (
                "a rotation is 3×3 or 2×2",
                r#"write "R: rotation", or "R[2,2]: rotation" in the plane"#,
            ),
            (Some(VariableKind::Unit), 1, 1) => {
                ("a unit vector needs a size", r#"write "t[3]: unit""#)
            }
            _ => return Ok(()),
        };
        let shape = format!("{}×{}", self.rows, self.cols);
        Err(Fault::new(message).at(self.name.span, shape).help(help))
    }
}

/// Gives each declaration its shape. If `by_entries`, a name that comes with brackets more than
/// once is that of entries, which are scalars called `c[1]`, `c[2]` and so on.
pub(crate) fn settle_shapes(
    mut all: Vec<Declaration>,
    by_entries: bool,
) -> Result<Vec<Declaration>, Fault> {
    let mut uses = FxHashMap::<String, usize>::default();
    for declared in all.iter().filter(|declared| !declared.indices.is_empty()) {
        *uses.entry(declared.name.text.clone()).or_default() += 1;
    }
    for declared in &mut all {
        if by_entries && !declared.indices.is_empty() && uses[&declared.name.text] > 1 {
            let indices = Vec::from_iter(declared.indices.iter().map(|index| index.0.to_string()));
            declared.family = Some(declared.name.clone());
            declared.name.text += &format!("[{}]", indices.join(","));
        } else {
            declared.take_shape()?;
        }
        declared.check_kind()?;
    }
    Ok(all)
}

fn no_size(span: Span) -> Fault {
    Fault::new("a size must be a whole number from 1").at(span, "not such a number")
}

impl Parser<'_> {
    /// `x`, `v[3]` or `A[3,5]`, and perhaps `: kind`. It is a scalar until [`settle_shapes`].
    pub fn declaration(&mut self) -> Result<Declaration, Fault> {
        let (name, mut indices) = (self.name()?, Vec::new());
        if self.take("[") {
            indices.push(self.extent()?);
            if self.take(",") {
                indices.push(self.extent()?);
            }
            self.expect("]")?;
        }
        let kind = self.take(":").then(|| self.variable_kind()).transpose()?;
        if self.next() != &Token::End {
            return Err(
                Fault::new("a declaration is one name, with or without a shape")
                    .at(self.next_span(), "unexpected")
                    .help(r#"write a list such as ["x", "v[3]", "A[3,5]", "R: rotation"]"#),
            );
        }
        Ok(Declaration {
            name,
            rows: 1,
            cols: 1,
            kind,
            indices,
            family: None,
        })
    }

    fn variable_kind(&mut self) -> Result<VariableKind, Fault> {
        let help = "the kinds are rotation, unit and angle";
        let word = self.name().map_err(|fault| fault.help(help))?;
        let known = KINDS.iter().find(|kind| kind.0 == word.text);
        known.map(|kind| kind.1).ok_or_else(|| {
            Fault::new(format!("unknown kind `{}`", word.text))
                .at(word.span, "not a kind")
                .suggest(&word.text, KINDS.map(|kind| kind.0))
                .help(help)
        })
    }

    fn extent(&mut self) -> Result<(usize, Span), Fault> {
        let Expression { kind, span } = self.expression()?;
        match kind {
            Kind::Number(value) if *value.denominator_ref() == 1_u32 => {
                let extent = usize::try_from(&value).map_err(|_| ENTRIES.passed(span))?;
                Ok((extent, span))
            }
            _ => Err(no_size(span)),
        }
    }
}
