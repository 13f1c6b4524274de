//! `quacq learn`

mod automatic;
mod interrupt;
mod keyboard;
mod line;
mod model_file;
mod person;
mod program;
mod screen;
mod summary;
mod typed;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::ValueHint;

use super::{Exit, Failure, Outcome, load, say};
use crate::basis::Sketch;
use crate::files;
use crate::learn::{Ask, Options, Strategy};
use crate::session::target::Target;
use crate::session::{Document, End, Phase, Refusal, Session, Setup, State, plain};
use automatic::Responder;
use model_file::ModelFile;
use program::Program;
use summary::Tally;

/// How often a wait looks for Ctrl-C and for edits to the model.
const POLL: Duration = Duration::from_millis(50);

#[derive(clap::Args)]
pub struct Args {
    /// The model to complete
    #[arg(value_hint = ValueHint::FilePath)]
    model: PathBuf,
    #[command(flatten)]
    data: load::Data,
    /// Start from past solutions, in a spreadsheet or any other file or folder; may be repeated
    #[arg(long, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    solutions: Vec<PathBuf>,
    /// Print the completed model and write no file
    #[arg(long)]
    dry_run: bool,
    /// Print the run's figures as one JSON object
    #[arg(long)]
    json: bool,
    /// Stay when no question is left: to undo, to retract, or to return to skipped questions
    #[arg(long, conflicts_with_all = ["oracle", "target"])]
    review: bool,

    /// Let a program answer, one JSON object a line; no shell runs it
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString, help_heading = "Who answers")]
    oracle: Option<String>,
    /// Give up when the program takes longer than this for one answer
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "oracle", help_heading = "Who answers")]
    oracle_timeout: Option<Duration>,
    /// Let a finished model over the same variables answer
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "oracle", help_heading = "Who answers")]
    target: Option<PathBuf>,

    #[command(flatten)]
    questions: Questions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Questions")]
struct Questions {
    /// How questions are chosen
    #[arg(long, value_enum, default_value = "guided")]
    strategy: StrategyName,
    /// The kinds of question besides examples (people get all)
    #[arg(long, value_enum, value_name = "KINDS", value_delimiter = ',', overrides_with_all = ["rules", "no_rules"])]
    ask: Vec<KindName>,
    /// The same as `--ask rule`
    #[arg(long, overrides_with = "no_rules")]
    rules: bool,
    /// Ask about examples only (the default with --oracle and --target)
    #[arg(long)]
    no_rules: bool,
    /// The most variables in an example
    #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    max_size: Option<usize>,
    /// The solver's effort for one question, in conflicts
    #[arg(long, value_name = "CONFLICTS")]
    cutoff: Option<u64>,
    /// How many questions test the finished result
    #[arg(long, value_name = "N", default_value_t = Options::default().spot_checks)]
    spot_checks: usize,
    /// The same seed, model and answers give the same questions
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum KindName {
    /// "Is this always so?"
    Rule,
    /// "At most how many?"
    Bound,
    /// "Which of these always hold?"
    Choice,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum StrategyName {
    /// Fewest questions, from estimates of what is likely to hold
    Guided,
    /// QuAcq2 with a limit on the effort for each question
    Cutoff,
    /// QuAcq2 in its plain form
    Basic,
}

impl From<StrategyName> for Strategy {
    fn from(name: StrategyName) -> Self {
        match name {
            StrategyName::Guided => Self::Guided,
            StrategyName::Cutoff => Self::Cutoff,
            StrategyName::Basic => Self::Basic,
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("it should be a number of seconds above 0")
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        Self::Message(refusal.to_string())
    }
}

/// Why the questions ended.
enum RunEnd {
    Ended(Arc<End>),
    /// By the user's wish.
    Quit,
    /// The program that answers has failed.
    Oracle(String),
}

impl Args {
    fn setup(&self) -> Setup {
        let is_automatic = self.oracle.is_some() || self.target.is_some();
        let Questions { strategy, rules, no_rules, max_size, cutoff, spot_checks, seed, .. } = self.questions;
        let lists = |kind| self.questions.ask.contains(&kind);
        let ask = match self.questions.ask.is_empty() {
            true if !(rules || no_rules || is_automatic) => Ask::ALL,
            true => Ask::rules_if(rules),
            false => {
                Ask { rule: lists(KindName::Rule), bound: lists(KindName::Bound), choice: lists(KindName::Choice) }
            }
        };
        Setup {
            path: Some(self.model.clone()),
            data: self.data.data.clone(),
            solutions: self.solutions.clone(),
            options: Options { strategy: strategy.into(), ask, seed, max_size, cutoff, spot_checks },
            is_automatic,
            is_dry: self.dry_run,
        }
    }

    /// `None` when a person answers.
    fn responder(&self, model: &Arc<Sketch>) -> Result<Option<Responder>, Failure> {
        if let Some(command) = &self.oracle {
            return Ok(Some(Responder::Program(
                Program::start(command, self.oracle_timeout).map_err(Failure::Message)?,
            )));
        }
        let Some(path) = &self.target else { return Ok(None) };
        // A target often has its data written out, and would then be given each value twice.
        let with_data = load::analyse(path, &self.data.data)?;
        let finished = match load::analyse(path, &[]) {
            Ok(alone) if with_data.model.is_none() && alone.model.is_some() => load::model_of(alone),
            _ => load::model_of(with_data),
        }?;
        let misfit = |reason| Failure::Message(format!("{} cannot answer for this model: {reason}", path.display()));
        let target = Target::new(model, &finished).map_err(misfit)?;
        Ok(Some(Responder::Target { target, finished, model: model.clone() }))
    }
}

pub fn run(args: &Args) -> Outcome {
    let mut file = ModelFile::open(&args.model, args.dry_run)?;
    args.data.data.iter().try_for_each(|path| files::read_included(path).map(drop))?;
    let setup = args.setup();
    let document = Document::first(&setup, file.text()).map_err(|analysis| load::refuse(&analysis))?;
    let model = &document.model;
    let responder = args.responder(model)?;
    interrupt::catch();
    let mut tally = Tally::new();
    let session = Arc::new(Session::start_on(setup, document)?);

    if args.dry_run && responder.is_none() {
        screen::warn("this is a dry run, so your answers are not kept");
    }
    let halt = match responder {
        Some(responder) => automatic::run(&session, &mut file, responder, &mut tally),
        None => person::run(&session, &mut file, args.review, &mut tally),
    };
    // Whatever the end, what was learned goes into the model.
    let saved = file.sync(&session).and_then(|()| {
        session.stop();
        file.settle(&session)
    });
    let halt = halt?;
    if let RunEnd::Oracle(error) = &halt {
        say(format_args!("error: {error}"));
    }
    let state = saved?;
    session.take_notices().iter().for_each(screen::warn);
    conclude(args, &halt, &state, &tally, &file)
}

fn conclude(args: &Args, halt: &RunEnd, state: &State, tally: &Tally, file: &ModelFile) -> Outcome {
    let has_converged =
        matches!(halt, RunEnd::Ended(end) if summary::counts_as_converged(end, &state.model)) && state.is_written;
    if let (true, Some(path), Some(model)) = (has_converged, &state.answers_path, &state.text_model) {
        crate::session::answers::warning_on_other_data(path, model).into_iter().for_each(screen::warn);
    }
    let mut out = io::stdout().lock();
    let printed = if args.json {
        let mut figures = summary::figures(halt, state, tally);
        if args.dry_run {
            figures["model"] = (*file.text()).into();
        }
        writeln!(out, "{figures}")
    } else if args.dry_run {
        out.write_all(file.text().as_bytes()).and_then(|()| out.flush())
    } else {
        let (keyword, printable) =
            (plain::keyword(&state.model), |body: &str| files::printable(&body.replace('\r', "")));
        state.learned.iter().try_for_each(|body| writeln!(out, "{keyword} {};", printable(body)))
    };
    summary::tell(args, halt, state, tally);
    match printed {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(if has_converged { Exit::Done } else { Exit::Findings }),
    }
}

/// The run's end, provided that it still is one with the latest text of the model, and all is written.
fn confirmed_end(session: &Session, file: &mut ModelFile) -> Result<Option<Arc<End>>, Failure> {
    match file.settle(session)?.phase {
        Phase::Ended(end) => Ok(Some(end)),
        _ => Ok(None),
    }
}
