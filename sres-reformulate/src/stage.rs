//! One formulation on the way: its equations, and how its roots give the written system's.

use rustc_hash::FxHashMap;
use sres_lang::{Branch, System};
use sres_poly::{Node, Operation, Zp};

use crate::arena::{Arena, Unknown};
use crate::constraint::Constraint;
use crate::modular::even_sets;
use crate::poly::{Factors, Poly};
use crate::substitute::Images;

#[derive(Clone, Debug)]
pub struct Stage {
    /// In order.
    pub unknowns: Vec<Unknown>,
    /// The rotations and spheres among them. Their equations are not among `equations`.
    pub constraints: Vec<Constraint>,
    pub equations: Vec<Poly>,
    pub nonzero: Vec<Poly>,
    /// The written problem's root, in `unknowns` and `signs`.
    pub way_back: Branch,
    /// Each is ±1, and every choice gives another root of the written system.
    pub signs: Vec<Unknown>,
    /// The unknowns that `keep` wants to be positive or negative, so that a zero is no loss.
    pub one_sided: Vec<Unknown>,
    /// Coordinates in a basis in general position, which no data makes zero.
    pub generic: Vec<Unknown>,
    /// Whether the data has been moved to its own origin.
    pub is_centred: bool,
    /// Whether a chart's linear equation stays for the sake of sparsity. Further rules would undo that.
    pub keeps_a_plane: bool,
    /// After so many steps it stands in for a large written system, whose trial would be slow and say little.
    pub stand_in_steps: Option<usize>,
    /// How many of the steps only move the origin or rescale a sphere, which can do no harm.
    pub harmless_steps: usize,
    /// The unknowns that the last run of linear steps has eliminated.
    pub eliminated: Vec<Unknown>,
    /// A sentence for each step so far.
    pub steps: Vec<String>,
}

impl Stage {
    /// The system as written.
    pub fn written(arena: &mut Arena, system: &System) -> Self {
        let unknowns: Vec<Unknown> = (0..system.unknown_count()).map(Unknown).collect();
        let mut way_back = system.branches()[0].clone();
        if way_back.unknowns.is_empty() {
            way_back.unknowns = unknowns
                .iter()
                .map(|&unknown| arena.node(unknown))
                .collect();
        }
        let strict = way_back.keep.iter().filter(|rule| !rule.or_equal);
        let one_sided = strict.filter_map(|rule| {
            match arena
                .builder
                .graph
                .operation(arena.builder.split(rule.node).1)
            {
                Operation::Unknown(index) => Some(Unknown(*index)),
                _ => None,
            }
        });
        Self {
            unknowns,
            constraints: Vec::new(),
            equations: system.equations.iter().map(Poly::from_dense).collect(),
            nonzero: system.nonzero.iter().map(Poly::from_dense).collect(),
            one_sided: one_sided.collect(),
            way_back,
            signs: Vec::new(),
            generic: Vec::new(),
            is_centred: false,
            keeps_a_plane: false,
            stand_in_steps: None,
            harmless_steps: 0,
            eliminated: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// The unknowns that are in no rotation or sphere.
    pub fn free_unknowns(&self) -> Vec<Unknown> {
        let is_free = |u: &Unknown| !self.constraints.iter().any(|c| c.unknowns().contains(u));
        self.unknowns.iter().copied().filter(is_free).collect()
    }

    /// The unknowns by whose monomials a template grows. Beside a plane, the last one is a square whose
    /// power only balances the degree of the others.
    pub fn chart_unknowns(&self) -> &[Unknown] {
        &self.unknowns[..self.unknowns.len() - usize::from(self.keeps_a_plane)]
    }

    /// The highest degree of some polynomials in those.
    pub fn degree(&self, polynomials: &[Poly]) -> usize {
        let degrees = polynomials
            .iter()
            .map(|f| f.degree_in(self.chart_unknowns()));
        degrees.max().unwrap_or(0)
    }

    /// Whether it is the written system but for harmless steps, and so takes that one's place.
    pub fn is_plain(&self) -> bool {
        self.steps.len() == self.harmless_steps
    }

    pub fn stands_in(&self) -> bool {
        self.stand_in_steps == Some(self.steps.len())
    }

    pub fn has_rotation(&self) -> bool {
        (self.constraints.iter()).any(|constraint| matches!(constraint, Constraint::Rotation(_)))
    }

    pub fn is_nonzero(&self, unknown: Unknown) -> bool {
        (self.nonzero.iter()).any(|f| f.support().eq([&vec![unknown]]))
    }

    /// Whether no wanted real root has a zero there, so that a way back may divide by it.
    pub fn may_divide_by(&self, unknown: Unknown) -> bool {
        self.is_nonzero(unknown) || self.one_sided.contains(&unknown)
    }

    /// The equations, then those of the constraints.
    pub fn all_equations(&self, arena: &mut Arena) -> Vec<Poly> {
        let constraints = self.constraints.iter().flat_map(|c| c.equations(arena));
        self.equations.iter().cloned().chain(constraints).collect()
    }

    /// Makes plain equations of the constraints that hold any of these unknowns.
    pub fn release(&mut self, arena: &mut Arena, unknowns: &[Unknown]) {
        let is_hit = |c: &mut Constraint| c.unknowns().iter().any(|u| unknowns.contains(u));
        for constraint in self.constraints.extract_if(.., is_hit) {
            self.equations.extend(constraint.equations(arena));
        }
    }

    /// Random points that satisfy the constraints.
    pub fn points(&self, arena: &mut Arena, count: usize) -> Vec<Vec<Zp>> {
        let point = |_| {
            let mut point = arena.random_point();
            (self.constraints.iter()).for_each(|constraint| constraint.draw(arena, &mut point));
            point
        };
        (0..count).map(point).collect()
    }

    /// A new sign, which doubles the roots that each one stands for.
    pub fn add_sign(&mut self, arena: &mut Arena) -> Node {
        let sign = arena.add_unknown("sign");
        self.signs.push(sign);
        arena.node(sign)
    }

    /// Changes nodes throughout the way back.
    pub fn change_way_back(&mut self, arena: &mut Arena, changes: &FxHashMap<Node, Node>) {
        let old = Vec::from_iter(self.way_back.nodes());
        let mut new = arena.rebuilt(&old, changes).into_iter();
        self.way_back.renumber(|node| new.next().unwrap_or(node));
    }

    /// Takes unknowns away, each with the node that gives it, and adds new ones. The equations are
    /// the caller's to change. What must be nonzero is forgotten if it holds an old unknown.
    pub fn exchange(&mut self, arena: &mut Arena, old: &[(Unknown, Node)], new: &[Unknown]) {
        let changes = old
            .iter()
            .map(|&(unknown, node)| (arena.node(unknown), node))
            .collect();
        self.change_way_back(arena, &changes);
        let gone = Vec::from_iter(old.iter().map(|pair| pair.0));
        self.unknowns.retain(|unknown| !gone.contains(unknown));
        self.unknowns.extend(new);
        self.unknowns.sort_unstable();
        self.constraints
            .retain(|c| !c.unknowns().iter().any(|u| gone.contains(u)));
        self.nonzero.retain(|f| !f.holds(&gone));
    }

    /// Applies a change to the equations and to what must be nonzero.
    pub fn map_polynomials(&mut self, mut change: impl FnMut(&Poly) -> Poly) {
        self.equations = self.equations.iter().map(&mut change).collect();
        self.equations.retain(|f| !f.is_zero());
        self.nonzero = self.nonzero.iter().map(change).collect();
        self.nonzero.retain(|f| f.degree() > 0);
    }

    /// Puts polynomials in the place of unknowns, everywhere.
    pub fn substitute(&mut self, arena: &mut Arena, images: &Images, new: &[Unknown]) {
        self.map_polynomials(|f| arena.substitute(f, images));
        let nodes = Vec::from_iter(
            images
                .iter()
                .map(|(&old, image)| (old, arena.node_of(image))),
        );
        self.exchange(arena, &nodes, new);
    }

    /// Puts `factor` times an unknown in its place.
    pub fn rescale(&mut self, arena: &mut Arena, unknown: Unknown, factor: Node) {
        let images = [(unknown, Poly::term(vec![unknown], factor))].into();
        let is_nonzero = self.is_nonzero(unknown);
        self.nonzero.retain(|f| !f.support().eq([&vec![unknown]]));
        self.map_polynomials(|f| arena.substitute(f, &images));
        self.nonzero
            .extend(is_nonzero.then(|| Poly::unknown(unknown)));
        let node = arena.node(unknown);
        let changes = [(node, arena.builder.multiply(factor, node))]
            .into_iter()
            .collect();
        self.change_way_back(arena, &changes);
    }
}

/// A basis of the sets of `unknowns` whose change of sign at most changes each polynomial's sign.
pub fn sign_symmetries(unknowns: &[Unknown], polynomials: &[Poly]) -> Vec<Vec<Unknown>> {
    if unknowns.len() > u128::BITS as usize {
        return Vec::new();
    }
    let parity = |monomial: &Factors| {
        let places = monomial
            .iter()
            .filter_map(|u| unknowns.iter().position(|v| u == v));
        places.fold(0_u128, |parity, place| parity ^ (1 << place))
    };
    let rows = polynomials.iter().flat_map(|f| {
        let first = f.support().next().map_or(0, parity);
        f.support().map(move |monomial| parity(monomial) ^ first)
    });
    let members = |set: u128| {
        let places = (0..unknowns.len()).filter(move |place| set >> place & 1 == 1);
        places.map(|place| unknowns[place]).collect()
    };
    even_sets(unknowns.len(), rows)
        .into_iter()
        .map(members)
        .collect()
}
