//! What the answers say about the variables of one rejected example.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use crate::learn::{Answer, Purpose, Question, Record};
use crate::model::{CompareOp, Domain, Example, Model, Value, VarId};

const SAMPLES: usize = 256;
/// A parameter is scored by the mean over values that divide its fitting range into so many steps.
const STEPS: Value = 8;
/// Questions are not drawn at random, so many yeses say less than their number suggests.
const MOST_TELLING_YESES: usize = 24;

/// Each list of values follows `vars`.
#[derive(Clone)]
pub struct Evidence {
    pub vars: Vec<VarId>,
    pub rejected: Vec<Value>,
    pub accepted: Vec<Vec<Value>>,
    /// Other noes about the same variables and no others.
    also_rejected: Vec<Vec<Value>>,
    /// Random assignments, and those at the ends of the domains.
    samples: Vec<Vec<Value>>,
}

/// The values of a parameter that fit the answers, and all that make sense.
#[derive(Clone, Copy, Debug)]
pub struct Fit {
    pub fitting: (Value, Value),
    pub possible: (Value, Value),
    pub score: f64,
}

impl Evidence {
    pub fn new(model: &Model, records: &[Record], example: &Example) -> Self {
        let vars = example.vars().collect_vec();
        let values_in = |other: &Example| vars.iter().map(|&var| other.get(var)).collect::<Option<Vec<_>>>();
        let examples = records.iter().enumerate().filter_map(|(at, record)| match &record.question {
            Question::Example(example) => Some((at, example, record)),
            _ => None,
        });
        let rechecks = examples.clone().filter(|(.., record)| record.purpose == Purpose::Recheck).collect_vec();
        let is_withdrawn = |at: usize, yes: &Example| {
            rechecks.iter().any(|(later, part, record)| {
                *later > at && matches!(record.answer, Answer::No(_)) && part.is_part_of(yes)
            })
        };
        let yeses =
            examples.clone().filter(|&(at, yes, record)| record.answer == Answer::Yes && !is_withdrawn(at, yes));
        let items = model.examples.iter().filter(|item| item.accepted).map(|item| &item.example);
        let noes = examples.filter(|(_, no, record)| matches!(record.answer, Answer::No(_)) && no.len() == vars.len());

        let mut random = Pcg32::seed_from_u64(0);
        let domains = vars.iter().map(|var| &model.variables[var.index()].domain).collect_vec();
        let mut sample = |is_extreme: bool| {
            let mut rank = |domain: &Domain| match is_extreme {
                true => (domain.size() - 1) * random.random_range(0..2),
                false => random.random_range(0..domain.size()),
            };
            domains.iter().filter_map(|domain| domain.nth(rank(domain))).collect_vec()
        };
        let mut samples = (0..SAMPLES).map(|number| sample(number % 8 == 0)).collect_vec();
        let (lows, highs) = domains.iter().filter_map(|domain| domain.bounds()).unzip();
        samples.extend([lows, highs]);
        Self {
            rejected: example.pairs().iter().map(|&(_, value)| value).collect(),
            accepted: yeses.map(|(_, yes, _)| yes).chain(items).filter_map(values_in).unique().collect(),
            also_rejected: noes.filter_map(|(_, no, _)| values_in(no)).unique().collect(),
            samples,
            vars,
        }
    }

    /// With the variables in another order.
    pub fn permuted(&self, order: &[usize]) -> Self {
        let one = |values: &Vec<Value>| order.iter().map(|&at| values[at]).collect_vec();
        let each = |lists: &[Vec<Value>]| lists.iter().map(one).collect();
        Self {
            vars: order.iter().map(|&at| self.vars[at]).collect(),
            rejected: one(&self.rejected),
            accepted: each(&self.accepted),
            also_rejected: each(&self.also_rejected),
            samples: each(&self.samples),
        }
    }

    /// How well a constraint explains the answers, if it fits them. One that few assignments satisfy, and yet every
    /// yes, is unlikely to fit by chance.
    pub fn score(&self, holds: impl Fn(&[Value]) -> bool) -> Option<f64> {
        if holds(&self.rejected) || !self.accepted.iter().all(|values| holds(values)) {
            return None;
        }
        let share =
            (1 + self.samples.iter().filter(|values| holds(values)).count()) as f64 / (1 + self.samples.len()) as f64;
        let explained = self.also_rejected.iter().filter(|values| !holds(values)).count();
        Some(-share.ln() * self.accepted.len().min(MOST_TELLING_YESES) as f64 + (1.0 + explained as f64).ln())
    }

    /// The values of `k` for which `measure op k` fits.
    pub fn fit(&self, measure: impl Fn(&[Value]) -> Value, op: CompareOp) -> Option<Fit> {
        let range_of =
            |lists: &mut dyn Iterator<Item = &Vec<Value>>| lists.map(|values| measure(values)).minmax().into_option();
        let possible = range_of(&mut self.samples.iter().chain(&self.accepted).chain([&self.rejected]))?;
        let (rejected, accepted) = (measure(&self.rejected), range_of(&mut self.accepted.iter()));
        let fitting = match op {
            CompareOp::Ge => (rejected + 1, accepted.map_or(possible.1, |(least, _)| least)),
            CompareOp::Le => (accepted.map_or(possible.0, |(_, most)| most), rejected - 1),
            CompareOp::Eq => accepted?,
            _ => (rejected, rejected),
        };
        let width = |(low, high): (Value, Value)| (high - low + 1) as f64;
        let (low, high) = Some(fitting).filter(|(low, high)| low <= high)?;
        let spread = (0..=STEPS).map(|step| low + (high - low) * step / STEPS).dedup();
        let odds: Vec<_> =
            spread.map(|k| Some(self.score(|values| op.apply(measure(values), k))?.exp())).collect::<Option<_>>()?;
        let score = (odds.iter().sum::<f64>() / odds.len() as f64 * width(fitting) / width(possible)).ln();
        Some(Fit { fitting, possible, score })
    }
}

impl Fit {
    /// A range of at most `most` values that holds the fitting ones, with room for the constants of other variables.
    pub fn range(&self, op: CompareOp, most: Value) -> (Value, Value) {
        let (low, high) = self.fitting;
        let roomy = match (low > 0, high < 0) {
            (true, _) => (1, round_up(high)),
            (_, true) => (-round_up(-low), -1),
            _ => (-round_up(-low), round_up(high)),
        };
        let roomy = (roomy.0.max(self.possible.0), roomy.1.min(self.possible.1));
        match op {
            _ if roomy.1 - roomy.0 < most => roomy,
            // Those nearest to the rejected example are the weakest, so they hold if any does.
            CompareOp::Le => (low.max(high - most + 1), high),
            _ => (low, high.min(low + most - 1)),
        }
    }
}

/// The first of 10, 20, 50, 100 and so on that is half as much again as `value`.
fn round_up(value: Value) -> Value {
    let round = (1..18).flat_map(|power| [1, 2, 5].map(|digit| digit * Value::pow(10, power)));
    round.into_iter().find(|&round| round >= value + value / 2).unwrap_or(value)
}
