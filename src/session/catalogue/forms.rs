//! The kinds of constraint that can be proposed.

use itertools::Itertools;

use crate::model::{self, CompareOp, Sources, Term, Value, VarId, make};

pub const PLACEHOLDERS: [&str; 4] = ["?x", "?y", "?z", "?w"];

/// In `text`, the placeholders are the variables, and `#k` and `#a` the parameters.
pub struct Template {
    pub text: &'static str,
    pub sorts: &'static [Sort],
    pub parameter: Parameter,
    /// How surprising it would be, in natural logarithms of the odds.
    pub rarity: f64,
}

/// What a variable must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Number,
    Boolean,
    /// A number or an enum member.
    Value,
    /// Of the first variable's type.
    Alike,
}

/// What `#k` stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Absent,
    /// A number that is added to one side of a comparison, or is that side.
    Limit,
    /// The size of a block or a period.
    Period,
    /// A value of the last variable. `#a` is one of the first.
    Member,
}

/// A template's text as a term. Its variables come first, and then `#a` and `#k`.
pub struct Meaning(Term);

impl Template {
    pub fn meaning(&self) -> Meaning {
        const NUMBER: &str = "-1000000..1000000";
        let domains = self.sorts.iter().map(|&sort| if sort == Boolean { "bool" } else { NUMBER });
        let variables = PLACEHOLDERS.into_iter().zip(domains).chain([("#a", NUMBER), ("#k", NUMBER)]);
        let declarations = variables.map(|(name, domain)| format!("var {domain}: {name};")).join(" ");
        let text = format!("{declarations} constraint {};", self.text).replace(['?', '#'], "");
        let model = model::build(Sources::of_text(&text), &|| false).model.expect("each form is sound");
        Meaning(make::all(model.known.iter().flat_map(|item| &item.parts).map(|part| part.term.clone())))
    }
}

fn value_of(values: &[Value], a: Value, k: Value) -> impl Fn(VarId) -> Value {
    move |var| values.get(var.index()).copied().unwrap_or(if var.index() == values.len() { a } else { k })
}

impl Meaning {
    pub fn holds(&self, values: &[Value], a: Value, k: Value) -> bool {
        self.0.holds(&value_of(values, a, k))
    }

    /// For a `Limit` on so many variables: the same as `quantity op #k`.
    pub fn solved(&self, arity: usize) -> Option<(impl Fn(&[Value]) -> Value, CompareOp)> {
        let Term::Compare(op, left, right) = &self.0 else { return None };
        let excess = move |values: &[Value], k| {
            let [left, right] = [left, right].map(|side| side.value(&value_of(values, 0, k)).unwrap_or_default());
            left - right
        };
        let is_on_the_right = excess(&vec![0; arity], 1) < excess(&vec![0; arity], 0);
        let (sign, op) = if is_on_the_right { (1, *op) } else { (-1, op.mirrored()) };
        Some((move |values: &[Value]| sign * excess(values, 0), op))
    }
}

use Parameter::{Absent, Limit, Member, Period};
use Sort::{Alike, Boolean, Number};

const fn form(text: &'static str, sorts: &'static [Sort], parameter: Parameter, rarity: f64) -> Template {
    Template { text, sorts, parameter, rarity }
}

const TWO: &[Sort] = &[Number; 2];
const THREE: &[Sort] = &[Number; 3];
const FOUR: &[Sort] = &[Number; 4];

pub const FORMS: &[Template] = &[
    // Bounds
    form("?x <= #k", &[Number], Limit, 0.0),
    form("?x >= #k", &[Number], Limit, 0.0),
    form("?x != #k", &[Number], Limit, 0.0),
    form("?x != #k", &[Sort::Value], Member, 1.0),
    form("?x mod #k = 0", &[Number], Period, 2.0),
    form("?x", &[Boolean], Absent, 0.0),
    form("not ?x", &[Boolean], Absent, 0.0),
    // Comparisons
    form("?x != ?y", &[Sort::Value, Alike], Absent, 0.0),
    form("?x = ?y", &[Sort::Value, Alike], Absent, 0.5),
    form("?x <= ?y", &[Sort::Value, Alike], Absent, 0.5),
    form("?x < ?y", &[Sort::Value, Alike], Absent, 0.5),
    // Offsets
    form("?x + #k <= ?y", TWO, Limit, 0.5),
    form("?x + #k = ?y", TWO, Limit, 1.5),
    form("?x + #k != ?y", TWO, Limit, 1.5),
    // Distances
    form("abs(?x - ?y) >= #k", TWO, Limit, 0.5),
    form("abs(?x - ?y) <= #k", TWO, Limit, 1.0),
    form("abs(?x - ?y) = #k", TWO, Limit, 1.5),
    form("abs(?x - ?y) != #k", TWO, Limit, 1.0),
    form("abs(?x - ?y) != abs(?x - ?z)", THREE, Absent, 2.0),
    form("abs(?x - ?y) != abs(?z - ?w)", FOUR, Absent, 1.0),
    // Sums
    form("?x + ?y <= #k", TWO, Limit, 1.0),
    form("?x + ?y >= #k", TWO, Limit, 1.0),
    form("?x + ?y = #k", TWO, Limit, 1.5),
    form("?x + ?y != #k", TWO, Limit, 2.0),
    form("?x + ?y <= ?z", THREE, Absent, 1.5),
    form("?x + ?y >= ?z", THREE, Absent, 2.0),
    form("?x + ?y = ?z", THREE, Absent, 1.5),
    form("?x + ?y != ?z", THREE, Absent, 1.5),
    form("?x + ?y + ?z <= #k", THREE, Limit, 0.5),
    form("?x + ?y + ?z >= #k", THREE, Limit, 0.5),
    form("?x + ?y + ?z = #k", THREE, Limit, 1.0),
    form("?x + ?y <= ?z + ?w", FOUR, Absent, 2.5),
    form("?x + ?y = ?z + ?w", FOUR, Absent, 2.5),
    // Blocks
    form("?x div #k != ?y div #k", TWO, Period, 1.0),
    form("?x div #k = ?y div #k", TWO, Period, 1.5),
    form("(?x - 1) div #k != (?y - 1) div #k", TWO, Period, 1.0),
    form("(?x - 1) div #k = (?y - 1) div #k", TWO, Period, 1.5),
    form("?x mod #k != ?y mod #k", TWO, Period, 2.5),
    form("?x mod #k = ?y mod #k", TWO, Period, 2.5),
    // Implications
    form("?x -> ?y", &[Boolean; 2], Absent, 0.0),
    form("?x \\/ ?y", &[Boolean; 2], Absent, 0.0),
    form("not (?x /\\ ?y)", &[Boolean; 2], Absent, 0.0),
    form("?x \\/ ?y \\/ ?z", &[Boolean; 3], Absent, 0.5),
    form("?x -> ?y \\/ ?z", &[Boolean; 3], Absent, 0.5),
    form("?x /\\ ?y -> ?z", &[Boolean; 3], Absent, 0.5),
    form("not (?x /\\ ?y /\\ ?z)", &[Boolean; 3], Absent, 0.5),
    form("?x -> ?y != #k", &[Boolean, Sort::Value], Member, 1.0),
    form("?x -> ?y <= #k", &[Boolean, Number], Member, 1.0),
    form("?x -> ?y >= #k", &[Boolean, Number], Member, 1.0),
    form("?y = #k -> ?x", &[Boolean, Sort::Value], Member, 1.0),
    form("?y >= #k -> ?x", &[Boolean, Number], Member, 1.0),
    form("?x = #a -> ?y != #k", &[Sort::Value; 2], Member, 2.5),
    form("?x = #a -> ?y = #k", &[Sort::Value; 2], Member, 3.5),
    form("?x >= #a -> ?y >= #k", TWO, Member, 4.0),
    form("?x -> ?y != ?z", &[Boolean, Sort::Value, Sort::Value], Absent, 1.5),
    form("?x -> ?y <= ?z", &[Boolean, Number, Number], Absent, 1.5),
    form("?x = ?y -> ?x != ?z", &[Sort::Value, Alike, Alike], Absent, 1.0),
    form("?x = ?y -> ?z != ?w", &[Sort::Value, Alike, Sort::Value, Sort::Value], Absent, 1.0),
];
