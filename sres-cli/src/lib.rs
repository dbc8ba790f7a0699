//! The `sres` command: arguments, files, progress and reports. The mathematics is in the libraries.
//!
//! It is a library only so that the Python module can hold the command. Programs should depend on
//! `sres-core` and `sres-emit`.

mod answer;
mod arguments;
mod catalogue;
mod commands;
mod data;
#[doc(hidden)]
pub mod embedded;
mod failure;
mod generation;
mod harness;
mod interrupt;
mod notation;
mod overwrite;
mod report;
mod source;
mod store;
mod terminal;

use std::ffi::OsString;

use clap::Parser;

use arguments::{Arguments, Command};

/// Deeply nested expressions need more than the 1 MiB that Windows gives the main thread.
const STACK_BYTES: usize = 16 << 20;

/// Runs a command line, whose first word is the program, and gives the exit status. It takes over
/// Ctrl-C, and may end the process.
#[doc(hidden)]
pub fn main(words: &[OsString]) -> u8 {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        match thread.spawn_scoped(scope, || run(words)) {
            Ok(running) => running
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => run(words),
        }
    })
}

fn run(words: &[OsString]) -> u8 {
    let Arguments { command, json } = Arguments::parse_from(words);
    interrupt::listen();
    let printer = terminal::Printer { json };
    let outcome = match command {
        Command::New(arguments) => commands::new::run(&arguments, printer),
        Command::List => commands::list::run(printer),
        Command::Show(arguments) => commands::list::show(&arguments, printer),
        Command::Check(arguments) => commands::check::run(&arguments, printer),
        Command::Gen(arguments) => commands::generate::run(&arguments, printer),
        Command::Sample(arguments) => commands::sample::run(&arguments),
        Command::Solve(arguments) => commands::solve::run(&arguments, printer),
        Command::Test(arguments) => overwrite::check_reports(&arguments)
            .and_then(|()| commands::test::run(&arguments, printer)),
        Command::Bench(arguments) => commands::bench::run(&arguments, printer),
        Command::Convert(arguments) => commands::convert::run(&arguments, printer),
        Command::Completions { shell } => commands::completions(shell, printer),
        Command::Cmake => commands::cmake(printer),
        Command::Schema => commands::schema(printer),
    };
    terminal::settle(outcome) as u8
}
