//! Straight-line statements, as they are written one after another.

use rustc_hash::FxHashMap;

use super::program::{Function, Op, Program};
use crate::code::{Binding, Expression, Operator, Primitive, Statement, Type, Width};

/// Sums longer than this are split over several statements.
pub(super) const TERMS_IN_A_LINE: usize = 6;
/// The statements after which a block ends. Compilers take more than linear time over a block.
const STATEMENTS_IN_A_BLOCK: usize = 80;
/// The most nodes of an expression that is written in the place of its name.
const LONGEST_INLINED: usize = 24;
/// How many independent chains of products keep a core busy: two units, four cycles each.
const BUSY_CHAINS: usize = 8;

/// ± left · right, or ± right.
pub(super) struct Product {
    pub left: Option<Expression>,
    pub right: Expression,
    pub negative: bool,
}

#[derive(Default)]
pub(super) struct Body {
    statements: Vec<Statement>,
    count: usize,
    /// The results of this block that nothing has read yet.
    unread: Vec<String>,
}

impl Body {
    fn read(&mut self, expression: &mut Expression) {
        expression.walk(&mut |part| {
            if let Expression::Local(read) = part {
                self.unread.retain(|name| name != read);
            }
        });
    }

    pub fn bind(&mut self, width: Width, mut value: Expression) -> Expression {
        let name = short_name(self.count);
        self.count += 1;
        if self.count.is_multiple_of(STATEMENTS_IN_A_BLOCK) {
            self.statements
                .push(Statement::Cut(std::mem::take(&mut self.unread)));
        }
        self.read(&mut value);
        self.unread.push(name.clone());
        let binding = Binding {
            name: name.clone(),
            kind: Type::Real(width),
            is_mutable: false,
        };
        self.statements.push(Statement::Let(binding, value));
        Expression::Local(name)
    }

    pub fn assign(&mut self, place: Expression, mut value: Expression) {
        self.read(&mut value);
        self.statements.push(Statement::Assign(place, None, value));
    }

    /// The statements, in which a short result that only the next one reads has no name.
    pub fn finish(mut self) -> Vec<Statement> {
        let mut reads: FxHashMap<String, usize> = FxHashMap::default();
        let mut count = |name: &String| *reads.entry(name.clone()).or_default() += 1;
        for statement in &mut self.statements {
            if let Statement::Cut(names) = statement {
                names.iter().for_each(&mut count);
            }
            statement.walk_expressions(&mut |part| {
                if let Expression::Local(name) = part {
                    count(name);
                }
            });
        }
        let mut kept = Vec::new();
        for mut statement in self.statements {
            while let Some(Statement::Let(binding, value)) = kept.last_mut() {
                let (mut nodes, mut is_inlined) = (0, false);
                value.walk(&mut |_| nodes += 1);
                if reads.get(&binding.name) == Some(&1) && nodes <= LONGEST_INLINED {
                    statement.walk_expressions(&mut |part| {
                        if matches!(part, Expression::Local(name) if *name == binding.name) {
                            (*part, is_inlined) = (value.clone(), true);
                        }
                    });
                }
                if !is_inlined {
                    break;
                }
                kept.pop();
            }
            kept.push(statement);
        }
        kept
    }

    pub fn call(&mut self, mut call: Expression) {
        self.read(&mut call);
        self.statements.push(Statement::Do(call));
    }
}

/// A letter, a digit and then more of both, which is no keyword and no name of the C library.
fn short_name(number: usize) -> String {
    const FIRST: &[u8] = b"tqrkmnpxzghc";
    let digit = |digit: usize| char::from_digit(digit as u32, 36).unwrap_or('0');
    let (letter, round) = (
        char::from(FIRST[number / 360 % FIRST.len()]),
        number / 360 / FIRST.len(),
    );
    let name = String::from_iter([letter, digit(number / 36 % 10), digit(number % 36)]);
    if round == 0 {
        name
    } else {
        format!("{name}{round}")
    }
}

pub(super) fn entry(memory: &str, place: usize) -> Expression {
    Expression::Index(
        Expression::Local(memory.into()).into(),
        Expression::Whole(place).into(),
    )
}

pub(super) fn lane_wise(
    name: &'static str,
    width: Width,
    arguments: Vec<Expression>,
) -> Expression {
    Expression::Primitive(Primitive::LaneWise(name, width), arguments)
}

pub(super) fn applied(
    function: Function,
    width: Width,
    mut arguments: Vec<Expression>,
) -> Expression {
    match function {
        Function::Divide => arguments
            .remove(0)
            .binary(Operator::Divide, arguments.remove(0)),
        _ => lane_wise(function.name(), width, arguments),
    }
}

/// A sum so far, if there is one, and a further term.
pub(super) fn accumulated(width: Width, sum: Option<Expression>, term: Product) -> Expression {
    let zero = || lane_wise("splat", width, vec![Expression::Number(0.0)]);
    match (
        sum.or_else(|| term.negative.then(zero)),
        term.left,
        term.negative,
    ) {
        (None, None, _) => term.right,
        (None, Some(left), _) => left.binary(Operator::Multiply, term.right),
        (Some(sum), None, false) => sum.binary(Operator::Add, term.right),
        (Some(sum), None, true) => sum.binary(Operator::Subtract, term.right),
        (Some(sum), Some(left), false) => lane_wise("fma", width, vec![left, term.right, sum]),
        (Some(sum), Some(left), true) => lane_wise("fnma", width, vec![left, term.right, sum]),
    }
}

/// How far each value is from the loads, and how many products there are at each such depth.
pub(super) struct Depths {
    pub of: Vec<usize>,
    pub products: Vec<usize>,
}

impl Depths {
    pub fn new(program: &Program) -> Self {
        let (mut of, mut products) = (vec![0; program.ops.len()], vec![0; program.ops.len() + 1]);
        for value in program.live() {
            let op = &program.ops[value.0];
            of[value.0] = op.operands().iter().map(|a| of[a.0] + 1).max().unwrap_or(0);
            if let Op::Sum(terms) = op {
                products[of[value.0]] += terms.len();
            }
        }
        Self { of, products }
    }

    /// A sum's terms as chains, whose results are then added. The terms that are ready last come
    /// last, and where too little else can run beside them, they are shared among several chains.
    /// `traits` gives a term's depth, whether it is a product, and whether it is negative.
    pub fn chains<T: Copy>(
        &self,
        terms: &[T],
        traits: impl Fn(&T) -> (usize, bool, bool),
    ) -> Vec<Vec<T>> {
        let deepest = terms.iter().map(|term| traits(term).0).max().unwrap_or(0);
        let mut terms = terms.to_vec();
        terms.sort_by_key(|term| {
            let (depth, is_product, negative) = traits(term);
            (is_product || depth == deepest, depth, is_product, negative)
        });
        let late = terms
            .iter()
            .filter(|term| traits(term).0 == deepest)
            .count();
        let count = match late {
            _ if self.products[deepest + 1] >= BUSY_CHAINS * late => 1,
            0..4 => 1,
            4..7 => 2,
            _ => 3,
        };
        let late = terms.split_off(terms.len() - late);
        let mut chains = vec![Vec::new(); count];
        chains[0] = terms;
        for (turn, term) in late.into_iter().enumerate() {
            chains[count - 1 - turn % count].push(term);
        }
        chains
    }
}
