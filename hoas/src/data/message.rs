//! Writes faults out as errors, with paths, positions and messages. Nothing is evaluated for them.

use rustc_hash::FxHashMap;

use super::fault::Problem;
use super::{FaultId, Step};
use crate::session::{Miss, Session};
use crate::types::{Field, Guard, Literal, Type, TypeId};
use crate::{Error, Host, HostError, Kind, Place, Position, Segment, Shape, Symbol, wording};

/// The paths of a report may have this many segments for each error that it may list.
const SEGMENTS_PER_ERROR: u64 = 8;
/// The most segments in the path to where a limit was reached.
const LIMIT_PATH: usize = 32;

struct Writer<V> {
    errors: Vec<Error>,
    /// The containers around the present value, and the step into each.
    trail: Vec<(V, Step)>,
    room: u64,
    segments: u64,
    /// The memory that is left for errors.
    bytes: u64,
    comparisons: usize,
    descriptions: FxHashMap<TypeId, String>,
}

/// The report has no room for another error, under the limit with this name.
struct Full(&'static str);

impl<H: Host> Session<'_, H> {
    /// Every error of a miss in path order, unless it is the host's.
    pub(crate) fn errors_of(&mut self, miss: Miss) -> Result<Vec<Error>, Box<HostError>> {
        self.first_errors(miss, self.limits.errors)
    }

    /// A miss as its first error, for where there is room for one only.
    pub(crate) fn first_error(&mut self, miss: Miss) -> Miss {
        let Miss::Fault(_) = miss else { return miss };
        match self.first_errors(miss, 1) {
            Ok(mut errors) => {
                let first = errors.iter().position(|error| error.kind != Kind::Limit).unwrap_or(0);
                errors[first].path.reverse();
                errors.swap_remove(first).into()
            }
            Err(failure) => Miss::Host(failure),
        }
    }

    fn first_errors(&mut self, miss: Miss, room: u64) -> Result<Vec<Error>, Box<HostError>> {
        let fault = match miss {
            Miss::Fault(fault) => fault,
            Miss::Host(failure) => return Err(failure),
            Miss::Error(mut error) => {
                error.path.reverse();
                if error.kind == Kind::Limit {
                    error.path.truncate(LIMIT_PATH);
                }
                return Ok(vec![*error]);
            }
        };
        let segments = room.saturating_mul(SEGMENTS_PER_ERROR).max(self.limits.depth);
        let descriptions = FxHashMap::default();
        let mut writer = Writer {
            errors: Vec::new(),
            trail: Vec::new(),
            room,
            segments,
            bytes: self.kernel.room() as u64,
            comparisons: wording::MOST_COMPARISONS,
            descriptions,
        };
        let written = self.write(&mut writer, fault, None);
        let mut errors = writer.errors;
        errors.sort_by(|left, right| left.path.cmp(&right.path));
        // The parts of `allOf` may each find the same fault.
        errors.dedup_by(|next, last| {
            (next.kind, &next.path) == (last.kind, &last.path)
                && (next.kind != Kind::Refinement || next.message == last.message)
        });
        if let Err(Full(limit)) = written {
            errors.insert(0, self.limits.reached(limit));
        }
        Ok(errors)
    }

    /// `original` is the set that the user wrote, where the fault is of a copy.
    fn write(
        &mut self,
        writer: &mut Writer<H::Value>,
        fault: FaultId,
        original: Option<H::Value>,
    ) -> Result<(), Full> {
        self.nest(|session| match session.problem(fault).clone() {
            Problem::Parts { whole, parts, .. } => {
                parts.into_iter().try_for_each(|(step, fault)| {
                    writer.trail.push((original.unwrap_or(whole), step));
                    let written = session.write(writer, fault, None);
                    writer.trail.pop();
                    written
                })
            }
            Problem::Branch { original: set, fault } => {
                session.write(writer, fault, original.or(Some(set)))
            }
            Problem::All(faults) => {
                faults.into_iter().try_for_each(|fault| session.write(writer, fault, original))
            }
            problem => {
                let take = |left: &mut u64, amount: usize, limit: &'static str| {
                    left.checked_sub(amount as u64).map(|rest| *left = rest).ok_or(Full(limit))
                };
                take(&mut writer.room, 1, "errors")?;
                take(&mut writer.segments, writer.trail.len(), "errors")?;
                let error = session.error_for(writer, problem);
                take(&mut writer.bytes, error.bytes(), "memory")?;
                writer.errors.push(error);
                Ok(())
            }
        })
    }

    #[inline(never)]
    fn error_for(&self, writer: &mut Writer<H::Value>, problem: Problem<H::Value>) -> Error {
        let name = match writer.trail.last() {
            Some(&(_, Step::Name(name))) => self.host.name(name),
            _ => &[],
        };
        let mut error = match problem {
            Problem::Mismatch { type_, inner, value }
                if let Some(found) = self.short_of_derivation(inner, value) =>
            {
                contrast(Kind::Mismatch, self.description(writer, type_), found, None)
            }
            Problem::Mismatch { type_, inner, value } => {
                let members = match self.types.get(inner) {
                    Type::Enum(choice) => choice.members.as_slice(),
                    _ => Default::default(),
                };
                let strings = members.iter().filter_map(|member| {
                    if let Literal::String(text) = member { Some(&**text) } else { None }
                });
                let suggestion = self.nearest_string(writer, value, strings, members.len());
                contrast(
                    Kind::Mismatch,
                    self.description(writer, type_),
                    self.describe_value(value),
                    suggestion,
                )
            }
            Problem::Other { wanted, value } => {
                contrast(Kind::Mismatch, wanted, self.describe_value(value), None)
            }
            Problem::Refused { type_, value } => contrast(
                Kind::Refinement,
                self.description(writer, type_),
                self.describe_value(value),
                None,
            ),
            Problem::UnknownTag { of, value } => {
                let branches = match self.types.get(of) {
                    Type::Tagged { branches, .. } | Type::Variant(branches) => &branches[..],
                    _ => &[],
                };
                let tags = branches.iter().map(|branch| &*branch.name.text);
                let wanted = wording::listing(tags.clone().map(wording::string), "or");
                let wanted = if wanted.is_empty() { "no value at all".into() } else { wanted };
                contrast(
                    Kind::Mismatch,
                    wanted,
                    self.describe_value(value),
                    self.nearest_string(writer, value, tags, branches.len()),
                )
            }
            Problem::Missing { of, set } => self.missing(writer, name, of, set),
            Problem::Unexpected { of, set } => self.unexpected(writer, name, of, set),
            Problem::Written(error) => *error,
            Problem::Parts { .. } | Problem::Branch { .. } | Problem::All(_) => {
                unreachable!("`write` opens these")
            }
        };
        error.path.splice(
            0..0,
            writer.trail.iter().map(|&(_, step)| self.segment(step)).collect::<Vec<Segment>>(),
        );
        let place = || {
            writer
                .trail
                .iter()
                .rev()
                .take(LIMIT_PATH)
                .find_map(|&(whole, step)| self.position_of(whole, step))
        };
        error.position = match error.kind {
            // Nix's own position is where evaluation gave up, often deep inside a library.
            Kind::Evaluation => match (place(), error.position) {
                (Some(place), Some(cause)) if cause.file != place.file => {
                    error.message += &format!(" (at {})", wording::position(&cause));
                    Some(place)
                }
                (place, cause) => place.or(cause),
            },
            _ => error.position.or_else(place),
        };
        error
    }

    pub(crate) fn position_of(&self, whole: H::Value, step: Step) -> Option<Position> {
        self.host.position(match step {
            Step::Index(index) => Place::Element(whole, index),
            Step::Name(name) => {
                self.host.attribute(whole, name).map(|_| Place::Attribute(whole, name))?
            }
        })
    }

    fn description(&self, writer: &mut Writer<H::Value>, type_: TypeId) -> String {
        writer.descriptions.entry(type_).or_insert_with(|| self.types.describe(type_)).clone()
    }

    /// A noun phrase for a value that has been inspected.
    pub(crate) fn describe_value(&self, value: H::Value) -> String {
        match self.host.inspect(value) {
            Ok(Shape::Set(_)) if self.looks_like_derivation(value) => "a derivation".into(),
            Ok(shape @ Shape::Set(_)) if self.is_callable(value, shape) => {
                "a set with `__functor`".into()
            }
            Ok(shape) => wording::value(shape),
            Err(_) => "a value that fails to evaluate".into(),
        }
    }

    /// What a set lacks, if the type wanted a derivation.
    fn short_of_derivation(&self, type_: TypeId, value: H::Value) -> Option<String> {
        let Type::Refined { guard, .. } = self.types.get(type_) else { return None };
        let (Guard::Derivation, Ok(Shape::Set(_))) = (&**guard, self.host.inspect(value)) else {
            return None;
        };
        self.host.attribute(value, self.names.type_)?;
        let absent = [self.names.drv_path, self.names.out_path]
            .into_iter()
            .find(|&name| self.host.attribute(value, name).is_none());
        Some(match absent {
            Some(name) => format!("a set without {}", wording::name(self.host.name(name))),
            None => "a set whose `type` is not \"derivation\"".into(),
        })
    }

    fn nearest_string<'a>(
        &self,
        writer: &mut Writer<H::Value>,
        value: H::Value,
        candidates: impl Iterator<Item = &'a [u8]>,
        count: usize,
    ) -> Option<String> {
        writer.comparisons = writer.comparisons.checked_sub(count).filter(|_| count > 0)?;
        let Ok(Shape::String { text, .. }) = self.host.inspect(value) else { return None };
        wording::nearest(text, candidates).map(wording::string)
    }

    fn fields_of(&self, type_: TypeId) -> &[Field] {
        if let Type::Record(record) = self.types.get(type_) { &record.fields } else { &[] }
    }

    fn missing(
        &self,
        writer: &mut Writer<H::Value>,
        name: &[u8],
        of: TypeId,
        set: H::Value,
    ) -> Error {
        let mut error =
            Error::new(Kind::Missing, format!("the attribute {} is missing", wording::name(name)));
        let length = if let Ok(Shape::Set(set)) = self.host.inspect(set) { set.length } else { 0 };
        let Some(left) = writer.comparisons.checked_sub(length) else { return error };
        writer.comparisons = left;
        let declared = |name: &Symbol| matches!(self.types.get(of), Type::Record(record) if record.declares(*name));
        let present: Vec<Symbol> =
            self.host.attributes(set).into_iter().map(|(name, _)| name).collect();
        let others =
            present.iter().filter(|name| !declared(name)).map(|&name| self.host.name(name));
        if let Some(other) = wording::nearest(name, others) {
            error.message += &format!("; is {} a misspelling of it?", wording::name(other));
        }
        // A set that no attribute names, such as one in a list, is found by its own attributes.
        let named = writer
            .trail
            .iter()
            .rev()
            .nth(1)
            .and_then(|&(whole, step)| self.position_of(whole, step));
        error.position = named.or_else(|| {
            let positions = present
                .iter()
                .take(LIMIT_PATH)
                .filter_map(|&name| self.position_of(set, Step::Name(name)));
            positions.min_by_key(|position| (position.line, position.column))
        });
        error
    }

    fn unexpected(
        &self,
        writer: &mut Writer<H::Value>,
        name: &[u8],
        of: TypeId,
        set: H::Value,
    ) -> Error {
        let mut error = Error::new(
            Kind::Unexpected,
            format!("the attribute {} is not allowed here", wording::name(name)),
        );
        let fields = self.fields_of(of);
        let Some(left) = writer.comparisons.checked_sub(fields.len()) else { return error };
        writer.comparisons = left;
        let absent =
            fields.iter().filter(|field| self.host.attribute(set, field.name.symbol).is_none());
        let nearest = wording::nearest(name, absent.map(|field| &*field.name.text))
            .or_else(|| wording::nearest(name, fields.iter().map(|field| &*field.name.text)));
        if let Some(nearest) = nearest {
            error.message += &format!("; did you mean {}?", wording::name(nearest));
            error.suggestion = Some(wording::attribute(nearest));
        }
        error
    }
}

fn contrast(kind: Kind, expected: String, found: String, suggestion: Option<String>) -> Error {
    let hint =
        suggestion.as_ref().map(|name| format!("; did you mean {name}?")).unwrap_or_default();
    let message = format!("expected {expected}, found {found}{hint}");
    Error { expected: Some(expected), found: Some(found), suggestion, ..Error::new(kind, message) }
}
