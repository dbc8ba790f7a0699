//! Generate and run minimal solvers for families of polynomial systems.

#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod convert;
mod fixed;
mod formulation;
mod generate;
mod options;
mod solver;
mod stability;
mod tabulated;

pub use convert::convert;
pub use formulation::{analyze, generate};
pub use generate::Analysis;
pub use options::{Event, Formulation, Goal, Options};
pub use solver::{Recipe, Solver, write_whole};
pub use sres_lang::{Problem, ProblemError, Settings, Variable};
pub use sres_poly::Complex64;
#[doc(hidden)]
pub use sres_solve::draw;
pub use sres_solve::{Root, Shortfall, Solution, SolveOptions};
pub use sres_template::{Error, ErrorKind, Method, Size};
pub use stability::{Accuracy, Stability, TestOptions, TruthErrors, measure};

/// The checks of `sres test --kernel`, `sres gen` and `sres solve` for the faults of real data, and
/// that of the benchmarks on the choice of a solver.
#[doc(hidden)]
pub mod checks {
    pub use crate::generate::stable_members;
    pub use crate::stability::{
        Answers, Audit, ExactConstraint, FarOrigin, Structure, Tally, Verdict, Witness, audit,
        exact_constraint, far_origin, structured_count,
    };
}

/// Templates and their layouts, for the emitters.
#[doc(hidden)]
pub mod template {
    pub use sres_template::{
        Action, BackSubstitution, Combination, Equations, Formulation, Known, Layout, Reciprocal,
        Reduction, Row, Size, Template,
    };
}

/// The traits behind `--field`, `--algebra` and `--linalg`, and the types that they speak in.
pub mod backends {
    pub use sres_backends::{
        Algebra, BackendError, Coefficients, FloatField, Ideal, ModularField, Quotient, RankField,
        RationalField, Tableau, TermOrder, algebra, algebra_plugin, rank_field,
    };
    pub use sres_linalg::{
        Complex64, DEFAULT_BACKEND, Eigen, GeneralizedEigen, LinalgError, LinearAlgebra, Matrix,
        linear_algebra,
    };
    pub use sres_poly::{Graph, Monomial, Node, Polynomial, Sample, Zp};
}
