//! The TOML of a problem file: its keys, with every string parsed but nothing evaluated.

mod encoding;
mod excerpt;
mod repair;
mod settings;
mod value;

use toml::de::{DeTable, DeValue};

pub use encoding::decode_text;
pub(crate) use encoding::plain_text;
pub(crate) use excerpt::Excerpt;
pub(crate) use repair::repaired_toml;
pub use settings::Settings;
use value::{Entry, Value, entries, in_order, list, text, unknown_key, whole, wrong_kind};

use crate::error::{Fault, Span};
use crate::syntax::{Comparison, Declaration, Expression, Name, Parser, settle_shapes};

const KEYS: [&str; 13] = [
    "name",
    "about",
    "inputs",
    "unknowns",
    "equations",
    "outputs",
    "nonzero",
    "keep",
    "up_to_scale",
    "roots",
    "define",
    "sample",
    "settings",
];

/// An entry of `[define]` or `[sample]`.
pub(crate) struct Definition {
    pub name: Name,
    /// `None` for a value.
    pub parameters: Option<Vec<Name>>,
    pub body: Expression,
}

/// What a problem file says.
#[derive(Default)]
pub(crate) struct Document<'a> {
    pub source: &'a str,
    escape_names: Vec<&'static str>,
    pub name: Option<String>,
    pub about: String,
    pub inputs: Vec<Declaration>,
    pub unknowns: Vec<Declaration>,
    pub equations: Vec<Expression>,
    pub outputs: Vec<Name>,
    pub nonzero: Vec<Expression>,
    pub keep: Vec<Vec<Comparison>>,
    pub up_to_scale: Option<Vec<Name>>,
    pub roots: Option<usize>,
    pub define: Vec<Definition>,
    pub sample: Vec<Definition>,
    pub settings: Settings,
}

impl<'a> Document<'a> {
    pub fn read(source: &'a str) -> Result<Self, Fault> {
        let table = DeTable::parse(source).map_err(|error| repair::explain(source, &error))?;
        let top = in_order(table.get_ref());
        let mut document = Self {
            source,
            escape_names: excerpt::escape_names(source),
            ..Self::default()
        };
        for &Entry { key, span, value } in &top {
            match key {
                "name" => document.name = Some(name(value)?),
                "about" => document.about = text(key, value)?.to_owned(),
                "inputs" => document.inputs = document.declarations(key, value)?,
                "unknowns" => document.unknowns = document.declarations(key, value)?,
                "equations" => document.equations = document.each(key, value, Parser::equation)?,
                "outputs" => document.outputs = document.each(key, value, Parser::output)?,
                "nonzero" => document.nonzero = document.each(key, value, Parser::expression)?,
                "keep" => document.keep = document.each(key, value, Parser::comparisons)?,
                "up_to_scale" => {
                    document.up_to_scale = Some(document.each(key, value, Parser::output)?)
                }
                "roots" => document.roots = Some(whole(key, value, 0..=u32::MAX.into())? as usize),
                "define" => document.define = document.definitions(key, value)?,
                "sample" => document.sample = document.definitions(key, value)?,
                "settings" => document.settings = Settings::read(value)?,
                // Editors find the schema through this key.
                "$schema" => _ = text(key, value)?,
                _ => return Err(unknown_key(key, span, &KEYS)),
            }
        }
        for (key, missing, example) in [
            ("unknowns", document.unknowns.is_empty(), r#"["x", "y"]"#),
            (
                "equations",
                document.equations.is_empty(),
                r#"["x^2 + y^2 = 1", "x = y"]"#,
            ),
        ] {
            if missing {
                let fault = Fault::new(format!("the problem has no `{key}`")).help(format!(
                    "above the first table, write for example {key} = {example}"
                ));
                return Err(match top.iter().find(|entry| entry.key == key) {
                    Some(entry) => fault.at(entry.value.span().into(), "empty"),
                    None => fault,
                });
            }
        }
        Ok(document)
    }

    fn excerpt(&self, span: Span, decoded: &str) -> Excerpt<'a> {
        Excerpt::new(self.source, &self.escape_names, span, decoded)
    }

    /// Parses each string of a list.
    fn each<T>(
        &self,
        key: &str,
        value: &Value,
        rule: fn(&mut Parser<'a>) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        (list(key, value)?.iter())
            .map(|item| {
                let decoded =
                    text(key, item).map_err(|_| wrong_kind(key, item, "a list of strings"))?;
                Parser::whole(&self.excerpt(item.span().into(), decoded), rule)
            })
            .collect()
    }

    fn declarations(&self, key: &str, value: &Value) -> Result<Vec<Declaration>, Fault> {
        settle_shapes(
            self.each(key, value, Parser::declaration)?,
            key == "unknowns",
        )
    }

    fn definitions(&self, table: &str, value: &Value) -> Result<Vec<Definition>, Fault> {
        let definition = |Entry { key, span, value }| {
            let place = Span::from(value.span());
            let decoded = match value.get_ref() {
                DeValue::String(decoded) => decoded,
                DeValue::Integer(_) | DeValue::Float(_) if key == "up_to_scale" => {
                    place.of(self.source)
                }
                _ if KEYS.contains(&key) => {
                    return Err(Fault::new(format!("`{key}` is inside [{table}]"))
                        .at(span, "a key of the problem")
                        .help("move it above the first table: in TOML, a table runs until the next one"));
                }
                DeValue::Integer(_) | DeValue::Float(_) => place.of(self.source),
                _ => {
                    return Err(wrong_kind(key, value, "an expression in quotes")
                        .help("a matrix is written as \"[1, 2; 3, 4]\""));
                }
            };
            let (name, parameters) = Parser::whole(&self.excerpt(span, key), Parser::signature)?;
            let body = Parser::whole(&self.excerpt(place, decoded), Parser::expression)?;
            Ok(Definition {
                name,
                parameters,
                body,
            })
        };
        entries(table, value)?.into_iter().map(definition).collect()
    }
}

fn name(value: &Value) -> Result<String, Fault> {
    match text("name", value)? {
        name if name.trim().is_empty() => Err(wrong_kind("name", value, "more than blank")),
        name => Ok(name.to_owned()),
    }
}
