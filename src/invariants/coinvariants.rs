//! Where a polynomial ring modulo some forms ends.

use super::series::monomial_ideal;
use crate::arith::Int;
use crate::context::Context;
use crate::failure::Result;
use crate::ideal::leads_up_to;
use crate::linalg::DenseField;
use crate::poly::Sparse;

/// Whether the ideal of the forms holds everything above a degree. `weights` are the degrees of the
/// variables.
pub fn end_by<F: DenseField>(
    field: &F,
    forms: &[Sparse<F::Elem>],
    weights: &[u32],
    degree: usize,
    ctx: &Context,
) -> Result<bool> {
    // Every higher monomial has a divisor in this range.
    let top = degree + weights.iter().copied().max().unwrap_or(0) as usize;
    let leads = leads_up_to(field, forms, weights, top as u64, ctx)?;
    let mut series = monomial_ideal::numerator(&leads, weights, ctx)?;
    series.resize(top + 1, Int::ZERO);
    for &weight in weights {
        for i in weight as usize..=top {
            series[i] = &series[i] + &series[i - weight as usize];
        }
    }
    Ok(series[degree + 1..].iter().all(Int::is_zero))
}
