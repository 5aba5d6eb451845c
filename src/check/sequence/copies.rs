//! Values that seldom come twice, and do so at one distance.
//!
//! Take the symbols that come just twice in a window of odd length w. Wherever some of those pairs
//! lie, the next is a given distance apart with a chance that makes its count no more than a
//! Poisson's: c pairs or more are so with probability at most μᶜ/c!, where μ sums 2·pairs/(w − 1).

use super::series::Track;
use crate::fit::evidence::Strongest;
use statrs::function::factorial::ln_factorial;

/// The longest window, and so the longest distance.
const WINDOW: usize = (1 << 15) - 1;
/// Stands for the place of the second coming of a symbol that came a third time.
const OFTEN: u16 = u16::MAX;

pub(super) fn search(track: &Track, symbols: &[u32], strongest: &mut Strongest) {
    let longest = symbols.len().min(WINDOW);
    let mut table = vec![0u16; (4 * longest).next_power_of_two()];
    let (mut seconds, mut distances, mut mean) = (vec![0u16; longest], vec![0u64; longest], 0.0);
    for window in symbols.chunks(WINDOW).filter(|window| window.len() > 2) {
        let window = &window[1 - window.len() % 2..];
        let twice = second_comings(window, &mut table, &mut seconds);
        let mut pairs = 0.0;
        for first in twice {
            let second = std::mem::take(&mut seconds[first]);
            if second != OFTEN {
                distances[usize::from(second) - first] += 1;
                pairs += 1.0;
            }
        }
        mean += 2.0 * pairs / (window.len() - 1) as f64;
    }
    let (distance, &count) =
        distances.iter().enumerate().max_by_key(|&(_, count)| count).unwrap_or((0, &0));
    let evidence = ln_factorial(count) - count as f64 * mean.ln() - (longest as f64).ln();
    strongest.consider(if count > 0 { evidence } else { 0.0 }, || {
        format!(
            "{}a value that is otherwise rare repeats the one at lag {distance}: {count} times",
            track.place()
        )
    });
}

/// Writes the place of the second coming of each symbol at that of its first, and returns those.
fn second_comings(window: &[u32], table: &mut [u16], seconds: &mut [u16]) -> Vec<usize> {
    table.fill(0);
    let (mask, mut firsts, mut place) = (table.len() - 1, Vec::new(), 0);
    while place < window.len() {
        let mut slot = window[place] as usize & mask;
        while table[slot] != 0 && window[table[slot] as usize - 1] != window[place] {
            slot = (slot + 1) & mask;
        }
        match table[slot] as usize {
            0 => table[slot] = place as u16 + 1,
            entry if seconds[entry - 1] == 0 => {
                seconds[entry - 1] = place as u16;
                firsts.push(entry - 1);
            }
            entry => seconds[entry - 1] = OFTEN,
        }
        place += 1;
    }
    firsts
}
