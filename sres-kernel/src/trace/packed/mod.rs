//! A stage for one instance with like sums side by side in the lanes.
//!
//! A vector whose lanes are also needed alone goes to memory, from where a number is broadcast by
//! one load. Those loads use a pointer that is hidden from the compiler, which would otherwise turn
//! them into shuffles and keep everything in registers that it lacks.

mod groups;

use rustc_hash::FxHashMap;

use self::groups::{GATHER, Group, Grouper, Pack, PackedTerm, SCALAR_TERM, uniform};
use super::body::{Body, Depths, Product, accumulated, applied, entry, lane_wise};
use super::program::{ONE, Op, Program, Slot, Term, Value, ZERO};
use crate::code::{Expression, Operator, Primitive, Statement, Width};
use crate::memory::MOST_LANES;

/// Each pass starts from the packs that the last one used at least this often.
const WORTHWHILE_USES: usize = 3;
const PASSES: usize = 3;
/// Packing adds trips through memory, so it must leave no more than this share of the instructions.
const WORTHWHILE_SHARE: f64 = 0.72;

/// Statements on the numbers `d`, and on `s`, which is the same pointer.
pub(crate) struct Packed {
    pub statements: Vec<Statement>,
    /// About how many instructions they take.
    pub instructions: f64,
    /// The first slot that they do not use.
    pub end: usize,
}

/// A program on items in four lanes, if that pays. Its own values go from slot `scratch` on.
/// It must not load a slot that it stores to.
pub(crate) fn pack(program: &Program, scratch: usize) -> Option<Packed> {
    let depths = Depths::new(program);
    let mut most = WORTHWHILE_SHARE * SCALAR_TERM * depths.products.iter().sum::<usize>() as f64;
    let (mut best, mut worthwhile): (_, Option<Vec<Pack>>) = (None, None);
    for _ in 0..PASSES {
        let mut grouper = Grouper::new(program, &depths, worthwhile.as_deref());
        let packed = Writer::new(program, &grouper.groups(), scratch).finish();
        let uses = grouper.uses.into_iter();
        worthwhile = Some(
            uses.filter(|&(_, uses)| uses >= WORTHWHILE_USES)
                .map(|(pack, _)| pack)
                .collect(),
        );
        if packed.instructions < most {
            (most, best) = (packed.instructions, Some(packed));
        } else if packed.instructions > 1.2 * most {
            break;
        }
    }
    best
}

struct Writer<'a> {
    program: &'a Program,
    depths: Depths,
    /// Each grouped sum's group and lane.
    places: FxHashMap<Value, (&'a Group, usize)>,
    numbers: FxHashMap<Value, Expression>,
    /// By a pack and the lanes in which it is negated.
    vectors: FxHashMap<(Pack, [bool; 4]), Expression>,
    spilled: FxHashMap<Pack, usize>,
    end: usize,
    instructions: f64,
    body: Body,
}

impl<'a> Writer<'a> {
    fn new(program: &'a Program, groups: &'a [Group], scratch: usize) -> Self {
        let (mut depths, mut places) = (Depths::new(program), FxHashMap::default());
        for group in groups {
            let sums = group
                .sums
                .iter()
                .enumerate()
                .filter_map(|(lane, sum)| Some(((*sum)?, (group, lane))));
            places.extend(sums);
            let depth = group
                .sums
                .iter()
                .flatten()
                .map(|sum| depths.of[sum.0])
                .max()
                .unwrap_or(0);
            let products: usize = group
                .terms
                .iter()
                .map(|term| term.negative.iter().flatten().count())
                .sum();
            depths.products[depth] -= products - group.terms.len();
        }
        Self {
            program,
            depths,
            places,
            numbers: FxHashMap::default(),
            vectors: FxHashMap::default(),
            spilled: FxHashMap::default(),
            end: scratch.next_multiple_of(MOST_LANES),
            instructions: 0.0,
            body: Body::default(),
        }
    }

    fn finish(mut self) -> Packed {
        let mut stores: FxHashMap<Value, Vec<usize>> = FxHashMap::default();
        for &(Slot::Item(slot) | Slot::Vector(slot), value) in &self.program.stores {
            stores.entry(value).or_default().push(slot);
        }
        for value in self.program.live() {
            let number = match self.places.get(&value) {
                Some(&(group, lane)) => other(
                    "lane",
                    vec![self.vector(group.sums), Expression::Whole(lane)],
                ),
                None => self.number(value),
            };
            for slot in stores.remove(&value).unwrap_or_default() {
                self.body.assign(entry("d", slot), number.clone());
            }
        }
        Packed {
            statements: self.body.finish(),
            instructions: self.instructions,
            end: self.end,
        }
    }

    fn number(&mut self, value: Value) -> Expression {
        if let Some(&(group, lane)) = self.places.get(&value) {
            return entry("s", self.spill(group.sums) + lane);
        }
        if let Some(name) = self.numbers.get(&value) {
            return name.clone();
        }
        let expression = match &self.program.ops[value.0] {
            Op::Constant(number) => return Expression::Number(number.high()),
            Op::Load(Slot::Item(slot) | Slot::Vector(slot)) => return entry("s", *slot),
            Op::Call(function, arguments) => {
                let arguments = arguments.iter().map(|&a| self.number(a)).collect();
                applied(*function, Width::Number, arguments)
            }
            Op::Sum(terms) => {
                self.instructions += SCALAR_TERM * terms.len() as f64;
                let depth =
                    |term: &Term| self.depths.of[term.left.0].max(self.depths.of[term.right.0]);
                let chains = self
                    .depths
                    .chains(terms, |term| (depth(term), term.left != ONE, term.negative));
                self.sum(Width::Number, chains, |writer, term| Product {
                    left: (term.left != ONE).then(|| writer.number(term.left)),
                    right: writer.number(term.right),
                    negative: term.negative,
                })
            }
        };
        let name = self.body.bind(Width::Number, expression);
        self.numbers.insert(value, name.clone());
        name
    }

    fn sum<T>(
        &mut self,
        width: Width,
        chains: Vec<Vec<T>>,
        product: fn(&mut Self, T) -> Product,
    ) -> Expression {
        let chain = |terms: Vec<T>| {
            let terms = terms.into_iter();
            terms.fold(None, |sum, term| {
                Some(accumulated(width, sum, product(self, term)))
            })
        };
        let sum = chains
            .into_iter()
            .filter_map(chain)
            .reduce(|sum, chain| sum.binary(Operator::Add, chain));
        sum.unwrap_or_else(|| lane_wise("splat", width, vec![Expression::Number(0.0)]))
    }

    /// The slot from which a group's lanes can be read.
    fn spill(&mut self, sums: Pack) -> usize {
        if !self.spilled.contains_key(&sums) {
            let vector = self.vector(sums);
            let place =
                Expression::Local("d".into()).binary(Operator::Add, Expression::Whole(self.end));
            self.body.call(other("store", vec![place, vector]));
            self.spilled.insert(sums, self.end);
            self.end += MOST_LANES;
            self.instructions += 1.0;
        }
        self.spilled[&sums]
    }

    fn vector(&mut self, pack: Pack) -> Expression {
        self.signed(pack, [false; 4])
    }

    fn signed(&mut self, pack: Pack, flips: [bool; 4]) -> Expression {
        if let Some(name) = self.vectors.get(&(pack, flips)) {
            return name.clone();
        }
        let group = pack
            .iter()
            .flatten()
            .find_map(|value| self.places.get(value))
            .map(|place| place.0);
        let expression = if flips.contains(&true) {
            self.instructions += 1.0;
            let signs = flips.map(|flip| Expression::Number(if flip { -1.0 } else { 1.0 }));
            self.vector(pack)
                .binary(Operator::Multiply, other("gather", signs.into()))
        } else if let Some(group) = group.filter(|group| group.sums == pack) {
            self.instructions += group.terms.len() as f64;
            let chains = self.depths.chains(&group.terms, |term| {
                let values = term.factors.iter().flatten().flatten();
                let depth = values
                    .map(|value| self.depths.of[value.0])
                    .max()
                    .unwrap_or(0);
                (
                    depth,
                    term.factors.iter().all(|pack| uniform(pack) != Some(ONE)),
                    !term.negative.contains(&Some(false)),
                )
            });
            self.sum(Width::Vector, chains, Self::product)
        } else if let Some(value) = uniform(&pack) {
            self.instructions += 1.0;
            return lane_wise("splat", Width::Vector, vec![self.number(value)]);
        } else {
            self.instructions += GATHER;
            other(
                "gather",
                pack.map(|value| self.number(value.unwrap_or(ZERO))).into(),
            )
        };
        let name = self.body.bind(Width::Vector, expression);
        self.vectors.insert((pack, flips), name.clone());
        name
    }

    fn product(&mut self, term: PackedTerm) -> Product {
        let [mut left, mut right] = term.factors;
        if uniform(&right).is_some() && uniform(&left) != Some(ONE) {
            (left, right) = (right, left);
        }
        let flips = term
            .negative
            .map(|negative| term.has_mixed_signs() && negative == Some(true));
        Product {
            left: (uniform(&left) != Some(ONE)).then(|| self.vector(left)),
            right: self.signed(right, flips),
            negative: !term.negative.contains(&Some(false)),
        }
    }
}

fn other(name: &'static str, arguments: Vec<Expression>) -> Expression {
    Expression::Primitive(Primitive::Other(name), arguments)
}
