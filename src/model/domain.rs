//! Finite sets of integers, stored as ranges so that a wide one costs nothing.

use super::Value;

/// Sorted inclusive ranges that neither overlap nor touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Domain(Vec<(Value, Value)>);

impl Domain {
    pub fn range(low: Value, high: Value) -> Self {
        Self::from_ranges([(low, high)])
    }

    pub fn from_ranges(ranges: impl IntoIterator<Item = (Value, Value)>) -> Self {
        let mut sorted: Vec<_> = ranges.into_iter().filter(|(low, high)| low <= high).collect();
        sorted.sort_unstable();
        let mut merged: Vec<(Value, Value)> = Vec::new();
        for (low, high) in sorted {
            match merged.last_mut() {
                Some(last) if low <= last.1.saturating_add(1) => last.1 = last.1.max(high),
                _ => merged.push((low, high)),
            }
        }
        Self(merged)
    }

    pub fn ranges(&self) -> &[(Value, Value)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn size(&self) -> u64 {
        let widths = self.0.iter().map(|&(low, high)| high.abs_diff(low).saturating_add(1));
        widths.fold(0, u64::saturating_add)
    }

    /// The least and the greatest value.
    pub fn bounds(&self) -> Option<(Value, Value)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    pub fn contains(&self, value: Value) -> bool {
        let at = self.0.partition_point(|&(_, high)| high < value);
        self.0.get(at).is_some_and(|&(low, _)| low <= value)
    }

    /// The value with `rank` smaller ones.
    pub fn nth(&self, mut rank: u64) -> Option<Value> {
        for &(low, high) in &self.0 {
            if rank <= high.abs_diff(low) {
                return low.checked_add_unsigned(rank);
            }
            rank -= high.abs_diff(low) + 1;
        }
        None
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.0.iter().chain(&other.0).copied())
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let overlaps = |&(low, high): &(Value, Value)| {
            let reached = &other.0[other.0.partition_point(|&(_, end)| end < low)..];
            reached.iter().take_while(move |&&(start, _)| start <= high).map(move |it| (it.0.max(low), it.1.min(high)))
        };
        Self(self.0.iter().flat_map(overlaps).collect())
    }

    pub fn without(&self, other: &Self) -> Self {
        let starts = [Some(Value::MIN)].into_iter().chain(other.0.iter().map(|&(_, high)| high.checked_add(1)));
        let ends = other.0.iter().map(|&(low, _)| low.checked_sub(1)).chain([Some(Value::MAX)]);
        self.intersection(&Self(starts.zip(ends).filter_map(|(start, end)| start.zip(end)).collect()))
    }

    pub fn values(&self) -> impl Iterator<Item = Value> + Clone + '_ {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }
}

impl FromIterator<Value> for Domain {
    fn from_iter<I: IntoIterator<Item = Value>>(values: I) -> Self {
        Self::from_ranges(values.into_iter().map(|value| (value, value)))
    }
}
