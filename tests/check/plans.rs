//! `check --solutions`.

use crate::common::{Folder, Run};

const ROTA: &str = "enum Nurse = {ana, bo};
enum Day = {mon, tue, wed};
enum Shift = {early, late, night, off};
int: max_nights = 1;
array[Nurse, Day] of var Shift: shift;
constraint forall(n in Nurse)(count(shift[n, ..], night) <= max_nights);
constraint forall(n in Nurse, d in mon..tue)(shift[n, d] = late -> shift[n, enum_next(Day, d)] != early);
constraint forall(d in Day)(count(shift[.., d], off) <= 1);
";
const GOOD: &str = "Week 1\n,Mon,Tue,Wed\nAna,E,L,Off\nBo,N,Off,E\n";

fn check(files: &[(&str, &str)], flags: &[&str]) -> Run {
    let folder = Folder::with(&[&[("rota.mzn", ROTA)], files].concat());
    folder.run(&[&["check", "rota.mzn", "--solutions", "plan.csv"], flags].concat())
}

#[test]
fn a_sound_plan_passes_and_is_told_how_it_was_read() {
    check(&[("plan.csv", GOOD)], &[]).exits(0).says("1 solution, read as a grid of `shift`").says("1 in order");
}

#[test]
fn each_broken_rule_is_named_with_the_cells_at_fault() {
    let plan = format!("{GOOD}\nWeek 2\n,Mon,Tue,Wed\nAna,N,Off,N\nBo,Off,L,E\n");
    let findings = check(&[("plan.csv", &plan)], &["--format", "json"]).exits(1).json();
    let told = findings.as_array().unwrap().iter().map(|finding| {
        let [cells] = &finding["related"].as_array().unwrap()[..] else { panic!("{finding}") };
        assert_eq!((&finding["code"], &cells["file"]), (&"rejects-solution".into(), &"plan.csv".into()));
        format!("{} {} {}", finding["line"], cells["line"], cells["message"].as_str().unwrap())
    });
    let expected = [
        "6 8 in Week 2, the count of night is 2, and must be at most 1. Ana, Mon: N (B8); Ana, Wed: N (D8)",
        "7 9 in Week 2, Bo, Tue: L (C9); Bo, Wed: E (D9)",
    ];
    assert_eq!(told.collect::<Vec<_>>(), expected);
}

#[test]
fn a_plan_is_tested_with_its_own_data() {
    let plan = ("plan.csv", ",Mon,Tue,Wed\nCy,N,N,E\nDi,E,E,E\n");
    check(&[plan, ("plan.dzn", "Nurse = {cy, di}; max_nights = 2;")], &[]).exits(0).says("for other data");
    check(&[plan, ("plan.dzn", "Nurse = {cy, di};")], &[]).exits(1).prints("rota.mzn:6").prints("Cy, Tue: N (C2)");
    check(&[plan], &[]).exits(2).prints("`Cy` is not in Nurse");
}

#[test]
fn a_partial_plan_must_have_a_completion() {
    check(&[("plan.csv", ",Mon,Tue,Wed\nAna,N,?,E\nBo,E,E,E\n")], &[]).exits(0);
    check(&[("plan.csv", ",Mon,Tue,Wed\nAna,N,?,N\nBo,E,E,E\n")], &[])
        .exits(1)
        .prints("cannot all be filled in. Ana, Mon: N (B2); Ana, Wed: N (D2)");
}
