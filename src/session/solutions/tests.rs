use std::io::{Cursor, Write};

use tempfile::TempDir;
use zip::write::SimpleFileOptions;

use super::*;
use crate::basis::Sketch;
use crate::session::layout::list_values;

const MIXED: &str = "enum Who = {ana, bo}; array[1..1, 1..2] of var -5..5000: c; var Who: who; var bool: open;
    var int: total = c[1, 1] + c[1, 2];";
const ROTA: &str = "enum Nurse = {ana, bo}; enum Day = {mon, tue, wed}; enum Shift = {early, late, night, off};
    int: most = 2; array[Nurse, Day] of var Shift: shift;";
/// The two solutions of `ROTA` that most files here hold.
const WEEKS: [&str; 2] = ["early late off late off early", "off early early early night off"];

fn read_files(model: &str, files: &[(&str, &[u8])]) -> Result<Solutions, Unreadable> {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    let path = if let [(only, _)] = files { folder.path().join(only) } else { folder.path().to_owned() };
    read(&[path], &Arc::new(Sketch::of_text(model)))
}

fn read_text(model: &str, text: &str) -> Result<Solutions, Unreadable> {
    read_files(model, &[("past.txt", text.as_bytes())])
}

fn values(solutions: &Solutions) -> Vec<String> {
    let of = |it: &Solution| {
        let text = |&(var, value): &(VarId, _)| it.model.value_text(it.model.variables[var.index()].kind, value);
        it.example.pairs().iter().map(text).join(" ")
    };
    solutions.all().map(of).collect()
}

fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Each sheet is a name and its cells, with commas and line ends between them.
fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut listed, mut related, mut files) = (String::new(), String::new(), Vec::new());
    for ((name, text), id) in sheets.iter().zip(1..) {
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        related += &format!(r#"<Relationship Id="r{id}" Type="{RELATIONS}/worksheet" Target="worksheets/{id}.xml"/>"#);
        let rows = text.lines().zip(1..).map(|(row, line)| {
            let cells = row.split(',').enumerate().map(|(at, cell)| {
                format!(r#"<c r="{}{line}" t="inlineStr"><is><t>{cell}</t></is></c>"#, sheet::column_name(at))
            });
            format!(r#"<row r="{line}">{}</row>"#, cells.format(""))
        });
        let sheet = format!("<worksheet><sheetData>{}</sheetData></worksheet>", rows.format(""));
        files.push((format!("xl/worksheets/{id}.xml"), sheet));
    }
    let root = format!(r#"<Relationship Id="r" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#);
    files.extend([
        ("_rels/.rels".to_owned(), format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".to_owned(), format!("<Relationships>{related}</Relationships>")),
        (
            "xl/workbook.xml".to_owned(),
            format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>"#),
        ),
    ]);
    zipped(&files.iter().map(|(name, text)| (&name[..], &text[..])).collect_vec())
}

/// `repeats` is an attribute for each row.
fn ods(sheets: &[(&str, &str)], repeats: &str) -> Vec<u8> {
    let cell = |it| format!(r#"<table:table-cell office:value-type="string"><text:p>{it}</text:p></table:table-cell>"#);
    let row = |row: &str| {
        format!(
            "<table:table-row {repeats}>{}</table:table-row>",
            row.split(',').map(|it| cell(it.to_owned())).join("")
        )
    };
    let table = |(name, text): &(&str, &str)| {
        format!(r#"<table:table table:name="{name}">{}</table:table>"#, text.lines().map(row).join(""))
    };
    let content = format!("<office:document-content>{}</office:document-content>", sheets.iter().map(table).join(""));
    zipped(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest></manifest:manifest>"),
        ("content.xml", &content),
    ])
}

#[test]
fn values_may_be_given_by_the_names_of_their_variables() {
    let forms = [
        "{\"c[1,1]\": -3, \"c[1,2]\": 4, \"who\": \"bo\", \"open\": true}\n\n{\"c[1,2]\": 1}",
        "[{\"c\": [[-3, 4]], \"who\": {\"e\": \"bo\"}, \"open\": true, \"total\": 1, \"_objective\": 0},\n{\"c\": [null, 1]}]",
        "{\"values\": {\"C[1, 1]\": \"-3\", \"c[1,2]\": 4.0, \"who\": \"BO\", \"open\": 1}}\r\n{\"c[1,2]\": 1}\r\n",
        "\"c[1,1]\",\"c[1,2]\",who,open\n-3,4,bo,true\n,1,,\n",
        "c[1,1],c[1,2],who,open,total,Date\n-3,4,bo,true,1,2031-05-01\n,1",
        "sep=;\r\nPast rosters, 2031;;;\r\n;;;\r\n C[1,1] ;c[1, 2];WHO;Open;\r\n−3;4,0;Bo;TRUE;\r\n\r\n;1;;;\r\n",
        "\twho\topen\tc[1,1]\tc[1,2]\n0\tbo\tyes\t-3\t4\n1\t\t\t\t1\n",
        "c = array2d(1..1, 1..2, [-3, 4]);\nwho = bo; % mine\nopen = true;\n_objective = 1;\n----------\nc = [| _, 1 |];",
    ];
    for form in forms {
        let solutions = read_text(MIXED, form).unwrap();
        assert_eq!(
            solutions.all().map(|it| list_values(&it.model, &it.example)).collect_vec(),
            ["c[1,1] = -3, c[1,2] = 4, who = bo, open = true", "c[1,2] = 1"],
            "{form}"
        );
    }
}

#[test]
fn a_rota_is_read_from_programs_grids_and_long_tables() {
    let forms = [
        "shift = \n[|  mon: tue: wed: \n | ana: early, late, off\n |  bo: late, off, early\n |];\n----------\n\
         shift = [|\n off, early, early |\n early, night, off |];\n----------\n==========\n",
        r#"{"shift": [[{"e":"early"}, {"e":"late"}, {"e":"off"}], [{"e":"late"}, {"e":"off"}, {"e":"early"}]]}
         ----------
         {"type": "solution", "output": {"dzn": "shift = [| off, early, early | early, night, off |];\n"}}
         {"type": "status", "status": "ALL_SOLUTIONS"}"#,
        "Week 1,,,\n,Mon,Tue,Wed\nAna,Early,Late,Off\nBo,Late,Off,Early\n,,,\n\
         Week 2,,,\n,Mon,Tue,Wed\nBo,Early,Night,Off\nAna,Off,Early,Early\n",
        "Day;ana;bo\nmon;early;late\ntue;late;off\nwed;off;early\n\nDay;bo;ana\nwed;off;early\nmon;early;off\ntue;night;early",
        "week,nurse,day,shift\n1,ana,mon,early\n1,ana,tue,late\n1,ana,wed,off\n1,bo,mon,late\n1,bo,tue,off\n\
         1,bo,wed,early\n2,ana,mon,off\n2,ana,tue,early\n2,ana,wed,early\n2,bo,mon,early\n2,bo,tue,night\n2,bo,wed,off",
        "Ward 7\nName,Monday,Tuesday,Wednesday,Total,Remarks\nAna,E,L,,2,\"asked for\nWednesday\"\nBo,L,,E,2,\n\
         Total,2,1,1,4,\n\nName,Monday,Tuesday,Wednesday\nAna,,E,E\nBo,E,N,\n\nblank = off",
        "Week,Name,Mon,Tue,Wed\n1,Ana,E,L,O\n,Bo,L,O,E\n2,Ana,O,E,E\n,Bo,E,N,O",
    ];
    for form in forms {
        assert_eq!(values(&read_text(ROTA, form).unwrap_or_else(|error| panic!("{error} in {form}"))), WEEKS, "{form}");
    }
}

#[test]
fn a_workbook_has_a_solution_on_each_sheet() {
    let sheets = [
        ("May", "Rota\n,Mon,Tue,Wed\nAna,E,L,Off\nBo,L,Off,E"),
        ("Notes", "Ask Bo about June"),
        ("June", ",Mon,Tue,Wed\nAna,Off,E,E\nBo,E,N,Off"),
    ];
    for (name, bytes) in [("past.xlsx", xlsx(&sheets)), ("past.ods", ods(&sheets, ""))] {
        let solutions = read_files(ROTA, &[(name, &bytes)]).unwrap();
        assert_eq!(values(&solutions), WEEKS);
        assert_eq!(solutions.present[1].label.sheet.as_deref(), Some("June"));
        assert_eq!(solutions.present[1].words_for(VarId(4)), (3, "Bo, Tue: N (C3)".to_owned()));
        assert!(solutions.notes[0].contains("passed over sheet Notes"), "{:?}", solutions.notes);
    }
}

#[test]
fn a_workbook_that_unpacks_too_far_is_refused() {
    let mut lying = xlsx(&[("May", "a")]);
    let listing = lying.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    lying[listing + 24..listing + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    let repeated = ods(&[("May", "a,b,c,d,e,f")], r#"table:number-rows-repeated="1000000""#);
    for (bytes, cause) in
        [(lying, "limit of 128 MB"), (repeated, "5 million cells"), (zipped(&[("a", "")]), "workbook")]
    {
        let error = read_files(ROTA, &[("past.xlsx", &bytes)]).unwrap_err();
        assert!(error.message.contains(cause), "{error}");
    }
}

#[test]
fn a_mark_means_true_and_a_blank_beside_it_false() {
    let model = "enum Cook = {ana, bo}; array[Cook, 1..3] of var bool: works;";
    for mark in ["x", "yes", "1"] {
        let solutions = read_text(model, &format!("Cook,Day 1,Day 2,Day 3\nAna,{mark},,\nBo,,{mark},{mark}")).unwrap();
        assert_eq!(values(&solutions), ["true false false false true true"]);
    }
}

#[test]
fn a_set_variable_is_read_by_its_members() {
    let model = "enum Who = {ana, bo, cy}; array[1..2] of var set of Who: team; var set of 1..3: open;";
    let forms = [
        "team = [ana..bo, {}]; open = {1, 3};",
        r#"{"team": [{"set": [{"e": "ana"}, {"e": "bo"}]}, {"set": []}], "open": {"set": [1, [3, 3]]}}"#,
    ];
    for form in forms {
        assert_eq!(values(&read_text(model, form).unwrap()), ["true true false false false false true false true"]);
    }
    assert!(read_text(model, "open = {4};").unwrap_err().message.contains("`4` is not in"));
}

#[test]
fn all_that_is_passed_over_or_guessed_is_told() {
    let text = "Ward 7\nWeek 1\nName,Mon,Tue,Wed,Phone\nAna,E,L,off,555\nBo,L,off,?,556\nAna asks for leave";
    let note = read_text(ROTA, text).unwrap().notes.remove(0);
    for part in ["1 solution", "Day across", "`E` for early", "`Phone`", "line 1", "line 6", "lacks `shift[bo,wed]`"] {
        assert!(note.contains(part), "{part} is not in {note}");
    }
}

#[test]
fn solutions_for_other_data_get_their_own_model() {
    let files: [(&str, &[u8]); 4] = [
        ("april.csv", b",Mon,Tue,Wed\nAna,E,L,Off\nBo,L,Off,E"),
        ("june.dzn", b"Nurse = {cy}; most = 1; shift = [| off, off, late |];"),
        ("may.csv", b",Mon,Tue,Wed\nCy,N,N,Off"),
        ("may.dzn", b"most = 1;\nNurse = {cy};"),
    ];
    let solutions = read_files(ROTA, &files).unwrap();
    assert_eq!(values(&solutions), [WEEKS[0], "off off late", "night night off"]);
    let [june, may] = &solutions.other[..] else { panic!("{:?}", solutions.notes) };
    assert!(Arc::ptr_eq(&june.model, &may.model));
    assert_eq!(Instance::of(&may.model).data["most"], "1");
}

#[test]
fn what_is_wrong_or_ambiguous_is_named_with_its_line() {
    let lazy = ROTA.replace("night", "leave");
    let cases = [
        (MIXED, "who,opne\nbo,true", 1, "nearest name is `open`"),
        (MIXED, "who\n\n\ncy", 4, "which takes ana, bo"),
        (MIXED, "who;c[1,1]\nbo;3.000", 2, "`3.000` may mean 3 or 3000"),
        (MIXED, "who,open\nbo,true,7", 2, "column 3"),
        (MIXED, "who,WHO\nbo,ana", 2, "twice"),
        (MIXED, "1,2\n3,4", 1, "no row names the variables"),
        (MIXED, "{\"who\": \"bo\"}\n\n{\"c\": [1]}", 3, "2 values"),
        (MIXED, "{\"who\": \"bo\"}\n{\"who\"", 2, "not JSON"),
        (MIXED, "{\"values\": {\"who\": \"bo\"}, \"answer\": \"no\"}", 1, "not a solution"),
        (MIXED, "who,open,note\nbo,true,\"5 inch\nana,false,fine\n", 2, "not closed"),
        (ROTA, ",Mon,Tue,Wed\nAna,E,,Off", 2, "`blank = off`"),
        (ROTA, ",Mon,Tue,Wed\nAna,E,L,Off\nZed,E,L,Off", 3, "`Zed` is not in Nurse"),
        (ROTA, ",Mon,Tue,Wed\nAna,E,L,Off\nBo,E,L,Off\nAna,E,L,E", 4, "has a row already"),
        (&lazy, ",Mon,Tue,Wed\nAna,E,L,Off", 2, "`L` could be late or leave"),
    ];
    for (model, text, line, cause) in cases {
        let error = read_text(model, text).unwrap_err();
        assert!(error.place.line == line && error.message.contains(cause), "{error} in {text}");
    }
}
