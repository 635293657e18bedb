//! Polynomials on an affine subspace, over any field.

use crate::arith::Field;
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::Matrix;
use crate::poly::{Exponents, Sparse};

/// The points `origin + t * directions`, as a polynomial in t for each variable.
pub fn parametrized<F: Field>(
    field: &F,
    origin: &[F::Elem],
    directions: &Matrix<F::Elem>,
) -> Vec<Sparse<F::Elem>> {
    let coordinate = |(x, slopes): (&F::Elem, &[F::Elem])| {
        let constant = Sparse::constant(field, directions.height(), x.clone());
        Sparse::linear_form(field, slopes).add(field, &constant)
    };
    origin.iter().zip(directions.transposed().rows()).map(coordinate).collect()
}

/// `f` with a polynomial put for each variable, by Horner's rule.
pub fn restricted<F: Field>(
    field: &F,
    f: &Sparse<F::Elem>,
    values: &[Sparse<F::Elem>],
    ctx: &Context,
) -> Result<Sparse<F::Elem>> {
    let mut terms: Vec<_> = f.iter().collect();
    crate::sorting::by(&mut terms, |a, b| b.0.cmp(&a.0));
    horner(field, &terms, values, 0, ctx)
}

/// The terms descend lexicographically, and agree before `variable`.
fn horner<F: Field>(
    field: &F,
    terms: &[(Exponents, &F::Elem)],
    values: &[Sparse<F::Elem>],
    variable: usize,
    ctx: &Context,
) -> Result<Sparse<F::Elem>> {
    let count = values[0].variables();
    let Some((first, coefficient)) = terms.first() else { return Ok(Sparse::zero(count)) };
    if first[variable..].iter().all(|&e| e == 0) {
        return Ok(Sparse::constant(field, count, (*coefficient).clone()));
    }
    let mut sum = Sparse::zero(count);
    let mut runs = terms.chunk_by(|a, b| a.0[variable] == b.0[variable]).peekable();
    while let Some(run) = runs.next() {
        let inner = || horner(field, run, values, variable + 1, ctx);
        sum = sum.add(field, &stacker::maybe_grow(1 << 16, 1 << 22, inner)?);
        let next_exponent = runs.peek().map_or(0, |next| next[0].0[variable]);
        for _ in next_exponent..run[0].0[variable] {
            sum = sum.mul(field, &values[variable], ctx)?;
        }
    }
    Ok(sum)
}
