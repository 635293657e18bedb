//! Finite fields whose elements fit a machine word, built as towers over a prime field.
//!
//! An element of an extension is its vector of coefficients, read as the digits of a number in the
//! base of the size of the ground field. So every field of a tower is an initial range `0..size` of
//! those above it, and the digits in base p are coordinates over the prime field.

mod conway;
mod quotient;
mod tables;

use std::sync::Arc;

use super::{Field, Fp, Int, Ring};
pub use conway::ConwayField;
use quotient::Quotient;
use tables::Tables;

/// Smaller extensions are never made, since interpolation needs many distinct points.
const LEAST_EXTENSION: u64 = 1 << 16;
/// Tables of logarithms up to this length are quick to make, and mostly stay in the cache.
const TABLE_LENGTH: u64 = 1 << 20;
/// The square of a larger field has `LEAST_EXTENSION` elements, and is quick without tables.
const LARGEST_TABULATED_GROUND: u64 = 256;

#[derive(Clone, Debug)]
pub struct GaloisField {
    base: Fp,
    size: u64,
    model: Model,
}

#[derive(Clone, Debug)]
enum Model {
    Prime,
    Logarithms(Arc<Tables>),
    /// GF(p)(√r) for a non-residue r.
    Quadratic(u32),
    Quotient(Arc<Quotient>),
}

impl GaloisField {
    /// Prime fields below this size are too small to draw evaluation points from.
    pub const SMALL: u32 = 1 << 20;

    pub fn prime(base: Fp) -> Self {
        Self { base, size: base.modulus().into(), model: Model::Prime }
    }

    /// An extension with at least `wanted` elements, or else the largest that fits a word.
    pub fn extended_to(&self, wanted: f64) -> Self {
        if self.size as f64 >= wanted {
            return self.clone();
        }
        if self.size <= LARGEST_TABULATED_GROUND {
            let mut degree = 2;
            while self.size.pow(degree) < LEAST_EXTENSION
                || self.size.pow(degree + 1) <= TABLE_LENGTH
            {
                degree += 1;
            }
            let model = Model::Logarithms(Tables::of_extension(self, degree));
            return Self { size: self.size.pow(degree), model, ..*self }.extended_to(wanted);
        }
        self.least_extension(wanted)
    }

    /// The same with the least degree. Its basis over this field is the powers of one element.
    pub fn least_extension(&self, wanted: f64) -> Self {
        let mut degree = 1;
        while (self.size.pow(degree) as f64) < wanted && self.size.checked_pow(degree + 1).is_some()
        {
            degree += 1;
        }
        let size = self.size.pow(degree);
        let model = match (degree, &self.model) {
            (1, _) => return self.clone(),
            _ if self.size <= LARGEST_TABULATED_GROUND && size <= TABLE_LENGTH => {
                Model::Logarithms(Tables::of_extension(self, degree))
            }
            (2, Model::Prime) => Model::Quadratic(least_non_residue(&self.base)),
            _ => Model::Quotient(Arc::new(Quotient::of_degree(self, degree))),
        };
        Self { size, model, ..*self }
    }

    pub fn base(&self) -> &Fp {
        &self.base
    }

    /// The number of elements.
    pub fn order(&self) -> u64 {
        self.size
    }

    /// The degree over the prime field.
    pub fn degree(&self) -> u32 {
        self.size.ilog(self.base.modulus().into())
    }

    /// A basis over the prime field.
    pub fn basis(&self) -> Vec<u64> {
        let p = u64::from(self.base.modulus());
        (0..self.degree()).map(|exponent| p.pow(exponent)).collect()
    }

    /// The coordinates in `basis`, and then zeros.
    pub fn coordinates(&self, mut a: u64) -> impl Iterator<Item = u32> {
        std::iter::repeat_with(move || {
            let (rest, digit) = self.base.div_rem(a);
            a = rest;
            digit
        })
    }

    fn split(&self, a: u64) -> (u32, u32) {
        let (high, low) = self.base.div_rem(a);
        (low, high as u32)
    }

    fn joined(&self, low: u32, high: u32) -> u64 {
        u64::from(low) + u64::from(high) * u64::from(self.base.modulus())
    }
}

fn least_non_residue(field: &Fp) -> u32 {
    let half = u64::from(field.modulus() / 2);
    (2..).find(|r| field.pow(r, half) != 1).expect("half of the units are no squares")
}

impl Ring for GaloisField {
    type Elem = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn integer(&self, n: &Int) -> u64 {
        self.base.integer(n).into()
    }

    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    fn add(&self, a: &u64, b: &u64) -> u64 {
        let base = &self.base;
        if base.modulus() == 2 || *a == 0 || *b == 0 {
            return a ^ b;
        }
        match &self.model {
            Model::Prime => base.add(&(*a as u32), &(*b as u32)).into(),
            Model::Logarithms(tables) => {
                // a + b = a (1 + b/a), and adding 1 touches only the lowest digit.
                let ratio = tables.ratio(*b, *a);
                let low = base.reduce(ratio);
                self.mul(a, &(ratio - u64::from(low) + u64::from(base.add(&low, &1))))
            }
            Model::Quadratic(_) => {
                let (a0, a1) = self.split(*a);
                let (b0, b1) = self.split(*b);
                self.joined(base.add(&a0, &b0), base.add(&a1, &b1))
            }
            Model::Quotient(quotient) => quotient.add(*a, *b),
        }
    }

    fn neg(&self, a: &u64) -> u64 {
        self.mul(a, &u64::from(self.base.modulus() - 1))
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        let base = &self.base;
        match &self.model {
            _ if *a == 0 || *b == 0 => 0,
            Model::Prime => base.reduce(a * b).into(),
            Model::Logarithms(tables) => tables.product(*a, *b),
            Model::Quadratic(r) => {
                let (a0, a1) = self.split(*a);
                let (b0, b1) = self.split(*b);
                let low = base.dot(&[a0, base.mul(&a1, r)], &[b0, b1]);
                self.joined(low, base.dot(&[a0, a1], &[b1, b0]))
            }
            Model::Quotient(quotient) => quotient.mul(*a, *b),
        }
    }

    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        if *b == 0 {
            return None;
        }
        let inverse = match &self.model {
            Model::Logarithms(tables) => tables.ratio(1, *b),
            _ => self.pow(b, self.size - 2),
        };
        Some(self.mul(a, &inverse))
    }
}

impl Field for GaloisField {
    fn characteristic(&self) -> Int {
        self.base.characteristic()
    }

    fn size(&self) -> Int {
        self.size.into()
    }

    fn random(&self, rng: &mut fastrand::Rng) -> u64 {
        rng.u64(..self.size)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_field_axioms_hold_in_extensions_of_every_size() {
        let mut rng = fastrand::Rng::with_seed(4);
        for p in [2, 3, 7, 41, 257, 32003, 2_147_483_647] {
            for wanted in [2.0, 1e5, 1e9, 1e12, 1e30] {
                let field = GaloisField::prime(Fp::new(p)).extended_to(wanted);
                assert!(field.order() as f64 >= wanted.min(1e13));
                for _ in 0..50 {
                    let [a, b, c] = [(); 3].map(|()| field.random_unit(&mut rng));
                    assert_eq!(field.mul(&a, &field.add(&b, &c)), field.dot(&[a, a], &[b, c]));
                    assert_eq!(field.mul(&a, &field.inverse(&a)), 1);
                    assert_eq!(field.sub(&field.add(&a, &b), &b), a);
                    let frobenius = |x: &u64| field.pow(x, p.into());
                    let sum = field.add(&frobenius(&a), &frobenius(&b));
                    assert_eq!(frobenius(&field.add(&a, &b)), sum);
                }
            }
        }
    }
}
