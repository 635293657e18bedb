//! The Hilbert series of the invariants of a finite group, by Molien's formula.

use std::collections::BTreeMap;

use crate::arith::univariate::Univariate;
use crate::arith::{Domain, Int, Integers, Rational, Ring};
use crate::context::{Context, Limit};
use crate::failure::Result;
use crate::group::{Family, Group, Kind, PermutationGroup};
use crate::poly::{Polynomial, RationalFunction, Sparse, Symbol};

/// `weight * t^shift / prod(1 - t^k for k in periods)`.
struct Term {
    weight: Int,
    shift: usize,
    periods: Vec<u32>,
}

/// A sum of terms over a common divisor.
struct Average {
    terms: Vec<Term>,
    divisor: Int,
}

/// A product of averages.
pub struct Series(Vec<Average>);

/// Multiplies a truncated power series by `1 - t^period`.
pub fn multiply_by_period(series: &mut [Int], period: usize) {
    for i in (period..series.len()).rev() {
        series[i] = &series[i] - &series[i - period];
    }
}

fn divide_by_period(series: &mut [Int], period: usize) {
    for i in period..series.len() {
        series[i] = &series[i] + &series[i - period];
    }
}

impl Series {
    /// It holds in every characteristic, since orbit sums are a basis over any ring.
    pub fn of_permutations(group: &PermutationGroup, ctx: &Context) -> Result<Self> {
        let average = |(_, factor): (Vec<usize>, PermutationGroup)| {
            let n = factor.degree();
            let term = |shift| Term { weight: Int::ONE, shift, periods: (1..=n as u32).collect() };
            Ok(match factor.giant(ctx)? {
                Some(Family::Symmetric) => Average { terms: vec![term(0)], divisor: Int::ONE },
                Some(_) => Average { terms: vec![term(0), term(n * (n - 1) / 2)], divisor: Int::ONE },
                None => {
                    let term = |(periods, count): (Vec<u32>, u64)| Term { weight: count.into(), shift: 0, periods };
                    Average {
                        terms: factor.cycle_types(ctx)?.into_iter().map(term).collect(),
                        divisor: factor.order(ctx)?.clone(),
                    }
                }
            })
        };
        group.direct_factors(ctx)?.into_iter().map(average).collect::<Result<_>>().map(Self)
    }

    pub fn of(group: &Group, ctx: &Context) -> Result<Self> {
        match &group.kind {
            Kind::Permutations(group) => Self::of_permutations(group, ctx),
        }
    }

    /// The dimensions in the degrees `0..=top`.
    pub fn expand(&self, top: usize, ctx: &Context) -> Result<Vec<Int>> {
        ctx.allow(Limit::Terms, top as f64, "this series")?;
        let mut series = vec![Int::ZERO; top + 1];
        series[0] = Int::ONE;
        for average in &self.0 {
            let mut sum = vec![Int::ZERO; top + 1];
            for term in average.terms.iter().filter(|term| term.shift <= top) {
                let mut part = series.clone();
                for &period in &term.periods {
                    ctx.check()?;
                    divide_by_period(&mut part, period as usize);
                }
                Integers.add_multiple(&mut sum[term.shift..], &term.weight, &part);
            }
            series = sum.iter().map(|c| c / &average.divisor).collect();
        }
        Ok(series)
    }

    /// Periods whose factors `1 - t^k` multiply to a denominator of the series.
    fn common_periods(&self) -> Vec<u32> {
        let mut periods = Vec::new();
        for average in &self.0 {
            // How often each cyclotomic polynomial is needed.
            let mut needed: BTreeMap<u32, usize> = BTreeMap::new();
            for term in &average.terms {
                for k in 1..=term.periods.iter().copied().max().unwrap_or(0) {
                    let count = term.periods.iter().filter(|&&period| period % k == 0).count();
                    needed.entry(k).and_modify(|most| *most = count.max(*most)).or_insert(count);
                }
            }
            while let Some((k, count)) = needed.pop_last() {
                periods.extend(std::iter::repeat_n(k, count));
                needed
                    .iter_mut()
                    .filter(|(divisor, _)| k % **divisor == 0)
                    .for_each(|(_, n)| *n = n.saturating_sub(count));
            }
        }
        periods
    }

    pub fn as_function(&self, t: &Symbol, ctx: &Context) -> Result<RationalFunction> {
        let periods = self.common_periods();
        let degree: usize = periods.iter().map(|&k| k as usize).sum();
        ctx.allow(Limit::Terms, degree as f64 * periods.len() as f64 / 10.0, "this series")?;
        let mut parts = [self.expand(degree, ctx)?, Series(Vec::new()).expand(degree, ctx)?];
        for &period in &periods {
            ctx.check()?;
            parts.iter_mut().for_each(|part| multiply_by_period(part, period as usize));
        }
        let [numerator, denominator] = parts.map(|part| {
            let sparse = Sparse::from_univariate(&Integers, 1, 0, &Univariate(&Integers).trimmed(part));
            Polynomial::new(&Domain::QQ, std::slice::from_ref(t), Sparse::from_integers(&sparse, &Rational::ONE))
        });
        RationalFunction::new(&numerator, &denominator, ctx)
    }
}
