//! From a claim to the functions that it is about, and from their terms to the kernel's verdict.

mod binding;
mod combination;
mod exports;
mod extent;
mod findings;
mod screen;
mod translation;

use hoas::types::TypeId;
use host::{Error, HostError};

use crate::SourceClaim;
use crate::elaborator::Elaborator;
use crate::fault::Result;
use crate::guards::Guards;
use crate::sharing::Allowances;
use crate::terms::Term;
use crate::types::Type;

pub(crate) use exports::{Export, Role};
pub(crate) use findings::Findings;
use screen::screen;

/// Checks a file's code against a type, giving every error in any order. A fatal failure of the
/// host ends the check instead.
pub fn check_source(claim: SourceClaim<'_>) -> std::result::Result<Vec<Error>, Box<HostError>> {
    let mut elaborator = Elaborator::new(claim.kernel, claim.read, claim.limits);
    elaborator.guards = Guards::new(claim.check_constant);
    let verdict = elaborator.verdict(claim.types, claim.type_, claim.path, claim.route);
    let verdict = elaborator.report(verdict);
    elaborator.findings.finish(verdict)
}

impl Elaborator<'_> {
    fn verdict(
        &mut self,
        written: &hoas::types::Types,
        id: TypeId,
        path: &[u8],
        route: &[syntax::ExpressionId],
    ) -> Result<()> {
        let type_ = translation::translate(
            written,
            id,
            &mut self.types,
            &mut self.guards,
            &mut self.budget,
        )?;
        let file = self.import(path)?;
        let value = self.claim_part(file, route, type_)?;
        // Code that throws has every type, so it may not have met each part of the claim.
        screen(&self.types, &mut self.budget, type_, true)?;
        self.judge(value.term, type_)
    }

    /// The kernel's verdict on a closed term. Nothing else accepts a claim.
    fn judge(&mut self, term: Term, type_: Type) -> Result<()> {
        let type_ = self.build().encode(type_);
        self.spend(0)?;
        self.budget.ask(|kernel| {
            let [term, type_] = self.terms.lower(kernel, [term, type_])?;
            let type_ = kernel.check_type(type_)?;
            kernel.check(term, type_)
        })
    }

    /// Works on one attribute of the file, which has its own errors.
    pub(crate) fn in_export<T>(
        &mut self,
        name: &[u8],
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.findings.enter(name);
        let result = work(self);
        let result = self.report(result);
        self.findings.leave();
        result
    }

    /// Ends the check of one function.
    fn report<T>(&mut self, result: Result<T>) -> Result<T> {
        self.allowances = Allowances::default();
        self.calls.start_afresh();
        result.map_err(|fault| self.findings.report(fault, &self.files))
    }
}

#[cfg(test)]
mod tests {
    use host::Limits;
    use kernel::Kernel;

    use super::*;
    use crate::build::Value;
    use crate::table::ENTRIES;

    fn with_elaborator(test: fn(Elaborator<'_>)) {
        let limits = Limits::default();
        let kernel = &mut Kernel::new(hoas::kernel_limits(limits));
        test(Elaborator::new(kernel, &|_| unreachable!("these tests read no file"), limits));
    }

    #[test]
    fn every_entry_of_the_table_is_a_type() {
        with_elaborator(|mut elaborator| {
            for (entry, (name, _)) in ENTRIES.iter().enumerate() {
                let scheme = elaborator.build().scheme(entry);
                let term = elaborator
                    .build()
                    .apply_to_types(scheme.term, &vec![Type::INT; scheme.levels.len()]);
                let solution: Vec<_> =
                    scheme.levels.iter().map(|&level| (level, Type::INT)).collect();
                let type_ = elaborator.types.substitute(scheme.body, &solution);
                assert!(elaborator.judge(term, type_).is_ok(), "{name}");
            }
        });
    }

    /// Whether the kernel accepts a coercion for which the elaborator mistakes the type of `x`.
    fn accepts(claim: &mut Elaborator<'_>, [actual, believed, result]: [&'static str; 3]) -> bool {
        let [actual, believed, result] =
            [actual, believed, result].map(|notation| claim.types.signature(notation));
        let function = claim
            .lambda(actual, |this, value| this.coerce(Value { type_: believed, ..value }, result));
        let function = function.unwrap();
        claim.judge(function.term, function.type_).is_ok()
    }

    #[test]
    fn the_kernel_catches_an_elaborator_that_is_wrong() {
        with_elaborator(|mut elaborator| {
            let mistakes = [
                ["string", "int", "int"],
                ["int", "nat", "int"],
                ["int | null", "int", "number"],
                [r#""a" | "b""#, r#""a" | "c""#, "string"],
                ["{ x: int }", "{ y: int }", "{ y: int, ... }"],
                ["{ x?: int }", "{ x: int }", "{ ...int }"],
                ["{ x: int, ... }", "{ x: int }", "{ ...int }"],
                ["[string]", "[int]", "[number]"],
                ["nat -> int", "int -> int", "int -> number"],
            ];
            for [actual, believed, result] in mistakes {
                assert!(accepts(&mut elaborator, [believed, believed, result]), "{believed}");
                assert!(!accepts(&mut elaborator, [actual, believed, result]), "{actual}");
            }
        });
    }
}
