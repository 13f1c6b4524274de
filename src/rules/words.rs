//! A rule as a plain sentence.

use itertools::Itertools;

use super::names::{plural, spaced};
use super::{Expr, Head, Loop, LoopId, Rule, Set};
use crate::model::{ArithOp, CompareOp, FoldOp, Kind, Model, ParameterValue};

impl Rule {
    /// "For each nurse, at most 3 days (max_nights) have shift night". With an open number, it is a question.
    pub fn words(&self, model: &Model) -> String {
        let speaker = Speaker { model, loops: self.loops() };
        let phrases = self.head.loops.iter().map(|each| each.phrase.clone()).filter(|it| !it.is_empty()).collect_vec();
        let claim = speaker.claim(&self.body);
        let sentence = match phrases[..] {
            [] => claim,
            _ => format!("for {}{}, {claim}", listed(&phrases, "and"), speaker.provisos(&self.head)),
        };
        let mut characters = sentence.chars();
        let capitalised = characters.next().into_iter().flat_map(char::to_uppercase).chain(characters);
        capitalised.chain(self.body.contains(|part| *part == Expr::Open).then_some('?')).collect()
    }
}

fn listed(parts: &[String], conjunction: &str) -> String {
    match parts {
        [others @ .., last] if !others.is_empty() => format!("{} {conjunction} {last}", others.join(", ")),
        _ => parts.concat(),
    }
}

struct Speaker<'a> {
    model: &'a Model,
    loops: Vec<Loop>,
}

impl Speaker<'_> {
    fn of_loop(&self, id: LoopId) -> Option<&Loop> {
        self.loops.iter().find(|each| each.id == id)
    }

    fn provisos(&self, head: &Head) -> String {
        let claims = head.conditions.iter().map(|condition| self.claim(condition)).collect_vec();
        if claims.is_empty() { String::new() } else { format!(" where {}", listed(&claims, "and")) }
    }

    fn claim(&self, expr: &Expr) -> String {
        let all = |parts: &[Expr]| parts.iter().map(|part| self.claim(part)).collect_vec();
        match expr {
            Expr::Compare(op, left, right) => self.comparison(*op, left, right),
            Expr::Not(inner) => match &**inner {
                Expr::In(value, set) => format!("{} is not {}", self.thing(value), self.among(set)),
                Expr::All(parts) => format!("it is never so that {}", listed(&all(parts), "and")),
                Expr::Cell(..) | Expr::Data(..) => format!("{} is no", self.entry(inner)),
                _ => format!("it is not so that {}", self.claim(inner)),
            },
            Expr::All(parts) => listed(&all(parts), "and"),
            Expr::Any(parts) => format!("either {}", all(parts).join(", or ")),
            Expr::Implies(premise, result) => format!("if {}, then {}", self.claim(premise), self.claim(result)),
            Expr::In(value, set) => format!("{} is {}", self.thing(value), self.among(set)),
            Expr::Fold(FoldOp::Any, head, body) => {
                format!("at least one of the {} has {}", self.things_of(head), self.property(body))
            }
            Expr::Fold(FoldOp::All, head, body) => format!("all {} have {}", self.things_of(head), self.property(body)),
            Expr::Global(name, arguments) => self.global(name, arguments),
            _ => format!("{} is yes", self.entry(expr)),
        }
    }

    fn comparison(&self, op: CompareOp, left: &Expr, right: &Expr) -> String {
        let degree = match op {
            CompareOp::Eq => "exactly",
            CompareOp::Ne => "not",
            CompareOp::Lt => "less than",
            CompareOp::Le => "at most",
            CompareOp::Gt => "more than",
            CompareOp::Ge => "at least",
        };
        if let Expr::Fold(FoldOp::Sum, head, body) = left
            && body.is_boolean(self.model)
        {
            let (things, property) = (self.things_of(head), self.property(body));
            return match right {
                Expr::Open if op == CompareOp::Le => format!("at most how many {things} may have {property}"),
                Expr::Open => format!("at least how many {things} must have {property}"),
                Expr::Literal(0, _) if op != CompareOp::Ge => format!("no {things} have {property}"),
                Expr::Literal(1, _) => format!("{degree} one of the {things} has {property}"),
                Expr::Literal(count, _) => format!("{degree} {count} {things} have {property}"),
                Expr::Data(parameter, _) if let Some(count) = self.single(*parameter) => {
                    format!("{degree} {count} {things} ({}) have {property}", self.model.parameters[*parameter].name)
                }
                _ => format!("the number of {things} with {property} is {degree} {}", self.thing(right)),
            };
        }
        let is_value = !right.has_variables();
        match (op, right) {
            (CompareOp::Le, Expr::Open) => format!("what is the most that {} may be", self.thing(left)),
            (_, Expr::Open) => format!("what is the least that {} may be", self.thing(left)),
            (CompareOp::Eq, _) if is_value => format!("{} is {}", self.thing(left), self.thing(right)),
            (CompareOp::Eq, _) => format!("{} is the same as {}", self.thing(left), self.thing(right)),
            (CompareOp::Ne, _) if !is_value => format!("{} differs from {}", self.thing(left), self.thing(right)),
            _ => format!("{} is {degree} {}", self.thing(left), self.thing(right)),
        }
    }

    /// What follows "have": "shift night".
    fn property(&self, expr: &Expr) -> String {
        match expr {
            Expr::Compare(CompareOp::Eq, cell, value) if matches!(**value, Expr::Loop(_)) && cell.has_variables() => {
                self.thing(value)
            }
            Expr::Compare(CompareOp::Eq, cell, value) if !value.has_variables() => {
                format!("{} {}", self.entry(cell), self.thing(value))
            }
            Expr::Compare(CompareOp::Eq, cell, other) => format!("{} equal to {}", self.thing(cell), self.thing(other)),
            Expr::Compare(CompareOp::Ne, cell, value) => {
                format!("{} other than {}", self.entry(cell), self.thing(value))
            }
            Expr::In(cell, set) => format!("{} {}", self.entry(cell), self.among(set)),
            Expr::All(parts) => listed(&parts.iter().map(|part| self.property(part)).collect_vec(), "and"),
            Expr::Cell(..) | Expr::Data(..) => format!("a yes for {}", self.entry(expr)),
            Expr::Not(inner) if matches!(**inner, Expr::Cell(..)) => format!("a no for {}", self.entry(inner)),
            _ => format!("it so that {}", self.claim(expr)),
        }
    }

    /// What an inner head runs over: "days", "staff members among keyholders".
    fn things_of(&self, head: &Head) -> String {
        let things = match &head.loops[..] {
            [only] => plural(&only.noun),
            loops => {
                format!("entries over all {}", listed(&loops.iter().map(|it| plural(&it.noun)).collect_vec(), "and"))
            }
        };
        let sets = head.loops.iter().filter(|each| matches!(each.range, Set::Data(..)));
        let among: String = sets.map(|each| format!(" {}", self.among(&each.range))).collect();
        format!("{things}{among}{}", self.provisos(head))
    }

    fn among(&self, set: &Set) -> String {
        match set {
            Set::Range(low, high) => format!("from {} to {}", self.thing(low), self.thing(high)),
            Set::Named(text, _) => format!("in {text}"),
            Set::Data(parameter, indices) => {
                format!("among the {}", self.entry(&Expr::Data(*parameter, indices.clone())))
            }
        }
    }

    fn single(&self, parameter: usize) -> Option<String> {
        let parameter = &self.model.parameters[parameter];
        let ParameterValue::Single(value) = parameter.value else { return None };
        Some(self.model.value_text(parameter.kind, value))
    }

    fn thing(&self, expr: &Expr) -> String {
        let between =
            |left: &Expr, word: &str, right: &Expr| format!("{} {word} {}", self.thing(left), self.thing(right));
        match expr {
            Expr::Literal(value, kind) => self.model.value_text(*kind, *value),
            Expr::Named(text, value) => format!("{value} ({text})"),
            Expr::Loop(id) => self
                .of_loop(*id)
                .map_or_else(String::new, |each| each.mention.clone().unwrap_or_else(|| format!("that {}", each.noun))),
            Expr::Data(parameter, _) if let Some(value) = self.single(*parameter) => {
                format!("{value} ({})", self.model.parameters[*parameter].name)
            }
            Expr::Data(..) | Expr::Cell(..) => format!("the {}", self.entry(expr)),
            Expr::Member(_, position) => self.thing(position),
            Expr::Abs(inner) if let Expr::Arith(ArithOp::Sub, left, right) = &**inner => {
                format!("the distance between {}", between(left, "and", right))
            }
            Expr::Abs(inner) => format!("the size of {}", self.thing(inner)),
            Expr::Arith(ArithOp::Add, left, right) => between(left, "plus", right),
            Expr::Arith(ArithOp::Sub, left, right) => between(left, "minus", right),
            Expr::Arith(ArithOp::Mul, left, right) => between(left, "times", right),
            Expr::Arith(ArithOp::Div, left, right) => between(left, "divided by", right),
            Expr::Arith(ArithOp::Mod, left, right) => between(left, "modulo", right),
            Expr::Fold(FoldOp::Sum, head, body) => self.total(head, body),
            Expr::Fold(op @ (FoldOp::Min | FoldOp::Max), head, body) => {
                let extreme = if *op == FoldOp::Min { "least" } else { "greatest" };
                format!("the {extreme} {} of all {}", self.bare(body), self.things_of(head))
            }
            Expr::Each(head, body) => format!("the values of {} for all {}", self.bare(body), self.things_of(head)),
            Expr::Listed(parts) => listed(&parts.iter().map(|part| self.thing(part)).collect_vec(), "and"),
            Expr::Open => "what".to_owned(),
            _ => format!("whether {}", self.claim(expr)),
        }
    }

    fn bare(&self, expr: &Expr) -> String {
        self.thing(expr).trim_start_matches("the ").replace(" times the ", " times ")
    }

    fn total(&self, head: &Head, body: &Expr) -> String {
        let things = self.things_of(head);
        match body {
            _ if body.is_boolean(self.model) => format!("the number of {things} with {}", self.property(body)),
            Expr::Arith(ArithOp::Mul, weight, test) if test.is_boolean(self.model) => {
                format!("the total {} of the {things} with {}", self.bare(weight), self.property(test))
            }
            _ => format!("the total of {} over the {things}", self.bare(body)),
        }
    }

    /// An array's name with those of its indices that do not go without saying: "shift of the next day".
    fn entry(&self, expr: &Expr) -> String {
        let (name, indices) = match expr {
            Expr::Cell(source, indices) => (source.name(self.model), indices),
            Expr::Data(parameter, indices) => (self.model.parameters[*parameter].name.as_str(), indices),
            _ => return self.bare(expr),
        };
        if indices.iter().all(|index| matches!(index, Expr::Literal(_, Kind::Int))) && !indices.is_empty() {
            return format!("{name}[{}]", indices.iter().map(|index| self.thing(index)).join(", "));
        }
        let name = spaced(name);
        match &indices.iter().filter_map(|index| self.index(index)).dedup().collect_vec()[..] {
            [] => name,
            spoken => format!("{} of {}", name.trim_end_matches(" of"), listed(spoken, "and")),
        }
    }

    fn index(&self, index: &Expr) -> Option<String> {
        Some(match index {
            Expr::Loop(id) => return self.of_loop(*id)?.mention.clone(),
            Expr::Member(_, position) => return self.index(position),
            Expr::Literal(value, Kind::Int) => format!("number {value}"),
            Expr::Arith(op @ (ArithOp::Add | ArithOp::Sub), base, step)
                if let (Expr::Loop(id), &Expr::Literal(steps, _)) = (&**base, &**step) =>
            {
                let noun = &self.of_loop(*id)?.noun;
                match (op, steps) {
                    (ArithOp::Add, 1) => format!("the next {noun}"),
                    (ArithOp::Add, _) => format!("{steps} {} later", plural(noun)),
                    (_, 1) => format!("the {noun} before"),
                    _ => format!("{steps} {} before", plural(noun)),
                }
            }
            // A column of a table that lists pairs.
            Expr::Data(_, at) if let [Expr::Loop(_), Expr::Literal(column @ 1..=2, Kind::Int)] = at[..] => {
                if column == 1 { "the first" } else { "the second" }.to_owned()
            }
            _ => self.thing(index),
        })
    }

    fn global(&self, name: &str, arguments: &[Expr]) -> String {
        let entry = |list: &Expr| if let Expr::Each(_, body) = list { self.bare(body) } else { self.bare(list) };
        let things = |list: &Expr| if let Expr::Each(head, _) = list { self.things_of(head) } else { "entries".into() };
        match (name, arguments) {
            ("alldifferent", [list]) => format!("{} all differ", self.thing(list)),
            ("alldifferent_except_0", [list]) => format!("{} all differ, unless they are 0", self.thing(list)),
            ("increasing", [list]) => format!("{} never decrease", self.thing(list)),
            ("disjunctive", [starts, durations]) => {
                format!(
                    "no two {} overlap, each lasting its {} from its {}",
                    things(starts),
                    entry(durations),
                    entry(starts)
                )
            }
            ("cumulative", [starts, durations, uses, capacity]) => {
                let running = format!(
                    "{} that are running (from their {}, for their {})",
                    things(starts),
                    entry(starts),
                    entry(durations)
                );
                match uses {
                    Expr::Each(_, need) if **need == Expr::int(1) => {
                        format!("at any time, the number of {running} is at most {}", self.thing(capacity))
                    }
                    _ => format!(
                        "at any time, the total {} of the {running} is at most {}",
                        entry(uses),
                        self.thing(capacity)
                    ),
                }
            }
            ("circuit", [list]) => format!("following {} leads through all {} in one round", entry(list), things(list)),
            ("inverse", [one, other]) => format!("{} and {} are each other's inverse", entry(one), entry(other)),
            ("lex_lesseq", [one, other]) => {
                format!("{} come no later than {}, as in a dictionary", self.thing(one), self.thing(other))
            }
            _ => format!("{} holds of {}", spaced(name), self.thing(&Expr::Listed(arguments.to_vec()))),
        }
    }
}
