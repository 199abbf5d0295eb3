//! A plugin that does not fit never breaks Nix.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::sandbox::{Finish, Sandbox, assert_contains, built, checkout};

const RUNNING: &str = env!("NIX_VERSION");
const LIBRARIES: &str = env!("NIX_LIBRARIES");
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

/// Somebody else's plugin, from its C++.
pub(crate) fn compile_plugin(sandbox: &Sandbox, source: &str) -> PathBuf {
    let (source, plugin) = (sandbox.write("other.cc", source), sandbox.path("other.so"));
    Command::new("c++").args(["-shared", "-fPIC", "-o"]).args([&plugin, &source]).exits_with(0);
    plugin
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
fn a_stale_second_copy_does_not_say_that_the_builtins_are_off() {
    let sandbox = Sandbox::new();
    let stale = install(&sandbox, &[&other_build().0]);
    assert_eq!(load(&[built("libnix_typecheck.so"), stale]), (3, vec![]));
}

#[test]
fn a_build_that_cannot_be_opened_gives_way_to_the_next() {
    let sandbox = Sandbox::new();
    assert_eq!(load(&[install(&sandbox, &[&unloadable_build(), &own_build()])]), (3, vec![]));
}

#[test]
fn truncated_and_foreign_files_give_one_warning() {
    let build = own_build();
    let stamp = find(&build, STAMP);
    let spoilt = |start: usize, length| {
        let mut build = build.clone();
        build[start..][..length].fill(0xff);
        build
    };
    // The class, the place and the number of the program headers, and the two sizes in the note.
    let spoilt =
        [spoilt(4, 1), spoilt(32, 8), spoilt(56, 2), spoilt(stamp - 12, 4), spoilt(stamp - 8, 4)];
    let truncated = [0, 3, 63, 100, stamp + 20, stamp + 4096, build.len() / 2];
    let unstamped = fs::read(built("libnix_typecheck.so")).unwrap();
    let text = [STAMP, RUNNING.as_bytes(), &[0; 4096]].concat();

    let mut files: Vec<&[u8]> = vec![&unstamped, &text];
    files.extend(spoilt.iter().map(Vec::as_slice));
    files.extend(truncated.map(|length| &build[..length]));
    assert_contains(
        &warning_with(&files),
        "has no libnix_typecheck_*.so beside it that can be read",
    );
}

#[test]
fn a_pipe_or_a_folder_is_passed_over() {
    let sandbox = Sandbox::new();
    let loader = install(&sandbox, &[&own_build()]);
    sandbox.command("mkfifo").arg("lib/libnix_typecheck_pipe.so").exits_with(0);
    fs::create_dir(sandbox.path("lib/libnix_typecheck_folder.so")).unwrap();
    assert_eq!(load(&[loader]), (3, vec![]));
}

/// nixpkgs links in this way. The library has the plugin's own stamp, and is quick to compile.
#[test]
fn a_build_from_gnu_ld_without_a_build_id_is_opened() {
    let sandbox = Sandbox::new();
    let loader = install(&sandbox, &[]);
    let stamp = checkout().join("nix-plugin/src/stamp.rs");
    let source = format!(
        r#"#[path = {stamp:?}] mod stamp;
        #[unsafe(no_mangle)] extern "C" fn nix_typecheck_register() {{ eprintln!("opened") }}"#
    );
    let build = sandbox.path("lib/libnix_typecheck_gnu.so");
    Command::new("rustc")
        .args(["--edition=2024", "--crate-type=cdylib", "-Cstrip=debuginfo"])
        .args(["-Clink-arg=-fuse-ld=bfd", "-Clink-arg=-Wl,--build-id=none", "-o"])
        .args([&build, &sandbox.write("build.rs", source)])
        .envs([("NIX_VERSION", RUNNING), ("NIX_LIBRARIES", LIBRARIES)])
        .exits_with(0);
    assert!(find(&fs::read(build).unwrap(), STAMP) > 4096, "the stamp should come late");
    assert_eq!(load(&[loader]), (0, vec!["opened".to_owned()]));
}

#[test]
fn a_development_build_of_nix_takes_only_the_plugin_for_its_libraries() {
    // The `main` of such a Nix replaces the libraries' version, as this earlier plugin does.
    let sandbox = Sandbox::new();
    let source = "#include <string>\n\
        namespace nix { extern std::string nixVersion; }\n\
        static auto & version = nix::nixVersion = \"2.99.0pre20260101_abcdef1+2\";";
    let rename = compile_plugin(&sandbox, source);

    let outcome = |version: &str, libraries: &str| {
        let mut build = own_build();
        let stamp = find(&build, STAMP) + STAMP.len();
        for (start, text) in [(stamp, version), (stamp + 64, libraries)] {
            build[start..][..=text.len()].copy_from_slice(format!("{text}\0").as_bytes());
        }
        load(&[rename.clone(), install(&sandbox, &[&build])])
    };
    assert_eq!(outcome("2.99.0pre+2", LIBRARIES), (3, vec![]));
    assert_eq!(outcome("2.99.0pre20260101_abcdef1+2", "/"), (3, vec![]));
    for (version, libraries) in [
        ("2.99.0pre+2", "/"),
        ("2.99.0pre+1", LIBRARIES),
        ("2.99.0pre", LIBRARIES),
        ("2.99.0+2", LIBRARIES),
        ("2.98.0pre+2", LIBRARIES),
        ("2.99.0pre20260101_1234567+2", LIBRARIES),
    ] {
        let (builtins, log) = outcome(version, libraries);
        assert_eq!((builtins, log.len()), (0, 1), "{version} in {libraries}: {log:?}");
        assert_contains(&log[0], &format!("was built for Nix {version}"));
    }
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
