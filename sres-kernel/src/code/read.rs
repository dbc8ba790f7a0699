//! A fixed part, from Rust source to the tree.
//!
//! The sources are built into this crate, so anything that the tree lacks is a fault here, and panics.

use std::sync::{LazyLock, Mutex};

use rustc_hash::FxHashMap;
use syn::{BinOp, Expr, FnArg, Item, Lit, Meta, Pat, ReturnType, Stmt, UnOp};

use super::{
    Binding, Build, Expression, Function, Inlining, Operator, Primitive, Section, Statement, Type,
    Width,
};

/// What a source defines.
#[derive(Clone, Default)]
pub(crate) struct Part {
    pub constants: Vec<(String, Expression)>,
    pub functions: Vec<Function>,
}

/// A search plans many kernels, so each source is parsed once.
pub(crate) fn read(source: &'static str, section: Section) -> Part {
    static PARTS: LazyLock<Mutex<FxHashMap<(&str, Section), Part>>> = LazyLock::new(Mutex::default);
    let mut parts = PARTS
        .lock()
        .unwrap_or_else(|poisoned| poisoned.into_inner());
    let part = parts
        .entry((source, section))
        .or_insert_with(|| parse(source, section));
    part.clone()
}

fn parse(source: &str, section: Section) -> Part {
    let start = source.lines().next().unwrap_or_default();
    let file = syn::parse_file(source)
        .unwrap_or_else(|error| panic!("{error}, in the fixed part that starts with: {start}"));
    let mut part = Part::default();
    for item in &file.items {
        let (name, is_read) = match item {
            Item::Const(item) => {
                let constant = expression(&item.expr).map(|value| (item.ident.to_string(), value));
                (&item.ident, constant.map(|each| part.constants.push(each)))
            }
            Item::Fn(item) => {
                let function = function(item, section);
                (
                    &item.sig.ident,
                    function.map(|each| part.functions.push(each)),
                )
            }
            _ => {
                panic!("an item is no constant or function, in the part that starts with: {start}")
            }
        };
        is_read.unwrap_or_else(|| panic!("`{name}` has Rust that a kernel's tree lacks"));
    }
    part
}

fn function(item: &syn::ItemFn, section: Section) -> Option<Function> {
    let (mut about, mut inlining) = (Vec::new(), Inlining::Free);
    for attribute in &item.attrs {
        match &attribute.meta {
            Meta::NameValue(syn::MetaNameValue {
                value: Expr::Lit(line),
                ..
            }) => {
                let Lit::Str(line) = &line.lit else {
                    return None;
                };
                about.push(line.value().trim().to_owned());
            }
            Meta::Path(_) => inlining = Inlining::Wanted,
            Meta::List(list) if list.tokens.to_string() == "never" => inlining = Inlining::Never,
            Meta::List(list) if list.tokens.to_string() == "always" => inlining = Inlining::Always,
            _ => return None,
        }
    }
    let parameter = |input: &FnArg| match input {
        FnArg::Typed(typed) => binding(typed),
        FnArg::Receiver(_) => None,
    };
    Some(Function {
        name: item.sig.ident.to_string(),
        about: first_sentence(about),
        section,
        build: Build::Any,
        inlining,
        parameters: item
            .sig
            .inputs
            .iter()
            .map(parameter)
            .collect::<Option<_>>()?,
        result: match &item.sig.output {
            ReturnType::Default => None,
            ReturnType::Type(_, result) => Some(kind(result)?),
        },
        body: block(&item.block)?,
    })
}

fn binding(typed: &syn::PatType) -> Option<Binding> {
    let Pat::Ident(pattern) = &*typed.pat else {
        return None;
    };
    Some(Binding {
        name: pattern.ident.to_string(),
        kind: kind(&typed.ty)?,
        is_mutable: pattern.mutability.is_some(),
    })
}

fn kind(written: &syn::Type) -> Option<Type> {
    let name = match written {
        syn::Type::Array(array) => {
            return Some(Type::Array(
                kind(&array.elem)?.into(),
                expression(&array.len)?,
            ));
        }
        syn::Type::Path(path) => path.path.get_ident()?.to_string(),
        _ => return None,
    };
    Some(match name.as_str() {
        "usize" => Type::Size,
        "Bits" => Type::Bits,
        "bool" => Type::Bool,
        "f64" => Type::Real(Width::Number),
        "D" => Type::Real(Width::Item),
        "V" => Type::Real(Width::Vector),
        "DoubleDouble" => Type::DoubleDouble(Width::Vector),
        "DoubleDoubleF" => Type::DoubleDouble(Width::Number),
        "Numbers" => Type::Memory(Width::Number),
        "Items" => Type::Memory(Width::Item),
        "Vectors" => Type::Memory(Width::Vector),
        "Inputs" => Type::Inputs,
        "Count" => Type::Count,
        "Counts" => Type::Counts,
        "Table" => Type::Table,
        _ => return None,
    })
}

/// `unroll!();` marks the loop after it.
fn block(block: &syn::Block) -> Option<Vec<Statement>> {
    let (mut body, mut is_unrolled) = (Vec::new(), false);
    for written in &block.stmts {
        match written {
            Stmt::Macro(call) if call.mac.path.is_ident("unroll") => is_unrolled = true,
            Stmt::Local(local) => {
                let Pat::Type(typed) = &local.pat else {
                    return None;
                };
                let value = expression(&local.init.as_ref()?.expr)?;
                body.push(Statement::Let(binding(typed)?, value));
            }
            Stmt::Expr(written, _) => {
                body.push(statement(written, std::mem::take(&mut is_unrolled))?)
            }
            _ => return None,
        }
    }
    Some(body)
}

fn statement(written: &Expr, is_unrolled: bool) -> Option<Statement> {
    Some(match written {
        Expr::Assign(it) => Statement::Assign(expression(&it.left)?, None, expression(&it.right)?),
        Expr::Binary(it) => Statement::Assign(
            expression(&it.left)?,
            Some(operator(&it.op)?),
            expression(&it.right)?,
        ),
        Expr::Call(_) => Statement::Do(expression(written)?),
        Expr::If(it) => {
            let otherwise = match it.else_branch.as_ref().map(|(_, branch)| &**branch) {
                None => Vec::new(),
                Some(Expr::Block(branch)) => block(&branch.block)?,
                Some(branch) => vec![statement(branch, false)?],
            };
            Statement::If(expression(&it.cond)?, block(&it.then_branch)?, otherwise)
        }
        Expr::ForLoop(it) => {
            let Pat::Ident(counter) = &*it.pat else {
                return None;
            };
            let (range, is_reversed) = match &*it.expr {
                Expr::MethodCall(call) if call.method == "rev" => (range(&call.receiver)?, true),
                forwards => (range(forwards)?, false),
            };
            Statement::For {
                counter: counter.ident.to_string(),
                range,
                is_reversed,
                is_unrolled,
                body: block(&it.body)?,
            }
        }
        Expr::While(it) => Statement::While(expression(&it.cond)?, block(&it.body)?),
        Expr::Block(it) => Statement::Block(block(&it.block)?),
        Expr::Return(it) => Statement::Return(match &it.expr {
            Some(value) => Some(expression(value)?),
            None => None,
        }),
        Expr::Break(it) if it.label.is_none() => Statement::Break,
        Expr::Continue(it) if it.label.is_none() => Statement::Continue,
        _ => return None,
    })
}

fn range(written: &Expr) -> Option<[Expression; 2]> {
    match written {
        Expr::Paren(inner) => range(&inner.expr),
        Expr::Range(it) if matches!(it.limits, syn::RangeLimits::HalfOpen(_)) => Some([
            expression(it.start.as_ref()?)?,
            expression(it.end.as_ref()?)?,
        ]),
        _ => None,
    }
}

fn expression(written: &Expr) -> Option<Expression> {
    let boxed = |written: &Expr| expression(written).map(Box::new);
    Some(match written {
        Expr::Paren(it) => expression(&it.expr)?,
        Expr::Lit(it) => match &it.lit {
            Lit::Int(whole) => Expression::Whole(whole.base10_parse().ok()?),
            Lit::Float(number) => Expression::Number(number.base10_parse().ok()?),
            Lit::Bool(truth) => Expression::Bool(truth.value),
            _ => return None,
        },
        Expr::Path(it) => match it.path.get_ident()?.to_string() {
            name if name.starts_with(char::is_uppercase) => Expression::Constant(name),
            name => Expression::Local(name),
        },
        Expr::Call(it) => {
            let Expression::Local(name) = expression(&it.func)? else {
                return None;
            };
            let arguments = it.args.iter().map(expression).collect::<Option<_>>()?;
            match Primitive::named(&name) {
                Some(primitive) => Expression::Primitive(primitive, arguments),
                None => Expression::Call(name, arguments),
            }
        }
        Expr::Index(it) => Expression::Index(boxed(&it.expr)?, boxed(&it.index)?),
        Expr::Field(it) => {
            let syn::Member::Named(name) = &it.member else {
                return None;
            };
            let part = ["high", "low"].into_iter().find(|part| name == part)?;
            Expression::Part(boxed(&it.base)?, part)
        }
        Expr::Unary(it) => match it.op {
            UnOp::Not(_) => Expression::Not(boxed(&it.expr)?),
            UnOp::Neg(_) => Expression::Negative(boxed(&it.expr)?),
            _ => return None,
        },
        Expr::Binary(it) => {
            Expression::Binary(operator(&it.op)?, boxed(&it.left)?, boxed(&it.right)?)
        }
        Expr::Reference(it) => Expression::Address(boxed(&it.expr)?),
        Expr::Repeat(it) => Expression::Zeros(boxed(&it.expr)?, boxed(&it.len)?),
        _ => return None,
    })
}

fn operator(written: &BinOp) -> Option<Operator> {
    Some(match written {
        BinOp::Mul(_) | BinOp::MulAssign(_) => Operator::Multiply,
        BinOp::Div(_) | BinOp::DivAssign(_) => Operator::Divide,
        BinOp::Rem(_) | BinOp::RemAssign(_) => Operator::Remainder,
        BinOp::Add(_) | BinOp::AddAssign(_) => Operator::Add,
        BinOp::Sub(_) | BinOp::SubAssign(_) => Operator::Subtract,
        BinOp::Shl(_) | BinOp::ShlAssign(_) => Operator::ShiftLeft,
        BinOp::Shr(_) | BinOp::ShrAssign(_) => Operator::ShiftRight,
        BinOp::BitAnd(_) | BinOp::BitAndAssign(_) => Operator::BitAnd,
        BinOp::BitXor(_) | BinOp::BitXorAssign(_) => Operator::BitXor,
        BinOp::BitOr(_) | BinOp::BitOrAssign(_) => Operator::BitOr,
        BinOp::Lt(_) => Operator::Less,
        BinOp::Le(_) => Operator::LessOrEqual,
        BinOp::Gt(_) => Operator::Greater,
        BinOp::Ge(_) => Operator::GreaterOrEqual,
        BinOp::Eq(_) => Operator::Equal,
        BinOp::Ne(_) => Operator::NotEqual,
        BinOp::And(_) => Operator::And,
        BinOp::Or(_) => Operator::Or,
        _ => return None,
    })
}

/// A kernel says what each function does. The rest of its comment is for those who change it.
fn first_sentence(mut lines: Vec<String>) -> Vec<String> {
    let ends = |line: &String| line.contains(". ") || line.ends_with('.');
    if let Some(last) = lines.iter().position(ends) {
        lines.truncate(last + 1);
        let end = lines[last].find(". ").map_or(usize::MAX, |place| place + 1);
        lines[last].truncate(end);
    }
    lines
}
