use super::*;
use crate::session::layout::list_values;

fn read_text(text: &str) -> Result<Vec<String>, Fault> {
    let model = Model::of_text(
        "enum Who = {ana, bo}; array[1..1, 1..2] of var -5..5000: c; var Who: who; var bool: open;
         var int: total = c[1, 1] + c[1, 2];",
    );
    Ok(parse(text, &model)?.examples.iter().map(|example| list_values(&model, example)).collect())
}

#[test]
fn every_form_gives_the_same_solutions() {
    let forms = [
        "{\"c[1,1]\": -3, \"c[1,2]\": 4, \"who\": \"bo\", \"open\": true}\n\n{\"c[1,2]\": 1}",
        "[{\"c\": [[-3, 4]], \"who\": {\"e\": \"bo\"}, \"open\": true, \"total\": 1, \"_objective\": 0},\n{\"c\": [null, 1]}]",
        "{\"values\": {\"C[1, 1]\": \"-3\", \"c[1,2]\": 4.0, \"who\": \"BO\", \"open\": 1}}\r\n{\"c[1,2]\": 1}\r\n",
        "\"c[1,1]\",\"c[1,2]\",who,open\n-3,4,bo,true\n,1,,\n",
        "c[1,1],c[1,2],who,open,total,Date\n-3,4,bo,true,1,2031-05-01\n,1",
        "sep=;\r\nPast rosters, 2031;;;\r\n;;;\r\n C[1,1] ;c[1, 2];WHO;Open;\r\n−3;4,0;Bo;TRUE;\r\n\r\n;1;;;\r\n",
        "\twho\topen\tc[1,1]\tc[1,2]\n0\tbo\tyes\t-3\t4\n1\t\t\t\t1\n",
    ];
    for form in forms {
        assert_eq!(
            read_text(form).unwrap(),
            ["c[1,1] = -3, c[1,2] = 4, who = bo, open = true", "c[1,2] = 1"],
            "{form}"
        );
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_named_with_its_line() {
    let cases = [
        ("who,opne\nbo,true", 1, "nearest name is `open`"),
        ("who\n\n\ncy", 4, "which takes ana, bo"),
        ("who;c[1,1]\nbo;3.000", 2, "`3.000` may mean 3 or 3000"),
        ("who,open\nbo,true,7", 2, "column 3"),
        ("who,WHO\nbo,ana", 2, "twice"),
        ("1,2\n3,4", 1, "no row names the variables"),
        ("{\"who\": \"bo\"}\n\n{\"c\": [1]}", 3, "2 values"),
        ("{\"who\": \"bo\"}\n{\"who\"", 2, "not JSON"),
        ("{\"values\": {\"who\": \"bo\"}, \"answer\": \"no\"}", 1, "not a solution"),
    ];
    for (text, line, cause) in cases {
        let fault = read_text(text).unwrap_err();
        assert!(fault.0 == line && fault.1.contains(cause), "{fault:?} in {text}");
    }
}
