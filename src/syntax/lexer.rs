//! Text to tokens and comments.

use logos::Logos;
use rustc_hash::FxHashSet;

use super::limits::{MAX_FAULTS, MAX_TOKENS, too_many_tokens};
use super::token::{keyword, plain_spelling};
use super::{Span, SyntaxError, Token, TokenKind};

#[derive(Default)]
pub struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    /// Faults that leave the tokens usable. The parser reports `Invalid` tokens.
    pub errors: Vec<SyntaxError>,
}

pub fn lex(text: &str) -> Lexed {
    lex_at_most(text, MAX_TOKENS)
}

/// A text with more tokens and comments gives none, and one error.
pub fn lex_at_most(text: &str, limit: usize) -> Lexed {
    let mut lexer = Lexer {
        text,
        at: 0,
        starts_line: true,
        interpolations: Vec::new(),
        reported: FxHashSet::default(),
        out: Lexed::default(),
    };
    while let Some(next) = lexer.rest().chars().next() {
        if lexer.out.tokens.len() + lexer.out.comments.len() >= limit && !is_blank(next) {
            let error = too_many_tokens(Span::new(lexer.at, lexer.at + next.len_utf8()));
            return Lexed { errors: vec![error], ..Lexed::default() };
        }
        if is_blank(next) {
            lexer.starts_line |= is_line_end(next);
            lexer.at += next.len_utf8();
        } else if !lexer.comment() {
            lexer.token(next);
        }
    }
    lexer.out
}

/// White space of any kind, and the invisible characters that pasting brings along.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}')
}

pub fn is_line_end(c: char) -> bool {
    c == '\n' || c == '\r'
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    starts_line: bool,
    /// For each open `\(`, the parentheses open inside it.
    interpolations: Vec<usize>,
    /// Texts that have had their one error.
    reported: FxHashSet<&'a str>,
    out: Lexed,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn comment(&mut self) -> bool {
        let (start, rest) = (self.at, self.rest());
        if let Some(inside) = rest.strip_prefix("/*") {
            let length = inside.find("*/").map_or(rest.len(), |end| end + 4);
            if !inside[..length - 2].ends_with("*/") {
                let error = SyntaxError::invalid(Span::new(start, start + 2), "this comment is never closed");
                self.out.errors.push(error.help("end it with `*/`"));
            }
            self.starts_line |= rest[..length].contains(is_line_end);
            self.at += length;
        } else if let Some(mark) = ["%", "#", "//"].into_iter().find(|mark| rest.starts_with(mark)) {
            if mark != "%" && self.reported.insert(mark) {
                let span = Span::new(start, start + mark.len());
                let error = SyntaxError::invalid(span, format!("`{mark}` does not start a comment"));
                self.out.errors.push(error.replace_with("%").help("comments start with `%`"));
            }
            self.at += rest.find(is_line_end).unwrap_or(rest.len());
        } else {
            return false;
        }
        self.out.comments.push(Span::new(start, self.at));
        true
    }

    fn token(&mut self, first: char) {
        let (start, rest) = (self.at, self.rest());
        let mut lexer = TokenKind::lexer(rest);
        let (kind, length) = match lexer.next() {
            Some(Ok(kind)) => (kind, lexer.span().end),
            _ => {
                let length = first.len_utf8();
                (plain_spelling(&rest[..length]).and_then(TokenKind::of).unwrap_or(TokenKind::Invalid), length)
            }
        };
        self.at += length;
        let kind = match (kind, self.interpolations.last_mut()) {
            (TokenKind::Name, _) if first != '\'' => self.word(start),
            (TokenKind::Invalid, _) if first.is_alphabetic() => self.word(start),
            (TokenKind::PlainString, _) => self.string(TokenKind::PlainString, TokenKind::StringStart),
            (TokenKind::CloseParen, Some(0)) => {
                self.interpolations.pop();
                self.string(TokenKind::StringEnd, TokenKind::StringMiddle)
            }
            (TokenKind::OpenParen, Some(open)) => {
                *open += 1;
                kind
            }
            (TokenKind::CloseParen, Some(open)) => {
                *open -= 1;
                kind
            }
            _ => kind,
        };
        let starts_line = std::mem::take(&mut self.starts_line);
        self.out.tokens.push(Token { kind, span: Span::new(start, self.at), starts_line });
    }

    /// Reads on over letters of any alphabet, so that `größe` is one name with one error.
    fn word(&mut self, start: usize) -> TokenKind {
        let rest = self.rest();
        self.at += rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let word = &self.text[start..self.at];
        if !word.is_ascii() && self.reported.len() < MAX_FAULTS && self.reported.insert(word) {
            let error = SyntaxError::invalid(Span::new(start, self.at), "a plain name takes only ASCII letters");
            self.out.errors.push(error.replace_with(format!("'{word}'")).help("put the name in single quotes"));
        }
        // The inverse of an enum's constructor is one name.
        if self.rest().starts_with("^-1(") {
            self.at += "^-1".len();
        }
        match keyword(word) {
            Some(TokenKind::Output) if self.out.tokens.last().is_some_and(|t| t.kind == TokenKind::DoubleColon) => {
                TokenKind::Name
            }
            kind => kind.unwrap_or(TokenKind::Name),
        }
    }

    /// Reads a string up to its closing quote or its next `\(`.
    fn string(&mut self, closed: TokenKind, interpolated: TokenKind) -> TokenKind {
        while let Some(next) = self.rest().chars().next().filter(|&c| !is_line_end(c)) {
            self.at += next.len_utf8();
            if next == '"' {
                return closed;
            }
            if next != '\\' {
                continue;
            }
            if self.rest().starts_with('(') {
                self.at += 1;
                self.interpolations.push(0);
                return interpolated;
            }
            match escape(self.rest()) {
                Some((_, length)) => self.at += length,
                None if self.reported.insert("\\") => {
                    let error = SyntaxError::invalid(Span::new(self.at - 1, self.at), "unknown escape in a string");
                    self.out.errors.push(error.help("write `\\\\` for a backslash"));
                }
                None => {}
            }
        }
        self.interpolations.clear();
        TokenKind::UnclosedString
    }
}

/// The character that the text after a backslash stands for, and how many bytes spell it.
fn escape(text: &str) -> Option<(char, usize)> {
    let number = |skip: usize, radix: u32, most: usize| {
        let digits = text[skip..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
        let code = u32::from_str_radix(&text[skip..skip + digits], radix).ok()?;
        Some((char::from_u32(code)?, skip + digits))
    };
    match text.chars().next()? {
        'n' => Some(('\n', 1)),
        't' => Some(('\t', 1)),
        same @ ('\\' | '"' | '\'') => Some((same, 1)),
        'x' => number(1, 16, 2),
        _ => number(0, 8, 3),
    }
}

/// What a string token says, without its delimiters and escapes.
pub fn unescape(token: &str) -> String {
    let mut rest = token[1..].strip_suffix('"').unwrap_or_else(|| &token[1..token.len() - 2]);
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        let (escaped, length) = escape(after).unwrap_or(('\\', 0));
        text.push_str(before);
        text.push(escaped);
        rest = &after[length..];
    }
    text + rest
}

/// The tokens of a fragment, without regard to items.
pub fn tokenize(text: &str) -> Vec<Token> {
    lex(text).tokens
}
