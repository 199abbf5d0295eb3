//! Checks the claims that `lib/flake/claims.nix` makes of a flake.

use std::path::Path;

use evaluator::{Evaluator, Flake, Value};
use host::{Build, Error, Host, Kind, Place, Raise, Report, Segment, Shape, wording};

use crate::arguments::Checking;
use crate::diagnostic::Result;
use crate::nix::{self, Checker};

/// A flake in one evaluator.
pub(super) struct Claims<'work, 'arena> {
    nix: &'work Evaluator<'arena>,
    definitions: Value<'arena>,
    library: Value<'arena>,
    flake: Value<'arena>,
}

/// The name of an output, and those of the configurations in it.
type Listing = (Vec<u8>, Vec<Vec<u8>>);

impl<'work, 'arena> Claims<'work, 'arena> {
    pub(super) fn of(nix: &'work Evaluator<'arena>, flake: &Flake) -> Result<Self> {
        let load = |source| nix.hosting(|| nix.evaluate_library(source).map_err(Raise::Host));
        Ok(Claims {
            nix,
            definitions: load(include_str!("../../../lib/flake/claims.nix"))?,
            library: load("builtins.typecheckLib")?,
            flake: nix.call_flake(flake)?,
        })
    }

    fn call(&self, name: &str, arguments: &[Value<'arena>]) -> Result<Value<'arena>> {
        let function = self.nix.select(self.definitions, name, &[])?;
        Ok(arguments.iter().try_fold(function, |function, &it| self.nix.call(function, it))?)
    }

    fn string(&self, text: &[u8]) -> Value<'arena> {
        self.nix.build(Build::String(text))
    }

    fn shape(&self, value: Value<'arena>) -> Result<Shape<'work>> {
        Ok(self.nix.hosting(|| self.nix.inspect(value).map_err(Raise::Host))?)
    }

    /// The attributes of a value in the order of their names, if it is a set.
    fn attributes(&self, value: Value<'arena>) -> Option<Vec<(&'work [u8], Value<'arena>)>> {
        let Ok(Shape::Set(_)) = self.shape(value) else { return None };
        let attributes = self.nix.attributes(value).into_iter();
        let mut attributes = Vec::from_iter(attributes.map(|(name, it)| (self.nix.name(name), it)));
        attributes.sort_unstable_by_key(|&(name, _)| name);
        Some(attributes)
    }

    fn elements(&self, list: Value<'arena>) -> Result<Vec<Value<'arena>>> {
        let Shape::List(shape) = self.shape(list)? else { return Ok(Vec::new()) };
        Ok((0..shape.length).map(|index| self.nix.element(list, index)).collect())
    }

    fn outputs(&self) -> Result<Value<'arena>> {
        Ok(self.nix.select(self.flake, "self.outputs", &[])?)
    }

    fn holds_configurations(&self, output: &[u8]) -> Result<bool> {
        let is_it = |&kind: &_| matches!(self.shape(kind), Ok(Shape::String { text, .. }) if text == output);
        Ok(self.elements(self.call("kinds", &[])?)?.iter().any(is_it))
    }

    /// Leaves out an output that is no set.
    pub(super) fn configurations(&self) -> Result<Vec<Listing>> {
        let mut listings = Vec::new();
        for (output, value) in self.attributes(self.outputs()?).unwrap_or_default() {
            if self.holds_configurations(output)?
                && let Some(configurations) = self.attributes(value)
            {
                let names = configurations.into_iter().map(|(name, _)| name.to_vec());
                listings.push((output.to_vec(), names.collect()));
            }
        }
        Ok(listings)
    }

    fn check(
        &self,
        checker: &Checker<'arena>,
        options: &Checking,
        claims: Value<'arena>,
    ) -> Result<Report> {
        Ok(self.nix.hosting(|| checker.check_all(self.nix, claims, options.limits()))?)
    }

    pub(super) fn check_outputs(
        &self,
        checker: &Checker<'arena>,
        options: &Checking,
        listed: &[Vec<u8>],
    ) -> Result<Report> {
        let outputs = self.outputs()?;
        let names: Vec<_> = listed.iter().map(|name| self.string(name)).collect();
        let arguments = [self.library, self.flake, self.nix.build(Build::List(&names))];
        let mut report = self.check(checker, options, self.call("outputs", &arguments)?)?;
        // Nix evaluates every output, even one that the type leaves alone.
        for (name, value) in self.attributes(outputs).unwrap_or_default() {
            let step = Segment::Name(name.to_vec());
            if !report.errors.iter().any(|error| error.path.first() == Some(&step))
                && let Some(error) = self.fault_of_output(name, value, listed)?
            {
                let position = self.nix.position(Place::Attribute(outputs, self.nix.symbol(name)));
                let mut error = Error { path: vec![step], position, ..error };
                error.name_cause();
                report.errors.push(error);
            }
        }
        report.errors.sort_by(|left, right| left.path.first().cmp(&right.path.first()));
        Ok(report)
    }

    fn fault_of_output(
        &self,
        name: &[u8],
        value: Value<'arena>,
        listed: &[Vec<u8>],
    ) -> Result<Option<Error>> {
        let is_left_over = self.holds_configurations(name)? && !listed.iter().any(|it| it == name);
        Ok(self.nix.hosting(|| match self.nix.inspect(value) {
            // The evaluator that listed them had read the inputs too, and so had less room.
            Ok(Shape::Set(_)) => Ok(is_left_over.then(|| {
                Error::new(
                    Kind::Limit,
                    "a limit was reached while these configurations were listed",
                )
            })),
            Ok(shape) => Ok(is_left_over.then(|| {
                let found = wording::value(shape);
                Error::new(
                    Kind::Mismatch,
                    format!("expected a set of configurations, found {found}"),
                )
            })),
            Err(failure) => Error::of_failure(&failure).map(Some).ok_or(Raise::Host(failure)),
        })?)
    }

    pub(super) fn check_configuration(
        &self,
        checker: &Checker<'arena>,
        options: &Checking,
        kind: &[u8],
        name: &[u8],
    ) -> Result<Report> {
        let arguments = [self.library, self.flake, self.string(kind), self.string(name)];
        let mut report = Report::default();
        for claim in self.elements(self.call("configuration", &arguments)?)? {
            if report.errors.is_empty() {
                report = self.check(checker, options, claim)?;
            }
        }
        let configurations = self.nix.attribute(self.outputs()?, self.nix.symbol(kind));
        let place = configurations.map(|set| Place::Attribute(set, self.nix.symbol(name)));
        for error in report.errors.iter_mut().filter(|error| error.position.is_none()) {
            error.position = place.and_then(|place| self.nix.position(place));
        }
        Ok(report)
    }

    pub(super) fn of_file(&self, options: &Checking, path: &Path) -> Result<Value<'arena>> {
        let offered = self.attributes(self.call("arguments", &[self.flake])?).unwrap_or_default();
        let offered =
            offered.into_iter().filter_map(|(name, it)| Some((str::from_utf8(name).ok()?, it)));
        let value = self.nix.evaluate_file(path)?;
        nix::give_library(self.nix, value, &options.evaluation, offered.collect())
    }
}
