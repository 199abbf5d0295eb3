//! From rnix's tree to ours: expressions and scopes.

use std::borrow::Cow;

use rnix::SyntaxKind::*;
use rustc_hash::FxHashMap;

use crate::green::Node;
use crate::screen::unexpected;
use crate::{
    Expression, ExpressionId, Formal, Identifier, Key, Name, Operator, Parameter, Pattern,
    Resolution, Span, SyntaxError, Tree, is_global,
};

pub(crate) type Lowered<T> = Result<T, SyntaxError>;

pub(crate) struct Lowering<'text> {
    pub(crate) text: &'text [u8],
    pub(crate) directory: &'text [u8],
    pub(crate) tree: Tree,
    names: FxHashMap<Cow<'text, [u8]>, Name>,
    /// What each name means here, unless a `with` is left to decide.
    meanings: Vec<Option<Resolution>>,
    /// The meanings that the open scopes hide.
    hidden: Vec<(Name, Option<Resolution>)>,
    innermost_with: Option<ExpressionId>,
    /// Whether the source binds a name with `__` before it, which may redefine an operator.
    binds_reserved_name: bool,
    /// How many more levels the tree may have.
    height: usize,
}

pub(crate) fn lower(
    root: Node<'_>,
    text: &[u8],
    directory: &[u8],
    globals: &[&[u8]],
    height: usize,
) -> Lowered<Tree> {
    let mut lowering = Lowering {
        text,
        directory,
        tree: Tree::default(),
        // Real code has a new name in about every hundred bytes.
        names: FxHashMap::with_capacity_and_hasher(
            (text.len() / 100).min(1 << 12),
            Default::default(),
        ),
        meanings: Vec::new(),
        hidden: Vec::new(),
        innermost_with: None,
        binds_reserved_name: false,
        height,
    };
    for &global in globals {
        let name = lowering.intern(global.into());
        lowering.meanings[name.0 as usize] = Some(Resolution::Global);
    }
    let [expression] = root.first();
    lowering.expression(expression)?;
    Ok(lowering.tree)
}

/// Runs one level of a walk over the source, on a new stack if this one is nearly full.
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 4 << 20, level)
}

impl<'text> Lowering<'text> {
    pub(crate) fn intern(&mut self, text: Cow<'text, [u8]>) -> Name {
        *self.names.entry(text).or_insert_with_key(|text| {
            self.tree.names.push(text.as_ref().into());
            self.meanings.push(None);
            Name(self.meanings.len() as u32 - 1)
        })
    }

    pub(crate) fn identifier(&mut self, node: Node<'_>) -> Identifier {
        Identifier { name: self.intern(node.span.of(self.text).into()), span: node.span }
    }

    pub(crate) fn show(&self, name: Name) -> Cow<'_, str> {
        String::from_utf8_lossy(self.tree.name(name))
    }

    pub(crate) fn add(&mut self, expression: Expression, span: Span) -> ExpressionId {
        self.tree.expressions.push(expression);
        self.tree.spans.push(span);
        ExpressionId(self.tree.spans.len() as u32 - 1)
    }

    /// Adds an expression whose parts need to know it as their binder.
    pub(crate) fn add_with(
        &mut self,
        span: Span,
        build: impl FnOnce(&mut Self, ExpressionId) -> Lowered<Expression>,
    ) -> Lowered<ExpressionId> {
        let id = self.add(Expression::CurrentPosition, span);
        self.height =
            self.height.checked_sub(1).ok_or_else(|| SyntaxError::new("too tall", span))?;
        self.tree.expressions[id.index()] = deeper(|| build(self, id))?;
        self.height += 1;
        Ok(id)
    }

    /// Lowers `inside` with the names bound, in order, to the slots of `binder`.
    pub(crate) fn scoped<T>(
        &mut self,
        binder: ExpressionId,
        names: impl IntoIterator<Item = Identifier>,
        inside: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        let outside = self.hidden.len();
        for (slot, Identifier { name, span }) in (0..).zip(names) {
            let hidden = self.meanings[name.0 as usize].replace(Resolution::Local { binder, slot });
            if matches!(hidden, Some(Resolution::Local { binder: other, .. }) if other == binder) {
                let message = format!("duplicate formal function argument '{}'", self.show(name));
                return Err(SyntaxError::new(message, span));
            }
            self.binds_reserved_name |= self.tree.name(name).starts_with(b"__");
            self.hidden.push((name, hidden));
        }
        let result = inside(self);
        for (name, hidden) in self.hidden.drain(outside..) {
            self.meanings[name.0 as usize] = hidden;
        }
        result
    }

    pub(crate) fn variable(
        &mut self,
        Identifier { name, span }: Identifier,
    ) -> Lowered<Expression> {
        let meaning = &mut self.meanings[name.0 as usize];
        if meaning.is_none() && is_global(self.tree.name(name)) {
            *meaning = Some(Resolution::Global);
        }
        match meaning.or(self.innermost_with.map(Resolution::With)) {
            Some(resolution) => Ok(Expression::Variable { name, resolution }),
            None => {
                Err(SyntaxError::new(format!("undefined variable '{}'", self.show(name)), span))
            }
        }
    }

    /// Looks through parentheses, whose end rnix does not check.
    pub(crate) fn unwrap<'tree>(&self, mut node: Node<'tree>) -> Lowered<Node<'tree>> {
        while node.kind == NODE_PAREN {
            if let Some(last) = node.parts().last().filter(|last| last.kind != TOKEN_R_PAREN) {
                return Err(unexpected(self.text, last.span, ", expecting ')'"));
            }
            [node] = node.first();
        }
        Ok(node)
    }

    pub(crate) fn expression(&mut self, node: Node<'_>) -> Lowered<ExpressionId> {
        let node = self.unwrap(node)?;
        self.add_with(node.span, |this, id| this.form(node, id))
    }

    /// An expression in a place where rnix allows a bare lambda and Nix does not.
    fn operand(&mut self, node: Node<'_>) -> Lowered<ExpressionId> {
        if node.kind == NODE_LAMBDA {
            return Err(SyntaxError::new(
                "syntax error, a function here needs parentheses",
                node.span,
            ));
        }
        self.expression(node)
    }

    fn form(&mut self, node: Node<'_>, id: ExpressionId) -> Lowered<Expression> {
        Ok(match node.kind {
            NODE_IDENT => {
                let identifier = self.identifier(node);
                self.variable(identifier)?
            }
            NODE_CUR_POS => Expression::CurrentPosition,
            NODE_LITERAL => self.literal(node)?,
            NODE_STRING => self.string(node)?,
            NODE_PATH_ABS | NODE_PATH_REL | NODE_PATH_HOME => self.path(node)?,
            NODE_PATH_SEARCH => self.search_path(node.span)?,
            NODE_LIST => Expression::List(
                node.children().map(|element| self.operand(element)).collect::<Lowered<_>>()?,
            ),
            NODE_ATTR_SET => self.set(node, id)?,
            NODE_LET_IN => self.let_in(node, id)?,
            NODE_LEGACY_LET => {
                let set = self.add_with(node.span, |this, id| this.set(node, id))?;
                let body = Identifier { name: self.intern(b"body".into()), span: node.span };
                Expression::Select { set, path: [Key::Static(body)].into(), default: None }
            }
            NODE_WITH => {
                let [namespace, body] = node.first();
                let namespace = self.expression(namespace)?;
                let outer = self.innermost_with.replace(id);
                let body = self.expression(body)?;
                self.innermost_with = outer;
                Expression::With { namespace, body, outer }
            }
            NODE_LAMBDA => self.lambda(node, id)?,
            NODE_APPLY => {
                let [function, argument] = node.first();
                Expression::Apply {
                    function: self.operand(function)?,
                    argument: self.operand(argument)?,
                }
            }
            NODE_SELECT => {
                let [set, path] = node.first();
                let (set, path) = (self.operand(set)?, self.attribute_path(path)?);
                let default = node.children().nth(2).map(|node| self.operand(node)).transpose()?;
                Expression::Select { set, path, default }
            }
            NODE_HAS_ATTR => {
                let [set, path] = node.first();
                Expression::HasAttribute {
                    set: self.operand(set)?,
                    path: self.attribute_path(path)?,
                }
            }
            NODE_IF_ELSE => {
                let [condition, consequent, alternative] = node.first();
                Expression::If {
                    condition: self.expression(condition)?,
                    consequent: self.expression(consequent)?,
                    alternative: self.expression(alternative)?,
                }
            }
            NODE_ASSERT => {
                let [condition, body] = node.first();
                Expression::Assert {
                    condition: self.expression(condition)?,
                    body: self.expression(body)?,
                }
            }
            NODE_UNARY_OP => self.unary(node)?,
            NODE_BIN_OP => self.binary(node)?,
            _ => return Err(unexpected(self.text, node.span, "")),
        })
    }

    fn literal(&mut self, node: Node<'_>) -> Lowered<Expression> {
        let text = String::from_utf8_lossy(node.span.of(self.text));
        let invalid = |what| SyntaxError::new(format!("invalid {what} '{text}'"), node.span);
        match node.parts().next().map(|token| token.kind) {
            Some(TOKEN_INTEGER) => {
                text.parse().map(Expression::Integer).map_err(|_| invalid("integer"))
            }
            Some(TOKEN_FLOAT) => {
                let mut digits = text.bytes().take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
                let is_zero = digits.all(|byte| matches!(byte, b'0' | b'.'));
                let number = text.parse().ok().filter(|number: &f64| is_zero || number.is_normal());
                number.map(Expression::Float).ok_or_else(|| invalid("float"))
            }
            _ => Ok(Expression::String(text.as_bytes().into())),
        }
    }

    fn lambda(&mut self, node: Node<'_>, id: ExpressionId) -> Lowered<Expression> {
        let [parameter, body] = node.first();
        if parameter.kind == NODE_IDENT_PARAM {
            let name = self.identifier(parameter);
            let body = self.scoped(id, [name], |this| this.expression(body))?;
            return Ok(Expression::Lambda { parameter: Parameter::Plain(name), body });
        }
        let mut pattern = Pattern { formals: Vec::new(), is_open: false, whole: None };
        let mut defaults = Vec::new();
        for part in parameter.parts() {
            match part.kind {
                TOKEN_ELLIPSIS => pattern.is_open = true,
                NODE_PAT_BIND => pattern.whole = Some(self.identifier(part.first::<1>()[0])),
                NODE_PAT_ENTRY => {
                    let name = self.identifier(part.first::<1>()[0]);
                    pattern.formals.push(Formal { name, default: None });
                    defaults.push(part.children().nth(1));
                }
                _ => {}
            }
        }
        let names: Vec<_> =
            pattern.formals.iter().map(|formal| formal.name).chain(pattern.whole).collect();
        let body = self.scoped(id, names, |this| {
            for (formal, default) in pattern.formals.iter_mut().zip(defaults) {
                formal.default = default.map(|node| this.expression(node)).transpose()?;
            }
            this.expression(body)
        })?;
        Ok(Expression::Lambda { parameter: Parameter::Pattern(Box::new(pattern)), body })
    }

    fn unary(&mut self, node: Node<'_>) -> Lowered<Expression> {
        let operand = self.operand(node.first::<1>()[0])?;
        if node.span.of(self.text).starts_with(b"!") {
            return Ok(Expression::Not(operand));
        }
        if !self.is_redefined("__sub") {
            return Ok(Expression::Negate(operand));
        }
        let zero = self.add(Expression::Integer(0), node.span);
        self.call("__sub", [zero, operand], node.span)
    }

    fn binary(&mut self, node: Node<'_>) -> Lowered<Expression> {
        let [left, right] = node.first();
        let sign = node.parts().nth(1).unwrap_or(node).span;
        let (operator, function) = match sign.of(self.text) {
            b"+" => (Operator::Add, None),
            b"-" => (Operator::Subtract, Some("__sub")),
            b"*" => (Operator::Multiply, Some("__mul")),
            b"/" => (Operator::Divide, Some("__div")),
            b"++" => (Operator::Concatenate, None),
            b"//" => (Operator::Update, None),
            b"==" => (Operator::Equal, None),
            b"!=" => (Operator::NotEqual, None),
            b"<" => (Operator::Less, Some("__lessThan")),
            b"<=" => (Operator::LessOrEqual, Some("__lessThan")),
            b">" => (Operator::Greater, Some("__lessThan")),
            b">=" => (Operator::GreaterOrEqual, Some("__lessThan")),
            b"&&" => (Operator::And, None),
            b"||" => (Operator::Or, None),
            b"->" => (Operator::Implies, None),
            _ => return self.pipe([left, right], sign),
        };
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        let Some(function) = function.filter(|name| self.is_redefined(name)) else {
            return Ok(Expression::Binary { operator, left, right });
        };
        let is_flipped = matches!(operator, Operator::Greater | Operator::LessOrEqual);
        let call =
            self.call(function, if is_flipped { [right, left] } else { [left, right] }, node.span)?;
        Ok(match operator {
            Operator::LessOrEqual | Operator::GreaterOrEqual => {
                Expression::Not(self.add(call, node.span))
            }
            _ => call,
        })
    }

    /// `argument |> function` and `function <| argument` are plain calls.
    fn pipe(&mut self, sides: [Node<'_>; 2], sign: Span) -> Lowered<Expression> {
        let is_forward = sign.of(self.text) == b"|>";
        let opposite = if is_forward { TOKEN_PIPE_LEFT } else { TOKEN_PIPE_RIGHT };
        let is_opposite = |side: &Node<'_>| {
            side.kind == NODE_BIN_OP && side.parts().any(|it| it.kind == opposite)
        };
        if sides.iter().any(is_opposite) {
            return Err(SyntaxError::new("syntax error, `|>` beside `<|` needs parentheses", sign));
        }
        let (left, right) = (self.operand(sides[0])?, self.operand(sides[1])?);
        let (function, argument) = if is_forward { (right, left) } else { (left, right) };
        Ok(Expression::Apply { function, argument })
    }

    /// Nix reads `a - b` as `__sub a b`, whatever `__sub` is bound to.
    fn is_redefined(&self, function: &str) -> bool {
        let meaning = |name: &Name| self.meanings[name.0 as usize];
        self.binds_reserved_name
            && matches!(
                self.names.get(function.as_bytes()).and_then(meaning),
                Some(Resolution::Local { .. })
            )
    }

    fn search_path(&mut self, span: Span) -> Lowered<Expression> {
        let name = Span { start: span.start + 1, end: span.end - 1 }.of(self.text);
        let arguments =
            [self.named("__nixPath", span)?, self.add(Expression::String(name.into()), span)];
        self.call("__findFile", arguments, span)
    }

    fn named(&mut self, name: &'static str, span: Span) -> Lowered<ExpressionId> {
        let name = self.intern(name.as_bytes().into());
        let variable = self.variable(Identifier { name, span })?;
        Ok(self.add(variable, span))
    }

    fn call(
        &mut self,
        name: &'static str,
        [first, second]: [ExpressionId; 2],
        span: Span,
    ) -> Lowered<Expression> {
        let function = self.named(name, span)?;
        let function = self.add(Expression::Apply { function, argument: first }, span);
        Ok(Expression::Apply { function, argument: second })
    }
}
