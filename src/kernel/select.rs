//! Finding the few values that meet a condition.

use super::simd::vectorised;

/// Calls `hit` with the index of each value from `low` to `low + span`, in order.
#[inline(always)]
pub(crate) fn each_within(values: &[u64], low: u64, span: u64, hit: impl FnMut(usize)) {
    each_where(
        values,
        #[inline(always)]
        |value| value.wrapping_sub(low) <= span,
        hit,
    );
}

/// Calls `hit` with the index of each value that is `wanted`, in order.
#[inline(always)]
pub(crate) fn each_where(values: &[u64], wanted: impl Fn(u64) -> bool, mut hit: impl FnMut(usize)) {
    let (groups, rest) = values.as_chunks::<64>();
    vectorised!({
        for (number, group) in groups.iter().enumerate() {
            let (mut hits, mut index) = (0u64, 0);
            while index < 64 {
                hits |= (wanted(group[index]) as u64) << index;
                index += 1;
            }
            while hits != 0 {
                hit(64 * number + hits.trailing_zeros() as usize);
                hits &= hits - 1;
            }
        }
    },);
    let rest = (64 * groups.len()..).zip(rest);
    rest.filter(|(_, value)| wanted(**value)).for_each(|(index, _)| hit(index));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::simd::same_at_every_level;

    #[test]
    fn finds_both_ends() {
        let values: Vec<u64> = (0..150).map(|index| index % 70).collect();
        let hits = same_at_every_level(|| {
            let mut hits = Vec::new();
            each_within(&values, 3, 1, |index| hits.push(index));
            hits
        });
        assert_eq!(hits, [3, 4, 73, 74, 143, 144]);
    }
}
