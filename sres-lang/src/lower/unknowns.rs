//! The unknowns of the polynomial system, which stand for the declared ones.
//!
//! An angle becomes its cosine and sine, a square root of unknowns in an equation becomes one more
//! unknown, and so does the imaginary unit. The polynomials that say so are those that a user would
//! write, so nothing later can tell a kind from its spelled-out constraints.

use std::collections::BTreeSet;

use sres_poly::{Node, Operation, Product};

use super::{Leaves, Lowering};
use crate::algebra::Expander;
use crate::error::{Fault, Span};
use crate::limits::UNKNOWNS;
use crate::syntax::{Declaration, VariableKind};
use crate::{Branch, Condition, System, Variable, WayBack};

/// What is known of a problem's unknowns. Lowering starts again whenever it learns more.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Unknowns {
    /// How many entries the declared unknowns have.
    declared: usize,
    /// Those of the entries that are angles.
    angles: BTreeSet<usize>,
    /// Whether the imaginary unit follows them.
    pub is_complex: bool,
}

/// A square root that an equation holds, and where it is written.
pub(super) type Length = (Node, Span);

/// Each declaration, with the flat index of its first entry.
pub(super) fn with_places(all: &[Declaration]) -> impl Iterator<Item = (&Declaration, usize)> {
    all.iter().scan(0, |next, declared| {
        let first = std::mem::replace(next, *next + declared.entries());
        Some((declared, first))
    })
}

impl Unknowns {
    pub fn new(declarations: &[Declaration]) -> Self {
        let angles = with_places(declarations)
            .filter(|(declared, _)| declared.kind == Some(VariableKind::Angle))
            .flat_map(|(declared, first)| first..first + declared.entries());
        Self {
            declared: declarations.iter().map(Declaration::entries).sum(),
            angles: angles.collect(),
            is_complex: false,
        }
    }

    pub fn is_angle(&self, entry: usize) -> bool {
        self.angles.contains(&entry)
    }

    /// The polynomial unknown of a declared entry. An angle's sine comes after it.
    fn place(&self, entry: usize) -> usize {
        entry + self.angles.range(..entry).count()
    }

    pub fn imaginary_unit(&self) -> Option<usize> {
        self.is_complex.then(|| self.place(self.declared))
    }

    /// How many polynomial unknowns there are, apart from lengths.
    pub fn count(&self) -> usize {
        self.place(self.declared) + usize::from(self.is_complex)
    }

    /// The polynomial unknowns by name.
    fn variables(&self, declarations: &[Declaration]) -> Vec<Variable> {
        let mut variables = Vec::new();
        for (declared, first) in with_places(declarations) {
            let entries = first..first + declared.entries();
            if !entries.clone().any(|entry| self.is_angle(entry)) {
                variables.push(declared.variable());
                continue;
            }
            for entry in entries {
                let name = declared.entry_name(entry - first);
                match self.is_angle(entry) {
                    true => {
                        variables.extend(["cos", "sin"].map(|f| scalar(format!("{f}({name})"))))
                    }
                    false => variables.push(scalar(name)),
                }
            }
        }
        variables.extend(self.is_complex.then(|| scalar("sqrt(-1)".into())));
        variables
    }
}

fn scalar(name: String) -> Variable {
    Variable {
        name,
        rows: 1,
        cols: 1,
    }
}

impl<'a> Lowering<'a> {
    /// The value of an entry of the declared unknowns.
    pub(super) fn unknown(&mut self, entry: usize) -> Node {
        let place = self.unknowns.place(entry);
        let first = self.builder.graph.unknown(place);
        if !self.unknowns.is_angle(entry) {
            return first;
        }
        let sine = self.builder.graph.unknown(place + 1);
        self.builder.angle_of(first, sine)
    }

    /// The unknowns, with those too that stand in a sine or cosine of these expressions as angles.
    pub(super) fn with_undeclared_angles(&mut self, entries: &[(Node, Span)]) -> Unknowns {
        let mut places = BTreeSet::new();
        for node in (self.builder.graph).needed(entries.iter().map(|entry| entry.0)) {
            if let Operation::Sin(angle) | Operation::Cos(angle) =
                *self.builder.graph.operation(node)
                && self.builder.graph.reads_unknowns(angle)
            {
                for (term, _) in self.builder.linear_terms(angle) {
                    if let Operation::Unknown(place) = self.builder.graph.operation(term) {
                        places.insert(*place);
                    }
                }
            }
        }
        let mut more = self.unknowns.clone();
        let entries = 0..self.unknowns.declared;
        (more.angles).extend(entries.filter(|&entry| places.contains(&self.unknowns.place(entry))));
        more
    }

    /// An equation that is linear in declared angles holds modulo 2π, so it becomes two: the cosines
    /// of its sides are equal, and so are the sines.
    pub(super) fn with_angle_sums(
        &mut self,
        entries: Vec<(Node, Span)>,
        declarations: &[Declaration],
    ) -> Vec<(Node, Span)> {
        let declared = Unknowns::new(declarations).angles;
        if declared.is_empty() {
            return entries;
        }
        let declared: Vec<Node> = declared.iter().map(|&entry| self.unknown(entry)).collect();
        let mut all = Vec::new();
        for (node, span) in entries {
            let sum = self.builder.angle_sum(node).filter(|sum| {
                !self.builder.graph.reads_unknowns(sum.offset)
                    && sum.multiples.iter().all(|term| declared.contains(&term.0))
            });
            match sum {
                Some(sum) => all.extend(self.builder.whole_turns(sum).map(|part| (part, span))),
                None => all.push((node, span)),
            }
        }
        all
    }

    /// `x·x = 1`.
    pub(super) fn unit_length(&mut self, entries: &[Node]) -> Node {
        let squares = entries.iter().map(|&x| Product::plus(x, x));
        (self.builder).sum(squares.chain([Product::minus(Node::ONE, Node::ONE)]))
    }

    /// The polynomials that kinds, angles and the imaginary unit satisfy.
    pub(super) fn constraints(
        &mut self,
        declarations: &'a [Declaration],
    ) -> Result<Vec<(Node, Span)>, Fault> {
        let mut all = Vec::new();
        for (declared, first) in with_places(declarations) {
            let span = declared.name.span;
            for entry in first..first + declared.entries() {
                if self.unknowns.is_angle(entry) {
                    let place = self.unknowns.place(entry);
                    let point = [place, place + 1].map(|place| self.builder.graph.unknown(place));
                    all.push((self.unit_length(&point), span));
                }
            }
            if let Some(kind) = declared.kind {
                let matrix = self.value(&declared.name)?;
                all.extend(
                    self.defects(kind, &matrix)
                        .into_iter()
                        .map(|node| (node, span)),
                );
            }
            self.settle(span)?;
        }
        if let Some(place) = self.unknowns.imaginary_unit() {
            let unit = self.builder.graph.unknown(place);
            let terms = [
                Product::plus(unit, unit),
                Product::plus(Node::ONE, Node::ONE),
            ];
            all.push((self.builder.sum(terms), declarations[0].name.span));
        }
        Ok(all)
    }

    /// The square roots of unknowns in these expressions, inner ones first.
    pub(super) fn lengths(&self, entries: &[(Node, Span)]) -> Result<Vec<Length>, Fault> {
        let graph = &self.builder.graph;
        let mut lengths = Vec::new();
        for node in graph.needed(entries.iter().map(|entry| entry.0)) {
            if matches!(graph.operation(node), Operation::Sqrt(_)) && graph.reads_unknowns(node) {
                let origin = self.origins[node.index()];
                lengths.push((node, origin));
                UNKNOWNS.check(self.unknowns.count() + lengths.len(), origin)?;
            }
        }
        Ok(lengths)
    }

    /// The unknown that stands for each length.
    pub(super) fn length_unknowns(&mut self, lengths: &[Length]) -> Vec<Node> {
        let places = (self.unknowns.count()..).take(lengths.len());
        places
            .map(|place| self.builder.graph.unknown(place))
            .collect()
    }

    /// Makes each length an unknown r. Returns the equations r² = …, and an expander that reads the
    /// square roots as those unknowns.
    pub(super) fn adopt(&mut self, lengths: &[Length]) -> (Vec<(Node, Span)>, Expander) {
        if let Leaves::Problem(sample) = &mut self.leaves {
            **sample = std::mem::take(&mut **sample).with_free_inputs(lengths.len());
        }
        let mut expander = Expander::new(self.unknowns.count() + lengths.len());
        let mut equations = Vec::new();
        for (place, unknown) in self.length_unknowns(lengths).into_iter().enumerate() {
            let (root, span) = lengths[place];
            expander.read_as_unknown(root, self.unknowns.count() + place);
            let square = self.builder.graph.operation(root).operands()[0];
            let terms = [
                Product::plus(unknown, unknown),
                Product::minus(Node::ONE, square),
            ];
            equations.push((self.builder.sum(terms), span));
        }
        (equations, expander)
    }

    /// Gives the system its polynomial unknowns and the way back, if they are not the declared ones.
    pub(super) fn add_way_back(
        &mut self,
        system: &mut System,
        declarations: &[Declaration],
        lengths: &[Length],
    ) {
        if self.unknowns.count() + lengths.len() == self.unknowns.declared {
            return;
        }
        let non_negative = |node| Condition {
            node,
            or_equal: true,
        };
        (system.keep).extend(self.length_unknowns(lengths).into_iter().map(non_negative));
        let entries = 0..self.unknowns.declared;
        let branch = Branch {
            unknowns: entries.map(|entry| self.unknown(entry)).collect(),
            ..system.branches()[0].clone()
        };
        let mut variables = self.unknowns.variables(declarations);
        variables.extend((1..=lengths.len()).map(|number| scalar(format!("length {number}"))));
        system.imaginary_unit = self.unknowns.imaginary_unit();
        system.way_back = Some(WayBack {
            unknowns: std::mem::replace(&mut system.unknowns, variables),
            branches: vec![branch.clone()],
            real_branches: vec![branch],
        });
    }
}
