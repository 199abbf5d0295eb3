//! Configurations, under the small module system in `tests/`, on the command line and in `mkChecks`.

use std::path::Path;

use expect_test::expect;

use super::{Machine, PROGRAM, flake};

const NIXPKGS: &str = r#"
  lib = let plain = import ./lib; in plain // { extend = overlay: plain // overlay null plain; };
  options = { lib, ... }: with lib.types; {
    options.services.openssh.enable = lib.mkOption { type = bool; default = false; };
    options.time.timeZone = lib.mkOption { type = str; default = "UTC"; };
    options.system.build.toplevel = lib.mkOption { type = raw; default = package 1; };
  };
  system = module: self.lib.evalModules { modules = [ self.options module ]; };"#;

/// Like home-manager, it gives nothing until the whole configuration has been looked at.
const HOME_MANAGER: &str = r#"
  lib.homeManagerConfiguration = { pkgs, modules, lib ? pkgs.lib }:
    let result = lib.evalModules { inherit modules; class = "homeManager"; };
    in builtins.deepSeq (removeAttrs result.config [ "system" "_module" ]) result;"#;

const WRONG: &str =
    "{\n  services.openssh.enable = \"yes\";\n  time.timezone = \"Europe/Oslo\";\n}\n";

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn locked(outputs: &str) -> Machine {
    let inputs = r#"nixpkgs.url = "path:$HERE/nixpkgs"; home-manager.url = "path:$HERE/home-manager";
      ours = { url = "path:$HERE/ours"; flake = false; }; home-manager.inputs.top.follows = "";"#;
    let machine = Machine::with(&[
        ("root/flake.nix", &flake(inputs, outputs)),
        ("root/laptop.nix", WRONG),
        ("nixpkgs/flake.nix", &flake("", NIXPKGS)),
        ("home-manager/flake.nix", &flake(r#"top.url = "path:$HERE/nixpkgs";"#, HOME_MANAGER)),
    ]);
    let ours = repository().display();
    machine.shell(&format!(
        "cp -r '{ours}/tests/module-system' nixpkgs/lib; mkdir ours; cp -r '{ours}'/{{lib,nix}} ours
         nix flake lock ./root"
    ));
    machine
}

#[test]
fn the_guide_shows_what_the_command_prints() {
    let machine = locked("nixosConfigurations.laptop = nixpkgs.system ./laptop.nix;");
    let mut command = machine.command(PROGRAM, &["flake"]);
    let run = machine.0.finish(command.current_dir(machine.0.path.join("root")), b"");
    let guide = std::fs::read_to_string(repository().join("docs/nixos.md")).unwrap();
    assert!(
        run.status == 1 && guide.contains(&format!("```\n{}```", run.errors)),
        "{}",
        run.errors
    );
}

#[test]
fn no_configuration_hides_another() {
    let machine = locked(
        r#"nixosConfigurations = {
      broken = throw "no such host";
      right = nixpkgs.system { time.timeZone = self.narHash; };
      unbuildable = nixpkgs.system { } // { config.system.build.toplevel = 1; };
      wrong = nixpkgs.system ./laptop.nix;
    };
    darwinConfigurations = { other = 1; wrong = nixpkgs.system ./laptop.nix; };
    homeConfigurations = let home = module: home-manager.lib.homeManagerConfiguration {
      pkgs = nixpkgs; modules = [ nixpkgs.options module ]; };
    in { right = home { }; wrong = home ./laptop.nix; refused = assert false; home { }; };"#,
    );
    expect![[r#"
        mismatch ["darwinConfigurations","other"] $HERE/root/flake.nix:11:30
        mismatch ["darwinConfigurations","wrong","services","openssh","enable"] $HERE/root/laptop.nix:2:3
        unexpected ["darwinConfigurations","wrong","time","timezone"] $HERE/root/laptop.nix:3:3
        evaluation ["homeConfigurations","refused"] $HERE/root/flake.nix:14:65
        mismatch ["homeConfigurations","wrong","services","openssh","enable"] $HERE/root/laptop.nix:2:3
        unexpected ["homeConfigurations","wrong","time","timezone"] $HERE/root/laptop.nix:3:3
        evaluation ["nixosConfigurations","broken"] $HERE/root/flake.nix:6:7
        mismatch ["nixosConfigurations","unbuildable","config","system","build","toplevel"] $HERE/root/flake.nix:8:45
        mismatch ["nixosConfigurations","wrong","services","openssh","enable"] $HERE/root/laptop.nix:2:3
        unexpected ["nixosConfigurations","wrong","time","timezone"] $HERE/root/laptop.nix:3:3
    "#]].assert_eq(&machine.run("flake root --format json").findings());
    machine.run("flake root").mentions(1, "checked the outputs and 9 configurations: 10 errors");
}

#[test]
fn a_set_of_configurations_that_cannot_be_listed_is_an_error() {
    let machine = locked("homeConfigurations = [ ];\n    darwinConfigurations = throw \"none\";");
    expect![[r#"
        evaluation ["darwinConfigurations"] $HERE/root/flake.nix:6:5
        mismatch ["homeConfigurations"] $HERE/root/flake.nix:5:5
    "#]]
    .assert_eq(&machine.run("flake root --format json").findings());
}

#[test]
fn mk_checks_has_a_check_for_each_configuration() {
    let machine = locked(
        r#"nixosConfigurations = { right = nixpkgs.system { }; wrong = nixpkgs.system ./laptop.nix; };
        homeConfigurations."a@b.c" = home-manager.lib.homeManagerConfiguration {
          pkgs = nixpkgs; modules = [ nixpkgs.options ./laptop.nix ]; };
        facts = map (input: (package input).drvPath) [ self nixpkgs ours home-manager.inputs.top ];
        mkChecks = system: PATH: bash: import "${ours}/nix/mk-checks.nix" {
          flake = self;
          args.facts = map builtins.unsafeDiscardStringContext self.facts;
          package = "$HERE/package";
          pkgs.runCommand = name: variables: script: derivation (variables // {
            inherit name system PATH; builder = bash; args = [ "-ec" "${script}\nexit" ]; });
        };"#,
    );
    let claims = "{ tc, self, nixpkgs, inputs, facts }: map (tc.claim (tc.types.enum [ true ]))\n\
        [ (self.facts == facts) (nixpkgs.lastModified > 0) (inputs ? ours.outPath) ]";
    machine.write("root/same.check.nix", claims);
    let checks = r#"(builtins.getFlake \"path:$HERE/root\").mkChecks builtins.currentSystem \"$PATH\" \"$BASH\""#;
    let log = machine.shell(&format!(
        r#"mkdir -p package/bin; ln -s '{PROGRAM}' package/bin
        for name in $(nix eval --impure --raw --expr "toString (builtins.attrNames ({checks}))"); do
          echo "$name"
          if nix-build --no-out-link --expr "({checks}).\"$name\"" >log.txt 2>&1; then echo passed; fi
          grep -e '^ --> ' -e '^error: checked' log.txt || true
        done"#
    ));
    expect![[r#"
        typecheck-homeConfigurations/a@b.c
         --> laptop.nix:2:3
         --> laptop.nix:3:3
        error: checked 1 claim in 1 file: 2 errors
        typecheck-nixosConfigurations/right
        passed
        typecheck-nixosConfigurations/wrong
         --> laptop.nix:2:3
         --> laptop.nix:3:3
        error: checked 1 claim in 1 file: 2 errors
        typecheck-same
        passed
    "#]]
    .assert_eq(&log);
}
