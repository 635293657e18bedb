//! Symbolic preprocessing: the rows to reduce, with a multiple of a basis member for each reducible monomial.

use rustc_hash::FxHashMap;

use super::monomials::{Monomial, MonomialTable, quotient};
use super::pairs::Basis;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::linalg::sparse::{Row, SparseSystem};

/// Terms on the first `length` monomials of a band.
#[derive(Clone, Copy)]
struct Terms {
    band: u32,
    length: u32,
    first_slot: u32,
}

pub struct Macaulay<'a> {
    basis: &'a Basis<'a>,
    table: MonomialTable,
    /// Lists of monomial numbers, and their total length.
    bands: Vec<Vec<u32>>,
    entries: usize,
    /// The band of a sheet times a monomial. It is only as long as the rows so far have needed.
    multiples: FxHashMap<(usize, Monomial), u32>,
    /// A source may have its leading term apart.
    sources: Vec<(Option<Terms>, Terms)>,
    /// For each monomial, the tail of its reducer.
    reducers: Vec<Option<Terms>>,
    /// Monomial numbers, descending; set by `close`.
    reducible: Vec<u32>,
    free: Vec<u32>,
}

impl<'a> Macaulay<'a> {
    pub fn new(basis: &'a Basis) -> Self {
        Self {
            basis,
            table: MonomialTable::new(basis.packing.words()),
            bands: Vec::new(),
            entries: 0,
            multiples: FxHashMap::default(),
            sources: Vec::new(),
            reducers: Vec::new(),
            reducible: Vec::new(),
            free: Vec::new(),
        }
    }

    /// The terms on `factor` times the monomials, with which the band must begin as far as it goes.
    fn terms(&mut self, band: u32, factor: &[u64], monomials: &[u64], first_slot: u32) -> Terms {
        self.bands.resize(self.bands.len().max(band as usize + 1), Vec::new());
        let numbers = &mut self.bands[band as usize];
        if let Some(missing) = monomials.get(numbers.len() * factor.len()..) {
            self.entries += missing.len() / factor.len();
            self.table.number_products(factor, missing, numbers);
            self.reducers.resize(self.table.len(), None);
        }
        Terms { band, length: (monomials.len() / factor.len()) as u32, first_slot }
    }

    fn own_terms(&mut self, monomials: &[u64], first_slot: u32) -> Terms {
        self.terms(self.bands.len() as u32, &Monomial::from_elem(0, self.basis.packing.words()), monomials, first_slot)
    }

    /// The tail of the multiple of a member with the given leading monomial.
    fn tail(&mut self, member: usize, lead: &[u64]) -> Terms {
        let (basis, fresh) = (self.basis, self.bands.len() as u32);
        let (factor, own) = (quotient(lead, basis.lead(member)), &basis.members[member]);
        let band = *self.multiples.entry((own.sheet, factor.clone())).or_insert(fresh);
        self.terms(band, &factor, basis.tail(member), own.first_slot + 1)
    }

    pub fn add_source(&mut self, monomials: &[u64], first_slot: u32) {
        let terms = self.own_terms(monomials, first_slot);
        self.sources.push((None, terms));
    }

    pub fn add_tail(&mut self, member: usize) {
        let tail = self.tail(member, self.basis.lead(member));
        self.sources.push((None, tail));
    }

    /// The S-polynomials of members that share an lcm: the first reduces the others.
    pub fn add_pairs(&mut self, lcm: &[u64], members: &[usize]) {
        let (lead, reducer) = (self.own_terms(lcm, 0), self.tail(members[0], lcm));
        self.reducers[self.bands[lead.band as usize][0] as usize] = Some(reducer);
        for &member in &members[1..] {
            let tail = self.tail(member, lcm);
            self.sources.push((Some(Terms { first_slot: tail.first_slot - 1, ..lead }), tail));
        }
    }

    pub fn source_count(&self) -> usize {
        self.sources.len()
    }

    /// Adds the reducers and sorts the columns. `false` means that an exponent outgrew the packing.
    pub fn close(&mut self, ctx: &Context) -> Result<bool> {
        let (packing, mut number) = (self.basis.packing, 0);
        while number < self.table.len() {
            let monomial = Monomial::from_slice(self.table.get(number));
            if packing.has_overflowed(&monomial) {
                return Ok(false);
            }
            if let Some(member) = self.reducers[number].is_none().then(|| self.basis.reducer_of(&monomial)).flatten() {
                ctx.check()?;
                ctx.allow_bytes((12 * self.entries + 500 * self.table.len()) as f64, "this Gröbner basis")?;
                self.reducers[number] = Some(self.tail(member, &monomial));
            }
            number += 1;
        }
        if self.entries > u32::MAX as usize {
            return Err(Failure::too_large("a matrix of this Gröbner basis has more than 2^32 entries"));
        }
        let mut order: Vec<_> =
            (0..self.table.len()).map(|number| (packing.key(self.table.get(number)), number as u32)).collect();
        order.sort_unstable();
        (self.reducible, self.free) =
            order.iter().rev().map(|entry| entry.1).partition(|&number| self.reducers[number as usize].is_some());
        Ok(true)
    }

    pub fn free_monomial(&self, column: u32) -> &[u64] {
        self.table.get(self.free[column as usize] as usize)
    }

    /// The system for all sources, or for some with only the reducers that they can reach.
    pub fn system(&self, only: Option<&[usize]>) -> SparseSystem {
        let sources = only.map_or_else(|| Vec::from_iter(0..self.sources.len()), <[usize]>::to_vec);
        let (mut is_reached, mut walked) = (vec![only.is_none(); self.table.len()], vec![0; self.bands.len()]);
        let mut rows = Vec::new();
        let mut add_row = |is_reached: &mut [bool], number: usize, Terms { band, length, first_slot }| {
            let walked = &mut walked[band as usize];
            if only.is_some() && *walked < length {
                let fresh = &self.bands[band as usize][std::mem::replace(walked, length) as usize..length as usize];
                fresh.iter().for_each(|&monomial| is_reached[monomial as usize] = true);
            }
            rows.push((band, Row { number: number as u32, length, first_slot }));
        };
        for (number, &source) in sources.iter().enumerate() {
            let (lead, tail) = self.sources[source];
            lead.into_iter().chain([tail]).for_each(|terms| add_row(&mut is_reached, number, terms));
        }
        let (mut places, mut next) = (vec![u32::MAX; self.table.len()], sources.len());
        for &monomial in &self.reducible {
            if let Some(tail) = self.reducers[monomial as usize].filter(|_| is_reached[monomial as usize]) {
                places[monomial as usize] = next as u32;
                add_row(&mut is_reached, next, tail);
                next += 1;
            }
        }
        self.free.iter().zip(next as u32..).for_each(|(&monomial, place)| places[monomial as usize] = place);
        SparseSystem::new([sources.len(), next - sources.len(), self.free.len()], rows, |band| {
            self.bands[band].iter().map(|&monomial| places[monomial as usize])
        })
    }
}
