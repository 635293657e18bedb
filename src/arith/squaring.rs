//! Powers by repeated squaring, of anything that can be multiplied.

use super::Int;

/// The exponent must not be negative. `one` is needed only if it is 0.
#[inline]
pub fn power_by_squaring<T: Clone, E>(
    base: &T,
    exponent: &Int,
    one: impl FnOnce() -> T,
    mut times: impl FnMut(&T, &T) -> Result<T, E>,
) -> Result<T, E> {
    let Some(top_bit) = exponent.bits().checked_sub(1) else { return Ok(one()) };
    (0..top_bit).rev().try_fold(base.clone(), |power, bit| {
        let square = times(&power, &power)?;
        let is_set = match exponent {
            Int::Small(n) => n >> bit & 1 == 1,
            Int::Big(n) => n.bit(bit),
        };
        if is_set { times(&square, base) } else { Ok(square) }
    })
}
