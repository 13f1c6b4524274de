//! `where` conditions that take the instances which do not hold out of a pattern.

use itertools::Itertools;
use smallvec::SmallVec;

use super::evaluate::Bindings;
use super::needs::Met;
use super::shape::{Loop, Pattern, Piece, Values};
use crate::model::{CompareOp, Domain, Model, Value};
use crate::rules::{Expr, Set};

const MOST_EXCEPTIONS: usize = 8;
/// Taking out an instance that does not hold is worth losing this many that do.
const WORTH: isize = 3;

pub struct Trial {
    /// The loops' values in each turn behind the instance.
    pub turns: SmallVec<[Values; 2]>,
    /// `None` if it does not hold.
    pub met: Option<Met>,
}

/// Values of some loops, by their place in `Pattern::loops`, that are not to occur together.
type Exception = SmallVec<[(usize, Value); 4]>;

impl Trial {
    fn is_under(&self, exception: &Exception) -> bool {
        self.turns.iter().any(|values| exception.iter().all(|&(at, value)| values[at] == value))
    }
}

/// A filter for `pattern` that leaves only instances that hold. It removes the others from `trials`.
pub fn filter(model: &Model, pattern: &Pattern, trials: &mut Vec<Trial>) -> Option<Piece> {
    let loops = pattern.loops();
    let outer = loops.iter().filter(|each| !each.is_inner).count();
    let mut failing = trials.iter().filter(|trial| trial.met.is_none()).count();
    let mut exceptions: Vec<Exception> = Vec::new();
    while let Some(failed) = trials.iter().find(|trial| trial.met.is_none()) {
        let options = failed.turns.iter().flat_map(|values| {
            let all = || values.iter().copied().enumerate();
            all().map(|one| Exception::from_slice(&[one])).chain([all().take(outer).collect(), all().collect()])
        });
        let effect = |exception: Exception| {
            let under = trials.iter().filter(|trial| trial.is_under(&exception));
            let (gone, lost) = under.fold((0, 0), |(gone, lost), trial| match &trial.met {
                None => (gone + 1, lost),
                Some(met) => (gone, lost + met.len()),
            });
            (lost as isize - WORTH * gone as isize, exception.len(), gone, exception)
        };
        let (_, _, gone, best) = options.filter(|exception| !exception.is_empty()).unique().map(effect).min()?;
        if exceptions.len() == MOST_EXCEPTIONS || 2 * gone * (MOST_EXCEPTIONS - exceptions.len()) < failing {
            return None;
        }
        trials.retain(|trial| !trial.is_under(&best));
        failing -= gone;
        exceptions.push(best);
    }

    let (singles, tuples): (Vec<_>, Vec<_>) = exceptions.into_iter().partition(|exception| exception.len() == 1);
    let mut piece = Piece::default();
    for (at, values) in &singles.iter().map(|exception| exception[0]).sorted().chunk_by(|&(at, _)| at) {
        let (condition, cost) = avoiding(model, loops[at], values.map(|(_, value)| value).collect());
        piece.filter.push(condition);
        piece.cost += cost;
    }
    for exception in tuples {
        let equalities =
            exception.iter().map(|&(at, value)| loops[at].variable().equals(Expr::Literal(value, loops[at].kind)));
        piece.filter.push(Expr::Not(Box::new(Expr::All(equalities.collect()))));
        piece.cost += 6;
    }
    Some(piece)
}

/// That a loop takes none of `values`, and the cost of saying so.
fn avoiding(model: &Model, each: &Loop, values: Domain) -> (Expr, u32) {
    let compare = |op: CompareOp, value: Value| (each.variable().compare(op, Expr::Literal(value, each.kind)), 3);
    let range = each.range.ranges(Bindings { model, loops: &[], vars: &[] });
    let ends = range.and_then(|ranges| Domain::from_ranges(ranges).bounds());
    match (values.ranges(), ends) {
        (&[(low, high)], _) if low == high => compare(CompareOp::Ne, low),
        (&[(low, high)], Some((first, _))) if low == first => compare(CompareOp::Gt, high),
        (&[(low, high)], Some((_, last))) if high == last => compare(CompareOp::Lt, low),
        _ => {
            let text = format!("{{{}}}", values.values().map(|value| model.value_text(each.kind, value)).join(", "));
            let cost = 2 + 2 * values.size() as u32;
            (Expr::Not(Box::new(each.variable().within(Set::Named(text, values)))), cost)
        }
    }
}
