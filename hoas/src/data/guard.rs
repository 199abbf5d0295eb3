//! What a type says beyond its core term: guards that the host decides, types computed from the
//! value, and intersections.

use host::{Build, Error, Host, Kind, Severity, Shape, wording};
use kernel::Term;

use super::graph::{Faults, Problem};
use super::{Mode, WORTH_REMEMBERING, configuration};
use crate::session::{Expected, Session};
use crate::types::{Answer, Guard, Held, Leaf, Type, TypeId};
use crate::{Attempt, Miss, Step};

impl<H: Host> Session<'_, H> {
    /// A refined or dependent type. Its function sees only a value that has the base type.
    #[inline(never)]
    pub(super) fn guarded(
        &mut self,
        expected: Expected,
        base: TypeId,
        value: H::Value,
        mode: Mode,
    ) -> Attempt<Term> {
        let (base, terms_met) = (expected.part(base), self.walk.holdings.terms_met());
        let term = match self.restating(expected, |session| session.walk(base, value, mode)) {
            Ok(term) => term,
            Err(miss) => return Err(self.with_wrong_names(expected, value, miss)),
        };
        if self.walk.holdings.terms_met() == terms_met {
            return self.guard(expected, value, value).map(|()| term);
        }
        let plain = self.without_terms(base, value)?;
        self.guard(expected, value, plain).map(|()| term)
    }

    /// The wrong values of a `mapOf` must not hide its wrong names.
    #[cold]
    fn with_wrong_names(&mut self, expected: Expected, set: H::Value, miss: Miss) -> Miss {
        let Miss::Fault(fault) = miss else { return miss };
        match self.types.get(expected.type_) {
            Type::Refined { guard, .. }
                if let Guard::Names(name) = **guard
                    && let Problem::Parts { .. } = self.walk.faults.problem(fault) =>
            {
                match self.check_names(expected.part(name), set) {
                    Ok(()) => miss,
                    Err(Miss::Fault(names)) => self.fault(Problem::All(vec![names, fault])),
                    Err(end) => end,
                }
            }
            _ => miss,
        }
    }

    /// Checks what the outermost layer of a type adds to its base, or to the first of `allOf`.
    /// `plain` is `value` with any terms in it computed.
    pub(crate) fn guard(
        &mut self,
        expected: Expected,
        value: H::Value,
        plain: H::Value,
    ) -> Attempt<()> {
        match self.types.get(expected.type_).clone() {
            Type::Refined { guard, .. } => self.enforce(expected, &guard, plain),
            Type::Dependent { base, family } => {
                let type_ = self.type_for(family, plain)?;
                self.follow_split(expected.type_, base, type_);
                self.check_cyclic(expected, type_, value)
            }
            Type::AllOf(parts) => {
                self.check_each(expected, parts.get(1..).unwrap_or(&[]), value, Vec::new())
            }
            _ => Ok(()),
        }
    }

    fn enforce(&mut self, expected: Expected, guard: &Guard, value: H::Value) -> Attempt<()> {
        let answer = match (guard, self.values()) {
            (Guard::Predicate { name, function }, _) => {
                self.ask_predicate(name, *function, value)?
            }
            (Guard::Names(name), _) => return self.check_names(expected.part(*name), value),
            (Guard::Configuration(findings), _) => {
                let findings = self.call(*findings, value);
                return configuration::check(self, findings);
            }
            (Guard::Instantiable, _) => return self.instantiate(value),
            (Guard::Derivation | Guard::NotDerivation, values) => {
                let holds = matches!(self.inspect(value)?, Shape::Set(_))
                    && match guard {
                        Guard::Derivation => values.is_derivation(value)?,
                        _ => !values.says_derivation(value)?,
                    };
                return if holds { Ok(()) } else { Err(self.mismatch(expected.type_, value)) };
            }
            _ => {
                guard.admits(self.inspect(value)?, self.host.store_directory()).unwrap_or(Err(None))
            }
        };
        answer.map_err(|reason| {
            self.fault(Problem::Refused { type_: expected.type_, name: None, value, reason })
        })
    }

    fn ask_predicate(&mut self, name: &str, function: Held, value: H::Value) -> Attempt<Answer> {
        let answer = self.call(function, value);
        let predicate = || match name {
            "" => "the type's own check".into(),
            _ => format!("the predicate of \"{name}\""),
        };
        match self.inspect(answer) {
            Ok(Shape::Bool(holds)) => Ok(if holds { Ok(()) } else { Err(None) }),
            Ok(Shape::String { text, .. }) => {
                Ok(Err(Some(wording::foreign(text)).filter(|reason| !reason.is_empty())))
            }
            Ok(shape) => {
                let message = format!(
                    "{} gave {} instead of a Boolean or a reason",
                    predicate(),
                    wording::value(shape)
                );
                Err(Error::new(Kind::BadType, message).into())
            }
            Err(miss) => Err(prefixed(miss, &format!("in {}", predicate()))),
        }
    }

    fn check_names(&mut self, expected: Expected, set: H::Value) -> Attempt<()> {
        let mut faults = Faults::new();
        for (step, _) in self.values().parts_of(set, self.inspect(set)?) {
            let Step::Name(name) = step else { continue };
            let text = self.host.build(Build::String(self.host.name(name)));
            if let Err(miss) = self.apart(|session| session.check_value(expected, text)) {
                let miss = self.fault_of(miss).map(|fault| self.fault(Problem::Name(fault)))?;
                self.note(step, miss, &mut faults)?;
            }
        }
        self.unless_faulty(set, faults)
    }

    /// Evaluates the `drvPath` of a derivation.
    fn instantiate(&mut self, derivation: H::Value) -> Attempt<()> {
        self.walk.effort += WORTH_REMEMBERING;
        let path = self.host.attribute(derivation, self.names.drv_path);
        let value = path.expect("the base type is `derivation`");
        match self.host.inspect(value) {
            Ok(Shape::String { text, .. })
                if formats::is_whole_store_path(self.host.store_directory(), text) =>
            {
                Ok(())
            }
            Ok(_) => {
                let wanted = "a store path for `drvPath`".into();
                Err(self.fault(Problem::Other { wanted, value }))
            }
            Err(failure) => {
                let is_unavailable = failure.severity == Severity::Thrown;
                Err(match prefixed(failure.into(), "while instantiating it") {
                    Miss::Error(error) => {
                        self.fault(Problem::Instantiation { error, is_unavailable })
                    }
                    miss => miss,
                })
            }
        }
    }

    fn call(&mut self, function: Held, argument: H::Value) -> H::Value {
        self.walk.effort += WORTH_REMEMBERING;
        self.host.build(Build::Application(self.reader.origins().value(function), argument))
    }

    /// The type that `dependent` computes from a value.
    pub(crate) fn type_for(&mut self, family: Held, value: H::Value) -> Attempt<TypeId> {
        let node = self.call(family, value);
        self.inspect(node)
            .map_err(|miss| prefixed(miss, "while computing a type from the value"))?;
        // The reader knows the nodes by their addresses, which nothing else may then take.
        self.reader.keep(node);
        self.read_type(node)
    }

    /// The first type gives the term, and the kernel checks each of the others apart.
    #[inline(never)]
    pub(super) fn all_of(
        &mut self,
        expected: Expected,
        parts: &[TypeId],
        value: H::Value,
        mode: Mode,
    ) -> Attempt<Term> {
        let Some((&first, others)) = parts.split_first() else {
            return self.leaf(Leaf::Any, value, mode);
        };
        let (term, faults) = match self.walk(expected.part(first), value, mode) {
            Ok(term) => (term, Vec::new()),
            Err(miss) => (Term::TT, vec![self.fault_of(miss)?]),
        };
        self.check_each(expected, others, value, faults).map(|()| term)
    }

    fn check_each(
        &mut self,
        scope: Expected,
        types: &[TypeId],
        value: H::Value,
        mut faults: Vec<super::FaultId>,
    ) -> Attempt<()> {
        for &type_ in types {
            // Once the value is of the wrong kind altogether, nothing more is worth saying.
            if faults.last().is_some_and(|&fault| self.walk.faults.is_at_surface(fault)) {
                break;
            }
            if let Err(miss) = self.check_value(scope.part(type_), value) {
                faults.push(self.fault_of(miss)?);
            }
        }
        self.together(faults)
    }
}

fn prefixed(mut miss: Miss, place: &str) -> Miss {
    if let Miss::Error(error) = &mut miss {
        error.message = format!("{place}, {}", error.message);
    }
    miss
}
