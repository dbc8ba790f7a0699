//! Prints the size of each problem's coefficient graph: `operations FILE...`.
//!
//! A step is one multiplication, addition or fused multiply-add. `nullspace` and `\` are left out.

use sres_lang::{Problem, ProblemError};
use sres_poly::{Graph, Node};

fn steps(graph: &Graph, nodes: impl IntoIterator<Item = Node>) -> usize {
    let each = |node| {
        let terms = graph.operation(node).terms();
        terms.len() - usize::from(terms.iter().any(|term| term.left == Node::ONE))
    };
    nodes.into_iter().map(each).sum()
}

fn main() -> Result<(), ProblemError> {
    println!("{:28} equations terms steps at each root", "");
    for path in std::env::args_os().skip(1) {
        let problem = Problem::load(path)?;
        let (equations, graph) = (&problem.system().equations, &problem.system().graph);
        let terms = || equations.iter().flat_map(|equation| equation.terms());
        println!(
            "{:28} {:9} {:5} {:5} {:12}",
            problem.name(),
            equations.len(),
            terms().count(),
            steps(graph, graph.needed(terms().map(|term| term.1))),
            steps(
                graph,
                graph.nodes().filter(|&node| graph.reads_unknowns(node))
            ),
        );
    }
    Ok(())
}
