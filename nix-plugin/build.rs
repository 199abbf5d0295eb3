//! Compiles the C++ shim against the headers of the Nix that `scripts/nix-headers` finds.

use std::process::{Command, Stdio, exit};

fn main() {
    for watched in ["shim", "src/bridge.rs", "../scripts/nix-headers"] {
        println!("cargo::rerun-if-changed={watched}");
    }
    println!("cargo::rerun-if-env-changed=PKG_CONFIG_PATH");

    let found = Command::new("bash")
        .arg("../scripts/nix-headers")
        .stderr(Stdio::inherit())
        .output()
        .expect("bash is installed");
    if !found.status.success() {
        exit(1);
    }
    let found = String::from_utf8(found.stdout).expect("the compiler's flags are UTF-8");
    let mut lines = found.lines();
    let version = lines.next().expect("the first line is the version");
    let libraries = lines.next().expect("the second line is the folder of Nix's libraries");
    // A development build in nixpkgs has no third number: 2.33pre20251107_479b6b73.
    let minor = version
        .strip_prefix("2.")
        .and_then(|rest| rest.split(|next: char| !next.is_ascii_digit()).next()?.parse().ok());
    let Some(minor @ 8_u32..) = minor else {
        println!(
            "cargo::error=the plugin needs Nix 2.8 or later, but the headers are of {version}"
        );
        return;
    };
    println!("cargo::rustc-env=NIX_VERSION={version}");
    println!("cargo::rustc-env=NIX_LIBRARIES={libraries}");

    let mut build = cxx_build::bridge("src/bridge.rs");
    for flag in lines {
        // As system headers, Nix's own raise no warnings here.
        match flag.strip_prefix("-I") {
            Some(folder) => build.flag("-isystem").flag(folder),
            None => build.flag(flag),
        };
    }
    build
        .file("shim/shim.cc")
        .define("NIX_MINOR", minor.to_string().as_str())
        .flag("-fno-semantic-interposition")
        .compile("shim");
}
