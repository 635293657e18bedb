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
    if values.iter().all(|value| value.len() <= 1) {
        return Ok(with_terms_for_variables(field, f, values));
    }
    let mut terms: Vec<_> = f.iter().collect();
    crate::sorting::by(&mut terms, |a, b| b.0.cmp(&a.0));
    horner(field, &terms, values, 0, ctx)
}

/// Each value is a term or zero, as on the fixed points of a permutation.
fn with_terms_for_variables<F: Field>(
    field: &F,
    f: &Sparse<F::Elem>,
    values: &[Sparse<F::Elem>],
) -> Sparse<F::Elem> {
    let count = values[0].variables();
    let factor =
        |value: &Sparse<F::Elem>| value.coefficients().first().cloned().unwrap_or(field.zero());
    let coefficients = f.term_values(field, &Vec::from_iter(values.iter().map(factor)));
    let image = |(term, coefficient): (usize, F::Elem)| {
        let mut monomial = Exponents::from_elem(0, count);
        f.for_each_factor(term, |variable, times| {
            values[variable].for_each_factor(0, |own, exponent| monomial[own] += times * exponent);
        });
        (monomial, coefficient)
    };
    let terms = coefficients.into_iter().enumerate().filter(|(_, c)| !field.is_zero(c));
    Sparse::from_terms(field, count, terms.map(image))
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
