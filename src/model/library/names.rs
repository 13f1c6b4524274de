//! The names and the files of MiniZinc's library, whether or not models may use what they stand for.

use super::globals::GLOBALS;

const OTHER_GLOBALS: &str = "alternative arg_val bounded_dpath bounded_path connected cost_mdd cumulatives \
    d_weighted_spanning_tree dag dconnected diffn_nonstrict_k dpath dreachable dsteiner dtree geost geost_bb \
    geost_smallest_bb lex_chain_greatereq_orbitope lex_chain_lesseq_orbitope mdd mdd_nondet neural_net path \
    piecewise_linear reachable regular_regexp span steiner subgraph tree var_perm_sym var_sqr_sym \
    weighted_spanning_tree writes writes_seq";
const FLATZINC_PREDICATES: &str = "array_bool_and array_bool_element array_bool_or array_bool_xor array_int_element \
    array_int_maximum array_int_minimum array_var_bool_element array_var_int_element bool_and bool_clause bool_eq \
    bool_le bool_lin_eq bool_lin_le bool_lt bool_not bool_or bool_xor int_abs int_div int_eq int_le int_lin_eq \
    int_lin_le int_lin_ne int_lt int_max int_min int_mod int_ne int_plus int_pow int_times set_in";
const OPTION_FUNCTIONS: &str = "occurs absent deopt";
const OTHER_FUNCTIONS: &str =
    "abort arrayXd bernoulli binomial enum_of has_bounds index_sets_agree normal poisson uniform";

/// Annotations and settings, which no declaration may be named after.
const VALUES: &str = "add_to_output annotated_expression anti_first_fail array_check_form bounds bounds_propagation \
    cache_result complete ctx_mix ctx_neg ctx_pos ctx_root debug_mode dom_w_deg domain domain_change_constraint \
    domain_propagation empty_annotation first_fail impact indomain indomain_interval indomain_max indomain_median \
    indomain_middle indomain_min indomain_random indomain_reverse_split indomain_split indomain_split_random \
    input_order is_defined_var is_reverse_map largest max_regret maybe_partial most_constrained no_cse no_output \
    occurrence outdomain_max outdomain_median outdomain_min outdomain_random output_only output_var \
    promise_commutative promise_ctx_antitone promise_ctx_monotone promise_total restart_none smallest \
    value_propagation var_is_introduced";

/// Those that are not named after a global constraint.
const OTHER_FILES: &str = "analyse_all_different chuffed diversity experimental flatzinc_builtins gecode globals \
    nosets output piecewise_linear_non_continuous redefinitions set_member solver_redefinitions stdlib";
const FOLDERS: [&str; 6] = ["experimental/", "ide/", "output/", "stdlib/", "fzn_", "redefinitions-"];
/// The constraints that also have a file for each of these endings.
const VARIANTS: [(&str, &str); 5] = [
    ("_int _bool _float _set", "decreasing element increasing lex_less lex_lesseq member"),
    ("_int _set", "all_different all_equal at_least at_most exactly regular value_precede value_precede_chain"),
    ("_int _bool _float", "arg_max arg_min arg_sort lex_chain_less lex_chain_lesseq table"),
    ("_opt", "circuit cumulative cumulatives disjunctive disjunctive_strict"),
    (
        "_fn",
        "among bin_packing_load count distribute global_cardinality global_cardinality_closed inverse nvalue range \
        roots sort",
    ),
];
/// The constraints that stand in another's file.
const LODGERS: [(&str, &str); 8] = [
    ("arg_max", "maximum_arg"),
    ("arg_min", "minimum_arg"),
    ("lex_chain_lesseq", "lex_chain"),
    ("lex_less", "lex_lt"),
    ("lex_lesseq", "lex_leq"),
    ("lex_greater", "lex_gt"),
    ("lex_greatereq", "lex_geq"),
    ("network_flow", "network_flow_cost"),
];

fn lists(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

pub fn is_global(name: &str) -> bool {
    lists(OTHER_GLOBALS, name) || GLOBALS.iter().any(|function| lists(function.names, name))
}

pub fn is_library_value(name: &str) -> bool {
    lists(VALUES, name)
}

/// The files that define a global constraint, without `.mzn`.
pub fn files_of(name: &str) -> Vec<String> {
    let host = LODGERS.iter().find(|(_, lodger)| *lodger == name).map_or(name, |(host, _)| host);
    let file = host.replace("alldifferent", "all_different");
    let has_function = VARIANTS.iter().any(|(endings, names)| *endings == "_fn" && lists(names, name));
    has_function.then(|| format!("{file}_fn")).into_iter().chain([file]).collect()
}

/// The feature behind a function that MiniZinc has and models may not use.
pub fn missing_feature(name: &str) -> Option<String> {
    if lists(OTHER_GLOBALS, name) {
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
    let varied = |&(endings, names): &(&str, &str)| {
        endings.split(' ').find_map(|ending| stem.strip_suffix(ending)).filter(|name| lists(names, name))
    };
    Some(VARIANTS.iter().find_map(varied).unwrap_or(stem))
}

/// Whether the library has this file. MiniZinc then takes it, whatever lies beside the model.
pub fn is_standard_file(path: &str) -> bool {
    let is_lodger = |name: &str| LODGERS.iter().any(|(_, lodger)| *lodger == name);
    subject_of(path).is_some_and(|name| lists(OTHER_FILES, name) || (is_global(name) && !is_lodger(name)))
}

/// Whether the library may have it, should nothing lie beside the model.
pub fn may_be_standard_file(path: &str) -> bool {
    path.ends_with(".mzn") && FOLDERS.iter().any(|start| path.starts_with(start))
}
