//! Nix's paths, which are bytes and are normalised without asking the file system.

/// An absolute path without `.`, `..`, doubled slashes or a trailing slash.
pub fn canonical(path: &[u8]) -> Vec<u8> {
    let mut result = Vec::with_capacity(path.len());
    for component in path.split(|&byte| byte == b'/') {
        match component {
            b"" | b"." => {}
            b".." => result.truncate(last_slash(&result).unwrap_or(0)),
            _ => {
                result.push(b'/');
                result.extend_from_slice(component);
            }
        }
    }
    if result.is_empty() {
        result.push(b'/');
    }
    result
}

/// The canonical form of a path that may be relative to `directory`.
pub fn absolute(path: &[u8], directory: &[u8]) -> Vec<u8> {
    if path.starts_with(b"/") {
        canonical(path)
    } else {
        canonical(&[directory, b"/", path].concat())
    }
}

/// What `builtins.dirOf` gives.
pub fn parent(path: &[u8]) -> &[u8] {
    last_slash(path).map_or(b".", |slash| &path[..slash.max(1)])
}

/// What `builtins.baseNameOf` gives.
pub fn base_name(path: &[u8]) -> &[u8] {
    let path = path.strip_suffix(b"/").unwrap_or(path);
    &path[last_slash(path).map_or(0, |slash| slash + 1)..]
}

fn last_slash(path: &[u8]) -> Option<usize> {
    path.iter().rposition(|&byte| byte == b'/')
}
