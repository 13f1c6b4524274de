//! Names and types, checked without evaluating anything.

mod calls;
mod definitions;
mod entries;
mod expr;
mod floats;
mod items;
mod locals;
mod names;
mod report;
mod types;

use std::borrow::Cow;

pub use calls::form_for;
pub use definitions::{Equation, bare, conjuncts, definition_in};
pub use entries::{is_common, is_comparisons, placeholder_kinds};
pub use names::{EnumPart, Names, Role, Symbol, enum_parts};
use rustc_hash::{FxHashMap, FxHashSet};
pub use types::{Base, Type};

use super::limits::MAX_PROBLEMS;
use super::{Code, FileId, Place, Problem, Sources};
use crate::syntax::Span;
use crate::syntax::ast::{Entry, Expr};

/// Equations that lead in a circle become ordinary constraints, and the check starts again. In the last round all do.
const MOST_ROUNDS: usize = 4;

/// A checked model.
#[derive(Clone, Debug, Default)]
pub struct Typed {
    pub names: Names,
    /// For each symbol.
    states: Vec<State>,
    /// The symbols, each after those that it uses.
    pub order: Vec<usize>,
    pub notes: Notes,
    signatures: Signatures,
}

/// The parameter types of functions. `None` while they are being worked out.
type Signatures = FxHashMap<usize, Option<Vec<Type>>>;

/// What evaluation needs to know of single expressions.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// The overload that each call of the model's own functions means.
    pub calls: FxHashMap<Place, usize>,
    /// Boolean expressions, where the operator doesn't show it.
    pub booleans: FxHashSet<Place>,
    /// The global constraints that are called.
    pub globals: FxHashSet<&'static str>,
    /// The names of the local variables that an equation in their `let` defines.
    pub defined_locals: FxHashSet<Place>,
    /// Whether some `let` declares a variable without a value.
    pub has_free_locals: bool,
    pub remarks: Vec<Problem>,
}

#[derive(Clone, Debug)]
enum State {
    Unseen,
    Checking,
    /// For a function, the type of its result.
    Known(Type),
}

struct Checker<'a> {
    sources: &'a Sources,
    names: &'a Names,
    states: Cow<'a, [State]>,
    signatures: Cow<'a, Signatures>,
    order: Vec<usize>,
    notes: Notes,
    problems: Vec<Problem>,
    /// An unknown name may be no error of its own.
    has_lost_names: bool,
    file: FileId,
    locals: Vec<(&'a str, Type)>,
    /// Present inside a language entry.
    placeholders: Option<entries::Placeholders<'a>>,
    depth: usize,
    float_use: floats::FloatUse,
    /// For the symbols that use floats, what to report when the model uses them.
    floats: FxHashMap<usize, Problem>,
    /// The symbols that are being checked, outermost first.
    under_way: Vec<usize>,
    /// Those whose equations lead back to themselves.
    circular: Vec<usize>,
}

pub fn check(sources: &Sources) -> (Typed, Vec<Problem>) {
    let mut problems = sources.problems.clone();
    for (file, source) in (0..).map(FileId).zip(&sources.files) {
        problems.extend(source.parsed.errors.iter().map(|error| Problem::of_syntax(file, error)));
    }
    let (mut names, strays) = Names::collect(sources, &mut problems);
    let mut round = 0;
    let checker = loop {
        let mut checker = Checker::new(sources, &names, vec![State::Unseen; names.symbols.len()].into());
        for &(file, name) in &strays {
            checker.file = file;
            checker.unknown_name(name);
        }
        checker.items();
        if checker.circular.is_empty() {
            break checker;
        }
        round += 1;
        let circular = if round < MOST_ROUNDS { checker.circular } else { names.equations.keys().copied().collect() };
        circular.into_iter().for_each(|symbol| names.forget_equations(symbol));
    };
    let Checker { states, signatures, order, notes, problems: found, .. } = checker;
    let (states, signatures) = (states.into_owned(), signatures.into_owned());
    problems.extend(found);
    problems.sort_by_key(|problem| problem.place);
    // The loops around a definition are checked with it, and again with their item.
    problems.dedup();
    // A missing feature is named once, at its first use. What follows a comma is about that use alone.
    let mut features = FxHashSet::default();
    problems
        .retain(|it| it.code != Code::Unsupported || features.insert(it.title.split(", ").next().map(str::to_owned)));
    problems.truncate(MAX_PROBLEMS);
    (Typed { names, states, order, notes, signatures }, problems)
}

impl Typed {
    pub fn check_constraint(&self, sources: &Sources, constraint: &Expr) -> Result<Notes, Box<Problem>> {
        let mut checker = self.checker(sources);
        checker.boolean(constraint);
        checker.into_notes()
    }

    pub fn check_entry(&self, sources: &Sources, entry: &Entry) -> Result<Notes, Box<Problem>> {
        let mut checker = self.checker(sources);
        checker.entry(entry, &[]);
        checker.into_notes()
    }

    /// Whether the symbol is a string or an annotation, or there for `output` alone.
    pub fn is_for_display(&self, symbol: usize) -> bool {
        matches!(&self.states[symbol], State::Known(ty) if matches!(ty.base, Base::Text | Base::Error))
    }

    /// Whether it was passed over, being for display alone, and so must not be evaluated.
    pub fn is_unchecked(&self, symbol: usize) -> bool {
        matches!(&self.states[symbol], State::Known(ty) if ty.is_error())
    }

    fn checker<'a>(&'a self, sources: &'a Sources) -> Checker<'a> {
        Checker {
            signatures: Cow::Borrowed(&self.signatures),
            ..Checker::new(sources, &self.names, Cow::Borrowed(&self.states))
        }
    }
}

impl<'a> Checker<'a> {
    fn new(sources: &'a Sources, names: &'a Names, states: Cow<'a, [State]>) -> Self {
        Self {
            sources,
            names,
            states,
            signatures: Cow::default(),
            order: Vec::new(),
            notes: Notes::default(),
            problems: Vec::new(),

            has_lost_names: names.is_incomplete,
            file: FileId::FRAGMENT,
            locals: Vec::new(),
            placeholders: None,
            depth: 0,
            float_use: floats::FloatUse::Reported,
            floats: FxHashMap::default(),
            under_way: Vec::new(),
            circular: Vec::new(),
        }
    }

    fn into_notes(self) -> Result<Notes, Box<Problem>> {
        self.problems.into_iter().next().map_or(Ok(self.notes), |problem| Err(Box::new(problem)))
    }

    fn place(&self, span: Span) -> Place {
        Place { file: self.file, span }
    }
}
