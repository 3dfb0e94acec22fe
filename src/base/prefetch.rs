//! Hints that let the cache misses of a loop overlap.

/// A tight loop fetches what it needs this many turns ahead.
pub(crate) const AHEAD: usize = 64;

/// Starts to bring an item, which need not exist, into the second cache. That can wait for about three times as many
/// lines at once as the first can.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    branches::prefetch_read_data::<T, 1>(items.as_ptr().wrapping_add(index));
}
