//! Which systems have a direct root finder. Only their supports and their root count decide.

use sres_lang::System;

use super::algebra::Terms;
use super::eliminant::eliminate;
use crate::trace::program::Program;

/// Past this degree, the safe path's binomial coefficients are not exact.
const HIGHEST_DEGREE: usize = 48;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Formula,
    Polynomial,
    TwoConics,
    /// Two equations of degree 1 or 2 in the unknown that is not hidden.
    TwoCurves {
        hidden: usize,
    },
    ThreeQuadrics,
}

impl Shape {
    /// The shape, and the degree of the system's eliminant.
    pub fn of(system: &System, roots: usize) -> Option<(Self, usize)> {
        let degrees = system.equations.iter().map(|equation| {
            let degrees = equation
                .support()
                .map(|m| m.exponents().iter().sum::<i32>());
            degrees.max().unwrap_or(0) as usize
        });
        match (
            system.unknown_count(),
            &degrees.collect::<Vec<_>>()[..],
            roots,
        ) {
            (1, &[degree @ 1..=4], _) => Some((Self::Formula, degree)),
            (1, &[degree @ 5..=HIGHEST_DEGREE], _) => Some((Self::Polynomial, degree)),
            (2, [2, 2], 4) => Some((Self::TwoConics, 4)),
            (2, [_, _], 3..=HIGHEST_DEGREE) => {
                let hidden =
                    (0..2).find(|&hidden| degree_when_hiding(system, hidden) == Some(roots))?;
                Some((Self::TwoCurves { hidden }, roots))
            }
            // Roots that `nonzero` rules out are found, and then dropped.
            (3, [2, 2, 2], _) if roots == 8 || !system.nonzero.is_empty() => {
                Some((Self::ThreeQuadrics, 8))
            }
            _ => None,
        }
    }

    /// Whether its roots come from brackets around those of its eliminant.
    pub fn is_bracketed(self, degree: usize) -> bool {
        match self {
            Self::Formula | Self::TwoConics => false,
            _ => degree > 4,
        }
    }

    /// Whether every projective change of coordinates keeps it.
    pub fn is_quadric(self) -> bool {
        matches!(self, Self::TwoConics | Self::ThreeQuadrics)
    }

    pub fn hidden(self) -> usize {
        match self {
            Self::TwoCurves { hidden } => hidden,
            _ => 0,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Formula => "a formula",
            Self::Polynomial => "the real roots of one polynomial",
            Self::TwoConics => "the pencil of two conics",
            Self::TwoCurves { .. } => "a hidden variable of two curves",
            Self::ThreeQuadrics => "a hidden variable of three quadrics",
        }
    }
}

/// The degree of the eliminant of two equations with independent coefficients on these supports.
fn degree_when_hiding(system: &System, hidden: usize) -> Option<usize> {
    let (mut program, mut slots, mut curves) = (Program::new(), 1.., Vec::new());
    for equation in &system.equations {
        let visible = equation.support().map(|m| m.exponents()[1 - hidden]).max();
        matches!(visible, Some(1 | 2)).then_some(())?;
        let terms = equation.support().zip(&mut slots);
        curves.push(Terms(
            terms
                .map(|(m, slot)| (m.exponents().into(), program.vector(slot)))
                .collect(),
        ));
    }
    let root = program.vector(0);
    Some(
        eliminate(&mut program, &curves, hidden, root)
            .polynomial
            .len()
            - 1,
    )
}
