//! The words and signs of a signature.

use winnow::combinator::{alt, delimited, repeat};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::stream::LocatingSlice;
use winnow::token::{any, one_of, take_till, take_while};

use crate::{Span, SyntaxError};

/// No signature is longer than this, in bytes.
const LENGTH_LIMIT: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    /// Its text is without the quotes.
    Quoted,
    Sign,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'text> {
    pub(super) kind: Kind,
    pub(super) text: &'text str,
    pub(super) span: Span,
}

type Input<'text> = LocatingSlice<&'text str>;

/// The tokens of `text`, of which the last is [`Kind::End`].
pub(super) fn split(text: &str, offset: u32) -> Result<Vec<Token<'_>>, SyntaxError> {
    let mut last = Span { start: offset, end: offset };
    if text.len() > LENGTH_LIMIT {
        return Err(SyntaxError::new("the signature is too long", last));
    }
    let mut input = Input::new(text);
    let mut tokens = Vec::new();
    while let Ok(((), ((kind, text), range))) = (blank, token.with_span()).parse_next(&mut input) {
        last = Span { start: offset + range.start as u32, end: offset + range.end as u32 };
        tokens.push(Token { kind, text, span: last });
    }
    tokens.push(Token { kind: Kind::End, text: "", span: last });
    Ok(tokens)
}

fn blank(input: &mut Input<'_>) -> Result<(), EmptyError> {
    let comment = ('#', take_till(0.., '\n')).void();
    repeat(0.., alt((take_while(1.., char::is_whitespace).void(), comment))).parse_next(input)
}

/// Fails only at the end: whatever is no word is a sign, for the grammar to refuse.
fn token<'text>(input: &mut Input<'text>) -> Result<(Kind, &'text str), EmptyError> {
    let letters = || take_while(1.., ('a'..='z', 'A'..='Z', '0'..='9', '_', '\''));
    let hyphenated = repeat::<_, _, (), _, _>(0.., (one_of('-'), letters()));
    alt((
        (letters(), hyphenated).take().map(|text| (Kind::Word, text)),
        delimited('"', take_till(0.., ['"', '\n']), '"').map(|text| (Kind::Quoted, text)),
        alt(("::", "->", "...", "${", any.take())).map(|text| (Kind::Sign, text)),
    ))
    .parse_next(input)
}
