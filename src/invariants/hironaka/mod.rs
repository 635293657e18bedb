//! The invariants of a finite group as a module over a polynomial subring.
//!
//! `primary` searches for the subring, and `parameters` tests it. `secondary` picks a way to
//! compute modulo the subring, and `products` finds the module's generators in any of them.

mod blocks;
mod by_normal_forms;
mod by_pieces;
mod by_values;
mod components;
pub mod depth;
mod eigenspaces;
pub mod parameters;
mod primary;
mod products;
mod random_systems;
mod secondary;
mod supports;
#[cfg(test)]
mod tests;

pub use primary::{of_degrees, primary_invariants};
pub use secondary::Decomposition;
