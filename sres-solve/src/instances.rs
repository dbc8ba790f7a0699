//! Random instances of a system.

use sres_lang::System;
use sres_poly::{Instance, Rng};
use sres_template::Error;

/// How many instances a test has. A system without inputs has only one.
pub fn instance_count(system: &System, wanted: usize) -> usize {
    if system.input_count() == 0 { 1 } else { wanted }
}

/// The instance with this number. One that takes a negative's square root is no instance.
pub fn draw(system: &System, seed: u64, index: usize) -> Result<Instance<f64>, Error> {
    let mut rng =
        Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(!(index as u64)).u64(..));
    let is_valid = |instance: &Instance<f64>| {
        let terms = system
            .equations
            .iter()
            .flat_map(|equation| equation.terms());
        let coefficients = terms.map(|(_, node)| instance.values[*node]);
        instance
            .inputs
            .iter()
            .copied()
            .chain(coefficients)
            .all(f64::is_finite)
    };
    let mut draws = (0..1000).filter_map(|_| system.sample.draw(&system.graph, &mut rng));
    draws.find(is_valid).ok_or_else(|| {
        Error::bad_input("no random instance has finite coefficients")
            .with_help("say in `[sample]` how a valid instance is drawn")
    })
}
