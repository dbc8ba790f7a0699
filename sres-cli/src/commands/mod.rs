//! One module for each command.

pub mod bench;
pub mod check;
pub mod convert;
pub mod generate;
pub mod list;
pub mod new;
pub mod sample;
pub mod solve;
pub mod test;

use clap::CommandFactory;
use clap_complete::Shell;
use serde_json::json;

use crate::arguments::Arguments;
use crate::failure::{Outcome, Status};
use crate::terminal::Printer;

pub fn completions(shell: Shell, printer: Printer) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "sres", &mut script);
    let script = String::from_utf8_lossy(&script);
    printer.result(
        json!({"shell": shell.to_string(), "script": script}),
        script.trim_end(),
    )?;
    Ok(Status::Done)
}

pub fn schema(printer: Printer) -> Outcome {
    let text = sres_lang::PROBLEM_SCHEMA;
    printer.result(
        serde_json::from_str(text).expect("the schema is JSON"),
        text.trim_end(),
    )?;
    Ok(Status::Done)
}

pub fn cmake(printer: Printer) -> Outcome {
    let script = include_str!("Sres.cmake");
    printer.result(json!({"script": script}), script.trim_end())?;
    Ok(Status::Done)
}
