use crate::ORDERED;
use crate::common::Folder;

const UNTIDY: &str = "var 1..3:x;\nvar 1..3 : y;\nconstraint   x<y ;\n";

#[test]
fn check_lists_the_files_that_fmt_then_changes() {
    let folder = Folder::with(&[("a.quacq", UNTIDY), ("b.quacq", ORDERED), ("c.quacq", UNTIDY), (".gitignore", "c.*")]);
    assert_eq!(folder.run(&["fmt", "--check", "."]).exits(1).stdout, "a.quacq\n");
    assert_eq!(folder.read("a.quacq"), UNTIDY);
    folder.run(&["fmt", "."]).exits(0);
    assert_eq!([folder.read("a.quacq"), folder.read("c.quacq")], [ORDERED, UNTIDY]);
    folder.run(&["fmt", "--check", "."]).exits(0);
}

#[test]
fn the_encoding_and_line_ends_stay() {
    let saved = |text: &str| -> Vec<u8> {
        format!("\u{feff}% café\n{text}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let folder = Folder::with(&[]);
    folder.write("m.quacq", saved(UNTIDY));
    folder.run(&["fmt", "m.quacq"]).exits(0);
    assert_eq!(std::fs::read(folder.path("m.quacq")).unwrap(), saved(ORDERED));
}

#[test]
fn a_file_that_does_not_parse_is_left_alone_and_the_others_are_formatted() {
    let broken = "var 1..3:x;\nconstraint x < ;\n";
    let folder = Folder::with(&[("a.quacq", broken), ("b.quacq", UNTIDY)]);
    folder.run(&["fmt", "--check", "a.quacq"]).exits(1).says("a.quacq:2:");
    folder
        .run(&["fmt", "a.quacq", "gone.quacq", "b.quacq"])
        .exits(2)
        .says("error[syntax]")
        .says("cannot read gone.quacq");
    assert_eq!([folder.read("a.quacq"), folder.read("b.quacq")], [broken, ORDERED]);
}
