//! Which column holds which input, where a header says so.
//!
//! Columns come in the declared order. A header overrules that only if it names every entry in one
//! style, such as `A[2,1]`, `A_2_1` or `A2`, counted from 1 or from 0.

use sres_core::Variable;

/// Labels of a first column that numbers the rows. pandas and R leave it empty.
const ROW_LABELS: [&str; 8] = [
    "", "id", "index", "instance", "row", "no", "name", "unnamed0",
];

/// A header's labels. An unquoted `A[1,2]` has been cut in two, and is joined again.
pub fn labels(cells: &[&str]) -> Vec<String> {
    let mut labels: Vec<String> = Vec::new();
    for cell in cells {
        match labels.last_mut() {
            Some(last) if last.matches(['[', '(']).count() > last.matches([']', ')']).count() => {
                *last += cell
            }
            _ => labels.push((*cell).to_owned()),
        }
    }
    labels
}

/// The column of each flat input and the table's width, if one of these rows of labels tells.
pub fn columns(
    headings: &[Vec<String>],
    inputs: &[Variable],
) -> Result<Option<(Vec<usize>, usize)>, String> {
    for labels in headings {
        if let Some(columns) = named_columns(labels, inputs)? {
            return Ok(Some((columns, labels.len())));
        }
    }
    let count: usize = inputs.iter().map(Variable::entries).sum();
    for labels in headings.iter().filter(|labels| labels.len() >= count) {
        refuse_other_order(labels, inputs)?;
    }
    let mut indexed = headings.iter().filter_map(|it| before_numbering(it, count));
    if let Some(index) = indexed.find(|&index| index > 0) {
        return Ok(Some(((index..index + count).collect(), index + count)));
    }
    let numbers_rows = |labels: &Vec<String>| {
        labels.len() == count + 1 && ROW_LABELS.contains(&key(&labels[0]).to_lowercase().as_str())
    };
    Ok(headings
        .iter()
        .any(numbers_rows)
        .then(|| ((1..=count).collect(), count + 1)))
}

fn named_columns(labels: &[String], inputs: &[Variable]) -> Result<Option<Vec<usize>>, String> {
    let exact: Vec<String> = labels.iter().map(|label| key(label)).collect();
    let lower: Vec<String> = exact.iter().map(|key| key.to_lowercase()).collect();
    for (first, by_row_and_column) in [(1, true), (0, true), (1, false), (0, false)] {
        let wanted = keys(inputs, first, by_row_and_column);
        let wanted_lower: Vec<String> = wanted.iter().map(|key| key.to_lowercase()).collect();
        if let Some(columns) = places(&wanted, &exact).or_else(|| places(&wanted_lower, &lower)) {
            if by_row_and_column {
                refuse_ambiguous_order(&columns, labels, inputs)?;
            }
            return Ok(Some(columns));
        }
    }
    Ok(None)
}

/// A label without its punctuation.
fn key(label: &str) -> String {
    label
        .chars()
        .filter(|letter| letter.is_alphanumeric())
        .collect()
}

fn keys(inputs: &[Variable], first: usize, by_row_and_column: bool) -> Vec<String> {
    let mut keys = Vec::new();
    for input @ Variable { name, rows, cols } in inputs {
        let name = key(name);
        keys.extend((0..input.entries()).map(|entry| match (rows, cols) {
            (1, 1) => name.clone(),
            (_, 2..) if by_row_and_column => {
                format!("{name}{}{}", entry % rows + first, entry / rows + first)
            }
            _ => format!("{name}{}", entry + first),
        }));
    }
    keys
}

/// Where each wanted key stands, if each has one column to itself.
fn places(wanted: &[String], keys: &[String]) -> Option<Vec<usize>> {
    let only_place = |key: &String, among: &[String]| {
        let place = among.iter().position(|other| other == key)?;
        (!among[place + 1..].contains(key)).then_some(place)
    };
    (wanted.iter())
        .map(|key| only_place(key, wanted).and(only_place(key, keys)))
        .collect()
}

/// In a square matrix, `p12` may be row 1 and column 2, or point 1 and coordinate 2.
fn refuse_ambiguous_order(
    columns: &[usize],
    labels: &[String],
    inputs: &[Variable],
) -> Result<(), String> {
    for (input, columns) in crate::notation::split(inputs, columns) {
        let has_brackets = labels[columns[0]].contains(['[', '(']);
        let size = input.rows;
        let by_rows = (0..size * size).map(|entry| columns[entry % size * size + entry / size]);
        if size > 1 && size == input.cols && !has_brackets && by_rows.is_sorted() {
            let name = &input.name;
            return Err(format!(
                "the header seems to list {name} transposed, row by row; put it column by column, \
                 or write its labels as {name}[row,column]"
            ));
        }
    }
    Ok(())
}

/// A header that cannot be followed may still show that the inputs are not in declared order.
fn refuse_other_order(labels: &[String], inputs: &[Variable]) -> Result<(), String> {
    let names: Vec<String> = inputs.iter().map(|input| key(&input.name)).collect();
    let input_of = |label: &String| {
        let label = key(label);
        let is_entry = |name: &String| {
            let index = label.strip_prefix(name.as_str());
            index.is_some_and(|index| index.bytes().all(|byte| byte.is_ascii_digit()))
        };
        (names.iter().position(|name| *name == label)).or_else(|| names.iter().position(is_entry))
    };
    let named: Vec<usize> = labels.iter().filter_map(input_of).collect();
    match named.windows(2).find(|pair| pair[0] > pair[1]) {
        Some(&[later, earlier]) => Err(format!(
            "the header has {} before {}, against the declared order, and does not name every \
             entry; reorder the columns, or label each as NAME[row,column]",
            inputs[later].name, inputs[earlier].name
        )),
        _ => Ok(()),
    }
}

/// How many labels of an index stand before the header `0,1,2,…` that pandas gives a table without
/// names, if this is one.
pub fn before_numbering(cells: &[impl AsRef<str>], needed: usize) -> Option<usize> {
    let index = cells.len().checked_sub(needed).filter(|_| needed > 0)?;
    let number = |cell: &_| super::cell::number(AsRef::<str>::as_ref(cell));
    let is_place = |(cell, place): (&_, usize)| number(cell) == Some(place as f64);
    let is_label = |cell: &_| number(cell).is_none();
    let is_numbering = cells[index..].iter().zip(0..).all(is_place);
    (is_numbering && cells[..index].iter().all(is_label)).then_some(index)
}
