//! Two entries of one array, picked by their positions or by the data.

use super::axis::{Dim, each_of};
use super::inventory::{Datum, bindings};
use super::view::View;
use super::{Family, Grammar};
use crate::model::{CompareOp, FoldOp, Kind, ParameterValue};
use crate::rules::{Expr, Head, Loop, LoopId, Set, names};

/// Which two.
#[derive(Clone)]
pub struct Pairing {
    pub family: Family,
    pub head: Head,
    /// For each of the two, the indices that differ from the view's own.
    sides: [Vec<(LoopId, Expr)>; 2],
    /// For data that belongs to a pair.
    pub dims: Vec<Dim>,
    /// Of a rule that tells the first from the second.
    pub direction_cost: f32,
    pub cost: f32,
}

impl Pairing {
    fn along(dim: &Dim, head: Head, sides: [Expr; 2], direction_cost: f32, cost: f32) -> Self {
        let dims = sides.iter().map(|at| Dim { at: at.clone(), ..dim.clone() }).collect();
        Self { family: Family::Pairs, head, sides: sides.map(|at| vec![(dim.id, at)]), dims, direction_cost, cost }
    }

    /// Data on the pair, for the two in the other order.
    pub fn swapped(&self, entry: &Expr) -> Expr {
        let (Expr::Data(parameter, indices), [one, other, ..]) = (entry, &self.dims[..]) else { return entry.clone() };
        let swap = |index: &Expr| {
            if *index == one.at {
                &other.at
            } else if *index == other.at {
                &one.at
            } else {
                index
            }
            .clone()
        };
        Expr::Data(*parameter, indices.iter().map(swap).collect())
    }

    /// `expr`, which is about the view's own indices, for each of the two.
    pub fn both(&self, expr: &Expr) -> [Expr; 2] {
        self.sides
            .each_ref()
            .map(|side| expr.substitute(&|id| side.iter().find(|(own, _)| *own == id).map(|(_, at)| at.clone())))
    }
}

/// A table with two columns.
pub fn lists_pairs(datum: &Datum) -> bool {
    let has_two_columns = matches!(&datum.axes[..], [_, columns] if columns.is_fixed && columns.bounds() == (1, 2));
    has_two_columns && !datum.is_set && !datum.is_flag
}

impl Grammar<'_, '_> {
    pub(super) fn pairs(&mut self, view: &View) {
        for dim in view.dims.iter().filter(|dim| dim.axis.size() > 1) {
            let others = view.others(dim);
            for pairing in self.by_position(dim).into_iter().chain(self.by_data(dim)) {
                self.between_lines(view, &others, &pairing);
                let head = each_of(&others).and(&pairing.head);
                self.between_entries(view, &Pairing { head, dims: [&pairing.dims[..], &others].concat(), ..pairing });
            }
        }
        for pairing in self.across_dimensions(view) {
            self.between_entries(view, &pairing);
        }
        for dim in view.dims.iter().filter(|_| view.cost < 2.0) {
            let pointers = self.indexed_by(view, &view.dims, false).into_iter().filter(|it| it.1.uses_loop(dim.id));
            for (pointer, cell, cost) in pointers {
                pointer
                    .values
                    .fits(&dim.axis)
                    .into_iter()
                    .for_each(|fit| self.by_pointer(view, dim, &cell, cost + fit));
            }
        }
    }

    /// An entry and the one that a variable points to, as `next[s]` does. The pointer is an index, or a premise.
    fn by_pointer(&mut self, view: &View, dim: &Dim, pointer: &Expr, cost: f32) {
        let (others, second, start) = (view.others(dim), dim.second(), dim.axis.first.clone());
        let both = Head::of([
            dim.called("the first", &format!("any two {}", names::plural(&dim.axis.noun))),
            second.called("the second", ""),
        ]);
        let both = each_of(&others).and(&Head { unspoken: vec![dim.at.clone().differs(second.at.clone())], ..both });
        let points = Some(pointer.clone().equals(second.at.clone()));
        // A round trip has a first stop, where the rule does not apply.
        let forms = [
            (view.head(), None, pointer, 1.5),
            (view.head(), Some(pointer.clone().differs(start.clone())), pointer, 2.2),
            (view.head().provided([dim.at.clone().differs(start.clone())]), None, pointer, 3.0),
            (both.clone(), points.clone(), &second.at, 1.8),
            (both.provided([second.at.clone().differs(start)]), points, &second.at, 2.4),
        ];
        for (head, premise, target, own_cost) in forms {
            let pairing = Pairing::along(dim, head, [dim.at.clone(), target.clone()], 0.0, cost + own_cost);
            let first_new = self.drafts.len();
            self.between_entries(
                view,
                &Pairing { family: Family::Links, dims: [&pairing.dims[..], &others].concat(), ..pairing },
            );
            for draft in &mut self.drafts[first_new..] {
                draft.premise = premise
                    .clone()
                    .into_iter()
                    .chain(draft.premise.take())
                    .reduce(|one, other| Expr::All(vec![one, other]));
            }
        }
    }

    fn by_position(&self, dim: &Dim) -> Vec<Pairing> {
        let order = dim.axis.order_cost;
        let mut pairings =
            vec![Pairing::along(dim, dim.any_two(), [dim.at.clone(), dim.second().at], 3.0 + order, 3.0)];
        for (steps, cost) in [(1, 1.5), (2, 5.0)].into_iter().filter(|&(steps, _)| steps < dim.axis.size() as i64) {
            let sides = [dim.at.clone(), dim.axis.shifted(dim.at.clone(), Expr::int(steps))];
            let pairing = Pairing::along(dim, dim.with_room(&Expr::int(steps)), sides, 0.0, cost + order);
            pairings.push(Pairing { family: Family::Sequences, ..pairing });
        }
        pairings
    }

    fn by_data(&self, dim: &Dim) -> Vec<Pairing> {
        let (second, noun) = (dim.second(), &dim.axis.noun);
        let (i, j) = (dim.at.clone(), second.at.clone());
        let any_two = |condition: Expr, cost: f32| {
            Pairing::along(dim, dim.any_two().provided([condition]), [i.clone(), j.clone()], 3.0, cost)
        };
        let directed = |condition: Expr, cost: f32| {
            let head = Head { unspoken: vec![i.clone().differs(j.clone())], ..dim.any_two() };
            Pairing::along(dim, head.provided([condition]), [i.clone(), j.clone()], 0.0, cost)
        };
        let listed = |row: Dim, sides: [Expr; 2], cost: f32| {
            let mut pairing = Pairing::along(dim, Head::of([row.each()]), sides, 0.3, cost);
            pairing.dims.push(row);
            pairing
        };
        let mut pairings = Vec::new();
        for datum in &self.inventory.data {
            let points = datum.points_into(&dim.axis).map(|cost| cost + datum.cost);
            let indexed = datum.axes.first().and_then(|axis| dim.axis.fits(axis)).map(|cost| cost + datum.cost);
            let of = |at: &Expr| datum.at(std::slice::from_ref(at));
            match (datum.axes.len(), datum.is_set, points, indexed) {
                (2, _, Some(cost), _) if lists_pairs(datum) => {
                    let row = self.inventory.rows_of(datum);
                    let sides = [1, 2].map(|column| datum.at(&[row.at.clone(), Expr::int(column)]));
                    pairings.push(listed(row, sides, cost.min(datum.cost + 0.5)));
                }
                (2, false, _, Some(cost))
                    if dim.axis.fits(&datum.axes[1]).is_some() && !matches!(datum.values.kind, Kind::Enum(_)) =>
                {
                    let (both, entry) = ([i.clone(), j.clone()], datum.at(&[i.clone(), j.clone()]));
                    let linked = if datum.is_flag {
                        datum.flag(&both)
                    } else {
                        entry.clone().compare(CompareOp::Gt, Expr::int(0))
                    };
                    let extra = if datum.is_flag { 0.0 } else { 1.0 };
                    pairings.push(directed(linked.clone(), cost + extra));
                    pairings.push(directed(!linked, cost + extra + 2.0));
                    for limit in self.inventory.numbers().filter(|it| it.axes.is_empty() && !datum.is_flag) {
                        let near = |op| any_two(entry.clone().compare(op, limit.at(&[])), cost + limit.cost + 1.0);
                        pairings.extend([CompareOp::Lt, CompareOp::Le, CompareOp::Gt].map(near));
                    }
                }
                (2, false, _, _) if datum.is_flag => {
                    // Two that have something in common, such as a student.
                    for binding in bindings(&datum.axes, std::slice::from_ref(dim), true) {
                        let (Some(shared), flag) = (&binding.extra, datum.flag(&binding.indices)) else { continue };
                        let both = Expr::All(vec![flag.clone(), flag.with(dim.id, &j)]);
                        pairings.push(any_two(
                            Expr::fold(FoldOp::Any, each_of([shared]), both),
                            datum.cost + binding.cost + 0.7,
                        ));
                    }
                }
                (1, true, Some(cost), Some(_)) => {
                    let members = Loop {
                        range: Set::Data(datum.id, vec![i.clone()]),
                        ..second.called("the latter", &format!("each of its {}", names::spaced(&datum.name)))
                    };
                    let head = Head::of([dim.called(&format!("the {noun}"), &format!("each {noun}")), members]);
                    pairings.push(Pairing::along(dim, head, [i.clone(), j.clone()], 0.0, cost));
                }
                (0 | 1, true, Some(cost), _) => {
                    let group = datum.axes.first().map(|_| self.inventory.rows_of(datum));
                    let set = Set::Data(datum.id, group.iter().map(|row| row.at.clone()).collect());
                    let mut head = dim.any_two();
                    head.loops[0].phrase += &if group.is_some() {
                        " in it".to_owned()
                    } else {
                        format!(" among the {}", names::spaced(&datum.name))
                    };
                    head.loops.iter_mut().for_each(|each| each.range = set.clone());
                    let cost = cost + self.only_pair_cost(datum);
                    pairings.push(Pairing::along(
                        dim,
                        each_of(&group).and(&head),
                        [i.clone(), j.clone()],
                        3.0,
                        cost + 0.5,
                    ));
                }
                (1, true, _, Some(cost)) => {
                    let [mine, theirs] = [&i, &j].map(|at| Set::Data(datum.id, vec![at.clone()]));
                    let member = Dim::new(super::axis::EXTRA, &datum.values);
                    let shared = Expr::fold(
                        FoldOp::Any,
                        Head::of([Loop { range: mine, ..member.each() }]),
                        member.at.within(theirs),
                    );
                    pairings.push(any_two(shared, cost + 0.3));
                }
                (1, false, _, Some(cost)) => {
                    let is_category = super::guards::categories(datum).is_some();
                    match datum.is_flag {
                        true => pairings.push(any_two(
                            Expr::All([&i, &j].map(|at| datum.flag(std::slice::from_ref(at))).into()),
                            cost + 1.5 + self.only_pair_cost(datum),
                        )),
                        false => {
                            pairings.push(any_two(of(&i).equals(of(&j)), cost + if is_category { 0.2 } else { 2.5 }))
                        }
                    }
                    pairings.push(any_two(of(&i).differs(of(&j)), cost + if is_category { 2.0 } else { 4.0 }));
                    pairings
                        .extend(datum.is_number().then(|| directed(of(&i).compare(CompareOp::Lt, of(&j)), cost + 2.5)));
                    pairings.extend(
                        self.overlaps(dim, datum).into_iter().map(|(overlap, extra)| any_two(overlap, cost + extra)),
                    );
                    let (low, high) = datum.values.bounds();
                    if let Some(points) =
                        points.or((datum.is_number() && !datum.is_flag && low == 0 && high <= dim.axis.bounds().1)
                            .then_some(cost + 2.0))
                    {
                        let is_real = (low < dim.axis.bounds().0).then(|| of(&i).compare(CompareOp::Gt, Expr::int(0)));
                        let head =
                            Head::of([dim.each()]).provided([is_real.unwrap_or_else(|| of(&i).differs(i.clone()))]);
                        pairings.push(Pairing::along(dim, head, [i.clone(), of(&i)], 0.0, points + 0.3));
                    }
                }
                (1, false, Some(cost), None) => {
                    let is_parallel = |it: &&Datum| {
                        it.id > datum.id
                            && !it.is_set
                            && matches!(&it.axes[..], [only] if only.key == datum.axes[0].key)
                    };
                    for other in
                        self.inventory.data.iter().filter(is_parallel).filter(|it| it.points_into(&dim.axis).is_some())
                    {
                        let row = Dim::new(super::axis::ROW, &datum.axes[0]);
                        let sides = [datum, other].map(|it| it.at(std::slice::from_ref(&row.at)));
                        pairings.push(listed(row, sides, cost + other.cost - 1.0));
                    }
                }
                _ => {}
            }
        }
        pairings
    }

    /// What holds of the only two that a set or a flag picks may as well be a count over them, and differ on other data.
    fn only_pair_cost(&self, datum: &Datum) -> f32 {
        let picked = match &self.inventory.model.parameters[datum.id].value {
            ParameterValue::Set(set) => set.size() as usize,
            ParameterValue::Array(_, flags) => flags.iter().filter(|&&it| it == 1).count(),
            _ => usize::MAX,
        };
        if picked <= 2 { 4.0 } else { 0.0 }
    }

    /// Conditions that two things overlap in time, if `begin` has their beginnings.
    fn overlaps(&self, dim: &Dim, begin: &Datum) -> Vec<(Expr, f32)> {
        let times = self
            .inventory
            .numbers()
            .filter(|it| begin.is_number() && !begin.is_flag && it.id != begin.id && !it.is_flag);
        let overlap = |other: &Datum| {
            let (from, given) = (begin.at(std::slice::from_ref(&dim.at)), other.at(std::slice::from_ref(&dim.at)));
            let is_end =
                other.values.bounds().0 > begin.values.bounds().0 && other.values.bounds().1 > begin.values.bounds().1;
            let to = if is_end { given } else { from.clone() + given };
            let second = |expr: &Expr| expr.with(dim.id, &dim.second().at);
            let both = vec![from.clone().compare(CompareOp::Lt, second(&to)), second(&from).compare(CompareOp::Lt, to)];
            let cost = other.cost + if is_end { 0.3 } else { 1.0 + super::limits::duration_cost(&other.name) };
            // A least and a greatest amount also look like a beginning and an end.
            let is_amount = [begin, other].iter().all(|it| super::limits::amount_cost(&it.name) > 0.0);
            (Expr::All(both), cost + if is_amount { 4.0 } else { 0.0 })
        };
        times.filter(|it| matches!(&it.axes[..], [only] if only.key == dim.axis.key)).map(overlap).collect()
    }

    /// Any two entries of a table, those with the same data, and mirror images.
    fn across_dimensions(&self, view: &View) -> Vec<Pairing> {
        let [row, column] = &view.dims[..] else { return Vec::new() };
        let (other_row, other_column) = (row.second(), column.second());
        let before = |one: &Dim, other: &Dim| one.at.clone().compare(CompareOp::Lt, other.at.clone());
        let same_row = Expr::All(vec![row.at.clone().equals(other_row.at.clone()), before(column, &other_column)]);
        let phrase =
            format!("any two {}", names::plural(if column.axis.is_named { &column.axis.noun } else { "entry" }));
        let loops = [
            row.called("the first", &phrase),
            other_row.called("the second", ""),
            column.called("the first", ""),
            other_column.called("the second", ""),
        ];
        let any_two = Pairing {
            family: Family::Pairs,
            head: Head { unspoken: vec![Expr::Any(vec![before(row, &other_row), same_row])], ..Head::of(loops) },
            sides: [Vec::new(), vec![(row.id, other_row.at), (column.id, other_column.at)]],
            dims: Vec::new(),
            direction_cost: 6.0,
            cost: 4.5,
        };
        let mut pairings = vec![any_two.clone()];
        for datum in self.inventory.data.iter().filter(|datum| datum.axes.len() == 2 && !datum.is_set && !datum.is_flag)
        {
            for binding in bindings(&datum.axes, &view.dims, false) {
                let [mine, theirs] = any_two.both(&datum.at(&binding.indices));
                let cost =
                    datum.cost + binding.cost + if super::guards::categories(datum).is_some() { 0.2 } else { 3.0 };
                pairings.push(Pairing {
                    head: any_two.head.clone().provided([mine.equals(theirs)]),
                    cost,
                    ..any_two.clone()
                });
            }
        }
        if [row, column].iter().all(|dim| dim.axis.kind == Kind::Int && dim.axis.size() > 1) {
            let head = row.with_room(&Expr::int(1)).and(&column.with_room(&Expr::int(1)));
            let (below, beside) = ((row.id, row.at.clone() + 1), (column.id, column.at.clone() + 1));
            let cost = 4.0 + row.axis.order_cost + column.axis.order_cost;
            // Entries that touch at a corner.
            for sides in [[Vec::new(), vec![below.clone(), beside.clone()]], [vec![below], vec![beside]]] {
                pairings.push(Pairing { head: head.clone(), sides, direction_cost: 1.0, cost, ..any_two.clone() });
            }
        }
        if row.axis.key == column.axis.key {
            let loops = [
                row.called("the first", &format!("any two {}", names::plural(&row.axis.noun))),
                column.called("the second", ""),
            ];
            let sides = [Vec::new(), vec![(row.id, column.at.clone()), (column.id, row.at.clone())]];
            pairings.push(Pairing {
                head: Head { unspoken: vec![before(row, column)], ..Head::of(loops) },
                sides,
                cost: 2.5,
                ..any_two
            });
        }
        pairings
    }
}
