//! `regular` and its kin, as conditions on the states that each prefix of the values can reach.

use std::collections::BTreeMap;

use super::{Eval, Grounder, Val, make};
use crate::model::{ArithOp, CompareOp, Domain, Term, Value};
use crate::syntax::Span;

impl Grounder<'_> {
    pub(super) fn regular(&mut self, span: Span, arguments: &[Val]) -> Eval<Term> {
        let [values, _, symbols, Val::Array(next), Val::Scalar(start), Val::Set(accepting, _), costs @ ..] = arguments
        else {
            return Err(self.error(span, "expected an automaton"));
        };
        let (states, columns) = (next.axes[0], next.axes[1]);
        let symbols: Domain = match symbols {
            Val::Set(symbols, _) => self.copy_set(symbols)?,
            count => Domain::range(1, self.fixed(&self.term_of(count.clone(), span)?, span)?),
        };
        let has_costs_that_fit = costs.first().is_none_or(|costs| costs.entries().len() == next.elements.len());
        if symbols.size() != columns.size() || !has_costs_that_fit {
            return Err(
                self.error(span, "a table of an automaton needs a row for each state and a column for each symbol")
            );
        }
        let is_state = |state: &Value| (states.low..=states.high).contains(state);
        let start = Some(self.fixed(start, span)?).filter(is_state);
        let mut reached: BTreeMap<Value, Term> = start.map(|start| (start, Term::Bool(true))).into_iter().collect();
        let (mut parts, mut paid) = (Vec::new(), Vec::new());
        for value in self.defined_terms(values.clone(), span)? {
            let value = make::shared(value);
            parts.push(self.needed(make::within(self.copy_term(&value)?, self.copy_set(&symbols)?)));
            let mut ways: BTreeMap<Value, Vec<Term>> = BTreeMap::new();
            for (state, is_here) in &reached {
                // The symbols that lead to each state, at each cost.
                let mut moves: BTreeMap<(Value, Value), Vec<Value>> = BTreeMap::new();
                self.spend(columns.size())?;
                for (at, symbol) in
                    (state.abs_diff(states.low) as usize * columns.size() as usize..).zip(symbols.values())
                {
                    let cost = costs
                        .first()
                        .map_or(Ok(0), |costs| self.fixed(&self.term_of(costs.entries()[at].clone(), span)?, span))?;
                    let targets = match &next.elements[at] {
                        set @ Val::Set(..) => self.terms(set.clone(), span)?,
                        one => vec![self.term_of(one.clone(), span)?],
                    };
                    for target in targets.iter().filter_map(Term::constant).filter(is_state) {
                        moves.entry((target, cost)).or_default().push(symbol);
                    }
                }
                for ((target, cost), symbols) in moves {
                    let way =
                        make::all([self.copy_term(is_here)?, self.is_among(&value, &symbols.into_iter().collect())?]);
                    if cost != 0 {
                        paid.push(make::arith(ArithOp::Mul, Term::Int(cost), self.copy_term(&way)?));
                    }
                    ways.entry(target).or_default().push(way);
                }
            }
            reached = ways.into_iter().map(|(state, ways)| (state, make::shared(make::any(ways)))).collect();
        }
        parts.push(make::any(
            reached.into_iter().filter(|(state, _)| accepting.contains(*state)).map(|(_, is_here)| is_here),
        ));
        if let [_, total] = costs {
            parts.push(make::compare(CompareOp::Eq, self.term_of(total.clone(), span)?, make::sum(paid)));
        }
        Ok(make::all(parts))
    }
}
