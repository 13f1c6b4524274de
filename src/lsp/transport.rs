//! Messages on standard input and output. A bad one ends nothing, and `exit` ends the input.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Receiver;

use serde_json::Value;
use tokio::sync::mpsc::UnboundedSender;

use super::rpc::Message;
use super::spelling::Spellings;

/// Until `exit` or the end of input. What cannot be read is passed on as `None`.
pub fn receive(messages: &UnboundedSender<Option<Message>>, spellings: &Spellings) -> io::Result<()> {
    let mut input = io::stdin().lock();
    while let Some(body) = read_message(&mut input)? {
        let json = understand(&body).unwrap_or_default();
        tracing::info!(method = %json["method"], id = %json["id"], "received");
        spellings.note(&json);
        if json["method"] == "exit" || messages.send(Message::of(json)).is_err() {
            break;
        }
    }
    Ok(())
}

/// Until `None` comes.
pub fn send(messages: &Receiver<Option<Value>>, spellings: &Spellings) -> io::Result<()> {
    while let Ok(Some(mut message)) = messages.recv() {
        spellings.restore(&mut message);
        let (body, mut output) = (message.to_string(), io::stdout().lock());
        output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
        output.flush()?;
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

/// Buffers may hold broken characters, and editors send them on.
fn understand(body: &[u8]) -> Option<Value> {
    let body = String::from_utf8_lossy(body);
    serde_json::from_str(&body).or_else(|_| serde_json::from_str(&mend_surrogates(&body))).ok()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        assert_eq!(mend_surrogates(r#""\ud83d\ude00 \ud83d \\ud83d\n""#), r#""\ud83d\ude00 \ufffd \\ud83d\n""#);
    }
}
