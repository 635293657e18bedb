//! A degree above which the equivariants of a reductive group have no generator.
//!
//! The module need not be free over a system of parameters. Its local cohomology is that of the
//! null cone, and vanishes above a degree a that the Hesselink strata give (Teleman 2000). Then no
//! generator lies above a plus the degrees of the parameters.
//!
//! A stratum belongs to a one-parameter subgroup λ that is 1 on a face of the convex hull of some
//! weights, and is as short as that allows. In the grading by λ minus the degree, the stratum's
//! cohomology has weights of at most -η, where η is the weight of its normal bundle.

use num_integer::Integer;

use crate::arith::{Domain, Rational, Ring, Scalar};
use crate::context::Context;
use crate::failure::Result;
use crate::group::reductive::Frame;
use crate::linalg::{Echelon, Matrix};

/// No more faces than this are looked at.
const MOST_FACES: usize = 200_000;
const QQ: &Domain = &Domain::QQ;

type Weight = Vec<Scalar>;

struct Strata<'a> {
    /// With their multiplicities.
    source: Vec<Weight>,
    target: Vec<Weight>,
    roots: Vec<Weight>,
    /// The distinct nonzero weights of the source, and the coweights that a form matches with them.
    distinct: Matrix<Scalar>,
    coweights: Matrix<Scalar>,
    products: Matrix<Scalar>,
    faces: usize,
    highest: i64,
    ctx: &'a Context,
}

fn rational(number: Scalar) -> Rational {
    number.as_rational().cloned().unwrap_or(Rational::ZERO)
}

impl Strata<'_> {
    /// The highest degree in which the stratum of λ may have cohomology.
    fn degree(&self, lambda: &[Scalar]) -> i64 {
        let value = |weight: &Weight| rational(QQ.dot(weight, lambda));
        let mut normal = Rational::ZERO;
        for shortfall in self.source.iter().map(|weight| &Rational::ONE - &value(weight)) {
            normal = &normal + &shortfall.max(Rational::ZERO);
        }
        for root in &self.roots {
            normal = &normal - &value(root).abs();
        }
        let reach = self.target.iter().map(|weight| value(weight).abs()).max();
        let degree = &reach.unwrap_or(Rational::ZERO) - &normal.max(Rational::ZERO);
        degree.numer().div_floor(degree.denom()).to_i64().unwrap_or(i64::MAX)
    }

    /// Visits the face of these weights, and those with more. `false` if there are too many.
    fn visit(&mut self, face: &mut Vec<usize>, first: usize) -> Result<bool> {
        self.ctx.check()?;
        self.faces += 1;
        let gram = self.products.principal(face);
        let Some(inverse) = Echelon::inverse(QQ, &gram, self.ctx)? else { return Ok(true) };
        let shares = inverse.rows().map(|row| row.iter().fold(Scalar::ZERO, |a, b| QQ.add(&a, b)));
        let shares = Vec::from_iter(shares);
        if shares.iter().all(|share| rational(share.clone()) > Rational::ZERO) {
            let mut lambda = vec![Scalar::ZERO; self.distinct.width()];
            for (share, &weight) in shares.iter().zip(face.iter()) {
                QQ.add_multiple(&mut lambda, share, &self.coweights[weight]);
            }
            self.highest = self.highest.max(self.degree(&lambda));
        }
        if face.len() == self.distinct.width() {
            return Ok(true);
        }
        for next in first..self.distinct.height() {
            face.push(next);
            if self.faces > MOST_FACES || !self.visit(face, next + 1)? {
                return Ok(false);
            }
            face.pop();
        }
        Ok(true)
    }
}

/// The degree a, for maps to the powers up to `power` of the variables from `first` on.
/// `None` if the weights have too many faces.
pub fn cohomology_degree(
    frame: &Frame,
    first: usize,
    power: u32,
    ctx: &Context,
) -> Result<Option<i64>> {
    let rank = frame.roots.rank();
    let width = frame.weights[0].len();
    let exact = |weight: &[i64], factor: u32| {
        let label = |k: usize| weight.get(k).map_or(0, |label| label * i64::from(factor));
        Weight::from_iter((0..width).map(|k| Scalar::integer(label(k))))
    };
    let mut source = Vec::new();
    let mut target = Vec::new();
    let mut distinct: Vec<&[i64]> = Vec::new();
    for summand in &frame.summands {
        for weight in &frame.weights[summand.rows.clone()] {
            if summand.variable >= first {
                target.push(exact(weight, power));
                continue;
            }
            source.push(exact(weight, 1));
            if weight.iter().any(|&label| label != 0) && !distinct.contains(&&weight[..]) {
                distinct.push(weight);
            }
        }
    }

    // Any form serves that the Weyl group keeps. The identity on the centre makes this one
    // definite.
    let all = Matrix::from_rows(width, frame.weights.iter().map(|weight| exact(weight, 1)));
    let mut form = all.transposed().times(QQ, &all);
    for k in rank..width {
        QQ.add_to(&mut form[k][k], &Scalar::ONE);
    }
    let Some(inverse) = Echelon::inverse(QQ, &form, ctx)? else { return Ok(None) };
    let weights = Matrix::from_rows(width, distinct.iter().map(|weight| exact(weight, 1)));
    let coweights = weights.times(QQ, &inverse);
    let mut strata = Strata {
        // The origin is a stratum too.
        highest: -(source.len() as i64),
        source,
        target,
        roots: frame.roots.positive.iter().map(|root| exact(&root.labels, 1)).collect(),
        products: coweights.times(QQ, &weights.transposed()),
        distinct: weights,
        coweights,
        faces: 0,
        ctx,
    };

    // The Weyl group takes a weight of any face to a dominant one.
    for (start, weight) in distinct.iter().enumerate() {
        if weight[..rank].iter().all(|&label| label >= 0) && !strata.visit(&mut vec![start], 0)? {
            return Ok(None);
        }
    }
    Ok(Some(strata.highest))
}
