//! Hints that let the cache misses of a loop overlap. Without them, a run on ten million tuples takes 1.5 times as long.
//!
//! The crate `branches` has the instruction for each processor, which the standard library has not.

/// A tight loop fetches what it needs this many turns ahead.
pub(crate) const AHEAD: usize = 64;

/// Starts to bring an item, which need not exist, into the second cache. That can wait for about three times as many
/// lines at once as the first can.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    branches::prefetch_read_data::<T, 1>(items.as_ptr().wrapping_add(index));
}
