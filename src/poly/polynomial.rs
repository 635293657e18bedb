//! Polynomials in named symbols.
//!
//! Canonical form: the symbols are sorted and each occurs, and the domain is the least of its
//! characteristic that holds the coefficients.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::power::scalar_power;
use super::{MonomialOrder, Sparse, Symbol, Terms, checked_exponent, gcd, total_degree};
use crate::arith::{Domain, Int, Rational, Ring, Scalar};
use crate::context::{Context, Limit};
use crate::failure::{Failure, Result};
use crate::linalg::lift::{Elem, Reduction};
use crate::sorting;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial {
    domain: Domain,
    symbols: Arc<[Symbol]>,
    terms: Sparse<Scalar>,
}

impl Polynomial {
    /// `symbols` names the variables of `terms`; they must be distinct, and may come in any order.
    pub fn new(domain: &Domain, symbols: &[Symbol], terms: Sparse<Scalar>) -> Self {
        debug_assert_eq!(symbols.len(), terms.variables());
        let domain = domain.narrowed(terms.coefficients());
        let degrees = terms.degrees();
        if !degrees.contains(&0) && symbols.is_sorted() {
            return Self { domain, symbols: symbols.into(), terms };
        }
        let mut kept: Vec<usize> = (0..symbols.len()).filter(|&v| degrees[v] > 0).collect();
        sorting::by(&mut kept, |&a, &b| symbols[a].cmp(&symbols[b]));
        let mut target = vec![None; symbols.len()];
        for (new, &old) in kept.iter().enumerate() {
            target[old] = Some(new);
        }
        let terms = terms.renamed(&domain, kept.len(), |v| target[v]);
        Self { domain, symbols: kept.iter().map(|&v| symbols[v].clone()).collect(), terms }
    }

    /// The value must already be an element of the domain.
    pub fn constant(domain: &Domain, value: Scalar) -> Self {
        Self {
            domain: domain.narrowed([&value]),
            symbols: Arc::default(),
            terms: Sparse::constant(domain, 0, value),
        }
    }

    pub fn integer(n: impl Into<Int>) -> Self {
        Self::constant(&Domain::QQ, Scalar::integer(n))
    }

    pub fn symbol(symbol: &Symbol) -> Self {
        Self {
            domain: Domain::QQ,
            symbols: [symbol.clone()].into(),
            terms: Sparse::monomial(&Domain::QQ, &[1]),
        }
    }

    pub fn monomial(domain: &Domain, symbols: &[Symbol], exponents: &[u32]) -> Self {
        Self::new(domain, symbols, Sparse::monomial(domain, exponents))
    }

    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    pub fn terms(&self) -> &Sparse<Scalar> {
        &self.terms
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.symbols.is_empty() && self.terms.coefficients().first().is_some_and(Scalar::is_one)
    }

    pub fn as_constant(&self) -> Option<Scalar> {
        if !self.symbols.is_empty() {
            return None;
        }
        Some(self.terms.coefficients().first().cloned().unwrap_or(Scalar::ZERO))
    }

    pub fn as_symbol(&self) -> Option<&Symbol> {
        let is_symbol = self.symbols.len() == 1
            && self.terms.coefficients() == [Scalar::ONE]
            && self.terms.exponent(0, 0) == 1;
        if is_symbol { Some(&self.symbols[0]) } else { None }
    }

    /// The least domain and the sorted symbols that serve all the polynomials.
    pub fn common_ring<'a>(
        polynomials: impl IntoIterator<Item = &'a Self> + Clone,
    ) -> Result<(Domain, Vec<Symbol>)> {
        let domain = Domain::join_all(polynomials.clone().into_iter().map(Self::domain))?;
        Ok((domain, Symbol::union(polynomials.into_iter().map(Self::symbols))))
    }

    pub(super) fn terms_over(&self, domain: &Domain) -> Result<Cow<'_, Sparse<Scalar>>> {
        if self.domain.join(domain)?.has_characteristic_of(&self.domain) {
            return Ok(Cow::Borrowed(&self.terms));
        }
        let mut failure = None;
        let terms = self
            .terms
            .try_map(domain, |c| domain.coerce(c).map_err(|cause| failure = Some(cause)).ok());
        terms
            .map(Cow::Owned)
            .ok_or_else(|| failure.expect("a refused coefficient leaves its cause"))
    }

    /// The terms over a larger domain, in a list of variables that includes this polynomial's
    /// symbols.
    pub fn in_ring(
        &self,
        domain: &Domain,
        variables: &[Symbol],
    ) -> Result<Cow<'_, Sparse<Scalar>>> {
        let terms = self.terms_over(domain)?;
        if *self.symbols == *variables {
            return Ok(terms);
        }
        // The search goes on from the last hit, which makes it linear for sorted variables.
        let mut start = 0;
        let mut locate = |symbol: &Symbol| {
            start = (start..variables.len()).chain(0..start).find(|&v| variables[v] == *symbol)?;
            Some(start)
        };
        let target: Option<Vec<usize>> = self.symbols.iter().map(&mut locate).collect();
        let target =
            target.ok_or_else(|| Failure::bug("a polynomial has a symbol outside its ring"))?;
        Ok(Cow::Owned(terms.renamed(domain, variables.len(), |v| Some(target[v]))))
    }

    /// The image in a list of variables that includes its symbols; `None` if the prime divides a
    /// denominator.
    pub fn reduced<R: Reduction>(
        &self,
        variables: &[Symbol],
        reduction: &R,
    ) -> Result<Option<Sparse<Elem<R>>>> {
        Ok(self.in_ring(&self.domain, variables)?.reduced(reduction))
    }

    pub fn all_in_ring(
        polynomials: &[Self],
        domain: &Domain,
        variables: &[Symbol],
    ) -> Result<Vec<Sparse<Scalar>>> {
        polynomials.iter().map(|f| Ok(f.in_ring(domain, variables)?.into_owned())).collect()
    }

    /// The image in the join of its domain with another.
    pub fn coerced(&self, domain: &Domain) -> Result<Self> {
        let domain = self.domain.join(domain)?;
        Ok(match self.terms_over(&domain)? {
            Cow::Borrowed(_) => self.clone(),
            Cow::Owned(terms) => Self::new(&domain, &self.symbols, terms),
        })
    }

    fn combine<T>(
        &self,
        other: &Self,
        operation: impl FnOnce(&Domain, &[Symbol], &Sparse<Scalar>, &Sparse<Scalar>) -> Result<T>,
    ) -> Result<T> {
        let domain = self.domain.join(&other.domain)?;
        let symbols = match (&*self.symbols, &*other.symbols) {
            (own, []) | ([], own) => Cow::Borrowed(own),
            (own, others) if own == others => Cow::Borrowed(own),
            (own, others) => {
                let mut union = [own, others].concat();
                union.sort();
                union.dedup();
                Cow::Owned(union)
            }
        };
        let left = self.in_ring(&domain, &symbols)?;
        let right = other.in_ring(&domain, &symbols)?;
        operation(&domain, &symbols, &left, &right)
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        self.combine(other, |domain, symbols, a, b| {
            Ok(Self::new(domain, symbols, a.add(domain, b)))
        })
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.combine(other, |domain, symbols, a, b| {
            Ok(Self::new(domain, symbols, a.sub(domain, b)))
        })
    }

    pub fn mul(&self, other: &Self, ctx: &Context) -> Result<Self> {
        self.combine(other, |domain, symbols, a, b| {
            Ok(Self::new(domain, symbols, a.times(domain, b, ctx)?))
        })
    }

    /// The quotient over a field, if there is no remainder.
    pub fn divide(&self, divisor: &Self, ctx: &Context) -> Result<Option<Self>> {
        self.combine(divisor, |domain, symbols, a, b| {
            Ok(a.over(domain, b, ctx)?.map(|q| Self::new(domain, symbols, q)))
        })
    }

    /// The quotient of a division that is known to be exact.
    pub fn quotient(&self, divisor: &Self, ctx: &Context) -> Result<Self> {
        if divisor.is_one() {
            return self.coerced(&divisor.domain);
        }
        self.divide(divisor, ctx)?.ok_or_else(|| Failure::bug("an exact division left a remainder"))
    }

    /// The monic gcd.
    pub fn gcd(&self, other: &Self, ctx: &Context) -> Result<Self> {
        self.combine(other, |domain, symbols, a, b| {
            domain.require_field("a gcd of polynomials")?;
            Ok(Self::new(domain, symbols, gcd::gcd(domain, a, b, ctx)?).monic())
        })
    }

    pub fn neg(&self) -> Self {
        Self {
            domain: self.domain.clone(),
            symbols: self.symbols.clone(),
            terms: self.terms.neg(&self.domain),
        }
    }

    /// The factor must be a unit of this polynomial's domain.
    pub fn scaled(&self, factor: &Scalar) -> Self {
        let terms = self.terms.scaled(&self.domain, factor);
        Self {
            domain: self.domain.narrowed(terms.coefficients()),
            symbols: self.symbols.clone(),
            terms,
        }
    }

    /// The exponent must not be negative.
    pub fn pow(&self, exponent: &Int, ctx: &Context) -> Result<Self> {
        if let Some(base) = self.as_constant() {
            let power = scalar_power(&self.domain, &base, exponent, ctx)?;
            return Ok(Self::constant(&self.domain, power));
        }
        let exponent = checked_exponent(exponent.to_f64() as u64)?;
        Ok(Self::new(&self.domain, &self.symbols, self.terms.power(&self.domain, exponent, ctx)?))
    }

    /// Adds many polynomials in one sort.
    pub fn sum<'a>(
        summands: impl IntoIterator<Item = &'a Self> + Clone,
        ctx: &Context,
    ) -> Result<Self> {
        let (domain, symbols) = Self::common_ring(summands.clone())?;
        let count: usize = summands.clone().into_iter().map(|f| f.terms.len()).sum();
        ctx.allow(Limit::Terms, count as f64 / 4.0, "this sum")?;
        ctx.allow_bytes(count as f64 * (symbols.len() as f64 * 0.4 + 40.0), "this sum")?;
        let index: FxHashMap<&Symbol, usize> = symbols.iter().zip(0..).collect();
        let mut terms = Terms::new(symbols.len());
        for f in summands {
            ctx.check()?;
            let target: smallvec::SmallVec<[usize; 12]> =
                f.symbols.iter().map(|symbol| index[symbol]).collect();
            terms.extend_renamed(&*f.terms_over(&domain)?, |v| Some(target[v]));
        }
        Ok(Self::new(&domain, &symbols, terms.finish(&domain)))
    }

    /// The coefficient of the first printed term, and 0 for the zero polynomial.
    pub fn leading_coefficient(&self) -> Scalar {
        self.terms
            .leading(MonomialOrder::Grevlex)
            .map_or(Scalar::ZERO, |i| self.terms.coefficients()[i].clone())
    }

    /// Over a field, the multiple whose first printed coefficient is 1.
    pub fn monic(&self) -> Self {
        self.domain
            .unit_inverse(&self.leading_coefficient())
            .map_or_else(|| self.clone(), |inverse| self.scaled(&inverse))
    }

    /// The multiple that reads best: monic modulo a prime, else with coprime integers and a
    /// positive first term.
    pub fn primitive(&self) -> Self {
        // Dividing by the first coefficient would cost a long gcd for every term.
        if self.domain == Domain::QQ
            && let Some((_, integers)) = self.terms.split_content()
        {
            let terms = Sparse::from_integers(&integers, &Rational::ONE);
            let own = Self::new(&self.domain, &self.symbols, terms);
            let is_negative =
                own.leading_coefficient().as_rational().is_some_and(Rational::is_negative);
            return if is_negative { own.neg() } else { own };
        }
        let monic = self.monic();
        let content = Scalar::content(monic.terms.coefficients().iter());
        monic.scaled(&content.inverse().unwrap_or(Rational::ONE).into())
    }

    /// The image under ζ ↦ ζ^k, for k prime to the conductor.
    pub fn conjugate(&self, k: u32) -> Self {
        let image = |c: &Scalar| {
            if let Scalar::Cyclotomic(z) = c { z.conjugate(k).into() } else { c.clone() }
        };
        Self { terms: self.terms.map(&self.domain, image), ..self.clone() }
    }

    pub fn complex_conjugate(&self) -> Self {
        self.conjugate(self.domain.conductor().max(2) - 1)
    }

    pub fn degree_in(&self, symbol: &Symbol) -> u32 {
        self.symbols.binary_search(symbol).map_or(0, |v| self.terms.degrees()[v])
    }

    /// The degree in `variables`, if this is homogeneous in them and not constant.
    pub fn homogeneous_degree(&self, variables: &[Symbol]) -> Option<u32> {
        let mut degrees = self.collect(variables).into_iter().map(|term| total_degree(&term.0));
        let first = degrees.next()?;
        if first == 0 || degrees.any(|degree| degree != first) {
            return None;
        }
        checked_exponent(first).ok()
    }

    pub fn derivative(&self, symbol: &Symbol) -> Self {
        match self.symbols.binary_search(symbol) {
            Ok(v) => Self::new(&self.domain, &self.symbols, self.terms.derivative(&self.domain, v)),
            Err(_) => Self::constant(&self.domain, Scalar::ZERO),
        }
    }
}
