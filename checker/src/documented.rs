//! `tc.documented`: each signature in a file's doc comments is a claim about one binding.

use hoas::{Attempt, Values};
use host::{Build, Error, Host, HostError, Kind, Limits, Segment, Source, wording};
use rustc_hash::FxHashSet;
use syntax::signature::{Simple, Type};
use syntax::{
    Documented, Expression, ExpressionId, Identifier, Name, Parameter, Resolution, Span, Tree,
};

use crate::Checker;
use crate::notation::Writer;
use crate::source::{check_file, path_of};

/// A file that has signatures.
pub(crate) struct File<'h, H: Host> {
    values: Values<'h, H>,
    /// The `tc.documented`.
    node: H::Value,
    path: Vec<u8>,
    source: Source,
    tree: Tree,
    pub(crate) signatures: Vec<Documented>,
}

impl<'h, H: Host> File<'h, H> {
    pub(crate) fn read(values: Values<'h, H>, node: H::Value) -> Attempt<Self> {
        let Values { host, names } = values;
        let path = host.attribute(node, names.path).unwrap_or(node);
        let (path, text) = host.read_source(&path_of(values, path, "tc.documented")?)?;
        let source = Source::new(host.file_on_disk(&String::from_utf8_lossy(&path)), text);
        let tree = syntax::parse(source.text(), syntax::paths::parent(&path)).map_err(|error| {
            placed(Kind::Evaluation, wording::escape(error.message.as_bytes()), &source, error.span)
        })?;
        let signatures = syntax::documented(source.text(), &tree);
        if signatures.is_empty() {
            let message = "this file documents no types; give a binding a doc comment, \
                           `/** … */`, with a `# Type` section";
            return Err(placed(Kind::Missing, message.into(), &source, Span::default()).into());
        }
        Ok(File { values, node, path, source, tree, signatures })
    }

    /// The errors of one of its signatures, which has `limits` to itself.
    pub(crate) fn errors(
        &self,
        documented: &Documented,
        checker: &Checker<H>,
        limits: Limits,
    ) -> Result<Vec<Error>, Box<HostError>> {
        let mut errors = match self.claim(documented) {
            Ok((type_, value)) => self.check(documented, type_, value, checker, limits)?,
            Err(error) => vec![*error],
        };
        let name = |&name: &Name| Segment::Name(self.tree.name(name).to_vec());
        for error in &mut errors {
            error.path = documented.path.iter().map(name).collect();
            error.position.get_or_insert_with(|| self.source.position(documented.place));
        }
        Ok(errors)
    }

    /// What a signature claims, and of what.
    fn claim<'d>(
        &self,
        documented: &'d Documented,
    ) -> Result<(&'d Type, ExpressionId), Box<Error>> {
        let error = |kind, message, span| Box::new(placed(kind, message, &self.source, span));
        let signature = documented.signature.as_ref().map_err(|fault| {
            let reason = wording::shorten(wording::escape(fault.message.as_bytes()), 200);
            error(Kind::BadType, format!("this signature cannot be read: {reason}"), fault.span)
        })?;
        let mut unknown = None;
        signature.type_.visit(&mut |part| {
            if let Type::Unknown(name, span) = part {
                unknown.get_or_insert((name, *span));
            }
        });
        if let Some((name, span)) = unknown {
            let message = format!(
                "nothing defines the type {}; do so on a further line of the signature, with `::`",
                wording::name(name.as_bytes())
            );
            return Err(error(Kind::Unsupported, message, span));
        }
        let stray = "this signature stands before no binding, so it cannot be checked";
        let value = documented
            .value
            .ok_or_else(|| error(Kind::Unsupported, stray.into(), documented.section))?;
        Ok((&signature.type_, value))
    }

    fn check(
        &self,
        documented: &Documented,
        type_: &Type,
        value: ExpressionId,
        checker: &Checker<H>,
        limits: Limits,
    ) -> Result<Vec<Error>, Box<HostError>> {
        let host = self.values.host;
        let (lib, unknown): (Vec<_>, Vec<_>) =
            (self.arguments_used(&documented.binders, value).into_iter())
                .partition(|argument| self.is_lib(*argument));
        let writer = Writer(host);
        let written =
            documented.binders.iter().rfold(writer.signature(type_), |result, &binder| match &self
                .tree[binder]
            {
                Expression::Lambda { parameter, .. } => {
                    writer.function(self.domain(parameter, !lib.is_empty()), result)
                }
                _ => result,
            });
        let type_of = host.attribute(self.node, host.symbol(b"typeOf")).unwrap_or(self.node);
        let type_ = host.build(Build::Application(type_of, written));
        let route = [&documented.binders[..], &[value]].concat();
        // The route is through this very text, so the file is not read again.
        let part = Some((self.source.text(), &route[..]));
        let mut errors = checker.errors_by(host, limits, type_, self.node, |session, type_| {
            check_file(session, type_, &self.path, part, limits)
        })?;
        if let Some(argument) = unknown.first() {
            let name = wording::name(self.tree.name(argument.name));
            for error in errors.iter_mut().filter(|error| !error.leaves_open()) {
                let message = format!(
                    "this cannot be decided, as it uses the argument {name}, which has no type: {}",
                    error.message
                );
                *error = Error {
                    position: error.position.take(),
                    ..Error::new(Kind::Unsupported, message)
                };
            }
        }
        Ok(errors)
    }

    fn is_lib(&self, argument: Identifier) -> bool {
        self.tree.name(argument.name) == b"lib"
    }

    /// The type of the argument of a lambda around a signature. That of `lib` takes time to read.
    fn domain(&self, parameter: &Parameter, needs_lib: bool) -> H::Value {
        let writer = Writer(self.values.host);
        let type_of = |argument: Identifier| match needs_lib && self.is_lib(argument) {
            true => writer.lib(),
            false => writer.simple(Simple::Any),
        };
        match parameter {
            Parameter::Plain(argument) => type_of(*argument),
            Parameter::Pattern(pattern) => {
                let formals = pattern.formals.iter().map(|formal| formal.name);
                let fields: Vec<_> =
                    formals.map(|it| (self.tree.name(it.name), type_of(it))).collect();
                writer.record(&fields, pattern.is_open)
            }
        }
    }

    /// The arguments of the lambdas around an expression that it may use, if only through helpers.
    fn arguments_used(&self, binders: &[ExpressionId], value: ExpressionId) -> Vec<Identifier> {
        let (mut pending, mut seen, mut used) = (vec![value], FxHashSet::default(), Vec::new());
        let binders: FxHashSet<_> = binders.iter().copied().collect();
        let mut withs = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            self.tree[id].for_each_part(|part| pending.push(part));
            match self.tree[id] {
                Expression::Variable { resolution: Resolution::Local { binder, slot }, .. } => {
                    match &self.tree[binder] {
                        Expression::Let { bindings, .. } | Expression::Set { bindings, .. } => {
                            pending.push(bindings.attributes[slot as usize].value);
                        }
                        Expression::Lambda { parameter, .. } if binders.contains(&binder) => {
                            used.extend(bound_by(parameter, slot));
                        }
                        _ => {}
                    }
                }
                Expression::Variable { resolution: Resolution::With(innermost), .. } => {
                    let mut with = Some(innermost);
                    while let Some(&Expression::With { namespace, outer, .. }) =
                        with.map(|id| &self.tree[id])
                    {
                        pending.push(namespace);
                        with = outer.filter(|&outer| withs.insert(outer));
                    }
                }
                _ => {}
            }
        }
        used
    }
}

fn bound_by(parameter: &Parameter, slot: u32) -> Option<Identifier> {
    match parameter {
        Parameter::Plain(argument) => Some(*argument),
        Parameter::Pattern(pattern) => {
            pattern.formals.get(slot as usize).map(|formal| formal.name).or(pattern.whole)
        }
    }
}

fn placed(kind: Kind, message: String, source: &Source, span: Span) -> Error {
    Error { position: Some(source.position(span)), ..Error::new(kind, message) }
}
