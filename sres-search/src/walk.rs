//! Local search: move to a neighbouring template, and stay there if it is no worse.
//!
//! Each walker has its own price for an eigenvalue in rows, so together they cover the front.
//! Between rounds the worst walkers of each price drop out. The steps that they leave go to
//! visits: short walks from members of the front, each at its own size of eigenproblem.

use rayon::prelude::*;
use sres_poly::Rng;

use super::Search;
use super::candidate::Candidate;
use super::front::Front;
use super::moves::pick;

const ROUNDS: u64 = 8;

/// The share of the progress that is reported before the walk.
const PROGRESS_BEFORE: f64 = 0.2;

/// The last visits get this fraction of the walk's budget on top of it.
const SMOOTHING: u64 = 4;

/// How many walkers each price starts with.
const WALKERS: usize = 8;

/// The most rows that a walker gives up in one move.
const TOLERANCE: f64 = 3.0;

/// What one eigenvalue is worth in rows, for each group of walkers.
const PRICES: [f64; 3] = [1000.0, 2.5, 1.1];

/// A template of more columns than this is large. Its moves are dear, and an eigenvalue is worth so
/// many rows that every price would lead to the largest eigenproblem.
pub(super) const LARGE: usize = 160;

/// For large templates, where each group aims: a share of the way from the root count to the
/// largest eigenproblem.
const LEVELS: [f64; 4] = [0.0, 0.15, 0.35, 0.9];

/// The budget is taken once for every so many columns, so that it still buys some hundred moves,
/// but at most so many times.
const COLUMNS_OF_A_BUDGET: usize = 40;
const MOST_BUDGETS: usize = 4;
/// A large template gets that many times more, and that many rounds of each kind of last visit. It is
/// about a minute at the default effort.
const BUDGETS_IF_LARGE: [usize; 2] = [1, 6];
const SMOOTHINGS: [usize; 2] = [1, 4];
const SETTLINGS: [usize; 2] = [0, 2];

/// How many members of a large front get the very last visits.
const SETTLED: usize = 2;
/// A drop of no more columns is only the slope that leads down from an earlier step.
const TRUE_STEP: usize = 8;

/// What a walker is after.
#[derive(Clone, Copy)]
struct Aim {
    /// What one eigenvalue is worth in rows.
    price: f64,
    /// Eigenproblems up to this size are free, and larger ones are not tried on purpose.
    level: Option<usize>,
}

impl Aim {
    fn cost(self, candidate: &Candidate) -> f64 {
        let eigenproblem = candidate.size.eigenproblem().max(self.level.unwrap_or(0));
        candidate.size.rows as f64 + self.price * eigenproblem as f64
    }
}

struct Walker {
    current: Candidate,
    best: Candidate,
    aim: Aim,
    rng: Rng,
    front: Front,
    /// Whether it takes only short moves, and none for the worse.
    is_settling: bool,
    /// How many rounds have passed since it last improved.
    idle: u32,
    /// The steps that it has taken, and may take. A long move is paid off over several rounds.
    steps: u64,
    allowance: u64,
}

impl Search<'_> {
    /// Improves on `starts` for about `budget` steps, or `moves` moves if that is less.
    pub(super) fn walk(&mut self, starts: &[Candidate], budget: u64, moves: u64) {
        let columns = self
            .front
            .candidates()
            .map(|each| each.size.cols)
            .min()
            .unwrap_or(0);
        let growth = (columns / COLUMNS_OF_A_BUDGET).clamp(1, MOST_BUDGETS);
        let is_large = columns > LARGE;
        let times = BUDGETS_IF_LARGE[usize::from(is_large)] as u64;
        let (budget, moves) = (budget.saturating_mul(growth as u64 * times), moves * times);
        let (roots, extra) = (
            self.context.roots,
            self.largest_eigenproblem() - self.context.roots,
        );
        let aims = match is_large {
            true => LEVELS
                .map(|share| Aim {
                    price: PRICES[0],
                    level: Some(roots + (share * extra as f64) as usize),
                })
                .to_vec(),
            false => PRICES
                .map(|price| Aim {
                    price,
                    level: (price > 100.0).then_some(roots),
                })
                .to_vec(),
        };
        let walkers_each = if is_large { WALKERS / 2 } else { WALKERS };
        let mut groups: Vec<_> = aims
            .into_iter()
            .map(|aim| self.first_walkers(starts, aim, walkers_each))
            .collect();
        for round in 0..ROUNDS {
            let mut visitors = self.visitors(round as usize * 2 / 3);
            let walkers: Vec<&mut Walker> =
                groups.iter_mut().flatten().chain(&mut visitors).collect();
            // A walker that is still improving gets more of the round.
            let weight = |walker: &Walker| 4_u64 >> walker.idle.min(2);
            let total = ROUNDS
                * walkers
                    .iter()
                    .map(|walker| weight(walker))
                    .sum::<u64>()
                    .max(1);
            walkers.into_par_iter().with_max_len(1).for_each(|walker| {
                walker.allowance += budget / total * weight(walker);
                let moves = (moves * weight(walker)).div_ceil(total);
                walker.idle += 1;
                self.advance(walker, moves);
                walker.allowance = walker.allowance.min(walker.steps);
            });
            for walker in groups.iter_mut().flatten().chain(&mut visitors) {
                self.front.merge(&std::mem::take(&mut walker.front));
            }
            let survivors = (walkers_each * 5)
                .div_ceil(6 + 3 * round as usize / 2)
                .max(2);
            for group in &mut groups {
                self.select(group, survivors);
            }
            (self.context.progress)(
                PROGRESS_BEFORE + (1.0 - PROGRESS_BEFORE) * (round + 1) as f64 / ROUNDS as f64,
                self.front.smallest(),
            );
        }
        let (lowest, slack) = match is_large {
            true => (roots, 1),
            false => (roots + extra / 2 + 1, 0),
        };
        for _ in 0..SMOOTHINGS[usize::from(is_large)] {
            self.smooth(lowest, slack, budget / SMOOTHING, moves / SMOOTHING);
        }
        for _ in 0..SETTLINGS[usize::from(is_large)] {
            self.settle(budget / SMOOTHING, moves / SMOOTHING);
        }
    }

    /// Walks on from the members with the fewest columns that stand at the foot of a step, each at its own
    /// size of eigenproblem. Those make the fastest solvers, and the sizes above them gain what they do.
    fn settle(&mut self, budget: u64, moves: u64) {
        let steps = self.steep_steps(self.context.roots, TRUE_STEP);
        let mut members = Vec::from_iter(steps.into_iter().map(|[_, foot]| foot));
        members.sort_by_key(|member| member.size.cols);
        let visit = |member: &Candidate| {
            let (price, level) = (PRICES[0], Some(member.size.eigenproblem()));
            Walker {
                allowance: budget / SETTLED as u64,
                is_settling: true,
                ..self.walker(member, Aim { price, level })
            }
        };
        let visitors = members.iter().take(SETTLED).map(visit);
        let visits = visitors
            .map(|walker| (walker, moves / SETTLED as u64))
            .collect();
        self.run_visits(visits);
    }

    /// Lets each walker make up to so many moves, and enters what they find in the front.
    fn run_visits(&mut self, mut visits: Vec<(Walker, u64)>) {
        let tasks = visits.par_iter_mut().with_max_len(1);
        tasks.for_each(|(walker, moves)| self.advance(walker, *moves));
        for (walker, _) in visits {
            self.front.merge(&walker.front);
        }
    }

    /// The neighbours on the front, from the `lowest` eigenproblem on, of which the first needs more rows
    /// than the second beyond one for each eigenvalue and the `slack`.
    fn steep_steps(&self, lowest: usize, slack: usize) -> Vec<[Candidate; 2]> {
        let mut members = self.front.unbeaten();
        members.retain(|member| member.size.eigenproblem() <= self.largest_eigenproblem());
        let pairs = members
            .windows(2)
            .map(|pair| [pair[0].clone(), pair[1].clone()]);
        let is_steep = |[smaller, larger]: &[Candidate; 2]| {
            smaller.size.eigenproblem() >= lowest && smaller.size.cols > larger.size.cols + slack
        };
        pairs.filter(is_steep).collect()
    }

    /// A last visit to each [steep step](Self::steep_steps), from its foot. Walkers pass those by, or have
    /// too few moves for them. With slack it may also stay there, since the sizes above gain whatever the
    /// foot of a step does.
    fn smooth(&mut self, lowest: usize, slack: usize, budget: u64, moves: u64) {
        let steep = self.steep_steps(lowest, slack);
        // The larger a step, the more there is to gain below it.
        let drop = |pair: &[Candidate; 2]| (pair[0].size.cols - pair[1].size.cols).isqrt() as u64;
        let total: u64 = steep.iter().map(drop).sum();
        let visit = |pair: &[Candidate; 2]| {
            let [low, high] = [0, 1].map(|place| pair[place].size.eigenproblem() as u32);
            let level = self.rng.u32(low..high + slack as u32);
            let (price, level) = (PRICES[0], Some(level as usize));
            let walker = Walker {
                allowance: budget / total * drop(pair),
                ..self.walker(&pair[1], Aim { price, level })
            };
            (walker, moves * drop(pair) / total)
        };
        let visits = steep.iter().map(visit).collect();
        self.run_visits(visits);
    }

    /// Makes up to so many moves, for as long as the walker's allowance lasts.
    fn advance(&self, walker: &mut Walker, moves: u64) {
        for _ in 0..moves {
            if walker.steps >= walker.allowance || (self.context.stop)() {
                break;
            }
            self.step(walker);
        }
    }

    fn walker(&mut self, start: &Candidate, aim: Aim) -> Walker {
        Walker {
            current: start.clone(),
            best: start.clone(),
            aim,
            rng: self.rng.fork(),
            front: Front::default(),
            is_settling: false,
            idle: 0,
            steps: 0,
            allowance: 0,
        }
    }

    /// The best starts, and of different formulations and actions as far as there are such.
    fn first_walkers(&mut self, starts: &[Candidate], aim: Aim, count: usize) -> Vec<Walker> {
        let mut ranked: Vec<&Candidate> = starts.iter().collect();
        ranked.sort_by(|a, b| aim.cost(a).total_cmp(&aim.cost(b)));
        let better_kin = |place: usize| {
            ranked[..place]
                .iter()
                .filter(|other| other.is_akin(ranked[place]))
                .count()
        };
        let mut places: Vec<usize> = (0..ranked.len().min(50 * count)).collect();
        places.sort_by_cached_key(|&place| better_kin(place));
        places
            .iter()
            .cycle()
            .take(count)
            .map(|&place| self.walker(ranked[place], aim))
            .collect()
    }

    /// Walkers that start on the front, and aim at an eigenproblem of the same size or a little less.
    fn visitors(&mut self, count: usize) -> Vec<Walker> {
        let mut members = self.front.unbeaten();
        members.retain(|member| member.size.eigenproblem() <= self.largest_eigenproblem());
        let visit = |_| {
            // A member is a good start for the sizes below it if they need many more rows.
            let drop = |place: usize| {
                members[place.saturating_sub(1)].size.rows - members[place].size.rows
            };
            let draws = [(); 2].map(|()| self.rng.u32(..members.len() as u32) as usize);
            let start = &members[std::cmp::max_by_key(draws[0], draws[1], |&place| drop(place))];
            let level = start
                .size
                .eigenproblem()
                .saturating_sub(*pick(&[0, 1, 1, 2, 3], &mut self.rng))
                .max(self.context.roots);
            Walker {
                idle: 1,
                ..self.walker(
                    start,
                    Aim {
                        price: PRICES[0],
                        level: Some(level),
                    },
                )
            }
        };
        (0..count.min(2 * members.len())).map(visit).collect()
    }

    /// Keeps the best walkers, and moves the last of them to the best template that anyone found.
    fn select(&self, group: &mut Vec<Walker>, survivors: usize) {
        group.sort_by(|a, b| a.aim.cost(&a.best).total_cmp(&b.aim.cost(&b.best)));
        group.truncate(survivors);
        let [leader, .., last] = &mut group[..] else {
            return;
        };
        let aim = leader.aim;
        let best = self
            .front
            .candidates()
            .filter(|candidate| candidate.size.eigenproblem() <= self.largest_eigenproblem());
        if let Some(best) = best.min_by(|a, b| aim.cost(a).total_cmp(&aim.cost(b)))
            && aim.cost(best) < aim.cost(&leader.best)
        {
            (last.current, last.best, last.idle) = (best.clone(), best.clone(), 0);
        }
    }

    fn step(&self, walker: &mut Walker) {
        let Walker {
            current,
            aim,
            rng,
            steps,
            is_settling,
            ..
        } = walker;
        let nearby = (current.size.eigenproblem() + pick(&[0, 1, 2, 2, 2, 3, 3, 4, 5, 7], rng))
            .saturating_sub(2);
        let eigenproblem = aim
            .level
            .unwrap_or(nearby)
            .clamp(self.context.roots, self.largest_eigenproblem());
        let Some(next) = self.neighbour(current, eigenproblem, *is_settling, rng, steps) else {
            return;
        };
        if !self.is_sound(&next, &walker.front) {
            return;
        }
        walker.front.insert(&next);
        if aim.cost(&next) < aim.cost(&walker.best) {
            (walker.best, walker.idle) = (next.clone(), 0);
        }
        // Slightly worse templates are taken at times, to get out of shallow pits.
        let tolerance = if *is_settling { 0.0 } else { TOLERANCE };
        if aim.cost(&next) - aim.cost(current) <= tolerance * rng.f64() * rng.f64() {
            *current = next;
        }
    }
}
