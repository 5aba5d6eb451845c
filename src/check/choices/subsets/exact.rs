//! Subsets that are drawn as they should be.

use crate::kernel::mix::{GOLDEN, mix};
use crate::source::to_unit;

/// A sampler on SplitMix64, whose state takes in each subset that it was compared with. So its
/// draws are not the same for all users, and no quirk of one fixed sample counts against them all.
pub(super) struct Exact {
    state: u64,
    urn: Urn,
}

enum Urn {
    /// All items, which each draw shuffles as far as it needs.
    Uniform(Vec<u32>),
    /// A binary tree of sums, with the root at 1 and the weights in the second half. Sums are made
    /// anew and never reduced, so a tiny weight is not lost beside a large one.
    Weighted { tree: Vec<f64>, taken: Vec<f64> },
}

impl Exact {
    pub(super) fn uniform(n: usize) -> Self {
        Self { state: 0, urn: Urn::Uniform((0..n as u32).collect()) }
    }

    pub(super) fn weighted(weights: &[f64]) -> Self {
        let mut tree = [weights, weights].concat();
        (1..weights.len()).rev().for_each(|node| tree[node] = tree[2 * node] + tree[2 * node + 1]);
        Self { state: 0, urn: Urn::Weighted { tree, taken: Vec::new() } }
    }

    pub(super) fn stir(&mut self, subset: &[u64]) {
        self.state = mix(self.state ^ subset[0] << 32 ^ subset[subset.len() - 1]);
    }

    pub(super) fn draw(&mut self, subset: &mut [u64]) {
        let mut next = || {
            self.state = self.state.wrapping_add(GOLDEN);
            mix(self.state)
        };
        match &mut self.urn {
            Urn::Uniform(items) => {
                for (place, slot) in subset.iter_mut().enumerate() {
                    let ahead = (next() as u128 * (items.len() - place) as u128) >> 64;
                    items.swap(place, place + ahead as usize);
                    *slot = items[place].into();
                }
            }
            Urn::Weighted { tree, taken } => {
                let n = tree.len() / 2;
                for slot in subset.iter_mut() {
                    let leaf = leaf_at(tree, to_unit(next()) * tree[1]);
                    taken.push(tree[leaf]);
                    set(tree, leaf, 0.0);
                    *slot = (leaf - n) as u64;
                }
                for (&item, weight) in subset.iter().zip(taken.drain(..)) {
                    set(tree, n + item as usize, weight);
                }
            }
        }
    }
}

/// The leaf at which the running sum of weights passes `target`. It has some weight.
fn leaf_at(tree: &[f64], mut target: f64) -> usize {
    let mut node = 1;
    while 2 * node < tree.len() {
        let (left, right) = (tree[2 * node], tree[2 * node + 1]);
        let goes_right = (target >= left) & (right > 0.0);
        target -= left * goes_right as u8 as f64;
        node = 2 * node + goes_right as usize;
    }
    node
}

fn set(tree: &mut [f64], mut node: usize, mut sum: f64) {
    tree[node] = sum;
    while node > 1 {
        sum += tree[node ^ 1];
        node /= 2;
        tree[node] = sum;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_of_three_by_weight() {
        // Item 0 is left out with probability 2/6 · 3/4 + 3/6 · 2/3, and so on.
        let (mut exact, mut left_out) = (Exact::weighted(&[1.0, 2.0, 3.0, 0.0]), [0.0f64; 3]);
        for _ in 0..100_000 {
            let mut subset = [0; 2];
            exact.draw(&mut subset);
            left_out[3 - (subset[0] + subset[1]) as usize] += 1e-5;
        }
        for (share, exact) in left_out.into_iter().zip([7.0 / 12.0, 4.0 / 15.0, 3.0 / 20.0]) {
            assert!((share - exact).abs() < 0.01, "{left_out:?}");
        }
    }
}
