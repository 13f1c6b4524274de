//! Runs a service on standard input and output, so that no bad message or panic ends it, and `exit` does.

use std::future::{Future, poll_fn};
use std::io::{self, BufRead, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use serde_json::Value;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, DuplexStream};
use tokio::runtime::Handle;
use tokio::sync::Notify;
use tower::Service;
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp::{ClientSocket, Server};

use super::spelling::Spellings;

/// Stands in for a message that the library would stop reading at.
const UNREADABLE: &str = "$/unreadable";
/// Above the library's 4, so that a few slow requests never hold up a change of the text.
const CONCURRENT_REQUESTS: usize = 256;
/// How long requests under way may take once the input has ended.
const GRACE: Duration = Duration::from_secs(1);
const PIPE_SIZE: usize = 1 << 16;

/// Returns on `exit` or at the end of input.
pub async fn serve<S>(service: S, socket: ClientSocket)
where
    S: Service<Request, Response = Option<Response>> + Send + 'static,
    S::Error: std::error::Error + Send + Sync,
    S::Future: Send + 'static,
{
    let ((input, feed), (output, drain)) = (tokio::io::duplex(PIPE_SIZE), tokio::io::duplex(PIPE_SIZE));
    let (ended, spellings) = (Arc::new(Notify::new()), Arc::new(Spellings::default()));
    let (runtime, on_end, noted) = (Handle::current(), ended.clone(), spellings.clone());
    std::thread::spawn(move || {
        // An error means that one of the two ends has gone, which is the end of input too.
        let _ = forward(io::stdin().lock(), feed, &noted, &runtime);
        on_end.notify_one();
    });
    let server = Server::new(input, output, socket).concurrency_level(CONCURRENT_REQUESTS);
    tokio::select! {
        _ = async { tokio::join!(server.serve(Guarded(service)), send(drain, &spellings)) } => {}
        () = async { ended.notified().await; tokio::time::sleep(GRACE).await } => {}
    }
}

fn framed(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

/// Passes the library's messages to the client, until it has no more.
async fn send(drain: DuplexStream, spellings: &Spellings) -> io::Result<()> {
    let (mut drain, mut stdout) = (BufReader::new(drain), tokio::io::stdout());
    loop {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") && drain.read_line(&mut header).await? > 0 {}
        let Some(Ok(length)) = header.trim().strip_prefix("Content-Length: ").map(str::parse) else { return Ok(()) };
        let mut body = vec![0; length];
        drain.read_exact(&mut body).await?;
        stdout.write_all(&framed(&spellings.restore(body))).await?;
        stdout.flush().await?;
    }
}

/// Passes messages on until `exit`. The library itself would wait for standard input to close.
fn forward(mut input: impl BufRead, mut feed: DuplexStream, spellings: &Spellings, runtime: &Handle) -> io::Result<()> {
    while let Some(body) = read_message(&mut input)? {
        let message = understand(&body).unwrap_or_else(|| serde_json::json!({"jsonrpc": "2.0", "method": UNREADABLE}));
        if message["method"] == "exit" {
            break;
        }
        tracing::info!(method = %message["method"], id = %message["id"], "received");
        spellings.note(&message);
        runtime.block_on(feed.write_all(&framed(message.to_string().as_bytes())))?;
    }
    Ok(())
}

fn read_message(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.split_once("content-length:") {
            length = value.trim().parse().ok();
        } else if let (Some(length), "") = (length, line.trim()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok(Some(body));
        }
    }
}

/// The message in a form that the library accepts. Buffers may hold broken characters, and editors send them on.
fn understand(body: &[u8]) -> Option<Value> {
    let body = String::from_utf8_lossy(body);
    let mut message: Value =
        serde_json::from_str(&body).or_else(|_| serde_json::from_str(&mend_surrogates(&body))).ok()?;
    let fields = message.as_object_mut()?;
    if !fields.contains_key("method") {
        return serde_json::from_value::<Response>(message.clone()).is_ok().then_some(message);
    }
    let params = fields.remove("params").filter(|params| !params.is_null() && fields["method"] != "shutdown");
    serde_json::from_value::<Request>(message.clone()).ok()?;
    if let Some(params) = params {
        message["params"] = params;
    }
    Some(message)
}

/// Replaces each escaped half of a surrogate pair that lacks its other half.
fn mend_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (length, replacement) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (12, None),
            (Some(0xd800..=0xdfff), _) => (6, Some("\\ufffd")),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, None),
        };
        mended += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    mended + rest
}

pub fn internal_error() -> Error {
    let message = "quacq hit a bug in this request. Its log has the details.";
    Error { code: ErrorCode::InternalError, message: message.into(), data: None }
}

/// Turns a panic into an error for that request alone.
struct Guarded<S>(S);

impl<S> Service<Request> for Guarded<S>
where
    S: Service<Request, Response = Option<Response>>,
    S::Future: Send + 'static,
{
    type Response = Option<Response>;
    type Error = S::Error;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Response, Self::Error>> + Send>>;

    fn poll_ready(&mut self, context: &mut Context<'_>) -> Poll<Result<(), Self::Error>> {
        self.0.poll_ready(context)
    }

    fn call(&mut self, request: Request) -> Self::Future {
        if request.method() == UNREADABLE {
            return Box::pin(async { Ok(Some(Response::from_error(Id::Null, Error::parse_error()))) });
        }
        let mut id = request.id().cloned();
        let mut handling = Box::pin(self.0.call(request));
        Box::pin(poll_fn(move |context| {
            let error = match catch_unwind(AssertUnwindSafe(|| handling.as_mut().poll(context))) {
                // The library leaves an unknown request that begins with `$/` unanswered, as if it were a notification.
                Ok(Poll::Ready(Ok(None))) => Error::method_not_found(),
                Ok(outcome) => return outcome,
                Err(_) => internal_error(),
            };
            Poll::Ready(Ok(id.take().map(|id| Response::from_error(id, error))))
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_fails_only_its_own_request() {
        let mut service = Guarded(tower::service_fn(|request: Request| async move {
            assert_ne!(request.method(), "faulty");
            Ok::<_, io::Error>(Some(Response::from_ok(Id::Number(2), Value::Null)))
        }));
        let failed = service.call(Request::build("faulty").id(1).finish()).await.unwrap();
        assert_eq!(failed, Some(Response::from_error(Id::Number(1), internal_error())));
        assert!(service.call(Request::build("sound").id(2).finish()).await.unwrap().unwrap().is_ok());
    }

    #[test]
    fn only_lone_surrogates_are_replaced() {
        assert_eq!(mend_surrogates(r#""\ud83d\ude00 \ud83d \\ud83d\n""#), r#""\ud83d\ude00 \ufffd \\ud83d\n""#);
    }
}
