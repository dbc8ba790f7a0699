//! Shorter names within a C header, of which long ones would be a fifth.

use std::cmp::Reverse;
use std::fmt::Write;

use rustc_hash::FxHashMap;

/// Whether it is a name that tracing made up. One that starts with the problem's, as `p3p_k_fma`, is not.
pub(super) fn is_temporary(name: &str) -> bool {
    name.len() > 2 && name.as_bytes()[1].is_ascii_digit() && !name.contains('_')
}

/// The text, cut wherever a name or a number starts or ends.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let runs = text
        .as_bytes()
        .chunk_by(move |a, b| is_letter(a) == is_letter(b));
    runs.scan(0, |end, run| {
        *end += run.len();
        Some(&text[*end - run.len()..*end])
    })
}

/// The wanted words with their counts, the most frequent first.
fn by_frequency(text: &str, is_wanted: impl Fn(&str) -> bool) -> Vec<(&str, usize)> {
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    for word in words(text).filter(|word| is_wanted(word)) {
        *counts.entry(word).or_default() += 1;
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_unstable_by_key(|&(word, count)| (Reverse(count), word));
    counts
}

fn renamed(text: &str, names: &FxHashMap<&str, String>) -> String {
    let name = |word| names.get(word).map_or(word, String::as_str);
    words(text).map(name).collect()
}

/// A traced function, in which the most frequent temporaries have a small letter and a capital.
/// No keyword and no name of the C library looks like that.
pub(super) fn with_short_temporaries(function: &str) -> String {
    let is_wanted = |word: &str| word.starts_with(char::is_lowercase) && is_temporary(word);
    let short = ('a'..='z').flat_map(|small| ('A'..='Z').map(move |big| format!("{small}{big}")));
    let frequent = by_frequency(function, is_wanted).into_iter();
    renamed(
        function,
        &frequent.map(|(word, _)| word).zip(short).collect(),
    )
}

/// The code between macros that stand for its frequent names with the prefix `own`, and the lines
/// that take those macros back.
pub(super) fn with_aliases(code: &str, own: &str) -> String {
    let (mut before, mut after, mut names) = (String::new(), String::new(), FxHashMap::default());
    for (name, count) in by_frequency(code, |word| word.starts_with(own)) {
        let alias = format!("k_{}_", &name[own.len()..]);
        let lines = "#define  \n#undef \n".len() + 2 * alias.len() + name.len();
        // A macro that the code itself defines keeps its name.
        if count * name.len() > count * alias.len() + lines && !name.ends_with("_BODY") {
            let _ = writeln!(before, "#define {alias} {name}");
            let _ = writeln!(after, "#undef {alias}");
            names.insert(name, alias);
        }
    }
    format!("{before}\n{}{after}\n", renamed(code, &names))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_temporaries_are_renamed() {
        let text = with_short_temporaries("t10 = t11 * t11 + 1e10 * p3p_t11 - t110;");
        assert_eq!(text, "aB = aA * aA + 1e10 * p3p_t11 - aC;");
    }

    #[test]
    fn an_alias_is_made_where_it_saves_bytes_and_is_taken_back() {
        let code = "a_long_problem_fma(a_long_problem_rare);".to_owned()
            + &"a_long_problem_fma;\n".repeat(20);
        let text = with_aliases(&code, "a_long_problem_");
        assert!(
            text.starts_with("#define k_fma_ a_long_problem_fma\n\nk_fma_(a_long_problem_rare);")
        );
        assert!(text.ends_with("k_fma_;\n#undef k_fma_\n\n"));
    }
}
