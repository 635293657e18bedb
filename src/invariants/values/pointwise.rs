//! The algebra of rows of values.
//!
//! A small field has too few points, so they are taken from an extension of degree k. A value then
//! fills k columns with its coordinates. Only products need the extension: all linear algebra stays
//! in the small field, and a point does the work of k.

use crate::linalg::{DenseField, Echelon, Matrix};

/// Each spare point divides the chance of a missed dimension by the field's size over the degree.
pub const SPARE_POINTS: usize = 12;
/// Now and then a column brings nothing new by chance. These points make up for that.
const SLACK_POINTS: usize = 4;

/// The points that show a space of this dimension with enough to spare, if each has `span` columns.
pub fn points_for(dimension: usize, span: usize) -> usize {
    dimension.div_ceil(span) + SLACK_POINTS + SPARE_POINTS
}

#[derive(Clone)]
pub struct Pointwise<'a, F: DenseField> {
    pub field: &'a F,
    points: usize,
    /// The coordinates are those in 1, t, ..., t^(k-1). These are the ones of t^k.
    overflow: Vec<F::Elem>,
}

impl<'a, F: DenseField> Pointwise<'a, F> {
    /// For points in the field itself.
    pub fn plain(field: &'a F, points: usize) -> Self {
        Self::extended(field, points, vec![field.one()])
    }

    pub fn extended(field: &'a F, points: usize, overflow: Vec<F::Elem>) -> Self {
        Self { field, points, overflow }
    }

    /// The number of columns of one point.
    fn span(&self) -> usize {
        self.overflow.len()
    }

    pub fn width(&self) -> usize {
        self.points * self.span()
    }

    /// How many of the first columns are enough for a space of this dimension.
    pub fn width_for(&self, dimension: usize) -> usize {
        self.points.min(points_for(dimension, self.span())) * self.span()
    }

    /// Whether a space may be larger than it looks in `width` columns, of which `pivots` are the
    /// first that are independent. A polynomial that the earlier points miss would show at the
    /// last.
    pub fn has_late_pivot(&self, pivots: &[usize], width: usize) -> bool {
        pivots.iter().any(|&column| column + SPARE_POINTS * self.span() >= width)
    }

    pub fn is_crowded(&self, space: &Echelon<F>) -> bool {
        self.has_late_pivot(space.pivots(), space.width())
    }

    /// The one row of the constant 1.
    pub fn one(&self) -> Matrix<F::Elem> {
        Matrix::from_fn(1, self.width(), |_, column| {
            if column % self.span() == 0 { self.field.one() } else { self.field.zero() }
        })
    }

    /// A row for each coordinate, and then `more` rows of zeros.
    fn planes(&self, row: &[F::Elem], more: usize) -> Matrix<F::Elem> {
        let span = self.span();
        Matrix::from_fn(span + more, self.points, |plane, point| {
            if plane < span { row[point * span + plane].clone() } else { self.field.zero() }
        })
    }

    fn add_planes(&self, sum: &mut [F::Elem], planes: &Matrix<F::Elem>) {
        let span = self.span();
        for (plane, coordinates) in planes.rows().take(span).enumerate() {
            for (entry, x) in sum[plane..].iter_mut().step_by(span).zip(coordinates) {
                self.field.add_to(entry, x);
            }
        }
    }

    /// The nonzero coordinates of t^k, with their places.
    fn carries(&self) -> impl Iterator<Item = (usize, &F::Elem)> {
        self.overflow.iter().enumerate().filter(|(_, c)| !self.field.is_zero(c))
    }

    pub fn add_product(&self, sum: &mut [F::Elem], left: &[F::Elem], right: &[F::Elem]) {
        let span = self.span();
        if span == 1 {
            return self.field.add_pointwise(sum, left, right);
        }
        let [left, right] = [left, right].map(|row| self.planes(row, 0));
        let mut product = Matrix::filled(2 * span - 1, self.points, self.field.zero());
        for i in 0..span {
            for j in 0..span {
                self.field.add_pointwise(&mut product[i + j], &left[i], &right[j]);
            }
        }
        for high in (span..product.height()).rev() {
            for (place, c) in self.carries() {
                let (target, source) = product.row_pair(high - span + place, high);
                self.field.add_row(target, c, source);
            }
        }
        self.add_planes(sum, &product);
    }

    pub fn product(&self, left: &[F::Elem], right: &[F::Elem]) -> Vec<F::Elem> {
        let mut product = vec![self.field.zero(); self.width()];
        self.add_product(&mut product, left, right);
        product
    }

    /// The functional that takes a row to the value of `functional` on its product with `factor`.
    pub fn after_product(&self, functional: &[F::Elem], factor: &[F::Elem]) -> Vec<F::Elem> {
        let span = self.span();
        if span == 1 {
            return self.field.pointwise(functional, factor);
        }
        let mut on_powers = self.planes(functional, span - 1);
        for high in span..on_powers.height() {
            for (place, c) in self.carries() {
                let (target, source) = on_powers.row_pair(high, high - span + place);
                self.field.add_row(target, c, source);
            }
        }
        let factor = self.planes(factor, 0);
        let mut planes = Matrix::filled(span, self.points, self.field.zero());
        for i in 0..span {
            for j in 0..span {
                self.field.add_pointwise(&mut planes[j], &factor[i], &on_powers[i + j]);
            }
        }
        let mut result = vec![self.field.zero(); self.width()];
        self.add_planes(&mut result, &planes);
        result
    }
}
