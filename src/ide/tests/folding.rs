use super::index;
use crate::ide::FoldKind::*;

#[test]
fn folds_comments_includes_items_brackets_and_learned_items() {
    let lines = [
        "% One,",
        "% two.",
        "include \"globals.mzn\"; % Beside",
        "include \"table.mzn\";   % code.",
        "language {",
        "  comparisons;",
        "}",
        "constraint",
        "  forall(i in S)(",
        "    x[i] > 0",
        "  );",
        "learned a;",
        "learned b;",
    ];
    for line_end in ["\n", "\r\n", "\r"] {
        let text = lines.join(line_end);
        let line = |offset: usize| text[..offset].matches(line_end).count();
        let folds: Vec<_> =
            index(&text).folds().iter().map(|f| (line(f.span.start), line(f.span.end), f.kind)).collect();
        assert_eq!(
            folds,
            [(0, 1, Comment), (2, 3, Includes), (4, 5, Code), (7, 9, Code), (8, 9, Code), (11, 12, Code)]
        );
    }
}
