//! Whether an argument suits a set pattern.

use host::{Kind, wording};
use rustc_hash::FxHashSet;
use syntax::{Expression, Pattern, Span};

use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Certainty, Gathered, MOST_PROBLEMS, Problem, Result, Site};
use crate::scope::{Code, Thunk};
use crate::types::{Field, Presence, Record, Type};

impl Elaborator<'_> {
    /// Checks an argument against the pattern of the lambda `code`. Faults are placed at the
    /// argument where one is written, and at the pattern where the claimed type supplies it.
    pub(crate) fn match_pattern(
        &mut self,
        code: Code,
        pattern: &Pattern,
        argument: Thunk,
    ) -> Result<Value> {
        let (whole, written) = (self.force(argument)?, self.scopes[argument].site);
        let checked = self.cases(whole, Some(Type::NULL), &mut |this, member| {
            let record = this.types.expect_record(member.type_, whole.type_)?;
            // The kernel sees the match as a coercion to the pattern's own record type.
            let wanted = this.pattern_type(code, pattern, &record, written)?;
            let matched = if this.is_gradual() { member } else { this.coerce(member, wanted)? };
            Ok(this.build().after(matched, Value::NULL))
        });
        checked.map_err(|fault| fault.at(written.unwrap_or_else(|| self.pattern_site(code))))
    }

    fn pattern_type(
        &mut self,
        code: Code,
        pattern: &Pattern,
        record: &Record,
        written: Option<Site>,
    ) -> Result<Type> {
        let tree = self.scopes.tree(code);
        let names = || pattern.formals.iter().map(|formal| tree.name(formal.name.name));
        let declared: FxHashSet<&[u8]> = names().collect();
        let others = record
            .fields
            .iter()
            .filter(|field| field.presence != Presence::Absent && !declared.contains(&*field.name));
        let (mut fields, mut problems) = (Vec::new(), Vec::new());
        for (formal, name) in pattern.formals.iter().zip(names()) {
            let (found, type_) = record.about(name);
            let presence =
                if formal.default.is_some() { Presence::Optional } else { Presence::Required };
            let is_lacking = found == Presence::Absent || found != presence && !self.is_gradual();
            if presence == Presence::Required && is_lacking && problems.len() < MOST_PROBLEMS {
                let verb = if found == Presence::Absent { "has" } else { "may have" };
                let message = format!(
                    "the argument {verb} no attribute {}, which the pattern requires",
                    wording::name(name)
                );
                let candidates = others.clone().map(|field| &*field.name);
                let problem = Problem::new(Kind::Missing, message).suggesting(name, candidates);
                let site = written.or(Some(self.scopes.site_of(code, formal.name.span)));
                problems.push(Problem { site, ..problem });
            }
            fields.push(Field { name: name.into(), type_, presence });
        }
        if pattern.is_open {
            fields.extend(others.cloned());
        } else {
            let is_sure =
                |field: &&Field| field.presence == Presence::Required || !self.is_gradual();
            for field in others.filter(is_sure).take(MOST_PROBLEMS) {
                let verb = if field.presence == Presence::Required { "has" } else { "may have" };
                let message = format!(
                    "the argument {verb} an attribute {}, which the pattern does not take",
                    wording::name(&field.name)
                );
                let problem =
                    Problem::new(Kind::Unexpected, message).suggesting(&field.name, names());
                problems.push(Problem { site: self.name_site(field.type_), ..problem });
            }
            let message = "the argument may have other attributes; add `...` to the pattern";
            let rest = record.rest.filter(|_| !self.is_gradual());
            problems.extend(rest.map(|_| Problem::new(Kind::Unexpected, message)));
        }
        let mut gathered = Gathered::default();
        for problem in problems {
            gathered.keep::<()>(Err(problem.with(Certainty::Sure).into()))?;
        }
        gathered.finish()?;
        Ok(self.types.record(fields, record.rest.filter(|_| pattern.is_open)))
    }

    /// A lambda up to its colon.
    fn pattern_site(&self, code: Code) -> Site {
        let (tree, site) = (self.scopes.tree(code), self.scopes.site(code));
        let Expression::Lambda { body, .. } = tree[code.expression] else { return site };
        let head = Span { end: tree.span(body).start.max(site.span.start), ..site.span };
        let colon = head.of(self.files.source(site).text()).iter().rposition(|&byte| byte == b':');
        let end = colon.map_or(site.span.end, |colon| head.start + colon as u32);
        Site { span: Span { end, ..head }, ..site }
    }
}
