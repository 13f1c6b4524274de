//! Text that names each variable: one constraint, or a group that follows no pattern.

use itertools::Itertools;

use super::body::{Body, Slot, loop_names};
use super::constants::{Reader, unchanging};
use super::data;
use super::shape::Template;
use crate::model::{Model, Term, VarId};
use crate::rules::{Expr, Printer};

/// With the parameters' names for constants that the language takes from them.
pub fn single_text(model: &Model, term: &Term) -> String {
    let (template, vars, constants) = Template::of(model, term);
    let lookups = data::lookups(model, &template.arrays);
    let reader =
        Reader { model, template: &template, axes: &[], lookups: &lookups, vars: &vars, constants: &constants };
    let indices = |var: &VarId| {
        let variable = &model.variables[var.index()];
        let dimensions = variable.indices.iter().zip(&model.arrays[variable.array].dimensions);
        dimensions.map(|(&index, dimension)| Expr::Literal(index, dimension.kind)).collect_vec()
    };
    let resolve = |leaf: &Expr| match leaf {
        Expr::Index(at) => indices(&vars[at.slot]).swap_remove(at.dimension),
        _ => leaf.clone(),
    };
    let constants = reader.usual().exprs.iter().map(|constant| constant.map_leaves(&resolve)).collect_vec();
    let slots = vars.iter().map(|var| Slot::At(indices(var))).collect_vec();
    let printer = Printer::new(model, Vec::new());
    Body { printer: &printer, template: &template, slots: &slots, constants: &constants }.text(&template.term)
}

/// A constraint taken apart, to be written with other variables in its slots.
pub struct Listing<'m> {
    printer: Printer<'m>,
    template: Template,
    vars: Vec<VarId>,
    constants: Vec<Expr>,
}

impl<'m> Listing<'m> {
    pub fn of(model: &'m Model, term: &Term) -> Self {
        let (template, vars, values) = Template::of(model, term);
        let constants =
            values.iter().zip(&template.kinds).map(|(&value, &kind)| unchanging(model, value, kind)).collect();
        Self { printer: Printer::new(model, Vec::new()), template, vars: vars.to_vec(), constants }
    }

    fn text(&self, part: &Term, slots: &[String]) -> String {
        let slots = slots.iter().cloned().map(Slot::Text).collect_vec();
        Body { printer: &self.printer, template: &self.template, slots: &slots, constants: &self.constants }.text(part)
    }

    pub fn is_all_different(&self) -> bool {
        self.template.differing(self.printer.model, &self.constants).is_some()
    }

    /// The binary constraint with the names `earlier` and `later` for its variables.
    pub fn between(&self, earlier: String, later: String) -> String {
        self.text(&self.template.term, &if self.vars.is_sorted() { [earlier, later] } else { [later, earlier] })
    }

    /// That the binary constraint holds between any two of `group`, which is ascending and of one kind.
    pub fn among(&self, group: &[VarId]) -> String {
        let model = self.printer.model;
        let names = group.iter().map(|&var| model.text(&Term::Var(var))).collect_vec();
        let list = whole_arrays(model, group).unwrap_or_else(|| format!("[{}]", names.join(", ")));
        let loops = loop_names(model, &['i', 'i'], &[]);
        let (first, second) = (&loops[0], &loops[1]);
        match self.template.differing(model, &self.constants) {
            Some(Term::Var(_)) => return format!("alldifferent({list})"),
            Some(value) => return format!("alldifferent([{} | {first} in {list}])", self.text(value, &loops)),
            None => {}
        }
        let members = group.iter().map(|var| &model.variables[var.index()]);
        let (array, range) =
            match members.clone().map(|member| member.array).all_equal_value().map(|array| &model.arrays[array]) {
                Ok(array) if let [dimension] = &array.dimensions[..] => {
                    let mut indices = members.map(|member| model.value_text(dimension.kind, member.indices[0]));
                    (array.name.clone(), format!("{{{}}}", indices.join(", ")))
                }
                _ => (format!("[{}]", names.join(", ")), format!("1..{}", group.len())),
            };
        let body = self.between(format!("{array}[{first}]"), format!("{array}[{second}]"));
        format!("forall({first}, {second} in {range} where {first} < {second})({body})")
    }
}

/// `a` or `a ++ b`, if `group` is all of their variables.
fn whole_arrays(model: &Model, group: &[VarId]) -> Option<String> {
    let array_of = |var: &VarId| model.variables[var.index()].array;
    let runs = group.chunk_by(|one, other| array_of(one) == array_of(other)).collect_vec();
    let name = |run: &&[VarId]| {
        let array = &model.arrays[array_of(&run[0])];
        let size: i64 = array.dimensions.iter().map(|dimension| dimension.high - dimension.low + 1).product();
        let can_stand = array.dimensions.len() == 1 || (runs.len() == 1 && !array.dimensions.is_empty());
        (can_stand && size == run.len() as i64).then_some(array.name.as_str())
    };
    Some(runs.iter().map(name).collect::<Option<Vec<_>>>()?.join(" ++ "))
}
