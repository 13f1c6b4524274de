//! Integers with many values: two's complement, with adders, multipliers and dividers.

use batsat::Lit;

use super::circuit::{Circuit, always, constant, never};
use super::unary::{Unary, Wide};

/// Least significant bit first. The last one is the sign, and repeats for ever.
#[derive(Clone, Debug)]
pub struct Binary(Vec<Lit>);

/// The bits that every value of a range needs, sign included.
fn width((low, high): (Wide, Wide)) -> usize {
    let magnitude = |value: Wide| if value < 0 { !value } else { value };
    (Wide::BITS - magnitude(low).max(magnitude(high)).leading_zeros()) as usize + 1
}

fn bit_of(value: Wide, at: usize) -> bool {
    value >> at & 1 == 1
}

impl Binary {
    /// A new number with enough bits for `bounds`. Nothing keeps it within them.
    pub fn new(circuit: &mut Circuit, (low, high): (Wide, Wide), hinted: Wide) -> Self {
        // Both ends of a range share their leading bits with all values between them.
        let is_fixed = |at: usize| low >> at == high >> at;
        let bit = |at| if is_fixed(at) { constant(bit_of(low, at)) } else { circuit.fresh(bit_of(hinted, at)) };
        Self((0..width((low, high))).map(bit).collect())
    }

    pub fn from_unary(circuit: &mut Circuit, unary: &Unary, bounds: (Wide, Wide)) -> Self {
        let mut bit = |at| {
            let cases: Vec<_> = unary.cases().map(|(value, lit)| (lit, constant(bit_of(value, at)))).collect();
            circuit.select(&cases)
        };
        Self((0..width(bounds)).map(&mut bit).collect())
    }

    /// The value under an assignment of the literals.
    pub fn value(&self, is_true: impl Fn(Lit) -> bool) -> Wide {
        let sign = -Wide::from(is_true(self.sign()));
        self.0.iter().rev().fold(sign, |value, &bit| value << 1 | Wide::from(is_true(bit)))
    }

    /// Each bit, with what it adds to the value.
    pub fn weighted_bits(&self) -> impl Iterator<Item = (Lit, Wide)> + '_ {
        self.0.iter().enumerate().map(|(at, &bit)| (bit, if at + 1 == self.0.len() { -1 << at } else { 1 << at }))
    }

    fn bit(&self, at: usize) -> Lit {
        self.0[at.min(self.0.len() - 1)]
    }

    fn sign(&self) -> Lit {
        self.bit(usize::MAX)
    }

    /// Drops the bits that a value within `bounds` does not need.
    pub fn within(&self, bounds: (Wide, Wide)) -> Self {
        let mut bits: Vec<_> = (0..width(bounds)).map(|at| self.bit(at)).collect();
        if bounds.0 >= 0 {
            bits.pop();
            bits.push(never());
        }
        Self(bits)
    }

    fn add_with_carry(&self, other: &Self, mut carry: Lit, width: usize, circuit: &mut Circuit) -> Self {
        let mut bit = |at| {
            let (a, b) = (self.bit(at), other.bit(at));
            let half = circuit.xor(a, b);
            let sum = circuit.xor(half, carry);
            if at + 1 < width {
                carry = circuit.majority([a, b, carry]);
            }
            sum
        };
        Self((0..width).map(&mut bit).collect())
    }

    pub fn plus(&self, other: &Self, circuit: &mut Circuit) -> Self {
        self.add_with_carry(other, never(), self.0.len().max(other.0.len()) + 1, circuit)
    }

    pub fn minus(&self, other: &Self, circuit: &mut Circuit) -> Self {
        let inverted = Self(other.0.iter().map(|&bit| !bit).collect());
        self.add_with_carry(&inverted, always(), self.0.len().max(other.0.len()) + 1, circuit)
    }

    pub fn negated_if(&self, negate: Lit, circuit: &mut Circuit) -> Self {
        let flipped = Self(self.0.iter().map(|&bit| circuit.xor(bit, negate)).collect());
        flipped.add_with_carry(&Self(vec![never()]), negate, self.0.len() + 1, circuit)
    }

    pub fn abs(&self, circuit: &mut Circuit) -> Self {
        if self.sign() == never() {
            return self.clone();
        }
        let mut magnitude = self.negated_if(self.sign(), circuit);
        magnitude.0[self.0.len()] = never();
        magnitude
    }

    /// The product, which must lie within `bounds`.
    pub fn times(&self, other: &Self, bounds: (Wide, Wide), circuit: &mut Circuit) -> Self {
        let width = width(bounds);
        let mut product = Self(vec![never()]);
        for shift in (0..width).filter(|&shift| other.bit(shift) != never()) {
            let bit = |at: usize| match at.checked_sub(shift) {
                Some(from) => circuit.and([self.bit(from), other.bit(shift)]),
                None => never(),
            };
            let row = Self((0..width).map(bit).collect());
            product = product.add_with_carry(&row, never(), width, circuit);
        }
        product
    }

    /// Quotient and remainder, rounding towards zero. `divisor` must not be zero.
    pub fn divide(&self, divisor: &Self, circuit: &mut Circuit) -> (Self, Self) {
        let (dividend, step) = (self.abs(circuit), divisor.abs(circuit));
        let mut quotient = vec![never(); dividend.0.len()];
        let mut rest = Self(vec![never()]);
        for at in (0..dividend.0.len() - 1).rev() {
            rest.0.insert(0, dividend.bit(at));
            let reduced = rest.minus(&step, circuit);
            quotient[at] = !reduced.sign();
            let kept = (rest.0.len() - 1).min(step.0.len() - 1);
            let bit = |i| circuit.select(&[(quotient[at], reduced.bit(i)), (!quotient[at], rest.bit(i))]);
            rest = Self((0..kept).map(bit).chain([never()]).collect());
        }
        let signs_differ = circuit.xor(self.sign(), divisor.sign());
        (Self(quotient).negated_if(signs_differ, circuit), rest.negated_if(self.sign(), circuit))
    }

    /// The number of the case whose literal is true. Exactly one must be.
    pub fn select(circuit: &mut Circuit, cases: &[(Lit, Self)]) -> Self {
        let width = cases.iter().map(|(_, number)| number.0.len()).max().unwrap_or(1);
        let mut bit = |at| {
            let bits: Vec<_> = cases.iter().map(|(chosen, number)| (*chosen, number.bit(at))).collect();
            circuit.select(&bits)
        };
        Self((0..width).map(&mut bit).collect())
    }

    pub fn at_most(&self, other: &Self, circuit: &mut Circuit) -> Lit {
        let sign_at = self.0.len().max(other.0.len()) - 1;
        let below = (0..sign_at).fold(always(), |below, at| circuit.majority([!self.bit(at), other.bit(at), below]));
        circuit.majority([self.sign(), !other.sign(), below])
    }

    pub fn equals(&self, other: &Self, circuit: &mut Circuit) -> Lit {
        let width = self.0.len().max(other.0.len());
        let same: Vec<_> = (0..width).map(|at| !circuit.xor(self.bit(at), other.bit(at))).collect();
        circuit.and(same)
    }
}
