//! Finds the candidates that an assignment *dooms*: it shows only some of their variables, and leaves them no way to
//! hold. With `a + b + c <= 10` in mind, a person may say no to `a = 8, b = 8`, or wait for `c`.

use std::cell::{OnceCell, RefCell};

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Index, Mask};
use crate::learn::assignment::Assignment;
use crate::learn::tuning::listed::MOST_REMEMBERED;
use crate::model::{Value, VarId};
use crate::reason::{can_hold, is_rescued_by};

/// With fewer variables, a person judges a constraint only when all of them are shown.
pub const WIDE: usize = 3;

/// The value of each slot, if it has one.
type Shown = SmallVec<[Option<Value>; 4]>;

/// What has been worked out for one family of chunks.
#[derive(Default)]
pub struct Dooms {
    /// By slot, the candidates that cannot be doomed while that slot has no value.
    rescued: OnceCell<Vec<Mask>>,
    /// The candidates that have been tried, and those of them that are doomed.
    remembered: RefCell<FxHashMap<Shown, (Mask, Mask)>>,
}

impl Index<'_> {
    /// The wide chunks that have some but not all of their variables among `vars`, and whose candidates in `among`
    /// could be doomed by values for these. `vars` and the result are ascending.
    pub fn straddling(&self, vars: &[VarId], among: impl Fn(usize) -> Mask) -> Vec<usize> {
        let is_shown = |var: VarId| vars.binary_search(&var).is_ok();
        let chunks = vars.iter().flat_map(|&var| self.wide_containing(var));
        chunks.filter(|&chunk| self.at_risk(chunk, among(chunk), is_shown) != 0).sorted_unstable().dedup().collect()
    }

    pub fn wide_containing(&self, var: VarId) -> impl Iterator<Item = usize> + '_ {
        self.wide[var.index()].iter().map(|&chunk| chunk as usize)
    }

    /// Those candidates of `among` that `assignment` dooms. There are none if it has all of the chunk's variables.
    pub fn doomed(&self, chunk: usize, among: Mask, assignment: &Assignment) -> Mask {
        let among = self.at_risk(chunk, among, |var| assignment.has(var));
        if among == 0 {
            return 0;
        }
        let chunk = &self.chunks[chunk];
        let shown: Shown = chunk.vars.iter().map(|&var| assignment.get(var)).collect();
        let mut remembered = self.families[chunk.family as usize].dooms.remembered.borrow_mut();
        if remembered.len() > MOST_REMEMBERED {
            remembered.clear();
        }
        let (tried, doomed) = remembered.entry(shown).or_default();
        if among & !*tried != 0 {
            let slots = (0..chunk.vars.len() as u32).map(VarId).collect_vec();
            let var = |slot: VarId| chunk.vars[slot.index()];
            *doomed |= chunk.select(among & !*tried, |id| {
                let term = &self.basis.relation(id).term;
                !can_hold(term, &slots, |slot| assignment.get(var(slot)), |slot| self.domains.of(var(slot)))
            });
            *tried |= among;
        }
        *doomed & among
    }

    fn at_risk(&self, chunk: usize, among: Mask, is_shown: impl Fn(VarId) -> bool) -> Mask {
        let chunk = &self.chunks[chunk];
        if among == 0 || chunk.vars.iter().all(|&var| is_shown(var)) {
            return 0;
        }
        let rescued = self.families[chunk.family as usize].dooms.rescued.get_or_init(|| {
            let domain_of = |slot: VarId| self.domains.of(chunk.vars[slot.index()]);
            let by =
                |slot| chunk.select(chunk.all, |id| is_rescued_by(&self.basis.relation(id).term, slot, &domain_of));
            (0..chunk.vars.len() as u32).map(VarId).map(by).collect()
        });
        chunk.vars.iter().zip(rescued).filter(|&(&var, _)| !is_shown(var)).fold(among, |left, (_, mask)| left & !mask)
    }
}
