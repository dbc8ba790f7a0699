//! Everything that reaches standard output and standard error.
//!
//! Results go to standard output; notes, warnings, errors and progress go to standard error. Names
//! and source lines come from files, so all text passes through [`printable`].

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use miette::{Diagnostic, GraphicalReportHandler, GraphicalTheme, LabeledSpan, SourceCode};
use serde_json::Value;

use crate::failure::{Failure, Outcome, Status};

/// Source lines longer than this are not quoted in an error.
const LONGEST_EXCERPT: usize = 4000;

/// Prints results in the form that the user asked for.
#[derive(Clone, Copy)]
pub struct Printer {
    pub json: bool,
}

impl Printer {
    /// Prints one result. If nobody reads any more, the work goes on: its files and its exit status
    /// still count.
    pub fn result(self, object: Value, text: impl Display) -> Result<(), Failure> {
        let line = match self.json {
            true => json_line(&object),
            false => printable(&format!("{text}\n")),
        };
        write_out(&line).map(drop)
    }
}

/// Writes and flushes standard output. False if the reader has closed it.
pub fn write_out(text: &str) -> Result<bool, Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Failure::bad_input(format!(
            "cannot write to standard output: {error}"
        ))),
    }
}

/// One line of JSON. The control characters that JSON allows raw are escaped too.
pub fn json_line(object: &impl serde::Serialize) -> String {
    let text = serde_json::to_string(object).expect("keys are strings");
    escape_controls(text, |control| format!("\\u{:04x}", u32::from(control))) + "\n"
}

/// The text, with every control character but line ends and tabs spelled out.
pub fn printable(text: &str) -> String {
    escape_controls(text.to_owned(), |control| {
        control.escape_unicode().collect()
    })
}

/// The text on one line, for a name that stands inside a sentence or a table.
pub fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n").replace('\t', "\\t")
}

fn escape_controls(text: String, escape: impl Fn(char) -> String) -> String {
    if !text.contains(is_control) {
        return text;
    }
    let spell = |letter| match is_control(letter) {
        true => escape(letter),
        false => letter.to_string(),
    };
    text.chars().map(spell).collect()
}

/// Overrides of the text's direction count, since they too disguise what follows.
fn is_control(letter: char) -> bool {
    letter.is_control() && !matches!(letter, '\n' | '\t')
        || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Tells the user something that is no result.
pub fn note(text: impl Display) {
    write_error(&printable(&format!("{text}\n")));
}

pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

fn write_error(text: &str) {
    // With standard error closed, there is nobody to tell.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// An error as plain text, with its place in the source and its help.
pub fn failure_text(failure: &Failure) -> String {
    let text = printable(&Shown::of(failure).render(GraphicalTheme::unicode_nocolor()));
    text.trim_start_matches("error:").trim().to_owned()
}

/// Shows the failure, if it is one, and gives the status.
pub fn settle(outcome: Outcome) -> Status {
    outcome.unwrap_or_else(|failure| {
        show_failure(&failure);
        failure.status
    })
}

/// Shows an error with its place in the source and its help.
fn show_failure(failure: &Failure) {
    let shown = Shown::of(failure);
    let plain = shown.render(GraphicalTheme::unicode_nocolor());
    // Colours are control characters too, so they go only where the text has none of its own.
    match uses_colour() && !plain.contains(is_control) {
        true => write_error(&shown.render(GraphicalTheme::unicode())),
        false => write_error(&printable(&plain)),
    }
}

fn uses_colour() -> bool {
    io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|value| value != "dumb")
}

/// A failure as miette draws it.
#[derive(Debug)]
struct Shown<'a> {
    message: String,
    diagnostic: &'a dyn Diagnostic,
    excerpt: bool,
}

impl<'a> Shown<'a> {
    fn of(failure: &'a Failure) -> Self {
        let diagnostic: &dyn Diagnostic = &*failure.diagnostic;
        let mut shown = Self {
            message: failure.message(),
            diagnostic,
            excerpt: true,
        };
        for label in diagnostic.labels().into_iter().flatten() {
            let read = |context| {
                diagnostic
                    .source_code()?
                    .read_span(label.inner(), context, context)
                    .ok()
            };
            if let (Some(lines), Some(place)) = (read(1), read(0))
                && lines.data().len() > LONGEST_EXCERPT
            {
                shown.message += &format!(" (line {})", place.line() + 1);
                shown.excerpt = false;
                break;
            }
        }
        shown
    }

    fn render(&self, mut theme: GraphicalTheme) -> String {
        theme.characters.error = "error:".into();
        let mut text = String::new();
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
        match handler.render_report(&mut text, self) {
            Ok(()) => format!("{}\n", text.trim()),
            Err(fmt::Error) => format!("error: {}\n", self.message),
        }
    }
}

impl Display for Shown<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Shown<'_> {}

impl Diagnostic for Shown<'_> {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        self.diagnostic.help()
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.diagnostic.source_code().filter(|_| self.excerpt)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.diagnostic.labels().filter(|_| self.excerpt)
    }
}

/// A progress bar, drawn only if standard error is a terminal. It is gone with its last clone.
#[derive(Clone)]
pub struct Progress(ProgressBar);

impl Progress {
    const STEPS: u64 = 1000;

    pub fn new(name: &str, doing: &str) -> Self {
        Self::with_template("{prefix} [{bar:24}] {elapsed} {wide_msg}", name, doing)
    }

    /// A count with no known end. It is drawn only where results do not run over it.
    pub fn beside_output(name: &str) -> Self {
        match io::stdout().is_terminal() {
            true => Self(ProgressBar::hidden()),
            false => Self::with_template("{prefix} {spinner} {elapsed} {wide_msg}", name, ""),
        }
    }

    fn with_template(template: &str, name: &str, doing: &str) -> Self {
        let style = ProgressStyle::with_template(template)
            .expect("the template is valid")
            .progress_chars("=> ");
        let bar = ProgressBar::new(Self::STEPS)
            .with_style(style)
            .with_prefix(one_line(name))
            .with_message(doing.to_owned())
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self(bar)
    }

    pub fn set_share(&self, share: f64) {
        self.0.set_position((share * Self::STEPS as f64) as u64);
    }

    pub fn set_doing(&self, doing: String) {
        self.0.set_message(doing);
    }

    /// Lets `print` write above the bar.
    pub fn above(&self, print: impl FnOnce()) {
        self.0.suspend(print);
    }
}
