//! Homogeneous polynomials written in some others, by linear algebra on their values.

use super::pointwise::Pointwise;
use super::random_points::{RandomValues, probably_vanish};
use super::sample::{self, Invariants};
use crate::arith::{Domain, Ring, Scalar};
use crate::context::Context;
use crate::failure::Result;
use crate::group::Invariant;
use crate::linalg::lift::{self, Elem, Image, ModularTask, Reduction, Standing};
use crate::linalg::{DenseField, Echelon, Matrix};
use crate::poly::{Exponents, Sparse, Symbol, times_variable};
use rustc_hash::FxHashSet;

/// This bounds the rows that are held before the dependent ones are dropped.
const PRODUCTS_AT_ONCE: usize = 512;

type Poly = Sparse<Scalar>;

struct Expression<'a> {
    domain: &'a Domain,
    generators: &'a [Invariant],
    /// Homogeneous, of one degree.
    targets: &'a [Invariant],
    variables: &'a [Symbol],
    sampler: RandomValues<'a>,
    refusals: usize,
    ctx: &'a Context,
}

impl Expression<'_> {
    fn polynomials(&self, monomials: &[Exponents], coefficients: &[Scalar]) -> Vec<Poly> {
        let polynomial = |row: &[Scalar]| {
            Sparse::from_terms(
                self.domain,
                self.generators.len(),
                monomials.iter().zip(row.iter().cloned()),
            )
        };
        coefficients.chunks(monomials.len().max(1)).map(polynomial).collect()
    }

    /// By substitution if the terms are at hand, and otherwise at fresh random points.
    fn is_equal(&self, expression: &Poly, target: &Invariant) -> Result<bool> {
        let domain = self.domain;
        let ctx = self.ctx;
        let exponents = expression.degrees();
        let used: Vec<usize> = (0..exponents.len()).filter(|&g| exponents[g] > 0).collect();
        let mut forms: Vec<Invariant> = used.iter().map(|&g| self.generators[g].clone()).collect();
        forms.push(target.clone());
        let difference = expression
            .renamed(domain, forms.len(), |g| used.binary_search(&g).ok())
            .sub(domain, &Sparse::variable(domain, forms.len(), used.len()));
        for form in &forms {
            if !form.is_cheap_to_expand(ctx)? {
                let invariants = Invariants { list: &forms, variables: self.variables, ctx };
                return probably_vanish(domain, &[difference], target.degree(), invariants);
            }
        }
        let mut terms = Vec::new();
        for form in &forms {
            terms.push(form.polynomial(ctx)?.in_ring(domain, self.variables)?.into_owned());
        }
        Ok(difference.compose(domain, &terms, self.variables.len(), ctx)?.is_zero())
    }
}

/// The exponents of the generators in some products, and a row of values for each.
type Products<T> = (Vec<Exponents>, Matrix<T>);

/// Products of the generators that form a basis in degree `top`, with their values; `None` if the
/// points are too few.
///
/// They are the least in the order in which later generators count most, so all their divisors are
/// basis products too.
fn product_basis<F: DenseField>(
    algebra: &Pointwise<F>,
    degrees: &[usize],
    values: &Matrix<F::Elem>,
    top: usize,
    ctx: &Context,
) -> Result<Option<Products<F::Elem>>> {
    let width = values.width();
    let mut bases = vec![(vec![Exponents::from_elem(0, degrees.len())], algebra.one())];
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
                let product = times_variable(cofactor, last);
                let divisor = |g: usize| {
                    (0..degrees.len())
                        .map(|v| product[v] - u32::from(v == g))
                        .collect::<Exponents>()
                };
                if (0..last).all(|g| product[g] == 0 || standard.contains(&divisor(g))) {
                    candidates.push((product, last, row));
                }
            }
        }
        let mut space = Echelon::new(algebra.field, width);
        let mut monomials = Vec::new();
        let mut rows = Matrix::empty(width);
        for batch in candidates.chunks(PRODUCTS_AT_ONCE) {
            let products = batch.iter().map(|&(_, last, row)| {
                algebra.product(&values[last], &bases[degree - degrees[last]].1[row])
            });
            let products = Matrix::from_rows(width, products);
            let taken = space.absorb(&products, ctx)?;
            monomials.extend(taken.iter().map(|&i| batch[i].0.clone()));
            rows.append(products.select_rows(taken));
        }
        if algebra.is_crowded(&space) {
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

    /// An expression is proved by substitution. That there is none is probable.
    fn standing(&self) -> Standing {
        sample::STANDING
    }

    fn image<R: Reduction>(
        &mut self,
        reduction: &R,
    ) -> Result<Option<Image<Self::Shape, Elem<R>>>> {
        let field = reduction.field();
        let ctx = self.ctx;
        let count = self.generators.len();
        let degrees = Vec::from_iter(self.generators.iter().map(|f| f.degree() as usize));
        let top = self.targets[0].degree() as usize;
        self.sampler.until_enough(reduction, |algebra, values| {
            let Some((monomials, mut rows)) = product_basis(algebra, &degrees, values, top, ctx)?
            else {
                return Ok(None);
            };
            rows.append(values.select_rows(count..values.height()));
            let span = Echelon::of(field, &rows.transposed(), ctx)?;
            if span.rank() > monomials.len() {
                return Ok(Some((None, Vec::new())));
            }
            let coefficients = span
                .kernel()
                .select_columns(&Vec::from_iter(0..monomials.len()))
                .map(|c| field.neg(c));
            Ok(Some((Some(monomials), coefficients.into_entries())))
        })
    }

    fn accept(&mut self, shape: &Self::Shape, coefficients: &[Scalar]) -> Result<bool> {
        let Some(monomials) = shape else {
            // In characteristic 0 the prime may be to blame, so a second must agree.
            self.refusals += 1;
            return Ok(self.refusals > 1 || self.domain.is_finite());
        };
        let expressions = self.polynomials(monomials, coefficients);
        for (expression, target) in expressions.iter().zip(self.targets) {
            if !self.is_equal(expression, target)? {
                return Ok(false);
            }
        }
        Ok(expressions.len() == self.targets.len())
    }
}

/// Nonzero homogeneous targets of one degree as polynomials in homogeneous generators. That is
/// proved by substitution, unless a folded invariant is too large for it.
pub fn express(
    domain: &Domain,
    generators: &[Invariant],
    targets: &[Invariant],
    variables: &[Symbol],
    ctx: &Context,
) -> Result<Option<Vec<Poly>>> {
    let all = [generators, targets].concat();
    let sampler = RandomValues::new(Invariants { list: &all, variables, ctx }, targets[0].degree());
    let mut task = Expression { domain, generators, targets, variables, sampler, refusals: 0, ctx };
    let (shape, coefficients) = lift::solve(domain, &mut task, ctx)?;
    Ok(shape.map(|monomials| task.polynomials(&monomials, &coefficients)))
}
