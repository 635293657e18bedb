//! Polynomials in one variable modulo a monic one: the functions on its roots, all at once.

use super::univariate::{Dense, Univariate};
use super::{Field, Int, Ring};

#[derive(Clone)]
pub struct ResidueRing<F: Field> {
    pub field: F,
    pub modulus: Dense<F>,
}

impl<F: Field> ResidueRing<F> {
    pub fn constant(&self, c: &F::Elem) -> Dense<F> {
        Univariate(&self.field).trimmed(vec![c.clone()])
    }
}

impl<F: Field> Ring for ResidueRing<F> {
    type Elem = Dense<F>;

    fn zero(&self) -> Dense<F> {
        Vec::new()
    }

    fn one(&self) -> Dense<F> {
        vec![self.field.one()]
    }

    fn integer(&self, n: &Int) -> Dense<F> {
        self.constant(&self.field.integer(n))
    }

    fn is_zero(&self, a: &Dense<F>) -> bool {
        a.is_empty()
    }

    fn add(&self, a: &Dense<F>, b: &Dense<F>) -> Dense<F> {
        Univariate(&self.field).add(a, b)
    }

    fn neg(&self, a: &Dense<F>) -> Dense<F> {
        a.iter().map(|c| self.field.neg(c)).collect()
    }

    fn mul(&self, a: &Dense<F>, b: &Dense<F>) -> Dense<F> {
        Univariate(&self.field).mul_mod(a, b, &self.modulus)
    }

    fn divide(&self, a: &Dense<F>, b: &Dense<F>) -> Option<Dense<F>> {
        Some(self.mul(a, &Univariate(&self.field).inverse_mod(b, &self.modulus)?))
    }
}
