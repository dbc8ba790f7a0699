//! A kernel, in no language yet.

use rustc_hash::FxHashSet;

use crate::code::{Build, Expression, Function, Primitive, Section};

pub(crate) const GENERAL_FINDER: &str = "the real eigenvalues of the action matrix";

/// The value of a named constant.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A size, or a slot of the scratch memory.
    Size(usize),
    /// A size that follows from others, and perhaps from the lanes of the call in that section.
    Derived(Expression, Section),
    /// Whether the kernel has some feature.
    Flag(bool),
    /// A scale or a tolerance.
    Number(f64),
    /// Numbers that may be read as whole vectors. There is at least one.
    List(Vec<f64>),
    /// Indices. There is at least one.
    Table(Vec<usize>),
}

/// From raw inputs to the outputs at the real roots. It holds only what its two calls reach:
/// `solve_one` in [`Section::Single`], and `solve_many` in [`Section::Batch`].
#[derive(Clone, Debug)]
pub struct Plan {
    /// How it finds roots, in a few words.
    pub finder: &'static str,
    /// Its constants, each after those that it reads.
    pub constants: Vec<(String, Value)>,
    /// Its functions, each after those of its own section that it calls.
    pub functions: Vec<Function>,
    /// How many numbers of scratch memory both calls need, with room to align it.
    pub work: usize,
    /// Each traced stage, and how many instructions it has.
    pub stages: Vec<(&'static str, usize)>,
}

/// The names that one of the two calls reads, with its own items.
pub type Reach = FxHashSet<String>;

impl Plan {
    /// Whether it eliminates a template, as a direct root finder does not.
    pub fn has_template(&self) -> bool {
        self.finder == GENERAL_FINDER
    }

    /// The same without the functions of [`Build::Quick`], and without what only those read.
    #[must_use]
    pub fn optimised(mut self) -> Self {
        self.functions.retain(|each| each.build != Build::Quick);
        self.pruned()
    }

    /// What the single call reaches, and what the batch call does. Through a function of
    /// [`Section::Single`], a batch reaches more with the single call's items.
    pub fn reach(&self) -> [Reach; 2] {
        let mut reach = [Reach::default(), Reach::default()];
        let mut pending = vec![(0, "solve_one".to_owned()), (1, "solve_many".to_owned())];
        while let Some((call, name)) = pending.pop() {
            let named = || self.functions.iter().filter(|each| each.name == name);
            let call = match named().any(|each| each.section == Section::Single) {
                true => 0,
                false => call,
            };
            if !reach[call].insert(name.clone()) {
                continue;
            }
            for function in named() {
                pending.extend(function.globals().into_iter().map(|name| (call, name)));
            }
            for (_, value) in self.constants.iter().filter(|each| each.0 == name) {
                if let Value::Derived(size, _) = value {
                    size.clone().walk(&mut |part| {
                        if let Expression::Constant(name) = part {
                            pending.push((call, name.clone()));
                        }
                    });
                }
            }
        }
        reach
    }

    /// The names of the primitives that it calls, without the suffix of a width.
    pub fn primitives(&self) -> FxHashSet<&'static str> {
        let mut names = FxHashSet::default();
        for mut function in self.functions.iter().cloned() {
            function.walk_expressions(&mut |expression| {
                if let Expression::Primitive(
                    Primitive::LaneWise(name, _) | Primitive::Other(name),
                    _,
                ) = expression
                {
                    names.insert(*name);
                }
            });
        }
        names
    }

    pub(crate) fn pruned(mut self) -> Self {
        let reach = self.reach();
        let is_reached = |name: &String| reach.iter().any(|names| names.contains(name));
        self.functions.retain(|each| is_reached(&each.name));
        self.constants.retain(|(name, _)| is_reached(name));
        self
    }

    /// How many bits the tables' entries need.
    pub fn entry_bits(&self) -> u32 {
        let is_narrow = |(_, value): &(String, Value)| match value {
            Value::Table(entries) => entries.iter().all(|&entry| u16::try_from(entry).is_ok()),
            _ => true,
        };
        if self.constants.iter().all(is_narrow) {
            16
        } else {
            32
        }
    }
}
