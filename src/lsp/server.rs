//! The protocol's methods. Each handler reads or changes the documents before its first `await`, which keeps the
//! order of the messages.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::abilities::Abilities;
use super::document::Current;
use super::settings::{self, Settings};
use super::view::View;
use super::workspace::Workspace;
use super::{actions, checking, commands, editing, hover, in_background, navigation, present, progress, state, writer};

pub struct Server {
    workspace: Arc<Workspace>,
    pub is_shut_down: Arc<AtomicBool>,
}

impl Server {
    pub fn new(client: Client) -> Self {
        Self { workspace: Arc::new(Workspace::new(client)), is_shut_down: Arc::default() }
    }

    pub async fn state(&self, document: TextDocumentIdentifier) -> Result<Option<Value>> {
        let state = |current: &Current| {
            let quick = current.quick.clone().or_else(|| Some(current.snapshot.problems().clone()));
            let parsed = Current { quick, ..current.clone() };
            Some(state::to_json(&parsed, &View::of(&parsed)))
        };
        self.read(&document, state).await
    }

    /// Answers from the document as it is now. `None` if it is not open.
    async fn read<T: Send + 'static>(
        &self,
        document: &TextDocumentIdentifier,
        answer: impl FnOnce(&Current) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(current) = self.workspace.document(&document.uri).map(|it| it.current()) else { return Ok(None) };
        in_background(move || answer(&current)).await
    }

    /// [`Self::read`] for help with editing, which a MiniZinc file gets from another tool.
    async fn assist<T: Send + 'static>(
        &self,
        document: &TextDocumentIdentifier,
        answer: impl FnOnce(&Current) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.read(document, |current| (!current.snapshot.buffer.is_guest).then(|| answer(current))?).await
    }

    async fn assist_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        answer: impl FnOnce(&Current, usize) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.assist(&at.text_document, move |current| answer(current, current.snapshot.text().offset(at.position)))
            .await
    }

    /// Takes the settings that the client gives when asked, or else those that it `pushed`.
    fn update_settings(&self, pushed: Value) {
        let (workspace, first) = (self.workspace.clone(), self.workspace.first_settings());
        tokio::spawn(async move {
            let mut given = pushed;
            if workspace.abilities().configuration {
                let item = ConfigurationItem { scope_uri: None, section: Some(settings::SECTION.to_owned()) };
                let reply = workspace.client.configuration(vec![item]).await.unwrap_or_default();
                given = reply.into_iter().find(Value::is_object).unwrap_or(given);
            }
            let (settings, complaints) = first.with(&given);
            if workspace.settings.send_replace(Some(settings)).unwrap_or(first) != settings {
                for document in workspace.documents() {
                    tokio::spawn(commands::apply_settings(document, settings));
                }
            }
            for complaint in complaints {
                workspace.show(MessageType::WARNING, &complaint).await;
            }
        });
    }
}

fn capabilities(abilities: Abilities) -> ServerCapabilities {
    let characters = |list: &str| Some(list.chars().map(String::from).collect());
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let tokens = SemanticTokensOptions {
        legend: navigation::token_legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let actions = CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]), ..Default::default() };
    let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    ServerCapabilities {
        position_encoding: Some(abilities.encoding.kind()),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions { trigger_characters: characters("?"), ..Default::default() }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters("([,"),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(if abilities.action_literals { actions.into() } else { true.into() }),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        document_formatting_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if abilities.prepare_rename { OneOf::Right(rename) } else { OneOf::Left(true) }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: commands::ALL.map(String::from).into(),
            ..Default::default()
        }),
        ..Default::default()
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = *self.workspace.abilities.get_or_init(|| Abilities::of(&params));
        let (settings, complaints) = Settings::default().with(&params.initialization_options.unwrap_or_default());
        self.workspace.first_settings.get_or_init(|| settings);
        if !abilities.configuration {
            self.workspace.settings.send_replace(Some(settings));
        }
        for complaint in complaints {
            self.workspace.show(MessageType::WARNING, &complaint).await;
        }
        let server_info = ServerInfo { name: "quacq".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult { capabilities: capabilities(abilities), server_info: Some(server_info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.update_settings(Value::Null);
        let abilities = self.workspace.abilities();
        let watchers = ["**/*.{quacq,mzn,dzn}", "**/*.answers.jsonl"].map(|pattern| json!({"globPattern": pattern}));
        let wishes = [
            (
                abilities.register_configuration,
                "workspace/didChangeConfiguration",
                json!({"section": settings::SECTION}),
            ),
            (abilities.register_watcher, "workspace/didChangeWatchedFiles", json!({"watchers": watchers})),
        ];
        for (_, method, options) in wishes.into_iter().filter(|(is_possible, ..)| *is_possible) {
            let client = self.workspace.client.clone();
            let wish =
                Registration { id: method.to_owned(), method: method.to_owned(), register_options: Some(options) };
            tokio::spawn(async move { client.register_capability(vec![wish]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.is_shut_down.store(true, Ordering::Relaxed);
        for document in self.workspace.documents() {
            document.close();
            tokio::spawn(commands::stop_when_closed(document));
        }
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let (workspace, abilities) = (&self.workspace, self.workspace.abilities());
        let document = workspace.open(params.text_document);
        tokio::spawn(checking::follow(document.clone()));
        tokio::spawn(present::present(workspace.clone(), document.clone()));
        tokio::spawn(writer::write(workspace.clone(), document.clone()));
        if abilities.progress && !abilities.question_view {
            tokio::spawn(progress::report(workspace.client.clone(), document.clone()));
        }
        tokio::spawn(commands::stop_when_closed(document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.workspace.change(&params.text_document.uri, params.text_document.version, &params.content_changes);
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.workspace.saved(&params.text_document.uri);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.workspace.close(&params.text_document.uri);
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        params.changes.iter().for_each(|change| self.workspace.file_changed(&change.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.update_settings(params.settings);
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let (workspace, argument) = (self.workspace.clone(), params.arguments.into_iter().next().unwrap_or_default());
        // As a task, so that cancelling the request cannot leave a command half done.
        let task = tokio::spawn(async move { commands::execute(&workspace, &params.command, &argument).await });
        task.await.map_err(|_| super::transport::internal_error())?
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.read(&params.text_document.clone(), move |current| Some(actions::actions(current, &params))).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.read(&params.text_document, |current| Some(actions::lenses(current))).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let at = params.text_document_position_params;
        let Some(document) = self.workspace.document(&at.text_document.uri) else { return Ok(None) };
        hover::hover(document, at.position).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.read(&params.text_document, move |current| Some(hover::inlay_hints(current, params.range))).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let list = |current: &Current, offset| Some(editing::completions(&current.snapshot, offset).into());
        self.assist_at(params.text_document_position, list).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let help = |current: &Current, offset| editing::signature_help(&current.snapshot, offset);
        self.assist_at(params.text_document_position_params, help).await
    }

    async fn prepare_rename(&self, at: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        let range =
            self.assist_at(at, |current, offset| Some(editing::prepare_rename(&current.snapshot, offset))).await?;
        Ok(range.transpose()?.map(PrepareRenameResponse::Range))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let rename = move |current: &Current, offset| Some(editing::rename(current, offset, &params.new_name));
        self.assist_at(params.text_document_position, rename).await?.transpose()
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.assist(&params.text_document, |current| editing::format(&current.snapshot)).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let find = |current: &Current, offset| navigation::definition(&current.snapshot, offset).map(Into::into);
        self.assist_at(params.text_document_position_params, find).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let all = params.context.include_declaration;
        let find = move |current: &Current, offset| Some(navigation::references(&current.snapshot, offset, all));
        self.assist_at(params.text_document_position, find).await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        let find = |current: &Current, offset| Some(navigation::highlights(&current.snapshot, offset));
        self.assist_at(params.text_document_position_params, find).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.assist(&params.text_document, |current| Some(navigation::outline(&current.snapshot))).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.assist(&params.text_document, |current| Some(navigation::folds(&current.snapshot))).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        let tokens = |current: &Current| {
            Some(SemanticTokens { result_id: None, data: navigation::semantic_tokens(&current.snapshot) }.into())
        };
        self.assist(&params.text_document, tokens).await
    }
}
