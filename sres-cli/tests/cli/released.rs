//! Every public path of the first release, with its fields, variants and methods. It is enough that
//! this compiles. Methods with type parameters are called by other tests.

#![allow(unused_imports, dead_code)]

macro_rules! fields {
    ($kind:ty: $($field:ident)*) => { $(let _ = |value: &$kind| { let _ = &value.$field; };)* };
}

macro_rules! items {
    ($kind:ty: $($item:ident)*) => { $(let _ = <$kind>::$item;)* };
}

mod poly {
    use sres_poly::{
        Complex64, Distribution, Graph, Instance, Monomial, Node, Op, Polynomial, Product,
        Rational, Rng, Sample, Scalar, Undefined, Values, Zp, null_space_mixer, rank,
    };

    fn members() {
        items!(Values<f64>: new);
        items!(Graph: nodes op as_constant as_float reads_inputs reads_unknowns operations
            later_entry input unknown add subtract multiply divide sqrt sin cos null_space
            solve);
        items!(Monomial: new one unknown exponents degree is_one times_power gcd);
        items!(Node: index ZERO ONE);
        items!(Op: terms operands);
        fields!(Product: left right negative);
        items!(Product: plus minus);
        items!(Polynomial<f64>: new terms support coefficient);
        fields!(Instance<f64>: scene inputs values);
        fields!(Sample: graph draws inputs);
        items!(Sample: with_free_inputs without_scene);
        items!(Zp: new value pow inverse PRIME);
        {
            use Op::{
                Constant, Cos, Divide, Entry, Input, NullSpace, Sin, Solve, Sqrt, Sum, Unknown,
            };
        }
        {
            use Distribution::{Normal, Uniform};
        }
    }
}

mod polytope {
    use sres_polytope::{Polytope, mixed_volume};

    fn members() {
        items!(Polytope: hull unit_simplex dimension vertices is_too_complex minkowski_sum
            lattice_points displaced_lattice_points displacements volume);
    }
}

mod linalg {
    use sres_linalg::{
        Complex64, DEFAULT_BACKEND, Eigen, GeneralizedEigen, LinalgError, LinearAlgebra, Matrix,
        linear_algebra,
    };

    fn members() {
        items!(Matrix<f64>: from_columns rows cols column column_mut as_slice as_mut_slice zeros
            transpose);
        fields!(Eigen: values vectors);
        fields!(GeneralizedEigen: alpha beta vectors);
        {
            use LinalgError::{Missing, NoConvergence, NotFinite, Shape, Singular};
        }
    }
}

mod backends {
    use sres_backends::{
        Algebra, BackendError, Coefficients, FloatField, Ideal, ModularField, Quotient, RankField,
        RationalField, Tableau, TermOrder, algebra, algebra_plugin, rank_field,
    };

    fn members() {
        items!(FloatField: TOLERANCE);
        fields!(Ideal: unknowns equations nonzero);
        fields!(TermOrder: weights);
        items!(TermOrder: grevlex);
        {
            use BackendError::{Failed, Missing, Stopped};
        }
        {
            use Quotient::{Finite, Infinite};
        }
    }
}

mod lang {
    use sres_lang::{
        Condition, Output, PROBLEM_SCHEMA, Problem, ProblemError, Settings, System, Truth,
        Variable, decode_text,
    };

    fn members() {
        fields!(Settings: emit method field algebra linalg goal size effort time_limit seed
            threads);
        items!(Problem: parse name about source declared_roots settings system);
        fields!(Condition: node or_equal);
        fields!(Output: variable nodes);
        fields!(System: inputs unknowns graph equations nonzero outputs keep sample truths);
        items!(System: input_count unknown_count);
        fields!(Truth: name planted computed up_to_scale);
        fields!(Variable: name rows cols);
        items!(Variable: entries);
    }
}

mod core {
    use sres_core::{
        Accuracy, Analysis, Complex64, Error, ErrorKind, Event, Goal, Method, Options, Problem,
        ProblemError, Recipe, Root, Settings, Shortfall, Size, Solution, SolveOptions, Solver,
        Stability, TestOptions, TruthErrors, Variable, analyze, convert, draw, generate, measure,
        write_whole,
    };

    fn members() {
        items!(Error: kind);
        fields!(Analysis: roots mixed_volume);
        fields!(Options: method goal size effort time_limit seed threads field algebra interrupt
            observer);
        items!(Options: for_problem DEFAULT_EFFORT);
        fields!(SolveOptions: linalg polish);
        fields!(Root: unknowns outputs residual real multiplicity);
        fields!(Solution: roots dropped missing shortfall);
        items!(Solution: real_roots);
        fields!(Recipe: method goal size effort seed field algebra cut_short);
        items!(Recipe: of);
        items!(Solver: to_json from_json reseal accuracy is_up_to_date problem root_count size
            method front recipe templates layouts solve solve_with);
        fields!(TestOptions: instances seed solve progress);
        fields!(TruthErrors: name log_errors);
        fields!(Stability: instances mean median failures fail_percent truth_found_percent
            log_residuals truth_errors real_root_counts);
        items!(Stability: accuracy);
        fields!(Accuracy: instances mean median fail_percent truth_found_percent);
        fields!(Size: rows cols);
        items!(Size: eigenproblem matches);
        {
            use ErrorKind::{BadInput, NoSolver};
        }
        {
            use Event::{Progress, Roots, Warning};
        }
        {
            use Goal::{Fast, Small};
        }
        {
            use Method::{Action, Auto, Hidden, Redundant, Resultant, U};
        }
        {
            use Shortfall::{Degenerate, NoEquations, NotFinite, UndefinedOutput};
        }
    }
}

mod core_template {
    use sres_core::template::{
        Action, BackSubstitution, Combination, Equations, Formulation, Known, Layout, Reciprocal,
        Reduction, Row, Size, Template,
    };

    fn members() {
        items!(Action: kept_sign terms FORM_UNIT);
        fields!(BackSubstitution: unknown row);
        items!(BackSubstitution: ROWS);
        fields!(Equations: graph unknowns polynomials);
        fields!(Formulation: reduction reciprocals);
        items!(Formulation: apply);
        fields!(Known: monomial value);
        fields!(Layout: graph rows monomials action products known ratios);
        items!(Layout: new);
        fields!(Reduction: equations leads);
        fields!(Row: equation multiplier);
        fields!(Template: method formulation action rows offline_rows excess reducible basis
            back_substitutions);
        items!(Template: size);
        {
            use Action::{Form, Inverse, Unknown};
        }
        {
            use Reciprocal::{Nonzero, Unknown};
        }
    }
}

mod emit {
    use sres_emit::{EmitError, Language, emit, file_name, identifier};

    fn members() {
        items!(Language: name extension ALL);
        {
            use Language::{C, Matlab, Python, Rust};
        }
        {
            use EmitError::{HiddenVariable, NoInstance, UnknownLanguage};
        }
    }
}

mod core_backends {
    use sres_core::backends::{
        Algebra, BackendError, Coefficients, Complex64, DEFAULT_BACKEND, Eigen, FloatField,
        GeneralizedEigen, Graph, Ideal, LinalgError, LinearAlgebra, Matrix, ModularField, Monomial,
        Node, Polynomial, Quotient, RankField, RationalField, Sample, Tableau, TermOrder, Zp,
        algebra, algebra_plugin, linear_algebra, rank_field,
    };
}
