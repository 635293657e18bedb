//! Invariants of permutation groups, which are orbit sums.

mod coefficients;
mod coordinates;
mod evaluation;
mod fibre;
pub mod goebel;
mod graded;
mod modular;
pub mod orbit_bases;
pub mod routes;
#[cfg(test)]
mod tests;
pub mod transfers;
