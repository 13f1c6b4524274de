//! "It is always the same number", as one explanation. It is written as an upper and a lower limit, but a user who has
//! one of those in mind often has the other too, so the two together are far likelier than their product.

use itertools::Itertools;

use super::evidence::Rejection;
use super::findings::Findings;
use crate::learn::tuning::search::EQUALITY_ODDS;

/// They are numbered on from the candidates.
pub struct Equalities {
    /// By measure.
    ids: Vec<Option<u32>>,
    /// The strictest band of each side that may hold.
    sides: Vec<[usize; 2]>,
    pub odds: Vec<f32>,
}

impl Equalities {
    pub fn new(findings: &Findings<'_>, odds: &[f32]) -> Self {
        let (pool, evidence) = (&findings.pool, &findings.evidence);
        let mut found = Self { ids: vec![None; pool.measures.len()], sides: Vec::new(), odds: Vec::new() };
        for (at, measure) in pool.measures.iter().enumerate() {
            let side = |sign| {
                let bands = measure
                    .candidates
                    .clone()
                    .filter(|&id| pool.candidates[id].band().is_some_and(|it| it.sign == sign));
                bands.filter(|&id| odds[id] > 0.0 && evidence.standings[id].strikes == 0).collect_vec()
            };
            let (upper, lower) = (side(1), side(-1));
            let (Some(&least), Some(&most)) = (upper.first(), lower.first()) else { continue };
            // Once two values have been accepted, no number is left.
            let (from, to) = (evidence.strictest(pool, least), -evidence.strictest(pool, most));
            let possible = upper.iter().filter(|&&id| evidence.strictest(pool, id) <= to);
            let sum: f32 = possible.map(|&id| odds[id]).sum();
            if from <= to && sum > 0.0 {
                found.ids[at] = Some((odds.len() + found.odds.len()) as u32);
                found.sides.push([least, most]);
                found.odds.push(EQUALITY_ODDS * sum);
            }
        }
        found
    }

    /// `members`, and the equalities of the bands among them.
    pub fn beside(&self, findings: &Findings<'_>, members: &[u32], is_apt: impl Fn(&u32) -> bool) -> Vec<u32> {
        let candidates = members.iter().filter(|id| is_apt(id)).map(|&id| &findings.pool.candidates[id as usize]);
        let own = candidates.filter(|it| it.band().is_some()).filter_map(|it| self.ids[it.measure]).dedup();
        members.iter().copied().chain(own).collect()
    }

    /// All that would explain a no.
    pub fn explaining(&self, findings: &Findings<'_>, Rejection { suspects, foreseen, .. }: &Rejection) -> Vec<u32> {
        let is_apt =
            |id: &u32| findings.evidence.standings[*id as usize].strikes == 0 && foreseen.binary_search(id).is_err();
        self.beside(findings, suspects, is_apt)
    }

    /// Hands the need of each equality to its two sides.
    pub fn share_out(&self, needs: &mut Vec<f32>) {
        let own = needs.split_off(needs.len() - self.odds.len());
        for (sides, need) in self.sides.iter().zip(own) {
            sides.iter().for_each(|&id| needs[id] = (needs[id] + need).min(1.0));
        }
    }
}
