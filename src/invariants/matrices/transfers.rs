//! When the generators of a modular matrix group are all, if its Sylow subgroup P has order p.
//!
//! Above the end of the Hilbert ideal, a transfer from the trivial group is a sum of products. The
//! invariants of P modulo its transfers are free over the norms of k variables, where k is the
//! dimension of its fixed points, and end n below the sum of their degrees (Almkvist and Fossum
//! 1978). Modulo invariants that vanish together at no fixed point but 0, they therefore end n
//! below the sum of the k highest degrees. All this holds for equivariants too.

use crate::arith::Int;
use crate::context::Context;
use crate::failure::Result;
use crate::ideal::FieldIdeal;
use crate::invariants::{coinvariants, slices};
use crate::linalg::{DenseField, Echelon, Matrix};
use crate::poly::Sparse;

/// A fair share of the elements has an order that p divides.
const RANDOM_STEPS: usize = 5000;
/// Elements of a higher order are passed over.
const HIGHEST_ORDER: usize = 2000;

pub struct Transfers<'a, F: DenseField> {
    field: &'a F,
    /// Each variable on the fixed points of P, as a linear form.
    fixed: Vec<Sparse<F::Elem>>,
    ctx: &'a Context,
}

/// Whether p divides the order just once.
pub fn apply(order: &Int, p: &Int) -> bool {
    (order % p).is_zero() && !(&(order / p) % p).is_zero()
}

fn element_of_order<F: DenseField>(
    field: &F,
    generators: &[Matrix<F::Elem>],
    p: usize,
    ctx: &Context,
) -> Result<Option<Matrix<F::Elem>>> {
    let mut rng = ctx.rng("element of order p");
    let identity = Matrix::identity(field, generators[0].height());
    let mut element = identity.clone();
    for _ in 0..RANDOM_STEPS {
        element = element.times(field, &generators[rng.usize(..generators.len())]);
        let mut powers = vec![element.clone()];
        while powers[powers.len() - 1] != identity && powers.len() <= HIGHEST_ORDER {
            ctx.check()?;
            powers.push(powers[powers.len() - 1].times(field, &element));
        }
        let order = powers.len();
        if order <= HIGHEST_ORDER && order.is_multiple_of(p) {
            return Ok(Some(powers.swap_remove(order / p - 1)));
        }
    }
    Ok(None)
}

impl<'a, F: DenseField> Transfers<'a, F> {
    /// `None` unless P has order p and is found.
    pub fn new(
        field: &'a F,
        generators: &[Matrix<F::Elem>],
        order: &Int,
        ctx: &'a Context,
    ) -> Result<Option<Self>> {
        let p = field.characteristic();
        let Some(p) = p.to_usize().filter(|_| apply(order, &p)) else { return Ok(None) };
        let Some(g) = element_of_order(field, generators, p, ctx)? else { return Ok(None) };
        let points = Echelon::of(field, &g.minus_identity(field), ctx)?.kernel().transposed();
        let fixed = points.rows().map(|row| Sparse::linear_form(field, row)).collect();
        Ok(Some(Self { field, fixed, ctx }))
    }

    /// The degrees of some of these invariants, which ascend, that vanish together at no fixed
    /// point but 0.
    pub fn degrees_on_fixed_points(
        &self,
        invariants: &[Sparse<F::Elem>],
    ) -> Result<Option<Vec<u32>>> {
        let Self { field, ctx, .. } = *self;
        let dimension = self.fixed[0].variables();
        let mut kept = Vec::new();
        let are_enough = |forms: &[Sparse<F::Elem>]| -> Result<bool> {
            Ok(FieldIdeal::new(field, forms, 0, dimension, ctx)?.dimension()? == Some(0))
        };
        let mut is_enough = false;
        for f in invariants {
            let restricted = slices::restricted(field, f, &self.fixed, ctx)?;
            if !restricted.is_zero() {
                kept.push(restricted);
                is_enough = kept.len() >= dimension && are_enough(&kept)?;
            }
            if is_enough {
                break;
            }
        }
        if !is_enough {
            return Ok(None);
        }
        for place in (0..kept.len() - 1).rev() {
            if kept.len() > dimension && are_enough(&[&kept[..place], &kept[place + 1..]].concat())?
            {
                kept.remove(place);
            }
        }
        Ok(Some(kept.iter().map(|f| f.degree() as u32).collect()))
    }

    /// A degree above which everything is a sum of multiples of these ascending invariants, if
    /// their ideal ends within `reach`.
    pub fn end(&self, invariants: &[Sparse<F::Elem>], reach: usize) -> Result<Option<usize>> {
        let weights = vec![1; self.fixed.len()];
        if invariants.len() < weights.len() {
            return Ok(None);
        }
        let Some(end) = coinvariants::end(self.field, invariants, &weights, reach, self.ctx)?
        else {
            return Ok(None);
        };
        let on_fixed_points = |degrees: Vec<u32>| {
            let sum: u32 = degrees.iter().rev().take(self.fixed[0].variables()).sum();
            end.max((sum as usize).saturating_sub(weights.len()))
        };
        Ok(self.degrees_on_fixed_points(invariants)?.map(on_fixed_points))
    }
}
