//! The rules on a pairing: on its two entries with the data and the other arrays beside them, and on two whole lines.

use itertools::Itertools;

use super::axis::{Dim, each_of};
use super::limits::{Topic, exactly, open_limits};
use super::pairs::Pairing;
use super::view::View;
use super::{Family, Grammar};
use crate::model::{CompareOp, FoldOp};
use crate::rules::{Expr, Set};

impl Grammar<'_, '_> {
    pub(super) fn between_entries(&mut self, view: &View, pairing: &Pairing) {
        let Pairing { family, head, direction_cost, .. } = pairing;
        let (cost, [a, b]) = (view.cost + pairing.cost, pairing.both(&view.cell));
        let first_new = self.drafts.len();
        self.comparisons(*family, head, (view, &a), (view, &b), cost, 1.0);
        let by_value = if *family == Family::Sequences || view.is_flag() { 0.7 } else { 3.0 };
        self.implications(*family, head, (view, &a), (view, &b), cost + by_value);
        self.looked_up(*family, head, view, [&a, &b], cost);
        for draft in &mut self.drafts[first_new..] {
            draft.cost += if tells_apart(&draft.quantity) { *direction_cost } else { 0.0 };
        }
        // `alldifferent` says it better.
        if head.conditions.is_empty()
            && head.loops.iter().all(|each| matches!(each.range, Set::Named(..)))
            && pairing.cost >= 3.0
            && *family == Family::Pairs
        {
            let different = a.clone().differs(b.clone());
            self.drafts.extract_if(first_new.., |draft| draft.quantity == different).for_each(drop);
        }
        let mut taken = Vec::new();
        head.visit(&mut |_| {}, &mut |parameter| taken.push(parameter));
        let gaps = Topic {
            names: [
                "gap",
                "distance",
                "apart",
                "travel",
                "clean",
                "break",
                "pause",
                "buffer",
                "turnaround",
                "separation",
                "setup",
                "delay",
                "lag",
                "change",
            ]
            .map(String::from)
            .into(),
            ..Topic::default()
        };
        let mut limits = self.inventory.data_limits(&pairing.dims, &gaps, &[]);
        limits
            .iter_mut()
            .filter(|it| {
                !it.bound.data().is_empty()
                    && matches!(&it.bound, Expr::Data(_, at) if at.len() == 1 && at[0] != Expr::Loop(super::axis::ROW))
            })
            .for_each(|it| it.cost += 2.0);
        if view.is_number() {
            let (gap, cost) = (b.clone() - a.clone(), cost + view.values.order_cost + 1.0);
            self.measure(*family, head.clone(), gap.clone().abs(), limits.clone(), cost);
            self.measure(*family, head.clone(), gap, limits.clone(), cost + direction_cost + 0.3);
        }
        let others =
            self.beside(view).into_iter().map(|(other, cell, cost)| (other, pairing.both(&cell), cost)).collect_vec();
        for (length, length_cost) in self.durations(view) {
            let (cost, [a_length, b_length]) = (cost + length_cost, pairing.both(&length));
            let (a_end, b_end) = (a.clone() + a_length.clone(), b.clone() + b_length.clone());
            let (a_first, b_first) =
                (a_end.clone().compare(CompareOp::Le, b.clone()), b_end.compare(CompareOp::Le, a.clone()));
            let apart = Expr::Any(vec![a_first.clone(), b_first.clone()]);
            self.claim(Family::Schedules, head.clone(), a_first, cost + direction_cost);
            self.claim(Family::Schedules, head.clone(), b_first, cost + direction_cost + 1.0);
            self.claim(
                Family::Schedules,
                head.clone(),
                apart.clone(),
                cost + if *direction_cost < 1.0 { 1.5 } else { 0.0 },
            );
            let waits = limits
                .iter()
                .filter(|it| it.op != CompareOp::Eq && !length.data().contains(&it.bound.data()[0]))
                .cloned();
            self.measure(
                Family::Schedules,
                head.clone(),
                b.clone() - a_end,
                waits.chain(open_limits(2.5)).collect(),
                cost + direction_cost + 1.0,
            );
            // A pause may have to come between the two, as for cleaning or setting up.
            let mut separations = vec![(apart, 0.0)];
            for pause in
                limits.iter().filter(|it| it.op == CompareOp::Ge && it.bound.data() != length.data() && it.cost < 3.5)
            {
                let back = pairing.swapped(&pause.bound);
                let orders = [(&a, &a_length, pause.bound.clone(), &b), (&b, &b_length, back, &a)];
                let orders = orders.map(|(first, length, pause, second)| {
                    (first.clone() + length.clone() + pause).compare(CompareOp::Le, second.clone())
                });
                self.claim(Family::Schedules, head.clone(), Expr::Any(orders.to_vec()), cost + pause.cost);
                separations.push((Expr::Any(orders.into()), pause.cost));
            }
            for (other, [x, y], other_cost) in others.iter().filter(|(other, ..)| other.has_few_values()) {
                for (apart, pause_cost) in &separations {
                    let claim = x.clone().equals(y.clone()).implies(apart.clone());
                    self.claim(
                        Family::Schedules,
                        head.clone(),
                        claim,
                        cost + other_cost + other.label_cost() + pause_cost - 1.5,
                    );
                }
            }
        }
        for (other, [x, y], other_cost) in others.into_iter().filter(|(other, ..)| !other.is_flag() && !view.is_flag())
        {
            let cost = cost + other_cost;
            if view.name < other.name {
                let differ = Expr::Any(vec![a.clone().differs(b.clone()), x.clone().differs(y.clone())]);
                self.claim(Family::Different, head.clone(), differ, cost + if taken.is_empty() { -1.5 } else { 3.0 });
            }
            self.claim(*family, head.clone(), a.clone().equals(b.clone()).implies(x.equals(y)), cost + 3.0);
        }
    }

    /// How much two whole rows have in common, and how often a sequence changes.
    pub(super) fn between_lines(&mut self, view: &View, others: &[Dim], pairing: &Pairing) {
        let (cost, [a, b]) = (view.cost + pairing.cost, pairing.both(&view.cell));
        let limits = |free: &[Dim], names: &[&str]| {
            let topic = Topic { names: names.iter().map(|&name| name.to_owned()).collect(), ..Topic::default() };
            [self.inventory.data_limits(free, &topic, &[]), open_limits(1.5), vec![exactly(1, 2.5)]].concat()
        };
        let (meetings, changes) =
            (limits(&pairing.dims, &["lambda", "meet", "common", "together"]), limits(others, &["change", "switch"]));
        let common =
            if view.is_flag() { Expr::All(vec![view.is(&a, 1), view.is(&b, 1)]) } else { a.clone().equals(b.clone()) };
        if !others.is_empty() && pairing.family == Family::Pairs {
            self.measure(
                Family::Pairs,
                pairing.head.clone(),
                Expr::fold(FoldOp::Sum, each_of(others), common),
                meetings,
                cost + 1.0 + pairing.head.conditions.len() as f32,
            );
        }
        if pairing.family != Family::Sequences || pairing.cost > 4.0 {
            return;
        }
        let mut steps = vec![(a.clone().compare(CompareOp::Ne, b.clone()), 2.5)];
        for datum in self
            .inventory
            .numbers()
            .filter(|it| it.axes.len() == 2 && it.axes.iter().all(|axis| view.values.fits(axis).is_some()))
        {
            steps.push((datum.at(&[a.clone(), b.clone()]), datum.cost));
        }
        for (step, own_cost) in steps {
            self.measure(
                Family::Sequences,
                each_of(others),
                Expr::fold(FoldOp::Sum, pairing.head.clone(), step),
                changes.clone(),
                cost + own_cost,
            );
        }
    }
}

/// Whether a relation changes when its two entries swap places.
fn tells_apart(relation: &Expr) -> bool {
    let values = |side: &Expr| {
        let mut literals = Vec::new();
        if let Expr::Compare(_, _, value) = side {
            literals.extend(matches!(**value, Expr::Literal(..)).then(|| (**value).clone()));
        }
        literals
    };
    match relation {
        Expr::Compare(op, ..) => !matches!(op, CompareOp::Eq | CompareOp::Ne),
        Expr::Implies(premise, result) => {
            let excludes = matches!(**result, Expr::Not(_) | Expr::Compare(CompareOp::Ne, ..));
            !(excludes && values(premise) == values(result))
        }
        Expr::Arith(..) => true,
        _ => false,
    }
}
