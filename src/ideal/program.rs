//! The route to a basis in a given order, as a chain of runs that can be repeated with other coefficients.
//!
//! F4 is slow in the lexicographic order, so that goes by way of grevlex: through a change of order in dimension
//! zero, and otherwise through the homogenized ideal.

use super::change_of_order::ChangeOfOrder;
use super::f4::{self, Settings, System};
use super::staircase::standard_monomials;
use super::trace::Trace;
use super::{Goal, TermOrder};
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::DenseField;
use crate::poly::{MonomialOrder, Support, checked_exponent};

/// Above this dimension of the quotient, a dense change of order is unlikely to be the quicker way.
const LARGEST_QUOTIENT: usize = 8000;

enum Stage {
    Replay(Trace),
    /// With the monomials of its result.
    ToLex(Box<ChangeOfOrder>, Support),
}

pub struct Program {
    stages: Vec<Stage>,
    /// The monomials of the result.
    pub support: Support,
    pub essential_inputs: Vec<usize>,
}

impl Program {
    /// Computes the result for these coefficients. It can be replayed if the settings say to learn.
    pub fn run<F: DenseField>(
        field: &F,
        support: &Support,
        coefficients: &[F::Elem],
        settings: Settings,
        ctx: &Context,
    ) -> Result<(Self, Vec<F::Elem>)> {
        let mut program = Self { stages: Vec::new(), support: Support::default(), essential_inputs: Vec::new() };
        let variables = settings.order.variables();
        let is_lex = variables > 1 && settings.order.blocks == [(variables, MonomialOrder::Lex)];
        let result = match *settings.goal {
            Goal::Basis { eliminated } if is_lex && !has_coprime_leads(support) => {
                let whole = Settings { goal: &Goal::Basis { eliminated: 0 }, ..settings };
                let mut basis = program.lex_basis(field, support, coefficients, whole, ctx)?;
                // The members ascend, so those without the eliminated variables come first.
                let kept = basis.support.leads().partition_point(|lead| lead[..eliminated].iter().all(|&e| e == 0));
                basis.support.truncate(kept);
                basis.coefficients.truncate(basis.support.term_count());
                basis
            }
            _ => program.f4(field, support, coefficients, settings, ctx)?,
        };
        program.support = result.support;
        Ok((program, result.coefficients))
    }

    fn f4<F: DenseField>(
        &mut self,
        field: &F,
        support: &Support,
        coefficients: &[F::Elem],
        settings: Settings,
        ctx: &Context,
    ) -> Result<System<F::Elem>> {
        let outcome = f4::run(field, support, coefficients, settings, ctx)?;
        self.stages.push(Stage::Replay(outcome.trace));
        self.essential_inputs = outcome.essential_inputs;
        Ok(outcome.system)
    }

    fn lex_basis<F: DenseField>(
        &mut self,
        field: &F,
        support: &Support,
        coefficients: &[F::Elem],
        settings: Settings,
        ctx: &Context,
    ) -> Result<System<F::Elem>> {
        let variables = settings.order.variables();
        let order = TermOrder::plain(variables, MonomialOrder::Grevlex);
        let graded = self.f4(field, support, coefficients, Settings { order: &order, ..settings }, ctx)?;
        let leads = graded.support.leads();
        let is_modest = leads.iter().flatten().all(|&e| e as usize <= LARGEST_QUOTIENT);
        if is_modest
            && let Some(standard) = standard_monomials(&leads, variables, ctx)?
                .filter(|standard| (1..=LARGEST_QUOTIENT).contains(&standard.len()))
        {
            let change = ChangeOfOrder::new(order, graded.support, standard, ctx)?;
            let basis = change.lex_basis(field, &graded.coefficients, ctx)?;
            self.stages.push(Stage::ToLex(Box::new(change), basis.support.clone()));
            return Ok(basis);
        }
        let mut support = Support::default();
        for (monomials, lead) in graded.support.rows().zip(&leads) {
            let degree = checked_exponent(order.degree(lead))?;
            support.push(monomials.map(|m| m.iter().copied().chain([degree - order.degree(m) as u32]).collect()));
        }
        let with_extra_variable = TermOrder::plain(variables + 1, MonomialOrder::Grlex);
        let basis =
            self.f4(field, &support, &graded.coefficients, Settings { order: &with_extra_variable, ..settings }, ctx)?;
        let support = basis.support.restricted(0..variables);
        self.f4(field, &support, &basis.coefficients, Settings { is_basis: true, ..settings }, ctx)
    }

    pub fn has_result_like(&self, other: &Self) -> bool {
        self.support == other.support && self.essential_inputs == other.essential_inputs
    }

    /// `None` if these coefficients do not follow the recorded pattern.
    pub fn replay<F: DenseField>(
        &self,
        field: &F,
        mut coefficients: Vec<F::Elem>,
        ctx: &Context,
    ) -> Result<Option<Vec<F::Elem>>> {
        for stage in &self.stages {
            let next = match stage {
                Stage::Replay(trace) => trace.replay(field, coefficients, ctx)?,
                Stage::ToLex(change, to) => {
                    let basis = change.lex_basis(field, &coefficients, ctx)?;
                    (basis.support == *to).then_some(basis.coefficients)
                }
            };
            let Some(next) = next else { return Ok(None) };
            coefficients = next;
        }
        coefficients.truncate(self.support.term_count());
        Ok(Some(coefficients))
    }
}

/// Such polynomials are a lexicographic basis already.
fn has_coprime_leads(support: &Support) -> bool {
    let mut seen = rustc_hash::FxHashSet::default();
    support
        .rows()
        .filter_map(Iterator::max)
        .all(|lead| (0..lead.len()).filter(|&v| lead[v] > 0).all(|v| seen.insert(v)))
}
