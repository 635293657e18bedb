//! Modular tasks that only choose among exact things, and so have no numbers to lift.

use crate::arith::{Domain, Embedding, Scalar};
use crate::context::Context;
use crate::failure::Result;
use crate::linalg::lift::{self, Batch, Elem, Image, ModularTask, Reduction, Standing};

/// Runs a task under one of the conjugate embeddings modulo each prime, and not under all.
struct OneConjugate<T>(T);

impl<T: ModularTask<Shape: Clone>> ModularTask for OneConjugate<T> {
    type Shape = T::Shape;
    const NAME: &'static str = T::NAME;
    const CONFIRMATIONS: usize = T::CONFIRMATIONS;
    const LEAST_FIELD: u32 = T::LEAST_FIELD;

    fn standing(&self) -> Standing {
        self.0.standing()
    }

    fn image<R: Reduction>(&mut self, reduction: &R) -> Result<Option<Image<T::Shape, Elem<R>>>> {
        self.0.image(reduction)
    }

    fn accept(&mut self, shape: &T::Shape, entries: &[Scalar]) -> Result<bool> {
        self.0.accept(shape, entries)
    }

    fn images(&mut self, embeddings: &[Embedding]) -> Result<Batch<T::Shape>> {
        let mut images = Vec::new();
        for conjugates in embeddings.chunk_by(|a, b| a.field.modulus() == b.field.modulus()) {
            images.extend(vec![self.0.image(&conjugates[0])?; conjugates.len()]);
        }
        Ok(images)
    }
}

/// The shape of a task whose images have no entries.
pub fn choose<T: ModularTask<Shape: Clone>>(
    domain: &Domain,
    task: T,
    ctx: &Context,
) -> Result<T::Shape> {
    Ok(lift::solve(domain, &mut OneConjugate(task), ctx)?.0)
}
