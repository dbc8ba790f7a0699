//! CSV and its kin: a row for each instance.
//!
//! The first row of numbers settles the separator. Text above it is a title or a header, and any
//! later row that is not like it is an error: no row of data is ever passed over.

use csv_core::{ReadRecordResult, ReaderBuilder};
use sres_core::Variable;

use super::decode::Text;
use super::{Instance, cell, expected, header};
use crate::failure::Failure;
use crate::notation::{counted, entry_names};
use crate::terminal;

/// In the order of preference. A space stands for any run of white space.
const SEPARATORS: [u8; 5] = [b';', b'\t', b'|', b',', b' '];

/// How many of the lines above the data may be its header, since units or notes may follow that.
const HEADINGS: usize = 4;

/// With fewer inputs, a row `0,1` is as likely an instance as the header that pandas writes.
const FEWEST_NUMBERED: usize = 3;

pub fn read(
    text: &mut Text,
    inputs: &[Variable],
    accept: &mut dyn FnMut(Instance) -> bool,
) -> Result<(), Failure> {
    let names = entry_names(inputs);
    let mut splitters = SEPARATORS.map(Splitter::new);
    let mut headings: Vec<String> = Vec::new();
    let mut table: Option<Table> = None;
    // The line of a header `0,1,2,…`.
    let mut numbering = None;
    while let Some((number, line)) = text.next_line()? {
        let at_row = |cause| {
            Failure::bad_input(format!("row {number}: {cause}")).with_help(expected(inputs))
        };
        let content = cell::trimmed(&line);
        if content
            .chars()
            .all(|letter| ",;|\"".contains(letter) || letter.is_whitespace())
        {
            continue;
        }
        let comment = uncommented(content);
        let is_heading = |heading: &String| content == cell::trimmed(heading);
        let table = match &mut table {
            Some(_) if comment.is_some() => continue,
            Some(table) => {
                if headings.iter().any(is_heading) && table.may_be_header(&line) {
                    continue;
                }
                table
            }
            None if content.starts_with('{') || content.starts_with("[{") => {
                return Err(at_row(
                    "this is JSON, which allows no text or comment above it".into(),
                ));
            }
            None => {
                let choice = best_splitter(&mut splitters, &line, names.len());
                let splitter = &mut splitters[choice];
                let has_header =
                    (headings.iter()).any(|it| splitter.cells(it).len() >= names.len());
                let cells = splitter.cells(&line);
                let index = header::before_numbering(&cells, names.len()).filter(|_| !has_header);
                let is_as_pandas = names.len() >= FEWEST_NUMBERED && cells.first() == Some(&"0");
                let is_numbering = index.is_some_and(|it| it > 0 || is_as_pandas);
                if index == Some(0) && is_numbering {
                    numbering = Some(number);
                } else if index == Some(0) {
                    terminal::warn(format!(
                        "row {number} counts from 0, as the header that pandas writes does, but is \
                         read as an instance; if it is a header, write the file with header=False"
                    ));
                }
                if comment.is_some() || is_numbering || !is_data(&cells, names.len()) {
                    headings.insert(0, comment.unwrap_or(&line).to_owned());
                    headings.truncate(HEADINGS);
                    continue;
                }
                if let Some(row) = numbering.take() {
                    terminal::warn(format!(
                        "row {row} counts from 0, so it is read as the header that pandas writes; \
                         if it is an instance, put a header above it"
                    ));
                }
                let separator = SEPARATORS[choice];
                table.insert(Table::new(separator, &headings, &line, inputs).map_err(at_row)?)
            }
        };
        let inputs = table.numbers(&line, &names).map_err(at_row)?;
        if !accept(Instance {
            line: number,
            inputs,
        }) {
            break;
        }
    }
    // With no row under it, it was no header.
    if let Some(line) = numbering {
        let inputs = (0..names.len()).map(|place| place as f64).collect();
        accept(Instance { line, inputs });
    }
    Ok(())
}

/// The text of a comment line. NumPy writes its header as one.
fn uncommented(line: &str) -> Option<&str> {
    let text = ["#", "%", "//"]
        .iter()
        .find_map(|mark| line.strip_prefix(mark));
    text.filter(|_| !cell::is_spreadsheet_error(line))
}

/// The separator that gives exactly the numbers that are needed, or else the most numbers.
fn best_splitter(splitters: &mut [Splitter], line: &str, needed: usize) -> usize {
    let scores = splitters.iter_mut().enumerate().map(|(place, splitter)| {
        let occurs = line.as_bytes().contains(&splitter.separator);
        let cells = splitter.cells(line);
        let numbers = cells
            .iter()
            .filter(|cell| cell::number(cell).is_some())
            .count();
        let fits = numbers == needed && cells.len() == needed;
        ((occurs, fits, numbers, std::cmp::Reverse(place)), place)
    });
    scores.max().map_or(0, |(_, place)| place)
}

/// Whether a row is meant as an instance, rather than as a title or a header.
fn is_data(cells: &[&str], needed: usize) -> bool {
    let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
    let meant = cells
        .iter()
        .filter(|cell| cell::is_meant_as_number(cell))
        .count();
    let exact = cells
        .iter()
        .filter(|cell| cell::number(cell).is_some())
        .count();
    match filled {
        _ if exact >= needed.max(1) => true,
        _ if filled == needed => exact > 0 || 2 * meant > filled,
        _ => exact > 0 && 2 * exact > filled,
    }
}

/// Cuts lines into trimmed cells, without the empty ones at the end.
struct Splitter {
    separator: u8,
    reader: csv_core::Reader,
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Splitter {
    fn new(separator: u8) -> Self {
        Self {
            separator,
            reader: ReaderBuilder::new().delimiter(separator).build(),
            bytes: Vec::new(),
            ends: Vec::new(),
        }
    }

    fn cells<'a>(&'a mut self, line: &'a str) -> Vec<&'a str> {
        let mut cells: Vec<&str> = match self.separator {
            b' ' => line.split_whitespace().map(cell::trimmed).collect(),
            _ => self.quoted_cells(line),
        };
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }

    fn quoted_cells(&mut self, line: &str) -> Vec<&str> {
        self.bytes.resize(line.len() + 1, 0);
        self.ends.resize(line.len() + 2, 0);
        self.reader.reset();
        let (_, _, written, ended) =
            self.reader
                .read_record(line.as_bytes(), &mut self.bytes, &mut self.ends);
        // Empty input tells the reader that the record is over.
        let (result, _, _, last) =
            self.reader
                .read_record(&[], &mut self.bytes[written..], &mut self.ends[ended..]);
        let count = if result == ReadRecordResult::Record {
            ended + last
        } else {
            ended
        };
        let mut start = 0;
        let cell = |&end: &usize| {
            let bytes = &self.bytes[std::mem::replace(&mut start, end)..end];
            cell::trimmed(str::from_utf8(bytes).unwrap_or("\u{fffd}"))
        };
        self.ends[..count].iter().map(cell).collect()
    }
}

/// The form that the first row of numbers set for all.
struct Table {
    splitter: Splitter,
    /// The column of each flat input.
    columns: Vec<usize>,
    /// How many cells a row may have.
    width: usize,
    decimal_mark: Option<char>,
}

impl Table {
    /// `headings` are the lines above the first row, the nearest first.
    fn new(
        separator: u8,
        headings: &[String],
        first_row: &str,
        inputs: &[Variable],
    ) -> Result<Self, String> {
        let needed: usize = inputs.iter().map(Variable::entries).sum();
        let mut splitter = Splitter::new(separator);
        let headings: Vec<Vec<String>> = headings
            .iter()
            .map(|line| header::labels(&splitter.cells(line)))
            .collect();
        let cells = splitter.cells(first_row);
        // pandas may leave out the label of its index, and does when it prints a table.
        let is_indexed = cells.len() == needed + 1
            && cells[0].parse::<u64>().is_ok()
            && (headings.iter()).any(|it| header::before_numbering(it, needed) == Some(0));
        // A table may start some columns in.
        let margin = cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = margin
            .max(is_indexed.into())
            .min(cells.len().saturating_sub(needed));
        let fits = |(columns, width): &(Vec<usize>, usize)| {
            cells.len() <= *width && columns.iter().all(|&column| column < cells.len())
        };
        // A header that reorders the columns holds even if the row does not fit it.
        let (columns, width) = header::columns(&headings, inputs)?
            .filter(|told| fits(told) || !told.0.is_sorted())
            .unwrap_or_else(|| ((margin..margin + needed).collect(), margin + needed));
        let decimal_mark = None;
        Ok(Self {
            splitter,
            columns,
            width,
            decimal_mark,
        })
    }

    /// Whether a row that repeats a heading is one. Among whole numbers, `0,1,2` is an instance.
    fn may_be_header(&mut self, line: &str) -> bool {
        let cells = self.splitter.cells(line);
        self.decimal_mark.is_some() || cells.iter().any(|it| cell::number(it).is_none())
    }

    fn numbers(&mut self, line: &str, names: &[String]) -> Result<Vec<f64>, String> {
        let separator = self.splitter.separator;
        let cells = self.splitter.cells(line);
        if cells.len() > self.width || self.columns.iter().any(|&column| column >= cells.len()) {
            return Err(wrong_width(cells.len(), self.width, separator));
        }
        let used = || self.columns.iter().map(|&column| cell::bare(cells[column]));
        let mut numbers = Vec::with_capacity(names.len());
        for ((column, name), cell) in self.columns.iter().zip(names).zip(used()) {
            let wrong = |cause: &str| format!("column {} ({name}) {cause}", column + 1);
            let holds = |cause: &str| wrong(&format!("holds {}, {cause}", cell::excerpt(cell)));
            numbers.push(cell::number(cell).ok_or_else(|| match cell {
                "" => wrong("is empty"),
                _ => holds("which is not a number"),
            })?);
            let Some(mark) = cell.chars().find(|letter| matches!(letter, '.' | ',')) else {
                continue;
            };
            let is_surely_decimal =
                |cell: &str| cell.contains(',') && !cell::might_group_thousands(cell);
            if mark == ','
                && self.decimal_mark.is_none()
                && separator != b';'
                && !used().any(is_surely_decimal)
            {
                return Err(holds(
                    "whose comma may mark decimals or thousands; use decimal points, or semicolons between cells",
                ));
            }
            if *self.decimal_mark.get_or_insert(mark) != mark {
                return Err(holds(
                    "but the file mixes decimal points and commas; use one, and no thousands separator",
                ));
            }
        }
        Ok(numbers)
    }
}

fn wrong_width(found: usize, needed: usize, separator: u8) -> String {
    let hint = if separator == b',' && (needed + 1..=2 * needed).contains(&found) {
        " (with decimal commas, put semicolons between the cells)"
    } else if found < needed {
        " (an instance takes one whole row: if each is a column, the table is transposed)"
    } else {
        ""
    };
    format!(
        "it has {}, but an instance needs {needed}{hint}",
        counted(found, "value")
    )
}
