//! The finest grading of the variables in which all forms are homogeneous.
//!
//! A relation is homogeneous in it too, so each of its degrees is a small problem of its own.

use std::collections::BTreeMap;

use crate::arith::{Domain, Int};
use crate::failure::Result;
use crate::ideal::Grading;
use crate::invariants::values::sample::Invariants;
use crate::poly::{Exponents, Support};

pub struct Blocks {
    /// The degree of each form.
    pub weights: Vec<u32>,
    /// The grading with a term of each form, if their terms are at hand.
    finer: Option<(Grading, Vec<Exponents>)>,
}

impl Blocks {
    pub fn new(domain: &Domain, forms: Invariants, weights: Vec<u32>) -> Result<Self> {
        let Invariants { list, variables, ctx } = forms;
        let mut support = Support::default();
        for form in list {
            if !form.is_cheap_to_expand(ctx)? {
                return Ok(Self { weights, finer: None });
            }
            support.push(form.polynomial(ctx)?.in_ring(domain, variables)?.monomials());
        }
        let grading = Grading::finest(&support, variables.len(), ctx)?;
        Ok(Self { weights, finer: Some((grading, support.leads())) })
    }

    /// Of a monomial in the forms.
    pub fn degree(&self, monomial: &[u32]) -> u64 {
        monomial.iter().zip(&self.weights).map(|(&e, &w)| u64::from(e) * u64::from(w)).sum()
    }

    fn finer_degree(&self, monomial: &[u32]) -> Vec<Int> {
        let Some((grading, terms)) = &self.finer else { return Vec::new() };
        let mut product = vec![0; terms[0].len()];
        for (term, &times) in terms.iter().zip(monomial).filter(|(_, times)| **times > 0) {
            for (sum, exponent) in product.iter_mut().zip(term) {
                *sum += times * exponent;
            }
        }
        grading.degree(&product)
    }

    /// The places of some monomials in the forms, gathered by their degree.
    pub fn split<'m>(&self, monomials: impl Iterator<Item = &'m Exponents>) -> Vec<Vec<usize>> {
        let mut blocks: BTreeMap<(u64, Vec<Int>), Vec<usize>> = BTreeMap::new();
        for (place, monomial) in monomials.enumerate() {
            let degree = (self.degree(monomial), self.finer_degree(monomial));
            blocks.entry(degree).or_default().push(place);
        }
        blocks.into_values().collect()
    }
}
