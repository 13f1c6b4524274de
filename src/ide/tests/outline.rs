use super::index;
use crate::ide::OutlineItem;

fn lines(items: &[OutlineItem], indent: &str) -> String {
    let line = |item: &OutlineItem| {
        format!("{indent}{:?} {} ({})\n{}", item.kind, item.name, item.detail, lines(&item.children, "  "))
    };
    items.iter().map(line).collect()
}

#[test]
fn lists_items_with_their_members_and_entries() {
    let model = "include \"globals.mzn\"; enum E = {a}; int: n; n = 2; var 1..n: x; var 1..3 y; test p(int: k);
        constraint x >\n 1; language { comparisons; ?x < ; } accept { x = 2 }; learned x < 3; solve satisfy;";
    let expected = "\
Symbol(Enum) E (enum)
  Symbol(EnumMember) a ()
Symbol(Parameter) n (int)
Symbol(Parameter) n (= 2)
Symbol(Variable) x (var 1..n)
Symbol(Variable) y ()
Symbol(Function) p (test)
Constraint x > 1 (constraint)
Language language ()
  Entry comparisons ()
  Entry ?x < ()
Example accept ({ x = 2 })
Learned x < 3 (learned)
Other solve (satisfy)
";
    assert_eq!(lines(&index(model).outline(), ""), expected);
}
