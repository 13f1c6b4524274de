//! Rules that follow no pattern: between single variables, and around the values that a no was narrowed down to.

use itertools::Itertools;

use super::equations::total;
use super::lift::{self, Pattern};
use super::limits::{exactly, open_limits};
use super::view::View;
use super::{Family, Grammar};
use crate::model::{Example, Kind, VarId};
use crate::rules::{Expr, Head, Source};

/// Up to this many variables, those in arrays count as single options too.
const MOST_SINGLES: usize = 30;
/// Up to this many variables in a no, every way to relate them is drafted.
const MOST_RELATED: usize = 5;
const MOST_LISTED: usize = 12;

impl Grammar<'_, '_> {
    /// One variable as a view, but with the dimensions in `kept` left free.
    fn single(&self, var: VarId, kept: &[usize], cost: f32) -> Option<View> {
        let variable = &self.inventory.model.variables[var.index()];
        let whole = self.inventory.views.iter().find(|view| view.source == Source::Declared(variable.array))?;
        let fixed = whole.dims.iter().filter(|dim| !kept.contains(&dim.id));
        let view =
            fixed.fold(whole.clone(), |view, dim| view.fixing(dim, &dim.axis.literal(variable.indices[dim.id]), 0.0));
        Some(View { cost, ..view })
    }

    pub(super) fn among_singles(&mut self) {
        let model = self.inventory.model;
        let is_small = model.variables.len() <= MOST_SINGLES;
        let vars = (0..model.variables.len() as u32).map(VarId);
        let (scalars, entries): (Vec<_>, Vec<_>) =
            vars.partition(|var| model.variables[var.index()].indices.is_empty());
        // Where an array comes without data, its rules are often clues about single entries.
        let entry_cost = if self.inventory.unused_data.is_empty() { 1.0 } else { 2.0 };
        let scalars =
            scalars.into_iter().take(2 * MOST_SINGLES).filter_map(|var| self.single(var, &[], 0.0)).collect_vec();
        let entries =
            entries.into_iter().filter(|_| is_small).filter_map(|var| self.single(var, &[], entry_cost)).collect_vec();
        let crowd = ((scalars.len() + entries.len()) as f32).ln();
        entries.iter().for_each(|entry| self.cells(&View { cost: entry.cost + crowd + 1.0, ..entry.clone() }));
        for [one, other] in scalars.iter().chain(&entries).array_combinations() {
            let (pair, cost) = ([(one, &one.cell), (other, &other.cell)], one.cost + other.cost + crowd);
            self.comparisons(Family::Pairs, &Head::default(), pair[0], pair[1], cost + 1.0, 0.0);
            if !(one.is_number() && other.is_number()) && (one.source != other.source || one.is_flag()) {
                self.implications(Family::Options, &Head::default(), pair[0], pair[1], cost + 0.5);
            }
        }
        for (_, alike) in scalars.iter().into_group_map_by(|view| &view.values.key).into_iter().sorted_by_key(|it| it.0)
        {
            if alike.len() > 2 {
                let entries = alike.into_iter().cloned().collect();
                self.listed(&Pattern { head: Head::default(), dims: Vec::new(), entries, cost: 1.5 });
            }
        }
    }

    /// Rules on a list of single entries.
    fn listed(&mut self, Pattern { head, dims, entries, cost }: &Pattern) {
        let (first, cells) = (&entries[0], entries.iter().map(|view| view.cell.clone()).collect_vec());
        if !first.is_flag() && cells.len() > 2 {
            self.claim(
                Family::Different,
                head.clone(),
                Expr::Global("alldifferent", vec![Expr::Listed(cells.clone())]),
                *cost,
            );
        }
        let mut addends = Vec::from_iter((!matches!(first.values.kind, Kind::Enum(_))).then(|| (cells.clone(), 1.5)));
        let values = first.named_values().into_iter().filter(|_| !first.is_flag());
        addends
            .extend(values.map(|(value, cost)| (cells.iter().map(|cell| first.is(cell, value)).collect(), 2.0 + cost)));
        let limits =
            [self.inventory.data_limits(dims, &Default::default(), &[]), open_limits(0.7), vec![exactly(1, 2.0)]]
                .concat();
        for (addends, own_cost) in addends {
            self.measure(Family::Totals, head.clone(), total(addends), limits.clone(), cost + own_cost);
        }
    }

    pub(super) fn around(&mut self, example: &Example) {
        let (model, views) = (self.inventory.model, &self.inventory.views);
        let variables = example.vars().map(|var| &model.variables[var.index()]).collect_vec();
        let cells = variables
            .iter()
            .map(|it| Some((views.iter().find(|view| view.source == Source::Declared(it.array))?, &it.indices[..])));
        let (Some(cells), Some(first)) = (cells.collect::<Option<Vec<_>>>(), example.vars().next()) else { return };
        if variables.iter().map(|it| it.array).all_equal() {
            // Any rule on this one line.
            let varying = (0..variables[0].indices.len())
                .filter(|&at| !variables.iter().map(|it| it.indices[at]).all_equal())
                .collect_vec();
            if let Some(line) =
                self.single(first, &varying, 4.0).filter(|_| (1..variables[0].indices.len()).contains(&varying.len()))
            {
                self.within(&line);
            }
        }
        for mut pattern in lift::patterns(&cells).into_iter().filter(|_| cells.len() <= MOST_LISTED) {
            pattern.cost += 2.5;
            if cells.len() > 1 && cells.iter().map(|(view, _)| view.values.kind).all_equal() {
                self.listed(&pattern);
            }
            if cells.len() <= MOST_RELATED {
                self.exceptions(&pattern, example);
                self.linear(&pattern);
                self.products(&pattern);
                self.weighted_pair(&pattern);
                self.digits(&pattern);
            }
        }
    }

    fn exceptions(&mut self, Pattern { head, dims, entries, cost }: &Pattern, example: &Example) {
        let mut values =
            entries.iter().zip(example.pairs()).map(|(view, &(_, value))| view.is(&view.cell, value)).collect_vec();
        match &entries[..] {
            [only] => self.cells(&View { dims: dims.clone(), cost: *cost, ..only.clone() }),
            [one, other] => self.relate(Family::Pairs, head, (one, &one.cell), (other, &other.cell), *cost),
            [a, b, c] => {
                for (premise, one, other) in
                    [(a, b, c), (b, a, c), (c, a, b)].into_iter().filter(|it| !it.0.is_number())
                {
                    let (first_new, at) =
                        (self.drafts.len(), entries.iter().position(|it| it.cell == premise.cell).unwrap_or(0));
                    self.comparisons(Family::Options, head, (one, &one.cell), (other, &other.cell), cost + 1.5, 0.0);
                    self.drafts[first_new..].iter_mut().for_each(|draft| draft.premise = Some(values[at].clone()));
                }
            }
            _ => {}
        }
        // Ruling out one combination of numbers at a time would never end.
        let is_option = |view: &View| !view.is_number() || view.values.size() <= 3;
        let Some(last) =
            values.pop().filter(|_| entries.len() == 1 || entries.len() <= 4 && entries.iter().all(is_option))
        else {
            return;
        };
        let claim = match &values[..] {
            [] => !last,
            [only] => only.clone().implies(!last),
            _ => Expr::All(values).implies(!last),
        };
        self.claim(Family::Options, head.clone(), claim, cost + 1.0 + entries.len() as f32);
    }
}
