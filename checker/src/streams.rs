//! The operations of `tc.stream`.

use hoas::Values;
use host::{Host, Raise, wording};

pub(crate) fn call<H: Host>(
    _: Values<'_, H>,
    operation: &[u8],
    _: H::Value,
) -> Result<H::Value, Raise> {
    Err(Raise::Throw(format!("typecheck: `tc.stream` has no operation {}", wording::name(operation))))
}
