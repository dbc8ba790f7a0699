//! What differs from one host to the next: its libm, its LAPACK, and the signals that it sends.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::time::{Duration, Instant};

use crate::folder::{Folder, Printed, assert_has};

/// A libm whose every answer is NaN.
const BROKEN_LIBM: &str = "
#define ONE(name) double name(double x) { return __builtin_nan(\"\"); }
#define TWO(name) double name(double x, double y) { return __builtin_nan(\"\"); }
ONE(sin) ONE(cos) ONE(tan) ONE(asin) ONE(acos) ONE(atan) ONE(exp) ONE(exp2) ONE(log) ONE(log2)
ONE(log10) ONE(cbrt) TWO(atan2) TWO(pow) TWO(hypot)
void sincos(double x, double *s, double *c) { *s = *c = __builtin_nan(\"\"); }
";

const TURNED_CONICS: &str = r#"
inputs = ["C[2,6]", "phi"]
unknowns = ["x", "y"]
equations = ["C * monomials([cos(phi)*x - y; sin(phi)*x + y], 2)"]
"#;

impl Folder {
    #[track_caller]
    fn run_with(&self, status: i32, line: &str, variable: &str, value: &str) -> Printed {
        let output = self.command(line).env(variable, value).output();
        Printed::of(output.unwrap(), status, line)
    }
}

#[test]
#[ignore = "needs a C compiler"]
fn no_file_depends_on_the_systems_libm() {
    let folder = Folder::with("turned.toml", TURNED_CONICS);
    folder.write("libm.c", BROKEN_LIBM);
    folder.run("cc -shared -fPIC -o broken.so libm.c");
    let line = "sres gen turned.toml p4pfr_elim_f --effort 1 --emit c,rust,python";
    folder.run(line);
    folder.run_with(0, &format!("{line} --check"), "LD_PRELOAD", "./broken.so");
    folder.run_with(0, &format!("{line} -o other"), "LD_PRELOAD", "./broken.so");
    for name in ["turned.sres.json", "p4pfr_elim_f.sres.json"] {
        let [usual, other] =
            ["solvers", "other"].map(|path| folder.read(&format!("{path}/{name}")));
        assert_eq!(usual, other);
    }
}

#[test]
#[ignore = "needs LAPACK, with integers of 32 and of 64 bits"]
fn lapack_works_with_integers_of_either_width() {
    let folder = Folder::new();
    folder.run("sres gen three_quadrics --effort 0 --method action");
    folder.run("sres gen two_conics --effort 0 --method hidden");
    for library in ["liblapack.so.3", "liblapack64.so.3"] {
        let line = "sres test solvers --instances 50 --linalg lapack";
        folder.run_with(0, line, "SRES_LAPACK", library);
    }
}

#[test]
fn a_library_that_is_no_lapack_gets_the_loaders_reason() {
    let folder = Folder::with("text.so", "This is no library.");
    folder.run("sres gen two_conics --effort 0");
    for (library, reason) in [("./text.so", "short"), ("libm.so.6", "dgesv_")] {
        let line = "sres test solvers --linalg lapack";
        assert_has(
            &folder.run_with(2, line, "SRES_LAPACK", library).err,
            reason,
        );
    }
}

fn eventually(what: &str, is_so: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while !is_so() {
        assert!(Instant::now() < deadline, "never: {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn a_signal_leaves_no_algebra_system_running() {
    // It stands in for a long computation, and says which process it is.
    let singular = "#!/bin/sh\n/bin/sleep 0.2\necho $$ > \"$0.id\"\nexec /bin/sleep 60\n";
    for signal in ["TERM", "KILL"] {
        let folder = Folder::with("bin/Singular", singular);
        fs::set_permissions(
            folder.path("bin/Singular"),
            fs::Permissions::from_mode(0o755),
        )
        .unwrap();
        fs::create_dir(folder.path("temporary")).unwrap();
        let mut command = folder.command("sres check two_conics --algebra singular");
        let path = format!("{}:/usr/bin:/bin", folder.path("bin").display());
        command
            .env("PATH", path)
            .env("TMPDIR", folder.path("temporary"));
        let mut sres = command.spawn().unwrap();
        let id = || fs::read_to_string(folder.path("bin/Singular.id")).unwrap_or_default();
        eventually("it starts", || id().ends_with('\n'));
        let kill = format!("kill -{signal} {}", sres.id());
        assert!(
            folder
                .command("sh -c")
                .arg(kill)
                .status()
                .unwrap()
                .success()
        );
        assert!(!sres.wait().unwrap().success());
        let state = || fs::read_to_string(format!("/proc/{}/stat", id().trim()));
        eventually("it ends", || {
            state().map_or(true, |state| state.contains(") Z"))
        });
        eventually("its files go", || folder.list("temporary").is_empty());
    }
}
