//! Hard instances, through the run-time solver and both kernels.

#[path = "../instances/known.rs"]
mod known;

use sres_core::Complex64;

use crate::compiled::{C, Compiled};

#[test]
fn hard_instances_give_their_known_roots() {
    for known in known::all() {
        let roots = known.solver.solve(&known.inputs).unwrap().roots;
        let unknowns = Vec::from_iter(roots.into_iter().map(|root| root.unknowns));
        known.assert_found("the run-time solver", &unknowns, false);
        for compiler in [C, "rustc --edition=2024"] {
            let kernel = Compiled::new(&known.solver, compiler);
            for roots in kernel.solve(std::slice::from_ref(&known.inputs)).concat() {
                let complex = |root: &Vec<f64>| root.iter().map(Complex64::from).collect();
                known.assert_found(compiler, &Vec::from_iter(roots.iter().map(complex)), true);
            }
        }
    }
}
