//! The basis as chains m, x·m, x²·m, … under the action x.
//!
//! Only a chain's last row of the action matrix needs the elimination, and an eigenvector follows
//! from its entries at the chains' heads. So the eigenproblem is P(λ)·heads = 0, with one row and
//! one column for each chain.

use sres_template::{Combination, Layout};

/// How many pairs (m, x·m) an unknown x is fitted to.
const MOST_PAIRS: usize = 4;

/// Where a monomial's value at a root comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reading {
    /// A chain's head times a power of the eigenvalue.
    Power { power: usize, chain: usize },
    /// A wanted row times the eigenvector.
    Row(usize),
}

pub(crate) struct Chains {
    /// The layout's basis monomials, chain after chain, longest first.
    pub order: Vec<usize>,
    /// Where each chain starts in that order, and where the last one ends.
    pub starts: Vec<usize>,
    /// What the elimination must write in the basis: each chain's next monomial, and then those
    /// that only reading needs.
    pub wanted: Vec<Combination>,
    /// For each unknown x, some pairs (m, x·m).
    pub pairs: Vec<Vec<[Reading; 2]>>,
}

impl Chains {
    /// Where roots have coordinates of zero, any one pair may vanish, so then `all_pairs` are read.
    pub fn new(layout: &Layout, all_pairs: bool) -> Self {
        let chains = follow(layout);
        let mut wanted: Vec<Combination> = chains
            .iter()
            .map(|chain| layout.products[chain[chain.len() - 1]].clone())
            .collect();
        let mut readings: Vec<Option<Reading>> = vec![None; layout.known.len()];
        for (chain, members) in chains.iter().enumerate() {
            for (power, &member) in members.iter().enumerate() {
                readings[member] = Some(Reading::Power { power, chain });
            }
        }
        for (reading, known) in readings
            .iter_mut()
            .zip(&layout.known)
            .skip(layout.products.len())
        {
            let chain = wanted.iter().position(|next| *next == known.value);
            *reading = chain.map(|chain| Reading::Power {
                power: chains[chain].len(),
                chain,
            });
        }
        let mut pairs = Vec::new();
        for ratios in &layout.ratios {
            let unread = |&&(low, high): &&(usize, usize)| {
                [low, high]
                    .iter()
                    .filter(|&&m| readings[m].is_none())
                    .count()
            };
            let needed: Vec<_> = match all_pairs {
                true => ratios.iter().collect(),
                false => ratios.iter().min_by_key(unread).into_iter().collect(),
            };
            for monomial in needed.into_iter().flat_map(|&(low, high)| [low, high]) {
                readings[monomial].get_or_insert_with(|| {
                    wanted.push(layout.known[monomial].value.clone());
                    Reading::Row(wanted.len() - 1)
                });
            }
            let read = ratios
                .iter()
                .filter_map(|&(low, high)| Some([readings[low]?, readings[high]?]));
            let mut chosen = distinct(read);
            chosen.truncate(if all_pairs { usize::MAX } else { MOST_PAIRS });
            pairs.push(chosen);
        }
        let ends = chains.iter().scan(0, |end, chain| {
            *end += chain.len();
            Some(*end)
        });
        Self {
            starts: [0].into_iter().chain(ends).collect(),
            order: chains.concat(),
            wanted,
            pairs,
        }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// A chain's places in the order.
    pub fn members(&self, chain: usize) -> std::ops::Range<usize> {
        self.starts[chain]..self.starts[chain + 1]
    }
}

fn follow(layout: &Layout) -> Vec<Vec<usize>> {
    let next = |product: &Combination| match product[..] {
        [(column, 1.0)] => column.checked_sub(layout.rows.len()),
        _ => None,
    };
    let next: Vec<Option<usize>> = layout.products.iter().map(next).collect();
    let mut taken = vec![false; next.len()];
    let mut chains = Vec::new();
    // Offline rows can close a chain into a cycle, which has no head and is cut anywhere.
    let heads = (0..next.len()).filter(|&member| !next.contains(&Some(member)));
    for head in heads.chain(0..next.len()) {
        let members = std::iter::successors(Some(head), |&member| next[member]);
        chains.push(
            members
                .take_while(|&member| !std::mem::replace(&mut taken[member], true))
                .collect::<Vec<_>>(),
        );
    }
    chains.retain(|chain| !chain.is_empty());
    chains.sort_by_key(|chain| std::cmp::Reverse(chain.len()));
    chains
}

/// The pairs, but no two that differ only by a power of the eigenvalue.
fn distinct(pairs: impl Iterator<Item = [Reading; 2]>) -> Vec<[Reading; 2]> {
    let lowered = |pair: [Reading; 2]| match pair {
        [
            Reading::Power {
                power: a,
                chain: low,
            },
            Reading::Power {
                power: b,
                chain: high,
            },
        ] => [
            Reading::Power {
                power: a - a.min(b),
                chain: low,
            },
            Reading::Power {
                power: b - a.min(b),
                chain: high,
            },
        ],
        other => other,
    };
    let mut pairs: Vec<_> = pairs.map(lowered).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
