//! Polynomials and rational functions.
//!
//! `Sparse` is the working form, over any ring and with numbered variables. `Polynomial` adds names
//! and a domain.

mod cyclotomic_products;
mod divide;
pub mod factor;
pub mod fraction_matrix;
mod gcd;
mod gcd_image;
pub mod interpolation;
mod monomial;
mod multiply;
pub mod notation;
pub mod packing;
mod parameters;
mod permuted;
mod point_values;
mod polynomial;
mod power;
mod rational_function;
pub mod resultant;
mod sparse;
mod substitute;
mod sums;
mod support;
mod symbol;
mod terms;

pub use monomial::{
    Exponents, MAX_EXPONENT, MonomialOrder, checked_exponent, divides, monomial_count,
    monomials_of_degree, times_variable, total_degree,
};
pub use point_values::PowerTable;
pub use polynomial::Polynomial;
pub use rational_function::RationalFunction;
pub use sparse::Sparse;
pub use support::Support;
pub use symbol::Symbol;
pub use terms::Terms;
