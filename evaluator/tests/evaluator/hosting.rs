//! The evaluator as a host.

use host::{Build, Host, Place, Source};
use nix_typecheck_evaluator::Settings;
use syntax::Span;

use crate::{gives, with_evaluator};

#[test]
fn in_values_that_a_program_built() {
    with_evaluator(Settings::default(), |evaluator| {
        let source = evaluator.add_source(Source::new("data", b"a\n bc".to_vec()));
        let (first, second) = (Span { start: 0, end: 1 }, Span { start: 3, end: 5 });
        let null = evaluator.build(Build::Null);
        let list = evaluator.list_in(source, &[(first, null), (second, null)]);
        let set = evaluator.set_in(source, &[(b"a", first, null), (b"a", second, list)]);
        for place in [Place::Element(list, 1), Place::Attribute(set, evaluator.symbol(b"a"))] {
            let position = evaluator.position(place).unwrap();
            assert_eq!(
                (position.file.as_str(), position.line, position.column, position.length),
                ("data", 2, 2, 2)
            );
        }
    });
}

#[test]
fn the_global_derivation_is_recognised() {
    with_evaluator(Settings::default(), |evaluator| {
        let answers =
            ["x: x", "map", "(x: x) derivation", "{ outputs ? 1, ... }: 1"].map(|source| {
                let value = evaluator.evaluate_expression(source.as_bytes(), "/".as_ref()).unwrap();
                evaluator.is_derivation_function(value)
            });
        assert_eq!(answers, [false, false, true, false]);
    });
}

#[test]
fn the_parser_knows_every_builtin() {
    gives("toString (builtins.attrNames builtins)", &format!("{:?}", syntax::BUILTINS));
}
