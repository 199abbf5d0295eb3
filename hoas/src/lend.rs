//! What the front end for Nix source needs to know of the types that were read here.

use host::Host;
use kernel::Kernel;

use crate::Session;
use crate::types::{Record, TypeId, Types};

impl<H: Host> Session<'_, H> {
    /// The kernel, the types, and the Nix value that each type was read from.
    pub fn lend_with_nodes(
        &mut self,
    ) -> (&mut Kernel, &Types, impl Fn(TypeId) -> Option<H::Value>) {
        let origins = self.reader.origins();
        (&mut self.kernel, &self.types, |type_| origins.of_type(type_))
    }
}

impl Record {
    /// Whether it refuses an undeclared name that looks like a slip for a declared one.
    pub fn refuses_slips(&self) -> bool {
        self.checks_spelling
    }
}
