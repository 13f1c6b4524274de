//! How large a model may be, and the account of work that holds it to that.

use std::cell::Cell;

use super::{Code, Place, Problem, Value};

/// A model with everything that it includes, and its data.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;
/// Parsing takes time and memory by the token.
pub const MAX_TOKENS: usize = 2_500_000;
pub const MAX_FILES: usize = 1_000;
pub const MAX_VARIABLES: usize = 1_000_000;
/// The magnitude of a variable's values. It is Gecode's too, so an exported model runs.
pub const MAX_DOMAIN_VALUE: Value = i32::MAX as Value - 1;
/// The magnitude of any value on the way to a result.
pub const MAX_VALUE: Value = (1 << 62) - 1;
/// Counted before those of equal meaning are merged.
pub const MAX_CANDIDATES: u64 = 5_000_000;
/// A step is one expression evaluated, or some 20 bytes kept.
pub const MAX_STEPS: u64 = 20_000_000;
/// Of an expression with its definitions and calls written out. This bounds every recursion over terms.
pub const MAX_DEPTH: usize = 10_000;
/// Local names in scope at once, and functions of one name. Each use looks through them all.
pub const MAX_LOCALS: usize = 1_000;
pub const MAX_OVERLOADS: usize = 50;
/// More are not worth reading, or finding.
pub const MAX_PROBLEMS: usize = 200;

const STEPS_BETWEEN_POLLS: u64 = 1 << 14;

pub struct Budget<'a> {
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    cancelled: &'a dyn Fn() -> bool,
}

impl<'a> Budget<'a> {
    pub fn new(cancelled: &'a dyn Fn() -> bool) -> Self {
        Self { spent: Cell::new(0), next_poll: Cell::new(0), cancelled }
    }

    pub fn unhurried() -> Self {
        Self::new(&|| false)
    }

    /// Fails, blaming `item`, once the steps are used up. Cancelling uses them up.
    #[inline]
    pub fn spend(&self, steps: u64, item: Place) -> Result<(), Box<Problem>> {
        self.spent.set(self.spent.get().saturating_add(steps));
        if self.spent.get() < self.next_poll.get() { Ok(()) } else { self.poll(item) }
    }

    /// Notices a cancellation during work that another limit bounds.
    #[cold]
    pub fn poll(&self, item: Place) -> Result<(), Box<Problem>> {
        if (self.cancelled)() {
            self.spent.set(u64::MAX);
        }
        if self.is_exhausted() {
            let title = format!("the model takes more than {} steps to expand", amount(MAX_STEPS));
            let help = "the limit was passed in this item; use smaller ranges, or fewer loops inside one another";
            return Err(Box::new(Problem::new(Code::Limit, item, title).with_help(help)));
        }
        self.next_poll.set((self.spent.get() + STEPS_BETWEEN_POLLS).min(MAX_STEPS + 1));
        Ok(())
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent.get() > MAX_STEPS
    }
}

pub fn too_deep(place: Place) -> Problem {
    let title = format!("this is more than {MAX_DEPTH} levels deep once its definitions are written out");
    Problem::new(Code::Limit, place, title).with_help("shorten the chain of definitions, or use `sum` or `forall`")
}

pub fn overflow(place: Place) -> Problem {
    Problem::new(Code::Limit, place, "integer overflow: a value here can reach ±2^62")
        .with_help("use smaller numbers or domains")
}

/// A count in round words: "3 billion".
pub fn amount(count: u64) -> String {
    if count >= 1_000_000_000_000_000 {
        return "more than 1000 trillion".to_owned();
    }
    let units = [(1e12, "trillion"), (1e9, "billion"), (1e6, "million")];
    match units.into_iter().find(|&(unit, _)| count as f64 >= unit) {
        Some((unit, word)) => format!("{} {word}", (count as f64 / unit * 10.0).ceil() / 10.0),
        None => count.to_string(),
    }
}
