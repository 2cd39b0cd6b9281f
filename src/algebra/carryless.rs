//! Carry-less multiplication of machine words, by instruction where there is one.

/// Adds `factor * source` to `target`, which is at least one word longer than `source`.
#[inline]
pub(super) fn add_product(target: &mut [u64], factor: u64, source: &[u64]) {
    #[cfg(target_arch = "x86_64")]
    if !factor.is_power_of_two() && std::arch::is_x86_feature_detected!("pclmulqdq") {
        // SAFETY: the processor has the instruction.
        return unsafe { add_product_pclmul(target, factor, source) };
    }
    add_product_portable(target, factor, source);
}

#[inline]
pub(super) fn add_product_portable(target: &mut [u64], mut factor: u64, source: &[u64]) {
    while factor != 0 {
        let shift = factor.trailing_zeros();
        add_each(target, source, |word| u128::from(word) << shift);
        factor &= factor - 1;
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "pclmulqdq")]
fn add_product_pclmul(target: &mut [u64], factor: u64, source: &[u64]) {
    use std::arch::x86_64::{_mm_clmulepi64_si128, _mm_cvtsi64_si128, _mm_cvtsi128_si64, _mm_srli_si128};
    let factor = _mm_cvtsi64_si128(factor as i64);
    add_each(target, source, |word| {
        let product = _mm_clmulepi64_si128::<0>(factor, _mm_cvtsi64_si128(word as i64));
        let (low, high) = (_mm_cvtsi128_si64(product), _mm_cvtsi128_si64(_mm_srli_si128::<8>(product)));
        u128::from(high as u64) << 64 | u128::from(low as u64)
    });
}

#[inline(always)]
fn add_each(target: &mut [u64], source: &[u64], multiply: impl Fn(u64) -> u128) {
    let mut carry = 0;
    for (place, &word) in target.iter_mut().zip(source) {
        let product = multiply(word);
        *place ^= product as u64 ^ carry;
        carry = (product >> 64) as u64;
    }
    target[source.len()] ^= carry;
}
