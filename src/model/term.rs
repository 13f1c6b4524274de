//! Ground expressions and their meaning.

use itertools::Itertools;

use super::{Domain, EnumId, Kind, Memo, SharedTerm, Value, VarId};

/// An expression without parameters or loops. Booleans count as 0 and 1, enum members from 1.
///
/// As in MiniZinc, an undefined value (division by zero, an index out of range) makes the nearest
/// enclosing Boolean expression false. Grounding ensures that no value overflows.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    Int(Value),
    Bool(bool),
    Member(EnumId, Value),
    Var(VarId),
    Neg(Box<Term>),
    Abs(Box<Term>),
    Not(Box<Term>),
    Arith(ArithOp, Box<Term>, Box<Term>),
    /// Between Booleans, `Eq` is `<->` and `Ne` is `xor`.
    Compare(CompareOp, Box<Term>, Box<Term>),
    Implies(Box<Term>, Box<Term>),
    Fold(FoldOp, Vec<Term>),
    In(Box<Term>, Domain),
    /// Condition, then, else. Only the chosen branch has to be defined.
    If(Box<[Term; 3]>),
    /// The entry at an index that counts from 1. Only that entry has to be defined.
    Element(Box<Term>, Vec<Term>),
    /// Means what the term inside means. Only large terms are shared.
    Shared(SharedTerm),
}

/// `Div` and `Mod` round towards zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ArithOp {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum CompareOp {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum FoldOp {
    Sum,
    Min,
    Max,
    All,
    Any,
}

impl ArithOp {
    pub fn apply(self, left: Value, right: Value) -> Option<Value> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Sub => left.checked_sub(right),
            Self::Mul => left.checked_mul(right),
            Self::Div => left.checked_div(right),
            Self::Mod => left.checked_rem(right),
        }
    }
}

impl CompareOp {
    /// The same comparison with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
            Self::Eq | Self::Ne => self,
        }
    }

    pub fn apply(self, left: Value, right: Value) -> bool {
        match self {
            Self::Eq => left == right,
            Self::Ne => left != right,
            Self::Lt => left < right,
            Self::Le => left <= right,
            Self::Gt => left > right,
            Self::Ge => left >= right,
        }
    }
}

impl Term {
    pub fn compare(op: CompareOp, left: Term, right: Term) -> Term {
        Term::Compare(op, Box::new(left), Box::new(right))
    }

    pub fn of(kind: Kind, value: Value) -> Term {
        match kind {
            Kind::Int => Term::Int(value),
            Kind::Bool => Term::Bool(value != 0),
            Kind::Enum(id) => Term::Member(id, value),
        }
    }

    /// The value of a literal.
    pub fn constant(&self) -> Option<Value> {
        match self {
            Term::Int(value) | Term::Member(_, value) => Some(*value),
            Term::Bool(value) => Some(Value::from(*value)),
            _ => None,
        }
    }

    pub fn kind(&self, kind_of: &impl Fn(VarId) -> Kind) -> Kind {
        let common =
            |terms: &[Term]| terms.iter().map(|term| term.kind(kind_of)).all_equal_value().unwrap_or(Kind::Int);
        match self {
            Term::Var(var) => kind_of(*var),
            Term::Member(id, _) => Kind::Enum(*id),
            Term::Int(_) | Term::Neg(_) | Term::Abs(_) | Term::Arith(..) | Term::Fold(FoldOp::Sum, _) => Kind::Int,
            Term::Fold(FoldOp::Min | FoldOp::Max, terms) | Term::Element(_, terms) => common(terms),
            Term::If(parts) => common(&parts[1..]),
            Term::Shared(shared) => shared.kind(|| shared.term().kind(kind_of)),
            Term::Bool(_) | Term::Not(_) | Term::Compare(..) | Term::Implies(..) | Term::Fold(..) | Term::In(..) => {
                Kind::Bool
            }
        }
    }

    /// Itself, or what it shares.
    pub fn unshared(&self) -> &Term {
        if let Term::Shared(shared) = self { shared.term().unshared() } else { self }
    }

    /// Its size with every shared term written out at each use.
    pub fn written_size(&self) -> u64 {
        let mut size = match self {
            Term::Shared(shared) => return shared.written_size(),
            Term::In(_, set) => 1 + set.ranges().len() as u64,
            _ => 1,
        };
        self.for_each_child(|child| size = size.saturating_add(child.written_size()));
        size
    }

    /// The nodes and ranges that a copy takes, and the most nodes on a path down.
    pub fn size_and_height(&self) -> (u64, usize) {
        if let Term::Shared(shared) = self {
            return (1, shared.height());
        }
        let (mut size, mut height) = (if let Term::In(_, set) = self { set.ranges().len() as u64 } else { 0 }, 0);
        self.for_each_child(|child| {
            let (child_size, child_height) = child.size_and_height();
            (size, height) = (size + child_size, height.max(child_height));
        });
        (size + 1, height + 1)
    }

    /// With each variable replaced by its position in `scope`, which is ascending.
    pub fn on_slots(&self, scope: &[VarId]) -> Term {
        self.rename(&|var| VarId(scope.partition_point(|&earlier| earlier < var) as u32))
    }

    pub fn holds(&self, value_of: &impl Fn(VarId) -> Value) -> bool {
        self.value(value_of).is_some_and(|value| value != 0)
    }

    /// `None` when undefined.
    pub fn value(&self, value_of: &impl Fn(VarId) -> Value) -> Option<Value> {
        self.value_with(value_of, &Memo::default())
    }

    /// As `value`. Calls with the same values may use the same `memo`.
    pub fn value_with(&self, value_of: &impl Fn(VarId) -> Value, memo: &Memo<Option<Value>>) -> Option<Value> {
        let of = |term: &Term| term.value_with(value_of, memo);
        let holds = |term: &Term| of(term).is_some_and(|value| value != 0);
        Some(match self {
            Term::Int(value) | Term::Member(_, value) => *value,
            Term::Bool(value) => Value::from(*value),
            Term::Var(var) => value_of(*var),
            Term::Neg(inner) => of(inner)?.checked_neg()?,
            Term::Abs(inner) => of(inner)?.checked_abs()?,
            Term::Not(inner) => Value::from(!holds(inner)),
            Term::Arith(op, left, right) => op.apply(of(left)?, of(right)?)?,
            Term::Compare(op, left, right) => Value::from(of(left).zip(of(right)).is_some_and(|(l, r)| op.apply(l, r))),
            Term::Implies(premise, result) => Value::from(!holds(premise) || holds(result)),
            Term::Fold(FoldOp::All, terms) => Value::from(terms.iter().all(holds)),
            Term::Fold(FoldOp::Any, terms) => Value::from(terms.iter().any(holds)),
            Term::Fold(FoldOp::Sum, terms) => {
                terms.iter().try_fold(0, |sum: Value, term| sum.checked_add(of(term)?))?
            }
            Term::Fold(FoldOp::Min, terms) => terms.iter().map(of).reduce(|a, b| Some(a?.min(b?)))??,
            Term::Fold(FoldOp::Max, terms) => terms.iter().map(of).reduce(|a, b| Some(a?.max(b?)))??,
            Term::In(inner, set) => Value::from(of(inner).is_some_and(|value| set.contains(value))),
            Term::If(parts) => of(&parts[if holds(&parts[0]) { 1 } else { 2 }])?,
            Term::Element(index, entries) => of(entries.get(usize::try_from(of(index)?).ok()?.checked_sub(1)?)?)?,
            Term::Shared(shared) => memo.get_or(shared, of)?,
        })
    }

    /// Calls `visit` on each direct subterm, from left to right.
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Term)) {
        match self {
            Term::Int(_) | Term::Bool(_) | Term::Member(..) | Term::Var(_) => {}
            Term::Neg(a) | Term::Abs(a) | Term::Not(a) | Term::In(a, _) => visit(a),
            Term::Arith(_, a, b) | Term::Compare(_, a, b) | Term::Implies(a, b) => {
                visit(a);
                visit(b);
            }
            Term::Fold(_, terms) => terms.iter().for_each(visit),
            Term::If(parts) => parts.iter().for_each(visit),
            Term::Element(index, entries) => {
                visit(index);
                entries.iter().for_each(visit);
            }
            Term::Shared(shared) => visit(shared.term()),
        }
    }

    /// The same operator over the images of its direct subterms.
    pub fn map_children(&self, mut image: impl FnMut(&Term) -> Term) -> Term {
        let mut boxed = |term: &Term| Box::new(image(term));
        match self {
            Term::Int(_) | Term::Bool(_) | Term::Member(..) | Term::Var(_) => self.clone(),
            Term::Neg(a) => Term::Neg(boxed(a)),
            Term::Abs(a) => Term::Abs(boxed(a)),
            Term::Not(a) => Term::Not(boxed(a)),
            Term::In(a, set) => Term::In(boxed(a), set.clone()),
            Term::Arith(op, a, b) => Term::Arith(*op, boxed(a), boxed(b)),
            Term::Compare(op, a, b) => Term::Compare(*op, boxed(a), boxed(b)),
            Term::Implies(a, b) => Term::Implies(boxed(a), boxed(b)),
            Term::Fold(op, terms) => Term::Fold(*op, terms.iter().map(image).collect()),
            Term::If(parts) => Term::If(Box::new(parts.each_ref().map(image))),
            Term::Element(index, entries) => Term::Element(boxed(index), entries.iter().map(image).collect()),
            Term::Shared(shared) => Term::Shared(SharedTerm::new(image(shared.term()))),
        }
    }

    pub fn rename(&self, new_name: &impl Fn(VarId) -> VarId) -> Term {
        fn renamed(term: &Term, new_name: &impl Fn(VarId) -> VarId, memo: &Memo<Term>) -> Term {
            let inside = || term.map_children(|child| renamed(child, new_name, memo));
            match term {
                Term::Var(var) => Term::Var(new_name(*var)),
                Term::Shared(shared) => memo.get_or(shared, |_| inside()),
                _ => inside(),
            }
        }
        renamed(self, new_name, &Memo::default())
    }

    /// Calls `visit` on each subterm after those inside it. A shared term that is in `seen` is passed over.
    pub fn walk<'a>(&'a self, seen: &Memo<()>, visit: &mut impl FnMut(&'a Term)) {
        let mut enter = || {
            self.for_each_child(|child| child.walk(seen, visit));
            visit(self);
        };
        if let Term::Shared(shared) = self { seen.get_or(shared, |_| enter()) } else { enter() }
    }

    /// Its variables, ascending and without repeats.
    pub fn scope(&self) -> Vec<VarId> {
        let mut vars = Vec::new();
        self.walk(&Memo::default(), &mut |term| {
            if let Term::Var(var) = term {
                vars.push(*var);
            }
        });
        vars.sort_unstable();
        vars.dedup();
        vars
    }
}
