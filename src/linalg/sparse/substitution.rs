//! Reduction of sparse rows by a sparse unitriangular matrix.
//!
//! The matrix is stored by columns, and many rows are reduced side by side, one in each vector lane. A column's
//! sum then stays in registers, and every entry that is read serves all the lanes.

use rayon::prelude::*;

use crate::arith::Fp;
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::simd::{Kernel, Reducer, Simd, dispatch, products_between_folds};
use crate::linalg::{DenseField, Matrix};

/// The number of rows that are best reduced together.
pub const BLOCK: usize = 32;

/// The columns of a row's entries, whose values stand one after another in a pool from `first_slot` on.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub columns: &'a [u32],
    pub first_slot: u32,
}

/// The pattern of a reduction, without its values, so that it can serve many primes.
pub struct ColumnSystem {
    sources: usize,
    pivots: usize,
    /// Where each column's entries begin.
    starts: Vec<u32>,
    /// Each entry's row, where the sources come before the reducers, and the slot of its value.
    entries: Vec<(u32, u32)>,
}

impl ColumnSystem {
    /// Reducer k has an implied 1 in column k and its listed entries in later columns, after `place` is applied.
    pub fn new(sources: &[Row], reducers: &[Row], place: &[u32], width: usize) -> Self {
        let all = || sources.iter().chain(reducers);
        let mut counts = vec![0u32; place.len()];
        all().for_each(|row| row.columns.iter().for_each(|&column| counts[column as usize] += 1));
        let mut starts = vec![0u32; width + 1];
        counts
            .iter()
            .zip(place)
            .filter(|(count, _)| **count > 0)
            .for_each(|(count, &column)| starts[column as usize + 1] = *count);
        (0..width).for_each(|column| starts[column + 1] += starts[column]);
        let mut next: Vec<u32> =
            place.iter().map(|&column| starts.get(column as usize).copied().unwrap_or(0)).collect();
        let mut entries = vec![(0, 0); starts[width] as usize];
        for (index, row) in (0..).zip(all()) {
            for (&column, slot) in row.columns.iter().zip(row.first_slot..) {
                let position = &mut next[column as usize];
                entries[*position as usize] = (index, slot);
                *position += 1;
            }
        }
        Self { sources: sources.len(), pivots: reducers.len(), starts, entries }
    }

    pub fn sources(&self) -> usize {
        self.sources
    }

    /// The number of columns without a reducer.
    pub fn free_columns(&self) -> usize {
        self.starts.len() - 1 - self.pivots
    }

    pub fn values<T: Clone>(&self, pool: &[T]) -> Vec<T> {
        self.entries.iter().map(|&(_, slot)| pool[slot as usize].clone()).collect()
    }

    /// For each row of `weights`, that combination of the sources, reduced, in the free columns.
    pub fn apply<F: DenseField>(
        &self,
        field: &F,
        values: &[F::Elem],
        weights: &Matrix<F::Elem>,
        ctx: &Context,
    ) -> Result<Matrix<F::Elem>> {
        let height = weights.height();
        if height <= BLOCK {
            return field.substitute(self, values, weights, ctx);
        }
        let block =
            |start: usize| field.substitute(self, values, &weights.select_rows(start..height.min(start + BLOCK)), ctx);
        let blocks: Vec<_> = (0..height).into_par_iter().step_by(BLOCK).map(block).collect::<Result<_>>()?;
        Ok(Matrix::from_rows(self.free_columns(), blocks.iter().flat_map(Matrix::rows)))
    }

    fn column(&self, column: usize) -> std::ops::Range<usize> {
        self.starts[column] as usize..self.starts[column + 1] as usize
    }

    pub(in crate::linalg) fn apply_plainly<F: DenseField>(
        &self,
        field: &F,
        values: &[F::Elem],
        weights: &Matrix<F::Elem>,
        ctx: &Context,
    ) -> Result<Matrix<F::Elem>> {
        let mut reduced = Matrix::empty(self.free_columns());
        for weights in weights.rows() {
            let mut multipliers = weights.to_vec();
            for column in 0..self.starts.len() - 1 {
                ctx.check()?;
                let mut sum = field.zero();
                for entry in self.column(column) {
                    let multiplier = &multipliers[self.entries[entry].0 as usize];
                    if !field.is_zero(multiplier) {
                        field.add_product(&mut sum, multiplier, &values[entry]);
                    }
                }
                multipliers.push(if column < self.pivots { field.neg(&sum) } else { sum });
            }
            reduced.push_row(&multipliers[self.sources + self.pivots..]);
        }
        Ok(reduced)
    }

    pub(in crate::linalg) fn apply_in_lanes(
        &self,
        field: &Fp,
        values: &[u32],
        weights: &Matrix<u32>,
        ctx: &Context,
    ) -> Result<Matrix<u32>> {
        match weights.height() {
            ..=16 => dispatch(Substitution::<16> { system: self, field, values, weights, ctx }),
            _ => dispatch(Substitution::<BLOCK> { system: self, field, values, weights, ctx }),
        }
    }
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Lanes<const WIDTH: usize>([u32; WIDTH]);

struct Substitution<'a, const WIDTH: usize> {
    system: &'a ColumnSystem,
    field: &'a Fp,
    values: &'a [u32],
    weights: &'a Matrix<u32>,
    ctx: &'a Context,
}

impl<const WIDTH: usize> Kernel for Substitution<'_, WIDTH> {
    type Output = Result<Matrix<u32>>;

    // Plain index loops unroll, which keeps `sums` in registers.
    #[allow(clippy::needless_range_loop)]
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self { system, field, values, weights, ctx } = self;
        let (words, vectors) = (2 * S::LANES, WIDTH / (2 * S::LANES));
        let (reducer, run) = (Reducer::new(simd, field), products_between_folds(field));
        let minus_one = simd.splat((field.modulus() - 1).into());
        let mut multipliers = vec![Lanes([0; WIDTH]); system.sources + system.starts.len() - 1];
        for (lane, weights) in weights.rows().enumerate() {
            multipliers.iter_mut().zip(weights).for_each(|(lanes, weight)| lanes.0[lane] = *weight);
        }
        for column in 0..system.starts.len() - 1 {
            ctx.check()?;
            let mut sums = [[simd.splat(0); 2]; BLOCK / 4];
            let entries = system.column(column);
            for (rows, values) in system.entries[entries.clone()].chunks(run).zip(values[entries].chunks(run)) {
                for (&(row, _), &value) in rows.iter().zip(values) {
                    let (lanes, factor) = (&multipliers[row as usize].0, simd.splat_word(value));
                    for v in 0..vectors {
                        let both = simd.load_words(&lanes[v * words..]);
                        sums[v] = [
                            simd.add(sums[v][0], simd.mul(both, factor)),
                            simd.add(sums[v][1], simd.mul(simd.high(both), factor)),
                        ];
                    }
                }
                for v in 0..vectors {
                    sums[v] = [reducer.fold(sums[v][0]), reducer.fold(sums[v][1])];
                }
            }
            for v in 0..vectors {
                let [mut even, mut odd] = sums[v];
                if column < system.pivots {
                    (even, odd) = (simd.mul(reducer.reduce(even), minus_one), simd.mul(reducer.reduce(odd), minus_one));
                }
                simd.store_words(
                    &mut multipliers[system.sources + column].0[v * words..],
                    reducer.reduce_pair(even, odd),
                );
            }
        }
        let reduced = &multipliers[system.sources + system.pivots..];
        Ok(Matrix::from_fn(weights.height(), reduced.len(), |lane, column| reduced[column].0[lane]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Field;
    use crate::linalg::simd::with_each_instruction_set;

    #[test]
    fn every_instruction_set_agrees_with_plain_substitution() {
        let (mut rng, ctx) = (fastrand::Rng::with_seed(14), Context::default());
        for p in [2, 32003, 1_073_741_827, 2_147_483_647] {
            let field = Fp::new(p);
            let pool: Vec<u32> = (0..100).map(|_| field.random(&mut rng)).collect();
            let patterns: Vec<Vec<u32>> =
                (0..50).map(|row| (if row < 40 { row + 1 } else { 0 }..60).filter(|_| rng.bool()).collect()).collect();
            let rows: Vec<Row> = patterns.iter().map(|columns| Row { columns, first_slot: rng.u32(..40) }).collect();
            let system = ColumnSystem::new(&rows[40..], &rows[..40], &Vec::from_iter(0..60), 60);
            let (values, weights) = (system.values(&pool), Matrix::from_fn(27, 10, |_, _| field.random(&mut rng)));
            let expected = system.apply_plainly(&field, &values, &weights, &ctx).unwrap();
            let kernel = || Substitution::<BLOCK> {
                system: &system,
                field: &field,
                values: &values,
                weights: &weights,
                ctx: &ctx,
            };
            assert!(with_each_instruction_set(kernel).into_iter().all(|reduced| reduced.unwrap() == expected));
        }
    }
}
