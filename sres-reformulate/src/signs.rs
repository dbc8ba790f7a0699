//! From the signs of a way back to its branches.
//!
//! Every choice of the signs is a branch. A kernel wants only real roots that pass `keep`, and a
//! rule of `keep` that is odd under a change of signs passes in just one of two branches. So the
//! kernel computes the right signs from it, and need not try both.

use rustc_hash::FxHashMap;
use sres_lang::Branch;
use sres_poly::{Function, Node, Operation, Product, Zp};

use crate::arena::{Arena, Unknown};

/// A comparison of signs agrees by chance on half of all points, and this many make that negligible.
const POINTS: usize = 20;

/// A change of signs under which a rule of `keep` is odd.
struct Flip {
    rule: usize,
    signs: Vec<Unknown>,
}

/// All branches, and those that a kernel needs.
pub fn branches(arena: &mut Arena, way_back: &Branch, signs: &[Unknown]) -> [Vec<Branch>; 2] {
    let mut real = way_back.clone();
    for rule in &mut real.keep {
        rule.node = with_same_sign(arena, rule.node);
    }
    let mut all = every_choice(arena, way_back, signs);
    let (mut open, mut rules) = (signs.to_vec(), Vec::from_iter(0..real.keep.len()));
    while let Some(flip) = odd_rule(arena, &real, &open) {
        // Where the rule is zero, as for q and −q at a half turn, one of the two must stay.
        let (rule, bit) = (
            rules.remove(flip.rule),
            signs.iter().position(|&s| s == flip.signs[0]),
        );
        for (choice, branch) in all.iter_mut().enumerate() {
            branch.keep[rule].or_equal |= bit.is_some_and(|bit| choice >> bit & 1 == 0);
        }
        real = decided(arena, &real, &open, &flip);
        open.retain(|&sign| sign != flip.signs[0]);
    }
    [all, every_choice(arena, &real, &open)]
}

fn changed(arena: &mut Arena, branch: &Branch, changes: &FxHashMap<Node, Node>) -> Branch {
    let mut new = arena
        .rebuilt(&Vec::from_iter(branch.nodes()), changes)
        .into_iter();
    let mut branch = branch.clone();
    branch.renumber(|node| new.next().unwrap_or(node));
    branch
}

/// The branch of each choice. A set bit of its place makes that sign negative.
fn every_choice(arena: &mut Arena, way_back: &Branch, signs: &[Unknown]) -> Vec<Branch> {
    let branch = |choice: usize| {
        let value = |(bit, &sign)| {
            let value = if choice >> bit & 1 == 0 { 1 } else { -1 };
            (arena.node(sign), arena.builder.constant(value))
        };
        let changes = signs.iter().enumerate().map(value).collect();
        changed(arena, way_back, &changes)
    };
    (0..1 << signs.len()).map(branch).collect()
}

/// A node with the same sign that is cheaper: it does not divide, and has no positive factor.
fn with_same_sign(arena: &mut Arena, node: Node) -> Node {
    let (weight, base) = arena.builder.split(node);
    let factors = match arena.builder.graph.operation(base) {
        Operation::Sqrt(square) => vec![*square],
        Operation::Divide(a, b) => vec![*a, *b],
        Operation::Sum(terms) if terms.len() == 1 && terms[0].left != Node::ONE => {
            let Product {
                left,
                right,
                negative,
            } = terms[0];
            let sign = arena.builder.constant(if negative { -1 } else { 1 });
            vec![sign, left, right]
        }
        _ => return node,
    };
    // The root's own sign says nothing, and an output that holds it is not finite where it fails.
    let is_root = matches!(arena.builder.graph.operation(base), Operation::Sqrt(_));
    let mut product = arena.builder.constant(weight);
    for factor in factors {
        let is_positive = matches!(arena.builder.graph.operation(factor), Operation::Sqrt(_))
            || arena.is_positive(factor) == Some(true);
        if is_root || !is_positive {
            let factor = with_same_sign(arena, factor);
            product = arena.builder.multiply(product, factor);
        }
    }
    product
}

/// Random points at which every sign is ±1, and the same with some signs changed.
fn mirrored_points(arena: &mut Arena, all: &[Unknown], flipped: &[Unknown]) -> [Vec<Vec<Zp>>; 2] {
    let mut points = Vec::from_iter((0..POINTS).map(|_| arena.random_point()));
    for point in &mut points {
        (all.iter())
            .for_each(|sign| point[sign.0] = Zp::new(if arena.rng.bool() { 1 } else { -1 }));
    }
    let mut mirrored = points.clone();
    for point in &mut mirrored {
        flipped
            .iter()
            .for_each(|sign| point[sign.0] = -point[sign.0]);
    }
    [points, mirrored]
}

/// For each node: 1 if the change of signs leaves it alone, −1 if it negates it, and else 0.
fn parities(arena: &mut Arena, nodes: &[Node], all: &[Unknown], flipped: &[Unknown]) -> Vec<i32> {
    let points = mirrored_points(arena, all, flipped);
    let [before, after] = points.map(|points| arena.fingerprints_at(nodes, &points));
    let parity = |(before, after): (Vec<Zp>, Vec<Zp>)| match before == after {
        true => 1,
        false => -i32::from(before.iter().zip(after).all(|(&a, b)| a == -b)),
    };
    before.into_iter().zip(after).map(parity).collect()
}

/// The cheapest rule that is odd under a change of the open signs.
fn odd_rule(arena: &mut Arena, branch: &Branch, open: &[Unknown]) -> Option<Flip> {
    let nodes = Vec::from_iter(branch.keep.iter().map(|rule| rule.node));
    let mut flips = Vec::new();
    for set in 1..1_usize << open.len() {
        let members = (0..open.len()).filter(|bit| set >> bit & 1 == 1);
        let signs = Vec::from_iter(members.map(|bit| open[bit]));
        let odd = parities(arena, &nodes, open, &signs)
            .into_iter()
            .enumerate();
        flips.extend(odd.filter(|pair| pair.1 < 0).map(|(rule, _)| Flip {
            rule,
            signs: signs.clone(),
        }));
    }
    (flips.into_iter()).min_by_key(|flip| (flip.signs.len(), arena.operations(&[nodes[flip.rule]])))
}

/// The branch in which the first of the flip's signs is whichever makes its rule pass.
fn decided(arena: &mut Arena, branch: &Branch, open: &[Unknown], flip: &Flip) -> Branch {
    let mut branch = branch.clone();
    let rule = branch.keep.remove(flip.rule).node;
    let mut nodes = arena.cone(&Vec::from_iter(branch.nodes().chain([rule])));
    let is_value = |node: Node| {
        let operation = arena.builder.graph.operation(node);
        !matches!(
            operation,
            Operation::NullSpace { .. } | Operation::Solve { .. }
        )
    };
    nodes.retain(|&node| arena.builder.graph.reads_unknowns(node) && is_value(node));
    let parities = parities(arena, &nodes, open, &flip.signs);
    let first = arena.node(flip.signs[0]);
    let as_positive = FxHashMap::from_iter([(first, Node::ONE)]);
    let positive = arena.rebuilt(&nodes, &as_positive);
    let tried = arena.rebuilt(&[rule], &as_positive)[0];
    let correction = arena.builder.apply(Function::Sign, &[tried]);
    // What is even is computed once, and so is what the rule has already needed.
    let computed = arena.cone(&[rule]);
    let signs = Vec::from_iter(flip.signs.iter().map(|&sign| arena.node(sign)));
    let mut changes = FxHashMap::default();
    for ((node, positive), parity) in nodes.into_iter().zip(positive).zip(parities) {
        if parity > 0 {
            changes.insert(node, positive);
        } else if parity < 0 && (computed.contains(&node) || signs.contains(&node)) {
            changes.insert(node, arena.builder.multiply(correction, positive));
        }
    }
    changed(arena, &branch, &changes)
}
