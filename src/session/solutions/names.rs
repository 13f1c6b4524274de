//! Names and values, read as people type them.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::basis::Sketch;
use crate::model::{Dimension, Domain, EnumId, Kind, Model, Value, VarArray, VarId};

pub struct Names {
    pub model: Arc<Sketch>,
    /// By [`folded`] name. A defined variable is `None`: its value follows from the others.
    variables: FxHashMap<String, Vec<Option<VarId>>>,
    /// For each enum, its members by [`folded`] name, ascending.
    members: Vec<Vec<(String, Value)>>,
    /// The kinds that the variables have.
    kinds: Vec<Kind>,
}

/// Without case, white space, underscores and quotes.
pub fn folded(name: &str) -> String {
    let is_ignored = |it: &char| it.is_whitespace() || matches!(it, '\'' | '_' | '\u{200b}' | '\u{feff}');
    name.chars().filter(|it| !is_ignored(it)).flat_map(char::to_lowercase).collect()
}

pub fn size(dimension: &Dimension) -> usize {
    (dimension.high - dimension.low + 1).max(0) as usize
}

impl Names {
    pub fn of(model: Arc<Sketch>) -> Self {
        let asked = model.variables.iter().zip(0..).map(|(var, id)| (folded(&var.name), Some(VarId(id))));
        let defined = model.defined.iter().flat_map(|it| &it.entries).map(|(name, _)| (folded(name), None));
        let members = model.enums.iter().map(|it| it.members.iter().map(|name| folded(name)).zip(1..).sorted());
        Self {
            variables: asked.chain(defined).into_group_map().into_iter().collect(),
            members: members.map(Iterator::collect).collect(),
            kinds: model.variables.iter().map(|var| var.kind).unique().collect(),
            model,
        }
    }

    /// Whether this names a variable, which may be a defined one.
    pub fn knows(&self, name: &str) -> bool {
        self.variables.contains_key(&folded(name))
    }

    pub fn is_asked(&self, name: &str) -> bool {
        self.variables.get(&folded(name)).is_some_and(|vars| vars.iter().any(Option::is_some))
    }

    /// Into `Model::arrays`.
    pub fn array(&self, name: &str) -> Option<usize> {
        let (arrays, loose) = (&self.model.arrays, folded(name));
        let exact = arrays.iter().position(|array| array.name == name);
        exact.or_else(|| arrays.iter().position(|array| folded(&array.name) == loose))
    }

    /// The first array, if questions are about no other.
    pub fn only_array(&self) -> Option<&VarArray> {
        let (first, others) = self.model.arrays.split_first()?;
        (!first.is_hidden && others.iter().all(|other| other.is_hidden)).then_some(first)
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.model.defined.iter().any(|defined| folded(&defined.name) == folded(name))
    }

    /// Whether this names a parameter or a defined variable.
    pub fn is_given(&self, name: &str) -> bool {
        self.is_defined(name) || self.model.parameters.iter().any(|it| folded(&it.name) == folded(name))
    }

    /// Whether a variable of the model's types might have this value, domains aside.
    pub fn is_value(&self, text: &str) -> bool {
        self.kinds.iter().any(|&kind| self.read_value(kind, text).is_some())
    }

    pub fn is_member(&self, text: &str) -> bool {
        (0..self.members.len() as u32).any(|id| self.read_value(Kind::Enum(EnumId(id)), text).is_some())
    }

    pub fn variable(&self, name: &str) -> Result<Option<VarId>, String> {
        let name = name.trim();
        match (self.model.variable_named(name), self.variables.get(&folded(name)).map(Vec::as_slice)) {
            (Some(var), _) => Ok(Some(var)),
            (None, Some(&[var])) => Ok(var),
            (None, Some(_)) => Err(format!("`{name}` could be several variables; write it in the model's letter case")),
            (None, None) => {
                let names = self.model.variables.iter().map(|var| &var.name);
                let distance = |known: &&String| strsim::osa_distance(&folded(known), &folded(name));
                let nearest = names.min_by_key(distance).filter(|known| 2 * distance(known) <= name.len());
                let hint = nearest.map(|known| format!("; the nearest name is `{known}`")).unwrap_or_default();
                Err(format!("the model has no variable `{name}`{hint}"))
            }
        }
    }

    /// The variable at these indices, which are within the array's bounds.
    pub fn variable_at(&self, array: usize, indices: &[Value]) -> VarId {
        let array = &self.model.arrays[array];
        let steps = array.dimensions.iter().zip(indices);
        let offset = steps.fold(0, |offset, (it, index)| offset * size(it) + (index - it.low) as usize);
        VarId(array.first.0 + offset as u32)
    }

    pub fn read_value(&self, kind: Kind, text: &str) -> Option<Value> {
        self.model.parse_value(kind, text).or_else(|| match kind {
            Kind::Int => whole_number(text),
            Kind::Bool => match folded(text).as_str() {
                "true" | "yes" | "1" => Some(1),
                "false" | "no" | "0" => Some(0),
                _ => whole_number(text).filter(|number| matches!(number, 0 | 1)),
            },
            Kind::Enum(id) => {
                let name = folded(text);
                let same = self.members_from(id, &name).take_while(|(member, _)| *member == name);
                same.map(|&(_, value)| value).exactly_one().ok().or_else(|| self.numbered_member(id, &name))
            }
        })
    }

    /// MiniZinc prints a member without a name as `to_enum(Room,2)`.
    fn numbered_member(&self, id: EnumId, folded: &str) -> Option<Value> {
        let (_, number) = folded.strip_prefix("toenum(")?.strip_suffix(')')?.split_once(',')?;
        number.parse().ok().filter(|number| (1..=self.members[id.index()].len() as Value).contains(number))
    }

    /// The members that `text` may be short for.
    pub fn completions(&self, id: EnumId, text: &str) -> Vec<Value> {
        let start = folded(text.trim_end_matches('.'));
        // `t1` is not short for `t12`.
        if start.is_empty() || !start.chars().all(char::is_alphabetic) {
            return Vec::new();
        }
        let longer = self.members_from(id, &start).take_while(|(member, _)| member.starts_with(&start));
        longer.map(|&(_, value)| value).sorted().collect()
    }

    fn members_from(&self, id: EnumId, name: &str) -> impl Iterator<Item = &(String, Value)> + use<'_> {
        let members = &self.members[id.index()];
        members[members.partition_point(|(member, _)| member.as_str() < name)..].iter()
    }

    pub fn value(&self, var: VarId, text: &str) -> Result<Value, String> {
        let variable = &self.model.variables[var.index()];
        let value = self.read_value(variable.kind, text.trim()).filter(|&value| variable.domain.contains(value));
        value.ok_or_else(|| self.why_no_value(var, text.trim()))
    }

    pub fn why_no_value(&self, var: VarId, text: &str) -> String {
        let variable = &self.model.variables[var.index()];
        let thousands = text.strip_suffix(".000").or_else(|| text.strip_suffix(",000"));
        if let Some(whole) = thousands.filter(|whole| variable.kind == Kind::Int && whole_number(whole).is_some()) {
            return format!("`{text}` may mean {whole} or {whole}000; write it without the separator");
        }
        let values = self.listing(variable.kind, &variable.domain);
        format!("`{text}` is not a value of `{}`, which takes {values}", variable.name)
    }

    pub fn why_no_index(&self, dimension: &Dimension, text: &str) -> String {
        let indices = self.listing(dimension.kind, &Domain::range(dimension.low, dimension.high));
        format!("`{text}` is not in {}, which has {indices}", dimension.text)
    }

    fn listing(&self, kind: Kind, domain: &Domain) -> String {
        const LISTED: usize = 12;
        let range = |&(low, high): &(Value, Value)| [low, high].into_iter().dedup().join("..");
        let mut values = match kind {
            Kind::Int => domain.ranges().iter().map(range).take(LISTED + 1).collect_vec(),
            _ => domain.values().map(|value| self.model.value_text(kind, value)).take(LISTED + 1).collect_vec(),
        };
        if let Some(more) = values.get_mut(LISTED) {
            "…".clone_into(more);
        }
        values.join(", ")
    }
}

/// Takes `3.0`, `3,00` and `−3`, but not `3.000`, which is three thousand in half the world.
pub fn whole_number(text: &str) -> Option<Value> {
    let text = folded(text).replace(['−', '–'], "-");
    match text.split_once(['.', ',']) {
        Some((whole, zeros)) if zeros.len() != 3 && zeros.bytes().all(|digit| digit == b'0') => whole.parse().ok(),
        _ => text.parse().ok(),
    }
}

/// Fails if one of `vars` comes twice.
pub fn refuse_repeats(model: &Model, vars: impl Iterator<Item = VarId>) -> Result<(), String> {
    match vars.duplicates().next() {
        Some(var) => Err(format!("`{}` is given twice", model.variables[var.index()].name)),
        None => Ok(()),
    }
}
