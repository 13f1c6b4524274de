//! An unfinished model, and the target that its user has in mind.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use super::{Fallible, generated};
use crate::basis::Sketch;
use crate::model::{Analysis, Model, Sources};
use crate::session::load;
use crate::session::target::Target;

macro_rules! embedded {
    ($($name:literal => $target:literal),* $(,)?) => {
        [$((
            $name,
            include_str!(concat!("../../benchmarks/", $name, ".quacq")),
            include_str!(concat!("../../benchmarks/", $target, ".target.mzn")),
        )),*]
    };
}

/// Name, model and target.
const EMBEDDED: [(&str, &str, &str); 14] = embedded![
    "purdey" => "purdey", "zebra" => "zebra", "golomb" => "golomb", "random" => "random", "rlfap" => "rlfap",
    "sudoku" => "sudoku", "jigsaw" => "jigsaw", "nurses" => "nurses", "exams" => "exams", "five" => "five",
    "purdey-known" => "purdey", "zebra-known" => "zebra", "golomb-known" => "golomb", "jigsaw-known" => "jigsaw",
];

macro_rules! everyday {
    ($($name:literal),*) => {
        [$((
            $name,
            include_str!(concat!("../../benchmarks/everyday/", $name, ".mzn")),
            include_str!(concat!("../../benchmarks/everyday/", $name, ".target.mzn")),
            include_str!(concat!("../../benchmarks/everyday/", $name, ".dzn")),
            include_str!(concat!("../../benchmarks/everyday/", $name, ".other.dzn")),
        )),*]
    };
}

/// Name, model, target, the data to learn on, and other data.
pub const EVERYDAY: [(&str, &str, &str, &str, &str); 13] = everyday![
    "assembly",
    "basket",
    "bicycle",
    "conference",
    "jobshop",
    "magic",
    "project",
    "rota",
    "school",
    "shop",
    "transport",
    "vans",
    "wedding"
];

#[derive(Clone)]
pub struct Problem {
    pub name: String,
    /// `None` for a built-in one.
    path: Option<PathBuf>,
    text: String,
    data: Vec<PathBuf>,
    target: Arc<Sketch>,
    /// The same with other data, on which the result should be right too.
    pub other: Option<Box<Problem>>,
}

impl Problem {
    pub fn built_in(name: &str) -> Fallible<Self> {
        if let Some((_, model, target)) = EMBEDDED.iter().find(|(own, ..)| *own == name) {
            return Self::of_texts(name, model, target);
        }
        let Some(draft) = generated::named(name) else {
            if let Some(everyday) = EVERYDAY.iter().find(|(own, ..)| *own == name) {
                return Self::everyday(*everyday);
            }
            let names = EVERYDAY
                .iter()
                .map(|it| it.0)
                .chain(EMBEDDED.iter().map(|it| it.0))
                .chain(generated::names())
                .unique()
                .join(", ");
            return Err(format!("`{name}` is neither a file nor a built-in benchmark; these are built in: {names}"));
        };
        draft.problem(name)
    }

    /// From an entry of `EVERYDAY`.
    pub fn everyday((name, model, target, data, other): (&str, &str, &str, &str, &str)) -> Fallible<Self> {
        let with = |data: &str| {
            let model = format!("{model}{data}");
            Self::of_texts(name, &model, &target.replace(&format!("include \"{name}.mzn\";"), &model))
        };
        Ok(Self { other: Some(Box::new(with(other)?)), ..with(data)? })
    }

    pub fn of_texts(name: &str, model: &str, target: &str) -> Fallible<Self> {
        let target = model_in(&Sketch::build(Sources::of_text(target), &|| false))?;
        Ok(Self { name: name.to_owned(), path: None, text: model.to_owned(), data: Vec::new(), target, other: None })
    }

    /// Where the target of the model at `path` is. `NAME-known` may share that of `NAME`.
    pub fn target_path(path: &Path) -> PathBuf {
        let own = path.with_extension("target.mzn");
        let stem = path.file_stem().and_then(|stem| stem.to_str());
        match stem.and_then(|stem| stem.strip_suffix("-known")) {
            Some(name) if !own.exists() => path.with_file_name(format!("{name}.target.mzn")),
            _ => own,
        }
    }

    /// A model from a file. Its `learned` items are left out, so that each run starts from nothing.
    pub fn of_model(model: &Model, data: &[PathBuf], target: Arc<Sketch>) -> Fallible<Self> {
        let file = model.sources.main();
        let name = file.path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut text = file.text.clone();
        for item in model.learned.iter().rev() {
            text.replace_range(item.place.span.start..item.place.span.end, "");
        }
        let problem = Self { name, path: Some(file.path.clone()), text, data: data.to_vec(), target, other: None };
        problem.target(model)?;
        Ok(problem)
    }

    /// The same with more items. They go first, since the last item of a text may lack its `;`.
    pub fn with_items(&self, keyword: &str, items: impl IntoIterator<Item = String>) -> Self {
        let items: String = items.into_iter().map(|item| format!("{keyword} {item};\n")).collect();
        Self { text: items + &self.text, ..self.clone() }
    }

    /// How many `constraint` items the target has more than the model.
    pub fn missing_items(&self, model: &Model) -> usize {
        let count = |model: &Model| model.known.iter().filter(|item| !item.is_declaration).count();
        count(&self.target).saturating_sub(count(model))
    }

    pub fn is_built_in(&self) -> bool {
        self.path.is_none()
    }

    pub fn analyse(&self) -> Analysis<Sketch> {
        let path = self.path.as_deref().unwrap_or(Path::new(&self.name));
        Sketch::build(load::sources(path, self.text.clone(), &self.data), &|| false)
    }

    pub fn model(&self) -> Fallible<Arc<Sketch>> {
        model_in(&self.analyse())
    }

    pub fn target(&self, model: &Model) -> Fallible<Target> {
        Target::new(model, &self.target).map_err(|reason| format!("{} does not match its target: {reason}", self.name))
    }
}

fn model_in(analysis: &Analysis<Sketch>) -> Fallible<Arc<Sketch>> {
    analysis.model.clone().ok_or_else(|| load::first_error(analysis).unwrap_or_default())
}
