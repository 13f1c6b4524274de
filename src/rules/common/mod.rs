//! The built-in rules, enumerated from parts that combine.
//!
//! A `view` is an array of variables, or a part of one. `totals` adds up what a view holds, `cells` restricts single
//! entries, `pairs` picks two entries, `between` and `relations` relate them, and `sequences` and `globals` speak of whole lines.
//! `guards` say where a rule applies and `limits` what a quantity is compared with, both from the model's data.
//!
//! Every part has a *cost*: minus the natural logarithm of the chance that a rule has it. Costs add up, and only
//! rank rules.

mod axis;
mod between;
mod cells;
mod equations;
mod flows;
mod globals;
mod guards;
mod inventory;
mod lift;
mod limits;
mod links;
mod pairs;
mod relations;
mod scope;
mod sequences;
mod totals;
mod view;

use itertools::Itertools;

pub use inventory::Inventory;

use super::{Expr, Head, Rule};
use crate::model::{CompareOp, Example};
use view::View;

/// Dearer drafts are not made.
const HIGHEST_COST: f32 = 12.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Family {
    Totals,
    Values,
    Sequences,
    Pairs,
    Different,
    Schedules,
    Orders,
    Links,
    Options,
}

impl Family {
    pub fn words(self) -> &'static str {
        match self {
            Self::Totals => "counts and sums",
            Self::Values => "fixed, forbidden and bounded values",
            Self::Sequences => "sequences and runs",
            Self::Pairs => "pairs",
            Self::Different => "all different",
            Self::Schedules => "overlaps and resources",
            Self::Orders => "orders and tours",
            Self::Links => "links between arrays",
            Self::Options => "implications between options",
        }
    }
}

/// The rules that compare one quantity with different limits. Without limits it is one rule: the quantity holds.
#[derive(Clone, Debug)]
pub struct Draft {
    pub family: Family,
    pub head: Head,
    /// The limits apply only where this condition on variables holds.
    pub premise: Option<Expr>,
    pub quantity: Expr,
    pub limits: Vec<Limit>,
    pub cost: f32,
}

#[derive(Clone, Debug)]
pub struct Limit {
    /// `<=`, `>=` or `=`, with the quantity on the left.
    pub op: CompareOp,
    /// Without variables. `Expr::Open` stands for any number.
    pub bound: Expr,
    pub cost: f32,
}

impl Draft {
    pub fn rule(&self, limit: Option<(CompareOp, Expr)>) -> Rule {
        let claim = match limit {
            Some((op, bound)) => self.quantity.clone().compare(op, bound),
            None => self.quantity.clone(),
        };
        let body = if let Some(premise) = &self.premise { premise.clone().implies(claim) } else { claim };
        Rule { head: self.head.clone(), body }
    }

    /// The cost of its likeliest rule.
    pub fn least_cost(&self) -> f32 {
        self.cost + self.limits.iter().map(|limit| limit.cost).reduce(f32::min).unwrap_or(0.0)
    }
}

/// Collects the drafts for one model.
struct Grammar<'a, 'm> {
    inventory: &'a Inventory<'m>,
    drafts: Vec<Draft>,
    /// The totals without a free dimension so far, each with its cost.
    grand_totals: Vec<(Expr, f32)>,
}

impl Grammar<'_, '_> {
    fn claim(&mut self, family: Family, head: Head, claim: Expr, cost: f32) {
        if cost <= HIGHEST_COST {
            self.drafts.push(Draft { family, head, premise: None, quantity: claim, limits: Vec::new(), cost });
        }
    }

    fn measure(&mut self, family: Family, head: Head, quantity: Expr, limits: Vec<Limit>, cost: f32) {
        self.measure_if(family, head, None, quantity, limits, cost);
    }

    fn measure_if(
        &mut self,
        family: Family,
        head: Head,
        premise: Option<Expr>,
        quantity: Expr,
        mut limits: Vec<Limit>,
        cost: f32,
    ) {
        limits.retain(|limit| cost + limit.cost <= HIGHEST_COST);
        for Limit { op, bound, cost: own_cost } in limits.extract_if(.., |limit| limit.bound.has_variables()) {
            let (head, premise, quantity) = (head.clone(), premise.clone(), quantity.clone().compare(op, bound));
            self.drafts.push(Draft { family, head, premise, quantity, limits: Vec::new(), cost: cost + own_cost });
        }
        if !limits.is_empty() {
            self.drafts.push(Draft { family, head, premise, quantity, limits, cost });
        }
    }

    /// All that speaks of one view alone.
    fn within(&mut self, view: &View) {
        self.cells(view);
        self.totals(view);
        self.pairs(view);
        self.sequences(view);
        self.flows(view);
        self.globals(view);
    }

    fn finish(self) -> Vec<Draft> {
        self.drafts.into_iter().sorted_by(|one, other| one.least_cost().total_cmp(&other.least_cost())).collect()
    }
}

impl Inventory<'_> {
    /// The likeliest first.
    pub fn drafts(&self) -> Vec<Draft> {
        let mut grammar = Grammar { inventory: self, drafts: Vec::new(), grand_totals: Vec::new() };
        for view in &self.views {
            grammar.within(view);
            self.parts_of(view).iter().for_each(|part| grammar.within(part));
            self.picks_of(view).iter().for_each(|picked| grammar.cells(picked));
        }
        grammar.across_arrays();
        grammar.sums_of_totals();
        grammar.among_singles();
        grammar.finish()
    }

    /// Rules too special to be drafted for every scope, for the few variables of an example that nothing explains.
    pub fn drafts_around(&self, example: &Example) -> Vec<Draft> {
        let mut grammar = Grammar { inventory: self, drafts: Vec::new(), grand_totals: Vec::new() };
        grammar.around(example);
        grammar.finish()
    }
}
