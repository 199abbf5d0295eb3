//! A plugin that does not fit never breaks Nix.

use std::fs;
use std::path::PathBuf;

use crate::sandbox::{Finish, Sandbox, assert_contains, built};

const RUNNING: &str = env!("NIX_VERSION");
const STAMP: &[u8] = b"nix-typecheck\0\0\0";

fn own_build() -> Vec<u8> {
    fs::read(built("libnix_typecheck_host.so")).unwrap()
}

fn find(bytes: &[u8], part: &[u8]) -> usize {
    bytes.windows(part.len()).position(|window| window == part).unwrap()
}

/// Our own build, made to need a symbol that no Nix has.
fn unloadable_build() -> Vec<u8> {
    let mut build = own_build();
    let symbol = find(&build, b"_ZN3nix14RegisterPrimOp");
    build[symbol + 9] = b'X';
    build
}

/// A build for another Nix, and that version. `scripts/with-nix-2.26` names a real one. A machine
/// with one Nix makes do with an unloadable build under another stamp.
fn other_build() -> (Vec<u8>, String) {
    let real = std::env::var_os("NIX_TYPECHECK_OTHER_BUILD").map(|path| fs::read(path).unwrap());
    let mut build = real.clone().unwrap_or_else(unloadable_build);
    let start = find(&build, STAMP) + STAMP.len();
    if real.is_none() {
        build[start] = b'1';
    }
    let version = String::from_utf8(build[start..][..find(&build[start..], b"\0")].to_vec());
    (build, version.unwrap())
}

/// Installs the loader with these builds beside it.
fn install(sandbox: &Sandbox, builds: &[&[u8]]) -> PathBuf {
    for (index, build) in builds.iter().enumerate() {
        sandbox.write(&format!("lib/libnix_typecheck_{index}.so"), build);
    }
    sandbox.write("lib/libnix_typecheck.so", fs::read(built("libnix_typecheck.so")).unwrap())
}

/// The names of our builtins in a working Nix, and the lines that it logs about them.
#[track_caller]
fn load(plugins: &[PathBuf]) -> (usize, Vec<String>) {
    let names = r#"with builtins; length (filter (name: match "typecheck.*" name != null) (attrNames builtins))"#;
    let (count, log) = Sandbox::with_plugins(plugins).nix(&["eval", "--expr", names]).exits_with(0);
    (count.trim().parse().unwrap(), log.lines().map(str::to_owned).collect())
}

#[track_caller]
fn warning_with(builds: &[&[u8]]) -> String {
    let sandbox = Sandbox::new();
    let (builtins, mut log) = load(&[install(&sandbox, builds)]);
    assert_eq!((builtins, log.len()), (0, 1), "{log:?}");
    let warning = log.remove(0);
    assert_contains(
        &warning,
        &format!("warning: builtins.typecheck is off: this is Nix {RUNNING}, but"),
    );
    assert_contains(&warning, "Rebuild the plugin for this Nix, or remove it from plugin-files.");
    warning
}

#[test]
fn a_build_for_another_nix_gives_one_warning() {
    let (build, version) = other_build();
    assert_contains(&warning_with(&[&build]), &format!("was built for Nix {version}."));
}

#[test]
fn that_build_would_break_nix_without_the_loader() {
    let mut sandbox = Sandbox::new();
    sandbox.plugins = vec![sandbox.write("direct.so", other_build().0)];
    sandbox.nix(&["eval", "--expr", "1"]).fails_with("undefined symbol");
}

#[test]
fn the_right_build_is_picked_among_others() {
    let sandbox = Sandbox::new();
    let loader = install(&sandbox, &[&other_build().0, b"not a library", &own_build()]);
    assert_eq!(load(&[loader]), (3, vec![]));
}

#[test]
fn the_same_version_with_other_symbols_gives_one_warning() {
    assert_contains(&warning_with(&[&unloadable_build()]), "undefined symbol");
}

#[test]
fn a_loader_alone_gives_one_warning() {
    assert_contains(&warning_with(&[]), "has no libnix_typecheck_*.so beside it");
}

#[test]
fn a_link_to_the_loader_works() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(install(&sandbox, &[&own_build()]), sandbox.path("link.so"))
        .unwrap();
    assert_eq!(load(&[sandbox.path("link.so")]), (3, vec![]));
}

#[test]
fn two_copies_add_the_builtins_once() {
    let sandbox = Sandbox::new();
    let copy = install(&sandbox, &[&own_build()]);
    assert_eq!(load(&[copy, built("libnix_typecheck.so")]), (3, vec![]));
}

#[test]
fn the_loader_imports_nothing_from_nix() {
    // `true` has none of Nix's symbols, like a statically linked Nix.
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("true");
    let (_, log) = command
        .env("LD_PRELOAD", built("libnix_typecheck.so"))
        .env("LD_BIND_NOW", "1")
        .exits_with(0);
    assert_contains(&log, "linked statically");
}
