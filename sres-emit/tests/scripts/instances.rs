//! Hard instances, through Python and MATLAB.

#[path = "../instances/known.rs"]
mod known;

#[test]
#[ignore = "needs Python with NumPy, and Octave"]
fn hard_instances_give_their_known_roots() {
    for known in known::all() {
        let instances = std::slice::from_ref(&known.inputs);
        for (call, results) in crate::run::solve(&known.solver, instances) {
            known.assert_found(call, &results[0], false);
        }
    }
}
