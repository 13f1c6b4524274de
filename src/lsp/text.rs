//! A buffer's text, and the translation between byte offsets and the client's positions.

use std::sync::Arc;

use lsp_types::{Position, PositionEncodingKind, Range, TextDocumentContentChangeEvent, TextEdit};
use ropey::Rope;

use crate::syntax::Span;

/// What a position's `character` counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The client lists its favourite first.
    pub fn choose(offered: &[PositionEncodingKind]) -> Self {
        let known = |kind: &PositionEncodingKind| {
            [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|known| known.kind() == *kind)
        };
        offered.iter().find_map(known).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    pub fn length(self, text: &str) -> u32 {
        let units = match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
            Self::Utf32 => text.chars().count(),
        };
        units as u32
    }

    /// The units in the first `chars` characters.
    fn units(self, rope: &Rope, chars: usize) -> usize {
        match self {
            Self::Utf8 => rope.char_to_byte(chars),
            Self::Utf16 => rope.char_to_utf16_cu(chars),
            Self::Utf32 => chars,
        }
    }

    /// The character at `position`. Past the end of its line means that end, and inside a character means its start.
    fn char_at(self, rope: &Rope, position: Position) -> usize {
        let line = position.line as usize;
        if line >= rope.len_lines() {
            return rope.len_chars();
        }
        let start = self.units(rope, rope.line_to_char(line));
        let units = self.units(rope, line_end(rope, line)).min(start.saturating_add(position.character as usize));
        match self {
            Self::Utf8 => rope.byte_to_char(units),
            Self::Utf16 => rope.utf16_cu_to_char(units),
            Self::Utf32 => units,
        }
    }
}

/// The character before which the line's terminator begins.
fn line_end(rope: &Rope, line: usize) -> usize {
    let (start, next) = (rope.line_to_char(line), rope.line_to_char(line + 1));
    let terminator = rope.chars_at(next).reversed().take(next - start).take_while(|c| matches!(c, '\r' | '\n'));
    next - terminator.count()
}

/// Cheap to clone.
#[derive(Clone, Debug)]
pub struct Text {
    rope: Rope,
    source: Arc<str>,
    encoding: Encoding,
}

impl Text {
    pub fn new(source: &str, encoding: Encoding) -> Self {
        Self { rope: Rope::from_str(source), source: source.into(), encoding }
    }

    pub fn source(&self) -> &Arc<str> {
        &self.source
    }

    pub fn changed(&self, changes: &[TextDocumentContentChangeEvent]) -> Self {
        let mut rope = self.rope.clone();
        for change in changes {
            let Some(range) = change.range else {
                rope = Rope::from_str(&change.text);
                continue;
            };
            let [a, b] = [range.start, range.end].map(|position| self.encoding.char_at(&rope, position));
            rope.remove(a.min(b)..a.max(b));
            rope.insert(a.min(b), &change.text);
        }
        Self { source: String::from(&rope).into(), rope, encoding: self.encoding }
    }

    pub fn offset(&self, position: Position) -> usize {
        self.rope.char_to_byte(self.encoding.char_at(&self.rope, position))
    }

    pub fn span(&self, range: Range) -> Span {
        let (a, b) = (self.offset(range.start), self.offset(range.end));
        Span::new(a.min(b), a.max(b))
    }

    pub fn position(&self, offset: usize) -> Position {
        let at = self.rope.byte_to_char(offset.min(self.rope.len_bytes()));
        let line = self.rope.char_to_line(at);
        let units = |chars| self.encoding.units(&self.rope, chars);
        Position::new(line as u32, (units(at) - units(self.rope.line_to_char(line))) as u32)
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// `span` widened to its lines, without the last one's terminator.
    pub fn whole_lines(&self, span: Span) -> Span {
        let Range { start, end } = self.range(span);
        self.span(Range::new(Position::new(start.line, 0), Position::new(end.line, u32::MAX)))
    }

    /// Leaves the last line end in its place, since Neovim adds a blank line to text that ends a file with one.
    pub fn edit(&self, span: Span, new_text: &str) -> TextEdit {
        let shared_end = ["\r\n", "\n"].into_iter().find(|end| self.source.ends_with(end));
        let at_end = shared_end.filter(|_| span.end == self.source.len());
        let Some((end, body)) = at_end.and_then(|end| Some((end, new_text.strip_suffix(end)?))) else {
            return TextEdit::new(self.range(span), new_text.to_owned());
        };
        let last = span.end - end.len();
        let body = if span.start > last { format!("{end}{body}") } else { body.to_owned() };
        TextEdit::new(self.range(Span::new(span.start.min(last), last)), body)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "a😀é\r\nb\u{c}\u{2028}c\rd\n";

    #[test]
    fn columns_count_the_agreed_units() {
        let before_accent = SAMPLE.find('é').unwrap();
        for (encoding, column) in [(Encoding::Utf8, 5), (Encoding::Utf16, 3), (Encoding::Utf32, 2)] {
            let text = Text::new(SAMPLE, encoding);
            assert_eq!(text.position(before_accent), Position::new(0, column));
            assert_eq!(text.offset(Position::new(0, column)), before_accent);
        }
    }

    #[test]
    fn only_the_protocols_three_terminators_end_a_line() {
        let text = Text::new(SAMPLE, Encoding::Utf16);
        assert_eq!(text.position(SAMPLE.find('c').unwrap()), Position::new(1, 3));
        assert_eq!(text.position(SAMPLE.find('d').unwrap()), Position::new(2, 0));
        assert_eq!(text.position(SAMPLE.len()), Position::new(3, 0));
    }

    #[test]
    fn positions_outside_the_text_are_moved_into_it() {
        let text = Text::new(SAMPLE, Encoding::Utf16);
        assert_eq!(text.offset(Position::new(0, u32::MAX)), SAMPLE.find('\r').unwrap());
        assert_eq!(text.offset(Position::new(0, 2)), 1);
        assert_eq!(text.offset(Position::new(3, 7)), SAMPLE.len());
        assert_eq!(text.offset(Position::new(99, 0)), SAMPLE.len());
    }

    #[test]
    fn an_edit_at_the_end_stays_before_the_last_line_end() {
        let text = Text::new("a;\r\n", Encoding::Utf16);
        let range = |from, to| Range::new(Position::new(0, from), Position::new(0, to));
        assert_eq!(text.edit(Span::new(4, 4), "b;\r\n"), TextEdit::new(range(2, 2), "\r\nb;".to_owned()));
        assert_eq!(text.edit(Span::new(0, 4), "b;\r\n"), TextEdit::new(range(0, 2), "b;".to_owned()));
    }

    #[test]
    fn each_change_applies_to_the_result_of_the_one_before() {
        let change = |line, from, to, text: &str| TextDocumentContentChangeEvent {
            range: Some(Range::new(Position::new(line, from), Position::new(line, to))),
            range_length: None,
            text: text.to_owned(),
        };
        let text = Text::new("😀 x", Encoding::Utf16).changed(&[change(0, 2, 3, "\n"), change(1, 0, 1, "y")]);
        assert_eq!(&**text.source(), "😀\ny");
    }
}
