//! The `sres` program, run as users run it, each test in an empty folder.

mod basics;
mod bench;
mod cmake;
mod data;
mod folder;
mod gate;
mod generate;
#[cfg(target_os = "linux")]
mod hosts;
mod manual;
mod overwrite;
mod released;
mod reports;
mod solve;
