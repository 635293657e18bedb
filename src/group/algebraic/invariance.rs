//! Whether a family fixes a function: Bayer's Lemma 1, tested at random points.

use super::{MapFamily, Sample, Sampler};
use crate::arith::{Field, Ring};
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::lift::{self, Elem, Image, ModularTask, Reduction, Standing};
use crate::poly::{RationalFunction, Sparse, Symbol};

struct Invariance<'a> {
    family: &'a MapFamily,
    functions: &'a [RationalFunction],
    /// The variables, and then the functions' other symbols.
    symbols: Vec<Symbol>,
    rng: fastrand::Rng,
    ctx: &'a Context,
}

impl Invariance<'_> {
    fn degree(&self) -> f64 {
        let degree = self.functions.iter().map(RationalFunction::total_degree).max();
        self.family.degree_of_test(degree.unwrap_or(0))
    }
}

impl ModularTask for Invariance<'_> {
    type Shape = Vec<bool>;
    const NAME: &'static str = "testing invariance";
    const PRIME_BITS: u32 = 31;
    const CONFIRMATIONS: usize = 1;

    fn standing(&self) -> Standing {
        Standing::Tested { degree: self.degree() }
    }

    fn image<R: Reduction>(&mut self, reduction: &R) -> Result<Option<Image<Vec<bool>, Elem<R>>>> {
        let field = reduction.field();
        let sampler = Sampler::new(self.family, reduction, self.rng.fork(), self.ctx)?;
        let functions = RationalFunction::all_reduced(self.functions, &self.symbols, reduction)?;
        let Some((mut sampler, functions)) = sampler.zip(functions) else { return Ok(None) };
        let mut rounds = lift::rounds(field, self.degree())?;
        if self.family.domain.has_characteristic_zero() {
            // Two primes share the rounds.
            rounds = rounds.div_ceil(2);
        }
        let mut verdicts = vec![true; functions.len()];
        for _ in 0..rounds {
            for Sample { ring, mut point, mut images } in sampler.samples(1)?.remove(0) {
                point.extend(field.random_units(&mut self.rng, self.symbols.len() - point.len()));
                images.extend(point[images.len()..].iter().map(|x| ring.constant(x)));
                let crossed = |moved: &Sparse<Elem<R>>, fixed: &Sparse<Elem<R>>| {
                    let moved = moved.map(&ring, |c| ring.constant(c)).evaluate(&ring, &images);
                    ring.mul(&moved, &ring.constant(&fixed.evaluate(field, &point)))
                };
                for (verdict, [top, bottom]) in verdicts.iter_mut().zip(&functions) {
                    self.ctx.check()?;
                    *verdict = *verdict && crossed(top, bottom) == crossed(bottom, top);
                }
            }
        }
        Ok(Some((verdicts, Vec::new())))
    }
}

impl MapFamily {
    /// For each function, whether `f(map) - f` vanishes on the family.
    pub fn fixes(&self, functions: &[RationalFunction], ctx: &Context) -> Result<Vec<bool>> {
        let (domain, mut others) = RationalFunction::common_ring(functions)?;
        others.retain(|symbol| !self.variables.contains(symbol));
        let symbols = [self.variables.clone(), others].concat();
        let mut task =
            Invariance { family: self, functions, symbols, rng: ctx.rng("invariance"), ctx };
        Ok(lift::solve(&domain.join(&self.domain)?, &mut task, ctx)?.0)
    }
}
