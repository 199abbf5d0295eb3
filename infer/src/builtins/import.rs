//! `import`, of a path that the source alone decides.

use syntax::paths::canonical;
use syntax::{Expression, Operator};

use crate::build::Value;
use crate::elaborator::Elaborator;
use crate::fault::{Problem, Result};
use crate::scope::{Code, Content, Thunk};
use crate::types::{Literal, Shape, Type};

/// The value of an expression that is made of literals.
enum Spelling {
    Path(Vec<u8>),
    String(Vec<u8>),
}

impl Elaborator<'_> {
    pub(super) fn import_known(&mut self, argument: Thunk) -> Result<Value> {
        let path = self.force(argument)?;
        let imported = self.cases(path, None, &mut |this, path| {
            let Some(Spelling::Path(path)) = this.spelling_of(argument, path.type_)? else {
                return Problem::unsupported(
                    "only a literal path can be imported; import each file by its name, or take \
                 the value as an argument",
                );
            };
            let file = this.import(&path)?;
            Ok(this.lazy(file))
        });
        self.scopes.placed(argument, imported)
    }

    /// What a thunk of this type spells.
    fn spelling_of(&mut self, thunk: Thunk, type_: Type) -> Result<Option<Spelling>> {
        match self.types.shape(type_) {
            Shape::File(path) => return Ok(Some(Spelling::Path(path.to_vec()))),
            Shape::Literal(Literal::String(text)) => {
                return Ok(Some(Spelling::String(text.to_vec())));
            }
            _ => {}
        }
        let (origin, path) = self.origin(thunk)?;
        let (&Content::Code(code), []) = (&self.scopes[origin].content, &path[..]) else {
            return Ok(None);
        };
        self.follow(origin, |this| this.nest(|this| this.joined(code))).unwrap_or(Ok(None))
    }

    /// Types do not follow `+` and `${}`, or a recursion that used them would never close.
    fn joined(&mut self, code: Code) -> Result<Option<Spelling>> {
        let tree = self.scopes.tree(code);
        let (first, later) = match &tree[code.expression] {
            Expression::Binary { operator: Operator::Add, left, right } => {
                (Some(*left), std::slice::from_ref(right))
            }
            Expression::PathInterpolation(parts) => (Some(parts[0]), &parts[1..]),
            Expression::Interpolation(parts) => (None, &parts[..]),
            _ => return Ok(None),
        };
        let (is_path, mut text) =
            match first.map(|first| self.spelling(code.at(first))).transpose()? {
                Some(Some(Spelling::Path(path))) => (true, path),
                Some(Some(Spelling::String(text))) => (false, text),
                Some(None) => return Ok(None),
                None => (false, Vec::new()),
            };
        for &part in later {
            let Some(Spelling::String(more)) = self.spelling(code.at(part))? else {
                return Ok(None);
            };
            self.spend(more.len())?;
            text.extend(more);
        }
        Ok(Some(if is_path { Spelling::Path(canonical(&text)) } else { Spelling::String(text) }))
    }

    fn spelling(&mut self, code: Code) -> Result<Option<Spelling>> {
        let thunk = self.scopes.delay(code);
        let value = self.force(thunk)?;
        self.spelling_of(thunk, value.type_)
    }
}
