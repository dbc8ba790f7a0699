//! An angle that only turns one vector of the plane onto another, as the first joint of an arm does.
//! It exists exactly if the two are equally long, and is the angle between them.

use crate::arena::Arena;
use crate::poly::Poly;
use crate::stage::Stage;

pub fn apply(arena: &mut Arena, stage: &mut Stage) -> bool {
    for constraint in stage.constraints.clone() {
        let angle = constraint.unknowns();
        let own = Vec::from_iter(stage.equations.iter().filter(|f| f.holds(angle)));
        let (&[c, s], &[first, second]) = (angle, &own[..]) else {
            continue;
        };
        if stage.unknowns.len() == 2 || own.iter().any(|f| f.degree_in(angle) > 1) {
            continue;
        }
        // The first says c·a₁ + s·a₂ = b₁, and the second must say c·a₂ − s·a₁ = b₂, up to sign.
        let a = [c, s].map(|entry| first.cofactor(entry));
        let minus = arena.builder.constant(-1);
        let negatives = [first, second].map(|f| arena.combination([(minus, f)]));
        let turns = |f: &&Poly| {
            let negative = arena.combination([(minus, &a[0])]);
            let gaps = [(c, &a[1]), (s, &negative)]
                .map(|(entry, part)| arena.difference(&f.cofactor(entry), part));
            gaps.iter().all(Poly::is_zero)
        };
        let Some(second) = [second, &negatives[1]].into_iter().find(turns) else {
            continue;
        };
        let b = [
            negatives[0].without(angle),
            arena.combination([(minus, &second.without(angle))]),
        ];
        let lengths = [&a, &b].map(|vector| arena.inner_product(vector, vector));
        stage.equations.retain(|f| !f.holds(angle));
        stage
            .equations
            .push(arena.difference(&lengths[0], &lengths[1]));

        let [a, b] = [a, b].map(|vector| arena.nodes_of(&vector));
        let (square, negative) = (arena.dot(&b, &b), arena.negate(a[0]));
        let scaled = [arena.dot(&a, &b), arena.dot(&[a[1], negative], &b)];
        let reciprocal = arena.reciprocal(square);
        let values = arena.times(reciprocal, &scaled);
        stage.exchange(arena, &[(c, values[0]), (s, values[1])], &[]);
        let names = arena.phrase(angle);
        (stage.steps).push(format!(
            "{names} only turn one vector onto another, so they give way to its length."
        ));
        return true;
    }
    false
}
