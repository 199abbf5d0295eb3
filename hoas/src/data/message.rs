//! Writes faults out as errors, with paths, positions and messages. Nothing is evaluated for them
//! but a package's `meta.position`.

use host::{Error, Host, Kind, Segment, Shape, Symbol, wording};
use kernel::Kernel;
use rustc_hash::FxHashMap;

use super::FaultId;
use super::graph::{FaultGraph, Problem};
use super::place::Locator;
use crate::miss::LIMIT_PATH;
use crate::types::{Field, Guard, Literal, Type, TypeId, Types};
use crate::{Meter, Metered, Step, Values};

/// The paths of a report may have this many segments for each error that it may list.
const SEGMENTS_PER_ERROR: u64 = 8;

/// How the message for a wrong name starts.
const IN_NAME: &str = "in the attribute's name, ";

pub(super) struct Writer<'a, 'h, H: Host> {
    values: Values<'h, H>,
    types: &'a Types,
    faults: &'a FaultGraph<H::Value>,
    meter: &'a mut Meter<'h, H>,
    kernel: &'a mut Kernel,
    errors: Vec<Error>,
    /// The containers around the present value, and the step into each.
    trail: Vec<(H::Value, Step)>,
    room: Room,
    locator: Locator<'h, H>,
    descriptions: FxHashMap<TypeId, String>,
}

/// What is left for the report.
struct Room {
    errors: u64,
    segments: u64,
    bytes: u64,
    /// Of names, in search of suggestions.
    comparisons: usize,
}

/// The report has no room for another error, under the limit with this name.
struct Full(&'static str);

impl<'h, H: Host> Metered<'h, H> for Writer<'_, 'h, H> {
    fn gauges(&mut self) -> (&mut Meter<'h, H>, &mut Kernel) {
        (self.meter, self.kernel)
    }
}

impl<'a, 'h, H: Host> Writer<'a, 'h, H> {
    /// A writer of at most `errors` errors.
    pub(super) fn new(
        values: Values<'h, H>,
        types: &'a Types,
        faults: &'a FaultGraph<H::Value>,
        (meter, kernel): (&'a mut Meter<'h, H>, &'a mut Kernel),
        errors: u64,
    ) -> Self {
        let room = Room {
            errors,
            segments: errors.saturating_mul(SEGMENTS_PER_ERROR).max(meter.limits().depth),
            bytes: kernel.room() as u64,
            comparisons: wording::MOST_COMPARISONS,
        };
        let (errors, trail, descriptions) = Default::default();
        let locator = Locator::new(values);
        Writer { values, types, faults, meter, kernel, errors, trail, room, locator, descriptions }
    }

    /// The errors of a fault, in path order.
    pub(super) fn errors(mut self, fault: FaultId) -> Vec<Error> {
        let written = self.write(fault, None);
        let mut errors = self.errors;
        errors.sort_by(|left, right| left.path.cmp(&right.path));
        // The parts of `allOf` may each find the same fault.
        errors.dedup_by(|next, last| {
            (next.kind, &next.path, &next.position) == (last.kind, &last.path, &last.position)
                && next.message.starts_with(IN_NAME) == last.message.starts_with(IN_NAME)
                && (next.kind != Kind::Refinement || next.message == last.message)
        });
        if let Err(Full(limit)) = written {
            errors.insert(0, self.meter.limits().reached(limit));
        }
        errors
    }

    /// `original` is the set that the user wrote, where the fault is of a copy.
    fn write(&mut self, fault: FaultId, original: Option<H::Value>) -> Result<(), Full> {
        self.nest(|writer| match writer.faults.problem(fault).clone() {
            Problem::Parts { whole, parts, .. } => {
                parts.into_iter().try_for_each(|(step, fault)| {
                    writer.trail.push((original.unwrap_or(whole), step));
                    let written = writer.write(fault, None);
                    writer.trail.pop();
                    written
                })
            }
            Problem::Branch { original: set, fault } => writer.write(fault, original.or(Some(set))),
            Problem::All(faults) => {
                faults.into_iter().try_for_each(|fault| writer.write(fault, original))
            }
            Problem::Tie { branch, fault, others } => {
                let start = writer.errors.len();
                writer.write(fault, original)?;
                writer.name_tied(start, branch, &others);
                Ok(())
            }
            Problem::Name(fault) => {
                let start = writer.errors.len();
                let written = writer.write(fault, original);
                writer.errors[start..]
                    .iter_mut()
                    .for_each(|error| error.message.insert_str(0, IN_NAME));
                written
            }
            problem => {
                let take = |left: &mut u64, amount: usize, limit: &'static str| {
                    left.checked_sub(amount as u64).map(|rest| *left = rest).ok_or(Full(limit))
                };
                take(&mut writer.room.errors, 1, "errors")?;
                take(&mut writer.room.segments, writer.trail.len(), "errors")?;
                let error = writer.error_for(problem);
                take(&mut writer.room.bytes, error.bytes(), "memory")?;
                writer.errors.push(error);
                Ok(())
            }
        })
    }

    /// Adds the other branches of a union to one of the errors since `start`, those of `branch`.
    fn name_tied(&mut self, start: usize, branch: TypeId, others: &[TypeId]) {
        const WOULD_DO: &str = " would do too";
        let mut phrases = vec![self.description(branch)];
        for &other in others {
            let phrase = self.description(other);
            phrases.extend(Some(phrase).filter(|phrase| !phrases.contains(phrase)));
        }
        let errors = self.errors[start..].iter_mut().take(LIMIT_PATH);
        let errors = errors.filter(|error| error.kind != Kind::Evaluation);
        let Some(error) = errors.min_by_key(|error| error.kind != Kind::Missing) else { return };
        if phrases.len() > 1 && error.message.matches(WOULD_DO).count() < 3 {
            let others = wording::listing(phrases.into_iter().skip(1), "or");
            let end = error.message.len() - error.hint().len();
            error.message.insert_str(end, &format!("; {others}{WOULD_DO}"));
        }
    }

    #[inline(never)]
    fn error_for(&mut self, problem: Problem<H::Value>) -> Error {
        let name = match self.trail.last() {
            Some(&(_, Step::Name(name))) => self.values.host.name(name),
            _ => &[],
        };
        let is_placed = matches!(&problem, Problem::Placed(error) if error.position.is_some());
        let mut error = match problem {
            Problem::Mismatch { type_, inner, value }
                if let Some(found) = self.short_of_derivation(inner, value) =>
            {
                contrast(Kind::Mismatch, self.description(type_), found, None)
            }
            Problem::Mismatch { type_, inner, value } => {
                let members = match self.types.get(inner) {
                    Type::Enum(choice) => choice.members.as_slice(),
                    _ => Default::default(),
                };
                let strings = members.iter().filter_map(|member| {
                    if let Literal::String(text) = member { Some(&**text) } else { None }
                });
                let suggestion = self.nearest_string(value, strings, members.len());
                contrast(
                    Kind::Mismatch,
                    self.description(type_),
                    self.values.describe_value(value),
                    suggestion,
                )
            }
            Problem::Other { wanted, value } => {
                contrast(Kind::Mismatch, wanted, self.values.describe_value(value), None)
            }
            Problem::Refused { type_, name, value, reason } => {
                let wanted = match name {
                    Some(name) => self.types.describe_under(name, type_),
                    None => self.description(type_),
                };
                let mut error =
                    contrast(Kind::Refinement, wanted, self.values.describe_value(value), None);
                error.message.extend(reason.map(|reason| format!(": {reason}")));
                error
            }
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
                    self.values.describe_value(value),
                    self.nearest_string(value, tags, branches.len()),
                )
            }
            Problem::Missing { of, set } => self.missing(name, of, set),
            Problem::Unexpected { of, set } => self.unexpected(name, of, set),
            Problem::Written(error)
            | Problem::Placed(error)
            | Problem::Instantiation { error, .. } => *error,
            Problem::Parts { .. }
            | Problem::Branch { .. }
            | Problem::All(_)
            | Problem::Tie { .. }
            | Problem::Name(_) => {
                unreachable!("`write` opens these")
            }
        };
        error.path.splice(
            0..0,
            self.trail.iter().map(|&(_, step)| self.values.segment(step)).collect::<Vec<Segment>>(),
        );
        if !is_placed {
            self.locator.locate(&self.trail, &mut error);
        }
        error
    }

    fn description(&mut self, type_: TypeId) -> String {
        self.descriptions.entry(type_).or_insert_with(|| self.types.describe(type_)).clone()
    }

    /// What a set lacks, if the type wanted a derivation.
    fn short_of_derivation(&self, type_: TypeId, value: H::Value) -> Option<String> {
        let Type::Refined { guard, .. } = self.types.get(type_) else { return None };
        let (Guard::Derivation, Ok(Shape::Set(_))) = (&**guard, self.values.host.inspect(value))
        else {
            return None;
        };
        self.values.host.attribute(value, self.values.names.type_)?;
        let absent = [self.values.names.drv_path, self.values.names.out_path]
            .into_iter()
            .find(|&name| self.values.host.attribute(value, name).is_none());
        Some(match absent {
            Some(name) => format!("a set without {}", wording::name(self.values.host.name(name))),
            None => "a set whose `type` is not \"derivation\"".into(),
        })
    }

    fn nearest_string<'t>(
        &mut self,
        value: H::Value,
        candidates: impl Iterator<Item = &'t [u8]>,
        count: usize,
    ) -> Option<String> {
        self.room.comparisons = self.room.comparisons.checked_sub(count).filter(|_| count > 0)?;
        let Ok(Shape::String { text, .. }) = self.values.host.inspect(value) else { return None };
        wording::nearest(text, candidates).map(wording::string)
    }

    fn fields_of(&self, type_: TypeId) -> &'a [Field] {
        if let Type::Record(record) = self.types.get(type_) { &record.fields } else { &[] }
    }

    fn missing(&mut self, name: &[u8], of: TypeId, set: H::Value) -> Error {
        let mut error =
            Error::new(Kind::Missing, format!("the attribute {} is missing", wording::name(name)));
        let length =
            if let Ok(Shape::Set(set)) = self.values.host.inspect(set) { set.length } else { 0 };
        let Some(left) = self.room.comparisons.checked_sub(length) else { return error };
        self.room.comparisons = left;
        let declared = |name: &Symbol| matches!(self.types.get(of), Type::Record(record) if record.declares(*name));
        let present: Vec<Symbol> =
            self.values.host.attributes(set).into_iter().map(|(name, _)| name).collect();
        let others =
            present.iter().filter(|name| !declared(name)).map(|&name| self.values.host.name(name));
        if let Some(other) = wording::nearest(name, others) {
            error.message += &format!("; is {} a misspelling of it?", wording::name(other));
        }
        // A set that no attribute names, such as one in a list, is found by its own attributes.
        let named = self
            .trail
            .iter()
            .rev()
            .nth(1)
            .and_then(|&(whole, step)| self.values.position_of(whole, step));
        error.position = named.or_else(|| {
            let positions = present
                .iter()
                .take(LIMIT_PATH)
                .filter_map(|&name| self.values.position_of(set, Step::Name(name)));
            positions.min_by_key(|position| (position.line, position.column))
        });
        error
    }

    fn unexpected(&mut self, name: &[u8], of: TypeId, set: H::Value) -> Error {
        let mut error = Error::new(
            Kind::Unexpected,
            format!("the attribute {} is not allowed here", wording::name(name)),
        );
        let fields = self.fields_of(of);
        let Some(left) = self.room.comparisons.checked_sub(fields.len()) else { return error };
        self.room.comparisons = left;
        let absent = fields
            .iter()
            .filter(|field| self.values.host.attribute(set, field.name.symbol).is_none());
        let intended = match self.types.get(of) {
            Type::Record(record) if record.checks_spelling => record.intended(name, self.types),
            _ => None,
        };
        let nearest = (intended.map(|field| &*field.name.text))
            .or_else(|| wording::nearest(name, absent.map(|field| &*field.name.text)))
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
