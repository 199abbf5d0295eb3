//! `nix-typecheck flake`. The flake is locked once. Then its outputs, each configuration and each
//! check file have an evaluator of their own, as the files of `check` do.

mod claims;
mod parts;

use std::path::PathBuf;

use claims::Claims;
use clap::ValueHint;
use evaluator::{Arena, Flake, Settings};
use host::wording::{count, listing};
use parts::Part;

use crate::arguments::{Checking, Output};
use crate::check::{self, Job, Load, Outcome, Tally, Texts};
use crate::diagnostic::{Diagnostic, file_name, survive};
use crate::{Status, nix, traces};

const EXAMPLES: &str = "\
Examples:
  nix-typecheck flake
  nix-typecheck flake /etc/nixos
  nix-typecheck flake --override-input nixpkgs ~/src/nixpkgs --format json

Inputs are read from the Nix store, where `nix flake archive` puts them.

Exit status: 0 if all holds, 1 for type errors, 2 if something could not be checked.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Options {
    /// The flake's folder, or one below it
    #[arg(default_value = ".", value_hint = ValueHint::DirPath)]
    path: PathBuf,
    /// Take the checkout at PATH for the input NAME, such as nixpkgs or home-manager/nixpkgs
    #[arg(long = "override-input", num_args = 2, value_names = ["NAME", "PATH"])]
    overrides: Vec<String>,
    /// Let the flake see the environment, the current system and files outside it
    #[arg(long)]
    impure: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    checking: Checking,
}

pub(crate) fn run(options: &Options) -> Status {
    let (flake, parts) = match plan(options) {
        Ok(plan) => plan,
        Err(faults) => {
            let work = |faults| faults;
            return check::run_jobs(
                vec![faults],
                &[],
                work,
                &options.output,
                &options.checking.evaluation,
                |_| String::new(),
            );
        }
    };
    let names: Vec<String> = parts.iter().map(Part::name).collect();
    let work = |part| vec![check_part(&flake, &part, options)];
    check::run_jobs(parts, &names, work, &options.output, &options.checking.evaluation, subject)
}

/// The locked flake and its parts, or why it has none.
fn plan(options: &Options) -> Result<(Flake, Vec<Part>), Vec<Outcome>> {
    let arena = Arena::new();
    // What is traced here is traced again when the outputs are checked.
    let (evaluator, _) = nix::evaluator(&arena, settings(options, |_| {}));
    let pairs = options.overrides.as_chunks().0.iter();
    let overrides: Vec<[&str; 2]> = pairs.map(|pair: &[String; 2]| [&*pair[0], &pair[1]]).collect();
    let planned = survive(&options.path, || {
        Ok(evaluator.lock_flake(&options.path, &overrides).map(|flake| {
            let parts = parts::find(&evaluator, &flake);
            (flake, parts)
        }))
    });
    let reasons: Vec<Box<Diagnostic>> = match planned {
        Ok(Ok(plan)) => return Ok(plan),
        Ok(Err(faults)) => faults.into_iter().map(Into::into).collect(),
        Err(bug) => vec![bug],
    };
    let sources = |file: &str| evaluator.source(file);
    Err(reasons.iter().map(|reason| Outcome::default().unchecked(reason, &sources)).collect())
}

fn settings(options: &Options, log: fn(&str)) -> Settings {
    Settings { is_pure: !options.impure, ..nix::settings(&options.checking.evaluation, log) }
}

fn check_part(flake: &Flake, part: &Part, options: &Options) -> Outcome {
    let (arena, mut texts) = (Arena::new(), Texts::default());
    let (evaluator, checker) = nix::evaluator(&arena, settings(options, traces::tell));
    let path = match part {
        Part::File(file) => file.on_disk.clone(),
        Part::Configuration { .. } => part.name().into(),
        Part::Outputs { .. } => flake.folder().join("flake.nix"),
    };
    let mut result = survive(&path, || {
        let claims = || Claims::of(&evaluator, flake);
        match part {
            Part::Outputs { listed } => {
                claims()?.check_outputs(&checker, &options.checking, listed)
            }
            Part::Configuration { kind, name } => {
                claims()?.check_configuration(&checker, &options.checking, kind, name)
            }
            Part::File(file) => {
                let load: Load<'_> =
                    &|nix| Claims::of(nix, flake)?.of_file(&options.checking, &file.in_store);
                let (settings, limits) =
                    (settings(options, traces::tell), options.checking.limits());
                let result;
                (result, texts) = Job { settings, limits, shard: None, load }.run();
                result
            }
        }
    });
    let errors = match &mut result {
        Ok(report) => &mut report.errors[..],
        Err(reason) => std::slice::from_mut(&mut reason.error),
    };
    for error in errors {
        error.message = flake.with_folders(&error.message, file_name);
    }
    let kept = texts.into_sources();
    let sources = |file: &str| kept(file).or_else(|| evaluator.source(file));
    let mut outcome = Outcome::of(&path, result, &options.output, &sources);
    let Tally { files, claims, outputs, configurations, .. } = &mut outcome.tally;
    match part {
        Part::Outputs { .. } => (*outputs, *files, *claims) = (*files, 0, 0),
        Part::Configuration { .. } => (*configurations, *files, *claims) = (*files, 0, 0),
        Part::File(_) => {}
    }
    outcome
}

/// "the outputs, 2 configurations and 3 claims in 1 file".
fn subject(tally: Tally) -> String {
    let parts = [
        (tally.outputs, "the outputs".into()),
        (tally.configurations, count(tally.configurations, "configuration")),
        (tally.files, tally.claims_in_files()),
    ];
    listing(parts.into_iter().filter(|&(number, _)| number > 0).map(|(_, text)| text), "and")
}
