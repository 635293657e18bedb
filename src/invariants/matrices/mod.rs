//! Invariants of finite matrix groups.

mod basic;
pub mod brauer;
mod by_quotient;
mod by_values;
pub mod matrix_spaces;
pub mod modular;
pub mod nonmodular;
mod orbit_source;
pub mod pieces;
#[cfg(test)]
mod tests;
pub mod transfers;
mod written;
