//! What the Python benchmarks need from inside the library. Instances are CSV, a row each.

mod small_prime;

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use serde_json::json;
use sres_core::backends::linear_algebra;
use sres_core::checks::stable_members;
use sres_core::{Options, Problem, SolveOptions, Solver};
use sres_poly::{Polynomial, Rng};

use small_prime::{PRIME, Residue};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const USAGE: &str = "usage:
  sres-probe draw SOLVER COUNT          random valid instances
  sres-probe polished SOLVER CSV        each instance's real roots' outputs, as JSON Lines
  sres-probe unpolished SOLVER CSV      the same, straight from the eigenvectors
  sres-probe time SOLVER CSV            the run-time solver's microseconds on LAPACK
  sres-probe cost SOLVER                the kernel's nanoseconds, as counted on its plan
  sres-probe rivals SOLVER COUNT        writes the stable ones among so many other members of its front
  sres-probe macaulay2 PROBLEM          a ring R and a random instance J over a small prime";

/// Not the seed on which `sres gen` chose the template.
const SEED: u64 = 0x5eed;
const ROUNDS: usize = 3;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["draw", solver, count] => draw(solver, count),
        ["polished", solver, data] => real_roots(solver, data, true),
        ["unpolished", solver, data] => real_roots(solver, data, false),
        ["time", solver, data] => time(solver, data),
        ["cost", solver] => cost(solver),
        ["rivals", solver, count] => rivals(solver, count),
        ["macaulay2", problem] => macaulay2(problem),
        _ => Err(USAGE.into()),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

fn draw(solver: &str, count: &str) -> Outcome {
    let solver = Solver::load(solver)?;
    let (system, mut rng) = (solver.problem().system(), Rng::with_seed(SEED));
    for _ in 0..count.parse::<usize>()? {
        let instance = system.sample.draw::<f64>(&system.graph, &mut rng);
        let inputs = instance.ok_or("no instance can be drawn")?.inputs;
        let cells: Vec<String> = inputs.iter().map(|x| format!("{x:?}")).collect();
        println!("{}", cells.join(","));
    }
    Ok(())
}

fn cost(solver: &str) -> Outcome {
    let cost = Solver::load(solver)?.cost();
    println!("{}", cost.ok_or("no instance can be drawn")?);
    Ok(())
}

/// Each goes into a folder beside the solver, which is named after its size and printed.
fn rivals(path: &str, count: &str) -> Outcome {
    let (solver, path) = (Solver::load(path)?, Path::new(path));
    let mut options = Options::default();
    (options.effort, options.seed) = (solver.recipe().effort, solver.recipe().seed);
    let others = solver.front().iter().filter(|&&size| size != solver.size());
    let sizes: Vec<_> = others.copied().take(count.parse()?).collect();
    for member in stable_members(&solver, &sizes, &options)? {
        let folder = path.with_file_name(member.size().to_string());
        std::fs::create_dir_all(&folder)?;
        member.save(folder.join(path.file_name().ok_or("no file name")?))?;
        println!("{}", member.size());
    }
    Ok(())
}

fn instances(path: &str) -> Outcome<Vec<Vec<f64>>> {
    let text = std::fs::read_to_string(path)?;
    let rows = text
        .lines()
        .map(|line| line.split(',').map(str::parse).collect());
    Ok(rows.collect::<Result<_, _>>()?)
}

fn real_roots(solver: &str, data: &str, polish: bool) -> Outcome {
    let solver = Solver::load(solver)?;
    let mut options = SolveOptions::default();
    options.polish = polish;
    for inputs in instances(data)? {
        let solution = solver.solve_with(&inputs, &options)?;
        // A kernel has no way to report an output such as the root of a negative number.
        let real: Vec<Vec<f64>> = (solution.real_roots())
            .filter(|root| {
                root.outputs
                    .iter()
                    .all(|z| z.im.abs() <= 1e-12 * z.re.abs())
            })
            .map(|root| root.outputs.iter().map(|z| z.re).collect())
            .collect();
        println!("{}", json!({"real": real, "missing": solution.missing}));
    }
    Ok(())
}

/// The mean over the instances of each one's best round, which no other process has interrupted.
fn time(solver: &str, data: &str) -> Outcome {
    let (solver, instances) = (Solver::load(solver)?, instances(data)?);
    let mut options = SolveOptions::default();
    options.linalg = linear_algebra("lapack")?;
    let mut best = vec![f64::INFINITY; instances.len()];
    for _ in 0..ROUNDS {
        for (inputs, best) in instances.iter().zip(&mut best) {
            let start = Instant::now();
            black_box(solver.solve_with(inputs, &options)?);
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    println!("{}", 1e6 * best.iter().sum::<f64>() / best.len() as f64);
    Ok(())
}

fn macaulay2(problem: &str) -> Outcome {
    let problem = Problem::load(problem)?;
    let system = problem.system();
    let instance = (system.sample).draw::<Residue>(&system.graph, &mut Rng::with_seed(SEED));
    let values = instance.ok_or("no instance can be drawn")?.values;
    let text = |polynomial: &Polynomial<_>| {
        let terms = polynomial.terms().iter().map(|(monomial, node)| {
            let powers = monomial.exponents().iter().enumerate();
            powers.fold(values[*node].0.to_string(), |term, (unknown, exponent)| {
                format!("{term}*R_{unknown}^{exponent}")
            })
        });
        terms.collect::<Vec<_>>().join(" + ")
    };
    println!("R = ZZ/{PRIME}[x_1..x_{}];", system.unknown_count());
    let equations: Vec<String> = system.equations.iter().map(text).collect();
    println!("J = ideal({});", equations.join(",\n"));
    for polynomial in &system.nonzero {
        println!("J = saturate(J, {});", text(polynomial));
    }
    Ok(())
}
