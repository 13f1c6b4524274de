//! What a pattern is made of, and its instances.

use std::ops::ControlFlow;

use itertools::Itertools;
use smallvec::SmallVec;

use super::evaluate::Bindings;
use super::shared::Shared;
use crate::model::{Kind, Model, Term, Value, VarId, offset};
use crate::rules::{Expr, LoopId, Position, Set};

/// Constraints on more variables than this follow only the indices, not data or groups.
pub const MOST_SLOTS: usize = 4;

pub type Vars = SmallVec<[VarId; 4]>;
pub type Values = SmallVec<[Value; 4]>;

/// A constraint with its variables and constants taken out.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Template {
    /// `VarId(i)` is the `i`-th variable in order of appearance, a "slot". The constants are numbered on from there.
    pub term: Term,
    /// By slot, into `Model::arrays`.
    pub arrays: Vec<usize>,
    /// By constant.
    pub kinds: Vec<Kind>,
}

impl Template {
    /// Also gives what it took out of `term`.
    pub fn of(model: &Model, term: &Term) -> (Template, Vars, Values) {
        fn hollow(term: &Term, arity: usize, vars: &mut Vars, constants: &mut Vec<(Value, Kind)>) -> Term {
            let constant = match *term {
                Term::Var(var) => {
                    let slot = vars.iter().position(|&other| other == var).unwrap_or_else(|| {
                        vars.push(var);
                        vars.len() - 1
                    });
                    return Term::Var(VarId(slot as u32));
                }
                // The entries of a data array stay, so that it is still written by its name.
                Term::Element(..) => {
                    return term.map_children(|child| {
                        child.constant().map_or_else(|| hollow(child, arity, vars, constants), |_| child.clone())
                    });
                }
                Term::Int(value) => (value, Kind::Int),
                Term::Member(id, value) => (value, Kind::Enum(id)),
                _ => return term.map_children(|child| hollow(child, arity, vars, constants)),
            };
            constants.push(constant);
            Term::Var(VarId((arity + constants.len() - 1) as u32))
        }
        let (mut vars, mut constants) = (Vars::new(), Vec::new());
        let term = hollow(term, term.scope().len(), &mut vars, &mut constants);
        let arrays = vars.iter().map(|var| model.variables[var.index()].array).collect();
        let (values, kinds) = constants.into_iter().unzip();
        (Template { term, arrays, kinds }, vars, values)
    }

    /// By constant, the last slot before it in the term.
    pub fn slots_beside_constants(&self) -> Vec<usize> {
        fn scan(term: &Term, arity: usize, last: &mut usize, found: &mut Vec<usize>) {
            match term {
                Term::Var(slot) if slot.index() < arity => *last = slot.index(),
                Term::Var(_) => found.push(*last),
                _ => term.for_each_child(|child| scan(child, arity, last, found)),
            }
        }
        let mut found = Vec::new();
        scan(&self.term, self.arrays.len(), &mut 0, &mut found);
        found
    }

    pub fn fill(&self, vars: &[VarId], constants: &[Value]) -> Term {
        fn fill(term: &Term, image: &impl Fn(usize) -> Term) -> Term {
            match term {
                Term::Var(symbol) => image(symbol.index()),
                _ => term.map_children(|child| fill(child, image)),
            }
        }
        fill(&self.term, &|symbol| match symbol.checked_sub(vars.len()).map(|at| (constants[at], self.kinds[at])) {
            None => Term::Var(vars[symbol]),
            Some((value, kind)) => Term::of(kind, value),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Loop {
    pub id: LoopId,
    /// What to call it.
    pub letter: char,
    pub kind: Kind,
    pub range: Set,
    /// On this loop and earlier ones.
    pub conditions: Vec<Expr>,
    /// It runs over the members of a group, where the others run over the groups.
    pub is_inner: bool,
}

impl Loop {
    pub fn new(id: LoopId, letter: char, kind: Kind, range: Set) -> Self {
        Self { id, letter, kind, range, conditions: Vec::new(), is_inner: false }
    }

    pub fn inner(self) -> Self {
        Self { is_inner: true, ..self }
    }

    pub fn provided(mut self, condition: Expr) -> Self {
        self.conditions.push(condition);
        self
    }

    pub fn variable(&self) -> Expr {
        Expr::Loop(self.id)
    }
}

/// What a piece is to a reader, where there is a word for it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Role {
    /// All indices, within one group.
    All,
    /// Each index by itself.
    Every,
    One(Value),
    EveryBlock(Value),
    /// Some way to take all indices of an axis, with which data may be combined.
    Plain,
    /// Its one loop runs over the rows of a list in the data.
    Listed,
    /// A whole phrase, such as "on every diagonal".
    Phrase(String),
    #[default]
    Other,
}

/// Some loops, the indices that they give, and conditions on the result.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Piece {
    pub loops: Vec<Loop>,
    pub indices: Vec<(Position, Expr)>,
    /// These may use any loop and index of the pattern.
    pub filter: Vec<Expr>,
    /// How contrived it is.
    pub cost: u32,
    pub role: Role,
}

impl Piece {
    pub fn filtering(filter: Vec<Expr>, cost: u32) -> Self {
        Self { filter, cost, ..Self::default() }
    }

    pub fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub fn is_plain(&self) -> bool {
        matches!(self.role, Role::All | Role::Every | Role::Plain)
    }
}

/// What stands in a template's constants.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Constants {
    pub exprs: Vec<Expr>,
    pub cost: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pattern {
    pub template: Shared<Template>,
    pub constants: Shared<Constants>,
    /// Between them they give each position an index.
    pub pieces: SmallVec<[Shared<Piece>; 4]>,
    /// When present, the pieces describe one variable (slot 0), and so groups of variables. Any choice from a group
    /// is an instance, in which slot `i` takes the member that is `ranks[i]`-th in the group's order.
    pub ranks: Option<SmallVec<[u8; 4]>>,
}

/// One turn of a pattern's innermost loop.
#[derive(Clone, Debug)]
pub struct Turn {
    /// In the order of `Pattern::loops`.
    pub loops: Values,
    vars: Vars,
}

pub struct Instance<'a> {
    /// By slot, all different.
    pub vars: &'a [VarId],
    pub constants: &'a [Value],
    /// The turns that it comes from: one, or one for each member of a group.
    pub turns: &'a [&'a Turn],
}

type Flow = ControlFlow<()>;

impl Pattern {
    pub fn cost(&self) -> u32 {
        self.constants.cost + self.pieces.iter().map(|piece| piece.cost).sum::<u32>()
    }

    pub fn with(&self, piece: Shared<Piece>) -> Pattern {
        let mut extended = self.clone();
        extended.pieces.push(piece);
        extended
    }

    /// Outermost first.
    pub fn loops(&self) -> SmallVec<[&Loop; 8]> {
        let mut loops: SmallVec<[&Loop; 8]> = self.pieces.iter().flat_map(|piece| &piece.loops).collect();
        loops.sort_by_key(|each| each.is_inner);
        loops
    }

    /// The arrays of the slots that the pieces describe.
    pub fn described(&self) -> &[usize] {
        if self.ranks.is_some() { &self.template.arrays[..1] } else { &self.template.arrays }
    }

    /// By slot and dimension.
    pub fn indices(&self) -> SmallVec<[&Expr; 8]> {
        let mut indices: SmallVec<[_; 8]> = self.pieces.iter().flat_map(|piece| &piece.indices).collect();
        indices.sort_unstable_by_key(|(at, _)| (at.slot, at.dimension));
        indices.into_iter().map(|(_, index)| index).collect()
    }

    /// Shows each instance to `visit`, in the order of the text, and takes the steps that it needs from `fuel`.
    /// False if `visit` says stop, the fuel runs out, or an instance repeats a variable or leaves an array.
    pub fn expand(&self, model: &Model, fuel: &mut usize, visit: &mut dyn FnMut(Instance<'_>) -> bool) -> bool {
        let loops = self.loops();
        let mut walk = Walk {
            model,
            pattern: self,
            indices: self.indices(),
            values: SmallVec::from_elem(0, loops.iter().map(|each| each.id + 1).max().unwrap_or(0)),
            outer_loops: loops.iter().filter(|each| !each.is_inner).count(),
            loops,
            group: Vec::new(),
            fuel,
            visit,
        };
        walk.descend(0).is_continue()
    }
}

struct Walk<'a, 'v> {
    model: &'a Model,
    pattern: &'a Pattern,
    loops: SmallVec<[&'a Loop; 8]>,
    outer_loops: usize,
    indices: SmallVec<[&'a Expr; 8]>,
    /// By `LoopId`.
    values: SmallVec<[Value; 32]>,
    group: Vec<Turn>,
    fuel: &'a mut usize,
    visit: &'a mut (dyn FnMut(Instance<'_>) -> bool + 'v),
}

fn or_stop<T>(value: Option<T>) -> ControlFlow<(), T> {
    value.map_or(ControlFlow::Break(()), ControlFlow::Continue)
}

impl Walk<'_, '_> {
    fn bindings<'s>(&'s self, vars: &'s [VarId]) -> Bindings<'s> {
        Bindings { model: self.model, loops: &self.values, vars }
    }

    fn step(&mut self) -> Flow {
        *self.fuel = or_stop(self.fuel.checked_sub(1))?;
        Flow::Continue(())
    }

    fn descend(&mut self, depth: usize) -> Flow {
        match self.loops.get(depth) {
            None => self.turn()?,
            Some(&each) => {
                let ranges: SmallVec<[_; 4]> = or_stop(each.range.ranges(self.bindings(&[])))?.collect();
                for value in ranges.into_iter().flat_map(|(low, high)| low..=high) {
                    self.step()?;
                    self.values[each.id] = value;
                    if each.conditions.iter().all(|condition| condition.holds(self.bindings(&[]))) {
                        self.descend(depth + 1)?;
                    }
                }
            }
        }
        match &self.pattern.ranks {
            Some(ranks) if depth == self.outer_loops => self.choose_from_group(ranks),
            _ => Flow::Continue(()),
        }
    }

    fn turn(&mut self) -> Flow {
        let mut indices = self.indices.iter().map(|index| index.value(self.bindings(&[])));
        let mut vars = Vars::new();
        for &array in self.pattern.described() {
            let array = &self.model.arrays[array];
            vars.push(VarId(array.first.0 + or_stop(offset(&array.dimensions, &mut indices))? as u32));
        }
        let mut filter = self.pattern.pieces.iter().flat_map(|piece| &piece.filter);
        if filter.all(|condition| condition.holds(self.bindings(&vars))) {
            let turn = Turn { loops: self.loops.iter().map(|each| self.values[each.id]).collect(), vars };
            match self.pattern.ranks {
                Some(_) => self.group.push(turn),
                None => self.show(&turn.vars, &[&turn])?,
            }
        }
        Flow::Continue(())
    }

    fn choose_from_group(&mut self, ranks: &[u8]) -> Flow {
        let group = std::mem::take(&mut self.group);
        self.choose(ranks, &group, &mut SmallVec::new())
    }

    fn choose<'t>(&mut self, ranks: &[u8], rest: &'t [Turn], chosen: &mut SmallVec<[&'t Turn; 4]>) -> Flow {
        self.step()?;
        if chosen.len() == ranks.len() {
            let vars: Vars = ranks.iter().map(|&rank| chosen[usize::from(rank)].vars[0]).collect();
            return self.show(&vars, chosen);
        }
        for (at, member) in rest.iter().enumerate() {
            chosen.push(member);
            self.choose(ranks, &rest[at + 1..], chosen)?;
            chosen.pop();
        }
        Flow::Continue(())
    }

    fn show(&mut self, vars: &[VarId], turns: &[&Turn]) -> Flow {
        let constants = self.pattern.constants.exprs.iter().map(|constant| constant.value(self.bindings(vars)));
        let constants: Values = or_stop(constants.collect())?;
        let repeats = vars.iter().array_combinations().any(|[one, other]| one == other);
        or_stop((!repeats && (self.visit)(Instance { vars, constants: &constants, turns })).then_some(()))
    }
}
