//! Terms as S-expressions, whose outermost parentheses may be left out.
//!
//! | Written | Means |
//! |---|---|
//! | `(cons A h t)`, `(pi x A B)` | A former of [`KEYWORDS`] and its parts; a binder's name comes first |
//! | `(f a b)`, `(-> A B C)`, `(fn x y t)` | Applications, plain function types, lambdas |
//! | `_` | `unit`, for an annotation that does not matter |
//! | `U1`, `#1`, `7`, `(+7 n)` | A universe, a de Bruijn index, a numeral, seven successors |
//! | `'text`, `int:1`, `float:1.5` | Literals |
//! | `(assume:1 A)`, `(weaken:1 t)`, `(label A)` | The kernel's own formers |
//! | `$` | The hole of a template |

use std::iter::Peekable;
use std::str::SplitWhitespace;

use super::tree::{Head, KEYWORDS, Tree};

/// Closed terms that any test may name.
const PRELUDE: &[(&str, &str)] = &[
    ("add", "ann (fn m n (nat-elim (fn _ nat) n (fn _ r (succ r)) m)) (-> nat nat nat)"),
    ("times", "ann (fn m n (nat-elim (fn _ nat) 0 (fn _ r (add n r)) m)) (-> nat nat nat)"),
    ("not", "ann (fn b (bool-elim (fn _ bool) false true b)) (-> bool bool)"),
    ("even", "ann (fn n (nat-elim (fn _ bool) true (fn _ r (not r)) n)) (-> nat bool)"),
    ("length", "ann (fn l (list-elim nat (fn _ nat) 0 (fn _ _ r (succ r)) l)) (-> (list nat) nat)"),
    (
        "count-down",
        "ann (fn n (nat-elim (fn _ (list nat)) (nil _) (fn k r (cons _ k r)) n)) (-> nat (list nat))",
    ),
    ("nat-or-bool", "ann (fn b (bool-elim (fn _ U0) nat bool b)) (-> bool U0)"),
    // A Boolean that no budget is enough to compute.
    ("endless", "even 1000000000000000"),
];

pub(crate) fn parse(source: &str) -> Tree {
    let spaced = format!("({source})").replace('(', " ( ").replace(')', " ) ");
    let mut parser = Parser { words: spaced.split_whitespace().peekable(), scope: Vec::new() };
    let tree = parser.term();
    assert_eq!(parser.words.next(), None, "too many parentheses in {source}");
    tree
}

struct Parser<'a> {
    words: Peekable<SplitWhitespace<'a>>,
    scope: Vec<&'a str>,
}

impl<'a> Parser<'a> {
    fn word(&mut self) -> &'a str {
        self.words.next().expect("a parenthesis is not closed")
    }

    fn term(&mut self) -> Tree {
        let word = self.word();
        if word != "(" {
            return self.atom(word);
        }
        let first = *self.words.peek().expect("a parenthesis is not closed");
        let tree = match (first, head(first)) {
            ("fn", _) => self.skip().lambdas(),
            ("->", _) => self.skip().arrows(),
            (_, Some(head)) if !head.roles().is_empty() => self.skip().former(head),
            _ => self.applications(),
        };
        assert_eq!(self.word(), ")", "too many parts for {first}");
        tree
    }

    fn skip(&mut self) -> &mut Self {
        self.word();
        self
    }

    fn atom(&self, word: &str) -> Tree {
        if word == "_" {
            Head::Unit.of([])
        } else if let Some(index) = self.scope.iter().rev().position(|&name| name == word) {
            Head::Var(index as u32).of([])
        } else if let Ok(count) = word.parse() {
            Head::Succ(count).of([Head::Zero.of([])])
        } else if let Some((_, source)) = PRELUDE.iter().find(|(name, _)| *name == word) {
            parse(source)
        } else {
            let head = head(word).filter(|head| head.roles().is_empty());
            head.unwrap_or_else(|| panic!("{word} is not a term")).of([])
        }
    }

    fn under(&mut self, name: &'a str, body: fn(&mut Self) -> Tree) -> Tree {
        self.scope.push(name);
        let body = body(self);
        self.scope.pop();
        body
    }

    fn former(&mut self, head: Head) -> Tree {
        let last = head.roles().len() - 1;
        let name = (head.binders(last) == 1).then(|| self.word());
        head.of((0..=last).map(|position| match name {
            Some(name) if position == last => self.under(name, Self::term),
            _ => self.term(),
        }))
    }

    fn lambdas(&mut self) -> Tree {
        let mut ahead = self.words.clone();
        if ahead.next() == Some("(") || ahead.next() == Some(")") {
            return self.term();
        }
        let name = self.word();
        Head::Lam.of([Head::Unit.of([]), self.under(name, Self::lambdas)])
    }

    fn arrows(&mut self) -> Tree {
        let domain = self.term();
        if self.words.peek() == Some(&")") {
            return domain;
        }
        Head::Pi.of([domain, self.under("_", Self::arrows)])
    }

    fn applications(&mut self) -> Tree {
        let mut function = self.term();
        while self.words.peek() != Some(&")") {
            function = Head::App.of([function, self.term()]);
        }
        function
    }
}

fn head(word: &str) -> Option<Head> {
    fn after<T: std::str::FromStr>(prefix: &str, word: &str) -> Option<T> {
        word.strip_prefix(prefix)?.parse().ok()
    }
    (KEYWORDS.iter().find(|row| row.0 == word).map(|row| row.1))
        .or_else(|| after("#", word).map(Head::Var))
        .or_else(|| after("U", word).map(Head::Universe))
        .or_else(|| after("+", word).map(Head::Succ))
        .or_else(|| after("'", word).map(|text: String| Head::Text(text.leak())))
        .or_else(|| after("int:", word).map(Head::Int))
        .or_else(|| after("float:", word).map(|float: f64| Head::Float(float.to_bits())))
        .or_else(|| after("assume:", word).map(Head::Assume))
        .or_else(|| after("weaken:", word).map(Head::Weaken))
        .or_else(|| (word == "label").then_some(Head::Label))
        .or_else(|| (word == "$").then_some(Head::Hole))
}
