//! Evaluates checked expressions: parameters and loops vanish, and terms over the variables remain.
//!
//! An undefined value makes the nearest Boolean expression false. When that is known at once, it travels up as
//! `Abort::Undefined`. When it depends on variables and the term doesn't show it, a condition travels up beside the
//! term, in `Grounder::conditions`.

mod arrays;
mod automata;
mod bindings;
mod builtins;
mod declarations;
mod entries;
mod enums;
mod equations;
mod expr;
mod floats;
mod globals;
mod hidden;
mod items;
mod library;
mod loops;
pub mod make;
mod operators;
mod polarity;
mod sets;
mod value;

pub use declarations::declare;
pub use entries::{Pool, Template};
pub use hidden::Hiding;
use rustc_hash::FxHashMap;
use value::Val;

use super::limits::{self, Budget, MAX_DEPTH, MAX_DOMAIN_VALUE};
use super::typing::{Notes, Role, Typed};
use super::{Code, Domain, EnumId, Estimate, FileId, Kind, Model, Place, Problem, Term, Value, VarId, Variable};
use crate::syntax::Span;
use crate::syntax::ast::Name;

/// What it costs to keep one more node of a term, in steps.
const NODE: u64 = 3;

/// What the names of a model stand for.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    pub(super) typed: Typed,
    /// For each symbol. `None` for a function, and for a declaration that has an error.
    values: Vec<Option<Val>>,
    /// Into `Model::arrays`.
    pub(super) arrays: FxHashMap<String, usize>,
}

impl Environment {
    pub(super) fn new(typed: Typed) -> Self {
        Self { values: vec![None; typed.names.symbols.len()], typed, arrays: FxHashMap::default() }
    }

    /// The position of the member that has this name.
    pub(super) fn member(&self, id: EnumId, name: &str) -> Option<Value> {
        let symbol = *self.typed.names.values.get(name)?;
        match (self.typed.names.symbols[symbol].role, &self.values[symbol]) {
            (Role::Member(own), Some(Val::Scalar(term))) if own == id => term.constant(),
            _ => None,
        }
    }
}

pub enum Abort {
    Undefined(Box<Problem>),
    Error(Box<Problem>),
    /// It uses a declaration whose error is reported already.
    Reported,
}

impl From<Box<Problem>> for Abort {
    fn from(problem: Box<Problem>) -> Self {
        Self::Error(problem)
    }
}

impl From<Problem> for Abort {
    fn from(problem: Problem) -> Self {
        Self::Error(Box::new(problem))
    }
}

impl Abort {
    pub fn into_problem(self) -> Option<Problem> {
        match self {
            Self::Undefined(problem) | Self::Error(problem) => Some(*problem),
            Self::Reported => None,
        }
    }
}

pub type Eval<T> = Result<T, Abort>;

/// Evaluates one item.
pub struct Grounder<'a> {
    model: &'a Model,
    /// For the item's own file, which may be a fragment.
    notes: &'a Notes,
    budget: &'a Budget<'a>,
    item: Place,
    file: FileId,
    locals: Vec<(&'a str, Val)>,
    /// Where the locals of the present function start.
    frame: usize,
    placeholders: Vec<(&'a str, entries::Binding)>,
    /// What must hold for the values under way to be defined.
    conditions: Vec<Term>,
    /// The latest undefined value that made something false.
    undefined: Option<Box<Problem>>,
    depth: usize,
    hiding: Hiding,
    hidden: hidden::Hidden,
    /// How many times the present expression is evaluated, once for each value of the local variables around it.
    cases: u64,
    context: polarity::Context,
    /// What must hold whatever becomes of the conditions under way.
    demands: Vec<Term>,
    is_optional: bool,
}

impl<'a> Grounder<'a> {
    pub fn new(model: &'a Model, notes: &'a Notes, budget: &'a Budget<'a>, item: Place) -> Self {
        Self {
            model,
            notes,
            budget,
            item,
            file: item.file,
            locals: Vec::new(),
            frame: 0,
            placeholders: Vec::new(),
            conditions: Vec::new(),
            undefined: None,
            depth: 0,
            hiding: Hiding::Never,
            hidden: hidden::Hidden::default(),
            cases: 1,
            context: polarity::Context::ROOT,
            demands: Vec::new(),
            is_optional: false,
        }
    }

    fn notes(&self) -> &'a Notes {
        if self.file == self.item.file { self.notes } else { &self.model.environment.typed.notes }
    }

    fn place(&self, span: Span) -> Place {
        Place { file: self.file, span }
    }

    fn error(&self, span: Span, title: impl Into<String>) -> Abort {
        Problem::new(Code::BadValue, self.place(span), title).into()
    }

    fn undefined(&self, span: Span, title: impl Into<String>) -> Abort {
        // Wording it takes as long as this many steps.
        match self.spend(10) {
            Ok(()) => Abort::Undefined(Box::new(Problem::new(Code::BadValue, self.place(span), title))),
            Err(halt) => halt,
        }
    }

    fn for_output(&self, name: &Name) -> Abort {
        let title = format!("`{}` is for output or search, so the model cannot depend on it", name.text);
        Problem::new(Code::Unsupported, self.place(name.span), title).into()
    }

    /// Only `_` and generic functions get a wrong value past the type check.
    fn wrong_type(&self, span: Span, wanted: &str, found: &Val) -> Abort {
        let place = self.place(span);
        match found {
            Val::Blank => Problem::new(Code::Unsupported, place, "an anonymous variable is not supported here")
                .with_help("`_` may stand in a value for a declared array of variables")
                .into(),
            Val::Pending => self.used_too_early(),
            _ => Problem::new(Code::Type, place, format!("expected {wanted}")).into(),
        }
    }

    fn used_too_early(&self) -> Abort {
        Problem::new(Code::MissingValue, self.item, "a `var int` is used before the equation that defines it")
            .with_help("give it a domain such as `var 0..100`, which makes its equations ordinary constraints")
            .into()
    }

    #[inline]
    fn spend(&self, steps: u64) -> Eval<()> {
        Ok(self.budget.spend(steps, self.item)?)
    }

    /// Pays for a copy of `term`.
    fn pay_for(&self, term: &Term) -> Eval<()> {
        let (size, height) = term.size_and_height();
        if height > MAX_DEPTH {
            return Err(limits::too_deep(self.item).into());
        }
        self.spend(if size == 1 { 1 } else { size * NODE })
    }

    fn copy_term(&self, term: &Term) -> Eval<Term> {
        self.pay_for(term).map(|()| term.clone())
    }

    fn copy(&self, val: &Val) -> Eval<Val> {
        match val {
            Val::Scalar(term) => self.copy_term(term).map(Val::Scalar),
            Val::Pending => Err(self.used_too_early()),
            _ => Ok(val.clone()),
        }
    }

    fn copy_set(&self, set: &Domain) -> Eval<Domain> {
        self.spend(set.ranges().len() as u64).map(|()| set.clone())
    }

    /// `None` for a placeholder.
    fn variable(&self, var: VarId) -> Option<&Variable> {
        let declared = &self.model.variables;
        declared.get(var.index()).or_else(|| self.hidden.variables.get(var.index() - declared.len()))
    }

    /// A placeholder has no domain yet.
    fn bounds(&self, var: VarId) -> (Value, Value) {
        self.variable(var)
            .and_then(|variable| variable.domain.bounds())
            .unwrap_or((-MAX_DOMAIN_VALUE, MAX_DOMAIN_VALUE))
    }

    fn estimate(&self, term: &Term) -> Estimate {
        term.estimate_with(&|var| self.bounds(var), None)
    }

    fn kind_of(&self, term: &Term) -> Kind {
        term.kind(&|var| self.variable(var).map_or(Kind::Int, |variable| variable.kind))
    }
}
