//! Which sums share a vector: a greedy form of Larsen and Amarasinghe's superword-level parallelism.
//!
//! Sums of one depth are independent. Four of them make a cheap group if their terms pair up as one
//! number times a pack that is already in a vector, because an earlier group made it or gathered it.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::trace::body::Depths;
use crate::trace::program::{ONE, Op, Program, Term, Value, ZERO};

pub(super) const WIDTH: usize = 4;

/// The value in each lane. `None` is a lane whose content does not matter.
pub(super) type Pack = [Option<Value>; WIDTH];

// Costs in instructions, counted in what GCC makes of the five-point kernel.
/// A term of a scalar sum, with its share of loads and spills.
pub(super) const SCALAR_TERM: f64 = 1.7;
/// Four numbers into a vector.
pub(super) const GATHER: f64 = 5.0;
const RELOAD: f64 = 0.3;
const CONSTANT_PACK: f64 = 0.5;
const MIXED_SIGNS: f64 = 0.7;
/// The most uses that a new pack is expected to get.
const MOST_REUSE: usize = 8;
/// How much less reuse is expected for each pack that already holds one of its values.
const RIVAL_PACK: f64 = 5.0;
/// A group that saves this share of its scalar instructions ends the search for a better one.
const GOOD_ENOUGH: f64 = 0.5;
/// How many sums with common factors are tried for a free lane.
const NEIGHBOURS: usize = 8;

/// One instruction of a group. A lane without a term has no sign, and zero on its right.
#[derive(Clone, Copy)]
pub(super) struct PackedTerm {
    pub factors: [Pack; 2],
    pub negative: [Option<bool>; WIDTH],
}

pub(super) struct Group {
    pub sums: Pack,
    pub terms: Vec<PackedTerm>,
}

/// The value that every lane has, if they have but one.
pub(super) fn uniform(pack: &Pack) -> Option<Value> {
    let mut values = pack.iter().flatten();
    let first = *values.next()?;
    values.all(|&value| value == first).then_some(first)
}

impl PackedTerm {
    pub fn has_mixed_signs(&self) -> bool {
        self.negative.contains(&Some(true)) && self.negative.contains(&Some(false))
    }
}

pub(super) struct Grouper<'a> {
    program: &'a Program,
    depths: &'a Depths,
    /// By a factor and a depth: each sum that has it, with the term's other factor.
    users: FxHashMap<(Value, usize), Vec<(Value, Value)>>,
    /// What each value is multiplied with anywhere.
    partners: Vec<FxHashSet<Value>>,
    /// The counts of `common_partners` so far.
    common: RefCell<FxHashMap<Pack, usize>>,
    /// The vectors that hold each value: the pack, the lane, and whether it is gathered.
    holders: Vec<Vec<(Pack, usize, bool)>>,
    is_grouped: Vec<bool>,
    /// The packs that an earlier pass used often.
    worthwhile: Option<&'a [Pack]>,
    /// How often each gathered pack is used.
    pub uses: BTreeMap<Pack, usize>,
}

impl<'a> Grouper<'a> {
    pub fn new(program: &'a Program, depths: &'a Depths, worthwhile: Option<&'a [Pack]>) -> Self {
        let count = program.ops.len();
        let mut grouper = Self {
            program,
            depths,
            users: FxHashMap::default(),
            partners: vec![FxHashSet::default(); count],
            common: RefCell::default(),
            holders: vec![Vec::new(); count],
            is_grouped: vec![false; count],
            worthwhile,
            uses: BTreeMap::new(),
        };
        for sum in program.live() {
            for (factor, other) in grouper.terms(sum).iter().flat_map(both_ways) {
                grouper
                    .users
                    .entry((factor, depths.of[sum.0]))
                    .or_default()
                    .push((sum, other));
                grouper.partners[factor.0].insert(other);
            }
        }
        grouper
    }

    pub fn groups(&mut self) -> Vec<Group> {
        let mut sums = self.program.live();
        sums.retain(|&sum| !self.terms(sum).is_empty());
        sums.sort_by_key(|&sum| (self.depths.of[sum.0], Reverse(self.terms(sum).len())));
        let (mut groups, mut waiting) = (Vec::new(), self.worthwhile.unwrap_or_default().to_vec());
        for sum in sums {
            // A pack can be gathered once all its values are there.
            let depths = &self.depths.of;
            let is_there = |pack: &mut Pack| {
                pack.iter()
                    .flatten()
                    .all(|value| depths[value.0] < depths[sum.0])
            };
            waiting
                .extract_if(.., is_there)
                .for_each(|pack| self.hold(pack, true));
            if !self.is_grouped[sum.0]
                && let Some(group) = self.best_group(sum)
            {
                groups.push(self.accept(group));
            }
        }
        groups
    }

    fn terms(&self, sum: Value) -> &'a [Term] {
        match &self.program.ops[sum.0] {
            Op::Sum(terms) => terms,
            _ => &[],
        }
    }

    fn hold(&mut self, pack: Pack, is_gathered: bool) {
        for (lane, value) in pack.into_iter().enumerate() {
            if let Some(value) = value.filter(|&value| value != ZERO) {
                self.holders[value.0].push((pack, lane, is_gathered));
            }
        }
    }

    /// The vectors that hold a value in this lane.
    fn holding(&self, value: Value, lane: usize) -> impl Iterator<Item = Pack> {
        let holders = self.holders[value.0].iter();
        holders
            .filter(move |holder| holder.1 == lane)
            .map(|holder| holder.0)
    }

    /// A vector that has what matters of a pack.
    fn held(&self, pack: &Pack) -> Option<Pack> {
        let lane = pack
            .iter()
            .position(|value| value.is_some_and(|value| value != ZERO))?;
        let fits = |other: &Pack| {
            pack.iter()
                .zip(other)
                .all(|(own, other)| own.is_none() || own == other)
        };
        self.holding(pack[lane]?, lane).find(fits)
    }

    fn accept(&mut self, mut group: Group) -> Group {
        for pack in group.terms.iter_mut().flat_map(|term| &mut term.factors) {
            if uniform(pack).is_none() {
                *pack = self.held(pack).unwrap_or_else(|| {
                    let whole = pack.map(|value| value.or(Some(ZERO)));
                    self.hold(whole, true);
                    whole
                });
                let is_gathered = |holder: &(Pack, usize, bool)| holder.0 == *pack && holder.2;
                if pack
                    .iter()
                    .flatten()
                    .any(|value| self.holders[value.0].iter().any(is_gathered))
                {
                    *self.uses.entry(*pack).or_default() += 1;
                }
            }
        }
        group
            .sums
            .iter()
            .flatten()
            .for_each(|sum| self.is_grouped[sum.0] = true);
        self.hold(group.sums, false);
        group
    }

    fn pack_cost(&self, pack: &Pack) -> f64 {
        if let Some(value) = uniform(pack) {
            return f64::from(value != ONE);
        }
        if self.held(pack).is_some() {
            return RELOAD;
        }
        let values = || {
            pack.iter()
                .flatten()
                .copied()
                .filter(|&value| value != ZERO)
        };
        if values().all(|value| self.program.as_constant(value).is_some()) {
            return CONSTANT_PACK;
        }
        let is_plain = !pack.contains(&Some(ZERO))
            && values().all(|a| values().filter(|&b| a == b).count() == 1);
        let mut reuse = 1.0;
        if is_plain && self.worthwhile.is_none() {
            let rivals = values().map(|value| {
                self.holders[value.0]
                    .iter()
                    .filter(|holder| holder.2)
                    .count()
            });
            let discount = 1.0 + RIVAL_PACK * rivals.max().unwrap_or(0) as f64;
            reuse = (self.common_partners(pack) as f64 / discount).clamp(1.0, MOST_REUSE as f64);
        }
        RELOAD + GATHER * (values().count() + 1) as f64 / (WIDTH + 1) as f64 / reuse
    }

    /// How many values every one of a pack's is multiplied with.
    fn common_partners(&self, pack: &Pack) -> usize {
        let count = || {
            let sets = || pack.iter().flatten().map(|value| &self.partners[value.0]);
            let is_common =
                |other: &&Value| **other != ONE && sets().all(|set| set.contains(other));
            let fewest = sets().min_by_key(|set| set.len());
            fewest.map_or(0, |set| set.iter().filter(is_common).count())
        };
        *self.common.borrow_mut().entry(*pack).or_insert_with(count)
    }

    /// The cheapest instruction for the first of a lane's remaining terms, with the place of the
    /// term that it takes from each lane, and its cost.
    fn best_term(
        &self,
        sums: &Pack,
        rest: &[Vec<Term>; WIDTH],
        lead: usize,
    ) -> (PackedTerm, [Option<usize>; WIDTH], f64) {
        let priced = |left: Pack, places: [Option<usize>; WIDTH]| {
            let term = |lane: usize| places[lane].map(|place| rest[lane][place]);
            let other = |lane: usize| {
                term(lane).map_or(ZERO, |term| {
                    if Some(term.left) == left[lane] {
                        term.right
                    } else {
                        term.left
                    }
                })
            };
            let packed = PackedTerm {
                factors: [
                    lanes(|lane| sums[lane].and(left[lane])),
                    lanes(|lane| sums[lane].map(|_| other(lane))),
                ],
                negative: lanes(|lane| term(lane).map(|term| term.negative)),
            };
            let signs = MIXED_SIGNS * f64::from(packed.has_mixed_signs());
            (
                packed,
                places,
                1.0 + signs
                    + packed
                        .factors
                        .iter()
                        .map(|pack| self.pack_cost(pack))
                        .sum::<f64>(),
            )
        };
        let share = |(_, places, cost): &(PackedTerm, [Option<usize>; WIDTH], f64)| {
            cost / places.iter().flatten().count() as f64
        };
        let firsts = lanes(|lane| Some(rest[lane].first().map_or(ZERO, |term| term.left)));
        let mut best = priced(firsts, lanes(|lane| rest[lane].first().map(|_| 0)));
        for (factor, other) in both_ways(&rest[lead][0]) {
            let covers = |pack: &Pack| {
                sums.iter()
                    .zip(pack)
                    .all(|(sum, value)| sum.is_none() || value.is_some())
            };
            for left in [[Some(factor); WIDTH]]
                .into_iter()
                .chain(self.holding(factor, lead).filter(covers))
            {
                for right in [None]
                    .into_iter()
                    .chain(self.holding(other, lead).map(Some))
                {
                    let fits = |lane: usize, term: &Term| {
                        both_ways(term).any(|(a, b)| {
                            Some(a) == left[lane]
                                && right.is_none_or(|right| Some(b) == right[lane])
                        })
                    };
                    let option = priced(
                        left,
                        lanes(|lane| rest[lane].iter().position(|term| fits(lane, term))),
                    );
                    if share(&option) <= share(&best) {
                        best = option;
                    }
                }
            }
        }
        best
    }

    /// The group of these sums, and how many instructions it saves.
    fn form(&self, sums: Pack) -> (f64, Group) {
        let mut rest = sums.map(|sum| sum.map_or(Vec::new(), |sum| self.terms(sum).to_vec()));
        let mut gain = SCALAR_TERM * rest.iter().map(Vec::len).sum::<usize>() as f64 - 1.0;
        let mut terms = Vec::new();
        while let Some(lead) = (0..WIDTH)
            .rev()
            .filter(|&lane| !rest[lane].is_empty())
            .max_by_key(|&lane| rest[lane].len())
        {
            let (term, places, cost) = self.best_term(&sums, &rest, lead);
            for (rest, place) in rest.iter_mut().zip(places) {
                place.map(|place| rest.remove(place));
            }
            gain -= cost;
            terms.push(term);
        }
        (gain, Group { sums, terms })
    }

    /// The free sums of the same depth with this factor, each with the term's other factor.
    fn free_users(&self, sum: Value, factor: Value) -> impl Iterator<Item = (Value, Value)> {
        let users = self
            .users
            .get(&(factor, self.depths.of[sum.0]))
            .into_iter()
            .flatten();
        users
            .copied()
            .filter(move |&(user, _)| user != sum && !self.is_grouped[user.0])
    }

    /// For each lane that the sum might take, the sums that do to the other lanes of its packs what
    /// it does to its own.
    fn followers(&self, sum: Value) -> Vec<Pack> {
        let mut votes: BTreeMap<usize, [BTreeMap<Value, usize>; WIDTH]> = BTreeMap::new();
        for (factor, other) in self
            .terms(sum)
            .iter()
            .flat_map(both_ways)
            .filter(|pair| pair.1 != ONE)
        {
            for &(pack, own, _) in &self.holders[other.0] {
                for (lane, value) in pack
                    .into_iter()
                    .enumerate()
                    .filter(|&(lane, _)| lane != own)
                {
                    for (user, times) in value
                        .into_iter()
                        .flat_map(|value| self.free_users(sum, value))
                    {
                        if times == factor
                            || self
                                .holding(factor, own)
                                .any(|left| left[lane] == Some(times))
                        {
                            *votes.entry(own).or_default()[lane].entry(user).or_default() += 1;
                        }
                    }
                }
            }
        }
        let elect = |(own, votes): (usize, [BTreeMap<Value, usize>; WIDTH])| {
            let mut sums: Pack = lanes(|lane| (lane == own).then_some(sum));
            for (lane, votes) in votes.iter().enumerate().filter(|&(lane, _)| lane != own) {
                let free = votes
                    .iter()
                    .rev()
                    .filter(|(user, _)| !sums.contains(&Some(**user)));
                sums[lane] = free.max_by_key(|(_, count)| **count).map(|(user, _)| *user);
            }
            sums
        };
        votes.into_iter().map(elect).collect()
    }

    /// The free sums that share the most factors with this one.
    fn neighbours(&self, sum: Value) -> Vec<Value> {
        let mut shared: BTreeMap<Value, usize> = BTreeMap::new();
        for (factor, _) in self
            .terms(sum)
            .iter()
            .flat_map(both_ways)
            .filter(|pair| pair.0 != ONE)
        {
            let mut users: Vec<Value> =
                self.free_users(sum, factor).map(|(user, _)| user).collect();
            users.dedup();
            users
                .into_iter()
                .for_each(|user| *shared.entry(user).or_default() += 1);
        }
        let mut near: Vec<(Value, usize)> = shared.into_iter().collect();
        let length = self.terms(sum).len();
        near.sort_by_key(|&(user, count)| {
            (
                Reverse(count),
                self.terms(user).len().abs_diff(length),
                user.0.abs_diff(sum.0),
            )
        });
        near.into_iter()
            .take(NEIGHBOURS)
            .map(|(user, _)| user)
            .collect()
    }

    fn best_group(&self, sum: Value) -> Option<Group> {
        let followers = self.followers(sum);
        let full = followers
            .iter()
            .filter(|sums| !sums.contains(&None))
            .map(|&sums| self.form(sums));
        let scalar = SCALAR_TERM * (WIDTH * self.terms(sum).len()) as f64;
        if let Some((_, group)) = full
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|(gain, _)| *gain >= GOOD_ENOUGH * scalar)
        {
            return Some(group);
        }
        let near = self.neighbours(sum);
        let size = |group: &Group| group.sums.iter().flatten().count();
        let filled = |start: Pack| {
            let mut best = self.form(start);
            while let Some(free) = best.1.sums.iter().position(Option::is_none) {
                let others = near
                    .iter()
                    .rev()
                    .filter(|&&other| !best.1.sums.contains(&Some(other)));
                let with = |&other: &Value| {
                    self.form(lanes(|lane| {
                        if lane == free {
                            Some(other)
                        } else {
                            best.1.sums[lane]
                        }
                    }))
                };
                match others.map(with).max_by(|a, b| a.0.total_cmp(&b.0)) {
                    Some(wider) if wider.0 > best.0 || size(&best.1) == 1 => best = wider,
                    _ => break,
                }
            }
            best
        };
        let starts = [lanes(|lane| (lane == 0).then_some(sum))]
            .into_iter()
            .chain(followers);
        let gainful = starts
            .map(filled)
            .filter(|(gain, group)| *gain > 0.0 && size(group) > 1);
        gainful
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, group)| group)
    }
}

fn lanes<T>(of: impl FnMut(usize) -> T) -> [T; WIDTH] {
    std::array::from_fn(of)
}

/// A term's factors in either order.
fn both_ways(term: &Term) -> impl Iterator<Item = (Value, Value)> + use<> {
    let ways = [(term.left, term.right), (term.right, term.left)];
    ways.into_iter()
        .take(1 + usize::from(term.left != term.right))
}
