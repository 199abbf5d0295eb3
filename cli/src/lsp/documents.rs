//! The files that the editor has open, and what has been found in each file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use host::Source;
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{PublishDiagnosticsParams, TextDocumentContentChangeEvent, Uri};

use super::analysis::{Outcome, Snapshot};
use super::findings::Finding;
use super::mend::Splice;
use super::worker::Ticket;
use super::{text, wire};

pub(super) struct Document {
    pub(super) uri: Uri,
    pub(super) source: Arc<Source>,
    version: i32,
    /// The last text that parsed.
    parsed: Option<Arc<Source>>,
    linted: Vec<Finding>,
    imports: Vec<PathBuf>,
    linting: Ticket,
}

/// The errors of the last check, each file's with the text that their ranges are in.
pub(super) type Checked = BTreeMap<PathBuf, (Arc<Source>, Vec<Finding>)>;

#[derive(Default)]
pub(super) struct Documents {
    open: BTreeMap<PathBuf, Document>,
    checked: Checked,
}

impl Documents {
    /// By its URI first, since what a path leads to may change while the file is open.
    pub(super) fn find(&self, uri: &Uri) -> Option<(&PathBuf, &Document)> {
        self.open
            .iter()
            .find(|(_, it)| it.uri == *uri)
            .or_else(|| self.open.get_key_value(&text::path_of(uri)))
    }

    pub(super) fn open(&mut self, uri: Uri, version: i32, text: String) -> PathBuf {
        let (path, source) = (text::path_of(&uri), Arc::new(Source::new("", text.into())));
        let (parsed, linted, imports, linting) = Default::default();
        let document = Document { uri, source, version, parsed, linted, imports, linting };
        self.open.insert(path.clone(), document).inspect(|old| old.linting.cancel());
        path
    }

    pub(super) fn change(
        &mut self,
        path: &Path,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        let Some(document) = self.open.get_mut(path) else { return };
        let before = document.source.clone();
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let old = document.source.text();
            let ends = range.map(|range| {
                [range.start, range.end].map(|end| text::offset(&document.source, end))
            });
            let [start, end] = ends.unwrap_or([0, old.len()]);
            let new = [&old[..start], text.as_bytes(), &old[end.max(start)..]].concat();
            document.source = Arc::new(Source::new("", new));
        }
        document.version = version;
        document.linted = moved(&document.linted, &before, &document.source);
    }

    pub(super) fn close(&mut self, path: &Path) {
        let Some(document) = self.open.remove(path) else { return };
        document.linting.cancel();
        self.publish(path, Some(document.uri));
    }

    /// The open files whose findings may change with this file, or with any. It comes first.
    pub(super) fn affected(&self, changed: Option<&Path>) -> Vec<PathBuf> {
        let depends = |path: &Path, document: &Document| {
            changed.is_none_or(|changed| {
                path == changed || document.imports.iter().any(|it| it == changed)
            })
        };
        let affected = self.open.iter().filter(|(path, document)| depends(path, document));
        let mut paths: Vec<PathBuf> = affected.map(|(path, _)| path.clone()).collect();
        paths.sort_by_key(|path| Some(&**path) != changed);
        paths
    }

    pub(super) fn snapshot(&self, path: &Path) -> Option<Snapshot> {
        let Document { source, parsed, .. } = self.open.get(path)?;
        let buffers =
            self.open.iter().map(|(path, it)| (path.clone(), it.source.clone())).collect();
        Some(Snapshot {
            path: path.into(),
            source: source.clone(),
            parsed: parsed.clone(),
            buffers,
        })
    }

    /// Cancels the linting of a file, and gives the ticket for the next.
    pub(super) fn start_linting(&mut self, path: &Path) -> Option<(Ticket, Snapshot)> {
        Some((self.open.get_mut(path)?.linting.renew(), self.snapshot(path)?))
    }

    pub(super) fn set_linted(&mut self, path: &Path, outcome: Outcome) {
        let Some(document) = self.open.get_mut(path) else { return };
        (document.linted, document.imports) = (outcome.findings, outcome.imports);
        if outcome.parses {
            document.parsed = Some(document.source.clone());
        }
        self.publish(path, None);
    }

    pub(super) fn set_checked(&mut self, checked: Checked) {
        let before = std::mem::replace(&mut self.checked, checked);
        for path in before.keys().chain(self.checked.keys()).collect::<BTreeSet<_>>() {
            self.publish(path, None);
        }
    }

    /// A file's findings in its present text. What lint has found is not told twice.
    pub(super) fn findings(&self, path: &Path) -> Option<(&Source, Vec<Finding>)> {
        let (open, checked) = (self.open.get(path), self.checked.get(path));
        let source = open.map(|it| &it.source).or(checked.map(|it| &it.0))?;
        let mut findings = open.map_or(Vec::new(), |it| it.linted.clone());
        let starts: BTreeSet<usize> = findings.iter().map(|finding| finding.range.start).collect();
        let checked = checked.into_iter().flat_map(|(saved, errors)| moved(errors, saved, source));
        findings.extend(checked.filter(|error| !starts.contains(&error.range.start)));
        Some((source, findings))
    }

    fn publish(&self, path: &Path, closed: Option<Uri>) {
        let open = self.open.get(path);
        let Some(uri) =
            open.map(|it| it.uri.clone()).or(closed).or_else(|| crate::uri::of(path).parse().ok())
        else {
            return;
        };
        let diagnostics = self.findings(path).map_or(Vec::new(), |(source, findings)| {
            findings.iter().map(|finding| finding.diagnostic(source)).collect()
        });
        let parameters = PublishDiagnosticsParams::new(uri, diagnostics, open.map(|it| it.version));
        wire::send(lsp_server::Notification::new(PublishDiagnostics::METHOD.into(), parameters));
    }
}

/// The findings that a change of the text has left alone, at their new places.
fn moved(findings: &[Finding], old: &Source, new: &Source) -> Vec<Finding> {
    let splice = Splice::between(old.text(), new.text());
    findings.iter().filter_map(|finding| finding.clone().moved(splice)).collect()
}
