//! Messages on standard input and output. `lsp-server`'s own reader ends at the first bad one, and
//! allocates whatever length a header names.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use super::Event;

const LONGEST_HEADER: u64 = 8 << 10;
/// The largest file, with room for its escapes.
const LONGEST_BODY: u64 = 2 * syntax::SIZE_LIMIT as u64;

/// Why a message cannot be understood, and its `id` if it has one.
pub(super) struct Malformed(Value, ErrorCode, String);

pub(super) fn listen(events: &Sender<Event>) {
    let mut input = io::stdin().lock();
    while let Ok(Some(message)) = read(&mut input) {
        if events.send(message.map_or_else(Event::Malformed, Event::Message)).is_err() {
            return;
        }
    }
    let _ = events.send(Event::Closed);
}

fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Message, Malformed>>> {
    let refuse = |message: String| Malformed(Value::Null, ErrorCode::ParseError, message);
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.by_ref().take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        // The rest of a bad message may stand before the next header.
        match line.rsplit_once("content-length:") {
            Some((_, digits)) => length = digits.trim().parse::<u64>().ok(),
            None if line.is_empty() && has_header => break,
            None => {}
        }
        has_header |= !line.is_empty();
    }
    let Some(length) = length.filter(|&length| length <= LONGEST_BODY) else {
        return Ok(Some(Err(refuse(format!(
            "expected a Content-Length of at most {LONGEST_BODY}"
        )))));
    };
    let mut body = Vec::new();
    input.by_ref().take(length).read_to_end(&mut body)?;
    let value = serde_json::from_slice(&body).map_err(|error| refuse(format!("not JSON: {error}")));
    Ok(Some(value.and_then(understand)))
}

fn understand(value: Value) -> Result<Message, Malformed> {
    let id = value.get("id").cloned();
    match (serde_json::from_value(value), id) {
        (Ok(message @ (Message::Request(_) | Message::Response(_))), _) | (Ok(message), None) => {
            Ok(message)
        }
        (_, id) => {
            let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
            Err(Malformed(id, ErrorCode::InvalidRequest, "not a message of JSON-RPC".into()))
        }
    }
}

/// A failure to write needs no handling: the editor has gone, and its input ends too.
pub(super) fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

/// `lsp-server` has no response without an `id`.
pub(super) fn refuse(Malformed(id, code, message): Malformed) {
    let body =
        json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } });
    let (body, mut output) = (body.to_string(), io::stdout().lock());
    let _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush());
}
