//! `sres test`: the stability experiment and the kernel's audit, as a verdict and as reports.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Instant;

use serde_json::{Value, json};
use sres_core::checks::{Tally, Witness, audit, structured_count};
use sres_core::{Solver, TestOptions, measure};
use sres_emit::Language;

use crate::arguments::Test;
use crate::failure::{Failure, Outcome, Status};
use crate::harness::{Compiler, Kernel};
use crate::report::{self, Audited, Case, Tested};
use crate::source::{Source, Wanted, for_each_noting};
use crate::store;
use crate::terminal::{self, Printer, Progress, one_line};

pub fn run(arguments: &Test, printer: Printer) -> Outcome {
    arguments.search.limit_threads();
    if arguments.kernel.is_some() {
        // A missing compiler is reported once, and before any search.
        Compiler::find(arguments.kernel)?;
    }
    let cases = RefCell::new(Vec::new());
    let status = for_each_noting(
        &arguments.solvers,
        Wanted::Solvers,
        |source| {
            let tested = test(source, arguments)?;
            let status = announce(&tested, printer)?;
            cases.borrow_mut().push(Case::Tested(Box::new(tested)));
            Ok(status)
        },
        |subject, failure| {
            let (subject, cause) = (subject.to_owned(), failure.message());
            cases.borrow_mut().push(Case::Broken { subject, cause });
        },
    );
    let cases = cases.into_inner();
    if let Some(path) = &arguments.junit {
        store::write(path, &report::junit(&cases))?;
    }
    if let Some(path) = &arguments.report {
        store::write(path, &report::page(&cases)?)?;
    }
    if let Some(folder) = &arguments.svg {
        for plot in report::plots(&cases)? {
            store::write(&folder.join(plot.file_name), &plot.svg)?;
        }
    }
    Ok(status)
}

fn test(source: &Source, arguments: &Test) -> Result<Tested, Failure> {
    let loaded = source.load()?;
    // A missing backend is reported before any search.
    arguments.solving.options(&loaded.problem)?;
    let solver = arguments.search.solver(&loaded)?;
    let progress = Progress::new(solver.problem().name(), "testing");
    let progress = move |share| progress.set_share(share);
    test_solver(solver, source.to_string(), arguments, progress)
}

/// Tests one solver, and prints nothing. `progress` hears which share of the work is done.
pub fn test_solver(
    solver: Solver,
    source: String,
    arguments: &Test,
    progress: impl Fn(f64) + Send + Sync + 'static,
) -> Result<Tested, Failure> {
    let mut options = TestOptions::default();
    options.solve = arguments.solving.options(solver.problem())?;
    options.instances = arguments.instances;
    options.seed = arguments.search.seed.unwrap_or_default();
    options.noise = arguments.noise;
    let started = Instant::now();
    let compiled = arguments
        .kernel
        .map(|it| compile(&solver, it))
        .transpose()?;
    let random = options.instances;
    let audited = compiled
        .as_ref()
        .map(|_| random + structured_count(&solver, random));
    let total = (random + audited.unwrap_or(0)) as f64;
    let progress = Arc::new(move |done: usize| progress(done as f64 / total));
    options.progress = progress.clone();
    let stability = measure(&solver, &options)?;
    options.progress = Arc::new(move |done| progress(random + done));
    let judge = |(compiler, mut kernel): (Compiler, Kernel)| {
        audit(&solver, &options, |instances| kernel.answers(instances))
            .map(|audit| Audited { compiler, audit })
    };
    Ok(Tested {
        kernel: compiled.map(judge).transpose()?,
        seconds: started.elapsed().as_secs_f64(),
        polished: options.solve.polish,
        max_fail: arguments.max_fail,
        min_truth: arguments.min_truth,
        noise: arguments.noise,
        stability,
        source,
        solver,
    })
}

fn compile(solver: &Solver, language: Language) -> Result<(Compiler, Kernel), Failure> {
    let compiler = Compiler::find(Some(language))?;
    let kernel = Kernel::load(compiler.compile(solver)?, 0, Vec::new())?;
    Ok((compiler, kernel))
}

/// What `--json` prints.
pub fn object(tested: &Tested) -> Value {
    let Tested {
        solver, stability, ..
    } = tested;
    let (name, size) = (solver.problem().name(), solver.size());
    json!({
        "name": name,
        "mean": stability.mean,
        "median": stability.median,
        "fail_percent": stability.fail_percent,
        "truth_found_percent": stability.truth_found_percent,
        "passed": tested.complaint().is_none(),
        "instances": stability.instances,
        "failures": stability.failures,
        "roots": solver.root_count(),
        "rows": size.rows,
        "cols": size.cols,
        "method": solver.method(),
        "real_root_counts": stability.real_root_counts,
        "solver": tested.source,
        "noise": tested.noise,
        "complaints": tested.complaints(),
        "kernel": tested.kernel.as_ref().map(kernel_object),
    })
}

fn kernel_object(Audited { compiler, audit }: &Audited) -> Value {
    let tally = |tally: &Tally| {
        json!({
            "instances": tally.instances,
            "failures": tally.failures,
            "fail_percent": tally.fail_percent(),
            "undetermined": tally.undetermined,
            "truth_found_percent": tally.truth_found_percent(),
        })
    };
    let witnesses = |witnesses: &[Witness]| -> Vec<Value> {
        let object = |it: &Witness| json!({"kind": it.structure.to_string(), "inputs": it.inputs});
        witnesses.iter().map(object).collect()
    };
    json!({
        "language": compiler.language.name(),
        "compiler": compiler.to_string(),
        "random": tally(&audit.random),
        "structured": tally(&audit.structured),
        "failed": witnesses(&audit.failed),
        "out_of_reach": witnesses(&audit.out_of_reach),
    })
}

fn announce(tested: &Tested, printer: Printer) -> Outcome {
    let solver = &tested.solver;
    let (name, size) = (one_line(solver.problem().name()), solver.size());
    let complaints = tested.complaints();
    let (status, word) = match complaints.is_empty() {
        true => (Status::Done, "ok  "),
        false => (Status::Failed, "FAIL"),
    };
    let lines = [tested.figures(), complaints].concat().join("\n      ");
    printer.result(object(tested), format!("{word}  {name} {size}: {lines}"))?;
    if let Some(warning) = tested.warning() {
        terminal::warn(format!("{name}: {warning}"));
    }
    Ok(status)
}
