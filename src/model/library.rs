//! The part of MiniZinc's library that models may use, and the names of the rest.

use Parameter::*;

/// What an argument must be. Unless it says `Fixed`, it may depend on variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    Number,
    FixedNumber,
    Truth,
    FixedTruth,
    Set,
    Text,
    Numbers,
    FixedNumbers,
    Truths,
    Sets,
    /// Two dimensions of fixed numbers.
    Table,
    /// Any array.
    Array,
    /// An array of this many dimensions.
    ArrayOf(usize),
    Anything,
}

/// The type of a result. A number is the position of an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    Bool,
    Int,
    FixedBool,
    FixedInt,
    /// One value of the type that all arguments hold.
    Element,
    FixedElement,
    /// A set of such values.
    Elements,
    /// A member of the set that comes first.
    MemberOfFirst,
    /// The index set of this dimension.
    IndexSet(usize),
    /// The elements of the last argument, indexed by the others.
    Reshaped,
    /// The elements of the first argument, indexed by this dimension of it.
    Line(usize),
    List,
    Ints,
    Same(usize),
    Text,
}

pub struct Signature {
    pub names: &'static [&'static str],
    pub parameters: &'static [Parameter],
    pub returns: Returns,
    /// MiniZinc knows it only after an `include`.
    pub is_global: bool,
}

const fn builtin(names: &'static [&'static str], parameters: &'static [Parameter], returns: Returns) -> Signature {
    Signature { names, parameters, returns, is_global: false }
}

const fn global(names: &'static [&'static str], parameters: &'static [Parameter]) -> Signature {
    Signature { names, parameters, returns: Returns::Bool, is_global: true }
}

pub const SIGNATURES: &[Signature] = &[
    builtin(&["forall", "exists", "xorall", "iffall"], &[Truths], Returns::Bool),
    builtin(&["sum", "product"], &[Numbers], Returns::Int),
    builtin(&["abs"], &[Number], Returns::Int),
    builtin(&["pow"], &[Number, FixedNumber], Returns::Int),
    builtin(&["min", "max"], &[Numbers], Returns::Element),
    builtin(&["min", "max"], &[Set], Returns::Element),
    builtin(&["min", "max"], &[Number, Number], Returns::Element),
    builtin(&["bool2int"], &[Truth], Returns::Int),
    builtin(&["count"], &[Truths], Returns::Int),
    builtin(&["card"], &[Set], Returns::FixedInt),
    builtin(&["length"], &[Array], Returns::FixedInt),
    builtin(&["index_set"], &[ArrayOf(1)], Returns::IndexSet(0)),
    builtin(&["index_set_1of2"], &[ArrayOf(2)], Returns::IndexSet(0)),
    builtin(&["index_set_2of2"], &[ArrayOf(2)], Returns::IndexSet(1)),
    builtin(&["index_set_1of3"], &[ArrayOf(3)], Returns::IndexSet(0)),
    builtin(&["index_set_2of3"], &[ArrayOf(3)], Returns::IndexSet(1)),
    builtin(&["index_set_3of3"], &[ArrayOf(3)], Returns::IndexSet(2)),
    builtin(&["array1d"], &[Array], Returns::List),
    builtin(&["array1d"], &[Set, Array], Returns::Reshaped),
    builtin(&["array2d"], &[Set, Set, Array], Returns::Reshaped),
    builtin(&["array3d"], &[Set, Set, Set, Array], Returns::Reshaped),
    builtin(&["array4d"], &[Set, Set, Set, Set, Array], Returns::Reshaped),
    builtin(&["array5d"], &[Set, Set, Set, Set, Set, Array], Returns::Reshaped),
    builtin(&["array6d"], &[Set, Set, Set, Set, Set, Set, Array], Returns::Reshaped),
    builtin(&["row"], &[ArrayOf(2), FixedNumber], Returns::Line(1)),
    builtin(&["col"], &[ArrayOf(2), FixedNumber], Returns::Line(0)),
    builtin(&["reverse"], &[ArrayOf(1)], Returns::Same(0)),
    builtin(&["sort"], &[FixedNumbers], Returns::List),
    builtin(&["set2array"], &[Set], Returns::List),
    builtin(&["array_union", "array_intersect"], &[Sets], Returns::Elements),
    builtin(&["lb", "ub"], &[Number], Returns::FixedElement),
    builtin(&["lb_array", "ub_array"], &[Numbers], Returns::FixedElement),
    builtin(&["dom"], &[Number], Returns::Elements),
    builtin(&["dom_array"], &[Numbers], Returns::Elements),
    builtin(&["is_fixed"], &[Number], Returns::FixedBool),
    builtin(&["fix"], &[Number], Returns::FixedElement),
    builtin(&["to_enum", "enum_next", "enum_prev"], &[Set, Number], Returns::MemberOfFirst),
    builtin(&["enum_next", "enum_prev"], &[Number], Returns::Element),
    builtin(&["assert"], &[FixedTruth, Text], Returns::FixedBool),
    builtin(&["assert"], &[FixedTruth, Text, Anything], Returns::Same(2)),
    builtin(&["trace"], &[Text], Returns::FixedBool),
    builtin(&["trace"], &[Text, Anything], Returns::Same(1)),
    builtin(&["show"], &[Anything], Returns::Text),
    builtin(&["concat"], &[Array], Returns::Text),
    builtin(&["join"], &[Text, Array], Returns::Text),
    builtin(&["redundant_constraint", "implied_constraint", "symmetry_breaking_constraint"], &[Truth], Returns::Bool),
    global(&["alldifferent", "all_different", "all_equal"], &[Numbers]),
    global(&["alldifferent_except_0", "all_different_except_0"], &[Numbers]),
    global(&["alldifferent_except", "all_different_except"], &[Numbers, Set]),
    global(&["increasing", "decreasing", "strictly_increasing", "strictly_decreasing"], &[Numbers]),
    Signature { returns: Returns::Int, ..global(&["count"], &[Numbers, Number]) },
    global(&["count", "count_eq", "count_neq"], &[Numbers, Number, Number]),
    global(&["count_lt", "count_leq", "count_gt", "count_geq"], &[Numbers, Number, Number]),
    global(&["at_least", "at_most", "exactly"], &[FixedNumber, Numbers, FixedNumber]),
    global(&["circuit"], &[Numbers]),
    global(&["table"], &[Numbers, Table]),
    global(&["inverse"], &[Numbers, Numbers]),
    Signature { returns: Returns::Ints, ..global(&["global_cardinality"], &[Numbers, FixedNumbers]) },
    global(&["global_cardinality", "global_cardinality_closed"], &[Numbers, FixedNumbers, Numbers]),
    global(
        &[
            "global_cardinality",
            "global_cardinality_closed",
            "global_cardinality_low_up",
            "global_cardinality_low_up_closed",
        ],
        &[Numbers, FixedNumbers, FixedNumbers, FixedNumbers],
    ),
    global(&["lex_less", "lex_lesseq", "lex_greater", "lex_greatereq"], &[Numbers, Numbers]),
    global(&["disjunctive", "disjunctive_strict"], &[Numbers, Numbers]),
    global(&["cumulative"], &[Numbers, Numbers, Numbers, Number]),
];

const OTHER_GLOBALS: &str = "all_disjoint alternative among arg_max arg_min arg_sort arg_val at_most1 bin_packing \
    bin_packing_capa bin_packing_load bounded_dpath bounded_path connected cost_mdd cost_regular cumulatives \
    d_weighted_spanning_tree dag dconnected diffn diffn_k diffn_nonstrict diffn_nonstrict_k disjoint distribute dpath \
    dreachable dsteiner dtree element geost geost_bb geost_smallest_bb int_set_channel inverse_in_range inverse_set \
    knapsack lex2 lex2_strict lex_chain lex_chain_greater lex_chain_greatereq lex_chain_greatereq_orbitope \
    lex_chain_less lex_chain_lesseq lex_chain_lesseq_orbitope link_set_to_booleans maximum maximum_arg mdd mdd_nondet \
    member minimum minimum_arg network_flow network_flow_cost neural_net nvalue partition_set path piecewise_linear \
    range reachable regular regular_nfa regular_regexp roots seq_precede_chain sliding_sum sort span steiner \
    strict_lex2 subcircuit subgraph sum_pred sum_set symmetric_all_different tree value_precede value_precede_chain \
    var_perm_sym var_sqr_sym weighted_spanning_tree write writes writes_seq";
const FLOAT_FUNCTIONS: &str =
    "int2float bool2float ceil floor round sqrt exp ln log log2 log10 sin cos tan asin acos atan sinh cosh tanh";
const FLATZINC_PREDICATES: &str = "array_bool_and array_bool_element array_bool_or array_bool_xor array_int_element \
    array_int_maximum array_int_minimum array_var_bool_element array_var_int_element bool_and bool_clause bool_eq \
    bool_le bool_lin_eq bool_lin_le bool_lt bool_not bool_or bool_xor int_abs int_div int_eq int_le int_lin_eq \
    int_lin_le int_lin_ne int_lt int_max int_min int_mod int_ne int_plus int_pow int_times set_in";
const OPTION_FUNCTIONS: &str = "occurs absent deopt";
const OTHER_FUNCTIONS: &str = "abort anon_enum arrayXd clause dom_size enum_of has_bounds has_element has_index \
    index_sets_agree sort_by uniform";

pub fn signatures(name: &str) -> impl Iterator<Item = &'static Signature> {
    SIGNATURES.iter().filter(move |signature| signature.names.contains(&name))
}

fn lists(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

pub fn is_global(name: &str) -> bool {
    is_other_global(name) || signatures(name).any(|signature| signature.is_global)
}

/// The files of MiniZinc's library that define a global constraint, without `.mzn`.
pub fn files_of(name: &str) -> Vec<String> {
    let file = name.replace("alldifferent", "all_different");
    let has_function = matches!(name, "count" | "global_cardinality");
    has_function.then(|| format!("{file}_fn")).into_iter().chain([file]).collect()
}

pub fn is_other_global(name: &str) -> bool {
    lists(OTHER_GLOBALS, name)
}

pub fn works_on_floats(name: &str) -> bool {
    lists(FLOAT_FUNCTIONS, name)
}

/// The feature behind a function that MiniZinc has and models may not use.
pub fn missing_feature(name: &str) -> Option<String> {
    if is_other_global(name) {
        Some(format!("the global constraint `{name}` is not supported"))
    } else if lists(FLATZINC_PREDICATES, name.strip_suffix("_reif").unwrap_or(name)) {
        Some(format!("FlatZinc's predicates are not supported, and `{name}` is one"))
    } else if lists(OPTION_FUNCTIONS, name) {
        Some(format!("option types are not supported, and `{name}` works on them"))
    } else {
        lists(OTHER_FUNCTIONS, name).then(|| format!("the function `{name}` is not supported"))
    }
}

/// What a file of the library is named after.
pub fn subject_of(path: &str) -> Option<&str> {
    let stem = path.strip_suffix(".mzn")?;
    Some(["_fn", "_opt"].iter().find_map(|suffix| stem.strip_suffix(suffix)).unwrap_or(stem))
}

pub fn is_standard_file(path: &str) -> bool {
    subject_of(path).is_some_and(|name| lists("globals stdlib gecode chuffed", name) || is_global(name))
}
