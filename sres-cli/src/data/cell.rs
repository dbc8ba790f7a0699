//! Numbers as spreadsheets, programs and people write them.

/// What programs write where they have no value.
const MISSING: [&str; 6] = ["na", "n/a", "null", "none", "nil", "missing"];

/// How Python prints a number of these types, after any module's name: `np.float64(0.5)`.
const WRAPPERS: [&str; 7] = [
    "float",
    "int",
    "uint",
    "longdouble",
    "array",
    "tensor",
    "Decimal",
];

/// The cell without the space and the quotes around it.
pub fn trimmed(cell: &str) -> &str {
    cell.trim_matches(|letter: char| {
        letter.is_whitespace() || matches!(letter, '"' | '\'' | '\u{feff}' | '\u{200b}' | '\u{1a}')
    })
}

/// The value of a trimmed cell, in which a comma is a decimal mark.
pub fn number(cell: &str) -> Option<f64> {
    let plain = |letter| match letter {
        '\u{2212}' | '\u{2013}' => '-',
        ',' => '.',
        // Fortran's exponent.
        'd' | 'D' => 'e',
        _ => letter,
    };
    (cell.parse().ok())
        .or_else(|| cell.chars().map(plain).collect::<String>().parse().ok())
        .or_else(|| unwrapped(cell)?.parse().ok())
}

/// The number inside a cell such as `np.float64(0.5)`, or else the whole cell.
pub fn bare(cell: &str) -> &str {
    unwrapped(cell).unwrap_or(cell)
}

fn unwrapped(cell: &str) -> Option<&str> {
    let (name, inside) = cell.strip_suffix(')')?.split_once('(')?;
    let (module, name) = name.rsplit_once('.').unwrap_or(("", name));
    let kind = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    // A header may label the entries of an input `array(1)`, `array(2)`.
    let is_label = module.is_empty() && inside.bytes().all(|byte| byte.is_ascii_digit());
    let is_name = module.chars().all(char::is_alphabetic);
    (WRAPPERS.contains(&kind) && is_name && !is_label).then(|| trimmed(inside))
}

/// Whether a decimal fraction stands in the cell apart from any name, as in `x=0.5` or `f(0.5)`.
fn holds_fraction(cell: &str) -> bool {
    let is_fraction = |word: &str| word.contains('.') && word.parse::<f64>().is_ok();
    cell.split(|letter: char| {
        !letter.is_alphanumeric() && !"._+-".contains(letter) && letter != ' '
    })
    .any(is_fraction)
}

/// Whether a spreadsheet's error, such as `#N/A` or `#DIV/0!`, starts the text.
pub fn is_spreadsheet_error(text: &str) -> bool {
    [
        "#N/A", "#DIV/0", "#VALUE", "#NUM!", "#REF!", "#NAME?", "#NULL!",
    ]
    .iter()
    .any(|error| text.starts_with(error))
}

/// Whether the cell stands for a number, be it mistyped or missing. Labels do not.
pub fn is_meant_as_number(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['+', '-', '\u{2212}', '.', '(']);
    unsigned.starts_with(|letter: char| letter.is_ascii_digit())
        || number(cell).is_some()
        || holds_fraction(cell)
        || is_spreadsheet_error(cell)
        || MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a comma here might as well separate thousands, as in `1,234`.
pub fn might_group_thousands(cell: &str) -> bool {
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = cell.trim_start_matches(['+', '-', '\u{2212}']);
    unsigned.split_once(',').is_some_and(|(high, low)| {
        (1..=3).contains(&high.len())
            && !high.starts_with('0')
            && low.len() == 3
            && digits(high)
            && digits(low)
    })
}

/// The start of a cell or a value, to quote in an error.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
