//! `cumulative` by its time table: a task surely runs from its latest start to its earliest end. These parts add
//! up to a least load, and no task may run where that leaves it no room. Each reason is about one moment.

use std::cell::OnceCell;

use batsat::Lit;
use batsat::theory::TheoryArg;

use super::bounds::{Bounds, Ladder};
use super::{Deductions, truth};

pub struct Task {
    pub start: Ladder,
    pub duration: Ladder,
    pub need: Ladder,
}

/// It holds whenever `guard` does.
pub struct Cumulative {
    pub guard: Lit,
    pub tasks: Vec<Task>,
    pub capacity: Ladder,
}

/// A task that takes some time and some of the resource, with its least duration and need.
struct Job<'t> {
    task: &'t Task,
    earliest: i64,
    latest: i64,
    duration: i64,
    need: i64,
}

/// A time, without its end, in which the same jobs surely run.
struct Stretch {
    from: i64,
    until: i64,
    load: i64,
    /// The neediest first.
    jobs: OnceCell<Vec<usize>>,
}

struct TimeTable<'t> {
    cumulative: &'t Cumulative,
    bounds: &'t Bounds,
    jobs: Vec<Job<'t>>,
    stretches: Vec<Stretch>,
    capacity: i64,
}

impl Job<'_> {
    fn surely_runs_at(&self, moment: i64) -> bool {
        self.latest <= moment && moment < self.earliest + self.duration
    }

    fn size(&self, bounds: &Bounds) -> [Lit; 2] {
        [bounds.at_least(self.task.duration, self.duration), bounds.at_least(self.task.need, self.need)]
    }
}

impl Cumulative {
    pub(super) fn ladders(&self) -> impl Iterator<Item = Ladder> {
        self.tasks.iter().flat_map(|task| [task.start, task.duration, task.need]).chain([self.capacity])
    }

    /// Gives the steps taken.
    pub(super) fn propagate(&self, bounds: &Bounds, search: &mut TheoryArg, out: &mut Deductions) -> u64 {
        if truth(search, self.guard) != Some(true) {
            return 1;
        }
        let (table, listed) = (TimeTable::new(self, bounds), out.listed.len());
        if table.raise_capacity(search, out) {
            let mut open = table.jobs.iter().filter(|job| job.earliest < job.latest);
            open.all(|job| table.delay(job, search, out) && table.advance(job, search, out));
        }
        (16 * self.tasks.len() + 4 * (out.listed.len() - listed)) as u64
    }
}

impl<'t> TimeTable<'t> {
    fn new(cumulative: &'t Cumulative, bounds: &'t Bounds) -> Self {
        let job = |task: &'t Task| {
            let (earliest, latest) = bounds.of(task.start);
            Job { task, earliest, latest, duration: bounds.of(task.duration).0, need: bounds.of(task.need).0 }
        };
        let jobs: Vec<Job> = cumulative.tasks.iter().map(job).filter(|it| it.duration > 0 && it.need > 0).collect();
        let sure = jobs.iter().filter(|job| job.surely_runs_at(job.latest));
        let mut steps: Vec<_> =
            sure.flat_map(|it| [(it.latest, it.need), (it.earliest + it.duration, -it.need)]).collect();
        steps.sort_unstable();
        let (mut stretches, mut load) = (Vec::new(), 0);
        for pair in steps.windows(2) {
            load += pair[0].1;
            if pair[0].0 < pair[1].0 && load > 0 {
                stretches.push(Stretch { from: pair[0].0, until: pair[1].0, load, jobs: OnceCell::new() });
            }
        }
        Self { cumulative, bounds, jobs, stretches, capacity: bounds.of(cumulative.capacity).1 }
    }

    /// Why the load at `moment`, which lies in `stretch`, is at least `load`.
    fn load_reason(&self, stretch: &'t Stretch, moment: i64, mut load: i64) -> impl Iterator<Item = Lit> {
        let running = stretch.jobs.get_or_init(|| {
            let mut running: Vec<_> = (0..self.jobs.len()).filter(|&at| self.jobs[at].surely_runs_at(moment)).collect();
            running.sort_by_key(|&at| -self.jobs[at].need);
            running
        });
        let enough = running.iter().map(|&at| &self.jobs[at]).take_while(move |job| {
            let is_needed = load > 0;
            load -= job.need;
            is_needed
        });
        let runs = move |job: &Job| {
            let (start, [duration, need]) = (job.task.start, job.size(self.bounds));
            [self.bounds.at_most(start, moment), self.bounds.at_least(start, moment - job.duration + 1), duration, need]
        };
        enough.flat_map(runs).chain([self.cumulative.guard])
    }

    /// Like the two below, it gives `false` on a contradiction.
    fn raise_capacity(&'t self, search: &mut TheoryArg, out: &mut Deductions) -> bool {
        let Some(peak) = self.stretches.iter().max_by_key(|stretch| stretch.load) else { return true };
        let load = peak.load.min(self.capacity + 1);
        load <= self.bounds.of(self.cumulative.capacity).0 || {
            let reason = out.list(self.load_reason(peak, peak.from.midpoint(peak.until - 1), load));
            out.deduce(search, self.bounds.at_least(self.cumulative.capacity, load), reason)
        }
    }

    fn has_no_room(&self, job: &Job, stretch: &Stretch) -> bool {
        stretch.load + job.need > self.capacity && !job.surely_runs_at(stretch.from)
    }

    /// Why `job` cannot run at `moment`.
    fn no_room_reason(&self, job: &Job, stretch: &'t Stretch, moment: i64) -> impl Iterator<Item = Lit> {
        let capacity = self.bounds.at_most(self.cumulative.capacity, self.capacity);
        self.load_reason(stretch, moment, self.capacity - job.need + 1).chain(job.size(self.bounds)).chain([capacity])
    }

    fn delay(&'t self, job: &Job, search: &mut TheoryArg, out: &mut Deductions) -> bool {
        let (mut earliest, mut deduced) = (job.earliest, None);
        for stretch in &self.stretches[self.stretches.partition_point(|it| it.until <= job.earliest)..] {
            if stretch.from >= earliest + job.duration || earliest > job.latest {
                break;
            }
            while earliest < stretch.until && self.has_no_room(job, stretch) {
                let moment = stretch.until.min(earliest + job.duration) - 1;
                // The literals that a deduction implies are not yet set, so it stands in for them.
                let reaches = deduced.unwrap_or(self.bounds.at_least(job.task.start, moment - job.duration + 1));
                let reason = out.list(self.no_room_reason(job, stretch, moment).chain([reaches]));
                earliest = moment + 1;
                if !out.deduce(search, *deduced.insert(self.bounds.at_least(job.task.start, earliest)), reason) {
                    return false;
                }
            }
        }
        true
    }

    fn advance(&'t self, job: &Job, search: &mut TheoryArg, out: &mut Deductions) -> bool {
        let (mut latest, mut deduced) = (job.latest, None);
        let reached = self.stretches.partition_point(|it| it.from < job.latest + job.duration);
        for stretch in self.stretches[..reached].iter().rev() {
            if stretch.until <= latest || latest < job.earliest {
                break;
            }
            while latest + job.duration > stretch.from && self.has_no_room(job, stretch) {
                let moment = stretch.from.max(latest);
                let has_begun = deduced.unwrap_or(self.bounds.at_most(job.task.start, moment));
                let reason = out.list(self.no_room_reason(job, stretch, moment).chain([has_begun]));
                latest = moment - job.duration;
                if !out.deduce(search, *deduced.insert(self.bounds.at_most(job.task.start, latest)), reason) {
                    return false;
                }
            }
        }
        true
    }
}
