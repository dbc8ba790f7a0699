//! The kernel's [text](super::text) as C, line by line.

use rustc_hash::FxHashMap;

use super::text::{IF_PRINTED, IF_TABULATED, rename_words};

/// The C name of each function, constant and type that is in scope.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub functions: FxHashMap<String, String>,
    pub others: FxHashMap<String, String>,
}

/// A function's name, parameters and result, if the line opens one.
fn signature(line: &str) -> Option<(&str, &str, &str)> {
    let (name, rest) = line
        .trim_start_matches("pub ")
        .strip_prefix("fn ")?
        .split_once('(')?;
    let (parameters, result) = rest.strip_suffix(" {")?.split_once(')')?;
    Some((
        name,
        parameters,
        result.strip_prefix(" -> ").unwrap_or("void"),
    ))
}

fn constant(line: &str) -> Option<(&str, &str)> {
    line.strip_prefix("const ")?
        .strip_suffix(';')?
        .split_once(": usize = ")
}

/// `name: Type` as `Type name`, which may be an array.
fn declaration(binding: &str) -> String {
    let (name, kind) = binding
        .trim_start_matches("mut ")
        .split_once(": ")
        .unwrap_or_default();
    match kind
        .strip_prefix('[')
        .and_then(|array| array.split_once("; "))
    {
        Some((kind, length)) => format!("{kind} {name}[{length}"),
        None => format!("{kind} {name}"),
    }
}

fn statement(line: &str) -> String {
    if line == "unroll!();" {
        return "UNROLL".into();
    }
    if let Some((binding, value)) = line
        .strip_prefix("let ")
        .and_then(|rest| rest.split_once(" = "))
    {
        // An array starts as zeros, so C needs only the first.
        let value = match value
            .strip_prefix('[')
            .and_then(|rest| rest.split_once("; "))
        {
            Some((zero, _)) => format!("{{{zero}}};"),
            None => value.into(),
        };
        return format!("{} = {}", declaration(binding), value.replace("&mut ", ""));
    }
    let Some(head) = line.strip_suffix(" {") else {
        return line.into();
    };
    if let Some((counter, range)) = head
        .strip_prefix("for ")
        .and_then(|rest| rest.split_once(" in "))
    {
        let reversed = range.strip_suffix(").rev()").map(|range| &range[1..]);
        let (from, end) = reversed
            .unwrap_or(range)
            .split_once("..")
            .unwrap_or_default();
        return match reversed {
            Some(_) => {
                format!("for (usize {counter} = {end} - 1; {counter} >= {from}; {counter}--) {{")
            }
            None => format!("for (usize {counter} = {from}; {counter} < {end}; {counter}++) {{"),
        };
    }
    let condition = |word: &str| Some(format!("{word}({}) {{", head.strip_prefix(word)?));
    ["if ", "} else if ", "while "]
        .into_iter()
        .find_map(condition)
        .unwrap_or_else(|| line.into())
}

/// The lines that are not there for the Rust compiler's sake alone.
fn lines_for_c(source: &str) -> Vec<&str> {
    let (mut kept, mut lines) = (Vec::new(), source.lines());
    while let Some(line) = lines.next() {
        match line.trim_start() {
            IF_TABULATED => _ = lines.find(|line| line.is_empty()),
            IF_PRINTED => {}
            code if code.starts_with("end_block!") => {}
            _ => kept.push(line),
        }
    }
    kept
}

impl Scope {
    fn rename(&self, line: &str) -> String {
        rename_words(line, |word, after| {
            let function = self.functions.get(word).filter(|_| after.starts_with('('));
            function.or_else(|| self.others.get(word)).cloned()
        })
    }

    /// Translates functions and constants, which join the scope under names that start with `prefix`.
    pub fn translate(&mut self, source: &str, prefix: &str) -> String {
        let lines = lines_for_c(source);
        let (mut result, mut qualifier) = (String::new(), "static inline");
        for (place, line) in lines.iter().enumerate() {
            let code = line.trim_start();
            let indent = &line[..line.len() - code.len()];
            let translated = if let Some(comment) = code.strip_prefix("//") {
                format!("//{}", comment.trim_start_matches('/'))
            } else if code.starts_with("#[inline") {
                qualifier = if !code.contains("never") {
                    "INLINE"
                } else {
                    "STAGE"
                };
                continue;
            } else if let Some((name, value)) = constant(code) {
                self.others.insert(name.into(), format!("{prefix}{name}"));
                self.rename(&format!("#define {name} ({value})"))
            } else if let Some((name, parameters, returned)) = signature(code) {
                self.functions
                    .insert(name.into(), format!("{prefix}{name}"));
                let parameters: Vec<String> = parameters.split(", ").map(declaration).collect();
                let mut head = format!(
                    "{qualifier} {returned} {name}({}) {{",
                    parameters.join(", ")
                );
                let body = || lines[place + 1..].iter().take_while(|line| **line != "}");
                for name in parameters
                    .iter()
                    .filter_map(|parameter| parameter.rsplit(' ').next())
                {
                    if !body().any(|line| line.contains(name)) {
                        head += &format!("\n    (void){name};");
                    }
                }
                qualifier = "static inline";
                self.rename(&head)
            } else {
                self.rename(&statement(code))
            };
            result.extend([indent, &translated, "\n"]);
        }
        result
    }
}
