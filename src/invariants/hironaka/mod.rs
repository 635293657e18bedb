//! The invariants of a finite group as a module over a polynomial subring.

mod primary;
mod secondary;

pub use primary::{is_system_of_parameters, primary_invariants};
pub use secondary::secondary_invariants;
