//! `--shard K/N`. What belongs to a part depends on names alone, so it is the same on every machine.

use std::path::Path;

use host::Segment;

/// The Kth of N parts, from 1.
#[derive(Clone, Copy)]
pub(crate) struct Shard {
    number: u64,
    count: u64,
}

impl Shard {
    /// Whether it has what is at this path in a file. The file's folder may differ between machines.
    pub(super) fn has(self, file: &Path, path: &[Segment]) -> bool {
        let name = file.file_name().unwrap_or_default().as_encoded_bytes();
        // FNV-1a, which unlike the hashers of the standard library will never change.
        let add = |hash: u64, bytes: &[u8]| {
            bytes
                .iter()
                .chain(&[0])
                .fold(hash, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
        };
        let hash =
            path.iter().fold(add(0xcbf2_9ce4_8422_2325, name), |hash, segment| match segment {
                Segment::Name(name) => add(hash, name),
                Segment::Index(index) => add(hash, index.to_string().as_bytes()),
            });
        // Its low bits alone are poorly mixed.
        (hash ^ (hash >> 32)) % self.count == self.number - 1
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text
            .split_once('/')
            .and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        let shard = parts.filter(|&(number, count)| 1 <= number && number <= count);
        shard
            .map(|(number, count)| Shard { number, count })
            .ok_or("expected K/N with K from 1 to N, such as 2/8")
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "part {} of {}", self.number, self.count)
    }
}
