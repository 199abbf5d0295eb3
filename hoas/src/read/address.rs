//! A table keyed by the addresses of nodes.
//!
//! Nodes that are read one after another were mostly made one after another. With a hash that
//! scatters them, each costs a miss in the processor's cache once the table is large.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, Hasher};

use rustc_hash::FxBuildHasher;

pub(super) type AddressMap<T> = HashMap<usize, T, BuildHasherDefault<AddressHasher>>;

/// Addresses that differ in these low bits alone get neighbouring buckets.
const BLOCK_BITS: u32 = 10;
/// No two sets lie closer than this many bits tell apart.
const GRAIN_BITS: u32 = 4;
/// The table tells keys in neighbouring buckets apart by the top of their hashes.
const TOP: u64 = 0xff << 56;

#[derive(Default)]
pub(super) struct AddressHasher(u64);

impl Hasher for AddressHasher {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = FxBuildHasher.hash_one(bytes);
    }

    #[inline]
    fn write_usize(&mut self, address: usize) {
        let block = FxBuildHasher.hash_one(address >> BLOCK_BITS);
        let nearby = block.wrapping_add((address >> GRAIN_BITS) as u64);
        self.0 = nearby & !TOP | FxBuildHasher.hash_one(address) << 56;
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
