//! The end of a run, once no candidate is open.
//!
//! The result is then exact if the language was strong enough and every answer right. These steps test both.

use super::clash::Clash;
use super::review::Review;
use super::spot_check::Checker;
use super::{Ending, Halt, Interview, prune, spot_check};

pub fn run(interview: &mut Interview<'_, '_>) -> Result<Ending, Halt> {
    let clash = Clash::find(&interview.knowledge);
    let passed = interview.knowledge.history().spot_checks_passed();
    if !interview.has_asked && (passed > 0 || interview.options.spot_checks == 0) {
        // The same answers can prove another of several equivalent results, which is no reason to change the text.
        interview.knowledge.prefer_written();
    }
    match clash {
        // Constraints that clash imply all others, so pruning would keep only the unsound ones.
        Some(_) => interview.knowledge.drop_implied(),
        None => prune::leave_out_redundant(&mut interview.knowledge),
    }
    if passed < spot_check::wanted(interview.options, clash.as_ref()) {
        let mut checker = Checker::new(interview);
        // The spot checks come last, so one that was passed shows that the review is over, or was not wanted.
        if interview.options.ask.choice && passed == 0 {
            let mut review = Review::new(&interview.knowledge);
            if clash.is_none() {
                checker.explore(interview, review.cost(&interview.knowledge))?;
            }
            if let Some(conflict) = review.run(interview)? {
                return Ok(Ending::Conflict(conflict));
            }
        }
        checker.spot_check(interview, clash.as_ref())?;
    }
    Ok(clash.map_or(Ending::Converged, |clash| Ending::Impossible(clash.texts)))
}
