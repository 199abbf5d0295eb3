//! The lowered tree.

use crate::Span;

/// An expression's place in its [`Tree`], which is indexed by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExpressionId(pub(crate) u32);

impl ExpressionId {
    /// A number below [`Tree::expression_count`], for side tables.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The name of a variable or attribute. Equal names in one tree are equal; see [`Tree::name`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(pub(crate) u32);

impl Name {
    /// Its place among [`Tree::names`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A name where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the fields are named for their types")]
pub struct Identifier {
    pub name: Name,
    pub span: Span,
}

/// One lowered source.
#[derive(Debug, Default)]
pub struct Tree {
    pub(crate) expressions: Vec<Expression>,
    pub(crate) spans: Vec<Span>,
    pub(crate) names: Vec<Box<[u8]>>,
}

impl Tree {
    /// The whole source's expression.
    pub fn root(&self) -> ExpressionId {
        ExpressionId(0)
    }

    /// Where an expression is written, without the parentheses around it.
    pub fn span(&self, expression: ExpressionId) -> Span {
        self.spans[expression.index()]
    }

    /// The text of a name.
    pub fn name(&self, name: Name) -> &[u8] {
        &self.names[name.index()]
    }

    /// The text of every name.
    pub fn names(&self) -> &[Box<[u8]>] {
        &self.names
    }

    /// Where each path that starts with `~` is written, given the source's text.
    pub fn home_paths(&self, text: &[u8]) -> impl Iterator<Item = Span> {
        let spans = self.expressions.iter().zip(&self.spans);
        let paths = spans.filter(|(expression, _)| matches!(expression, Expression::Path(_)));
        paths.map(|(_, &span)| span).filter(|span| span.of(text).starts_with(b"~"))
    }

    /// Every path that is written.
    pub fn paths(&self) -> impl Iterator<Item = &[u8]> {
        self.expressions
            .iter()
            .filter_map(|it| if let Expression::Path(path) = it { Some(&**path) } else { None })
    }

    /// How many expressions there are.
    pub fn expression_count(&self) -> usize {
        self.expressions.len()
    }
}

impl std::ops::Index<ExpressionId> for Tree {
    type Output = Expression;

    fn index(&self, expression: ExpressionId) -> &Expression {
        &self.expressions[expression.index()]
    }
}

/// A Nix expression.
///
/// `<name>` is `__findFile __nixPath "name"`, and `let { … }` is `rec { … }.body`.
#[derive(Clone, Debug, PartialEq)]
#[expect(missing_docs, reason = "the variants and fields are Nix's own syntax")]
pub enum Expression {
    Integer(i64),
    Float(f64),
    String(Box<[u8]>),
    /// Absolute and canonical, except that the start of a path interpolation may end in a slash.
    Path(Box<[u8]>),
    /// A string with `${…}` in it. Its literal parts are [`Expression::String`]s.
    Interpolation(Box<[ExpressionId]>),
    /// A path with `${…}` in it. The first part is an [`Expression::Path`].
    PathInterpolation(Box<[ExpressionId]>),
    /// `true`, `false` and `null` are global variables.
    Variable {
        name: Name,
        resolution: Resolution,
    },
    /// `__curPos`
    CurrentPosition,
    List(Box<[ExpressionId]>),
    Set {
        is_recursive: bool,
        bindings: Box<Bindings>,
    },
    /// It has no dynamic attributes.
    Let {
        bindings: Box<Bindings>,
        body: ExpressionId,
    },
    /// `outer` is the nearest `with` around this one.
    With {
        namespace: ExpressionId,
        body: ExpressionId,
        outer: Option<ExpressionId>,
    },
    Lambda {
        parameter: Parameter,
        body: ExpressionId,
    },
    Apply {
        function: ExpressionId,
        argument: ExpressionId,
    },
    /// `set.path`, or `set.path or default`
    Select {
        set: ExpressionId,
        path: Box<[Key]>,
        default: Option<ExpressionId>,
    },
    /// `set ? path`
    HasAttribute {
        set: ExpressionId,
        path: Box<[Key]>,
    },
    If {
        condition: ExpressionId,
        consequent: ExpressionId,
        alternative: ExpressionId,
    },
    Assert {
        condition: ExpressionId,
        body: ExpressionId,
    },
    Not(ExpressionId),
    Negate(ExpressionId),
    Binary {
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
    },
}

/// What a variable refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Resolution {
    /// A name that the source binds.
    Local {
        /// A `let`, a recursive set or a lambda.
        binder: ExpressionId,
        /// An index into [`Bindings::attributes`] or [`Pattern::formals`]. A pattern's `@` name
        /// comes after its formals, and a plain parameter is 0.
        slot: u32,
    },
    /// A name that is always in scope, such as `true`, `map`, `builtins` or `__add`.
    Global,
    /// An attribute of this `with`'s namespace or, failing that, of one further out.
    With(ExpressionId),
}

/// What a lambda takes.
#[derive(Clone, Debug, PartialEq)]
pub enum Parameter {
    /// `name:`
    Plain(Identifier),
    /// `{ … }:`
    Pattern(Box<Pattern>),
}

/// `{ formals, ... } @ whole`
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    /// In source order.
    pub formals: Vec<Formal>,
    /// Whether it has `...`.
    pub is_open: bool,
    /// The name of the whole argument.
    pub whole: Option<Identifier>,
}

/// `name ? default`
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the fields are Nix's own syntax")]
pub struct Formal {
    pub name: Identifier,
    pub default: Option<ExpressionId>,
}

/// One step of an attribute path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    /// A name, quoted or not.
    Static(Identifier),
    /// An expression that computes the name.
    Dynamic(ExpressionId),
}

/// The inside of a set or a `let`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bindings {
    /// The attributes with known names, which are distinct, in order of first mention.
    pub attributes: Vec<Attribute>,
    /// The attributes with computed names, which bind no variable.
    pub dynamic: Vec<DynamicAttribute>,
    /// Each `source` of an `inherit (source) …;`.
    pub sources: Vec<ExpressionId>,
}

/// An attribute with a known name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attribute {
    /// Its own name.
    pub name: Identifier,
    /// The attribute path that first defines it, up to its own name. Nix reports this place.
    pub definition: Span,
    /// Its value, whatever its kind.
    pub value: ExpressionId,
    /// How it is written.
    pub kind: AttributeKind,
}

/// How an attribute is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttributeKind {
    /// `name = value;`
    Plain,
    /// `inherit name;`. The value is a variable, resolved outside these bindings.
    Inherited,
    /// `inherit (source) name;`, with an index into [`Bindings::sources`]. The value selects from
    /// that very expression, which several attributes may share.
    InheritedFrom(u32),
}

/// `${name} = value;`
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the fields are as in `Attribute`")]
pub struct DynamicAttribute {
    pub name: ExpressionId,
    pub definition: Span,
    pub value: ExpressionId,
}

/// A binary operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
    /// `++`
    Concatenate,
    /// `//`
    Update,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// `&&`
    And,
    /// `||`
    Or,
    /// `->`
    Implies,
}
