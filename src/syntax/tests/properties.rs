//! What holds of any text.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::EVERYTHING;
use crate::syntax::ast::ItemKind;
use crate::syntax::{Parsed, TokenKind, format, parse};

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// The items, without their places.
fn meaning(parsed: &Parsed) -> String {
    let tree = format!("{:?}", parsed.tree.items);
    tree.split("Span {").map(|part| part.split_once('}').map_or(part, |(_, rest)| rest)).collect()
}

fn comments(text: &str, parsed: &Parsed) -> Vec<String> {
    parsed.tree.comments.iter().map(|span| text[span.range()].replace(char::is_whitespace, "")).collect()
}

fn words(text: &str) -> Vec<&str> {
    parse(text).tokens.iter().map(|token| token.text(text)).collect()
}

fn expression() -> impl Strategy<Value = String> {
    let leaf = select(&["1", "20", "x", "'a b'", "_", "true", "\"s\"", "?p", "[]", "-3"][..]).prop_map(String::from);
    #[rustfmt::skip]
    let shapes = &[
        "A + B", "A - B", "A div B", "(A < B)", "A ∧ B", "A <- B", "A ++ (B)", "(A..B)", "(A<..<B)", "- A", "+ A",
        "not A", "f(A, B)", "x[A, ..]", "x[(A).., ..(B)]", "[A, B, A, B]", "{A, B,}", "[| A, B | B, A |]",
        "[A | i in (B)]", "sum(i in (A) where B)(A)", "if A then B else A endif", "(A) :: a(B)", "\"\\(A) \\(B)\"",
        "let { int: a = A; constraint B } in A", "(A) `f` (B)",
    ];
    leaf.prop_recursive(4, 24, 2, move |inner| {
        (select(&shapes[..]), inner.clone(), inner).prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b))
    })
}

fn model() -> impl Strategy<Value = String> {
    let shapes =
        &["constraint E;", "learned (E);", "var int: v = E;", "language { E; E | k in S }", "accept { x = (E) }"];
    let item = (select(&shapes[..]), expression()).prop_map(|(shape, e)| shape.replace('E', &e));
    prop_oneof![9 => prop::collection::vec(item, 1..4).prop_map(|items| items.join(" ")), 1 => Just(EVERYTHING.into())]
}

fn gaps() -> impl Strategy<Value = Vec<&'static str>> {
    let odd = select(&["\n", "\r\n", "\n\n\n\t", "\u{a0}", " % c \n", "\n% d\n", " /* e */ ", " /* f\n g */ "][..]);
    prop::collection::vec(prop_oneof![3 => Just(" "), 1 => odd], 1..40)
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn formatting_keeps_meaning_and_comments_and_settles(model in model(), gaps in gaps()) {
        let text: String = words(&model).into_iter().zip(gaps.into_iter().cycle()).flat_map(<[_; 2]>::from).collect();
        let before = parse(&text);
        prop_assert_eq!(&before.errors, &[], "{}", text);
        prop_assert_eq!(meaning(&before), meaning(&parse(&model)));
        let formatted = format(&text).unwrap();
        let after = parse(&formatted);
        prop_assert_eq!(meaning(&after), meaning(&before));
        prop_assert_eq!(comments(&formatted, &after), comments(&text, &before));
        prop_assert_eq!(format(&formatted).unwrap(), formatted);
    }

    #[test]
    fn any_jumble_gives_places_within_the_text(picks in prop::collection::vec((any::<Index>(), 0..4_usize), 0..12)) {
        let mut words = words(EVERYTHING);
        words.extend(["\"", "'", "é", "\\", "/*", "%", "?", "opt", ".", "🙂", "<>", "type", "\0"]);
        words.sort_unstable();
        words.dedup();
        let text: String = picks.iter().flat_map(|(word, gap)| [*word.get(&words), ["", " ", " ", "\n"][*gap]]).collect();
        let parsed = parse(&text);
        let spans = parsed.errors.iter().map(|error| error.span).chain(parsed.tree.items.iter().map(|item| item.span));
        prop_assert!(spans.into_iter().all(|span| text.get(span.range()).is_some()));
        let is_broken = parsed.tree.items.iter().any(|item| matches!(item.kind, ItemKind::Error(_)));
        prop_assert!(!is_broken || !parsed.errors.is_empty());
    }
}

#[test]
fn one_lost_token_costs_at_most_its_item() {
    let whole = parse(EVERYTHING);
    // The parts of a string are no tokens to whoever types them.
    let in_string = |kind| matches!(kind, TokenKind::StringStart | TokenKind::StringMiddle | TokenKind::StringEnd);
    let mut faults = Vec::new();
    for token in whole.tokens.iter().filter(|token| !in_string(token.kind)) {
        let mut text = EVERYTHING.to_owned();
        text.replace_range(token.span.range(), &" ".repeat(token.span.range().len()));
        let parsed = parse(&text);
        let survives = |span| parsed.tree.items.iter().any(|item| item.span == span);
        let lost = whole.tree.items.iter().filter(|item| !survives(item.span)).count();
        if lost > 1 || parsed.errors.len() > 1 {
            faults.push((&EVERYTHING[token.span.start.saturating_sub(20)..token.span.end], lost, parsed.errors));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
