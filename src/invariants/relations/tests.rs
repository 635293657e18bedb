use super::*;
use crate::arith::Field;
use crate::invariants::generators;
use crate::poly::{Sparse, monomials_of_degree};
use crate::testing::plain;

/// The number of relations, if the values show them complete.
fn compare(forms: &[Invariant], variables: &[Symbol]) -> Option<usize> {
    let ctx = &Context::default();
    let symbols = Symbol::numbered("y", forms.len());
    let found =
        by_values(TURNS[1], Invariants { list: forms, variables, ctx }, None, &symbols).unwrap()?;
    let function = |f: &Invariant| RationalFunction::from(f.polynomial(ctx).unwrap().clone());
    let functions: Vec<_> = forms.iter().map(function).collect();
    assert_eq!(found, ideal::relations(&functions, variables, &symbols, ctx).unwrap());
    Some(found.len())
}

#[test]
fn relations_of_invariants_agree_with_elimination() {
    let mut rng = fastrand::Rng::with_seed(58);
    let ctx = &Context::default();
    let fields = [vec![Domain::QQ, Domain::QQ, Domain::Cyclotomic(3)], plain::finite_fields()];
    let mut compared = 0;
    for field in &fields.concat() {
        for size in [2, 3, 2, 3, 2, 3] {
            let matrices = plain::matrix_group(&mut rng, field, size, 2..=12);
            for group in [matrices, plain::permutation_group(&mut rng, field, 4)] {
                let forms = generators::minimal(&group, None, ctx).unwrap();
                if forms.len() <= 8 {
                    compared += usize::from(compare(&forms, &group.variables) > Some(1));
                }
            }
        }
    }
    assert!(compared >= 4, "{compared}");
}

/// These forms ignore a variable, so only the test for zero divisors applies. Many of their curves
/// need relations beyond the first that cut out a curve.
#[test]
fn relations_of_rational_curves_agree_with_elimination() {
    let mut rng = fastrand::Rng::with_seed(59);
    let ctx = &Context::default();
    let variables = &Symbol::numbered("x", 3);
    let mut verdicts = [0; 2];
    for round in 0..40 {
        let domain = &[Domain::QQ, Domain::Mod(32003.into())][round % 2];
        let degree = rng.u32(2..=5);
        let mut form = |_| {
            let mut monomials = monomials_of_degree(2, degree, ctx).unwrap();
            rng.shuffle(&mut monomials);
            monomials.truncate(rng.usize(1..=3));
            let term = |m: &crate::poly::Exponents| ([m[0], m[1], 0], domain.random_unit(&mut rng));
            let terms = Sparse::from_terms(domain, 3, monomials.iter().map(term));
            Invariant::from(Polynomial::new(domain, variables, terms))
        };
        let forms = Vec::from_iter((0..4 + round / 20).map(&mut form));
        verdicts[usize::from(compare(&forms, variables).is_some())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 3), "{verdicts:?}");
}
