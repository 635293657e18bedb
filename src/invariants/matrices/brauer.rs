//! Hilbert series of a modular matrix group whose order p divides only once.
//!
//! Molien's sum over the elements of order prime to p counts the invariants of every projective
//! module. What it misses comes from the other summands of the polynomial ring, which form a module
//! on the fixed points of a Sylow subgroup (see `transfers`). So that part has a small denominator,
//! and a few kernels give its numerator.

use super::pieces;
use super::transfers::{self, Transfers};
use crate::arith::{Embedding, Field, Int};
use crate::context::Context;
use crate::failure::Result;
use crate::group::MatrixGroup;
use crate::group::matrices::reduced;
use crate::invariants::series::molien::{
    Series, divide_by_period, multiply_by_period, polynomial_in,
};
use crate::poly::{RationalFunction, Symbol};

/// The series times p is `regular` plus the numerator over the factors `1 - t^period`.
pub struct BrauerSeries {
    p: Int,
    regular: Series,
    numerator: Vec<Int>,
    periods: Vec<u32>,
}

/// The degrees of invariants that vanish together at no fixed point but 0.
fn periods(group: &MatrixGroup, ctx: &Context) -> Result<Option<Vec<u32>>> {
    let Some(field) = group.field().word_field() else { return Ok(None) };
    let embedding = Embedding::new(field, 1, 1);
    let Some(generators) = reduced(group.generators(), &embedding) else { return Ok(None) };
    let Some(transfers) = Transfers::new(&field, &generators, &group.order(ctx)?, ctx)? else {
        return Ok(None);
    };
    let mut invariants = Vec::new();
    let mut degree = 0;
    loop {
        degree += 1;
        let basis = pieces::basis(group, degree, ctx)?;
        invariants.extend(basis.iter().filter_map(|f| f.reduced(&embedding)));
        if !basis.is_empty()
            && let Some(degrees) = transfers.degrees_on_fixed_points(&invariants)?
        {
            return Ok(Some(degrees));
        }
    }
}

impl BrauerSeries {
    fn new(
        source: &MatrixGroup,
        regular: impl FnOnce() -> Result<Series>,
        dimensions: impl FnOnce(usize) -> Result<Vec<Int>>,
        ctx: &Context,
    ) -> Result<Option<Self>> {
        let Some(periods) = periods(source, ctx)? else { return Ok(None) };
        let p = source.field().characteristic();
        let regular = regular()?;
        let top = (periods.iter().sum::<u32>() as usize).saturating_sub(source.size());
        let missed = |(all, counted): (&Int, &Int)| &(all * &p) - counted;
        let counted = regular.expand(top, ctx)?;
        let mut numerator = Vec::from_iter(dimensions(top)?.iter().zip(&counted).map(missed));
        for &period in &periods {
            multiply_by_period(&mut numerator, period as usize);
        }
        Ok(Some(Self { p, regular, numerator, periods }))
    }

    /// `None` unless p divides the order just once, and the field is a prime field.
    pub fn of_ring(group: &MatrixGroup, ctx: &Context) -> Result<Option<Self>> {
        let dimensions = |top| pieces::dimensions(group, top, ctx);
        Self::new(group, || Series::of_matrices(group, ctx), dimensions, ctx)
    }

    /// The same for the invariants that are linear in the variables after those of `source`.
    pub fn of_maps(
        source: &MatrixGroup,
        both: &MatrixGroup,
        ctx: &Context,
    ) -> Result<Option<Self>> {
        if !transfers::apply(&both.order(ctx)?, &both.field().characteristic()) {
            return Ok(None);
        }
        let first = source.size();
        let dimension =
            |degree| Ok(pieces::linear_basis(both, first, degree + 1, ctx)?.len().into());
        let dimensions = |top: usize| (0..=top as u32).map(dimension).collect();
        Self::new(source, || Series::of_maps(both, first, ctx), dimensions, ctx)
    }

    /// The dimensions in the degrees `0..=top`.
    pub fn expand(&self, top: usize, ctx: &Context) -> Result<Vec<Int>> {
        let counted = self.regular.expand(top, ctx)?;
        let mut missed = self.numerator.clone();
        missed.resize(top + 1, Int::ZERO);
        for &period in &self.periods {
            divide_by_period(&mut missed, period as usize);
        }
        Ok(counted.iter().zip(&missed).map(|(a, b)| &(a + b) / &self.p).collect())
    }

    pub fn as_function(&self, t: &Symbol, ctx: &Context) -> Result<RationalFunction> {
        let missed = Series::of_polynomial_ring(self.periods.clone()).as_function(t, ctx)?;
        let missed = missed.mul(&polynomial_in(t, self.numerator.clone()).into(), ctx)?;
        let sum = self.regular.as_function(t, ctx)?.add(&missed, ctx)?;
        sum.div(&RationalFunction::integer(self.p.clone()), ctx)
    }
}
