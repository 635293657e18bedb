//! From any Gröbner basis of a zero-dimensional ideal to the lexicographic one (Faugère, Gianni, Lazard and Mora 1993).

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::f4::{self, Settings, System};
use super::{Goal, Support, TermOrder};
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::{DenseField, Echelon, Matrix};
use crate::poly::{Exponents, divides};

/// The quotient ring, in the coordinates of its standard monomials.
pub struct Quotient<'a, F: DenseField> {
    field: &'a F,
    support: &'a Support,
    coefficients: &'a [F::Elem],
    order: &'a TermOrder,
    standard: &'a [Exponents],
    places: FxHashMap<&'a [u32], usize>,
    /// For each variable, its product with each standard monomial, as far as that was needed.
    products: Vec<Vec<Option<Product<F::Elem>>>>,
    ctx: &'a Context,
}

#[derive(Clone)]
enum Product<T> {
    Standard(usize),
    Reduced(Vec<T>),
}

impl<'a, F: DenseField> Quotient<'a, F> {
    /// `standard` must begin with 1.
    pub fn new(
        field: &'a F,
        support: &'a Support,
        coefficients: &'a [F::Elem],
        order: &'a TermOrder,
        standard: &'a [Exponents],
        ctx: &'a Context,
    ) -> Result<Self> {
        ctx.allow_bytes((standard.len() as f64).powi(2) * 6.0 * size_of::<F::Elem>() as f64, "this change of order")?;
        let places = standard.iter().map(|monomial| &monomial[..]).zip(0..).collect();
        Ok(Self {
            field,
            support,
            coefficients,
            order,
            standard,
            places,
            products: vec![vec![None; standard.len()]; order.variables()],
            ctx,
        })
    }

    fn learn_products(&mut self, variable: usize, wanted: Vec<usize>) -> Result<()> {
        let (mut reducible, mut targets) = (Vec::new(), Vec::new());
        for index in wanted {
            let mut monomial = self.standard[index].clone();
            monomial[variable] += 1;
            self.products[variable][index] = self.places.get(&monomial[..]).map(|&place| Product::Standard(place));
            if self.products[variable][index].is_none() {
                reducible.push(index);
                targets.push(vec![monomial]);
            }
        }
        if targets.is_empty() {
            return Ok(());
        }
        let goal = Goal::NormalForms { targets: targets.len() };
        let settings = Settings { order: self.order, goal: &goal, max_degree: u64::MAX, is_basis: true, learns: false };
        let coefficients = [self.coefficients, &vec![self.field.one(); targets.len()]].concat();
        let forms =
            f4::run(self.field, &[self.support.clone(), targets].concat(), &coefficients, settings, self.ctx)?.system;
        let mut coefficients = forms.coefficients.into_iter();
        for (index, monomials) in reducible.into_iter().zip(forms.support) {
            let mut row = vec![self.field.zero(); self.standard.len()];
            monomials.iter().zip(&mut coefficients).for_each(|(monomial, c)| row[self.places[&monomial[..]]] = c);
            self.products[variable][index] = Some(Product::Reduced(row));
        }
        Ok(())
    }

    fn multiply(&mut self, variable: usize, element: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let (field, size) = (self.field, element.len());
        let unknown = || (0..size).filter(|&index| self.products[variable][index].is_none());
        if unknown().any(|index| !field.is_zero(&element[index])) {
            let is_one = element[1..].iter().all(|x| field.is_zero(x));
            self.learn_products(variable, if is_one { vec![0] } else { unknown().collect() })?;
        }
        let (mut product, mut factors, mut rows) = (Matrix::filled(1, size, field.zero()), Vec::new(), Vec::new());
        for (c, known) in element.iter().zip(&self.products[variable]).filter(|(c, _)| !field.is_zero(c)) {
            match known.as_ref().expect("the needed products were learnt") {
                Product::Standard(place) => product[0][*place] = c.clone(),
                Product::Reduced(row) => {
                    factors.push(c.clone());
                    rows.push(&row[..]);
                }
            }
        }
        field.mul_add(&mut product, &Matrix::new(1, factors.len(), factors), &rows, self.ctx)?;
        Ok(product.into_entries())
    }

    pub fn lex_basis(mut self) -> Result<System<F::Elem>> {
        let (field, ctx, size, last) = (self.field, self.ctx, self.standard.len(), self.order.variables() - 1);
        let (mut span, mut vectors, mut monomials) =
            (Echelon::new(field, size), Matrix::empty(size), Vec::<Exponents>::new());
        let mut leads: Vec<(Exponents, Vec<F::Elem>)> = Vec::new();
        // Monomials free of the last variable, each with a variable and a row of `vectors` whose product it is.
        let mut starts: BTreeMap<Exponents, Option<(usize, usize)>> = [(self.standard[0].clone(), None)].into();
        while let Some((start, origin)) = starts.pop_first() {
            let divisors = leads.iter().filter(|lead| divides(&lead.0[..last], &start));
            let ceiling = divisors.map(|lead| lead.0[last] as usize).min().unwrap_or(usize::MAX);
            if ceiling == 0 {
                continue;
            }
            let mut next = match origin {
                Some((variable, row)) => self.multiply(variable, &vectors[row])?,
                None => (0..size).map(|index| if index == 0 { field.one() } else { field.zero() }).collect(),
            };
            // The multiples by powers of the last variable come next in the order, and are tested in growing batches.
            let (first_row, mut monomial) = (vectors.height(), start.clone());
            while (monomial[last] as usize) < ceiling {
                let done = monomial[last] as usize;
                let mut batch = Matrix::empty(size);
                for _ in 0..(done + 1).min(ceiling - done).min(size + 1 - span.rank()) {
                    batch.push_row(&next);
                    next = self.multiply(last, &next)?;
                }
                let independent = span.absorb(&batch, ctx)?.len();
                for row in batch.rows().take(independent) {
                    vectors.push_row(row);
                    monomials.push(monomial.clone());
                    monomial[last] += 1;
                }
                if independent < batch.height() {
                    leads.push((monomial, batch[independent].to_vec()));
                    break;
                }
            }
            for variable in (0..last).filter(|_| vectors.height() > first_row) {
                let mut multiple = start.clone();
                multiple[variable] += 1;
                starts.entry(multiple).or_insert(Some((variable, first_row)));
            }
        }
        leads.iter().for_each(|lead| vectors.push_row(&lead.1));
        let relations = Echelon::of(field, &vectors.transposed(), ctx)?.kernel();
        let mut basis = System { support: Vec::new(), coefficients: Vec::new() };
        for ((lead, _), relation) in leads.into_iter().zip(relations.rows()) {
            let tail = monomials.iter().zip(relation).rev().filter(|term| !field.is_zero(term.1));
            basis.support.push([lead].into_iter().chain(tail.clone().map(|term| term.0.clone())).collect());
            basis.coefficients.extend([field.one()].into_iter().chain(tail.map(|term| term.1.clone())));
        }
        Ok(basis)
    }
}
