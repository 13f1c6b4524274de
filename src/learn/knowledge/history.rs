//! The answers that count: the latest to each question, and the model's own examples.

use std::borrow::Cow;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::learn::{Answer, Purpose, Question, Record};
use crate::model::{Constraint, Example, Model};

#[derive(Default)]
pub struct History {
    /// In the order in which they were first asked.
    records: Vec<Record>,
    /// By the hash of a question, so that large examples are stored once.
    places: FxHashMap<u64, SmallVec<[usize; 1]>>,
    has_skips: bool,
    spot_checks_passed: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Record(usize),
    /// Into `Model::examples`.
    Item(usize),
}

/// One thing that an answer says.
pub enum Statement<'a> {
    /// The example breaks nothing, outside the variables of the constraints excepted.
    Accepted {
        example: &'a Example,
        except: &'a [Constraint],
    },
    Rejected(Cow<'a, Example>),
    Hold(Cow<'a, [Constraint]>),
}

impl History {
    pub fn new(records: &[Record]) -> Self {
        let mut history = Self::default();
        for record in records {
            history.add(record.clone());
        }
        history
    }

    pub fn add(&mut self, record: Record) {
        self.has_skips |= record.answer == Answer::Skip;
        self.spot_checks_passed = if record.purpose == Purpose::SpotCheck { self.spot_checks_passed + 1 } else { 0 };
        let earlier: Vec<usize> = self.places_of(&record.question).collect();
        let is_skip = |record: &Record| record.answer == Answer::Skip;
        if !earlier.is_empty() && is_skip(&record) {
            return;
        }
        for &place in &earlier {
            if record.purpose == Purpose::Recheck || is_skip(&self.records[place]) {
                self.records[place] = record.clone();
            }
        }
        // Merged answers files may disagree on a question. Both answers then stay, and conflict.
        if earlier.iter().all(|&place| self.records[place].answer != record.answer) {
            self.places.entry(FxBuildHasher.hash_one(&record.question)).or_default().push(self.records.len());
            self.records.push(record);
        }
    }

    fn places_of<'a>(&'a self, question: &'a Question) -> impl Iterator<Item = usize> + 'a {
        let places = self.places.get(&FxBuildHasher.hash_one(question)).into_iter().flatten();
        places.copied().filter(move |&place| self.records[place].question == *question)
    }

    pub fn latest(&self, question: &Question) -> Option<&Record> {
        self.places_of(question).last().map(|place| &self.records[place])
    }

    /// A yes and a no to the same rule.
    pub fn split_rule(&self) -> Option<[Source; 2]> {
        self.records.iter().enumerate().find_map(|(no, record)| {
            let (Question::Rule(_), Answer::No(_)) = (&record.question, &record.answer) else { return None };
            let yes = self.places_of(&record.question).find(|&place| self.records[place].answer == Answer::Yes)?;
            Some([Source::Record(yes), Source::Record(no)])
        })
    }

    pub fn records(&self) -> &[Record] {
        &self.records
    }

    pub fn has_rejected_an_example(&self) -> bool {
        self.records.iter().any(|it| matches!((&it.question, &it.answer), (Question::Example(_), Answer::No(_))))
    }

    pub fn has_skips(&self) -> bool {
        self.has_skips
    }

    /// The spot checks since the last question of another kind.
    pub fn spot_checks_passed(&self) -> usize {
        self.spot_checks_passed
    }

    pub fn statements<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = (Source, Statement<'a>)> {
        let items = model.examples.iter().enumerate().map(|(at, item)| {
            let statement = match item.accepted {
                true => Statement::Accepted { example: &item.example, except: &[] },
                false => Statement::Rejected(Cow::Borrowed(&item.example)),
            };
            (Source::Item(at), statement)
        });
        let records = self.records.iter().enumerate();
        items.chain(records.flat_map(|(at, record)| Statement::of(record).map(move |said| (Source::Record(at), said))))
    }
}

impl<'a> Statement<'a> {
    pub fn of(record: &'a Record) -> impl Iterator<Item = Self> {
        let mut rest_is_fine = None;
        let main = match (&record.question, &record.answer) {
            // A rule's exception could be any of its instances.
            (_, Answer::Skip) | (Question::Rule(_), Answer::No(_)) => None,
            (Question::Rule(rule), Answer::Yes) => Some(Self::Hold(Cow::Borrowed(&rule.instances))),
            (Question::Rule(_) | Question::Bound(_) | Question::Choice(_), _) => {
                let holding = record.verdicts().into_iter().filter(|&(_, holds)| holds);
                let instances: Vec<_> = holding.flat_map(|(rule, _)| rule.instances).collect();
                (!instances.is_empty()).then_some(Self::Hold(Cow::Owned(instances)))
            }
            (Question::Example(_), Answer::Value(_) | Answer::Chosen(_)) => None,
            (Question::Example(example), Answer::Yes) => Some(Self::Accepted { example, except: &[] }),
            (Question::Example(example), Answer::No(fault)) if !fault.constraints.is_empty() => {
                rest_is_fine = fault.all.then_some(Self::Accepted { example, except: &fault.constraints });
                Some(Self::Hold(Cow::Borrowed(&fault.constraints)))
            }
            (Question::Example(example), Answer::No(fault)) => Some(Self::Rejected(match fault.variables.is_empty() {
                true => Cow::Borrowed(example),
                false => Cow::Owned(example.restricted_to(&fault.variables)),
            })),
        };
        main.into_iter().chain(rest_is_fine)
    }
}
