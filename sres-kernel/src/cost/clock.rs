//! The time that a core with four lanes takes, as instructions are fed to it.
//!
//! It issues them at a fixed rate, lets a result arrive after its operands and its latency, and
//! stalls when one lags too far or a branch on a result surprises it. The figures are round ones
//! for x86 cores since 2020, in cycles.

/// The cycles that an instruction takes from the others, and those until its result arrives.
#[derive(Clone, Copy)]
pub(super) struct Instruction(f64, f64);

pub(super) const FREE: Instruction = Instruction(0.0, 0.0);
pub(super) const INTEGER: Instruction = Instruction(0.08, 0.5);
pub(super) const LOAD: Instruction = Instruction(0.2, 0.0);
pub(super) const STORE: Instruction = Instruction(0.4, 7.0);
pub(super) const BITWISE: Instruction = Instruction(0.25, 1.5);
pub(super) const ADD: Instruction = Instruction(0.3, 3.0);
pub(super) const MULTIPLY: Instruction = Instruction(0.45, 4.0);
pub(super) const GATHER: Instruction = Instruction(1.0, 5.0);
pub(super) const COMPARE: Instruction = Instruction(0.7, 6.0);
pub(super) const DIVIDE: Instruction = Instruction(4.0, 13.0);
pub(super) const SQUARE_ROOT: Instruction = Instruction(7.0, 20.0);
pub(super) const TRANSCENDENTAL: Instruction = Instruction(60.0, 60.0);
pub(super) const CALL: Instruction = Instruction(4.0, 0.0);

/// How far results may lag behind the issue of later instructions.
const WINDOW: f64 = 60.0;
const MISPREDICTION: f64 = 16.0;

#[derive(Default)]
pub(super) struct Clock {
    pub now: f64,
    /// For each branch, a two-bit count of how often it was taken lately.
    histories: Vec<u8>,
}

impl Clock {
    /// When the result arrives, given when the last operand does.
    pub fn run(&mut self, Instruction(issue, latency): Instruction, operands: f64) -> f64 {
        let ready = self.now.max(operands) + latency;
        self.now = (self.now + issue).max(ready - WINDOW);
        ready
    }

    /// The same for whole numbers. One that no data went into is there at time 0.
    pub fn count(&mut self, operands: f64) -> f64 {
        self.now += INTEGER.0;
        if operands > 0.0 {
            operands + INTEGER.1
        } else {
            0.0
        }
    }

    pub fn new_branch(&mut self) -> usize {
        self.histories.push(1);
        self.histories.len() - 1
    }

    /// A condition that no data went into is foreseen.
    pub fn branch(&mut self, branch: usize, is_taken: bool, known_at: f64) {
        let history = &mut self.histories[branch];
        if known_at > 0.0 && is_taken != (*history >= 2) {
            self.now = self.now.max(known_at) + MISPREDICTION;
        }
        *history = if is_taken {
            (*history + 1).min(3)
        } else {
            history.saturating_sub(1)
        };
        self.now += INTEGER.0;
    }
}
