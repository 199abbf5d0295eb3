//! The entry point: runs each builtin in a session.

use std::cell::{Cell, OnceCell};

use hoas::types::TypeId;
use hoas::{Attempt, Session, Values, Vocabulary, with_room};
use host::{
    Build, Builtin, Builtins, Error, Host, HostError, Kind, Limits, Obstacle, Raise, Report,
    Severity, Shape, wording,
};

use crate::claims::Search;
use crate::kept::{Kept, Purpose, Request, Start};
use crate::source::{check_root, imported};
use crate::{Piece, Splitter, notation, render};

/// How many checks may be under way inside one another.
const MOST_NESTED_CALLS: u32 = 10_000;

/// Inside so many checks, a stack overflow is taken for a recursion through them. If each went on
/// to its next value, that could take exponential time, so all but the outermost end.
const SUSPECT_NESTED_CALLS: u32 = 8;
const RUNAWAY: &str = "stack overflow; checks are nested in one another";

/// The builtins of one evaluator.
pub struct Checker<H: Host> {
    names: OnceCell<Vocabulary>,
    kept: Kept<H>,
    calls: Cell<u32>,
}

impl<H: Host> Default for Checker<H> {
    fn default() -> Self {
        Checker { names: OnceCell::new(), kept: Kept::new(), calls: Cell::new(0) }
    }
}

impl<H: Host> Builtins<H> for Checker<H> {
    fn library(&self) -> &'static str {
        crate::LIBRARY
    }

    fn call(&self, host: &H, builtin: Builtin, arguments: &[H::Value]) -> Result<H::Value, Raise> {
        let calls = self.calls.get();
        if calls >= MOST_NESTED_CALLS {
            let message = format!("{RUNAWAY}, more than {MOST_NESTED_CALLS} deep");
            return Err(HostError::fatal(message).into());
        }
        self.calls.set(calls + 1);
        let run = || self.dispatch(host, builtin, arguments);
        let result = if calls > 0 { with_room(host, run) } else { run() };
        self.calls.set(calls);
        match result {
            Err(Raise::Host(mut error)) if calls <= 1 && error.message.starts_with(RUNAWAY) => {
                error.severity = Severity::Undecided(Obstacle::Recursion);
                Err(Raise::Host(error))
            }
            result => result,
        }
    }
}

impl<H: Host> Checker<H> {
    fn dispatch(
        &self,
        host: &H,
        builtin: Builtin,
        arguments: &[H::Value],
    ) -> Result<H::Value, Raise> {
        let (limits, values @ Values { names, .. }) = (Limits::default(), self.values(host));
        let report = |report: Report| render::report(values, &report);
        match (builtin, arguments) {
            (Builtin::Typecheck, &[type_, value]) => self.typecheck(host, type_, value),
            (Builtin::TypecheckWith, &[limits, type_, value]) => {
                self.check(host, read_limits(host, limits)?, type_, value).map(report)
            }
            (Builtin::Report, &[type_, value]) => {
                self.check(host, limits, type_, value).map(report)
            }
            (Builtin::Is, &[type_, value]) => {
                self.is(host, type_, value).map(|holds| host.build(Build::Bool(holds)))
            }
            (Builtin::CheckAll, &[claims]) => self.check_all(host, claims, limits).map(report),
            (Builtin::Extract, &[type_, value]) => self.extract(host, type_, value, &[]),
            (Builtin::ExtractedCall, &[type_, value, calls, argument]) => {
                let Shape::List(list) = host.inspect(calls)? else {
                    return Err(Raise::Throw(
                        "typecheck: a guard cannot call a function that is written as a term"
                            .into(),
                    ));
                };
                let calls: Vec<H::Value> = (0..list.length)
                    .map(|index| host.element(calls, index))
                    .chain([argument])
                    .collect();
                self.extract(host, type_, value, &calls)
            }
            (Builtin::Normalize, &[type_, value]) => self.or_throw(
                host,
                Request { limits, type_, value, purpose: Purpose::Check },
                |session, start| session.normalize(start.type_, value),
            ),
            (Builtin::CheckHoas, &[type_, value]) => {
                let request = Request { limits, type_, value, purpose: Purpose::Check };
                self.kept.with_session(values, request, |session, start| {
                    session.check_hoas(start.map(|start| start.type_), value)
                })
            }
            (Builtin::InferHoas, &[term]) => Session::new(values, limits).infer_hoas(term),
            (Builtin::Elaborate, &[depth, term]) => {
                let mut session = Session::new(values, limits);
                session.elaborate(depth, term).map_err(|miss| session.throw(miss))
            }
            (Builtin::Lazy, &[trail, type_, value]) => {
                // This also lets a value that fails to evaluate fail as it would have without us.
                if imported(values, value)?.is_some() {
                    return self.typecheck(host, type_, value);
                }
                let request = Request { limits, type_, value, purpose: Purpose::Lazy };
                self.kept.with_session(values, request, |session, start| {
                    session.lazy(trail, start.map(|start| start.type_), value)
                })
            }
            (Builtin::LazyCall, &[trail, type_, function, argument]) => {
                Ok(hoas::call_wrapped(host, names, trail, type_, function, argument))
            }
            (Builtin::Constant, &[value, _]) => Ok(value),
            (Builtin::Numeral, &[count, base])
                if let Shape::Int(count) = host.inspect(count)? =>
            {
                Ok(hoas::unfold_numeral(host, names, count, base))
            }
            (Builtin::LibraryPart, &[name])
                if let Shape::String { text, .. } = host.inspect(name)?
                    && let Some(source) = crate::library::part(text) =>
            {
                Ok(host.evaluate_library(source)?)
            }
            (Builtin::LibraryTable, &[_]) => Ok(notation::library_table(host)),
            (Builtin::Environment, &[operation, argument])
                if let Shape::String { text, .. } = host.inspect(operation)? =>
            {
                crate::environments::call(values, text, argument)
            }
            (Builtin::Stream, &[operation, argument])
                if let Shape::String { text, .. } = host.inspect(operation)? =>
            {
                crate::streams::call(values, text, argument)
            }
            (Builtin::Modules, &[question, subject])
                if let Shape::String { text, .. } = host.inspect(question)? =>
            {
                hoas::answer_about_modules(values, text, subject)
            }
            _ => Err(Raise::Throw(format!(
                "typecheck: `{}` was called with the wrong arguments",
                builtin.name()
            ))),
        }
    }

    /// Checks one value against one type.
    pub fn check(
        &self,
        host: &H,
        limits: Limits,
        type_: H::Value,
        value: H::Value,
    ) -> Result<Report, Raise> {
        Ok(Report { errors: self.errors(host, limits, type_, value)?, claims: 1 })
    }

    pub(crate) fn errors(
        &self,
        host: &H,
        limits: Limits,
        type_: H::Value,
        value: H::Value,
    ) -> Result<Vec<Error>, Box<HostError>> {
        self.errors_by(host, limits, type_, value, |session, type_| {
            check_root(session, type_, value, limits)
        })
    }

    /// The errors of a type, or else those that `check` finds once the type has been read.
    pub(crate) fn errors_by(
        &self,
        host: &H,
        limits: Limits,
        type_: H::Value,
        value: H::Value,
        check: impl FnOnce(&mut Session<'_, H>, TypeId) -> Attempt<Vec<Error>>,
    ) -> Result<Vec<Error>, Box<HostError>> {
        let request = Request { limits, type_, value, purpose: Purpose::Check };
        let errors = self.kept.with_session(self.values(host), request, |session, start| {
            match start.and_then(|start| check(session, start.type_)) {
                Ok(errors) => Ok(errors),
                Err(miss) => session.errors_of(miss),
            }
        })?;
        self.stop_runaway(&errors).map(|()| errors)
    }

    fn stop_runaway(&self, errors: &[Error]) -> Result<(), Box<HostError>> {
        let overflows =
            |error: &Error| error.obstacle.is_some() && error.message.contains("stack overflow");
        match self.calls.get() >= SUSPECT_NESTED_CALLS && errors.iter().any(overflows) {
            true => Err(HostError::fatal(RUNAWAY)),
            false => Ok(()),
        }
    }

    /// Checks a claim, or nested sets and lists of claims, each with its own `limits`.
    pub fn check_all(&self, host: &H, claims: H::Value, limits: Limits) -> Result<Report, Raise> {
        Search::new(self, self.values(host), limits, None).run_at(claims, &[], None)
    }

    /// The same for one piece, or else for all of the claims, less what the splitter puts off.
    pub fn check_in_pieces(
        &self,
        host: &H,
        claims: H::Value,
        limits: Limits,
        splitter: &mut Splitter<'_>,
        piece: Option<&Piece>,
    ) -> Result<Report, Raise> {
        splitter.focus(piece);
        let path = piece.map_or(&[][..], |piece| &piece.claim);
        Search::new(self, self.values(host), limits, Some(splitter)).run_at(
            claims,
            path,
            piece.map(|it| it.place),
        )
    }

    /// Writes no messages, so it is cheap however many errors there are.
    fn is(&self, host: &H, type_: H::Value, value: H::Value) -> Result<bool, Raise> {
        let request = Request { limits: Limits::default(), type_, value, purpose: Purpose::Check };
        let mut errors = self.kept.with_session(self.values(host), request, |session, start| {
            match start.and_then(|start| check_root(session, start.type_, value, request.limits)) {
                Err(miss) if session.is_refusal(&miss) => Ok(vec![Error::new(Kind::Mismatch, "")]),
                result => result.or_else(|miss| session.errors_of(miss)),
            }
        })?;
        let holds = errors.is_empty();
        errors.retain(Error::leaves_open);
        self.stop_runaway(&errors)?;
        if errors.is_empty() { Ok(holds) } else { Err(Raise::errors(&errors)) }
    }

    fn typecheck(&self, host: &H, type_: H::Value, value: H::Value) -> Result<H::Value, Raise> {
        let errors = self.check(host, Limits::default(), type_, value)?.errors;
        if !errors.is_empty() {
            return Err(Raise::errors(&errors));
        }
        Ok(imported(self.values(host), value)?.unwrap_or(value))
    }

    /// The value of a term after `calls`. Plain data is its own.
    fn extract(
        &self,
        host: &H,
        type_: H::Value,
        value: H::Value,
        calls: &[H::Value],
    ) -> Result<H::Value, Raise> {
        let request =
            Request { limits: Limits::default(), type_, value, purpose: Purpose::Extract };
        self.or_throw(host, request, |session, start| match start.term {
            Some(term) => session.extract((start.type_, term), type_, value, calls),
            None => Ok(value),
        })
    }

    fn values<'h>(&'h self, host: &'h H) -> Values<'h, H> {
        Values { host, names: self.names.get_or_init(|| Vocabulary::new(host)) }
    }

    fn or_throw(
        &self,
        host: &H,
        request: Request<H::Value>,
        work: impl FnOnce(&mut Session<'_, H>, Start) -> Attempt<H::Value>,
    ) -> Result<H::Value, Raise> {
        self.kept.with_session(self.values(host), request, |session, start| {
            start.and_then(|start| work(session, start)).map_err(|miss| session.throw(miss))
        })
    }
}

pub(crate) fn read_limits<H: Host>(host: &H, set: H::Value) -> Result<Limits, Raise> {
    let refuse = |message: String| Raise::Throw(format!("typecheckWith: {message}"));
    let (mut limits, shape) = (Limits::default(), host.inspect(set)?);
    let Shape::Set(_) = shape else {
        return Err(refuse(format!("expected a set of limits, found {}", wording::value(shape))));
    };
    for (name, value) in host.attributes(set) {
        let name = host.name(name);
        let Some(limit) = limits.named(name) else {
            let known =
                wording::listing(Limits::NAMES.iter().map(|name| format!("`{name}`")), "and");
            return Err(refuse(format!("{} is no limit; there are {known}", wording::name(name))));
        };
        *limit = match host.inspect(value)? {
            Shape::Int(integer) if integer >= 0 => integer.unsigned_abs(),
            shape => {
                return Err(refuse(format!(
                    "expected a non-negative integer for {}, found {}",
                    wording::name(name),
                    wording::value(shape)
                )));
            }
        };
    }
    Ok(limits)
}
