//! Asks Linux for huge pages. Without them, page faults and the TLB make a run up to 1.16 times as long.

#![allow(unsafe_code)]

use std::ffi::c_int;

/// Blocks from this size up get a mapping of their own, which can grow without a copy.
const LARGE: usize = 8 << 20;
/// The address space that is set aside for smaller blocks. It costs no memory until it is used.
const HEAP: c_int = 48 << 20;
const HEAP_STEP: c_int = 1 << 20;

/// Grows the heap once, asks for huge pages in it, and keeps it from shrinking.
pub fn prepare_heap() {
    // SAFETY: the settings change only where blocks are placed, and the one block is freed without being used.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE as c_int);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * HEAP);
        libc::mallopt(libc::M_TOP_PAD, HEAP);
        let block = libc::malloc(HEAP_STEP as usize);
        libc::mallopt(libc::M_TOP_PAD, HEAP_STEP);
        advise(block.cast(), HEAP as usize);
        libc::free(block);
    }
}

/// Asks for huge pages in a block, if it is large.
#[inline(always)]
pub(super) fn advise(block: *mut u8, size: usize) {
    if size >= LARGE && !block.is_null() {
        // SAFETY: this advice never changes what memory holds, and it does no harm if it is refused.
        unsafe {
            // The advice covers whole pages, so that the block's mapping stays in one piece.
            let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            libc::madvise(block.wrapping_sub(before).cast(), before + size, libc::MADV_HUGEPAGE);
        }
    }
}
