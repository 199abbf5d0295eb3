//! `libnix_typecheck.so`, the file named in Nix's `plugin-files`.
//!
//! Nix has no stable C++ interface, and a plugin built for another version takes Nix down as it
//! is opened. So this file imports nothing from Nix. It asks the running Nix for its version, and
//! opens the `libnix_typecheck_*.so` beside it that is stamped with that version. Failing that it
//! prints one warning, and Nix goes on without the builtins.

#![expect(unsafe_code, reason = "it talks to the dynamic linker")]

mod builds;
mod linker;
mod preload;

use std::io::Write;

use builds::Build;

/// Nix calls no function of a plugin, so the dynamic linker has to.
#[used]
#[unsafe(link_section = ".init_array")]
static ON_LOAD: extern "C" fn() = on_load;

extern "C" fn on_load() {
    if let Err(problem) = load() {
        // A closed standard error is no reason to stop Nix.
        let _ = writeln!(std::io::stderr(), "warning: builtins.typecheck is off: {problem}");
    }
}

fn load() -> Result<(), String> {
    let loader = linker::own_path().ok_or("the plugin cannot find its own file.")?;
    let Some(running) = linker::nix_version() else {
        // The wrapped command may be a script that has yet to start Nix.
        if preload::is_pending() {
            return Ok(());
        }
        return Err("this Nix is linked statically and cannot run plugins. \
             Use the nix-typecheck command, and remove the plugin from plugin-files."
            .to_owned());
    };
    preload::withdraw(&loader);

    let builds = builds::beside(&loader);
    let mut refusal = None;
    for build in builds.iter().filter(|build| build.fits(&running)) {
        match linker::register(&build.path) {
            Ok(()) => return Ok(()),
            Err(reason) => refusal = Some(format!("does not fit this build of it ({reason})")),
        }
    }
    // Another copy of the plugin has added the builtins, so they are not off.
    if builds::another_is_loaded(&builds) {
        return Ok(());
    }
    Err(format!(
        "this is Nix {running}, but {} {}. \
         Rebuild the plugin for this Nix, or remove it from plugin-files.",
        loader.display(),
        refusal.unwrap_or_else(|| what_there_is(&builds)),
    ))
}

fn what_there_is(builds: &[Build]) -> String {
    if builds.is_empty() {
        return "has no libnix_typecheck_*.so beside it that can be read".to_owned();
    }
    let mut targets: Vec<_> = builds.iter().map(Build::target).collect();
    targets.sort_unstable();
    targets.dedup();
    format!("was built for Nix {}", targets.join(" and "))
}
