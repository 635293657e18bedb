//! Polynomials and rational functions in several variables from their values, over a large finite field.
//!
//! Polynomials are found one variable at a time (Zippel 1979). A fraction is first split: on a line through a fixed
//! base point its denominator is determined by being 1 there, which makes the denominators polynomial black boxes.

use crate::arith::univariate::{Dense, Univariate};
use crate::context::{Context, Limit};
use crate::failure::Result;
use crate::linalg::{DenseField, Matrix, interpolants, solve_power_sums};
use crate::poly::{Exponents, Sparse, Support};

/// The values of some functions at each of some points, a row for each point; `None` if a point is singular.
pub type BlackBox<'a, T> = &'a (dyn Fn(&Matrix<T>) -> Result<Option<Matrix<T>>> + Sync);

const ATTEMPTS: usize = 6;

/// A fraction by the index of its denominator, which many may share.
pub struct Fractions<T> {
    /// Monic.
    pub denominators: Vec<Sparse<T>>,
    pub numerators: Vec<(Sparse<T>, usize)>,
}

/// A monomial in the variables so far, whose coefficient in the next variable is being interpolated.
struct Term<T> {
    monomial: Exponents,
    /// In Newton's form.
    differences: Vec<T>,
    /// The highest degree that the total degree leaves; lowered once a new node changes nothing.
    degree_bound: usize,
}

pub struct Interpolator<'a, F> {
    pub field: &'a F,
    pub variables: usize,
    pub rng: &'a mut fastrand::Rng,
    pub ctx: &'a Context,
}

/// A monomial and its coefficient, if that is known.
type PartlyKnown<'a, T> = (&'a Exponents, Option<T>);

impl<F: DenseField> Interpolator<'_, F> {
    /// Solves for the unknown coefficients of each polynomial in the first `active` variables, the others being `anchor`.
    fn solve(
        &mut self,
        values: BlackBox<F::Elem>,
        terms: &[Vec<PartlyKnown<F::Elem>>],
        active: usize,
        anchor: &[F::Elem],
    ) -> Result<Option<Vec<Vec<F::Elem>>>> {
        let field = self.field;
        let count = terms.iter().map(|terms| terms.iter().filter(|term| term.1.is_none()).count()).max().unwrap_or(0);
        self.ctx.allow(Limit::Terms, 50.0 * count as f64, "interpolating these coefficients")?;
        self.ctx.report(format_args!("interpolation: {count} terms, parameter"), active, Some(self.variables))?;
        'attempt: for _ in 0..ATTEMPTS {
            let ratio = field.random_units(self.rng, active);
            let (mut points, mut point) = (Matrix::empty(self.variables), [&ratio, &anchor[active..]].concat());
            for _ in 0..count {
                points.push_row(&point);
                point.iter_mut().zip(&ratio).for_each(|(x, r)| *x = field.mul(x, r));
            }
            let Some(values) = values(&points)? else { continue };
            let node = |monomial: &Exponents| {
                monomial
                    .iter()
                    .zip(&ratio)
                    .fold(field.one(), |product, (&e, r)| field.mul(&product, &field.pow(r, e.into())))
            };
            let mut solutions = Vec::new();
            for (function, terms) in terms.iter().enumerate() {
                let nodes: Vec<F::Elem> =
                    terms.iter().filter(|term| term.1.is_none()).map(|term| node(term.0)).collect();
                let known = terms
                    .iter()
                    .filter(|_| !nodes.is_empty())
                    .filter_map(|(monomial, c)| Some((node(monomial), c.clone()?)));
                let (known_nodes, mut known_values): (Vec<_>, Vec<_>) = known.unzip();
                let ones = vec![field.one(); known_nodes.len()];
                let mut sums = Vec::new();
                for row in values.rows().take(nodes.len()) {
                    self.ctx.check()?;
                    known_values = field.pointwise(&known_values, &known_nodes);
                    sums.push(field.sub(&row[function], &field.dot(&known_values, &ones)));
                }
                let Some(solution) = solve_power_sums(field, &nodes, &sums, self.ctx)? else {
                    continue 'attempt;
                };
                solutions.push(solution);
            }
            return Ok(Some(solutions));
        }
        Ok(None)
    }

    /// Polynomials of the given total degrees. Known monomials spare all but one round of values.
    pub fn polynomials(
        &mut self,
        values: BlackBox<F::Elem>,
        degrees: &[usize],
        known: Option<Support>,
    ) -> Result<Option<Vec<Sparse<F::Elem>>>> {
        let (field, variables) = (self.field, self.variables);
        let mut anchor = field.random_units(self.rng, variables);
        let active = if known.is_some() { variables } else { 0 };
        let support = known.unwrap_or_else(|| degrees.iter().map(|_| [Exponents::from_elem(0, variables)]).collect());
        let unknown: Vec<Vec<_>> = support.rows().map(|monomials| monomials.map(|m| (m, None)).collect()).collect();
        let Some(solutions) = self.solve(values, &unknown, active, &anchor)? else { return Ok(None) };
        let mut found = support.filled(field, variables, &solutions.concat());
        for variable in active..variables {
            let term = |(monomial, c): (Exponents, &F::Elem), degree: usize| Term {
                degree_bound: degree - monomial.iter().sum::<u32>() as usize,
                monomial,
                differences: vec![c.clone()],
            };
            let mut terms: Vec<Vec<Term<F::Elem>>> =
                found.iter().zip(degrees).map(|(f, &degree)| f.iter().map(|t| term(t, degree)).collect()).collect();
            let mut nodes = vec![anchor[variable].clone()];
            while terms.iter().flatten().any(|term| term.degree_bound >= nodes.len()) {
                anchor[variable] = field.random_unit(self.rng);
                let mut basis = vec![field.one()];
                nodes.iter().for_each(|node| {
                    basis.push(field.mul(&basis[basis.len() - 1], &field.sub(&anchor[variable], node)))
                });
                let Some(scale) = field.unit_inverse(&basis[nodes.len()]) else { continue };
                let is_open = |term: &Term<F::Elem>| term.degree_bound >= nodes.len();
                let predicted = |term: &Term<F::Elem>| field.dot(&term.differences, &basis);
                let posed: Vec<Vec<_>> = terms
                    .iter()
                    .map(|terms| terms.iter().map(|t| (&t.monomial, (!is_open(t)).then(|| predicted(t)))).collect())
                    .collect();
                let Some(solutions) = self.solve(values, &posed, variable, &anchor)? else { return Ok(None) };
                for (term, value) in
                    terms.iter_mut().flatten().filter(|term| is_open(term)).zip(solutions.iter().flatten())
                {
                    match field.mul(&field.sub(value, &predicted(term)), &scale) {
                        difference if field.is_zero(&difference) => term.degree_bound = 0,
                        difference => term.differences.push(difference),
                    }
                }
                nodes.push(anchor[variable].clone());
            }
            let expanded = |term: &Term<F::Elem>| {
                let monomial = term.monomial.clone();
                from_newton(field, &term.differences, &nodes).into_iter().zip(0..).map(move |(c, exponent)| {
                    let mut monomial = monomial.clone();
                    monomial[variable] = exponent;
                    (monomial, c)
                })
            };
            found = terms
                .iter()
                .map(|terms| Sparse::from_terms(field, variables, terms.iter().flat_map(expanded)))
                .collect();
        }
        Ok(Some(found))
    }

    /// Each function on the line `base + t*direction`, as a numerator and a monic denominator in t.
    fn on_line(
        &mut self,
        values: BlackBox<F::Elem>,
        base: &[F::Elem],
        direction: &[F::Elem],
    ) -> Result<Option<Vec<[Dense<F>; 2]>>> {
        let (field, ring) = (self.field, Univariate(self.field));
        let (mut nodes, mut rows): (Vec<F::Elem>, Vec<Vec<F::Elem>>) = Default::default();
        let mut fractions: Vec<Option<[Dense<F>; 2]>> = Vec::new();
        let mut failures = 0;
        while nodes.is_empty() || fractions.iter().any(Option::is_none) {
            self.ctx.allow_bytes((nodes.len() as f64).powi(2) * 32.0, "interpolating these coefficients")?;
            let mut fresh = field.random_units(self.rng, 4 + nodes.len() / 2);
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
            let open: Vec<usize> = (0..fractions.len()).filter(|&k| fractions[k].is_none()).collect();
            let interpolants = interpolants(
                field,
                &nodes,
                &Matrix::from_fn(open.len(), nodes.len(), |k, i| rows[i][open[k]].clone()),
                self.ctx,
            )?;
            let (master, mut last_denominator) = (ring.with_roots(&nodes), vec![field.one()]);
            for (&function, interpolant) in open.iter().zip(interpolants.rows()) {
                self.ctx.check()?;
                // A fraction counts if two values were not needed for it. The last denominator often fits again.
                let fits = |(r, t): &(Dense<F>, Dense<F>)| r.len() + t.len() < nodes.len();
                let guess = (ring.mul_mod(interpolant, &last_denominator, &master), last_denominator.clone());
                let is_reduced = |(r, t): &(Dense<F>, Dense<F>)| t.len() == 1 || ring.inverse_mod(r, t).is_some();
                let found = Some(guess).filter(|guess| fits(guess) && is_reduced(guess));
                let is_zero = interpolant.iter().all(|c| field.is_zero(c));
                let found = found.or_else(|| {
                    if is_zero {
                        Some((Vec::new(), vec![field.one()]))
                    } else {
                        ring.remainders(interpolant, &master).find(fits)
                    }
                });
                if let Some((numerator, denominator)) = found {
                    let scale = field.inverse(&denominator[denominator.len() - 1]);
                    last_denominator = ring.scaled(&denominator, &scale);
                    fractions[function] = Some([ring.scaled(&numerator, &scale), last_denominator.clone()]);
                }
            }
        }
        Ok(fractions.into_iter().collect())
    }

    /// `None` means unlucky choices. The result is probable, and is to be checked at a fresh point.
    /// `earlier` has the monomials of the denominators and of the numerators, if another prime has shown them.
    pub fn fractions(
        &mut self,
        values: BlackBox<F::Elem>,
        earlier: Option<[Support; 2]>,
    ) -> Result<Option<Fractions<F::Elem>>> {
        let (field, variables, ctx, ring) = (self.field, self.variables, self.ctx, Univariate(self.field));
        let [base, direction] = [field.zero(), field.one()]
            .map(|own| if variables == 1 { vec![own] } else { field.random_units(self.rng, variables) });
        let Some(on_line) = self.on_line(values, &base, &direction)? else { return Ok(None) };
        // For each distinct denominator, the function with the least numerator over it.
        let (mut witnesses, mut classes): (Vec<usize>, Vec<usize>) = (Vec::new(), Vec::new());
        for (function, [numerator, denominator]) in on_line.iter().enumerate() {
            let class =
                witnesses.iter().position(|&witness| on_line[witness][1] == *denominator).unwrap_or(witnesses.len());
            witnesses.resize(witnesses.len().max(class + 1), function);
            if numerator.len() < on_line[witnesses[class]][0].len() {
                witnesses[class] = function;
            }
            classes.push(class);
        }
        if variables == 1 {
            let sparse = |function: usize, part: usize| Sparse::from_univariate(field, 1, 0, &on_line[function][part]);
            let numerators =
                classes.iter().enumerate().map(|(function, &class)| (sparse(function, 0), class)).collect();
            return Ok(Some(Fractions {
                denominators: witnesses.iter().map(|&witness| sparse(witness, 1)).collect(),
                numerators,
            }));
        }
        let [earlier_denominators, earlier_numerators] =
            earlier.filter(|[known, _]| known.len() == witnesses.len()).map_or([None, None], |both| both.map(Some));

        let needed = |&witness: &usize| {
            if on_line[witness][1].len() > 1 { on_line[witness][0].len() + on_line[witness][1].len() - 1 } else { 0 }
        };
        let nodes = field.random_units(self.rng, witnesses.iter().map(needed).max().unwrap_or(0));
        let Some(lagrange) = ring.lagrange_basis(&nodes).map(|basis| Matrix::from_rows(nodes.len(), basis)) else {
            return Ok(None);
        };
        let master = ring.with_roots(&nodes);
        let denominator_values = |points: &Matrix<F::Elem>| {
            let mut on_lines = Matrix::empty(variables);
            for point in points.rows() {
                on_lines.append(points_on_line(
                    field,
                    &base,
                    &Vec::from_iter(point.iter().zip(&base).map(|(x, b)| field.sub(x, b))),
                    &nodes,
                ));
            }
            let Some(probes) = values(&on_lines)? else { return Ok(None) };
            let mut result = Matrix::filled(points.height(), witnesses.len(), field.one());
            for (class, &witness) in witnesses.iter().enumerate().filter(|(_, witness)| needed(witness) > 0) {
                let samples = Matrix::from_fn(points.height(), nodes.len(), |point, k| {
                    probes[point * nodes.len() + k][witness].clone()
                });
                for (point, interpolant) in field.product(&samples, &lagrange, ctx)?.rows().enumerate() {
                    ctx.check()?;
                    let fraction =
                        ring.remainders(interpolant, &master).find(|(r, _)| r.len() <= on_line[witness][0].len());
                    let value = fraction
                        .filter(|(_, t)| t.len() == on_line[witness][1].len())
                        .and_then(|(_, t)| field.divide(&ring.evaluate(&t, &field.one()), &t[0]));
                    let Some(value) = value else { return Ok(None) };
                    result[point][class] = value;
                }
            }
            Ok(Some(result))
        };
        let degrees: Vec<usize> = witnesses.iter().map(|&witness| on_line[witness][1].len() - 1).collect();
        let Some(denominators) = self.polynomials(&denominator_values, &degrees, earlier_denominators)? else {
            return Ok(None);
        };
        let denominators: Vec<Sparse<F::Elem>> = denominators.iter().map(|f| f.monic(field)).collect();

        let numerator_values = |points: &Matrix<F::Elem>| {
            let Some(mut probes) = values(points)? else { return Ok(None) };
            let scales = crate::poly::PowerTable::new(field, points.transposed()).evaluate_all(&denominators, ctx)?;
            (0..points.height()).for_each(|point| {
                probes[point].iter_mut().zip(&classes).for_each(|(x, &class)| *x = field.mul(x, &scales[class][point]))
            });
            Ok(Some(probes))
        };
        let degrees: Vec<usize> = on_line.iter().map(|[numerator, _]| numerator.len().saturating_sub(1)).collect();
        let Some(numerators) = self.polynomials(&numerator_values, &degrees, earlier_numerators)? else {
            return Ok(None);
        };
        Ok(Some(Fractions { numerators: numerators.into_iter().zip(classes).collect(), denominators }))
    }
}

pub fn points_on_line<F: DenseField>(
    field: &F,
    base: &[F::Elem],
    direction: &[F::Elem],
    nodes: &[F::Elem],
) -> Matrix<F::Elem> {
    Matrix::from_fn(nodes.len(), base.len(), |k, v| field.add(&base[v], &field.mul(&nodes[k], &direction[v])))
}

fn from_newton<F: DenseField>(field: &F, differences: &[F::Elem], nodes: &[F::Elem]) -> Dense<F> {
    let ring = Univariate(field);
    differences.iter().zip(nodes).rev().fold(Vec::new(), |f, (c, node)| {
        ring.add(&ring.mul(&f, &[field.neg(node), field.one()]), std::slice::from_ref(c))
    })
}
