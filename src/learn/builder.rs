//! Grows an example one variable at a time, without breaking anything that holds.

use std::rc::Rc;

use rand::RngExt;
use rand::seq::SliceRandom;
use rustc_hash::FxHashMap;

use super::assignment::{Assignment, Choice};
use super::index::Mask;
use super::{Knowledge, Rng};
use crate::model::{Example, Value, VarId};

/// What giving a value to one more variable would bring.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effect {
    pub gain: f32,
    /// Minus the logarithm of the chance of a yes. Infinite for a value that is ruled out.
    pub risk: f32,
}

pub trait Aim {
    /// The candidates of a chunk that are worth breaking.
    fn wanted(&self, chunk: usize) -> Mask;

    fn effect(&self, _chunk: usize, broken: Mask) -> Effect {
        Effect { gain: broken.count_ones() as f32, risk: 0.0 }
    }
}

/// Break as many candidates of these masks as possible.
impl Aim for [Mask] {
    fn wanted(&self, chunk: usize) -> Mask {
        self[chunk]
    }
}

pub struct Builder<'a, 'm, A: ?Sized> {
    knowledge: &'a Knowledge<'m>,
    /// By chunk, candidates that the user would not judge.
    avoided: &'a [Mask],
    aim: &'a A,
    assignment: Assignment,
    /// In the order in which they got their values.
    pub assigned: Vec<VarId>,
    menus: Vec<Rc<[Choice]>>,
    /// By variable and place in its menu.
    effects: Vec<Vec<Effect>>,
}

impl<'a, 'm, A: Aim + ?Sized> Builder<'a, 'm, A> {
    pub fn new(knowledge: &'a Knowledge<'m>, avoided: &'a [Mask], aim: &'a A, start: &Example, rng: &mut Rng) -> Self {
        let domains = &knowledge.index().domains;
        let anchors: Vec<Value> = start.pairs().iter().map(|&(_, value)| value).collect();
        let mut shared = FxHashMap::<usize, Rc<[Choice]>>::default();
        let vars = (0..knowledge.model.variables.len() as u32).map(VarId);
        let menu_of = |var| {
            shared.entry(domains.id(var)).or_insert_with(|| domains.short_menu(var, &anchors, rng).into()).clone()
        };
        let menus: Vec<_> = vars.clone().map(menu_of).collect();
        let effects = menus.iter().map(|menu| vec![Effect::default(); menu.len()]).collect();
        let assignment = knowledge.assignment(&Example::default());
        let mut builder = Self { knowledge, avoided, aim, assignment, assigned: Vec::new(), menus, effects };
        for var in vars {
            knowledge.index().within(&[var]).into_iter().for_each(|chunk| builder.weigh_chunk(chunk, var));
            knowledge
                .facts()
                .within(&[var])
                .for_each(|fact| builder.rule_out(var, |assignment| assignment.breaks(fact)));
        }
        for &(var, value) in start.pairs() {
            builder.assign(var, domains.choice(var, value));
        }
        builder
    }

    pub fn unassigned(&self) -> impl Iterator<Item = VarId> + '_ {
        self.knowledge.shown().filter(|&var| !self.assignment.has(var))
    }

    /// The places in the menu of `var` that are not ruled out.
    pub fn options(&self, var: VarId) -> impl Iterator<Item = (usize, Effect)> + '_ {
        self.effects[var.index()].iter().copied().enumerate().filter(|(_, effect)| effect.risk.is_finite())
    }

    /// Takes an option, unless it dooms something that holds. Then it is ruled out.
    pub fn take(&mut self, var: VarId, place: usize) -> bool {
        let choice = self.menus[var.index()][place];
        self.assignment.set(var, choice);
        let fits = self.knowledge.has_room(&[var], &self.assignment);
        self.assignment.unset(var);
        match fits {
            true => self.assign(var, choice),
            false => self.effects[var.index()][place].risk = f32::INFINITY,
        }
        fits
    }

    /// Gives each variable its most gainful value, those with the most open candidates first (bdeg). A variable
    /// that has no value left stays out.
    pub fn fill(&mut self, most: usize, rng: &mut Rng) {
        self.fill_by(most, rng, |_, _, effect, rng| effect.gain + rng.random::<f32>() * 0.01);
    }

    /// As `fill`, by a score for each value of a variable.
    pub fn fill_by(
        &mut self,
        most: usize,
        rng: &mut Rng,
        score: impl Fn(&Self, (VarId, Value), Effect, &mut Rng) -> f32,
    ) {
        let mut order: Vec<VarId> = self.unassigned().collect();
        order.shuffle(rng);
        order.sort_by_key(|var| std::cmp::Reverse(self.knowledge.degree()[var.index()]));
        for var in order {
            while self.assigned.len() < most && !self.knowledge.stop().is_raised() {
                let value = |place: usize| (var, self.menus[var.index()][place].value);
                let scored = self.options(var).map(|(place, effect)| (place, score(self, value(place), effect, rng)));
                let Some((place, _)) = scored.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
                if self.take(var, place) {
                    break;
                }
            }
        }
    }

    pub fn values(&self) -> impl Iterator<Item = (VarId, Value)> + '_ {
        self.assigned.iter().map(|&var| (var, self.assignment.value(var)))
    }

    pub fn example(&self) -> Example {
        self.assignment.example(&self.assigned)
    }

    /// The example, cut back to before it repeated an unexplained no. Its first `least` variables do not.
    pub fn longest_undecided(&self, least: usize) -> Example {
        let first = |count: usize| self.assignment.example(&self.assigned[..count]);
        let is_rejected = |count: usize| self.knowledge.decides(&first(count)) == Some(false);
        if self.knowledge.clauses().is_empty() || !is_rejected(self.assigned.len()) {
            return self.example();
        }
        let longer: Vec<usize> = (least + 1..self.assigned.len()).collect();
        first(least + longer.partition_point(|&count| !is_rejected(count)))
    }

    fn assign(&mut self, var: VarId, choice: Choice) {
        let knowledge = self.knowledge;
        self.assignment.set(var, choice);
        self.assigned.push(var);
        for chunk in knowledge.index().containing(var) {
            if self.aim.wanted(chunk) | self.kept(chunk) != 0
                && let Some(last) = self.only_unassigned(&knowledge.index().chunks[chunk].vars)
            {
                self.weigh_chunk(chunk, last);
            }
        }
        for fact in knowledge.facts().containing(var) {
            if let Some(last) = self.only_unassigned(&fact.scope) {
                self.rule_out(last, |assignment| assignment.breaks(fact));
            }
        }
    }

    fn kept(&self, chunk: usize) -> Mask {
        self.knowledge.holding()[chunk] | self.avoided[chunk] & self.knowledge.open()[chunk]
    }

    fn only_unassigned(&self, vars: &[VarId]) -> Option<VarId> {
        let mut unassigned = vars.iter().filter(|&&var| !self.assignment.has(var));
        unassigned.next().filter(|_| unassigned.next().is_none()).copied()
    }

    fn weigh_chunk(&mut self, chunk: usize, var: VarId) {
        let (wanted, holding) = (self.aim.wanted(chunk), self.kept(chunk));
        let mut last = (0, Effect::default());
        let mut broken_by = self.knowledge.index().varying(chunk, var, wanted | holding, &mut self.assignment);
        for (&choice, effect) in self.menus[var.index()].iter().zip(&mut self.effects[var.index()]) {
            if effect.risk.is_infinite() {
                continue;
            }
            let broken = broken_by(choice);
            if broken & holding != 0 {
                effect.risk = f32::INFINITY;
            } else if broken != 0 {
                if broken != last.0 {
                    last = (broken, self.aim.effect(chunk, broken));
                }
                effect.gain += last.1.gain;
                effect.risk += last.1.risk;
            }
        }
        drop(broken_by);
        self.assignment.unset(var);
    }

    fn rule_out(&mut self, var: VarId, is_broken: impl Fn(&Assignment) -> bool) {
        for (&choice, effect) in self.menus[var.index()].iter().zip(&mut self.effects[var.index()]) {
            self.assignment.set(var, choice);
            if effect.risk.is_finite() && is_broken(&self.assignment) {
                effect.risk = f32::INFINITY;
            }
        }
        self.assignment.unset(var);
    }
}
