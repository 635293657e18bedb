//! Looks for a rational function as a fraction of low degree in some others, by linear algebra on random values.

use crate::arith::{Field, Ring, Scalar};
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::lift::{self, Elem, Image, ModularTask, Reduction};
use crate::linalg::{DenseField, Echelon, Matrix};
use crate::poly::{
    Exponents, Polynomial, PowerTable, RationalFunction, Sparse, Symbol, monomial_count, monomials_of_degree,
};

/// The most monomials in a numerator or a denominator; it keeps each search to milliseconds.
const MOST_MONOMIALS: f64 = 170.0;
const HIGHEST_DEGREE: u32 = 5;

struct Task<'a> {
    /// The others, and then the target.
    functions: Vec<&'a RationalFunction>,
    variables: Vec<Symbol>,
    /// In the others, by ascending degree.
    monomials: Vec<Exponents>,
    rng: fastrand::Rng,
    ctx: &'a Context,
}

impl ModularTask for Task<'_> {
    /// The places in the list of the monomials and then of their products with the target; none if there is no relation.
    type Shape = Vec<usize>;
    const NAME: &'static str = "simplifying the generators";
    const NEEDS_POINTS: bool = true;
    const PRIME_BITS: u32 = lift::PRIME_BITS;

    fn image<R: Reduction>(&mut self, reduction: &R) -> Result<Option<Image<Vec<usize>, Elem<R>>>> {
        let (field, ctx, count) = (reduction.field(), self.ctx, self.monomials.len());
        let parts = self.functions.iter().flat_map(|f| f.parts()).map(|part| part.reduced(&self.variables, reduction));
        let Some(parts) = parts.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
        let values =
            PowerTable::random(field, self.variables.len(), 2 * count + 24, &mut self.rng).evaluate_all(&parts, ctx)?;
        let regular = Vec::from_iter(
            (0..values.width())
                .filter(|&point| (1..values.height()).step_by(2).all(|row| !field.is_zero(&values[row][point]))),
        );
        if regular.len() < 2 * count + 16 {
            return Ok(None);
        }
        let values = Matrix::from_fn(self.functions.len(), regular.len(), |k, point| {
            field.mul(&values[2 * k][regular[point]], &field.inverse(&values[2 * k + 1][regular[point]]))
        });
        let (others, target) = (self.functions.len() - 1, &values[self.functions.len() - 1]);
        let monomials = Vec::from_iter(self.monomials.iter().map(|monomial| Sparse::monomial(field, monomial)));
        let mut rows = PowerTable::new(field, values.select_rows(0..others)).evaluate_all(&monomials, ctx)?;
        let independent = Echelon::new(field, rows.width()).absorb(&rows, ctx)?;
        rows = rows.select_rows(independent.iter().copied());
        rows.append(Matrix::from_rows(rows.width(), rows.rows().map(|row| field.pointwise(row, target))));
        let relations = Echelon::of(field, &rows.transposed(), ctx)?.kernel();
        let places = independent.iter().copied().chain(independent.iter().map(|place| place + count));
        Ok(Some(
            places
                .zip(relations.rows().next().unwrap_or_default().iter().cloned())
                .filter(|term| !field.is_zero(&term.1))
                .unzip(),
        ))
    }

    /// In characteristic 0 a relation must hold again modulo a fresh prime. Missing one is harmless.
    fn accept(&mut self, places: &Vec<usize>, entries: &[Scalar]) -> Result<bool> {
        let (domain, _) = RationalFunction::common_ring(self.functions.iter().copied())?;
        if places.is_empty() || domain.modulus().is_some() {
            return Ok(true);
        }
        let Some(embedding) = domain.reductions(self.rng.fork(), Self::PRIME_BITS, 1).next() else { return Ok(false) };
        Ok(self.image(&embedding)?.is_some_and(|(own, images)| {
            own == *places && entries.iter().map(|c| embedding.map(c)).eq(images.into_iter().map(Some))
        }))
    }
}

/// The target in `symbols`, which stand for `others`, if a short expression exists.
pub fn express(
    target: &RationalFunction,
    others: &[&RationalFunction],
    symbols: &[Symbol],
    ctx: &Context,
) -> Result<Option<RationalFunction>> {
    let functions: Vec<&RationalFunction> = others.iter().copied().chain([target]).collect();
    let (domain, variables) = RationalFunction::common_ring(functions.iter().copied())?;
    let degrees = (0..=HIGHEST_DEGREE)
        .take_while(|&degree| degree < 2 || monomial_count(others.len() + 1, degree.into()) <= MOST_MONOMIALS);
    let monomials =
        degrees.map(|degree| monomials_of_degree(others.len(), degree, ctx)).collect::<Result<Vec<_>>>()?.concat();
    let mut task = Task { functions, variables, monomials, rng: ctx.rng("redundancy"), ctx };
    let (places, entries) = lift::solve(&domain, &mut task, ctx)?;
    let count = task.monomials.len();
    let [numerator, denominator] = [0, 1].map(|side| {
        let terms = places
            .iter()
            .zip(&entries)
            .filter(|(place, _)| *place / count == side)
            .map(|(place, c)| (&task.monomials[place % count], c.clone()));
        Polynomial::new(&domain, symbols, Sparse::from_terms(&domain, symbols.len(), terms))
    });
    (!places.is_empty()).then(|| RationalFunction::new(&numerator.neg(), &denominator, ctx)).transpose()
}
