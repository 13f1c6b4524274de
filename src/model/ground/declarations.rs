//! Top-level declarations: parameters, variables, and variables that an expression defines.

use std::mem;

use itertools::Itertools;

use super::bindings::Shape;
use super::polarity::Polarity;
use super::value::{Array, Axis, cell_count, indices_at};
use super::{Eval, Grounder, Hiding, Val, make};
use crate::model::limits::{Budget, MAX_DOMAIN_VALUE, MAX_VARIABLES, amount};
use crate::model::typing::Role;
use crate::model::{
    Code, Defined, Dimension, Domain, Item, Kind, Model, Parameter, ParameterValue, Place, Problem, Term, Value,
    VarArray, VarId, Variable, bounds,
};
use crate::syntax::ast::{BaseType, Declaration, ItemKind};
use crate::syntax::quote_name;

/// What it costs to keep a variable, in steps.
const VARIABLE: u64 = 6;

/// What one declaration adds to the model.
struct Declared {
    val: Val,
    meaning: Meaning,
    /// What it demands of variables.
    demands: Item,
}

enum Meaning {
    Variables(VarArray, Vec<Variable>),
    Defined(Defined),
    Parameter(Parameter),
    Other,
}

/// Evaluates a symbol, which comes after those that it uses. Gives the place of a parameter that it added.
pub fn declare(model: &mut Model, index: usize, budget: &Budget<'_>, hiding: Hiding) -> Eval<Option<Place>> {
    let typed = &model.environment.typed;
    let symbol = typed.names.symbols[index];
    let place = model.sources.place_of(symbol.item);
    let mut grounder = Grounder::new(model, &typed.notes, budget, place).hiding(hiding);
    let declared = match (symbol.role, &model.sources.item(symbol.item).kind) {
        (Role::Enum(id), _) if let Some((file, value)) = symbol.value(&model.sources) => {
            grounder.file = file;
            let (evaluated, values) = grounder.hiding(Hiding::Never).enumeration(id, value)?;
            let members = Axis { kind: Kind::Enum(id), ..Axis::counting(evaluated.members.len()) };
            model.enums[id.index()] = evaluated;
            for (symbol, val) in values.into_iter().chain([(index, members.set())]) {
                model.environment.values[symbol] = Some(val);
            }
            return Ok(None);
        }
        (Role::Declaration, ItemKind::Declaration(declaration)) if !typed.is_unchecked(index) => {
            match grounder.declaration(index, declaration) {
                Err(_) if typed.is_for_display(index) && !budget.is_exhausted() => return Ok(None),
                declared => declared?,
            }
        }
        _ => return Ok(None),
    };
    grounder.into_hidden().add_to(model);
    model.environment.values[index] = Some(declared.val);
    if !declared.demands.parts.is_empty() {
        model.known.push(Item { is_declaration: true, ..declared.demands });
    }
    match declared.meaning {
        Meaning::Variables(array, variables) => {
            model.environment.arrays.insert(array.name.clone(), model.arrays.len());
            model.arrays.push(array);
            model.variables.extend(variables);
        }
        Meaning::Defined(defined) => model.defined.push(defined),
        Meaning::Parameter(parameter) => {
            model.parameters.push(parameter);
            return Ok(Some(symbol.place));
        }
        Meaning::Other => {}
    }
    Ok(None)
}

impl<'a> Grounder<'a> {
    fn declaration(&mut self, symbol: usize, declaration: &'a Declaration) -> Eval<Declared> {
        let shape = self.shape(&declaration.ty)?;
        let names = &self.model.environment.typed.names;
        let definition = match (names.value(symbol, &self.model.sources), names.equations.get(&symbol)) {
            (Some((file, expr)), _) => {
                self.file = file;
                let val = self.under(Polarity::Mixed, |this| this.eval(expr));
                val.and_then(|val| self.conform(val, &shape, expr.span)).map(Some)
            }
            (None, Some(equations)) => self.elementwise(&declaration.name, &shape, equations).map(Some),
            (None, None) => Ok(None),
        };
        // An equation is evaluated again with its item, so it defines nothing if that would add hidden variables twice.
        let is_by_equations = names.equations.contains_key(&symbol);
        let val = match definition {
            Ok(val) if !is_by_equations || self.hidden.variables.is_empty() => val,
            Err(halt) if !is_by_equations || self.budget.is_exhausted() => return Err(halt),
            _ => {
                *self = Grounder::new(self.model, self.notes, self.budget, self.item).hiding(self.hiding);
                None
            }
        };
        self.file = self.item.file;
        let mut demands = mem::take(&mut self.conditions);
        let has_blanks = |val: &Val| val.entries().iter().any(|entry| matches!(entry, Val::Blank));
        let (val, meaning) = match val {
            Some(val) if !has_blanks(&val) => self.definition(declaration, &shape, val)?,
            given => {
                let (val, meaning) = self.variables(declaration, &shape, given.as_ref())?;
                for (var, given) in val.entries().iter().zip(given.as_ref().map_or(&[][..], Val::entries)) {
                    demands.push(self.equality(var, given, declaration.span)?);
                }
                (val, meaning)
            }
        };
        Ok(Declared { val, meaning, demands: self.item(make::all(demands))? })
    }

    fn dimensions(&self, declaration: &Declaration, axes: &[Axis]) -> Vec<Dimension> {
        let dimension = |(at, axis): (usize, &Axis)| {
            let text = match declaration.ty.indices.get(at) {
                Some(BaseType::Domain(set)) => self.model.sources.one_line(self.place(set.span)),
                _ => self.axes_text(&[*axis]),
            };
            Dimension { low: axis.low, high: axis.high, kind: axis.kind, text }
        };
        axes.iter().enumerate().map(dimension).collect()
    }

    pub(super) fn entry_name(&self, name: &str, axes: &[Axis], indices: &[Value]) -> Eval<String> {
        let mut texts = axes.iter().zip(indices).map(|(axis, &index)| self.model.value_text(axis.kind, index));
        let name = if axes.is_empty() { name.to_owned() } else { format!("{name}[{}]", texts.join(",")) };
        self.spend(VARIABLE + name.len() as u64 / 8).map(|()| name)
    }

    /// The values of a variable without a definition, or the possible members of a set.
    pub(super) fn declared_domain(&self, declaration: &Declaration, shape: &Shape) -> Eval<(Kind, Domain)> {
        let (name, span) = (&declaration.name.text, declaration.name.span);
        match (shape.kind, &shape.domain) {
            _ if !declaration.ty.is_var => Err(self.error(span, format!("the parameter `{name}` cannot hold `_`"))),
            (Some(kind), Some(domain)) => Ok((kind, self.copy_set(domain)?)),
            (Some(Kind::Bool), None) => Ok((Kind::Bool, Domain::range(0, 1))),
            (Some(Kind::Int), None) if !declaration.ty.is_set => Ok((Kind::Int, bounds::widest())),
            _ => Err(Problem::new(Code::MissingValue, self.place(span), format!("`{name}` has no bounds")).into()),
        }
    }

    fn variables(&self, declaration: &Declaration, shape: &Shape, given: Option<&Val>) -> Eval<(Val, Meaning)> {
        let (name, is_set) = (quote_name(&declaration.name.text), declaration.ty.is_set);
        let (kind, domain) = self.declared_domain(declaration, shape)?;
        let own_axes: Vec<Axis> = match given {
            Some(Val::Array(array)) => array.axes.clone(),
            _ => shape.axes.iter().flatten().copied().collect(),
        };
        // A set is a row of Booleans, one for each value from its least possible member to its greatest.
        let (low, high) = domain.bounds().unwrap_or((1, 0));
        let members = Axis { low, high, kind };
        let axes: Vec<Axis> = own_axes.iter().copied().chain(is_set.then_some(members)).collect();
        let (first, count) = (self.model.variables.len() + self.hidden.variables.len(), cell_count(&axes));
        // An empty array may not hide a huge index set.
        let sizes = axes.iter().map(|axis| axis.size()).chain([cell_count(&own_axes)]);
        self.check_variables(declaration, sizes.fold(count, u64::max), &domain)?;
        let (mut variables, array) = (Vec::new(), self.model.arrays.len() + self.hidden.variables.len());
        for offset in 0..count as usize {
            let indices = indices_at(&axes, offset);
            let (kind, domain) = match indices.last().filter(|_| is_set) {
                Some(&member) => (Kind::Bool, Domain::range(0, domain.contains(member).into())),
                None => (kind, self.copy_set(&domain)?),
            };
            let name = self.entry_name(&name, &axes, &indices)?;
            variables.push(Variable { name, domain, kind, array, indices, is_hidden: false });
        }
        let var = |offset: u64| Term::Var(VarId(first as u32 + offset as u32));
        let element = |offset: u64| match is_set {
            true => Val::var_set(
                domain.values().map(|it| (it, var(offset * members.size() + it.abs_diff(low)))).collect(),
                kind,
            ),
            false => Val::Scalar(var(offset)),
        };
        let val = if own_axes.is_empty() {
            element(0)
        } else {
            Val::array(own_axes.clone(), (0..cell_count(&own_axes)).map(element).collect())
        };
        let array = VarArray {
            name: name.into(),
            dimensions: self.dimensions(declaration, &axes),
            first: VarId(first as u32),
            place: self.place(declaration.name.span),
            is_set,
            is_hidden: false,
        };
        Ok((val, Meaning::Variables(array, variables)))
    }

    pub(super) fn check_variables(&self, declaration: &Declaration, count: u64, domain: &Domain) -> Eval<()> {
        let (name, place) = (&declaration.name.text, self.place(declaration.ty.span));
        let total = count.saturating_add((self.model.variables.len() + self.hidden.variables.len()) as u64);
        let problem = match domain.bounds() {
            _ if total > MAX_VARIABLES as u64 => {
                let title = format!(
                    "with `{name}` the model has {} variables; the limit is {}",
                    amount(total),
                    amount(MAX_VARIABLES as u64)
                );
                Problem::new(Code::Limit, place, title)
                    .with_help("learn on a small instance: rules written with `forall` carry over to a large one")
            }
            Some((low, high)) if low < -MAX_DOMAIN_VALUE || high > MAX_DOMAIN_VALUE => Problem::new(
                Code::Limit,
                place,
                format!("the domain of `{name}` passes the limit of ±{MAX_DOMAIN_VALUE}"),
            )
            .with_help("narrow it, or count in larger units"),
            None if count > 0 && !declaration.ty.is_set => {
                Problem::new(Code::BadValue, place, format!("the domain of `{name}` is empty"))
                    .with_help("a range goes from its least value to its greatest")
            }
            _ => return Ok(()),
        };
        Err(problem.into())
    }

    fn definition(&self, declaration: &Declaration, shape: &Shape, mut val: Val) -> Eval<(Val, Meaning)> {
        let name = quote_name(&declaration.name.text).into_owned();
        let axes = if let Val::Array(array) = &mut val {
            // Its conditions are known constraints from here on.
            if array.may_be_undefined {
                *array = Array { may_be_undefined: false, ..Array::clone(array) }.into();
            }
            array.axes.clone()
        } else {
            Vec::new()
        };
        let dimensions = self.dimensions(declaration, &axes);
        self.spend(val.entries().len() as u64 / 2)?;
        let terms =
            val.entries().iter().filter_map(|entry| if let Val::Scalar(term) = entry { Some(term) } else { None });
        let own_kind = val.entries().first().map(|entry| match entry {
            Val::Scalar(term) => self.kind_of(term),
            Val::Set(_, kind) => *kind,
            _ => Kind::Int,
        });
        let kind = shape.kind.or(own_kind).unwrap_or(Kind::Int);
        if val.entries().iter().any(|entry| matches!(entry, Val::VarSet(..)))
            || declaration.ty.is_var && declaration.ty.is_set
        {
            return Ok((val, Meaning::Other));
        }
        if declaration.ty.is_var || terms.clone().any(|term| term.constant().is_none()) {
            let mut entries = Vec::new();
            for (offset, term) in terms.enumerate() {
                self.check_size(term)?;
                entries.push((self.entry_name(&name, &axes, &indices_at(&axes, offset))?, self.copy_term(term)?));
            }
            let place = self.place(declaration.name.span);
            return Ok((val, Meaning::Defined(Defined { name, dimensions, kind, entries, place })));
        }
        let sets = val
            .entries()
            .iter()
            .filter_map(|entry| if let Val::Set(set, _) = entry { Some(self.copy_set(set)) } else { None });
        let (mut sets, values): (Vec<Domain>, Vec<Value>) =
            (sets.try_collect()?, terms.filter_map(Term::constant).collect());
        let value = match &val {
            _ if matches!(declaration.ty.base, BaseType::String | BaseType::Ann | BaseType::Float) => None,
            Val::Array(array) if values.len() == array.elements.len() => {
                Some(ParameterValue::Array(dimensions, values))
            }
            Val::Array(array) if sets.len() == array.elements.len() => Some(ParameterValue::SetArray(dimensions, sets)),
            Val::Array(_) => None,
            _ => sets.pop().map(ParameterValue::Set).or(values.first().copied().map(ParameterValue::Single)),
        };
        Ok((val, value.map_or(Meaning::Other, |value| Meaning::Parameter(Parameter { name, kind, value }))))
    }
}
