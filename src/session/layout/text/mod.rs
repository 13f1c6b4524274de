//! Pictures and rules as lines for a fixed-width font.

mod scale;
mod table;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::picture::{BLANK, Picture, PictureKind, Piece};

/// A part of a line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Mark {
    /// The first of `variables`, when the role is `Value`.
    pub variable: Option<String>,
    /// Those that marking it puts at fault.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub variables: Vec<String>,
    pub role: Role,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub colour: Option<usize>,
    pub line: usize,
    /// Byte offsets in the line.
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Value,
    Empty,
    Title,
    Label,
    Code,
    /// The heading of a row or group that has values.
    Row,
    Column,
    /// Data or a total.
    Data,
    Bar,
}

/// Text of one role. Without a role it only fills space.
#[derive(Clone, Default)]
struct Run<'a> {
    text: String,
    role: Option<Role>,
    variables: &'a [String],
    colour: Option<usize>,
}

impl<'a> Run<'a> {
    fn new(text: impl Into<String>, role: Role) -> Self {
        Self { text: text.into(), role: Some(role), ..Self::default() }
    }

    fn space(columns: usize) -> Self {
        Self { text: " ".repeat(columns), ..Self::default() }
    }

    fn of_piece(piece: &'a Piece) -> [Self; 2] {
        let role = match piece.variables[..] {
            [] if piece.text == BLANK => Role::Empty,
            [] => Role::Data,
            _ => Role::Value,
        };
        let text = Self { variables: &piece.variables, colour: piece.colour, ..Self::new(&piece.text, role) };
        [text, Self::new(&piece.note, Role::Label)]
    }
}

fn width_of(runs: &[Run<'_>]) -> usize {
    runs.iter().map(|run| run.text.width()).sum()
}

pub struct Page {
    pub lines: Vec<String>,
    pub marks: Vec<Mark>,
    /// The columns that are left free before each new line.
    pub indent: usize,
    width: usize,
}

impl Page {
    pub fn new(width: usize) -> Self {
        Self { lines: Vec::new(), marks: Vec::new(), indent: 0, width }
    }

    fn room(&self) -> usize {
        self.width.saturating_sub(self.indent).max(1)
    }

    /// Sets what follows apart from what is there.
    pub fn gap(&mut self) {
        if self.lines.last().is_some_and(|line| !line.is_empty()) {
            self.lines.push(String::new());
        }
    }

    fn line<'a>(&mut self, runs: impl IntoIterator<Item = Run<'a>>) {
        let mut line = " ".repeat(self.indent);
        let mut filled = 0;
        for Run { text, role, variables, colour } in runs {
            let start = line.len();
            // Quoted names may hold anything, and must not reach a terminal as control codes.
            line.extend(text.chars().map(|c| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c }));
            if let Some(role) = role.filter(|_| !text.is_empty()) {
                let variable = variables.first().filter(|_| role == Role::Value).cloned();
                filled = line.len();
                let (variables, line) = (variables.to_vec(), self.lines.len());
                self.marks.push(Mark { variable, variables, role, colour, line, start, end: filled });
            }
        }
        line.truncate(filled);
        self.lines.push(line);
    }

    pub fn paragraph(&mut self, text: &str, role: Role) {
        self.item("", text, role);
    }

    /// A paragraph that hangs from `bullet`.
    pub fn item(&mut self, bullet: &str, text: &str, role: Role) {
        let options = textwrap::Options::new(self.room().saturating_sub(bullet.width()).max(1))
            .word_separator(textwrap::WordSeparator::AsciiSpace)
            .word_splitter(textwrap::WordSplitter::NoHyphenation)
            .break_words(false);
        for (at, line) in textwrap::wrap(text, options).into_iter().enumerate() {
            let lead = if at == 0 { Run::new(bullet, Role::Code) } else { Run::space(bullet.width()) };
            self.line([lead, Run::new(line, role)]);
        }
    }

    /// With a gap between one and the next.
    pub fn pictures(&mut self, pictures: &[Picture]) {
        for (at, picture) in pictures.iter().enumerate() {
            if at > 0 {
                self.gap();
            }
            if picture.form == PictureKind::Singles {
                self.singles(picture);
            } else {
                table::draw(self, picture);
            }
            picture.notes.iter().for_each(|note| self.paragraph(note, Role::Label));
        }
    }

    /// With `label` to the left of their first line, which saves a line.
    pub fn pictures_beside(&mut self, label: &str, pictures: &[Picture]) {
        let (line, mark, start) = (self.lines.len(), self.marks.len(), self.indent);
        self.indent += label.len();
        self.pictures(pictures);
        self.indent = start;
        if let Some(first) = self.lines.get_mut(line).filter(|first| !first.is_empty()) {
            let end = start + label.len();
            first.replace_range(start..end, label);
            let (variable, variables, colour) = Default::default();
            self.marks.insert(mark, Mark { variable, variables, role: Role::Label, colour, line, start, end });
        }
    }

    fn singles(&mut self, picture: &Picture) {
        let widest = picture.rows.iter().map(|row| row.heading.text.width()).max().unwrap_or(0);
        for row in &picture.rows {
            let equals = Run { text: " = ".to_owned(), ..Run::default() };
            let name =
                [Run::new(&row.heading.text, Role::Title), Run::space(widest - row.heading.text.width()), equals];
            self.line(name.into_iter().chain(row.cells.iter().flatten().flat_map(Run::of_piece)));
        }
    }
}
