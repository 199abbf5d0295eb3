//! Reads POSIX extended regular expressions, in the dialect of the C++ library that Nix uses.

use regex_syntax::hir::{Capture, Class, ClassBytes, ClassBytesRange, Dot, Hir, Look, Repetition};

use crate::RegexError;

/// Compiling recurses once per group and repetition.
pub(crate) const DEPTH_LIMIT: u32 = 200;

/// A pattern as a tree.
pub(crate) struct Translation {
    pub(crate) tree: Hir,
    pub(crate) groups: usize,
    pub(crate) has_alternatives: bool,
}

/// Translates a pattern, with `end` standing for each `$`.
pub(crate) fn translate(pattern: &[u8], end: Hir) -> Result<Translation, RegexError> {
    let mut reader = Reader { rest: pattern, end, groups: 0, has_alternatives: false };
    let (tree, _) = reader.alternatives(0)?;
    if !reader.rest.is_empty() {
        return Err(RegexError::Syntax("a `)` closes no group"));
    }
    Ok(Translation {
        tree,
        groups: reader.groups as usize,
        has_alternatives: reader.has_alternatives,
    })
}

struct Reader<'pattern> {
    rest: &'pattern [u8],
    end: Hir,
    groups: u32,
    has_alternatives: bool,
}

/// A tree and its height.
type Measured = (Hir, u32);

impl<'pattern> Reader<'pattern> {
    fn eat(&mut self, text: &[u8]) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self, otherwise: &'static str) -> Result<u8, RegexError> {
        self.rest.split_off_first().copied().ok_or(RegexError::Syntax(otherwise))
    }

    fn alternatives(&mut self, depth: u32) -> Result<Measured, RegexError> {
        if depth > DEPTH_LIMIT {
            return Err(RegexError::TooDeep);
        }
        let (mut branches, mut height) = (Vec::new(), 0);
        loop {
            let mut terms = Vec::new();
            while !matches!(self.rest.first(), None | Some(b'|' | b')')) {
                let (term, term_height) = self.term(depth)?;
                terms.push(term);
                height = height.max(term_height);
            }
            branches.push(Hir::concat(terms));
            if !self.eat(b"|") {
                return Ok((Hir::alternation(branches), height));
            }
            self.has_alternatives = true;
        }
    }

    fn term(&mut self, depth: u32) -> Result<Measured, RegexError> {
        let (mut tree, mut height) = match self.next("it ends too early")? {
            b'^' => return Ok((Hir::look(Look::Start), 0)),
            b'$' => return Ok((self.end.clone(), 0)),
            b'*' | b'+' | b'?' | b'{' => {
                return Err(RegexError::Syntax("nothing is there to repeat"));
            }
            b'.' => (Hir::dot(Dot::AnyByte), 0),
            b'[' => (self.bracket()?, 0),
            b'(' => self.group(depth)?,
            b'\\' => match self.next("it ends in a backslash")? {
                byte if br".[\()*+?{|^$".contains(&byte) => (Hir::literal([byte]), 0),
                _ => {
                    return Err(RegexError::Syntax(
                        r"only one of `.[\()*+?{|^$` may follow a backslash",
                    ));
                }
            },
            byte => (Hir::literal([byte]), 0),
        };
        while let Some((min, max)) = self.repetition()? {
            height += 1;
            if height > DEPTH_LIMIT {
                return Err(RegexError::TooDeep);
            }
            tree = Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(tree) });
        }
        Ok((tree, height))
    }

    fn group(&mut self, depth: u32) -> Result<Measured, RegexError> {
        self.groups += 1;
        let index = self.groups;
        let (inside, height) = self.alternatives(depth + 1)?;
        self.next("a `(` is not closed")?;
        Ok((Hir::capture(Capture { index, name: None, sub: Box::new(inside) }), height + 1))
    }

    fn repetition(&mut self) -> Result<Option<(u32, Option<u32>)>, RegexError> {
        for (sign, bounds) in [(b"*", (0, None)), (b"+", (1, None)), (b"?", (0, Some(1)))] {
            if self.eat(sign) {
                return Ok(Some(bounds));
            }
        }
        if !self.eat(b"{") {
            return Ok(None);
        }
        let malformed = RegexError::Syntax("a count is not `{n}`, `{n,}` or `{n,m}` with n ≤ m");
        let least = self.number()?.ok_or(malformed)?;
        let most = if self.eat(b",") { self.number()? } else { Some(least) };
        if !self.eat(b"}") || most.is_some_and(|most| most < least) {
            return Err(malformed);
        }
        Ok(Some((least, most)))
    }

    fn number(&mut self) -> Result<Option<u32>, RegexError> {
        let mut number = None;
        while let Some(digit @ b'0'..=b'9') = self.rest.first() {
            let next = number.unwrap_or(0) * 10 + u32::from(digit - b'0');
            if next > 100_000 {
                return Err(RegexError::TooLarge);
            }
            number = Some(next);
            self.rest = &self.rest[1..];
        }
        Ok(number)
    }

    fn bracket(&mut self) -> Result<Hir, RegexError> {
        let is_negated = self.eat(b"^");
        let mut ranges = Vec::new();
        while ranges.is_empty() || !self.eat(b"]") {
            if self.eat(b"[:") {
                let class = named_class(self.until(b":]")?)?;
                ranges.extend(class.chunks(2).map(|ends| ClassBytesRange::new(ends[0], ends[1])));
                continue;
            }
            if !ranges.is_empty() && self.at_range_dash() {
                return Err(RegexError::Syntax("a range has no start"));
            }
            let first = self.bracket_byte()?;
            let last =
                if self.at_range_dash() && self.eat(b"-") { self.bracket_byte()? } else { first };
            if last < first {
                return Err(RegexError::Syntax("a range runs backwards"));
            }
            ranges.push(ClassBytesRange::new(first, last));
        }
        let mut class = ClassBytes::new(ranges);
        if is_negated {
            class.negate();
        }
        Ok(Hir::class(Class::Bytes(class)))
    }

    fn at_range_dash(&self) -> bool {
        self.rest.starts_with(b"-") && !self.rest.starts_with(b"-]")
    }

    fn bracket_byte(&mut self) -> Result<u8, RegexError> {
        for (open, close) in [(b"[.", b".]"), (b"[=", b"=]")] {
            if self.eat(open) {
                return match self.until(close)? {
                    [letter] if letter.is_ascii_alphabetic() => Ok(*letter),
                    _ => Err(RegexError::Syntax("a collating element is not one letter")),
                };
            }
        }
        if self.rest.starts_with(b"[:") {
            return Err(RegexError::Syntax("a range ends in a class"));
        }
        self.next("a `[` is not closed")
    }

    fn until(&mut self, close: &[u8; 2]) -> Result<&'pattern [u8], RegexError> {
        let length = self.rest.windows(2).position(|window| window == close);
        let (inside, rest) =
            self.rest.split_at(length.ok_or(RegexError::Syntax("a `[` is not closed"))?);
        self.rest = &rest[2..];
        Ok(inside)
    }
}

/// The first and last byte of each range in a class.
fn named_class(name: &[u8]) -> Result<&'static [u8], RegexError> {
    Ok(match name.to_ascii_lowercase().as_slice() {
        b"alnum" => b"09AZaz",
        b"alpha" => b"AZaz",
        b"blank" => b"\t\t  ",
        b"cntrl" => b"\x00\x1f\x7f\x7f",
        b"digit" | b"d" => b"09",
        b"graph" => b"!~",
        b"lower" => b"az",
        b"print" => b" ~",
        b"punct" => b"!/:@[`{~",
        b"space" | b"s" => b"\t\r  ",
        b"upper" => b"AZ",
        b"w" => b"09AZ__az",
        b"xdigit" => b"09AFaf",
        _ => return Err(RegexError::Syntax("a character class is unknown")),
    })
}
