//! Functions of one number, applied entry by entry, and powers that are not whole.

use malachite::Natural;
use malachite::base::num::arithmetic::traits::CheckedRoot;
use sres_poly::{Function, Node, Operation, Product, Rational, Values};

use super::operators::division_by_zero;
use super::{Leaves, Lowered, Lowering, Operand};
use crate::algebra::Matrix;
use crate::error::{Fault, Span};
use crate::limits::DEGREE;

impl Lowering<'_> {
    /// A built-in function that works entry by entry. `None` if `name` is another.
    pub(super) fn elementary(
        &mut self,
        name: &str,
        arguments: &[Operand],
        span: Span,
    ) -> Option<Lowered> {
        let function = match name {
            "abs" => Function::Abs,
            "asin" => Function::Asin,
            "acos" => Function::Acos,
            "atan" | "atan2" => Function::Atan2,
            "exp" => Function::Exp,
            "log" => Function::Log,
            "sign" => Function::Sign,
            "sqrt" => {
                return Some(self.each(arguments, |this, x| {
                    this.square_root(x[0], arguments[0].span)
                }));
            }
            "sin" => return Some(self.each(arguments, |this, x| Ok(this.builder.sine(x[0])))),
            "cos" => return Some(self.each(arguments, |this, x| Ok(this.builder.cosine(x[0])))),
            "tan" => return Some(self.each(arguments, |this, x| this.tangent(x[0], span))),
            _ => return None,
        };
        Some(self.each(arguments, |this, x| match (function, x) {
            (Function::Atan2, &[slope]) => this.function(function, &[slope, Node::ONE], span),
            (Function::Sign, &[x]) => Ok(this.sign(x)),
            _ => this.function(function, x, span),
        }))
    }

    fn each(
        &mut self,
        arguments: &[Operand],
        function: impl Fn(&mut Self, &[Node]) -> Result<Node, Fault>,
    ) -> Lowered {
        let (rows, cols) =
            self.common_shape("pair, entry by entry,", &Vec::from_iter(arguments))?;
        let mut entries = Vec::new();
        for place in 0..rows * cols {
            let at = |argument: &Operand| argument.matrix.spread(place % rows, place / rows);
            self.builder.spend(8);
            entries.push(function(self, &Vec::from_iter(arguments.iter().map(at)))?);
        }
        Ok(Matrix {
            rows,
            cols,
            entries,
        })
    }

    fn function(
        &mut self,
        function: Function,
        arguments: &[Node],
        span: Span,
    ) -> Result<Node, Fault> {
        if let (Function::Exp | Function::Abs, Some([re, im])) =
            (function, self.complex_constant(arguments[0]))
        {
            if function == Function::Abs {
                return Ok(self.modulus(&[re, im]));
            }
            let size = self.builder.apply(Function::Exp, &[re]);
            let point = [self.builder.cosine(im), self.builder.sine(im)];
            let parts = self.builder.complex_product([size, Node::ZERO], point);
            return self.complex(parts, span);
        }
        let node = self.builder.apply(function, arguments);
        match self.constant_value(node) {
            Some(value) if !value.is_finite() => Err(Fault::new(format!(
                "`{}` has no finite real value at this constant",
                function.name()
            ))
            .at(span, "undefined")),
            _ => Ok(node),
        }
    }

    /// The value of a node that reads neither inputs nor unknowns.
    fn constant_value(&mut self, node: Node) -> Option<f64> {
        let graph = &self.builder.graph;
        (!graph.reads_inputs(node) && !graph.reads_unknowns(node)).then_some(())?;
        if let Some(value) = graph.as_float(node) {
            return Some(value);
        }
        self.builder.spend(graph.nodes().len() / 16).then_some(())?;
        let graph = &self.builder.graph;
        let mut values = Values::new(graph);
        values.compute(graph, graph.needed([node]), &[], &[]).ok()?;
        Some(values[node])
    }

    /// −1, 0 or 1.
    fn sign(&mut self, x: Node) -> Node {
        let negative = self.builder.constant(-1);
        let otherwise =
            (self.builder).apply(Function::Select, &[x, Node::ZERO, negative, Node::ZERO]);
        (self.builder).apply(Function::Select, &[Node::ZERO, x, Node::ONE, otherwise])
    }

    fn tangent(&mut self, angle: Node, span: Span) -> Result<Node, Fault> {
        match (self.builder.sine(angle), self.builder.cosine(angle)) {
            (_, Node::ZERO) => Err(division_by_zero(span)),
            (sine, cosine) => Ok(self.builder.divide(sine, cosine)),
        }
    }

    /// The square root of the sum of the squares.
    pub(super) fn modulus(&mut self, entries: &[Node]) -> Node {
        let square = self
            .builder
            .sum(entries.iter().map(|&x| Product::plus(x, x)));
        self.builder.graph.sqrt(square)
    }

    pub(super) fn norm(&mut self, matrix: &Matrix) -> Node {
        let parts = |&x: &Node| self.complex_constant(x).unwrap_or([x, Node::ZERO]);
        let entries: Vec<Node> = matrix.entries.iter().flat_map(parts).collect();
        self.modulus(&entries)
    }

    fn square_root(&mut self, square: Node, span: Span) -> Result<Node, Fault> {
        if let Some([re, im]) = self.complex_constant(square) {
            let (size, half) = (self.modulus(&[re, im]), Rational::from_signeds(1, 2));
            let [real, imaginary] = [1, -1].map(|sign| {
                let part = self.builder.scaled(sign.into(), re);
                let sum = self.builder.add_all([size, part]);
                let mean = self.builder.scaled(half.clone(), sum);
                self.builder.graph.sqrt(mean)
            });
            let sign = if self.constant_value(im).is_some_and(|im| im < 0.0) {
                -1
            } else {
                1
            };
            let imaginary = self.builder.scaled(sign.into(), imaginary);
            return self.complex([real, imaginary], span);
        }
        if !self.constant_value(square).is_some_and(|value| value < 0.0) {
            return Ok(self.builder.graph.sqrt(square));
        }
        if !self.may_be_complex {
            return Err(Fault::new("the square root of a negative constant")
                .at(span, "negative")
                .help("only a problem without inputs may have complex constants"));
        }
        let opposite = self.builder.scaled((-1).into(), square);
        let root = self.builder.graph.sqrt(opposite);
        self.complex([Node::ZERO, root], span)
    }

    /// A power whose exponent is not a constant whole number.
    pub(super) fn real_power(
        &mut self,
        base: Node,
        exponent: Node,
        span: Span,
    ) -> Result<Node, Fault> {
        let graph = &self.builder.graph;
        let Some(fraction) = graph.as_constant(exponent).cloned() else {
            return self.function(Function::Power, &[base, exponent], span);
        };
        let order = u64::try_from(fraction.denominator_ref()).unwrap_or(u64::MAX);
        let exact = (graph.as_constant(base))
            .filter(|&base| *base > 0 && order <= DEGREE.most as u64)
            .and_then(|base| base.checked_root(order));
        let root = match exact {
            Some(root) => self.builder.constant(root),
            None if order == 2 => self.square_root(base, span)?,
            None => return self.function(Function::Power, &[base, exponent], span),
        };
        let whole = &fraction * Rational::from(Natural::from(order));
        let whole = self.builder.constant(whole);
        self.power(root, whole, span, span)
    }

    /// The imaginary unit. The first use of it ends this lowering, and the next one has it.
    pub(super) fn imaginary_unit(&mut self, span: Span) -> Result<Node, Fault> {
        match self.unknowns.imaginary_unit() {
            Some(place) => Ok(self.builder.graph.unknown(place)),
            None => {
                self.unknowns.is_complex = matches!(self.leaves, Leaves::Problem(_));
                Err(Fault::new("[sample] cannot hold a complex number").at(span, "not real"))
            }
        }
    }

    fn complex(&mut self, [re, im]: [Node; 2], span: Span) -> Result<Node, Fault> {
        let unit = self.imaginary_unit(span)?;
        Ok((self.builder).sum([Product::plus(Node::ONE, re), Product::plus(unit, im)]))
    }

    /// The real and imaginary parts of a node that reads the imaginary unit and no other unknown.
    fn complex_constant(&mut self, node: Node) -> Option<[Node; 2]> {
        let unit = self.unknowns.imaginary_unit()?;
        let builder = &mut self.builder;
        (builder.graph.reads_unknowns(node) && builder.spend(builder.graph.nodes().len() / 16))
            .then_some(())?;
        let mut parts = rustc_hash::FxHashMap::default();
        for next in builder.graph.needed([node]) {
            let value = match builder.graph.operation(next).clone() {
                _ if !builder.graph.reads_unknowns(next) => [next, Node::ZERO],
                Operation::Unknown(place) if place == unit => [Node::ZERO, Node::ONE],
                Operation::Sum(terms) => terms.iter().fold([Node::ZERO; 2], |sum, term| {
                    let product = builder.complex_product(parts[&term.left], parts[&term.right]);
                    [0, 1].map(|k| {
                        let added = Product {
                            negative: term.negative,
                            ..Product::plus(Node::ONE, product[k])
                        };
                        builder.sum([Product::plus(Node::ONE, sum[k]), added])
                    })
                }),
                Operation::Divide(a, b) => {
                    let [re, im]: [Node; 2] = parts[&b];
                    let conjugate = [re, builder.scaled((-1).into(), im)];
                    let square = builder.complex_product([re, im], conjugate)[0];
                    (square != Node::ZERO).then_some(())?;
                    (builder.complex_product(parts[&a], conjugate))
                        .map(|part| builder.divide(part, square))
                }
                _ => return None,
            };
            parts.insert(next, value);
        }
        Some(parts[&node])
    }
}
