//! Language entries that would explain a no which the language cannot.

mod evidence;
mod forms;
#[cfg(test)]
mod tests;

use itertools::Itertools;

use self::evidence::Evidence;
use self::forms::{FORMS, PLACEHOLDERS, Parameter, Sort, Template};
use crate::basis::{Basis, Sketch};
use crate::learn::Record;
use crate::model::{CompareOp, Example, Kind, Term, Value, VarArray, VarId};
use crate::solver::Stop;

const MOST_PROPOSALS: usize = 4;
/// Each entry that is tried has its candidates listed.
const MOST_TRIED: usize = 10;
const MOST_CANDIDATES: u64 = 100_000;
const WIDEST_RANGE: u64 = 2_000;
/// The most values of a variable that a parameter runs over.
const MOST_VALUES: u64 = 64;
const PERIODS: [Value; 14] = [2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 24, 30, 60, 100];
/// With values beyond this, the forms' arithmetic could overflow.
const LARGEST_VALUE: u64 = 1 << 40;

pub const COMMON: &str = "common";

/// Entries without their `;`, best first. The built-in rules lead: a language that lacks one rule tends to lack more.
pub fn propose(model: &Sketch, records: &[Record], example: &Example, stop: &Stop) -> Vec<String> {
    let is_available = !model.uses_common() && !model.declares(COMMON);
    is_available.then(|| COMMON.to_owned()).into_iter().chain(fitting(model, records, example, stop)).collect()
}

/// Entries that each have a new candidate which `example` breaks and no yes does, best first.
fn fitting(model: &Sketch, records: &[Record], example: &Example, stop: &Stop) -> Vec<String> {
    let evidence = Evidence::new(model, records, example);
    let mut bounds = example.vars().filter_map(|var| model.variables[var.index()].domain.bounds());
    let mut drafts = Vec::new();
    if bounds.all(|(low, high)| low.unsigned_abs().max(high.unsigned_abs()) < LARGEST_VALUE) {
        if example.len() <= PLACEHOLDERS.len() {
            for order in (0..example.len()).permutations(example.len()) {
                let drafter = Drafter { model, evidence: &evidence.permuted(&order) };
                drafts.extend(FORMS.iter().filter_map(|form| drafter.of_form(form)));
            }
        }
        drafts.extend(Drafter { model, evidence: &evidence }.totals());
    }
    drafts.sort_by(|one, other| other.score.total_cmp(&one.score));

    let ranked = drafts.into_iter().unique_by(|draft| draft.family.clone()).map(|draft| draft.text).take(MOST_TRIED);
    let explains = |entry: &String| !stop.is_raised() && explains(model, entry, &evidence);
    let proposals = ranked.filter(explains).take(MOST_PROPOSALS).collect_vec();
    if proposals.is_empty() { [exclusion(model, example)].into_iter().filter(explains).collect() } else { proposals }
}

fn explains(model: &Sketch, entry: &str, evidence: &Evidence) -> bool {
    let Ok(basis) = Basis::of_entry(model, entry) else { return false };
    let Some(scope) = basis.scope_of(&evidence.vars) else { return false };
    let mut on_scope = basis.ids().filter(|id| basis.candidates[id.index()].scope == scope);
    on_scope.any(|id| {
        let holds = |values: &Vec<Value>| basis.relation(id).term.holds(&|slot| values[slot.index()]);
        let is_new = || model.basis.find(model, &basis.constraint(id)).is_none();
        !holds(&evidence.rejected) && evidence.accepted.iter().all(holds) && is_new()
    })
}

/// The last resort: anything but `example`.
fn exclusion(model: &Sketch, example: &Example) -> String {
    let other_than = |&(var, value): &(VarId, Value)| {
        format!("{} != {}", model.text(&Term::Var(var)), model.value_text(model.variables[var.index()].kind, value))
    };
    example.pairs().iter().map(other_than).join(" \\/ ")
}

struct Draft {
    /// Of the drafts with the same text here, only the best is proposed.
    family: String,
    text: String,
    score: f64,
}

struct Drafter<'a> {
    model: &'a Sketch,
    evidence: &'a Evidence,
}

impl Drafter<'_> {
    fn array(&self, var: VarId) -> &VarArray {
        &self.model.arrays[self.model.variables[var.index()].array]
    }

    fn kind(&self, var: VarId) -> Kind {
        self.model.variables[var.index()].kind
    }

    fn fresh(&self, letter: char) -> String {
        let mut names = [letter.to_string()].into_iter().chain((1..).map(|number| format!("{letter}{number}")));
        names.find(|name| !self.model.declares(name)).unwrap_or_default()
    }

    /// The values of a variable as a set, if they are few.
    fn values_text(&self, var: VarId) -> Option<(String, u64)> {
        let domain = Some(&self.model.variables[var.index()].domain).filter(|domain| domain.size() <= MOST_VALUES)?;
        let text = match (self.kind(var), domain.ranges()) {
            (Kind::Enum(id), _) => self.model.enums[id.index()].name.clone(),
            (_, [(low, high)]) => format!("{low}..{high}"),
            _ => format!("{{{}}}", domain.values().join(", ")),
        };
        Some((text, domain.size()))
    }

    fn suits(&self, form: &Template) -> bool {
        let vars = &self.evidence.vars;
        let is_of_sort = |(&var, sort): (&VarId, &Sort)| match sort {
            Sort::Number => self.kind(var) == Kind::Int,
            Sort::Boolean => self.kind(var) == Kind::Bool,
            Sort::Value => self.kind(var) != Kind::Bool,
            Sort::Alike => self.kind(var) == self.kind(vars[0]),
        };
        vars.len() == form.sorts.len() && vars.iter().zip(form.sorts).all(is_of_sort)
    }

    fn of_form(&self, form: &Template) -> Option<Draft> {
        let evidence = Some(self.evidence).filter(|_| self.suits(form))?;
        let tuples = evidence.vars.iter().map(|&var| size(self.array(var))).fold(1, u64::saturating_mul);
        let (k, a, meaning) = (self.fresh('k'), self.fresh('a'), form.meaning());
        let (mut ranges, count, score) = match form.parameter {
            Parameter::Absent => (Vec::new(), 1, evidence.score(|values| meaning.holds(values, 0, 0))?),
            Parameter::Limit => {
                let (measure, op) = meaning.solved(evidence.vars.len())?;
                let fit = evidence.fit(measure, op)?;
                let (low, high) = fit.range(op, (MOST_CANDIDATES / tuples).clamp(10, WIDEST_RANGE) as Value);
                (vec![format!("{k} in {low}..{high}")], low.abs_diff(high) + 1, fit.score)
            }
            Parameter::Period => {
                let (low, high) = self.model.variables[evidence.vars[0].index()].domain.bounds()?;
                let periods = PERIODS.into_iter().filter(|period| 2 * period <= high - low + 1);
                let fitting = periods
                    .filter_map(|period| Some((period, evidence.score(|values| meaning.holds(values, 0, period))?)))
                    .collect_vec();
                let best = fitting.iter().map(|&(_, score)| score).reduce(f64::max)?;
                (
                    vec![format!("{k} in {{{}}}", fitting.iter().map(|(period, _)| period).join(", "))],
                    fitting.len() as u64,
                    best - 1.5,
                )
            }
            Parameter::Member => {
                let last = *evidence.vars.last()?;
                let mut sets = vec![(&k, self.values_text(last)?)];
                if form.text.contains("#a") {
                    sets.insert(0, (&a, self.values_text(evidence.vars[0])?));
                }
                let values = self.model.variables[last.index()].domain.values();
                let scores =
                    values.filter_map(|k| evidence.score(|values| meaning.holds(values, evidence.rejected[0], k)));
                let count: u64 = sets.iter().map(|(_, (_, count))| count).product();
                let ranges = sets.iter().map(|(name, (set, _))| format!("{name} in {set}")).collect();
                (ranges, count, scores.reduce(f64::max)? - (count as f64).ln() / 2.0)
            }
        };

        // A lone variable stands for itself, and so do all when their arrays would give too many candidates.
        let is_general =
            |var: VarId| !self.array(var).dimensions.is_empty() && tuples.saturating_mul(count) <= 4 * MOST_CANDIDATES;
        let (general, own): (Vec<_>, Vec<_>) =
            PLACEHOLDERS.into_iter().zip(evidence.vars.iter().copied()).partition(|&(_, var)| is_general(var));
        let mut body = form.text.replace("#k", &k).replace("#a", &a);
        for (placeholder, var) in own {
            body = body.replace(placeholder, &self.model.text(&Term::Var(var)));
        }
        let by_array = general.chunk_by(|one, other| self.array(one.1).name == self.array(other.1).name);
        ranges.splice(
            0..0,
            by_array
                .map(|run| format!("{} in {}", run.iter().map(|(name, _)| name).join(", "), self.array(run[0].1).name)),
        );
        Some(Draft { family: form.text.to_owned(), text: entry(&body, &ranges), score: score - form.rarity })
    }

    /// Sums and counts over all the variables, and over the like in other rows.
    fn totals(&self) -> Vec<Draft> {
        let vars = &self.evidence.vars;
        let Ok(kind) = vars.iter().map(|&var| self.kind(var)).all_equal_value() else { return Vec::new() };
        if vars.len() < 3 {
            return Vec::new();
        }
        let (k, v) = (self.fresh('k'), self.fresh('v'));
        let (list, rows, bonus) = match self.slice() {
            Some((list, rows)) => (list, rows, 1.0),
            None => {
                (format!("[{}]", vars.iter().map(|&var| self.model.text(&Term::Var(var))).join(", ")), Vec::new(), -2.0)
            }
        };
        let mut drafts = Vec::new();
        let mut draft = |quantity: String, measure: &dyn Fn(&[Value]) -> Value, ranges: &[String], bonus: f64| {
            for (op, symbol) in [(CompareOp::Le, "<="), (CompareOp::Ge, ">="), (CompareOp::Eq, "=")] {
                let Some(fit) = self.evidence.fit(measure, op) else { continue };
                let (low, high) = fit.range(op, WIDEST_RANGE as Value);
                let family = format!("{quantity} {symbol} {k}");
                let text = entry(&family, &[ranges, &[format!("{k} in {low}..{high}")]].concat());
                drafts.push(Draft { family, text, score: fit.score + bonus });
            }
        };
        if !matches!(kind, Kind::Enum(_)) {
            draft(format!("sum({list})"), &|values| values.iter().sum(), &rows, bonus);
        }
        if let Some((set, _)) = self.values_text(vars[0]).filter(|_| kind != Kind::Bool) {
            let ranges = [&rows[..], &[format!("{v} in {set}")]].concat();
            for value in self.model.variables[vars[0].index()].domain.values() {
                let count = |values: &[Value]| values.iter().filter(|&&other| other == value).count() as Value;
                draft(format!("count({list}, {v})"), &count, &ranges, bonus - 2.0);
            }
        }
        drafts
    }

    /// `x[i, ..]` and `i in 1..n`, if the variables are one such slice of an array.
    fn slice(&self) -> Option<(String, Vec<String>)> {
        let members = self.evidence.vars.iter().map(|var| &self.model.variables[var.index()]);
        let array = &self.model.arrays[members.clone().map(|member| member.array).all_equal_value().ok()?];
        let (mut indices, mut rows, mut size) = (Vec::new(), Vec::new(), 1);
        for (at, (dimension, letter)) in array.dimensions.iter().zip('i'..='z').enumerate() {
            if members.clone().map(|member| member.indices[at]).all_equal() {
                // `k` is the bound.
                let name = self.fresh(if letter == 'k' { 'h' } else { letter });
                rows.push(format!("{name} in {}", dimension.text));
                indices.push(name);
            } else {
                size *= dimension.high - dimension.low + 1;
                indices.push("..".to_owned());
            }
        }
        let list = if rows.is_empty() { array.name.clone() } else { format!("{}[{}]", array.name, indices.join(", ")) };
        (size == members.len() as Value).then_some((list, rows))
    }
}

fn size(array: &VarArray) -> u64 {
    array.dimensions.iter().map(|dimension| dimension.high.abs_diff(dimension.low) + 1).product()
}

fn entry(body: &str, ranges: &[String]) -> String {
    if ranges.is_empty() { body.to_owned() } else { format!("{body} | {}", ranges.join(", ")) }
}
