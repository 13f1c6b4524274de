//! A pattern as MiniZinc text.

use itertools::Itertools;

use super::body::{Body, Slot, loop_names};
use super::shape::{Loop, Pattern, Role};
use crate::model::{CompareOp, Model, Term};
use crate::rules::{Expr, Printer};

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
        runs.map(|run| (run.iter().map(|each| printer.name(each.id)).join(", "), printer.set(&run[0].range))).collect()
    }

    fn text(&self, printer: &Printer<'_>) -> String {
        let generators =
            self.generators(printer).into_iter().map(|(names, range)| format!("{names} in {range}")).join(", ");
        printer.provided(generators, &self.conditions.iter().collect_vec())
    }
}

/// A pattern with each loop of its text named, and nothing left to substitute.
pub struct Spelling<'a> {
    pub pattern: &'a Pattern,
    pub printer: Printer<'a>,
    pub forall: Head,
    /// The comprehension inside `alldifferent`, if it is written so.
    pub members: Option<Head>,
    slots: Vec<Slot>,
    constants: Vec<Expr>,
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
            expr.map_leaves(&|leaf| match leaf {
                Expr::Index(at) => {
                    indices_of(at.slot)[at.dimension].map_leaves(&|leaf| renumber(leaf, copy_of(at.slot)))
                }
                _ => renumber(leaf, copy_of(0)),
            })
        };

        let (mut forall, mut members) = (Head::default(), Head::default());
        let is_inner = |part: &Expr| matches!(part, Expr::Loop(id) if spelled[*id].0.is_inner);
        for (id, &(each, copy)) in spelled.iter().enumerate() {
            let range = each.range.map_leaves(&|leaf| renumber(leaf, copy));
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
            let head = if is_all_different && condition.contains(is_inner) { &mut members } else { &mut forall };
            head.conditions.push(condition);
        }

        let printer =
            Printer::new(model, loop_names(model, &spelled.iter().map(|(each, _)| each.letter).collect_vec(), &[]));
        let slot =
            |slot: usize| Slot::At(indices_of(slot).iter().map(|index| resolve(index, &|_| ranks[slot])).collect());
        Spelling {
            pattern: self,
            slots: (0..ranks.len()).map(slot).collect(),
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

impl Spelling<'_> {
    pub fn term_text(&self, part: &Term) -> String {
        Body {
            printer: &self.printer,
            template: &self.pattern.template,
            slots: &self.slots,
            constants: &self.constants,
        }
        .text(part)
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
