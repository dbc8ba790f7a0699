//! Equations that say "v is parallel to x" become v = λ·x, with a new unknown λ.
//!
//! A cross product and a projection both say so. If v holds a free vector t, every equation of the
//! new form has a constant coefficient on t, which then goes without any pivoting. What is left has
//! far fewer operations, and may be of the form that the rule on frames needs.
//!
//! The entries of x and of v are not computed from the equations, which would divide. They are
//! looked for, by value, among the nodes that the equations' coefficients are made of.

use sres_poly::{Node, Zp};

use crate::arena::{Arena, Unknown};
use crate::modular::ratio;
use crate::poly::{Factors, Poly, degree_in, joint_support};
use crate::rules::counted;
use crate::stage::Stage;
use crate::substitute::POINTS;

/// A node's values on a few instances.
type Print = Vec<Zp>;

/// Two or three equations of rank two, which hold exactly if `vector` is parallel to `direction`.
struct Ray {
    equations: Vec<usize>,
    vector: Vec<Poly>,
    direction: Vec<Node>,
}

pub fn apply(arena: &mut Arena, stage: &mut Stage) {
    for t in &arena.triples(&stage.free_unknowns()) {
        let mut lifted = Vec::new();
        while let Some(ray) = find_ray(arena, stage, t) {
            let depth = lift(arena, stage, &ray);
            lifted.push((ray, arena.node(depth)));
        }
        if !lifted.is_empty() {
            keep_by_depths(arena, stage, &lifted);
            let rays = counted(lifted.len(), "ray");
            (stage.steps).push(format!(
                "Equations that put a point on a ray are written with a depth ({rays})."
            ));
        }
    }
}

fn find_ray(arena: &mut Arena, stage: &Stage, t: &[Unknown]) -> Option<Ray> {
    let is_affine = |f: &Poly| {
        let held = t.iter().filter(|&&entry| f.holds(&[entry])).count();
        held > 1
            && f.support()
                .all(|monomial| degree_in(monomial, t) == 0 || monomial.len() == 1)
    };
    let rows =
        Vec::from_iter((0..stage.equations.len()).filter(|&row| is_affine(&stage.equations[row])));
    for (index, &first) in rows.iter().enumerate() {
        for &second in &rows[index + 1..] {
            let Some((vector, direction)) =
                factor(arena, [first, second].map(|row| &stage.equations[row]), t)
            else {
                continue;
            };
            let mut equations = rows.clone();
            equations.retain(|&row| follows(arena, &stage.equations[row], t, &vector, &direction));
            if equations.contains(&first) && equations.contains(&second) {
                return Some(Ray {
                    equations,
                    vector,
                    direction,
                });
            }
        }
    }
    None
}

/// Whether the equation is a·v for its coefficients a on t, with a·x = 0.
fn follows(arena: &mut Arena, equation: &Poly, t: &[Unknown], v: &[Poly], x: &[Node]) -> bool {
    let weights = Vec::from_iter(t.iter().map(|&entry| equation.coefficient(&[entry])));
    let (along, rebuilt) = (
        arena.dot(&weights, x),
        arena.combination(weights.into_iter().zip(v)),
    );
    arena.vanishes(along) && arena.difference(equation, &rebuilt).is_zero()
}

/// The nodes that two equations are made of, by value.
struct Pool {
    nodes: Vec<(Node, Print)>,
    /// The equations' coefficients on t.
    matrix: [[Print; 3]; 2],
}

fn factor(arena: &mut Arena, pair: [&Poly; 2], t: &[Unknown]) -> Option<(Vec<Poly>, Vec<Node>)> {
    let mut nodes = arena.cone(&Vec::from_iter(pair.iter().flat_map(|f| f.coefficients())));
    nodes.retain(|&node| !arena.is_constant(node));
    nodes.insert(0, Node::ONE);
    let pool = Pool {
        nodes: nodes
            .into_iter()
            .map(|node| (node, arena.fingerprint(node, POINTS)))
            .collect(),
        matrix: pair.map(|f| [0, 1, 2].map(|k| arena.fingerprint(f.coefficient(&[t[k]]), POINTS))),
    };
    let zero = vec![Zp::default(); POINTS];
    let direction = (pool.nodes.iter())
        .filter_map(|(_, print)| pool.solution(arena, [&zero, &zero], 2, print))
        .find(|x| !x.contains(&Node::ZERO))?;
    (!direction.iter().all(|&entry| arena.is_constant(entry))).then_some(())?;
    let mut vector = Vec::from_iter(t.iter().map(|&entry| Poly::unknown(entry)));
    let others = |monomial: &Factors| degree_in(monomial, t) == 0;
    for monomial in joint_support(pair).into_iter().filter(others) {
        let sides = pair.map(|f| arena.fingerprint(f.coefficient(&monomial), POINTS));
        let entries = pool.sparsest_solution(arena, [&sides[0], &sides[1]])?;
        for (entry, node) in vector
            .iter_mut()
            .zip(entries)
            .filter(|pair| pair.1 != Node::ZERO)
        {
            entry.0.insert(monomial.clone(), node);
        }
    }
    Some((vector, direction))
}

impl Pool {
    /// A constant multiple of one of the nodes.
    fn find(&self, arena: &mut Arena, print: &[Zp]) -> Option<Node> {
        if print.iter().all(|value| value.value() == 0) {
            return Some(Node::ZERO);
        }
        let (node, weight) = self
            .nodes
            .iter()
            .find_map(|(node, own)| Some((*node, ratio(print, own)?)))?;
        Some(arena.builder.scaled(weight, node))
    }

    /// The solution of the two equations whose entry `k` is given, if all of it is among the nodes.
    fn solution(
        &self,
        arena: &mut Arena,
        sides: [&Print; 2],
        k: usize,
        given: &Print,
    ) -> Option<Vec<Node>> {
        let (i, j, [a, b]) = ((k + 1) % 3, (k + 2) % 3, &self.matrix);
        let mut prints = [Print::new(), Print::new(), Print::new()];
        for p in 0..POINTS {
            let (u, v) = (
                sides[0][p] - a[k][p] * given[p],
                sides[1][p] - b[k][p] * given[p],
            );
            let scale = (a[i][p] * b[j][p] - a[j][p] * b[i][p]).inverse()?;
            prints[i].push((u * b[j][p] - v * a[j][p]) * scale);
            prints[j].push((v * a[i][p] - u * b[i][p]) * scale);
            prints[k].push(given[p]);
        }
        prints.iter().map(|print| self.find(arena, print)).collect()
    }

    fn sparsest_solution(&self, arena: &mut Arena, sides: [&Print; 2]) -> Option<Vec<Node>> {
        let zero = vec![Zp::default(); POINTS];
        let with_zero = (0..3).filter_map(|k| self.solution(arena, sides, k, &zero));
        let zeros =
            |entries: &Vec<Node>| entries.iter().filter(|&&node| node == Node::ZERO).count();
        with_zero.max_by_key(zeros).or_else(|| {
            let signed =
                |(_, print): &(Node, Print)| [print.clone(), print.iter().map(|&x| -x).collect()];
            (self.nodes.iter().flat_map(signed))
                .find_map(|given| self.solution(arena, sides, 0, &given))
        })
    }
}

/// Writes the ray's equations with a new unknown, and returns that.
fn lift(arena: &mut Arena, stage: &mut Stage, ray: &Ray) -> Unknown {
    let depth = arena.add_unknown("depth");
    let along = Vec::from_iter(ray.direction.iter().map(|&x| Poly::term(vec![depth], x)));
    for &row in ray.equations.iter().rev() {
        stage.equations.remove(row);
    }
    for (v, along) in ray.vector.iter().zip(&along) {
        stage.equations.push(arena.difference(v, along));
    }
    stage.unknowns.push(depth);
    for f in &mut stage.nonzero {
        let (minus, is_zero) = (arena.builder.constant(-1), Poly::is_zero);
        let mut is_entry = |v: &Poly| {
            [Node::ONE, minus]
                .into_iter()
                .any(|sign| is_zero(&arena.combination([(Node::ONE, &*f), (sign, v)])))
        };
        if ray.vector.iter().any(&mut is_entry) {
            *f = Poly::unknown(depth);
        }
    }
    depth
}

/// A rule of `keep` on the sign of x·v needs only the depth, and whatever else reads v reads λ·x.
/// The signs of all rays go first, since one ray's v may be a part of another's.
fn keep_by_depths(arena: &mut Arena, stage: &mut Stage, rays: &[(Ray, Node)]) {
    let points = stage.points(arena, POINTS);
    let (mut aheads, mut entries) = (Vec::new(), Vec::new());
    for (ray, depth) in rays {
        let vector = arena.nodes_of(&ray.vector);
        aheads.push((arena.dot(&vector, &ray.direction), *depth));
        entries.extend(vector.into_iter().zip(arena.times(*depth, &ray.direction)));
    }
    let keep = &mut stage.way_back.keep;
    let mut rules = Vec::from_iter(keep.iter().map(|rule| rule.node));
    let signs = arena.lookalikes(&rules, &aheads, &points);
    for rule in &mut rules {
        *rule = *signs.get(rule).unwrap_or(rule);
    }
    let changes = arena.lookalikes(&rules, &entries, &points);
    for (rule, node) in keep.iter_mut().zip(arena.rebuilt(&rules, &changes)) {
        rule.node = node;
    }
}
