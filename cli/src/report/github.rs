//! `--format github`: the workflow commands of GitHub Actions that annotate a file.

use std::io::{self, Write};

use super::{Entry, Region};

pub(super) fn write(output: &mut dyn Write, errors: &[Entry], skipped: &[Entry]) -> io::Result<()> {
    let errors = errors.iter().map(|entry| ("error", entry));
    for (command, Entry { error, region }) in
        errors.chain(skipped.iter().map(|entry| ("warning", entry)))
    {
        write!(output, "::{command} ")?;
        if let Some(Region { file, start, end }) = region.as_deref() {
            let file = escape(&file.to_string_lossy()).replace(':', "%3A").replace(',', "%2C");
            write!(output, "file={file},line={},endLine={},", start[0], end[0])?;
            // GitHub takes columns only within one line, and its end is the last character.
            if start[0] == end[0] {
                write!(output, "col={},endColumn={},", start[1], start[1].max(end[1] - 1))?;
            }
        }
        writeln!(
            output,
            "title=nix-typecheck ({})::{}",
            error.kind.name(),
            escape(&error.sentence())
        )?;
    }
    Ok(())
}

fn escape(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
