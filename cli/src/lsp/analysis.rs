//! Findings, types and completions for one document, as it stood at one moment.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use host::{Error, HostError, Kind, Source};
use infer::{Linted, Linter};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionTextEdit, Hover, HoverContents, MarkupContent,
    MarkupKind, Position, TextEdit,
};

use super::findings::{Finding, MOST_FINDINGS};
use super::mend::{Mended, mend, undo};
use super::{fix, text};
use crate::lint::{files, project, silence};

pub(super) struct Snapshot {
    pub(super) path: PathBuf,
    pub(super) source: Arc<Source>,
    /// The last text that parsed.
    pub(super) parsed: Option<Arc<Source>>,
    /// Every open file, which an import sees in place of what is saved.
    pub(super) buffers: BTreeMap<PathBuf, Arc<Source>>,
}

pub(super) struct Outcome {
    pub(super) findings: Vec<Finding>,
    pub(super) imports: Vec<PathBuf>,
    pub(super) parses: bool,
}

impl Snapshot {
    pub(super) fn lint(&self, linter: &mut Linter, roots: &[PathBuf]) -> Outcome {
        let imports = RefCell::new(Vec::new());
        let read = |path: &[u8]| {
            self.import(path)
                .inspect(|(file, _)| imports.borrow_mut().push(OsStr::from_bytes(file).into()))
        };
        let search = |words: &[&[u8]]| project::has_words(&self.path, roots, words);
        let mut lint = |source: &Source| {
            let Linted { mut findings, skipped, expressions, .. } =
                linter.lint_in_project(self.name(), source.text(), &read, &search);
            findings.retain(|it| {
                !it.position.as_ref().is_some_and(|place| silence::is_silenced(source, place))
            });
            let is_syntax_error = expressions == 0 && skipped.is_none();
            findings.extend(
                skipped.map(|_| Error::new(Kind::Limit, "this file is too costly to lint")),
            );
            let findings =
                findings.iter().take(MOST_FINDINGS).map(|error| Finding::new(error, source));
            (findings.collect::<Vec<_>>(), !is_syntax_error)
        };
        let (mut findings, parses) = lint(&self.source);
        let undone = || undo(self.source.text(), self.parsed.as_ref()?.text());
        if !parses
            && let Some(Mended { text, splice }) =
                undone().or_else(|| self.mended(self.source.text(), None))
        {
            // What is unfinished would look wrong.
            let (mended, added) = (Source::new("", text), splice.added());
            let line = |offset: usize| mended.position(offset as u32..offset as u32).line;
            let is_apart = |it: &Finding| {
                line(it.range.end) < line(added.start) || line(added.end) < line(it.range.start)
            };
            let others = lint(&mended).0.into_iter().filter(is_apart);
            findings.extend(others.filter_map(|finding| finding.moved(splice.inverse())));
        }
        Outcome { findings, imports: imports.into_inner(), parses }
    }

    pub(super) fn hover(&self, linter: &mut Linter, position: Position) -> Option<Hover> {
        let offset = text::offset(&self.source, position);
        let Mended { text, splice } = self.mended(self.source.text(), None)?;
        let offset = splice.range(&(offset..offset + 1))?.start as u32;
        let typed = linter.type_at(self.name(), &text, &|path| self.import(path), offset)?;
        let range = splice.inverse().range(&(typed.span.start as usize..typed.span.end as usize));
        // An indented block holds any text, where a fence could be closed by a string in the type.
        let value = format!("    {}", typed.signature.replace(['\n', '\r'], " "));
        Some(Hover {
            contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
            range: range.map(|range| text::range(&self.source, &range)),
        })
    }

    pub(super) fn complete(
        &self,
        linter: &mut Linter,
        position: Position,
    ) -> Option<Vec<CompletionItem>> {
        let (cursor, old) = (text::offset(&self.source, position), self.source.text());
        // With one more letter there is a name here, and it is no keyword.
        let typed = [&old[..cursor], b"_", &old[cursor..]].concat();
        let Mended { text, splice } = self.mended(&typed, Some(cursor + 1))?;
        let offset = splice.range(&(cursor..cursor + 1))?.start;
        let choices =
            linter.choices_at(self.name(), &text, &|path| self.import(path), offset as u32)?;
        let start = cursor.checked_sub(offset.checked_sub(choices.span.start as usize)?)?;
        let range = text::range(&self.source, &self.token(start, cursor));
        let item = |(label, type_): (String, String)| CompletionItem {
            kind: Some(match type_.contains("->") && !type_.starts_with('{') {
                _ if choices.are_strings => CompletionItemKind::ENUM_MEMBER,
                true => CompletionItemKind::FUNCTION,
                false => CompletionItemKind::FIELD,
            }),
            detail: Some(type_),
            text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, label.clone()))),
            label,
            ..CompletionItem::default()
        };
        Some(choices.entries.into_iter().map(item).collect())
    }

    /// The name or string that starts at `start`, and goes on past the cursor.
    fn token(&self, start: usize, cursor: usize) -> Range<usize> {
        let text = self.source.text();
        let end = cursor + text[cursor..].iter().take_while(|&&byte| fix::is_in_name(byte)).count();
        let is_closed = start < cursor && text[start] == b'"' && text.get(end) == Some(&b'"');
        start..end + usize::from(is_closed)
    }

    fn name(&self) -> &[u8] {
        self.path.as_os_str().as_bytes()
    }

    fn mended(&self, text: &[u8], cursor: Option<usize>) -> Option<Mended> {
        mend(text, cursor, self.parsed.as_deref().map(Source::text))
    }

    fn import(&self, path: &[u8]) -> Result<(Vec<u8>, Vec<u8>), Box<HostError>> {
        let file = files::absolute(Path::new(OsStr::from_bytes(path)));
        let open = self
            .buffers
            .get_key_value(&file)
            .or_else(|| self.buffers.get_key_value(&file.join("default.nix")));
        match open {
            Some((file, source)) => Ok((file.as_os_str().as_bytes().into(), source.text().into())),
            None => files::import(path),
        }
    }
}
