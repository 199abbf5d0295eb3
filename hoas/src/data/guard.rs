//! What a type says beyond its core term: guards that the host decides, types computed from the
//! value, and intersections.

use host::{Build, Error, Host, Kind, Shape, wording};
use kernel::Term;

use super::graph::Problem;
use super::{Mode, WORTH_REMEMBERING};
use crate::session::{Expected, Session};
use crate::types::{Guard, Held, Leaf, Type, TypeId};
use crate::{Attempt, Miss};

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
        let term = self.restating(expected, |session| session.walk(base, value, mode))?;
        if self.walk.holdings.terms_met() == terms_met {
            return self.guard(expected, value, value).map(|()| term);
        }
        let plain = self.without_terms(base, value)?;
        self.guard(expected, value, plain).map(|()| term)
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
            Type::Refined { guard, .. } => match (self.holds(&guard, plain)?, &*guard) {
                (true, _) => Ok(()),
                (false, Guard::Derivation | Guard::NotDerivation) => {
                    Err(self.mismatch(expected.type_, plain))
                }
                (false, _) => {
                    Err(self.fault(Problem::Refused { type_: expected.type_, value: plain }))
                }
            },
            Type::Dependent { family, .. } => {
                let type_ = self.type_for(family, plain)?;
                self.check_cyclic(expected, type_, value)
            }
            Type::AllOf(parts) => {
                self.check_each(expected, parts.get(1..).unwrap_or(&[]), value, Vec::new())
            }
            _ => Ok(()),
        }
    }

    fn holds(&mut self, guard: &Guard, value: H::Value) -> Attempt<bool> {
        if let Guard::Predicate { name, function } = guard {
            let answer = self.call(*function, value);
            return match self.inspect(answer) {
                Ok(Shape::Bool(answer)) => Ok(answer),
                Ok(shape) => {
                    let message = format!(
                        "the predicate of \"{name}\" gave {} instead of a Boolean",
                        wording::value(shape)
                    );
                    Err(Error::new(Kind::BadType, message).into())
                }
                Err(miss) => Err(prefixed(miss, &format!("in the predicate of \"{name}\""))),
            };
        }
        Ok(match (guard, self.inspect(value)?) {
            (Guard::Between(low, high), Shape::Int(integer)) => (*low..=*high).contains(&integer),
            (Guard::Matching { regex, .. }, Shape::String { text, .. }) => regex.is_match(text),
            (Guard::StorePath, Shape::String { text, .. }) => {
                formats::is_store_path(self.host.store_directory(), text)
            }
            (Guard::Hash, Shape::String { text, .. }) => formats::is_hash(text),
            (Guard::Derivation, Shape::Set(_)) => self.values().is_derivation(value)?,
            (Guard::NotDerivation, Shape::Set(_)) => !self.values().says_derivation(value)?,
            _ => false,
        })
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
        faults.dedup();
        match faults[..] {
            [] => Ok(()),
            [only] => Err(Miss::Fault(only)),
            _ => Err(self.fault(Problem::All(faults))),
        }
    }
}

fn prefixed(mut miss: Miss, place: &str) -> Miss {
    if let Miss::Error(error) = &mut miss {
        error.message = format!("{place}, {}", error.message);
    }
    miss
}
