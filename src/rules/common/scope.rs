//! Rules that follow no pattern: between single variables, and around the values that a no was narrowed down to.

use itertools::Itertools;

use super::limits::{exactly, open_limits};
use super::view::View;
use super::{Family, Grammar};
use crate::model::{CompareOp, Example, Kind, VarId};
use crate::rules::{Expr, Head, Source};

/// Up to this many variables, those in arrays count as single options too.
const MOST_SINGLES: usize = 30;
/// Up to this many variables in a no, every way to relate them is drafted.
const MOST_RELATED: usize = 4;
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
                self.listed(&alike, 1.5);
            }
        }
    }

    /// Rules on a list of single variables.
    fn listed(&mut self, views: &[&View], cost: f32) {
        let (first, cells) = (views[0], views.iter().map(|view| view.cell.clone()).collect_vec());
        if !first.is_flag() {
            let claim = Expr::Global("alldifferent", vec![Expr::Listed(cells.clone())]);
            self.claim(Family::Different, Head::default(), claim, cost);
        }
        let mut addends = Vec::from_iter((!matches!(first.values.kind, Kind::Enum(_))).then(|| (cells.clone(), 1.5)));
        let values = first.named_values().into_iter().filter(|_| !first.is_flag());
        addends
            .extend(values.map(|(value, cost)| (cells.iter().map(|cell| first.is(cell, value)).collect(), 2.0 + cost)));
        for (addends, own_cost) in addends {
            let limits =
                [self.inventory.data_limits(&[], &Default::default(), &[]), open_limits(0.7), vec![exactly(1, 2.0)]]
                    .concat();
            let total = addends.into_iter().reduce(|sum, next| sum.arith(crate::model::ArithOp::Add, next));
            total.into_iter().for_each(|total| {
                self.measure(Family::Totals, Head::default(), total, limits.clone(), cost + own_cost)
            });
        }
    }

    pub(super) fn around(&mut self, example: &Example) {
        let model = self.inventory.model;
        let Some(singles) = example.vars().map(|var| self.single(var, &[], 0.0)).collect::<Option<Vec<_>>>() else {
            return;
        };
        let variables = example.vars().map(|var| &model.variables[var.index()]).collect_vec();
        let first = example.vars().next().filter(|_| variables.iter().map(|it| it.indices.len()).all_equal());
        if let Some(first) = first {
            let dimensions = 0..variables[0].indices.len();
            let (shared, varying): (Vec<usize>, Vec<usize>) =
                dimensions.partition(|&at| variables.iter().map(|it| it.indices[at]).all_equal());
            // The same rule on every line, and any rule on this one line.
            for kept in shared
                .iter()
                .copied()
                .powerset()
                .filter(|kept| !kept.is_empty() && kept.len() < variables[0].indices.len())
            {
                let lines = example.vars().filter_map(|var| self.single(var, &kept, 3.5)).collect_vec();
                let is_aligned =
                    lines.iter().map(|line| line.dims.iter().map(|dim| &dim.axis.key).collect_vec()).all_equal();
                match &lines[..] {
                    [only] => self.cells(only),
                    [one, other] if is_aligned => {
                        self.relate(Family::Pairs, &one.head(), (one, &one.cell), (other, &other.cell), 3.5)
                    }
                    _ => {}
                }
            }
            if let Some(line) = self.single(first, &varying, 4.0).filter(|_| !shared.is_empty() && !varying.is_empty())
            {
                self.within(&line);
            }
        }
        let is_alike = singles.iter().map(|view| view.values.kind).all_equal();
        if is_alike && (2..=MOST_LISTED).contains(&singles.len()) {
            self.listed(&singles.iter().collect_vec(), 4.5);
        }
        if singles.len() <= MOST_RELATED {
            self.exceptions(&singles, example);
            self.arithmetic(&singles);
        }
    }

    fn exceptions(&mut self, singles: &[View], example: &Example) {
        let mut values =
            singles.iter().zip(example.pairs()).map(|(view, &(_, value))| view.is(&view.cell, value)).collect_vec();
        match singles {
            [only] => self.cells(&View { cost: 3.0, ..only.clone() }),
            [one, other] => self.relate(Family::Pairs, &Head::default(), (one, &one.cell), (other, &other.cell), 3.5),
            _ => {}
        }
        // Ruling out one combination of numbers at a time would never end.
        let is_option = |view: &View| !view.is_number() || view.values.size() <= 5;
        let Some(last) = values.pop().filter(|_| singles.len() == 1 || singles.iter().all(is_option)) else { return };
        let claim = match &values[..] {
            [] => !last,
            [only] => only.clone().implies(!last),
            _ => Expr::All(values).implies(!last),
        };
        self.claim(Family::Options, Head::default(), claim, 4.0 + singles.len() as f32);
    }

    fn arithmetic(&mut self, singles: &[View]) {
        if !singles.iter().all(View::is_number) {
            return;
        }
        let mut claim = |left: Expr, op, right: Expr, cost| {
            self.claim(Family::Links, Head::default(), left.compare(op, right), cost)
        };
        for cells in singles
            .iter()
            .map(|view| view.cell.clone())
            .permutations(singles.len())
            .zip((0..singles.len()).permutations(singles.len()))
        {
            let (sides, cost) = match (&cells.0[..], &cells.1[..]) {
                ([a, b], _) => ((2..=5).map(|factor| (a.clone(), Expr::int(factor) * b.clone())).collect(), 6.0),
                ([a, b, c], [i, j, _]) if i < j => {
                    let results = [a.clone() + b.clone(), a.clone() * b.clone(), (a.clone() - b.clone()).abs()];
                    (results.map(|result| (result, c.clone())).into(), 5.0)
                }
                ([a, b, c, d], [i, j, k, l]) if i < j && k < l && i < k => {
                    (vec![(a.clone() + b.clone(), c.clone() + d.clone())], 5.5)
                }
                ([a, b, c, d], [i, j, k, _]) if i < j && j < k => {
                    (vec![(a.clone() + b.clone() + c.clone(), d.clone())], 5.5)
                }
                _ => (Vec::new(), 0.0),
            };
            for (left, right) in sides {
                for (op, extra) in [
                    (CompareOp::Eq, 0.0),
                    (CompareOp::Le, 1.2),
                    (CompareOp::Ge, 1.2),
                    (CompareOp::Ne, 2.0),
                    (CompareOp::Lt, 2.0),
                    (CompareOp::Gt, 2.0),
                ] {
                    claim(left.clone(), op, right.clone(), cost + extra);
                }
            }
        }
    }
}
