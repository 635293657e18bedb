//! Whether a family has finitely many maps, however many values its parameters take.

use rustc_hash::FxHashSet;

use super::{MapFamily, RandomElement, Sampler};
use crate::arith::univariate::Dense;
use crate::arith::{Ring, Scalar};
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::lift::{self, Elem, Image, ModularTask, Reduction, Standing};
use crate::linalg::{DenseField, Matrix, plain};

#[derive(PartialEq)]
pub struct FiniteGroup {
    pub order: usize,
    /// All elements, if the action is linear and their entries lie in the family's finite field.
    pub matrices: Option<Vec<Matrix<Scalar>>>,
}

/// The minimal polynomial of a residue.
fn minimal_polynomial<F: DenseField>(
    element: &RandomElement<F>,
    x: &Dense<F>,
    ctx: &Context,
) -> Result<Dense<F>> {
    let field = &element.ring.field;
    let powers = element.ring.powers(x, element.degree());
    let columns = Matrix::from_fn(element.degree(), powers.len(), |i, k| {
        powers[k].get(i).cloned().unwrap_or_else(|| field.zero())
    });
    let mut relation = plain::kernel(field, columns, ctx)?[0].to_vec();
    while relation.last().is_some_and(|c| field.is_zero(c)) {
        relation.pop();
    }
    Ok(relation)
}

struct Task<'a> {
    family: &'a MapFamily,
    rng: fastrand::Rng,
    ctx: &'a Context,
}

impl Task<'_> {
    fn matrix<R: Reduction>(
        &self,
        reduction: &R,
        sampler: &Sampler<R::Field>,
        element: &RandomElement<R::Field>,
    ) -> Option<Matrix<Scalar>> {
        let size = sampler.map.len();
        let mut matrix = Matrix::filled(size, size, Scalar::ZERO);
        for (i, [f, _]) in sampler.map.iter().enumerate() {
            for (monomial, entry) in element.specialized(f).iter() {
                let [constant] = &entry[..] else { return None };
                matrix[i][monomial.iter().position(|&e| e == 1)?] = reduction.preimage(constant)?;
            }
        }
        Some(matrix)
    }
}

impl ModularTask for Task<'_> {
    type Shape = Option<FiniteGroup>;
    const NAME: &'static str = "counting the maps";
    const PRIME_BITS: u32 = 31;
    const CONFIRMATIONS: usize = 1;

    /// Any two maps must differ at the point, and the equations' degrees bound their number.
    fn standing(&self) -> Standing {
        let degrees = self.family.ideal.iter().map(|f| f.terms().degree() as f64);
        let maps = degrees.take(self.family.parameters.len()).product::<f64>().min(1e4);
        Standing::Probable { degree: self.family.degree_of_test(1) * maps * maps, points: 1 }
    }

    fn image<R: Reduction>(
        &mut self,
        reduction: &R,
    ) -> Result<Option<Image<Self::Shape, Elem<R>>>> {
        let Some(mut sampler) = Sampler::new(self.family, reduction, self.rng.fork(), self.ctx)?
        else {
            return Ok(None);
        };
        // A map is known by the value of a random linear form at the image of a random point. The
        // maps are finitely many if two draws give the same values.
        let point = sampler.random_point();
        let form = sampler.random_point();
        let draws = [sampler.elements()?, sampler.elements()?];
        let mut values = [FxHashSet::default(), FxHashSet::default()];
        for (elements, values) in draws.iter().zip(&mut values) {
            for element in elements {
                let Some(image) = element.image(&sampler.map, &point) else { return Ok(None) };
                let value = element.ring.dot(&image, &element.constants(&form));
                values.insert(minimal_polynomial(element, &value, self.ctx)?);
            }
        }
        if values[0] != values[1] {
            return Ok(Some((None, Vec::new())));
        }
        let order = values[0].iter().map(|polynomial| polynomial.len() - 1).sum();
        let mut matrices: Option<Vec<_>> = None;
        if self.family.domain.is_finite() && self.family.is_linear() {
            matrices = draws[0].iter().map(|g| self.matrix(reduction, &sampler, g)).collect();
        }
        if let Some(matrices) = &mut matrices {
            matrices.sort_by(|a, b| a.entries().cmp(b.entries()));
            matrices.dedup();
        }
        Ok(Some((Some(FiniteGroup { order, matrices }), Vec::new())))
    }
}

impl MapFamily {
    /// `None` if the maps are infinitely many.
    pub fn as_finite_group(&self, ctx: &Context) -> Result<Option<FiniteGroup>> {
        let mut task = Task { family: self, rng: ctx.rng("finite family"), ctx };
        Ok(lift::solve(&self.domain, &mut task, ctx)?.0)
    }
}
