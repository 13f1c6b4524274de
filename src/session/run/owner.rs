//! The state of a run, and every change to it.

use std::path::PathBuf;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::learner::{self, Learner, Report, new_id};
use super::scribe::{self, Brief, Plan, Reading, Scribe};
use super::taking_back::{Situation, Withdrawal, still_reads_true};
use crate::basis::{Basis, Sketch};
use crate::check::counted;
use crate::learn::{self, Options, Question, Record};
use crate::model::{Analysis, FileId};
use crate::session::answers::{self, AnswersError, Log};
use crate::session::document::{Change, Document};
use crate::session::keeping::Start;
use crate::session::plan::Gist;
use crate::session::rewrite::{self, squeezed};
use crate::session::{Asked, Edit, End, Phase, Progress, Refusal, Reply, Setup, State, load, solutions};
use crate::solver::Stop;

/// What the workers have to say.
pub enum Event {
    /// With the generation of the learner that it is from.
    Learner(u64, learner::Event),
    Scribe(scribe::Event),
}

pub struct Snapshot {
    pub state: State,
    pub edits: Arc<[Edit]>,
    /// Of the last text that was read.
    pub text_number: u64,
    /// The scribe has nothing left to do for that text.
    pub is_planned: bool,
}

pub struct Owner {
    setup: Setup,
    log: Log,
    answers_path: Option<PathBuf>,
    post: Arc<dyn Fn(Event) + Send + Sync>,

    text_number: u64,
    /// The latest text without errors.
    document: Option<Arc<Document>>,
    /// The first error of the latest text.
    pause: Option<String>,
    /// Language entries that are still to appear in the text.
    entries: Vec<String>,

    /// The learner's model, and the answers when it became so.
    model: Arc<Sketch>,
    start: Arc<Start>,
    learner: Option<Learner>,
    /// Counts the learners. Only the latest is listened to.
    generation: u64,
    phase: Phase,
    progress: Progress,
    /// `None` until the learner has taken in the answers.
    gist: Option<Arc<Gist>>,
    /// Candidates that were proved at some time, or retracted. Once they are open, their `learned` items go.
    once_proved: FixedBitSet,
    /// The same for whole rules, by their texts without white space.
    once_stated: FxHashSet<String>,
    /// The rules asked so far with their words, which the answers file lacks, for asking them again.
    worded: FxHashSet<Question>,

    scribe: Scribe,
    /// Counts the changes to all that the plan depends on, and the last of them that the scribe was told of.
    version: u64,
    briefed: u64,
    plan: Plan,
    /// The plan's items when the last answer was given.
    learned_before: Option<Arc<[String]>>,

    notices: Vec<String>,
    is_stopped: bool,
    is_closed: bool,
}

pub fn log_for(setup: &Setup) -> Result<Log, Refusal> {
    Ok(match setup.path.as_deref().map(answers::path_for) {
        Some(path) if setup.is_dry => Log::copy_of(&path)?,
        Some(path) => Log::on_disk(&path),
        None => Log::in_memory(),
    })
}

/// Starting and ending.
impl Owner {
    pub fn new(setup: Setup, log: Log, scribe: Scribe, post: Arc<dyn Fn(Event) + Send + Sync>) -> Self {
        let unsaved = "this buffer has no file, so its answers are not kept; save it and start again to keep them";
        Self {
            answers_path: setup.path.as_deref().map(answers::path_for).filter(|_| !setup.is_dry),
            notices: setup.path.is_none().then(|| unsaved.to_owned()).into_iter().collect(),
            setup,
            log,
            post,
            text_number: 0,
            document: None,
            pause: None,
            entries: Vec::new(),
            model: Arc::default(),
            start: Arc::default(),
            learner: None,
            generation: 0,
            phase: Phase::Working,
            progress: Progress::default(),
            gist: None,
            once_proved: FixedBitSet::new(),
            once_stated: FxHashSet::default(),
            worded: FxHashSet::default(),
            scribe,
            version: 1,
            briefed: 0,
            plan: Plan::default(),
            learned_before: None,
            is_stopped: false,
            is_closed: false,
        }
    }

    pub fn begin(&mut self, document: Result<Document, Analysis<Sketch>>) -> Result<(), Refusal> {
        match document {
            Ok(document) => {
                self.load_answers(&document.model)?;
                if !self.setup.solutions.is_empty() {
                    let read = solutions::read(&self.setup.solutions, &document.model).map_err(Refusal::invalid)?;
                    self.notices.extend(read.notes.iter().cloned());
                    self.log.add_solutions(&document.model, &read)?;
                }
                self.notices.extend(document.notice());
                self.take_model(document.model.clone());
                self.restart(None);
                self.document = Some(Arc::new(document));
            }
            Err(analysis) => {
                self.log.claim()?;
                self.pause = load::first_error(&analysis);
            }
        }
        let post = self.post.clone();
        self.scribe.start(self.setup.clone(), move |event| post(Event::Scribe(event)));
        Ok(())
    }

    /// Gives the learner, which still has a last report to make.
    pub fn stop(&mut self) -> Option<Learner> {
        self.is_stopped = true;
        self.learner.take()
    }

    pub fn release_answers(&mut self) {
        self.log.release();
    }

    pub fn close(&mut self) {
        (self.is_stopped, self.is_closed) = (true, true);
        self.dismiss_learner();
        self.scribe.close();
        self.log.release();
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    fn fail(&mut self, reason: String) {
        self.dismiss_learner();
        self.phase = Phase::Failed(reason);
    }

    fn take_model(&mut self, model: Arc<Sketch>) {
        (self.progress.candidates, self.progress.open) = (model.basis.candidates.len(), model.basis.candidates.len());
        (self.model, self.start) = (model, Arc::new(Start::of(self.log.answers())));
        self.version += 1;
    }

    /// Replaces the learner by one for the present model and answers. It takes `first` as its first question.
    fn restart(&mut self, first: Option<Arc<Asked>>) {
        self.dismiss_learner();
        let answers = self.log.answers();
        (self.progress.answers, self.progress.set_aside) = (answers.records.len(), answers.set_aside.len());
        learner::skip_ids_to(answers.records.len() + answers.set_aside.len());
        self.phase = first.clone().map_or(Phase::Working, Phase::Asking);
        (self.gist, self.learned_before) = (None, None);
        let (post, generation) = (self.post.clone(), self.generation);
        let post = move |event| post(Event::Learner(generation, event));
        self.learner = Some(Learner::start(&self.setup, self.model.clone(), answers.records.clone(), first, post));
    }

    /// Ends the learner, and ignores whatever it still reports.
    fn dismiss_learner(&mut self) {
        self.learner = None;
        self.generation += 1;
        self.version += 1;
    }

    /// Reads the answers for `model`, with notices about those that do not count.
    fn load_answers(&mut self, model: &Sketch) -> Result<(), AnswersError> {
        let outdated = self.log.answers().outdated().len();
        let instances = self.log.answers().other_data.iter().map(|it| it.id.clone()).collect_vec();
        self.log.load(model)?;
        let answers = self.log.answers();
        if let Some(line) = answers.torn {
            self.notices.push(format!("the last line of the answers file, line {line}, was cut off and is dropped"));
        }
        if answers.outdated().len() > outdated {
            self.notices.extend(answers.outdated_note().map(|(_, note)| format!("{note}. None is deleted")));
        }
        // Once this data has answers of its own, the user knows.
        if answers.last().is_none() && answers.other_data.iter().any(|other| !instances.contains(&other.id)) {
            let count = counted(answers.other_data.iter().flat_map(|other| other.lines()).count(), "answer");
            self.notices.push(format!(
                "{count} for other data: set aside until that returns. What was learned is carried over"
            ));
        }
        Ok(())
    }

    /// Reads the answers again if another program has touched their file, and says whether they have changed.
    fn catch_up(&mut self) -> Result<bool, Refusal> {
        if !self.log.is_outdated() {
            return Ok(false);
        }
        let before = self.log.answers().records.clone();
        self.load_answers(&self.model.clone())?;
        Ok(before != self.log.answers().records)
    }
}

/// The front's requests.
impl Owner {
    pub fn set_options(&mut self, options: Options) {
        self.setup.options = options;
        if self.learner.is_some() {
            self.restart(None);
        }
    }

    pub fn answer(&mut self, id: u64, reply: &Reply) -> Result<(), Refusal> {
        let asked = match &self.phase {
            Phase::Asking(asked) if asked.id == id && !self.is_stopped => asked.clone(),
            _ => return Err(Refusal::Stale),
        };
        let answer = reply.resolve(&self.model, &asked.question).map_err(Refusal::Invalid)?;
        let was_outdated = self.catch_up()?;
        let record = Record::new(asked.question.clone(), answer.clone(), asked.purpose);
        let added = self.log.add(&self.model, id, vec![record], !self.setup.is_automatic);
        if was_outdated {
            self.restart(added.is_err().then_some(asked));
        } else if added.is_ok() {
            self.phase = Phase::Working;
            self.progress.answers += 1;
            self.learned_before = Some(self.plan.learned.clone());
            self.learner.iter().for_each(|learner| learner.tell(answer.clone()));
        }
        Ok(added?)
    }

    /// Deletes the answers that `choose` gives, and goes on. Returns how many they were.
    pub fn take_back(
        &mut self,
        choose: impl FnOnce(&Situation<'_>) -> Result<Withdrawal, Refusal>,
    ) -> Result<usize, Refusal> {
        let (document, model) = (self.sound_document()?, self.model.clone());
        if self.is_stopped {
            return Err(Refusal::invalid("the run has stopped"));
        }
        let was_outdated = self.catch_up()?;
        // To know which items rested on these answers, it takes what was proved with them.
        let before = Gist::of(&model, &*learn::conclude(&model, &self.log.answers().records, &Stop::default()));
        let situation =
            Situation { document: &document, model: &model, answers: self.log.answers(), worded: &self.worded };
        let taken =
            choose(&situation).and_then(|chosen| Ok(self.log.remove(&model, &chosen.lines).map(|()| chosen)?));
        if let Ok(Withdrawal { parts, .. }) = &taken {
            let ids = parts.iter().filter_map(|part| model.basis.find(&model, part));
            ids.for_each(|id| self.once_proved.grow_and_insert(id.index()));
            let same = model.learned.iter().filter(|item| !parts.is_empty() && item.parts == *parts);
            self.once_stated.extend(same.map(|item| squeezed(model.body_of(item))));
        }
        if taken.is_ok() || was_outdated {
            self.remember(&before);
            self.restart(taken.as_ref().ok().and_then(|chosen| chosen.first.clone()));
        }
        taken.map(|chosen| chosen.lines.len())
    }

    pub fn add_entry(&mut self, entry: &str) -> Result<(), Refusal> {
        let (entry, model) = (entry.trim().trim_end_matches(';'), self.sound_document()?.model.clone());
        if let Some(language) = model.language.as_ref().filter(|language| language.file != FileId::MAIN) {
            let path = model.sources.file(language.file).path.display();
            return Err(Refusal::invalid(format!("the `language` block is in {path}; add `{entry};` there")));
        }
        if !rewrite::is_one_entry(entry) {
            return Err(Refusal::invalid(format!(
                "cannot add `{entry}`: it must be one whole entry, without a comment"
            )));
        }
        Basis::of_entry(&model, entry)
            .map_err(|problem| Refusal::invalid(format!("cannot add `{entry}`: {problem}")))?;
        if !self.entries.iter().any(|waiting| waiting == entry) {
            self.entries.push(entry.to_owned());
        }
        self.version += 1;
        Ok(())
    }

    pub fn rename(&mut self, text: &str, old: &str, new: &str) -> Result<(), Refusal> {
        let renamed = self.log.rename(&self.setup.sources(text.to_owned()), old, new);
        if self.learner.is_some() {
            // Answers go on coming under the old name until the edit arrives, so the file goes back to it for now.
            return Ok(renamed.and_then(|()| self.log.load(&self.model))?);
        }
        self.log.release();
        Ok(renamed?)
    }

    pub fn records(&self) -> (Arc<Sketch>, Vec<Record>) {
        (self.model.clone(), self.log.answers().records.clone())
    }

    /// The latest text, provided that it has no errors and the run has not failed.
    pub fn sound_document(&self) -> Result<Arc<Document>, Refusal> {
        match (&self.document, &self.pause, &self.phase) {
            (_, _, Phase::Failed(reason)) => Err(Refusal::Storage(reason.clone())),
            (Some(document), None, _) => Ok(document.clone()),
            (_, error, _) => {
                Err(Refusal::invalid(format!("mend the model first: {}", error.as_deref().unwrap_or_default())))
            }
        }
    }
}

/// The workers' events.
impl Owner {
    pub fn take(&mut self, event: Event) {
        let internal = |cause| format!("internal error: {cause}. The answers so far are kept");
        match event {
            Event::Learner(generation, _) if generation != self.generation => {}
            Event::Learner(_, learner::Event::Reported(report)) => self.take_report(*report),
            Event::Learner(_, learner::Event::Panicked(cause)) => self.fail(internal(cause)),
            Event::Scribe(_) if self.is_closed => {}
            Event::Scribe(scribe::Event::Read(reading)) => self.take_reading(reading),
            Event::Scribe(scribe::Event::Planned(plan)) => self.take_plan(plan),
            Event::Scribe(scribe::Event::Panicked { cause, text_number }) => {
                self.fail(internal(cause));
                // The same brief would only make it panic again.
                (self.gist, self.text_number, self.briefed) = (None, text_number, self.version);
                self.plan = Plan { version: self.version, ..Plan::default() };
            }
        }
    }

    fn take_report(&mut self, Report { counts, gist, phase }: Report) {
        (self.progress.candidates, self.progress.open) = counts;
        if let Some(mut gist) = gist {
            self.remember(&gist);
            gist.unconfirmed.difference_with(&self.once_proved);
            gist.learned.unconfirmed.retain(|text| !self.once_stated.contains(&squeezed(text)));
            self.gist = Some(Arc::new(gist));
            self.version += 1;
        }
        if let Some(Phase::Asking(asked)) = &phase
            && !asked.question.rules().is_empty()
        {
            self.worded.insert(asked.question.clone());
        }
        if let Some(phase) = phase {
            self.phase = phase;
        }
    }

    /// Notes what is proved, so that its items go once no answer covers them any more.
    fn remember(&mut self, gist: &Gist) {
        self.once_proved.union_with(&gist.proved);
        self.once_stated.extend(gist.learned.rules.iter().map(|rule| squeezed(&rule.text)));
    }

    fn take_reading(&mut self, Reading { text_number, document, change }: Reading) {
        self.pause = document.as_ref().err().cloned().flatten();
        if let Ok(document) = document {
            if change != Change::None {
                self.switch_model(document.model.clone(), change);
            }
            if self.document.as_ref().is_none_or(|previous| previous.outdated.is_empty()) {
                self.notices.extend(document.notice());
            }
            self.document = Some(document);
        }
        self.text_number = text_number;
        self.version += 1;
    }

    fn switch_model(&mut self, model: Arc<Sketch>, change: Change) {
        // What was learned is about another model.
        self.gist = None;
        if self.is_stopped {
            return self.take_model(model);
        }
        self.once_proved.clear();
        if let Err(error) = self.load_answers(&model) {
            return self.fail(error.to_string());
        }
        let first = match &self.phase {
            Phase::Asking(asked) if change == Change::Wording => self.carry_over(asked, &model),
            _ => None,
        };
        self.take_model(model);
        self.restart(first);
    }

    /// The open question, for a model that differs only in its wording.
    fn carry_over(&self, asked: &Arc<Asked>, model: &Sketch) -> Option<Arc<Asked>> {
        let is_answered = self.log.answers().records.iter().any(|record| record.question == asked.question);
        if is_answered || asked.conflict.is_some() || !still_reads_true(model, &asked.question) {
            return None;
        }
        let is_unchanged = asked.to_json(&self.model) == asked.to_json(model);
        Some(if is_unchanged { asked.clone() } else { Arc::new(Asked { id: new_id(), ..Asked::clone(asked) }) })
    }

    fn take_plan(&mut self, plan: Plan) {
        self.entries.retain(|entry| !plan.entries_found.contains(entry));
        self.plan = plan;
        // An editor keeps a finished run for as long as the file is open, which must not shut out the terminal.
        let has_converged = matches!(&self.phase, Phase::Ended(end) if matches!(**end, End::Converged));
        if has_converged && self.is_current() && self.plan.edits.is_empty() {
            self.log.release();
        }
    }
}

/// What goes out after each request and event.
impl Owner {
    pub fn brief_the_scribe(&mut self) {
        if std::mem::replace(&mut self.briefed, self.version) != self.version {
            self.scribe.brief(Brief {
                version: self.version,
                model: self.model.clone(),
                start: self.start.clone(),
                document: self.document.clone(),
                is_paused: self.pause.is_some(),
                has_failed: matches!(self.phase, Phase::Failed(_)),
                gist: self.gist.clone(),
                entries: self.entries.clone(),
                answers: self.progress.answers,
                learned_before: self.learned_before.clone(),
            });
        }
    }

    pub fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notices)
    }

    fn is_current(&self) -> bool {
        let awaits_gist = self.gist.is_none() && self.learner.is_some() && self.pause.is_none();
        self.plan.version == self.version && !awaits_gist
    }

    pub fn snapshot(&self) -> Snapshot {
        let phase = match &self.pause {
            _ if self.is_stopped => Phase::Stopped,
            Some(error) => Phase::Paused(error.clone()),
            None => self.phase.clone(),
        };
        let state = State {
            phase,
            model: self.model.clone(),
            text_model: self.document.as_ref().map(|document| document.model.clone()),
            progress: self.progress,
            learned: self.plan.learned.clone(),
            sentences: self.plan.sentences.clone(),
            remarks: self.plan.remarks.clone(),
            just_learned: self.plan.just_learned.clone(),
            is_current: self.is_current(),
            is_written: self.is_current() && self.pause.is_none() && self.gist.is_some() && self.plan.edits.is_empty(),
            answers_path: self.answers_path.clone(),
        };
        let is_planned = self.plan.version == self.version;
        Snapshot { state, edits: self.plan.edits.clone(), text_number: self.text_number, is_planned }
    }
}
