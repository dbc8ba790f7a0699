//! The kernel as text, in the part of Rust that reads as C word for word.
//!
//! The files in `source/` are written in it by hand, and the traced stages are printed in it. Each
//! statement stands on one line, each binding states its type, and nothing is generic. `V` is a
//! vector with a root in each lane. `D` is an item: a number in the single call, and in the batch
//! call a vector with an instance in each lane. Functions on `f64` end in `_f`, and on `D` in `_d`.

/// The line before a function that only the Rust has, where it is not worth the time to compile the
/// long stages: in a debug build, and for a processor that is rare.
pub(super) const IF_TABULATED: &str = "#[cfg(any(debug_assertions, not($common)))]";
/// The line before the function that takes its place elsewhere.
pub(super) const IF_PRINTED: &str = "#[cfg(all(not(debug_assertions), $common))]";

/// Everything that the Rust and the C printer share.
#[derive(Default)]
pub(super) struct Text {
    /// Sizes and offsets.
    pub sizes: Vec<(String, usize)>,
    pub numbers: Vec<(&'static str, f64)>,
    pub tables: Vec<(String, Vec<usize>)>,
    /// The tables that only the functions after [`IF_TABULATED`] read.
    pub spare_tables: Vec<String>,
    pub lists: Vec<(&'static str, Vec<f64>)>,
    /// Functions that know no items.
    pub shared: String,
    /// Functions that are compiled once for each meaning of `D`.
    pub stages: String,
    /// Those that only the single call has, ending in `solve_one`.
    pub single: String,
    /// Those that only the batch call has, ending in `solve_many`.
    pub batch: String,
    /// How many numbers of scratch memory both calls need.
    pub work: usize,
}

impl Text {
    pub fn size(&mut self, name: &str, value: usize) {
        self.sizes.push((name.into(), value));
    }

    /// A table, and its length as NAME_LEN.
    pub fn table(&mut self, name: &str, mut entries: Vec<usize>) {
        self.size(&format!("{name}_LEN"), entries.len());
        // C has no empty arrays.
        entries.resize(entries.len().max(1), 0);
        self.tables.push((name.into(), entries));
    }

    pub fn list(&mut self, name: &'static str, mut entries: Vec<f64>) {
        entries.resize(entries.len().max(1), 0.0);
        self.lists.push((name, entries));
    }

    /// How many bits the tables' entries need.
    pub fn entry_bits(&self) -> u32 {
        let mut entries = self.tables.iter().flat_map(|(_, entries)| entries);
        if entries.all(|&entry| u16::try_from(entry).is_ok()) {
            16
        } else {
            32
        }
    }
}

/// A number as both languages read it.
pub(super) fn literal(number: f64) -> String {
    match number.is_finite() {
        true => format!("{number:?}"),
        false => format!("({:?} * 1e308)", f64::MAX.copysign(number)),
    }
}

/// The entries of an array, in lines of about 120 characters.
pub(super) fn wrapped(entries: impl Iterator<Item = String>) -> String {
    let (mut text, mut line_start) = (String::new(), 0);
    for entry in entries {
        if text.is_empty() || text.len() - line_start > 116 {
            line_start = text.len();
            text += "\n    ";
        }
        text += &entry;
        text += ",";
    }
    text + "\n"
}

/// Rewrites each name in a line of code. `rename` also sees the text that follows the name.
pub(super) fn rename_words(
    line: &str,
    mut rename: impl FnMut(&str, &str) -> Option<String>,
) -> String {
    let is_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let (mut result, mut rest) = (String::new(), line);
    while let Some(start) = rest.find(is_word) {
        let length = rest[start..].find(|letter| !is_word(letter));
        let (before, after) = rest.split_at(length.map_or(rest.len(), |length| start + length));
        result += &before[..start];
        result += rename(&before[start..], after)
            .as_deref()
            .unwrap_or(&before[start..]);
        rest = after;
    }
    result + rest
}

/// A function on vectors as one on items.
pub(super) fn for_items(source: &str) -> String {
    rename_words(source, |word, _| match word {
        "V" => Some("D".into()),
        "Vectors" => Some("Items".into()),
        "wide" => Some(String::new()),
        "interpret" | "splat" | "fma" | "fnma" | "abs" | "sqrt" | "pick" | "sin" | "cos" => {
            Some(format!("{word}_d"))
        }
        _ => None,
    })
}

/// Functions on vectors as ones on numbers, without their comments.
pub(super) fn for_numbers(source: &str) -> String {
    const AS_THEY_ARE: [&str; 5] = ["entry", "as_number", "numbers", "inline", "below_f"];
    let code = source.lines().filter(|line| !line.starts_with("///"));
    let renamed = |line: &str| {
        rename_words(line, |word, after| match word {
            "V" => Some("f64".into()),
            "Long" => Some("LongF".into()),
            "Vectors" => Some("Numbers".into()),
            "vectors" => Some("numbers".into()),
            _ if after.starts_with('(') && !AS_THEY_ARE.contains(&word) => {
                Some(format!("{word}_f"))
            }
            _ => None,
        }) + "\n"
    };
    code.map(renamed).collect()
}
