//! Errors that name the cause, point at the source and say what to do.

use std::cmp::Reverse;
use std::fmt::{self, Debug, Display};

use miette::{Diagnostic, LabeledSpan, NamedSource, SourceCode};

/// A range of bytes in the file's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Self) -> Self {
        (self.start..last.end.max(self.end)).into()
    }

    /// The text of `source` that it covers.
    pub fn of(self, source: &str) -> &str {
        source.get(self.start..self.end).unwrap_or("")
    }
}

impl From<std::ops::Range<usize>> for Span {
    fn from(range: std::ops::Range<usize>) -> Self {
        Self {
            start: range.start,
            end: range.end,
        }
    }
}

/// An error that does not yet know its file.
#[derive(Debug)]
pub(crate) struct Fault {
    message: String,
    labels: Vec<(Span, String)>,
    help: Option<String>,
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            labels: Vec::new(),
            help: None,
        }
    }

    pub fn at(mut self, span: Span, label: impl Into<String>) -> Self {
        self.labels.push((span, label.into()));
        self
    }

    /// Says what to do, unless that has been said.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help.get_or_insert(help.into());
        self
    }

    /// Suggests the known name nearest to a misspelt one, if any is near.
    pub fn suggest<'a>(self, wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let folded: String = wrong.to_lowercase().chars().take(64).collect();
        let allowed = (folded.chars().count() + 1) / 3;
        // Among equally near ones, a typo is likelier in the one that starts as it does.
        let differs_at = |name: &str| {
            name.chars()
                .zip(folded.chars())
                .take_while(|(a, b)| a == b)
                .count()
        };
        let nearest = (known.into_iter())
            .filter(|name| *name != wrong && name.len().abs_diff(folded.len()) <= 2 * allowed)
            .map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name))
            .min_by_key(|&(distance, name)| (distance, Reverse(differs_at(name)), name));
        match nearest {
            Some((distance, name)) if distance <= allowed => {
                self.help(format!("did you mean `{name}`?"))
            }
            _ => self,
        }
    }

    pub fn in_file(self, file: &str, source: &str) -> ProblemError {
        ProblemError(Box::new((self, NamedSource::new(file, source.to_owned()))))
    }
}

/// What is wrong with a problem file, and where.
///
/// `Display` gives the cause, `Debug` adds the place and the hint, and as a
/// [`miette::Diagnostic`] it shows the source.
pub struct ProblemError(Box<(Fault, NamedSource<String>)>);

impl Display for ProblemError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.0.message)
    }
}

impl Debug for ProblemError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (fault, file) = &*self.0;
        out.write_str(file.name())?;
        if let Some((span, _)) = fault.labels.first() {
            let before = Span::from(0..span.start).of(file.inner());
            let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
            write!(out, ":{}:{column}", before.split('\n').count())?;
        }
        write!(out, ": {}", fault.message)?;
        (fault.help.iter()).try_for_each(|help| write!(out, " (help: {help})"))
    }
}

impl std::error::Error for ProblemError {}

impl Diagnostic for ProblemError {
    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(self.0.0.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(&self.0.1)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let labels = self.0.0.labels.iter();
        Some(Box::new(labels.map(|(span, label)| {
            LabeledSpan::at(span.start..span.end, label.clone())
        })))
    }
}
