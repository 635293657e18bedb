//! The invertible maps of a family. People leave out "det ≠ 0", so it is supplied here.

use super::tangents::jacobian;
use super::{MapFamily, Presentation, Sampler};
use crate::arith::Ring;
use crate::context::Context;
use crate::failure::{Result, refuse};
use crate::ideal;
use crate::linalg::lift::{self, Elem, Image, ModularTask, Reduction, Standing};
use crate::linalg::{Matrix, plain};
use crate::poly::{Polynomial, RationalFunction, factor, fraction_matrix};

/// What the Jacobian determinants at random elements of all components are.
#[derive(Default, PartialEq)]
struct Determinants {
    some_vanish: bool,
    some_are_units: bool,
    some_are_no_signs: bool,
}

struct Task<'a> {
    family: &'a MapFamily,
    rng: fastrand::Rng,
    ctx: &'a Context,
}

impl ModularTask for Task<'_> {
    type Shape = Determinants;
    const NAME: &'static str = "testing the maps";
    const PRIME_BITS: u32 = 31;

    fn standing(&self) -> Standing {
        let degree = self.family.degree_of_test(2 * self.family.variables.len() as u64);
        Standing::Probable { degree, points: 1 }
    }

    fn image<R: Reduction>(
        &mut self,
        reduction: &R,
    ) -> Result<Option<Image<Determinants, Elem<R>>>> {
        let Some(mut sampler) = Sampler::new(self.family, reduction, self.rng.fork(), self.ctx)?
        else {
            return Ok(None);
        };
        // This refuses a denominator that vanishes on a component.
        let point = sampler.samples(1)?.remove(0).remove(0).point;
        let mut seen = Determinants::default();
        for element in sampler.elements()? {
            let ring = &element.ring;
            let Some(image) = element.image(&sampler.map, &point) else { return Ok(None) };
            let point = element.constants(&point);
            let part =
                |side: usize| sampler.map.iter().map(|f| element.specialized(&f[side])).collect();
            let [tops, bottoms]: [Vec<_>; 2] = [0, 1].map(part);
            // The quotient rule, with each row multiplied by its denominator.
            let mut rows = jacobian(ring, &tops, &point);
            let mut scale = ring.one();
            for (i, gradient) in jacobian(ring, &bottoms, &point).rows().enumerate() {
                ring.add_multiple(&mut rows[i], &ring.neg(&image[i]), gradient);
                scale = ring.mul(&scale, &bottoms[i].evaluate(ring, &point));
            }
            let determinant = plain::determinant(ring, rows, self.ctx)?;
            seen.some_vanish |= ring.is_zero(&determinant);
            seen.some_are_units |= !ring.is_zero(&determinant);
            seen.some_are_no_signs |= determinant != scale && determinant != ring.neg(&scale);
        }
        Ok(Some((seen, Vec::new())))
    }
}

/// The diagonal blocks of a block triangular form of a square matrix.
fn diagonal_blocks(matrix: &Matrix<RationalFunction>) -> Vec<Vec<usize>> {
    let size = matrix.height();
    let mut reaches = Matrix::from_fn(size, size, |i, j| i == j || !matrix[i][j].is_zero());
    for middle in 0..size {
        for i in 0..size {
            if i != middle && reaches[i][middle] {
                let (target, source) = reaches.row_pair(i, middle);
                for (own, further) in target.iter_mut().zip(source) {
                    *own |= *further;
                }
            }
        }
    }
    let block = |i: usize| Vec::from_iter((0..size).filter(|&j| reaches[i][j] && reaches[j][i]));
    (0..size)
        .map(block)
        .enumerate()
        .filter(|(i, block)| block[0] == *i)
        .map(|(_, block)| block)
        .collect()
}

impl MapFamily {
    /// The factors of the Jacobian determinant that vanish somewhere on the family. A map is
    /// singular just where one of them vanishes for all values of the variables.
    pub fn singular_factors(&self, ctx: &Context) -> Result<Vec<Polynomial>> {
        if self.is_invertible {
            return Ok(Vec::new());
        }
        let mut jacobian = Matrix::empty(self.variables.len());
        for f in &self.map {
            let row = self.variables.iter().map(|x| f.derivative(x, ctx));
            jacobian.push_row(&row.collect::<Result<Vec<_>>>()?);
        }
        let mut seen = Vec::new();
        let mut factors = Vec::new();
        for block in diagonal_blocks(&jacobian) {
            let square = jacobian.principal(&block);
            let determinant = fraction_matrix::determinant(&square, ctx)?;
            for (h, _) in factor::factor(determinant.numerator(), &self.domain, ctx)? {
                if seen.contains(&h) || !h.symbols().iter().any(|s| self.parameters.contains(s)) {
                    continue;
                }
                seen.push(h.clone());
                let coefficients = h.collect(&self.variables).into_iter().map(|(_, c)| c);
                let equations = [self.ideal.clone(), coefficients.collect()].concat();
                if ideal::dimension(&equations, &self.parameters, ctx)?.is_some() {
                    factors.push(h);
                }
            }
        }
        Ok(factors)
    }

    /// For a family whose ideal is that of a group.
    pub fn known_to_be_invertible(&self) -> Self {
        Self { is_invertible: true, is_unmixed: ().into(), ..self.clone() }
    }

    /// Drawing the random elements also shows whether the ideal is radical.
    pub fn without_singular_components(&self, ctx: &Context) -> Result<Self> {
        let mut task = Task { family: self, rng: ctx.rng("invertible maps"), ctx };
        let seen = lift::solve(&self.domain, &mut task, ctx)?.0;
        if !seen.some_are_units {
            refuse!("this map is no group action: it is invertible for no value of the parameters";
                "its Jacobian determinant vanishes on the whole group; check the formulas");
        }
        if !seen.some_vanish {
            return Ok(Self { is_invertible: !seen.some_are_no_signs, ..self.clone() });
        }
        let mut ideal = self.ideal.clone();
        for h in self.singular_factors(ctx)? {
            ideal = ideal::saturate(&ideal, &h, &self.parameters, ctx)?.numerators(ctx)?;
        }
        let rest =
            Presentation { parameters: self.parameters.clone(), ideal, map: self.map.clone() };
        Self::new(self.domain.clone(), self.variables.clone(), &rest, ctx)
    }
}
