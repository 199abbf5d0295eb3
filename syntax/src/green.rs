//! A cursor over rnix's tree. Unlike rowan's own, it allocates nothing.

use rnix::{NixLanguage, SyntaxKind};
use rowan::{GreenNodeData, Language, NodeOrToken};

use crate::Span;

/// A node or a token, and where it is.
#[derive(Clone, Copy)]
pub(crate) struct Node<'tree> {
    pub(crate) kind: SyntaxKind,
    pub(crate) span: Span,
    /// Absent for a token.
    green: Option<&'tree GreenNodeData>,
}

impl<'tree> Node<'tree> {
    pub(crate) fn root(green: &'tree GreenNodeData) -> Self {
        let span = Span { start: 0, end: green.text_len().into() };
        Node { kind: SyntaxKind::NODE_ROOT, span, green: Some(green) }
    }

    /// The nodes and tokens inside, without white space and comments.
    pub(crate) fn parts(self) -> impl Iterator<Item = Node<'tree>> {
        let mut offset = self.span.start;
        let mut children = self.green.map(GreenNodeData::children);
        std::iter::from_fn(move || {
            loop {
                let child = children.as_mut()?.next()?;
                let span = Span { start: offset, end: offset + u32::from(child.text_len()) };
                offset = span.end;
                let kind = NixLanguage::kind_from_raw(child.kind());
                if !kind.is_trivia() {
                    return Some(Node { kind, span, green: NodeOrToken::into_node(child) });
                }
            }
        })
    }

    /// The nodes inside.
    pub(crate) fn children(self) -> impl Iterator<Item = Node<'tree>> {
        self.parts().filter(|part| part.green.is_some())
    }

    /// The first nodes inside. A tree without errors has all that its grammar promises.
    pub(crate) fn first<const COUNT: usize>(self) -> [Node<'tree>; COUNT] {
        let mut children = self.children();
        std::array::from_fn(|_| children.next().expect("rnix reports a missing node as an error"))
    }
}
