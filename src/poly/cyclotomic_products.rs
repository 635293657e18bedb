//! Products over Q(ζ), as products of integer polynomials in one more variable.
//!
//! Then the coefficients are brought to lowest terms once for each term of the result, and not once
//! for each pair of terms.

use super::{Exponents, Sparse};
use crate::arith::cyclotomic::Cyclotomic;
use crate::arith::{Domain, Int, Integers, Rational, Scalar};
use crate::context::Context;
use crate::failure::Result;

/// With ζ as the last variable, and the denominator that was cleared.
fn with_root(f: &Sparse<Scalar>, order: u32) -> (Sparse<Int>, Int) {
    let denominator =
        Rational::common_denominator(f.coefficients().iter().flat_map(Scalar::coordinates));
    let mut terms = Vec::new();
    for (monomial, coefficient) in f.iter() {
        let mut push = |power: u32, c: &Rational| {
            let exponents: Exponents = monomial.iter().copied().chain([power]).collect();
            terms.push((exponents, c.cleared(&denominator)));
        };
        match coefficient {
            Scalar::Cyclotomic(z) => {
                z.terms().iter().for_each(|(power, c)| push(power * (order / z.order()), c));
            }
            _ => coefficient.coordinates().for_each(|c| push(0, c)),
        }
    }
    (Sparse::from_terms(&Integers, f.variables() + 1, terms), denominator)
}

/// The coefficients must lie in Q(ζ_order).
pub(super) fn product(
    order: u32,
    left: &Sparse<Scalar>,
    right: &Sparse<Scalar>,
    ctx: &Context,
) -> Result<Sparse<Scalar>> {
    let variables = left.variables();
    let (left, left_denominator) = with_root(left, order);
    let (right, right_denominator) = with_root(right, order);
    let share = Rational::new(Int::ONE, left_denominator * right_denominator);
    let product = left.mul(&Integers, &right, ctx)?;
    // The terms descend lexicographically, so those of one monomial are neighbours.
    let mut unread = product.iter().peekable();
    let mut terms = Vec::new();
    while let Some((first, _)) = unread.peek() {
        ctx.check()?;
        let monomial = Exponents::from_slice(&first[..variables]);
        let own = std::iter::from_fn(|| unread.next_if(|term| term.0[..variables] == monomial[..]));
        let own = own.map(|(exponents, c)| (exponents[variables].into(), c.clone().into()));
        let coefficient = Cyclotomic::from_terms(order, own).scaled(&share);
        terms.push((monomial, coefficient.into()));
    }
    Ok(Sparse::from_terms(&Domain::Cyclotomic(order), variables, terms))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random_sparse;

    #[test]
    fn products_agree_with_those_of_the_coefficients() {
        let mut rng = fastrand::Rng::with_seed(66);
        let ctx = &Context::default();
        for order in [3, 4, 5, 9, 12, 35] {
            let domain = &Domain::Cyclotomic(order);
            for _ in 0..10 {
                let [f, g] = [(); 2].map(|()| random_sparse(&mut rng, domain, 3, 12, 4));
                assert_eq!(product(order, &f, &g, ctx).unwrap(), f.mul(domain, &g, ctx).unwrap());
            }
        }
    }
}
