//! Terms and values as MiniZinc text.

use itertools::Itertools;

use super::{
    ArithOp, CompareOp, Dimension, Domain, FoldOp, Kind, Model, ParameterValue, SharedTerm, Term, Value, VarId,
};

/// A set with gaps and more members than this is written as a union of ranges, if that is shorter.
const MOST_LISTED: u64 = 1_000;
/// For programs, membership in a set of so few ranges is written with comparisons.
const MOST_RANGES_COMPARED: usize = 8;
/// In nodes.
const LARGEST_WRITTEN_OUT: u64 = 20_000;
const MOST_DIMENSIONS: usize = 6;
const LONGEST_SET_IN_A_MESSAGE: usize = 80;

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Equivalence,
    Implication,
    Disjunction,
    Conjunction,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl Model {
    /// As a person would write it in the model: `cell[1, 2] != cell[1, 3]`.
    pub fn text(&self, term: &Term) -> String {
        self.text_with(term, &|var| (self.reference(var, ", "), self.variables[var.index()].kind))
    }

    /// How a model refers to a variable. One of a set is written `(ana in team[2])`.
    fn reference(&self, var: VarId, separator: &str) -> String {
        let variable = &self.variables[var.index()];
        let Some(array) = self.arrays.get(variable.array).filter(|array| array.dimensions.len() > 1 || array.is_set)
        else {
            return variable.name.clone();
        };
        let indices = array.dimensions.iter().zip(&variable.indices);
        let mut indices = indices.map(|(it, &index)| self.value_text(it.kind, index)).collect_vec();
        let member = indices.pop_if(|_| array.is_set);
        let name = if indices.is_empty() {
            array.name.clone()
        } else {
            format!("{}[{}]", array.name, indices.join(separator))
        };
        member.map_or(name.clone(), |member| format!("({member} in {name})"))
    }

    /// Like `text`, with the variables' names supplied: for relations, and for the body of a `forall`.
    pub fn text_with(&self, term: &Term, name_and_kind: &dyn Fn(VarId) -> (String, Kind)) -> String {
        Printer { model: self, name_and_kind, is_flat: false, out: String::new() }.finish(term)
    }

    /// For programs: `cell[1,2] != cell[1,3]`. It names no parameter.
    pub fn flat_text(&self, term: &Term) -> String {
        let name_and_kind = &|var: VarId| (self.reference(var, ","), self.variables[var.index()].kind);
        Printer { model: self, name_and_kind, is_flat: true, out: String::new() }.finish(term)
    }

    /// `3`, `true` or `bo`, as a model writes it.
    pub fn value_text(&self, kind: Kind, value: Value) -> String {
        match kind {
            Kind::Bool if matches!(value, 0 | 1) => (value == 1).to_string(),
            Kind::Enum(id) => {
                let declared = &self.enums[id.index()];
                let member = usize::try_from(value - 1).ok().and_then(|at| declared.members.get(at));
                member.cloned().unwrap_or_else(|| format!("to_enum({}, {value})", declared.name))
            }
            _ => value.to_string(),
        }
    }

    /// `1..9`, `mon..fri`, or the name of a whole enum.
    pub fn range_text(&self, kind: Kind, low: Value, high: Value) -> String {
        match kind {
            Kind::Enum(id) if (low, high) == (1, self.enums[id.index()].members.len() as Value) => {
                self.enums[id.index()].name.clone()
            }
            Kind::Enum(_) if low <= high => format!("{}..{}", self.value_text(kind, low), self.value_text(kind, high)),
            _ => format!("{low}..{high}"),
        }
    }

    pub fn set_text(&self, kind: Kind, set: &Domain) -> String {
        let is_long_range = |&(low, high): &(Value, Value)| high - low > if kind == Kind::Int { 0 } else { 1 };
        match set.ranges() {
            [range @ (low, high)] if is_long_range(range) || self.is_whole_enum(kind, set) => {
                self.range_text(kind, *low, *high)
            }
            ranges if set.size() > MOST_LISTED.max(3 * ranges.len() as u64) => {
                ranges.iter().map(|&(low, high)| self.range_text(kind, low, high)).join(" union ")
            }
            _ => format!("{{{}}}", set.values().map(|value| self.value_text(kind, value)).join(", ")),
        }
    }

    fn is_whole_enum(&self, kind: Kind, set: &Domain) -> bool {
        matches!(kind, Kind::Enum(id) if *set == Domain::range(1, self.enums[id.index()].members.len() as Value))
    }

    pub(super) fn outside_text(&self, kind: Kind, value: Value, set: &Domain) -> String {
        let shown = Domain::from_ranges(set.ranges().iter().copied().take(LONGEST_SET_IN_A_MESSAGE));
        let mut text = self.set_text(kind, &shown);
        if let Some((end, _)) = text.char_indices().nth(LONGEST_SET_IN_A_MESSAGE) {
            text.replace_range(end.., "…");
        }
        format!("{} is outside {text}", self.value_text(kind, value))
    }
}

struct Printer<'a> {
    model: &'a Model,
    name_and_kind: &'a dyn Fn(VarId) -> (String, Kind),
    is_flat: bool,
    out: String,
}

impl Printer<'_> {
    fn finish(mut self, term: &Term) -> String {
        self.term(term, Level::Equivalence);
        self.out
    }

    fn kind(&self, term: &Term) -> Kind {
        term.kind(&|var| (self.name_and_kind)(var).1)
    }

    /// Two conditions are compared with `<->` and `xor`; two Boolean variables with `=` and `!=`.
    fn is_logical(&self, op: CompareOp, left: &Term, right: &Term) -> bool {
        let is_plain = |term: &Term| matches!(term, Term::Var(_) | Term::Bool(_));
        matches!(op, CompareOp::Eq | CompareOp::Ne)
            && !(is_plain(left) && is_plain(right))
            && (self.kind(left), self.kind(right)) == (Kind::Bool, Kind::Bool)
    }

    fn level(&self, term: &Term) -> Level {
        match term {
            Term::Shared(shared) if name_of(shared).is_none() => self.level(shared.term()),
            Term::Fold(FoldOp::Sum, terms) if self.as_count(terms).is_some() => Level::Atom,
            Term::Compare(op, left, right) if self.is_logical(*op, left, right) => Level::Equivalence,
            Term::Implies(..) => Level::Implication,
            Term::Fold(FoldOp::Any, _) => Level::Disjunction,
            Term::Fold(FoldOp::All, _) => Level::Conjunction,
            Term::Compare(..) | Term::In(..) => Level::Comparison,
            Term::Arith(ArithOp::Add | ArithOp::Sub, ..) | Term::Fold(FoldOp::Sum, _) => Level::Sum,
            Term::Arith(..) => Level::Product,
            Term::Neg(_) | Term::Not(_) | Term::Int(..0) => Level::Prefix,
            _ => Level::Atom,
        }
    }

    /// In parentheses, unless it binds at least as tightly as `least`.
    fn term(&mut self, term: &Term, least: Level) {
        if self.is_flat
            && let Some(compared) = self.as_comparisons(term)
        {
            return self.term(&compared, least);
        }
        let needs_parentheses = self.level(term) < least;
        self.out.extend(needs_parentheses.then_some('('));
        self.bare(term);
        self.out.extend(needs_parentheses.then_some(')'));
    }

    fn after(&mut self, text: &str, term: &Term, least: Level) {
        self.out.push_str(text);
        self.term(term, least);
    }

    fn list<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>, separator: &str, least: Level) {
        for (at, term) in terms.into_iter().enumerate() {
            self.after(if at == 0 { "" } else { separator }, term, least);
        }
    }

    fn enclosed(&mut self, open: &str, terms: &[Term], close: &str) {
        self.out.push_str(open);
        self.list(terms, ", ", Level::Equivalence);
        self.out.push_str(close);
    }

    fn bare(&mut self, term: &Term) {
        match term {
            Term::Int(value) => self.out.push_str(&value.to_string()),
            Term::Bool(value) => self.out.push_str(&value.to_string()),
            Term::Member(id, value) => self.out.push_str(&self.model.value_text(Kind::Enum(*id), *value)),
            Term::Var(var) => self.out.push_str(&(self.name_and_kind)(*var).0),
            Term::Neg(inner) => self.after("-", inner, Level::Atom),
            Term::Not(inner) => self.after("not ", inner, Level::Atom),
            Term::Abs(inner) => self.enclosed("abs(", std::slice::from_ref(inner), ")"),
            Term::Arith(op, left, right) => {
                let (sign, left_level, right_level) = match op {
                    ArithOp::Add => (" + ", Level::Sum, Level::Product),
                    ArithOp::Sub => (" - ", Level::Sum, Level::Product),
                    ArithOp::Mul => (" * ", Level::Product, Level::Prefix),
                    ArithOp::Div => (" div ", Level::Product, Level::Prefix),
                    ArithOp::Mod => (" mod ", Level::Product, Level::Prefix),
                };
                self.term(left, left_level);
                self.after(sign, right, right_level);
            }
            Term::Compare(op, left, right) => self.comparison(*op, left, right),
            Term::Implies(premise, result) => self.list([&**premise, result], " -> ", Level::Disjunction),
            Term::Fold(op, terms) => self.fold(*op, terms),
            Term::In(inner, set) => {
                self.term(inner, Level::Sum);
                let kind = self.kind_for(inner, set);
                self.out.push_str(" in ");
                self.out.push_str(&self.model.set_text(kind, set));
            }
            Term::If(parts) => {
                parts
                    .iter()
                    .zip(["if ", " then ", " else "])
                    .for_each(|(part, word)| self.after(word, part, Level::Equivalence));
                self.out.push_str(" endif");
            }
            Term::Element(..) => self.lookup(term),
            Term::Shared(shared) => match name_of(shared) {
                Some(name) => self.out.push_str(if self.is_flat { &name } else { "…" }),
                None => self.bare(shared.term()),
            },
        }
    }

    fn lookup(&mut self, term: &Term) {
        let (indices, entries) = as_table(term);
        if let Some((name, indices)) = self.as_array_access(&indices, &entries) {
            return self.enclosed(&format!("{name}["), &indices, "]");
        }
        // In lists within a list, MiniZinc 2.6 overlooks an inner index that is out of range.
        let ranges: String = indices.iter().map(|(_, size)| format!("1..{size}, ")).collect();
        let is_list = indices.len() == 1;
        self.out.push_str(&if is_list { "[".to_owned() } else { format!("array{}d({ranges}[", indices.len()) });
        self.list(entries, ", ", Level::Equivalence);
        self.out.push_str(if is_list { "][" } else { "])[" });
        self.list(indices.iter().map(|&(index, _)| index), ", ", Level::Equivalence);
        self.out.push(']');
    }

    /// The kind in which to write a set that `term` is tested against.
    fn kind_for(&self, term: &Term, set: &Domain) -> Kind {
        match (self.kind(term), set.bounds()) {
            (Kind::Enum(id), Some((1.., high))) if high <= self.model.enums[id.index()].members.len() as Value => {
                Kind::Enum(id)
            }
            _ => Kind::Int,
        }
    }

    fn comparison(&mut self, op: CompareOp, left: &Term, right: &Term) {
        if self.is_logical(op, left, right) {
            return self.list([left, right], if op == CompareOp::Eq { " <-> " } else { " xor " }, Level::Conjunction);
        }
        let sign = match op {
            CompareOp::Eq => " = ",
            CompareOp::Ne => " != ",
            CompareOp::Lt => " < ",
            CompareOp::Le => " <= ",
            CompareOp::Gt => " > ",
            CompareOp::Ge => " >= ",
        };
        self.list([left, right], sign, Level::Sum);
        // MiniZinc compares different enums only as numbers.
        if !self.model.enums.is_empty()
            && matches!((self.kind(left), self.kind(right)), (Kind::Enum(a), Kind::Enum(b)) if a != b)
        {
            self.out.push_str(" + 0");
        }
    }

    /// The variables and the value, if `terms` test three or more variables for one value.
    fn as_count<'t>(&self, terms: &'t [Term]) -> Option<(Vec<&'t Term>, &'t Term)> {
        let test = |term: &'t Term| match term {
            Term::Compare(CompareOp::Eq, var, value) if matches!(**var, Term::Var(_)) => {
                (value.constant().is_some() && self.kind(var) == self.kind(value)).then_some((&**var, &**value))
            }
            _ => None,
        };
        let (vars, values): (Vec<_>, Vec<_>) = terms.iter().map(test).collect::<Option<_>>()?;
        (vars.len() > 2 && values.iter().all_equal()).then(|| (vars, values[0]))
    }

    fn fold(&mut self, op: FoldOp, terms: &[Term]) {
        match (op, terms) {
            (FoldOp::Sum, _) if let Some((vars, value)) = self.as_count(terms) => {
                self.out.push_str("count([");
                self.list(vars, ", ", Level::Equivalence);
                self.after("], ", value, Level::Equivalence);
                self.out.push(')');
            }
            (FoldOp::Sum, []) => self.out.push('0'),
            (FoldOp::All | FoldOp::Any, []) => self.bare(&Term::Bool(op == FoldOp::All)),
            (FoldOp::Min, [_, _]) => self.enclosed("min(", terms, ")"),
            (FoldOp::Max, [_, _]) => self.enclosed("max(", terms, ")"),
            (FoldOp::Min, _) => self.enclosed("min([", terms, "])"),
            (FoldOp::Max, _) => self.enclosed("max([", terms, "])"),
            // A chain of operators this long could not be read back.
            (_, _) if terms.len() > crate::syntax::MAX_HEIGHT / 2 => {
                let name = if op == FoldOp::Sum {
                    "sum"
                } else if op == FoldOp::All {
                    "forall"
                } else {
                    "exists"
                };
                self.enclosed(&format!("{name}(["), terms, "])");
            }
            (FoldOp::All, _) => self.list(terms, " /\\ ", Level::Comparison),
            (FoldOp::Any, _) => self.list(terms, " \\/ ", Level::Conjunction),
            (FoldOp::Sum, [first, rest @ ..]) => {
                self.term(first, Level::Sum);
                for term in rest {
                    match term {
                        Term::Int(value @ ..0) => self.after(" - ", &Term::Int(-value), Level::Product),
                        _ => self.after(" + ", term, Level::Product),
                    }
                }
            }
        }
    }

    fn as_comparisons(&self, term: &Term) -> Option<Term> {
        let Term::In(inner, set) = term else { return None };
        if set.ranges().len() > MOST_RANGES_COMPARED || self.kind(inner) != Kind::Int || inner.size_and_height().0 > 8 {
            return None;
        }
        let compare = |op, value| Term::compare(op, (**inner).clone(), Term::Int(value));
        let mut cases = set.ranges().iter().map(|&(low, high)| match low == high {
            true => compare(CompareOp::Eq, low),
            false => Term::Fold(FoldOp::All, vec![compare(CompareOp::Ge, low), compare(CompareOp::Le, high)]),
        });
        // A lone range would be read back as two parts.
        match *set.ranges() {
            [(low, high)] if low < high => {
                let outside = vec![compare(CompareOp::Lt, low), compare(CompareOp::Gt, high)];
                let is_total = !inner
                    .estimate(&|var| self.model.variables[var.index()].domain.bounds().unwrap_or_default())
                    .may_be_undefined;
                is_total.then(|| Term::Not(Box::new(Term::Fold(FoldOp::Any, outside))))
            }
            [_] => cases.next(),
            _ => Some(Term::Fold(FoldOp::Any, cases.collect())),
        }
    }

    /// The data array that has these entries, and the indices into it.
    fn as_array_access(&self, indices: &[(&Term, Value)], entries: &[&Term]) -> Option<(&str, Vec<Term>)> {
        self.model.parameters.iter().filter(|_| !self.is_flat).find_map(|parameter| {
            let ParameterValue::Array(dimensions, values) = &parameter.value else { return None };
            let has_values = values.len() == entries.len()
                && values.iter().zip(entries).all(|(&it, term)| **term == Term::of(parameter.kind, it));
            if !has_values || dimensions.len() != indices.len() {
                return None;
            }
            let own = dimensions
                .iter()
                .zip(indices)
                .map(|(dimension, &(index, size))| self.index_into(dimension, index, size));
            Some((parameter.name.as_str(), own.collect::<Option<_>>()?))
        })
    }

    /// `index` counts from 1.
    fn index_into(&self, dimension: &Dimension, index: &Term, size: Value) -> Option<Term> {
        let own = match (index, dimension.low) {
            (_, 1) => index,
            (Term::Arith(ArithOp::Add, own, by), low) if **by == Term::Int(1 - low) => own,
            (Term::Arith(ArithOp::Sub, own, by), low) if **by == Term::Int(low - 1) => own,
            _ => return None,
        };
        let fits = dimension.high - dimension.low + 1 == size && [Kind::Int, self.kind(own)].contains(&dimension.kind);
        fits.then(|| own.clone())
    }
}

/// The name that the flat export declares for a shared term, if it is too long to be written at each use.
pub(super) fn name_of(shared: &SharedTerm) -> Option<String> {
    (shared.written_size() > LARGEST_WRITTEN_OUT && !shared.is_innermost())
        .then(|| format!("shared_{:x}", shared.fingerprint() as u64))
}

/// Of lookups within a lookup: each index with its number of values, and the entries row by row.
fn as_table(term: &Term) -> (Vec<(&Term, Value)>, Vec<&Term>) {
    let mut indices = Vec::new();
    let mut level = vec![term];
    while let Some(Term::Element(index, entries)) = level.first() {
        let is_alike =
            |term: &&'_ Term| matches!(term, Term::Element(same, row) if same == index && row.len() == entries.len());
        if !level.iter().all(is_alike) || indices.len() == MOST_DIMENSIONS {
            break;
        }
        indices.push((&**index, entries.len() as Value));
        level = level.iter().flat_map(|term| if let Term::Element(_, row) = term { &row[..] } else { &[] }).collect();
    }
    (indices, level)
}
