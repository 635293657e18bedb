//! Fields of rational invariants.

pub mod abelian;
