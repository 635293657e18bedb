//! Systems of parameters with given degrees, from random invariants that are then made simple.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::eigenspaces::Eigenspaces;
use super::parameters::WorkField;
use crate::arith::{Field, Ring, Scalar};
use crate::context::Context;
use crate::failure::Result;
use crate::group::Group;
use crate::invariants::spaces;
use crate::poly::Sparse;

type Poly = Sparse<Scalar>;

/// The bad systems lie on a resultant, whose degree is below the product of the degrees times their
/// number. One draw is enough in a field with this many times as many elements.
const FIELD_MARGIN: f64 = 256.0;
/// Above this size a few draws still do, as each component of the resultant has few points.
const LARGE_FIELD: f64 = 1_048_576.0;
const DRAWS_IN_LARGE_FIELD: usize = 3;
/// In a smaller field, the search starts afresh this often, and draws each member this often.
const RESTARTS: usize = 4;
const DRAWS: usize = 12;
/// Coefficients of this size stand for all residues of the prime.
const LARGE_COEFFICIENT: i64 = 1 << 30;
/// To simplify a member, so many basis members are tried alone, and then so many combinations.
const SINGLES: usize = 6;
const COMBINATIONS: usize = 60;
/// From this many solutions on, a test of a whole system is dear enough to be put off.
const MANY_SOLUTIONS: f64 = 1500.0;

/// What a search for random systems found.
pub enum Draw {
    System(Vec<Poly>),
    /// So many of the first degrees cannot be realized together.
    Hopeless(usize),
}

pub struct RandomSystems<'a> {
    group: &'a Arc<Group>,
    work: WorkField,
    /// Bases of the degrees that were needed, the simplest first.
    spaces: FxHashMap<usize, Vec<Poly>>,
    /// Once they were looked for.
    eigenspaces: Option<Option<Eigenspaces>>,
    rng: fastrand::Rng,
    ctx: &'a Context,
}

impl<'a> RandomSystems<'a> {
    pub fn new(group: &'a Arc<Group>, ctx: &'a Context) -> Self {
        let work = WorkField::new(group.domain(), 0, ctx);
        Self {
            group,
            work,
            spaces: FxHashMap::default(),
            eigenspaces: None,
            rng: ctx.rng("primaries"),
            ctx,
        }
    }

    fn space(&mut self, degree: usize) -> Result<&[Poly]> {
        if !self.spaces.contains_key(&degree) {
            let Self { group, ctx, .. } = *self;
            let basis = spaces::basis(group, degree as u32, ctx)?;
            let mut basis = group.sparse_forms(&basis, group.domain(), ctx)?;
            // Powers of single variables vanish in the fewest places.
            let highest_power = |f: &Poly| f.degrees().into_iter().max();
            basis.sort_by_cached_key(|f| (std::cmp::Reverse(highest_power(f)), f.len()));
            self.spaces.insert(degree, basis);
        }
        Ok(&self.spaces[&degree])
    }

    /// A combination of the first `count` basis members, with integer coefficients up to `size`.
    /// Over GF(p^k) any coefficients are taken, as the integers are only a subfield.
    fn combination(&mut self, degree: usize, count: usize, size: i64) -> Result<Poly> {
        let domain = self.group.domain();
        let is_extension = domain.size() != domain.characteristic();
        let mut rng = self.rng.fork();
        let mut sum = Sparse::zero(self.group.variables.len());
        for f in self.space(degree)?.iter().take(count) {
            let coefficient = if is_extension {
                domain.random(&mut rng)
            } else {
                domain.integer(&rng.i64(-size..=size).into())
            };
            sum = sum.add(domain, &f.scaled(domain, &coefficient));
        }
        Ok(sum)
    }

    /// Whether each form lowers the dimension. A dear system must first pass a quick test, and with
    /// `is_quick` that alone.
    fn passes(&mut self, forms: &[&Poly], is_quick: bool) -> Result<bool> {
        let Self { group, ctx, .. } = *self;
        let solutions: f64 = forms.iter().map(|f| f.degree() as f64).product();
        let is_dear = forms.len() == group.variables.len() && solutions >= MANY_SOLUTIONS;
        if is_dear && self.eigenspaces.is_none() {
            self.eigenspaces = Some(Eigenspaces::new(group, ctx)?);
        }
        if is_dear && let Some(Some(spaces)) = &mut self.eigenspaces {
            let may_pass = !spaces.hold_common_zero(forms, ctx)?;
            if is_quick || !may_pass {
                return Ok(may_pass);
            }
        }
        self.work.passes(forms.iter().copied(), ctx)
    }

    /// Adds a random member of this degree that lowers the dimension, if one is found.
    fn extend(&mut self, system: &mut Vec<Poly>, degree: usize, draws: usize) -> Result<bool> {
        if self.space(degree)?.is_empty() {
            return Ok(false);
        }
        for _ in 0..draws {
            system.push(self.combination(degree, usize::MAX, LARGE_COEFFICIENT)?);
            if self.passes(&Vec::from_iter(&*system), false)? {
                return Ok(true);
            }
            system.pop();
        }
        Ok(false)
    }

    pub fn draw(&mut self, degrees: &[usize]) -> Result<Draw> {
        let product: f64 = degrees.iter().map(|&degree| degree as f64).product();
        let enough = LARGE_FIELD.max(FIELD_MARGIN * product * degrees.len() as f64);
        let (restarts, draws) = match self.work.field.size().to_f64() {
            size if size > enough => (1, 1),
            size if size > LARGE_FIELD => (1, DRAWS_IN_LARGE_FIELD),
            _ => (RESTARTS, DRAWS),
        };
        let mut longest = 0;
        for _ in 0..restarts {
            let mut system = Vec::new();
            while system.len() < degrees.len() {
                let degree = degrees[system.len()];
                if !self.extend(&mut system, degree, draws)? {
                    break;
                }
            }
            if system.len() == degrees.len() {
                return self.simplified(system, product).map(Draw::System);
            }
            longest = longest.max(system.len());
        }
        Ok(Draw::Hopeless(longest + 1))
    }

    /// A dear system is simplified by the quick test, and only the result is proved.
    fn simplified(&mut self, mut system: Vec<Poly>, solutions: f64) -> Result<Vec<Poly>> {
        if solutions >= MANY_SOLUTIONS {
            let rng = self.rng.clone();
            let mut guess = system.clone();
            self.simplify(&mut guess, true)?;
            if self.work.passes(&guess, self.ctx)? {
                return Ok(guess);
            }
            self.rng = rng;
        }
        self.simplify(&mut system, false)?;
        Ok(system)
    }

    /// Replaces each member in turn by the first simple one that keeps the system a system.
    fn simplify(&mut self, system: &mut [Poly], is_quick: bool) -> Result<()> {
        for index in 0..system.len() {
            let degree = system[index].degree() as usize;
            let unused = self.space(degree)?.iter().filter(|f| !system[..index].contains(f));
            let singles: Vec<Poly> = unused.take(SINGLES).cloned().collect();
            for attempt in 0..singles.len() + COMBINATIONS {
                // The combinations double in length every other time, and their coefficients grow
                // slowly.
                let simpler = match attempt.checked_sub(singles.len()) {
                    None => singles[attempt].clone(),
                    Some(effort) => {
                        self.combination(degree, 2 << (effort / 2).min(30), 1 + effort as i64 / 8)?
                    }
                };
                let changed =
                    (0..system.len()).map(|i| if i == index { &simpler } else { &system[i] });
                if self.passes(&Vec::from_iter(changed), is_quick)? {
                    system[index] = simpler;
                    break;
                }
            }
        }
        Ok(())
    }
}
