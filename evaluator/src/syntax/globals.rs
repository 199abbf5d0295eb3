//! The names that are in scope everywhere.

/// The builtins that are global under their own name.
const PLAIN: &str = "abort baseNameOf break builtins derivation derivationStrict dirOf false \
    fetchGit fetchMercurial fetchTarball fetchTree fromTOML import isNull map null placeholder \
    removeAttrs scopedImport throw toString true";

/// Whether a name is global. Every other builtin is global with `__` before its name.
pub(super) fn is_global(name: &[u8]) -> bool {
    name.starts_with(b"__") || PLAIN.split(' ').any(|plain| plain.as_bytes() == name)
}
