//! Edits that change `learned` items and add language entries, and leave every other byte alone.

use super::Edit;
use crate::files;
use crate::syntax::ast::{ItemKind, Language, Tree};
use crate::syntax::{self, Span};

pub struct Rewriter<'a> {
    text: &'a str,
    tree: &'a Tree,
    line_end: &'static str,
    keyword: &'static str,
    edits: Vec<Edit>,
}

/// Whether `has_entry` will find this text once `add_entry` has written it.
pub fn is_one_entry(entry: &str) -> bool {
    let text = format!("language {{ {entry}; }}");
    Rewriter::new(&text, &syntax::parse(&text).tree).has_entry(entry)
}

impl<'a> Rewriter<'a> {
    pub fn new(text: &'a str, tree: &'a Tree) -> Self {
        Self { text, tree, line_end: files::line_end(text), keyword: "learned", edits: Vec::new() }
    }

    /// With `keyword` before the body of each item.
    pub fn starting_items_with(self, keyword: &'static str) -> Self {
        Self { keyword, ..self }
    }

    /// Puts the line after the last `include`, or else above the first item and the comments that go with it.
    pub fn include(&mut self, file: &str) {
        let line = format!("include \"{file}\";");
        match self.tree.items.iter().rfind(|item| matches!(item.kind, ItemKind::Include(_))) {
            Some(last) => self.insert_items(Some(last.span.end), &[line]),
            None => {
                let first = self.tree.items.first().map_or(0, |item| item.span.start);
                // A comment at the very top is the file's heading, and stays there.
                let above = self.text[..first].trim_end().rfind(&self.line_end.repeat(2));
                let at = above.map_or(first, |blank| blank + 2 * self.line_end.len());
                let is_in_comment = self.tree.comments.iter().any(|comment| comment.start < at && at < comment.end);
                let at = if is_in_comment { first } else { at };
                self.push(at, at, format!("{line}{}", self.line_end));
            }
        }
    }

    /// Puts `learned` items with these bodies in the place of `item`. The comments inside it go above them.
    pub fn replace(&mut self, item: Span, bodies: &[&str]) {
        let first = self.tree.comments.partition_point(|comment| comment.start < item.start);
        let inside = self.tree.comments[first..].iter().take_while(|comment| comment.end <= item.end);
        let mut lines: Vec<String> = inside.map(|comment| self.text[comment.range()].to_owned()).collect();
        let line_start = self.line_start(item.start);
        let starts_line = self.text[line_start..item.start].trim().is_empty();
        let ends_line = self.text[item.end..self.line_stop(item.end)].trim().is_empty();
        if bodies.is_empty() && !lines.is_empty() && !ends_line {
            // What follows on the line must not become part of a comment.
            lines.push(String::new());
        }
        lines.extend(bodies.iter().map(|body| self.learned(body)));

        if lines.is_empty() && starts_line && ends_line {
            self.remove_lines(line_start, self.line_stop(item.end));
        } else if lines.is_empty() {
            let gap = self.text[item.end..].len() - self.text[item.end..].trim_start_matches([' ', '\t']).len();
            self.push(item.start, item.end + gap, String::new());
        } else if starts_line {
            self.push(line_start, item.end, lines.join(self.line_end));
        } else {
            self.push(item.start, item.end, format!("{}{}", self.line_end, lines.join(self.line_end)));
        }
    }

    /// Adds `learned` items after the last one, or else at the end.
    pub fn append(&mut self, bodies: &[&str]) {
        let last = self.tree.items.iter().rfind(|item| matches!(item.kind, ItemKind::Learned(_)));
        let items: Vec<String> = bodies.iter().map(|body| self.learned(body)).collect();
        self.insert_items(last.map(|item| item.span.end), &items);
    }

    pub fn add_entry(&mut self, entry: &str) {
        let Some(language) = self.languages().last() else {
            return self.insert_items(None, &[format!("language {{ {entry}; }}")]);
        };
        let close = language.braces.end - 1;
        if let Some(last) = language.entries.last()
            && !self.has_semicolon(last.span.end, close)
        {
            self.push(last.span.end, last.span.end, ";".to_owned());
        }
        let line_start = self.line_start(close);
        if self.text[line_start..close].trim().is_empty() {
            let before_last =
                language.entries.last().map(|last| &self.text[self.line_start(last.span.start)..last.span.start]);
            let indent = before_last.filter(|before| before.trim().is_empty()).unwrap_or("  ");
            self.push(line_start, line_start, format!("{indent}{entry};{}", self.line_end));
        } else {
            let gap = if self.text[..close].ends_with(' ') { "" } else { " " };
            self.push(close, close, format!("{gap}{entry}; "));
        }
    }

    pub fn has_entry(&self, entry: &str) -> bool {
        let mut entries = self.languages().flat_map(|language| &language.entries);
        entries.any(|present| squeezed(&self.text[present.span.range()]) == squeezed(entry))
    }

    /// Ascending, with those that touch joined, since editors differ on the order of such edits.
    pub fn finish(mut self) -> Vec<Edit> {
        self.edits.sort_by_key(|edit| edit.span);
        let mut joined: Vec<Edit> = Vec::new();
        for edit in self.edits {
            match joined.last_mut() {
                Some(last) if edit.span.start <= last.span.end => {
                    last.span = last.span.to(edit.span);
                    last.text += &edit.text;
                }
                _ => joined.push(edit),
            }
        }
        joined
    }

    fn languages(&self) -> impl Iterator<Item = &'a Language> + use<'a> {
        self.tree.items.iter().filter_map(|item| match &item.kind {
            ItemKind::Language(language) => Some(language),
            _ => None,
        })
    }

    fn learned(&self, body: &str) -> String {
        format!("{} {};", self.keyword, body.replace('\n', self.line_end))
    }

    /// Each on a new line: after the line of `after` where nothing goes on from there, or else at the end.
    fn insert_items(&mut self, after: Option<usize>, items: &[String]) {
        if items.is_empty() {
            return;
        }
        let (line_end, items) = (self.line_end, items.join(self.line_end));
        let end = self.text.strip_suffix(line_end).unwrap_or(self.text).len();
        let is_free = |&at: &usize| {
            let spans = self.tree.items.iter().map(|item| item.span).chain(self.tree.comments.iter().copied());
            !spans.into_iter().any(|span| span.start < at && at < span.end)
        };
        let at = after.map(|after| self.line_stop(after)).filter(is_free).unwrap_or(end);
        // The last item of a file may lack its `;`, and then nothing can follow it.
        let unfinished =
            self.tree.items.last().filter(|item| {
                !self.text[item.span.range()].ends_with(';') && !matches!(item.kind, ItemKind::Language(_))
            });
        match unfinished.map(|item| item.span.start).filter(|&start| start < at) {
            Some(start) if start == self.line_start(start) => self.push(start, start, format!("{items}{line_end}")),
            Some(start) => self.push(start, start, format!("{line_end}{items}{line_end}")),
            None => self.push(at, at, format!("{line_end}{items}")),
        }
    }

    fn has_semicolon(&self, from: usize, to: usize) -> bool {
        let mut found = self.text[from..to].match_indices(';').map(|(at, _)| from + at);
        found.any(|at| !self.tree.comments.iter().any(|comment| comment.range().contains(&at)))
    }

    /// A line goes with the line end before it, as it came, so that the end of the file stays as it was.
    fn remove_lines(&mut self, start: usize, stop: usize) {
        let before = &self.text[..start];
        let start = before.strip_suffix("\r\n").or_else(|| before.strip_suffix(['\n', '\r'])).unwrap_or(before).len();
        self.push(start, stop, String::new());
    }

    fn line_start(&self, at: usize) -> usize {
        self.text[..at].rfind(['\n', '\r']).map_or(0, |end| end + 1)
    }

    fn line_stop(&self, at: usize) -> usize {
        self.text[at..].find(['\n', '\r']).map_or(self.text.len(), |length| at + length)
    }

    fn push(&mut self, start: usize, end: usize, text: String) {
        self.edits.push(Edit { span: Span::new(start, end), text });
    }
}

/// Without white space, so that layout makes no difference.
pub fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax;

    /// Rewrites `text`, given the spans of its `learned` items.
    fn after(text: &str, change: impl FnOnce(&mut Rewriter<'_>, &[Span])) -> String {
        let parsed = syntax::parse(text);
        assert_eq!(parsed.errors, []);
        let learned = parsed.tree.items.iter().filter(|item| matches!(item.kind, ItemKind::Learned(_)));
        let mut rewriter = Rewriter::new(text, &parsed.tree);
        change(&mut rewriter, &learned.map(|item| item.span).collect::<Vec<_>>());
        let result = Edit::apply_all(&rewriter.finish(), text);
        assert_eq!(syntax::parse(&result).errors, [], "{result}");
        result
    }

    fn appended(text: &str) -> String {
        after(text, |rewriter, _| rewriter.append(&["a", "b"]))
    }

    fn emptied(text: &str) -> String {
        after(text, |rewriter, items| items.iter().for_each(|&item| rewriter.replace(item, &[])))
    }

    #[test]
    fn removing_what_was_added_gives_the_same_bytes() {
        for text in ["int: n;\n", "int: n;", "int: n;\r\n\r\n", "int: n; % end", "int: n;\nsolve satisfy\n"] {
            assert_eq!(emptied(&appended(text)), text);
        }
    }

    #[test]
    fn new_items_start_their_lines_and_follow_the_last_learned_one() {
        assert_eq!(appended("int: n;\r\n"), "int: n;\r\nlearned a;\r\nlearned b;\r\n");
        assert_eq!(appended("learned c; % why\nint: n;"), "learned c; % why\nlearned a;\nlearned b;\nint: n;");
        assert_eq!(appended("learned c; /* x\ny */\n"), "learned c; /* x\ny */\nlearned a;\nlearned b;\n");
        assert_eq!(appended("int: n; enum E = {e}"), "int: n; \nlearned a;\nlearned b;\nenum E = {e}");
    }

    #[test]
    fn comments_in_and_beside_an_item_survive_it() {
        let text = "% above\nlearned a % inside\n  /\\ b; /* beside */ int: n;\n";
        let merged = after(text, |rewriter, items| rewriter.replace(items[0], &["c"]));
        assert_eq!(merged, "% above\n% inside\nlearned c; /* beside */ int: n;\n");
        assert_eq!(emptied(text), "% above\n% inside\n /* beside */ int: n;\n");
        assert_eq!(emptied("int: n;\nlearned a; % why\n"), "int: n;\n% why\n");
    }

    #[test]
    fn the_last_item_can_go_while_others_come() {
        let result = after("int: n;\nlearned a;\nlearned b;\n", |rewriter, items| {
            rewriter.replace(items[0], &["c"]);
            rewriter.replace(items[1], &[]);
            rewriter.append(&["d"]);
        });
        assert_eq!(result, "int: n;\nlearned c;\nlearned d;\n");
    }

    #[test]
    fn an_include_goes_to_the_top_without_parting_an_item_from_its_comment() {
        let included = |text| after(text, |rewriter, _| rewriter.include("a.mzn"));
        assert_eq!(included("% Rota\nint: n;\n"), "% Rota\ninclude \"a.mzn\";\nint: n;\n");
        assert_eq!(included("% Rota\n\n% size\nint: n;\n"), "% Rota\n\ninclude \"a.mzn\";\n% size\nint: n;\n");
        assert_eq!(included("include \"b\"; % why\nint: n;"), "include \"b\"; % why\ninclude \"a.mzn\";\nint: n;");
    }

    #[test]
    fn an_entry_fits_the_block() {
        let added = |text| after(text, |rewriter, _| rewriter.add_entry("?a < 3"));
        assert_eq!(added("language {\n\tcomparisons; % all\n}\n"), "language {\n\tcomparisons; % all\n\t?a < 3;\n}\n");
        assert_eq!(added("language { comparisons }"), "language { comparisons; ?a < 3; }");
        assert_eq!(added("language {}"), "language { ?a < 3; }");
        assert_eq!(added("int: n;\n"), "int: n;\nlanguage { ?a < 3; }\n");
    }
}
