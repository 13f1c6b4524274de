//! Taking in answers, and drawing the conclusions that need no further question.

use itertools::Itertools;

use super::{Clause, History, Knowledge, Neighbourhood, Reading, Source, Standing, Statement, is_subset};
use crate::basis::{CandidateId, ScopeId};
use crate::learn::Record;
use crate::learn::index::WIDE;
use crate::learn::model_solver::Proof;
use crate::model::{Constraint, Example, VarId};

impl Knowledge<'_> {
    /// The order makes the result independent of the order of the answers, and the work small: once every yes is
    /// in, the smallest no-examples prove what explains the larger ones.
    pub(super) fn absorb_all(&mut self, history: &History) {
        self.troubled = history.split_rule().is_some();
        let known = self.facts.all.iter().filter_map(|fact| self.index.basis.scope_of(&fact.scope));
        self.unsettled.extend(known);
        let in_order = history.statements(self.model).sorted_by_key(|(_, statement)| match statement {
            Statement::Hold(_) => (0, 0),
            Statement::Accepted { .. } => (1, 0),
            Statement::Rejected(example) => (2, example.len()),
        });
        for (source, statement) in in_order.take_while({
            let stop = self.stop.clone();
            move |_| !stop.is_raised()
        }) {
            if matches!(statement, Statement::Rejected(_)) {
                self.draw_conclusions();
            }
            let record = if let Source::Record(at) = source { history.records().get(at) } else { None };
            self.absorb(&statement, Reading::of(record));
        }
        self.draw_conclusions();
    }

    pub(in crate::learn) fn record(&mut self, record: Record) {
        let replaces = self.history.latest(&record.question).is_some();
        if !replaces {
            Statement::of(&record).for_each(|statement| self.absorb(&statement, Reading::of(Some(&record))));
        }
        self.history.add(record);
        // An answer may only have contradicted something implied, which a partial example is free to break.
        if replaces || self.troubled {
            self.rebuild();
        }
        self.draw_conclusions();
    }

    fn absorb(&mut self, statement: &Statement<'_>, reading: Reading) {
        match statement {
            Statement::Accepted { example, except } => self.accept(example, except),
            Statement::Rejected(example) => self.reject(example, reading),
            Statement::Hold(constraints) => constraints.iter().for_each(|constraint| self.assert(constraint)),
        }
    }

    fn accept(&mut self, example: &Example, except: &[Constraint]) {
        let excepted: Vec<&Constraint> = except.iter().filter(|constraint| example.breaks(constraint)).collect();
        let is_fine = |vars: &[VarId]| !excepted.iter().any(|constraint| is_subset(&constraint.scope, vars));
        // "It breaks no others" may well leave out what the model says already.
        self.troubled |= except.is_empty() && self.breaks_a_fact(example);
        for candidate in self.broken_refutable(example, |chunk| self.refutable(chunk)) {
            if !is_fine(self.index.basis.vars(candidate)) {
                continue;
            }
            match self.standing(candidate) {
                Standing::Open => self.close(candidate, Standing::Refuted),
                Standing::Refuted => {
                    let (chunk, bit) = self.index.locate(candidate);
                    self.refuted_twice[chunk] |= bit;
                }
                _ => self.troubled |= except.is_empty(),
            }
        }
        self.revise_clauses();
    }

    fn reject(&mut self, example: &Example, reading: Reading) {
        let suspects = self.suspects(example, reading);
        if !self.is_rejected(example, &suspects, reading) {
            self.clauses.retain(|clause| !is_subset(&suspects, &clause.suspects));
            self.add_clause(suspects, example);
        }
    }

    fn assert(&mut self, constraint: &Constraint) {
        if self.facts.contains(constraint) {
            return;
        }
        let candidate = self.index.basis.find(self.model, constraint);
        match candidate.map(|id| (id, self.standing(id))) {
            Some((id, Standing::Open)) => self.hold(id),
            Some((_, Standing::Refuted)) => self.troubled = true,
            Some(_) => {}
            None => {
                let mut earlier = self.history.statements(self.model);
                self.troubled |= earlier.any(|(_, said)| {
                    matches!(said, Statement::Accepted { example, except: [] } if example.breaks(constraint))
                });
                drop(earlier);
                self.facts.add(constraint.clone());
                let domains = &self.index.domains;
                self.clauses.retain(|Clause { example, .. }| {
                    let is_doomed =
                        constraint.scope.len() >= WIDE && domains.assignment(example).dooms(constraint, domains);
                    !example.breaks(constraint) && !is_doomed
                });
                self.unsettle_around(&constraint.scope);
                self.revision += 1;
            }
        }
    }

    fn add_clause(&mut self, suspects: Vec<CandidateId>, example: &Example) {
        match suspects[..] {
            [] => self.troubled = true,
            [only] => self.hold(only),
            _ => {
                let mut involved = vec![false; self.degree.len()];
                let scopes = suspects.iter().map(|&id| self.index.scope_of(id)).dedup();
                scopes
                    .flat_map(|scope| &self.index.basis.scopes[scope.index()].vars)
                    .for_each(|var| involved[var.index()] = true);
                let vars: Vec<VarId> = example.vars().filter(|var| involved[var.index()]).collect();
                self.unsettled.extend(self.index.basis.scope_of(&vars));
                self.clauses.push(Clause { suspects, example: example.restricted_to(&vars) });
            }
        }
    }

    fn revise_clauses(&mut self) {
        let standing = &self.standing;
        let is_stale = |clause: &mut Clause| clause.suspects.iter().any(|id| standing[id.index()] != Standing::Open);
        let stale: Vec<Clause> = self.clauses.extract_if(.., is_stale).collect();
        for Clause { mut suspects, example } in stale {
            if !suspects.iter().any(|&id| self.holds(id)) {
                suspects.retain(|&id| self.is_open(id));
                self.add_clause(suspects, &example);
            }
        }
    }

    fn close(&mut self, candidate: CandidateId, standing: Standing) {
        let (chunk, bit) = self.index.locate(candidate);
        self.standing[candidate.index()] = standing;
        self.open[chunk] &= !bit;
        self.open_count -= 1;
        self.index.chunks[chunk].vars.iter().for_each(|var| self.degree[var.index()] -= 1);
        if standing != Standing::Refuted {
            self.holding[chunk] |= bit;
            self.clauses.retain(|clause| clause.suspects.binary_search(&candidate).is_err());
            self.revision += 1;
        }
    }

    fn hold(&mut self, candidate: CandidateId) {
        self.close(candidate, Standing::Held);
        self.held.push(candidate);
        self.unsettle_around(self.index.basis.vars(candidate));
    }

    /// For an open candidate that the solver found to follow from all that holds.
    pub(in crate::learn) fn imply(&mut self, proof: Proof) {
        let candidate = proof.candidate();
        self.close(candidate, Standing::Implied);
        self.unsettle_clauses_around(self.index.basis.vars(candidate));
        self.draw_conclusions();
    }

    /// Has the result state what the model's `learned` items state, as far as that holds.
    pub(in crate::learn) fn prefer_written(&mut self) {
        let written = self.model.learned.iter().flat_map(|item| &item.parts);
        for id in written.filter_map(|part| self.index.basis.find(self.model, part)) {
            if matches!(self.standing(id), Standing::Entailed | Standing::Implied) {
                self.standing[id.index()] = Standing::Held;
                self.held.push(id);
            }
        }
    }

    /// For held candidates that follow from the other ones.
    pub(in crate::learn) fn leave_out(&mut self, redundant: &[CandidateId]) {
        redundant.iter().for_each(|id| self.standing[id.index()] = Standing::Entailed);
        self.held.retain(|id| self.standing[id.index()] == Standing::Held);
        self.revision += 1;
    }

    /// For a result without a solution: what it implies is no longer offered to round off a pattern.
    pub(in crate::learn) fn drop_implied(&mut self) {
        self.is_impossible = true;
        self.revision += 1;
    }

    fn unsettle_around(&mut self, vars: &[VarId]) {
        self.unsettle_clauses_around(vars);
        self.unsettled.extend(self.index.basis.scope_of(vars));
    }

    fn unsettle_clauses_around(&mut self, vars: &[VarId]) {
        let basis = self.index.basis;
        let around = self.clauses.iter().filter(|clause| vars.iter().all(|&var| clause.example.get(var).is_some()));
        self.unsettled.extend(around.filter_map(|clause| basis.scope_of(&clause.example.vars().collect_vec())));
    }

    fn draw_conclusions(&mut self) {
        while let Some(scope) = self.unsettled.pop_first() {
            self.settle(scope);
        }
    }

    /// A no also bears on the scopes that it dooms, and a proof on one of them can lead to one on another.
    pub(in crate::learn) fn settle_suspects(&mut self) {
        loop {
            let open = self.open_count;
            let has_doomed = |clause: &&Clause| {
                clause
                    .suspects
                    .iter()
                    .flat_map(|&id| self.index.basis.vars(id))
                    .any(|&var| clause.example.get(var).is_none())
            };
            let suspects = self.clauses.iter().filter(has_doomed).flat_map(|clause| &clause.suspects);
            self.unsettled.extend(suspects.map(|&id| self.index.scope_of(id)));
            self.draw_conclusions();
            if self.open_count == open {
                return;
            }
        }
    }

    /// Closes the candidates of `scope` about which nothing is left to ask.
    pub(in crate::learn) fn settle(&mut self, scope: ScopeId) {
        if self.stop.is_raised() || self.index.chunks_of(scope).all(|chunk| self.open[chunk] == 0) {
            return;
        }
        let mut around = Neighbourhood::new(self, scope, &mut Self::any_rng());
        let open = self.index.chunks_of(scope).flat_map(|chunk| self.index.chunks[chunk].candidates(self.open[chunk]));
        let mut proved = around.proved(self, open.collect());
        loop {
            for candidate in around.entailed(self, proved.clone()) {
                self.close(candidate, Standing::Entailed);
            }
            proved.retain(|&id| self.is_open(id));
            for candidate in around.implied(self, proved.clone()) {
                self.close(candidate, Standing::Implied);
            }
            proved.retain(|&id| self.is_open(id));
            // The strongest entails the most.
            let strongest = proved.iter().copied().max_set_by_key(|&id| around.breaking(id).count());
            let Some(next) = strongest.into_iter().reduce(|a, b| if self.is_weaker(a, b) { b } else { a }) else {
                break;
            };
            self.hold(next);
            around.forbid(next);
            proved.retain(|&id| id != next);
        }
        self.unsettled.remove(&scope);
    }
}
