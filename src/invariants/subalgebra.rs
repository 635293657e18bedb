//! The algebra that some homogeneous polynomials generate, studied through its values at random points.
//!
//! A space of polynomials is faithfully seen once the points outnumber its dimension by a margin. That holds in
//! every characteristic, since a small prime field is extended first.

use rustc_hash::FxHashSet;

use super::products::ProductSpan;
use crate::arith::{Domain, Field, Ring, Scalar};
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::lift::{self, Elem, Image, ModularTask, Reduction};
use crate::linalg::{DenseField, Echelon, Matrix};
use crate::poly::{Exponents, PowerTable, Sparse};

/// Each spare point divides the chance of a missed dimension by the size of the field over the degree.
const SPARE_POINTS: usize = 12;

type Poly = Sparse<Scalar>;

/// Polynomials, and the number of points at which they are taken. That grows until it is seen to be enough.
pub struct Sampler<'a> {
    polynomials: Vec<&'a Poly>,
    points: usize,
    rng: fastrand::Rng,
    ctx: &'a Context,
}

impl<'a> Sampler<'a> {
    pub fn new(polynomials: Vec<&'a Poly>, ctx: &'a Context) -> Self {
        Self { polynomials, points: 32, rng: ctx.rng("subalgebra"), ctx }
    }

    /// Repeats `attempt` on a row of values for each polynomial, with more points each time that it asks for them.
    pub fn until_enough<R: Reduction, T>(
        &mut self,
        reduction: &R,
        mut attempt: impl FnMut(&Matrix<Elem<R>>) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let Some(images) = self.polynomials.iter().map(|f| f.reduced(reduction)).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        loop {
            let entries = self.points as f64 * (6 * self.points + images.len()) as f64;
            self.ctx.allow_bytes(entries * size_of::<Elem<R>>() as f64, "working in this subalgebra")?;
            let table = PowerTable::random(
                reduction.field(),
                images.first().map_or(0, Sparse::variables),
                self.points,
                &mut self.rng,
            );
            match attempt(&table.evaluate_all(&images, self.ctx)?)? {
                Some(outcome) => return Ok(Some(outcome)),
                None => self.points *= 2,
            }
        }
    }
}

pub fn is_crowded<F: DenseField>(space: &Echelon<F>) -> bool {
    space.free_columns().len() < SPARE_POINTS
}

struct Selection<'a> {
    sampler: Sampler<'a>,
    degrees: Vec<usize>,
    top: usize,
}

impl ModularTask for Selection<'_> {
    /// The kept polynomials, and the dimensions.
    type Shape = [Vec<usize>; 2];
    const NAME: &'static str = "minimal generators";
    const NEEDS_POINTS: bool = true;
    const CONFIRMATIONS: usize = 1;

    fn image<R: Reduction>(&mut self, reduction: &R) -> Result<Option<Image<Self::Shape, Elem<R>>>> {
        let (field, ctx, degrees, top) = (reduction.field(), self.sampler.ctx, &self.degrees, self.top);
        self.sampler.until_enough(reduction, |values| {
            let (mut products, mut kept, mut dimensions) =
                (ProductSpan::new(field, values.width(), ctx), Vec::new(), vec![1]);
            for degree in 1..=top {
                let mut space = Echelon::new(field, values.width());
                products.span_next_degree(&mut space, values.width())?;
                let candidates: Vec<usize> = (0..degrees.len()).filter(|&i| degrees[i] == degree).collect();
                for taken in space.absorb(&values.select_rows(candidates.iter().copied()), ctx)? {
                    products.add_generator(degree, &values[candidates[taken]]);
                    kept.push(candidates[taken]);
                }
                if is_crowded(&space) {
                    return Ok(None);
                }
                dimensions.push(space.rank());
            }
            Ok(Some(([kept, dimensions], Vec::new())))
        })
    }

    fn accept(&mut self, _: &Self::Shape, _: &[Scalar]) -> Result<bool> {
        Ok(true)
    }
}

fn select(domain: &Domain, polynomials: &[Poly], top: usize, ctx: &Context) -> Result<[Vec<usize>; 2]> {
    let degrees = polynomials.iter().map(|f| f.degree() as usize).collect();
    Ok(lift::solve(
        domain,
        &mut Selection { sampler: Sampler::new(polynomials.iter().collect(), ctx), degrees, top },
        ctx,
    )?
    .0)
}

/// The indices, by ascending degree, of the polynomials that those of lower degree and earlier ones do not generate.
pub fn minimal_subset(domain: &Domain, polynomials: &[Poly], ctx: &Context) -> Result<Vec<usize>> {
    select(domain, polynomials, polynomials.iter().map(Sparse::degree).max().unwrap_or(0) as usize, ctx)
        .map(|[kept, _]| kept)
}

/// Lower bounds, almost surely exact, for the algebra's dimensions in the degrees `0..=top`.
pub fn dimensions(domain: &Domain, polynomials: &[Poly], top: usize, ctx: &Context) -> Result<Vec<usize>> {
    select(domain, polynomials, top, ctx).map(|[_, dimensions]| dimensions)
}

/// The rank of the Jacobian matrix at a random point, which is a lower bound for the transcendence degree.
pub fn jacobian_rank(domain: &Domain, polynomials: &[Poly], ctx: &Context) -> Result<usize> {
    let (variables, mut rng) = (polynomials.first().map_or(0, Sparse::variables), ctx.rng("Jacobian"));
    let point = domain.random_units(&mut rng, variables);
    let jacobian = Matrix::from_fn(polynomials.len(), variables, |i, v| {
        polynomials[i].derivative(domain, v).evaluate(domain, &point)
    });
    Ok(Echelon::of(domain, &jacobian, ctx)?.rank())
}

struct Expression<'a> {
    domain: &'a Domain,
    generators: &'a [Poly],
    /// Homogeneous, of one degree.
    targets: &'a [Poly],
    sampler: Sampler<'a>,
    refusals: usize,
}

impl Expression<'_> {
    fn polynomials(&self, monomials: &[Exponents], coefficients: &[Scalar]) -> Vec<Poly> {
        let polynomial = |row: &[Scalar]| {
            Sparse::from_terms(self.domain, self.generators.len(), monomials.iter().zip(row.iter().cloned()))
        };
        coefficients.chunks(monomials.len().max(1)).map(polynomial).collect()
    }
}

/// The exponents of the generators in some products, and a row of values for each.
type Products<T> = (Vec<Exponents>, Matrix<T>);

/// Products of the generators that form a basis in degree `top`, with their values; `None` if the points are too few.
///
/// They are the least in the order in which later generators count most, so all their divisors are basis products too.
fn product_basis<F: DenseField>(
    field: &F,
    degrees: &[usize],
    values: &Matrix<F::Elem>,
    top: usize,
    ctx: &Context,
) -> Result<Option<Products<F::Elem>>> {
    let width = values.width();
    let mut bases = vec![(vec![Exponents::from_elem(0, degrees.len())], Matrix::filled(1, width, field.one()))];
    let mut standard: FxHashSet<Exponents> = bases[0].0.iter().cloned().collect();
    for degree in 1..=top {
        ctx.report(format_args!("represent: degree"), degree, Some(top))?;
        let mut candidates = Vec::new();
        for last in (0..degrees.len()).filter(|&g| (1..=degree).contains(&degrees[g])) {
            ctx.check()?;
            for (row, cofactor) in bases[degree - degrees[last]]
                .0
                .iter()
                .enumerate()
                .take_while(|(_, m)| m[last + 1..].iter().all(|&e| e == 0))
            {
                let mut product = cofactor.clone();
                product[last] += 1;
                let divisor =
                    |g: usize| (0..degrees.len()).map(|v| product[v] - u32::from(v == g)).collect::<Exponents>();
                if (0..last).all(|g| product[g] == 0 || standard.contains(&divisor(g))) {
                    candidates.push((product, last, row));
                }
            }
        }
        let (mut space, mut monomials, mut rows) = (Echelon::new(field, width), Vec::new(), Matrix::empty(width));
        for batch in candidates.chunks(512) {
            let products = batch
                .iter()
                .map(|&(_, last, row)| field.pointwise(&values[last], &bases[degree - degrees[last]].1[row]));
            let products = Matrix::from_rows(width, products);
            let taken = space.absorb(&products, ctx)?;
            monomials.extend(taken.iter().map(|&i| batch[i].0.clone()));
            rows.append(products.select_rows(taken));
        }
        if is_crowded(&space) {
            return Ok(None);
        }
        standard.extend(monomials.iter().cloned());
        bases.push((monomials, rows));
    }
    Ok(bases.pop())
}

impl ModularTask for Expression<'_> {
    /// The basis products, or `None` if a target lies outside their span.
    type Shape = Option<Vec<Exponents>>;
    const NAME: &'static str = "represent";
    const NEEDS_POINTS: bool = true;

    fn image<R: Reduction>(&mut self, reduction: &R) -> Result<Option<Image<Self::Shape, Elem<R>>>> {
        let (field, ctx, count) = (reduction.field(), self.sampler.ctx, self.generators.len());
        let (degrees, top) =
            (Vec::from_iter(self.generators.iter().map(|f| f.degree() as usize)), self.targets[0].degree() as usize);
        self.sampler.until_enough(reduction, |values| {
            let Some((monomials, mut rows)) = product_basis(field, &degrees, values, top, ctx)? else {
                return Ok(None);
            };
            rows.append(values.select_rows(count..values.height()));
            let span = Echelon::of(field, &rows.transposed(), ctx)?;
            if span.rank() > monomials.len() {
                return Ok(Some((None, Vec::new())));
            }
            let coefficients = span.kernel().select_columns(&Vec::from_iter(0..monomials.len())).map(|c| field.neg(c));
            Ok(Some((Some(monomials), coefficients.into_entries())))
        })
    }

    fn accept(&mut self, shape: &Self::Shape, coefficients: &[Scalar]) -> Result<bool> {
        let Some(monomials) = shape else {
            // In characteristic 0 the prime may be to blame, so a second must agree.
            self.refusals += 1;
            return Ok(self.refusals > 1 || self.domain.modulus().is_some());
        };
        let expressions = self.polynomials(monomials, coefficients);
        for (expression, target) in expressions.iter().zip(self.targets) {
            if expression.compose(self.domain, self.generators, target.variables(), self.sampler.ctx)? != *target {
                return Ok(false);
            }
        }
        Ok(expressions.len() == self.targets.len())
    }
}

/// Nonzero homogeneous targets of one degree as polynomials in homogeneous generators, proved by substitution.
pub fn express(domain: &Domain, generators: &[Poly], targets: &[Poly], ctx: &Context) -> Result<Option<Vec<Poly>>> {
    let sampler = Sampler::new(generators.iter().chain(targets).collect(), ctx);
    let mut task = Expression { domain, generators, targets, sampler, refusals: 0 };
    let (shape, coefficients) = lift::solve(domain, &mut task, ctx)?;
    Ok(shape.map(|monomials| task.polynomials(&monomials, &coefficients)))
}
