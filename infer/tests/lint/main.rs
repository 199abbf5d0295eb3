//! What `lint` finds, and what it is silent about.

mod calls;
mod limits;
mod names;
mod options;
mod values;

use host::{HostError, Limits, Obstacle, Severity};
use nix_typecheck_infer::{Linted, Linter};

/// The files that a case may import.
const FILES: [(&str, &str); 3] = [
    ("/helpers.nix", r#"{ lib }: { port = 80; greet = name: "hello ${name}"; unused = 1 + "a"; }"#),
    ("/package.nix", "{ lib, stdenv, withDocs ? false }: stdenv.mkDerivation { }"),
    ("/broken.nix", "{"),
];

fn lint_with(linter: &mut Linter, path: &str, text: &str) -> Linted {
    let read = |path: &[u8]| {
        let file = FILES.iter().find(|file| file.0.as_bytes() == path);
        file.map(|file| (path.to_vec(), file.1.into())).ok_or_else(|| {
            let severity = Severity::Undecided(Obstacle::Host);
            Box::new(HostError { severity, message: "no such file".into(), position: None })
        })
    };
    linter.lint(path.as_bytes(), text.as_bytes(), &read)
}

fn lint(text: &str) -> Linted {
    lint_with(&mut Linter::new(Limits::default()), "/flake.nix", text)
}

/// Lints each line of `cases` in place of the `@` in `frame`. A line with a finding has it between
/// `«` and `»`, and some words of the message after ` # `. Any other must have none.
#[track_caller]
fn check(frame: &str, cases: &str) {
    let mut failures = Vec::new();
    for case in cases.lines().map(str::trim).filter(|case| !case.is_empty()) {
        let (code, words) = case.split_once(" # ").unwrap_or((case, ""));
        let marked = frame.replace('\n', " ").replace('@', code);
        let expected = marked.find('«').zip(marked.find('»'));
        let expected = expected.map(|(start, end)| (start, end - start - '«'.len_utf8()));
        let Linted { findings, skipped, .. } = lint(&marked.replace(['«', '»'], ""));
        let places = findings.iter().flat_map(|finding| &finding.position);
        let places = places.map(|place| (place.column as usize - 1, place.length as usize));
        if !places.clone().eq(expected)
            || skipped.is_some()
            || findings.iter().any(|finding| !finding.message.contains(words))
        {
            let text = marked.replace(['«', '»'], "");
            let found = places.zip(&findings).map(|((start, length), finding)| {
                format!("\n    «{}» {}", &text[start..start + length], finding.message)
            });
            failures.push(format!("{case}{}", found.collect::<String>()));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

/// A frame in which `x` and `f` are unknown.
const PLAIN: &str = "{ lib, pkgs, x, f, ... }: @";
