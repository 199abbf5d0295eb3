//! The entry point: runs each builtin in a session.

use std::cell::{Cell, OnceCell};

use crate::cache::{Cache, Purpose, Request, Start};
use crate::session::{Attempt, Expected, Miss, Session, Tables, with_room};
use crate::source::{SourceChecker, imported};
use crate::vocabulary::Vocabulary;
use crate::{
    Build, Builtin, Error, Host, HostError, Kind, Limits, Report, Severity, Shape, render, wording,
};

/// How many checks may be under way inside one another.
const MOST_NESTED_CALLS: u32 = 10_000;

/// How a builtin fails.
#[derive(Debug)]
pub enum Raise {
    /// As `throw` does, with this message.
    Throw(String),
    /// With the last error that the host gave, or with a fatal one that it did not give.
    Host(Box<HostError>),
}

impl From<Box<HostError>> for Raise {
    fn from(error: Box<HostError>) -> Self {
        Raise::Host(error)
    }
}

/// The builtins of one evaluator.
pub struct Checker<H: Host> {
    check_source: SourceChecker,
    names: OnceCell<Vocabulary>,
    cache: Cache<H>,
    calls: Cell<u32>,
}

impl<H: Host> Checker<H> {
    /// A checker that hands `tc.source` claims to `check_source`.
    pub fn new(check_source: SourceChecker) -> Self {
        let (names, cache) = (OnceCell::new(), Cache::new());
        Checker { check_source, names, cache, calls: Cell::new(0) }
    }

    /// Calls a builtin with as many unevaluated arguments as its arity. The result may be
    /// unevaluated too.
    pub fn call(
        &self,
        host: &H,
        builtin: Builtin,
        arguments: &[H::Value],
    ) -> Result<H::Value, Raise> {
        let calls = self.calls.get();
        if calls >= MOST_NESTED_CALLS {
            let message = format!(
                "stack overflow; more than {MOST_NESTED_CALLS} checks are nested in one another"
            );
            return Err(Raise::Host(Box::new(HostError {
                severity: Severity::Fatal,
                message,
                position: None,
            })));
        }
        self.calls.set(calls + 1);
        let run = || self.dispatch(host, builtin, arguments);
        let result = if calls > 0 { with_room(host, run) } else { run() };
        self.calls.set(calls);
        result
    }

    fn dispatch(
        &self,
        host: &H,
        builtin: Builtin,
        arguments: &[H::Value],
    ) -> Result<H::Value, Raise> {
        let (limits, names) = (Limits::default(), self.names(host));
        let report = |report: Report| render::report(host, names, &report);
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
            (Builtin::Extract, &[type_, value]) => self.or_throw(
                host,
                Request { limits, type_, value, purpose: Purpose::Extract },
                |session, start| session.extract(start, type_, value, &[]),
            ),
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
                self.or_throw(
                    host,
                    Request { limits, type_, value, purpose: Purpose::Extract },
                    |session, start| session.extract(start, type_, value, &calls),
                )
            }
            (Builtin::Normalize, &[type_, value]) => self.or_throw(
                host,
                Request { limits, type_, value, purpose: Purpose::Check },
                |session, start| session.normalize(start.type_, value),
            ),
            (Builtin::CheckHoas, &[type_, value]) => self.cache.with_session(
                host,
                names,
                Request { limits, type_, value, purpose: Purpose::Check },
                |session, start| {
                    let result = start.and_then(|start| session.check_hoas(start.type_, value));
                    session.or_rejection(result)
                },
            ),
            (Builtin::InferHoas, &[term]) => {
                let mut session = self.session(host, limits);
                let result = session.infer_hoas(term);
                session.or_rejection(result)
            }
            (Builtin::Elaborate, &[depth, term]) => {
                let mut session = self.session(host, limits);
                session.elaborate(depth, term).map_err(|miss| session.throw(miss))
            }
            (Builtin::Lazy, &[trail, type_, value]) => {
                // This also lets a value that fails to evaluate fail as it would have without us.
                if imported(host, names, value)?.is_some() {
                    return self.typecheck(host, type_, value);
                }
                self.cache.with_session(
                    host,
                    names,
                    Request { limits, type_, value, purpose: Purpose::Lazy },
                    |session, start| {
                        let wrapped = start.and_then(|start| {
                            session.lazy(trail, Expected::closed(start.type_), value, value)
                        });
                        wrapped.map_err(|miss| session.blame(trail, miss))
                    },
                )
            }
            (Builtin::LazyCall, &[trail, type_, function, argument]) => {
                Ok(crate::lazy::call(host, names, trail, type_, function, argument))
            }
            (Builtin::Constant, &[value, _]) => Ok(value),
            (Builtin::Numeral, &[count, base])
                if let Shape::Int(count) = host.inspect(count)? =>
            {
                Ok(crate::export::unfold_numeral(host, names, count, base))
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
        let request = Request { limits, type_, value, purpose: Purpose::Check };
        self.cache.with_session(host, self.names(host), request, |session, start| {
            match start.and_then(|start| session.check_root(start.type_, value, self.check_source))
            {
                Ok(errors) => Ok(errors),
                Err(miss) => session.errors_of(miss),
            }
        })
    }

    /// Checks a claim, or nested sets and lists of claims, each with its own `limits`.
    pub fn check_all(&self, host: &H, claims: H::Value, limits: Limits) -> Result<Report, Raise> {
        self.session(host, limits).check_claims(self, claims)
    }

    /// Writes no messages, so it is cheap however many errors there are.
    fn is(&self, host: &H, type_: H::Value, value: H::Value) -> Result<bool, Raise> {
        let request = Request { limits: Limits::default(), type_, value, purpose: Purpose::Check };
        let mut errors = self.cache.with_session(
            host,
            self.names(host),
            request,
            |session, start| match start
                .and_then(|start| session.check_root(start.type_, value, self.check_source))
            {
                Err(miss) if session.is_refusal(&miss) => Ok(vec![Error::new(Kind::Mismatch, "")]),
                result => result.or_else(|miss| session.errors_of(miss)),
            },
        )?;
        let holds = errors.is_empty();
        errors.retain(|error| matches!(error.kind, Kind::Limit | Kind::BadType));
        if errors.is_empty() { Ok(holds) } else { Err(render::throw(&errors)) }
    }

    fn typecheck(&self, host: &H, type_: H::Value, value: H::Value) -> Result<H::Value, Raise> {
        let errors = self.check(host, Limits::default(), type_, value)?.errors;
        if !errors.is_empty() {
            return Err(render::throw(&errors));
        }
        Ok(imported(host, self.names(host), value)?.unwrap_or(value))
    }

    fn names(&self, host: &H) -> &Vocabulary {
        self.names.get_or_init(|| Vocabulary::new(host))
    }

    fn session<'h>(&'h self, host: &'h H, limits: Limits) -> Session<'h, H> {
        Session::new(host, self.names(host), limits, Tables::new(limits))
    }

    fn or_throw(
        &self,
        host: &H,
        request: Request<H::Value>,
        work: impl FnOnce(&mut Session<'_, H>, Start) -> Attempt<H::Value>,
    ) -> Result<H::Value, Raise> {
        self.cache.with_session(host, self.names(host), request, |session, start| {
            start.and_then(|start| work(session, start)).map_err(|miss| session.throw(miss))
        })
    }
}

impl<H: Host> Session<'_, H> {
    pub(crate) fn throw(&mut self, miss: Miss) -> Raise {
        self.errors_of(miss).map_or_else(Raise::Host, |errors: Vec<Error>| render::throw(&errors))
    }
}

fn read_limits<H: Host>(host: &H, set: H::Value) -> Result<Limits, Raise> {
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
