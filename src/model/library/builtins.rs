//! The functions that MiniZinc has without an `include`.

use super::Parameter::*;
use super::{Function, Returns, f, gives, holds, native};

#[rustfmt::skip]
pub const BUILTINS: &[Function] = &[
    f("abs", "The number without its sign.", &[
        native(&[("number", Number)], Returns::Int),
        native(&[("number", Real)], Returns::Float),
    ]),
    f("array1d", "The values as a one-dimensional array.", &[
        native(&[("indices", FixedSet), ("values", Array)], Returns::Reshaped),
        native(&[("values", Array)], Returns::List),
    ]),
    f("array2d", "The values as a table, filled row by row.", &[
        native(&[("rows", FixedSet), ("columns", FixedSet), ("values", Array)], Returns::Reshaped),
    ]),
    f("array3d", "The values as a three-dimensional array, filled row by row.", &[
        native(&[("layers", FixedSet), ("rows", FixedSet), ("columns", FixedSet), ("values", Array)], Returns::Reshaped),
    ]),
    f("array4d", "The values as an array over four index sets.", &[
        native(&[("s1", FixedSet), ("s2", FixedSet), ("s3", FixedSet), ("s4", FixedSet), ("values", Array)], Returns::Reshaped),
    ]),
    f("array5d", "The values as an array over five index sets.", &[
        native(&[("s1", FixedSet), ("s2", FixedSet), ("s3", FixedSet), ("s4", FixedSet), ("s5", FixedSet), ("values", Array)], Returns::Reshaped),
    ]),
    f("array6d", "The values as an array over six index sets.", &[
        native(&[("s1", FixedSet), ("s2", FixedSet), ("s3", FixedSet), ("s4", FixedSet), ("s5", FixedSet), ("s6", FixedSet), ("values", Array)], Returns::Reshaped),
    ]),
    f("array2set", "The set of the values.", &[
        gives(&[("values", Numbers)], Returns::Elements, "{value | value in values}"),
    ]),
    f("array_intersect", "The elements that are in all of the sets.", &[native(&[("sets", Sets)], Returns::Elements)]),
    f("array_union", "The elements that are in any of the sets.", &[native(&[("sets", Sets)], Returns::Elements)]),
    f("assert", "Reports the message as an error unless the condition, on parameters, holds.", &[
        native(&[("condition", FixedTruth), ("message", Text)], Returns::FixedBool),
        native(&[("condition", FixedTruth), ("message", Text), ("result", Anything)], Returns::Same(2)),
    ]),
    f("bool2int", "1 if the condition holds, and 0 if not.", &[
        native(&[("condition", Truth)], Returns::Int),
        gives(&[("conditions", Truths)], Returns::Ints,
            "array1d(index_set(conditions), [bool2int(c) | c in conditions])"),
    ]),
    f("card", "The number of elements in the set.", &[native(&[("set", Set)], Returns::Int)]),
    f("ceil", "The least integer that is not below the number.", &[native(&[("number", Real)], Returns::FixedInt)]),
    f("clause", "One of the first conditions holds, or one of the others fails.", &[
        holds(&[("some", Truths), ("others", Truths)], "exists(some) \\/ not forall(others)"),
    ]),
    f("col", "One column of the table.", &[native(&[("table", ArrayOf(2)), ("index", FixedNumber)], Returns::Line(0))]),
    f("concat", "The texts as one.", &[native(&[("texts", Array)], Returns::Text)]),
    f("dom", "The values that the variable may take.", &[native(&[("variable", Number)], Returns::FixedElements)]),
    f("dom_array", "The values that any of the variables may take.", &[
        native(&[("variables", Numbers)], Returns::FixedElements),
    ]),
    f("dom_size", "How many values the variable may take.", &[
        gives(&[("variable", Number)], Returns::FixedInt, "card(dom(variable))"),
    ]),
    f("enum_next", "The member after this one.", &[
        native(&[("enum", FixedSet), ("member", Number)], Returns::MemberOfFirst),
        native(&[("member", Number)], Returns::Element),
    ]),
    f("enum_prev", "The member before this one.", &[
        native(&[("enum", FixedSet), ("member", Number)], Returns::MemberOfFirst),
        native(&[("member", Number)], Returns::Element),
    ]),
    f("exists", "At least one of the conditions holds.", &[native(&[("conditions", Truths)], Returns::Bool)]),
    f("exp", "e to the power of the number.", &[native(&[("number", Real)], Returns::Float)]),
    f("fix", "The value, which must not depend on a variable.", &[
        native(&[("value", Number)], Returns::FixedElement),
        native(&[("value", Set)], Returns::FixedElements),
        gives(&[("values", Numbers)], Returns::FixedList,
            "array1d(index_set(values), [fix(value) | value in values])"),
    ]),
    f("floor", "The greatest integer that is not above the number.", &[native(&[("number", Real)], Returns::FixedInt)]),
    f("forall", "Every one of the conditions holds.", &[native(&[("conditions", Truths)], Returns::Bool)]),
    f("has_element", "The value occurs in the array.", &[
        holds(&[("value", Number), ("values", Numbers)], "exists(other in values)(other = value)"),
    ]),
    f("has_index", "The array has this index.", &[
        holds(&[("index", Number), ("values", ArrayOf(1))], "index in index_set(values)"),
    ]),
    f("iffall", "An even number of the conditions hold.", &[native(&[("conditions", Truths)], Returns::Bool)]),
    f("implied_constraint", "The condition, marked as following from other constraints.", &[
        native(&[("condition", Truth)], Returns::Bool),
    ]),
    f("index_set", "The indices of a one-dimensional array.", &[
        native(&[("array", ArrayOf(1))], Returns::IndexSet(0)),
    ]),
    f("index_set_1of2", "The row indices of a table.", &[native(&[("table", ArrayOf(2))], Returns::IndexSet(0))]),
    f("index_set_2of2", "The column indices of a table.", &[native(&[("table", ArrayOf(2))], Returns::IndexSet(1))]),
    f("index_set_1of3", "The first index set of a three-dimensional array.", &[
        native(&[("array", ArrayOf(3))], Returns::IndexSet(0)),
    ]),
    f("index_set_2of3", "The second index set of a three-dimensional array.", &[
        native(&[("array", ArrayOf(3))], Returns::IndexSet(1)),
    ]),
    f("index_set_3of3", "The third index set of a three-dimensional array.", &[
        native(&[("array", ArrayOf(3))], Returns::IndexSet(2)),
    ]),
    f("index_set_1of4", "The first index set of a four-dimensional array.", &[
        native(&[("array", ArrayOf(4))], Returns::IndexSet(0)),
    ]),
    f("index_set_2of4", "The second index set of a four-dimensional array.", &[
        native(&[("array", ArrayOf(4))], Returns::IndexSet(1)),
    ]),
    f("index_set_3of4", "The third index set of a four-dimensional array.", &[
        native(&[("array", ArrayOf(4))], Returns::IndexSet(2)),
    ]),
    f("index_set_4of4", "The fourth index set of a four-dimensional array.", &[
        native(&[("array", ArrayOf(4))], Returns::IndexSet(3)),
    ]),
    f("int2float bool2float", "The same number, as a float.", &[native(&[("number", Number)], Returns::Float)]),
    f("is_fixed", "Whether the value is known without solving.", &[
        native(&[("value", Number)], Returns::FixedBool),
        gives(&[("value", Set)], Returns::FixedBool, "lb(value) = ub(value)"),
    ]),
    f("join", "The texts as one, with the separator between them.", &[
        native(&[("separator", Text), ("texts", Array)], Returns::Text),
    ]),
    f("lb", "A number that the variable is never below.", &[
        native(&[("variable", Number)], Returns::FixedElement),
        native(&[("variable", Set)], Returns::FixedElements),
    ]),
    f("lb_array", "A number that none of the variables is below.", &[
        native(&[("variables", Numbers)], Returns::FixedElement),
        gives(&[("variables", Sets)], Returns::FixedElements, "array_intersect(s in variables)(lb(s))"),
    ]),
    f("ub", "A number that the variable is never above.", &[
        native(&[("variable", Number)], Returns::FixedElement),
        native(&[("variable", Set)], Returns::FixedElements),
    ]),
    f("ub_array", "A number that none of the variables is above.", &[
        native(&[("variables", Numbers)], Returns::FixedElement),
        gives(&[("variables", Sets)], Returns::FixedElements, "array_union(s in variables)(ub(s))"),
    ]),
    f("length", "The number of elements in the array.", &[native(&[("array", Array)], Returns::FixedInt)]),
    f("ln", "The natural logarithm.", &[native(&[("number", Real)], Returns::Float)]),
    f("log", "The logarithm to this base.", &[native(&[("base", Real), ("number", Real)], Returns::Float)]),
    f("log10", "The logarithm to base 10.", &[native(&[("number", Real)], Returns::Float)]),
    f("log2", "The logarithm to base 2.", &[native(&[("number", Real)], Returns::Float)]),
    f("max", "The largest of the values.", &[
        native(&[("a", Number), ("b", Number)], Returns::Element),
        native(&[("values", Numbers)], Returns::Element),
        native(&[("values", Set)], Returns::Element),
        native(&[("a", Real), ("b", Real)], Returns::Float),
        native(&[("values", Reals)], Returns::Float),
    ]),
    f("min", "The smallest of the values.", &[
        native(&[("a", Number), ("b", Number)], Returns::Element),
        native(&[("values", Numbers)], Returns::Element),
        native(&[("values", Set)], Returns::Element),
        native(&[("a", Real), ("b", Real)], Returns::Float),
        native(&[("values", Reals)], Returns::Float),
    ]),
    f("pow", "The base to the power of the exponent.", &[
        native(&[("base", Number), ("exponent", Number)], Returns::Int),
        native(&[("base", Real), ("exponent", Real)], Returns::Float),
    ]),
    f("product", "The numbers multiplied together.", &[
        native(&[("numbers", Numbers)], Returns::Int),
        native(&[("numbers", Reals)], Returns::Float),
    ]),
    f("redundant_constraint", "The condition, marked as following from other constraints.", &[
        native(&[("condition", Truth)], Returns::Bool),
    ]),
    f("reverse", "The elements from last to first.", &[native(&[("array", ArrayOf(1))], Returns::Same(0))]),
    f("round", "The nearest integer.", &[native(&[("number", Real)], Returns::FixedInt)]),
    f("row", "One row of the table.", &[native(&[("table", ArrayOf(2)), ("index", FixedNumber)], Returns::Line(1))]),
    f("set2array", "The elements of the set, in increasing order.", &[native(&[("set", FixedSet)], Returns::List)]),
    f("show", "The value as text, for an output item or an assertion.", &[
        native(&[("value", Anything)], Returns::Text),
    ]),
    f("sin", "The sine of an angle in radians.", &[native(&[("angle", Real)], Returns::Float)]),
    f("asin", "The angle in radians that has this sine.", &[native(&[("number", Real)], Returns::Float)]),
    f("cos", "The cosine of an angle in radians.", &[native(&[("angle", Real)], Returns::Float)]),
    f("acos", "The angle in radians that has this cosine.", &[native(&[("number", Real)], Returns::Float)]),
    f("tan", "The tangent of an angle in radians.", &[native(&[("angle", Real)], Returns::Float)]),
    f("atan", "The angle in radians that has this tangent.", &[native(&[("number", Real)], Returns::Float)]),
    f("sort_by", "The values, in the increasing order of their keys.", &[
        gives(&[("values", ArrayOf(1)), ("keys", FixedNumbers)], Returns::List,
            "[values[i] | i in arg_sort(keys)]"),
    ]),
    f("sqrt", "The square root.", &[native(&[("number", Real)], Returns::Float)]),
    f("sum", "The numbers added up.", &[
        native(&[("numbers", Numbers)], Returns::Int),
        gives(&[("numbers", Set)], Returns::Int, "sum(number in numbers)(number)"),
        native(&[("numbers", Reals)], Returns::Float),
    ]),
    f("symmetry_breaking_constraint", "The condition, marked as ruling out only mirror images of other solutions.", &[
        native(&[("condition", Truth)], Returns::Bool),
    ]),
    f("to_enum", "The member at that position, counted from 1.", &[
        native(&[("enum", FixedSet), ("position", Number)], Returns::MemberOfFirst),
    ]),
    f("trace", "True, or the result. MiniZinc also prints the message.", &[
        native(&[("message", Text)], Returns::FixedBool),
        native(&[("message", Text), ("result", Anything)], Returns::Same(1)),
    ]),
    f("xorall", "An odd number of the conditions hold.", &[native(&[("conditions", Truths)], Returns::Bool)]),
];
