//! The `[settings]` table.

use toml::de::DeValue;

use super::value::{Entry, Value, entries, list, text, unknown_key, whole, wrong_kind};
use crate::error::Fault;

const KEYS: [&str; 12] = [
    "emit",
    "method",
    "formulation",
    "field",
    "algebra",
    "linalg",
    "goal",
    "size",
    "effort",
    "time-limit",
    "seed",
    "threads",
];

/// The `[settings]` table: options of `sres gen`, with checked values. A flag wins over each.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Languages to emit: `rust`, `c`, `python`, `matlab`.
    pub emit: Option<Vec<String>>,
    /// `auto`, `resultant`, `redundant`, `action`, `hidden` or `u`.
    pub method: Option<String>,
    /// `auto` or `as-written`.
    pub formulation: Option<String>,
    /// `zp`, `float` or `rational`.
    pub field: Option<String>,
    /// `builtin`, `singular` or `macaulay2`. Never a path: a file cannot load a plug-in.
    pub algebra: Option<String>,
    /// `nalgebra`, `faer` or `lapack`.
    pub linalg: Option<String>,
    /// `fast` or `small`.
    pub goal: Option<String>,
    /// Rows and columns of a member of the front.
    pub size: Option<(usize, usize)>,
    /// How hard to search.
    pub effort: Option<u32>,
    /// Seconds.
    pub time_limit: Option<f64>,
    /// The seed of every random choice.
    pub seed: Option<u64>,
    /// How many threads to use.
    pub threads: Option<usize>,
}

impl Settings {
    pub(super) fn read(table: &Value) -> Result<Self, Fault> {
        let mut settings = Self::default();
        for Entry { key, span, value } in entries("settings", table)? {
            let choice = |known: &[&str]| one_of(key, text(key, value)?, value, known).map(Some);
            match key {
                "emit" => settings.emit = Some(languages(value)?),
                "method" => {
                    settings.method =
                        choice(&["auto", "resultant", "redundant", "action", "hidden", "u"])?
                }
                "formulation" => settings.formulation = choice(&["auto", "as-written"])?,
                "field" => settings.field = choice(&["zp", "float", "rational"])?,
                "algebra" => {
                    refuse_path(value)?;
                    settings.algebra = choice(&["builtin", "singular", "macaulay2"])?;
                }
                "linalg" => settings.linalg = choice(&["nalgebra", "faer", "lapack"])?,
                "goal" => settings.goal = choice(&["fast", "small"])?,
                "size" => settings.size = Some(size(value)?),
                "effort" => settings.effort = Some(whole(key, value, 0..=u32::MAX.into())? as u32),
                "time-limit" | "time_limit" => settings.time_limit = Some(seconds(key, value)?),
                "seed" => settings.seed = Some(whole(key, value, 0..=u64::MAX)?),
                "threads" => settings.threads = Some(whole(key, value, 1..=1024)? as usize),
                _ => return Err(unknown_key(key, span, &KEYS)),
            }
        }
        Ok(settings)
    }
}

fn one_of(key: &str, word: &str, value: &Value, known: &[&str]) -> Result<String, Fault> {
    if known.contains(&word) {
        return Ok(word.to_owned());
    }
    let message = format!("`{key}` must be one of {}", known.join(", "));
    Err(Fault::new(message)
        .at(value.span().into(), "none of them")
        .suggest(word, known.iter().copied()))
}

/// A list, or one string with commas, as the flag takes it.
fn languages(value: &Value) -> Result<Vec<String>, Fault> {
    let items = match value.get_ref() {
        DeValue::String(_) => std::slice::from_ref(value),
        _ => list("emit", value)?,
    };
    let mut languages = Vec::new();
    for item in items {
        for word in text("emit", item)?.split(',') {
            languages.push(one_of(
                "emit",
                word.trim(),
                item,
                &["rust", "c", "python", "matlab"],
            )?);
        }
    }
    Ok(languages)
}

fn refuse_path(value: &Value) -> Result<(), Fault> {
    if !text("algebra", value)?.contains(['/', '\\', '.', ':']) {
        return Ok(());
    }
    Err(Fault::new("a problem file cannot load a plug-in or name a program, since opening a file must never run its author's code")
        .at(value.span().into(), "a path")
        .help("write builtin, singular or macaulay2 here, or pass a plug-in that you trust with the flag --algebra PATH"))
}

fn size(value: &Value) -> Result<(usize, usize), Fault> {
    let parse = || {
        let (rows, cols) = value.get_ref().as_str()?.split_once(['x', 'X', '×'])?;
        Some((rows.trim().parse().ok()?, cols.trim().parse().ok()?))
    };
    parse()
        .filter(|(rows, cols)| rows < cols)
        .ok_or_else(|| wrong_kind("size", value, "rows and more columns, such as \"10x20\""))
}

fn seconds(key: &str, value: &Value) -> Result<f64, Fault> {
    let number = match value.get_ref() {
        DeValue::Float(number) => number.as_str().parse().ok(),
        _ => whole(key, value, 0..=u64::MAX)
            .ok()
            .map(|number| number as f64),
    };
    number
        .filter(|&seconds| seconds > 0.0 && seconds <= 1e9)
        .ok_or_else(|| wrong_kind(key, value, "a positive number of seconds, at most 1e9"))
}
