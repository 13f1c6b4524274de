//! What is doubtful in the text of a model that has no errors.

use rustc_hash::FxHashSet;

use super::typing::Role;
use super::{Code, Fix, Model, Place, Problem, library};
use crate::syntax::TokenKind;
use crate::syntax::ast::{ExprKind, ItemKind};

/// Adds those that need no evaluation, and keeps one of each kind for an item.
pub fn complete(model: &mut Model) {
    let mut remarks = std::mem::take(&mut model.remarks);
    remarks.extend(model.environment.typed.notes.remarks.iter().cloned());
    remarks.extend(disputed_precedence(model).chain(taken_names(model)).chain(unused_data(model)));
    remarks.sort_by_key(|remark| remark.place);
    let mut seen = FxHashSet::default();
    remarks.retain(|remark| {
        let items = &model.sources.file(remark.place.file).parsed.tree.items;
        let item = items.partition_point(|item| item.span.end <= remark.place.span.start);
        seen.insert((remark.code, remark.place.file, item))
    });
    model.remarks = remarks;
}

fn disputed_precedence(model: &Model) -> impl Iterator<Item = Problem> {
    let expressions = model.sources.items().flat_map(|(id, item)| item.expressions().map(move |expr| (id.0, expr)));
    expressions.filter_map(|(file, expr)| {
        let span = expr.operand_that_versions_dispute()?.span;
        let text = format!("({})", model.sources.text_at(Place { file, span }));
        let title = "MiniZinc before 2.9 reads this differently, from left to right";
        let problem = Problem::new(Code::Precedence, Place { file, span: expr.span }, title);
        let fix = Some(Fix { title: "Add parentheses".to_owned(), span, text });
        Some(Problem { fix, ..problem.with_help("add parentheses, and every version agrees") })
    })
}

fn taken_names(model: &Model) -> impl Iterator<Item = Problem> {
    let names = &model.environment.typed.names;
    names.values.iter().filter_map(|(name, &symbol)| {
        let is_operator = TokenKind::of(name).is_some_and(|kind| kind.is_infix() || kind == TokenKind::Not);
        let title = if is_operator || name == "default" {
            format!("to MiniZinc, `'{name}'` is an operator")
        } else if library::is_library_value(name) {
            format!("MiniZinc's library already declares `{name}`")
        } else {
            return None;
        };
        Some(Problem::new(Code::NotMinizinc, names.symbols[symbol].place, title).with_help("choose another name"))
    })
}

fn unused_data(model: &Model) -> impl Iterator<Item = Problem> {
    let expressions = model.sources.items().flat_map(|(_, item)| item.expressions());
    let used: FxHashSet<&str> = expressions
        .filter_map(|expr| if let ExprKind::Name(name) = &expr.kind { Some(name.text.as_str()) } else { None })
        .collect();
    let symbols = model.environment.typed.names.symbols.iter();
    symbols.filter_map(move |symbol| match (symbol.role, &model.sources.item(symbol.item).kind) {
        (Role::Declaration, ItemKind::Declaration(it)) if !it.ty.is_var && !used.contains(it.name.text.as_str()) => {
            let problem = Problem::new(Code::UnusedData, symbol.place, format!("nothing uses `{}`", it.name.text));
            Some(problem.with_help("a constraint on it may be missing"))
        }
        _ => None,
    })
}
