//! Strings, regular expressions and hashes.

use std::rc::Rc;

use formats::store::Hash;
use formats::{Groups, Regex};

use crate::coerce::{Buffer, Coercion};
use crate::context::Context;
use crate::error::{Failed, Outcome, shown};
use crate::{Evaluator, Value};

/// When this many patterns have been compiled, they are all forgotten.
const REMEMBERED_PATTERNS: usize = 2048;

table! { nix:
    "toString" (Strict value) => nix.coerce(value, Coercion::TO_STRING).map(Value::String);
    "stringLength" (Strict text) => {
        Ok(Value::Int(nix.coerce(text, Coercion::INTERPOLATION)?.bytes.len() as i64))
    };
    "substring" (Strict start, Strict length, Strict text) => {
        substring(nix, nix.expect_int(start)?, nix.expect_int(length)?, text)
    };
    "concatStringsSep" (Strict separator, Strict list) => join(nix, separator, list);
    "replaceStrings" (Strict from, Strict to, Strict text) => {
        replace(nix, nix.expect_list(from)?, nix.expect_list(to)?, text)
    };
    "match" (Strict pattern, Strict text) => {
        let (regex, text) = (compile(nix, pattern)?, nix.expect_string(text)?.bytes);
        Ok(regex.captures(text).map_or(Value::Null, |groups| group_list(nix, text, groups)))
    };
    "split" (Strict pattern, Strict text) => split(nix, pattern, text);
    "hashString" (Strict algorithm, Strict text) => {
        let mut hasher = nix.hasher(nix.expect_str(algorithm)?)?;
        hasher.update(nix.expect_string(text)?.bytes);
        nix.hash_string(&hasher.finish(), "base16")
    };
    "convertHash" (Strict arguments) => convert_hash(nix, arguments);
}

impl<'heap> Evaluator<'heap> {
    pub(super) fn hash_string(&self, hash: &Hash, format: &str) -> Outcome<Value<'heap>> {
        Ok(self.string(hash.render(format).map_err(|error| self.fail(error))?))
    }
}

fn substring<'heap>(
    nix: &Evaluator<'heap>,
    start: i64,
    length: i64,
    text: Value<'heap>,
) -> Outcome<Value<'heap>> {
    let start =
        usize::try_from(start).map_err(|_| nix.fail("negative start position in 'substring'"))?;
    let text = nix.coerce(text, Coercion::INTERPOLATION)?;
    let rest = text.bytes.get(start..).unwrap_or_default();
    let part = usize::try_from(length).ok().and_then(|length| rest.get(..length));
    Ok(nix.string_of(part.unwrap_or(rest), text.context))
}

fn join<'heap>(
    nix: &Evaluator<'heap>,
    separator: Value<'heap>,
    list: Value<'heap>,
) -> Outcome<Value<'heap>> {
    let separator = nix.expect_string(separator)?;
    let mut buffer = Buffer::with_capacity(120);
    buffer.depend_on(separator.context);
    for (index, &item) in nix.expect_list(list)?.iter().enumerate() {
        if index > 0 {
            nix.append(&mut buffer, separator)?;
        }
        nix.coerce_into(&mut buffer, item, Coercion::INTERPOLATION)?;
    }
    Ok(nix.finish(&buffer))
}

fn replace<'heap>(
    nix: &Evaluator<'heap>,
    from: &[Value<'heap>],
    to: &[Value<'heap>],
    subject: Value<'heap>,
) -> Outcome<Value<'heap>> {
    if from.len() != to.len() {
        return Err(nix.fail(
            "'from' and 'to' arguments passed to builtins.replaceStrings have different lengths",
        ));
    }
    let from: Vec<_> =
        from.iter().map(|&text| Ok(nix.expect_string(text)?.bytes)).collect::<Outcome<_>>()?;
    let text = nix.expect_string(subject)?;
    let mut can_start = [from.iter().any(|pattern| pattern.is_empty()); 256];
    from.iter()
        .filter_map(|pattern| pattern.first())
        .for_each(|&byte| can_start[usize::from(byte)] = true);
    let mut buffer = Buffer::default();
    let (mut offset, mut copied, mut is_changed) = (0, 0, false);
    while let Some(rest) = text.bytes.get(offset..) {
        if rest.first().is_none_or(|&byte| can_start[usize::from(byte)])
            && let Some(index) = from.iter().position(|pattern| rest.starts_with(pattern))
        {
            buffer.push(&text.bytes[copied..offset]);
            nix.append(&mut buffer, nix.expect_string(to[index])?)?;
            (copied, is_changed) = (offset + from[index].len(), true);
        }
        offset = copied.max(offset + 1);
    }
    if !is_changed {
        return Ok(subject);
    }
    buffer.push(&text.bytes[copied..]);
    buffer.depend_on(text.context);
    Ok(nix.finish(&buffer))
}

fn compile<'heap>(nix: &Evaluator<'heap>, pattern: Value<'heap>) -> Outcome<Rc<Regex>> {
    let bytes = nix.expect_plain(pattern)?.bytes;
    let mut regexes = nix.regexes.borrow_mut();
    if let Some(regex) = regexes.get(bytes) {
        return Ok(regex.clone());
    }
    if regexes.len() >= REMEMBERED_PATTERNS {
        regexes.clear();
    }
    let regex = Rc::new(Regex::new(bytes).map_err(|error| invalid(nix, bytes, error))?);
    regexes.insert(bytes, regex.clone());
    Ok(regex)
}

fn invalid(nix: &Evaluator<'_>, pattern: &[u8], error: formats::RegexError) -> Failed {
    let start = shown(&pattern[..pattern.len().min(200)]);
    nix.fail(format!("invalid regular expression '{start}': {error}"))
}

fn group_list<'heap>(nix: &Evaluator<'heap>, text: &'heap [u8], groups: Groups) -> Value<'heap> {
    nix.list(
        groups.into_iter().map(|group| {
            group.map_or(Value::Null, |range| nix.string_of(&text[range], Context::NONE))
        }),
    )
}

fn split<'heap>(
    nix: &Evaluator<'heap>,
    pattern: Value<'heap>,
    subject: Value<'heap>,
) -> Outcome<Value<'heap>> {
    let (regex, text) = (compile(nix, pattern)?, nix.expect_string(subject)?.bytes);
    let written = nix.expect_string(pattern)?.bytes;
    let (mut parts, mut end) = (Vec::new(), 0);
    for (range, groups) in regex.find_all(text).map_err(|error| invalid(nix, written, error))? {
        nix.reserve(2 * size_of_val(&parts[..]))?;
        parts.extend([
            nix.string_of(&text[end..range.start], Context::NONE),
            group_list(nix, text, groups),
        ]);
        end = range.end;
    }
    parts.push(if parts.is_empty() { subject } else { nix.string_of(&text[end..], Context::NONE) });
    Ok(nix.list(parts))
}

fn convert_hash<'heap>(nix: &Evaluator<'heap>, arguments: Value<'heap>) -> Outcome<Value<'heap>> {
    let arguments = nix.expect_set(arguments)?;
    let required = |name| nix.expect_str(nix.expect_attribute(arguments, nix.intern(name))?);
    let text = required("hash")?;
    let algorithm = nix.get(arguments, "hashAlgo").map(|name| nix.expect_str(name)).transpose()?;
    let format = required("toHashFormat")?;
    nix.hash_string(&Hash::parse(text, algorithm).map_err(|error| nix.fail(error))?, format)
}
