//! Runs a plan's single call, with no compiler. Each node of the tree becomes a closure.

use std::iter::repeat_n;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::clock;
use super::machine::{Content, Datum, Entry, LANES, Machine, action};
use crate::code::{
    Build, Expression, Function, Inlining, Operator, Section, Statement, Type, Width,
};
use crate::plan::{Plan, Value};

/// How a statement ends. A result is left in register 0.
#[derive(Clone, Copy, PartialEq)]
enum Flow {
    Next,
    Break,
    Continue,
    Return,
}

type Evaluate = Box<dyn Fn(&mut Machine) -> Datum>;
type Execute = Box<dyn Fn(&mut Machine) -> Flow>;

struct Routine {
    /// The register of the first parameter. The others follow it.
    parameters: usize,
    is_called: bool,
    body: Execute,
}

/// A plan, ready to solve instances and to time itself.
pub struct Runner {
    machine: Machine,
    solve: Rc<Routine>,
    /// The inputs, the outputs and the scratch memory.
    arrays: [Datum; 3],
    output_len: usize,
}

impl Runner {
    /// The lengths are those of the kernel's INPUT_LEN, OUTPUT_LEN and MAX_ROOTS.
    pub fn new(plan: &Plan, [input_len, output_len, max_roots]: [usize; 3]) -> Self {
        let mut linker = Linker::default();
        linker.machine.registers.push(Datum::ZERO);
        for (name, size) in [
            ("INPUT_LEN", input_len),
            ("OUTPUT_LEN", output_len),
            ("MAX_ROOTS", max_roots),
            ("LANES", LANES),
            ("GROUP", 1),
        ] {
            linker
                .constants
                .insert(name, Datum(Content::Whole(size as i64), 0.0));
        }
        for (name, value) in &plan.constants {
            let datum = linker.constant(value);
            linker.constants.insert(name, datum);
        }
        for section in [Section::Shared, Section::Items, Section::Single] {
            let functions = plan
                .functions
                .iter()
                .filter(|each| each.section == section && each.build != Build::Quick);
            functions.for_each(|function| linker.function(function));
        }
        let mut machine = linker.machine;
        let arrays = [input_len, output_len * max_roots, plan.work]
            .map(|length| machine.allocate(repeat_n(0.0, length), Entry::Number));
        Self {
            machine,
            solve: linker.routines["solve_one"].clone(),
            arrays,
            output_len,
        }
    }

    /// The outputs at each real root.
    pub fn solve(&mut self, inputs: &[f64]) -> Vec<Vec<f64>> {
        let machine = &mut self.machine;
        for (place, &input) in (0..).zip(inputs) {
            machine.store(
                self.arrays[0].place(place),
                Datum(Content::Real([input; LANES]), machine.clock.now),
            );
        }
        machine.registers[self.solve.parameters..][..3].copy_from_slice(&self.arrays);
        (self.solve.body)(machine);
        let outputs = &machine.memory[self.arrays[1].place(0).0..];
        let root = |root: usize| outputs[root * self.output_len..][..self.output_len].to_vec();
        (0..machine.registers[0].whole() as usize)
            .map(root)
            .collect()
    }

    /// The cycles that all calls so far would have taken.
    pub fn cycles(&self) -> f64 {
        self.machine.clock.now
    }
}

#[derive(Default)]
struct Linker<'a> {
    machine: Machine,
    constants: FxHashMap<&'a str, Datum>,
    routines: FxHashMap<&'a str, Rc<Routine>>,
    /// The register of each binding in scope.
    scope: FxHashMap<&'a str, usize>,
}

impl<'a> Linker<'a> {
    fn constant(&mut self, value: &Value) -> Datum {
        match value {
            Value::Size(size) => Datum(Content::Whole(*size as i64), 0.0),
            Value::Flag(flag) => Datum(Content::Whole((*flag).into()), 0.0),
            Value::Derived(size, _) => self.folded(size).unwrap_or(Datum::ZERO),
            Value::Number(number) => Datum::number(*number),
            Value::List(list) => self.machine.allocate(list.iter().copied(), Entry::Number),
            Value::Table(table) => self
                .machine
                .allocate(table.iter().map(|&entry| entry as f64), Entry::Whole),
        }
    }

    fn bind(&mut self, name: &'a str) -> usize {
        self.scope.insert(name, self.machine.registers.len());
        self.machine.registers.push(Datum::ZERO);
        self.machine.registers.len() - 1
    }

    fn function(&mut self, function: &'a Function) {
        self.scope.clear();
        let parameters = self.machine.registers.len();
        function
            .parameters
            .iter()
            .for_each(|each| _ = self.bind(&each.name));
        let (is_called, body) = (
            function.inlining == Inlining::Never,
            self.block(&function.body),
        );
        self.routines.insert(
            &function.name,
            Rc::new(Routine {
                parameters,
                is_called,
                body,
            }),
        );
    }

    fn block(&mut self, body: &'a [Statement]) -> Execute {
        let outer = self.scope.clone();
        let steps: Vec<Execute> = body.iter().map(|each| self.statement(each)).collect();
        self.scope = outer;
        Box::new(move |machine| {
            let mut flows = steps.iter().map(|step| step(machine));
            flows.find(|flow| *flow != Flow::Next).unwrap_or(Flow::Next)
        })
    }

    fn condition(&mut self, condition: &Expression) -> impl Fn(&mut Machine) -> bool + use<> {
        let (condition, branch) = (self.expression(condition), self.machine.clock.new_branch());
        move |machine| {
            let datum = condition(machine);
            machine.clock.branch(branch, datum.whole() != 0, datum.1);
            datum.whole() != 0
        }
    }

    fn statement(&mut self, statement: &'a Statement) -> Execute {
        match statement {
            Statement::Let(binding, value) => {
                let value = match (&binding.kind, value) {
                    (Type::Array(entry, length), Expression::Zeros(zero, _)) => {
                        self.array(entry, length, zero)
                    }
                    _ => self.expression(value),
                };
                let register = self.bind(&binding.name);
                step(move |machine| machine.registers[register] = value(machine))
            }
            Statement::Assign(place, operator, value) => {
                let value = match operator {
                    Some(operator) => {
                        self.expression(&place.clone().binary(*operator, value.clone()))
                    }
                    None => self.expression(value),
                };
                self.assignment(place, value)
            }
            Statement::Do(call) => {
                let call = self.expression(call);
                step(move |machine| _ = call(machine))
            }
            Statement::If(condition, then, otherwise) => {
                let (condition, then, otherwise) = (
                    self.condition(condition),
                    self.block(then),
                    self.block(otherwise),
                );
                Box::new(move |machine| {
                    if condition(machine) {
                        then(machine)
                    } else {
                        otherwise(machine)
                    }
                })
            }
            Statement::For {
                counter,
                range,
                is_reversed,
                body,
                ..
            } => {
                let ([from, end], outer) = (
                    range.each_ref().map(|each| self.expression(each)),
                    self.scope.clone(),
                );
                let (counter, is_reversed, body) =
                    (self.bind(counter), *is_reversed, self.block(body));
                self.scope = outer;
                Box::new(move |machine| {
                    let (from, end) = (from(machine).whole(), end(machine).whole());
                    repeat(machine, &body, |machine, turn| {
                        let at = if is_reversed {
                            end - 1 - turn
                        } else {
                            from + turn
                        };
                        machine.registers[counter] =
                            Datum(Content::Whole(at), machine.clock.count(0.0));
                        from + turn < end
                    })
                })
            }
            Statement::While(condition, body) => {
                let (condition, body) = (self.condition(condition), self.block(body));
                Box::new(move |machine| repeat(machine, &body, |machine, _| condition(machine)))
            }
            Statement::Block(body) => self.block(body),
            Statement::Return(value) => {
                let value = self.expression(value.as_ref().unwrap_or(&Expression::Whole(0)));
                Box::new(move |machine| {
                    machine.registers[0] = value(machine);
                    Flow::Return
                })
            }
            Statement::Break => Box::new(|_| Flow::Break),
            Statement::Continue => Box::new(|_| Flow::Continue),
            Statement::Cut(_) => step(|_| {}),
        }
    }

    /// A compiler keeps most local arrays in registers, so to fill one is free.
    fn array(&mut self, entry: &Type, length: &Expression, zero: &Expression) -> Evaluate {
        let entry = match entry {
            Type::Real(Width::Vector) => Entry::Vector,
            Type::Real(_) => Entry::Number,
            Type::DoubleDouble(_) => Entry::DoubleDouble,
            _ => Entry::Whole,
        };
        let length = (self.folded(length).unwrap_or(Datum::ZERO).whole() * entry.length()) as usize;
        let (array, zero) = (
            self.machine.allocate(repeat_n(0.0, length), entry),
            self.expression(zero),
        );
        Box::new(move |machine| {
            let zero = zero(machine).lanes()[0];
            machine.memory[array.place(0).0..][..length].fill(zero);
            array
        })
    }

    fn assignment(&mut self, place: &Expression, value: Evaluate) -> Execute {
        match place {
            Expression::Local(name) => {
                let register = self.scope[name.as_str()];
                step(move |machine| machine.registers[register] = value(machine))
            }
            Expression::Index(memory, index) => {
                let (memory, index) = (self.expression(memory), self.expression(index));
                step(move |machine| {
                    let (value, place) = (
                        value(machine),
                        memory(machine).place(index(machine).whole()),
                    );
                    machine.store(place, value);
                })
            }
            _ => panic!("only a binding or an entry can be assigned to"),
        }
    }

    /// The value of what a compiler computes itself.
    fn folded(&self, expression: &Expression) -> Option<Datum> {
        Some(match expression {
            Expression::Whole(whole) => Datum(Content::Whole(*whole as i64), 0.0),
            Expression::Bool(truth) => Datum(Content::Whole((*truth).into()), 0.0),
            Expression::Number(number) => Datum::number(*number),
            Expression::Constant(name) => self.constants[name.as_str()],
            Expression::Negative(inner) => Datum::number(-self.folded(inner)?.lanes()[0]),
            Expression::Binary(operator, left, right) => Datum(
                Machine::default()
                    .operate(*operator, self.folded(left)?, self.folded(right)?)
                    .0,
                0.0,
            ),
            _ => return None,
        })
    }

    fn expression(&mut self, expression: &Expression) -> Evaluate {
        if let Some(datum) = self.folded(expression) {
            return Box::new(move |_| datum);
        }
        match expression {
            Expression::Local(name) => {
                let register = self.scope[name.as_str()];
                Box::new(move |machine| machine.registers[register])
            }
            Expression::Call(name, arguments) => {
                self.call(self.routines[name.as_str()].clone(), arguments)
            }
            Expression::Primitive(primitive, arguments) => {
                let arguments: Vec<Evaluate> =
                    arguments.iter().map(|each| self.expression(each)).collect();
                let action = action(*primitive);
                Box::new(move |machine| {
                    let mut values = [Datum::ZERO; 4];
                    values
                        .iter_mut()
                        .zip(&arguments)
                        .for_each(|(value, each)| *value = each(machine));
                    action(machine, &values)
                })
            }
            Expression::Index(memory, index) => {
                let (memory, index) = (self.expression(memory), self.expression(index));
                Box::new(move |machine| {
                    let (memory, index) = (memory(machine), index(machine));
                    machine.load(memory.place(index.whole()), memory.1.max(index.1))
                })
            }
            Expression::Part(whole, part) => {
                let (whole, part) = (self.expression(whole), usize::from(*part == "low"));
                Box::new(move |machine| match whole(machine) {
                    Datum(Content::DoubleDouble(parts), ready) => {
                        Datum(Content::Real(parts[part]), ready)
                    }
                    other => other,
                })
            }
            Expression::Not(inner) => {
                self.expression(&inner.clone().binary(Operator::Equal, Expression::Whole(0)))
            }
            Expression::Negative(inner) => self.expression(
                &inner
                    .clone()
                    .binary(Operator::Multiply, Expression::Number(-1.0)),
            ),
            Expression::Binary(operator, left, right) => {
                let (operator, left, right) =
                    (*operator, self.expression(left), self.expression(right));
                Box::new(move |machine| match (operator, left(machine)) {
                    (Operator::And, left) if left.whole() == 0 => left,
                    (Operator::Or, left) if left.whole() != 0 => left,
                    (_, left) => {
                        let right = right(machine);
                        machine.operate(operator, left, right)
                    }
                })
            }
            Expression::Address(of) => self.expression(of),
            _ => panic!("an array stands only after `let`"),
        }
    }

    fn call(&mut self, routine: Rc<Routine>, arguments: &[Expression]) -> Evaluate {
        let arguments: Vec<Evaluate> = arguments.iter().map(|each| self.expression(each)).collect();
        Box::new(move |machine| {
            let waiting = machine.arguments.len();
            for argument in &arguments {
                let value = argument(machine);
                machine.arguments.push(value);
            }
            machine.registers[routine.parameters..][..arguments.len()]
                .copy_from_slice(&machine.arguments[waiting..]);
            machine.arguments.truncate(waiting);
            if routine.is_called {
                machine.clock.run(clock::CALL, 0.0);
            }
            (routine.body)(machine);
            machine.registers[0]
        })
    }
}

fn step(effect: impl Fn(&mut Machine) + 'static) -> Execute {
    Box::new(move |machine| {
        effect(machine);
        Flow::Next
    })
}

/// Runs a loop's body for as long as `goes_on`, which gets the number of the turn.
fn repeat(
    machine: &mut Machine,
    body: &Execute,
    goes_on: impl Fn(&mut Machine, i64) -> bool,
) -> Flow {
    let mut turn = 0;
    while goes_on(machine, turn) {
        match body(machine) {
            Flow::Break => break,
            Flow::Return => return Flow::Return,
            Flow::Next | Flow::Continue => turn += 1,
        }
    }
    Flow::Next
}
