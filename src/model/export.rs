//! A model as plain MiniZinc.

use std::fmt::Write;

use itertools::Itertools;

use super::{Dimension, Domain, FileId, Kind, Memo, Model, Place, SourceFile, Term, library, print};
use crate::syntax::ast::{Expr, Item, ItemKind};
use crate::syntax::{self, Span, TokenKind};

impl Model {
    /// One self-contained file that MiniZinc runs: the model as written, with its local includes and its data.
    pub fn to_minizinc(&self) -> String {
        let mut out = String::new();
        // The whole library would clash with predicates that the model defines under the same names.
        let overrides = self.environment.typed.names.functions.keys().any(|name| library::is_global(name));
        let includes_globals = |place: &Place| self.sources.text_at(*place).contains("\"globals.mzn\"");
        if overrides || !self.sources.standard_includes.iter().any(includes_globals) {
            let globals = self.environment.typed.notes.globals.iter();
            let files =
                globals.flat_map(|&name| if overrides { library::files_of(name) } else { vec!["globals".into()] });
            for file in files.sorted().dedup() {
                let _ = writeln!(out, "include \"{file}.mzn\";");
            }
        }
        for (id, file) in (0..).map(FileId).zip(&self.sources.files) {
            if id != FileId::MAIN {
                let name = file.path.file_name().unwrap_or_default().to_string_lossy();
                let _ = writeln!(out, "\n% From {}", name.replace(char::is_control, " "));
            }
            out.push_str(self.plain_text(id, file, overrides).trim_end());
            out.push('\n');
        }
        if !self.sources.items().any(|(_, item)| matches!(item.kind, ItemKind::Solve(_))) {
            out.push_str("\nsolve satisfy;\n");
        }
        out
    }

    /// A file's text without what MiniZinc cannot read.
    fn plain_text(&self, id: FileId, file: &SourceFile, overrides: bool) -> String {
        let mut edits: Vec<(Span, &str)> = Vec::new();
        for item in &file.parsed.tree.items {
            let tokens = syntax::tokens_in(&file.parsed.tokens, item.span);
            if self.is_left_out(id, item, overrides) {
                edits.push((whole_lines(&file.text, item.span), ""));
                continue;
            }
            edits.extend(tokens.first().filter(|it| it.kind == TokenKind::Learned).map(|it| (it.span, "constraint")));
            for operand in item.expressions().filter_map(Expr::operand_that_versions_dispute) {
                let Span { start, end } = operand.span;
                edits.extend([(Span::new(start, start), "("), (Span::new(end, end), ")")]);
            }
            if !file.text[item.span.range()].ends_with(';') {
                edits.push((Span::new(item.span.end, item.span.end), ";"));
            }
        }
        // MiniZinc takes these for documentation, and refuses them before most items.
        let comments = file.parsed.tree.comments.iter();
        let marked = comments.filter(|it| file.text[it.range()].starts_with("/**") && it.range().len() > 4);
        edits.extend(marked.map(|comment| (Span::new(comment.start + 2, comment.start + 2), " ")));
        edits.sort_by_key(|(span, _)| *span);
        let mut out = String::new();
        let mut done = 0;
        for (span, text) in edits.into_iter().chain([(Span::new(file.text.len(), file.text.len()), "")]) {
            if span.end < done {
                continue;
            }
            copy_with_plain_spaces(file, Span::new(done, span.start.max(done)), &mut out);
            out.push_str(text);
            done = span.end;
        }
        out.replace("\r\n", "\n").replace('\r', "\n")
    }

    fn is_left_out(&self, file: FileId, item: &Item, overrides: bool) -> bool {
        match &item.kind {
            ItemKind::Language(_) | ItemKind::Example(_) => true,
            // The global constraints that are called get their own includes instead.
            ItemKind::Include(path)
                if overrides
                    && library::subject_of(&path.text).is_some_and(|it| it == "globals" || library::is_global(it)) =>
            {
                true
            }
            ItemKind::Include(_) => !self.sources.standard_includes.contains(&Place { file, span: item.span }),
            _ => false,
        }
    }

    /// Declarations, then each ground constraint on a line of its own.
    pub fn to_flat(&self) -> String {
        let mut out = String::new();
        for declared in &self.enums {
            let _ = writeln!(out, "enum {} = {};", declared.name, declared.definition);
        }
        for array in &self.arrays {
            let size = |it: &Dimension| (it.high - it.low + 1).max(0) as usize;
            let variables = &self.variables[array.first.index()..][..array.dimensions.iter().map(size).product()];
            let mut dimensions = &array.dimensions[..];
            let domain = match (variables.first(), dimensions.split_last()) {
                (_, Some((members, rest))) if array.is_set => {
                    dimensions = rest;
                    let possible = (members.low..=members.high).zip(variables).filter(|(_, it)| it.domain.size() > 1);
                    format!("set of {}", self.set_text(members.kind, &possible.map(|(member, _)| member).collect()))
                }
                (Some(first), _) if first.kind != Kind::Bool => {
                    let ranges = variables.iter().map(|it| &it.domain).dedup().flat_map(Domain::ranges);
                    self.set_text(first.kind, &Domain::from_ranges(ranges.copied()))
                }
                _ => "bool".to_owned(),
            };
            if !dimensions.is_empty() {
                let mut indices = dimensions.iter().map(|it| self.range_text(it.kind, it.low, it.high));
                let _ = write!(out, "array[{}] of ", indices.join(", "));
            }
            let _ = writeln!(out, "var {domain}: {};", array.name);
        }
        let declared = Memo::default();
        for part in self.known.iter().chain(&self.learned).flat_map(|item| &item.parts) {
            part.term.walk(&declared, &mut |term| {
                if let Term::Shared(shared) = term
                    && let Some(name) = print::name_of(shared)
                {
                    let is_bool = term.kind(&|var| self.variables[var.index()].kind) == Kind::Bool;
                    let (ty, value) = (if is_bool { "bool" } else { "int" }, self.flat_text(shared.term()));
                    let _ = writeln!(out, "var {ty}: {name} = {value};");
                }
            });
            let _ = writeln!(out, "constraint {};", self.flat_text(&part.term));
        }
        out
    }
}

/// With the line around it, if nothing else is there, and then with a blank line that would be left doubled.
fn whole_lines(text: &str, span: Span) -> Span {
    let before = text[..span.start].trim_end_matches([' ', '\t']);
    let Some(after) = after_line_end(&text[span.end..]).filter(|_| before.is_empty() || before.ends_with('\n')) else {
        return span;
    };
    let follows_a_blank = before.is_empty() || before.ends_with("\n\n") || before.ends_with("\n\r\n");
    let after = after_line_end(after).filter(|_| follows_a_blank).unwrap_or(after);
    Span::new(before.len(), text.len() - after.len())
}

fn after_line_end(text: &str) -> Option<&str> {
    text.trim_start_matches([' ', '\t', '\r']).strip_prefix('\n')
}

/// Between tokens and comments, whatever the lexer took for space becomes space that MiniZinc knows.
fn copy_with_plain_spaces(file: &SourceFile, span: Span, out: &mut String) {
    let covers = |span: Option<Span>, at: usize| span.is_some_and(|span| span.start <= at);
    let (tokens, comments) = (&file.parsed.tokens, &file.parsed.tree.comments);
    for (offset, character) in file.text[span.range()].char_indices() {
        let at = span.start + offset;
        let is_kept = character.is_ascii_graphic()
            || matches!(character, ' ' | '\t' | '\r' | '\n')
            || covers(tokens.get(tokens.partition_point(|token| token.span.end <= at)).map(|token| token.span), at)
            || covers(comments.get(comments.partition_point(|comment| comment.end <= at)).copied(), at);
        out.push(if is_kept { character } else { ' ' });
    }
}
