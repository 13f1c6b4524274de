//! Runs the grammar on each item, and keeps to one error for each fault.

use std::cell::Cell;

use lalrpop_util::{ParseError, lalrpop_mod};
use rustc_hash::FxHashSet;

use super::TokenKind::{self, *};
use super::actions::{Context, Failure, Unit};
use super::ast::{self, Expr, Item, ItemKind, Tree};
use super::explain::{Stop, meant_keyword, missing_semicolon};
use super::lexer::{Lexed, lex};
use super::limits::{self, MAX_FAULTS};
use super::split::split;
use super::unsupported::{self, Feature};
use super::{ErrorKind, Span, SyntaxError, Token, line_start, name_text};

lalrpop_mod!(
    #[allow(clippy::vec_box, reason = "the boxes keep the parser's symbols small")]
    #[allow(clippy::type_complexity, reason = "the generator writes the types out")]
    grammar,
    "/quacq.rs"
);

#[derive(Clone, Debug, Default)]
pub struct Parsed {
    pub tree: Tree,
    /// In order of place.
    pub errors: Vec<SyntaxError>,
    pub tokens: Vec<Token>,
}

/// Parses a model.
pub fn parse(text: &str) -> Parsed {
    let Lexed { mut tokens, comments, errors } = lex(text);
    let mut parser = Parser { text, errors, ..Parser::default() };
    let mut items = Vec::new();
    for range in split(text, &mut tokens) {
        if parser.broken_items >= MAX_FAULTS {
            let rest = tokens[range.start].span.to(tokens[tokens.len() - 1].span);
            let message = "too many errors; the rest of the file is not read";
            parser.errors.push(SyntaxError::new(ErrorKind::Limit, tokens[range.start].span, message));
            items.push(Item { span: rest, kind: ItemKind::Error(Vec::new()) });
            break;
        }
        items.push(parser.item(&tokens[range.clone()], range.end == tokens.len()));
    }
    Parsed { tree: Tree { items, comments }, errors: in_order(parser.errors), tokens }
}

/// Parses a `.dzn` file. Items other than assignments are errors.
pub fn parse_data(text: &str) -> Parsed {
    let mut parsed = parse(text);
    for item in &mut parsed.tree.items {
        if !matches!(item.kind, ItemKind::Assignment(_) | ItemKind::Error(_)) {
            let error = SyntaxError::invalid(item.span, "a data file holds only assignments, such as `n = 8;`");
            parsed.errors.push(error.help("move this item to the model"));
            item.kind = ItemKind::Error(declared_names(text, super::tokens_in(&parsed.tokens, item.span)));
        }
    }
    Parsed { errors: in_order(parsed.errors), ..parsed }
}

/// Parses a text that is one expression, such as a typed constraint. A final `;` is allowed.
pub fn parse_expression(text: &str) -> Result<Expr, SyntaxError> {
    let Lexed { mut tokens, errors, .. } = lex(text);
    tokens.pop_if(|last| last.kind == Semicolon);
    if tokens.is_empty() {
        let nothing = || SyntaxError::invalid(Span::new(0, text.len()), "expected an expression");
        return Err(errors.into_iter().next().unwrap_or_else(nothing));
    }
    let mut parser = Parser { text, errors, ..Parser::default() };
    match (parser.unit(Some(LoneExpression), &tokens), in_order(parser.errors).into_iter().next()) {
        (_, Some(error)) => Err(error),
        (Some(Unit::Expr(expr)), None) => Ok(expr),
        _ => unreachable!("the grammar gives an expression or an error"),
    }
}

fn in_order(mut errors: Vec<SyntaxError>) -> Vec<SyntaxError> {
    errors.sort_by_key(|error| error.span);
    errors.dedup_by_key(|error| error.span.start);
    errors.truncate(MAX_FAULTS + 1);
    errors
}

#[derive(Default)]
struct Parser<'a> {
    text: &'a str,
    errors: Vec<SyntaxError>,
    /// Features that have had their one message.
    named: FxHashSet<Feature>,
    /// The grammar stopped somewhere in the last item.
    failed: bool,
    broken_items: usize,
    /// Where on its line the last broken item started, until another item surely starts.
    broken_column: Option<usize>,
}

impl Parser<'_> {
    fn item(&mut self, tokens: &[Token], is_last: bool) -> Item {
        let (first, last) = (tokens[0], tokens[tokens.len() - 1]);
        let span = first.span.to(last.span);
        let errors_before = self.errors.len();
        let column = first.starts_line.then(|| first.span.start - line_start(self.text, first.span.start));
        // What follows a fault may be the rest of an item that was cut short there.
        self.broken_column =
            self.broken_column.filter(|&broken| !starts_afresh(self.text, tokens) || column > Some(broken));
        let unit = self.unit(None, tokens);
        if unit.is_some() && !self.failed {
            if lacks_block_end(tokens) {
                let error = SyntaxError::invalid(tokens[1].span, "this `{` is never closed");
                self.errors.push(error.help("end the block with `}`"));
            } else if !is_last && !matches!(last.kind, ItemEnd | BlockEnd) {
                self.errors.push(missing_semicolon(self.text, last));
            }
        }
        self.broken_items += usize::from(self.failed || self.errors.len() > errors_before);
        if self.failed && self.broken_column.is_some() {
            self.errors.truncate(errors_before);
        } else if self.failed {
            self.broken_column = Some(column.unwrap_or(usize::MAX));
        }
        match unit {
            Some(Unit::Item(kind)) => Item { span, kind: *kind },
            _ => Item { span, kind: ItemKind::Error(declared_names(self.text, tokens)) },
        }
    }

    /// Reads one item or expression, and reports what is wrong with it.
    fn unit(&mut self, start: Option<TokenKind>, tokens: &[Token]) -> Option<Unit> {
        if let Err(error) = limits::check(tokens) {
            self.errors.push(error);
            self.failed = true;
            return None;
        }
        let give_up = Cell::new(false);
        let mut cx = Context::new(self.text, &give_up);
        let unit = run_grammar(&mut cx, start, tokens, &give_up);
        self.failed = !cx.failures.is_empty();

        let mut features: Vec<_> = unsupported::features(self.text, tokens).collect();
        if features.is_empty() {
            // The entries of a language stand alone. Elsewhere, only the first fault is certain.
            let certain = if tokens[0].kind == Language { MAX_FAULTS } else { 1 };
            cx.errors.truncate(certain);
            for failure in cx.failures.iter().take(certain) {
                let stop = self.stop(tokens, failure);
                match unsupported::literal_at(stop.tokens, stop.at) {
                    Some(feature) => features.push((feature, stop.tokens[stop.at].span)),
                    None => cx.errors.push(stop.explain()),
                }
            }
            self.errors.append(&mut cx.errors);
        }
        for (feature, span) in features {
            if self.named.insert(feature) {
                self.errors.push(feature.error(span));
            }
        }
        unit
    }

    fn stop<'s>(&'s self, tokens: &'s [Token], failure: &'s Failure) -> Stop<'s> {
        let (offset, expected) = match failure {
            ParseError::UnrecognizedToken { token, expected } => (token.0, expected.as_slice()),
            _ => (usize::MAX, [].as_slice()),
        };
        Stop { text: self.text, tokens, at: tokens.partition_point(|token| token.span.start < offset), expected }
    }
}

/// Supplies the closing tokens that the item lacks, so that it is understood all the same.
fn run_grammar(cx: &mut Context, start: Option<TokenKind>, tokens: &[Token], give_up: &Cell<bool>) -> Option<Unit> {
    let last = tokens[tokens.len() - 1];
    let missing = [(BlockEnd, lacks_block_end(tokens)), (ItemEnd, last.kind != ItemEnd)];
    let stream = (start.map(|kind| (0, kind, 0)).into_iter())
        .chain(tokens.iter().map(|token| (token.span.start, token.kind, token.span.end)).take_while(|_| !give_up.get()))
        .chain(missing.into_iter().filter(|&(_, lacks)| lacks).map(|(kind, _)| (last.span.end, kind, last.span.end)));
    grammar::UnitParser::new().parse(cx, stream).map_err(|failure| cx.failures.push(failure)).ok()
}

fn lacks_block_end(tokens: &[Token]) -> bool {
    matches!(tokens, [first, second, .., last] | [first, second @ last]
        if matches!(first.kind, Language | Example(_)) && second.kind == OpenBrace
            && !matches!(last.kind, BlockEnd | ItemEnd))
}

/// Whether the tokens surely start an item, and are no leftover of the one before.
fn starts_afresh(text: &str, tokens: &[Token]) -> bool {
    let first = tokens[0];
    let is_assignment = first.kind == Name && tokens.get(1).is_some_and(|next| next.kind == Equals);
    let is_misspelt = first.kind == Name
        && tokens.get(1).is_some_and(|next| next.kind.only_starts_operand())
        && meant_keyword(first.text(text)).is_some();
    first.starts_line && (first.kind.starts_item() || first.kind.starts_type() || is_assignment || is_misspelt)
}

/// What a broken item seems to declare or assign.
fn declared_names(text: &str, tokens: &[Token]) -> Vec<ast::Name> {
    let names = |tokens: &[Token]| -> Vec<_> {
        let name = |token: &Token| ast::Name { text: name_text(token.text(text)).to_owned(), span: token.span };
        tokens.iter().filter(|token| token.kind == Name).map(name).collect()
    };
    let kind = |at: usize| tokens.get(at).map(|token| token.kind);
    let head = &tokens[..tokens.iter().position(|token| token.kind == Equals).unwrap_or(tokens.len())];
    match tokens[0].kind {
        Enum => names(tokens),
        Name if head.len() == 1 && kind(2) == Some(OpenBrace) => names(tokens),
        Predicate | Annotation => names(&tokens[..tokens.len().min(2)]),
        first if first.starts_item() && first != Function => Vec::new(),
        // A misspelt `constraint`, or one without its keyword.
        Name if head.len() > 1 && !head.iter().any(|token| token.kind == Colon) => Vec::new(),
        _ => {
            let mut depth = 0;
            let colon = head.iter().position(|token| {
                depth += i64::from(token.kind == OpenParen) - i64::from(token.kind == CloseParen);
                token.kind == Colon && depth <= 0
            });
            match colon.filter(|&colon| kind(colon + 1) == Some(Name)) {
                Some(colon) => names(&tokens[colon + 1..colon + 2]),
                None => names(head).pop().into_iter().collect(),
            }
        }
    }
}
