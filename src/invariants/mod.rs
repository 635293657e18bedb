//! Rings and fields of invariants: one file or folder for each thing that is computed.

mod algebraic;
pub mod basis_reduction;
mod expression;
mod forms;
pub mod generators;
pub mod goebel;
pub mod hironaka;
mod matrix_spaces;
mod molien;
pub mod orbit_bases;
mod products;
pub mod rational;
pub mod rewriting;
pub mod spaces;
mod subalgebra;
mod weight_counts;
