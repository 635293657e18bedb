//! The span, degree by degree, of the products of some homogeneous polynomials, each held as its values at points.

use crate::context::Context;
use crate::failure::Result;
use crate::linalg::{DenseField, Echelon, Matrix};

pub struct ProductSpan<'a, F: DenseField> {
    field: &'a F,
    /// By degree.
    generators: Vec<Matrix<F::Elem>>,
    /// For each degree reached, the rows that it added to its space.
    bases: Vec<Matrix<F::Elem>>,
    rng: fastrand::Rng,
    ctx: &'a Context,
}

/// A generator, by degree and row, and a row of the basis in the complementary degree.
type Pair = (usize, usize, usize);

impl<'a, F: DenseField> ProductSpan<'a, F> {
    pub fn new(field: &'a F, points: usize, ctx: &'a Context) -> Self {
        Self {
            field,
            generators: Vec::new(),
            bases: vec![Matrix::filled(1, points, field.one())],
            rng: ctx.rng("products"),
            ctx,
        }
    }

    /// The degree must be one not yet spanned, or the last, in whose space the caller has put the generator.
    pub fn add_generator(&mut self, degree: usize, values: &[F::Elem]) {
        if self.generators.len() <= degree {
            self.generators.resize(degree + 1, Matrix::empty(values.len()));
        }
        self.generators[degree].push_row(values);
        if degree < self.bases.len() {
            self.add_to_last_degree(values);
        }
    }

    /// Records a row that the caller has added to the last space, so that later products include its multiples.
    pub fn add_to_last_degree(&mut self, values: &[F::Elem]) {
        self.bases.last_mut().expect("degree 0 is there").push_row(values);
    }

    /// Adds the products of the next degree to `space`, where they can gain at most `target` dimensions.
    /// Returns the gain, which falls short of the true one with a probability below 2^-50.
    pub fn span_next_degree(&mut self, space: &mut Echelon<F>, target: usize) -> Result<usize> {
        let degree = self.bases.len();
        let mut basis = Matrix::empty(space.width());
        let mut pairs: Vec<Pair> = Vec::new();
        for (step, generators) in self.generators.iter().enumerate().take(degree + 1).skip(1).filter(|_| target > 0) {
            let cofactors = self.bases[degree - step].height();
            pairs.extend((0..generators.height()).flat_map(|g| (0..cofactors).map(move |row| (step, g, row))));
        }
        while basis.height() < target && !pairs.is_empty() {
            let count = (target - basis.height() + 2).min(pairs.len());
            self.rng.shuffle(&mut pairs);
            let mut products = Matrix::filled(count, space.width(), self.field.zero());
            // Single products often coincide, so each row mixes a few.
            for (k, &(step, g, row)) in pairs.iter().take(3 * count).enumerate() {
                self.field.add_pointwise(
                    &mut products[k % count],
                    &self.generators[step][g],
                    &self.bases[degree - step][row],
                );
            }
            // Where rows are mixed, the space may hold their sums but not their parts.
            let is_exhaustive = count == pairs.len();
            let gained = space.absorb(&products, self.ctx)?;
            if gained.is_empty() && !is_exhaustive {
                let (step, g, row) = pairs[0];
                products = Matrix::from_rows(
                    space.width(),
                    [self.field.pointwise(&self.generators[step][g], &self.bases[degree - step][row])],
                );
                basis.append(products.select_rows(space.absorb(&products, self.ctx)?));
            }
            basis.append(products.select_rows(gained));
            pairs = if is_exhaustive || basis.height() >= target { Vec::new() } else { self.pairs_outside(space)? };
        }
        self.bases.push(basis);
        Ok(self.bases[degree].height())
    }

    /// The products on which a few random functionals that vanish on `space` do not.
    fn pairs_outside(&mut self, space: &Echelon<F>) -> Result<Vec<Pair>> {
        let (field, degree, width) = (self.field, self.bases.len(), space.width());
        let count = if field.size().is_zero() { 3 } else { (50.0 / field.size().log2()).ceil() as usize };
        let mut functionals = Matrix::filled(count, width, field.zero());
        for k in 0..count {
            let weights: Vec<F::Elem> = space.free_columns().iter().map(|_| field.random(&mut self.rng)).collect();
            space.free_columns().iter().zip(&weights).for_each(|(&j, weight)| functionals[k][j] = weight.clone());
            space
                .pivots()
                .iter()
                .zip(space.normal_forms().rows())
                .for_each(|(&j, form)| functionals[k][j] = field.dot(form, &weights));
        }
        let mut pairs = Vec::new();
        for (step, generators) in self.generators.iter().enumerate().take(degree + 1).skip(1) {
            let weighted =
                generators.rows().flat_map(|g| functionals.rows().map(|functional| field.pointwise(g, functional)));
            let values = field.product(
                &self.bases[degree - step],
                &Matrix::from_rows(width, weighted).transposed(),
                self.ctx,
            )?;
            for (row, values) in values.rows().enumerate() {
                let outside =
                    values.chunks(count).enumerate().filter(|(_, values)| values.iter().any(|x| !field.is_zero(x)));
                pairs.extend(outside.map(|(g, _)| (step, g, row)));
            }
        }
        Ok(pairs)
    }
}
