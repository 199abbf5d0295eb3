//! How a step of a check fails.

use host::{Error, HostError, Kind};

use crate::data::FaultId;

/// The result of a step of a check.
pub type Attempt<T> = Result<T, Miss>;

/// Why an attempt gave nothing.
pub enum Miss {
    /// Faults in data, whose messages are written only if they reach a report.
    Fault(FaultId),
    /// One error, whose path is reversed while it is passed outwards. A limit ends the check.
    Error(Box<Error>),
    /// A failure of the host that ends the check.
    Host(Box<HostError>),
}

impl From<Error> for Miss {
    #[cold]
    fn from(error: Error) -> Self {
        Miss::Error(Box::new(error))
    }
}

impl From<Box<HostError>> for Miss {
    #[cold]
    fn from(error: Box<HostError>) -> Self {
        Error::of_failure(&error).map_or(Miss::Host(error), Miss::from)
    }
}

impl Miss {
    /// Whether the check cannot go on to other values.
    pub fn is_final(&self) -> bool {
        match self {
            Miss::Fault(_) => false,
            Miss::Error(error) => error.kind == Kind::Limit,
            Miss::Host(_) => true,
        }
    }

    /// The error of a miss that is about no data, unless it is the host's.
    pub fn into_error(self) -> Result<Error, Box<HostError>> {
        match self {
            Miss::Fault(_) => unreachable!("only a session has faults, and it writes them"),
            Miss::Host(failure) => Err(failure),
            Miss::Error(mut error) => {
                error.path.reverse();
                if error.kind == Kind::Limit {
                    error.path.truncate(LIMIT_PATH);
                }
                Ok(*error)
            }
        }
    }
}

/// The most segments in the path to where a limit was reached.
pub(crate) const LIMIT_PATH: usize = 32;
