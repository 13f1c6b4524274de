//! JSON-RPC's messages and errors.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::files;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Error {
    pub code: i64,
    pub message: String,
}

impl Error {
    fn new(code: i64, message: &str) -> Self {
        Self { code, message: inert(message) }
    }

    pub fn unreadable() -> Self {
        Self::new(-32700, "this is no JSON-RPC message")
    }

    pub fn out_of_turn(reason: &str) -> Self {
        Self::new(-32600, reason)
    }

    pub fn no_method(method: &str) -> Self {
        Self::new(-32601, &format!("there is no method {method}"))
    }

    pub fn invalid_params(reason: impl AsRef<str>) -> Self {
        Self::new(-32602, reason.as_ref())
    }

    pub fn internal() -> Self {
        Self::new(-32603, "quacq hit a bug in this request. Its log has the details.")
    }

    pub fn not_initialized() -> Self {
        Self::new(-32002, "`initialize` has to come first")
    }

    pub fn cancelled() -> Self {
        Self::new(-32800, "cancelled")
    }

    /// With a message for the user.
    pub fn failed(message: impl AsRef<str>) -> Self {
        Self::new(-32803, message.as_ref())
    }
}

/// A message in which names from the model stay text: VS Code would make a link of `[a](command:b)`.
pub fn inert(message: &str) -> String {
    files::printable(message).replace("](", "] (")
}

/// One from the client.
pub enum Message {
    Request { id: Value, method: String, params: Value },
    Notification { method: String, params: Value },
    Response { id: Value, result: Result<Value> },
}

impl Message {
    pub fn of(json: Value) -> Option<Self> {
        let Value::Object(mut fields) = json else { return None };
        let mut take = |name: &str| fields.remove(name);
        let (id, params) = (take("id"), take("params").unwrap_or_default());
        match (id, take("method")) {
            (Some(id), Some(Value::String(method))) => Some(Self::Request { id, method, params }),
            (None, Some(Value::String(method))) => Some(Self::Notification { method, params }),
            (Some(id), None) => {
                let error = take("error").filter(|error| !error.is_null());
                let error = error.map(|error| parse(error).unwrap_or_else(|unfit| unfit));
                Some(Self::Response { id, result: error.map_or_else(|| Ok(take("result").unwrap_or_default()), Err) })
            }
            _ => None,
        }
    }
}

pub fn parse<T: DeserializeOwned>(params: Value) -> Result<T> {
    serde_json::from_value(params).map_err(|error| Error::invalid_params(error.to_string()))
}

pub fn response(id: &Value, result: Result<Value>) -> Value {
    let mut message = json!({"jsonrpc": "2.0", "id": id});
    match result {
        Ok(result) => message["result"] = result,
        Err(error) => message["error"] = json!(error),
    }
    message
}

/// A request, or without `id` a notification.
pub fn call(id: Option<u64>, method: &str, params: Value) -> Value {
    let mut message = json!({"jsonrpc": "2.0", "method": method});
    if let Some(id) = id {
        message["id"] = id.into();
    }
    if !params.is_null() {
        message["params"] = params;
    }
    message
}
