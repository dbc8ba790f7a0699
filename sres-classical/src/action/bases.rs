//! Other bases of the quotient ring.

use rustc_hash::FxHashSet;
use sres_poly::Rng;
use sres_template::limits::MOST_ROWS;

use super::improve::Climber;
use super::reducible::reducible_for;
use super::start::Start;
use crate::draft::Draft;
use crate::elimination::Elimination;
use crate::expansion::Expansion;

/// The most bases that are tried on one start, however cheap they are.
const MOST_SAMPLES: usize = 2000;

/// How many bases of one start go on, for each action.
const KEPT: usize = 2;

/// Of the backend's basis and as many others as `work` pays for, those that need the fewest rows.
pub fn best_bases<'a>(
    start: &'a Start,
    work: usize,
    rng: &mut Rng,
    stop: &dyn Fn() -> bool,
) -> Vec<Climber<'a>> {
    let Start {
        expansion,
        elimination,
    } = start;
    let unknowns = expansion.family.own_unknowns;
    let cost = elimination.entries() * elimination.basis().len() + 200_000;
    let mut drafts: Vec<Vec<Draft>> = vec![Vec::new(); unknowns];
    let mut seen = FxHashSet::default();
    for sample in 0..=(work / cost).min(MOST_SAMPLES) {
        let mut changed = elimination.without_syzygies();
        if sample > 0 {
            let order = random_order(expansion, elimination, sample % 2 == 0, rng);
            take_first_basis(&mut changed, &order);
        }
        let basis = changed.basis();
        if seen.insert(basis.clone()) {
            for (action, list) in drafts.iter_mut().enumerate() {
                list.extend(
                    reducible_for(expansion, &changed, action).map(|reducible| Draft {
                        rows: changed.rows_for(&reducible),
                        basis: basis.clone(),
                        reducible,
                    }),
                );
                list.retain(|draft| expansion.count_online(&draft.rows) <= MOST_ROWS);
                list.sort_by_cached_key(|draft| expansion.count_online(&draft.rows));
                list.truncate(KEPT);
            }
        }
        if stop() {
            break;
        }
    }
    let drafts = (drafts.into_iter().enumerate())
        .flat_map(|(action, list)| list.into_iter().map(move |draft| (action, draft)));
    drafts
        .map(|(action, draft)| Climber::new(expansion, action, draft, rng.fork()))
        .collect()
}

/// The known monomials, smallest first under random weights: a term order.
///
/// If `sampled`, it is bent into an order whose first basis need be no order's standard monomials.
/// One unknown is picked as the action. Only monomials whose product with it is known take part,
/// and each run m, x·m, x²·m, … moves as one, since a run has just one reducible monomial.
fn random_order(
    expansion: &Expansion,
    elimination: &Elimination,
    sampled: bool,
    rng: &mut Rng,
) -> Vec<usize> {
    let unknowns = expansion.family.own_unknowns;
    let spread = 3.0 * rng.f64();
    let mut weights: Vec<f64> = (0..unknowns).map(|_| 1.0 + spread * rng.f64()).collect();
    let (action, noise) = (rng.u32(..unknowns as u32) as usize, 3.0 * rng.f64());
    let mut order: Vec<usize> = elimination.known().collect();
    let mut offsets = vec![0.0; expansion.monomials.len()];
    if sampled {
        weights[action] *= 1.5 * rng.f64() - 0.5;
        order.retain(|&m| {
            expansion
                .times(m, action)
                .is_some_and(|m| elimination.knows(m))
        });
        for &monomial in &order {
            let below = expansion
                .over(monomial, action)
                .filter(|&m| elimination.knows(m));
            offsets[monomial] = below.map_or_else(|| noise * rng.f64(), |below| offsets[below]);
        }
    }
    for &monomial in &order {
        let exponents = expansion.monomials[monomial].exponents().iter();
        let weights = weights.iter().chain(std::iter::repeat(&4.0));
        offsets[monomial] += exponents
            .zip(weights)
            .map(|(e, w)| f64::from(e.abs()) * w)
            .sum::<f64>();
    }
    order.sort_by(|&a, &b| offsets[a].total_cmp(&offsets[b]));
    order
}

/// Changes to the basis that takes each monomial of `order` unless it depends on earlier ones.
fn take_first_basis(elimination: &mut Elimination, order: &[usize]) {
    let mut unsettled = elimination.basis();
    for &monomial in order {
        let place = match elimination.in_basis(monomial) {
            true => unsettled.iter().position(|&other| other == monomial),
            false => unsettled
                .iter()
                .rposition(|&other| elimination.swap(monomial, other)),
        };
        if let Some(place) = place {
            unsettled.remove(place);
        }
    }
}
