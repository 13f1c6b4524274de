//! Integers with few values: one literal for each `x = v` and each `x >= v`.

use batsat::Lit;

use super::circuit::{Circuit, always, hint, never};

/// Wider than the model's values, so that rearranging a sum cannot overflow.
pub type Wide = i128;

#[derive(Clone, Debug)]
pub struct Unary {
    /// Ascending, never empty.
    values: Vec<Wide>,
    equal: Vec<Lit>,
    at_least: Vec<Lit>,
}

impl Unary {
    pub fn new(circuit: &mut Circuit, mut values: Vec<Wide>, hinted: Wide) -> Self {
        values.sort_unstable();
        values.dedup();
        let mut at_least = vec![always()];
        at_least.extend(values[1..].iter().map(|&value| circuit.fresh(hinted >= value)));
        let mut equal = Vec::with_capacity(values.len());
        for (at, &reached) in at_least.iter().enumerate() {
            equal.push(match at_least.get(at + 1) {
                None => reached,
                Some(&passed) if at == 0 => !passed,
                Some(&passed) => {
                    let exact = circuit.fresh(hinted == values[at]);
                    circuit.clause([!passed, reached]);
                    circuit.clause([!exact, reached]);
                    circuit.clause([!exact, !passed]);
                    circuit.clause([exact, !reached, passed]);
                    exact
                }
            });
        }
        Self { values, equal, at_least }
    }

    pub fn from_bool(lit: Lit) -> Self {
        Self { values: vec![0, 1], equal: vec![!lit, lit], at_least: vec![always(), lit] }
    }

    pub fn values(&self) -> &[Wide] {
        &self.values
    }

    /// For each value, the literal that says it is reached.
    pub fn thresholds(&self) -> &[Lit] {
        &self.at_least
    }

    /// Each value with the literal that says it is taken.
    pub fn cases(&self) -> impl Iterator<Item = (Wide, Lit)> + '_ {
        self.values.iter().copied().zip(self.equal.iter().copied())
    }

    /// The value under an assignment of the literals.
    pub fn value(&self, is_true: impl Fn(Lit) -> bool) -> Wide {
        self.values[self.at_least[1..].partition_point(|&lit| is_true(lit))]
    }

    pub fn equals(&self, value: Wide) -> Lit {
        self.values.binary_search(&value).map_or(never(), |at| self.equal[at])
    }

    pub fn at_least(&self, value: Wide) -> Lit {
        self.at_least.get(self.values.partition_point(|&other| other < value)).copied().unwrap_or(never())
    }

    /// `factor * self + offset` on the same literals. `factor` is not zero.
    pub fn affine(&self, factor: Wide, offset: Wide) -> Self {
        let mut image = self.clone();
        image.values.iter_mut().for_each(|value| *value = *value * factor + offset);
        if factor < 0 {
            image.values.reverse();
            image.equal.reverse();
            image.at_least = self.values.iter().rev().map(|&value| !self.at_least(value + 1)).collect();
        }
        image
    }

    /// `self + other`, with bounds passed on in every direction.
    pub fn plus(&self, other: &Self, circuit: &mut Circuit) -> Self {
        let sum = self.image(other, circuit, &|a, b| a + b);
        let above = |x: &Self, at: usize| x.at_least.get(at + 1).copied().unwrap_or(never());
        for (i, &a) in self.values.iter().enumerate() {
            for (j, &b) in other.values.iter().enumerate() {
                let k = sum.values.partition_point(|&value| value < a + b);
                circuit.clause([!self.at_least[i], !other.at_least[j], sum.at_least[k]]);
                circuit.clause([above(self, i), above(other, j), !above(&sum, k)]);
            }
        }
        sum
    }

    /// `abs(self - other)`, with bounds passed on, which shortens proofs far more than a table does.
    /// `ascending` is true when `self <= other`.
    pub fn distance(&self, other: &Self, ascending: Lit, circuit: &mut Circuit) -> Self {
        let distance = self.image(other, circuit, &|a, b| (a - b).abs());
        for (low, high, in_order) in [(self, other, ascending), (other, self, !ascending)] {
            for (i, &a) in low.values.iter().enumerate() {
                for (j, &b) in high.values.iter().enumerate().filter(|&(_, &b)| b >= a) {
                    circuit.clause([low.at_least(a + 1), !high.at_least[j], distance.at_least(b - a)]);
                    circuit.clause([!in_order, !low.at_least[i], high.at_least(b + 1), !distance.at_least(b - a + 1)]);
                }
            }
        }
        distance
    }

    /// Any function of two numbers, as a table.
    pub fn table(&self, other: &Self, circuit: &mut Circuit, function: &dyn Fn(Wide, Wide) -> Wide) -> Self {
        let result = self.image(other, circuit, function);
        for (a, is_a) in self.cases() {
            for (b, is_b) in other.cases() {
                circuit.clause([!is_a, !is_b, result.equals(function(a, b))]);
            }
        }
        result
    }

    /// A new number with the values that `function` can give.
    fn image(&self, other: &Self, circuit: &mut Circuit, function: &dyn Fn(Wide, Wide) -> Wide) -> Self {
        let values = self.values.iter().flat_map(|&a| other.values.iter().map(move |&b| function(a, b)));
        Self::new(circuit, values.collect(), function(self.value(hint), other.value(hint)))
    }

    /// The number of the case whose literal is true. Exactly one must be.
    pub fn select(circuit: &mut Circuit, cases: &[(Lit, &Self)]) -> Self {
        let values = cases.iter().flat_map(|(_, number)| number.values.iter().copied()).collect();
        let hinted = cases.iter().find(|(chosen, _)| hint(*chosen)).unwrap_or(&cases[0]).1.value(hint);
        let result = Self::new(circuit, values, hinted);
        let mut supports: Vec<_> = result.equal.iter().map(|&lit| vec![!lit]).collect();
        for &(chosen, number) in cases {
            if circuit.is_spent() {
                break;
            }
            for (value, is_value) in number.cases() {
                let at = result.values.partition_point(|&other| other < value);
                circuit.clause([!chosen, !is_value, result.equal[at]]);
                circuit.clause([!chosen, is_value, !result.equal[at]]);
                supports[at].push(chosen);
            }
        }
        supports.into_iter().for_each(|clause| circuit.clause(clause));
        result
    }

    /// Makes `self + gap <= other` whenever `guard` holds.
    pub fn impose_at_most(&self, other: &Self, gap: Wide, guard: Lit, circuit: &mut Circuit) {
        for (&value, &reached) in self.values.iter().zip(&self.at_least) {
            circuit.clause([!guard, !reached, other.at_least(value + gap)]);
        }
    }

    pub fn impose_equal(&self, other: &Self, guard: Lit, circuit: &mut Circuit) {
        for (from, to) in [(self, other), (other, self)] {
            for (value, is_value) in from.cases() {
                circuit.clause([!guard, !is_value, to.equals(value)]);
            }
        }
    }

    pub fn impose_different(&self, other: &Self, guard: Lit, circuit: &mut Circuit) {
        for (value, is_value) in self.cases() {
            circuit.clause([!guard, !is_value, !other.equals(value)]);
        }
    }
}
