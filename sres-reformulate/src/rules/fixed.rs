//! Unknowns that the equations fix: one that is always zero, or equal to another up to sign.
//!
//! Such an unknown is no standard monomial, which shows where to look. The linear equation that
//! says so is added if it loses no root, and the rule on linear unknowns does the rest.

use sres_poly::{Monomial, Node};

use crate::arena::Arena;
use crate::count::Counter;
use crate::poly::Poly;
use crate::stage::Stage;

pub fn apply(arena: &mut Arena, counter: &Counter, stage: &mut Stage) {
    let size = stage.unknowns.len();
    let is_standard = |place: &usize| counter.written.contains(&Monomial::unknown(size, *place));
    let (standard, leading): (Vec<usize>, Vec<usize>) = (0..size).partition(is_standard);
    let linear = stage.equations.iter().filter(|f| f.degree() == 1).count();
    // With few roots, there are linear relations whatever the equations.
    if leading.len() <= linear || standard.len() + 1 >= counter.written.len() {
        return;
    }
    let minus = arena.builder.constant(-1);
    for place in leading {
        let unknown = stage.unknowns[place];
        let later = standard.iter().filter(|&&other| other > place);
        let pairs = later.flat_map(|&other| {
            [minus, Node::ONE]
                .map(|sign| Poly::linear(&[unknown, stage.unknowns[other]], [Node::ONE, sign]))
        });
        let guesses = Vec::from_iter([Poly::unknown(unknown)].into_iter().chain(pairs));
        let holds = |guess: &Poly| {
            let mut more = stage.clone();
            more.equations.push(guess.clone());
            counter.check(arena, &more).is_some()
        };
        if let Some(equation) = guesses.into_iter().find(holds) {
            let others = Vec::from_iter(equation.support().flatten().skip(1).copied());
            let value = match others.is_empty() {
                true => "zero".to_owned(),
                false => format!("equal to {}, up to sign,", arena.phrase(&others)),
            };
            let name = arena.name(unknown);
            stage
                .steps
                .push(format!("{name} is {value} at every root."));
            stage.equations.insert(0, equation);
        }
    }
}
