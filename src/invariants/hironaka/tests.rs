use std::sync::Arc;

use super::products::{Question, Target, degrees};
use super::*;
use crate::arith::{Domain, Int};
use crate::context::Context;
use crate::group::Group;
use crate::ideal;
use crate::invariants::series::molien::secondary_counts;
use crate::invariants::{generators, spaces};
use crate::poly::MonomialOrder;
use crate::testing::plain;

fn random_groups(seed: u64) -> Vec<Arc<Group>> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut groups = Vec::new();
    for field in
        [vec![Domain::QQ, Domain::QQ, Domain::Cyclotomic(3)], plain::finite_fields()].concat()
    {
        for size in [2, 3] {
            groups.push(plain::matrix_group(&mut rng, &field, size, 2..=12));
            groups.push(plain::permutation_group(&mut rng, &field, 4));
        }
    }
    groups
}

#[test]
fn decompositions_agree_with_plain_linear_algebra() {
    let ctx = &Context::default();
    for group in &random_groups(56) {
        let primaries = &primary_invariants(group, ctx).unwrap();
        let forms = plain::written(group, primaries);
        assert!(forms.iter().all(|f| plain::is_invariant(group, f)));
        let polynomials: Vec<_> =
            primaries.iter().map(|f| f.polynomial(ctx).unwrap().clone()).collect();
        let basis =
            ideal::basis(&polynomials, &group.variables, MonomialOrder::Grevlex, ctx).unwrap();
        assert_eq!(ideal::staircase::dimension(&basis.leads(), forms.len(), ctx).unwrap(), Some(0));
        let domain = group.domain().clone();
        let ring = Decomposition { group, domain, primaries, is_proved: false, ctx };
        let secondaries = ring.secondary_invariants().unwrap();
        let top = (secondaries.last().unwrap().degree() as usize + 2).min(14 - 2 * forms.len());
        plain::assert_basis_modulo(group, &plain::written(group, &secondaries), &forms, true, top);
        let solutions: Int = primaries.iter().map(|f| Int::from(f.degree())).product();
        let is_free = Int::from(secondaries.len()) * group.order(ctx).unwrap() == solutions;
        assert_eq!(is_free, !group.is_modular(ctx).unwrap() || ring.is_free().unwrap());
    }
}

#[test]
fn all_routes_choose_the_same_secondaries() {
    let mut rng = fastrand::Rng::with_seed(57);
    let ctx = &Context::default();
    for _ in 0..25 {
        let group = &plain::permutation_group(&mut rng, &Domain::QQ, 6);
        let orbits = group.as_permutations().unwrap().orbits();
        let wanted: Vec<usize> = orbits.iter().flat_map(|orbit| 1..=orbit.len()).collect();
        // These are the elementary symmetric polynomials of the orbits.
        let primaries = &of_degrees(group, &wanted, ctx).unwrap();
        assert_eq!(degrees(primaries), wanted);
        let generators = &generators::minimal(group, None, ctx).unwrap();
        let dimensions = spaces::dimensions(group, 30, ctx).unwrap();
        let counts = secondary_counts(&dimensions, &wanted, &group.order(ctx).unwrap()).unwrap();
        let question =
            Question { group, primaries, generators, target: Target::Counts(&counts), ctx };
        let steps = Some(by_normal_forms::steps(question, &Domain::QQ).unwrap());
        assert_eq!(by_values::on_fibre(question, &Domain::QQ, counts.iter().sum()).unwrap(), steps);
        if dimensions[counts.len() - 1] < 300.into() {
            assert_eq!(by_values::at_random_points(question, &Domain::QQ, None).unwrap(), steps);
        }
    }
}

#[test]
fn the_depth_by_sylow_subgroups_agrees_with_a_count_of_secondaries() {
    let mut rng = fastrand::Rng::with_seed(64);
    let ctx = &Context::default();
    let mut verdicts = [0; 2];
    for round in 0..150 {
        let domain = Domain::Mod([2, 3, 3, 5][round % 4].into());
        let group = &plain::permutation_group(&mut rng, &domain, 6);
        if group.is_modular(ctx).unwrap()
            && let Some(verdict) = depth::is_cohen_macaulay(group, ctx).unwrap()
        {
            let primaries = &primary_invariants(group, ctx).unwrap();
            let ring = Decomposition { group, domain, primaries, is_proved: false, ctx };
            assert_eq!(ring.is_free().unwrap(), verdict);
            verdicts[usize::from(verdict)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count >= 2), "{verdicts:?}");
}
