//! A group made by `action(...)`.
//!
//! What the user writes is a family of maps. It stands for the group that its invertible maps
//! generate. The checks that this takes are made once, when the group is first used.

use std::sync::{Arc, OnceLock};

use super::algebraic::{Effort, LieAlgebra, MapFamily, Presentation, cached};
use super::reductive::{ClassicalAction, ReductiveGroup};
use crate::arith::Domain;
use crate::context::Context;
use crate::failure::{ErrorKind, Result};
use crate::poly::Symbol;

/// The structure of an action is looked for with dense matrices, so only up to this size.
const MOST_VARIABLES_TO_SPLIT: usize = 400;

#[derive(Debug)]
pub struct AlgebraicGroup {
    pub given: Presentation,
    written: MapFamily,
    /// Whether `written` has the given equations, and no Gröbner basis. That of a classical group
    /// takes minutes from O(6) on, and most verbs do without it.
    lacks_basis: bool,
    working: OnceLock<MapFamily>,
    is_closed: OnceLock<bool>,
    lie_algebra: OnceLock<LieAlgebra>,
    classical: OnceLock<Option<ClassicalAction>>,
    reductive: OnceLock<Option<Arc<ReductiveGroup>>>,
}

impl AlgebraicGroup {
    pub fn new(
        domain: Domain,
        variables: Vec<Symbol>,
        given: Presentation,
        ctx: &Context,
    ) -> Result<Self> {
        let lacks_basis = given.map.iter().all(|f| f.as_polynomial().is_some())
            && ClassicalAction::has_equations(&given, ctx)?;
        let written = if lacks_basis {
            MapFamily::as_given(domain, variables, &given)
        } else {
            MapFamily::new(domain, variables, &given, ctx)?
        };
        Ok(Self {
            written,
            lacks_basis,
            given,
            working: OnceLock::new(),
            is_closed: OnceLock::new(),
            lie_algebra: OnceLock::new(),
            classical: OnceLock::new(),
            reductive: OnceLock::new(),
        })
    }

    pub fn is_linear(&self) -> bool {
        self.written.is_linear()
    }

    fn may_be_reductive(&self) -> bool {
        self.written.domain.has_characteristic_zero()
            && self.written.variables.len() <= MOST_VARIABLES_TO_SPLIT
            && self.is_linear()
    }

    /// The family without the components on which no map is invertible. Its ideal is radical.
    pub fn family(&self, ctx: &Context) -> Result<&MapFamily> {
        cached(&self.working, || {
            let mut family = self.written.clone();
            if self.lacks_basis {
                family = MapFamily::new(family.domain, family.variables, &self.given, ctx)?;
            }
            match self.as_classical(ctx)? {
                Some(_) => Ok(family.known_to_be_invertible()),
                None => family.without_singular_components(ctx),
            }
        })
    }

    /// The same, where any equations for the group will do.
    pub fn family_by_equations(&self, ctx: &Context) -> Result<&MapFamily> {
        if self.as_classical(ctx)?.is_some() { Ok(&self.written) } else { self.family(ctx) }
    }

    /// Whether a few random products of two maps are maps of the family again.
    pub fn is_closed(&self, ctx: &Context) -> Result<bool> {
        let test = || {
            Ok(self.as_classical(ctx)?.is_some()
                || self.family(ctx)?.is_closed(Effort::Quick, ctx)?)
        };
        cached(&self.is_closed, test).copied()
    }

    /// The same for products from any two components.
    pub fn is_closed_throughout(&self, ctx: &Context) -> Result<bool> {
        Ok(self.as_classical(ctx)?.is_some()
            || (self.is_closed(ctx)? && self.family(ctx)?.is_closed(Effort::Thorough, ctx)?))
    }

    /// For a polynomial map. Maps that are no group get no derivation.
    pub fn lie_algebra(&self, ctx: &Context) -> Result<&LieAlgebra> {
        if let Some(classical) = self.as_classical(ctx)? {
            return classical.group.lie_algebra(ctx);
        }
        cached(&self.lie_algebra, || {
            let family = self.family(ctx)?;
            if self.is_closed(ctx)? {
                family.lie_algebra(ctx)
            } else {
                Ok(LieAlgebra::new(&family.domain, family.variables.len(), Vec::new()))
            }
        })
    }

    /// The action, if it is a linear one of a classical group with its matrix as the parameters.
    pub fn as_classical(&self, ctx: &Context) -> Result<Option<&ClassicalAction>> {
        let recognize = || {
            if self.may_be_reductive() {
                ClassicalAction::of(&self.given, &self.written, ctx)
            } else {
                Ok(None)
            }
        };
        Ok(cached(&self.classical, recognize)?.as_ref())
    }

    /// The action by its roots and components, if it is linear and reductive and those are found.
    pub fn as_reductive(&self, ctx: &Context) -> Result<Option<&Arc<ReductiveGroup>>> {
        if let Some(classical) = self.as_classical(ctx)? {
            return Ok(Some(&classical.group));
        }
        let split = || {
            if !self.may_be_reductive() || !self.is_closed(ctx)? {
                return Ok(None);
            }
            let lie_algebra = self.lie_algebra(ctx)?;
            if !lie_algebra.is_reductive(&self.written.domain, ctx)? {
                return Ok(None);
            }
            match ReductiveGroup::of_family(self.family(ctx)?, &lie_algebra.matrices(), ctx) {
                Err(failure) if failure.kind == ErrorKind::TooLarge => Ok(None),
                found => Ok(found?.map(Arc::new)),
            }
        };
        Ok(cached(&self.reductive, split)?.as_ref())
    }
}
