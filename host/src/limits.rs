//! The limits of one check. `docs/limits.md` explains each.

/// How much one check may use. `builtins.typecheckWith` takes the same names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Steps of computation in the kernel.
    pub fuel: u64,
    /// Bytes that the checker itself holds.
    pub memory: u64,
    /// How deeply a type, term or value is nested.
    pub depth: u64,
    /// How many values and nodes are read.
    pub size: u64,
    /// How many errors are listed.
    pub errors: u64,
}

impl Default for Limits {
    fn default() -> Self {
        let (fuel, memory) = (10_000_000, 2 << 30);
        Limits { fuel, memory, depth: 500_000, size: 50_000_000, errors: 1_000_000 }
    }
}

impl Limits {
    /// The names of the limits.
    pub const NAMES: [&str; 5] = ["depth", "errors", "fuel", "memory", "size"];

    /// A higher limit on memory counts as this one.
    pub const MOST_MEMORY: u64 = 16 << 30;

    /// The limit with this name.
    pub fn named(&mut self, name: &[u8]) -> Option<&mut u64> {
        match name {
            b"depth" => Some(&mut self.depth),
            b"errors" => Some(&mut self.errors),
            b"fuel" => Some(&mut self.fuel),
            b"memory" => Some(&mut self.memory),
            b"size" => Some(&mut self.size),
            _ => None,
        }
    }

    /// The error for having reached the limit with this name.
    pub fn reached(mut self, name: &str) -> crate::Error {
        let limit = self.named(name.as_bytes()).map_or(0, |limit| *limit);
        let what = match name {
            "depth" => format!("the input is nested more than {limit} deep"),
            "errors" => format!("there are more errors than a report of {limit} can list"),
            "fuel" => format!("the computation did not end within {limit} steps"),
            "memory" if limit >= Limits::MOST_MEMORY => {
                let message =
                    "the check needs more than 16 GiB, the most that the limit `memory` allows";
                return crate::Error::new(crate::Kind::Limit, message);
            }
            "memory" => format!("the check needs more than {limit} bytes"),
            _ => format!("the input has more than {limit} values"),
        };
        crate::Error::new(
            crate::Kind::Limit,
            format!("{what}; raise the limit `{name}` to go further"),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::Limits;

    #[test]
    fn the_most_memory_is_not_offered_to_be_raised() {
        let message = |memory| Limits { memory, ..Limits::default() }.reached("memory").message;
        assert!(message(15 << 30).ends_with("raise the limit `memory` to go further"));
        assert!(message(17 << 30).ends_with("16 GiB, the most that the limit `memory` allows"));
    }
}
