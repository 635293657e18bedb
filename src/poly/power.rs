//! Products, quotients and powers over the user's domain: denominators are cleared and sizes are
//! foreseen.

use std::f64::consts::LOG10_2;

use super::cyclotomic_products;
use super::{Sparse, Terms, checked_exponent, monomial_count};
use crate::arith::{Domain, Int, Integers, Rational, Ring, Scalar, power_by_squaring};
use crate::context::{Context, Limit};
use crate::failure::Result;

/// The terms of a power are added up whenever they are four times as many as this or as the last
/// sum.
const FIRST_TIDY_LENGTH: usize = 1 << 16;
/// Integers up to this size fit the limbs of the product, so they are multiplied as they are.
const PLAIN_BITS: u64 = 200;
/// Roots of unity become a variable if both factors have more terms than this, unless their order
/// is so high that the powers would swell the product.
const FEW_TERMS: usize = 3;
const SMALL_CONDUCTOR: u32 = 120;

impl<T: Clone + Send + Sync> Sparse<T> {
    pub fn pow<R: Ring<Elem = T>>(&self, ring: &R, exponent: u32, ctx: &Context) -> Result<Self> {
        power_by_squaring(
            self,
            &exponent.into(),
            || Self::one(ring, self.variables()),
            |a, b| a.mul(ring, b, ctx),
        )
    }

    /// Expands `(first term + rest)^exponent`. Products with the short `rest` beat squaring long
    /// polynomials.
    fn binomial_power<R: Ring<Elem = T>>(
        &self,
        ring: &R,
        exponent: u32,
        ctx: &Context,
    ) -> Result<Self> {
        let first = self.exponents(0);
        let rest = self.slice(1..self.len());
        let first_powers = ring.powers(&self.coefficients[0], exponent as usize);
        let mut rest_power = Self::one(ring, self.variables());
        let mut binomial = Int::ONE;
        let mut terms = Terms::new(self.variables());
        let mut tidy_length = FIRST_TIDY_LENGTH;
        for k in (0..=exponent).rev() {
            let monomial: Vec<u32> = first.iter().map(|e| e * k).collect();
            let factor = ring.mul(&ring.integer(&binomial), &first_powers[k as usize]);
            terms.extend(&rest_power.mul(
                ring,
                &Self::from_terms(ring, self.variables(), [(monomial, factor)]),
                ctx,
            )?);
            if terms.len() > 4 * tidy_length {
                let sum = std::mem::replace(&mut terms, Terms::new(self.variables())).finish(ring);
                terms.extend(&sum);
                tidy_length = tidy_length.max(sum.len());
            }
            if k > 0 {
                ctx.check()?;
                rest_power = rest_power.mul(ring, &rest, ctx)?;
                binomial = &(&binomial * &k.into()) / &(exponent - k + 1).into();
            }
        }
        Ok(terms.finish(ring))
    }
}

impl Sparse<Scalar> {
    /// A rational and a primitive integer polynomial whose product this is, unless it has
    /// cyclotomic coefficients.
    pub fn split_content(&self) -> Option<(Rational, Sparse<Int>)> {
        let content = Scalar::content(self.coefficients.iter());
        let integral =
            |c: &Scalar| Some(&c.as_rational()?.cleared(content.denom()) / content.numer());
        self.try_map(&Integers, integral).map(|primitive| (content, primitive))
    }

    pub fn from_integers(f: &Sparse<Int>, factor: &Rational) -> Self {
        f.map(&Domain::QQ, |c| Rational::new(c * factor.numer(), factor.denom().clone()).into())
    }

    fn coefficient_bits(&self) -> u64 {
        self.coefficients.iter().map(Scalar::bits).max().unwrap_or(0)
    }

    pub fn times(&self, domain: &Domain, other: &Self, ctx: &Context) -> Result<Self> {
        if domain.has_characteristic_zero() {
            let bits = (self.coefficient_bits() + other.coefficient_bits()) as f64;
            ctx.allow(Limit::Digits, bits * LOG10_2, "this product")?;
            let is_plain = |f: &Self| {
                f.coefficients
                    .iter()
                    .all(|c| c.as_integer().is_some_and(|n| n.bits() <= PLAIN_BITS))
            };
            if self.len().min(other.len()) > 2
                && !(is_plain(self) && is_plain(other))
                && let Some(((a, f), (b, g))) = self.split_content().zip(other.split_content())
            {
                return Ok(Self::from_integers(&f.mul(&Integers, &g, ctx)?, &(&a * &b)));
            }
            let has_roots = |f: &Self| f.coefficients.iter().any(|c| c.as_rational().is_none());
            if self.len().min(other.len()) > FEW_TERMS
                && domain.conductor() <= SMALL_CONDUCTOR
                && (has_roots(self) || has_roots(other))
            {
                return cyclotomic_products::product(domain.conductor(), self, other, ctx);
            }
        }
        self.mul(domain, other, ctx)
    }

    /// The quotient over a field, if the division leaves no remainder.
    pub fn over(&self, domain: &Domain, divisor: &Self, ctx: &Context) -> Result<Option<Self>> {
        if domain.has_characteristic_zero()
            && divisor.len() > 1
            && let Some(((a, f), (b, g))) = self.split_content().zip(divisor.split_content())
        {
            // By Gauss's lemma the quotient of primitive polynomials is integral.
            return Ok(f
                .divide(&Integers, &g, ctx)?
                .map(|quotient| Self::from_integers(&quotient, &(&a / &b))));
        }
        self.divide(domain, divisor, ctx)
    }

    pub fn power(&self, domain: &Domain, exponent: u32, ctx: &Context) -> Result<Self> {
        let degrees = self.degrees();
        degrees
            .iter()
            .try_for_each(|&d| checked_exponent(u64::from(d) * u64::from(exponent)).map(drop))?;
        let inflated = |f: &Self, factor: u32| {
            f.map_monomials(domain, f.variables(), |m| m.iter().map(|e| e * factor).collect())
        };
        if exponent < 2 || self.is_zero() {
            return self.pow(domain, exponent.min(1), ctx);
        }
        if self.len() == 1 {
            let coefficient = scalar_power(domain, &self.coefficients[0], &exponent.into(), ctx)?;
            return Ok(inflated(self, exponent).map(domain, |_| coefficient.clone()));
        }
        if let Some(field) = domain.prime_ring().word_field()
            && field.modulus() <= exponent
        {
            let p = field.modulus();
            let root = self.power(domain, exponent / p, ctx)?;
            let frobenius = inflated(&root, p).map(domain, |c| match c {
                Scalar::Galois(number) => number.pow(&p.into()),
                Scalar::Rational(_) | Scalar::Cyclotomic(_) => c.clone(),
            });
            return frobenius.mul(domain, &self.power(domain, exponent % p, ctx)?, ctx);
        }
        let in_box: f64 =
            degrees.iter().map(|&d| f64::from(d) * f64::from(exponent) + 1.0).product();
        let free_variables =
            degrees.iter().filter(|&&d| d > 0).count() + usize::from(!self.is_homogeneous());
        let by_degree =
            monomial_count(free_variables, self.degree().saturating_mul(exponent.into()));
        let terms = monomial_count(self.len(), exponent.into()).min(in_box).min(by_degree);
        // A square is no dearer than any product, and those are counted as they grow.
        if exponent == 2 {
            return self.times(domain, self, ctx);
        }
        ctx.allow(Limit::Terms, terms, "this power")?;
        if domain.is_finite() {
            return self.pow(domain, exponent, ctx);
        }
        let bits = f64::from(exponent)
            * ((self.coefficient_bits() - 1) as f64 + (self.len() as f64).log2());
        ctx.allow(Limit::Digits, bits * LOG10_2, "this power")?;
        ctx.allow_bytes(terms * (bits / 8.0 + 48.0), "this power")?;
        match self.split_content() {
            Some((content, f)) => Ok(Self::from_integers(
                &f.binomial_power(&Integers, exponent, ctx)?,
                &content.pow(exponent),
            )),
            None => self.binomial_power(domain, exponent, ctx),
        }
    }
}

/// A power with a non-negative exponent of any size.
pub fn scalar_power(
    domain: &Domain,
    base: &Scalar,
    exponent: &Int,
    ctx: &Context,
) -> Result<Scalar> {
    if let Scalar::Galois(number) = base {
        return Ok(number.pow(exponent));
    }
    if let Some((modulus, residue)) = domain.modulus().zip(base.as_integer()) {
        let cost = exponent.bits() as f64 * (modulus.bits() as f64 / 64.0).powi(2);
        ctx.allow(Limit::Digits, cost / 2000.0, "this modular power")?;
        return Ok(Scalar::integer(residue.big().modpow(&exponent.big(), &modulus.big())));
    }
    if base.is_zero() || base.is_one() {
        return Ok(if exponent.is_zero() { Scalar::ONE } else { base.clone() });
    }
    let period = 2 * base.conductor();
    let is_root_of_unity =
        || base.coordinates().all(|q| q.abs().is_one()) && domain.pow(base, period.into()).is_one();
    if exponent.bits() > 12 && is_root_of_unity() {
        return Ok(domain.pow(base, exponent.residue(period).into()));
    }
    let height =
        base.coordinates().map(|q| q.numer().log2().max(q.denom().log2())).fold(0.0, f64::max);
    let growth = height + (base.coordinates().count() as f64).log2();
    ctx.allow(Limit::Digits, growth * exponent.to_f64() * LOG10_2, "this power")?;
    let exponent = checked_exponent(exponent.to_f64() as u64)?;
    Ok(base
        .as_rational()
        .map_or_else(|| domain.pow(base, exponent.into()), |q| q.pow(exponent).into()))
}
