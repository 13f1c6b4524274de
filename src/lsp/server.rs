//! The protocol's methods.

use std::sync::Arc;

use lsp_types::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::abilities::Abilities;
use super::client::Client;
use super::dispatch::{Handler, Reply};
use super::document::Current;
use super::rpc::{Error, Result, parse};
use super::settings::{self, Settings};
use super::snapshot::Snapshot;
use super::view::View;
use super::workspace::Workspace;
use super::{actions, checking, commands, editing, hover, in_background, navigation, present, progress, state, writer};

pub struct Server {
    workspace: Arc<Workspace>,
}

/// The parameters of any message about one document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct About {
    text_document: TextDocumentIdentifier,
}

fn uri_in(params: &Value) -> Result<Url> {
    Ok(parse::<About>(params.clone())?.text_document.uri)
}

fn at_once(result: Value) -> Reply {
    Box::pin(std::future::ready(Ok(result)))
}

fn found(result: impl Serialize) -> Result<Value> {
    Ok(json!(result))
}

impl Handler for Server {
    fn request(&self, method: &str, params: Value) -> Result<Reply> {
        match method {
            "initialize" => Ok(at_once(self.initialize(&params))),
            "shutdown" => {
                self.workspace.documents().iter().for_each(|document| document.close());
                Ok(at_once(Value::Null))
            }
            "workspace/executeCommand" => Ok(self.execute(parse(params)?)),
            present::STATE => Ok(self.read(&parse::<TextDocumentIdentifier>(params)?.uri, Box::new(state_of))),
            "textDocument/hover" => Ok(self.hover(parse(params)?)),
            "textDocument/codeAction" => {
                let (uri, params) = (uri_in(&params)?, parse(params)?);
                Ok(self.read(&uri, Box::new(move |current| found(actions::actions(current, &params)))))
            }
            "textDocument/codeLens" => {
                Ok(self.read(&uri_in(&params)?, Box::new(|current| found(actions::lenses(current)))))
            }
            "textDocument/inlayHint" => {
                let range = parse(params["range"].clone())?;
                Ok(self.read(&uri_in(&params)?, Box::new(move |current| found(hover::inlay_hints(current, range)))))
            }
            _ => {
                let help = editing_help(method, &params)?;
                // A MiniZinc file gets this from another tool.
                let unless_guest =
                    |current: &Current| if current.snapshot.buffer.is_guest { Ok(Value::Null) } else { help(current) };
                Ok(self.read(&uri_in(&params)?, Box::new(unless_guest)))
            }
        }
    }

    fn notification(&self, method: &str, mut params: Value) -> Result<()> {
        let workspace = &self.workspace;
        match method {
            "initialized" => self.initialized(),
            "textDocument/didOpen" => self.open(parse::<DidOpenTextDocumentParams>(params)?.text_document),
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document, content_changes } = parse(params)?;
                workspace.change(&text_document.uri, text_document.version, &content_changes);
            }
            "textDocument/didSave" => workspace.saved(&uri_in(&params)?),
            "textDocument/didClose" => workspace.close(&uri_in(&params)?),
            "workspace/didChangeWatchedFiles" => {
                let DidChangeWatchedFilesParams { changes } = parse(params)?;
                changes.iter().for_each(|change| workspace.file_changed(&change.uri));
            }
            "workspace/didChangeConfiguration" => {
                self.update_settings(params.get_mut("settings").map(Value::take).unwrap_or_default());
            }
            _ => {}
        }
        Ok(())
    }
}

/// Works out a reply from a document, off the protocol's thread.
type Reader = Box<dyn FnOnce(&Current) -> Result<Value> + Send>;

fn editing_help(method: &str, params: &Value) -> Result<Reader> {
    let whole = |help: fn(&Snapshot) -> Result<Value>| -> Result<Reader> {
        Ok(Box::new(move |current| help(&current.snapshot)))
    };
    let at_cursor = |help: fn(&Current, usize, &Value) -> Result<Value>| -> Result<Reader> {
        let (position, params) = (parse(params["position"].clone())?, params.clone());
        Ok(Box::new(move |current| help(current, current.snapshot.text().offset(position), &params)))
    };
    match method.strip_prefix("textDocument/").unwrap_or_default() {
        "completion" => at_cursor(|it, offset, _| found(editing::completions(&it.snapshot, offset))),
        "signatureHelp" => at_cursor(|it, offset, _| found(editing::signature_help(&it.snapshot, offset))),
        "prepareRename" => at_cursor(|it, offset, _| found(editing::prepare_rename(&it.snapshot, offset)?)),
        "rename" => at_cursor(|it, offset, params| {
            found(editing::rename(it, offset, &parse::<String>(params["newName"].clone())?)?)
        }),
        "definition" => at_cursor(|it, offset, _| found(navigation::definition(&it.snapshot, offset))),
        "references" => at_cursor(|it, offset, params| {
            found(navigation::references(&it.snapshot, offset, params["context"]["includeDeclaration"] == true))
        }),
        "documentHighlight" => at_cursor(|it, offset, _| found(navigation::highlights(&it.snapshot, offset))),
        "formatting" => whole(|snapshot| found(editing::format(snapshot))),
        "documentSymbol" => whole(|snapshot| found(navigation::outline(snapshot))),
        "foldingRange" => whole(|snapshot| found(navigation::folds(snapshot))),
        "semanticTokens/full" => {
            whole(|snapshot| found(SemanticTokens { result_id: None, data: navigation::semantic_tokens(snapshot) }))
        }
        _ => Err(Error::no_method(method)),
    }
}

fn state_of(current: &Current) -> Result<Value> {
    let quick = current.quick.clone().or_else(|| Some(current.snapshot.problems().clone()));
    let parsed = Current { quick, ..current.clone() };
    Ok(state::to_json(&parsed, &View::of(&parsed)))
}

impl Server {
    pub fn new(client: Client) -> Self {
        Self { workspace: Arc::new(Workspace::new(client)) }
    }

    /// Answers from the document as it is now, or with null if it is not open.
    fn read(&self, uri: &Url, reader: Reader) -> Reply {
        let Some(current) = self.workspace.document(uri).map(|it| it.current()) else { return at_once(Value::Null) };
        Box::pin(async { in_background(move || reader(&current)).await? })
    }

    fn hover(&self, at: TextDocumentPositionParams) -> Reply {
        let Some(document) = self.workspace.document(&at.text_document.uri) else { return at_once(Value::Null) };
        Box::pin(async move { found(hover::hover(document, at.position).await?) })
    }

    fn execute(&self, params: ExecuteCommandParams) -> Reply {
        let (workspace, argument) = (self.workspace.clone(), params.arguments.into_iter().next().unwrap_or_default());
        // As a task, so that cancelling the request cannot leave a command half done.
        let task = tokio::spawn(async move { commands::execute(&workspace, &params.command, &argument).await });
        Box::pin(async { Ok(task.await.map_err(|_| Error::internal())??.unwrap_or_default()) })
    }

    fn initialize(&self, params: &Value) -> Value {
        let abilities = *self.workspace.abilities.get_or_init(|| Abilities::of(params));
        let (settings, complaints) = Settings::default().with(&params["initializationOptions"]);
        self.workspace.first_settings.get_or_init(|| settings);
        if !abilities.configuration {
            self.workspace.settings.send_replace(Some(settings));
        }
        complaints.iter().for_each(|complaint| self.workspace.client.show(MessageType::WARNING, complaint));
        json!({
            "capabilities": capabilities(abilities),
            "serverInfo": {"name": "quacq", "version": env!("CARGO_PKG_VERSION")},
        })
    }

    fn initialized(&self) {
        self.update_settings(Value::Null);
        let abilities = self.workspace.abilities();
        let register = |method: &str, options: Value| {
            let wish = json!({"id": method, "method": method, "registerOptions": options});
            self.workspace.client.tell("client/registerCapability", json!({"registrations": [wish]}));
        };
        if abilities.register_configuration {
            register("workspace/didChangeConfiguration", json!({"section": settings::SECTION}));
        }
        if abilities.register_watcher {
            let watchers = ["**/*.{quacq,mzn,dzn}", "**/*.answers.jsonl"].map(|it| json!({"globPattern": it}));
            register("workspace/didChangeWatchedFiles", json!({"watchers": watchers}));
        }
    }

    fn open(&self, item: TextDocumentItem) {
        let (workspace, abilities) = (&self.workspace, self.workspace.abilities());
        let document = workspace.open(item);
        tokio::spawn(checking::follow(document.clone()));
        tokio::spawn(present::present(workspace.clone(), document.clone()));
        tokio::spawn(writer::write(workspace.clone(), document.clone()));
        if abilities.progress && !abilities.question_view {
            tokio::spawn(progress::report(workspace.client.clone(), document.clone()));
        }
        tokio::spawn(commands::stop_when_closed(document));
    }

    /// Takes the settings that the client gives when asked, or else those that it `pushed`.
    fn update_settings(&self, pushed: Value) {
        let (workspace, first) = (self.workspace.clone(), self.workspace.first_settings());
        tokio::spawn(async move {
            let mut given = pushed;
            if workspace.abilities().configuration {
                let items = json!({"items": [{"section": settings::SECTION}]});
                let reply = workspace.client.request("workspace/configuration", items).await.unwrap_or_default();
                given = reply.get(0).filter(|it| it.is_object()).cloned().unwrap_or(given);
            }
            let (settings, complaints) = first.with(&given);
            if workspace.settings.send_replace(Some(settings)).unwrap_or(first) != settings {
                for document in workspace.documents() {
                    tokio::spawn(commands::apply_settings(document, settings));
                }
            }
            complaints.iter().for_each(|complaint| workspace.client.show(MessageType::WARNING, complaint));
        });
    }
}

fn capabilities(abilities: Abilities) -> Value {
    let or_true = |has_options: bool, options: Value| if has_options { options } else { true.into() };
    json!({
        "positionEncoding": abilities.encoding.kind(),
        "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true},
        "hoverProvider": true,
        "completionProvider": {"triggerCharacters": ["?"]},
        "signatureHelpProvider": {"triggerCharacters": ["(", "[", ","]},
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "semanticTokensProvider": {"legend": navigation::token_legend(), "full": true},
        "inlayHintProvider": true,
        "codeActionProvider": or_true(abilities.action_literals, json!({"codeActionKinds": ["quickfix"]})),
        "codeLensProvider": {},
        "documentFormattingProvider": true,
        "renameProvider": or_true(abilities.prepare_rename, json!({"prepareProvider": true})),
        "executeCommandProvider": {"commands": commands::ALL},
    })
}
