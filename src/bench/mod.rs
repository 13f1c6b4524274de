//! Benchmarks: runs of the learner against known targets, summed up in tables.

mod detection;
mod equivalence;
mod everyday;
mod generated;
mod large;
mod meter;
mod plot;
mod problem;
mod run;
mod simple;
mod suites;
mod table;
#[cfg(test)]
mod tests;

pub use plot::sweep_plot;
pub use problem::Problem;
pub use table::Table;

use crate::learn::{Options, Strategy};

type Rng = rand_pcg::Pcg64Mcg;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Suite {
    /// Rotas, plans and schedules with the built-in rules, in a person's minutes
    Everyday,
    /// The paper's rows and columns
    Paper,
    /// Questions when 0 to 90% of the target's constraints are known
    Sweep,
    /// How questions grow with the number of variables, in the paper's simple languages
    Simple,
    /// Large models: a month's rota, a 16 by 16 Sudoku, wide domains, 1,000 variables, a long table
    Scale,
    /// The guided strategy beside cutoff, with and without rules
    Guided,
    /// How runs end when the language is too weak or an answer is wrong
    Detection,
    /// The time to check a finished model against its answers
    Check,
}

/// What the user has chosen. Each suite has its own defaults for the rest.
pub struct Bench<'a> {
    pub problems: Vec<Problem>,
    pub strategy: Option<Strategy>,
    pub rules: bool,
    pub seeds: Option<u64>,
    /// Is told what is about to run.
    pub progress: &'a dyn Fn(String),
}

/// Fails with the reason when a problem cannot be set up.
type Fallible<T> = Result<T, String>;

impl Bench<'_> {
    pub fn run(&self, suite: Suite) -> Fallible<Vec<Table>> {
        Ok(match suite {
            Suite::Everyday => vec![everyday::table(self)?],
            Suite::Paper => vec![suites::paper(self)?],
            Suite::Sweep => vec![suites::sweep(self)?],
            Suite::Simple => vec![simple::growth(self)?],
            Suite::Scale => vec![suites::scale(self)?],
            Suite::Guided => vec![suites::guided(self)?],
            Suite::Detection => vec![detection::weak_language(self)?, detection::wrong_answers(self)?],
            Suite::Check => vec![suites::check(self)?],
        })
    }

    fn problems_or(&self, names: &[&str]) -> Fallible<Vec<Problem>> {
        if !self.problems.is_empty() {
            return Ok(self.problems.clone());
        }
        names.iter().map(|name| Problem::built_in(name)).collect()
    }

    /// Without spot checks, as in the paper.
    fn options(&self, usual: Strategy) -> Options {
        Options {
            strategy: self.strategy.unwrap_or(usual),
            ask: crate::learn::Ask::rules_if(self.rules),
            spot_checks: 0,
            ..Options::default()
        }
    }

    fn seeds(&self, usual: u64) -> u64 {
        self.seeds.unwrap_or(usual)
    }
}

fn strategy_name(strategy: Strategy) -> String {
    format!("{strategy:?}").to_lowercase()
}
