//! Greatest common divisors over a field: reductions to a smaller problem, then modular images and
//! a trial division.

use num_integer::Integer;

use super::gcd_image::{Images, degree_bounds};
use super::{Exponents, Sparse};
use crate::arith::{Domain, Scalar};
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::linalg::lift::{self, Elem, Image, ModularTask, Reduction, Standing};
use crate::sorting;

type Poly = Sparse<Scalar>;

/// Univariate images are dense, so their degree is limited.
const MAX_DEGREE: u32 = 1 << 20;

/// The gcd, scaled so that its lexicographically first coefficient is 1.
pub fn gcd(domain: &Domain, a: &Poly, b: &Poly, ctx: &Context) -> Result<Poly> {
    let variables = a.variables();
    if a.is_zero() || b.is_zero() || a == b {
        return Ok(if a.is_zero() { b } else { a }.monic(domain));
    }
    let low_a = a.monomial_content();
    let low_b = b.monomial_content();
    let common: Exponents = low_a.iter().zip(&low_b).map(|(x, y)| *x.min(y)).collect();
    if a.len() == 1 || b.len() == 1 {
        return Ok(Poly::monomial(domain, &common));
    }
    let mut strides = Exponents::from_elem(0, variables);
    for (f, low) in [(a, &low_a), (b, &low_b)] {
        for i in 0..f.len() {
            f.for_each_factor(i, |v, e| {
                if strides[v] != 1 {
                    strides[v] = strides[v].gcd(&(e - low[v]))
                }
            });
        }
    }
    if low_a.iter().chain(&low_b).all(|&e| e == 0) && strides.iter().all(|&stride| stride <= 1) {
        return gcd_of_deflated(domain, a, b, ctx);
    }
    let deflated = |f: &Poly, low: &[u32]| {
        f.map_monomials(domain, variables, |m| {
            (0..variables).map(|v| (m[v] - low[v]) / strides[v].max(1)).collect()
        })
    };
    let core = gcd_of_deflated(domain, &deflated(a, &low_a), &deflated(b, &low_b), ctx)?;
    Ok(core.map_monomials(domain, variables, |m| {
        (0..variables).map(|v| m[v] * strides[v] + common[v]).collect()
    }))
}

/// The monic gcd of a list that is not empty.
pub fn gcd_of_all(domain: &Domain, mut polynomials: Vec<Poly>, ctx: &Context) -> Result<Poly> {
    sorting::by_key(&mut polynomials, Poly::len);
    let mut common = polynomials[0].monic(domain);
    for f in &polynomials[1..] {
        if common.is_constant() && !common.is_zero() {
            break;
        }
        common = gcd(domain, &common, f, ctx)?;
    }
    Ok(common)
}

/// The gcd of all coefficients with respect to some variables.
pub fn content(
    domain: &Domain,
    polynomials: &[&Poly],
    variables: &[usize],
    ctx: &Context,
) -> Result<Poly> {
    let coefficients =
        polynomials.iter().flat_map(|f| f.coefficients_in(variables)).map(|part| part.1);
    gcd_of_all(domain, coefficients.collect(), ctx)
}

fn gcd_of_deflated(domain: &Domain, a: &Poly, b: &Poly, ctx: &Context) -> Result<Poly> {
    let degrees_a = a.degrees();
    let degrees_b = b.degrees();
    let occurring: Vec<usize> =
        (0..a.variables()).filter(|&v| degrees_a[v] > 0 || degrees_b[v] > 0).collect();
    if occurring
        .iter()
        .any(|&v| degrees_a[v].max(degrees_b[v]) > MAX_DEGREE && degrees_a[v].min(degrees_b[v]) > 0)
    {
        return Err(Failure::too_large(format!(
            "a gcd of degree above the limit of {MAX_DEGREE} in one variable"
        )));
    }
    let bounds =
        lift::solve(domain, &mut DegreeBounds { a, b, rng: ctx.rng("gcd degrees"), ctx }, ctx)?.0;
    if bounds.iter().all(|&bound| bound == 0) {
        return Ok(Poly::one(domain, a.variables()));
    }
    for (divisor, degrees, other) in [(a, &degrees_a, b), (b, &degrees_b, a)] {
        if bounds == *degrees && other.over(domain, divisor, ctx)?.is_some() {
            return Ok(divisor.monic(domain));
        }
    }
    let absent: Vec<usize> = occurring.iter().copied().filter(|&v| bounds[v] == 0).collect();
    if !absent.is_empty() {
        return content(domain, &[a, b], &absent, ctx);
    }
    // The main variable is the one with the simplest leading coefficient.
    let lead_length = |f: &Poly, degrees: &[u32], v: usize| {
        (0..f.len()).filter(|&i| f.exponent(i, v) == degrees[v]).count()
    };
    let mut order = occurring;
    sorting::by_key(&mut order, |&v| std::cmp::Reverse(bounds[v]));
    let simplicity =
        |&i: &usize| lead_length(a, &degrees_a, order[i]).min(lead_length(b, &degrees_b, order[i]));
    let main = (0..order.len()).min_by_key(simplicity).unwrap_or(0);
    order[..=main].rotate_right(1);
    let reordered =
        |f: &Poly| f.renamed(domain, order.len(), |v| order.iter().position(|&w| w == v));
    let common = gcd_in_first_variable(
        domain,
        &reordered(a),
        &reordered(b),
        order.iter().map(|&v| bounds[v]).collect(),
        ctx,
    )?;
    Ok(common.renamed(domain, a.variables(), |v| Some(order[v])).monic(domain))
}

fn gcd_in_first_variable(
    domain: &Domain,
    a: &Poly,
    b: &Poly,
    mut bounds: Exponents,
    ctx: &Context,
) -> Result<Poly> {
    let lead = |f: &Poly| {
        let terms = f.runs(0..f.len(), 0).next().map_or(0..0, |run| run.1);
        f.slice(terms).renamed(domain, f.variables(), |v| if v == 0 { None } else { Some(v) })
    };
    let scale = gcd(domain, &lead(a), &lead(b), ctx)?;
    let degrees_a = a.degrees();
    let degrees_b = b.degrees();
    let scale_degrees = scale.degrees();
    for v in 1..bounds.len() {
        bounds[v] = (bounds[v] + scale_degrees[v]).min(degrees_a[v]).min(degrees_b[v]);
    }
    let mut task = ScaledGcd {
        domain,
        inputs: [a, b, &scale],
        bounds,
        skeleton: None,
        primitive: None,
        rng: ctx.rng("gcd"),
        ctx,
    };
    lift::solve(domain, &mut task, ctx)?;
    let primitive = task.primitive.expect("an accepted gcd is kept");
    primitive.times(domain, &content(domain, &[a, b], &[0], ctx)?, ctx)
}

/// Proved upper bounds for the degrees of the gcd.
struct DegreeBounds<'a> {
    a: &'a Poly,
    b: &'a Poly,
    rng: fastrand::Rng,
    ctx: &'a Context,
}

impl ModularTask for DegreeBounds<'_> {
    type Shape = Exponents;
    const NAME: &'static str = "gcd";
    const PRIME_BITS: u32 = 31;

    /// The leading coefficients must not vanish.
    fn standing(&self) -> Standing {
        Standing::Proved { degree: (self.a.degree() + self.b.degree()) as f64 }
    }

    fn image<R: Reduction>(&mut self, reduction: &R) -> Result<Option<Image<Exponents, Elem<R>>>> {
        let Some((a, b)) = self.a.reduced(reduction).zip(self.b.reduced(reduction)) else {
            return Ok(None);
        };
        let degrees = [self.a.degrees(), self.b.degrees()];
        Ok(degree_bounds(reduction.field(), [&a, &b], &degrees, &mut self.rng, self.ctx)?
            .map(|bounds| (bounds, Vec::new())))
    }
}

/// The multiple of the gcd whose leading coefficient in the first variable is the third input.
struct ScaledGcd<'a> {
    domain: &'a Domain,
    inputs: [&'a Poly; 3],
    bounds: Exponents,
    /// The monomials of the last image.
    skeleton: Option<Vec<Exponents>>,
    primitive: Option<Poly>,
    rng: fastrand::Rng,
    ctx: &'a Context,
}

impl ModularTask for ScaledGcd<'_> {
    type Shape = Vec<Exponents>;
    const NAME: &'static str = "gcd";
    const PRIME_BITS: u32 = 31;

    fn standing(&self) -> Standing {
        Standing::Proved { degree: self.inputs.iter().map(|f| f.degree() as f64).sum() }
    }

    fn image<R: Reduction>(
        &mut self,
        reduction: &R,
    ) -> Result<Option<Image<Self::Shape, Elem<R>>>> {
        let [Some(a), Some(b), Some(scale)] = self.inputs.map(|f| f.reduced(reduction)) else {
            return Ok(None);
        };
        let lead_degrees = [0, 1].map(|i| self.inputs[i].exponent(0, 0));
        let mut images = Images {
            field: reduction.field(),
            lead_degrees,
            bounds: &mut self.bounds,
            rng: &mut self.rng,
            ctx: self.ctx,
        };
        let image = images.scaled_gcd(
            &[a, b, scale],
            self.inputs[0].variables(),
            self.skeleton.take().as_deref(),
        )?;
        self.skeleton = image.as_ref().map(Sparse::monomials);
        Ok(self.skeleton.clone().zip(image.map(|image| image.coefficients)))
    }

    /// No image has a lower degree than the gcd, so a common divisor of an image's degree is the
    /// gcd.
    fn accept(&mut self, monomials: &Self::Shape, coefficients: &[Scalar]) -> Result<bool> {
        let domain = self.domain;
        let [a, b, _] = self.inputs;
        let ctx = self.ctx;
        let scaled = Poly::from_terms(
            domain,
            a.variables(),
            monomials.iter().zip(coefficients.iter().cloned()),
        );
        if scaled.is_zero() || scaled.exponent(0, 0) != self.bounds[0] {
            return Ok(false);
        }
        let primitive = scaled.over(domain, &content(domain, &[&scaled], &[0], ctx)?, ctx)?;
        let Some(primitive) = primitive else { return Ok(false) };
        let is_common = a.over(domain, &primitive, ctx)?.is_some()
            && b.over(domain, &primitive, ctx)?.is_some();
        self.primitive = Some(primitive);
        Ok(is_common)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{fields, random_sparse};

    /// These leading coefficients vanish on the whole of the usual extension of each field.
    #[test]
    fn leading_coefficients_of_high_degree_need_larger_fields() {
        let ctx = Context::default();
        for (p, size) in [(2, 1 << 20), (41, 68921), (257, 66049)] {
            let domain = Domain::Mod(p.into());
            let sum = |monomials: &[[u32; 3]]| {
                Poly::from_terms(&domain, 3, monomials.iter().map(|m| (m, Scalar::ONE)))
            };
            let planted = sum(&[[1, 0, 0], [0, 0, 1], [0, 0, 0]]);
            let vanishing = sum(&[[1, size, 0], [0, 0, 0]]).sub(&domain, &sum(&[[1, 1, 0]]));
            let [a, b] = [vanishing, sum(&[[1, 0, 1], [0, 0, 0]])]
                .map(|f| f.times(&domain, &planted, &ctx).unwrap());
            assert_eq!(gcd(&domain, &a, &b, &ctx).unwrap(), planted);
        }
    }

    #[test]
    fn a_planted_factor_is_found() {
        let mut rng = fastrand::Rng::with_seed(10);
        let ctx = Context::default();
        for domain in fields() {
            for round in 0..40 {
                let (variables, terms, degree) =
                    [(1, 6, 9), (2, 6, 5), (3, 12, 4), (6, 7, 6), (9, 4, 4)][round % 5];
                let [planted, u, v] =
                    [(); 3].map(|()| random_sparse(&mut rng, &domain, variables, terms, degree));
                // u and u*v + 1 are coprime.
                let w = u
                    .times(&domain, &v, &ctx)
                    .unwrap()
                    .add(&domain, &Poly::one(&domain, variables));
                let [a, b] = [u, w].map(|f| f.times(&domain, &planted, &ctx).unwrap());
                assert_eq!(
                    gcd(&domain, &a, &b, &ctx).unwrap(),
                    planted.monic(&domain),
                    "over {domain}"
                );
            }
        }
    }
}
