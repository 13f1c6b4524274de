//! Files as people save them.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::{ANSWERS, BY_TARGET, MODEL, assert_complete, folder};

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn writing_back_keeps_the_encoding_and_the_line_ends() {
    let original = format!("% Zoë\n{MODEL}");
    let clean = folder();
    clean.write("m.quacq", &original);
    clean.run(BY_TARGET).exits(0);
    let forms: [fn(&str) -> Vec<u8>; 5] = [
        utf16,
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| text.chars().map(|character| character as u8).collect(),
        |text| text.replace('\n', "\r\n").into_bytes(),
        |text| text.trim_end().as_bytes().to_vec(),
    ];
    for saved in forms {
        let folder = folder();
        folder.write("m.quacq", saved(&original));
        folder.run(BY_TARGET).exits(0);
        assert_eq!(fs::read(folder.path("m.quacq")).unwrap(), saved(&clean.read("m.quacq")));
    }
}

#[test]
fn an_answers_file_keeps_its_encoding() {
    let folder = folder();
    folder.write(ANSWERS, utf16("{\"format\": 1}"));
    let first = folder.run(&crate::by_target(&["--json"])).exits(0).json();
    assert!(fs::read(folder.path(ANSWERS)).unwrap().ends_with(&utf16("}\n")[2..]));
    assert_eq!(folder.run(&crate::by_target(&["--json"])).exits(0).json()["answers"], first["questions"]);
}

#[test]
fn writing_back_keeps_permissions_and_symbolic_links() {
    let folder = folder();
    folder.write("real/model.quacq", MODEL);
    fs::set_permissions(folder.path("real/model.quacq"), Permissions::from_mode(0o640)).unwrap();
    fs::remove_file(folder.path("m.quacq")).unwrap();
    symlink("real/model.quacq", folder.path("m.quacq")).unwrap();
    folder.run(BY_TARGET).exits(0);
    assert!(folder.path("m.quacq").is_symlink());
    assert_eq!(fs::metadata(folder.path("real/model.quacq")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_complete(&folder);
}

#[test]
fn a_read_only_model_is_refused_before_the_first_question() {
    let folder = folder();
    fs::set_permissions(folder.path("m.quacq"), Permissions::from_mode(0o444)).unwrap();
    folder.run(BY_TARGET).exits(2).says("cannot write m.quacq: it is read-only");
    assert!(!folder.path(ANSWERS).exists());
    folder.run(&crate::by_target(&["--dry-run"])).exits(0);
}

#[test]
fn a_file_that_is_too_large_or_not_text_is_named_as_such() {
    let folder = folder();
    fs::File::create(folder.path("m.quacq")).unwrap().set_len(17 << 20).unwrap();
    folder.run(BY_TARGET).exits(2).says("larger than the limit of 16 MB");
    folder.write("m.quacq", b"PK\x03\x04");
    folder.run(BY_TARGET).exits(2).says("not text");
}
