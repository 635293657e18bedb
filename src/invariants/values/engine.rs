//! The one engine for invariants held by their values.
//!
//! In each degree it spans the products of the generators so far, asks a source for more
//! invariants, and keeps those that raise the rank. Values that are independent prove the
//! polynomials independent, so reaching a known dimension proves that the degree is generated.

use std::ops::ControlFlow;

use super::pointwise::Pointwise;
use super::product_span::{ProductSpan, narrowed};
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::{DenseField, Echelon, Matrix};
use crate::poly::Exponents;

/// Makes invariants, and remembers the recipes of those that are kept.
pub trait Source<F: DenseField> {
    /// Gives `intake` the values of invariants of its degree, until it is full or none is left.
    /// It is not called for a degree that the products fill. `Break` stops the engine.
    fn offer(&mut self, intake: &mut Intake<F>) -> Result<ControlFlow<()>>;
}

/// The space of one degree while a source fills it.
pub struct Intake<'e, 'a, F: DenseField> {
    degree: usize,
    missing: Option<usize>,
    space: &'e mut Echelon<F>,
    products: &'e mut ProductSpan<'a, F>,
    ctx: &'a Context,
}

impl<F: DenseField> Intake<'_, '_, F> {
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// How many more generators this degree needs, if its dimension is known.
    pub fn missing(&self) -> Option<usize> {
        self.missing
    }

    /// Keeps the rows that raise the rank as generators, and returns their indices.
    pub fn take(&mut self, values: &Matrix<F::Elem>) -> Result<Vec<usize>> {
        let taken = self.space.absorb(&narrowed(values, self.space), self.ctx)?;
        for &row in &taken {
            self.products.add_generator(self.degree, &values[row]);
        }
        self.missing = self.missing.map(|missing| missing.saturating_sub(taken.len()));
        Ok(taken)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every degree is done.
    Complete,
    /// A dimension was not reached: the source has too few invariants, or the points are unlucky.
    Short,
    /// A degree of unknown dimension needs more points.
    Crowded,
    /// The source broke off.
    Stopped,
}

pub struct Engine<'a, F: DenseField> {
    algebra: Pointwise<'a, F>,
    products: ProductSpan<'a, F>,
    /// The dimension that each degree has added.
    dimensions: Vec<usize>,
    /// On a fibre: degrees that lie this far apart share a space.
    period: Option<usize>,
    /// Those spaces, by the degree modulo the period.
    shared: Vec<Echelon<F>>,
    is_multigraded: bool,
    ctx: &'a Context,
}

impl<'a, F: DenseField> Engine<'a, F> {
    /// For values at random points.
    pub fn new(algebra: Pointwise<'a, F>, ctx: &'a Context) -> Self {
        let products = ProductSpan::new(algebra.clone(), ctx);
        Self {
            algebra,
            products,
            dimensions: vec![1],
            period: None,
            shared: Vec::new(),
            is_multigraded: false,
            ctx,
        }
    }

    /// For a ring with several degrees. What is called a degree is then a place in the list, which
    /// ascends by total degree from zero. Each uses only as many points as it needs.
    pub fn multigraded(
        algebra: Pointwise<'a, F>,
        multidegrees: Vec<Exponents>,
        ctx: &'a Context,
    ) -> Self {
        let mut engine = Self { is_multigraded: true, ..Self::new(algebra, ctx) };
        engine.products.grade_by(multidegrees);
        engine
    }

    /// For values on a fibre of primary invariants, where the ring is filtered and not graded, and
    /// the dimensions count secondary invariants. The fibre is closed under scaling by the roots
    /// of unity of order `period`, and one point stands for each class.
    pub fn on_fibre(field: &'a F, points: usize, period: usize, ctx: &'a Context) -> Result<Self> {
        let mut shared = vec![Echelon::new(field, points); period];
        shared[0].absorb(&Matrix::filled(1, points, field.one()), ctx)?;
        Ok(Self { period: Some(period), shared, ..Self::new(Pointwise::plain(field, points), ctx) })
    }

    /// A generator that is known beforehand. Its degree must not have been reached.
    pub fn add_generator(&mut self, degree: usize, values: &[F::Elem]) {
        self.products.add_generator(degree, values);
    }

    /// From degree 0 to the last that is done.
    pub fn dimensions(&self) -> &[usize] {
        &self.dimensions
    }

    /// Goes on through the degrees of `targets`, which has from degree 0 on the dimension to
    /// reach, where that is known. After `Complete` it may be called again with a longer list.
    pub fn grow(
        &mut self,
        targets: &[Option<usize>],
        source: &mut dyn Source<F>,
    ) -> Result<Outcome> {
        let top = targets.len().saturating_sub(1);
        while self.dimensions.len() <= top {
            let first = self.dimensions.len();
            let count = self.products.generator_count();
            let stage = format_args!("invariants: {count} generators so far, degree");
            if self.is_multigraded {
                self.ctx.check()?;
            } else {
                self.ctx.report(stage, first, Some(top))?;
            }
            let degrees = first..targets.len().min(first + self.degrees_at_once());
            let mut spaces: Vec<_> =
                degrees.clone().map(|d| self.take_space(d, targets[d])).collect();
            let most = targets[first..].iter().map(|target| target.unwrap_or(self.algebra.width()));
            let gains = self.products.span_next_degrees(spaces.iter_mut().zip(most).collect())?;
            for ((degree, mut space), gain) in degrees.zip(spaces).zip(gains) {
                let outcome = self.fill(&mut space, gain, targets[degree], source)?;
                if outcome != Outcome::Complete {
                    return Ok(outcome);
                }
                // The space is large, and only a later degree of its class needs it.
                if let Some(period) = self.period
                    && degree + period <= top
                {
                    self.shared[degree % period] = space;
                }
            }
        }
        Ok(Outcome::Complete)
    }

    /// On a fibre that is closed under scaling, the invariants of degree 1 vanish. Then a degree
    /// does not depend on the one before it, and two can be spanned side by side.
    fn degrees_at_once(&self) -> usize {
        if self.period.is_some_and(|period| period > 1) { 2 } else { 1 }
    }

    fn take_space(&mut self, degree: usize, target: Option<usize>) -> Echelon<F> {
        let field = self.algebra.field;
        match self.period {
            Some(period) => {
                std::mem::replace(&mut self.shared[degree % period], Echelon::new(field, 0))
            }
            None => match target {
                Some(dimension) if self.is_multigraded => {
                    Echelon::new(field, self.algebra.width_for(dimension))
                }
                _ => Echelon::new(field, self.algebra.width()),
            },
        }
    }

    /// Completes the next degree, in which the products have gained so many dimensions.
    fn fill(
        &mut self,
        space: &mut Echelon<F>,
        gain: usize,
        target: Option<usize>,
        source: &mut dyn Source<F>,
    ) -> Result<Outcome> {
        let rank_of_products = space.rank();
        let mut intake = Intake {
            degree: self.dimensions.len(),
            missing: target.map(|dimension| dimension.saturating_sub(gain)),
            space,
            products: &mut self.products,
            ctx: self.ctx,
        };
        let is_stopped = intake.missing != Some(0) && source.offer(&mut intake)?.is_break();
        let missing = intake.missing;
        self.dimensions.push(gain + space.rank() - rank_of_products);
        Ok(match missing {
            Some(1..) => Outcome::Short,
            None if self.algebra.is_crowded(space) => Outcome::Crowded,
            _ if is_stopped => Outcome::Stopped,
            _ => Outcome::Complete,
        })
    }
}
