//! The loop of messages. It keeps the protocol's order of `initialize`, work and `shutdown`, answers each request once,
//! and lets no panic go beyond its own message.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::time::Duration;

use rustc_hash::FxHashMap;
use serde_json::Value;
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::task::{AbortHandle, JoinSet};

use super::client::Client;
use super::rpc::{Error, Message, Result};

/// How long requests under way may take once the input has ended.
const GRACE: Duration = Duration::from_secs(1);

pub type Reply = Pin<Box<dyn Future<Output = Result<Value>> + Send>>;

/// Each method reads or changes the documents before it returns, which keeps the order of the messages.
pub trait Handler {
    fn request(&self, method: &str, params: Value) -> Result<Reply>;

    fn notification(&self, method: &str, params: Value) -> Result<()>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Uninitialized,
    Serving,
    ShutDown,
}

struct Dispatcher<'a> {
    handler: &'a dyn Handler,
    client: &'a Client,
    stage: Stage,
    /// The tasks that send replies, and the work that each request waits for, by the text of its id.
    replying: JoinSet<()>,
    working: FxHashMap<String, AbortHandle>,
}

/// Returns at the end of `input`, with whether the client asked for a shutdown. `None` is an unreadable message.
pub async fn run(handler: &dyn Handler, client: &Client, mut input: UnboundedReceiver<Option<Message>>) -> bool {
    let (replying, working) = Default::default();
    let mut dispatcher = Dispatcher { handler, client, stage: Stage::Uninitialized, replying, working };
    while let Some(message) = input.recv().await {
        match message {
            Some(Message::Request { id, method, params }) => dispatcher.request(id, &method, params),
            Some(Message::Notification { method, params }) => dispatcher.notification(&method, params),
            Some(Message::Response { id, result }) => client.take_reply(&id, result),
            None => client.respond(&Value::Null, Err(Error::unreadable())),
        }
        // So a task that this message has started takes its first step before the next message is read.
        tokio::task::yield_now().await;
    }
    let _ = tokio::time::timeout(GRACE, dispatcher.replying.join_all()).await;
    dispatcher.stage == Stage::ShutDown
}

fn guarded<T>(handle: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(handle)).unwrap_or_else(|_| Err(Error::internal()))
}

impl Dispatcher<'_> {
    fn request(&mut self, id: Value, method: &str, params: Value) {
        let work = match self.begin(method, params) {
            Ok(reply) => tokio::spawn(reply),
            Err(error) => return self.client.respond(&id, Err(error)),
        };
        while self.replying.try_join_next().is_some() {}
        self.working.retain(|_, work| !work.is_finished());
        self.working.insert(id.to_string(), work.abort_handle());
        let client = self.client.clone();
        self.replying.spawn(async move {
            let cut_short =
                |end: tokio::task::JoinError| if end.is_panic() { Error::internal() } else { Error::cancelled() };
            client.respond(&id, work.await.map_err(cut_short).flatten());
        });
    }

    fn begin(&mut self, method: &str, params: Value) -> Result<Reply> {
        let next = match (self.stage, method) {
            (Stage::Uninitialized, "initialize") => Stage::Serving,
            (Stage::Uninitialized, _) => return Err(Error::not_initialized()),
            (Stage::Serving, "initialize") => return Err(Error::out_of_turn("the server is initialized already")),
            (Stage::Serving, "shutdown") => Stage::ShutDown,
            (Stage::Serving, _) => Stage::Serving,
            (Stage::ShutDown, _) => return Err(Error::out_of_turn("the server has been shut down")),
        };
        guarded(|| self.handler.request(method, params)).inspect(|_| self.stage = next)
    }

    fn notification(&mut self, method: &str, params: Value) {
        if method == "$/cancelRequest" {
            self.working.remove(&params["id"].to_string()).inspect(|work| work.abort());
        } else if self.stage == Stage::Serving
            && let Err(error) = guarded(|| self.handler.notification(method, params))
        {
            tracing::warn!(method, error.message, "ignored");
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    struct Faulty;

    impl Handler for Faulty {
        fn request(&self, method: &str, _: Value) -> Result<Reply> {
            assert_ne!(method, "panics");
            Ok(match method {
                "panics later" => Box::pin(async { panic!("a bug") }),
                "never ends" => Box::pin(std::future::pending()),
                _ => Box::pin(async { Ok(Value::Null) }),
            })
        }

        fn notification(&self, _: &str, _: Value) -> Result<()> {
            panic!("a bug")
        }
    }

    /// The error code of each reply by its id, and whether the server was shut down.
    fn serve(messages: &[Value]) -> (Vec<Option<i64>>, bool) {
        let ((output, written), (feed, input)) = (std::sync::mpsc::channel(), tokio::sync::mpsc::unbounded_channel());
        messages.iter().for_each(|message| assert!(feed.send(Message::of(message.clone())).is_ok()));
        drop(feed);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
        let is_shut_down = runtime.block_on(run(&Faulty, &Client::new(output), input));
        let mut replies: Vec<Value> = written.try_iter().flatten().collect();
        replies.sort_by_key(|reply| reply["id"].as_u64());
        (replies.iter().map(|reply| reply["error"]["code"].as_i64()).collect(), is_shut_down)
    }

    fn requests(methods: &[&str]) -> Vec<Value> {
        methods.iter().enumerate().map(|(id, method)| json!({"id": id, "method": method})).collect()
    }

    #[test]
    fn a_panic_fails_only_its_own_message() {
        let mut messages = requests(&["initialize", "panics", "panics later", "sound"]);
        messages.insert(1, json!({"method": "panics too"}));
        assert_eq!(serve(&messages), (vec![None, Some(-32603), Some(-32603), None], false));
    }

    #[test]
    fn requests_are_served_between_initialize_and_shutdown() {
        let messages = requests(&["early", "initialize", "initialize", "sound", "shutdown", "late"]);
        assert_eq!(serve(&messages), (vec![Some(-32002), None, Some(-32600), None, None, Some(-32600)], true));
    }

    #[test]
    fn a_cancelled_request_is_answered_once() {
        let mut messages = requests(&["initialize", "never ends"]);
        messages.extend([1, 1, 0].map(|id| json!({"method": "$/cancelRequest", "params": {"id": id}})));
        assert_eq!(serve(&messages).0, [None, Some(-32800)]);
    }
}
