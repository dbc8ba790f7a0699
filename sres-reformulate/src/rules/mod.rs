//! The rules, one to a file. Each changes a stage's equations and extends its way back.
//!
//! A way back must hold on tidy data, where entries are zero and directions are parallel. So no rule
//! divides by a named entry or picks named rows: it divides by a sum of squares or of absolute
//! values, by what the problem says is not zero, or by something in general position.

pub mod chart;
pub mod depth;
pub mod fixed;
pub mod frames;
pub mod implicit;
pub mod linear;
pub mod minors;
pub mod null_space;
pub mod origin;
pub mod plane_frames;
pub mod projector;
pub mod quaternion;
pub mod recognise;
pub mod reduce;
pub mod rotated;
pub mod sphere;
pub mod symmetry;
pub mod torus;

/// "1 equation", "3 equations".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
