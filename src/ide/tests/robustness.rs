use super::index;
use crate::ide::{Index, OutlineItem};
use crate::syntax::{MAX_HEIGHT, Span};

const MODEL: &str = include_str!("../../syntax/tests/everything.quacq");

fn check_outline(items: &[OutlineItem], within: Span) {
    for item in items {
        assert!(!item.name.is_empty() && item.span.to(item.selection) == item.span && within.to(item.span) == within);
        check_outline(&item.children, item.span);
    }
}

fn ask_everything(index: &Index, offset: usize) {
    let is_in_text = |span: Span| index.text().get(span.range()).is_some();
    assert!(index.hover(offset, None).is_none_or(|hover| hover.span.touches(offset)));
    assert!(index.completions(offset).iter().all(|found| found.span.touches(offset) && is_in_text(found.span)));
    assert!(index.signature_help(offset).is_none_or(|help| help.active_signature < help.signatures.len()));
    let (definition, references) = (index.definition(offset), index.references(offset));
    assert!(references.is_empty() || references.iter().any(|found| Some(found.place) == definition));
    assert_eq!(index.rename(offset, "fresh").is_ok(), index.prepare_rename(offset).is_ok());
    assert!(index.semantic_tokens().is_sorted_by(|a, b| a.span.end <= b.span.start));
    assert!(index.folds().iter().all(|fold| is_in_text(fold.span)));
    check_outline(&index.outline(), Span::new(0, index.text().len()));
}

#[test]
fn every_feature_works_after_each_keystroke() {
    for paragraph in MODEL.split("\n\n") {
        for (offset, _) in paragraph.char_indices() {
            ask_everything(&index(&format!("{}\nint: größe = 1;", &paragraph[..offset])), offset);
        }
    }
}

#[test]
fn the_longest_expression_needs_no_large_stack() {
    let text = format!("var 1..3: x; constraint x{}", " + x".repeat(MAX_HEIGHT));
    let index = index(&text);
    ask_everything(&index, text.len());
    assert_eq!(index.references(text.len()).len(), MAX_HEIGHT + 2);
}
