//! A stabilizer chain on the base 0, 1, 2, ..., built by the deterministic method of Sims as Knuth arranged it.

use rustc_hash::FxHashMap;

use super::Permutation;
use crate::arith::Int;
use crate::context::Context;
use crate::failure::Result;

/// The subgroup that fixes every point before `base`, by way of its cosets over the next subgroup.
#[derive(Debug)]
pub struct Level {
    pub base: usize,
    pub generators: Vec<Permutation>,
    /// For each point of the base's orbit, an element that takes the base there. The identity comes first.
    pub transversal: Vec<Permutation>,
    inverses: FxHashMap<usize, Permutation>,
}

impl Level {
    pub fn orbit(&self) -> impl Iterator<Item = usize> {
        self.transversal.iter().map(|u| u.image(self.base))
    }
}

/// The levels whose orbit has more than one point.
#[derive(Debug)]
pub struct Chain {
    pub levels: Vec<Level>,
}

enum Step {
    /// Make this an element of the level.
    Generate(usize, Permutation),
    /// This is an element of the level; find or make its coset.
    Place(usize, Permutation),
}

impl Chain {
    pub fn new(degree: usize, generators: &[Permutation], ctx: &Context) -> Result<Self> {
        let level = |base| Level {
            base,
            generators: Vec::new(),
            transversal: vec![Permutation::default()],
            inverses: [(base, Permutation::default())].into_iter().collect(),
        };
        let mut chain = Self { levels: (0..degree).map(level).collect() };
        let mut steps: Vec<Step> = generators.iter().rev().map(|g| Step::Generate(0, g.clone())).collect();
        let mut stored = 0;
        while let Some(step) = steps.pop() {
            ctx.check()?;
            ctx.allow_bytes(((2 * stored + steps.len()) * 4 * degree) as f64, "this group's stabilizer chain")?;
            match step {
                Step::Generate(depth, g) if !chain.sifts(depth, &g) => {
                    let level = &mut chain.levels[depth];
                    steps.extend(level.transversal.iter().map(|u| Step::Place(depth, u.then(&g))));
                    level.generators.push(g);
                }
                Step::Generate(..) => {}
                Step::Place(depth, g) => {
                    let level = &mut chain.levels[depth];
                    if let Some(inverse) = level.inverses.get(&g.image(depth)) {
                        steps.push(Step::Generate(depth + 1, g.then(inverse)));
                    } else {
                        steps.extend(level.generators.iter().map(|s| Step::Place(depth, g.then(s))));
                        level.inverses.insert(g.image(depth), g.inverse());
                        level.transversal.push(g);
                        stored += 1;
                    }
                }
            }
        }
        chain.levels.retain(|level| level.transversal.len() > 1);
        Ok(chain)
    }

    fn sifts(&self, depth: usize, g: &Permutation) -> bool {
        let mut rest = g.clone();
        for level in &self.levels[depth..] {
            if rest.image(level.base) != level.base {
                let Some(inverse) = level.inverses.get(&rest.image(level.base)) else { return false };
                rest = rest.then(inverse);
            }
        }
        rest.is_identity()
    }

    pub fn contains(&self, g: &Permutation) -> bool {
        self.sifts(0, g)
    }

    pub fn order(&self) -> Int {
        self.levels.iter().map(|level| Int::from(level.transversal.len())).product()
    }

    /// Visits the images of all products of an element from level `depth` on with the element that has `images`.
    pub fn for_each_in_coset(
        &self,
        depth: usize,
        images: &[u32],
        visit: &mut impl FnMut(&[u32]) -> Result<()>,
    ) -> Result<()> {
        let Some(level) = self.levels.get(depth) else { return visit(images) };
        level.transversal.iter().try_for_each(|u| self.for_each_in_coset(depth + 1, &u.pull_back(images), visit))
    }
}
