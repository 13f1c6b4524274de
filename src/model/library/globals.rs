//! Global constraints, and the functions that go with them. MiniZinc knows them only after an `include`.

use super::Parameter::*;
use super::{Function, Returns, f, gives, holds, native};

#[rustfmt::skip]
pub const GLOBALS: &[Function] = &[
    f("all_disjoint", "No two of the sets share a member.", &[
        holds(&[("sets", Sets)],
            "forall(i, j in index_set(sets) where i < j)(disjoint(sets[i], sets[j]))"),
    ]),
    f("all_equal", "The values are all the same.", &[
        native(&[("values", Numbers)], Returns::Bool),
        holds(&[("sets", Sets)],
            "forall(i in index_set(sets) where i > min(index_set(sets)))(sets[i - 1] = sets[i])"),
    ]),
    f("alldifferent all_different", "No two of the values are the same.", &[
        native(&[("values", Numbers)], Returns::Bool),
        holds(&[("sets", Sets)], "forall(i, j in index_set(sets) where i < j)(sets[i] != sets[j])"),
    ]),
    f("alldifferent_except all_different_except", "No two of the values are the same, unless they are in the set of exceptions.", &[
        native(&[("values", Numbers), ("exceptions", FixedSet)], Returns::Bool),
    ]),
    f("alldifferent_except_0 all_different_except_0", "No two of the values are the same, unless they are 0.", &[
        native(&[("values", Numbers)], Returns::Bool),
    ]),
    f("among", "How many of the values are in the set.", &[
        gives(&[("values", Numbers), ("wanted", FixedSet)], Returns::Int, "sum(value in values)(value in wanted)"),
        holds(&[("n", Number), ("values", Numbers), ("wanted", FixedSet)], "among(values, wanted) = n"),
    ]),
    f("arg_max", "The first index of the largest value.", &[
        gives(&[("values", Sequence)], Returns::Index,
            "let { any: best = max(values); any: last = max(index_set(values)) } in min(i in index_set(values))(if \
             values[i] = best then i else last endif)"),
    ]),
    f("arg_min", "The first index of the smallest value.", &[
        gives(&[("values", Sequence)], Returns::Index,
            "let { any: best = min(values); any: last = max(index_set(values)) } in min(i in index_set(values))(if \
             values[i] = best then i else last endif)"),
    ]),
    f("arg_sort", "The indices in the increasing order of their values. Equal values keep their order.", &[
        gives(&[("values", Sequence)], Returns::Indices,
            "let { any: I = index_set(values); any: before = array1d(I, [sum(j in I)(if j < i then values[j] <= \
             values[i] else j > i /\\ values[j] < values[i] endif) | i in I]) } in [sum(i in I)(i * (before[i] = \
             k)) | k in 0..length(values) - 1]"),
        holds(&[("values", Sequence), ("order", Sequence)], "array1d(order) = arg_sort(values)"),
    ]),
    f("at_least atleast", "The wanted value occurs at least that many times.", &[
        holds(&[("times", FixedNumber), ("values", Numbers), ("wanted", FixedNumber)],
            "count(values, wanted) >= times"),
        holds(&[("times", FixedNumber), ("values", Sets), ("wanted", FixedSet)],
            "sum(s in values)(s = wanted) >= times"),
    ]),
    f("at_most atmost", "The wanted value occurs at most that many times.", &[
        holds(&[("times", FixedNumber), ("values", Numbers), ("wanted", FixedNumber)],
            "count(values, wanted) <= times"),
        holds(&[("times", FixedNumber), ("values", Sets), ("wanted", FixedSet)],
            "sum(s in values)(s = wanted) <= times"),
    ]),
    f("exactly", "The wanted value occurs exactly that many times.", &[
        holds(&[("times", FixedNumber), ("values", Numbers), ("wanted", FixedNumber)],
            "count(values, wanted) = times"),
        holds(&[("times", FixedNumber), ("values", Sets), ("wanted", FixedSet)],
            "sum(s in values)(s = wanted) = times"),
    ]),
    f("at_most1 atmost1", "No two of the sets share more than one member.", &[
        holds(&[("sets", Sets)],
            "forall(i, j in index_set(sets) where i < j)(card(sets[i] intersect sets[j]) <= 1)"),
    ]),
    f("bin_packing", "Each item goes into its bin, and no bin holds more weight than the capacity.", &[
        holds(&[("capacity", FixedNumber), ("bins", Sequence), ("weights", FixedNumbers)],
            "forall(b in dom_array(bins))(sum(i in index_set(bins))(weights[i] * (bins[i] = b)) <= capacity)"),
    ]),
    f("bin_packing_capa", "Each item goes into its bin, and no bin holds more weight than its own capacity.", &[
        holds(&[("capacities", FixedNumbers), ("bins", Sequence), ("weights", FixedNumbers)],
            "forall(b in bins)(b in index_set(capacities)) /\\ forall(b in index_set(capacities))(sum(i in \
             index_set(bins))(weights[i] * (bins[i] = b)) <= capacities[b])"),
    ]),
    f("bin_packing_load", "The weight in each bin, when each item goes into its bin.", &[
        holds(&[("loads", Sequence), ("bins", Sequence), ("weights", FixedNumbers)],
            "forall(b in bins)(b in index_set(loads)) /\\ forall(b in index_set(loads))(loads[b] = sum(i in \
             index_set(bins))(weights[i] * (bins[i] = b)))"),
        gives(&[("bins", Sequence), ("weights", FixedNumbers)], Returns::Ints,
            "let { any: B = lb_array(bins)..ub_array(bins) } in array1d(B, [sum(i in index_set(bins))(weights[i] * \
             (bins[i] = b)) | b in B])"),
    ]),
    f("circuit", "Following the successors visits every index, in one round trip.", &[
        native(&[("successors", Sequence)], Returns::Bool),
    ]),
    f("cost_regular", "As regular, and the costs of the transitions taken add up to the total.", &[
        native(&[("values", Sequence), ("states", FixedNumber), ("symbols", FixedNumber), ("next", FixedGrid), ("start", FixedNumber), ("accepting", FixedSet), ("costs", FixedGrid), ("total", Number)], Returns::Bool),
    ]),
    f("count", "How many of the values equal the wanted one, or how often the condition holds.", &[
        native(&[("values", Numbers), ("wanted", Number)], Returns::Int),
        holds(&[("values", Numbers), ("wanted", Number), ("times", Number)],
            "count(values, wanted) = times"),
        native(&[("conditions", Truths)], Returns::Int),
    ]),
    f("count_eq", "n equals the number of times that the wanted value occurs.", &[
        holds(&[("values", Numbers), ("wanted", Number), ("n", Number)], "count(values, wanted) = n"),
    ]),
    f("count_geq", "n is at least the number of times that the wanted value occurs.", &[
        holds(&[("values", Numbers), ("wanted", Number), ("n", Number)], "count(values, wanted) <= n"),
    ]),
    f("count_gt", "n is more than the number of times that the wanted value occurs.", &[
        holds(&[("values", Numbers), ("wanted", Number), ("n", Number)], "count(values, wanted) < n"),
    ]),
    f("count_leq", "n is at most the number of times that the wanted value occurs.", &[
        holds(&[("values", Numbers), ("wanted", Number), ("n", Number)], "count(values, wanted) >= n"),
    ]),
    f("count_lt", "n is less than the number of times that the wanted value occurs.", &[
        holds(&[("values", Numbers), ("wanted", Number), ("n", Number)], "count(values, wanted) > n"),
    ]),
    f("count_neq", "n differs from the number of times that the wanted value occurs.", &[
        holds(&[("values", Numbers), ("wanted", Number), ("n", Number)], "count(values, wanted) != n"),
    ]),
    f("cumulative", "The tasks that run at any one time demand no more than the capacity.", &[
        native(&[("starts", Sequence), ("durations", Sequence), ("demands", Sequence), ("capacity", Number)], Returns::Bool),
    ]),
    f("decreasing", "No value is larger than the one before it.", &[
        native(&[("values", Numbers)], Returns::Bool),
        holds(&[("sets", Sets)],
            "forall(i in index_set(sets) where i > min(index_set(sets)))(sets[i - 1] >= sets[i])"),
    ]),
    f("diffn", "No two of the rectangles overlap.", &[
        holds(&[("x", Sequence), ("y", Sequence), ("width", Sequence), ("height", Sequence)],
            "forall(i, j in index_set(x) where i < j)(x[i] + width[i] <= x[j] \\/ x[j] + width[j] <= x[i] \\/ y[i] \
             + height[i] <= y[j] \\/ y[j] + height[j] <= y[i])"),
    ]),
    f("diffn_k", "No two of the boxes overlap. Each row is a box, and each column a dimension.", &[
        holds(&[("corner", Grid), ("size", Grid)],
            "forall(i, j in index_set_1of2(corner) where i < j)(exists(d in index_set_2of2(corner))( corner[i, d] + \
             size[i, d] <= corner[j, d] \\/ corner[j, d] + size[j, d] <= corner[i, d]))"),
    ]),
    f("diffn_nonstrict", "No two of the rectangles overlap, unless one has no area.", &[
        holds(&[("x", Sequence), ("y", Sequence), ("width", Sequence), ("height", Sequence)],
            "forall(i, j in index_set(x) where i < j)(0 in [width[i], width[j], height[i], height[j]] \\/ x[i] + \
             width[i] <= x[j] \\/ x[j] + width[j] <= x[i] \\/ y[i] + height[i] <= y[j] \\/ y[j] + height[j] <= \
             y[i])"),
    ]),
    f("disjoint", "The two sets share no member.", &[
        holds(&[("a", Set), ("b", Set)], "forall(v in ub(a) intersect ub(b))(not (v in a /\\ v in b))"),
    ]),
    f("disjunctive", "No two of the tasks overlap in time.", &[
        native(&[("starts", Sequence), ("durations", Sequence)], Returns::Bool),
    ]),
    f("disjunctive_strict", "No two of the tasks overlap, and a task of no duration is not inside another.", &[
        native(&[("starts", Sequence), ("durations", Sequence)], Returns::Bool),
    ]),
    f("distribute", "How often each wanted value, which may be a variable, occurs among the values.", &[
        holds(&[("counts", Numbers), ("wanted", Numbers), ("values", Numbers)],
            "counts = distribute(wanted, values)"),
        gives(&[("wanted", Numbers), ("values", Numbers)], Returns::Ints,
            "array1d(index_set(wanted), [count(values, w) | w in wanted])"),
    ]),
    f("element", "The array has this value at this index.", &[
        holds(&[("index", Number), ("values", Sequence), ("value", Number)], "value = values[index]"),
        holds(&[("index", Number), ("values", Sets), ("value", Set)], "value = values[index]"),
    ]),
    f("global_cardinality", "Each wanted value occurs among the values as often as its count says.", &[
        native(&[("values", Numbers), ("wanted", FixedNumbers)], Returns::Ints),
        native(&[("values", Numbers), ("wanted", FixedNumbers), ("counts", Numbers)], Returns::Bool),
        native(&[("values", Numbers), ("wanted", FixedNumbers), ("least", FixedNumbers), ("most", FixedNumbers)], Returns::Bool),
    ]),
    f("global_cardinality_closed", "Like global_cardinality, and only wanted values occur.", &[
        native(&[("values", Numbers), ("wanted", FixedNumbers), ("counts", Numbers)], Returns::Bool),
        native(&[("values", Numbers), ("wanted", FixedNumbers), ("least", FixedNumbers), ("most", FixedNumbers)], Returns::Bool),
    ]),
    f("global_cardinality_low_up", "Each wanted value occurs a number of times within its two bounds.", &[
        native(&[("values", Numbers), ("wanted", FixedNumbers), ("least", FixedNumbers), ("most", FixedNumbers)], Returns::Bool),
    ]),
    f("global_cardinality_low_up_closed", "Like global_cardinality_low_up, and only wanted values occur.", &[
        native(&[("values", Numbers), ("wanted", FixedNumbers), ("least", FixedNumbers), ("most", FixedNumbers)], Returns::Bool),
    ]),
    f("increasing", "No value is smaller than the one before it.", &[
        native(&[("values", Numbers)], Returns::Bool),
        holds(&[("sets", Sets)],
            "forall(i in index_set(sets) where i > min(index_set(sets)))(sets[i - 1] <= sets[i])"),
    ]),
    f("int_set_channel", "values[i] = j exactly when i is in sets[j].", &[
        holds(&[("values", Sequence), ("sets", Sets)],
            "forall(v in values)(v in index_set(sets)) /\\ forall(s in sets)(s subset index_set(values)) /\\ \
             forall(i in index_set(values), j in index_set(sets))(values[i] = j <-> i in sets[j])"),
    ]),
    f("inverse", "f[i] = j exactly when g[j] = i.", &[
        native(&[("f", Sequence), ("g", Sequence)], Returns::Bool),
        gives(&[("f", Sequence)], Returns::Inverse,
            "let { any: J = lb_array(f)..ub_array(f); constraint alldifferent(f) /\\ card(J) = length(f) } in \
             array1d(J, [sum(i in index_set(f))(i * (f[i] = j)) | j in J])"),
    ]),
    f("inverse_in_range", "f[i] = j exactly when g[j] = i, wherever both indices exist.", &[
        holds(&[("f", Sequence), ("g", Sequence)],
            "forall(i in index_set(f), j in index_set(g))(f[i] = j <-> g[j] = i)"),
    ]),
    f("inverse_set", "j is in f[i] exactly when i is in g[j].", &[
        holds(&[("f", Sets), ("g", Sets)],
            "forall(s in f)(s subset index_set(g)) /\\ forall(s in g)(s subset index_set(f)) /\\ forall(i in \
             index_set(f), j in index_set(g))(j in f[i] <-> i in g[j])"),
    ]),
    f("knapsack", "The amounts, none of them negative, have this total weight and profit.", &[
        holds(&[("weights", FixedNumbers), ("profits", FixedNumbers), ("amounts", Sequence), ("weight", Number), ("profit", Number)],
            "forall(a in amounts)(a >= 0) /\\ weight = sum(i in index_set(amounts))(weights[i] * amounts[i]) /\\ \
             profit = sum(i in index_set(amounts))(profits[i] * amounts[i])"),
    ]),
    f("lex2", "The rows are in dictionary order, and so are the columns.", &[
        holds(&[("grid", Grid)],
            "lex_chain_lesseq(grid) /\\ forall(i in index_set_1of2(grid) where i > \
             min(index_set_1of2(grid)))(lex_lesseq(grid[i - 1, ..], grid[i, ..]))"),
    ]),
    f("lex2_strict strict_lex2", "The rows are in strict dictionary order, and so are the columns.", &[
        holds(&[("grid", Grid)],
            "lex_chain_less(grid) /\\ forall(i in index_set_1of2(grid) where i > \
             min(index_set_1of2(grid)))(lex_less(grid[i - 1, ..], grid[i, ..]))"),
    ]),
    f("lex_chain_greater", "The columns are in strictly falling dictionary order.", &[
        holds(&[("grid", Grid)],
            "forall(j in index_set_2of2(grid) where j > min(index_set_2of2(grid)))(lex_greater(grid[.., j - 1], \
             grid[.., j]))"),
    ]),
    f("lex_chain_greatereq", "The columns are in falling dictionary order.", &[
        holds(&[("grid", Grid)],
            "forall(j in index_set_2of2(grid) where j > min(index_set_2of2(grid)))(lex_greatereq(grid[.., j - 1], \
             grid[.., j]))"),
    ]),
    f("lex_chain_less", "The columns are in strict dictionary order.", &[
        holds(&[("grid", Grid)],
            "forall(j in index_set_2of2(grid) where j > min(index_set_2of2(grid)))(lex_less(grid[.., j - 1], \
             grid[.., j]))"),
    ]),
    f("lex_chain_lesseq lex_chain", "The columns are in dictionary order.", &[
        holds(&[("grid", Grid)],
            "forall(j in index_set_2of2(grid) where j > min(index_set_2of2(grid)))(lex_lesseq(grid[.., j - 1], \
             grid[.., j]))"),
    ]),
    f("lex_greater lex_gt", "The first array comes strictly after the second in dictionary order.", &[
        native(&[("first", Sequence), ("second", Sequence)], Returns::Bool),
    ]),
    f("lex_greatereq lex_geq", "The first array equals the second, or comes after it in dictionary order.", &[
        native(&[("first", Sequence), ("second", Sequence)], Returns::Bool),
    ]),
    f("lex_less lex_lt", "The first array comes strictly before the second in dictionary order.", &[
        native(&[("first", Sequence), ("second", Sequence)], Returns::Bool),
    ]),
    f("lex_lesseq lex_leq", "The first array equals the second, or comes before it in dictionary order.", &[
        native(&[("first", Sequence), ("second", Sequence)], Returns::Bool),
    ]),
    f("link_set_to_booleans", "flags[i] holds exactly when i is in the set.", &[
        holds(&[("members", Set), ("flags", Truths)],
            "members subset index_set(flags) /\\ forall(i in index_set(flags))(flags[i] <-> i in members)"),
    ]),
    f("maximum", "The first argument equals the largest of the values.", &[
        holds(&[("largest", Number), ("values", Numbers)], "largest = max(values)"),
    ]),
    f("maximum_arg", "The index is the first one of the largest value.", &[
        holds(&[("values", Sequence), ("index", Number)], "index = arg_max(values)"),
    ]),
    f("minimum", "The first argument equals the smallest of the values.", &[
        holds(&[("smallest", Number), ("values", Numbers)], "smallest = min(values)"),
    ]),
    f("minimum_arg", "The index is the first one of the smallest value.", &[
        holds(&[("values", Sequence), ("index", Number)], "index = arg_min(values)"),
    ]),
    f("member", "The value occurs in the array or the set.", &[
        holds(&[("values", Set), ("value", Number)], "value in values"),
        holds(&[("values", Sequence), ("value", Number)], "value in values"),
        holds(&[("values", Sets), ("value", Set)], "exists(other in values)(other = value)"),
    ]),
    f("network_flow", "At each node, the flow out less the flow in equals its balance. An arc is a row of two nodes.", &[
        holds(&[("arcs", FixedGrid), ("balance", FixedNumbers), ("flow", Sequence)],
            "forall(n in index_set(balance))(sum(a in index_set(flow) where arcs[a, 1] = n)(flow[a]) - sum(a in \
             index_set(flow) where arcs[a, 2] = n)(flow[a]) = balance[n])"),
    ]),
    f("network_flow_cost", "As network_flow, and the flows at their prices add up to the cost.", &[
        holds(&[("arcs", FixedGrid), ("balance", FixedNumbers), ("prices", FixedNumbers), ("flow", Sequence), ("cost", Number)],
            "network_flow(arcs, balance, flow) /\\ cost = sum(a in index_set(flow))(prices[a] * flow[a])"),
    ]),
    f("nvalue", "How many different values there are.", &[
        gives(&[("values", Numbers)], Returns::Int,
            "if length(values) = 0 then 0 elseif card(dom_array(values)) <= 2 * length(values) then sum(v in \
             dom_array(values))(v in values) else sum(i in index_set(values))(forall(j in index_set(values) where j \
             < i)(values[j] != values[i])) endif"),
        holds(&[("n", Number), ("values", Numbers)], "nvalue(values) = n"),
    ]),
    f("partition_set", "Each member of the universe is in exactly one of the sets, and nothing else is in any.", &[
        holds(&[("sets", Sets), ("universe", FixedSet)],
            "forall(s in sets)(s subset universe) /\\ forall(v in universe)(sum(s in sets)(v in s) = 1)"),
    ]),
    f("range", "The set of the values at these indices.", &[
        gives(&[("values", Sequence), ("indices", Set)], Returns::ImageOfFirst, "{values[i] | i in indices}"),
        holds(&[("values", Sequence), ("indices", Set), ("image", Set)],
            "image = range(values, indices)"),
    ]),
    f("regular", "Reading the values leads the automaton from its start to an accepting state. State 0 is a dead end.", &[
        native(&[("values", Sequence), ("states", FixedNumber), ("symbols", FixedNumber), ("next", FixedGrid), ("start", FixedNumber), ("accepting", FixedSet)], Returns::Bool),
        native(&[("values", Sequence), ("states", FixedNumber), ("symbols", FixedSet), ("next", FixedGrid), ("start", FixedNumber), ("accepting", FixedSet)], Returns::Bool),
        holds(&[("values", Sequence), ("next", FixedGrid), ("start", FixedNumber), ("accepting", FixedSet)],
            "regular(values, card(index_set_1of2(next)), index_set_2of2(next), next, start, accepting)"),
    ]),
    f("regular_nfa", "As regular, where a transition may lead to any state of a set.", &[
        native(&[("values", Sequence), ("states", FixedNumber), ("symbols", FixedNumber), ("next", FixedGridOfSets), ("start", FixedNumber), ("accepting", FixedSet)], Returns::Bool),
        native(&[("values", Sequence), ("states", FixedNumber), ("symbols", FixedSet), ("next", FixedGridOfSets), ("start", FixedNumber), ("accepting", FixedSet)], Returns::Bool),
    ]),
    f("roots", "The set of the indices whose values are wanted.", &[
        gives(&[("values", Sequence), ("wanted", Set)], Returns::SetOfIndices,
            "{i | i in index_set(values) where values[i] in wanted}"),
        holds(&[("values", Sequence), ("indices", Set), ("wanted", Set)],
            "indices = roots(values, wanted)"),
    ]),
    f("seq_precede_chain", "Each positive number first occurs after the one below it.", &[
        holds(&[("values", Sequence)],
            "length(values) = 0 \\/ value_precede_chain(1..ub_array(values), values)"),
    ]),
    f("sliding_among", "In each window of this width, the number of wanted values lies within the bounds.", &[
        holds(&[("least", FixedNumber), ("most", FixedNumber), ("width", FixedNumber), ("values", Sequence), ("wanted", FixedSet)],
            "sliding_sum(least, most, width, [value in wanted | value in values])"),
    ]),
    f("sliding_sum", "In each window of this width, the sum of the values lies within the bounds.", &[
        holds(&[("least", FixedNumber), ("most", FixedNumber), ("width", FixedNumber), ("values", Sequence)],
            "forall(i in index_set(values) where i + width - 1 in index_set(values))(sum(values[i..i + width - 1]) \
             in least..most)"),
    ]),
    f("sort", "The numbers in increasing order.", &[
        native(&[("numbers", FixedNumbers)], Returns::List),
        gives(&[("numbers", Sequence)], Returns::List,
            "let { any: x = array1d(numbers); any: reached = [sum(other in x)(other <= own) | own in x] } in [min(i \
             in index_set(x))(if reached[i] >= k then x[i] else ub_array(x) endif) | k in index_set(x)]"),
        holds(&[("numbers", Sequence), ("sorted", Sequence)], "array1d(sorted) = sort(numbers)"),
    ]),
    f("strictly_decreasing", "Each value is smaller than the one before it.", &[
        native(&[("values", Numbers)], Returns::Bool),
        holds(&[("sets", Sets)],
            "forall(i in index_set(sets) where i > min(index_set(sets)))(sets[i - 1] > sets[i])"),
    ]),
    f("strictly_increasing", "Each value is larger than the one before it.", &[
        native(&[("values", Numbers)], Returns::Bool),
        holds(&[("sets", Sets)],
            "forall(i in index_set(sets) where i > min(index_set(sets)))(sets[i - 1] < sets[i])"),
    ]),
    f("subcircuit", "The indices that are not their own successors form one round trip.", &[
        native(&[("successors", Sequence)], Returns::Bool),
    ]),
    f("sum_pred", "The weights of the members of the set at this index add up to the total.", &[
        holds(&[("index", Number), ("sets", Sets), ("weights", FixedNumbers), ("total", Number)],
            "total = array1d(index_set(sets), [sum(i in s)(weights[i]) | s in sets])[index]"),
    ]),
    f("sum_set", "The weights of the values that are in the set add up to the total.", &[
        holds(&[("values", FixedNumbers), ("weights", FixedNumbers), ("chosen", Set), ("total", Number)],
            "total = sum(i in index_set(values))(weights[i] * (values[i] in chosen))"),
    ]),
    f("symmetric_all_different", "The values pair the indices off: values[i] = j exactly when values[j] = i.", &[
        holds(&[("values", Sequence)], "inverse(values, values)"),
    ]),
    f("table", "The values, in order, equal one of the rows.", &[
        native(&[("values", Sequence), ("rows", FixedGrid)], Returns::Bool),
    ]),
    f("value_precede", "The later value occurs only after the earlier one has.", &[
        holds(&[("earlier", FixedNumber), ("later", FixedNumber), ("values", Sequence)],
            "forall(i in index_set(values))(values[i] = later -> exists(j in index_set(values) where j < \
             i)(values[j] = earlier))"),
        holds(&[("earlier", FixedNumber), ("later", FixedNumber), ("values", Sets)],
            "value_precede(1, -1, [(earlier in s) - (later in s) | s in values])"),
    ]),
    f("value_precede_chain", "Each value of the order occurs only after the one before it has.", &[
        holds(&[("order", FixedNumbers), ("values", Sequence)],
            "forall(i in index_set(order) where i > min(index_set(order)))(value_precede(order[i - 1], order[i], \
             values))"),
        holds(&[("order", FixedNumbers), ("values", Sets)],
            "forall(i in index_set(order) where i > min(index_set(order)))(value_precede(order[i - 1], order[i], \
             values))"),
    ]),
    f("write", "The second array is the first, with this value at this index.", &[
        holds(&[("before", Sequence), ("index", Number), ("value", Number), ("after", Sequence)],
            "forall(i in index_set(before))(after[i] = if i = index then value else before[i] endif)"),
    ]),
];
