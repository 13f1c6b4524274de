//! Which constraints on one scope mean the same, and which are constant.
//!
//! Only a proof merges or drops: equal normal forms, equal truth tables, or a search that runs to its end. Samples
//! just tell which proofs are not worth trying. When no proof is found both constraints stay, which is harmless.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use rustc_hash::FxHashMap;

use super::normal::{NormalForm, Normaliser};
use crate::model::{CompareOp, Domain, Term, Value, VarId};
use crate::reason::tuples;

const SAMPLES: usize = u128::BITS as usize;
const LARGEST_TABLE: u64 = 1 << 16;
/// On wider scopes, a constraint is compared with this many others that agree on the samples.
const MOST_SEARCHES: usize = 8;
const MOST_BOXES: u64 = 2_000;
/// Nodes of terms that may be evaluated for one basis.
const ALLOWANCE: u64 = 60_000_000;

/// `None` when it always or never holds, and otherwise the first constraint with the same meaning.
pub type Class = Option<usize>;

pub struct Classifier {
    allowance: u64,
}

impl Default for Classifier {
    fn default() -> Self {
        Self { allowance: ALLOWANCE }
    }
}

const CONSTANTS: [&Term; 2] = [&Term::Bool(false), &Term::Bool(true)];

impl Classifier {
    /// `domains[i]` belongs to slot `i`.
    pub fn classify(&mut self, terms: &[&Term], domains: &[&Domain]) -> Vec<Class> {
        let terms = [&CONSTANTS, terms].concat();
        let mut normaliser = Normaliser::new(domains);
        let forms: Vec<NormalForm> = terms.iter().map(|term| normaliser.form(term)).collect();
        let mut by_form = FxHashMap::default();
        let mut first: Vec<usize> =
            forms.iter().enumerate().map(|(at, form)| *by_form.entry(form).or_insert(at)).collect();
        let mut are_distinct = |members: &[usize]| {
            let sums = members.iter().filter(|&&at| at >= CONSTANTS.len()).map(|&at| normaliser.exact_sum(&forms[at]));
            members.len() < 2 || sums.dedup().at_most_one().is_ok_and(|sum| sum != Some(None))
        };
        let open: Vec<usize> = (0..terms.len()).filter(|&at| first[at] == at).collect();
        if !are_distinct(&open) {
            for members in self.sampled_alike(&open, &terms, domains).iter().filter(|members| !are_distinct(members)) {
                self.prove_alike(members, &terms, domains, &mut first);
            }
        }
        first[CONSTANTS.len()..].iter().map(|&at| first[at].checked_sub(CONSTANTS.len())).collect()
    }

    fn can_afford(&mut self, term: &Term, evaluations: u64) -> bool {
        let left = self.allowance.checked_sub(term.size_and_height().0 * evaluations);
        self.allowance = left.unwrap_or(self.allowance);
        left.is_some()
    }

    /// The groups of `members` that agree on every sample, in order.
    fn sampled_alike(&mut self, members: &[usize], terms: &[&Term], domains: &[&Domain]) -> Vec<Vec<usize>> {
        if tuples(domains.iter().copied()) <= SAMPLES as u64 {
            return vec![members.to_vec()];
        }
        if !self.can_afford(CONSTANTS[0], (SAMPLES * domains.iter().map(|it| it.ranges().len()).sum::<usize>()) as u64)
        {
            return Vec::new();
        }
        let mut random = Pcg32::seed_from_u64(0);
        let mut draw = |domain: &&Domain| domain.nth(random.random_range(0..domain.size())).unwrap_or_default();
        let samples: Vec<Value> = domains.iter().cycle().take(SAMPLES * domains.len()).map(&mut draw).collect();
        let fingerprint = |term: &Term| {
            let bits = samples.chunks(domains.len()).map(|row| term.holds(&|slot| row[slot.index()]));
            bits.fold(0u128, |bits, bit| bits << 1 | u128::from(bit))
        };
        let affordable = members.iter().filter(|&&at| self.can_afford(terms[at], SAMPLES as u64));
        let sorted: Vec<(u128, usize)> = affordable.map(|&at| (fingerprint(terms[at]), at)).sorted().collect();
        sorted.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|&(_, at)| at).collect()).collect()
    }

    fn prove_alike(&mut self, members: &[usize], terms: &[&Term], domains: &[&Domain], first: &mut [usize]) {
        let rows = tuples(domains.iter().copied());
        let mut by_table = FxHashMap::default();
        let mut distinct: Vec<usize> = Vec::new();
        for &at in members {
            if rows <= LARGEST_TABLE {
                if self.can_afford(terms[at], rows) {
                    first[at] = *by_table.entry(truth_table(terms[at], domains)).or_insert(at);
                }
            } else if let Some(&earlier) = distinct.iter().find(|&&it| self.never_differ(terms[it], terms[at], domains))
            {
                first[at] = earlier;
            } else if distinct.len() < MOST_SEARCHES {
                distinct.push(at);
            }
        }
    }

    /// Halves the domains until bounds show that the two agree in every box.
    fn never_differ(&mut self, a: &Term, b: &Term, domains: &[&Domain]) -> bool {
        let truth = |term: &Term| Term::Not(Box::new(term.clone()));
        let differ = Term::compare(CompareOp::Ne, truth(a), truth(b));
        let mut boxes: Vec<Vec<(Value, Value)>> = vec![domains.iter().filter_map(|domain| domain.bounds()).collect()];
        for _ in 0..MOST_BOXES {
            let Some(bounds) = boxes.pop() else { return true };
            if !self.can_afford(&differ, 8) {
                return false;
            }
            let estimate = differ.estimate(&|slot: VarId| bounds[slot.index()]);
            if estimate.never_holds() {
                continue;
            }
            if differ.holds(&|slot| bounds[slot.index()].0) || estimate.may_overflow {
                return false;
            }
            let Some(widest) = bounds.iter().position_max_by_key(|(low, high)| high - low) else { return false };
            let (low, high) = bounds[widest];
            let middle = low + (high - low) / 2;
            for half in [Domain::range(middle + 1, high), Domain::range(low, middle)].iter().filter(|_| low < high) {
                if let Some(half) = half.intersection(domains[widest]).bounds() {
                    let mut bounds = bounds.clone();
                    bounds[widest] = half;
                    boxes.push(bounds);
                }
            }
        }
        false
    }
}

fn truth_table(term: &Term, domains: &[&Domain]) -> FixedBitSet {
    let mut table = FixedBitSet::with_capacity(tuples(domains.iter().copied()) as usize);
    let mut rest: Vec<_> = domains.iter().map(|domain| domain.values().cycle()).collect();
    let mut row: Vec<Value> = rest.iter_mut().filter_map(Iterator::next).collect();
    for at in 0..table.len() {
        table.set(at, term.holds(&|slot| row[slot.index()]));
        for (value, rest) in row.iter_mut().zip(&mut rest) {
            let previous = std::mem::replace(value, rest.next().unwrap_or_default());
            if previous < *value {
                break;
            }
        }
    }
    table
}
