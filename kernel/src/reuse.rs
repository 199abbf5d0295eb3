//! Frees terms and values between checks, so that one kernel can serve for many.

use crate::heap::Heap;
use crate::{Budget, Environment, Kernel, Mark, Node};

impl Kernel {
    /// Frees the terms added since `mark`, unless something evaluated may refer to them. Large
    /// data can so be checked a piece at a time in constant memory.
    pub fn release(&mut self, mark: Mark) {
        let size = self.heap.bytes();
        if std::mem::replace(&mut self.settled, size) != size {
            self.terms.pin();
        }
        self.terms.truncate(mark);
    }

    /// Forgets every value and judgement, and makes the terms so far what [`Kernel::restart`] goes
    /// back to.
    ///
    /// Checked types that compute nothing are evaluated here, once for all restarts. Their slots
    /// hold values and name only one another, so no later check can change them.
    pub fn checkpoint(&mut self) {
        self.heap = Heap::default();
        self.terms.fix();
        for term in self.terms.all() {
            let node = self.terms.node(term);
            let mut is_ready = self.terms.is_type(term) && is_type_former(node);
            node.each_part(|part, binders| is_ready &= binders > 0 || self.heap.has_closed(part));
            if is_ready {
                self.eval(term, Environment::EMPTY).expect("a type former takes no step");
            }
        }
        self.heap.fix();
        self.settled = self.heap.bytes();
    }

    /// Goes back to the checkpoint, with a new budget. It costs no more than what it undoes.
    pub fn restart(&mut self, budget: Budget) {
        self.heap.rewind();
        self.terms.rewind();
        (self.budget, self.settled) = (budget, self.heap.bytes());
    }
}

/// Whether a node evaluates without a reduction, and has only types for parts.
fn is_type_former(node: Node) -> bool {
    use Node::*;
    matches!(node, Pi { .. } | Sigma { .. } | Sum { .. } | List(_) | Label { .. })
        || matches!(node, Universe(_) | Nat | Bool | Unit | Void | Primitive(_))
}
