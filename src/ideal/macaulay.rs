//! Symbolic preprocessing: the rows to reduce, with a multiple of a basis member for each reducible monomial.

use std::ops::Range;

use super::monomials::{MonomialTable, quotient};
use super::pairs::Basis;
use crate::context::Context;
use crate::failure::{Failure, Result};
use crate::linalg::sparse::{ColumnSystem, Row};

#[derive(Clone)]
struct StoredRow {
    entries: Range<usize>,
    first_slot: u32,
}

pub struct Macaulay<'a> {
    basis: &'a Basis<'a>,
    table: MonomialTable,
    /// The monomial numbers of all rows.
    entries: Vec<u32>,
    sources: Vec<StoredRow>,
    /// For each monomial, the tail of its reducer.
    reducers: Vec<Option<StoredRow>>,
    /// Monomial numbers, descending; set by `close`.
    reducible: Vec<u32>,
    free: Vec<u32>,
}

impl<'a> Macaulay<'a> {
    pub fn new(basis: &'a Basis) -> Self {
        let table = MonomialTable::new(basis.packing.words());
        Self {
            basis,
            table,
            entries: Vec::new(),
            sources: Vec::new(),
            reducers: Vec::new(),
            reducible: Vec::new(),
            free: Vec::new(),
        }
    }

    fn row(&mut self, factor: &[u64], monomials: &[u64], first_slot: u32) -> StoredRow {
        let start = self.entries.len();
        self.table.number_products(factor, monomials, &mut self.entries);
        self.reducers.resize(self.table.len(), None);
        StoredRow { entries: start..self.entries.len(), first_slot }
    }

    /// The multiple of a member with the given leading monomial.
    fn multiple(&mut self, member: usize, lead: &[u64]) -> StoredRow {
        let polynomial = &self.basis.members[member];
        self.row(&quotient(lead, self.basis.lead(member)), &polynomial.monomials, polynomial.first_slot)
    }

    fn set_reducer(&mut self, row: StoredRow) {
        let lead = self.entries[row.entries.start] as usize;
        self.reducers[lead] =
            Some(StoredRow { entries: row.entries.start + 1..row.entries.end, first_slot: row.first_slot + 1 });
    }

    pub fn add_source(&mut self, monomials: &[u64], first_slot: u32) {
        let row = self.row(&vec![0; self.basis.packing.words()], monomials, first_slot);
        self.sources.push(row);
    }

    /// The S-polynomials of members that share an lcm: the first reduces the others.
    pub fn add_pairs(&mut self, lcm: &[u64], members: &[usize]) {
        let reducer = self.multiple(members[0], lcm);
        self.set_reducer(reducer);
        for &member in &members[1..] {
            let row = self.multiple(member, lcm);
            self.sources.push(row);
        }
    }

    pub fn source_count(&self) -> usize {
        self.sources.len()
    }

    /// Adds the reducers and sorts the columns. `false` means that an exponent outgrew the packing.
    pub fn close(&mut self, ctx: &Context) -> Result<bool> {
        let (packing, mut number) = (self.basis.packing, 0);
        while number < self.table.len() {
            let monomial = super::monomials::Monomial::from_slice(self.table.get(number));
            if packing.has_overflowed(&monomial) {
                return Ok(false);
            }
            if let Some(member) = self.reducers[number].is_none().then(|| self.basis.reducer_of(&monomial)).flatten() {
                ctx.check()?;
                ctx.allow_bytes((20 * self.entries.len() + 400 * self.table.len()) as f64, "this Gröbner basis")?;
                let row = self.multiple(member, &monomial);
                self.set_reducer(row);
            }
            number += 1;
        }
        if self.entries.len() > u32::MAX as usize {
            return Err(Failure::too_large("a matrix of this Gröbner basis has more than 2^32 entries"));
        }
        let mut order: Vec<_> =
            (0..self.table.len()).map(|number| (packing.key(self.table.get(number)), number as u32)).collect();
        order.sort_unstable();
        (self.reducible, self.free) =
            order.iter().rev().map(|entry| entry.1).partition(|&number| self.reducers[number as usize].is_some());
        Ok(true)
    }

    pub fn free_monomial(&self, column: usize) -> &[u64] {
        self.table.get(self.free[column] as usize)
    }

    fn view(&self, row: &StoredRow) -> Row<'_> {
        Row { columns: &self.entries[row.entries.clone()], first_slot: row.first_slot }
    }

    /// The system for all sources, or for some with only the reducers that they can reach.
    pub fn system(&self, only: Option<&[usize]>) -> ColumnSystem {
        let sources: Vec<Row> = match only {
            Some(chosen) => chosen.iter().map(|&source| self.view(&self.sources[source])).collect(),
            None => self.sources.iter().map(|row| self.view(row)).collect(),
        };
        let mut is_reached = vec![only.is_none(); self.table.len()];
        let reach = |is_reached: &mut [bool], row: Row| {
            row.columns.iter().filter(|_| only.is_some()).for_each(|&number| is_reached[number as usize] = true)
        };
        sources.iter().for_each(|row| reach(&mut is_reached, *row));
        let (mut place, mut reducers) = (vec![u32::MAX; self.table.len()], Vec::new());
        for &number in &self.reducible {
            if let Some(row) = self.reducers[number as usize].as_ref().filter(|_| is_reached[number as usize]) {
                place[number as usize] = reducers.len() as u32;
                reducers.push(self.view(row));
                reach(&mut is_reached, self.view(row));
            }
        }
        self.free.iter().zip(reducers.len() as u32..).for_each(|(&number, column)| place[number as usize] = column);
        ColumnSystem::new(&sources, &reducers, &place, reducers.len() + self.free.len())
    }
}
