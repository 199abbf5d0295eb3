//! What each message does.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

use host::Limits;
use infer::Linter;
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, LogMessageParams, MessageType, Position,
    TextDocumentPositionParams, TextEdit, Uri, WorkspaceEdit,
};
use serde::Serialize;
use serde_json::{Value, from_value, json};

use super::analysis::Snapshot;
use super::claims::Claims;
use super::documents::Documents;
use super::worker::{Ticket, Worker};
use super::{Event, text, wire};
use crate::Status;
use crate::lint::project;

/// A question about a costly file gets no answer, rather than a late one.
const FUEL_OF_A_QUESTION: u64 = 1_000_000;
/// How many errors without a place are logged for one check.
const MOST_LOGGED: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    New,
    Serving,
    ShutDown,
}

pub(super) struct Server {
    stage: Stage,
    roots: Vec<PathBuf>,
    documents: Documents,
    claims: Claims,
    linting: Worker,
    /// Apart from the linting, so that no answer waits for that.
    answering: Worker,
    /// The questions that have no answer yet.
    questions: Vec<(RequestId, Ticket)>,
}

impl Server {
    pub(super) fn new(events: &Sender<Event>) -> Self {
        Server {
            stage: Stage::New,
            roots: Vec::new(),
            documents: Documents::default(),
            claims: Claims::new(events.clone()),
            linting: Worker::start(events.clone(), Limits::default()),
            answering: Worker::start(
                events.clone(),
                Limits { fuel: FUEL_OF_A_QUESTION, ..Limits::default() },
            ),
            questions: Vec::new(),
        }
    }

    pub(super) fn handle(&mut self, event: Event) -> ControlFlow<Status> {
        match event {
            Event::Message(Message::Notification(it)) if it.method == notice::Exit::METHOD => {
                return self.end();
            }
            Event::Closed => return self.end(),
            Event::Message(Message::Request(Request { id, method, params })) => {
                if let Err(error) = self.request(id.clone(), &method, params) {
                    wire::send(Response::new_err(
                        id,
                        ErrorCode::InvalidParams as i32,
                        error.to_string(),
                    ));
                }
            }
            Event::Message(Message::Notification(Notification { method, params }))
                if self.stage == Stage::Serving =>
            {
                self.notice(&method, params)
                    .unwrap_or_else(|error| log(format!("{method}: {error}")));
            }
            Event::Malformed(malformed) => wire::refuse(malformed),
            Event::Answered(response) => {
                self.questions.retain(|(id, _)| *id != response.id);
                wire::send(response);
            }
            Event::Linted(path, ticket, outcome) if !ticket.is_cancelled() => {
                self.documents.set_linted(&path, outcome)
            }
            Event::Checked(ticket, outcome) if !ticket.is_cancelled() => {
                outcome.unplaced.into_iter().take(MOST_LOGGED).for_each(log);
                self.documents.set_checked(outcome.checked);
            }
            Event::Message(_) | Event::Linted(..) | Event::Checked(..) => {}
        }
        ControlFlow::Continue(())
    }

    /// The protocol wants the status 1 for an exit without a shutdown.
    fn end(&self) -> ControlFlow<Status> {
        ControlFlow::Break(if self.stage == Stage::ShutDown {
            Status::Holds
        } else {
            Status::TypeErrors
        })
    }

    fn request(
        &mut self,
        id: RequestId,
        method: &str,
        parameters: Value,
    ) -> serde_json::Result<()> {
        let refusal = |code: ErrorCode, message: &str| {
            Response::new_err(id.clone(), code as i32, message.into())
        };
        wire::send(match (self.stage, method) {
            (Stage::New, request::Initialize::METHOD) => {
                Response::new_ok(id, self.initialize(&parameters))
            }
            (Stage::New, _) => refusal(ErrorCode::ServerNotInitialized, "`initialize` comes first"),
            (Stage::ShutDown, _) => {
                refusal(ErrorCode::InvalidRequest, "the server has been shut down")
            }
            (_, request::Initialize::METHOD) => {
                refusal(ErrorCode::InvalidRequest, "the server is initialized already")
            }
            (_, request::Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                self.claims.cancel();
                Response::new_ok(id, ())
            }
            (_, request::HoverRequest::METHOD) => {
                return from_value(parameters).map(|place| self.ask(id, place, Snapshot::hover));
            }
            (_, request::Completion::METHOD) => {
                return from_value(parameters).map(|place| self.ask(id, place, Snapshot::complete));
            }
            (_, request::CodeActionRequest::METHOD) => {
                Response::new_ok(id, self.fixes(&from_value(parameters)?))
            }
            _ => refusal(ErrorCode::MethodNotFound, "this server only knows types"),
        });
        Ok(())
    }

    /// Editors differ in the rest of what they send, so only what is used is read.
    fn initialize(&mut self, parameters: &Value) -> Value {
        let folders = parameters["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&parameters["rootUri"]]);
        self.roots = uris
            .filter_map(|uri| uri.as_str()?.parse::<Uri>().ok())
            .map(|uri| text::path_of(&uri))
            .collect();
        self.roots.sort();
        self.roots.dedup_by(|inner, outer| inner.starts_with(outer));
        self.claims.configure(&parameters["initializationOptions"]);
        self.stage = Stage::Serving;
        json!({
            "serverInfo": { "name": "nix-typecheck", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL, "save": true },
                "hoverProvider": true,
                "completionProvider": { "triggerCharacters": [".", "\""] },
                "codeActionProvider": { "codeActionKinds": [CodeActionKind::QUICKFIX] },
            },
        })
    }

    fn notice(&mut self, method: &str, parameters: Value) -> serde_json::Result<()> {
        let known = |uri: &Uri| self.documents.find(uri).map(|(path, _)| path.clone());
        match method {
            notice::DidOpenTextDocument::METHOD => {
                let document =
                    from_value::<lsp_types::DidOpenTextDocumentParams>(parameters)?.text_document;
                let path = self.documents.open(document.uri, document.version, document.text);
                self.lint(Some(&path));
            }
            notice::DidChangeTextDocument::METHOD => {
                let change: lsp_types::DidChangeTextDocumentParams = from_value(parameters)?;
                let Some(path) = known(&change.text_document.uri) else { return Ok(()) };
                self.claims.cancel();
                self.questions.iter().for_each(|(_, ticket)| ticket.cancel());
                self.documents.change(&path, change.text_document.version, change.content_changes);
                self.lint(Some(&path));
            }
            notice::DidSaveTextDocument::METHOD => {
                let saved: lsp_types::DidSaveTextDocumentParams = from_value(parameters)?;
                let folder = text::path_of(&saved.text_document.uri).parent().map(Path::to_owned);
                project::forget();
                self.lint(None);
                self.claims.start(if self.roots.is_empty() {
                    Vec::from_iter(folder)
                } else {
                    self.roots.clone()
                });
            }
            notice::DidCloseTextDocument::METHOD => {
                let closed: lsp_types::DidCloseTextDocumentParams = from_value(parameters)?;
                let Some(path) = known(&closed.text_document.uri) else { return Ok(()) };
                self.documents.close(&path);
                self.lint(Some(&path));
            }
            notice::DidChangeConfiguration::METHOD
                if self.claims.configure(&parameters["settings"]) =>
            {
                self.claims.cancel();
                self.documents.set_checked(Default::default());
            }
            notice::Cancel::METHOD => {
                let id: RequestId = from_value(parameters["id"].clone())?;
                self.questions
                    .iter()
                    .filter(|it| it.0 == id)
                    .for_each(|(_, ticket)| ticket.cancel());
            }
            _ => {}
        }
        Ok(())
    }

    fn lint(&mut self, changed: Option<&Path>) {
        for path in self.documents.affected(changed) {
            let Some((ticket, snapshot)) = self.documents.start_linting(&path) else { continue };
            let roots = self.roots.clone();
            let work = move |linter: &mut Linter| snapshot.lint(linter, &roots);
            self.linting
                .add(ticket.clone(), work, |outcome| Some(Event::Linted(path, ticket, outcome?)));
        }
    }

    fn ask<T: Serialize + 'static>(
        &mut self,
        id: RequestId,
        TextDocumentPositionParams { text_document, position }: TextDocumentPositionParams,
        answer: fn(&Snapshot, &mut Linter, Position) -> Option<T>,
    ) {
        let snapshot = self
            .documents
            .find(&text_document.uri)
            .and_then(|(path, _)| self.documents.snapshot(path));
        let Some(snapshot) = snapshot else { return wire::send(Response::new_ok(id, ())) };
        let ticket = Ticket::default();
        self.questions.push((id.clone(), ticket.clone()));
        self.answering.add(
            ticket,
            move |linter| answer(&snapshot, linter, position),
            |answer| {
                Some(Event::Answered(match answer {
                    Some(answer) => Response::new_ok(id, answer),
                    None => Response::new_err(
                        id,
                        ErrorCode::ContentModified as i32,
                        "the question was cancelled".into(),
                    ),
                }))
            },
        );
    }

    /// The fixes of the findings on the lines that are asked about.
    fn fixes(
        &self,
        CodeActionParams { text_document, range, .. }: &CodeActionParams,
    ) -> Vec<CodeAction> {
        let path = self.documents.find(&text_document.uri).map(|(path, _)| path.clone());
        let path = path.unwrap_or_else(|| text::path_of(&text_document.uri));
        let Some((source, findings)) = self.documents.findings(&path) else { return Vec::new() };
        let actions = findings.iter().filter_map(|finding| {
            let (fix, diagnostic) = (finding.fix.as_ref()?, finding.diagnostic(source));
            let edit = TextEdit::new(text::range(source, &fix.range), fix.replacement.clone());
            let is_here = diagnostic.range.start.line <= range.end.line
                && range.start.line <= diagnostic.range.end.line;
            is_here.then(|| CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostic]),
                edit: Some(WorkspaceEdit::new([(text_document.uri.clone(), vec![edit])].into())),
                is_preferred: Some(true),
                ..CodeAction::default()
            })
        });
        actions.collect()
    }
}

fn log(message: String) {
    let parameters = LogMessageParams { typ: MessageType::ERROR, message };
    wire::send(Notification::new(notice::LogMessage::METHOD.into(), parameters));
}
