//! A model's text together with the files that it includes and its data files.

use std::path::{Path, PathBuf};

use super::Problem;
use crate::syntax::Parsed;

/// Into `Sources::files`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

impl FileId {
    pub const MAIN: Self = Self(0);
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    pub parsed: Parsed,
}

#[derive(Clone, Debug, Default)]
pub struct Sources {
    /// The main file comes first.
    pub files: Vec<SourceFile>,
}

/// Gives a file's text, or a whole sentence on why it cannot be read.
pub type Loader<'a> = dyn FnMut(&Path) -> Result<String, String> + 'a;

impl Sources {
    /// Parses `text`, and fetches what it includes (relative to `path`) and the `data` files.
    pub fn load(_path: &Path, _text: String, _data: &[PathBuf], _loader: &mut Loader<'_>) -> Self {
        todo!()
    }

    /// A model that includes no local file.
    pub fn of_text(_text: &str) -> Self {
        todo!()
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub fn main(&self) -> &SourceFile {
        self.file(FileId::MAIN)
    }

    /// Errors of syntax, names and types, in order of place. Evaluates nothing, so its cost follows the text's length.
    pub fn check_types(&self) -> Vec<Problem> {
        todo!()
    }
}
