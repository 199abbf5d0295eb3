//! Seeded nonsense for our readers, which must answer without a crash.

use host::Source;
use nix_typecheck_evaluator::{ErrorKind, Settings};

use crate::generator::Generator;
use crate::{run_with, seeds};

const TOKENS: &[&str] = &[
    "a", "b", " ", " ", " ", "\n", "\r", "1", "1.5", "1e", ".", ".", "...", "or", "let ", " in ",
    "rec", "with ", "if ", " then ", " else ", "assert ", "inherit ", "=", ";", ";", ":", ",", "@",
    "?", "(", ")", "[", "]", "{", "}", "${", "\"", "''", "'", "\\", "$", "/", "./", "~/", "~", "<",
    ">", "//", "++", "+", "-", "!", "->", "|>", "#", "/*", "*/", "é", "\0", "__curPos", "a = 1;",
    "a.b", "{ a }:", "true",
];

/// Whatever happens, a syntax error lies inside the source and evaluation ends.
fn exercise(text: &[u8]) -> bool {
    let source = Source::new("fuzz", text.to_vec());
    let parsed = syntax::parse(text, b"/absent");
    let span = parsed.as_ref().map_or_else(|error| error.span, |tree| tree.span(tree.root()));
    assert!(span.start <= span.end && span.end as usize <= text.len(), "{}", text.escape_ascii());
    assert_eq!(source.offset(&source.position(span)), Some(span.start as usize));
    // Paths are only parsed, so that no file is read.
    if !text.contains(&b'/') {
        let settings = Settings {
            depth_limit: 500,
            memory_limit: 64 << 20,
            search_path: Vec::new(),
            ..Settings::default()
        };
        let outcome = run_with(settings, text, "/absent".as_ref());
        assert_eq!(outcome.is_err_and(|error| error.kind == ErrorKind::Syntax), parsed.is_err());
    }
    parsed.is_ok()
}

#[test]
fn token_soup() {
    for seed in seeds() {
        let mut generator = Generator::new(seed);
        let accepted = (0..60_000).filter(|_| {
            exercise(format!("with {{ a = 1; }}; {}", generator.soup(TOKENS, 9)).as_bytes())
        });
        assert!((1000..30_000).contains(&accepted.count()));
    }
}

#[test]
fn damaged_programs() {
    for seed in seeds() {
        let mut generator = Generator::new(seed);
        let mut accepted = 0;
        for _ in 0..6000 {
            let mut text = generator.program().into_bytes();
            let start = generator.below(text.len());
            let end = text.len().min(start + generator.below(4));
            let patch = if generator.below(8) == 0 {
                vec![generator.below(256) as u8]
            } else {
                generator.soup(TOKENS, 2).into_bytes()
            };
            text.splice(start..end, patch);
            accepted += usize::from(exercise(&text));
        }
        assert!((500..5000).contains(&accepted), "{accepted}");
    }
}

#[test]
fn regular_expression_soup() {
    for seed in seeds() {
        let pieces = [
            "a", "b", ".", "(", ")", "()", "[", "]", "[^", "-", "^", "$", "*", "+", "?", "|",
            "{0}", "{2,}", "{", "\\", "[:", ":]", "[.", "é",
        ];
        let mut generator = Generator::new(seed);
        let mut compiled = 0;
        for _ in 0..20_000 {
            let (pattern, text) =
                (generator.soup(&pieces, 8), generator.soup(&["a", "b", "é", "-"], 6));
            let Ok(regex) = formats::Regex::new(pattern.as_bytes()) else { continue };
            compiled += 1;
            assert_eq!(
                regex.is_match(text.as_bytes()),
                regex.captures(text.as_bytes()).is_some(),
                "{pattern}"
            );
            let mut end = 0;
            for (range, groups) in regex.find_all(text.as_bytes()).unwrap() {
                assert!(end <= range.start && range.end <= text.len(), "{pattern}");
                assert!(
                    groups
                        .iter()
                        .flatten()
                        .all(|group| range.start <= group.start && group.end <= range.end),
                    "{pattern}"
                );
                end = range.end;
            }
        }
        assert!(compiled > 3000, "{compiled}");
    }
}
