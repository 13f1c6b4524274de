//! Indexing, slicing and joining arrays.

use std::sync::Arc;

use itertools::Itertools;
use smallvec::SmallVec;

use super::value::{Array, Axis};
use super::{Eval, Grounder, NODE, Val, make};
use crate::model::{ArithOp, Code, Domain, Kind, Problem, Term, Value};
use crate::syntax::Span;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind};

/// What one index picks along its axis.
pub(super) enum Pick {
    At(Value),
    Slice(Axis),
    /// Counted from 1.
    Variable(Term),
}

impl<'a> Grounder<'a> {
    /// A set stands for the list of its members.
    pub(super) fn array_of(&self, val: Val, span: Span) -> Eval<Arc<Array>> {
        match val {
            Val::Array(array) => Ok(array),
            Val::Set(members, kind) => {
                self.spend(members.size().saturating_mul(NODE))?;
                self.array_of(Val::list(members.values().map(|it| Val::Scalar(Term::of(kind, it))).collect()), span)
            }
            _ => Err(self.wrong_type(span, "an array", &val)),
        }
    }

    pub(super) fn elements_of(&self, val: Val, span: Span) -> Eval<Vec<Val>> {
        match Arc::try_unwrap(self.array_of(val, span)?) {
            Ok(array) => self.spend(array.elements.len() as u64 / 4).map(|()| array.elements),
            Err(shared) => self.copies(shared.elements.iter()),
        }
    }

    fn copies<'v>(&self, elements: impl Iterator<Item = &'v Val>) -> Eval<Vec<Val>> {
        elements.map(|element| self.spend(1).and_then(|()| self.copy(element))).collect()
    }

    pub(super) fn terms(&self, val: Val, span: Span) -> Eval<Vec<Term>> {
        self.elements_of(val, span)?.into_iter().map(|element| self.term_of(element, span)).collect()
    }

    /// The elements, for a use that is undefined when one of them is, though it may not look at each.
    pub(super) fn defined_terms(&mut self, val: Val, span: Span) -> Eval<Vec<Term>> {
        self.require_all_defined(&val)?;
        self.terms(val, span)
    }

    pub(super) fn require_all_defined(&mut self, val: &Val) -> Eval<()> {
        match val {
            Val::Scalar(term) => self.require_defined(term),
            Val::Array(array) if array.may_be_undefined => array
                .elements
                .iter()
                .try_for_each(|element| self.spend(1).and_then(|()| self.require_all_defined(element))),
            _ => Ok(()),
        }
    }

    pub(super) fn rows(&mut self, rows: &'a [Vec<Expr>]) -> Eval<Val> {
        let axes = vec![Axis::counting(rows.len()), Axis::counting(rows.first().map_or(0, Vec::len))];
        Ok(Val::array(axes, self.each(rows.iter().flatten())?))
    }

    /// An array literal with indices. Along each axis it gives none, the first, or all in any order.
    pub(super) fn keyed(&mut self, array: &'a Expr, keys: &'a [Vec<Expr>]) -> Eval<Val> {
        let plain = self.eval(array).and_then(|val| self.array_of(val, array.span))?;
        let (mut axes, mut offsets) = (Vec::new(), vec![0]);
        for (&counted, keys) in plain.axes.iter().zip(keys) {
            let terms: Vec<Term> = keys.iter().map(|key| self.term(key)).try_collect()?;
            let mut indices: Vec<Value> = terms.iter().map(|term| self.fixed(term, array.span)).try_collect()?;
            if indices.len() <= 1 {
                indices = (indices.first().copied().unwrap_or(1)..).take(counted.size() as usize).collect();
            }
            let set: Domain = indices.iter().copied().collect();
            if set.size() != counted.size() || indices.len() as u64 != counted.size() {
                return Err(self.error(array.span, "give each element an index of its own, or only the first"));
            }
            axes.push(self.axis_of(&set, terms.first().map_or(Kind::Int, |term| self.kind_of(term)), array.span)?);
            let order = (0..indices.len()).sorted_by_key(|&at| indices[at]).collect_vec();
            offsets = offsets.iter().cartesian_product(&order).map(|(outer, at)| outer * order.len() + at).collect();
        }
        Ok(Val::array(axes, self.copies(offsets.iter().map(|&offset| &plain.elements[offset]))?))
    }

    pub(super) fn concatenation(&mut self, left: &'a Expr, right: &'a Expr) -> Eval<Val> {
        let (first, second) = (self.eval(left)?, self.eval(right)?);
        if matches!(first, Val::Text(_)) {
            return self.joined(&[first, second], "");
        }
        let mut elements = self.elements_of(first, left.span)?;
        elements.extend(self.elements_of(second, right.span)?);
        Ok(Val::list(elements))
    }

    pub(super) fn axis_of(&self, set: &Domain, kind: Kind, span: Span) -> Eval<Axis> {
        match *set.ranges() {
            [] => Ok(Axis { low: 1, high: 0, kind }),
            [(low, high)] => Ok(Axis { low, high, kind }),
            _ => Err(self.error(span, "an index set must be a range, without gaps")),
        }
    }

    pub(super) fn axes_text(&self, axes: &[Axis]) -> String {
        axes.iter().map(|axis| self.model.range_text(axis.kind, axis.low, axis.high)).join(", ")
    }

    pub(super) fn same_indices(&self, wanted: &[Axis], found: &[Axis], span: Span) -> Eval<()> {
        if wanted.len() == found.len() && wanted.iter().zip(found).all(|(a, b)| a.has_same_indices(*b)) {
            return Ok(());
        }
        let sizes = |axes: &[Axis]| axes.iter().map(|axis| axis.size()).join(" by ");
        if sizes(wanted) != sizes(found) {
            return Err(self.error(span, format!("expected {} values, found {}", sizes(wanted), sizes(found))));
        }
        let title = format!("expected the indices {}, found {}", self.axes_text(wanted), self.axes_text(found));
        let help = format!("write `array{}d({}, …)`", wanted.len(), self.axes_text(wanted));
        Err(Problem::new(Code::BadValue, self.place(span), title).with_help(help).into())
    }

    pub(super) fn index(&mut self, array: &'a Expr, indices: &'a [Expr]) -> Eval<Val> {
        let (evaluated, picks) = self.picks(array, indices)?;
        self.picked(&evaluated, &picks, array.span)
    }

    pub(super) fn picks(&mut self, array: &'a Expr, indices: &'a [Expr]) -> Eval<(Arc<Array>, SmallVec<[Pick; 3]>)> {
        let span = array.span;
        let array = self.eval(array).and_then(|val| self.array_of(val, span))?;
        if array.axes.len() != indices.len() {
            return Err(self.error(span, format!("this array has {} dimensions", array.axes.len())));
        }
        let mut picks = SmallVec::new();
        for (&axis, index) in array.axes.iter().zip(indices) {
            picks.push(self.pick(axis, index)?);
        }
        Ok((array, picks))
    }

    pub(super) fn pick(&mut self, axis: Axis, index: &'a Expr) -> Eval<Pick> {
        let slice = match &index.kind {
            ExprKind::OpenRange(op, low, high) => {
                let above = matches!(op, BinaryOp::RangeExcludingStart | BinaryOp::RangeExcludingBoth);
                let below = matches!(op, BinaryOp::RangeExcludingEnd | BinaryOp::RangeExcludingBoth);
                let mut end = |end: &'a Option<Box<Expr>>, default| match end {
                    Some(end) => self.term(end).and_then(|term| self.fixed(&term, end.span)),
                    None => Ok(default),
                };
                let (low, high) = (end(low, axis.low)?, end(high, axis.high)?);
                Axis { low: low + Value::from(above), high: high - Value::from(below), ..axis }
            }
            _ => match self.eval(index)? {
                Val::Set(set, _) => self.axis_of(&set, axis.kind, index.span)?,
                other => return self.term_of(other, index.span).and_then(|it| self.pick_one(axis, it, index.span)),
            },
        };
        if slice.size() > 0 && (slice.low < axis.low || slice.high > axis.high) {
            let title = format!("the slice {} is outside {}", self.axes_text(&[slice]), self.axes_text(&[axis]));
            return Err(self.undefined(index.span, title));
        }
        Ok(Pick::Slice(slice))
    }

    pub(super) fn pick_one(&self, axis: Axis, index: Term, span: Span) -> Eval<Pick> {
        match index.constant() {
            Some(at) if (axis.low..=axis.high).contains(&at) => Ok(Pick::At(at)),
            Some(at) => {
                let at = self.model.value_text(axis.kind, at);
                Err(self.undefined(span, format!("the index {at} is outside {}", self.axes_text(&[axis]))))
            }
            None if axis.size() == 0 => Err(self.undefined(span, "the array is empty")),
            None => Ok(Pick::Variable(make::arith(ArithOp::Add, index, Term::Int(1 - axis.low)))),
        }
    }

    pub(super) fn picked(&mut self, array: &Arc<Array>, picks: &[Pick], span: Span) -> Eval<Val> {
        if array.may_be_undefined {
            self.require_all_defined(&Val::Array(array.clone()))?;
        }
        let kept = picks.iter().filter_map(|pick| if let Pick::Slice(axis) = pick { Some(*axis) } else { None });
        let axes: Vec<Axis> = kept.collect();
        // No term of a set shows that the index is out of range.
        if array.elements.first().is_some_and(Val::is_set) {
            for (axis, pick) in array.axes.iter().zip(picks) {
                if let Pick::Variable(index) = pick {
                    let is_within = make::within(self.copy_term(index)?, Domain::range(1, axis.size() as Value));
                    self.conditions.extend(make::parts(self.needed(is_within)));
                }
            }
        }
        if axes.is_empty() {
            return self.element(&array.elements, &array.axes, picks, span);
        }
        let mut offsets = vec![0];
        for (axis, pick) in array.axes.iter().zip(picks) {
            let (low, high) = match pick {
                Pick::At(at) => (*at, *at),
                Pick::Slice(slice) => (slice.low, slice.high),
                Pick::Variable(_) => return Err(self.error(span, "a slice cannot have a variable index")),
            };
            if array.elements.is_empty() {
                return Ok(Val::array(axes, Vec::new()));
            }
            let along = |outer: u64| (low..=high).map(move |at| outer * axis.size() + at.abs_diff(axis.low));
            offsets = offsets.into_iter().flat_map(along).collect();
            self.spend(offsets.len() as u64 / 4)?;
        }
        Ok(Val::array(axes, self.copies(offsets.iter().map(|&offset| &array.elements[offset as usize]))?))
    }

    fn element(&self, elements: &[Val], axes: &[Axis], picks: &[Pick], span: Span) -> Eval<Val> {
        let Some((axis, inner)) = axes.split_first() else { return self.copy(&elements[0]) };
        let mut rows = elements.chunks(elements.len() / axis.size() as usize);
        match &picks[0] {
            Pick::At(at) => {
                self.element(rows.nth(at.abs_diff(axis.low) as usize).unwrap_or_default(), inner, &picks[1..], span)
            }
            Pick::Variable(index) => {
                self.spend(axis.size() * NODE)?;
                if elements[0].is_set() {
                    let sets: Vec<Val> = rows.map(|row| self.element(row, inner, &picks[1..], span)).try_collect()?;
                    return self.one_of_sets(&make::shared(self.copy_term(index)?), &sets, span);
                }
                let entry = |row| self.element(row, inner, &picks[1..], span).and_then(|val| self.term_of(val, span));
                Ok(Val::Scalar(Term::Element(Box::new(self.copy_term(index)?), rows.map(entry).try_collect()?)))
            }
            Pick::Slice(_) => Err(self.error(span, "expected a single index")),
        }
    }
}
