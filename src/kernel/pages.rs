//! Large tables, in huge pages where the system has them.
//!
//! With small pages, finding a cell's address takes longer than fetching it, and mapping a page
//! longer than filling it.

/// So many zeros, which take up memory only once they are used.
pub(crate) fn zeros<T: Clone + Default>(count: usize) -> Vec<T> {
    let mut zeros = vec![T::default(); count];
    ask_for_huge_pages(&mut zeros);
    zeros
}

/// The same, or `None` if there is too little memory.
pub(crate) fn try_zeros(count: u64) -> Option<Vec<u32>> {
    let count = usize::try_from(count).ok()?;
    Vec::<u32>::new().try_reserve_exact(count).ok()?;
    Some(zeros(count))
}

/// An empty vector with room for `count` elements.
pub(crate) fn with_capacity<T>(count: usize) -> Vec<T> {
    let mut empty = Vec::with_capacity(count);
    ask_for_huge_pages(empty.spare_capacity_mut());
    empty
}

#[cfg(target_os = "linux")]
fn ask_for_huge_pages<T>(table: &mut [T]) {
    use std::ffi::{c_int, c_void};
    const PAGE: usize = 1 << 21;
    const MADV_HUGEPAGE: c_int = 14;
    unsafe extern "C" {
        fn madvise(start: *mut c_void, bytes: usize, advice: c_int) -> c_int;
    }
    let (start, bytes) = (table.as_mut_ptr().cast::<u8>(), size_of_val(table));
    let before = start.addr().wrapping_neg() % PAGE;
    let whole = bytes.saturating_sub(before) / PAGE * PAGE;
    if whole > 0 {
        // SAFETY: the range is ours, and this advice changes none of its contents. It may be refused.
        unsafe { madvise(start.add(before).cast(), whole, MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages<T>(_: &mut [T]) {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn too_many_are_refused() {
        assert_eq!(try_zeros(1 << 20), Some(vec![0; 1 << 20]));
        assert_eq!(try_zeros(1 << 60), None);
    }
}
