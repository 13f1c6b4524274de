//! The open documents, the client and its settings.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use lsp_types::{MessageType, TextDocumentContentChangeEvent, TextDocumentItem, Url};
use rustc_hash::FxHashMap;
use tokio::sync::watch;

use super::abilities::Abilities;
use super::client::Client;
use super::data;
use super::document::Document;
use super::settings::Settings;
use super::snapshot::{Buffer, Snapshot};
use super::text::Text;
use crate::session::{answers, lock};

/// One file has several spellings as a URI, such as `c:` and `c%3A`.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    File(PathBuf),
    Other(Url),
}

impl Key {
    fn of(uri: &Url) -> Self {
        path_of(uri).map_or_else(|| Self::Other(uri.clone()), Self::File)
    }
}

pub fn path_of(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|path| uri.scheme() == "file" && path.file_name().is_some())
}

pub struct Workspace {
    pub client: Client,
    pub abilities: OnceLock<Abilities>,
    /// From `initializationOptions`. Later settings are laid over them.
    pub first_settings: OnceLock<Settings>,
    /// `None` while the client's first settings are awaited.
    pub settings: watch::Sender<Option<Settings>>,
    documents: Mutex<FxHashMap<Key, Arc<Document>>>,
    /// The data files that the user has chosen for each model.
    data: Mutex<FxHashMap<Key, Vec<PathBuf>>>,
    /// They outlive the documents, so that a reopened one waits until its last run has let go of the answers file.
    turns: Mutex<FxHashMap<Key, Arc<tokio::sync::Mutex<()>>>>,
}

impl Workspace {
    pub fn new(client: Client) -> Self {
        Self {
            client,
            abilities: OnceLock::new(),
            first_settings: OnceLock::new(),
            settings: watch::Sender::new(None),
            documents: Mutex::default(),
            data: Mutex::default(),
            turns: Mutex::default(),
        }
    }

    pub fn abilities(&self) -> Abilities {
        self.abilities.get().copied().unwrap_or_default()
    }

    pub fn first_settings(&self) -> Settings {
        self.first_settings.get().copied().unwrap_or_default()
    }

    pub fn document(&self, uri: &Url) -> Option<Arc<Document>> {
        lock(&self.documents).get(&Key::of(uri)).cloned()
    }

    pub fn documents(&self) -> Vec<Arc<Document>> {
        lock(&self.documents).values().cloned().collect()
    }

    fn snapshot(&self, buffer: Buffer) -> Arc<Snapshot> {
        let buffers = self.documents().into_iter().map(|document| document.current().snapshot.buffer.clone());
        let others = buffers.filter(|other| other.path.is_some() && other.path != buffer.path).collect();
        let data = lock(&self.data).get(&Key::of(&buffer.uri)).cloned();
        Snapshot::new(buffer, others, data, self.abilities())
    }

    pub fn choose_data(&self, document: &Arc<Document>, files: Vec<PathBuf>) {
        let buffer = document.current().snapshot.buffer.clone();
        lock(&self.data).insert(Key::of(&buffer.uri), files);
        document.replace_snapshot(self.snapshot(buffer));
    }

    pub fn open(&self, item: TextDocumentItem) -> Arc<Document> {
        self.close(&item.uri);
        let (key, path, abilities) = (Key::of(&item.uri), path_of(&item.uri), self.abilities());
        let text = Text::new(&item.text, abilities.encoding);
        let is_minizinc =
            |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mzn")) || data::is_data_file(path);
        let is_guest = item.language_id != "quacq" && path.as_deref().is_some_and(is_minizinc);
        let snapshot =
            self.snapshot(Buffer { uri: item.uri.clone(), path, version: Some(item.version), text, is_guest });
        let document = Document::open(snapshot, lock(&self.turns).entry(key.clone()).or_default().clone());
        lock(&self.documents).insert(key, document.clone());
        self.file_changed(&item.uri);
        document
    }

    pub fn change(&self, uri: &Url, version: i32, changes: &[TextDocumentContentChangeEvent]) {
        let Some(document) = self.document(uri) else { return };
        let old = document.current().snapshot;
        let buffer = Buffer { version: Some(version), text: old.text().changed(changes), ..old.buffer.clone() };
        document.replace_snapshot(self.snapshot(buffer));
        self.file_changed(uri);
    }

    /// For a client that watches no files, saving is the way to have includes and answers read again.
    pub fn saved(&self, uri: &Url) {
        if let Some(document) = self.document(uri) {
            let snapshot = document.current().snapshot;
            if snapshot.may_read_other_files() {
                document.replace_snapshot(self.snapshot(snapshot.buffer.clone()));
            } else {
                document.recheck();
            }
        }
        self.file_changed(uri);
    }

    pub fn close(&self, uri: &Url) {
        let removed = lock(&self.documents).remove(&Key::of(uri));
        if let Some(document) = removed {
            document.close();
            self.file_changed(uri);
        }
    }

    /// Looks again at the other documents that depend on a file, in the editor or on disk.
    pub fn file_changed(&self, uri: &Url) {
        let Some(path) = path_of(uri) else { return };
        for document in self.documents() {
            let current = document.current();
            let Some(own) = current.snapshot.buffer.path.as_deref().filter(|own: &&Path| **own != path) else {
                continue;
            };
            if current.snapshot.may_include(&path) {
                document.replace_snapshot(self.snapshot(current.snapshot.buffer.clone()));
            } else if current.run.is_none() && answers::path_for(own) == path {
                document.recheck();
            }
        }
    }

    /// Gives a warning about a run, once.
    pub fn warn(&self, document: &Document, warning: String) {
        if document.current().run.is_some_and(|run| run.warnings.contains(&warning)) {
            return;
        }
        document.update_run(|run| run.warnings.push(warning.clone()));
        if !self.abilities().question_view {
            self.client.show(MessageType::WARNING, &warning);
        }
    }
}
