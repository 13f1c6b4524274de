//! What a result has to say and what it may say, scope by scope.
//!
//! All reasoning stays within one scope and the unary constraints on its variables, so a text that meets the needs
//! rejects the same partial examples as the constraints behind them.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::logic::{DomainId, Domains, FormulaId, Logic};
use crate::model::{CompareOp, Kind, Model, Term, VarId};

/// With more constraints than this on a scope, only single ones are compared with each other.
const MOST_JOINED: usize = 8;
/// How many of a scope's constraints are tried as a replacement for all the others.
const MOST_REPLACEMENTS: usize = 32;

/// The constraints on one scope.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stated {
    pub required: Vec<FormulaId>,
    pub optional: Vec<FormulaId>,
    pub known: Vec<FormulaId>,
}

/// A constraint that the result must state or imply.
#[derive(Clone, Copy, Debug)]
pub struct Need<'a> {
    pub scope: &'a [VarId],
    pub form: FormulaId,
}

/// All that matters about a scope. Most scopes share theirs with many others.
struct Situation {
    domains: Domains,
    known: Vec<FormulaId>,
    /// Equivalent to everything that is stated.
    granted: Vec<FormulaId>,
    needs: Vec<FormulaId>,
}

/// Into `Needs::all`.
pub type Met = SmallVec<[usize; 2]>;

pub struct Needs<'a, 'm> {
    pub logic: &'a mut Logic<'m>,
    /// Ascending by scope.
    pub all: Vec<Need<'a>>,
    /// The situation of each scope and its first need.
    scopes: FxHashMap<&'a [VarId], (usize, usize)>,
    situations: Vec<Situation>,
    verdicts: FxHashMap<(usize, FormulaId), Option<Met>>,
}

impl<'a, 'm> Needs<'a, 'm> {
    pub fn new(model: &Model, logic: &'a mut Logic<'m>, stated: FxHashMap<&'a [VarId], Stated>) -> Self {
        let mut narrowed: FxHashMap<VarId, DomainId> = FxHashMap::default();
        let stated = stated.into_iter().sorted_unstable_by_key(|&(scope, _)| scope).collect_vec();
        for (scope, on_scope) in &stated {
            if let [var] = **scope {
                narrowed.insert(
                    var,
                    logic.narrowed(logic.declared(var), &[&on_scope.required[..], &on_scope.known].concat()),
                );
            }
        }
        let mut needs = Self {
            logic,
            all: Vec::new(),
            scopes: FxHashMap::default(),
            situations: Vec::new(),
            verdicts: FxHashMap::default(),
        };
        let mut numbers = FxHashMap::default();
        for (scope, on_scope) in stated {
            let domain = |var: &VarId| {
                narrowed.get(var).copied().filter(|_| scope.len() > 1).unwrap_or(needs.logic.declared(*var))
            };
            let domains: Domains = scope.iter().map(domain).collect();
            let kind = scope.iter().map(|var| model.variables[var.index()].kind).all_equal_value().ok();
            let number = *numbers.entry((on_scope, domains, kind)).or_insert_with_key(|(on_scope, domains, kind)| {
                needs.situations.push(Situation::new(needs.logic, on_scope, domains, *kind));
                needs.situations.len() - 1
            });
            needs.scopes.insert(scope, (number, needs.all.len()));
            needs.all.extend(needs.situations[number].needs.iter().map(|&form| Need { scope, form }));
        }
        needs
    }

    /// The scopes on which anything is stated.
    pub fn scopes(&self) -> impl ExactSizeIterator<Item = &'a [VarId]> {
        self.scopes.keys().copied()
    }

    /// The needs that a constraint meets, or `None` if it says more than is stated.
    pub fn met_by(&mut self, form: FormulaId, scope: &[VarId]) -> Option<Met> {
        let &(number, first) = self.scopes.get(scope)?;
        let verdict = self.verdicts.entry((number, form)).or_insert_with(|| {
            let Situation { domains, known, granted, needs } = &self.situations[number];
            let premises = [known, &[form][..]].concat();
            let is_allowed = self.logic.implies(granted, form, domains);
            is_allowed.then(|| needs.iter().positions(|&need| self.logic.implies(&premises, need, domains)).collect())
        });
        Some(verdict.as_ref()?.iter().map(|at| first + at).collect())
    }
}

impl Situation {
    fn new(logic: &mut Logic<'_>, stated: &Stated, domains: &Domains, kind: Option<Kind>) -> Self {
        let mut required = stated.required.clone();
        required.retain(|&form| !logic.implies(&stated.known, form, domains));
        let mut needs = strongest(logic, required, domains);
        if needs.len() > 1 {
            needs = match replacement(logic, &needs, stated, domains, kind) {
                Some(form) => vec![form],
                None => without_consequences(logic, needs, &stated.known, domains),
            };
        }
        let granted = strongest(logic, [&needs[..], &stated.optional, &stated.known].concat(), domains);
        Self { domains: domains.clone(), known: stated.known.clone(), granted, needs }
    }
}

/// Leaves out each that one other implies. Of two that mean the same, the plainer stays.
fn strongest(logic: &mut Logic<'_>, mut forms: Vec<FormulaId>, domains: &Domains) -> Vec<FormulaId> {
    forms.sort_by_cached_key(|&form| plainness(logic.term(form)));
    let mut kept: Vec<FormulaId> = Vec::new();
    for form in forms {
        // Looking no further back keeps the work linear on a long list of unrelated constraints.
        let recent = kept.len().saturating_sub(MOST_JOINED);
        if !kept[recent..].iter().any(|&other| logic.implies(&[other], form, domains)) {
            kept.extract_if(recent.., |other| logic.implies(&[form], *other, domains)).for_each(drop);
            kept.push(form);
        }
    }
    kept
}

/// Smaller is plainer. `!=` comes early because it may join an `alldifferent`.
fn plainness(term: &Term) -> (usize, bool) {
    let mut size = 1;
    term.for_each_child(|child| size += plainness(child).0);
    (size, !matches!(term, Term::Compare(CompareOp::Eq | CompareOp::Ne, ..)))
}

/// One constraint that means the same as all of `forms`.
fn replacement(
    logic: &mut Logic<'_>,
    forms: &[FormulaId],
    stated: &Stated,
    domains: &Domains,
    kind: Option<Kind>,
) -> Option<FormulaId> {
    let slot = |index: u32| Term::Var(VarId(index));
    let mut plain = Vec::new();
    match (&domains[..], kind) {
        (&[domain], Some(kind)) => {
            let left = logic.narrowed(domain, forms);
            if let Ok(value) = logic.domain(left).values().exactly_one() {
                match kind {
                    Kind::Int => plain.push(Term::compare(CompareOp::Eq, slot(0), Term::Int(value))),
                    Kind::Enum(id) => plain.push(Term::compare(CompareOp::Eq, slot(0), Term::Member(id, value))),
                    Kind::Bool => {}
                }
            }
        }
        ([_, _], Some(_)) => {
            plain.extend([CompareOp::Eq, CompareOp::Lt, CompareOp::Gt].map(|op| Term::compare(op, slot(0), slot(1))))
        }
        _ => {}
    }
    let plain = plain.iter().map(|term| logic.form(term)).collect_vec();
    let mut options = plain.iter().chain(&stated.optional).copied().take(MOST_REPLACEMENTS);
    options.find(|&option| {
        forms.iter().all(|&form| logic.implies(&[option], form, domains)) && logic.implies(forms, option, domains)
    })
}

/// Leaves out each that the others and the `known` ones imply together.
fn without_consequences(
    logic: &mut Logic<'_>,
    mut forms: Vec<FormulaId>,
    known: &[FormulaId],
    domains: &Domains,
) -> Vec<FormulaId> {
    if forms.len() <= MOST_JOINED {
        for at in (0..forms.len()).rev() {
            if logic.implies(&[&forms[..at], &forms[at + 1..], known].concat(), forms[at], domains) {
                forms.remove(at);
            }
        }
    }
    forms
}
