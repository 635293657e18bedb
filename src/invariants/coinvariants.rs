//! Where a polynomial ring modulo some forms ends.

use super::series::molien::divide_by_period;
use super::series::monomial_ideal;
use crate::arith::Int;
use crate::context::Context;
use crate::failure::Result;
use crate::ideal::leads_up_to;
use crate::linalg::DenseField;
use crate::poly::Sparse;

/// The last degree in which something lies outside the ideal of the forms, if that is at most
/// `reach`. `weights` are the degrees of the variables.
pub fn end<F: DenseField>(
    field: &F,
    forms: &[Sparse<F::Elem>],
    weights: &[u32],
    reach: usize,
    ctx: &Context,
) -> Result<Option<usize>> {
    // Every monomial above `reach` has a divisor that is above it and at most here.
    let top = reach + weights.iter().copied().max().unwrap_or(0) as usize;
    let leads = leads_up_to(field, forms, weights, top as u64, ctx)?;
    let mut series = monomial_ideal::numerator(&leads, weights, ctx)?;
    series.resize(top + 1, Int::ZERO);
    for &weight in weights {
        divide_by_period(&mut series, weight as usize);
    }
    Ok(series.iter().rposition(|count| !count.is_zero()).filter(|&last| last <= reach))
}

/// The last degree of a search for generators, which falls once the ideal that they generate ends.
pub struct Horizon {
    pub top: usize,
    /// The ideal is known not to end before this degree, or is not worth asking.
    next_test: usize,
}

/// The ideal is followed this far beyond the search, which spares repeating its Gröbner basis.
const LOOKAHEAD: usize = 3;

impl Horizon {
    pub fn new(top: usize) -> Self {
        Self { top, next_test: 0 }
    }

    /// To be called after each degree. `end` takes a reach, and gives a degree within it above
    /// which there is no generator.
    pub fn update(
        &mut self,
        degree: usize,
        has_new_generators: bool,
        end: impl FnOnce(usize) -> Result<Option<usize>>,
    ) -> Result<()> {
        if has_new_generators {
            self.next_test = degree + 1;
        } else if degree >= self.next_test && degree < self.top {
            self.next_test = degree + LOOKAHEAD;
            self.top = self.top.min(end(degree + LOOKAHEAD)?.unwrap_or(self.top));
        }
        Ok(())
    }
}
