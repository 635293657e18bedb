//! The numerical half of F4, and the record of a run that lets it be repeated with other coefficients.

use std::ops::Range;

use crate::context::Context;
use crate::failure::Result;
use crate::linalg::sparse::{BLOCK, ColumnSystem};
use crate::linalg::{DenseField, Echelon, Matrix};

/// Reduces the sources in batches, and hands each batch to `receive` with the index of its first source.
pub fn reduce_each<F: DenseField>(
    field: &F,
    system: &ColumnSystem,
    pool: &[F::Elem],
    ctx: &Context,
    mut receive: impl FnMut(usize, Matrix<F::Elem>) -> Result<()>,
) -> Result<()> {
    let (values, count) = (system.values(pool), system.sources());
    for start in (0..count).step_by(8 * BLOCK) {
        let mut weights = Matrix::filled((8 * BLOCK).min(count - start), count, field.zero());
        (0..weights.height()).for_each(|i| weights[i][start + i] = field.one());
        receive(start, system.apply(field, &values, &weights, ctx)?)?;
    }
    Ok(())
}

fn absorb<F: DenseField>(span: &mut Echelon<F>, rows: &Matrix<F::Elem>, ctx: &Context) -> Result<Vec<usize>> {
    ctx.allow_bytes(
        (span.rank() + rows.height()) as f64 * (3 * size_of::<F::Elem>() * span.width()) as f64,
        "this Gröbner basis",
    )?;
    span.absorb(rows, ctx)
}

/// The span of the reduced sources, and the sources that are needed for it.
pub fn span_of_sources<F: DenseField>(
    field: &F,
    system: &ColumnSystem,
    pool: &[F::Elem],
    ctx: &Context,
) -> Result<(Echelon<F>, Vec<usize>)> {
    let (mut span, mut useful) = (Echelon::new(field, system.free_columns()), Vec::new());
    reduce_each(field, system, pool, ctx, |start, rows| {
        useful.extend(absorb(&mut span, &rows, ctx)?.into_iter().map(|row| start + row));
        Ok(())
    })?;
    Ok((span, useful))
}

/// The same span from random combinations, of which few reduce to zero. It is too small with probability below 2^-64.
pub fn span_of_combinations<F: DenseField>(
    field: &F,
    system: &ColumnSystem,
    pool: &[F::Elem],
    rng: &mut fastrand::Rng,
    ctx: &Context,
) -> Result<Echelon<F>> {
    let spare = (66.0 / field.size().log2().max(1.0)).ceil() as usize;
    if system.sources() <= BLOCK.max(2 * spare) {
        return Ok(span_of_sources(field, system, pool, ctx)?.0);
    }
    let (mut span, values) = (Echelon::new(field, system.free_columns()), system.values(pool));
    let (mut zeros_in_a_row, mut count) = (0, BLOCK / 2);
    while zeros_in_a_row < spare && span.rank() < system.sources() {
        let weights = Matrix::from_fn(count, system.sources(), |_, _| field.random(rng));
        let gained = absorb(&mut span, &system.apply(field, &values, &weights, ctx)?, ctx)?;
        zeros_in_a_row = gained.last().map_or(zeros_in_a_row + count, |last| count - 1 - last);
        count = BLOCK * rayon::current_num_threads().min(1 + span.rank() / 12);
    }
    Ok(span)
}

/// Moves the nonzero entries of a row to the pool, and returns their columns.
pub fn store_row<F: DenseField>(field: &F, row: &[F::Elem], pool: &mut Vec<F::Elem>) -> Vec<u32> {
    let columns: Vec<u32> = (0..row.len() as u32).filter(|&column| !field.is_zero(&row[column as usize])).collect();
    pool.extend(columns.iter().map(|&column| row[column as usize].clone()));
    columns
}

#[derive(Clone, Copy, PartialEq)]
pub enum StepKind {
    /// The rows are brought to reduced echelon form.
    Echelon,
    /// Each row is the tail of a monic polynomial.
    Tails,
    Remainders,
}

pub struct Step {
    pub kind: StepKind,
    pub system: ColumnSystem,
    /// The columns that each resulting row has.
    pub rows: Vec<Vec<u32>>,
}

/// A run without the rows that reduced to zero.
#[derive(Default)]
pub struct Trace {
    pub steps: Vec<Step>,
    /// Where the result stands in the pool.
    pub output: Range<usize>,
}

impl Trace {
    /// The result's coefficients for other input coefficients, or `None` if those do not follow the recorded pattern.
    pub fn replay<F: DenseField>(
        &self,
        field: &F,
        mut pool: Vec<F::Elem>,
        ctx: &Context,
    ) -> Result<Option<Vec<F::Elem>>> {
        pool.reserve(self.output.end.saturating_sub(pool.len()));
        for Step { kind, system, rows } in &self.steps {
            let mut reduced = Matrix::empty(system.free_columns());
            reduce_each(field, system, &pool, ctx, |_, batch| {
                reduced.append(batch);
                Ok(())
            })?;
            if *kind == StepKind::Echelon {
                reduced = Echelon::of(field, &reduced, ctx)?.basis();
            }
            if reduced.height() != rows.len() {
                return Ok(None);
            }
            let weight = |entries: &[F::Elem]| entries.iter().filter(|x| !field.is_zero(x)).count();
            for (entries, columns) in reduced.rows().zip(rows) {
                pool.extend((*kind == StepKind::Tails).then(|| field.one()));
                let start = pool.len();
                pool.extend(columns.iter().map(|&column| entries[column as usize].clone()));
                if weight(entries) != weight(&pool[start..])
                    || (*kind == StepKind::Echelon && field.is_zero(&pool[start]))
                {
                    return Ok(None);
                }
            }
        }
        Ok(Some(pool.drain(self.output.clone()).collect()))
    }
}
