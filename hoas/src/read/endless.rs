//! When to leave the rest of a type unread. A function such as `tree = A: listOf (tree A)` makes new
//! nodes for ever, and only its size and depth tell it from a large type.

/// A type is taken for an endless one past many nodes, or past a few at a great depth of containers.
const MANY_NODES: usize = 1 << 18;
const FEW_NODES: usize = 1 << 12;
const GREAT_DEPTH: u32 = 16;

#[derive(Clone, Copy, Default)]
pub(super) struct Deferral {
    is_forbidden: bool,
    has_deferred: bool,
    /// How many nodes had been read when the latest type was begun.
    nodes_before: usize,
}

impl Deferral {
    pub(super) fn forbid(&mut self) {
        self.is_forbidden = true;
    }

    pub(super) fn has_deferred(self) -> bool {
        self.has_deferred
    }

    pub(super) fn begin_type(&mut self, nodes_read: usize) {
        self.nodes_before = nodes_read;
    }

    /// Decides whether a part inside `depth` containers is left for later.
    pub(super) fn defers(&mut self, nodes_read: usize, depth: u32) -> bool {
        let is_too_large = if self.has_deferred {
            // The deeper a part lies, the sooner it is now left for later.
            let allowed = (1_usize << 22).checked_shr(depth.saturating_mul(2)).unwrap_or(0);
            depth > 0 && nodes_read > allowed.max(FEW_NODES)
        } else {
            let allowed = if depth > GREAT_DEPTH { FEW_NODES } else { MANY_NODES };
            depth > 2 && nodes_read.saturating_sub(self.nodes_before) > allowed
        };
        let defers = is_too_large && !self.is_forbidden;
        self.has_deferred |= defers;
        defers
    }
}
