//! The `sres` program.

use std::process::ExitCode;

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().collect();
    sres_cli::main(&words).into()
}
