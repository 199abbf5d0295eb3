//! What an expression is made of.

use crate::{AttributeKind, Bindings, Expression, ExpressionId, Key, Parameter};

impl Expression {
    /// Calls `action` once on each expression that is written directly inside this one. The value
    /// of `inherit (source) name` is not written, so only its source counts.
    pub fn for_each_part(&self, mut action: impl FnMut(ExpressionId)) {
        let parts: &[ExpressionId] = match self {
            Expression::Integer(_)
            | Expression::Float(_)
            | Expression::String(_)
            | Expression::Path(_)
            | Expression::Variable { .. }
            | Expression::CurrentPosition => &[],
            Expression::Interpolation(parts)
            | Expression::PathInterpolation(parts)
            | Expression::List(parts) => parts,
            Expression::Set { bindings, .. } => return bindings.parts().for_each(action),
            Expression::Let { bindings, body } => {
                return bindings.parts().chain([*body]).for_each(action);
            }
            Expression::Lambda { parameter: Parameter::Pattern(pattern), body } => {
                let defaults = pattern.formals.iter().filter_map(|formal| formal.default);
                return defaults.chain([*body]).for_each(action);
            }
            Expression::Select { set, path, default } => {
                return [*set].into_iter().chain(computed(path)).chain(*default).for_each(action);
            }
            Expression::HasAttribute { set, path } => {
                return [*set].into_iter().chain(computed(path)).for_each(action);
            }
            Expression::If { condition, consequent, alternative } => {
                &[*condition, *consequent, *alternative]
            }
            Expression::With { namespace: left, body: right, .. }
            | Expression::Apply { function: left, argument: right }
            | Expression::Assert { condition: left, body: right }
            | Expression::Binary { left, right, .. } => &[*left, *right],
            Expression::Lambda { body: part, .. }
            | Expression::Not(part)
            | Expression::Negate(part) => &[*part],
        };
        parts.iter().for_each(|&part| action(part));
    }
}

impl Bindings {
    fn parts(&self) -> impl Iterator<Item = ExpressionId> {
        let written =
            self.attributes.iter().filter(|it| !matches!(it.kind, AttributeKind::InheritedFrom(_)));
        let dynamic = self.dynamic.iter().flat_map(|it| [it.name, it.value]);
        self.sources.iter().copied().chain(written.map(|it| it.value)).chain(dynamic)
    }
}

fn computed(path: &[Key]) -> impl Iterator<Item = ExpressionId> {
    path.iter().filter_map(|key| if let Key::Dynamic(name) = *key { Some(name) } else { None })
}
