//! From sources to a model.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::ground::{self, Environment, Eval, Grounder, Hiding};
use super::limits::{Budget, MAX_PROBLEMS};
use super::{
    Code, Entry, ExampleItem, FileId, Goal, Item, Language, Model, Place, Problem, Sources, bounds, remarks, typing,
};
use crate::syntax::ast::{self, ItemKind};

#[derive(Clone, Debug)]
pub struct Analysis<M = Model> {
    pub sources: Arc<Sources>,
    /// In order of place.
    pub problems: Vec<Problem>,
    /// Present unless there are problems or the work was cancelled.
    pub model: Option<Arc<M>>,
}

/// Checks and grounds a model. Gives up soon after `cancelled` turns true.
pub fn build(sources: impl Into<Arc<Sources>>, cancelled: &dyn Fn() -> bool) -> Analysis {
    build_hiding(sources.into(), cancelled, Hiding::Preferred)
}

/// With as few hidden variables as can be, which suits a reader more than a solver.
pub fn build_written_out(sources: Arc<Sources>) -> Analysis {
    build_hiding(sources, &|| false, Hiding::LastResort)
}

fn build_hiding(sources: Arc<Sources>, cancelled: &dyn Fn() -> bool, hiding: Hiding) -> Analysis {
    let (typed, problems) = typing::check(&sources);
    if !problems.is_empty() {
        return Analysis { sources, problems, model: None };
    }
    let enums = typed.names.enums.clone();
    let model = Model { enums, sources: sources.clone(), environment: Environment::new(typed), ..Model::default() };
    let has_language = sources.items().any(|(_, item)| matches!(item.kind, ItemKind::Language(_)));
    let hiding = if has_language { Hiding::LastResort } else { hiding };
    let mut builder = Builder { model, problems, budget: &Budget::new(cancelled), has_failed: false };
    builder.declarations(hiding);
    let language = builder.items(&sources, hiding);
    if let Some(language) = language {
        builder.language(language);
    }
    builder.attempt(|model, _| {
        remarks::complete(model);
        Ok(())
    });
    let Builder { model, mut problems, budget, has_failed } = builder;
    if budget.is_exhausted() && cancelled() {
        problems.clear();
    }
    problems.sort_by_key(|problem| problem.place);
    problems.dedup();
    Analysis { sources, problems, model: (!has_failed).then(|| Arc::new(model)) }
}

struct Builder<'a> {
    model: Model,
    problems: Vec<Problem>,
    budget: &'a Budget<'a>,
    has_failed: bool,
}

impl Builder<'_> {
    /// Runs one step, unless there is no point any more.
    fn attempt(&mut self, step: impl FnOnce(&mut Model, &Budget<'_>) -> Eval<()>) {
        if self.has_failed && (self.budget.is_exhausted() || self.problems.len() >= MAX_PROBLEMS) {
            return;
        }
        if let Err(halt) = step(&mut self.model, self.budget) {
            self.has_failed = true;
            self.problems.extend(halt.into_problem());
        }
    }

    fn declarations(&mut self, hiding: Hiding) {
        let mut places = Vec::new();
        for symbol in self.model.environment.typed.order.clone() {
            self.attempt(|model, budget| {
                ground::declare(model, symbol, budget, hiding).map(|place| places.extend(place))
            });
        }
        let mut parameters: Vec<_> = places.into_iter().zip(self.model.parameters.drain(..)).collect();
        parameters.sort_by_key(|&(place, _)| place);
        self.model.parameters = parameters.into_iter().map(|(_, parameter)| parameter).collect();
        self.model.defined.sort_by_key(|defined| defined.place);
    }

    fn items<'s>(&mut self, sources: &'s Sources, hiding: Hiding) -> Option<(FileId, &'s ast::Language)> {
        let equations = self.model.environment.typed.names.equations.values().flatten();
        let defining: FxHashSet<Place> = equations.map(|equation| equation.item).collect();
        let mut language = None;
        // What is learned has no say in the domains, so it waits until they are settled.
        let mut later = Vec::new();
        for (id, item) in sources.items() {
            let place = sources.place_of(id);
            match &item.kind {
                ItemKind::Language(block) => language = Some((id.0, block)),
                ItemKind::Learned(_) if id.0 == FileId::MAIN => later.push((&item.kind, place)),
                ItemKind::Example(_) => later.push((&item.kind, place)),
                kind => self.attempt(|model, budget| add_item(model, (kind, place), &defining, budget, hiding)),
            }
        }
        if !self.has_failed {
            self.attempt(|model, _| Ok(bounds::infer(model)?));
        }
        for item in later {
            self.attempt(|model, budget| add_item(model, item, &defining, budget, Hiding::Never));
        }
        self.model.known.sort_by_key(|item| item.place);
        language
    }

    fn language(&mut self, (file, block): (FileId, &ast::Language)) {
        let (by_kind, mut entries) = (self.model.variables_by_kind(), Vec::new());
        for entry in &block.entries {
            self.attempt(|model, budget| {
                entries.push(Entry::ground(model, &model.environment.typed.notes, (file, entry), &by_kind, budget)?);
                Ok(())
            });
        }
        self.model.language = Some(Language { file, keyword: block.keyword, entries });
    }
}

/// `defining` has the items with an equation that defines a `var int`.
fn add_item(
    model: &mut Model,
    (item, place): (&ItemKind, Place),
    defining: &FxHashSet<Place>,
    budget: &Budget<'_>,
    hiding: Hiding,
) -> Eval<()> {
    let mut grounder = Grounder::new(model, &model.environment.typed.notes, budget, place).hiding(hiding);
    match item {
        ItemKind::Constraint(expr) | ItemKind::Learned(expr) => {
            let is_learned = matches!(item, ItemKind::Learned(_)) && place.file == FileId::MAIN;
            let item = Item { is_declaration: defining.contains(&place), ..grounder.constraint(expr)? };
            let remark = grounder.undefined_value().map(|cause| Problem {
                code: Code::Undefined,
                title: format!("{}, which makes the condition around it false", cause.title),
                ..cause.with_help("if that is not meant, leave this case out with `where` or `if`")
            });
            grounder.into_hidden().add_to(model);
            model.remarks.extend(remark);
            if is_learned {
                model.learned.push(item);
            } else if !(item.is_declaration && item.parts.is_empty()) {
                model.known.push(item);
            }
        }
        ItemKind::Example(block) => {
            let example = grounder.example(block)?;
            model.examples.push(ExampleItem { example, accepted: block.accepted, place });
        }
        ItemKind::Solve(ast::Solve {
            goal: goal @ (ast::Goal::Minimize(expr) | ast::Goal::Maximize(expr)), ..
        }) => {
            // Only `solve --best` needs its value, so an objective past a limit is no error.
            if let Ok((term, demands)) = grounder.objective(expr) {
                grounder.into_hidden().add_to(model);
                model.goal = Some(Goal { term, is_minimised: matches!(goal, ast::Goal::Minimize(_)) });
                model.known.extend((!demands.parts.is_empty()).then_some(demands));
            }
            model.objective = Some(place);
        }
        _ => {}
    }
    Ok(())
}

#[cfg(test)]
impl Model {
    /// Panics when the text has errors.
    pub fn of_text(text: &str) -> Model {
        let analysis = build(Sources::of_text(text), &|| false);
        Arc::unwrap_or_clone(analysis.model.unwrap_or_else(|| panic!("{:#?}", analysis.problems)))
    }
}
