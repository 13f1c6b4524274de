//! A pattern as MiniZinc text.

use itertools::Itertools;

use super::constants::unchanging;
use super::expr::{Binding, Expr, Printer};
use super::shape::{Loop, Pattern, Role, Template};
use crate::model::{CompareOp, Kind, Model, Term, VarId};

/// `f(a)`, if `term` is `f(a) != f(b)` on the slots 0 and 1 for a number `f`.
fn differing(term: &Term) -> Option<&Term> {
    let Term::Compare(CompareOp::Ne, left, right) = term else { return None };
    let is_number = matches!(**left, Term::Var(_) | Term::Arith(..) | Term::Abs(_) | Term::Neg(_));
    (is_number && left.scope() == [VarId(0)] && left.rename(&|_| VarId(1)) == **right).then_some(left)
}

impl Template {
    /// `f(a)` with its constants left out, if with these it is `f(a) != f(b)`, which `alldifferent` can state.
    pub fn differing(&self, model: &Model, constants: &[Expr]) -> Option<&Term> {
        let Term::Compare(CompareOp::Ne, left, _) = &self.term else { return None };
        let kind = self.arrays.iter().map(|&array| kind_of(model, array)).all_equal_value().ok()?;
        let value = |constant: &Expr| match constant {
            Expr::Literal(value, _) | Expr::Named(_, value) => Some(*value),
            _ => None,
        };
        let values: Vec<_> = constants.iter().map(value).collect::<Option<_>>()?;
        let is_pair = self.arrays.len() == 2 && kind != Kind::Bool;
        (is_pair && differing(&self.fill(&[VarId(0), VarId(1)], &values)).is_some()).then_some(left)
    }

    /// The text of `part` of its term.
    pub fn text(&self, printer: &Printer<'_>, part: &Term, slots: &[String], constants: &[Expr]) -> String {
        // A literal goes back into the term, whose printer knows best how to write it.
        fn inline(term: &Term, literal: &impl Fn(VarId) -> Option<Term>) -> Term {
            match term {
                Term::Var(symbol) => literal(*symbol).unwrap_or_else(|| term.clone()),
                _ => term.map_children(|child| inline(child, literal)),
            }
        }
        let constant_at = |symbol: VarId| symbol.index().checked_sub(self.arrays.len());
        let inlined = inline(part, &|symbol| match constants[constant_at(symbol)?] {
            Expr::Literal(value, Kind::Enum(id)) => Some(Term::Member(id, value)),
            Expr::Literal(value, _) => Some(Term::Int(value)),
            _ => None,
        });
        let is_side = |symbol: VarId| matches!(&self.term, Term::Compare(_, left, right) if [left, right].iter().any(|side| ***side == Term::Var(symbol)));
        printer.model.text_with(&inlined, &|symbol| match constant_at(symbol) {
            None => (slots[symbol.index()].clone(), kind_of(printer.model, self.arrays[symbol.index()])),
            Some(at) => (
                printer.text(&constants[at], if is_side(symbol) { Binding::Sum } else { Binding::Atom }),
                self.kinds[at],
            ),
        })
    }
}

fn kind_of(model: &Model, array: usize) -> Kind {
    model.variables[model.arrays[array].first.index()].kind
}

/// Loops with the conditions on them.
#[derive(Default)]
pub struct Head {
    pub loops: Vec<Loop>,
    pub conditions: Vec<Expr>,
}

impl Head {
    /// The names of the loops, joined where neighbours have one range, with that range.
    pub fn generators(&self, printer: &Printer<'_>) -> Vec<(String, String)> {
        let runs = self.loops.chunk_by(|one, other| one.range == other.range);
        runs.map(|run| (run.iter().map(|each| &printer.names[each.id]).join(", "), printer.set(&run[0].range)))
            .collect()
    }

    fn text(&self, printer: &Printer<'_>) -> String {
        let generators =
            self.generators(printer).into_iter().map(|(names, range)| format!("{names} in {range}")).join(", ");
        match self.conditions[..] {
            [] => generators,
            _ => format!("{generators} where {}", printer.conjunction(&self.conditions)),
        }
    }
}

/// A pattern with each loop of its text named, and nothing left to substitute.
pub struct Spelling<'a> {
    pub pattern: &'a Pattern,
    pub printer: Printer<'a>,
    pub forall: Head,
    /// The comprehension inside `alldifferent`, if it is written so.
    pub members: Option<Head>,
    /// By slot.
    pub slots: Vec<String>,
    pub constants: Vec<Expr>,
}

impl Pattern {
    pub fn is_all_different(&self, model: &Model) -> bool {
        self.ranks.is_some() && self.template.differing(model, &self.constants.exprs).is_some()
    }

    pub fn spell<'a>(&'a self, model: &'a Model) -> Spelling<'a> {
        let loops = self.loops();
        let is_all_different = self.is_all_different(model);
        let ranks = match &self.ranks {
            Some(ranks) if !is_all_different => ranks.iter().map(|&rank| usize::from(rank)).collect(),
            _ => vec![0; self.template.arrays.len()],
        };
        let copies = ranks.iter().max().map_or(1, |last| last + 1);

        // The text repeats the inner loops for each member of a group that an instance takes.
        let spelled = loops
            .iter()
            .flat_map(|&each| (0..if each.is_inner { copies } else { 1 }).map(move |copy| (each, copy)))
            .collect_vec();
        let renumber = |leaf: &Expr, copy: usize| {
            let is_meant = |&(each, own): &(&Loop, usize)| *leaf == each.variable() && (own == copy || !each.is_inner);
            spelled.iter().position(is_meant).map_or_else(|| leaf.clone(), Expr::Loop)
        };
        let indices = self.indices();
        let indices_of = |slot: usize| {
            let lengths = self.described().iter().map(|&array| model.arrays[array].dimensions.len());
            let described = if self.ranks.is_some() { 0 } else { slot };
            &indices[lengths.clone().take(described).sum()..lengths.take(described + 1).sum()]
        };
        let resolve = |expr: &Expr, copy_of: &dyn Fn(usize) -> usize| {
            expr.substitute(&mut |leaf| match leaf {
                Expr::Index(at) => {
                    indices_of(at.slot)[at.dimension].substitute(&mut |leaf| renumber(leaf, copy_of(at.slot)))
                }
                _ => renumber(leaf, copy_of(0)),
            })
        };

        let (mut forall, mut members) = (Head::default(), Head::default());
        let is_inner = |id: usize| spelled[id].0.is_inner;
        for (id, &(each, copy)) in spelled.iter().enumerate() {
            let range = each.range.substitute(&mut |leaf| renumber(leaf, copy));
            let head = if is_all_different && each.is_inner { &mut members } else { &mut forall };
            head.loops.push(Loop { id, range, ..each.clone() });
        }
        if copies > 1 {
            let of_copy =
                |copy: usize| spelled.iter().positions(|&(each, own)| each.is_inner && own == copy).collect_vec();
            forall.conditions.extend((1..copies).map(|copy| precedes(&of_copy(copy - 1), &of_copy(copy))));
        }
        let conditions =
            loops.iter().flat_map(|each| &each.conditions).chain(self.pieces.iter().flat_map(|piece| &piece.filter));
        for condition in
            conditions.flat_map(|condition| (0..copies).map(move |copy| resolve(condition, &|_| copy))).unique()
        {
            let head = if is_all_different && condition.uses_loop(is_inner) { &mut members } else { &mut forall };
            head.conditions.push(condition);
        }

        let printer =
            Printer { model, names: loop_names(model, &spelled.iter().map(|(each, _)| each.letter).collect_vec()) };
        let slot_text = |(slot, &array): (usize, &usize)| {
            let indices = indices_of(slot).iter().map(|index| resolve(index, &|_| ranks[slot])).collect_vec();
            printer.access(&model.arrays[array].name, &indices)
        };
        Spelling {
            pattern: self,
            slots: self.template.arrays.iter().enumerate().map(slot_text).collect(),
            constants: self.constants.exprs.iter().map(|constant| resolve(constant, &|slot| ranks[slot])).collect(),
            members: is_all_different.then_some(members),
            forall,
            printer,
        }
    }
}

/// That one list of loop variables comes before another, as in a dictionary.
fn precedes(earlier: &[usize], later: &[usize]) -> Expr {
    let compare = |at: usize, op: CompareOp| Expr::Loop(earlier[at]).compare(op, Expr::Loop(later[at]));
    let differs_at = |at: usize| match at {
        0 => compare(0, CompareOp::Lt),
        _ => Expr::All((0..at).map(|same| compare(same, CompareOp::Eq)).chain([compare(at, CompareOp::Lt)]).collect()),
    };
    match earlier.len() {
        1 => differs_at(0),
        length => Expr::Any((0..length).map(differs_at).collect()),
    }
}

/// Distinct names that the model does not use: `r`, `c1`, `c2`, or `i`, `j`, `k` for three of `i`.
fn loop_names(model: &Model, letters: &[char]) -> Vec<String> {
    let count = |letter: char| letters.iter().filter(|&&other| other == letter).count();
    let counts_on = count('i') <= 4 && ('j'..='l').take(count('i').saturating_sub(1)).all(|next| count(next) == 0);
    let mut names: Vec<String> = Vec::new();
    for (at, &letter) in letters.iter().enumerate() {
        let before = letters[..at].iter().filter(|&&other| other == letter).count();
        let wish = match count(letter) {
            1 => letter.to_string(),
            _ if letter == 'i' && counts_on => ["i", "j", "k", "l"][before].to_owned(),
            _ => format!("{letter}{}", before + 1),
        };
        let spare = ('i'..='z').filter(|&spare| count(spare) == 0).map(String::from);
        let mut options = [wish].into_iter().chain(spare).chain((1..).map(|number| format!("{letter}{number}")));
        names.extend(options.find(|name| !model.declares(name) && !names.contains(name)));
    }
    names
}

impl Spelling<'_> {
    pub fn term_text(&self, part: &Term) -> String {
        self.pattern.template.text(&self.printer, part, &self.slots, &self.constants)
    }

    /// What `alldifferent` is applied to, if it is written so.
    pub fn differing(&self) -> Option<&Term> {
        self.members.as_ref().and(self.pattern.template.differing(self.printer.model, &self.constants))
    }

    pub fn text(&self) -> String {
        let Pattern { template, pieces, .. } = self.pattern;
        let body = match self.differing().zip(self.members.as_ref()) {
            Some((Term::Var(_), _)) if pieces.iter().all(|piece| piece.role == Role::All) => {
                format!("alldifferent({})", self.printer.model.arrays[template.arrays[0]].name)
            }
            Some((value, members)) => {
                format!("alldifferent([{} | {}])", self.term_text(value), members.text(&self.printer))
            }
            None => self.term_text(&template.term),
        };
        if self.forall.loops.is_empty() { body } else { format!("forall({})({body})", self.forall.text(&self.printer)) }
    }
}

/// One constraint, with the parameters' names for constants that the language takes from them.
pub fn single_text(model: &Model, term: &Term) -> String {
    let listing = Listing::of(model, term);
    listing.text(&listing.template.term, &listing.vars.iter().map(|&var| model.text(&Term::Var(var))).collect_vec())
}

/// A constraint taken apart, to be written with other variables in its slots.
pub struct Listing<'m> {
    printer: Printer<'m>,
    template: Template,
    vars: Vec<VarId>,
    constants: Vec<Expr>,
}

impl<'m> Listing<'m> {
    pub fn of(model: &'m Model, term: &Term) -> Self {
        let (template, vars, values) = Template::of(model, term);
        let constants =
            values.iter().zip(&template.kinds).map(|(&value, &kind)| unchanging(model, value, kind)).collect();
        Self { printer: Printer { model, names: Vec::new() }, template, vars: vars.to_vec(), constants }
    }

    fn text(&self, part: &Term, slots: &[String]) -> String {
        self.template.text(&self.printer, part, slots, &self.constants)
    }

    pub fn is_all_different(&self) -> bool {
        self.template.differing(self.printer.model, &self.constants).is_some()
    }

    /// The binary constraint with the names `earlier` and `later` for its variables.
    pub fn between(&self, earlier: String, later: String) -> String {
        self.text(&self.template.term, &if self.vars.is_sorted() { [earlier, later] } else { [later, earlier] })
    }

    /// That the binary constraint holds between any two of `group`, which is ascending and of one kind.
    pub fn among(&self, group: &[VarId]) -> String {
        let model = self.printer.model;
        let names = group.iter().map(|&var| model.text(&Term::Var(var))).collect_vec();
        let list = whole_arrays(model, group).unwrap_or_else(|| format!("[{}]", names.join(", ")));
        let loops = loop_names(model, &['i', 'i']);
        let (first, second) = (&loops[0], &loops[1]);
        match self.template.differing(model, &self.constants) {
            Some(Term::Var(_)) => return format!("alldifferent({list})"),
            Some(value) => return format!("alldifferent([{} | {first} in {list}])", self.text(value, &loops)),
            None => {}
        }
        let members = group.iter().map(|var| &model.variables[var.index()]);
        let (array, range) =
            match members.clone().map(|member| member.array).all_equal_value().map(|array| &model.arrays[array]) {
                Ok(array) if let [dimension] = &array.dimensions[..] => {
                    let mut indices = members.map(|member| model.value_text(dimension.kind, member.indices[0]));
                    (array.name.clone(), format!("{{{}}}", indices.join(", ")))
                }
                _ => (format!("[{}]", names.join(", ")), format!("1..{}", group.len())),
            };
        let body = self.between(format!("{array}[{first}]"), format!("{array}[{second}]"));
        format!("forall({first}, {second} in {range} where {first} < {second})({body})")
    }
}

/// `a` or `a ++ b`, if `group` is all of their variables.
fn whole_arrays(model: &Model, group: &[VarId]) -> Option<String> {
    let array_of = |var: &VarId| model.variables[var.index()].array;
    let runs = group.chunk_by(|one, other| array_of(one) == array_of(other)).collect_vec();
    let name = |run: &&[VarId]| {
        let array = &model.arrays[array_of(&run[0])];
        let size: i64 = array.dimensions.iter().map(|dimension| dimension.high - dimension.low + 1).product();
        let can_stand = array.dimensions.len() == 1 || (runs.len() == 1 && !array.dimensions.is_empty());
        (can_stand && size == run.len() as i64).then_some(array.name.as_str())
    };
    Some(runs.iter().map(name).collect::<Option<Vec<_>>>()?.join(" ++ "))
}
