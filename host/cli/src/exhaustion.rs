//! Running out of memory, or into a cap on the size of files, is a failed job and no crash.
#![expect(unsafe_code, reason = "allocators and signals have no safe form")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

const OUT_OF_MEMORY: &str = "error: out of memory; allow mote more, or ask for fewer particles, items, \
                             triangles or pixels\n";

/// The system's allocator, which ends the process with a message where Rust would abort it.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: every call goes to `System` as it is, and nothing unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller has made the same promises to us.
        or_exit(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller has made the same promises to us.
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller has made the same promises to us, and `memory` came from `System`.
        or_exit(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller has made the same promises to us, and `memory` came from `System`.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[inline]
fn or_exit(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { exit_out_of_memory() } else { memory }
}

/// Prints the message and exits. This must neither allocate nor take a lock, which rules out `io::stderr` and exit handlers.
#[cold]
fn exit_out_of_memory() -> ! {
    static IS_EXITING: AtomicBool = AtomicBool::new(false);
    // Threads run out together, and one message is enough.
    while IS_EXITING.swap(true, Ordering::Relaxed) {
        thread::sleep(Duration::from_secs(1));
    }
    // SAFETY: the pointer and the length are those of one string, and `_exit` asks for nothing.
    unsafe {
        libc::write(libc::STDERR_FILENO, OUT_OF_MEMORY.as_ptr().cast(), OUT_OF_MEMORY.len());
        libc::_exit(1)
    }
}

/// Makes a write past `ulimit -f` fail as on a full disk. By default, a signal would kill the process.
pub fn survive_file_size_cap() {
    // SAFETY: to ignore a signal installs no handler.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}
