//! The steps from a document to its system.

use rustc_hash::FxHashMap;
use sres_poly::{Node, Sample};

use super::names::{Locals, Meaning, Names, twice};
use super::support::{Placed, coefficients, drop_duplicates};
use super::unknowns::{Unknowns, with_places};
use super::{Leaves, Lowering, Operand};
use crate::algebra::{Compact, Matrix};
use crate::error::{Fault, Span};
use crate::file::{Definition, Document};
use crate::limits::{ENTRIES, Limit, UNKNOWNS};
use crate::syntax::{Declaration, Name};
use crate::{Condition, Output, System, Truth, Variable};

/// A value of `[sample]` that is a ground truth.
type Planted<'a> = (&'a Name, Matrix);

pub(crate) fn system(document: &Document) -> Result<System, Fault> {
    check_count(&document.inputs, ENTRIES)?;
    check_count(&document.unknowns, UNKNOWNS)?;
    let names = Names::of_problem(document)?;
    let mut unknowns = Unknowns::new(&document.unknowns);
    // Only lowering shows which unknowns are angles, and whether a constant is complex.
    loop {
        UNKNOWNS.check(unknowns.count(), document.unknowns[0].name.span)?;
        let (sample, planted) = sample(document, &names, &unknowns)?;
        let leaves = Leaves::Problem(sample.clone().with_free_inputs(unknowns.count()).into());
        let mut lowering = Lowering::new(document, names.clone(), leaves, &unknowns);
        match lowering.system(document, sample, planted).transpose() {
            Some(outcome) if lowering.unknowns == unknowns => return outcome,
            _ => unknowns = lowering.unknowns,
        }
    }
}

fn check_count(declarations: &[Declaration], limit: Limit) -> Result<(), Fault> {
    with_places(declarations).try_for_each(|(declared, first)| {
        limit.check(first + declared.entries(), declared.name.span)
    })
}

fn sample<'a>(
    document: &'a Document,
    names: &Names<'a>,
    unknowns: &Unknowns,
) -> Result<(Sample, Vec<Planted<'a>>), Fault> {
    let mut lowering = Lowering::new(
        document,
        names.of_sample(document)?,
        Leaves::Draws(Vec::new()),
        unknowns,
    );
    let mut inputs = Vec::new();
    for input in &document.inputs {
        let matrix = lowering.value(&input.name)?;
        if let Some(Meaning::Defined(definition)) =
            lowering.names.values.get(input.name.text.as_str())
        {
            same_shape(&definition.name, &matrix, (input.rows, input.cols))
                .map_err(|fault| fault.at(input.name.span, "declared here"))?;
            if let (Leaves::Draws(draws), Some(_)) = (&lowering.leaves, input.kind) {
                lowering.check_kind(input, &matrix, draws.clone())?;
            }
        }
        inputs.extend(matrix.entries);
    }
    lowering.check_values(&document.sample)?;
    let mut planted = Vec::new();
    let outputs: rustc_hash::FxHashSet<&str> = document
        .outputs
        .iter()
        .map(|name| name.text.as_str())
        .collect();
    for Definition { name, .. } in document
        .sample
        .iter()
        .filter(|definition| definition.parameters.is_none())
    {
        let is_truth = match names.values.get(name.text.as_str()) {
            Some(Meaning::Unknown(..) | Meaning::Entries(_)) => true,
            Some(Meaning::Defined(_)) => outputs.contains(name.text.as_str()),
            _ => false,
        };
        if is_truth {
            planted.push((name, lowering.value(name)?));
        }
    }
    let wanted: Vec<Node> = planted
        .iter()
        .flat_map(|truth| &truth.1.entries)
        .chain(&inputs)
        .copied()
        .collect();
    if let Some(first) = document.sample.first() {
        lowering.check_constants(&wanted)?;
        lowering.probe(&wanted, first.name.span)?;
    }
    let compact = Compact::new(&lowering.builder.graph, &wanted, |_, _| None);
    let nodes = planted
        .iter_mut()
        .flat_map(|truth| &mut truth.1.entries)
        .chain(&mut inputs);
    nodes.for_each(|node| *node = compact.node(*node));
    let draws = match lowering.leaves {
        Leaves::Draws(draws) => draws,
        Leaves::Problem(sample) => sample.draws,
    };
    Ok((
        Sample {
            graph: compact.graph,
            draws,
            inputs,
        },
        planted,
    ))
}

fn same_shape(name: &Name, sampled: &Matrix, (rows, cols): (usize, usize)) -> Result<(), Fault> {
    if sampled.shape() == (rows, cols) {
        return Ok(());
    }
    let message = format!(
        "`{}` is {rows}×{cols} in the problem, but {} in [sample]",
        name.text,
        sampled.size()
    );
    Err(Fault::new(message).at(name.span, sampled.size()))
}

impl<'a> Lowering<'a> {
    /// The system, or `None` if some unknowns turn out to be angles.
    fn system(
        &mut self,
        document: &'a Document,
        sample: Sample,
        planted: Vec<Planted<'a>>,
    ) -> Result<Option<System>, Fault> {
        let span = document.equations[0].span;
        let entries = self.entries(&document.equations)?;
        let listed = self.entries(&document.nonzero)?;
        self.check_values(&document.define)?;
        let unknowns = self.with_undeclared_angles(&entries);
        if unknowns != self.unknowns {
            self.unknowns = unknowns;
            return Ok(None);
        }
        let mut entries = self.with_angle_sums(entries, &document.unknowns);
        self.settle(span)?;
        entries.extend(self.constraints(&document.unknowns)?);
        self.probe(&Vec::from_iter(entries.iter().map(|entry| entry.0)), span)?;
        let lengths = self.lengths(&[&entries[..], &listed].concat())?;
        let [equations, nonzero] = if lengths.is_empty() {
            self.polynomials(&entries, &listed, span)?
        } else {
            // `jacobian` and `coeffs` in what follows must not take a length for a free unknown.
            let (squares, expander) = self.adopt(&lengths);
            let own = std::mem::replace(&mut self.expander, expander);
            let polynomials = self.polynomials(&[entries, squares].concat(), &listed, span)?;
            self.expander = own;
            polynomials
        };

        let variables = |all: &[Declaration]| all.iter().map(Declaration::variable).collect();
        let mut system = System {
            inputs: variables(&document.inputs),
            unknowns: variables(&document.unknowns),
            graph: Default::default(),
            equations: self.cleared(equations)?,
            nonzero: self.split_nonzero(nonzero)?,
            outputs: self.outputs(document)?,
            keep: self.keep(document)?,
            sample,
            truths: self.truths(planted, document.up_to_scale.as_deref())?,
            way_back: None,
            imaginary_unit: None,
        };
        self.add_way_back(&mut system, &document.unknowns, &lengths);
        self.finish(&mut system, &lengths, span)?;
        drop_duplicates(&mut system.equations);
        drop_duplicates(&mut system.nonzero);
        Ok(Some(system))
    }

    /// The numerators of the equations, and those of the factors that must not vanish.
    fn polynomials(
        &mut self,
        entries: &[(Node, Span)],
        listed: &[(Node, Span)],
        span: Span,
    ) -> Result<[Vec<Placed>; 2], Fault> {
        let mut equations = self.numerators(entries)?;
        let factors = self.nonzero_factors(listed, entries);
        let mut nonzero = self.numerators(&factors)?;
        self.settle(span)?;
        self.check_constants(&coefficients(
            equations.iter().chain(&nonzero).map(|placed| &placed.0),
        ))?;
        self.trim(&mut equations, span)?;
        self.trim(&mut nonzero, span)?;
        Ok([equations, nonzero])
    }

    pub(super) fn value(&mut self, name: &'a Name) -> Result<Matrix, Fault> {
        let value = self.named(&name.text, name.span, &Locals::default())?;
        self.builder.spend(value.entries.len() / 8);
        self.settle(name.span).map(|()| value)
    }

    /// Lowers every definition of a value, so that a mistake in an unused one is found too.
    fn check_values(&mut self, definitions: &'a [Definition]) -> Result<(), Fault> {
        (definitions
            .iter()
            .filter(|definition| definition.parameters.is_none()))
        .try_for_each(|definition| self.value(&definition.name).map(drop))
    }

    fn outputs(&mut self, document: &'a Document) -> Result<Vec<Output>, Fault> {
        let names: Vec<&Name> = match document.outputs.is_empty() {
            true => document
                .unknowns
                .iter()
                .map(|unknown| &unknown.name)
                .collect(),
            false => document.outputs.iter().collect(),
        };
        let (mut seen, mut count) = (FxHashMap::default(), 0);
        let mut outputs = Vec::new();
        for name in names {
            if let Some(first) = seen.insert(&name.text, name) {
                return Err(twice(first, name));
            }
            let matrix = self.value(name)?;
            count += matrix.entries.len();
            ENTRIES.check(count, name.span)?;
            if matrix.entries.is_empty() {
                return Err(self.mismatch(
                    "an output needs an entry".into(),
                    &[&Operand {
                        matrix,
                        span: name.span,
                    }],
                ));
            }
            let variable = Variable {
                name: name.text.clone(),
                rows: matrix.rows,
                cols: matrix.cols,
            };
            outputs.push(Output {
                variable,
                nodes: matrix.entries,
            });
        }
        Ok(outputs)
    }

    fn keep(&mut self, document: &'a Document) -> Result<Vec<Condition>, Fault> {
        let mut keep = Vec::new();
        for rule in document.keep.iter().flatten() {
            let entries = self.entries(std::slice::from_ref(&rule.difference))?;
            keep.extend(entries.iter().map(|&(node, _)| Condition {
                node,
                or_equal: rule.or_equal,
            }));
        }
        Ok(keep)
    }

    fn truths(
        &mut self,
        planted: Vec<Planted<'a>>,
        up_to_scale: Option<&[Name]>,
    ) -> Result<Vec<Truth>, Fault> {
        for listed in up_to_scale.unwrap_or_default() {
            let known = planted.iter().map(|truth| truth.0.text.as_str());
            if !known.clone().any(|name| name == listed.text) {
                return Err(Fault::new(format!(
                    "`{}` has no ground truth to compare up to scale",
                    listed.text
                ))
                .at(listed.span, "no ground truth")
                .suggest(&listed.text, known)
                .help("a ground truth is an output or unknown that [sample] gives a value"));
            }
        }
        let mut truths = Vec::new();
        for (name, planted) in planted {
            let computed = self.value(name)?;
            same_shape(name, &planted, computed.shape())
                .map_err(|fault| fault.help("in [sample], the name of an output or unknown is its ground truth; rename anything else"))?;
            truths.push(Truth {
                name: name.text.clone(),
                up_to_scale: match up_to_scale {
                    Some(listed) => listed.iter().any(|listed| listed.text == name.text),
                    None => planted.entries.len() > 1 && self.names.is_defined(&name.text),
                },
                planted: planted.entries,
                computed: computed.entries,
            });
        }
        Ok(truths)
    }
}
