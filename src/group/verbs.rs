//! What can be asked of every group without knowing its ring of invariants.

use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Group, Invariant, Kind, Permutation};
use crate::arith::{Int, Ring, Scalar};
use crate::context::{Context, Limit};
use crate::failure::{Result, refuse};
use crate::linalg::Matrix;
use crate::poly::notation::brief;
use crate::poly::{Exponents, Polynomial, RationalFunction, Symbol, Terms};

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
        };
        std::ptr::eq(self, other) || (self.variables == other.variables && self.over == other.over && same_kind())
    }

    /// Whether both are the same set of substitutions, as far as their kinds let that be decided.
    pub fn equals(&self, other: &Group, ctx: &Context) -> Result<bool> {
        if self.is_written_as(other) {
            return Ok(true);
        }
        if self.variables != other.variables || self.over != other.over {
            return Ok(false);
        }
        for generator in self.generators(ctx)? {
            if !other.contains(&generator, ctx)? {
                return Ok(false);
            }
        }
        Ok(self.order(ctx)? == other.order(ctx)?)
    }

    pub fn contains(&self, element: &Element, ctx: &Context) -> Result<bool> {
        match (&self.kind, element) {
            (Kind::Permutations(group), Element::Permutation(p)) => group.contains(p, ctx),
            _ => Ok(false),
        }
    }

    pub fn order(&self, ctx: &Context) -> Result<Int> {
        match &self.kind {
            Kind::Permutations(group) => group.order(ctx).cloned(),
        }
    }

    /// Whether the characteristic divides the order.
    pub fn is_modular(&self, ctx: &Context) -> Result<bool> {
        Ok(self.domain().modulus().is_some() && self.domain().characteristic_divides(&self.order(ctx)?))
    }

    pub fn generators(&self, _ctx: &Context) -> Result<Vec<Element>> {
        match &self.kind {
            Kind::Permutations(group) => Ok(group.generators().iter().cloned().map(Element::Permutation).collect()),
        }
    }

    pub fn elements(&self, ctx: &Context) -> Result<Vec<Element>> {
        match &self.kind {
            Kind::Permutations(group) => Ok(group.elements(ctx)?.into_iter().map(Element::Permutation).collect()),
        }
    }

    /// Names something in the group that moves `f`, if anything does.
    pub fn mover(&self, f: &RationalFunction, ctx: &Context) -> Result<Option<String>> {
        for generator in self.generators(ctx)? {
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
    fn images(&self, f: &RationalFunction, ctx: &Context) -> Result<Vec<RationalFunction>> {
        let generators = self.generators(ctx)?;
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
        if self.over == super::Coefficients::Integers || self.is_modular(ctx)? {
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
            let Kind::Permutations(group) = &self.kind;
            let mut shares: FxHashMap<Exponents, Scalar> = FxHashMap::default();
            for (monomial, c) in part.iter() {
                let (head, length) = group.head(&monomial, ctx)?;
                let share = domain.divide(c, &domain.integer(&length)).expect("the length divides the order");
                domain.add_to(shares.entry(head).or_insert(Scalar::ZERO), &share);
            }
            let mut terms = Terms::new(self.variables.len());
            for (head, share) in shares {
                group.orbit(&head, ctx)?.iter().for_each(|monomial| terms.push(monomial, share.clone()));
                ctx.allow(Limit::Terms, terms.len() as f64, "this average")?;
            }
            averages.push(Polynomial::new(&domain, &self.variables, terms.finish(&domain)).mul(&parameters, ctx)?);
        }
        RationalFunction::new(&Polynomial::sum(&averages, ctx)?, f.denominator(), ctx)
    }
}
