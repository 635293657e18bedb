//! The points of the evaluation route, and the values of orbit sums at many points at once.

use num_integer::Integer;
use rustc_hash::FxHashMap;

use crate::arith::{Field, Int};
use crate::context::Context;
use crate::failure::Result;
use crate::group::PermutationGroup;
use crate::linalg::{DenseField, Matrix};
use crate::poly::Exponents;

/// The largest m such that the field has m-th roots of unity and m divides the length of every orbit.
pub fn shift_order(group: &PermutationGroup, field_size: &Int) -> usize {
    let units = if field_size.is_zero() { Int::ZERO } else { field_size - &Int::ONE };
    group.orbits().iter().fold(units, |gcd, orbit| gcd.gcd(&orbit.len().into())).to_usize().unwrap_or(1)
}

/// The fibre over one value of the orbits' elementary symmetric polynomials, with a row for each variable.
///
/// The coordinates on an orbit are whole cosets of the m-th roots of unity, so the fibre is closed under scaling by
/// those. One point stands for each class under the group and this scaling.
pub fn fibre<F: Field>(
    field: &F,
    group: &PermutationGroup,
    rng: &mut fastrand::Rng,
    ctx: &Context,
) -> Result<Matrix<F::Elem>> {
    let (orbits, m) = (group.orbits(), shift_order(group, &field.size()));
    let longest = orbits.iter().map(Vec::len).max().unwrap_or(0);
    let roots = field.powers(&field.root_of_unity(m as u64), m - 1);
    let mut coordinates = Vec::new();
    while coordinates.len() < longest {
        let unit = field.random_unit(rng);
        if !coordinates.contains(&unit) {
            coordinates.extend(roots.iter().map(|root| field.mul(root, &unit)));
        }
    }
    // A point is held as the index of each variable's coordinate.
    let mut start = Exponents::from_elem(0, group.degree());
    orbits.iter().for_each(|orbit| orbit.iter().zip(0..).for_each(|(&point, index)| start[point] = index));
    let relabeled = |point: &Exponents, places: &[usize], change: &dyn Fn(u32) -> u32| {
        let mut image = point.clone();
        places.iter().for_each(|&place| image[place] = change(point[place]));
        Ok(group.head(&image, ctx)?.0)
    };
    let (everywhere, m) = (Vec::from_iter(0..group.degree()), m as u32);
    let mut points = vec![group.head(&start, ctx)?.0];
    let mut is_covered: FxHashMap<Exponents, bool> = [(points[0].clone(), false)].into_iter().collect();
    let (mut kept, mut next) = (Vec::new(), 0);
    while let Some(point) = points.get(next).cloned() {
        next += 1;
        for orbit in orbits.iter().filter(|orbit| orbit.len() > 1) {
            let length = orbit.len() as u32;
            let moves: [&dyn Fn(u32) -> u32; 2] = [&|i| (i + 1) % length, &|i| if i < 2 { 1 - i } else { i }];
            for change in moves {
                is_covered.entry(relabeled(&point, orbit, change)?).or_insert_with_key(|image| {
                    points.push(image.clone());
                    false
                });
            }
        }
    }
    for point in &points {
        if !is_covered[point] {
            for shift in 1..m {
                is_covered.insert(relabeled(point, &everywhere, &|i| i / m * m + (i + shift) % m)?, true);
            }
            kept.push(point);
        }
    }
    Ok(Matrix::from_fn(group.degree(), kept.len(), |variable, k| coordinates[kept[k][variable] as usize].clone()))
}

/// The powers of the variables at a list of points.
pub struct PowerTable<F: DenseField> {
    field: F,
    /// For each exponent from 1 on, a row for each variable.
    powers: Vec<Matrix<F::Elem>>,
}

impl<F: DenseField> PowerTable<F> {
    /// `points` has a row for each variable.
    pub fn new(field: &F, points: Matrix<F::Elem>) -> Self {
        Self { field: field.clone(), powers: vec![points] }
    }

    pub fn point_count(&self) -> usize {
        self.powers[0].width()
    }

    pub fn reach(&mut self, exponent: u32) {
        while self.powers.len() < exponent as usize {
            let (first, last) = (&self.powers[0], &self.powers[self.powers.len() - 1]);
            self.powers.push(Matrix::new(
                first.height(),
                first.width(),
                self.field.pointwise(first.entries(), last.entries()),
            ));
        }
    }

    /// The values of a sum of sorted, non-constant monomials. Neighbours share the product of their first factors.
    pub fn sum_of_monomials(&self, monomials: &[Exponents], ctx: &Context) -> Result<Vec<F::Elem>> {
        let (field, width) = (&self.field, self.point_count());
        let power = |(variable, exponent): (usize, u32)| &self.powers[exponent as usize - 1][variable];
        let mut sum = vec![field.zero(); width];
        let mut prefixes = Matrix::filled(1, width, field.one());
        let (mut previous, mut factors): (Vec<(usize, u32)>, Vec<(usize, u32)>) = (Vec::new(), Vec::new());
        for monomial in monomials {
            ctx.check()?;
            factors.clear();
            factors.extend(monomial.iter().copied().enumerate().filter(|factor| factor.1 > 0));
            let last = factors.pop().expect("the monomial is not constant");
            for depth in factors.iter().zip(&previous).take_while(|(a, b)| a == b).count()..factors.len() {
                if prefixes.height() == depth + 1 {
                    prefixes.push_row(&sum);
                }
                let (shorter, longer) = prefixes.row_pair(depth, depth + 1);
                field.set_pointwise(longer, shorter, power(factors[depth]));
            }
            field.add_pointwise(&mut sum, &prefixes[factors.len()], power(last));
            std::mem::swap(&mut previous, &mut factors);
        }
        Ok(sum)
    }
}
