//! The compilers, flags and headers that kernels meet in their users' programs.

use std::fs;
use std::process::Command;

use sres_core::{Method, Solver};
use sres_emit::{Language, emit};
use sres_poly::Rng;
use tempfile::TempDir;

use crate::compiled::Compiled;
use crate::{assert_same_roots, catalogue, solver, solver_by};

/// Half the roots have nearly the same x, and the others nearly the same y. Only double-doubles
/// tell their eigenvalues apart.
const CLUSTERED: &str = "inputs = ['c', 'e', 'r[3]']\nunknowns = ['x', 'y']\n\
    equations = ['(x - c - e*y) * (y - c - e*x)', 'd[1]*d[2]*d[3]']\n\
    [define]\nd = '[x + y - r[i] for i in 1:3]'";

/// Finds the clustered roots, and none where an input is no number.
fn assert_right(solver: &Solver, compiler: &str) {
    println!("{compiler}");
    let mut rng = Rng::with_seed(8);
    let mut instance = |width: f64| -> Vec<f64> {
        let centre = 0.5 + 0.1 * rng.f64();
        let sums = (-2..1).map(|place| f64::from(place) + 0.3 + 0.3 * rng.f64());
        [centre, width].into_iter().chain(sums).collect()
    };
    let widths = [0.3, 1e-3, 1e-6, 1e-8, f64::NAN, f64::INFINITY];
    let instances: Vec<Vec<f64>> = widths.repeat(8).into_iter().map(&mut instance).collect();
    for found in Compiled::new(solver, compiler).solve(&instances) {
        for (instance, found) in instances.iter().zip(found) {
            let pair = |sum: &f64| {
                let near = (instance[0] + instance[1] * sum) / (1.0 + instance[1]);
                [vec![near, sum - near], vec![sum - near, near]]
            };
            let mut planted: Vec<_> = instance[2..].iter().flat_map(pair).collect();
            planted.retain(|root| root[0].is_finite());
            assert_same_roots(&found, &planted);
        }
    }
}

/// The compiler's complaints about a program that holds the kernel, or `None` if it fails.
fn diagnostics(solver: &Solver, command: &str, files: &[[&str; 2]]) -> Option<String> {
    let folder = TempDir::new().unwrap();
    let kernels = [Language::C, Language::Rust].map(|language| emit(solver, language).unwrap());
    for [name, text] in [["kernel.h", &kernels[0]], ["kernel.rs", &kernels[1]]]
        .iter()
        .chain(files)
    {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let words: Vec<&str> = command.split_whitespace().collect();
    let output = Command::new(words[0])
        .args(&words[1..])
        .current_dir(&folder)
        .output()
        .unwrap();
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    println!("{said:.3000}");
    output.status.success().then_some(said)
}

#[test]
fn fast_math_and_default_contraction_lose_no_root() {
    let solver = solver(CLUSTERED);
    assert_right(&solver, "cc -O2 -march=native -ffast-math");
    assert_right(&solver, "cc -O2 -march=native");
}

#[test]
#[ignore = "needs Clang"]
fn clang_loses_no_root() {
    let solver = solver(CLUSTERED);
    assert_right(&solver, "clang -O2");
    assert_right(&solver, "clang -O1 -ffast-math");
    assert_right(&solver, "clang -O1 -march=native -ffast-math");
}

#[test]
#[ignore = "needs aarch64-linux-gnu-gcc and qemu-aarch64"]
fn aarch64_loses_no_root() {
    assert_right(&solver(CLUSTERED), "aarch64-linux-gnu-gcc -O2 -static");
}

#[test]
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
fn x87_gets_a_warning() {
    let solver = solver_by(&catalogue("two_conics"), Method::Auto);
    let said = |flags: &str| {
        diagnostics(
            &solver,
            &format!("cc -fsyntax-only -x c kernel.h {flags}"),
            &[],
        )
    };
    assert!(said("-mfpmath=387").unwrap().contains("x87 arithmetic"));
    assert_eq!(said("").unwrap(), "");
}

/// Every plain word in the header's code becomes a macro, as `slots` is under Qt, and `near`,
/// `small` and `max` are under Windows.
#[test]
fn no_macro_of_a_host_reaches_the_header() {
    const OF_C: &str = "acos asin atan2 break const continue cos define defined double elif else endif exp fabs \
        fma for if ifndef include inline int log memcpy pow return sin sizeof sqrt static struct typedef \
        unsigned void while";
    for name in ["two_conics", "relpose_5pt"] {
        let solver = solver_by(&catalogue(name), Method::Auto);
        let header = emit(&solver, Language::C).unwrap();
        let mut words: Vec<&str> = header
            .split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_')
            .collect();
        words.extend([
            "slots",
            "signals",
            "emit",
            "near",
            "far",
            "min",
            "max",
            "small",
            "interface",
        ]);
        words.retain(|word| {
            word.len() > 1 && word.bytes().all(|letter| letter.is_ascii_lowercase())
        });
        words.retain(|word| !OF_C.split_whitespace().any(|own| own == *word));
        words.sort_unstable();
        words.dedup();
        let mut host = String::from(
            "#include <float.h>\n#include <math.h>\n#include <stddef.h>\n#include <stdint.h>\n#include <string.h>\n",
        );
        host.extend(words.iter().map(|word| format!("#define {word} @\n")));
        host += "#include \"kernel.h\"\n";
        assert!(diagnostics(&solver, "cc -fsyntax-only host.c", &[["host.c", &host]]).is_some());
    }
}

#[test]
#[ignore = "needs Clang"]
fn clang_for_windows_has_lanes() {
    let solver = solver_by(&catalogue("two_conics"), Method::Auto);
    let library = "#pragma once\n#include <stddef.h>\nvoid *memcpy(void *, const void *, size_t);\n\
        double fabs(double), sqrt(double), fma(double, double, double), atan2(double, double);\n";
    let host = "#include \"kernel.h\"\n_Static_assert(two_conics_k_LANES == 4, \"\");\n";
    let command = "clang --target=x86_64-pc-windows-msvc -march=x86-64-v3 -ffreestanding -I. -fsyntax-only -w host.c";
    let files = [["host.c", host], ["math.h", library], ["string.h", library]];
    assert!(diagnostics(&solver, command, &files).is_some());
}

/// A library with its own panic handler cannot link `std`, and without an allocator not `alloc`.
#[test]
fn the_rust_builds_without_std() {
    let solver = solver_by(&catalogue("two_conics"), Method::Auto);
    let library = "#![no_std]\npub mod kernel;\n#[panic_handler]\nfn panic(_: &core::panic::PanicInfo) -> ! { loop {} }\n";
    for flags in [
        "--crate-type=lib",
        "--crate-type=staticlib --cfg sres_no_alloc",
    ] {
        let command = format!(
            "rustc --edition=2024 -D warnings -C panic=abort --emit=metadata {flags} host.rs"
        );
        assert!(diagnostics(&solver, &command, &[["host.rs", library]]).is_some());
    }
}
