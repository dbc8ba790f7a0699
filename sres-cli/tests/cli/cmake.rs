//! `sres cmake`, through the example that uses it.

use std::fs;
use std::path::Path;

use crate::folder::{Folder, Printed, assert_has};

#[test]
#[ignore = "needs CMake, a C++ compiler and Eigen"]
fn the_example_builds_and_follows_its_problem() {
    let folder = Folder::new();
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/cmake");
    for name in ["CMakeLists.txt", "main.cpp", "marker.toml"] {
        folder.write(name, fs::read(example.join(name)).unwrap());
    }
    let mut configure = folder.command("cmake -S . -B build");
    configure.arg(concat!("-DSRES_EXECUTABLE=", env!("CARGO_BIN_EXE_sres")));
    Printed::of(configure.output().unwrap(), 0, "cmake");

    assert_has(
        &folder.run("cmake --build build").out,
        "Generating the solver",
    );
    assert_has(&folder.run("./build/locate").out, "the best is off by");
    assert!(!folder.run("cmake --build build").out.contains("Generating"));

    folder.write(
        "marker.toml",
        folder.read("marker.toml").replace("cross", "crass"),
    );
    let failed = folder.command("cmake --build build").output().unwrap();
    assert!(!failed.status.success());
    assert_has(&String::from_utf8_lossy(&failed.stderr), "crass");
}
