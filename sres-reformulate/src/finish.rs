//! From a stage to a system of its own.

use sres_lang::algebra::tighten;
use sres_lang::{Branch, Condition, System, Variable, WayBack};
use sres_poly::{Node, Operation};

use crate::arena::Arena;
use crate::poly::Poly;
use crate::signs::branches;
use crate::stage::Stage;

/// The stage as a system with the inputs, outputs and sample of the written one.
pub fn system(arena: &mut Arena, written: &System, stage: &Stage) -> System {
    let [branches, real_branches] = branches(arena, &stage.way_back, &stage.signs);
    let dense = |all: &[Poly]| all.iter().map(|f| f.to_dense(&stage.unknowns)).collect();
    let mut system = written.clone();
    system.equations = dense(&stage.all_equations(arena));
    system.nonzero = dense(&stage.nonzero);
    system.unknowns = Vec::from_iter(stage.unknowns.iter().map(|&unknown| Variable {
        name: arena.name(unknown),
        rows: 1,
        cols: 1,
    }));
    system.keep = shared_rules(arena, &real_branches);
    system.set_way_back(WayBack {
        unknowns: written.declared_unknowns().to_vec(),
        branches,
        real_branches,
    });
    let place = |(place, &unknown)| (arena.node(unknown), arena.builder.graph.unknown(place));
    let places = stage.unknowns.iter().enumerate().map(place).collect();
    let mut renumbered = arena.rebuilt(&system.named_nodes(), &places).into_iter();
    system.renumber(|node| renumbered.next().unwrap_or(node));
    tighten(&mut system, &arena.builder.graph);
    // The written system's own are balanced already, and its unknowns are coordinates in those.
    let is_null_space = |node| matches!(written.graph.operation(node), Operation::NullSpace { .. });
    if !written.graph.nodes().any(is_null_space) {
        system.balance_null_spaces();
    }
    system
}

/// What every real branch asks of a root, and can be read off one unknown.
fn shared_rules(arena: &Arena, branches: &[Branch]) -> Vec<Condition> {
    let is_unknown = |node: Node| {
        let base = arena.builder.split(node).1;
        matches!(arena.builder.graph.operation(base), Operation::Unknown(_))
    };
    let is_shared = |rule: &Condition| {
        let asks = |branch: &Branch| branch.keep.iter().any(|other| other.node == rule.node);
        is_unknown(rule.node) && branches.iter().all(asks)
    };
    branches[0].keep.iter().copied().filter(is_shared).collect()
}
