//! Index sets and domains, with what their declarations say about them.

use std::rc::Rc;

use crate::model::{CompareOp, Domain, Kind, Value};
use crate::rules::names::plural;
use crate::rules::{Expr, Head, Loop, LoopId, Set};

/// A view's own dimensions have the loops from 0. A second copy of one is this much higher.
pub const SECOND: LoopId = 8;
pub const VALUE: LoopId = 16;
/// For a dimension that only the data has.
pub const EXTRA: LoopId = 17;
pub const INNER: LoopId = 18;
/// For the rows of a table that lists indices.
pub const ROW: LoopId = 19;

#[derive(Clone, Debug)]
pub struct Axis {
    pub text: String,
    pub values: Domain,
    pub kind: Kind,
    /// Its ends, as the model would write them.
    pub first: Expr,
    pub last: Expr,
    pub noun: String,
    /// Whether the model gave the noun, and so thinks of its values as things.
    pub is_named: bool,
    /// Axes with the same key are the same set, whatever the data.
    pub key: String,
    /// Of a rule that takes its order to mean something.
    pub order_cost: f32,
    /// Its members are in the model, not in the data, so that a rule may name them.
    pub is_fixed: bool,
}

impl Axis {
    pub fn size(&self) -> u64 {
        self.values.size()
    }

    pub fn bounds(&self) -> (Value, Value) {
        self.values.bounds().unwrap_or((1, 0))
    }

    pub fn literal(&self, value: Value) -> Expr {
        Expr::Literal(value, self.kind)
    }

    /// The cost of using its values as indices into `other`, if they can be.
    pub fn fits(&self, other: &Axis) -> Option<f32> {
        let is_inside =
            self.kind == other.kind && self.kind != Kind::Bool && self.values.without(&other.values).is_empty();
        match self.kind {
            _ if !is_inside => None,
            _ if self.key == other.key => Some(0.0),
            Kind::Enum(_) => Some(0.3),
            // Two sizes that are equal now need not be so with other data.
            _ => (self.values == other.values).then_some(if self.is_fixed || other.is_fixed { 1.0 } else { 3.5 }),
        }
    }

    /// The value `steps` after `from`.
    pub fn shifted(&self, from: Expr, steps: Expr) -> Expr {
        match self.kind {
            Kind::Enum(id) => Expr::Member(id, Box::new(from + steps)),
            _ => from + steps,
        }
    }
}

/// An axis in one rule: what stands for its value.
#[derive(Clone, Debug)]
pub struct Dim {
    pub id: LoopId,
    pub axis: Rc<Axis>,
    pub at: Expr,
}

impl Dim {
    pub fn new(id: LoopId, axis: &Rc<Axis>) -> Self {
        Self { id, axis: axis.clone(), at: Expr::Loop(id) }
    }

    pub fn second(&self) -> Self {
        Self::new(self.id + SECOND, &self.axis)
    }

    pub fn each(&self) -> Loop {
        let Axis { text, values, kind, noun, .. } = &*self.axis;
        let range = Set::Named(text.clone(), values.clone());
        Loop { id: self.id, range, kind: *kind, noun: noun.clone(), phrase: format!("each {noun}"), mention: None }
    }

    /// As one of two that a sentence has to tell apart.
    pub fn called(&self, mention: &str, phrase: &str) -> Loop {
        Loop { mention: Some(mention.to_owned()), phrase: phrase.to_owned(), ..self.each() }
    }

    /// Runs over the values that have `reach` more after them.
    pub fn with_room(&self, reach: &Expr) -> Head {
        let Axis { first, last, kind, text, .. } = &*self.axis;
        let up_to = |end: Expr| Head::of([Loop { range: Set::Range(first.clone(), end), ..self.each() }]);
        let only = |condition| Head { unspoken: vec![condition], ..Head::of([self.each()]) };
        match (kind, last, reach) {
            (Kind::Int, ..) => up_to(last.clone() - reach.clone()),
            (_, Expr::Literal(end, _), Expr::Literal(steps, _)) => up_to(self.axis.literal(end - steps)),
            (_, _, Expr::Literal(1, _)) => only(self.at.clone().compare(CompareOp::Lt, last.clone())),
            _ => {
                let size = Expr::Named(format!("card({text})"), self.axis.size() as Value);
                only((self.at.clone() + reach.clone()).compare(CompareOp::Le, size))
            }
        }
    }

    /// Runs over any two of its values.
    pub fn any_two(&self) -> Head {
        let (second, phrase) = (self.second(), format!("any two {}", plural(&self.axis.noun)));
        let in_order = self.at.clone().compare(CompareOp::Lt, second.at.clone());
        Head {
            unspoken: vec![in_order],
            ..Head::of([self.called("the first", &phrase), second.called("the second", "")])
        }
    }
}

pub fn each_of<'a>(dims: impl IntoIterator<Item = &'a Dim>) -> Head {
    Head::of(dims.into_iter().map(Dim::each))
}
