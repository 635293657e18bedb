//! A proof that some invariants generate a Cohen-Macaulay ring whose Hilbert series is known.
//!
//! All of it holds modulo one prime, where their algebra can only be smaller. Points at which the
//! products reach the ring's dimensions prove the relations that they show. If those make the
//! algebra free over parameters, with the ring's series, it is the ring.

use super::completeness::{symbol, times_periods};
use super::presentation::{Parameters, Presentation};
use super::walk::Basis;
use super::{Question, Turn, unless_refused};
use crate::arith::Int;
use crate::context::Context;
use crate::failure::Result;
use crate::invariants::hironaka::parameters::WorkField;
use crate::invariants::series::molien::polynomial_in;
use crate::invariants::values::jacobian;
use crate::invariants::values::sample::Invariants;
use crate::poly::{RationalFunction, Symbol};

const TURN: Turn = Turn { for_elimination: 0, for_values: 512, degree_factor: 3 };

/// The first degree in which a series does not have these coefficients, and zeros after them.
fn first_difference(
    series: &RationalFunction,
    start: Vec<Int>,
    ctx: &Context,
) -> Result<Option<usize>> {
    let difference = series.sub(&polynomial_in(&symbol(), start).into(), ctx)?;
    let terms = difference.numerator().terms();
    Ok((0..terms.len()).map(|term| terms.term_degree(term) as usize).min())
}

fn parameters(question: &Question, series: &RationalFunction) -> Result<Option<Parameters>> {
    let Question { domain, forms, blocks, symbols, ctx, .. } = question;
    let work = WorkField::new(domain, 0, ctx);
    let Some(embedding) = &work.embedding else { return Ok(None) };
    let Some(rank) = jacobian::rank_of_image(embedding, *forms)? else { return Ok(None) };
    let ctx = &ctx.rationed(TURN.for_values);
    let mut max_degree = 2 * question.highest_degree();
    while max_degree <= TURN.degree_factor * question.highest_degree() {
        let Basis { relations, dimensions } = question.minimal(&work, max_degree)?;
        let dimensions = dimensions.into_iter().map(Int::from).collect();
        if first_difference(series, dimensions, ctx)?.is_some_and(|degree| degree <= max_degree) {
            break;
        }
        let relations = question.named(&work.field, &relations);
        let mut algebra = Presentation::new(&work.field, symbols, &blocks.weights, relations, ctx);
        let Some(parameters) = algebra.parameters(rank)? else { break };
        let numerator = times_periods(series, &parameters.degrees, ctx)?;
        match first_difference(&numerator, algebra.counts(&parameters), ctx)? {
            None => return Ok(algebra.is_irreducible(&parameters)?.then_some(parameters)),
            // Relations are missing there.
            Some(degree) if degree > max_degree => max_degree = degree,
            Some(_) => break,
        }
    }
    Ok(None)
}

/// For forms in a ring of characteristic 0 with this series in t: the degrees of a system of
/// parameters, if the forms are proved to generate the ring.
pub fn parameters_for_series(
    forms: Invariants,
    series: &RationalFunction,
) -> Result<Option<Vec<u32>>> {
    let symbols = Symbol::numbered("y", forms.list.len());
    let found = parameters(&Question::new(TURN, forms, &symbols)?, series);
    Ok(unless_refused(found, forms.ctx)?.map(|parameters| parameters.degrees))
}
