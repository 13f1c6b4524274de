//! A time axis in whole characters.

use itertools::Itertools;

use super::{Role, Run};
use crate::model::Value;
use crate::session::layout::picture::Piece;

/// The most characters for one unit of time, and the least between two numbers on the axis.
const WIDEST_UNIT: i128 = 3;
const TICK_ROOM: i128 = 5;

pub struct Scale {
    from: i128,
    /// `units` of time take `characters`. One of the two is 1.
    units: i128,
    characters: i128,
    pub width: usize,
}

impl Scale {
    pub fn new([from, to]: [Value; 2], room: usize) -> Self {
        let (from, length, room) = (i128::from(from), (i128::from(to) - i128::from(from)).max(1), room.max(1) as i128);
        let units = round_numbers().find(|units| units * room >= length).unwrap_or(length);
        let characters = (room / length).clamp(1, WIDEST_UNIT);
        Self { from, units, characters, width: ((length * characters + units - 1) / units) as usize }
    }

    pub fn axis(&self) -> Run<'static> {
        let last = self.from + self.width as i128 * self.units / self.characters;
        let room = TICK_ROOM.max(last.to_string().len() as i128 + 2);
        let step = round_numbers().find(|step| step * self.characters >= room * self.units).unwrap_or(i128::MAX);
        let mut text = String::new();
        for time in (0..)
            .map_while(|count| step.checked_mul(count))
            .map(|time| self.from + time)
            .take_while(|&time| time < last)
        {
            let (column, number) = (((time - self.from) * self.characters / self.units) as usize, time.to_string());
            if column + number.len() <= self.width {
                text = format!("{text:column$}{number}");
            }
        }
        Run::new(text, Role::Label)
    }

    /// A character that stands for a stretch of time shows the highest amount within it, so that no peak is lost.
    pub fn draw(&self, pieces: &[Piece]) -> Vec<Run<'static>> {
        let at = |column: usize| {
            let start = self.from + column as i128 * self.units / self.characters;
            let meets = |[from, to]: [Value; 2]| i128::from(from) < start + self.units && start < i128::from(to);
            let here = pieces.iter().filter(|piece| piece.span.is_some_and(meets));
            let highest = here.max_by_key(|piece| (piece.text.len(), &piece.text))?;
            let sign = match highest.text.chars().exactly_one() {
                _ if highest.text.is_empty() => '█',
                digit => digit.unwrap_or('+'),
            };
            Some((sign, highest.colour))
        };
        let signs = (0..self.width).map(at).dedup_with_count();
        let runs = signs.map(|(count, sign)| match sign {
            Some((sign, colour)) => Run { colour, ..Run::new(sign.to_string().repeat(count), Role::Bar) },
            None => Run::space(count),
        });
        runs.collect()
    }
}

/// 1, 2, 5, 10, 20, 50 and so on.
fn round_numbers() -> impl Iterator<Item = i128> {
    (0..21).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i128.pow(power)))
}
