//! Weighted sums: small ones become adders, and the others go to a propagator.

use batsat::Lit;

use super::circuit::{always, constant};
use super::numbers::{Number, Numbers};
use super::propagate::Ladder;
use super::unary::Wide;
use crate::model::Domain;

/// The most pairs of values in all the adders of a sum. Adders give the search partial sums to learn about, which
/// pays most for counts.
const MOST_PAIRS: u64 = 400;
const MOST_PAIRS_IN_A_COUNT: u64 = 2_500;
/// Comparing two numbers takes a clause for each value.
const MOST_VALUES_COMPARED: u64 = 64;
/// The propagator calculates in 64 bits.
const MAX_MAGNITUDE: Wide = 1 << 60;

/// Numbers with their factors, none of which is 0.
pub type Addends<'a> = &'a [(Number, Wide)];

/// Of the sum that adders would give.
struct Cost {
    values: u64,
    width: u64,
    pairs: u64,
}

impl Numbers {
    /// `None` when a number has no unary form.
    fn adder_cost(&self, addends: Addends) -> Option<Cost> {
        if let [(number, factor)] = *addends {
            let (low, high) = self.bounds(number);
            let width = u64::try_from((high - low).saturating_mul(factor.abs())).unwrap_or(u64::MAX);
            return Some(Cost { values: self.unary(number)?.values().len() as u64, width, pairs: 0 });
        }
        let (left, right) = addends.split_at(addends.len() / 2);
        let (left, right) = (self.adder_cost(left)?, self.adder_cost(right)?);
        let (width, pairs) = (left.width.saturating_add(right.width), left.values.saturating_mul(right.values));
        let values = pairs.min(width.saturating_add(1));
        Some(Cost { values, width, pairs: pairs.saturating_add(left.pairs).saturating_add(right.pairs) })
    }

    fn adders_are_small(&self, addends: Addends) -> Option<bool> {
        let cost = self.adder_cost(addends)?;
        Some(cost.pairs <= if cost.width <= addends.len() as u64 { MOST_PAIRS_IN_A_COUNT } else { MOST_PAIRS })
    }

    pub fn is_unary_sum(&self, addends: Addends) -> bool {
        addends.iter().all(|&(number, _)| self.unary(number).is_some())
    }

    fn fits_propagator(&self, addends: Addends) -> bool {
        let magnitude = |&(number, factor): &(Number, Wide)| {
            let (low, high) = self.bounds(number);
            // The bits of a binary number reach up to twice as far as its bounds.
            (2 * low.abs().max(high.abs()) + 2).saturating_mul(factor.saturating_abs())
        };
        addends.iter().map(magnitude).fold(0, Wide::saturating_add) <= MAX_MAGNITUDE
    }

    /// Whether a propagator should compare the sum with a constant.
    pub fn suits_propagator(&self, addends: Addends, is_equality: bool) -> bool {
        if addends.len() < 2 || !self.fits_propagator(addends) {
            return false;
        }
        let values = |number| self.unary(number).map(|unary| unary.values().len() as u64);
        match *addends {
            [(a, _), (b, _)] if let Some((a, b)) = values(a).zip(values(b)) => {
                !is_equality && a.min(b) > MOST_VALUES_COMPARED
            }
            [(_, 1), (_, -1)] | [(_, -1), (_, 1)] => false,
            _ => self.adders_are_small(addends) != Some(true),
        }
    }

    fn sum_bounds(&self, addends: Addends) -> (Wide, Wide) {
        addends.iter().fold((0, 0), |(least, most), &(number, factor)| {
            let (low, high) = self.bounds(number);
            (least + (low * factor).min(high * factor), most + (low * factor).max(high * factor))
        })
    }

    /// Makes `sign` times the sum at most `limit` whenever `guard` holds. The sum has to suit the propagator.
    pub fn impose_sum_at_most(&mut self, guard: Lit, addends: Addends, sign: Wide, mut limit: Wide) {
        let mut terms: Vec<(Ladder, i64)> = Vec::new();
        for &(number, factor) in addends {
            let ladders = self.ladders(number);
            terms.extend(ladders.into_iter().map(|(ladder, weight)| (ladder, (weight * factor * sign) as i64)));
        }
        limit = limit.clamp(-2 * MAX_MAGNITUDE, 2 * MAX_MAGNITUDE);
        self.circuit.count_memory(terms.len());
        self.circuit.propagators().add_linear(guard, terms, limit as i64);
    }

    /// True exactly when the sum is at most `limit`. The sum has to suit the propagator.
    pub fn sum_at_most(&mut self, addends: Addends, limit: Wide) -> Lit {
        let (least, most) = self.sum_bounds(addends);
        if limit < least || most <= limit {
            return constant(most <= limit);
        }
        let key = (addends.to_vec(), limit);
        if let Some(&lit) = self.limited_sums.get(&key) {
            return lit;
        }
        let lit = self.circuit.fresh(self.hinted_sum(addends) <= limit);
        self.impose_sum_at_most(lit, addends, 1, limit);
        self.impose_sum_at_most(!lit, addends, -1, -limit - 1);
        self.limited_sums.insert(key, lit);
        lit
    }

    fn hinted_sum(&self, addends: Addends) -> Wide {
        addends.iter().map(|&(number, factor)| self.hinted(number) * factor).sum()
    }

    /// The sum as a number, in unary form if it has at most `max_unary` values.
    pub fn total(&mut self, addends: Addends, max_unary: u64) -> Number {
        if let Some(&total) = self.totals.get(addends) {
            return total;
        }
        if addends.len() > 1
            && self.is_unary_sum(addends)
            && self.fits_propagator(addends)
            && self.adders_are_small(addends) == Some(false)
            && let (least, most) = self.sum_bounds(addends)
            && most - least < Wide::from(max_unary)
        {
            let total = self.variable(&Domain::range(least as i64, most as i64), self.hinted_sum(addends), true);
            let equation = [addends, &[(total, -1)]].concat();
            [1, -1].into_iter().for_each(|sign| self.impose_sum_at_most(always(), &equation, sign, 0));
            self.totals.insert(addends.to_vec(), total);
            return total;
        }
        let scaled: Vec<_> = addends.iter().map(|&(number, factor)| self.affine(number, factor, 0)).collect();
        self.sum(&scaled)
    }
}
