//! The invariants among some monomials, over a finite field: Bayer's Lemma 1 as linear algebra.
//!
//! The Lie algebra gives sparse equations, which in characteristic 0 settle the identity component. Random elements
//! then impose the rest, on the small space that is left.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::arith::{Int, Ring, Scalar};
use crate::context::{Context, Limit};
use crate::failure::Result;
use crate::group::{AlgebraicGroup, DiagonalGroup, Sampler, Weight};
use crate::linalg::lift::Reduction;
use crate::linalg::{DenseField, Echelon, Matrix, sparse};
use crate::poly::{Exponents, MonomialOrder, Polynomial, Sparse, total_degree};

/// The unknowns of a linear equation with their coefficients.
type Equation<T> = Vec<(u32, T)>;

/// Monomials in ascending graded lexicographic order.
pub type Block = Vec<Exponents>;

/// The monomials that can occur in invariants of the given degrees, split so that each part can be solved alone.
pub fn blocks(group: &AlgebraicGroup, degrees: std::ops::RangeInclusive<u32>, ctx: &Context) -> Result<Vec<Block>> {
    let (size, map) = (group.variables.len(), group.polynomial_map("finding polynomial invariants")?);
    // A scaling of variables and parameters that respects the equations and the map takes invariants to invariants.
    let variables: Vec<Polynomial> = group.variables.iter().map(Polynomial::symbol).collect();
    let families =
        group.working.ideal.iter().map(|f| vec![f]).chain(map.iter().zip(&variables).map(|(f, x)| vec![f, x]));
    let symbols = [&group.variables[..], &group.working.parameters].concat();
    let grading = DiagonalGroup::scaling_alike(&Vec::from_iter(families), &symbols, &group.domain, ctx)?
        .restricted(&Vec::from_iter(0..size));
    let trivial = DiagonalGroup::new(Matrix::<Int>::empty(size), Vec::new());
    let torus = group.lie_algebra(ctx)?.map_or(&trivial, |algebra| &algebra.torus);
    let (is_linear, mut count) = (group.is_linear(), 0);
    let mut blocks: BTreeMap<(u32, Weight), Block> = BTreeMap::new();
    for degree in if is_linear { degrees } else { 1..=*degrees.end() } {
        let monomials = torus.invariant_monomials(degree, ctx)?;
        count += monomials.len() + 10;
        ctx.allow(Limit::Elements, count as f64, "these invariants")?;
        monomials.into_iter().for_each(|monomial| {
            blocks.entry((if is_linear { degree } else { 0 }, grading.weight(&monomial))).or_default().push(monomial)
        });
    }
    blocks.values_mut().for_each(|block| block.sort_unstable_by(|a, b| MonomialOrder::Grlex.compare(a, b)));
    Ok(blocks.into_values().collect())
}

pub struct Kernels<'a, F: DenseField> {
    field: &'a F,
    /// The terms of each derivation: a variable, and a term of its image.
    derivations: Vec<Vec<(usize, Exponents, F::Elem)>>,
    sampler: Sampler<'a, F>,
    /// Samples that many blocks share. Each list comes from its own random elements.
    samples: Vec<Vec<crate::group::Sample<F>>>,
    rng: fastrand::Rng,
    ctx: &'a Context,
}

impl<'a, F: DenseField> Kernels<'a, F> {
    /// `None` for an unlucky prime.
    pub fn new<R: Reduction<Field = F>>(
        group: &AlgebraicGroup,
        reduction: &'a R,
        mut rng: fastrand::Rng,
        ctx: &'a Context,
    ) -> Result<Option<Self>> {
        let terms = |derivation: &Vec<Sparse<Scalar>>| {
            let terms = derivation
                .iter()
                .enumerate()
                .flat_map(|(v, image)| image.iter().map(move |(monomial, c)| Some((v, monomial, reduction.image(c)?))));
            terms.collect::<Option<Vec<_>>>()
        };
        let derivations: Option<Vec<_>> =
            group.lie_algebra(ctx)?.iter().flat_map(|algebra| &algebra.derivations).map(terms).collect();
        let both = derivations.zip(Sampler::new(group, reduction, rng.fork(), ctx)?);
        Ok(both.map(|(derivations, sampler)| Self {
            field: reduction.field(),
            derivations,
            sampler,
            samples: Vec::new(),
            rng,
            ctx,
        }))
    }

    /// For each block a basis, in which each row ends in a 1 where the others have 0.
    pub fn invariants(&mut self, blocks: &[&Block]) -> Result<Vec<Matrix<F::Elem>>> {
        let seeds = Vec::from_iter(blocks.iter().map(|_| self.rng.u64(..)));
        let lie_kernel = |(block, seed): (&&Block, u64)| {
            let degree = total_degree(&block[block.len() - 1]);
            self.ctx.report(format_args!("invariants: degree {degree}, monomials"), block.len(), None)?;
            let mut rng = fastrand::Rng::with_seed(seed);
            sparse::kernel(self.field, self.lie_equations(block)?, block.len(), &mut rng, self.ctx)
        };
        // The last blocks are the largest, so they start first.
        let bases: Vec<_> =
            blocks.par_iter().zip(seeds).rev().with_max_len(1).map(lie_kernel).collect::<Result<_>>()?;
        blocks.iter().zip(bases.into_iter().rev()).map(|(block, basis)| self.fixed_by_elements(block, basis)).collect()
    }

    fn fixed_by_elements(&mut self, block: &Block, mut basis: Matrix<F::Elem>) -> Result<Matrix<F::Elem>> {
        let (field, ctx) = (self.field, self.ctx);
        if basis.height() == 0 {
            return Ok(basis);
        }
        let monomials = Sparse::from_terms(field, block[0].len(), block.iter().map(|monomial| (monomial, field.one())));
        let places: FxHashMap<&Exponents, usize> = block.iter().zip(0..).collect();
        let places: Vec<usize> = monomials.iter().map(|term| places[&term.0]).collect();
        let (mut conditions, mut quiet_rounds, mut round) = (Echelon::new(field, basis.height()), 0, 0);
        while !conditions.free_columns().is_empty() && quiet_rounds < self.sampler.rounds() {
            if round == self.samples.len() {
                self.samples.push(self.sampler.samples(1 << (round / 2).min(6))?);
            }
            let mut differences = Matrix::empty(block.len());
            for sample in self.samples[round].iter().take(if quiet_rounds > 0 { 1 } else { usize::MAX }) {
                ctx.check()?;
                let moved =
                    monomials.map(&sample.ring, |_| sample.ring.one()).term_values(&sample.ring, &sample.images);
                let mut rows = Matrix::filled(sample.ring.modulus.len() - 1, block.len(), field.zero());
                for ((&place, moved), fixed) in
                    places.iter().zip(moved).zip(monomials.term_values(field, &sample.point))
                {
                    moved.into_iter().enumerate().for_each(|(power, c)| rows[power][place] = c);
                    rows[0][place] = field.sub(&rows[0][place], &fixed);
                }
                differences.append(rows);
            }
            let on_basis = field.product(&basis, &differences.transposed(), ctx)?.transposed();
            quiet_rounds = if conditions.absorb(&on_basis, ctx)?.is_empty() { quiet_rounds + 1 } else { 0 };
            round += 1;
        }
        if conditions.rank() > 0 {
            basis = field.product(&conditions.kernel(), &basis, ctx)?;
        }
        Ok(basis)
    }

    /// For each derivation and monomial, the coefficient of that monomial in the derivative.
    fn lie_equations(&self, block: &Block) -> Result<Vec<Equation<F::Elem>>> {
        let (field, mut equations) = (self.field, Vec::new());
        for derivation in &self.derivations {
            self.ctx.allow_bytes(
                (block.len() * (derivation.len() * 16 + 200) + 100 * equations.len()) as f64,
                "these invariants",
            )?;
            let mut by_monomial: FxHashMap<Exponents, Vec<(u32, F::Elem)>> = FxHashMap::default();
            for (column, monomial) in (0..).zip(block) {
                self.ctx.check()?;
                for (variable, factor, c) in derivation.iter().filter(|term| monomial[term.0] > 0) {
                    let mut image: Exponents = monomial.iter().zip(factor).map(|(a, b)| a + b).collect();
                    image[*variable] -= 1;
                    let (equation, c) = (
                        by_monomial.entry(image).or_default(),
                        field.mul(c, &field.integer(&monomial[*variable].into())),
                    );
                    match equation.last_mut().filter(|last| last.0 == column) {
                        Some(last) => field.add_to(&mut last.1, &c),
                        None => equation.push((column, c)),
                    }
                }
            }
            equations.extend(by_monomial.into_values());
        }
        Ok(equations)
    }
}
