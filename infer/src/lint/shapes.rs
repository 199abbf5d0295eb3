//! What a lambda is given by convention, as a module, a package, an overlay or a flake's outputs.

use host::{Kind, wording};
use syntax::{Bindings, Expression, ExpressionId, Parameter, Pattern, Tree};

use super::layout::last_name;
use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Certainty, Problem, Result, Site, recover};
use crate::scope::Code;
use crate::types::{Field, Origin, Presence, Rest, Shape, Type};

/// The parameters of an overlay, each of which is a package set.
const OVERLAYS: [[&[u8]; 2]; 3] = [[b"final", b"prev"], [b"self", b"super"], [b"final", b"super"]];

fn plain_name(tree: &Tree, lambda: ExpressionId) -> Option<&[u8]> {
    let Expression::Lambda { parameter: Parameter::Plain(name), .. } = &tree[lambda] else {
        return None;
    };
    Some(tree.name(name.name))
}

fn pattern_of(tree: &Tree, lambda: ExpressionId) -> Option<&Pattern> {
    let Expression::Lambda { parameter: Parameter::Pattern(pattern), .. } = &tree[lambda] else {
        return None;
    };
    Some(pattern)
}

fn bindings_of(tree: &Tree, set: ExpressionId) -> Option<&Bindings> {
    if let Expression::Set { bindings, .. } = &tree[set] { Some(bindings) } else { None }
}

/// The fault of giving a name to a pattern, if it does not take it.
fn refusal(tree: &Tree, pattern: &Pattern, name: &[u8], whose: &str) -> Option<Problem> {
    let names = || pattern.formals.iter().map(|formal| tree.name(formal.name.name));
    (!pattern.is_open && !names().any(|own| own == name)).then(|| {
        let message = format!("{whose} is given {}, and does not take it", wording::name(name));
        Problem::new(Kind::Unexpected, message).with(Certainty::Sure).suggesting(name, names())
    })
}

impl Elaborator<'_> {
    /// The body of a lambda that is given whatever such a lambda is.
    pub(super) fn enter_unapplied(&mut self, lambda: Code) -> Result<Code> {
        let tree = self.scopes.tree(lambda);
        let Some(pattern) = pattern_of(&tree, lambda.expression) else {
            let argument = self.plain_argument(lambda);
            return Ok(self.enter_with(lambda, argument));
        };
        let mut fields = self.conventional_fields(&tree, pattern);
        if pattern.formals.iter().any(|formal| tree.name(formal.name.name) == b"config") {
            let body = self.enter_module(lambda);
            let module = self.elaborate(body, None)?.type_;
            fields.push(Field::required(b"config", self.configuration(module, false)?));
        }
        let argument = self.types.record(fields, Some(Rest::OPEN));
        Ok(self.enter_with(lambda, argument))
    }

    /// The body of a module whose `config` is not known yet.
    pub(super) fn enter_module(&mut self, lambda: Code) -> Code {
        let tree = self.scopes.tree(lambda);
        let fields =
            pattern_of(&tree, lambda.expression).map(|it| self.conventional_fields(&tree, it));
        let argument = self.types.record(fields.unwrap_or_default(), Some(Rest::OPEN));
        self.enter_with(lambda, argument)
    }

    fn conventional_fields(&mut self, tree: &Tree, pattern: &Pattern) -> Vec<Field> {
        let names = pattern.formals.iter().map(|formal| tree.name(formal.name.name));
        names.filter_map(|name| Some(Field::required(name, self.conventional(name)?))).collect()
    }

    fn enter_with(&mut self, lambda: Code, argument: Type) -> Code {
        let Expression::Lambda { body, .. } = self.scopes.tree(lambda)[lambda.expression] else {
            return lambda;
        };
        let argument = self.hold(Value::of(argument));
        Code { frame: self.scopes.enter(lambda, Some(argument)), expression: body }
    }

    /// The type of a parameter with one of the usual names.
    fn conventional(&mut self, name: &[u8]) -> Option<Type> {
        let inner: &[u8] = match name {
            b"lib" => return Some(self.library_root()),
            b"pkgs" | b"nixpkgs" => b"lib",
            b"inputs" => b"nixpkgs",
            _ => return None,
        };
        let type_ = self.conventional(inner)?;
        let field = Field { name: inner.into(), type_, presence: Presence::Optional };
        Some(self.types.record(vec![field], Some(Rest { origin: Origin::Guessed, ..Rest::OPEN })))
    }

    fn plain_argument(&mut self, lambda: Code) -> Type {
        let tree = self.scopes.tree(lambda);
        let (Some(own), &Expression::Lambda { body, .. }) =
            (plain_name(&tree, lambda.expression), &tree[lambda.expression])
        else {
            return Type::ANY;
        };
        let mut outer = self.scopes.binders(lambda).map(|(_, binder)| binder.expression);
        let before = outer.next().and_then(|binder| plain_name(&tree, binder));
        drop(outer);
        let is_overlay = |[first, second]: &[&[u8]; 2]| {
            (own, plain_name(&tree, body)) == (first, Some(second))
                || (before, own) == (Some(first), second)
        };
        // Further in, `lib` is as likely to be a library that a package links to.
        let mut heads = std::iter::successors(Some(tree.root()), |&head| match tree[head] {
            Expression::Lambda { body, .. } => Some(body),
            _ => None,
        });
        let name = match own {
            _ if OVERLAYS.iter().any(is_overlay) => b"pkgs",
            b"lib" if !heads.any(|head| head == lambda.expression) => return Type::ANY,
            _ => own,
        };
        self.conventional(name).unwrap_or(Type::ANY)
    }

    /// A flake's `outputs` is given `self` and each of its inputs.
    pub(super) fn check_flake(&mut self, root: Code) {
        let tree = self.scopes.tree(root);
        let attribute = |name: &[u8]| {
            let attributes = &bindings_of(&tree, tree.root())?.attributes;
            attributes.iter().find(|attribute| tree.name(attribute.name.name) == name)
        };
        let Some(outputs) = attribute(b"outputs") else { return };
        let Some(pattern) = pattern_of(&tree, outputs.value) else { return };
        let inputs = attribute(b"inputs").and_then(|inputs| bindings_of(&tree, inputs.value));
        let inputs = inputs.into_iter().flat_map(|inputs| &inputs.attributes);
        let given = inputs.map(|input| (tree.name(input.name.name), input.name.span));
        for (name, span) in given.chain([(&b"self"[..], outputs.name.span)]) {
            if let Some(problem) = refusal(&tree, pattern, name, "`outputs`") {
                let site = Some(Site { span, ..self.scopes.site(root) });
                self.note(root, Problem { site, ..problem }.into());
            }
        }
    }

    /// `callPackage ./file.nix { … }` gives the file each of those attributes.
    pub(super) fn check_package_call(
        &mut self,
        call: Code,
        head: Code,
        arguments: &[Code],
    ) -> Result<()> {
        let (tree, &[file, overrides]) = (self.scopes.tree(call), arguments) else { return Ok(()) };
        let Expression::Path(path) = &tree[file.expression] else { return Ok(()) };
        if last_name(&tree, head.expression) != Some(b"callPackage") {
            return Ok(());
        }
        let given = self.elaborate(overrides, None)?.type_;
        let Some(given) = self.types.as_record(given).filter(|given| !given.fields.is_empty())
        else {
            return Ok(());
        };
        let package = recover(self.import(path).and_then(|file| self.force(file)))?;
        let Ok(Shape::Closure(lambda, _)) = package.map(|package| self.shape(package.type_)) else {
            return Ok(());
        };
        let theirs = self.scopes.tree(lambda);
        let Some(pattern) = pattern_of(&theirs, lambda.expression) else { return Ok(()) };
        for field in given.fields.iter().filter(|field| field.presence == Presence::Required) {
            if let Some(problem) = refusal(&theirs, pattern, &field.name, "the package") {
                self.note(call, Problem { site: self.name_site(field.type_), ..problem }.into());
            }
        }
        Ok(())
    }
}
