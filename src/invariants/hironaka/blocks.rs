//! Subsystems of k forms that depend on k linear forms only.
//!
//! Such a block can be tested, and solved, apart from the rest. So a system costs as much as its
//! parts, and not as their product.

use crate::arith::{Domain, Field, Fp, Int, Ring, Scalar};
use crate::context::Context;
use crate::failure::Result;
use crate::invariants::slices::{parametrized, restricted};
use crate::linalg::{DenseField, Echelon, Matrix};
use crate::poly::Sparse;

/// A system with fewer solutions is dealt with before its blocks would be found.
const MANY_SOLUTIONS: f64 = 1000.0;
/// Over a smaller field, gradients at random points may miss a direction, or vanish altogether.
const LARGE_CHARACTERISTIC: u64 = 1 << 20;

pub struct Block<F: DenseField> {
    /// The indices of the forms.
    pub members: Vec<usize>,
    /// The span of the linear forms on which they depend.
    pub span: Echelon<F>,
    /// The product of their degrees.
    pub solutions: Int,
}

/// The proper blocks of a square system that each member spans together with the linear ones.
pub fn blocks<F: DenseField>(
    field: &F,
    forms: &[Sparse<F::Elem>],
    ctx: &Context,
) -> Result<Vec<Block<F>>> {
    let size = forms.len();
    let solutions: f64 = forms.iter().map(|f| f.degree() as f64).product();
    let least = forms.iter().map(Sparse::degree).fold(LARGE_CHARACTERISTIC, u64::max);
    if solutions < MANY_SOLUTIONS || field.characteristic() <= least.into() {
        return Ok(Vec::new());
    }
    let mut rng = ctx.rng("blocks");
    let mut gradients = vec![Matrix::empty(size); size];
    for _ in 0..=size {
        ctx.check()?;
        let point = field.random_units(&mut rng, size);
        let inverses: Vec<_> = point.iter().map(|x| field.inverse(x)).collect();
        for (rows, f) in gradients.iter_mut().zip(forms) {
            rows.push_row(&field.pointwise(&f.scaled_gradient(field, &point), &inverses));
        }
    }
    let mut linear = Echelon::new(field, size);
    for (rows, _) in gradients.iter().zip(forms).filter(|(_, f)| f.degree() == 1) {
        linear.absorb(rows, ctx)?;
    }
    let mut blocks: Vec<Block<F>> = Vec::new();
    for rows in &gradients {
        let mut span = linear.clone();
        span.absorb(rows, ctx)?;
        let mut members = Vec::new();
        for (index, own) in gradients.iter().enumerate() {
            if span.reduce(own, ctx)?.entries().iter().all(|x| field.is_zero(x)) {
                members.push(index);
            }
        }
        let is_new = blocks.iter().all(|block| block.members != members);
        if is_new
            && members.len() == span.rank()
            && (1..size).contains(&members.len())
            && members.iter().all(|&index| is_constant_along(field, &forms[index], &span.kernel()))
        {
            let solutions = members.iter().map(|&index| Int::from(forms[index].degree())).product();
            blocks.push(Block { members, span, solutions });
        }
    }
    Ok(blocks)
}

/// The exact test, for a degree below the characteristic.
fn is_constant_along<F: Field>(
    field: &F,
    f: &Sparse<F::Elem>,
    directions: &Matrix<F::Elem>,
) -> bool {
    let partials: Vec<_> = (0..f.variables()).map(|v| f.derivative(field, v)).collect();
    directions.rows().all(|direction| {
        let terms = partials.iter().zip(direction).map(|(partial, c)| partial.scaled(field, c));
        terms.fold(Sparse::zero(f.variables()), |sum, term| sum.add(field, &term)).is_zero()
    })
}

/// Two smaller square systems that have only the trivial zero just if this one has: a block, and
/// the other forms where the block's linear forms vanish. `domain` is the same field as `field`.
pub fn split_system(
    field: &Fp,
    domain: &Domain,
    forms: &[Sparse<Scalar>],
    ctx: &Context,
) -> Result<Option<[Vec<Sparse<Scalar>>; 2]>> {
    let word = |c: &Scalar| c.as_integer().map(|n| field.integer(n));
    let words = forms.iter().map(|f| f.try_map(field, word));
    let Some(words) = words.collect::<Option<Vec<_>>>() else { return Ok(None) };
    let found = blocks(field, &words, ctx)?;
    let Some(block) = found.iter().max_by_key(|block| &block.solutions) else { return Ok(None) };
    let origin = vec![0; forms.len()];
    let across =
        Matrix::identity(field, forms.len()).select_rows(block.span.pivots().iter().copied());
    let subspaces = [across, block.span.kernel()].map(|own| parametrized(field, &origin, &own));
    let mut parts = [Vec::new(), Vec::new()];
    for (index, f) in words.iter().enumerate() {
        let side = usize::from(!block.members.contains(&index));
        let part = restricted(field, f, &subspaces[side], ctx)?;
        parts[side].push(part.map(domain, |&c| Scalar::integer(c)));
    }
    Ok(Some(parts))
}
