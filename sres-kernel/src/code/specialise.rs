//! Functions on vectors as ones on numbers or on items.

use super::{Expression, Function, Primitive, Statement, Type, Width};

/// Their names get the suffix of the new width, also where they call each other.
pub(crate) fn specialise(functions: &mut [Function], to: Width) {
    let names: Vec<String> = functions.iter().map(|each| each.name.clone()).collect();
    for function in functions {
        function.about = vec![format!("`{}` for another type.", function.name)];
        function.name += to.suffix();
        let parameters = function.parameters.iter_mut().map(|each| &mut each.kind);
        parameters
            .chain(&mut function.result)
            .for_each(|kind| narrow(kind, to));
        function.walk_statements(&mut |statement| {
            if let Statement::Let(binding, _) = statement {
                narrow(&mut binding.kind, to);
            }
        });
        function.walk_expressions(&mut |expression| {
            if let Expression::Primitive(Primitive::Wide, arguments) = expression {
                *expression = arguments.remove(0);
            }
            match expression {
                Expression::Call(name, _) if names.contains(name) => *name += to.suffix(),
                Expression::Primitive(primitive, _) => match primitive {
                    Primitive::LaneWise(_, width @ Width::Vector) | Primitive::Join(width) => {
                        *width = to
                    }
                    Primitive::Other("vectors") if to == Width::Item => {
                        *primitive = Primitive::Items
                    }
                    Primitive::Other(name @ "vectors") => *name = "numbers",
                    _ => {}
                },
                _ => {}
            }
        });
    }
}

fn narrow(kind: &mut Type, to: Width) {
    match kind {
        Type::Real(width @ Width::Vector)
        | Type::DoubleDouble(width @ Width::Vector)
        | Type::Memory(width @ Width::Vector) => *width = to,
        Type::Array(entry, _) => narrow(entry, to),
        _ => {}
    }
}
