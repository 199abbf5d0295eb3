//! `tc.checkAll`: finds the claims in nested sets and lists, and joins their reports.

use hoas::{Attempt, Meter, Metered, Miss, Step, Tag, Values};
use host::{Error, Host, Kind, Limits, Place, Position, Raise, Report, Segment, Shape};
use kernel::Kernel;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::documented::File;
use crate::{Checker, Splitter};

const CLAIM: &str = "a claim";

/// Whether an error is that of a value among claims which is none.
pub fn is_no_claim(error: &Error) -> bool {
    error.expected.as_deref() == Some(CLAIM)
}

pub(crate) struct Search<'h, 's, H: Host> {
    checker: &'h Checker<H>,
    values: Values<'h, H>,
    meter: Meter<'h, H>,
    /// It judges nothing, but watches the memory and for interrupts.
    kernel: Kernel,
    report: Report,
    /// The containers around the present value, and the step into each.
    trail: Vec<(H::Value, Step)>,
    /// Their identities.
    inside: FxHashSet<usize>,
    /// How many claims each container without errors holds, so that a shared one is checked once.
    passed: FxHashMap<usize, usize>,
    splitter: Option<&'h mut Splitter<'s>>,
    /// The place in the whole report, if this one is of a piece.
    place: Option<usize>,
    /// How many claims have been left to pieces or to other shards.
    unfinished: usize,
}

impl<'h, H: Host> Metered<'h, H> for Search<'h, '_, H> {
    fn gauges(&mut self) -> (&mut Meter<'h, H>, &mut Kernel) {
        (&mut self.meter, &mut self.kernel)
    }
}

impl<'h, 's, H: Host> Search<'h, 's, H> {
    pub(crate) fn new(
        checker: &'h Checker<H>,
        values: Values<'h, H>,
        limits: Limits,
        splitter: Option<&'h mut Splitter<'s>>,
    ) -> Self {
        let meter = Meter::new(values.host, limits, 0);
        let mut kernel = Kernel::new(hoas::kernel_limits(limits));
        kernel.budget = meter.budget();
        let (report, trail, inside, passed) = Default::default();
        Search {
            checker,
            values,
            meter,
            kernel,
            report,
            trail,
            inside,
            passed,
            splitter,
            place: None,
            unfinished: 0,
        }
    }

    /// Checks the claims at a path.
    pub(crate) fn run_at(
        mut self,
        claims: H::Value,
        path: &[Segment],
        place: Option<usize>,
    ) -> Result<Report, Raise> {
        self.place = place;
        if let Err(miss) = self.follow(claims, path).and_then(|claims| self.search(claims)) {
            self.report.errors.insert(0, miss.into_error()?);
        }
        Ok(self.report)
    }

    fn follow(&mut self, mut value: H::Value, path: &[Segment]) -> Attempt<H::Value> {
        let host = self.values.host;
        for segment in path {
            let (step, part) = match (segment, self.values.inspect(value)?) {
                (&Segment::Index(index), Shape::List(list)) if index < list.length => {
                    (Step::Index(index), host.element(value, index))
                }
                (Segment::Name(name), Shape::Set(_))
                    if let Some(part) = host.attribute(value, host.symbol(name)) =>
                {
                    (Step::Name(host.symbol(name)), part)
                }
                _ => return Err(self.no_claim("other claims than in the first evaluation")),
            };
            self.trail.push((std::mem::replace(&mut value, part), step));
        }
        Ok(value)
    }

    fn path(&self) -> Vec<Segment> {
        self.trail.iter().map(|&(_, step)| self.values.segment(step)).collect()
    }

    /// Whether the present value is this shard's.
    fn is_owned(&mut self) -> bool {
        let is_owned = self.splitter.as_ref().is_none_or(|splitter| splitter.owns(|| self.path()));
        self.unfinished += usize::from(!is_owned);
        is_owned
    }

    fn errors_of_claim(&mut self, type_: H::Value, subject: H::Value) -> Attempt<Vec<Error>> {
        let (host, limits, is_owned) = (self.values.host, self.meter.limits(), self.is_owned());
        let Some(splitter) = self.splitter.take() else {
            return Ok(self.checker.errors(host, limits, type_, subject)?);
        };
        let errors = self.checker.errors_by(host, limits, type_, subject, |session, type_| {
            splitter.check(session, (type_, subject), limits, is_owned)
        });
        self.unfinished += usize::from(
            splitter.collect(|| self.path(), self.place.unwrap_or(self.report.errors.len())),
        );
        self.splitter = Some(splitter);
        Ok(errors.map(|errors| if is_owned { errors } else { Vec::new() })?)
    }

    /// Fails only if the whole search must end.
    fn search(&mut self, value: H::Value) -> Attempt<()> {
        match self.count().and_then(|()| self.visit(value)) {
            Err(miss) if !miss.is_final() && !self.is_owned() => Ok(()),
            Err(miss) if !miss.is_final() => {
                let errors = vec![miss.into_error()?];
                self.record_errors(errors, None)
            }
            result => result,
        }
    }

    fn visit(&mut self, value: H::Value) -> Attempt<()> {
        let (host, names) = (self.values.host, self.values.names);
        let (identity, parts): (usize, Vec<(Step, H::Value)>) = match self.values.inspect(value)? {
            Shape::Set(_) if let Some(Tag::Claim) = self.values.tag_of(value)? => {
                let (Some(type_), Some(subject)) =
                    (host.attribute(value, names.type_), host.attribute(value, names.value))
                else {
                    return Err(self.no_claim("a claim without its type or value"));
                };
                let mut errors = self.errors_of_claim(type_, subject)?;
                for error in errors
                    .iter_mut()
                    .filter(|error| error.kind == Kind::BadType && error.position.is_none())
                {
                    error.position = host.position(Place::Attribute(value, names.type_));
                }
                self.report.claims = self.report.claims.saturating_add(1);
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
                return self.record_errors(errors, position);
            }
            Shape::Set(_) if let Some(Tag::Documented) = self.values.tag_of(value)? => {
                let file = File::read(self.values, value)?;
                for signature in &file.signatures {
                    self.count()?;
                    self.report.claims = self.report.claims.saturating_add(1);
                    if self.is_owned() {
                        let errors = file.errors(signature, self.checker, self.meter.limits())?;
                        self.record_errors(errors, None)?;
                    }
                }
                return Ok(());
            }
            Shape::Set(_) if self.values.tag_of(value)?.is_some() => {
                return Err(self.no_claim("a type or term on its own"));
            }
            Shape::Set(set) if !self.values.looks_like_derivation(value) => (
                set.identity,
                self.values
                    .sorted_attributes(value)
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
            _ => return Err(self.no_claim(&self.values.describe_value(value))),
        };
        if parts.is_empty() {
            return Ok(());
        }
        let (claims, others) = (self.report.claims, self.report.errors.len() + self.unfinished);
        if let Some(&passed) = self.passed.get(&identity) {
            self.report.claims = claims.saturating_add(passed);
            return Ok(());
        }
        if !self.inside.insert(identity) {
            return Err(self.no_claim("a set or list that contains itself"));
        }
        for (step, part) in parts {
            self.trail.push((value, step));
            self.deeper(|search| search.nest(|search| search.search(part)))?;
            self.trail.pop();
        }
        self.inside.remove(&identity);
        if self.report.errors.len() + self.unfinished == others {
            self.passed.insert(identity, self.report.claims - claims);
        }
        Ok(())
    }

    fn no_claim(&self, found: &str) -> Miss {
        let message = format!(
            "expected a claim made by `tc.claim type value`, or a set or list of claims, found {found}"
        );
        Error {
            expected: Some(CLAIM.into()),
            found: Some(found.into()),
            ..Error::new(Kind::Mismatch, message)
        }
        .into()
    }

    fn record_errors(&mut self, errors: Vec<Error>, position: Option<Position>) -> Attempt<()> {
        for mut error in errors {
            if self.report.errors.len() as u64 >= self.meter.limits().errors
                && error.kind != Kind::Limit
            {
                return Err(self.meter.limits().reached("errors").into());
            }
            error.path.splice(0..0, self.path());
            let enclosing = || {
                self.trail
                    .iter()
                    .rev()
                    .find_map(|&(whole, step)| self.values.position_of(whole, step))
            };
            error.position = error.position.or_else(|| position.clone()).or_else(enclosing);
            let bytes = error.bytes();
            if bytes > self.kernel.room() && error.kind != Kind::Limit {
                return Err(self.meter.limits().reached("memory").into());
            }
            self.hold(bytes);
            self.report.errors.push(error);
        }
        Ok(())
    }
}
