//! Types into home-manager's largest module, and times the language server's diagnostics.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde_json::{Value, json};
use wait4::Wait4;

use crate::measure::Cost;

/// Typed letter by letter, over and over, after the first `let`. Most of its beginnings do not parse.
const TYPED: &str = " typed = lib.optionalString (1 < 2) \"yes\";";

fn largest_file(folder: &Path) -> io::Result<(u64, PathBuf)> {
    let mut largest = (0, PathBuf::new());
    for entry in folder.read_dir()? {
        let path = entry?.path();
        let found = match path.extension() {
            _ if path.is_dir() => largest_file(&path)?,
            Some(extension) if extension == "nix" => (path.metadata()?.len(), path),
            _ => continue,
        };
        largest = largest.max(found);
    }
    Ok(largest)
}

/// The wait that 99 edits in 100 stay within, and the server's peak memory.
pub(crate) fn measure(program: &Path, checkout: &Path, edits: u64) -> io::Result<Cost> {
    let (_, path) = largest_file(&checkout.join("modules"))?;
    let text = std::fs::read_to_string(&path)?;
    let (before, after) = text.split_at(text.find("\nlet").map_or(0, |start| start + 4));
    let mut server =
        Command::new(program).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (Some(mut input), Some(output)) = (server.stdin.take(), server.stdout.take()) else {
        unreachable!("both are piped")
    };
    let mut output = BufReader::new(output);
    let mut exchange = move |message: Value| -> io::Result<(f64, Value)> {
        let (body, mut header, start) = (message.to_string(), String::new(), Instant::now());
        input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
        output.read_line(&mut header).and_then(|_| output.read_line(&mut header))?;
        let length = header.trim().rsplit(' ').next().and_then(|digits| digits.parse().ok());
        let reply = serde_json::from_reader(output.by_ref().take(length.unwrap_or(0)))?;
        Ok((start.elapsed().as_secs_f64(), reply))
    };
    let uri = format!("file://{}", path.display());
    exchange(json!({ "id": 0, "method": "initialize", "params": {} }))?;
    let document = json!({ "uri": uri, "languageId": "nix", "version": 0, "text": text });
    exchange(json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }))?;
    let mut waits = Vec::new();
    for version in 1..=edits {
        let change = json!({ "text": ([before, &TYPED[..version as usize % (TYPED.len() + 1)], after].concat()) });
        let parameters = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [change] });
        let (wait, reply) =
            exchange(json!({ "method": "textDocument/didChange", "params": parameters }))?;
        if reply["params"]["version"] != version {
            return Err(io::Error::other(format!("the server answered an edit with {reply}")));
        }
        waits.push(wait);
    }
    drop(exchange);
    waits.sort_by(f64::total_cmp);
    Ok(Cost {
        seconds: waits[waits.len() * 99 / 100],
        megabytes: server.wait4()?.rusage.maxrss as f64 / 1e6,
    })
}
