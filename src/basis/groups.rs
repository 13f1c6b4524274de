//! Language entries as groups of templates that go over the same tuples of variables.

use std::ops::Range;
use std::sync::Arc;

use super::build::Limited;
use super::normal::Normaliser;
use crate::model::limits::{Budget, MAX_CANDIDATES, amount};
use crate::model::{
    Code, CompareOp, Domain, Entry, EntryKind, Model, Place, Pool, Problem, Template, Term, VarId, VariablesByKind,
};

/// Looking for a symmetry costs about as much as walking this many tuples.
const TUPLES_WORTH_A_SYMMETRY: u64 = 200;

#[derive(Default)]
pub struct Groups {
    pub groups: Vec<Group>,
    /// `VarId(i)` stands for position `i` of a tuple.
    pub templates: Vec<Term>,
    count: u64,
}

pub struct Group {
    pub entry: Option<usize>,
    pub place: Place,
    pub templates: Range<usize>,
    /// The variables that the templates name. They come first in a tuple.
    pub named: Vec<VarId>,
    pub placeholders: Vec<Placeholder>,
}

#[derive(Clone, PartialEq)]
pub struct Placeholder {
    /// Ascending.
    pub pool: Arc<[VarId]>,
    /// An earlier placeholder with which it can swap without changing the meaning, so that it need only take
    /// later variables.
    pub after: Option<usize>,
}

impl Groups {
    pub fn add_entry(
        &mut self,
        model: &Model,
        (number, entry): (usize, &Entry),
        by_kind: &VariablesByKind,
        budget: &Budget<'_>,
    ) -> Limited<()> {
        let (place, first) = (entry.place, self.groups.len());
        match &entry.kind {
            EntryKind::Common => {}
            EntryKind::Comparisons => self.add_comparisons(number, place, by_kind),
            EntryKind::Written { templates, typings } => {
                for kinds in typings {
                    let typed: Vec<_> =
                        kinds.iter().filter_map(|kind| by_kind.iter().find(|(it, _)| it == kind)).collect();
                    for Template { term, pools } in templates {
                        let pool = |at: usize| match &pools[at] {
                            Pool::Typed => typed[at].1.clone(),
                            Pool::Among(vars) => vars.clone(),
                        };
                        self.add_template(model, (Some(number), place), term, pool, budget)?;
                    }
                }
            }
        }
        let count = self.groups[first..].iter().map(Group::candidate_count).fold(0, u64::saturating_add);
        if self.count.saturating_add(count) <= MAX_CANDIDATES {
            self.count += count;
            return Ok(());
        }
        let (gives, limit) = (amount(count), amount(MAX_CANDIDATES));
        let title = format!("this entry gives {gives} candidates, and the limit for a language is {limit}");
        let help = if matches!(entry.kind, EntryKind::Comparisons) {
            "write out the comparisons that you need, and restrict them with `| ?a, ?b in …`"
        } else {
            "restrict it with `| ?a in …`, or give its parameters fewer values"
        };
        Err(Problem::new(Code::Limit, place, title).with_help(help).into())
    }

    fn add_comparisons(&mut self, number: usize, place: Place, by_kind: &VariablesByKind) {
        use CompareOp::*;
        let first = self.templates.len();
        self.templates
            .extend([Eq, Ne, Lt, Le, Gt, Ge].map(|op| Term::compare(op, Term::Var(VarId(0)), Term::Var(VarId(1)))));
        self.groups.extend(by_kind.iter().map(|(_, pool)| Group {
            entry: Some(number),
            place,
            templates: first..self.templates.len(),
            named: Vec::new(),
            placeholders: [None, Some(0)].map(|after| Placeholder { pool: pool.clone(), after }).into(),
        }));
    }

    /// In `term`, placeholders are numbered on from the model's variables.
    pub fn add_template(
        &mut self,
        model: &Model,
        (entry, place): (Option<usize>, Place),
        term: &Term,
        pool: impl Fn(usize) -> Arc<[VarId]>,
        budget: &Budget<'_>,
    ) -> Limited<()> {
        let size = term.size_and_height().0;
        budget.spend(2 * size, place)?;
        let mut named = term.scope();
        if named.is_empty() {
            return Ok(());
        }
        let term = term.on_slots(&named);
        let open = named.split_off(named.partition_point(|var| var.index() < model.variables.len()));
        let placeholder = |var: &VarId| Placeholder { pool: pool(var.index() - model.variables.len()), after: None };
        let templates = self.templates.len()..self.templates.len() + 1;
        let mut group = Group { entry, place, templates, named, placeholders: open.iter().map(placeholder).collect() };
        if open.len() > 1 && group.candidate_count() >= TUPLES_WORTH_A_SYMMETRY {
            group.find_symmetries(model, &term, |checks| budget.spend(checks * 8 * size, place))?;
        }
        self.templates.push(term);
        match self.groups.last_mut() {
            Some(last)
                if (last.entry, &last.named, &last.placeholders) == (entry, &group.named, &group.placeholders) =>
            {
                last.templates.end += 1;
            }
            _ => self.groups.push(group),
        }
        Ok(())
    }
}

impl Group {
    /// At most so many, before those of equal meaning are merged.
    pub fn candidate_count(&self) -> u64 {
        let mut count = self.templates.len() as f64;
        let mut ranks: Vec<usize> = Vec::new();
        for (at, placeholder) in self.placeholders.iter().enumerate() {
            let taken = self.placeholders[..at].iter().filter(|earlier| earlier.pool == placeholder.pool).count();
            if taken >= placeholder.pool.len() {
                return 0;
            }
            ranks.push(placeholder.after.map_or(1, |earlier| ranks[earlier] + 1));
            count *= (placeholder.pool.len() - taken) as f64 / ranks[at] as f64;
        }
        count.round() as u64
    }

    fn find_symmetries(&mut self, model: &Model, term: &Term, pay: impl Fn(u64) -> Limited<()>) -> Limited<()> {
        // What holds on the hull of all domains holds on each.
        pay(1)?;
        let pools = self.placeholders.iter().flat_map(|placeholder| placeholder.pool.iter());
        let bounds = self.named.iter().chain(pools).filter_map(|var| model.variables[var.index()].domain.bounds());
        let (low, high) = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let hull = Domain::range(low, high);
        let domains = vec![&hull; self.named.len() + self.placeholders.len()];
        let mut normaliser = Normaliser::new(&domains);
        let form = normaliser.form(term);
        for (at, earlier) in (0..self.placeholders.len()).flat_map(|at| (0..at).rev().map(move |earlier| (at, earlier)))
        {
            if self.placeholders[at].after.is_none() && self.placeholders[at].pool == self.placeholders[earlier].pool {
                pay(1)?;
                let [a, b] = [at, earlier].map(|it| VarId((self.named.len() + it) as u32));
                let swapped = term.rename(&|var| {
                    if var == a {
                        b
                    } else if var == b {
                        a
                    } else {
                        var
                    }
                });
                self.placeholders[at].after = (normaliser.form(&swapped) == form).then_some(earlier);
            }
        }
        Ok(())
    }
}
