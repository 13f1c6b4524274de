use itertools::Itertools;

use super::index;

fn colours(text: &str) -> String {
    let tokens = index(text).semantic_tokens();
    let star = |is_declaration| if is_declaration { "*" } else { "" };
    tokens.iter().map(|t| format!("{}:{:?}{}", &text[t.span.range()], t.kind, star(t.is_declaration))).join(" ")
}

#[test]
fn names_take_the_colour_of_what_they_refer_to() {
    assert_eq!(
        colours("var bool: learned; learned learned = abs(y) + 1;"),
        "var:Keyword bool:Type learned:Symbol(Variable)* learned:Keyword learned:Symbol(Variable) =:Operator \
         abs:Builtin +:Operator 1:Number"
    );
    assert_eq!(
        colours("language { comparisons; ?x < k | k in S }"),
        "language:Keyword comparisons:Keyword ?x:Symbol(Placeholder)* <:Operator k:Symbol(Local) k:Symbol(Local)* in:Keyword"
    );
}

#[test]
fn a_comment_is_cut_into_lines() {
    assert_eq!(colours("/* a\r\n\r\nb */ output \"s\""), "/* a:Comment b */:Comment output:Keyword \"s\":String");
}
