//! The command line. The doc comments here are the text of `--help`.

mod test;

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint};
use clap_complete::Shell;
use sres_core::{Formulation, Goal, Method, Size};
use sres_emit::Language;

pub use test::Test;

/// Turn a family of polynomial systems into a solver that runs in microseconds.
#[derive(Parser)]
#[command(name = "sres", bin_name = "sres", version, max_term_width = 100)]
#[command(after_help = "\
A PROBLEM is a problem file, a folder of them, or a name from `sres list`.
A SOLVER is a solver file, a folder, or any PROBLEM, which is then generated on the fly.

Examples:
  sres new mine                     write mine.toml, a problem to start from
  sres gen relpose_5pt --emit c     write solvers/relpose_5pt.sres.json and .h
  sres test solvers                 measure the stability of each solver there
  sres solve relpose_5pt data.csv   print the roots of each row

Exit status: 0 done; 1 no solver was found, or a test failed; 2 bad input or usage.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print one JSON object a line, and nothing else, on standard output
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a commented problem file that works as it is
    #[command(after_help = "Example:\n  sres new mine\n  sres gen mine.toml")]
    New(New),
    /// List the problems that are built in
    #[command(after_help = "Example:\n  sres list\n  sres gen p3p")]
    List,
    /// Print the problem file of a built-in problem or of a solver
    #[command(after_help = "Example:\n  sres show relpose_5pt")]
    Show(Show),
    /// Report a problem's unknowns, supports, root count and mixed volume
    #[command(after_help = "Examples:
  sres check mine.toml
  sres check problems --algebra singular --json")]
    Check(Check),
    /// Generate solvers, and source code from them
    #[command(after_help = "Examples:
  sres gen mine.toml --emit c,python     write solvers/mine.sres.json, mine.h and mine.py
  sres gen relpose_5pt --goal small      take the smallest eigenproblem
  sres gen problems --check              fail if a solver no longer matches its problem")]
    Gen(Generate),
    /// Print random valid instances as JSON Lines
    #[command(after_help = "Example:\n  sres sample p3p --instances 3 | sres solve p3p -")]
    Sample(Sample),
    /// Print the roots of each instance
    #[command(after_help = r#"Examples:
  sres solve system.toml                          a problem with no inputs
  sres solve solvers/p3p.sres.json data.csv       a row for each instance, matrices by columns
  sres solve two_conics - --real --json           lines such as {"a": [...], "b": [...]}"#)]
    Solve(Solve),
    /// Measure stability on random instances
    #[command(after_help = "Examples:
  sres test solvers --junit results.xml
  sres test fast/mine.sres.json small/mine.sres.json --no-polish --report mine.html")]
    Test(Test),
    /// Compile the emitted kernel, load it and time it
    #[command(after_help = "Examples:
  sres bench relpose_5pt
  sres bench solvers --language rust

C is compiled by $CC, cc, gcc or clang, with $CFLAGS. Rust by $RUSTC or rustc, with $RUSTFLAGS.")]
    Bench(Bench),
    /// Turn a resultant solver into an action-matrix solver, or back
    #[command(after_help = "Example:
  sres convert relpose_5pt --method resultant --to action -o converted")]
    Convert(Convert),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(sres completions bash)")]
    Completions {
        /// The shell
        shell: Shell,
    },
    /// Print the JSON Schema of problem files, for editors
    #[command(after_help = "Example:\n  sres schema > sres.schema.json")]
    Schema,
    /// Print the CMake function that generates a header at build time
    #[command(after_help = "Example:\n  sres cmake > cmake/Sres.cmake")]
    Cmake,
}

#[derive(Args)]
pub struct New {
    /// The file to write, with or without `.toml`
    pub name: PathBuf,
}

#[derive(Args)]
pub struct Show {
    /// A name from `sres list`, or a solver file
    pub problem: PathBuf,
}

#[derive(Args)]
pub struct Check {
    /// Problem files, folders or names from `sres list`
    #[arg(required = true, value_name = "PROBLEM")]
    pub problems: Vec<PathBuf>,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Generate {
    /// Problem files, folders or names from `sres list`. A solver file is emitted as it is
    #[arg(required = true, value_name = "PROBLEM")]
    pub problems: Vec<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
    /// Write nothing, and fail if a solver or its source code is missing or out of date
    #[arg(long, conflicts_with = "force")]
    pub check: bool,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Sample {
    /// A problem file, a solver file or a name from `sres list`
    pub problem: PathBuf,
    /// How many instances to print
    #[arg(long, short = 'n', value_name = "N", default_value_t = 1)]
    pub instances: usize,
    /// The seed of the instances
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

#[derive(Args)]
pub struct Solve {
    /// A solver file, a problem file, a folder or a name from `sres list`
    pub solver: PathBuf,
    /// JSON, JSON Lines or CSV; `-` is standard input. Omit it if the problem has no inputs
    pub data: Option<PathBuf>,
    /// Print only the real roots
    #[arg(long)]
    pub real: bool,
    #[command(flatten)]
    pub solving: Solving,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Bench {
    /// Solver files, problem files, folders or names from `sres list`
    #[arg(required = true, value_name = "SOLVER")]
    pub solvers: Vec<PathBuf>,
    /// Which kernel to time [default: c, or rust if there is no C compiler]
    #[arg(long, value_parser = one_of::<Language>(&["c", "rust"]))]
    pub language: Option<Language>,
    /// How many random instances a round solves
    #[arg(long, short = 'n', value_name = "N", default_value_t = 1024)]
    #[arg(value_parser = count_up_to(100_000))]
    pub instances: usize,
    #[command(flatten)]
    pub search: Search,
}

#[derive(Args)]
pub struct Convert {
    /// Solver files, problem files, folders or names from `sres list`
    #[arg(required = true, value_name = "SOLVER")]
    pub solvers: Vec<PathBuf>,
    /// The method to convert to
    #[arg(long, value_name = "METHOD", value_parser = one_of::<Method>(&["action", "resultant"]))]
    pub to: Method,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub search: Search,
}

/// Where solvers are written, and in which languages.
#[derive(Args)]
pub struct Destination {
    /// The folder to write to [default: solvers; for convert, solvers/METHOD]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output: Option<PathBuf>,
    /// Also write standalone source code in these languages
    #[arg(long, value_name = "LANGUAGES", value_delimiter = ',')]
    #[arg(value_parser = one_of::<Language>(&LANGUAGES))]
    pub emit: Vec<Language>,
    /// Redo what is up to date, and replace files that belong to something else
    #[arg(long)]
    pub force: bool,
}

/// How the run-time solver works.
#[derive(Args)]
pub struct Solving {
    /// The linear-algebra backend
    #[arg(long, value_parser = ["nalgebra", "faer", "lapack"])]
    pub linalg: Option<String>,
    /// Leave roots as the eigenvectors give them, without Gauss-Newton steps
    #[arg(long)]
    pub no_polish: bool,
}

/// How a solver is generated. Each flag wins over the problem's `[settings]`.
#[derive(Args, Default)]
#[command(next_help_heading = "Generation")]
pub struct Search {
    /// How templates are found [default: auto]
    #[arg(long)]
    #[arg(value_parser = one_of::<Method>(&["auto", "resultant", "redundant", "action", "hidden", "u"]))]
    pub method: Option<Method>,
    /// Solve a smaller equivalent system, or the equations as written [default: auto with --method
    /// auto, else as-written]
    #[arg(long, value_parser = one_of::<Formulation>(&["auto", "as-written"]))]
    pub formulation: Option<Formulation>,
    /// The lowest predicted run time, or the smallest eigenproblem [default: fast]
    #[arg(long, value_parser = one_of::<Goal>(&["fast", "small"]))]
    pub goal: Option<Goal>,
    /// Take this member of the front, as in 10x20
    #[arg(long, value_name = "RxC")]
    pub size: Option<Size>,
    /// How hard to search, from 0 [default: 10]
    #[arg(long, value_name = "N")]
    pub effort: Option<u32>,
    /// End each search with the best solver so far after this many seconds
    #[arg(long, value_name = "S", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// The seed of every random choice [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// How many threads to use; results do not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = count_up_to(1024))]
    pub threads: Option<usize>,
    /// Where ranks are tested [default: zp]
    #[arg(long, value_parser = ["zp", "float", "rational"])]
    pub field: Option<String>,
    /// What counts the roots: builtin, singular, macaulay2, or a plug-in's path [default: builtin]
    #[arg(long, value_name = "NAME|PATH")]
    pub algebra: Option<PathBuf>,
}

/// The values of `--emit`.
const LANGUAGES: [&str; 4] = ["rust", "c", "python", "matlab"];

/// Parses one of a few names, which help and completions can then list.
fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: ToString> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse().map_err(|e: T::Err| e.to_string()))
}

fn count_up_to(most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=most)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    (text.parse().ok())
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds, such as 30 or 0.5")
}
