//! The span, degree by degree, of the products of some homogeneous polynomials, each held as its
//! values at points.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::pointwise::Pointwise;
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::{DenseField, Echelon, Matrix};
use crate::parallel::{self, grain};
use crate::poly::Exponents;

/// A few rows more than are missing mostly make up for those that turn out dependent.
const EXTRA_ROWS: usize = 2;
/// Single products often coincide, so each row is a sum of this many.
const PRODUCTS_PER_ROW: usize = 3;
/// A product outside a space escapes all the random functionals at most once in 2^this times.
const FUNCTIONAL_BITS: f64 = 50.0;
/// A random rational is one of 2^21, so this many functionals give those bits.
const RATIONAL_FUNCTIONALS: usize = 3;

pub struct ProductSpan<'a, F: DenseField> {
    algebra: Pointwise<'a, F>,
    /// By degree.
    generators: Vec<Matrix<F::Elem>>,
    /// For each degree reached, the rows that it added to its space.
    bases: Vec<Matrix<F::Elem>>,
    /// The degrees that have generators, ascending.
    steps: Vec<usize>,
    /// If present, a degree is the number of one of these.
    multidegrees: Option<Multidegrees>,
    rng: fastrand::Rng,
    ctx: &'a Context,
}

struct Multidegrees {
    listed: Vec<Exponents>,
    numbers: FxHashMap<Exponents, usize>,
}

/// A generator, by degree and row, and a member of the basis in the complementary degree.
#[derive(Clone, Copy)]
struct Pair {
    step: usize,
    generator: usize,
    /// The complementary degree, and the row of its basis.
    rest: usize,
    row: usize,
}

/// The rows at the first points only, as many as the space has.
pub fn narrowed<'m, F: DenseField>(
    rows: &'m Matrix<F::Elem>,
    space: &Echelon<F>,
) -> Cow<'m, Matrix<F::Elem>> {
    if rows.width() == space.width() {
        Cow::Borrowed(rows)
    } else {
        Cow::Owned(Matrix::from_rows(space.width(), rows.rows()))
    }
}

impl<'a, F: DenseField> ProductSpan<'a, F> {
    pub fn new(algebra: Pointwise<'a, F>, ctx: &'a Context) -> Self {
        let bases = vec![algebra.one()];
        Self {
            algebra,
            generators: Vec::new(),
            bases,
            steps: Vec::new(),
            multidegrees: None,
            rng: ctx.rng("products"),
            ctx,
        }
    }

    /// From now on a degree is a place in this list, which begins with zero and has each member's
    /// divisors before it. A multidegree that is not listed has no invariants.
    pub fn grade_by(&mut self, listed: Vec<Exponents>) {
        let numbers = listed.iter().cloned().zip(0..).collect();
        self.multidegrees = Some(Multidegrees { listed, numbers });
    }

    fn difference(&self, degree: usize, step: usize) -> Option<usize> {
        let Some(Multidegrees { listed, numbers }) = &self.multidegrees else {
            return degree.checked_sub(step);
        };
        let rest = listed[degree].iter().zip(&listed[step]).map(|(a, b)| a.checked_sub(*b));
        numbers.get(&rest.collect::<Option<Exponents>>()?).copied()
    }

    /// If its degree is spanned already, the caller must have put the generator in that space, and
    /// no product with it may be due yet.
    pub fn add_generator(&mut self, degree: usize, values: &[F::Elem]) {
        if values.iter().all(|x| self.algebra.field.is_zero(x)) {
            return;
        }
        self.generators.resize(self.generators.len().max(degree + 1), Matrix::empty(values.len()));
        self.generators[degree].push_row(values);
        if let Err(place) = self.steps.binary_search(&degree) {
            self.steps.insert(place, degree);
        }
        if degree < self.bases.len() {
            self.add_to_basis(degree, values);
        }
    }

    pub fn generator_count(&self) -> usize {
        self.generators.iter().map(Matrix::height).sum()
    }

    /// Records a row that the caller has added to a degree's space, so that later products include
    /// its multiples.
    pub fn add_to_basis(&mut self, degree: usize, values: &[F::Elem]) {
        self.bases[degree].push_row(values);
    }

    /// Adds the products of the next degree to `space`, where they can gain at most `target`
    /// dimensions. Returns the gain, which falls short of the true one with a probability below
    /// 2^-50.
    pub fn span_next_degree(&mut self, space: &mut Echelon<F>, target: usize) -> Result<usize> {
        Ok(self.span_next_degrees(vec![(space, target)])?[0])
    }

    /// The same for several degrees side by side. No generator may have a degree below their
    /// number.
    pub fn span_next_degrees(
        &mut self,
        spaces: Vec<(&mut Echelon<F>, usize)>,
    ) -> Result<Vec<usize>> {
        let first = self.bases.len();
        let seed = self.rng.u64(..);
        let grain =
            grain(spaces.iter().map(|(space, target)| space.width().saturating_mul(*target)).sum());
        let span = |(index, (space, target)): (usize, (&mut Echelon<F>, usize))| {
            let mut rng = fastrand::Rng::with_seed(seed ^ index as u64);
            self.span(first + index, space, target, &mut rng)
        };
        let bases = parallel::map_owned(spaces.into_iter().enumerate().collect(), grain, span);
        let bases: Vec<_> = bases.into_iter().collect::<Result<_>>()?;
        self.bases.extend(bases);
        Ok(self.bases[first..].iter().map(Matrix::height).collect())
    }

    /// The degrees of generators, each with the complementary one.
    fn factors(&self, degree: usize) -> impl Iterator<Item = (usize, usize)> {
        self.steps.iter().filter_map(move |&step| Some((step, self.difference(degree, step)?)))
    }

    /// `count` rows, over which the products are dealt out.
    fn sums(&self, pairs: &[Pair], count: usize) -> Result<Matrix<F::Elem>> {
        let width = self.bases[0].width();
        let mut sums = Matrix::filled(count, width, self.algebra.field.zero());
        let rows_at_once = grain(width);
        let batches = sums.entries_mut().chunks_mut(rows_at_once * width).enumerate();
        parallel::try_for_each(batches, |(batch, rows)| {
            for (row, sum) in (batch * rows_at_once..).zip(rows.chunks_mut(width)) {
                for pair in pairs[row..].iter().step_by(count) {
                    let generator = &self.generators[pair.step][pair.generator];
                    self.algebra.add_product(sum, generator, &self.bases[pair.rest][pair.row]);
                }
            }
            self.ctx.check()
        })?;
        Ok(sums)
    }

    fn span(
        &self,
        degree: usize,
        space: &mut Echelon<F>,
        target: usize,
        rng: &mut fastrand::Rng,
    ) -> Result<Matrix<F::Elem>> {
        let mut basis = Matrix::empty(self.bases[0].width());
        if target == 0 {
            return Ok(basis);
        }
        let mut pairs = Vec::<Pair>::new();
        for (step, rest) in self.factors(degree) {
            for generator in 0..self.generators[step].height() {
                pairs.extend((0..self.bases[rest].height()).map(|row| Pair {
                    step,
                    generator,
                    rest,
                    row,
                }));
            }
        }
        while basis.height() < target && !pairs.is_empty() {
            let count = (target - basis.height() + EXTRA_ROWS).min(pairs.len());
            let is_exhaustive = count == pairs.len();
            let used = pairs.len().min(PRODUCTS_PER_ROW * count);
            for k in 0..used {
                let other = rng.usize(k..pairs.len());
                pairs.swap(k, other);
            }
            let mut products = self.sums(&pairs[..used], count)?;
            let mut gained = space.absorb(&narrowed(&products, space), self.ctx)?;
            // Where rows are mixed, the space may hold their sums but not their parts.
            if gained.is_empty() && !is_exhaustive {
                products = self.sums(&pairs[..1], 1)?;
                gained = space.absorb(&narrowed(&products, space), self.ctx)?;
            }
            products.keep_rows(&gained);
            basis.append(products);
            let is_done = is_exhaustive || basis.height() >= target;
            pairs = if is_done { Vec::new() } else { self.pairs_outside(degree, space, rng)? };
        }
        Ok(basis)
    }

    /// The products on which a few random functionals that vanish on `space` do not.
    fn pairs_outside(
        &self,
        degree: usize,
        space: &Echelon<F>,
        rng: &mut fastrand::Rng,
    ) -> Result<Vec<Pair>> {
        let field = self.algebra.field;
        let width = self.bases[0].width();
        let count = if field.size().is_zero() {
            RATIONAL_FUNCTIONALS
        } else {
            (FUNCTIONAL_BITS / field.size().log2()).ceil() as usize
        };
        let mut functionals = Matrix::filled(count, width, field.zero());
        for k in 0..count {
            let weights: Vec<F::Elem> =
                space.free_columns().iter().map(|_| field.random(rng)).collect();
            for (&j, weight) in space.free_columns().iter().zip(&weights) {
                functionals[k][j] = weight.clone();
            }
            for (&j, form) in space.pivots().iter().zip(space.normal_forms().rows()) {
                functionals[k][j] = field.dot(form, &weights);
            }
        }
        let mut pairs = Vec::new();
        for (step, rest) in self.factors(degree) {
            let weighted = self.generators[step].rows().flat_map(|g| {
                functionals.rows().map(|functional| self.algebra.after_product(functional, g))
            });
            let values = field.product(
                &self.bases[rest],
                &Matrix::from_rows(width, weighted).transposed(),
                self.ctx,
            )?;
            for (row, values) in values.rows().enumerate() {
                for (generator, own) in values.chunks(count).enumerate() {
                    if own.iter().any(|x| !field.is_zero(x)) {
                        pairs.push(Pair { step, generator, rest, row });
                    }
                }
            }
        }
        Ok(pairs)
    }
}
