//! The words, numbers and signs of a program.

use syntax::Span;
use winnow::combinator::{alt, opt, repeat};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::stream::{AsChar, LocatingSlice, Location};
use winnow::token::{any, one_of, take_till, take_while};

const KEYWORDS: [&str; 9] = ["else", "false", "fby", "if", "next", "nil", "then", "true", "where"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Name,
    Number,
    /// A keyword, or whatever else the grammar must know by its text or refuse.
    Sign,
    End,
}

#[derive(Clone, Copy)]
pub(crate) struct Token<'text> {
    pub(crate) class: Class,
    pub(crate) text: &'text [u8],
    pub(crate) span: Span,
}

type Input<'text> = LocatingSlice<&'text [u8]>;

pub(crate) struct Tokens<'text>(Input<'text>);

impl<'text> Tokens<'text> {
    pub(crate) fn new(text: &'text [u8]) -> Self {
        Tokens(Input::new(text))
    }

    /// The next token. The end is placed just after the last one.
    pub(crate) fn next(&mut self) -> Token<'text> {
        let last = self.0.current_token_start();
        let token = (blank, class.with_taken().with_span()).parse_next(&mut self.0);
        let ((), ((class, text), range)) = token.unwrap_or(((), ((Class::End, b""), last..last)));
        let is_keyword = KEYWORDS.iter().any(|keyword| keyword.as_bytes() == text);
        let span = Span { start: range.start as u32, end: range.end as u32 };
        Token { class: if is_keyword { Class::Sign } else { class }, text, span }
    }
}

fn blank(input: &mut Input<'_>) -> Result<(), EmptyError> {
    let comment = ("--", take_till(0.., [b'\n', b'\r'])).void();
    repeat(
        0..,
        alt((
            take_while(1.., |byte: u8| byte.is_ascii_whitespace()).void(),
            "\u{feff}".void(),
            comment,
        )),
    )
    .parse_next(input)
}

/// Fails only at the end.
fn class(input: &mut Input<'_>) -> Result<Class, EmptyError> {
    let letters = take_while(0.., (AsChar::is_alphanum, b'_', b'\''));
    let digits = || take_while(1.., AsChar::is_dec_digit);
    let exponent = (one_of([b'e', b'E']), opt(one_of([b'+', b'-'])), digits());
    let character = (any, take_while(0..=3, 0x80..=0xbf_u8)).take();
    alt((
        (one_of((AsChar::is_alpha, b'_')), letters).value(Class::Name),
        (digits(), opt((b'.', digits())), opt(exponent)).value(Class::Number),
        alt(("==", "!=", "<=", ">=", "&&", "||", "//", character)).value(Class::Sign),
    ))
    .parse_next(input)
}
