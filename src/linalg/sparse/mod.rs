//! Sparse elimination: rows with distinct leading columns reduce the others, and what is left is dense.

mod substitution;

use substitution::BLOCK;
pub use substitution::{ColumnSystem, Row};

use super::{DenseField, Echelon, Matrix};
use crate::context::Context;
use crate::failure::Result;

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
        "this sparse elimination",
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
        // Batches grow with the rank, so that a large span is built by matrix products.
        count = BLOCK * rayon::current_num_threads().min(1 + span.rank() / 12).max(span.rank() / (4 * BLOCK)).min(16);
    }
    Ok(span)
}

/// The solutions of equations whose entries ascend by column, as in `Echelon::kernel`.
/// In a finite field they are too many with probability below 2^-64.
pub fn kernel<F: DenseField>(
    field: &F,
    mut equations: Vec<Vec<(u32, F::Elem)>>,
    width: usize,
    rng: &mut fastrand::Rng,
    ctx: &Context,
) -> Result<Matrix<F::Elem>> {
    equations.iter_mut().for_each(|equation| equation.retain(|entry| !field.is_zero(&entry.1)));
    equations.retain(|equation| !equation.is_empty());
    equations.sort_unstable_by_key(|equation| (equation[0].0, equation.len()));
    // The shortest equation with each leading column is made monic, and its tail becomes a reducer.
    let (mut columns, mut pool, mut pivots, mut reducers, mut sources) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for equation in &equations {
        let (start, is_reducer) = (columns.len(), pivots.last() != Some(&(equation[0].0 as usize)));
        columns.extend(equation.iter().map(|entry| entry.0));
        pool.extend(equation.iter().map(|entry| entry.1.clone()));
        if is_reducer {
            field.scale(&mut pool[start..], &field.inverse(&equation[0].1));
            pivots.push(equation[0].0 as usize);
            reducers.push(start + 1..columns.len());
        } else {
            sources.push(start..columns.len());
        }
    }
    let free: Vec<usize> = (0..width).filter(|column| pivots.binary_search(column).is_err()).collect();
    let mut place = vec![0; width];
    pivots.iter().chain(&free).zip(0..).for_each(|(&column, index)| place[column] = index);
    let rows = |ranges: &[std::ops::Range<usize>]| {
        Vec::from_iter(
            ranges.iter().map(|range| Row { columns: &columns[range.clone()], first_slot: range.start as u32 }),
        )
    };
    let span = span_of_combinations(
        field,
        &ColumnSystem::new(&rows(&sources), &rows(&reducers), &place, width),
        &pool,
        rng,
        ctx,
    )?;

    ctx.allow_bytes(span.free_columns().len() as f64 * (3 * width * size_of::<F::Elem>()) as f64, "this kernel")?;
    let mut solutions = Matrix::filled(width, span.free_columns().len(), field.zero());
    free.iter()
        .zip(span.kernel().transposed().rows())
        .for_each(|(&column, values)| solutions[column].clone_from_slice(values));
    for (&pivot, tail) in pivots.iter().zip(reducers).rev() {
        ctx.check()?;
        for entry in tail {
            let (target, source) = solutions.row_pair(pivot, columns[entry] as usize);
            field.add_multiple(target, &field.neg(&pool[entry]), source);
        }
    }
    Ok(solutions.transposed())
}
