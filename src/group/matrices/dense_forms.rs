//! Forms of one degree as dense coefficient vectors, and linear substitutions in many of them at
//! once.

use rustc_hash::FxHashMap;

use crate::context::{Context, Limit};
use crate::failure::Result;
use crate::linalg::{DenseField, Echelon, Matrix};
use crate::poly::{Exponents, MonomialOrder, monomials_of_degree, times_variable};

/// A list of forms is a matrix with a row for each monomial and a column for each form.
pub struct Forms {
    /// In descending grevlex order.
    pub monomials: Vec<Exponents>,
    pub places: FxHashMap<Exponents, usize>,
    degree: u32,
    blocks: Vec<Block>,
    /// For each variable, its block.
    block_of: Vec<usize>,
    /// For each variable, the monomials below those of its block with their exponents in it,
    /// descending.
    by_exponent: Vec<Vec<Below>>,
}

/// Variables in which the forms are homogeneous.
struct Block {
    degree: u32,
    /// For each monomial with one degree less in this block, the place of its product with each
    /// variable of the block.
    products: Matrix<u32>,
}

#[derive(Clone, Copy)]
struct Below {
    exponent: u32,
    row: u32,
}

/// The monomials with the given degree in each block of variables.
fn monomials_of_multidegree(
    blocks: &[Vec<usize>],
    degrees: &[u32],
    ctx: &Context,
) -> Result<Vec<Exponents>> {
    let variables = blocks.iter().map(Vec::len).sum();
    let mut monomials = vec![Exponents::from_elem(0, variables)];
    for (block, &degree) in blocks.iter().zip(degrees).filter(|(_, degree)| **degree > 0) {
        let factors = monomials_of_degree(block.len(), degree, ctx)?;
        ctx.allow(
            Limit::Elements,
            monomials.len() as f64 * factors.len() as f64,
            "listing these monomials",
        )?;
        let mut products = Vec::with_capacity(monomials.len() * factors.len());
        for monomial in &monomials {
            ctx.check()?;
            for factor in &factors {
                let mut product = monomial.clone();
                for (&variable, &exponent) in block.iter().zip(factor) {
                    product[variable] = exponent;
                }
                products.push(product);
            }
        }
        monomials = products;
    }
    Ok(monomials)
}

fn is_monomial<F: DenseField>(field: &F, g: &Matrix<F::Elem>) -> bool {
    g.entries().iter().filter(|x| !field.is_zero(x)).count() == g.height()
}

/// A monomial matrix: where each variable goes, and the powers of its factor.
struct MonomialMap<T> {
    targets: Vec<usize>,
    powers: Vec<Vec<T>>,
}

impl<T: Clone> MonomialMap<T> {
    fn new<F: DenseField<Elem = T>>(field: &F, g: &Matrix<T>, degree: u32) -> Self {
        let target = |row: &[T]| row.iter().position(|x| !field.is_zero(x)).unwrap_or(0);
        let powers = g.rows().map(|row| field.powers(&row[target(row)], degree as usize));
        Self { targets: g.rows().map(target).collect(), powers: powers.collect() }
    }
}

impl Forms {
    pub fn new(variables: usize, degree: u32, ctx: &Context) -> Result<Self> {
        Self::of_multidegree(&[(0..variables).collect()], &[degree], ctx)
    }

    /// Only matrices that keep the blocks apart may act on these.
    pub fn of_multidegree(blocks: &[Vec<usize>], degrees: &[u32], ctx: &Context) -> Result<Self> {
        let variables = blocks.iter().map(Vec::len).sum();
        let mut monomials = monomials_of_multidegree(blocks, degrees, ctx)?;
        monomials.sort_unstable_by(|a, b| MonomialOrder::Grevlex.compare(b, a));
        ctx.check()?;
        let mut forms = Self {
            places: monomials.iter().cloned().zip(0..).collect(),
            monomials,
            degree: degrees.iter().sum(),
            blocks: Vec::new(),
            block_of: vec![0; variables],
            by_exponent: vec![Vec::new(); variables],
        };
        for (index, block) in blocks.iter().enumerate() {
            let mut lower = Vec::new();
            if degrees[index] > 0 && block.len() > 1 {
                let mut below = degrees.to_vec();
                below[index] -= 1;
                lower = monomials_of_multidegree(blocks, &below, ctx)?;
            }
            let mut products = Matrix::filled(lower.len(), variables, 0);
            for &variable in block {
                ctx.check()?;
                let own = &mut forms.by_exponent[variable];
                for (row, monomial) in lower.iter().enumerate() {
                    products[row][variable] =
                        forms.places[&times_variable(monomial, variable)] as u32;
                    own.push(Below { exponent: monomial[variable], row: row as u32 });
                }
                own.sort_by_key(|below| std::cmp::Reverse(below.exponent));
                forms.block_of[variable] = index;
            }
            forms.blocks.push(Block { degree: degrees[index], products });
        }
        Ok(forms)
    }

    /// The variables of each block.
    pub fn blocks(&self) -> Vec<Vec<usize>> {
        let members = |block| (0..self.block_of.len()).filter(move |&v| self.block_of[v] == block);
        (0..self.blocks.len()).map(|block| members(block).collect()).collect()
    }

    pub fn allow<F: DenseField>(&self, count: usize, ctx: &Context) -> Result<()> {
        ctx.allow_bytes(
            self.monomials.len() as f64 * count as f64 * 3.0 * size_of::<F::Elem>() as f64,
            &format!("the invariants of degree {}", self.degree),
        )
    }

    /// Puts `x_i + factor * x_j` for `x_i`: Taylor's shift by repeated synthetic division.
    fn shear<F: DenseField>(
        &self,
        field: &F,
        forms: &mut Matrix<F::Elem>,
        [i, j]: [usize; 2],
        factor: &F::Elem,
        ctx: &Context,
    ) -> Result<()> {
        let block = &self.blocks[self.block_of[i]];
        let rows = &self.by_exponent[i];
        let pair =
            |below: &Below| [j, i].map(|variable| block.products[below.row as usize][variable]);
        let pairs: Vec<[u32; 2]> = rows.iter().map(pair).collect();
        for round in 0..block.degree {
            ctx.check()?;
            let count = rows.partition_point(|below| below.exponent >= round);
            field.add_rows(forms, factor, &pairs[..count]);
        }
        Ok(())
    }

    /// Each form f becomes `f(M·x)`, with the invertible M taken apart into shears and a monomial
    /// matrix.
    pub fn transformed<F: DenseField>(
        &self,
        field: &F,
        forms: &Matrix<F::Elem>,
        matrix: &Matrix<F::Elem>,
        ctx: &Context,
    ) -> Result<Matrix<F::Elem>> {
        let mut forms = forms.clone();
        let mut rest = matrix.clone();
        let size = matrix.height();
        let mut unused = Vec::from_iter(0..size);
        for k in 0..size {
            // The sparsest row makes the fewest shears.
            let entries = |i: usize| rest[i].iter().filter(|x| !field.is_zero(x)).count();
            let rows = unused.iter().copied().filter(|&i| !field.is_zero(&rest[i][k]));
            let pivot = rows.min_by_key(|&i| entries(i)).expect("the matrix is invertible");
            unused.retain(|&i| i != pivot);
            let inverse = field.inverse(&rest[pivot][k]);
            for i in (0..size).filter(|&i| i != pivot) {
                let factor = field.mul(&rest[i][k], &inverse);
                if !field.is_zero(&factor) {
                    let (target, source) = rest.row_pair(i, pivot);
                    field.add_multiple(target, &field.neg(&factor), source);
                    self.shear(field, &mut forms, [i, pivot], &factor, ctx)?;
                }
            }
        }
        let map = MonomialMap::new(field, &rest, self.degree);
        let mut images = Matrix::filled(forms.height(), forms.width(), field.zero());
        for (place, row) in forms.rows().enumerate() {
            let (image, factor) = self.monomial_image(field, &map, place);
            images[image].clone_from_slice(row);
            if !field.is_one(&factor) {
                field.scale(&mut images[image], &factor);
            }
        }
        ctx.check().map(|()| images)
    }

    /// The sums over the group with these transversals.
    pub fn summed<F: DenseField>(
        &self,
        field: &F,
        mut forms: Matrix<F::Elem>,
        transversals: &[Vec<Matrix<F::Elem>>],
        ctx: &Context,
    ) -> Result<Matrix<F::Elem>> {
        for transversal in transversals.iter().rev() {
            let start = forms.clone();
            for (done, u) in transversal.iter().enumerate().skip(1) {
                ctx.report(
                    format_args!("averaging in degree {}: cosets", self.degree),
                    done,
                    Some(transversal.len()),
                )?;
                field.add_row(
                    forms.entries_mut(),
                    &field.one(),
                    self.transformed(field, &start, u, ctx)?.entries(),
                );
            }
        }
        Ok(forms)
    }

    /// The reduced echelon basis, as rows, of the forms that all the matrices fix. This divides by
    /// no order, so it serves the modular case.
    pub fn fixed<F: DenseField>(
        &self,
        field: &F,
        generators: &[Matrix<F::Elem>],
        ctx: &Context,
    ) -> Result<Matrix<F::Elem>> {
        let (monomial, others): (Vec<_>, Vec<_>) =
            generators.iter().partition(|g| is_monomial(field, g));
        let sums = self.orbit_sums(field, &monomial, ctx)?;
        if others.is_empty() {
            return Ok(sums);
        }
        let mut is_everything = sums.height() == sums.width();
        let mut forms = sums.transposed();
        for generator in others {
            let mut moved = self.transformed(field, &forms, generator, ctx)?;
            field.add_row(moved.entries_mut(), &field.neg(&field.one()), forms.entries());
            let kernel = Echelon::of(field, &moved, ctx)?.kernel().transposed();
            forms = if is_everything { kernel } else { field.product(&forms, &kernel, ctx)? };
            is_everything = false;
        }
        Ok(Echelon::of(field, &forms.transposed(), ctx)?.basis())
    }

    /// The same for monomial matrices: the sums of the orbits in which no monomial is scaled.
    fn orbit_sums<F: DenseField>(
        &self,
        field: &F,
        generators: &[&Matrix<F::Elem>],
        ctx: &Context,
    ) -> Result<Matrix<F::Elem>> {
        let mut coefficients: Vec<Option<F::Elem>> = vec![None; self.monomials.len()];
        let maps =
            Vec::from_iter(generators.iter().map(|g| MonomialMap::new(field, g, self.degree)));
        let mut orbits = Vec::new();
        for start in 0..self.monomials.len() {
            if coefficients[start].is_some() {
                continue;
            }
            coefficients[start] = Some(field.one());
            let mut orbit = vec![(start, field.one())];
            let mut is_fixed = true;
            let mut next = 0;
            while let Some((place, coefficient)) = orbit.get(next).cloned() {
                ctx.check()?;
                for map in &maps {
                    let (image, factor) = self.monomial_image(field, map, place);
                    let factor = field.mul(&factor, &coefficient);
                    match &coefficients[image] {
                        Some(known) => is_fixed &= *known == factor,
                        None => {
                            coefficients[image] = Some(factor.clone());
                            orbit.push((image, factor));
                        }
                    }
                }
                next += 1;
            }
            if is_fixed {
                orbits.push(orbit);
            }
        }
        self.allow::<F>(orbits.len(), ctx)?;
        let mut sums = Matrix::filled(orbits.len(), self.monomials.len(), field.zero());
        for (row, orbit) in orbits.into_iter().enumerate() {
            for (place, coefficient) in orbit {
                sums[row][place] = coefficient;
            }
        }
        Ok(sums)
    }

    /// The place and the coefficient of a monomial's image.
    fn monomial_image<F: DenseField>(
        &self,
        field: &F,
        map: &MonomialMap<F::Elem>,
        place: usize,
    ) -> (usize, F::Elem) {
        let monomial = &self.monomials[place];
        let mut image = Exponents::from_elem(0, monomial.len());
        let mut factor = field.one();
        for (variable, &exponent) in monomial.iter().enumerate().filter(|(_, e)| **e > 0) {
            image[map.targets[variable]] = exponent;
            factor = field.mul(&factor, &map.powers[variable][exponent as usize]);
        }
        (if image == *monomial { place } else { self.places[&image] }, factor)
    }
}
