//! Minimal generators of the ring of invariants.

mod candidates;
mod evaluation;
mod orbit_values;
mod permutation_routes;
mod quotient;
mod quotient_level;

use std::sync::Arc;

use crate::context::Context;
use crate::failure::{Result, refuse};
use crate::group::{Group, Invariant, Kind};

/// A minimal homogeneous generating set by ascending degree, or its members up to `max_degree`.
pub fn minimal(group: &Arc<Group>, max_degree: Option<u32>, ctx: &Context) -> Result<Vec<Invariant>> {
    let domain = group.field("invariants")?;
    if group.is_modular(ctx)? {
        refuse!("the characteristic divides the group's order"; "special_basis(G) generates the invariants over every ring");
    }
    match &group.kind {
        Kind::Permutations(permutations) => {
            let heads = permutation_routes::minimal_heads(permutations, domain, max_degree, ctx)?;
            Ok(heads.iter().map(|head| Invariant::orbit_sum(group, head)).collect())
        }
    }
}
