//! Words as sets, and as hashes.

/// The places of a word's ones, rising.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(place)
    })
}

/// Both halves of a product in one word.
#[inline(always)]
pub(crate) fn folded_product(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

/// A hash with one more value in it.
#[inline(always)]
pub(crate) fn mixed(hash: u64, value: u64) -> u64 {
    folded_product(hash ^ value ^ 0x243f_6a88_85a3_08d3, 0x9e37_79b9_7f4a_7c15)
}
