//! Which degrees the primary invariants of a diagonal group can have.
//!
//! On the coordinate subspace of k variables, at least k of them must not vanish. As the invariants
//! are spanned by monomials, that is also enough over a large field.

use crate::arith::Int;
use crate::context::Context;
use crate::failure::Result;
use crate::group::DiagonalGroup;
use crate::invariants::diagonal::weight_counts;

/// There are too many subspaces in more variables.
const MOST_VARIABLES: usize = 8;

/// The nonempty sets of variables, by ascending size. None are listed if they are too many.
pub fn subsets(size: usize) -> Vec<Vec<usize>> {
    let count = if size <= MOST_VARIABLES { 1 << size } else { 0 };
    let members = |bits: usize| Vec::from_iter((0..size).filter(|v| bits >> v & 1 == 1));
    let mut subsets = Vec::from_iter((1..count).map(members));
    subsets.sort_by_key(Vec::len);
    subsets
}

pub struct Supports<'a> {
    group: &'a DiagonalGroup,
    /// Each set of variables, with the dimensions of its invariants as far as they were needed.
    subsets: Vec<(Vec<usize>, Vec<Int>)>,
}

impl<'a> Supports<'a> {
    pub fn new(group: &'a DiagonalGroup) -> Self {
        let subsets = subsets(group.size()).into_iter().map(|subset| (subset, Vec::new()));
        Self { group, subsets: subsets.collect() }
    }

    /// A no is proved. The degrees ascend.
    pub fn allow(&mut self, degrees: &[usize], ctx: &Context) -> Result<bool> {
        let top = degrees.last().copied().unwrap_or(0);
        for (subset, dimensions) in &mut self.subsets {
            if dimensions.len() <= top {
                *dimensions =
                    weight_counts::dimensions(&self.group.restricted(subset), 2 * top, ctx)?;
            }
            if degrees.iter().filter(|&&degree| !dimensions[degree].is_zero()).count()
                < subset.len()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
