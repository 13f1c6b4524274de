//! Local variables without a definition. The `let` holds if it does for some of their values.

use std::sync::Arc;

use super::bindings::Shape;
use super::polarity::Polarity;
use super::value::{Axis, cell_count};
use super::{Eval, Grounder, NODE, Val, make};
use crate::model::limits::{self, MAX_DEPTH};
use crate::model::{Code, Domain, Kind, Model, Place, Problem, Term, VarArray, VarId, Variable};
use crate::syntax::ast::{BaseType, Declaration, Expr, LetItem};

/// Up to this many values are tried one by one even where the variable could be hidden.
const MOST_CASES: u64 = 32;

/// A hidden variable suits the solver. Trying each value gives parts that an example can break.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hiding {
    /// The model's variables are settled.
    Never,
    LastResort,
    Preferred,
}

/// The variables that one item adds. They are numbered on from the model's.
#[derive(Default)]
pub struct Hidden {
    pub(super) variables: Vec<Variable>,
    places: Vec<Place>,
}

impl Hidden {
    pub fn add_to(self, model: &mut Model) {
        for (variable, place) in self.variables.into_iter().zip(self.places) {
            let (name, first) = (variable.name.clone(), VarId(model.variables.len() as u32));
            model.variables.push(Variable { array: model.arrays.len(), ..variable });
            model.arrays.push(VarArray { name, dimensions: Vec::new(), first, is_set: false, is_hidden: true, place });
        }
    }
}

impl<'a> Grounder<'a> {
    pub fn hiding(self, hiding: Hiding) -> Self {
        Self { hiding, ..self }
    }

    pub fn into_hidden(self) -> Hidden {
        self.hidden
    }

    pub(super) fn check_polarity(&self, declaration: &Declaration) -> Eval<()> {
        if self.context.own == Polarity::Positive {
            return Ok(());
        }
        let name = &declaration.name;
        let title = format!("`{}` has no definition, so its `let` cannot be negated, compared or counted", name.text);
        let help = "define it with `= …`, or declare it at the top level";
        Err(Problem::new(Code::Type, self.place(name.span), title).with_help(help).into())
    }

    /// Whether to try each value of a variable of a `let` that is a condition. `rest` are the items after it.
    pub(super) fn tries_each_value(&self, declaration: &Declaration, shape: &Shape, rest: &[LetItem]) -> bool {
        let is_listable = |it: &Declaration| {
            it.ty.indices.is_empty() && !it.ty.is_set && matches!(it.ty.base, BaseType::Bool | BaseType::Domain(_))
        };
        let mut others = rest.iter().filter_map(|item| match item {
            LetItem::Declaration(it) if it.value.is_none() && !self.is_defined_by_equation(it) => Some(it),
            _ => None,
        });
        let cases = self.cases.saturating_mul(shape.domain.as_ref().map_or(2, |domain| domain.size()));
        is_listable(declaration)
            && match self.hiding {
                Hiding::Never => true,
                Hiding::LastResort => others.all(|it| is_listable(it)),
                Hiding::Preferred => cases <= MOST_CASES && others.next().is_none(),
            }
    }

    /// The rest of the `let`, for one of the variable's values.
    pub(super) fn for_some_value(
        &mut self,
        (declaration, shape): (&'a Declaration, Shape),
        (items, next): (&'a [LetItem], usize),
        body: &'a Expr,
        first: usize,
    ) -> Eval<Term> {
        if self.depth > MAX_DEPTH {
            return Err(limits::too_deep(self.item).into());
        }
        let domain = shape.domain.unwrap_or_else(|| Arc::new(Domain::range(0, 1)));
        self.spend(domain.size())?;
        let (locals, conditions, outer_cases) = (self.locals.len(), self.conditions.len(), self.cases);
        let (pending, undefined) = (self.pending_locals(first)?, self.undefined.take());
        let mut cases = Vec::new();
        for value in domain.values() {
            self.locals.push((&declaration.name.text, Val::Scalar(Term::of(shape.kind.unwrap_or(Kind::Int), value))));
            (self.depth, self.cases) = (self.depth + 1, outer_cases.saturating_mul(domain.size()));
            let case = self.local_items((items, next), body, first, true).and_then(|val| self.term_of(val, body.span));
            (self.depth, self.cases) = (self.depth - 1, outer_cases);
            self.locals.truncate(locals);
            // Their definitions may depend on this value.
            pending.iter().for_each(|&at| self.locals[at].1 = Val::Pending);
            cases.push(self.settle(case, conditions)?);
        }
        // That some value is out of range is no fault of the model.
        self.undefined = undefined;
        Ok(make::any(cases))
    }

    pub(super) fn hide(&mut self, declaration: &Declaration, shape: &Shape) -> Eval<Val> {
        let (name, place) = (&declaration.name.text, self.place(declaration.name.span));
        if self.hiding == Hiding::Never {
            let title = "here, a local variable without a definition is supported only as one value in a condition";
            return Err(Problem::new(Code::Unsupported, place, title).with_help("define it with `= …`").into());
        }
        let axes: Vec<Axis> = shape.axes.iter().flatten().copied().collect();
        let (kind, domain) = self.declared_domain(declaration, shape)?;
        let is_set = declaration.ty.is_set;
        if domain.is_empty() && !is_set && cell_count(&axes) > 0 {
            return Err(self.undefined(declaration.ty.span, format!("the domain of `{name}` is empty")));
        }
        let count = cell_count(&axes).saturating_mul(if is_set { domain.size().max(1) } else { 1 });
        self.check_variables(declaration, count, &domain)?;
        self.spend(count * (4 * NODE + domain.ranges().len() as u64))?;
        let mut fresh = |kind: Kind, domain: Domain| {
            let var = VarId((self.model.variables.len() + self.hidden.variables.len()) as u32);
            let stem: String = name.chars().filter(char::is_ascii_alphanumeric).collect();
            let mut name = format!("local_{stem}_{}", var.0);
            while self.model.declares(&name) {
                name.push('_');
            }
            self.hidden.variables.push(Variable { name, domain, kind, array: 0, indices: Vec::new(), is_hidden: true });
            self.hidden.places.push(place);
            Term::Var(var)
        };
        let mut element = |_| match is_set {
            true => {
                Val::var_set(domain.values().map(|it| (it, fresh(Kind::Bool, Domain::range(0, 1)))).collect(), kind)
            }
            false => Val::Scalar(fresh(kind, domain.clone())),
        };
        Ok(if axes.is_empty() {
            element(0)
        } else {
            Val::array(axes.clone(), (0..cell_count(&axes)).map(element).collect())
        })
    }
}
