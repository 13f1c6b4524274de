//! Each test is a small model with `$0` where the cursor is. Text after `---` is the file `data.dzn`.

mod completion;
mod folding;
mod hover;
mod navigation;
mod outline;
mod rename;
mod robustness;
mod semantic_tokens;
mod signature_help;

use std::path::Path;
use std::sync::Arc;

use super::Index;
use crate::model::{FileId, Place, Sources};

fn index(fixture: &str) -> Index {
    let (main, data) = fixture.split_once("---").unwrap_or((fixture, ""));
    Index::new(Arc::new(Sources::load(Path::new("main.quacq"), main.to_owned(), &[], &mut |_| Ok(data.to_owned()))))
}

fn cursor(fixture: &str) -> (Index, usize) {
    (index(&fixture.replace("$0", "")), fixture.find("$0").expect("the fixture has a cursor"))
}

/// The fixture after some edits, which are in order.
fn edited(index: &Index, edits: &[(Place, String)]) -> String {
    let mut texts: Vec<String> = index.sources.files.iter().map(|file| file.text.clone()).collect();
    for (Place { file: FileId(file), span }, text) in edits.iter().rev() {
        texts[*file as usize].replace_range(span.range(), text);
    }
    texts.join("---")
}

/// The fixture with `«…»` round each place.
fn marked(index: &Index, places: impl IntoIterator<Item = Place>) -> String {
    let mark = |place: Place| (place, format!("«{}»", &index.sources.file(place.file).text[place.span.range()]));
    edited(index, &places.into_iter().map(mark).collect::<Vec<_>>())
}

fn unmarked(fixture: &str) -> String {
    fixture.replace(['«', '»'], "")
}
