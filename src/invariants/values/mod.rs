//! Invariants held by their values at points, where products are pointwise.

pub mod blocks;
mod choice;
pub mod engine;
pub mod jacobian;
pub mod membership;
pub mod pointwise;
pub mod product_span;
pub mod random_points;
pub mod reflection_fibre;
pub mod sample;
pub mod subalgebra;

pub use choice::choose;
