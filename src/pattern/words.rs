//! A pattern in plain words.

use itertools::Itertools;

use super::listing::Listing;
use super::shape::{Role, Template};
use super::text::{Head, Spelling};
use crate::model::{CompareOp, Model, Term, VarId};
use crate::rules::{Binding, Expr};

impl Spelling<'_> {
    pub fn words(&self) -> String {
        let template = &self.pattern.template;
        let for_every = match self.forall.loops.is_empty() {
            true => String::new(),
            false => format!("for every {}, ", self.head_words(&self.forall)),
        };
        let sentence = match (self.differing().zip(self.members.as_ref()), self.region()) {
            (Some((Term::Var(_), _)), Some(region)) => format!("{region}, all values differ"),
            (Some((value, members)), _) => {
                format!("{for_every}the values {} all differ, for {}", self.term_text(value), self.head_words(members))
            }
            (None, _) => format!("{for_every}{}", claim(template, &|part| self.term_text(part))),
        };
        let mut characters = sentence.chars();
        characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
    }

    /// "in every row of cell", if the groups have such a name.
    fn region(&self) -> Option<String> {
        let model = self.printer.model;
        let array = &model.arrays[self.pattern.template.arrays[0]];
        let index = |dimension: usize, value: &i64| model.value_text(array.dimensions[dimension].kind, *value);
        let roles = self.pattern.pieces.iter().map(|piece| &piece.role).collect_vec();
        let part = match roles[..] {
            _ if roles.iter().all(|role| **role == Role::All) => "in the whole".to_owned(),
            [Role::Every, Role::All] => "in every row".to_owned(),
            [Role::All, Role::Every] => "in every column".to_owned(),
            [Role::One(row), Role::All] => format!("in row {}", index(0, row)),
            [Role::All, Role::One(column)] => format!("in column {}", index(1, column)),
            [Role::EveryBlock(size)] => format!("in every block of {size} entries"),
            [Role::EveryBlock(height), Role::EveryBlock(width)] => format!("in every {height} by {width} block"),
            [Role::Phrase(phrase)] => phrase.clone(),
            [ref whole @ .., Role::Phrase(phrase)] if whole.iter().all(|role| **role == Role::All) => {
                return Some(format!("among the entries of {} {phrase}", array.name));
            }
            _ => return None,
        };
        Some(format!("{part} of {}", array.name))
    }

    fn head_words(&self, head: &Head) -> String {
        let generator = |(names, range): (String, String)| match range.split("..").collect_tuple() {
            Some((low, high)) => format!("{names} from {} to {}", low.trim(), high.trim()),
            None => format!("{names} in {range}"),
        };
        let generators = head.generators(&self.printer).into_iter().map(generator).join(" and ");
        let condition =
            |condition: &Expr| self.printer.text(condition, Binding::And).replace("/\\", "and").replace("\\/", "or");
        match head.conditions[..] {
            [] => generators,
            _ => format!("{generators} where {}", head.conditions.iter().map(condition).join(" and ")),
        }
    }
}

fn claim(template: &Template, text: &dyn Fn(&Term) -> String) -> String {
    let Term::Compare(op, left, right) = &template.term else { return format!("{} holds", text(&template.term)) };
    let verb = match op {
        CompareOp::Eq => "equals",
        CompareOp::Ne => "differs from",
        CompareOp::Lt => "is less than",
        CompareOp::Le => "is at most",
        CompareOp::Gt => "is greater than",
        CompareOp::Ge => "is at least",
    };
    format!("{} {verb} {}", text(left), text(right))
}

/// That `relation`, a constraint on two variables, holds between any two of `group`.
pub fn clique_words(model: &Model, relation: &Term, group: &[VarId]) -> String {
    let names = group.iter().map(|&var| model.text(&Term::Var(var))).join(", ");
    let is_plain = matches!(relation, Term::Compare(CompareOp::Ne, left, right) if matches!((&**left, &**right), (Term::Var(_), Term::Var(_))));
    match is_plain {
        true => format!("These all differ: {names}"),
        false => format!(
            "Any two of these satisfy {}: {names}",
            Listing::of(model, relation).between("?a".to_owned(), "?b".to_owned())
        ),
    }
}
