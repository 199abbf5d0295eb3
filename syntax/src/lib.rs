//! Nix source as a plain tree, usable without an evaluator.
//!
//! [`parse`] runs rnix and lowers its tree once. In the result every variable knows its binder,
//! `a.b = 1; a.c = 2;` is one nested set, strings hold their final bytes and paths are absolute.
//! Expressions live in one table and their spans in another, so dropping a tree does not recurse.
//!
//! ```
//! use nix_typecheck_syntax::{Expression, parse};
//!
//! let tree = parse(b"x: x + 1", b"/").unwrap();
//! let Expression::Lambda { body, .. } = tree[tree.root()] else { panic!() };
//! assert_eq!(tree.span(body).start, 3);
//! ```

mod bindings;
mod documented;
mod globals;
mod green;
mod lower;
pub mod nixpkgs_lib;
mod parts;
pub mod paths;
mod screen;
pub mod signature;
mod span;
mod strings;
mod tree;

pub use documented::{Documented, documented};
pub use globals::{BUILTINS, is_global};
pub use lower::deeper;
pub use screen::SIZE_LIMIT;
pub use span::Span;
pub use tree::{
    Attribute, AttributeKind, Bindings, DynamicAttribute, Expression, ExpressionId, Formal,
    Identifier, Key, Name, Operator, Parameter, Pattern, Resolution, Tree,
};

/// No tree is taller than this. A walk that recurses should still grow its stack as it goes.
pub const HEIGHT_LIMIT: usize = 10_000;

/// Why some source is not a Nix expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// One sentence, in Nix's style.
    pub message: String,
    /// Where the fault is.
    pub span: Span,
}

impl SyntaxError {
    fn new(message: impl Into<String>, span: Span) -> Self {
        SyntaxError { message: message.into(), span }
    }
}

impl std::fmt::Display for SyntaxError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for SyntaxError {}

/// Parses source whose relative paths start from the absolute path `directory`. As in Nix, a
/// variable that nothing can bind is an error here.
pub fn parse(text: &[u8], directory: &[u8]) -> Result<Tree, SyntaxError> {
    parse_with_globals(text, directory, &[])
}

/// Parses source that has further global names, for `scopedImport`.
pub fn parse_with_globals(
    text: &[u8],
    directory: &[u8],
    globals: &[&[u8]],
) -> Result<Tree, SyntaxError> {
    // The screen reads every token once more, so it is kept for what seems to need it.
    let plain = screen::glance(text)
        .map(|screened| lower(&screened, text, directory, globals, screen::PLAIN_HEIGHT));
    match plain {
        Some(Ok(tree)) => Ok(tree),
        _ => lower(&screen::screen(text)?, text, directory, globals, usize::MAX),
    }
}

fn lower(
    screened: &screen::Screened,
    text: &[u8],
    directory: &[u8],
    globals: &[&[u8]],
    height: usize,
) -> Result<Tree, SyntaxError> {
    stacker::maybe_grow(screened.stack, screened.stack, || {
        let parsed = rnix::Root::parse(&screened.text);
        if let Some(error) = parsed.errors().first() {
            return Err(screened.explain(error, text));
        }
        let root = parsed.syntax();
        lower::lower(green::Node::root(root.green()), text, directory, globals, height)
    })
}
