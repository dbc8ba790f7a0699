//! What names mean. Values and functions have separate names, and `[sample]` sees its own names
//! before all others.

use rustc_hash::FxHashMap;
use sres_poly::Node;

use super::unknowns::with_places;
use super::{Leaves, Lowered, Lowering, functions};
use crate::algebra::{Matrix, pi};
use crate::error::{Fault, Span};
use crate::file::{Definition, Document};
use crate::syntax::{Declaration, Expression, Name};

const IMAGINARY_UNITS: [&str; 3] = ["i", "I", "im"];

/// Parameters and loop variables.
#[derive(Default)]
pub(super) struct Locals<'l> {
    pub own: FxHashMap<&'l str, Matrix>,
    pub outer: Option<&'l Locals<'l>>,
}

impl Locals<'_> {
    fn scopes(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |scope| scope.outer)
    }

    fn get(&self, name: &str) -> Option<&Matrix> {
        self.scopes().find_map(|scope| scope.own.get(name))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    /// With the flat index of its first entry.
    Input(&'a Declaration, usize),
    Unknown(&'a Declaration, usize),
    /// The name that entries share which are declared one by one.
    Entries(&'a Name),
    Defined(&'a Definition),
}

#[derive(Clone, Default)]
pub(super) struct Names<'a> {
    pub values: FxHashMap<&'a str, Meaning<'a>>,
    functions: FxHashMap<&'a str, &'a Definition>,
    unknowns: &'a [Declaration],
}

impl<'a> Names<'a> {
    pub fn of_problem(document: &'a Document) -> Result<Self, Fault> {
        let mut names = Self {
            unknowns: &document.unknowns,
            ..Self::default()
        };
        for (declarations, is_input) in [(&document.inputs, true), (&document.unknowns, false)] {
            let mut first = 0;
            for declared in declarations {
                let meaning = if is_input {
                    Meaning::Input
                } else {
                    Meaning::Unknown
                };
                names.add(&declared.name, meaning(declared, first))?;
                first += declared.entries();
                if let Some(family) = &declared.family
                    && !matches!(names.values.get(&*family.text), Some(Meaning::Entries(_)))
                {
                    names.add(family, Meaning::Entries(family))?;
                }
            }
        }
        names.define(&document.define)
    }

    pub fn of_sample(&self, document: &'a Document) -> Result<Self, Fault> {
        let own = Self::default().define(&document.sample)?;
        let mut names = self.clone();
        names.values.extend(own.values);
        names.functions.extend(own.functions);
        Ok(names)
    }

    fn define(mut self, definitions: &'a [Definition]) -> Result<Self, Fault> {
        for definition in definitions {
            let name = &definition.name;
            if definition.parameters.is_none() {
                self.add(name, Meaning::Defined(definition))?;
            } else if let Some(earlier) = self.functions.insert(&name.text, definition) {
                return Err(twice(&earlier.name, name));
            }
        }
        Ok(self)
    }

    fn add(&mut self, name: &'a Name, meaning: Meaning<'a>) -> Result<(), Fault> {
        match self.values.insert(&name.text, meaning) {
            None => Ok(()),
            Some(Meaning::Entries(earlier)) => Err(twice(earlier, name)),
            Some(Meaning::Defined(earlier)) => Err(twice(&earlier.name, name)),
            Some(Meaning::Input(earlier, _) | Meaning::Unknown(earlier, _)) => {
                Err(twice(&earlier.name, name))
            }
        }
    }

    pub fn declared(&self, name: &str) -> Option<&'a Declaration> {
        match self.values.get(name)? {
            Meaning::Input(declared, _) | Meaning::Unknown(declared, _) => Some(declared),
            Meaning::Defined(_) | Meaning::Entries(_) => None,
        }
    }

    pub fn is_defined(&self, name: &str) -> bool {
        matches!(self.values.get(name), Some(Meaning::Defined(_)))
    }

    /// The unknowns that are entries of `name`, each with its flat index.
    fn entries_of(&self, name: &str) -> Vec<(&'a Declaration, usize)> {
        let is_entry =
            |declared: &Declaration| (declared.family.iter()).any(|family| family.text == name);
        with_places(self.unknowns)
            .filter(|pair| is_entry(pair.0))
            .collect()
    }
}

pub(super) fn twice(first: &Name, second: &Name) -> Fault {
    Fault::new(format!("the name `{}` is given twice", second.text))
        .at(second.span, "again here")
        .at(first.span, "first here")
}

impl<'a> Lowering<'a> {
    pub(super) fn named(&mut self, name: &'a str, span: Span, locals: &Locals) -> Lowered {
        if let Some(value) = locals.get(name).or(self.values.get(name)) {
            return Ok(value.clone());
        }
        let in_sample = matches!(self.leaves, Leaves::Draws(_));
        let value = match self.names.values.get(name).copied() {
            Some(Meaning::Defined(definition)) => {
                let value = self.enter(definition, span, &Locals::default())?;
                self.with_planted_angles(name, value)
            }
            Some(Meaning::Input(input, _)) if in_sample => self.random_input(input),
            Some(Meaning::Unknown(..) | Meaning::Entries(_)) if in_sample => {
                return Err(Fault::new(format!(
                    "[sample] uses the unknown `{name}`, but gives it no value"
                ))
                .at(span, "an unknown")
                .help(format!(
                    "plant its true value in [sample], as in {name} = \"randn()\""
                )));
            }
            Some(Meaning::Input(input, first)) => {
                (self.builder).matrix(input.rows, input.cols, |builder, i, j| {
                    builder.graph.input(first + j * input.rows + i)
                })
            }
            Some(Meaning::Unknown(unknown, first)) => Matrix {
                rows: unknown.rows,
                cols: unknown.cols,
                entries: (first..first + unknown.entries())
                    .map(|entry| self.unknown(entry))
                    .collect(),
            },
            Some(Meaning::Entries(_)) => self.joined_entries(name, span)?,
            None if self.may_be_complex && IMAGINARY_UNITS.contains(&name) => {
                Matrix::scalar(self.imaginary_unit(span)?)
            }
            None if name == "pi" || name == "π" => Matrix::scalar(self.builder.constant(pi())),
            None => return Err(self.unknown_name(name, span, locals)),
        };
        self.settle(span)?;
        self.values.insert(name, value.clone());
        Ok(value)
    }

    /// Brings a planted angle into (−π, π], and lets sums of such angles expand as they do in the
    /// equations. A planted root is then one over Z_p too, where sines are only stand-ins.
    fn with_planted_angles(&mut self, name: &str, mut value: Matrix) -> Matrix {
        let declared = with_places(self.names.unknowns).find(|pair| pair.0.name.text == name);
        let places: Vec<usize> = match declared {
            Some((declared, first)) => (first..first + declared.entries()).collect(),
            None => self.ordered_entries(name).1,
        };
        for (node, place) in value.entries.iter_mut().zip(places) {
            if self.unknowns.is_angle(place) {
                let (cosine, sine) = (self.builder.cosine(*node), self.builder.sine(*node));
                *node = self.builder.angle_of(cosine, sine);
            }
        }
        value
    }

    /// The shape that entries declared one by one fill, and their flat indices in its order. There
    /// are none if they leave a gap, or do not start at 1.
    fn ordered_entries(&self, name: &str) -> ((usize, usize), Vec<usize>) {
        let index =
            |declared: &Declaration, k: usize| declared.indices.get(k).map_or(1, |index| index.0);
        let mut all = Vec::from_iter(
            (self.names.entries_of(name).into_iter())
                .map(|(declared, place)| (index(declared, 1), index(declared, 0), place)),
        );
        all.sort_unstable();
        let (cols, rows, _) = all.last().copied().unwrap_or_default();
        let fills = rows.checked_mul(cols) == Some(all.len())
            && (all.iter().enumerate())
                .all(|(k, entry)| (entry.0, entry.1) == (k / rows + 1, k % rows + 1));
        (
            (rows, cols),
            all.iter().filter(|_| fills).map(|entry| entry.2).collect(),
        )
    }

    fn joined_entries(&mut self, name: &str, span: Span) -> Lowered {
        let ((rows, cols), places) = self.ordered_entries(name);
        if places.is_empty() {
            let entries = self.names.entries_of(name);
            let names = Vec::from_iter(entries.iter().map(|entry| entry.0.name.text.as_str()));
            return Err(
                Fault::new(format!("`{name}` is declared only in some entries"))
                    .at(span, "not one of them")
                    .help(format!("they are {}", names.join(", "))),
            );
        }
        let entries = places
            .into_iter()
            .map(|place| self.unknown(place))
            .collect();
        Ok(Matrix {
            rows,
            cols,
            entries,
        })
    }

    /// `name[indices]`, if that very entry is declared.
    pub(super) fn declared_entry(
        &mut self,
        name: &str,
        indices: &'a [Option<Expression>],
        locals: &Locals,
    ) -> Result<Option<Node>, Fault> {
        let is_family = matches!(self.names.values.get(name), Some(Meaning::Entries(_)));
        if !is_family || locals.get(name).is_some() || matches!(self.leaves, Leaves::Draws(_)) {
            return Ok(None);
        }
        let mut wanted = Vec::new();
        for index in indices {
            let node = index
                .as_ref()
                .map(|index| self.lower(index, locals))
                .transpose()?;
            let whole = node.and_then(|node| self.whole_entry(node.as_scalar()?));
            wanted.push(whole.and_then(|whole| usize::try_from(whole).ok()));
        }
        let is_wanted = |declared: &Declaration| {
            (declared.indices.iter().map(|index| Some(index.0))).eq(wanted.iter().copied())
        };
        let found = self
            .names
            .entries_of(name)
            .into_iter()
            .find(|entry| is_wanted(entry.0));
        Ok(found.map(|(_, place)| self.unknown(place)))
    }

    fn unknown_name(&self, name: &str, span: Span, locals: &Locals) -> Fault {
        let mut fault =
            Fault::new(format!("unknown name `{name}`")).at(span, "not declared or defined");
        let is_value = |name: &str| self.is_value(name, locals);
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut splits = name
            .char_indices()
            .take(32)
            .map(|(place, _)| name.split_at(place));
        if self.names.functions.contains_key(name) || functions::names().any(|known| known == name)
        {
            fault = fault.help(format!("`{name}` is a function: call it as {name}(...)"));
        } else if IMAGINARY_UNITS.contains(&name) {
            fault = fault.help(format!("declare or define it: `{name}` is the imaginary unit only in a problem without inputs"));
        } else if name == "end" {
            fault = fault.help("write the last index as a number");
        } else if self
            .names
            .declared(stem)
            .is_some_and(|declared| declared.rows > 1)
        {
            fault = fault.help(format!("did you mean `{stem}[{}]`?", &name[stem.len()..]));
        } else if let Some((left, right)) =
            splits.find(|(left, right)| is_value(left) && is_value(right))
        {
            fault = fault.help(format!("to multiply, write `*`: {left}*{right}"));
        }
        let visible = locals
            .scopes()
            .flat_map(|scope| scope.own.keys())
            .chain(self.names.values.keys());
        fault
            .suggest(name, visible.copied())
            .help("list it in `inputs` or `unknowns`, or give it a value in [define]")
    }

    fn is_value(&self, name: &str, locals: &Locals) -> bool {
        locals.get(name).is_some() || self.names.values.contains_key(name)
    }

    /// Lowers a definition's body. Nothing can end a recursion, so any is an error.
    fn enter(&mut self, definition: &'a Definition, used: Span, locals: &Locals) -> Lowered {
        let name = &definition.name;
        if let Some(first) = self.active.iter().position(|&key| key == name.span) {
            let mut cycle: Vec<&str> = self.active[first..]
                .iter()
                .map(|key| key.of(self.source))
                .collect();
            cycle.push(&name.text);
            return Err(Fault::new(format!(
                "`{}` is defined in terms of itself: {}",
                name.text,
                cycle.join(" → ")
            ))
            .at(used, "used here")
            .at(name.span, "defined here"));
        }
        self.builder.spend(self.active.len() / 32);
        self.active.push(name.span);
        let value = self.lower(&definition.body, locals);
        self.active.pop();
        value
    }

    pub(super) fn call(
        &mut self,
        name: &'a Name,
        arguments: &'a [Expression],
        span: Span,
        locals: &Locals,
    ) -> Lowered {
        let defined = self.names.functions.get(name.text.as_str()).copied();
        let counts = match defined.and_then(|definition| definition.parameters.as_ref()) {
            Some(parameters) => parameters.len()..=parameters.len(),
            None => functions::argument_counts(&name.text)
                .ok_or_else(|| self.unknown_function(name, span, locals))?,
        };
        if !counts.contains(&arguments.len()) {
            let expected = match counts.into_inner() {
                (1, 1) => "1 argument".to_owned(),
                (least, most) if least == most => format!("{least} arguments"),
                (least, most) => format!("{least} to {most} arguments"),
            };
            return Err(Fault::new(format!("`{}` takes {expected}", name.text))
                .at(span, format!("given {}", arguments.len())));
        }
        let arguments: Vec<_> = arguments
            .iter()
            .map(|argument| self.operand(argument, locals))
            .collect::<Result<_, _>>()?;
        let Some(definition) = defined else {
            return self.built_in(&name.text, &arguments, span);
        };
        let parameters = definition
            .parameters
            .iter()
            .flatten()
            .map(|parameter| parameter.text.as_str());
        let own = parameters
            .zip(arguments.into_iter().map(|argument| argument.matrix))
            .collect();
        let outermost = self.active.is_empty();
        (self.enter(definition, span, &Locals { own, outer: None })).map_err(|fault| {
            if outermost {
                fault.at(span, "in this call")
            } else {
                fault
            }
        })
    }

    fn unknown_function(&self, name: &Name, call: Span, locals: &Locals) -> Fault {
        let text = name.text.as_str();
        if self.is_value(text, locals) {
            let inside = Span::from(name.span.end..call.end).of(self.source).trim();
            let inside = inside
                .strip_prefix('(')
                .and_then(|rest| rest.strip_suffix(')'))
                .unwrap_or(inside);
            return Fault::new(format!("`{text}` is a value, not a function"))
                .at(call, "a call")
                .help(format!(
                    "index with square brackets, {text}[{inside}], or multiply with `*`"
                ));
        }
        let fault = Fault::new(format!("unknown function `{text}`"))
            .at(name.span, "not built in or defined");
        let fault = match functions::substitute(text) {
            Some(substitute) => fault.help(format!("write {substitute}")),
            None => fault,
        };
        let built_in = functions::names().map(|name| -> &str { name });
        fault.suggest(text, self.names.functions.keys().copied().chain(built_in))
    }
}
