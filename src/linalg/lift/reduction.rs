//! Maps from the user's coefficients to the fields in which the work is done.

use crate::arith::{ConwayField, Domain, Embedding, Fp, GaloisField, Ring, Scalar};
use crate::linalg::DenseField;

/// A map from the user's coefficients to a field in which arithmetic is quick.
pub trait Reduction: Sync {
    type Field: DenseField;
    fn field(&self) -> &Self::Field;
    /// `None` where the characteristic divides a denominator.
    fn image(&self, number: &Scalar) -> Option<Elem<Self>>;
    /// The way back, when the user's field is finite.
    fn preimage(&self, element: &Elem<Self>) -> Option<Scalar>;
    /// For the user's own field of words, if it has fewer than `size` elements: the least extension
    /// that has them.
    fn least_extension(&self, _size: f64) -> Option<Extension> {
        None
    }
}

pub type Elem<R> = <<R as Reduction>::Field as Ring>::Elem;

impl Reduction for Embedding {
    type Field = Fp;

    fn field(&self) -> &Fp {
        &self.field
    }

    fn image(&self, number: &Scalar) -> Option<u32> {
        self.map(number)
    }

    fn preimage(&self, element: &u32) -> Option<Scalar> {
        Some(Scalar::integer(*element))
    }

    fn least_extension(&self, size: f64) -> Option<Extension> {
        Extension::over(self.clone(), 0.0).least_extension(size)
    }
}

impl Reduction for Domain {
    type Field = Domain;

    fn field(&self) -> &Domain {
        self
    }

    fn image(&self, number: &Scalar) -> Option<Scalar> {
        self.coerce(number).ok()
    }

    fn preimage(&self, element: &Scalar) -> Option<Scalar> {
        Some(element.clone())
    }
}

/// A map into a field of words: GF(p^k) itself, or an extension that has the random points which a
/// small field lacks.
pub struct Extension {
    ground: Ground,
    field: GaloisField,
}

#[derive(Clone)]
enum Ground {
    Prime(Embedding),
    Conway(&'static ConwayField),
}

impl Extension {
    /// Of a finite domain, with at least `size` elements as far as a word allows. `None` if the
    /// domain's own numbers pass a word.
    pub fn of(domain: &Domain, size: f64) -> Option<Self> {
        if let Domain::Galois(own) = domain {
            return Some(Self {
                ground: Ground::Conway(own),
                field: own.words().extended_to(size),
            });
        }
        Some(Self::over(Embedding::new(domain.word_field()?, 1, 1), size))
    }

    fn over(embedding: Embedding, size: f64) -> Self {
        let field = GaloisField::prime(embedding.field).extended_to(size);
        Self { ground: Ground::Prime(embedding), field }
    }

    /// The quickest proper extension, which for a prime above 256 is GF(p^2).
    pub fn proper(embedding: Embedding) -> Self {
        let size = f64::from(embedding.field.modulus()) + 1.0;
        Self::over(embedding, size)
    }

    pub fn of_prime_field(field: Fp) -> Self {
        Self::proper(Embedding::new(field, 1, 1))
    }

    /// The element as one of the prime field, if it lies there.
    pub(super) fn residue(&self, element: u64) -> Option<u32> {
        u32::try_from(element).ok().filter(|&residue| residue < self.field.base().modulus())
    }
}

impl Reduction for Extension {
    type Field = GaloisField;

    fn field(&self) -> &GaloisField {
        &self.field
    }

    fn image(&self, number: &Scalar) -> Option<u64> {
        match &self.ground {
            Ground::Prime(embedding) => embedding.map(number).map(u64::from),
            Ground::Conway(own) => own.word(number),
        }
    }

    fn preimage(&self, element: &u64) -> Option<Scalar> {
        match self.ground {
            Ground::Prime(_) => self.residue(*element).map(Scalar::integer),
            Ground::Conway(own) if *element < own.size() => Some(own.number(*element)),
            Ground::Conway(_) => None,
        }
    }

    fn least_extension(&self, size: f64) -> Option<Extension> {
        let field = self.field.least_extension(size);
        (field.order() > self.field.order()).then(|| Self { ground: self.ground.clone(), field })
    }
}
