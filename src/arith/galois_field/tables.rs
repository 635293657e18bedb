//! Multiplication in a small field by tables of logarithms.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::GaloisField;
use super::quotient::{Quotient, is_primitive, some_monic};
use crate::arith::Ring;

pub struct Tables {
    /// Two periods of the powers of a generator.
    powers: Vec<u32>,
    logarithms: Vec<u32>,
}

impl std::fmt::Debug for Tables {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Tables({})", self.logarithms.len())
    }
}

impl Tables {
    /// They are made once for each degree and ground field, which is small enough to be known by
    /// its size.
    pub fn of_extension(ground: &GaloisField, degree: u32) -> Arc<Self> {
        static CACHE: Mutex<BTreeMap<(u64, u32), Arc<Tables>>> = Mutex::new(BTreeMap::new());
        let mut cache = CACHE.lock().unwrap_or_else(PoisonError::into_inner);
        let make = || {
            let modulus = some_monic(ground, degree, |f| is_primitive(ground, f));
            Arc::new(Self::new(&Quotient::new(ground, &modulus)))
        };
        cache.entry((ground.size, degree)).or_insert_with(make).clone()
    }

    /// The modulus of the quotient must be primitive.
    pub fn new(Quotient { ground, overflow }: &Quotient) -> Self {
        let base = ground.base;
        let size = ground.size.pow(overflow.len() as u32) as u32;
        let step = ground.degree() as usize;
        // For each top coefficient, what a multiplication by the generator adds to the coordinates.
        let carry = |top: u64| {
            let coefficients = overflow.iter().map(|c| ground.mul(c, &top));
            Vec::from_iter(coefficients.flat_map(|c| ground.coordinates(c).take(step)))
        };
        let carries = Vec::from_iter((0..ground.size).map(carry));
        let number = |digits: &[u32]| digits.iter().rev().fold(0, |n, d| n * base.modulus() + d);
        let mut coordinates = vec![0; overflow.len() * step];
        coordinates[0] = 1;
        let mut powers = Vec::with_capacity(2 * size as usize);
        let mut logarithms = vec![0; size as usize];
        for exponent in 0..size - 1 {
            let element = number(&coordinates);
            powers.push(element);
            logarithms[element as usize] = exponent;
            coordinates.rotate_right(step);
            let top = number(&coordinates[..step]);
            if top != 0 {
                coordinates[..step].fill(0);
                for (x, carried) in coordinates.iter_mut().zip(&carries[top as usize]) {
                    base.add_to(x, carried);
                }
            }
        }
        powers.extend_from_within(..);
        Self { powers, logarithms }
    }

    #[inline]
    pub fn log(&self, unit: u64) -> usize {
        self.logarithms[unit as usize] as usize
    }

    /// For an exponent below twice the number of units.
    #[inline]
    pub fn power(&self, exponent: u64) -> u64 {
        self.powers[exponent as usize].into()
    }

    /// For units.
    #[inline]
    pub fn product(&self, a: u64, b: u64) -> u64 {
        self.powers[self.log(a) + self.log(b)].into()
    }

    /// For units.
    #[inline]
    pub fn ratio(&self, a: u64, b: u64) -> u64 {
        let period = self.logarithms.len() - 1;
        self.powers[self.log(a) + period - self.log(b)].into()
    }
}
