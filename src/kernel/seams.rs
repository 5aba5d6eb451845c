//! Windows of words that reach from one piece of a stream into the next.

/// Shows every window of a stream whole, and once, without copying its pieces.
#[derive(Clone, Debug)]
pub(crate) struct Seams {
    /// One less than the words in a window.
    overlap: usize,
    /// The last words, with which a window may yet begin.
    recent: Vec<u64>,
    seen: u64,
}

impl Seams {
    pub(crate) fn new(window: usize) -> Self {
        Self { overlap: window - 1, recent: Vec::new(), seen: 0 }
    }

    /// The words so far.
    pub(crate) fn seen(&self) -> u64 {
        self.seen
    }

    /// Calls `each` on two stretches, with the place in the stream where they begin. The windows
    /// within those are the ones that `words` completes.
    pub(crate) fn feed(&mut self, words: &[u64], mut each: impl FnMut(&[u64], u64)) {
        let (seam, overlap) = (&mut self.recent, self.overlap);
        let start = self.seen - seam.len() as u64;
        seam.extend(words.iter().take(overlap));
        each(seam, start);
        each(words, self.seen);
        self.seen += words.len() as u64;
        let latest = if words.len() > overlap { words } else { seam };
        self.recent = latest[latest.len().saturating_sub(overlap)..].to_vec();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_window_comes_once_at_its_place() {
        let words: Vec<u64> = (0..40).collect();
        for (window, piece) in (1..6).flat_map(|window| (1..9).map(move |piece| (window, piece))) {
            let (mut seams, mut windows) = (Seams::new(window), Vec::new());
            for words in words.chunks(piece) {
                seams.feed(words, |stretch, start| {
                    assert!(stretch.first().is_none_or(|&first| first == start));
                    windows.extend(stretch.windows(window).map(<[u64]>::to_vec));
                });
            }
            assert!(words.windows(window).eq(windows));
        }
    }
}
