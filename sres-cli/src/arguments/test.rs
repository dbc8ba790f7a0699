//! The arguments of `sres test`. The doc comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use sres_emit::Language;

use super::{Search, Solving, count_up_to, one_of};

#[derive(Args)]
pub struct Test {
    /// Solver files, problem files, folders or names from `sres list`
    #[arg(required = true, value_name = "SOLVER")]
    pub solvers: Vec<PathBuf>,
    /// How many random instances to solve
    #[arg(long, short = 'n', value_name = "N", default_value_t = 5000)]
    #[arg(value_parser = count_up_to(100_000_000))]
    pub instances: usize,
    /// The percentage of instances that may fail
    #[arg(long, value_name = "PERCENT", default_value_t = 0.1, value_parser = percentage)]
    pub max_fail: f64,
    /// The percentage of instances in which the ground truth must be found
    #[arg(long, value_name = "PERCENT", default_value_t = 50.0, value_parser = percentage)]
    pub min_truth: f64,
    /// Add Gaussian noise of this relative size to every input. The truth is then not judged
    #[arg(long, value_name = "S", default_value_t = 0.0, value_parser = noise)]
    pub noise: f64,
    /// Also compile the emitted kernel, and judge it on random and on structured instances
    #[arg(long, value_name = "LANGUAGE", value_parser = one_of::<Language>(&["c", "rust"]))]
    pub kernel: Option<Language>,
    /// Write one self-contained HTML page of plots
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Write each plot as an SVG file in this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub svg: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    #[command(flatten)]
    pub solving: Solving,
    #[command(flatten)]
    pub search: Search,
}

fn noise(text: &str) -> Result<f64, &'static str> {
    (text.parse().ok())
        .filter(|share: &f64| *share >= 0.0 && share.is_finite())
        .ok_or("expected a relative size from 0 up, such as 1e-3")
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    (text.trim_end_matches('%').parse().ok())
        .filter(|percent| (0.0..=100.0).contains(percent))
        .ok_or("expected a percentage from 0 to 100")
}
