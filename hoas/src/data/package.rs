//! Finds what a package's author wrote. `mkDerivation` builds `name` and parts of `meta` anew, so
//! Nix places them in its own code, and only `meta.position` leads back to the package's file.

use host::{Host, HostError, Position, Shape, Source, Symbol};

use crate::{Step, Values};

/// How many lines on each side of `meta.position` are searched for an attribute.
const REACH: usize = 2000;

/// What is known of where one package is from.
struct Origin {
    /// The line that `meta.position` names.
    written: Position,
    /// Where that attribute is defined, which is among those that the builder makes.
    builder: Option<Position>,
}

impl Origin {
    fn is_builders(&self, place: &Position) -> bool {
        let distance = |other: &Position| other.line.abs_diff(place.line);
        self.builder.as_ref().is_some_and(|builder| {
            builder.file == place.file
                && (self.written.file != place.file || distance(builder) < distance(&self.written))
        })
    }

    fn is_authors(&self, place: &Position) -> bool {
        place.file == self.written.file && !self.is_builders(place)
    }
}

pub(super) struct Packages<'h, H> {
    values: Values<'h, H>,
    /// The file that was searched last, if it could be read. Neighbours often share one.
    file: Option<(String, Option<Source>)>,
}

impl<'h, H: Host> Packages<'h, H> {
    pub(super) fn new(values: Values<'h, H>) -> Self {
        Packages { values, file: None }
    }

    /// A better place than the nearest, for an error in a part that a package's builder made.
    /// `cause` is where evaluation failed, if it did.
    pub(super) fn written_place(
        &mut self,
        trail: &[(H::Value, Step)],
        cause: Option<&Position>,
    ) -> Option<Position> {
        let (values, names) = (self.values, self.values.names);
        let start = trail.iter().rposition(|&(whole, step)| {
            matches!(step, Step::Name(_)) && values.looks_like_derivation(whole)
        })?;
        let place = |&(whole, step): &(H::Value, Step)| values.position_of(whole, step);
        let (name, is_built) = match trail[start..] {
            [(_, Step::Name(meta)), (_, Step::Name(name)), ..] if meta == names.meta => {
                (name, false)
            }
            [(_, Step::Name(name)), ..] if self.is_made_by_builders(name) => (name, true),
            _ => return None,
        };
        let (attribute, inner) = trail[start + usize::from(!is_built)..].split_first()?;
        // A set inside the attribute, such as a maintainer, is placed where it is written.
        if inner.iter().any(|link| matches!(link.1, Step::Name(_)) && place(link).is_some()) {
            return None;
        }
        let (attribute, element) = (place(attribute), inner.iter().rev().find_map(place));
        // Where the set names the package.
        let entry = trail[..start].last().and_then(place);
        let is_beside = |place: &Option<Position>| {
            cause.zip(place.as_ref()).is_some_and(|(cause, place)| cause.file == place.file)
        };
        let origin = match self.origin(trail[start].0) {
            Ok(origin) => origin?,
            // Its position rests on its name or version, and so may have failed with them.
            Err(_) if is_beside(&attribute) => return None,
            Err(_) => return if is_beside(&entry) { cause.cloned() } else { entry },
        };
        let is_authors = |place: &&Position| origin.is_authors(place);
        let is_kept = |place: &&Position| match is_built {
            true => origin.is_authors(place),
            false => !origin.is_builders(place),
        };
        let found = match attribute.as_ref().filter(is_kept) {
            Some(kept) => element.as_ref().filter(|it| it.file == kept.file).or(Some(kept)),
            None => cause
                .filter(|it| is_authors(it) || is_beside(&entry) && !origin.is_builders(it))
                .or(element.as_ref().filter(is_authors)),
        };
        Some(found.cloned().unwrap_or_else(|| self.binding(origin.written, name)))
    }

    fn is_made_by_builders(&self, name: Symbol) -> bool {
        matches!(
            self.values.host.name(name),
            b"drvPath" | b"meta" | b"name" | b"outPath" | b"outputs"
        )
    }

    fn origin(&self, package: H::Value) -> Result<Option<Origin>, Box<HostError>> {
        let Values { host, names } = self.values;
        let Some(meta) = host.attribute(package, names.meta) else { return Ok(None) };
        let Shape::Set(_) = host.inspect(meta)? else { return Ok(None) };
        let Some(position) = host.attribute(meta, names.position) else { return Ok(None) };
        let Shape::String { text, .. } = host.inspect(position)? else { return Ok(None) };
        Ok(file_and_line(text).map(|(file, line)| Origin {
            written: Position { file: host.file_on_disk(file), line, column: 1, length: 0 },
            builder: self.values.position_of(meta, Step::Name(names.position)),
        }))
    }

    /// Where an attribute of this name is bound near a line, or else the start of that line.
    fn binding(&mut self, anchor: Position, name: Symbol) -> Position {
        let host = self.values.host;
        if self.file.as_ref().is_none_or(|(file, _)| *file != anchor.file) {
            let text = host.read_source(anchor.file.as_bytes()).ok();
            let source = text.map(|(_, text)| Source::new(&anchor.file, text));
            self.file = Some((anchor.file.clone(), source));
        }
        let source = self.file.as_ref().and_then(|(_, source)| source.as_ref());
        source.and_then(|source| search(source, &anchor, host.name(name))).unwrap_or(anchor)
    }
}

fn file_and_line(position: &[u8]) -> Option<(&str, u32)> {
    let (file, line) = str::from_utf8(position).ok()?.rsplit_once(':')?;
    Some((file, line.parse().ok()?)).filter(|&(file, line)| line > 0 && file.starts_with('/'))
}

/// Looks at the lines around the anchor that are indented as far, and so are in the same set.
fn search(source: &Source, anchor: &Position, name: &[u8]) -> Option<Position> {
    let indentation = |line: &[u8]| line.len() - line.trim_ascii_start().len();
    let depth = indentation(source.line(anchor.line)?);
    let block = |numbers: &mut dyn Iterator<Item = u32>| -> Option<(u32, usize)> {
        let lines = numbers.take(REACH).map_while(|number| Some((number, source.line(number)?)));
        lines
            .filter(|(_, line)| !line.trim_ascii().is_empty())
            .take_while(|(_, line)| indentation(line) >= depth)
            .find_map(|(number, line)| Some((number, binding_in(line, name)?)))
    };
    let found = block(&mut (anchor.line..)).or_else(|| block(&mut (1..anchor.line).rev()));
    let (line, offset) = found.unwrap_or((anchor.line, depth));
    Some(Position { line, column: offset as u32 + 1, ..anchor.clone() })
}

/// Where `name =` is in a line, outside a comment.
fn binding_in(line: &[u8], name: &[u8]) -> Option<usize> {
    let code = line.split(|&byte| byte == b'#').next()?;
    (0..code.len()).find(|&start| {
        let rest = code[start..].strip_prefix(name).map(<[u8]>::trim_ascii_start);
        rest.is_some_and(|rest| rest.starts_with(b"=") && !rest.starts_with(b"=="))
            && code[..start].last().is_none_or(|byte| b" \t.;{".contains(byte))
    })
}
