//! `tc.checkAll`: finds the claims in nested sets and lists, and joins their reports.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::data::Step;
use crate::session::{Attempt, Miss, Session};
use crate::vocabulary::Tag;
use crate::{Checker, Error, Host, Kind, Place, Position, Raise, Report, Shape};

struct Search<V> {
    report: Report,
    /// The containers around the present value, and the step into each.
    trail: Vec<(V, Step)>,
    /// Their identities.
    inside: FxHashSet<usize>,
    /// How many claims each container without errors holds, so that a shared one is checked once.
    passed: FxHashMap<usize, usize>,
}

impl<H: Host> Session<'_, H> {
    pub(crate) fn check_claims(
        &mut self,
        checker: &Checker<H>,
        claims: H::Value,
    ) -> Result<Report, Raise> {
        let mut search = Search {
            report: Report::default(),
            trail: Vec::new(),
            inside: FxHashSet::default(),
            passed: FxHashMap::default(),
        };
        if let Err(miss) = self.search(checker, &mut search, claims) {
            let limit = self.errors_of(miss)?;
            search.report.errors.splice(0..0, limit);
        }
        Ok(search.report)
    }

    /// Fails only if the whole search must end.
    fn search(
        &mut self,
        checker: &Checker<H>,
        search: &mut Search<H::Value>,
        value: H::Value,
    ) -> Attempt<()> {
        match self.count().and_then(|()| self.visit(checker, search, value)) {
            Err(miss) if !miss.is_final() => {
                let errors = self.errors_of(miss)?;
                self.record_errors(search, errors, None)
            }
            result => result,
        }
    }

    fn visit(
        &mut self,
        checker: &Checker<H>,
        search: &mut Search<H::Value>,
        value: H::Value,
    ) -> Attempt<()> {
        let (host, names) = (self.host, self.names);
        let (identity, parts): (usize, Vec<(Step, H::Value)>) = match self.inspect(value)? {
            Shape::Set(_) if let Some(Tag::Claim) = self.tag_of(value)? => {
                let (Some(type_), Some(subject)) =
                    (host.attribute(value, names.type_), host.attribute(value, names.value))
                else {
                    return Err(self.no_claim("a claim without its type or value"));
                };
                let mut errors = checker.errors(host, self.limits, type_, subject)?;
                for error in errors
                    .iter_mut()
                    .filter(|error| error.kind == Kind::BadType && error.position.is_none())
                {
                    error.position = host.position(Place::Attribute(value, names.type_));
                }
                search.report.claims = search.report.claims.saturating_add(1);
                let position = errors
                    .first()
                    .and_then(|_| host.position(Place::Attribute(value, names.value)));
                // A set written in the claim itself is better shown whole than by its first attribute.
                for error in errors
                    .iter_mut()
                    .filter(|error| error.kind == Kind::Missing && error.path.len() == 1)
                {
                    error.position.take_if(|own| {
                        position
                            .as_ref()
                            .is_some_and(|claim| (&claim.file, claim.line) == (&own.file, own.line))
                    });
                }
                return self.record_errors(search, errors, position);
            }
            Shape::Set(_) if self.tag_of(value)?.is_some() => {
                return Err(self.no_claim("a type or term on its own"));
            }
            Shape::Set(set) if !self.looks_like_derivation(value) => (
                set.identity,
                self.sorted_attributes(value)
                    .into_iter()
                    .map(|(name, part)| (Step::Name(name), part))
                    .collect(),
            ),
            Shape::List(list) => (
                list.identity,
                (0..list.length)
                    .map(|index| (Step::Index(index), host.element(value, index)))
                    .collect(),
            ),
            _ => return Err(self.no_claim(&self.describe_value(value))),
        };
        if parts.is_empty() {
            return Ok(());
        }
        let (claims, errors) = (search.report.claims, search.report.errors.len());
        if let Some(&passed) = search.passed.get(&identity) {
            search.report.claims = claims.saturating_add(passed);
            return Ok(());
        }
        if !search.inside.insert(identity) {
            return Err(self.no_claim("a set or list that contains itself"));
        }
        for (step, part) in parts {
            search.trail.push((value, step));
            self.deeper(|session| session.nest(|session| session.search(checker, search, part)))?;
            search.trail.pop();
        }
        search.inside.remove(&identity);
        if search.report.errors.len() == errors {
            search.passed.insert(identity, search.report.claims - claims);
        }
        Ok(())
    }

    fn no_claim(&self, found: &str) -> Miss {
        let message = format!(
            "expected a claim made by `tc.claim type value`, or a set or list of claims, found {found}"
        );
        Error {
            expected: Some("a claim".into()),
            found: Some(found.into()),
            ..Error::new(Kind::Mismatch, message)
        }
        .into()
    }

    fn record_errors(
        &mut self,
        search: &mut Search<H::Value>,
        errors: Vec<Error>,
        position: Option<Position>,
    ) -> Attempt<()> {
        for mut error in errors {
            if search.report.errors.len() as u64 >= self.limits.errors && error.kind != Kind::Limit
            {
                return Err(self.limits.reached("errors").into());
            }
            error.path.splice(
                0..0,
                search.trail.iter().map(|&(_, step)| self.segment(step)).collect::<Vec<_>>(),
            );
            let enclosing = || {
                search.trail.iter().rev().find_map(|&(whole, step)| self.position_of(whole, step))
            };
            error.position = error.position.or_else(|| position.clone()).or_else(enclosing);
            let bytes = error.bytes();
            if bytes > self.kernel.room() && error.kind != Kind::Limit {
                return Err(self.limits.reached("memory").into());
            }
            self.hold(bytes);
            search.report.errors.push(error);
        }
        Ok(())
    }
}
