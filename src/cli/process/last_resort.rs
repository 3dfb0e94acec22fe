//! Ends the process tidily where ordinary code cannot run: in a signal handler, and when no memory is left.
//!
//! Both may only make system calls. They take no lock, allocate nothing, and never unwind.

#![allow(unsafe_code)]

use super::outcome::LIMIT_REACHED;
use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{CString, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

const OUT_OF_MEMORY: &str =
    "error: out of memory; raise the system's limit (ulimit -v), or ask for less with --from or --to\n";

/// The temporary file of -o. Once it has been renamed, deleting it does nothing.
static UNFINISHED: OnceLock<CString> = OnceLock::new();

/// Deletes this file if the process is interrupted or runs out of memory.
pub(super) fn delete_on_abort(path: &Path) {
    UNFINISHED.get_or_init(|| CString::new(path.as_os_str().as_bytes()).expect("a file's path holds no NUL"));
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGTERM] {
        // SAFETY: the handler makes only calls that are safe in one.
        unsafe {
            // A signal that was ignored, as under `nohup`, stays so.
            if libc::signal(signal, on_signal as extern "C" fn(c_int) as libc::sighandler_t) == libc::SIG_IGN {
                libc::signal(signal, libc::SIG_IGN);
            }
        }
    }
}

/// Makes a write past `ulimit -f` fail as one to a full disk does, rather than kill the process.
pub(super) fn survive_file_size_limit() {
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

fn delete_unfinished() {
    if let Some(path) = UNFINISHED.get() {
        // SAFETY: the string ends in NUL and lives for ever.
        unsafe { libc::unlink(path.as_ptr()) };
    }
}

extern "C" fn on_signal(signal: c_int) {
    delete_unfinished();
    // SAFETY: both are safe in a handler. The process dies of the signal, so that its parent can tell.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

#[cold]
fn out_of_memory() -> ! {
    static REPORTED: AtomicBool = AtomicBool::new(false);
    // SAFETY: the pointer and the length are those of one string, and the other calls take none.
    unsafe {
        // Threads tend to run out together. The first reports, and the others wait for the end.
        while REPORTED.swap(true, Ordering::Relaxed) {
            libc::pause();
        }
        delete_unfinished();
        libc::write(libc::STDERR_FILENO, OUT_OF_MEMORY.as_ptr().cast(), OUT_OF_MEMORY.len());
        libc::_exit(LIMIT_REACHED.into())
    }
}

/// The system's allocator, but a refusal ends the process as a limit does. Stable Rust has no other hook for that.
#[derive(Debug)]
pub struct Allocator;

#[inline(always)]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

/// A block that will be filled. One that is asked for as zeros may be meant to stay sparse.
#[inline(always)]
fn dense(block: *mut u8, _size: usize) -> *mut u8 {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    super::huge_pages::advise(block, _size);
    granted(block)
}

// SAFETY: each call goes to `System` with the caller's own promises, and its block comes back unchanged.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        dense(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        dense(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
