//! Which faults are sure. The rules know nothing of a guard whose function is unknown, or of where
//! a binding is used, so a fault is dropped if anything written around it may keep it from
//! happening.

use host::{Error, Kind, wording};
use rustc_hash::FxHashSet;
use syntax::{Expression, ExpressionId, Span};

use super::guards::Guard;
use super::layout::{Layout, last_name};
use super::{OWN_FILE, SearchProject};
use crate::elaborator::Elaborator;
use crate::fault::{Certainty, Problem, Result, Site};
use crate::scope::Code;

/// With this many names that nixpkgs' `lib` lacks, a file is taken to have another `lib`.
const FOREIGN_NAMES: usize = 4;

fn contains(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

impl Elaborator<'_> {
    pub(super) fn finding(&self, problem: &Problem, earlier: usize) -> Error {
        let position = problem.site.map(|site| self.files.source(site).position(site.span));
        Error { position, ..problem.worded(earlier) }
    }

    pub(super) fn sure_findings(
        &mut self,
        root: Code,
        search: SearchProject<'_>,
    ) -> Result<Vec<Error>> {
        let mut faults = self.gradual.take_faults();
        // What is wrong whatever the arguments are is not told again for each call.
        faults.sort_by_cached_key(|(code, _)| self.call_around(*code).is_some());
        let (mut sure, mut places, mut foreign) = (Vec::new(), FxHashSet::default(), Vec::new());
        for (code, problem) in faults {
            let Some(site) = problem.site.filter(|site| !places.contains(&(site.file, site.span)))
            else {
                continue;
            };
            let Some(problem) = self.judge_fault(root, code, problem, site)? else { continue };
            if let Certainty::Undeclared(name) = &problem.certainty
                && self.lint.owners.iter().any(|owner| search(&[b"options", owner, name]))
            {
                continue;
            }
            let told = problem.site.unwrap_or(site);
            if places.insert((told.file, told.span)) {
                places.insert((site.file, site.span));
                if let Certainty::Library(name) = &problem.certainty
                    && !foreign.contains(name)
                {
                    foreign.push(name.clone());
                }
                sure.push((told.span, problem));
            }
        }
        if foreign.len() >= FOREIGN_NAMES {
            sure.retain(|(_, problem)| !matches!(problem.certainty, Certainty::Library(_)));
        }
        sure.sort_by_key(|(span, _)| (span.start, span.end));
        // A call is not blamed as a whole if one of its arguments is.
        let is_told = |index: usize| {
            let (span, problem) = &sure[index];
            problem.call.is_none()
                || sure.get(index + 1).is_none_or(|next| !contains(*span, next.0))
        };
        let told = (0..sure.len()).filter(|&index| is_told(index));
        Ok(told.map(|index| self.finding(&sure[index].1, index)).collect())
    }

    /// The problem as it is to be told, if it is sure.
    fn judge_fault(
        &mut self,
        root: Code,
        code: Code,
        problem: Problem,
        site: Site,
    ) -> Result<Option<Problem>> {
        let (layout, is_own) = (self.layout(root)?, self.scopes.site(code).file == OWN_FILE);
        if !is_own {
            // What is wrong with no variable at fault is the imported file's own mistake.
            let culprit = self.layout(code)?.part_at(code.expression, site.span);
            if site.file != OWN_FILE && !culprit.is_some_and(|it| self.scopes.is_alias(code.at(it)))
            {
                return Ok(None);
            }
            return self.blame_call(root, code, problem, site);
        }
        let culprit = layout.part_at(code.expression, site.span).filter(|_| site.file == OWN_FILE);
        if self.is_excused(&layout, code.expression, culprit, &problem, site) {
            return Ok(None);
        }
        let is_about_option = match (&problem.certainty, culprit) {
            (Certainty::Unset(_) | Certainty::Declared | Certainty::Undeclared(_), _) => true,
            (_, Some(culprit)) => self.option_read(code.at(culprit))?.is_some(),
            _ => false,
        };
        if is_about_option && site.file == OWN_FILE {
            // The test may be around the very call that gave the option.
            let calls = std::iter::successors(Some(code), |&it| Some(self.call_around(it)?.1));
            let is_guarded = |call: Code| {
                self.scopes.site(call).file != OWN_FILE
                    || self.is_excused(&layout, call.expression, None, &problem, site)
            };
            if calls.skip(1).any(is_guarded) {
                return Ok(None);
            }
            return Ok(Some(Problem { call: None, ..problem }));
        }
        self.blame_call(root, code, problem, site)
    }

    fn is_excused(
        &self,
        layout: &Layout,
        expression: ExpressionId,
        culprit: Option<ExpressionId>,
        problem: &Problem,
        site: Site,
    ) -> bool {
        let tree = &*layout.tree;
        let is_call = |part: ExpressionId| matches!(tree[part], Expression::Apply { .. });
        let is_tried = |part| is_call(part) && last_name(tree, part) == Some(b"tryEval");
        if layout.flows_into(expression, is_tried) {
            return true;
        }
        let is_written_out = culprit.is_some_and(|culprit| {
            !matches!(tree[culprit], Expression::Variable { .. } | Expression::Select { .. })
                && !is_call(culprit)
        });
        let is_dead = self.is_dead(tree.span(expression));
        let subject = || {
            let text = site.span.of(self.files.source(site).text());
            text.rsplit(|&byte| byte == b'.').next().unwrap_or(text)
        };
        let names = match &problem.certainty {
            Certainty::Library(name) => {
                let tests = layout.containing(|part| layout.asks_for(part, name));
                return !layout
                    .is_exposed(expression, tree.root(), |guard| tests.contains(&guard.test));
            }
            _ if is_dead && !is_written_out => return true,
            Certainty::Undeclared(name) | Certainty::UnlessTested(name) => vec![&**name],
            Certainty::Unset(option) => vec![&**option, subject()],
            Certainty::Null if subject() != b"null" => vec![subject()],
            _ => return layout.is_optional_variable(expression, problem.error.found.as_deref()),
        };
        let mentions = layout.containing(|part| names.iter().any(|name| layout.names(part, name)));
        let Certainty::Unset(option) = &problem.certainty else {
            return !layout
                .is_exposed(expression, tree.root(), |guard| mentions.contains(&guard.test));
        };
        // One option often has to be set only if another has some value.
        let may_guard =
            |guard: Guard| mentions.contains(&guard.test) || layout.selects_a_case(guard);
        layout.is_screened(&mentions)
            || layout.defines(option)
            || !layout.is_exposed(expression, tree.root(), may_guard)
    }

    fn is_dead(&self, span: Span) -> bool {
        self.lint.coverage.dead.iter().any(|&dead| contains(dead, span))
    }

    /// A fault that only some arguments cause is that of the call which gave them, if the function
    /// cannot avoid it.
    fn blame_call(
        &mut self,
        root: Code,
        mut code: Code,
        mut problem: Problem,
        site: Site,
    ) -> Result<Option<Problem>> {
        problem.call = None;
        let (mut is_called, mut may_be_unused) = (false, false);
        while let Some((lambda, call)) = self.call_around(code) {
            let layout = self.layout(code)?;
            if !layout.is_exposed(code.expression, lambda.expression, |_| true) {
                return Ok(None);
            }
            let (tree, body) = (&*layout.tree, layout.tree.span(lambda.expression));
            may_be_unused |= layout.flows_into(code.expression, |outer| {
                outer != code.expression && layout.delays(outer) && contains(body, tree.span(outer))
            });
            // A lambda that is given to `map` is not called on an empty list.
            let (written, caller) = (self.scopes.site(lambda), self.scopes.site(call));
            may_be_unused |= written.file == caller.file && contains(caller.span, written.span);
            (code, is_called) = (call, true);
        }
        let call = self.scopes.site(code);
        if call.file != OWN_FILE {
            return Ok(None);
        }
        if !is_called {
            return Ok(Some(problem).filter(|_| site.file == OWN_FILE));
        }
        // The name is wrong in the function itself, whose own file tells of it.
        let is_name = matches!(problem.certainty, Certainty::Library(_));
        let layout = self.layout(root)?;
        if is_name || self.is_excused(&layout, code.expression, None, &problem, site) {
            return Ok(None);
        }
        if site.file != OWN_FILE || !contains(call.span, site.span) {
            if may_be_unused {
                return Ok(None);
            }
            let position = self.files.source(site).position(site.span);
            let name = position.file.rsplit('/').next().filter(|_| site.file != OWN_FILE);
            let file = name.map(|name| format!(" of {}", wording::escape(name.as_bytes())));
            let (line, file) = (position.line, file.unwrap_or_default());
            let mut error = problem.worded(0);
            error.message = format!("this call fails on line {line}{file}: {}", error.message);
            if error.kind == Kind::Mismatch {
                (error.expected, error.found) = (None, None);
            }
            problem = Problem { site: Some(call), call: Some(call), ..error.into() };
        }
        Ok(Some(problem))
    }
}
