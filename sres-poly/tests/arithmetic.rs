//! Fields, monomials and graphs, against wide integers and defining identities.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sres_poly::{
    Complex64, Distribution, DoubleDouble, Function, Graph, Monomial, Node, Op, Product, Rational,
    Rng, Sample, Scalar, Undefined, Zp, rank,
};

fn inputs(graph: &mut Graph, count: usize) -> Vec<Node> {
    (0..count).map(|index| graph.input(index)).collect()
}

/// The entries of `A·B − C`, for column-major matrices.
fn remainder(graph: &mut Graph, rows: usize, a: &[Node], b: &[Node], c: &[Node]) -> Vec<Node> {
    let inner = a.len() / rows;
    let entry = |(place, &c): (usize, &Node)| {
        let product = |k| Product::plus(a[k * rows + place % rows], b[place / rows * inner + k]);
        graph.sum(
            (0..inner)
                .map(product)
                .chain([Product::minus(Node::ONE, c)]),
        )
    };
    c.iter().enumerate().map(entry).collect()
}

/// Checks `A·(A \ B) = B` and `M·nullspace(M) = 0`, and that the basis has full rank.
fn check_blocks<S: Scalar>(rows: usize, extra: usize, mut number: impl FnMut() -> S) {
    let (mut graph, cols) = (Graph::default(), rows + extra);
    let matrix = inputs(&mut graph, rows * cols);
    let (a, b) = matrix.split_at(rows * rows);
    let solution = graph.solve(rows, a, b);
    let basis = graph.null_space(rows, cols, matrix.clone());
    let mut zeros = remainder(&mut graph, rows, a, &solution, b);
    zeros.extend(remainder(
        &mut graph,
        rows,
        &matrix,
        &basis,
        &vec![Node::ZERO; b.len()],
    ));
    let values = graph
        .evaluate(&Vec::from_iter(matrix.iter().map(|_| number())))
        .unwrap();
    assert!(zeros.iter().all(|&node| values[node].magnitude() < 1e-9));
    assert!(basis.iter().all(|&node| values[node].magnitude() > 0.0));
    assert_eq!(
        rank(
            cols,
            basis.iter().map(|&node| values[node].clone()).collect()
        ),
        extra
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn residues_follow_wide_integers(a: i64, b: i64) {
        let residue = |wide: i128| wide.rem_euclid(Zp::PRIME.into()) as u32;
        let (x, y, a, b) = (Zp::new(a), Zp::new(b), i128::from(a), i128::from(b));
        prop_assert_eq!([x + y, x - y, x * y, -x].map(Zp::value), [a + b, a - b, a * b, -a].map(residue));
        prop_assert_eq!(x.divide(&y).map(|quotient| quotient * y), Some(x));
        prop_assert!([Some(x), Some(-x)].contains(&(x * x).square_root()));
        prop_assert_eq!((-x * x).square_root(), None);
    }

    #[test]
    fn a_fraction_has_the_residue_of_its_quotient(above: i64, below in 1..i64::from(Zp::PRIME)) {
        let residue = Zp::constant(&Rational::from_signeds(above, below), 0.0).unwrap();
        prop_assert_eq!(residue * Zp::new(below), Zp::new(above));
    }

    #[test]
    fn the_order_of_monomials_survives_multiplication(exponents: [[i8; 3]; 3]) {
        let [a, b, c] = exponents.map(|each| Monomial::new(each.map(|e| i32::from(e % 3)).into()));
        prop_assert_eq!((&a * &c).cmp(&(&b * &c)), a.cmp(&b));
        prop_assert_eq!(&(&a * &c) / &c, a);
    }

    #[test]
    fn blocks_satisfy_their_definitions_in_every_field(rows in 1..6_usize, extra in 1..4_usize, seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let normal = Distribution::Normal;
        check_blocks(rows, extra, || Zp::random(normal, &mut rng));
        check_blocks(rows, extra, || Rational::random(normal, &mut rng));
        check_blocks(rows, extra, || f64::random(normal, &mut rng));
        check_blocks(rows, extra, || Complex64::new(rng.f64() - 0.5, rng.f64() - 0.5));
    }
}

#[test]
fn the_prime_is_one_whose_small_numbers_are_squares() {
    assert!((2..46_341).all(|divisor| !Zp::PRIME.is_multiple_of(divisor)));
    assert!((1..=73).all(|number| Zp::new(number).square_root().is_some()));
    assert_eq!(Zp::new(0).inverse(), None);
}

#[test]
fn monomials_are_in_graded_reverse_lexicographic_order() {
    let falling = [
        [2, 0, 0],
        [1, 1, 0],
        [0, 2, 0],
        [1, 0, 1],
        [0, 1, 1],
        [0, 0, 2],
        [1, 0, 0],
    ];
    assert!(
        falling
            .map(|exponents| Monomial::new(exponents.into()))
            .is_sorted_by(|a, b| a > b)
    );
}

#[test]
fn equal_expressions_are_one_node_and_constants_fold() {
    let mut graph = Graph::default();
    let (a, b) = (graph.input(0), graph.input(1));
    assert_eq!(graph.multiply(a, b), graph.multiply(b, a));
    assert_eq!(graph.multiply(a, Node::ONE), a);
    let (nine, four) = (graph.constant(9), graph.constant(4));
    let quotient = graph.divide(nine, four);
    let root = graph.sqrt(quotient);
    assert_eq!(*graph.op(root), Op::Constant(Rational::from_signeds(3, 2)));
}

#[test]
fn an_exact_field_names_the_node_without_a_value() {
    let mut graph = Graph::default();
    let a = graph.input(0);
    let reciprocal = graph.divide(Node::ONE, a);
    assert_eq!(
        graph.evaluate(&[Zp::new(0)]).unwrap_err(),
        Undefined(reciprocal)
    );
    assert_eq!(graph.evaluate(&[0.0]).unwrap()[reciprocal], f64::INFINITY);
}

/// A sample whose inputs are the square roots of its random numbers.
fn square_roots(count: usize) -> Sample {
    let mut sample = Sample::default().with_free_inputs(count);
    sample.inputs = sample
        .inputs
        .iter()
        .map(|&node| sample.graph.sqrt(node))
        .collect();
    sample
}

#[test]
fn many_square_roots_are_drawn_over_the_prime_field() {
    assert!(
        square_roots(300)
            .draw::<Zp>(&Graph::default(), &mut Rng::with_seed(1))
            .is_some()
    );
}

#[test]
fn a_scene_is_dropped_only_if_it_constrains_nothing() {
    let draw = |sample: Sample| {
        sample
            .without_scene()
            .draw::<Rational>(&Graph::default(), &mut Rng::with_seed(1))
    };
    assert_eq!(draw(square_roots(12)).unwrap().inputs.len(), 12);
    let mut tied = Sample::default().with_free_inputs(3);
    tied.inputs[2] = tied.graph.divide(tied.inputs[0], tied.inputs[1]);
    let inputs = draw(tied).unwrap().inputs;
    assert_eq!(&inputs[2] * &inputs[1], inputs[0]);
}

#[test]
fn signs_of_residues_multiply_and_agree_with_the_square_root() {
    let mut rng = Rng::with_seed(0);
    let of = |function: Function, x: Zp| function.evaluate(&[x]).unwrap();
    for _ in 0..100 {
        let [a, b] = [(); 2].map(|()| Zp::random(Distribution::Normal, &mut rng));
        assert_eq!(
            of(Function::Sign, a * b),
            of(Function::Sign, a) * of(Function::Sign, b)
        );
        assert_eq!(of(Function::Abs, a), of(Function::Sign, a) * a);
        assert_eq!(Some(of(Function::Abs, a)), (a * a).square_root());
        assert_eq!(of(Function::Sign, -a), -of(Function::Sign, a));
    }
    assert_eq!(of(Function::Sign, Zp::new(0)), Zp::new(1));
}

#[test]
fn complex_functions_invert_their_inverses() {
    let of = |function: Function, arguments: &[Complex64]| function.evaluate(arguments).unwrap();
    for z in [
        Complex64::new(0.3, -0.7),
        Complex64::new(-1.2, 0.4),
        Complex64::new(0.9, 0.0),
    ] {
        let (sine, cosine) = z.sine_cosine().unwrap();
        for back in [
            of(Function::Atan2, &[sine, cosine]),
            of(Function::Asin, &[sine]),
            of(Function::Acos, &[z]).cos(),
            of(Function::Log, &[of(Function::Exp, &[z])]),
            of(Function::Power, &[z, 0.25.into()]).powi(4),
            z.square_root().unwrap().powi(2),
        ] {
            assert!((back - z).norm() < 1e-14, "{z} came back as {back}");
        }
    }
    assert_eq!(
        Function::Atan2.evaluate(&[-0.0, -1.0]),
        Some(std::f64::consts::PI)
    );
    assert_eq!(Function::PowerOfTwo.evaluate(&[-12.0]), Some(8.0));
    assert_eq!(Function::PowerOfTwo.evaluate(&[0.0]), Some(1.0));
}

#[test]
fn the_chart_selects_between_two_values() {
    let mut graph = Graph::default();
    let (chart, a, b) = (graph.chart(), graph.input(0), graph.input(1));
    let chosen = graph.apply(Function::Select, &[chart, Node::ONE, a, b]);
    assert!(graph.has_chart() && graph.reads_inputs(chart));
    for (chart, expected) in [(0, 5), (1, 7)] {
        let values = graph.in_chart(chart).evaluate(&[Zp::new(5), Zp::new(7)]);
        assert_eq!(values.unwrap()[chosen], Zp::new(expected));
    }
}

#[test]
fn double_doubles_agree_with_fractions() {
    let assert_close = |found: DoubleDouble, exact: Rational| {
        let [high, low] = [found.high(), found.low()].map(|x| Rational::try_from(x).unwrap());
        let error = DoubleDouble::from(&(high + low - exact)).high();
        assert!(error.abs() < 1e-26, "{error}");
    };
    let mut rng = Rng::with_seed(1);
    for _ in 0..500 {
        let [a, b] = [(); 2].map(|()| {
            let sign = if rng.bool() { 1 } else { -1 };
            Rational::from_signeds(sign * rng.i32(100..1000), rng.i32(100..1000))
        });
        let [x, y] = [&a, &b].map(DoubleDouble::from);
        assert_close(x + -y, &a - &b);
        assert_close(x * y, &a * &b);
        assert_close(x / y, &a / &b);
        assert_close(x.abs().sqrt() * x.abs().sqrt() * x.abs(), &a * &a);
    }
}

#[test]
fn double_doubles_keep_zeros_ones_and_infinities() {
    let [zero, one, seven, most] = [0.0, 1.0, 7.0, f64::MAX].map(DoubleDouble::from);
    let root = seven.sqrt();
    assert_eq!(root * root / seven, one);
    assert_eq!(one / root + -(root / seven), zero);
    assert_eq!(zero.sqrt(), zero);
    for result in [most + most, most * most, most / zero] {
        assert_eq!(result, f64::INFINITY.into());
    }
}
