//! The optional parts of the protocol that the client has.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::rpc::parse;
use super::text::Encoding;

#[derive(Clone, Copy, Debug, Default)]
pub struct Abilities {
    pub encoding: Encoding,
    /// The client draws questions from `quacq/state`.
    pub question_view: bool,
    pub apply_edit: bool,
    pub versioned_edits: bool,
    /// Neovim never checks an edit for version 0. It takes 1 for a buffer that is still as it was opened.
    pub least_checked_version: i32,
    pub configuration: bool,
    pub register_configuration: bool,
    pub register_watcher: bool,
    pub progress: bool,
    pub refresh_lenses: bool,
    pub refresh_hints: bool,
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub related_information: bool,
    pub diagnostic_tags: bool,
    pub markdown_hover: bool,
    pub snippets: bool,
    pub nested_symbols: bool,
    pub symbol_kinds: Kinds,
    pub completion_kinds: Kinds,
    pub prepare_rename: bool,
    pub label_offsets: bool,
}

/// The kinds of symbol, or of completion, that the client knows: a bit for each of the protocol's numbers.
#[derive(Clone, Copy, Debug, Default)]
pub struct Kinds(u64);

impl Kinds {
    /// A client that lists none knows those of the protocol's first version.
    fn of(listed: Option<&Value>) -> Self {
        let numbers = match listed.and_then(Value::as_array) {
            Some(listed) => listed.iter().filter_map(Value::as_u64).collect(),
            None => Vec::from_iter(1..=18),
        };
        Self(numbers.into_iter().filter(|&number| number < 64).fold(0, |bits, number| bits | 1 << number))
    }

    /// The first of `wanted` that the client knows, or else the first kind that it knows at all.
    pub fn choose<Kind: Copy + Serialize + DeserializeOwned>(self, wanted: &[Kind]) -> Kind {
        let is_known = |kind: &Kind| json!(kind).as_u64().is_some_and(|number| self.0 >> number & 1 == 1);
        let any = || serde_json::from_value(json!(self.0.trailing_zeros())).ok().filter(|_| self.0 != 0);
        wanted.iter().copied().find(is_known).or_else(any).unwrap_or(wanted[0])
    }
}

impl Abilities {
    /// From the parameters of `initialize`.
    pub fn of(params: &Value) -> Self {
        let claimed = &params["capabilities"];
        let has = |path: &str| !matches!(claimed.pointer(path), None | Some(Value::Null | Value::Bool(false)));
        let hover_formats = claimed.pointer("/textDocument/hover/contentFormat").and_then(Value::as_array);
        let favourite_format = hover_formats.into_iter().flatten().find(|it| *it == "markdown" || *it == "plaintext");
        let encodings: Vec<_> = parse(claimed["general"]["positionEncodings"].clone()).unwrap_or_default();
        // Neovim handles versioned edits without saying so, and would apply a stale unversioned one.
        let is_neovim = params["clientInfo"]["name"] == "Neovim";
        Self {
            encoding: Encoding::choose(&encodings),
            question_view: params["initializationOptions"]["questionView"] == true,
            apply_edit: has("/workspace/applyEdit"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges") || is_neovim,
            least_checked_version: if is_neovim { 1 } else { i32::MIN },
            configuration: has("/workspace/configuration"),
            register_configuration: has("/workspace/didChangeConfiguration/dynamicRegistration"),
            register_watcher: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            progress: has("/window/workDoneProgress"),
            refresh_lenses: has("/workspace/codeLens/refreshSupport"),
            refresh_hints: has("/workspace/inlayHint/refreshSupport"),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_tags: has("/textDocument/publishDiagnostics/tagSupport"),
            markdown_hover: favourite_format.is_some_and(|format| format == "markdown"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            symbol_kinds: Kinds::of(claimed.pointer("/textDocument/documentSymbol/symbolKind/valueSet")),
            completion_kinds: Kinds::of(claimed.pointer("/textDocument/completion/completionItemKind/valueSet")),
            prepare_rename: has("/textDocument/rename/prepareSupport"),
            label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
        }
    }
}
