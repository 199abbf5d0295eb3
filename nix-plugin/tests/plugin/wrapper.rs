//! The flake's wrapped Nix adds the builtins, and changes nothing else.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::loader::compile_plugin;
use crate::repository::{Repository, installed};
use crate::sandbox::{Finish, Sandbox, built};

const HAS_BUILTINS: &str = "builtins.typecheck builtins.typecheckLib.types.int 1";

/// A sandbox in which `result` is the wrapped Nix.
fn with_wrapped_nix() -> Sandbox {
    let repository = Repository::from_template("nix");
    repository.ours("build", "nix", &[]).exits_with(0);
    repository.sandbox
}

fn wrapped(sandbox: &Sandbox, program: &str) -> Command {
    let mut command = sandbox.command(sandbox.path("result/bin").join(program).to_str().unwrap());
    command.env_remove("NIX_CONFIG");
    command
}

fn write_script(sandbox: &Sandbox, name: &str, text: &str) {
    let path = sandbox.write(name, format!("#!{}\n{text}", installed("bash").display()));
    fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn the_users_own_plugins_are_loaded_too() {
    let sandbox = with_wrapped_nix();
    let source = "#include <cstdio>\nstatic int said = std::fputs(\"theirs\\n\", stderr);";
    let theirs = compile_plugin(&sandbox, source);
    // Naming ours as well is harmless.
    let plugins = format!("{} {}", theirs.display(), built("libnix_typecheck.so").display());
    let setting = format!("plugin-files = {plugins}");

    for (program, evaluate) in [("nix", ["--offline", "eval"]), ("nix-instantiate", ["--eval"; 2])]
    {
        let expect_both = |command: &mut Command| {
            let outcome = command.args(evaluate).args(["--expr", HAS_BUILTINS]).exits_with(0);
            assert_eq!(outcome, ("1\n".to_owned(), "theirs\n".to_owned()));
        };
        let file = sandbox.write("user.conf", &setting);
        expect_both(wrapped(&sandbox, program).env("NIX_USER_CONF_FILES", file));
        expect_both(wrapped(&sandbox, program).env("NIX_CONFIG", &setting));
        expect_both(wrapped(&sandbox, program).args(["--option", "plugin-files", &plugins]));
    }
}

#[test]
fn what_nix_starts_inherits_nothing() {
    let sandbox = with_wrapped_nix();
    let print = "echo ${NIX_CONFIG-no} ${LD_PRELOAD-no} ${NIX_TYPECHECK_PRELOADED-no}";
    let bash = installed("bash");
    let package = format!(
        r#"assert {HAS_BUILTINS} == 1; derivation {{
          name = "a"; system = builtins.currentSystem; builder = {bash:?}; args = [ "-c" ": >$out" ];
        }}"#
    );
    sandbox.write("shell.nix", package);
    // Here nix-shell is an interpreter, which takes no flags.
    write_script(&sandbox, "script", &format!("#! nix-shell -i bash shell.nix\n{print}"));

    let in_shell = ["--offline", "shell", "--file", "shell.nix", "--command", "bash", "-c", print];
    for (program, arguments) in
        [("nix", &in_shell[..]), ("nix-shell", &["--run", print]), ("nix-shell", &["./script"])]
    {
        let inherited = |variables: &[(&str, &str)]| {
            let mut command = wrapped(&sandbox, program);
            command.env("NIX_BUILD_SHELL", &bash).envs(variables.iter().copied());
            command.args(arguments).exits_with(0).0
        };
        assert_eq!(inherited(&[]), "no no no\n");
        let own = [("NIX_CONFIG", "cores = 1"), ("LD_PRELOAD", "libm.so.6")];
        assert_eq!(inherited(&own), "cores = 1 libm.so.6 no\n");
    }
}

#[test]
fn the_wrapped_command_may_be_a_script() {
    let sandbox = with_wrapped_nix();
    fs::remove_file(sandbox.path("prefix/bin/nix")).unwrap();
    write_script(&sandbox, "prefix/bin/nix", &format!("exec {:?} \"$@\"", installed("nix")));
    let outcome =
        wrapped(&sandbox, "nix").args(["--offline", "eval", "--expr", HAS_BUILTINS]).exits_with(0);
    assert_eq!(outcome, ("1\n".to_owned(), String::new()));
}
