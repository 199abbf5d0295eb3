//! `nix-typecheck lsp`. `docs/editors.md` is its manual.
//!
//! One thread holds the documents and only passes work on, so no check keeps it from a message.
//!
//! | Module | Job |
//! |---|---|
//! | `wire` | Messages on standard input and output |
//! | `server` | What each message does |
//! | `documents`, `text` | The open files; URIs, and positions in UTF-16 |
//! | `worker`, `analysis` | Threads whose work can be cancelled; findings, types and completions |
//! | `mend` | A text that parses, from one that is being typed |
//! | `claims` | The checks on save, each in a process of its own |
//! | `findings`, `fix` | Errors as ranges of a text, and the edit for a suggestion |

mod analysis;
mod claims;
mod documents;
mod findings;
mod fix;
mod mend;
mod server;
mod text;
mod wire;
mod worker;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::mpsc;

use lsp_server::{Message, Response};

use crate::Status;

/// What the main thread hears of.
enum Event {
    Message(Message),
    Malformed(wire::Malformed),
    /// The editor has closed its end.
    Closed,
    Answered(Response),
    Linted(PathBuf, worker::Ticket, analysis::Outcome),
    Checked(worker::Ticket, claims::Outcome),
}

pub(crate) fn run() -> Status {
    let (events, inbox) = mpsc::channel();
    let mut server = server::Server::new(&events);
    std::thread::spawn(move || wire::listen(&events));
    let ending = inbox.into_iter().try_for_each(|event| server.handle(event));
    match ending {
        ControlFlow::Break(status) => status,
        ControlFlow::Continue(()) => Status::CouldNotRun,
    }
}
