//! What the editor says about the standard library and the keywords.

pub struct Function {
    pub name: &'static str,
    /// What follows the name in each way of calling it.
    forms: &'static [&'static str],
    pub summary: &'static str,
}

impl Function {
    pub fn signatures(&self) -> impl Iterator<Item = String> {
        self.forms.iter().map(|form| format!("{}{form}", self.name))
    }

    /// Whether it is mostly called with generators, as `forall` is.
    pub fn takes_generators(&self) -> bool {
        self.forms[0].contains(")(")
    }
}

pub fn function(name: &str) -> Option<&'static Function> {
    // MiniZinc has both spellings of these.
    let name = match name {
        "all_different" => "alldifferent",
        "all_different_except_0" => "alldifferent_except_0",
        _ => name,
    };
    FUNCTIONS.iter().find(|function| function.name == name)
}

const fn f(name: &'static str, forms: &'static [&'static str], summary: &'static str) -> Function {
    Function { name, forms, summary }
}

const OVER_CONDITIONS: &[&str] = &["(i in set)(condition)", "(conditions)"];
const OVER_NUMBERS: &[&str] = &["(i in set)(number)", "(numbers)"];

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    f("abs", &["(number)"], "The number without its sign."),
    f("all_equal", &["(values)"], "The values are all the same."),
    f("alldifferent", &["(values)"], "No two of the values are the same."),
    f("alldifferent_except_0", &["(values)"], "No two of the values are the same, unless they are 0."),
    f("array1d", &["(indices, values)", "(values)"], "The values as a one-dimensional array."),
    f("array2d", &["(rows, columns, values)"], "The values as a table, filled row by row."),
    f("array3d", &["(layers, rows, columns, values)"], "The values as a three-dimensional array, filled row by row."),
    f("assert", &["(condition, message)", "(condition, message, result)"], "Reports the message as an error unless the condition, on parameters, holds."),
    f("bool2int", &["(condition)"], "1 if the condition holds, and 0 if not."),
    f("card", &["(set)"], "The number of elements in the set."),
    f("count", &["(values, wanted)", "(values, wanted, times)", "(i in set)(condition)"], "How many of the values equal the wanted one, or how often the condition holds."),
    f("cumulative", &["(starts, durations, demands, capacity)"], "The tasks that run at any one time demand no more than the capacity."),
    f("decreasing", &["(values)"], "No value is larger than the one before it."),
    f("disjunctive", &["(starts, durations)"], "No two of the tasks overlap in time."),
    f("exists", OVER_CONDITIONS, "At least one of the conditions holds."),
    f("forall", OVER_CONDITIONS, "Every one of the conditions holds."),
    f("global_cardinality", &["(values, wanted, counts)"], "Each wanted value occurs among the values as often as its count says."),
    f("increasing", &["(values)"], "No value is smaller than the one before it."),
    f("index_set", &["(array)"], "The indices of a one-dimensional array."),
    f("index_set_1of2", &["(table)"], "The row indices of a table."),
    f("index_set_2of2", &["(table)"], "The column indices of a table."),
    f("inverse", &["(f, g)"], "f[i] = j exactly when g[j] = i."),
    f("length", &["(array)"], "The number of elements in the array."),
    f("lex_less", &["(first, second)"], "The first array comes strictly before the second in dictionary order."),
    f("max", &["(a, b)", "(values)", "(i in set)(value)"], "The largest of the values."),
    f("min", &["(a, b)", "(values)", "(i in set)(value)"], "The smallest of the values."),
    f("show", &["(value)"], "The value as text, for an output item or an assertion."),
    f("sum", OVER_NUMBERS, "The numbers added up."),
    f("table", &["(values, rows)"], "The values, in order, equal one of the rows."),
];

/// For the words that MiniZinc lacks, and for the one that `learned` is defined by.
pub fn keyword_summary(word: &str) -> Option<&'static str> {
    Some(match word {
        "constraint" => "A constraint that you know. It is never asked about and never changed.",
        "learned" => {
            "A constraint that was found by asking, and may still be merged, rewritten or retracted. \
             Change the word to \"constraint\" to make it yours."
        }
        "language" => "What a missing constraint may look like. Each entry gives candidates to ask about.",
        "comparisons" => "=, !=, <, <=, > and >= between any two variables of one type.",
        "accept" => "An example in which nothing is wrong. It may leave variables out, and counts as a yes.",
        "reject" => "An example that breaks a constraint on the variables shown. It counts as a no.",
        _ => return None,
    })
}
