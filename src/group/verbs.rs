//! What can be asked of every group without knowing its ring of invariants.

use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Coefficients, Group, Invariant, Kind, MatrixGroup, Permutation, descending};
use crate::arith::{Domain, Int, Scalar};
use crate::context::{Context, Limit};
use crate::failure::{Failure, Result, refuse};
use crate::linalg::Matrix;
use crate::poly::notation::brief;
use crate::poly::{Exponents, Polynomial, RationalFunction, Sparse, Symbol, fraction_matrix};

fn not_finite() -> Failure {
    Failure::invalid("this needs a finite group, given by permutations, matrices or orders")
        .with_hint("invariants, rational_invariants, dimensions and is_invariant take every group")
}

/// The matrix that acts as the permutation does.
fn permutation_matrix(p: &Permutation, size: usize) -> Matrix<Scalar> {
    Matrix::from_fn(size, size, |i, j| Scalar::integer(i32::from(p.image(i) == j)))
}

/// A substitution of the variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Element {
    Permutation(Permutation),
    /// Sends f(x) to f(M·x).
    Matrix(Matrix<RationalFunction>),
}

impl Element {
    pub fn act(&self, f: &RationalFunction, variables: &[Symbol], ctx: &Context) -> Result<RationalFunction> {
        match self {
            Element::Permutation(p) => {
                let images: FxHashMap<&Symbol, &Symbol> =
                    (0..p.degree()).map(|i| (&variables[i], &variables[p.image(i)])).collect();
                let [numerator, denominator] = f.parts().map(|part| {
                    let symbols: Vec<Symbol> =
                        part.symbols().iter().map(|s| (*images.get(s).unwrap_or(&s)).clone()).collect();
                    Polynomial::new(part.domain(), &symbols, part.terms().clone())
                });
                RationalFunction::from_coprime(numerator, denominator)
            }
            Element::Matrix(matrix) => {
                let form = |row: &[RationalFunction]| {
                    let terms = row.iter().zip(variables).filter(|(c, _)| !c.is_zero());
                    let terms = terms.map(|(c, x)| c.mul(&RationalFunction::symbol(x), ctx));
                    RationalFunction::sum(&terms.collect::<Result<Vec<_>>>()?, ctx)
                };
                f.substitute(variables, &matrix.rows().map(form).collect::<Result<Vec<_>>>()?, ctx)
            }
        }
    }
}

impl fmt::Display for Element {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let list = |items: Vec<String>| format!("[{}]", items.join(", "));
        match self {
            Element::Permutation(p) => p.fmt(out),
            Element::Matrix(m) => {
                out.write_str(&list(m.rows().map(|row| list(row.iter().map(ToString::to_string).collect())).collect()))
            }
        }
    }
}

impl Group {
    /// Whether both have the same variables, coefficients and generators.
    pub fn is_written_as(&self, other: &Group) -> bool {
        let same_kind = || match (&self.kind, &other.kind) {
            (Kind::Permutations(a), Kind::Permutations(b)) => a.generators() == b.generators(),
            (Kind::Matrices(a), Kind::Matrices(b)) => a.generators() == b.generators(),
            (Kind::Diagonal(a), Kind::Diagonal(b)) => a.exponents() == b.exponents() && a.orders() == b.orders(),
            (Kind::Algebraic(a), Kind::Algebraic(b)) => a.given == b.given,
            _ => false,
        };
        std::ptr::eq(self, other) || (self.variables == other.variables && self.over == other.over && same_kind())
    }

    /// Whether both are the same set of substitutions, as far as their kinds let that be decided.
    pub fn equals(&self, other: &Group, ctx: &Context) -> Result<bool> {
        if self.is_written_as(other) {
            return Ok(true);
        }
        if self.variables != other.variables || self.domain().modulus() != other.domain().modulus() {
            return Ok(false);
        }
        if let (Kind::Diagonal(a), Kind::Diagonal(b)) = (&self.kind, &other.kind) {
            return Ok(a.lattice(ctx)? == b.lattice(ctx)?);
        }
        if !self.is_finite()
            || !other.is_finite()
            || (self.over == Coefficients::Integers) != (other.over == Coefficients::Integers)
        {
            return Ok(false);
        }
        let is_contained = self
            .generators()?
            .iter()
            .try_fold(true, |so_far, generator| other.contains(generator, ctx).map(|is_in| so_far && is_in))?;
        Ok(is_contained && self.order(ctx)? == other.order(ctx)?)
    }

    pub fn contains(&self, element: &Element, ctx: &Context) -> Result<bool> {
        let size = self.variables.len();
        let (domain, matrix) = match element {
            Element::Permutation(p) => match &self.kind {
                Kind::Permutations(group) => return group.contains(p, ctx),
                _ if p.degree() > size => return Ok(false),
                _ => (Domain::QQ, permutation_matrix(p, size)),
            },
            Element::Matrix(matrix) => match fraction_matrix::constants(matrix)? {
                Some(numbers) if matrix.height() == size && matrix.width() == size => numbers,
                _ => return Ok(false),
            },
        };
        let domain = domain.join(self.domain())?;
        let Some(matrix) =
            matrix.try_map(|x| domain.coerce(x).ok()).filter(|_| domain.modulus() == self.domain().modulus())
        else {
            return Ok(false);
        };
        let images: Vec<u32> =
            matrix.rows().map(|row| row.iter().position(|x| !x.is_zero()).unwrap_or(0) as u32).collect();
        match &self.kind {
            Kind::Permutations(group) => {
                let (is_bijective, p) =
                    (descending(&images).into_iter().eq((0..size as u32).rev()), Permutation::from_images(images));
                Ok(is_bijective && matrix == permutation_matrix(&p, size) && group.contains(&p, ctx)?)
            }
            Kind::Matrices(group) => Ok(group.chain(ctx)?.contains(&matrix)),
            Kind::Algebraic(_) => refuse!("membership is not tested for a group made by action(...)"),
            Kind::Diagonal(group) => {
                let is_diagonal = (0..size).all(|i| (0..size).all(|j| matrix[i][j].is_zero() == (i != j)));
                let entries: Vec<RationalFunction> =
                    (0..size).map(|i| Polynomial::constant(&domain, matrix[i][i].clone()).into()).collect();
                let scale = |row: &[Int]| {
                    RationalFunction::laurent_monomial(&domain, &self.variables, row)?.substitute(
                        &self.variables,
                        &entries,
                        ctx,
                    )
                };
                group.lattice(ctx)?.rows().try_fold(is_diagonal, |so_far, row| {
                    Ok(so_far && scale(row)?.as_polynomial().is_some_and(Polynomial::is_one))
                })
            }
        }
    }

    /// A group given by equations does not count, whatever its size.
    pub fn is_finite(&self) -> bool {
        match &self.kind {
            Kind::Permutations(_) | Kind::Matrices(_) => true,
            Kind::Diagonal(group) => group.is_finite(),
            Kind::Algebraic(_) => false,
        }
    }

    pub fn order(&self, ctx: &Context) -> Result<Int> {
        match &self.kind {
            Kind::Permutations(group) => group.order(ctx).cloned(),
            Kind::Matrices(group) => group.order(ctx),
            Kind::Diagonal(group) if group.is_finite() => group.order(ctx),
            _ => Err(not_finite()),
        }
    }

    /// Whether the characteristic divides the order.
    pub fn is_modular(&self, ctx: &Context) -> Result<bool> {
        Ok(self.domain().modulus().is_some()
            && self.is_finite()
            && self.domain().characteristic_divides(&self.order(ctx)?))
    }

    /// The generators of a finite group as matrices, and the field of their entries.
    pub fn generating_matrices(&self) -> Result<(Domain, Vec<Matrix<Scalar>>)> {
        match &self.kind {
            Kind::Permutations(group) => Ok((
                self.domain().clone(),
                group.generators().iter().map(|p| permutation_matrix(p, group.degree())).collect(),
            )),
            Kind::Matrices(group) => Ok((self.domain().clone(), group.generators().to_vec())),
            Kind::Diagonal(group) if group.is_finite() => group.matrices(self.domain()),
            _ => Err(not_finite()),
        }
    }

    pub fn generators(&self) -> Result<Vec<Element>> {
        if let Some(group) = self.as_permutations() {
            return Ok(group.generators().iter().cloned().map(Element::Permutation).collect());
        }
        let (field, matrices) = self.generating_matrices()?;
        Ok(matrices.iter().map(|matrix| Element::Matrix(fraction_matrix::from_constants(&field, matrix))).collect())
    }

    pub fn elements(&self, ctx: &Context) -> Result<Vec<Element>> {
        ctx.allow(Limit::Elements, self.order(ctx)?.to_f64(), "listing this group")?;
        let listed = |group: &MatrixGroup| {
            Ok(group
                .elements(ctx)?
                .iter()
                .map(|g| Element::Matrix(fraction_matrix::from_constants(group.field(), g)))
                .collect())
        };
        match &self.kind {
            Kind::Permutations(group) => Ok(group.elements(ctx)?.into_iter().map(Element::Permutation).collect()),
            Kind::Matrices(group) => listed(group),
            _ => self
                .generating_matrices()
                .and_then(|(field, matrices)| listed(&MatrixGroup::new(field, matrices, ctx)?)),
        }
    }

    /// Names something in the group that moves `f`, if anything does.
    pub fn mover(&self, f: &RationalFunction, ctx: &Context) -> Result<Option<String>> {
        if let Kind::Algebraic(group) = &self.kind {
            return Ok((group.fixes(std::slice::from_ref(f), ctx)? != [true])
                .then(|| "a random element of the group moves it".into()));
        }
        if let Kind::Diagonal(group) = &self.kind {
            // In lowest terms, all monomials of an invariant have one weight (Hubert and Labahn, Lemma 3.2).
            let monomials: Vec<Exponents> =
                f.parts().into_iter().rev().flat_map(|part| part.collect(&self.variables)).map(|term| term.0).collect();
            let (weight, shown) =
                (group.weight(&monomials[0]), |m: &Exponents| Polynomial::monomial(&Domain::QQ, &self.variables, m));
            return Ok(monomials.iter().find(|monomial| group.weight(monomial) != weight).map(|other| {
                match f.as_polynomial() {
                    Some(_) => format!("the group scales its monomial {}", shown(other)),
                    None => format!(
                        "the group scales its monomials {} and {} differently",
                        shown(other),
                        shown(&monomials[0])
                    ),
                }
            }));
        }
        for generator in self.generators()? {
            let image = generator.act(f, &self.variables, ctx)?;
            if image != *f {
                return Ok(Some(format!("the generator {} sends it to {}", brief(&generator), brief(&image))));
            }
        }
        Ok(None)
    }

    pub fn require_invariant(&self, f: &RationalFunction, ctx: &Context) -> Result<()> {
        if let Some(mover) = self.mover(f, ctx)? {
            refuse!("{} is not invariant: {mover}", brief(f); "is_invariant(G, f) tests this; for a finite group, orbit(G, f) is invariant");
        }
        Ok(())
    }

    /// The distinct images of `f`.
    pub fn images(&self, f: &RationalFunction, ctx: &Context) -> Result<Vec<RationalFunction>> {
        let generators = self.generators()?;
        let (mut images, mut seen, mut next) = (vec![f.clone()], FxHashSet::from_iter([f.clone()]), 0);
        let mut terms = 0;
        while next < images.len() {
            for generator in &generators {
                ctx.check()?;
                let image = generator.act(&images[next], &self.variables, ctx)?;
                if seen.insert(image.clone()) {
                    terms += image.numerator().terms().len() + 8;
                    ctx.allow(Limit::Terms, terms as f64, "this orbit")?;
                    images.push(image);
                }
            }
            next += 1;
        }
        Ok(images)
    }

    /// The sum of the distinct images of `f`.
    pub fn orbit_sum(self: &Arc<Self>, f: &Polynomial, ctx: &Context) -> Result<Invariant> {
        if let Some(group) = self.as_permutations().filter(|_| f.terms().len() == 1 && !f.symbols().is_empty()) {
            let head = group.head(&f.in_ring(self.domain(), &self.variables)?.exponents(0), ctx)?.0;
            let (sum, coefficient) =
                (Invariant::orbit_sum(self, &head), Polynomial::constant(f.domain(), f.leading_coefficient()));
            return Ok(if coefficient.is_one() { sum } else { sum.polynomial(ctx)?.mul(&coefficient, ctx)?.into() });
        }
        Ok(self.sum_of_images(&f.clone().into(), ctx)?.into_numerator().into())
    }

    pub fn sum_of_images(&self, f: &RationalFunction, ctx: &Context) -> Result<RationalFunction> {
        RationalFunction::sum(&self.images(f, ctx)?, ctx)
    }

    /// The average of `f` over the group.
    pub fn reynolds(&self, f: &RationalFunction, ctx: &Context) -> Result<RationalFunction> {
        if self.over == Coefficients::Integers || self.is_modular(ctx)? {
            refuse!("the Reynolds operator divides by the group's order {}, which has no inverse in {}", self.order(ctx)?, self.over;
                "orbit(G, f) sums the images without dividing");
        }
        if self.variables.iter().any(|x| f.denominator().symbols().contains(x)) {
            let images = self.images(f, ctx)?;
            return RationalFunction::sum(&images, ctx)?.div(&RationalFunction::integer(images.len()), ctx);
        }
        let domain = f.numerator().domain().join(self.domain())?;
        let mut averages = Vec::new();
        for (parameters, part) in f.numerator().by_parameters(&domain, &self.variables)? {
            let average = match &self.kind {
                Kind::Permutations(group) => group.average(&domain, &part, ctx)?,
                Kind::Matrices(group) => group.average(&domain, &part, ctx)?,
                Kind::Algebraic(_) => return Err(not_finite()),
                Kind::Diagonal(group) => Sparse::from_terms(
                    &domain,
                    part.variables(),
                    part.iter().filter(|term| group.fixes(&term.0)).map(|(m, c)| (m, c.clone())),
                ),
            };
            averages.push(Polynomial::new(&domain, &self.variables, average).mul(&parameters, ctx)?);
        }
        RationalFunction::new(&Polynomial::sum(&averages, ctx)?, f.denominator(), ctx)
    }
}
