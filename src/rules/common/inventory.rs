//! What a model offers to make rules from: its arrays of variables and its data.

use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::axis::{Axis, Dim, EXTRA};
use super::limits;
use super::view::View;
use crate::model::{Dimension, Domain, FileId, Kind, Model, ParameterValue, Place, Value};
use crate::rules::{Expr, Source, names};
use crate::syntax::ast::{BaseType, Declaration, ItemKind};
use crate::syntax::{self, Span, TokenKind};

const MOST_DIMENSIONS: usize = 4;
const MOST_COLUMNS: u64 = 5;

pub struct Inventory<'m> {
    pub model: &'m Model,
    pub(super) views: Vec<View>,
    pub(super) data: Vec<Datum>,
    /// The parameters that no constraint, definition or size mentions. The modeller declared them for a reason.
    pub unused_data: Vec<usize>,
    /// Likewise for variables, declared or defined.
    pub unused_variables: Vec<Source>,
}

pub struct Datum {
    pub id: usize,
    pub name: String,
    pub axes: Vec<Rc<Axis>>,
    /// What its entries, or the members of its sets, are drawn from.
    pub values: Rc<Axis>,
    pub is_set: bool,
    /// Its entries are Booleans, or 0 and 1.
    pub is_flag: bool,
    pub cost: f32,
    /// The last index, where this is one column of a table.
    column: Option<Expr>,
}

/// A way to index an array with some of a rule's dimensions.
pub struct Binding {
    pub indices: Vec<Expr>,
    /// A dimension that only the array has.
    pub extra: Option<Dim>,
    pub cost: f32,
}

impl Binding {
    pub fn uses(&self, dim: &Dim) -> bool {
        self.indices.contains(&dim.at)
    }
}

/// Each way to give every one of `axes` a dimension of its own, with at most one new one if `may_extend`.
pub fn bindings(axes: &[Rc<Axis>], dims: &[Dim], may_extend: bool) -> Vec<Binding> {
    let mut found = vec![Binding { indices: Vec::new(), extra: None, cost: 0.0 }];
    for axis in axes {
        let mut longer = Vec::new();
        for binding in &found {
            let mut extend = |at: &Expr, extra, cost| {
                let indices = binding.indices.iter().chain([at]).cloned().collect();
                longer.push(Binding { indices, extra, cost: binding.cost + cost });
            };
            let fitting =
                dims.iter().filter(|dim| !binding.uses(dim)).filter_map(|dim| Some((dim, dim.axis.fits(axis)?)));
            let mut is_own = true;
            for (rank, (dim, cost)) in fitting.enumerate() {
                is_own &= cost > 1.0;
                extend(&dim.at, binding.extra.clone(), cost + 0.4 * rank.min(1) as f32);
            }
            if may_extend && is_own && binding.extra.is_none() && axes.len() > 1 {
                extend(&Expr::Loop(EXTRA), Some(Dim::new(EXTRA, axis)), 0.3);
            }
        }
        found = longer;
    }
    found
}

impl Datum {
    pub fn at(&self, indices: &[Expr]) -> Expr {
        Expr::Data(self.id, indices.iter().chain(&self.column).cloned().collect())
    }

    pub fn is_number(&self) -> bool {
        !self.is_set && self.values.kind == Kind::Int
    }

    /// The condition that a flag is set.
    pub fn flag(&self, indices: &[Expr]) -> Expr {
        self.at(indices).equals(self.values.literal(1))
    }

    /// The cost of taking its entries, or the members of its sets, as values of `axis`.
    pub fn points_into(&self, axis: &Axis) -> Option<f32> {
        let may_be_indices = !self.values.is_named && !self.is_flag && self.values.kind == Kind::Int;
        let is_inside = axis.kind == Kind::Int && self.values.values.without(&axis.values).is_empty();
        self.values.fits(axis).or((may_be_indices && is_inside).then_some(if self.is_set {
            0.5
        } else {
            2.5 + limits::amount_cost(&self.name)
        }))
    }
}

impl<'m> Inventory<'m> {
    pub fn new(model: &'m Model) -> Self {
        let text = Declarations::read(model);
        let declared = (0..model.arrays.len()).filter(|&at| !model.arrays[at].is_hidden && !model.arrays[at].is_set);
        let sources = declared.map(Source::Declared).chain((0..model.defined.len()).map(Source::Defined));
        let views = sources.filter_map(|source| text.view(source)).collect_vec();
        let labels = text.labels();
        let whole =
            (0..model.parameters.len()).filter(|id| !labels.contains(id)).filter_map(|id| text.datum(id)).collect_vec();
        let columns = whole.iter().flat_map(|table| text.columns(table)).collect_vec();
        let is_unused = |name: &str| !text.in_constraints.contains(name) && !text.in_types.contains(name);
        Self {
            unused_data: whole.iter().filter(|datum| is_unused(&datum.name)).map(|datum| datum.id).collect(),
            unused_variables: views.iter().map(|view| view.source).filter(|it| is_unused(it.name(model))).collect(),
            model,
            views,
            data: whole.into_iter().chain(columns).collect(),
        }
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = &Datum> {
        self.data.iter().filter(|datum| datum.is_number())
    }
}

/// What the model's text says beyond its ground form.
struct Declarations<'m> {
    model: &'m Model,
    by_name: FxHashMap<&'m str, (FileId, &'m Declaration)>,
    /// Enums whose members the model lists itself.
    fixed_enums: FxHashSet<&'m str>,
    in_constraints: FxHashSet<&'m str>,
    in_types: FxHashSet<&'m str>,
    in_index_sets: FxHashSet<&'m str>,
}

impl<'m> Declarations<'m> {
    fn read(model: &'m Model) -> Self {
        let (by_name, fixed_enums, in_constraints, in_types, in_index_sets) = Default::default();
        let mut read = Self { model, by_name, fixed_enums, in_constraints, in_types, in_index_sets };
        for (file, source) in (0..).map(FileId).zip(&model.sources.files) {
            let names_in = |span: Span| {
                let tokens = syntax::tokens_in(&source.parsed.tokens, span).iter();
                tokens.filter(|token| token.kind == TokenKind::Name).map(|token| token.text(&source.text))
            };
            for item in &source.parsed.tree.items {
                match &item.kind {
                    ItemKind::Declaration(declaration) => {
                        read.by_name.insert(&declaration.name.text, (file, declaration));
                        read.in_types.extend(names_in(declaration.ty.span));
                        for index in &declaration.ty.indices {
                            if let BaseType::Domain(set) = index {
                                read.in_index_sets.extend(names_in(set.span));
                            }
                        }
                        let mentioned = declaration.value.iter().flat_map(|value| names_in(value.span));
                        match declaration.ty.is_set && declaration.ty.indices.is_empty() {
                            true => mentioned.for_each(|name| {
                                read.in_types.insert(name);
                                read.in_index_sets.insert(name);
                            }),
                            false => read.in_constraints.extend(mentioned),
                        }
                    }
                    ItemKind::Enum(declared) if declared.value.is_some() => {
                        read.fixed_enums.insert(&declared.name.text);
                    }
                    ItemKind::Constraint(expr) => read.in_constraints.extend(names_in(expr.span)),
                    ItemKind::Learned(expr) if file != FileId::MAIN => read.in_constraints.extend(names_in(expr.span)),
                    ItemKind::Function(_) | ItemKind::Solve(_) => read.in_constraints.extend(names_in(item.span)),
                    _ => {}
                }
            }
        }
        read
    }

    fn text_of(&self, file: FileId, span: Span) -> String {
        self.model.sources.one_line(Place { file, span })
    }

    /// What a named set stands for: `1..n` for `set of int: Jobs = 1..n`.
    fn definition(&self, text: &str) -> Option<String> {
        let (file, declaration) = self.by_name.get(text)?;
        Some(self.text_of(*file, declaration.value.as_ref()?.span)).filter(|defined| defined.contains(".."))
    }

    fn axis(&self, text: String, values: Domain, kind: Kind, fallback: &str) -> Rc<Axis> {
        let (low, high) = values.bounds().unwrap_or((1, 0));
        let defined = self.definition(&text).unwrap_or_else(|| text.clone());
        let ends = defined.split("..").map(str::trim).collect_tuple().filter(|_| values.ranges().len() == 1);
        let end = |written: &str, value: Value| match self.model.parse_value(kind, written) {
            Some(_) => Expr::Literal(value, kind),
            None => Expr::Named(written.to_owned(), value),
        };
        let own_enum = if let Kind::Enum(id) = kind { Some(&self.model.enums[id.index()]) } else { None };
        let is_listed = own_enum.is_some_and(|it| self.fixed_enums.contains(it.name.as_str()));
        let (first, last) = match ends {
            Some((first, last)) => (end(first, low), end(last, high)),
            None if is_listed || kind == Kind::Bool => (Expr::Literal(low, kind), Expr::Literal(high, kind)),
            None => (Expr::Named(format!("min({text})"), low), Expr::Named(format!("max({text})"), high)),
        };
        let is_name = |text: &&str| text.chars().all(|it| it.is_alphanumeric() || it == '_');
        let size_name = ends.filter(|_| low == 1).map(|(_, last)| last);
        let named = own_enum.map(|it| it.name.as_str()).into_iter().chain([text.as_str()]).chain(size_name);
        let noun = named.filter(is_name).find_map(names::noun).filter(|_| kind != Kind::Bool);
        let is_time = noun.iter().chain(own_enum.and_then(|it| it.members.first())).any(|it| names::suggests_time(it));
        let order_cost = match kind {
            _ if is_time => 0.0,
            Kind::Int if noun.is_none() => 0.3,
            Kind::Int => 2.0,
            _ => 4.5,
        };
        Rc::new(Axis {
            key: own_enum
                .filter(|it| it.members.len() as u64 == values.size())
                .map_or(defined.replace(' ', ""), |it| it.name.clone()),
            is_fixed: matches!((&first, &last), (Expr::Literal(..), Expr::Literal(..))),
            is_named: noun.is_some() || own_enum.is_some(),
            noun: noun.unwrap_or_else(|| fallback.to_owned()),
            text,
            values,
            kind,
            first,
            last,
            order_cost,
        })
    }

    fn axes(&self, name: &str, dimensions: &[Dimension]) -> Option<Vec<Rc<Axis>>> {
        let count = dimensions.len();
        let axis = |(at, dimension): (usize, &Dimension)| {
            let declared = self.by_name.get(name).and_then(|(_, declaration)| declaration.ty.indices.get(at));
            let text = match declared {
                Some(BaseType::Domain(_)) => dimension.text.clone(),
                _ if count == 1 => format!("index_set({name})"),
                _ => format!("index_set_{}of{count}({name})", at + 1),
            };
            let fallback = if count == 2 { ["row", "column"][at] } else { "position" };
            self.axis(text, Domain::range(dimension.low, dimension.high), dimension.kind, fallback)
        };
        let is_usable = count <= MOST_DIMENSIONS && dimensions.iter().all(|it| it.low <= it.high);
        is_usable.then(|| dimensions.iter().enumerate().map(axis).collect())
    }

    /// The declared type of an array's entries, where that is known, and otherwise the values that `found` has.
    fn values(&self, name: &str, kind: Kind, found: Domain, is_whole_type: bool) -> Rc<Axis> {
        let declared = self.by_name.get(name).and_then(|(file, declaration)| match &declaration.ty.base {
            BaseType::Domain(set) => Some(self.text_of(*file, set.span)),
            _ => None,
        });
        let whole = |text: &String| match kind {
            _ if is_whole_type => Some(found.clone()),
            Kind::Enum(id) => Some(Domain::range(1, self.model.enums[id.index()].members.len() as Value)),
            _ => self.members_of(text),
        };
        match declared.and_then(|text| Some((whole(&text)?, text))) {
            Some((values, text)) => self.axis(text, values, kind, "value"),
            None if kind == Kind::Bool => self.axis("bool".to_owned(), Domain::range(0, 1), kind, "value"),
            None => self.axis(self.model.set_text(kind, &found), found, kind, "value"),
        }
    }

    /// The value of a set of integers, given as text.
    fn members_of(&self, set: &str) -> Option<Domain> {
        let var = self.model.variables.iter().find(|var| self.model.arrays[var.array].name != set)?;
        let parts = self.model.ground(&format!("{} + 0 in {set}", var.name)).ok()?;
        match &parts.first()?.term {
            crate::model::Term::In(_, members) => Some(members.clone()),
            _ => None,
        }
    }

    fn view(&self, source: Source) -> Option<View> {
        let (model, name) = (self.model, source.name(self.model));
        let axes = self.axes(name, source.dimensions(model))?;
        let (found, cost) = match source {
            Source::Declared(at) => (model.variables.get(model.arrays[at].first.index())?.domain.clone(), 0.0),
            Source::Defined(at) => {
                let bounds =
                    |var: crate::model::VarId| model.variables[var.index()].domain.bounds().unwrap_or_default();
                let estimates = model.defined[at].entries.iter().map(|(_, term)| term.estimate(&bounds));
                let (low, high) = estimates.map(|it| (it.low, it.high)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
                (Domain::range(low, high), if self.in_constraints.contains(name) { 1.5 } else { 0.0 })
            }
        };
        let values = self.values(name, source.kind(model), found, matches!(source, Source::Declared(_)));
        Some(View::whole(source, name, &axes, values, cost))
    }

    fn datum(&self, id: usize) -> Option<Datum> {
        let parameter = &self.model.parameters[id];
        let name = parameter.name.as_str();
        let (dimensions, found, is_set): (&[Dimension], Domain, bool) = match &parameter.value {
            ParameterValue::Single(value) => (&[], Domain::range(*value, *value), false),
            ParameterValue::Set(set) => (&[], set.clone(), true),
            ParameterValue::Array(dimensions, values) => (dimensions, values.iter().copied().collect(), false),
            ParameterValue::SetArray(dimensions, sets) => {
                (dimensions, Domain::from_ranges(sets.iter().flat_map(|set| set.ranges().to_vec())), true)
            }
        };
        let is_flag = !is_set && !dimensions.is_empty() && !matches!(parameter.kind, Kind::Enum(_));
        let is_flag = is_flag && (parameter.kind == Kind::Bool || found == Domain::range(0, 1));
        let cost = match (self.in_index_sets.contains(name), self.in_types.contains(name)) {
            (true, _) => 4.5,
            (_, true) => 2.5,
            _ if self.in_constraints.contains(name) => 1.8,
            _ => 1.2,
        };
        let (axes, values) = (self.axes(name, dimensions)?, self.values(name, parameter.kind, found, false));
        Some(Datum { id, name: name.to_owned(), axes, values, is_set, is_flag, cost, column: None })
    }

    /// The columns of a table of numbers with one row for each thing, as in `[| weight, value | …`, and the entries of a
    /// very short list.
    fn columns(&self, table: &Datum) -> Vec<Datum> {
        let (ParameterValue::Array(_, values), [rows @ .., columns]) =
            (&self.model.parameters[table.id].value, &table.axes[..])
        else {
            return Vec::new();
        };
        let is_record = match rows {
            [] => columns.size() <= 2 && !columns.is_named,
            [rows] => columns.is_fixed && columns.size() <= MOST_COLUMNS && rows.key != columns.key,
            _ => false,
        };
        let column = |(at, index): (usize, Value)| {
            let found: Domain = values.iter().skip(at).step_by(columns.size() as usize).copied().collect();
            Datum {
                name: table.name.clone(),
                axes: rows.to_vec(),
                is_flag: !rows.is_empty() && found == Domain::range(0, 1),
                values: self.axis(self.model.set_text(Kind::Int, &found), found, Kind::Int, "value"),
                cost: table.cost + 1.5,
                column: Some(columns.literal(index)),
                ..*table
            }
        };
        let is_apt = is_record && table.is_number() && !table.is_flag && !table.values.is_named;
        columns.values.values().enumerate().filter(|_| is_apt).map(column).collect()
    }

    /// Constants that the model numbers itself, as in `int: red = 1; int: green = 2; int: blue = 3`. They name values
    /// and limit nothing.
    fn labels(&self) -> Vec<usize> {
        let offset = |id: usize| {
            let parameter = &self.model.parameters[id];
            let is_own = self.by_name.get(parameter.name.as_str()).is_some_and(|(_, it)| it.value.is_some());
            let is_limit = names::suggests_lower_limit(&parameter.name) || names::suggests_upper_limit(&parameter.name);
            match parameter.value {
                ParameterValue::Single(value) if is_own && !is_limit => value.checked_sub(id as Value),
                _ => None,
            }
        };
        let runs = (0..self.model.parameters.len()).chunk_by(|&id| offset(id));
        let runs = runs.into_iter().filter(|(offset, _)| offset.is_some()).map(|(_, run)| run.collect_vec());
        runs.filter(|run| run.len() >= 3).flatten().collect()
    }
}
