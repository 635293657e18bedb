//! Rational functions from their values.
//!
//! On a line through a fixed base point a denominator is determined by being 1 there, which makes
//! the denominators polynomial black boxes.

use super::{ATTEMPTS, BlackBox, Interpolator, points_on_line, points_on_lines};
use crate::arith::univariate::{Dense, Univariate};
use crate::failure::{Failure, Result};
use crate::linalg::{DenseField, Matrix, interpolants};
use crate::poly::{PowerTable, Sparse, Support};

/// The first batch of nodes on a line. Later ones add half of what there is.
const FIRST_NODES: usize = 4;

#[derive(Clone, PartialEq)]
pub struct Parts<T> {
    pub denominators: T,
    pub numerators: T,
}

/// Many fractions may share a denominator, which is monic.
pub struct Fractions<T> {
    pub parts: Parts<Vec<Sparse<T>>>,
    /// The denominator of each numerator.
    pub classes: Vec<usize>,
}

/// A function on a line, with a monic denominator.
#[derive(Clone)]
struct OnLine<T> {
    numerator: Vec<T>,
    denominator: Vec<T>,
}

/// The fraction with the values of `interpolant` at the roots of `master`, if two values were not
/// needed for it. The denominator of a neighbour often fits again, so it is tried first.
fn fit<F: DenseField>(
    field: &F,
    interpolant: &[F::Elem],
    master: &[F::Elem],
    guess: &[F::Elem],
) -> Option<OnLine<F::Elem>> {
    let ring = Univariate(field);
    if interpolant.iter().all(|c| field.is_zero(c)) {
        return Some(OnLine { numerator: Vec::new(), denominator: vec![field.one()] });
    }
    let fits = |r: &[F::Elem], t: &[F::Elem]| r.len() + t.len() + 1 < master.len();
    let numerator = ring.mul_mod(interpolant, guess, master);
    if fits(&numerator, guess)
        && (guess.len() == 1 || ring.inverse_mod(&numerator, guess).is_some())
    {
        return Some(OnLine { numerator, denominator: guess.to_vec() });
    }
    let (r, t) = ring.remainders(interpolant, master).find(|(r, t)| fits(r, t))?;
    let scale = field.inverse(&t[t.len() - 1]);
    Some(OnLine { numerator: ring.scaled(&r, &scale), denominator: ring.scaled(&t, &scale) })
}

/// The class of each function by its denominator, and in each class the function with the least
/// numerator, which is the cheapest witness of that denominator.
fn classify<T: PartialEq>(on_line: &[OnLine<T>]) -> (Vec<usize>, Vec<usize>) {
    let mut classes = Vec::new();
    let mut witnesses: Vec<usize> = Vec::new();
    for (function, own) in on_line.iter().enumerate() {
        let is_like = |&witness: &usize| on_line[witness].denominator == own.denominator;
        let class = witnesses.iter().position(is_like).unwrap_or(witnesses.len());
        if class == witnesses.len() {
            witnesses.push(function);
        } else if own.numerator.len() < on_line[witnesses[class]].numerator.len() {
            witnesses[class] = function;
        }
        classes.push(class);
    }
    (classes, witnesses)
}

impl<F: DenseField> Interpolator<'_, F> {
    /// Each function on the line `base + t*direction`, as a fraction in t.
    fn on_line(
        &mut self,
        values: BlackBox<F::Elem>,
        base: &[F::Elem],
        direction: &[F::Elem],
    ) -> Result<Option<Vec<OnLine<F::Elem>>>> {
        let field = self.field;
        let mut nodes: Vec<F::Elem> = Vec::new();
        let mut rows: Vec<Vec<F::Elem>> = Vec::new();
        let mut fractions: Vec<Option<OnLine<F::Elem>>> = Vec::new();
        let mut failures = 0;
        while nodes.is_empty() || fractions.iter().any(Option::is_none) {
            let bytes = (nodes.len() as f64).powi(2) * 32.0;
            self.ctx.allow_bytes(bytes, "interpolating these coefficients")?;
            // Where the nodes fill much of the field, fresh ones run out.
            if !field.size().is_zero() && field.size() < (2 * nodes.len()).into() {
                return Ok(None);
            }
            let mut fresh = field.random_units(self.rng, FIRST_NODES + nodes.len() / 2);
            let mut seen: rustc_hash::FxHashSet<F::Elem> = nodes.iter().cloned().collect();
            fresh.retain(|node| seen.insert(node.clone()));
            let Some(batch) = values(&points_on_line(field, base, direction, &fresh))? else {
                failures += 1;
                if failures > ATTEMPTS {
                    return Ok(None);
                }
                continue;
            };
            nodes.extend(fresh);
            rows.extend(batch.rows().map(<[_]>::to_vec));
            fractions.resize(batch.width(), None);
            let open = Vec::from_iter((0..fractions.len()).filter(|&k| fractions[k].is_none()));
            let samples = Matrix::from_fn(open.len(), nodes.len(), |k, i| rows[i][open[k]].clone());
            let interpolants = interpolants(field, &nodes, &samples, self.ctx)?;
            let master = Univariate(field).with_roots(&nodes);
            let mut guess = vec![field.one()];
            for (&function, interpolant) in open.iter().zip(interpolants.rows()) {
                self.ctx.check()?;
                if let Some(found) = fit(field, interpolant, &master, &guess) {
                    guess.clone_from(&found.denominator);
                    fractions[function] = Some(found);
                }
            }
        }
        Ok(fractions.into_iter().collect())
    }

    /// The denominators of the witnesses. Their value at a point comes from the line to it.
    fn denominators(
        &mut self,
        values: BlackBox<F::Elem>,
        base: &[F::Elem],
        on_line: &[OnLine<F::Elem>],
        witnesses: &[usize],
        known: Option<Support>,
    ) -> Result<Option<Vec<Sparse<F::Elem>>>> {
        let field = self.field;
        let ctx = self.ctx;
        let ring = Univariate(field);
        let degree = |&witness: &usize| on_line[witness].denominator.len() - 1;
        let proper = witnesses.iter().filter(|witness| degree(witness) > 0);
        let needed = proper.map(|witness| on_line[*witness].numerator.len() + degree(witness));
        let nodes = field.random_units(self.rng, needed.max().unwrap_or(0));
        let Some(lagrange) = ring.lagrange_basis(&nodes) else { return Ok(None) };
        let lagrange = Matrix::from_rows(nodes.len(), lagrange);
        let master = ring.with_roots(&nodes);
        let at_end = |interpolant: &[F::Elem], model: &OnLine<F::Elem>| {
            let mut remainders = ring.remainders(interpolant, &master);
            let (_, t) = remainders.find(|(r, _)| r.len() <= model.numerator.len())?;
            if t.len() != model.denominator.len() {
                return None;
            }
            field.divide(&ring.evaluate(&t, &field.one()), &t[0])
        };
        let own_values = |points: &Matrix<F::Elem>| {
            let Some(probes) = values(&points_on_lines(field, base, points, &nodes))? else {
                return Ok(None);
            };
            let mut result = Matrix::filled(points.height(), witnesses.len(), field.one());
            for (class, &witness) in witnesses.iter().enumerate().filter(|(_, w)| degree(w) > 0) {
                let samples = Matrix::from_fn(points.height(), nodes.len(), |point, k| {
                    probes[point * nodes.len() + k][witness].clone()
                });
                let interpolants = field.product(&samples, &lagrange, ctx)?;
                for (point, interpolant) in interpolants.rows().enumerate() {
                    ctx.check()?;
                    let Some(value) = at_end(interpolant, &on_line[witness]) else {
                        return Ok(None);
                    };
                    result[point][class] = value;
                }
            }
            Ok(Some(result))
        };
        let degrees = Vec::from_iter(witnesses.iter().map(degree));
        let found = self.polynomials(&own_values, &degrees, known)?;
        Ok(found.map(|all| all.iter().map(|f| f.monic(field)).collect()))
    }

    /// `None` means unlucky choices. The result is probable, and is to be checked at a fresh point.
    /// `earlier` has the monomials, if another prime has shown them. In several variables, a
    /// denominator above the given degree is refused.
    pub fn fractions(
        &mut self,
        values: BlackBox<F::Elem>,
        earlier: Option<Parts<Support>>,
        highest_denominator: usize,
    ) -> Result<Option<Fractions<F::Elem>>> {
        let field = self.field;
        let variables = self.variables;
        let ctx = self.ctx;

        // One line shows the degrees, and which functions share a denominator.
        let [base, direction] = [field.zero(), field.one()].map(|own| {
            if variables == 1 { vec![own] } else { field.random_units(self.rng, variables) }
        });
        let Some(on_line) = self.on_line(values, &base, &direction)? else { return Ok(None) };
        let (classes, witnesses) = classify(&on_line);
        if variables == 1 {
            let sparse = |dense: &Dense<F>| Sparse::from_univariate(field, 1, 0, dense);
            let numerators = on_line.iter().map(|f| sparse(&f.numerator)).collect();
            let denominators = witnesses.iter().map(|&k| sparse(&on_line[k].denominator)).collect();
            return Ok(Some(Fractions { parts: Parts { denominators, numerators }, classes }));
        }
        if on_line.iter().any(|own| own.denominator.len() - 1 > highest_denominator) {
            return Err(Failure::too_large(
                "these coefficients have denominators of a high degree",
            ));
        }
        let (known_below, known_above) = match earlier {
            Some(Parts { denominators, numerators }) if denominators.len() == witnesses.len() => {
                (Some(denominators), Some(numerators))
            }
            _ => (None, None),
        };

        // Times their denominators, the functions are polynomials.
        let found = self.denominators(values, &base, &on_line, &witnesses, known_below)?;
        let Some(denominators) = found else { return Ok(None) };
        let numerator_values = |points: &Matrix<F::Elem>| {
            let Some(mut probes) = values(points)? else { return Ok(None) };
            let scales =
                PowerTable::new(field, points.transposed()).evaluate_all(&denominators, ctx)?;
            for point in 0..points.height() {
                for (x, &class) in probes[point].iter_mut().zip(&classes) {
                    *x = field.mul(x, &scales[class][point]);
                }
            }
            Ok(Some(probes))
        };
        let degrees = Vec::from_iter(on_line.iter().map(|f| f.numerator.len().saturating_sub(1)));
        let found = self.polynomials(&numerator_values, &degrees, known_above)?;
        let Some(numerators) = found else { return Ok(None) };
        Ok(Some(Fractions { parts: Parts { denominators, numerators }, classes }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{Domain, Ring};
    use crate::context::Context;
    use crate::linalg::lift::{Extension, Reduction};
    use crate::testing::random_sparse;

    #[test]
    fn planted_fractions_come_back_from_their_values() {
        let mut rng = fastrand::Rng::with_seed(33);
        let ctx = Context::default();
        for round in 0..36 {
            let domain = Domain::Mod([2, 3, 32003][round % 3].into());
            let extension = Extension::of(&domain, 1e5).unwrap();
            let field = extension.field();
            let variables = 1 + round % 4;
            let [top, bottom] = [(); 2].map(|()| {
                random_sparse(&mut rng, &domain, variables, 6, 7).reduced(&extension).unwrap()
            });
            if bottom.is_zero() {
                continue;
            }
            let values = |points: &Matrix<u64>| {
                let value = |x| field.divide(&top.evaluate(field, x), &bottom.evaluate(field, x));
                let all: Option<Vec<u64>> = points.rows().map(value).collect();
                Ok(all.map(|all| Matrix::new(points.height(), 1, all)))
            };
            let mut interpolator = Interpolator { field, variables, rng: &mut rng, ctx: &ctx };
            let found = interpolator.fractions(&values, None, usize::MAX).unwrap().unwrap().parts;
            let crossed = found.numerators[0].mul(field, &bottom, &ctx).unwrap();
            assert_eq!(crossed, found.denominators[0].mul(field, &top, &ctx).unwrap());
        }
    }
}
