//! What the server says to the editor.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};

use lsp_types::MessageType;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tokio::sync::oneshot;

use super::rpc::{self, Error, Result};
use crate::session::lock;

#[derive(Clone)]
pub struct Client {
    /// `None` ends the output.
    output: Sender<Option<Value>>,
    last_id: Arc<AtomicU64>,
    awaited: Arc<Mutex<FxHashMap<u64, oneshot::Sender<Result<Value>>>>>,
}

impl Client {
    pub fn new(output: Sender<Option<Value>>) -> Self {
        Self { output, last_id: Arc::default(), awaited: Arc::default() }
    }

    pub fn respond(&self, id: &Value, result: Result<Value>) {
        self.send(Some(rpc::response(id, result)));
    }

    pub fn notify(&self, method: &str, params: Value) {
        self.send(Some(rpc::call(None, method, params)));
    }

    pub fn show(&self, kind: MessageType, message: &str) {
        self.notify("window/showMessage", json!({"type": kind, "message": rpc::inert(message)}));
    }

    /// A request whose reply changes nothing.
    pub fn tell(&self, method: &str, params: Value) {
        self.send(Some(rpc::call(Some(self.new_id()), method, params)));
    }

    pub async fn request(&self, method: &str, params: Value) -> Result<Value> {
        let (id, (sender, reply)) = (self.new_id(), oneshot::channel());
        lock(&self.awaited).insert(id, sender);
        self.send(Some(rpc::call(Some(id), method, params)));
        reply.await.map_err(|_| Error::internal())?
    }

    pub fn take_reply(&self, id: &Value, result: Result<Value>) {
        if let Some(waiting) = id.as_u64().and_then(|id| lock(&self.awaited).remove(&id)) {
            let _ = waiting.send(result);
        }
    }

    /// Nothing that is said after this is written.
    pub fn hang_up(&self) {
        self.send(None);
    }

    fn new_id(&self) -> u64 {
        self.last_id.fetch_add(1, Ordering::Relaxed)
    }

    fn send(&self, message: Option<Value>) {
        // It fails only when the editor has gone, and then the input ends too.
        let _ = self.output.send(message);
    }
}
