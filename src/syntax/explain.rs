//! Says in words why the grammar stopped at a token.

use itertools::Itertools;

use super::TokenKind::{self, *};
use super::split::innermost_open;
use super::token::keyword;
use super::{Span, SyntaxError, Token};

/// A place where the grammar stopped.
pub struct Stop<'a> {
    pub text: &'a str,
    /// Those of the item, or of the entry of a `language` block. Not empty.
    pub tokens: &'a [Token],
    /// The token that did not fit. Past the end if the tokens ran out.
    pub at: usize,
    /// The grammar's terminals that would have fitted, in quotes.
    pub expected: &'a [String],
}

const ITEM_WORDS: [&str; 17] = [
    "constraint",
    "language",
    "learned",
    "accept",
    "reject",
    "include",
    "enum",
    "solve",
    "output",
    "predicate",
    "function",
    "array",
    "var",
    "int",
    "bool",
    "set",
    "string",
];

/// Habits from other languages, and what word processors make of signs.
const LOOKALIKES: [(&str, &str); 19] = [
    ("&&", "/\\"),
    ("&", "/\\"),
    ("and", "/\\"),
    ("||", "\\/"),
    ("or", "\\/"),
    ("!", "not "),
    ("<>", "!="),
    ("=<", "<="),
    ("=>", "->"),
    (":=", "="),
    ("**", "^"),
    ("...", ".."),
    ("…", ".."),
    ("−", "-"),
    ("–", "-"),
    ("×", "*"),
    ("“", "\""),
    ("”", "\""),
    ("；", ";"),
];

/// Terminals worth naming in a message, most telling first.
const LANDMARKS: [&str; 16] =
    [",", ")", "]", "|]", "}", "then", "else", "endif", ":", "of", "satisfy", "minimize", "maximize", ";", "{", "["];

impl Stop<'_> {
    pub fn explain(&self) -> SyntaxError {
        self.misspelt_keyword()
            .or_else(|| self.lookalike())
            .or_else(|| self.bad_token())
            .or_else(|| self.missing_semicolon())
            .or_else(|| self.unclosed_let())
            .or_else(|| self.chained_comparison())
            .unwrap_or_else(|| self.mismatch())
    }

    fn found(&self) -> Option<Token> {
        self.tokens.get(self.at).copied()
    }

    fn previous(&self) -> Option<Token> {
        self.tokens[..self.at].last().copied()
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|quoted| quoted.trim_matches('"') == terminal)
    }

    /// A first word that is taken for the start of a type, or for the name in an assignment.
    fn misspelt_keyword(&self) -> Option<SyntaxError> {
        let first = self.tokens[0];
        if first.kind != Name || self.at == 0 || !self.expects(":") {
            return None;
        }
        let word = first.text(self.text);
        let meant = meant_keyword(word)?;
        let error = SyntaxError::invalid(first.span, format!("no item starts with {}", quote(word)));
        Some(error.help(format!("did you mean `{meant}`?")).replace_with(meant))
    }

    fn lookalike(&self) -> Option<SyntaxError> {
        let found = self.found()?;
        // The first half of `=<` fits the grammar, so the sign may start one token earlier.
        self.previous().into_iter().chain([found]).find_map(|token| {
            let start = token.span.start;
            let (sign, meant) = LOOKALIKES.into_iter().find(|(sign, _)| {
                let end = start + sign.len();
                self.text[start..].starts_with(sign) && end >= token.span.end && end > found.span.start
            })?;
            let error = SyntaxError::invalid(Span::new(start, start + sign.len()), format!("`{sign}` is not MiniZinc"));
            Some(error.help(format!("write `{}`", meant.trim())).replace_with(meant))
        })
    }

    fn bad_token(&self) -> Option<SyntaxError> {
        let found = self.found()?;
        let text = found.text(self.text);
        let error = |message: &str| SyntaxError::invalid(found.span, message);
        Some(match (found.kind, text) {
            (UnclosedString, _) => error("this string is never closed").help("end it with `\"` on the same line"),
            (Invalid, "'") => error("this quoted name is never closed").help("end it with `'` on the same line"),
            (Invalid, "?") => error("a placeholder needs a name").help("write it as `?x`"),
            (Invalid, _) => {
                let character = text.chars().next()?;
                let code = u32::from(character);
                let shown = if character.is_ascii_graphic() { quote(text) } else { format!("U+{code:04X}") };
                error(&format!("unexpected character {shown}"))
            }
            (ItemEnd | Semicolon, _) if self.at == 0 => {
                error("this `;` ends nothing").help("remove it").replace_with("")
            }
            _ if keyword(text).is_some()
                && self.expects("name")
                && (found.kind == Unsupported || !self.expects("(") || self.is_listed()) =>
            {
                error(&format!("`{text}` is a keyword, and cannot be a name"))
                    .help(format!("choose another name, or write `'{text}'`"))
            }
            _ => return None,
        })
    }

    /// Whether the token is one whole member of a list, as in `{ann, bob}`.
    fn is_listed(&self) -> bool {
        self.previous().is_some_and(|previous| matches!(previous.kind, OpenBrace | Comma))
            && self.tokens.get(self.at + 1).is_some_and(|next| matches!(next.kind, Comma | CloseBrace))
    }

    fn missing_semicolon(&self) -> Option<SyntaxError> {
        let found = self.found().filter(|found| found.starts_line && !found.kind.closes())?;
        let could_end = self.expects(";") || self.expects("end of item");
        let could_start = found.kind.only_starts_operand() || found.kind.starts_type() || found.kind.starts_item();
        self.previous().filter(|_| could_end && could_start).map(|last| missing_semicolon(self.text, last))
    }

    /// Its declarations go on to swallow the body and the item's `;`.
    fn unclosed_let(&self) -> Option<SyntaxError> {
        if self.found().is_some() {
            return None;
        }
        let open = innermost_open(self.tokens).filter(|&open| open > 0 && self.tokens[open - 1].kind == Let)?;
        let error = SyntaxError::invalid(self.tokens[open].span, "this `{` is never closed");
        Some(error.help("a `let` has the form `let { … } in …`"))
    }

    fn chained_comparison(&self) -> Option<SyntaxError> {
        let found = self.found().filter(|found| matches!(found.kind, Comparison(_) | Equals))?;
        self.expects("and")
            .then(|| SyntaxError::invalid(found.span, "comparisons cannot be chained").help("write `a < b /\\ b < c`"))
    }

    fn mismatch(&self) -> SyntaxError {
        let wanted = self.wanted();
        let error = match self.found() {
            Some(found) => {
                SyntaxError::invalid(found.span, format!("expected {wanted}, found {}", quote(found.text(self.text))))
            }
            None => {
                let last = self.tokens[self.at - 1];
                SyntaxError::invalid(last.span, format!("expected {wanted} after {}", quote(last.text(self.text))))
            }
        };
        SyntaxError { help: self.advice(), ..error }
    }

    fn wanted(&self) -> String {
        let class = [
            ("solve", "an item, such as a declaration or a constraint"),
            ("constraint", "a declaration or a constraint"),
            ("type name", "a type"),
            ("integer", "an expression"),
            ("name", "a name"),
            ("string", "a string"),
        ];
        if let Some((_, words)) = class.into_iter().find(|(terminal, _)| self.expects(terminal)) {
            return words.to_owned();
        }
        let after_operand = self.expects("*");
        let fits = |&terminal: &&str| match terminal {
            "[" if self.expects("::") => false,
            ";" => self.expects(";") || self.expects("end of item"),
            "}" => self.expects("}") || self.expects("end of block"),
            ")" => self.expects(")") || self.expects("string end"),
            _ => self.expects(terminal),
        };
        let mut signs: Vec<&str> = LANDMARKS.into_iter().filter(fits).collect();
        signs.extend(["=", "in"].into_iter().filter(|sign| !after_operand && self.expects(sign)));
        let mut words: Vec<_> = signs.into_iter().map(quote).collect();
        if after_operand && self.found().is_some_and(|found| found.kind.only_starts_operand()) {
            words.insert(0, "an operator".to_owned());
        }
        match words.split_last() {
            Some((last, [])) => last.clone(),
            Some((last, others)) => format!("{} or {last}", others.iter().join(", ")),
            None => "an operator".to_owned(),
        }
    }

    fn advice(&self) -> Option<String> {
        let found = self.found().map_or(ItemEnd, |found| found.kind);
        let open = innermost_open(&self.tokens[..self.at]).map(|at| self.tokens[at].kind);
        let first = self.tokens[0].kind;
        let advice = match open {
            Some(open) if matches!(found, ItemEnd | Semicolon) || found.closes() && found.opener() != Some(open) => {
                return (!self.expects("integer")).then(|| format!("`{}` is not closed", spelling(open)));
            }
            None if found.closes() => "nothing is open here",
            None if self.expects(":") && !first.starts_type() && !first.starts_item() && found.is_infix() => {
                "a constraint starts with the word `constraint`"
            }
            None if self.expects(":") || self.previous()?.kind == Colon => {
                "a declaration is a type, a colon and a name, as in `var 1..9: x;`"
            }
            _ => return None,
        };
        Some(advice.to_owned())
    }
}

/// The word that starts an item, if `word` is close to one.
pub fn meant_keyword(word: &str) -> Option<&'static str> {
    let lower = Some(word).filter(|word| word.len() < 16)?.to_lowercase();
    let distance = |keyword: &&str| strsim::damerau_levenshtein(&lower, keyword);
    ITEM_WORDS.into_iter().min_by_key(distance).filter(|meant| distance(meant) <= meant.len() / 3)
}

fn spelling(open: TokenKind) -> &'static str {
    match open {
        OpenParen => "(",
        OpenBracket => "[",
        OpenRows => "[|",
        If => "if",
        StringStart => "\\(",
        _ => "{",
    }
}

pub fn missing_semicolon(text: &str, last: Token) -> SyntaxError {
    let word = last.text(text);
    SyntaxError::invalid(last.span, format!("missing `;` after {}", quote(word))).replace_with(format!("{word};"))
}

/// A piece of the text for a message: short, and without control characters.
fn quote(text: &str) -> String {
    let mut characters = text.chars().map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let start: String = characters.by_ref().take(30).collect();
    format!("`{start}{}`", if characters.next().is_some() { "…" } else { "" })
}
