//! Domains for the variables that are declared `var int`.
//!
//! They start as wide as a domain may be, and take the bounds that follow from the known constraints.

use itertools::Itertools;

use super::limits::MAX_DOMAIN_VALUE;
use super::{Code, Domain, Item, Memo, Model, Problem, Term, VarId, Variable, tighten};

const GIVE_A_DOMAIN: &str = "give it a domain such as `var 0..100`";

pub fn widest() -> Domain {
    Domain::range(-MAX_DOMAIN_VALUE, MAX_DOMAIN_VALUE)
}

pub fn is_open(variable: &Variable) -> bool {
    variable.domain.ranges() == [(-MAX_DOMAIN_VALUE, MAX_DOMAIN_VALUE)]
}

fn lacks_a_bound(domain: &Domain) -> bool {
    domain.contains(MAX_DOMAIN_VALUE) || domain.contains(-MAX_DOMAIN_VALUE)
}

pub fn infer(model: &mut Model) -> Result<(), Box<Problem>> {
    let is_open = model.variables.iter().map(is_open).collect_vec();
    if !is_open.contains(&true) {
        return Ok(());
    }
    let mut domains = model.variables.iter().map(|variable| variable.domain.clone()).collect_vec();
    let demanded = model.known.iter().positions(|item| !item.is_optional).collect_vec();
    let items: Vec<&Item> = demanded.iter().map(|&at| &model.known[at]).collect();
    for at in tighten(&mut domains, &is_open, &items) {
        model.known[demanded[at]].is_declaration = true;
    }
    let mut is_used = vec![false; domains.len()];
    terms(model).flat_map(Term::scope).for_each(|var| is_used[var.index()] = true);
    let open = (0..domains.len()).filter(|&var| is_open[var]).collect_vec();
    for vars in open.chunk_by(|&a, &b| model.variables[a].array == model.variables[b].array).collect_vec() {
        // The elements of an array share a domain, as they would by a declaration.
        let bounded = vars.iter().map(|&var| &domains[var]).filter(|domain| !lacks_a_bound(domain));
        let hull = bounded.filter_map(Domain::bounds).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        for &var in vars {
            let own = &domains[var];
            model.variables[var].domain = match hull {
                Some((low, high)) if !lacks_a_bound(own) => Domain::range(low, high),
                _ => own.clone(),
            };
        }
        let array = &model.arrays[model.variables[vars[0]].array];
        let Some(&var) = vars.iter().find(|&&var| lacks_a_bound(&domains[var])).filter(|_| !array.is_hidden) else {
            continue;
        };
        if !vars.iter().any(|&var| is_used[var]) {
            let problem = Problem::new(Code::MissingValue, array.place, format!("`{}` has no bounds", array.name));
            return Err(problem.with_help(format!("{GIVE_A_DOMAIN}, or constraints from which one follows")).into());
        }
        let name = &model.variables[var].name;
        let title = format!("no bounds were found for `{name}`, so it is kept within ±{MAX_DOMAIN_VALUE}");
        model.remarks.push(Problem::new(Code::Unbounded, array.place, title).with_help(GIVE_A_DOMAIN));
    }
    check_overflow(model, &is_open)
}

fn terms(model: &Model) -> impl Iterator<Item = &Term> {
    let parts = model.known.iter().flat_map(|item| &item.parts).map(|part| &part.term);
    let definitions = model.defined.iter().flat_map(|defined| &defined.entries).map(|(_, term)| term);
    parts.chain(definitions).chain(model.goal.iter().map(|goal| &goal.term))
}

/// Grounding has left this out for the terms on open variables.
fn check_overflow(model: &Model, is_open: &[bool]) -> Result<(), Box<Problem>> {
    let (domain, memo) = (|var: VarId| &model.variables[var.index()].domain, Memo::default());
    let bounds = |var: VarId| domain(var).bounds().unwrap_or_default();
    let widest = terms(model).filter(|term| term.estimate_with(&bounds, Some(&memo)).may_overflow).find_map(|term| {
        term.scope().into_iter().filter(|var| is_open[var.index()]).max_by_key(|&var| domain(var).size())
    });
    let Some(variable) = widest.map(|var| &model.variables[var.index()]) else { return Ok(()) };
    let title = format!("`{}` has no bounds narrow enough to calculate with", variable.name);
    Err(Problem::new(Code::MissingValue, model.arrays[variable.array].place, title).with_help(GIVE_A_DOMAIN).into())
}
