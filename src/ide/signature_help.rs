//! The parameters of the call, or the indices of the array access, that the cursor is in.

use super::symbols::{Site, Symbol};
use super::{Index, SymbolKind, library};
use crate::syntax::ast::ItemKind;
use crate::syntax::{MAX_NESTING, Span, Token, TokenKind, innermost_open, tokens_in};

pub struct SignatureHelp {
    pub signatures: Vec<Signature>,
    pub active_signature: usize,
    pub active_parameter: usize,
}

pub struct Signature {
    pub label: String,
    /// Into `label`.
    pub parameters: Vec<Span>,
    pub documentation: String,
}

impl Signature {
    /// The parameters are what the outermost brackets hold, from the first `open` after `from`.
    fn new(label: String, open: TokenKind, from: usize, documentation: String) -> Self {
        let tokens = crate::syntax::tokenize(&label);
        let start = tokens.iter().position(|token| token.kind == open && token.span.start >= from);
        let mut rest = start.map_or(&[][..], |start| &tokens[start..]);
        let mut parameters = Vec::new();
        while rest.first().is_some_and(|first| first.kind == open) {
            let (parts, length) = arguments(&rest[1..]);
            parameters.extend(parts.iter().filter_map(|part| Some(part.first()?.span.to(part.last()?.span))));
            rest = rest.get(length + 2..).unwrap_or_default();
        }
        Self { label, parameters, documentation }
    }

    fn takes_generators(&self) -> bool {
        self.label.contains(")(")
    }
}

impl Index {
    /// Of the call or array access round the cursor. `(`, `[` and `,` are worth a trigger.
    pub fn signature_help(&self, offset: usize) -> Option<SignatureHelp> {
        if self.is_in_comment(offset) {
            return None;
        }
        let all = self.item_so_far(offset);
        let mut tokens = all;
        for _ in 0..MAX_NESTING {
            let open = innermost_open(tokens)?;
            if let Some(help) = self.help_in(&tokens[..open], tokens[open].kind, &all[open + 1..]) {
                return Some(help);
            }
            tokens = &tokens[..open];
        }
        None
    }

    fn help_in(&self, before: &[Token], bracket: TokenKind, inside: &[Token]) -> Option<SignatureHelp> {
        let is_body = bracket == TokenKind::OpenParen && before.last()?.kind == TokenKind::CloseParen;
        let name =
            if is_body { before[..innermost_open(&before[..before.len() - 1])?].last()? } else { before.last()? };
        let occurrence = self.occurrence_at(name.span.start).filter(|found| !found.is_definition)?;
        let signatures = match (bracket, occurrence.symbol.map(|id| &self.symbols.all[id])) {
            _ if name.kind != TokenKind::Name => return None,
            (TokenKind::OpenBracket, Some(array)) => vec![self.array_signature(array)?],
            (TokenKind::OpenParen, declared) => self.call_signatures(self.name_at(name.span), declared),
            _ => return None,
        };

        let (parts, _) = arguments(inside);
        let has_generator = parts.iter().any(|part| part.get(1).is_some_and(|second| second.kind == TokenKind::In));
        let with_generators = signatures.iter().position(Signature::takes_generators);
        let (active_signature, active_parameter) = match with_generators {
            Some(form) if is_body || has_generator || form == 0 && inside.len() < 2 => (form, usize::from(is_body)),
            _ if is_body || signatures.is_empty() => return None,
            _ => {
                let fits =
                    |signature: &Signature| signature.parameters.len() >= parts.len() && !signature.takes_generators();
                match signatures.iter().position(fits) {
                    Some(form) => (form, parts.len() - 1),
                    None => with_generators.map_or((0, parts.len() - 1), |form| (form, 0)),
                }
            }
        };
        Some(SignatureHelp { signatures, active_signature, active_parameter })
    }

    fn array_signature(&self, array: &Symbol) -> Option<Signature> {
        let site = array.sites[0];
        let label = Some(self.head(site)).filter(|head| head.starts_with("array") && head.contains('['))?;
        let comment = array.kind.is_global().then(|| self.comment_on(site)).flatten();
        Some(Signature::new(label, TokenKind::OpenBracket, 0, comment.unwrap_or_default()))
    }

    fn call_signatures(&self, name: &str, declared: Option<&Symbol>) -> Vec<Signature> {
        let sites = declared.filter(|symbol| symbol.kind == SymbolKind::Function).map_or(&[][..], |f| &f.sites);
        let own = sites.iter().map(|&site| {
            let result = self.excerpt(site.name.file, Span::new(site.head.start, site.name.span.start), usize::MAX);
            let label = self.excerpt(site.name.file, site.head, usize::MAX);
            Signature::new(label, TokenKind::OpenParen, result.len(), self.comment_on(site).unwrap_or_default())
        });
        let standard = library::function(name).into_iter().flat_map(|function| {
            function.signatures().map(|label| Signature::new(label, TokenKind::OpenParen, 0, function.summary.into()))
        });
        own.chain(standard).collect()
    }

    /// Of the call whose name this is.
    pub(super) fn argument_count(&self, name: Span) -> usize {
        match tokens_in(self.tokens(), Span::new(name.start, self.text().len())) {
            [name, ..] if name.kind == TokenKind::InfixName => 2,
            [_, open, rest @ ..] if open.kind == TokenKind::OpenParen => {
                arguments(rest).0.iter().filter(|argument| !argument.is_empty()).count()
            }
            _ => 0,
        }
    }

    pub(super) fn parameter_count(&self, function: Site) -> usize {
        match &self.sources.file(function.name.file).parsed.tree.items[function.item].kind {
            ItemKind::Function(function) => function.parameters.len(),
            _ => 0,
        }
    }
}

/// Splits what follows an opening bracket at its own commas, and counts the tokens before its closing bracket.
fn arguments(tokens: &[Token]) -> (Vec<&[Token]>, usize) {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    let mut end = tokens.len();
    for (at, token) in tokens.iter().enumerate() {
        depth += i64::from(token.kind.opens()) - i64::from(token.kind.closes());
        if depth < 0 || token.kind == TokenKind::ItemEnd {
            end = at;
            break;
        }
        if depth == 0 && token.kind == TokenKind::Comma {
            parts.push(&tokens[start..at]);
            start = at + 1;
        }
    }
    parts.push(&tokens[start..end]);
    (parts, end)
}
