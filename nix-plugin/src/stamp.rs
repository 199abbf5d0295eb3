//! An ELF note, from which the loader reads which Nix this build is for without running any of it.

const VERSION: &str = env!("NIX_VERSION");
const LIBRARIES: &str = env!("NIX_LIBRARIES");

const VERSION_SIZE: usize = 64;
const LIBRARIES_SIZE: usize = (LIBRARIES.len() + 1).next_multiple_of(4);

#[repr(C)]
struct Stamp {
    owner_size: u32,
    description_size: u32,
    kind: u32,
    owner: [u8; 16],
    version: [u8; VERSION_SIZE],
    /// The folder of the `libnixexpr` whose headers were used.
    libraries: [u8; LIBRARIES_SIZE],
}

#[used]
#[unsafe(link_section = ".note.nix-typecheck")]
static STAMP: Stamp = Stamp {
    owner_size: 14,
    description_size: (VERSION_SIZE + LIBRARIES_SIZE) as u32,
    kind: 1,
    owner: padded("nix-typecheck"),
    version: padded(VERSION),
    libraries: padded(LIBRARIES),
};

const fn padded<const SIZE: usize>(text: &str) -> [u8; SIZE] {
    assert!(text.len() < SIZE, "the text must leave room for a zero");
    let mut bytes = [0; SIZE];
    bytes.split_at_mut(text.len()).0.copy_from_slice(text.as_bytes());
    bytes
}
