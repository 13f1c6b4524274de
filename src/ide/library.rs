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
        "all_different_except" => "alldifferent_except",
        "all_different_except_0" => "alldifferent_except_0",
        _ => name,
    };
    FUNCTIONS.iter().find(|function| function.name == name)
}

const fn f(name: &'static str, forms: &'static [&'static str], summary: &'static str) -> Function {
    Function { name, forms, summary }
}

const OVER_CONDITIONS: &[&str] = &["(i in set)(condition)", "(conditions)"];

#[rustfmt::skip]
pub const FUNCTIONS: &[Function] = &[
    f("abs", &["(number)"], "The number without its sign."),
    f("all_equal", &["(values)"], "The values are all the same."),
    f("alldifferent", &["(values)"], "No two of the values are the same."),
    f("alldifferent_except", &["(values, exceptions)"], "No two of the values are the same, unless they are in the set of exceptions."),
    f("alldifferent_except_0", &["(values)"], "No two of the values are the same, unless they are 0."),
    f("array1d", &["(indices, values)", "(values)"], "The values as a one-dimensional array."),
    f("array2d", &["(rows, columns, values)"], "The values as a table, filled row by row."),
    f("array3d", &["(layers, rows, columns, values)"], "The values as a three-dimensional array, filled row by row."),
    f("array4d", &["(s1, s2, s3, s4, values)"], "The values as an array over four index sets."),
    f("array5d", &["(s1, s2, s3, s4, s5, values)"], "The values as an array over five index sets."),
    f("array6d", &["(s1, s2, s3, s4, s5, s6, values)"], "The values as an array over six index sets."),
    f("array_intersect", &["(sets)"], "The elements that are in all of the sets."),
    f("array_union", &["(sets)"], "The elements that are in any of the sets."),
    f("assert", &["(condition, message)", "(condition, message, result)"], "Reports the message as an error unless the condition, on parameters, holds."),
    f("at_least", &["(times, values, wanted)"], "The wanted value occurs at least that many times."),
    f("at_most", &["(times, values, wanted)"], "The wanted value occurs at most that many times."),
    f("bool2int", &["(condition)"], "1 if the condition holds, and 0 if not."),
    f("card", &["(set)"], "The number of elements in the set."),
    f("circuit", &["(successors)"], "Following the successors visits every index, in one round trip."),
    f("col", &["(table, index)"], "One column of the table."),
    f("concat", &["(texts)"], "The texts as one."),
    f("count", &["(values, wanted)", "(values, wanted, times)", "(i in set)(condition)"], "How many of the values equal the wanted one, or how often the condition holds."),
    f("count_eq", &["(values, wanted, n)"], "n equals the number of times that the wanted value occurs."),
    f("count_geq", &["(values, wanted, n)"], "n is at least the number of times that the wanted value occurs."),
    f("count_gt", &["(values, wanted, n)"], "n is more than the number of times that the wanted value occurs."),
    f("count_leq", &["(values, wanted, n)"], "n is at most the number of times that the wanted value occurs."),
    f("count_lt", &["(values, wanted, n)"], "n is less than the number of times that the wanted value occurs."),
    f("count_neq", &["(values, wanted, n)"], "n differs from the number of times that the wanted value occurs."),
    f("cumulative", &["(starts, durations, demands, capacity)"], "The tasks that run at any one time demand no more than the capacity."),
    f("decreasing", &["(values)"], "No value is larger than the one before it."),
    f("disjunctive", &["(starts, durations)"], "No two of the tasks overlap in time."),
    f("disjunctive_strict", &["(starts, durations)"], "No two of the tasks overlap, and a task of no duration is not inside another."),
    f("dom", &["(variable)"], "The values that the variable may take."),
    f("dom_array", &["(variables)"], "The values that any of the variables may take."),
    f("enum_next", &["(enum, member)"], "The member after this one."),
    f("enum_prev", &["(enum, member)"], "The member before this one."),
    f("exactly", &["(times, values, wanted)"], "The wanted value occurs exactly that many times."),
    f("exists", OVER_CONDITIONS, "At least one of the conditions holds."),
    f("fix", &["(value)"], "The value, which must not depend on a variable."),
    f("forall", OVER_CONDITIONS, "Every one of the conditions holds."),
    f("global_cardinality", &["(values, wanted)", "(values, wanted, counts)", "(values, wanted, least, most)"], "Each wanted value occurs among the values as often as its count says."),
    f("global_cardinality_closed", &["(values, wanted, counts)", "(values, wanted, least, most)"], "Like global_cardinality, and only wanted values occur."),
    f("global_cardinality_low_up", &["(values, wanted, least, most)"], "Each wanted value occurs a number of times within its two bounds."),
    f("global_cardinality_low_up_closed", &["(values, wanted, least, most)"], "Like global_cardinality_low_up, and only wanted values occur."),
    f("iffall", &["(conditions)"], "An even number of the conditions hold."),
    f("implied_constraint", &["(condition)"], "The condition, marked as following from other constraints."),
    f("increasing", &["(values)"], "No value is smaller than the one before it."),
    f("index_set", &["(array)"], "The indices of a one-dimensional array."),
    f("index_set_1of2", &["(table)"], "The row indices of a table."),
    f("index_set_1of3", &["(array)"], "The first index set of a three-dimensional array."),
    f("index_set_2of2", &["(table)"], "The column indices of a table."),
    f("index_set_2of3", &["(array)"], "The second index set of a three-dimensional array."),
    f("index_set_3of3", &["(array)"], "The third index set of a three-dimensional array."),
    f("inverse", &["(f, g)"], "f[i] = j exactly when g[j] = i."),
    f("is_fixed", &["(value)"], "Whether the value is known without solving."),
    f("join", &["(separator, texts)"], "The texts as one, with the separator between them."),
    f("lb", &["(variable)"], "A number that the variable is never below."),
    f("lb_array", &["(variables)"], "A number that none of the variables is below."),
    f("length", &["(array)"], "The number of elements in the array."),
    f("lex_greater", &["(first, second)"], "The first array comes strictly after the second in dictionary order."),
    f("lex_greatereq", &["(first, second)"], "The first array equals the second, or comes after it in dictionary order."),
    f("lex_less", &["(first, second)"], "The first array comes strictly before the second in dictionary order."),
    f("lex_lesseq", &["(first, second)"], "The first array equals the second, or comes before it in dictionary order."),
    f("max", &["(a, b)", "(values)", "(i in set)(value)"], "The largest of the values."),
    f("min", &["(a, b)", "(values)", "(i in set)(value)"], "The smallest of the values."),
    f("pow", &["(base, exponent)"], "The base to the power of the exponent."),
    f("product", &["(i in set)(number)", "(numbers)"], "The numbers multiplied together."),
    f("redundant_constraint", &["(condition)"], "The condition, marked as following from other constraints."),
    f("reverse", &["(array)"], "The elements from last to first."),
    f("row", &["(table, index)"], "One row of the table."),
    f("set2array", &["(set)"], "The elements of the set, in increasing order."),
    f("show", &["(value)"], "The value as text, for an output item or an assertion."),
    f("sort", &["(numbers)"], "The numbers in increasing order."),
    f("strictly_decreasing", &["(values)"], "Each value is smaller than the one before it."),
    f("strictly_increasing", &["(values)"], "Each value is larger than the one before it."),
    f("sum", &["(i in set)(number)", "(numbers)"], "The numbers added up."),
    f("symmetry_breaking_constraint", &["(condition)"], "The condition, marked as ruling out only mirror images of other solutions."),
    f("table", &["(values, rows)"], "The values, in order, equal one of the rows."),
    f("to_enum", &["(enum, position)"], "The member at that position, counted from 1."),
    f("trace", &["(message)", "(message, result)"], "True, or the result. MiniZinc also prints the message."),
    f("ub", &["(variable)"], "A number that the variable is never above."),
    f("ub_array", &["(variables)"], "A number that none of the variables is above."),
    f("xorall", &["(conditions)"], "An odd number of the conditions hold."),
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
        "common" => "The built-in rules: counts, sums, sequences and pairs, in the model's own names and data.",
        "comparisons" => "=, !=, <, <=, > and >= between any two variables of one type.",
        "accept" => "An example in which nothing is wrong. It may leave variables out, and counts as a yes.",
        "reject" => "An example that breaks a constraint on the variables shown. It counts as a no.",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::library::{SIGNATURES, signatures};

    #[test]
    fn describes_exactly_the_functions_that_models_may_use() {
        let names = SIGNATURES.iter().flat_map(|signature| signature.names);
        assert_eq!(names.filter(|name| function(name).is_none()).collect::<Vec<_>>(), [&""; 0]);
        assert!(FUNCTIONS.iter().all(|function| signatures(function.name).next().is_some()));
    }
}
