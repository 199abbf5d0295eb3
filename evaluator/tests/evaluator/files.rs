//! Imports, and paths that Nix would copy to its store.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;

use nix_typecheck_evaluator::{ErrorKind, Settings};

use crate::differential::real_nix;
use crate::{assert_error, run_with, scratch};

fn tree(name: &str) -> PathBuf {
    let folder = scratch(name);
    fs::create_dir_all(folder.join("tree/inner")).unwrap();
    for (file, text) in [
        ("tree/default.nix", "import ./inner/value.nix + 1"),
        ("tree/inner/value.nix", "41"),
        ("tree/inner/here.nix", "{ here = ./.; }"),
        ("tree/script", "run"),
        ("loop.nix", "import ./loop.nix"),
        ("broken.nix", "\n  ]"),
        ("free.nix", "given + map"),
    ] {
        fs::write(folder.join(file), text).unwrap();
    }
    fs::set_permissions(folder.join("tree/script"), fs::Permissions::from_mode(0o755)).unwrap();
    symlink("inner/here.nix", folder.join("tree/link")).unwrap();
    symlink("knot", folder.join("knot")).unwrap();
    folder
}

#[test]
fn reading_and_hashing_agree_with_nix() {
    let folder = tree("agreement");
    let source = r#"with builtins; [
        (import ./tree) (import ./tree/link) (readDir ./tree) (readFile ./tree/script)
        (pathExists ./tree/absent) (pathExists ./tree/script/below) (hashFile "sha512" ./tree/script)
        (scopedImport { given = 1; map = 2; } ./free.nix) (unsafeGetAttrPos "here" (import ./tree/link))
        "${./tree}" "${./tree/script}" (toFile "a" "${./tree}") (getContext "${./tree}")
        (filterSource (_: kind: kind != "directory") ./tree)
        (path { path = ./tree/script; name = "flat"; recursive = false; })
        (derivation { name = "a"; system = "s"; builder = ./tree/script; }).drvPath
    ]"#;
    assert_eq!(
        run_with(Settings::default(), source, &folder).unwrap(),
        real_nix(&folder, source).unwrap()
    );
}

#[test]
fn a_link_in_a_linked_folder_leads_where_the_system_says() {
    let folder = tree("links");
    symlink("../script", folder.join("tree/inner/up")).unwrap();
    symlink(folder.join("tree/inner"), folder.join("shortcut")).unwrap();
    let run = |source: &str| run_with(Settings::default(), source, &folder);
    for function in [
        r#"builtins.hashFile "md5""#,
        r#"(path: builtins.path { inherit path; name = "a"; })"#,
        r#"(path: builtins.path { inherit path; name = "a"; recursive = false; })"#,
    ] {
        let direct = run(&format!("{function} ./tree/script")).unwrap();
        assert_eq!(run(&format!("{function} ./shortcut/up")), Ok(direct));
    }
    assert_error(run("builtins.path { path = ./knot; }"), ErrorKind::Failed, "too many symbolic");
    assert_error(run("builtins.path { path = ./a/b; }"), ErrorKind::Failed, "a/b' does not exist");
    assert_error(
        run(r#"builtins.hashFile "md5" /dev/zero"#),
        ErrorKind::Failed,
        "unsupported type",
    );
}

#[test]
fn what_would_be_in_the_store_can_be_read() {
    let source = r#"with builtins; let few = filterSource (_: kind: kind != "directory") ./tree; in [
        (import "${./tree}") (import (toFile "a.nix" "1 + 1"))
        (attrNames (readDir few)) (pathExists "${few}/inner/value.nix") (readFileType "${few}/link")
    ]"#;
    let printed = run_with(Settings::default(), source, &tree("store")).unwrap();
    assert_eq!(printed, r#"[ 42 2 [ "default.nix" "link" "script" ] false "symlink" ]"#);
}

#[test]
fn the_search_path() {
    let folder = tree("search");
    let entries = [format!("short={}/tree/inner", folder.display()), folder.display().to_string()];
    let settings =
        Settings { search_path: entries.map(String::into_bytes).into(), ..Settings::default() };
    let run = |source| run_with(settings.clone(), source, &folder);
    assert_eq!(run("[ (import <short/value.nix>) (import <tree>) ]").unwrap(), "[ 41 42 ]");
    assert_error(run("<shorter>"), ErrorKind::Thrown, "not found in the Nix search path");
}

#[test]
fn bad_imports() {
    let folder = tree("bad");
    let run = |source| run_with(Settings::default(), source, &folder);
    assert_error(run("import ./absent.nix"), ErrorKind::Failed, "absent.nix' does not exist");
    assert_error(run("import ./tree/inner"), ErrorKind::Failed, "default.nix' does not exist");
    assert_error(run("import ./knot"), ErrorKind::Failed, "too many symbolic links");
    assert_error(run("import \"tree\""), ErrorKind::Failed, "absolute path");
    assert_error(run("import ./loop.nix"), ErrorKind::InfiniteRecursion, "infinite recursion");
    let position =
        assert_error(run("import ./broken.nix"), ErrorKind::Syntax, "']'").position.unwrap();
    assert_eq!(
        (PathBuf::from(position.file), position.line, position.column),
        (folder.join("broken.nix"), 2, 3)
    );
}
