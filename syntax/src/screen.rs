//! Stands between bytes and rnix, which wants UTF-8, recurses without limit on some forms, and
//! takes quadratic time on others.
//!
//! rnix is given a masked copy with the same offsets. Lowering reads all text from the original.

use rnix::SyntaxKind::*;
use rnix::{ParseError, SyntaxKind};

use crate::{HEIGHT_LIMIT, Span, SyntaxError};

/// The most bytes of one source.
pub const SIZE_LIMIT: usize = 256 << 20;
const TOKEN_LIMIT: usize = 20_000_000;
/// For each token in a run of path characters, rnix reads to the end of the run.
const RUN_LIMIT: usize = 4096;
/// rnix's own limit on parentheses, sets, lambdas, `let`, `if` and `with` inside one another.
const NESTING_LIMIT: usize = 512;

/// The most bytes, and the most levels, of a source that needs only a glance.
const PLAIN_SIZE: usize = 128 << 10;
pub(crate) const PLAIN_HEIGHT: usize = 500;

/// Source that rnix can be trusted with.
pub(crate) struct Screened {
    pub(crate) text: String,
    /// Enough stack to parse and drop it, even if recovery from errors nests every token.
    pub(crate) stack: usize,
    /// The token at which the tree is tallest.
    tallest: Span,
}

/// Source that is safe to try without a look at its tokens. It must still be screened if it then
/// fails, or is taller than [`PLAIN_HEIGHT`].
pub(crate) fn glance(original: &[u8]) -> Option<Screened> {
    // A run past the limit would fill one of these.
    let is_unbroken = |chunk: &[u8]| !chunk.iter().any(u8::is_ascii_whitespace);
    if original.len() > PLAIN_SIZE
        || refusal(original).is_some()
        || original.chunks_exact(RUN_LIMIT / 2).any(is_unbroken)
    {
        return None;
    }
    let lists = original.iter().filter(|&&byte| byte == b'[').count();
    Some(Screened {
        text: mask(original),
        stack: stack_for(original.len(), lists),
        tallest: Span::default(),
    })
}

fn stack_for(tokens: usize, lists: usize) -> usize {
    (64 << 10) + 4096 * tokens.min(NESTING_LIMIT) + 512 * lists + 160 * tokens
}

pub(crate) fn screen(original: &[u8]) -> Result<Screened, SyntaxError> {
    if let Some(message) = refusal(original) {
        return Err(SyntaxError::new(message, Span::default()));
    }
    let text = mask(original);
    let mut height = Height::default();
    let (mut tokens, mut lists, mut offset, mut run_end) = (0, 0, 0, 0);
    let mut divisions = Vec::new();
    for (kind, token) in rnix::tokenize(&text) {
        let span = Span { start: offset as u32, end: (offset + token.len()) as u32 };
        offset += token.len();
        if kind.is_trivia() {
            continue;
        }
        if offset > run_end && kind != TOKEN_STRING_START {
            let is_in_run = |byte: &&u8| byte.is_ascii_alphanumeric() || b"._+-<".contains(byte);
            let is_text_next = kind == TOKEN_INTERPOL_END;
            let run = if is_text_next {
                0
            } else {
                original[offset..].iter().take_while(is_in_run).count()
            };
            run_end = offset + run;
            if run > RUN_LIMIT {
                let message = format!("more than {RUN_LIMIT} characters of code without a space");
                return Err(SyntaxError::new(message, span));
            }
        }
        // rnix takes the `a/` of `a/(b)` for a path.
        if kind == TOKEN_ERROR
            && token.find('/') == Some(token.len() - 1)
            && text[offset..].starts_with('(')
        {
            divisions.push(offset - 1);
        }
        tokens += 1;
        lists += usize::from(kind == TOKEN_L_BRACK);
        if tokens > TOKEN_LIMIT {
            return Err(SyntaxError::new(
                format!("the source has more than {TOKEN_LIMIT} tokens"),
                span,
            ));
        }
        height.add(kind, span)?;
    }
    let mut text = text;
    for offset in divisions {
        text.replace_range(offset..=offset, "*");
    }
    Ok(Screened { text, stack: stack_for(tokens, lists), tallest: height.tallest })
}

fn refusal(text: &[u8]) -> Option<String> {
    let cause = match text {
        [0xEF, 0xBB, 0xBF, ..] => "starts with a byte-order mark",
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [1..=127, 0, _, 0, ..] | [0, 1..=127, 0, _, ..] => {
            "is UTF-16"
        }
        _ if text.len() > SIZE_LIMIT => {
            return Some(format!("the source is larger than {} MiB", SIZE_LIMIT >> 20));
        }
        _ => return None,
    };
    Some(format!("the file {cause}, which Nix does not accept; save it as plain UTF-8"))
}

/// Hides the bytes that only rnix takes for white space, and ends comments where Nix does.
fn mask(text: &[u8]) -> String {
    let masked = text.iter().map(|&byte| match byte {
        0x80.. | 0x0B | 0x0C => 1,
        b'\r' => b'\n',
        _ => byte,
    });
    String::from_utf8(masked.collect()).expect("only ASCII is left")
}

/// An upper bound on the height of the tree: any token of an expression may add a level, but
/// bindings, list elements and the parts of a string stand side by side.
#[derive(Default)]
struct Height {
    outer: Vec<Level>,
    current: Level,
    /// The tokens of the unfinished expressions in `outer`.
    above: usize,
    greatest: usize,
    tallest: Span,
}

/// The inside of one pair of brackets.
#[derive(Clone, Copy, Default)]
struct Level {
    is_sequence: bool,
    is_inherit: bool,
    /// The tokens of the current expression.
    chain: usize,
    /// The height of its tallest bracketed part.
    part: usize,
    /// The height of the tallest expression before it.
    finished: usize,
    previous: Option<SyntaxKind>,
}

impl Height {
    fn add(&mut self, kind: SyntaxKind, span: Span) -> Result<(), SyntaxError> {
        let is_bracket = matches!(kind, TOKEN_R_BRACK | TOKEN_R_BRACE | TOKEN_R_PAREN);
        if (is_bracket || matches!(kind, TOKEN_INTERPOL_END | TOKEN_STRING_END))
            && let Some(outer) = self.outer.pop()
        {
            let inner = std::mem::replace(&mut self.current, outer);
            self.above -= outer.chain;
            self.current.part = outer.part.max(inner.finished.max(inner.chain + inner.part));
            return Ok(());
        }
        let level = &mut self.current;
        let joins = |kind| matches!(kind, TOKEN_DOT | TOKEN_OR);
        let is_joined = joins(kind) || level.previous.replace(kind).is_some_and(joins);
        if matches!(kind, TOKEN_SEMICOLON | TOKEN_COMMA)
            || ((level.is_sequence || level.is_inherit) && !is_joined)
        {
            level.finished = level.finished.max(level.chain + level.part);
            (level.chain, level.part) = (0, 0);
        }
        level.previous = Some(kind);
        level.is_inherit = kind == TOKEN_INHERIT || (level.is_inherit && kind != TOKEN_SEMICOLON);
        level.chain += 1;
        let height = self.above + level.chain + level.part;
        if height > HEIGHT_LIMIT {
            let message =
                format!("the expression is nested or chained more than {HEIGHT_LIMIT} tokens deep");
            return Err(SyntaxError::new(message, span));
        }
        if height > self.greatest {
            (self.greatest, self.tallest) = (height, span);
        }
        if let TOKEN_L_BRACK | TOKEN_L_BRACE | TOKEN_L_PAREN | TOKEN_INTERPOL_START
        | TOKEN_STRING_START = kind
        {
            self.above += level.chain;
            let is_sequence = matches!(kind, TOKEN_L_BRACK | TOKEN_STRING_START);
            self.outer.push(std::mem::replace(level, Level { is_sequence, ..Level::default() }));
        }
        Ok(())
    }
}

impl Screened {
    /// Puts one of rnix's errors in the user's terms.
    pub(crate) fn explain(&self, error: &ParseError, original: &[u8]) -> SyntaxError {
        let (range, wanted) = match error {
            ParseError::UnexpectedWanted(_, range, wanted) => (Some(range), &**wanted),
            ParseError::Unexpected(range)
            | ParseError::UnexpectedExtra(range)
            | ParseError::UnexpectedDoubleBind(range)
            | ParseError::DuplicatedArgs(range, _) => (Some(range), &[][..]),
            ParseError::UnexpectedEOFWanted(wanted) => (None, &**wanted),
            ParseError::RecursionLimitExceeded => {
                let message = format!("expressions are nested more than {NESTING_LIMIT} deep");
                return SyntaxError::new(message, self.tallest);
            }
            _ => (None, &[][..]),
        };
        let Some(range) = range else {
            let end = self.text.trim_end().len() as u32;
            let message = format!("syntax error, unexpected end of file{}", expecting(wanted));
            return SyntaxError::new(message, Span { start: end, end });
        };
        let start = u32::from(range.start());
        if wanted.contains(&TOKEN_STRING_END) {
            let quote = Span { start: start.saturating_sub(1), end: start };
            return SyntaxError::new("syntax error, this string is not closed", quote);
        }
        let rest = &self.text[start as usize..];
        let (kind, token) = rnix::tokenize(rest).next().unwrap_or((TOKEN_ERROR, ""));
        let span = Span { start, end: start + token.len() as u32 };
        match kind {
            TOKEN_ERROR if token.starts_with("/*") => SyntaxError::new(
                "syntax error, this comment is not closed",
                Span { start, end: start + 2 },
            ),
            TOKEN_ERROR if token.ends_with('/') => {
                SyntaxError::new("path has a trailing slash", span)
            }
            _ => unexpected(original, span, &expecting(wanted)),
        }
    }
}

/// The error for a token that has no place where it is.
pub(crate) fn unexpected(text: &[u8], mut span: Span, expecting: &str) -> SyntaxError {
    let ahead = &text[span.start as usize..text.len().min(span.start as usize + 40)];
    let ahead = String::from_utf8_lossy(ahead);
    let token: String = ahead.chars().take(span.of(text).len()).collect();
    if token.len() > span.of(text).len() && !token.contains(char::REPLACEMENT_CHARACTER) {
        span.end = span.start + token.len() as u32;
    }
    let token =
        if token.starts_with(['"', '\'']) { token } else { token.escape_debug().to_string() };
    SyntaxError::new(format!("syntax error, unexpected '{token}'{expecting}"), span)
}

fn expecting(wanted: &[SyntaxKind]) -> String {
    let name = |kind: &SyntaxKind| match kind {
        TOKEN_ASSIGN => Some("'='"),
        TOKEN_COLON => Some("':'"),
        TOKEN_ELLIPSIS => Some("'...'"),
        TOKEN_ELSE => Some("'else'"),
        TOKEN_IDENT => Some("a name"),
        TOKEN_L_BRACE => Some("'{'"),
        TOKEN_R_BRACE | TOKEN_INTERPOL_END => Some("'}'"),
        TOKEN_R_PAREN => Some("')'"),
        TOKEN_SEMICOLON => Some("';'"),
        TOKEN_STRING_END => Some("the end of the string"),
        TOKEN_THEN => Some("'then'"),
        _ => None,
    };
    match wanted.iter().filter_map(name).collect::<Vec<_>>().join(" or ") {
        _ if wanted.contains(&TOKEN_L_PAREN) => ", expecting an expression".to_owned(),
        names if names.is_empty() => names,
        names => format!(", expecting {names}"),
    }
}
