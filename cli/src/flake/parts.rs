//! The parts of a flake that are checked each on their own.

use std::path::Path;

use annotate_snippets::Level;
use evaluator::{Evaluator, Flake, FlakeFile};
use host::{Segment, wording};

use super::claims::Claims;
use crate::diagnostic::file_name;
use crate::{check, report, terminal};

pub(super) enum Part {
    /// All but the outputs that are `listed`, whose configurations are parts themselves.
    Outputs {
        listed: Vec<Vec<u8>>,
    },
    Configuration {
        kind: Vec<u8>,
        name: Vec<u8>,
    },
    File(FlakeFile),
}

impl Part {
    pub(super) fn name(&self) -> String {
        match self {
            Part::Outputs { .. } => "the outputs".into(),
            Part::Configuration { kind, name } => {
                wording::path(&[kind, name].map(|step| Segment::Name(step.clone())))
            }
            Part::File(file) => file_name(&file.on_disk),
        }
    }
}

pub(super) fn find(evaluator: &Evaluator<'_>, flake: &Flake) -> Vec<Part> {
    // What keeps configurations from being listed is reported with the outputs.
    let configurations = Claims::of(evaluator, flake).and_then(|claims| claims.configurations());
    let configurations = configurations.unwrap_or_default();
    let listed = configurations.iter().map(|(kind, _)| kind.clone()).collect();
    let mut parts = vec![Part::Outputs { listed }];
    for (kind, names) in configurations {
        parts
            .extend(names.into_iter().map(|name| Part::Configuration { kind: kind.clone(), name }));
    }
    parts.extend(check_files(flake).into_iter().map(Part::File));
    parts
}

/// A check file of a flake inside this one would expect that flake's inputs.
fn check_files(flake: &Flake) -> Vec<FlakeFile> {
    let (mut files, own) = (flake.files(), flake.folder());
    let headers = files.iter().filter(|file| file.on_disk.ends_with("flake.nix"));
    let folders = headers.filter_map(|file| file.on_disk.parent()).filter(|&folder| folder != own);
    let others: Vec<_> = folders.map(Path::to_owned).collect();
    files.retain(|file| check::is_check_file(&file.on_disk));
    for folder in others {
        let left_out = files.extract_if(.., |file| file.on_disk.starts_with(&folder)).count();
        if left_out > 0 {
            let (files, folder) = (wording::count(left_out, "check file"), file_name(&folder));
            let note = format!("left out {files} in {folder}, which is a flake of its own");
            terminal::tell(&report::line(Level::NOTE, &note));
        }
    }
    files
}
