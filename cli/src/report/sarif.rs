//! `--format sarif`: a log of SARIF 2.1.0, for code scanning.

use std::io::{self, Write};

use host::Kind;
use serde_json::{Value, json};

use super::region::BASE;
use super::{Entry, Region};
use crate::{Status, uri};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const BASE_NAME: &str = "SRCROOT";

pub(super) fn write(
    output: &mut dyn Write,
    status: Status,
    errors: &[Entry],
    skipped: &[Entry],
) -> io::Result<()> {
    // What has no place is about the run, and no result.
    let (placed, unplaced): (Vec<&Entry>, Vec<&Entry>) =
        errors.iter().partition(|entry| entry.region.is_some());
    let notices = unplaced.into_iter().map(|entry| item(entry, "error"));
    let notices: Vec<Value> =
        notices.chain(skipped.iter().map(|entry| item(entry, "warning"))).collect();
    let rules = Kind::ALL
        .map(|kind| json!({ "id": kind.name(), "shortDescription": { "text": meaning(kind) } }));
    let tool = json!({ "driver": { "name": "nix-typecheck", "version": env!("CARGO_PKG_VERSION"), "rules": rules } });
    let invocation = json!({ "executionSuccessful": status != Status::CouldNotRun, "toolExecutionNotifications": notices });
    let bases = json!({ BASE_NAME: { "uri": uri::of(&BASE.join("")) } });
    write!(
        output,
        r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"tool":{tool},"invocations":[{invocation}],"#
    )?;
    // The results are written one by one, since there may be a million.
    write!(output, r#""originalUriBaseIds":{bases},"columnKind":"utf16CodeUnits","results":["#)?;
    for (index, entry) in placed.into_iter().enumerate() {
        let mut result = item(entry, "error");
        result["ruleId"] = entry.error.kind.name().into();
        write!(output, "{}{result}", if index > 0 { "," } else { "" })?;
    }
    output.write_all(b"]}]}\n")
}

/// What a result and a notification have in common.
fn item(Entry { error, region }: &Entry, level: &str) -> Value {
    // Braces mark a placeholder, and `[…](…)` a link.
    let text = error.sentence().replace('{', "{{").replace('}', "}}").replace("](", "] (");
    json!({ "level": level, "message": { "text": text }, "locations": Vec::from_iter(region.as_deref().map(location)) })
}

fn location(Region { file, start, end }: &Region) -> Value {
    let mut artifact = json!({ "uri": uri::of(file) });
    if file.is_relative() {
        artifact["uriBaseId"] = BASE_NAME.into();
    }
    let region = json!({ "startLine": start[0], "startColumn": start[1], "endLine": end[0], "endColumn": end[1] });
    json!({ "physicalLocation": { "artifactLocation": artifact, "region": region } })
}

fn meaning(kind: Kind) -> &'static str {
    match kind {
        Kind::Mismatch => "A value has another type than is expected",
        Kind::Missing => "An attribute or a name does not exist",
        Kind::Unexpected => "An attribute is not allowed",
        Kind::Refinement => "A guard refuses a value",
        Kind::Evaluation => "Code fails to parse or to evaluate",
        Kind::BadType => "A type is not valid",
        Kind::Limit => "A limit was reached before an answer",
        Kind::Unsupported => "A claim cannot be decided",
    }
}
