//! The plan's tree as Rust.

use sres_kernel::code::{
    Binding, Build, Expression, Function, Inlining, Primitive, Section, Statement, Type, Width,
};

use super::syntax::{Dialect, braced};

/// It prints into a macro, whose `$cpu` enables the processor's instructions, and whose `$common`
/// says whether that processor is worth the time to compile the long stages for.
pub(super) struct Rust;

impl Dialect for Rust {
    fn local(&mut self, name: &str) -> String {
        name.into()
    }

    fn constant(&mut self, name: &str) -> String {
        name.into()
    }

    fn function(&mut self, name: &str) -> String {
        name.into()
    }

    fn primitive(&mut self, primitive: Primitive) -> String {
        primitive.name()
    }

    fn truth(&mut self, truth: bool) -> String {
        truth.to_string()
    }

    fn address(&mut self, of: &Expression) -> String {
        let is_list = matches!(of, Expression::Constant(_));
        format!(
            "&{}{}",
            if is_list { "" } else { "mut " },
            self.expression(of)
        )
    }

    fn zeros(&mut self, zero: &Expression, length: &Expression) -> String {
        format!("[{}; {}]", self.expression(zero), self.expression(length))
    }
}

impl Rust {
    pub fn definition(&mut self, function: &Function) -> String {
        let mut text: String = function
            .about
            .iter()
            .map(|line| format!("/// {line}\n"))
            .collect();
        text += match function.build {
            Build::Any => "",
            Build::Optimised => "#[cfg(all(not(debug_assertions), $common))]\n",
            Build::Quick => "#[cfg(any(debug_assertions, not($common)))]\n",
        };
        // A function that is always inlined has its caller's instructions.
        text += match function.inlining {
            Inlining::Free => "#[$cpu]\n",
            Inlining::Wanted => "#[inline]\n#[$cpu]\n",
            Inlining::Always => "#[inline(always)]\n",
            Inlining::Never => "#[inline(never)]\n#[$cpu]\n",
        };
        if matches!(function.section, Section::Single | Section::Batch) {
            text += "pub ";
        }
        let parameters: Vec<String> = function
            .parameters
            .iter()
            .map(|each| self.binding(each))
            .collect();
        text += &format!("fn {}({}) ", function.name, parameters.join(", "));
        if let Some(result) = &function.result {
            text += &format!("-> {} ", self.kind(result));
        }
        let body = self.block(&function.body);
        match (function.inlining, function.section) {
            // It may call functions for the processor, which only its own callers are marked for.
            (Inlining::Always, Section::Single) => text + "{ unsafe " + &body + " }\n\n",
            _ => text + &body + "\n\n",
        }
    }

    fn kind(&mut self, kind: &Type) -> String {
        match kind {
            Type::Size => "usize",
            Type::Bits => "u64",
            Type::Bool => "bool",
            Type::Real(Width::Number) => "f64",
            Type::Real(Width::Item) => "D",
            Type::Real(Width::Vector) => "V",
            Type::DoubleDouble(Width::Vector) => "DoubleDouble",
            Type::DoubleDouble(_) => "DoubleDoubleF",
            Type::Memory(Width::Number) => "Numbers",
            Type::Memory(Width::Item) => "Items",
            Type::Memory(Width::Vector) => "Vectors",
            Type::Inputs => "Inputs",
            Type::Count => "Count",
            Type::Counts => "Counts",
            Type::Table => "Table",
            Type::Array(entry, length) => {
                return format!("[{}; {}]", self.kind(entry), self.expression(length));
            }
        }
        .into()
    }

    fn binding(&mut self, binding: &Binding) -> String {
        let mutable = if binding.is_mutable { "mut " } else { "" };
        format!("{mutable}{}: {}", binding.name, self.kind(&binding.kind))
    }

    fn block(&mut self, body: &[Statement]) -> String {
        braced(body.iter().map(|each| self.statement(each)))
    }

    fn statement(&mut self, statement: &Statement) -> String {
        match statement {
            Statement::Let(binding, value) => format!(
                "let {} = {};",
                self.binding(binding),
                self.expression(value)
            ),
            Statement::Assign(place, operator, value) => {
                self.assignment(place, *operator, value) + ";"
            }
            Statement::Do(call) => self.expression(call) + ";",
            Statement::If(condition, then, otherwise) => {
                let start = format!("if {} {}", self.expression(condition), self.block(then));
                match &otherwise[..] {
                    [] => start,
                    [next @ Statement::If(..)] => format!("{start} else {}", self.statement(next)),
                    _ => format!("{start} else {}", self.block(otherwise)),
                }
            }
            Statement::For {
                counter,
                range: [from, end],
                is_reversed,
                body,
                ..
            } => {
                let range = format!("{}..{}", self.expression(from), self.expression(end));
                let range = if *is_reversed {
                    format!("({range}).rev()")
                } else {
                    range
                };
                format!("for {counter} in {range} {}", self.block(body))
            }
            Statement::While(condition, body) => {
                format!("while {} {}", self.expression(condition), self.block(body))
            }
            Statement::Block(body) => self.block(body),
            Statement::Return(Some(value)) => format!("return {};", self.expression(value)),
            Statement::Return(None) => "return;".into(),
            Statement::Break => "break;".into(),
            Statement::Continue => "continue;".into(),
            Statement::Cut(unread) => format!("end_block!({});", unread.join(", ")),
        }
    }
}
