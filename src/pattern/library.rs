//! From one constraint to the patterns that may have it as an instance.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::axis::{Axis, axes};
use super::constants::Reader;
use super::data::{self, Lookup};
use super::shape::{Constants, MOST_SLOTS, Pattern, Piece, Role, Template};
use super::shared::{Pool, Shared};
use super::{groups, links};
use crate::model::{Model, Term, Value, VarId};

/// How much more contrived than the plainest one a choice of indices may be.
const SLACK: u32 = 5;
/// The most choices of indices for one constraint, and the most variants of them with data. The plainest are kept.
const MOST_CHOICES: usize = 300;
const MOST_VARIANTS: usize = 160;

type Pieces = SmallVec<[Shared<Piece>; 4]>;
/// The pieces that one axis offers.
type Options = Arc<[Shared<Piece>]>;

/// What all constraints on the same arrays have in common.
struct Frame {
    axes: Vec<Axis>,
    /// Empty unless it differs from `axes`.
    merged_axes: Vec<Axis>,
    lookups: Vec<Lookup>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Use {
    Links,
    MergedLinks,
    Divisions,
}

/// Equal patterns that it gives are equal as values, and cheap to compare.
pub struct Library<'m> {
    model: &'m Model,
    templates: Pool<Template>,
    pieces: Pool<Piece>,
    constants: Pool<Constants>,
    frames: FxHashMap<Vec<usize>, Shared<Frame>>,
    options: FxHashMap<(Shared<Frame>, Use, usize, Vec<Value>), Options>,
}

impl<'m> Library<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self {
            model,
            templates: Pool::default(),
            pieces: Pool::default(),
            constants: Pool::default(),
            frames: FxHashMap::default(),
            options: FxHashMap::default(),
        }
    }

    /// The plainest first. Nearly all have `term` as an instance, if they can be expanded at all.
    pub fn patterns_with(&mut self, term: &Term) -> Vec<Pattern> {
        let model = self.model;
        let (template, vars, constants) = Template::of(model, term);
        let template = self.templates.share(template);
        let frame = self.frame(&template.arrays);
        let is_small = vars.len() <= MOST_SLOTS;
        let reader = Reader {
            model,
            template: &template,
            axes: &frame.axes,
            lookups: &frame.lookups,
            vars: &vars,
            constants: &constants,
        };
        let usual = self.constants.share(reader.usual());
        let varying = if is_small { self.share_constants(reader.varying()) } else { Vec::new() };
        let pattern =
            |pieces: Pieces| Pattern { template: template.clone(), constants: usual.clone(), pieces, ranks: None };

        // Groups read better than links only as `alldifferent`.
        let prefers_groups = template.differing(model, &usual.exprs).is_some();
        let mut patterns = Vec::new();
        if (2..=MOST_SLOTS).contains(&vars.len()) && template.arrays.iter().all_equal() {
            let ranks: SmallVec<_> =
                vars.iter().map(|var| vars.iter().filter(|other| *other < var).count() as u8).collect();
            let mut choices = self.groups(&frame, &vars);
            if !prefers_groups {
                let surcharge = self.pieces.share(Piece { cost: 3, role: Role::All, ..Piece::default() });
                choices.iter_mut().for_each(|pieces| pieces.push(surcharge.clone()));
            }
            let grouped = choices
                .into_iter()
                .map(|pieces| Pattern { ranks: Some(ranks.clone()), ..pattern(pieces) })
                .collect_vec();
            let filters = self.share_pieces(data::group_filters(model, &frame.lookups, &vars));
            patterns.extend(with_data(&grouped, &filters, &varying));
            patterns.splice(0..0, grouped);
        }

        let mut choices = self.choices(&frame, Use::Links, &vars);
        if !frame.merged_axes.is_empty() {
            choices.extend(self.choices(&frame, Use::MergedLinks, &vars));
        }
        let linked = choices.into_iter().map(pattern).collect_vec();
        if is_small {
            let filters = self.share_pieces(data::filters(model, &template.arrays, &frame.lookups, &vars));
            patterns.extend(with_data(&linked, &filters, &varying));
            patterns.extend(self.with_looping_constants(&linked, &reader));
        }
        patterns.extend(linked);

        patterns.retain(|pattern| pattern.pieces.iter().any(|piece| !piece.loops.is_empty()));
        patterns.sort_by_cached_key(|pattern| (pattern.cost(), pattern.ranks.is_some() != prefers_groups));
        patterns
    }

    fn frame(&mut self, arrays: &[usize]) -> Shared<Frame> {
        if let Some(frame) = self.frames.get(arrays) {
            return frame.clone();
        }
        let is_small = arrays.len() <= MOST_SLOTS;
        let (apart, merged) = (axes(self.model, arrays, false), axes(self.model, arrays, true));
        let frame = Shared::alone(Frame {
            merged_axes: if is_small && merged.len() < apart.len() { merged } else { Vec::new() },
            axes: apart,
            lookups: data::lookups(self.model, arrays),
        });
        self.frames.insert(arrays.to_vec(), frame.clone());
        frame
    }

    fn share_pieces(&mut self, pieces: Vec<Piece>) -> Vec<Shared<Piece>> {
        pieces.into_iter().map(|piece| self.pieces.share(piece)).unique().collect()
    }

    fn share_constants(&mut self, readings: Vec<Constants>) -> Vec<Shared<Constants>> {
        readings.into_iter().map(|reading| self.constants.share(reading)).collect()
    }

    fn groups(&mut self, frame: &Shared<Frame>, vars: &[VarId]) -> Vec<Pieces> {
        let mut choices = self.choices(frame, Use::Divisions, vars);
        if let [down, across] = &frame.axes[..] {
            let diagonals =
                groups::diagonals(down, across, &down.values(self.model, vars), &across.values(self.model, vars));
            choices.extend(self.share_pieces(diagonals).into_iter().map(|piece| Pieces::from_iter([piece])));
        }
        choices
    }

    /// The plainest ways to take one option on each axis.
    fn choices(&mut self, frame: &Shared<Frame>, purpose: Use, vars: &[VarId]) -> Vec<Pieces> {
        let axes = if purpose == Use::MergedLinks { &frame.merged_axes } else { &frame.axes };
        let mut choices = vec![(0, Pieces::new())];
        for (number, axis) in axes.iter().enumerate() {
            let options = self.options(frame, purpose, number, axis, axis.values(self.model, vars));
            let most = SLACK + number as u32 + 1;
            let pairs = choices.iter().cartesian_product(options.iter());
            let affordable = pairs.filter(|((cost, _), option)| cost + option.cost <= most);
            choices = affordable
                .map(|((cost, pieces), option)| (cost + option.cost, pieces.iter().chain([option]).cloned().collect()))
                .collect();
            if choices.len() > MOST_CHOICES {
                choices.sort_by_key(|&(cost, _)| cost);
                choices.truncate(MOST_CHOICES);
            }
        }
        choices.into_iter().map(|(_, pieces)| pieces).collect()
    }

    fn options(
        &mut self,
        frame: &Shared<Frame>,
        purpose: Use,
        number: usize,
        axis: &Axis,
        values: Vec<Value>,
    ) -> Options {
        let key = (frame.clone(), purpose, number, values);
        if let Some(options) = self.options.get(&key) {
            return Arc::clone(options);
        }
        let pieces = match purpose {
            Use::Divisions => groups::divisions(self.model, axis, &key.3),
            Use::Links => links::links(self.model, axis, &key.3),
            Use::MergedLinks => {
                let plain = links::links(self.model, axis, &key.3).into_iter().filter(Piece::is_plain);
                plain.map(|piece| Piece { cost: piece.cost + 1, role: Role::Other, ..piece }).collect()
            }
        };
        let options: Arc<[_]> = self.share_pieces(pieces).into();
        self.options.insert(key, Arc::clone(&options));
        options
    }

    /// The variants of `bases` in which a constant takes its values from a list or from a loop of its own.
    fn with_looping_constants(&mut self, bases: &[Pattern], reader: &Reader<'_>) -> Vec<Pattern> {
        let mut patterns = Vec::new();
        for base in bases {
            for list in base.pieces.iter().filter(|piece| piece.role == Role::Listed) {
                let readings = self.share_constants(reader.listed(&list.loops[0]));
                patterns.extend(readings.into_iter().map(|constants| Pattern { constants, ..base.clone() }));
            }
        }
        for (constants, piece) in reader.looping() {
            let (constants, piece) = (self.constants.share(constants), self.pieces.share(piece));
            let plain = bases.iter().filter(|base| base.pieces.iter().all(|piece| piece.is_plain()));
            patterns.extend(plain.map(|base| Pattern { constants: constants.clone(), ..base.with(piece.clone()) }));
        }
        patterns
    }
}

/// The variants of the plain ones among `bases` with a filter, with varying constants, or with both.
fn with_data(bases: &[Pattern], filters: &[Shared<Piece>], varying: &[Shared<Constants>]) -> Vec<Pattern> {
    let mut patterns = Vec::new();
    for base in bases {
        let is_plain = base.pieces.iter().all(|piece| piece.is_plain());
        let is_listed = base.pieces.iter().all(|piece| piece.is_plain() || piece.role == Role::Listed);
        let filtered = filters.iter().filter(|_| is_plain).map(|filter| base.with(filter.clone())).collect_vec();
        for variant in [base].into_iter().filter(|_| is_listed).chain(&filtered) {
            patterns
                .extend(varying.iter().map(|constants| Pattern { constants: constants.clone(), ..variant.clone() }));
        }
        patterns.extend(filtered);
    }
    patterns.sort_by_cached_key(Pattern::cost);
    patterns.truncate(MOST_VARIANTS);
    patterns
}
