//! Past solutions, read as people and programs keep them.

mod assignments;
mod delimited;
mod dzn;
mod folder;
mod json;
mod names;
mod sheet;
mod tables;
mod workbook;

use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::instance::{self, Data, Instance};
use crate::basis::Sketch;
use crate::check::counted;
use crate::files::{self, FileError};
use crate::model::{Example, VarId};
use assignments::Assignments;
use names::Names;
use sheet::{Cell, Sheet};

/// Each set of data is a whole model in memory.
const MOST_INSTANCES: usize = 1_000;

#[derive(Clone, Debug, Default)]
pub struct Solutions {
    /// Those for the model's present data.
    pub present: Vec<Solution>,
    /// Those for other data. Solutions for equal data share one model.
    pub other: Vec<Solution>,
    /// How each file was read, and what was passed over. They are for the user to see.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub label: Label,
    /// The instance that `example` belongs to.
    pub model: Arc<Sketch>,
    /// It may be partial.
    pub example: Example,
    /// Ascending by variable. Empty unless it comes from a table.
    cells: Vec<Cell>,
}

/// Where a solution stands. It prints as `past.csv:7 (Week 2)`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Label {
    pub path: PathBuf,
    pub sheet: Option<String>,
    /// The line, or the row of a sheet, from 1. It is 0 for a whole file.
    pub line: usize,
    /// What the file calls the solution.
    pub title: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {message}")]
pub struct Unreadable {
    pub place: Box<Label>,
    pub message: String,
}

/// A line, and what is wrong there.
type Fault = (usize, String);

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        match (&self.sheet, self.line) {
            (Some(sheet), line) => write!(f, ", sheet {sheet}, row {line}")?,
            (None, 0) => {}
            (None, line) => write!(f, ":{line}")?,
        }
        match &self.title {
            Some(title) if self.title != self.sheet => write!(f, " ({title})"),
            _ => Ok(()),
        }
    }
}

impl Unreadable {
    fn new(path: &Path, sheet: Option<&str>, (line, message): Fault) -> Self {
        let place = Label { path: path.to_owned(), sheet: sheet.map(str::to_owned), line, title: None };
        Self { place: Box::new(place), message }
    }

    fn of_file(path: &Path, message: impl Into<String>) -> Self {
        Self::new(path, None, (0, message.into()))
    }
}

impl Solutions {
    pub fn all(&self) -> impl Iterator<Item = &Solution> {
        self.present.iter().chain(&self.other)
    }
}

impl Solution {
    /// The line that gives `var` its value, and that value in the file's own words: `Ana, Tue: N (C3)`.
    pub fn words_for(&self, var: VarId) -> (usize, String) {
        if let Ok(at) = self.cells.binary_search_by_key(&var, |cell| cell.var) {
            return (self.cells[at].row.line, self.cells[at].words());
        }
        let variable = &self.model.variables[var.index()];
        let value = self.example.get(var).map(|value| self.model.value_text(variable.kind, value));
        (self.label.line, format!("{} = {}", variable.name, value.as_deref().unwrap_or("?")))
    }
}

/// Reads files and folders of solutions. One fault anywhere fails the whole, so that nothing is half read.
pub fn read(paths: &[PathBuf], model: &Arc<Sketch>) -> Result<Solutions, Unreadable> {
    let mut reader = Reader::new(model);
    for path in paths {
        let before = reader.solutions.all().count();
        for (file, data) in folder::files_with_data(path, &reader.present, &mut reader.solutions.notes)? {
            reader.read_file(&file, data.as_deref())?;
        }
        if reader.solutions.all().count() == before {
            return Err(Unreadable::of_file(path, "it holds no solution"));
        }
    }
    Ok(reader.solutions)
}

/// A file taken apart, as far as that can be done without knowing its data.
enum Contents {
    Assignments(&'static str, Vec<Assignments>),
    Delimited(String),
    Workbook(Vec<Sheet>),
}

impl Contents {
    fn of(path: &Path, names: &Names) -> Result<Self, Unreadable> {
        let unreadable = |error| Unreadable::of_file(path, FileError::Read(path.to_owned(), error).to_string());
        let bytes = File::open(path).and_then(|file| files::read_bytes(&file, files::MAX_FILE_SIZE));
        let bytes = bytes.map_err(unreadable)?;
        if workbook::is_workbook(&bytes) {
            return workbook::sheets(&bytes).map(Self::Workbook).map_err(|cause| Unreadable::of_file(path, cause));
        }
        let text = files::decode(bytes).map_err(unreadable)?.text.replace("\r\n", "\n").replace('\r', "\n");
        let contents = if json::is_json(&text) {
            json::parse(&text).map(|solutions| Self::Assignments("JSON", solutions))
        } else if folder::has_extension(path, &["dzn"]) || dzn::is_dzn(&text, names) {
            dzn::parse(&text).map(|solutions| Self::Assignments("MiniZinc assignments", solutions))
        } else {
            Ok(Self::Delimited(text))
        };
        contents.map_err(|fault| Unreadable::new(path, None, fault))
    }

    /// Its data, if it holds nothing else.
    fn only_data(&self, names: &Names) -> Option<Data> {
        match self {
            Self::Assignments(_, all) => all.iter().exactly_one().ok()?.only_data(names),
            _ => None,
        }
    }
}

struct Reader {
    present: Rc<Names>,
    by_data: FxHashMap<Data, Rc<Names>>,
    by_instance: FxHashMap<Instance, Rc<Names>>,
    solutions: Solutions,
}

impl Reader {
    fn new(model: &Arc<Sketch>) -> Self {
        let present = Rc::new(Names::of(model.clone()));
        let by_data = FxHashMap::from_iter([(Data::new(), present.clone())]);
        let by_instance = FxHashMap::from_iter([(Instance::of(model), present.clone())]);
        Self { present, by_data, by_instance, solutions: Solutions::default() }
    }

    fn read_file(&mut self, path: &Path, data_file: Option<&Path>) -> Result<(), Unreadable> {
        let mut data = Data::new();
        if let Some(file) = data_file {
            data = Contents::of(file, &self.present)?.only_data(&self.present).unwrap_or_default();
        }
        let mut account = Vec::new();
        let mut found = match Contents::of(path, &self.present)? {
            Contents::Assignments(form, all) => {
                account.push(format!("read as {form}"));
                let solutions = all.iter().map(|assignments| self.solution(path, assignments, data.clone()));
                solutions.try_collect().map_err(|fault| Unreadable::new(path, None, fault))?
            }
            contents => {
                let names = self.names_for(data).map_err(|it| Unreadable::of_file(data_file.unwrap_or(path), it))?;
                let sheets = match contents {
                    Contents::Delimited(text) => {
                        vec![delimited::sheet(&text, &names).map_err(|fault| Unreadable::new(path, None, fault))?]
                    }
                    Contents::Workbook(sheets) => sheets,
                    Contents::Assignments(..) => Vec::new(),
                };
                tables::read(path, &sheets, &names, &mut account)?
            }
        };
        let count = found.len();
        found.retain(|solution| !solution.example.is_empty());
        if found.len() < count {
            account.push(format!("passed over {} without any value", counted(count - found.len(), "solution")));
        }
        account.extend(missing_values(&found));
        let count = counted(found.len(), "solution");
        let (present, other): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|solution| Arc::ptr_eq(&solution.model, &self.present.model));
        if !other.is_empty() {
            let source = data_file.map(|file| format!(", from {}", file.display())).unwrap_or_default();
            account.push(format!("{} for other data than the model's{source}", other.len()));
        }
        self.solutions.notes.push(format!("{}: {count}, {}", path.display(), account.join("; ")));
        self.solutions.present.extend(present);
        self.solutions.other.extend(other);
        Ok(())
    }

    fn solution(&mut self, path: &Path, assignments: &Assignments, mut data: Data) -> Result<Solution, Fault> {
        data.extend(assignments.data(&self.present));
        let names = self.names_for(data).map_err(|message| (assignments.line, message))?;
        let label = Label { path: path.to_owned(), line: assignments.line, ..Label::default() };
        Ok(Solution { label, example: assignments.example(&names)?, model: names.model.clone(), cells: Vec::new() })
    }

    fn names_for(&mut self, data: Data) -> Result<Rc<Names>, String> {
        if let Some(names) = self.by_data.get(&data) {
            return Ok(names.clone());
        }
        if self.by_instance.len() > MOST_INSTANCES {
            return Err(format!("the solutions pass the limit of {MOST_INSTANCES} different sets of data"));
        }
        let model = instance::with_data(&self.present.model.sources, &data)
            .map_err(|error| format!("the model does not work with this data: {error}"))?;
        let names = self.by_instance.entry(Instance::of(&model)).or_insert_with(|| Rc::new(Names::of(model)));
        self.by_data.insert(data, names.clone());
        Ok(names.clone())
    }
}

fn missing_values(solutions: &[Solution]) -> Option<String> {
    let partial = solutions.iter().filter_map(|solution| {
        let mut variables = (0..).map(VarId).zip(&solution.model.variables);
        variables.find(|&(var, it)| !it.is_hidden && solution.example.get(var).is_none()).map(|(_, it)| (solution, it))
    });
    let partial = partial.collect_vec();
    let (first, variable) = partial.first()?;
    Some(format!("{} partial, first {}, which lacks `{}`", partial.len(), first.label, variable.name))
}

#[cfg(test)]
mod tests;
