//! Rings and fields of invariants: one file or folder for each thing that is computed.

mod algebraic;
pub mod basis_reduction;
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

use crate::group::Invariant;
use crate::poly::{Polynomial, Symbol};

/// A polynomial in fresh symbols, and the invariants for which they stand.
pub struct Representation {
    pub expression: Polynomial,
    pub symbols: Vec<Symbol>,
    pub values: Vec<Invariant>,
}
