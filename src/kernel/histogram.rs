//! Counting occurrences of small integers.

use super::simd::vectorised;

/// Tables with more cells than this outgrow the cache.
const LARGE: usize = 1 << 21;
/// The cells of such a table that share a queue, and the values that a queue holds.
const PAGE: usize = 1 << 16;
const QUEUE: usize = 1 << 13;

/// Counts of the integers below a bound.
///
/// Counting touches only the low 16 bits of a count, so that the tables of many tests share the
/// cache. Values for a large table queue up by page, so that a page is fetched once for many.
#[derive(Clone, Debug)]
pub(crate) struct Histogram {
    /// Padded to a power of two, so that a mask can stand in for the bounds check.
    low: Vec<u16>,
    carries: Carries,
    queues: Vec<Vec<u16>>,
}

/// How often the low bits of each count have wrapped around. Empty until some have.
#[derive(Clone, Debug)]
struct Carries {
    cells: usize,
    counts: Vec<u64>,
}

impl Carries {
    #[cold]
    fn add(&mut self, cell: usize) {
        self.counts.resize(self.cells, 0);
        self.counts[cell] += 1;
    }
}

/// Counts a cell in a table of low bits that starts at the cell `$first`. As a function this would
/// slow down unoptimised builds.
macro_rules! count {
    ($carries:expr, $first:expr, $low:ident[$cell:expr]) => {{
        let cell = $cell;
        $low[cell] = ($low[cell] as u32 + 1) as u16;
        if $low[cell] == 0 {
            $carries.add($first + cell);
        }
    }};
}

impl Histogram {
    /// An empty histogram of the integers below `cells`.
    pub(crate) fn new(cells: usize) -> Self {
        let low = vec![0; cells.next_power_of_two()];
        let queues = vec![Vec::new(); if cells > LARGE { low.len() / PAGE } else { 0 }];
        Self { low, carries: Carries { cells, counts: Vec::new() }, queues }
    }

    /// The bytes that one of so many cells holds, with its queues and a copy of its counts.
    pub(crate) fn memory(cells: u64) -> u64 {
        14 * cells
    }

    /// Counts values, which must be below the bound.
    pub(crate) fn count<T: Copy + Into<u64>>(&mut self, values: &[T]) {
        if !self.queues.is_empty() {
            return self.enqueue(values);
        }
        let last = self.low.len() - 1;
        let low = &mut self.low[..=last];
        let (groups, rest) = values.as_chunks::<4>();
        for &[a, b, c, d] in groups {
            count!(self.carries, 0, low[a.into() as usize & last]);
            count!(self.carries, 0, low[b.into() as usize & last]);
            count!(self.carries, 0, low[c.into() as usize & last]);
            count!(self.carries, 0, low[d.into() as usize & last]);
        }
        for &value in rest {
            count!(self.carries, 0, low[value.into() as usize & last]);
        }
    }

    fn enqueue<T: Copy + Into<u64>>(&mut self, values: &[T]) {
        let (pages, queues) = (self.low.as_chunks_mut::<PAGE>().0, &mut self.queues[..]);
        for &value in values {
            let page = (value.into() as usize / PAGE) & (queues.len() - 1);
            queues[page].push(value.into() as u16);
            if queues[page].len() == QUEUE {
                let low = &mut pages[page];
                for cell in queues[page].drain(..) {
                    count!(self.carries, page * PAGE, low[usize::from(cell)]);
                }
            }
        }
    }

    /// The count of each integer.
    pub(crate) fn counts(&self) -> Vec<u64> {
        let Carries { cells, counts: carries } = &self.carries;
        let mut counts: Vec<u64> = vec![0; *cells];
        let pairs = counts.iter_mut().zip(&self.low);
        vectorised!(pairs.for_each(|(count, &low)| *count = low.into()));
        counts.iter_mut().zip(carries).for_each(|(count, &n)| *count += n << 16);
        for (page, queue) in counts.chunks_mut(PAGE).zip(&self.queues) {
            queue.iter().for_each(|&cell| page[usize::from(cell)] += 1);
        }
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_table_counts_what_is_still_queued() {
        let cells = LARGE + 5;
        let values: Vec<u32> =
            (0..150_000).map(|i| if i % 2 == 0 { cells as u32 - 1 } else { i * 13 }).collect();
        let (mut histogram, mut expected) = (Histogram::new(cells), vec![0; cells]);
        values.iter().for_each(|&value| expected[value as usize] += 1);
        histogram.count(&values);
        assert!(histogram.counts() == expected);
    }

    #[test]
    fn counts_carry_past_16_bits() {
        let mut histogram = Histogram::new(3);
        histogram.count(&[0u8, 2, 2, 1, 2].repeat(65_535));
        histogram.count(&[1u8, 1, 0]);
        assert_eq!(histogram.counts(), [65_536, 65_537, 196_605]);
    }
}
