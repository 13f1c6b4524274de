//! Enums: their members, their constructors, and the steps from one member to another.

use itertools::Itertools;

use super::arrays::Pick;
use super::value::Axis;
use super::{Abort, Eval, Grounder, NODE, Val, make};
use crate::model::typing::{EnumPart, Role, enum_parts};
use crate::model::{Domain, Enum, EnumId, Kind, Term, Value};
use crate::syntax::ast::Expr;
use crate::syntax::{Span, quote_name};

impl<'a> Grounder<'a> {
    /// Also gives the values of the symbols that it declares. A constructor's is the array of its results.
    pub(super) fn enumeration(&mut self, id: EnumId, value: &'a Expr) -> Eval<(Enum, Vec<(usize, Val)>)> {
        let (names, name) = (&self.model.environment.typed.names, &self.model.enums[id.index()].name);
        let (mut members, mut values, mut pieces) = (Vec::<String>::new(), Vec::new(), Vec::<String>::new());
        for part in enum_parts(value) {
            let next = members.len() as Value + 1;
            match part {
                EnumPart::Member(member) => {
                    let text = quote_name(&member.text);
                    match pieces.last_mut().filter(|piece| piece.starts_with('{')) {
                        Some(piece) => piece.insert_str(piece.len() - 1, &format!(", {text}")),
                        None => pieces.push(format!("{{{text}}}")),
                    }
                    values.push((names.values[&member.text], Val::Scalar(Term::Member(id, next))));
                    members.push(text.into());
                }
                EnumPart::Anonymous(size) => {
                    let count = match self.eval(size)? {
                        Val::Set(set, _) => set.size(),
                        val => self.fixed(&self.term_of(val, size.span)?, size.span)?.max(0) as u64,
                    };
                    self.spend(count.saturating_mul(NODE + name.len() as u64 / 8))?;
                    members.extend((next..).take(count as usize).map(|at| format!("to_enum({name},{at})")));
                    pieces.push(format!("_(1..{count})"));
                }
                EnumPart::Constructor(constructor, set) => {
                    let taken = self.set(set).and_then(|(values, kind)| self.axis_of(&values, kind, set.span))?;
                    let written = quote_name(&constructor.text);
                    for value in taken.low..=taken.high {
                        let text = format!("{written}({})", self.model.value_text(taken.kind, value));
                        self.spend(4 * NODE + text.len() as u64 / 8)?;
                        members.push(text);
                    }
                    pieces.push(format!("{written}({})", self.axes_text(&[taken])));
                    let made = Axis { low: next, high: members.len() as Value, kind: Kind::Enum(id) };
                    for (suffix, from, to) in [("", taken, made), ("^-1", made, taken)] {
                        let results = Val::array(vec![from], self.elements_of(to.set(), set.span)?);
                        let symbols = &names.functions[&format!("{}{suffix}", constructor.text)];
                        let is_own = |it: &&usize| matches!(names.symbols[**it].role, Role::Constructor { .. });
                        values.extend(symbols.iter().find(is_own).map(|&symbol| (symbol, results)));
                    }
                }
                EnumPart::Other(_) => return Err(Abort::Reported),
            }
        }
        let definition = if pieces.is_empty() { "{}".to_owned() } else { pieces.join(" ++ ") };
        Ok((Enum { name: name.clone(), members, definition }, values))
    }

    pub(super) fn construct(&mut self, symbol: usize, mut arguments: Vec<Val>, span: Span) -> Eval<Val> {
        let Some(Val::Array(results)) = &self.model.environment.values[symbol] else { return Err(Abort::Reported) };
        let apply = |this: &mut Self, term: Term| {
            let pick = this.pick_one(results.axes[0], term, span)?;
            this.picked(results, &[pick], span)
        };
        match arguments.pop().unwrap_or(Val::Blank) {
            set @ Val::Set(..) => {
                let members = self.terms(set, span)?.into_iter().map(|term| apply(self, term)).try_collect()?;
                self.set_of(members, span)
            }
            val => self.term_of(val, span).and_then(|term| apply(self, term)),
        }
    }

    /// The member with the given number, which has to be `among` those, if any are given.
    pub(super) fn member(&mut self, span: Span, kind: Kind, among: Option<&Domain>, number: Term) -> Eval<Val> {
        let whole = match kind {
            Kind::Enum(id) => Some(Domain::range(1, self.model.enums[id.index()].members.len() as Value)),
            _ => None,
        };
        if let Some(among) = among.filter(|&among| Some(among) != whole.as_ref()) {
            match make::within(self.copy_term(&number)?, self.copy_set(among)?) {
                Term::Bool(false) => return Err(self.undefined(span, "this goes outside the given set")),
                condition => self.conditions.extend(make::parts(self.needed(condition))),
            }
        }
        let Kind::Enum(id) = kind else { return Ok(Val::Scalar(number)) };
        let axis = Axis { kind, ..Axis::counting(self.model.enums[id.index()].members.len()) };
        if let Some(number) = number.constant().filter(|number| !(axis.low..=axis.high).contains(number)) {
            let (name, end) = (&self.model.enums[id.index()].name, if number < 1 { "first" } else { "last" });
            return Err(self.undefined(span, format!("this goes past the {end} member of `{name}`")));
        }
        match self.pick_one(axis, number, span)? {
            Pick::At(value) => Ok(Val::Scalar(Term::Member(id, value))),
            pick => self.array_of(axis.set(), span).and_then(|members| self.picked(&members, &[pick], span)),
        }
    }
}
