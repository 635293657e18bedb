//! Packed monomials for F4: word-parallel divisibility and lcm, and the hash table that numbers a matrix's columns.

use smallvec::SmallVec;

use super::term_order::{SortKey, TermOrder};
use crate::poly::Exponents;
use crate::poly::packing::{Layout, LongKey};

pub type Monomial = SmallVec<[u64; 2]>;

pub struct Packing<'a> {
    pub order: &'a TermOrder,
    layout: Layout,
    /// The top bit of every field.
    guards: Monomial,
}

impl<'a> Packing<'a> {
    pub fn new(order: &'a TermOrder, largest_exponent: u32) -> Self {
        let layout = Layout::new(order.variables(), largest_exponent);
        Self { order, layout, guards: layout.key::<LongKey>(|_| layout.capacity() + 1).as_slice().into() }
    }

    pub fn words(&self) -> usize {
        self.layout.words()
    }

    pub fn capacity(&self) -> u32 {
        self.layout.capacity()
    }

    pub fn pack(&self, exponents: &[u32]) -> Monomial {
        self.layout.key::<LongKey>(|variable| exponents[variable]).as_slice().into()
    }

    pub fn unpack(&self, monomial: &[u64]) -> Exponents {
        let mut exponents = Exponents::from_elem(0, self.layout.variables());
        self.layout.for_each_factor(monomial, |variable, exponent| exponents[variable] = exponent);
        exponents
    }

    pub fn exponent(&self, monomial: &[u64], variable: usize) -> u32 {
        self.layout.exponent(monomial, variable)
    }

    pub fn degree(&self, monomial: &[u64]) -> u64 {
        let mut degree = 0;
        self.layout.for_each_factor(monomial, |variable, exponent| {
            degree += u64::from(exponent) * u64::from(self.order.weights[variable])
        });
        degree
    }

    pub fn key(&self, monomial: &[u64]) -> SortKey {
        self.order.key(&self.unpack(monomial), self.layout.bits() - 1)
    }

    #[inline]
    pub fn divides(&self, divisor: &[u64], multiple: &[u64]) -> bool {
        divisor.iter().zip(multiple).zip(&self.guards).all(|((a, b), guard)| b.wrapping_sub(*a) & guard == 0)
    }

    /// The index of the first divisor in a flat list.
    pub fn find_divisor(&self, list: &[u64], multiple: &[u64]) -> Option<usize> {
        match (multiple, &self.guards[..]) {
            ([word], [guard]) => list.iter().position(|a| word.wrapping_sub(*a) & guard == 0),
            ([high, low], [g, h]) => {
                list.chunks_exact(2).position(|a| (high.wrapping_sub(a[0]) & g) | (low.wrapping_sub(a[1]) & h) == 0)
            }
            _ => list.chunks_exact(self.words()).position(|divisor| self.divides(divisor, multiple)),
        }
    }

    #[inline]
    pub fn lcm(&self, a: &[u64], b: &[u64]) -> Monomial {
        let mut lcm = Monomial::from_slice(a);
        for ((a, b), guard) in lcm.iter_mut().zip(b).zip(&self.guards) {
            let not_smaller = ((*a | guard) - b) & guard;
            let mask = not_smaller - (not_smaller >> (self.layout.bits() - 1));
            *a = (*a & mask) | (b & !mask);
        }
        lcm
    }

    pub fn has_overflowed(&self, monomial: &[u64]) -> bool {
        monomial.iter().zip(&self.guards).any(|(word, guard)| word & guard != 0)
    }
}

pub fn quotient(multiple: &[u64], divisor: &[u64]) -> Monomial {
    multiple.iter().zip(divisor).map(|(a, b)| a - b).collect()
}

/// Numbers monomials in the order in which they are first seen.
pub struct MonomialTable {
    words: usize,
    monomials: Vec<u64>,
    /// Open addressing. A slot has a monomial's words and then its number plus 1, so a hit touches one cache line.
    slots: Vec<u64>,
    slot_bits: u32,
}

#[inline(always)]
fn hash(words: impl Iterator<Item = u64>) -> u64 {
    words.fold(0, |state: u64, word| {
        let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
        (product as u64 ^ (product >> 64) as u64).wrapping_mul(0xd6e8_feb8_6659_fd93)
    })
}

impl MonomialTable {
    pub fn new(words: usize) -> Self {
        Self { words, monomials: Vec::new(), slots: vec![0; (words + 1) << 6], slot_bits: 6 }
    }

    pub fn len(&self) -> usize {
        self.monomials.len() / self.words
    }

    pub fn get(&self, number: usize) -> &[u64] {
        &self.monomials[number * self.words..][..self.words]
    }

    /// Appends to `numbers` the number of `factor` times each monomial of a flat list.
    pub fn number_products(&mut self, factor: &[u64], list: &[u64], numbers: &mut Vec<u32>) {
        let needed = 2 * (self.len() + list.len() / self.words);
        if needed > 1 << self.slot_bits {
            self.slot_bits = needed.ilog2() + 2;
            self.slots = vec![0; (self.words + 1) << self.slot_bits];
            let known = std::mem::take(&mut self.monomials);
            self.insert_all(self.words, &vec![0; self.words], &known, &mut Vec::new());
        }
        // The constants let the loops over words unroll.
        match self.words {
            1 => self.insert_all(1, factor, list, numbers),
            2 => self.insert_all(2, factor, list, numbers),
            3 => self.insert_all(3, factor, list, numbers),
            words => self.insert_all(words, factor, list, numbers),
        }
    }

    #[inline(always)]
    fn insert_all(&mut self, words: usize, factor: &[u64], list: &[u64], numbers: &mut Vec<u32>) {
        let (factor, mask, shift) = (&factor[..words], (1 << self.slot_bits) - 1, 64 - self.slot_bits);
        let (slots, monomials) = (&mut self.slots[..], &mut self.monomials);
        numbers.extend(list.chunks_exact(words).map(|monomial| {
            let product = || monomial.iter().zip(factor).map(|(a, b)| a + b);
            let mut index = (hash(product()) >> shift) as usize;
            loop {
                let slot = &mut slots[index * (words + 1)..][..words + 1];
                if slot[words] == 0 {
                    slot.iter_mut().zip(product()).for_each(|(stored, word)| *stored = word);
                    monomials.extend(product());
                    slot[words] = (monomials.len() / words) as u64;
                }
                if product().zip(slot.iter()).fold(0, |difference, (word, stored)| difference | (word ^ stored)) == 0 {
                    return slot[words] as u32 - 1;
                }
                index = (index + 1) & mask;
            }
        }));
    }
}
