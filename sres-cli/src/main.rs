//! The `sres` command: arguments, files, progress and reports. The mathematics is in the libraries.

mod answer;
mod arguments;
mod catalogue;
mod commands;
mod data;
mod failure;
mod generation;
mod harness;
mod interrupt;
mod notation;
mod report;
mod source;
mod store;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};

/// Deeply nested expressions need more than the 1 MiB that Windows gives the main thread.
const STACK_BYTES: usize = 16 << 20;

fn main() -> ExitCode {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    match thread.spawn(run) {
        Ok(running) => running
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => run(),
    }
}

fn run() -> ExitCode {
    let Arguments { command, json } = Arguments::parse();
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
        Command::Test(arguments) => commands::test::run(&arguments, printer),
        Command::Bench(arguments) => commands::bench::run(&arguments, printer),
        Command::Convert(arguments) => commands::convert::run(&arguments, printer),
        Command::Completions { shell } => commands::completions(shell, printer),
        Command::Schema => commands::schema(printer),
    };
    ExitCode::from(failure::settle(outcome) as u8)
}
