//! The values of polynomials at many points at once.

use super::Sparse;
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::{DenseField, Matrix};

/// The powers of the variables at a list of points.
pub struct PowerTable<F: DenseField> {
    field: F,
    /// For each exponent from 1 on, a row for each variable.
    powers: Vec<Matrix<F::Elem>>,
}

impl<F: DenseField> PowerTable<F> {
    /// `points` has a row for each variable.
    pub fn new(field: &F, points: Matrix<F::Elem>) -> Self {
        Self { field: field.clone(), powers: vec![points] }
    }

    pub fn random(field: &F, variables: usize, points: usize, rng: &mut fastrand::Rng) -> Self {
        Self::new(field, Matrix::from_fn(variables, points, |_, _| field.random(rng)))
    }

    pub fn point_count(&self) -> usize {
        self.powers[0].width()
    }

    /// Makes exponents up to this one available to `sum`.
    pub fn reach(&mut self, exponent: u32, ctx: &Context) -> Result<()> {
        let row_bytes = size_of_val(self.powers[0].entries()) + 64;
        ctx.allow_bytes(f64::from(exponent) * row_bytes as f64, "evaluating these polynomials")?;
        while self.powers.len() < exponent as usize {
            let first = &self.powers[0];
            let last = &self.powers[self.powers.len() - 1];
            self.powers.push(Matrix::new(
                first.height(),
                first.width(),
                self.field.pointwise(first.entries(), last.entries()),
            ));
        }
        Ok(())
    }

    /// A row of values for each polynomial.
    pub fn evaluate_all(
        mut self,
        polynomials: &[Sparse<F::Elem>],
        ctx: &Context,
    ) -> Result<Matrix<F::Elem>> {
        self.reach(polynomials.iter().flat_map(Sparse::degrees).max().unwrap_or(0), ctx)?;
        let rows = polynomials
            .iter()
            .map(|f| self.sum(f.iter().map(|(monomial, c)| (monomial, c.clone())), ctx));
        Ok(Matrix::from_rows(self.point_count(), rows.collect::<Result<Vec<_>>>()?))
    }

    /// The values of a monomial.
    pub fn product(&self, monomial: &[u32]) -> Vec<F::Elem> {
        let factors = monomial.iter().enumerate().filter(|(_, exponent)| **exponent > 0);
        let mut powers = factors.map(|(variable, &e)| &self.powers[e as usize - 1][variable]);
        let Some(first) = powers.next() else { return vec![self.field.one(); self.point_count()] };
        powers.fold(first.to_vec(), |product, power| self.field.pointwise(&product, power))
    }

    /// The values of a sum of terms. If they are sorted, neighbours share the product of their
    /// first factors.
    pub fn sum(
        &self,
        terms: impl Iterator<Item = (impl AsRef<[u32]>, F::Elem)>,
        ctx: &Context,
    ) -> Result<Vec<F::Elem>> {
        let field = &self.field;
        let width = self.point_count();
        let power =
            |(variable, exponent): (usize, u32)| &self.powers[exponent as usize - 1][variable];
        let mut sum = vec![field.zero(); width];
        let mut prefixes = Matrix::filled(1, width, field.one());
        let mut previous: Vec<(usize, u32)> = Vec::new();
        let mut factors = Vec::new();
        for (monomial, coefficient) in terms {
            ctx.check()?;
            factors.clear();
            factors.extend(
                monomial.as_ref().iter().copied().enumerate().filter(|factor| factor.1 > 0),
            );
            // With the coefficient 1, the last factor is multiplied and added in one step.
            let last = if field.is_one(&coefficient) { factors.pop() } else { None };
            let shared = factors.iter().zip(&previous).take_while(|(a, b)| a == b).count();
            for (depth, &factor) in factors.iter().enumerate().skip(shared) {
                if prefixes.height() == depth + 1 {
                    prefixes.push_row(&sum);
                }
                let (shorter, longer) = prefixes.row_pair(depth, depth + 1);
                field.set_pointwise(longer, shorter, power(factor));
            }
            match last {
                Some(last) => field.add_pointwise(&mut sum, &prefixes[factors.len()], power(last)),
                None => field.add_row(&mut sum, &coefficient, &prefixes[factors.len()]),
            }
            std::mem::swap(&mut previous, &mut factors);
        }
        Ok(sum)
    }
}
