//! Templates, in the snippet syntax of TextMate and LSP.

/// A label, what it is for, and the template.
pub type Snippet = (&'static str, &'static str, &'static str);

#[rustfmt::skip]
pub const ITEMS: &[Snippet] = &[
    ("language { … }", "what a missing constraint may look like", "language {\n  ${1:comparisons};\n}"),
    ("var …: …", "a variable", "var ${1:1..9}: ${2:x};"),
    ("array[…] of var …", "an array of variables", "array[${1:1..9}] of var ${2:1..9}: ${3:x};"),
    ("int: … = …", "a parameter", "int: ${1:n} = ${2:9};"),
    ("enum … = {…}", "named values", "enum ${1:Name} = {${2:a, b}};"),
    ("constraint forall(…)(…)", "a constraint for each index", "constraint forall(${1:i} in ${2:1..9})(${3:true});"),
    ("predicate …(…) = …", "a named constraint", "predicate ${1:name}(${2:var int: x}) = ${3:true};"),
    ("accept { … }", "an example in which nothing is wrong", "accept { ${1:x} = ${2:1} };"),
    ("reject { … }", "an example that breaks a constraint", "reject { ${1:x} = ${2:1} };"),
];

#[rustfmt::skip]
pub const ENTRIES: &[Snippet] = &[
    ("common", "the built-in rules: counts, sums, sequences and pairs", "common;"),
    ("comparisons", "= != < <= > >= between any two variables", "comparisons;"),
    ("?x != ?y", "two variables differ", "?x != ?y;"),
    ("?x = k", "a variable has a value", "?x = k | k in ${1:1..9};"),
    ("?x != k", "a variable avoids a value", "?x != k | k in ${1:1..9};"),
    ("?x <= k", "an upper bound", "?x <= k | k in ${1:1..9};"),
    ("?x >= k", "a lower bound", "?x >= k | k in ${1:1..9};"),
    ("?x + k <= ?y", "one is at least k after the other", "?x + k <= ?y | k in ${1:1..3};"),
    ("abs(?x - ?y) = k", "an exact distance", "abs(?x - ?y) = k | k in ${1:1..3};"),
    ("abs(?x - ?y) > k", "a least distance", "abs(?x - ?y) > k | k in ${1:1..3};"),
    ("?x + ?y <= k", "a limit on a sum", "?x + ?y <= k | k in ${1:1..9};"),
    ("?x + ?y = ?z", "one is the sum of two others", "?x + ?y = ?z;"),
    ("?x div n = ?y div n", "two variables fall in one block", "?x div ${1:3} = ?y div ${1:3};"),
    ("?p -> ?q", "one Boolean implies another", "?p -> ?q;"),
];

pub const OPERANDS: &[Snippet] = &[
    ("if … then … else … endif", "a choice", "if ${1:true} then ${2:1} else ${3:0} endif"),
    ("let { … } in …", "local names", "let { ${1:int}: ${2:k} = ${3:1} } in ${4:k}"),
];

/// The template with each tab stop replaced by its default.
pub fn plain(template: &str) -> String {
    let mut parts = template.split("${");
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |text, part| text + &part.split_once(':').map_or(part, |(_, rest)| rest).replacen('}', "", 1))
}
