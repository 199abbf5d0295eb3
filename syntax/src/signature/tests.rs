use super::{Type, parse};

#[track_caller]
fn check(text: &str, expected: &str) {
    let outcome = match parse(text) {
        Ok(signature) => signature.type_.to_string(),
        Err(error) => format!("{}: {error}", error.span.start),
    };
    assert_eq!(outcome, expected);
}

#[test]
fn reads_what_libraries_write() {
    check("f :: (a->b) -> [ a ] -> [b]", "(a -> b) -> [a] -> [b]");
    check("sub.f' : bool -> string | Null # why\n -> T", "Bool -> (String | Null) -> T");
    check(
        "List a -> NullOr Function -> attrsOf int",
        "[a] -> (Null | Function) -> { [String] :: Int; }",
    );
    check("{ a :: Int, b? :: b', ... }", "{ a :: Int; b? :: b'; ... }");
    check("{ a ? Int; b :: List ? [ ] }", "{ a? :: Int; b? :: List; }");
    check("{ _type = \"x\"; ${name} :: a }", "{ _type :: \"x\"; [String] :: a; }");
    check("When a -> Is (Int | Float)", "When a -> Is (Int | Float)");
}

#[test]
fn later_lines_define_aliases() {
    let type_ = parse("f :: Pair -> Other\nPair :: { a :: Item }\nItem :: [x]").unwrap().type_;
    assert_eq!(type_.variables(), ["x"]);
    let Type::Function(domain, result) = type_ else { panic!() };
    assert!(matches!((*domain, *result), (Type::Alias(..), Type::Unknown(..))));
}

#[test]
fn errors_have_places() {
    check("", "0: expected a type, found the end of the type");
    check("f :: String -> :: Int", "15: expected a type, found '::'");
    check("f :: [a], sorted", "8: expected '->', '|' or the end, found ','");
    check("f :: (a -> b", "11: expected ')', found the end of the type");
    check("{ a :: b; a :: c }", "10: the set already has this entry");
    check("f :: Rule min (a)", "10: expected '->', '|' or the end, found 'min'");
    check("f :: Ty\nTy :: [Ty]", "8: 'Ty' is defined in terms of itself");
    check("f :: a\ng :: b", "7: the signature defines 'g' and does not use it");
}

#[test]
fn size_is_bounded() {
    let doubling: String = (0..30).map(|n| format!("\nT{n} :: T{0} -> T{0}", n + 1)).collect();
    for text in ["[".repeat(50_000), "a -> ".repeat(5_000) + "a", format!("f :: T0{doubling}")] {
        assert!(parse(&text).unwrap_err().message.contains("too large"));
    }
    check(&"a".repeat(100_000), "0: the signature is too long");
}

#[test]
fn no_sequence_of_tokens_panics() {
    let words = ["a", "Ty", "List", "When", "::", "->", "(", "[", "{", "}", "?", "\"", "é"];
    for number in 0..words.len().pow(5) {
        let word = |place| words[number / words.len().pow(place) % words.len()];
        let _ = parse(&[0, 1, 2, 3, 4].map(word).join(" "));
    }
}
