//! One version of the text, analysed, and how it differs in meaning from another.

use std::hash::BuildHasher;

use std::sync::Arc;

use itertools::Itertools;

use super::{Setup, answers};
use crate::basis::Sketch;
use crate::model::{Analysis, Code, FileId, Sources};
use crate::syntax::Span;
use crate::syntax::ast::{ItemKind, Tree};

pub struct Document {
    pub text: Arc<str>,
    /// Of the text without its outdated items.
    pub model: Arc<Sketch>,
    /// `learned` items about variables or values that are gone. They are to be removed.
    pub outdated: Vec<Span>,
    sources: Arc<Sources>,
}

impl Document {
    /// Reads the text with which a run starts.
    pub fn first(setup: &Setup, text: Arc<str>) -> Result<Self, Analysis<Sketch>> {
        let document = Self::read(setup, text.clone(), &|_| true, &|| false)?;
        // Answers that are set aside show that something has vanished. Without any, an error in an item is a typo.
        let has_lost_something =
            |path| answers::read(&answers::path_for(path), &document.model).is_ok_and(|it| !it.set_aside.is_empty());
        if document.outdated.is_empty() || setup.path.as_deref().is_some_and(has_lost_something) {
            Ok(document)
        } else {
            Self::read(setup, text, &|_| false, &|| false)
        }
    }

    /// Fails with the analysis, which has no problems if it was cancelled.
    /// `may_drop` says of the text of a `learned` item with an error whether it may count as outdated.
    pub fn read(
        setup: &Setup,
        text: Arc<str>,
        may_drop: &dyn Fn(&str) -> bool,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Self, Analysis<Sketch>> {
        let analyse = |text: String| Sketch::build(setup.sources(text), cancelled);
        let first = analyse(text.to_string());
        let mut latest = first.clone();
        let mut blanked = text.to_string();
        let mut outdated = Vec::new();
        // Errors come in stages, names before indices, so taking some items out may bring others to light.
        loop {
            if let Some(model) = latest.model {
                return Ok(Self { text, model, outdated, sources: first.sources });
            }
            let faulty = faulty_learned_items(&latest);
            let Some(faulty) =
                faulty.filter(|items| !items.is_empty() && items.iter().all(|item| may_drop(&text[item.range()])))
            else {
                return Err(first);
            };
            for item in &faulty {
                blanked.replace_range(item.range(), &" ".repeat(item.range().len()));
            }
            outdated.extend(faulty);
            latest = analyse(blanked.clone());
        }
    }

    /// Tells the user which items are outdated, if any are.
    pub fn notice(&self) -> Option<String> {
        let first = self.text[self.outdated.first()?.range()].split_whitespace().join(" ");
        let others = match self.outdated.len() - 1 {
            0 => String::new(),
            count => format!(" (and {count} more)"),
        };
        Some(format!("removing what no longer fits the model's declarations: {first}{others}"))
    }

    pub fn tree(&self) -> &Tree {
        &self.sources.main().parsed.tree
    }

    /// The source texts of its `learned` items, outdated ones included.
    pub fn learned_texts(&self) -> impl Iterator<Item = &str> {
        learned_spans(self.tree()).map(|span| &self.text[span.range()])
    }
}

fn learned_spans(tree: &Tree) -> impl Iterator<Item = Span> {
    tree.items.iter().filter(|item| matches!(item.kind, ItemKind::Learned(_))).map(|item| item.span)
}

/// `None` when there is any other error.
fn faulty_learned_items(analysis: &Analysis<Sketch>) -> Option<Vec<Span>> {
    let items = learned_spans(&analysis.sources.main().parsed.tree).collect_vec();
    let faulty = analysis.problems.iter().map(|problem| {
        let is_about_a_name = matches!(problem.code, Code::UnknownName | Code::BadValue | Code::Type);
        let at = items.partition_point(|item| item.end <= problem.place.span.start);
        let item = items.get(at).filter(|item| item.start <= problem.place.span.start);
        item.copied().filter(|_| is_about_a_name && problem.place.file == FileId::MAIN)
    });
    Some(faulty.collect::<Option<Vec<_>>>()?.into_iter().dedup().collect())
}

/// How two models differ, `learned` items aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    None,
    /// The same problem, with other names or parameters to write it with.
    Wording,
    Meaning,
}

impl Change {
    pub fn between(old: &Sketch, new: &Sketch) -> Self {
        let differ_in = |aspect: fn(&Sketch) -> u64| aspect(old) != aspect(new);
        if differ_in(meaning) {
            Self::Meaning
        } else if differ_in(wording) {
            Self::Wording
        } else {
            Self::None
        }
    }
}

fn digest(value: impl std::hash::Hash) -> u64 {
    // SipHash, since the digests are summed, and a fast hash that is nearly linear would let changes cancel out.
    std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default().hash_one(value)
}

/// The order of constraints, examples and candidates makes no difference.
fn meaning(model: &Sketch) -> u64 {
    let basis = &model.basis;
    let relations = basis.relations.iter().map(|relation| relation.entry.map(|_| digest(&relation.term))).collect_vec();
    let of_language =
        basis.ids().filter_map(|id| Some((relations[basis.candidates[id.index()].relation.index()]?, id)));
    digest((
        model.uses_common(),
        model.variables.iter().map(|var| (&var.domain, var.kind)).collect_vec(),
        model.known.iter().flat_map(|item| &item.parts).map(digest).fold(0, u64::wrapping_add),
        model.examples.iter().map(|item| digest((&item.example, item.accepted))).fold(0, u64::wrapping_add),
        of_language.map(|(relation, id)| digest((relation, basis.vars(id)))).fold(0, u64::wrapping_add),
    ))
}

fn wording(model: &Sketch) -> u64 {
    digest((
        model.variables.iter().map(|var| &var.name).collect_vec(),
        model
            .arrays
            .iter()
            .flat_map(|array| &array.dimensions)
            .map(|dimension| dimension.text.replace(' ', ""))
            .collect_vec(),
        model.enums.iter().map(|it| (&it.name, &it.members)).collect_vec(),
        model.parameters.iter().map(|it| (&it.name, format!("{:?}", it.value))).collect_vec(),
        model.defined.iter().map(|it| &it.entries).collect_vec(),
    ))
}
