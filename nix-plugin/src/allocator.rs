//! Gives each large block a mapping of its own, in huge pages. A large check fills its tables once
//! from end to end, and with small pages much of its time goes to page faults. Such a block also
//! grows without being copied, and goes back to the system when it is freed.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

const HUGE_PAGE: usize = 2 << 20;
/// No page is smaller, so a mapping is aligned to at least this.
const SMALL_PAGE: usize = 4 << 10;

/// The allocator of this library's own blocks. Nix's are not affected.
struct HugePages;

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;

/// The length of a block's mapping, unless the block is the system allocator's.
#[inline]
fn mapped_length(size: usize, align: usize) -> Option<usize> {
    (size >= HUGE_PAGE / 2 && align <= SMALL_PAGE).then(|| size.next_multiple_of(HUGE_PAGE))
}

fn or_null(mapping: *mut libc::c_void) -> *mut u8 {
    if mapping == libc::MAP_FAILED { null_mut() } else { mapping.cast() }
}

/// New memory, which is all zero.
fn map(length: usize) -> *mut u8 {
    let (access, kind) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: an anonymous mapping at no fixed address touches no memory that is in use.
    let block = or_null(unsafe { libc::mmap(null_mut(), length, access, kind, -1, 0) });
    if !block.is_null() {
        // SAFETY: the advice is for this mapping and changes no contents, so it may also fail.
        unsafe { libc::madvise(block.cast(), length, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: a block's layout alone says whether it is a mapping and how long that is, so each block
// goes back to where it came from.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        let small = || unsafe { System.alloc(layout) };
        mapped_length(layout.size(), layout.align()).map_or_else(small, map)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        let small = || unsafe { System.alloc_zeroed(layout) };
        mapped_length(layout.size(), layout.align()).map_or_else(small, map)
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let lengths = [layout.size(), size].map(|size| mapped_length(size, layout.align()));
        // SAFETY: the caller promises that the block has this layout, and that the size is valid.
        unsafe {
            match lengths {
                [None, None] => System.realloc(block, layout, size),
                [Some(old), Some(new)] => {
                    or_null(libc::mremap(block.cast(), old, new, libc::MREMAP_MAYMOVE))
                }
                _ => {
                    let new = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !new.is_null() {
                        new.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    new
                }
            }
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller promises that the block has this layout.
        unsafe {
            match mapped_length(layout.size(), layout.align()) {
                Some(length) => _ = libc::munmap(block.cast(), length),
                None => System.dealloc(block, layout),
            }
        }
    }
}
