//! An allocator that counts what each thread holds, and survives the system's first refusal.
//!
//! Long integers and other small values are allocated in too many places to be claimed one by one,
//! and Rust aborts the process when such an allocation fails. So a reserve is kept, and given back
//! to the system at the first failure. That lasts until every count has next looked at its watch.

#![expect(unsafe_code, reason = "an allocator cannot be written without")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::locks::lock;
use crate::system;

/// Its pages are never touched, so it takes only address space.
const RESERVE_BYTES: usize = 32 << 20;

/// The address and layout of the reserve. Nothing else is allocated while this is locked.
static RESERVE: Mutex<Option<(usize, Layout)>> = Mutex::new(None);

static SHORTAGES: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
}

/// The bytes that this thread has allocated, less those that it has freed.
pub(crate) fn held_by_thread() -> isize {
    HELD.get()
}

/// How often the reserve has had to make room.
pub(crate) fn shortages() -> usize {
    SHORTAGES.load(Relaxed)
}

/// Sets a reserve aside, if there is none.
pub(crate) fn keep_reserve() {
    // A lock that is busy, perhaps since before a fork, is not worth waiting for.
    if RESERVE.try_lock().is_ok_and(|reserve| reserve.is_none()) {
        let bytes = RESERVE_BYTES.min(system::address_room().unwrap_or(usize::MAX) / 4);
        let mut reserve = lock(&RESERVE);
        *reserve = reserve.or_else(|| set_aside(Layout::array::<u8>(bytes.max(1)).ok()?));
    }
}

fn set_aside(layout: Layout) -> Option<(usize, Layout)> {
    // SAFETY: the size is at least one.
    let block = unsafe { System.alloc(layout) };
    (!block.is_null()).then(|| (block.expose_provenance(), layout))
}

/// Tries an allocation again without the reserve.
#[cold]
fn rescue(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let mut reserve = lock(&RESERVE);
    // Another thread may have made room just now.
    let Some((address, layout)) = reserve.take() else { return allocate() };
    // SAFETY: `set_aside` got this block with this layout, and it has been taken out of `RESERVE`.
    unsafe { System.dealloc(std::ptr::with_exposed_provenance_mut(address), layout) };
    let block = allocate();
    if block.is_null() {
        // Only tables that check for failure are this large.
        *reserve = set_aside(layout);
    } else {
        SHORTAGES.fetch_add(1, Relaxed);
    }
    block
}

#[inline(always)]
fn counted(growth: isize, allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    let block = if block.is_null() { rescue(allocate) } else { block };
    if !block.is_null() {
        HELD.set(HELD.get().wrapping_add(growth));
    }
    block
}

/// The system's allocator, counted. A program that does not make it the global one gets limits only
/// on the large tables.
pub struct Allocator;

// SAFETY: every block comes from `System` and goes back to it unchanged, and nothing here unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        counted(layout.size() as isize, || unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        counted(layout.size() as isize, || unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as for `alloc`. A failed attempt leaves the block valid for the second.
        counted(size as isize - layout.size() as isize, || unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HELD.set(HELD.get().wrapping_sub(layout.size() as isize));
        // SAFETY: as for `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}
