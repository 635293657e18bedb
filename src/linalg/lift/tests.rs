use super::*;
use crate::arith::{Field, Int, Ring};
use crate::failure::ErrorKind;

/// Asks whether x^exponent = x, at one point an image.
struct IsIdentity {
    exponent: u64,
    images: usize,
    rng: fastrand::Rng,
}

impl IsIdentity {
    fn new(exponent: u64) -> Self {
        Self { exponent, images: 0, rng: fastrand::Rng::with_seed(exponent) }
    }
}

impl ModularTask for IsIdentity {
    type Shape = bool;
    const NAME: &'static str = "test";

    fn standing(&self) -> Standing {
        Standing::Probable { degree: self.exponent as f64, points: 1 }
    }

    fn image<R: Reduction>(&mut self, reduction: &R) -> Result<Option<Image<bool, Elem<R>>>> {
        let x = reduction.field().random_unit(&mut self.rng);
        self.images += 1;
        Ok(Some((reduction.field().pow(&x, self.exponent) == x, Vec::new())))
    }
}

#[test]
fn no_power_of_frobenius_is_taken_for_the_identity() {
    let ctx = Context::default();
    for p in [2u64, 3, 41, 257, 32003, 1_073_741_827] {
        for exponent in (1..).map(|k| p.saturating_pow(k)).take_while(|&power| power < 1 << 42) {
            let answer = solve(&Domain::Mod(p.into()), &mut IsIdentity::new(exponent), &ctx);
            assert!(!answer.unwrap().0, "x^{exponent} modulo {p}");
        }
    }
}

#[test]
fn a_degree_above_the_primes_is_tested_in_their_extensions() {
    let ctx = Context::default();
    let mut primes = Domain::QQ.reductions(ctx.rng("test"), PRIME_BITS, 1);
    let first_prime = primes.next().unwrap().field.modulus();
    assert!(!solve(&Domain::QQ, &mut IsIdentity::new(first_prime.into()), &ctx).unwrap().0);
}

#[test]
fn a_degree_above_every_field_is_refused() {
    let ctx = Context::default();
    for domain in [Domain::QQ, Domain::Mod(2.into()), Domain::Mod(Int::from((1u64 << 61) - 1))] {
        let failure = solve(&domain, &mut IsIdentity::new(u64::MAX), &ctx).unwrap_err();
        assert_eq!(failure.kind, ErrorKind::TooLarge);
    }
}

#[test]
fn scarce_primes_are_confirmed_by_others() {
    let ctx = Context::default();
    // Each prime gives an image for each of the 1 and the 48 embeddings.
    for (conductor, images) in [(1, 1), (105, 2 * 48)] {
        let mut task = IsIdentity::new(1);
        assert!(solve(&Domain::Cyclotomic(conductor), &mut task, &ctx).unwrap().0);
        assert_eq!(task.images, images);
    }
    let candidates = ((1u64 << 27) / 5040 + 1..=(1 << 28) / 5040).map(|k| k * 5040 + 1);
    let count = candidates.filter(|&n| crate::arith::primes::is_prime(&n.into())).count();
    assert!((standing::prime_bits(28, 5040) - (count as f64).log2()).abs() < 0.1);
    assert_eq!(confirming_primes(28, 5040), 2);
}

#[test]
fn rounds_follow_the_degree_and_the_field() {
    let field = crate::arith::Fp::new(65537);
    assert_eq!(rounds(&field, 1.0).unwrap(), 3);
    assert_eq!(rounds(&field, 5000.0).unwrap(), 11);
    assert!(rounds(&field, 65537.0).is_err());
}
