//! Global constraints, as conjunctions of parts that are as small as their meaning allows.

use itertools::Itertools;

use super::value::Axis;
use super::{Eval, Grounder, NODE, Val, make};
use crate::model::CompareOp::{self, Eq, Ge, Gt, Le, Lt, Ne};
use crate::model::limits::{self, MAX_DEPTH};
use crate::model::{ArithOp, Domain, FoldOp, Global, Kind, Term};
use crate::syntax::Span;

/// An argument as a list. A single value is a list of one.
struct List {
    terms: Vec<Term>,
    axes: Vec<Axis>,
}

struct Task<'t> {
    start: &'t Term,
    duration: &'t Term,
}

impl Grounder<'_> {
    pub(super) fn global(&mut self, span: Span, name: &str, mut arguments: Vec<Val>) -> Eval<Val> {
        if matches!(name, "regular" | "regular_nfa" | "cost_regular") {
            return self.regular(span, &arguments).map(Val::Scalar);
        }
        let exceptions = match (name, arguments.last()) {
            ("alldifferent_except" | "all_different_except", Some(Val::Set(set, _))) => Some(self.copy_set(set)?),
            ("alldifferent_except_0" | "all_different_except_0", _) => Some(Domain::range(0, 0)),
            _ => None,
        };
        arguments.truncate(if exceptions.is_some() { 1 } else { arguments.len() });
        let lists: Vec<List> = arguments.into_iter().map(|argument| self.list(argument, span)).try_collect()?;
        let one = |list: &List| list.terms.first().cloned().unwrap_or(Term::Int(0));
        let parts = match (name, &lists[..]) {
            (_, [x]) if let Some(exceptions) = exceptions => self.pairs(&x.terms, |a, b| {
                let exempt = |term| self.is_among(term, &exceptions);
                Ok(make::any([exempt(a)?, exempt(b)?, self.compare(Ne, a, b)?]))
            })?,
            ("alldifferent" | "all_different", [x]) => {
                let pairs = self.pairs(&x.terms, |a, b| self.compare(Ne, a, b))?;
                vec![make::global(pairs, Global::AllDifferent(x.terms.clone()))]
            }
            ("all_equal", [x]) => self.pairs(&x.terms, |a, b| self.compare(Eq, a, b))?,
            ("increasing", [x]) => self.chain(Le, &x.terms)?,
            ("decreasing", [x]) => self.chain(Ge, &x.terms)?,
            ("strictly_increasing", [x]) => self.chain(Lt, &x.terms)?,
            ("strictly_decreasing", [x]) => self.chain(Gt, &x.terms)?,
            ("count", [x, value]) => return self.count(&x.terms, &one(value)).map(Val::Scalar),
            ("subcircuit", [x]) => self.subcircuit(x)?,
            ("circuit", [x]) => vec![self.circuit(x)?],
            ("table", [x, rows]) => vec![self.table(x, rows, span)?],
            ("inverse", [f, g]) => self.inverse(f, g, span)?,
            ("global_cardinality", [x, cover]) => {
                let counts = cover.terms.iter().map(|value| self.count(&x.terms, value).map(Val::Scalar));
                return Ok(Val::array(cover.axes.clone(), counts.try_collect()?));
            }
            (_, [x, cover, counts @ ..]) if name.starts_with("global_cardinality") => {
                self.cardinality(&x.terms, cover, counts, name.ends_with("closed"), span)?
            }
            ("lex_less" | "lex_lt", [x, y]) | ("lex_greater" | "lex_gt", [y, x]) => {
                vec![self.lex(&x.terms, &y.terms, true)?]
            }
            ("lex_lesseq" | "lex_leq", [x, y]) | ("lex_greatereq" | "lex_geq", [y, x]) => {
                vec![self.lex(&x.terms, &y.terms, false)?]
            }
            ("disjunctive" | "disjunctive_strict", [starts, durations]) => {
                self.disjunctive(&self.tasks(starts, durations, span)?, name == "disjunctive_strict")?
            }
            ("cumulative", [starts, durations, uses, capacity]) => {
                self.same_indices(&starts.axes, &uses.axes, span)?;
                let (tasks, capacity) = (self.tasks(starts, durations, span)?, one(capacity));
                let parts = self.cumulative(&tasks, &uses.terms, &capacity, span)?;
                let whole = |(task, need): (&Task<'_>, &Term)| crate::model::Task {
                    start: task.start.clone(),
                    duration: task.duration.clone(),
                    need: need.clone(),
                };
                let tasks = tasks.iter().zip(&uses.terms).map(whole).collect();
                vec![make::global(parts, Global::Cumulative { tasks, capacity })]
            }
            _ => return Err(self.error(span, format!("`{name}` cannot take these arguments"))),
        };
        Ok(Val::Scalar(make::all(parts)))
    }

    fn list(&mut self, argument: Val, span: Span) -> Eval<List> {
        let argument = if matches!(argument, Val::Scalar(_)) { Val::list(vec![argument]) } else { argument };
        let array = self.array_of(argument, span)?;
        Ok(List { axes: array.axes.clone(), terms: self.defined_terms(Val::Array(array), span)? })
    }

    fn pairs<T>(&self, members: &[T], part: impl Fn(&T, &T) -> Eval<Term>) -> Eval<Vec<Term>> {
        self.spend((members.len() as u64).pow(2) / 2)?;
        let later = |(at, a)| members[at + 1..].iter().map(move |b| (a, b));
        members.iter().enumerate().flat_map(later).map(|(a, b)| part(a, b)).collect()
    }

    fn chain(&self, op: CompareOp, terms: &[Term]) -> Eval<Vec<Term>> {
        terms.windows(2).map(|pair| self.compare(op, &pair[0], &pair[1])).collect()
    }

    pub(super) fn is_among(&self, term: &Term, set: &Domain) -> Eval<Term> {
        match *set.ranges() {
            [(low, high)] if low == high => self.compare(Eq, term, &self.value_for(term, low)),
            _ => Ok(make::within(self.copy_term(term)?, self.copy_set(set)?)),
        }
    }

    /// `value`, by name if `term` is of an enum that has it.
    pub(super) fn value_for(&self, term: &Term, value: i64) -> Term {
        match self.kind_of(term) {
            Kind::Enum(id) if (1..=self.model.enums[id.index()].members.len() as i64).contains(&value) => {
                Term::Member(id, value)
            }
            _ => Term::Int(value),
        }
    }

    /// Unless the domains see to it.
    pub(super) fn needed(&self, condition: Term) -> Term {
        if self.estimate(&condition).always_holds() { Term::Bool(true) } else { condition }
    }

    pub(super) fn matches(&self, terms: &[Term], value: &Term) -> Eval<Vec<Term>> {
        terms.iter().map(|term| self.compare(Eq, term, value)).collect()
    }

    fn count(&self, terms: &[Term], value: &Term) -> Eval<Term> {
        self.matches(terms, value).map(make::sum)
    }

    fn table(&self, x: &List, rows: &List, span: Span) -> Eval<Term> {
        self.same_indices(&x.axes, &rows.axes[1..], span)?;
        if x.terms.is_empty() {
            return Ok(Term::Bool(rows.axes[0].size() > 0));
        }
        let row = |row: &[Term]| {
            x.terms.iter().zip(row).map(|(a, b)| self.compare(Eq, a, b)).process_results(|it| make::all(it))
        };
        rows.terms.chunks(x.terms.len()).map(row).process_results(|rows| make::any(rows))
    }

    /// All successors differ, and the first node is not reached again too soon.
    fn circuit(&self, x: &List) -> Eval<Term> {
        let Axis { low, high, .. } = x.axes[0];
        let mut parts = Vec::new();
        for (node, next) in (low..).zip(&x.terms) {
            parts.push(self.needed(make::within(self.copy_term(next)?, Domain::range(low, high))));
            parts.push(self.needed(self.compare(Ne, next, &self.value_for(next, node))?));
        }
        parts.extend(self.pairs(&x.terms, |a, b| self.compare(Ne, a, b))?);
        let (mut reached, mut returns) = (Term::Int(low), Vec::new());
        for step in 1..x.terms.len().saturating_sub(1) {
            reached = self.entry_at(&x.terms, reached, low)?;
            if step > 1 {
                returns.push(self.compare(Eq, &reached, &self.value_for(&reached, low))?);
            }
        }
        parts.push(make::not(make::any(returns)));
        Ok(make::global(parts, Global::Circuit { successors: x.terms.clone(), first: low }))
    }

    /// All successors differ, and each node that is not its own is reached from the first such.
    fn subcircuit(&self, x: &List) -> Eval<Vec<Term>> {
        let Axis { low, high, .. } = x.axes[0];
        let mut parts = vec![make::global(
            self.pairs(&x.terms, |a, b| self.compare(Ne, a, b))?,
            Global::AllDifferent(x.terms.clone()),
        )];
        let stays = |(node, next): (i64, &Term)| self.compare(Eq, next, &self.value_for(next, node));
        let mut starts = Vec::new();
        for (node, next) in (low..).zip(&x.terms) {
            parts.push(self.needed(make::within(self.copy_term(next)?, Domain::range(low, high))));
            starts.push(make::choice(stays((node, next))?, Term::Int(high), Term::Int(node)));
        }
        let mut trip: Vec<Term> = make::extreme(FoldOp::Min, starts).map(make::shared).into_iter().collect();
        for step in 1..x.terms.len() {
            trip.push(self.entry_at(&x.terms, self.copy_term(&trip[step - 1])?, low)?);
        }
        for (node, next) in (low..).zip(&x.terms) {
            parts.push(make::any([stays((node, next))?].into_iter().chain(self.matches(&trip, &Term::Int(node))?)));
        }
        Ok(parts)
    }

    /// One link of a chain of lookups. The entries are numbered from `first`.
    fn entry_at(&self, entries: &[Term], index: Term, first: i64) -> Eval<Term> {
        let index = make::arith(ArithOp::Add, index, Term::Int(1 - first));
        if let Some(entry) = index.constant().and_then(|at| entries.get(usize::try_from(at - 1).ok()?)) {
            return self.copy_term(entry);
        }
        let entries = entries.iter().map(|entry| self.copy_term(entry)).try_collect()?;
        Ok(make::shared(Term::Element(Box::new(index), entries)))
    }

    fn inverse(&self, f: &List, g: &List, span: Span) -> Eval<Vec<Term>> {
        let ([from], [to]) = (&f.axes[..], &g.axes[..]) else {
            return Err(self.error(span, "`inverse` takes two lists"));
        };
        let mut parts = Vec::new();
        for (list, other) in [(f, to), (g, from)] {
            for term in &list.terms {
                parts.push(self.needed(make::within(self.copy_term(term)?, Domain::range(other.low, other.high))));
            }
        }
        for (i, f) in (from.low..).zip(&f.terms) {
            for (j, g) in (to.low..).zip(&g.terms) {
                let (there, back) =
                    (self.compare(Eq, f, &self.value_for(f, j))?, self.compare(Eq, g, &self.value_for(g, i))?);
                parts.push(make::equivalent(true, there, back));
            }
        }
        Ok(parts)
    }

    /// `counts` is the counts, or their lower and their upper bounds.
    fn cardinality(&self, x: &[Term], cover: &List, counts: &[List], is_closed: bool, span: Span) -> Eval<Vec<Term>> {
        let mut parts = Vec::new();
        let ops: &[CompareOp] = if counts.len() == 1 { &[Eq] } else { &[Ge, Le] };
        for (bounds, &op) in counts.iter().zip(ops) {
            self.same_indices(&cover.axes, &bounds.axes, span)?;
            for (value, bound) in cover.terms.iter().zip(&bounds.terms) {
                parts.push(self.needed(make::compare(op, self.count(x, value)?, self.copy_term(bound)?)));
            }
        }
        // MiniZinc adds this, which matters only when the cover repeats a value.
        if let [counts] = counts
            && !cover.terms.iter().all_unique()
        {
            let total = make::sum(counts.terms.iter().map(|count| self.copy_term(count)).collect::<Eval<Vec<_>>>()?);
            parts.push(make::compare(Le, total, Term::Int(x.len() as i64)));
        }
        if is_closed {
            let covered: Domain = cover.terms.iter().filter_map(Term::constant).collect();
            for term in x {
                parts.push(self.needed(self.is_among(term, &covered)?));
            }
        }
        Ok(parts)
    }

    fn lex(&self, x: &[Term], y: &[Term], is_strict: bool) -> Eval<Term> {
        if x.len().min(y.len()) > MAX_DEPTH / 2 {
            return Err(limits::too_deep(self.item).into());
        }
        let on_a_tie = Term::Bool(x.len() < y.len() || (!is_strict && x.len() == y.len()));
        x.iter().zip(y).rev().try_fold(on_a_tie, |rest, (a, b)| match rest {
            Term::Bool(holds) => self.compare(if holds { Le } else { Lt }, a, b),
            _ => Ok(make::any([self.compare(Lt, a, b)?, make::all([self.compare(Eq, a, b)?, rest])])),
        })
    }

    fn tasks<'t>(&self, starts: &'t List, durations: &'t List, span: Span) -> Eval<Vec<Task<'t>>> {
        self.same_indices(&starts.axes, &durations.axes, span)?;
        Ok(starts.terms.iter().zip(&durations.terms).map(|(start, duration)| Task { start, duration }).collect())
    }

    fn end(&self, task: &Task<'_>) -> Eval<Term> {
        self.spend(NODE)?;
        Ok(make::arith(ArithOp::Add, self.copy_term(task.start)?, self.copy_term(task.duration)?))
    }

    fn is_instant(&self, task: &Task<'_>) -> Eval<Term> {
        let is_instant = self.compare(Eq, task.duration, &Term::Int(0))?;
        Ok(if self.estimate(&is_instant).never_holds() { Term::Bool(false) } else { is_instant })
    }

    fn disjunctive(&self, tasks: &[Task<'_>], is_strict: bool) -> Eval<Vec<Term>> {
        let lasts = |task: &Task<'_>| Ok(self.needed(self.compare(Ge, task.duration, &Term::Int(0))?));
        let mut parts: Vec<Term> = tasks.iter().map(lasts).collect::<Eval<_>>()?;
        parts.extend(self.pairs(tasks, |a, b| {
            let apart = [self.compare(Le, &self.end(a)?, b.start)?, self.compare(Le, &self.end(b)?, a.start)?];
            let instants = if is_strict { Vec::new() } else { vec![self.is_instant(a)?, self.is_instant(b)?] };
            Ok(make::any(instants.into_iter().chain(apart)))
        })?);
        Ok(parts)
    }

    /// The load is highest when some task starts, so only those moments are looked at.
    fn cumulative(&self, tasks: &[Task<'_>], uses: &[Term], capacity: &Term, span: Span) -> Eval<Vec<Term>> {
        if tasks.iter().map(|task| task.duration).chain(uses).any(|term| self.estimate(term).low < 0) {
            return Err(self.error(span, "the durations and the needs of `cumulative` must not be negative"));
        }
        let mut parts = Vec::new();
        if !tasks.is_empty() {
            parts.push(self.needed(self.compare(Ge, capacity, &Term::Int(0))?));
        }
        for (at, task) in tasks.iter().enumerate() {
            let mut load = Vec::new();
            for (other_at, (other, need)) in tasks.iter().zip(uses).enumerate() {
                let runs = if other_at == at {
                    Term::Int(1)
                } else {
                    make::all([
                        self.compare(Le, other.start, task.start)?,
                        self.compare(Lt, task.start, &self.end(other)?)?,
                    ])
                };
                load.push(make::arith(ArithOp::Mul, self.copy_term(need)?, runs));
            }
            parts.push(make::any([
                self.is_instant(task)?,
                make::compare(Le, make::sum(load), self.copy_term(capacity)?),
            ]));
        }
        Ok(parts)
    }
}
