//! Any text as a name or a comment that is safe in every emitted language.

const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi",
    "chi", "psi", "omega",
];

/// A problem's name as it stands in file names and symbols: a letter, then ASCII letters, digits
/// and single underscores. Greek letters are spelled out. A name of that form is unchanged.
pub fn identifier(name: &str) -> String {
    let words = ascii_words(name);
    match words.chars().next() {
        None => "solver".into(),
        Some('0'..='9') => format!("solver_{words}"),
        Some(_) => words,
    }
}

/// The headers of standard C, and those of a host that the kernel or its caller's code includes.
pub(crate) const C_HEADERS: &str = "assert complex ctype errno fenv float inttypes iso646 limits locale \
    math setjmp signal stdalign stdarg stdatomic stdbit stdbool stdckdint stddef stdint stdio stdlib \
    stdnoreturn string tgmath threads time uchar wchar wctype \
    alloca arm_neon emmintrin endian features immintrin intrin malloc memory pthread sched strings \
    unistd windows xmmintrin";

/// Whether Windows takes a file of this name for a device, whatever its extension.
fn is_device(stem: &str) -> bool {
    matches!(
        stem.to_ascii_lowercase().as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'0'..=b'9']
            | [b'l', b'p', b't', b'0'..=b'9']
    )
}

/// The [`identifier`] as the name of a file that every system can hold, without an extension.
#[doc(hidden)]
pub fn file_stem(name: &str) -> String {
    file_stem_apart_from(name, "")
}

/// As [`file_stem`], and none of the `taken` words.
pub(crate) fn file_stem_apart_from(name: &str, taken: &str) -> String {
    let stem = distinct_names([name].into_iter(), taken).remove(0);
    if is_device(&stem) { stem + "_" } else { stem }
}

/// An identifier for each name, none of them equal to another or to one of the `reserved` words.
pub(crate) fn distinct_names<'a>(
    names: impl Iterator<Item = &'a str>,
    reserved: &str,
) -> Vec<String> {
    let mut taken: Vec<String> = Vec::new();
    for mut name in names.map(identifier) {
        while taken.contains(&name) || reserved.split_whitespace().any(|word| word == name) {
            name.push('_');
        }
        taken.push(name);
    }
    taken
}

/// The letters and digits of a text, with one underscore for whatever lies between them.
fn ascii_words(text: &str) -> String {
    let spell = |letter: char| match letter {
        'α'..='ω' => GREEK[letter as usize - 'α' as usize].into(),
        'Α'..='Ω' => GREEK[letter as usize - 'Α' as usize].to_uppercase(),
        '₀'..='₉' => (letter as usize - '₀' as usize).to_string(),
        _ => letter.to_string(),
    };
    let spelled: String = text.chars().map(spell).collect();
    let words = spelled.split(|letter: char| !letter.is_ascii_alphanumeric());
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    words.join("_")
}
