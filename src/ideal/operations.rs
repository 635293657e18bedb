//! Operations on ideals, given by lists of polynomials. Symbols outside the variables are parameters.

use super::answer::combine;
use super::f4::{self, Settings};
use super::{Answer, Goal, Problem, TermOrder, staircase};
use crate::arith::Scalar;
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::Matrix;
use crate::poly::{Exponents, MonomialOrder, Polynomial, RationalFunction, Support, Symbol};

pub fn basis(polynomials: &[Polynomial], variables: &[Symbol], order: MonomialOrder, ctx: &Context) -> Result<Answer> {
    Problem::new(polynomials, variables, TermOrder::plain(variables.len(), order), Goal::Basis { eliminated: 0 })
        .solve(ctx)
}

pub fn normal_forms(
    targets: &[Polynomial],
    generators: &[Polynomial],
    variables: &[Symbol],
    order: TermOrder,
    ctx: &Context,
) -> Result<Answer> {
    Problem::new(&[generators, targets].concat(), variables, order, Goal::NormalForms { targets: targets.len() })
        .solve(ctx)
}

/// The exact remainder on division by polynomials that are monic in `variables` under grevlex.
pub fn remainder(f: &Polynomial, basis: &[Polynomial], variables: &[Symbol], ctx: &Context) -> Result<Polynomial> {
    let (domain, mut others) = Polynomial::common_ring(basis.iter().chain([f]))?;
    others.retain(|symbol| !variables.contains(symbol));
    let all = [variables, &others].concat();
    let order = TermOrder::eliminating(variables.len(), all.len() - variables.len());
    let (mut support, mut coefficients) = (Support::default(), Vec::new());
    for member in Polynomial::all_in_ring(basis, &domain, &all)? {
        let mut terms: Vec<(Exponents, &Scalar)> = member.iter().collect();
        terms.sort_by(|a, b| MonomialOrder::Grevlex.compare(&b.0[..variables.len()], &a.0[..variables.len()]));
        coefficients.extend(terms.iter().map(|term| term.1.clone()));
        support.push(terms.into_iter().map(|term| term.0));
    }
    let target = f.in_ring(&domain, &all)?;
    support.push(target.monomials());
    coefficients.extend_from_slice(target.coefficients());
    let settings = Settings { is_basis: true, ..Settings::new(&order, &Goal::NormalForms { targets: 1 }) };
    let result = f4::run(&domain, &support, &coefficients, settings, ctx)?.system;
    Ok(Polynomial::new(&domain, &all, result.support.filled(&domain, all.len(), &result.coefficients).swap_remove(0)))
}

/// The reduced basis, and the matrix that gives it from the polynomials.
///
/// Each polynomial is paired with a unit vector, and F4 runs on that module. A marker variable stands for the
/// component of the polynomials, and monomials in two further variables, of which none divides another, for the rest.
pub fn with_cofactors(
    polynomials: &[Polynomial],
    variables: &[Symbol],
    order: MonomialOrder,
    ctx: &Context,
) -> Result<(Vec<RationalFunction>, Matrix<RationalFunction>)> {
    let (domain, count, n) = (Polynomial::common_ring(polynomials)?.0, polynomials.len(), variables.len());
    let tags = Symbol::auxiliary("tag", 3);
    let tagged = |(i, f): (usize, &Polynomial)| {
        let unit_vector = Polynomial::monomial(&domain, &tags[1..], &[i as u32, (count - i) as u32]);
        f.mul(&Polynomial::symbol(&tags[0]), ctx)?.add(&unit_vector)
    };
    let module = polynomials.iter().enumerate().map(tagged).collect::<Result<Vec<_>>>()?;
    let mut module_order = TermOrder::blocks(&[(1, MonomialOrder::Lex), (n, order), (2, MonomialOrder::Lex)]);
    [0, n + 1, n + 2].into_iter().for_each(|tag| module_order.weights[tag] = 0);
    let answer = Problem::new(&module, &[&tags[..1], variables, &tags[1..]].concat(), module_order, Goal::MarkedBasis)
        .solve(ctx)?;
    let (mut basis, mut cofactors) = (Vec::new(), Matrix::empty(count));
    for terms in answer.terms() {
        let mut components = vec![Vec::new(); count + 1];
        for (monomial, c) in terms {
            components[if monomial[0] > 0 { count } else { monomial[n + 1] as usize }]
                .push((monomial[1..=n].into(), c));
        }
        let mut row =
            components.iter().map(|terms| combine(terms, &domain, variables, ctx)).collect::<Result<Vec<_>>>()?;
        basis.extend(row.pop());
        cofactors.push_row(&row);
    }
    Ok((basis, cofactors))
}

/// The reduced grevlex basis, in `kept`, of the polynomials of the ideal that are free of `eliminated`.
/// Its monomials have the exponents of `eliminated` first.
pub fn eliminate(polynomials: &[Polynomial], eliminated: &[Symbol], kept: &[Symbol], ctx: &Context) -> Result<Answer> {
    let order = TermOrder::eliminating(eliminated.len(), kept.len());
    Problem::new(polynomials, &[eliminated, kept].concat(), order, Goal::Basis { eliminated: eliminated.len() })
        .solve(ctx)
}

/// The polynomial that makes `symbol` the inverse of `h`.
pub fn inverse_relation(h: &Polynomial, symbol: &Symbol, ctx: &Context) -> Result<Polynomial> {
    h.mul(&Polynomial::symbol(symbol), ctx)?.sub(&Polynomial::integer(1))
}

/// The polynomials that some power of `h` multiplies into the ideal.
pub fn saturate(polynomials: &[Polynomial], h: &Polynomial, variables: &[Symbol], ctx: &Context) -> Result<Answer> {
    let inverse = Symbol::auxiliary("inverse", 1);
    eliminate(&[polynomials, &[inverse_relation(h, &inverse[0], ctx)?]].concat(), &inverse, variables, ctx)
}

/// The leading monomials of the grevlex basis.
pub fn leading_monomials(polynomials: &[Polynomial], variables: &[Symbol], ctx: &Context) -> Result<Vec<Exponents>> {
    let order = TermOrder::plain(variables.len(), MonomialOrder::Grevlex);
    Ok(Problem::new(polynomials, variables, order, Goal::Outline).solve(ctx)?.leads())
}

/// The dimension of the set of solutions over the algebraic closure, or `None` if there is none.
pub fn dimension(polynomials: &[Polynomial], variables: &[Symbol], ctx: &Context) -> Result<Option<usize>> {
    staircase::dimension(&leading_monomials(polynomials, variables, ctx)?, variables.len(), ctx)
}

/// Whether the targets vanish at every solution of the polynomials.
pub fn vanish_on(
    targets: &[Polynomial],
    polynomials: &[Polynomial],
    variables: &[Symbol],
    ctx: &Context,
) -> Result<bool> {
    let order = TermOrder::plain(variables.len(), MonomialOrder::Grevlex);
    let inverse = Symbol::auxiliary("nonzero", 1);
    for form in normal_forms(targets, polynomials, variables, order, ctx)?
        .numerators(ctx)?
        .iter()
        .filter(|form| !form.is_zero())
    {
        if dimension(
            &[polynomials, &[inverse_relation(form, &inverse[0], ctx)?]].concat(),
            &[&inverse, variables].concat(),
            ctx,
        )?
        .is_some()
        {
            return Ok(false);
        }
    }
    Ok(true)
}
