//! Joining matrices and taking them apart.

use super::{Locals, Lowered, Lowering, Operand};
use crate::algebra::Matrix;
use crate::error::{Fault, Span};
use crate::limits::ENTRIES;
use crate::syntax::{Expression, Kind};

impl<'a> Lowering<'a> {
    pub(super) fn blocks(&mut self, rows: &'a [Vec<Expression>], locals: &Locals) -> Lowered {
        let mut bands = Vec::new();
        for row in rows {
            let blocks = row
                .iter()
                .map(|block| self.operand(block, locals))
                .collect::<Result<_, _>>()?;
            let span = row[0].span.to(row[row.len() - 1].span);
            bands.push(Operand {
                matrix: self.join(blocks, false)?,
                span,
            });
        }
        self.join(bands, true)
    }

    pub(super) fn stack(
        &mut self,
        item: &'a Expression,
        name: &str,
        list: &'a Expression,
        locals: &Locals,
    ) -> Lowered {
        let mut items = Vec::new();
        for entry in self.lower(list, locals)?.entries {
            let own = [(name, Matrix::scalar(entry))].into_iter().collect();
            items.push(self.operand(
                item,
                &Locals {
                    own,
                    outer: Some(locals),
                },
            )?);
        }
        self.join(items, true)
    }

    /// Empty blocks fit anywhere.
    fn join(&mut self, mut blocks: Vec<Operand>, vertically: bool) -> Lowered {
        blocks.retain(|block| !block.matrix.entries.is_empty());
        let Some(first) = blocks.first() else {
            return Ok(Matrix::default());
        };
        let across = |block: &Operand| {
            if vertically {
                block.matrix.cols
            } else {
                block.matrix.rows
            }
        };
        let (width, mut count) = (across(first), 0);
        for block in &blocks {
            count += block.matrix.entries.len();
            ENTRIES.check(count, block.span)?;
            if across(block) != width {
                let (place, extent) = if vertically {
                    ("above", "columns")
                } else {
                    ("beside", "rows")
                };
                let message = format!(
                    "cannot put a {} {place} a {}",
                    first.matrix.size(),
                    block.matrix.size()
                );
                return Err(self
                    .mismatch(message, &[first, block])
                    .help(format!("they need the same number of {extent}")));
            }
        }
        let matrices = || blocks.iter().map(|block| &block.matrix);
        Ok(if vertically {
            let column = |col| {
                matrices()
                    .flat_map(move |matrix| (0..matrix.rows).map(move |row| matrix.at(row, col)))
            };
            Matrix {
                rows: count / width,
                cols: width,
                entries: (0..width).flat_map(column).collect(),
            }
        } else {
            Matrix {
                rows: width,
                cols: count / width,
                entries: matrices()
                    .flat_map(|matrix| matrix.entries.clone())
                    .collect(),
            }
        })
    }

    pub(super) fn index(
        &mut self,
        whole: &'a Expression,
        indices: &'a [Option<Expression>],
        span: Span,
        locals: &Locals,
    ) -> Lowered {
        if let Kind::Name(name) = &whole.kind
            && let Some(entry) = self.declared_entry(name, indices, locals)?
        {
            return Ok(Matrix::scalar(entry));
        }
        let whole = self.operand(whole, locals)?;
        let matrix = &whole.matrix;
        match indices {
            [flat] => {
                let places = self.places(flat, matrix.entries.len(), "entries", &whole, locals)?;
                Ok(Matrix::column(
                    places.iter().map(|&place| matrix.entries[place]).collect(),
                ))
            }
            [rows, cols] => {
                let rows = self.places(rows, matrix.rows, "rows", &whole, locals)?;
                let cols = self.places(cols, matrix.cols, "columns", &whole, locals)?;
                Ok(self.builder.matrix(rows.len(), cols.len(), |_, i, j| {
                    matrix.at(rows[i], cols[j])
                }))
            }
            _ => Err(Fault::new("a matrix takes one index or two")
                .at(span, format!("given {}", indices.len()))
                .help("for a list of entries, write A[[1, 2, 3]]")),
        }
    }

    /// The places, from 0, that an index picks among `count`.
    fn places(
        &mut self,
        index: &'a Option<Expression>,
        count: usize,
        what: &str,
        whole: &Operand,
        locals: &Locals,
    ) -> Result<Vec<usize>, Fault> {
        let Some(index) = index else {
            return Ok((0..count).collect());
        };
        let picked = self.lower(index, locals)?;
        (picked.entries.iter())
            .map(|&node| match self.whole_entry(node) {
                Some(place @ 1..) if place as u64 <= count as u64 => Ok(place as usize - 1),
                Some(place) => {
                    let help = match place {
                        ..=0 => format!("indices start at 1, so the {what} are 1 to {count}"),
                        _ => format!("the {what} are 1 to {count}"),
                    };
                    let fault = Fault::new(format!("index {place} is out of range"))
                        .at(index.span, "this index");
                    Err(fault
                        .at(whole.span, format!("this is {}", whole.matrix.size()))
                        .help(help))
                }
                None => Err(Fault::new("an index must be a constant whole number")
                    .at(index.span, "not such a number")),
            })
            .collect()
    }
}
