//! Randomised decision trees whose mean is a calibrated chance.
//!
//! A split is drawn in proportion to how much better it explains the decided candidates than no split does. Where
//! there is no pattern, the trees therefore stay stumps, and the estimate stays at the observed rate.

use rand::RngExt;

use super::features::Features;
use crate::basis::CandidateId;
use crate::learn::Rng;
use crate::learn::tuning::guided::{
    BASE_WEIGHT, INHERITED_WEIGHT, MOST_DEPTH, MOST_ROWS, REGROWN_AT_ONCE, RELATION_SPLIT_COST, SPLIT_COST, TREES,
};

#[derive(Clone, Copy)]
pub struct Row {
    pub id: CandidateId,
    pub yes: f32,
    pub no: f32,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    yes: f32,
    no: f32,
}

impl Tally {
    fn add(&mut self, yes: f32, no: f32) {
        self.yes += yes;
        self.no += no;
    }

    /// The logarithm of the chance of these counts under an unknown rate.
    fn evidence(self) -> f32 {
        let all = self.yes + self.no + 1.0;
        self.yes * ((self.yes + 0.5) / all).ln() + self.no * (-(self.yes + 0.5) / all).ln_1p() - 0.5 * all.ln()
    }
}

/// Passes the candidates whose feature lies in `low..=high`.
#[derive(Clone, Copy)]
struct Test {
    feature: usize,
    low: u8,
    high: u8,
}

impl Test {
    fn passes(self, features: &Features, id: CandidateId) -> bool {
        (self.low..=self.high).contains(&features.get(id, self.feature))
    }
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// With the first of two neighbouring children, which takes the candidates that fail it.
    split: Option<(Test, usize)>,
    rate: f32,
}

pub struct Forest {
    trees: Vec<Vec<Node>>,
    next_regrown: usize,
    base_rate: f32,
}

impl Forest {
    pub fn new(base_rate: f32) -> Self {
        Self { trees: Vec::new(), next_regrown: 0, base_rate }
    }

    pub fn predict(&self, features: &Features, id: CandidateId) -> f32 {
        self.trees.iter().map(|tree| tree[leaf(tree, features, id)].rate).sum::<f32>() / self.trees.len() as f32
    }

    /// Grows a few trees anew, and brings the rates of all up to date.
    pub fn learn(&mut self, features: &Features, rows: &mut Vec<Row>, rng: &mut Rng) {
        let stride = rows.len().div_ceil(MOST_ROWS).max(1);
        if stride > 1 {
            rows.retain(|row| row.yes > 0.0 || rng.random_range(0..stride) == 0);
            rows.iter_mut().for_each(|row| row.no *= stride as f32);
        }
        for _ in 0..REGROWN_AT_ONCE {
            let mut tree = vec![Node::default()];
            grow(&mut tree, 0, features, rows, MOST_DEPTH, rng);
            match self.trees.get_mut(self.next_regrown) {
                Some(old) => *old = tree,
                None => self.trees.push(tree),
            }
            self.next_regrown = (self.next_regrown + 1) % TREES;
        }
        for tree in &mut self.trees {
            set_rates(tree, features, rows, self.base_rate);
        }
    }
}

fn leaf(tree: &[Node], features: &Features, id: CandidateId) -> usize {
    let mut at = 0;
    while let Some((test, children)) = tree[at].split {
        at = children + usize::from(test.passes(features, id));
    }
    at
}

fn grow(tree: &mut Vec<Node>, at: usize, features: &Features, rows: &mut [Row], depth: usize, rng: &mut Rng) {
    let Some(test) = (depth > 0).then(|| draw_split(features, rows, rng)).flatten() else { return };
    let children = tree.len();
    tree[at].split = Some((test, children));
    tree.extend([Node::default(); 2]);
    let failing = itertools::partition(&mut *rows, |row| !test.passes(features, row.id));
    let (fail, pass) = rows.split_at_mut(failing);
    grow(tree, children, features, fail, depth - 1, rng);
    grow(tree, children + 1, features, pass, depth - 1, rng);
}

fn draw_split(features: &Features, rows: &[Row], rng: &mut Rng) -> Option<Test> {
    let mut all = Tally::default();
    rows.iter().for_each(|row| all.add(row.yes, row.no));
    if all.yes < 0.5 || all.no < 0.5 {
        return None;
    }
    let mut tallies = vec![[Tally::default(); 256]; features.count()];
    for row in rows {
        for (tallies, value) in tallies.iter_mut().zip(features.all(row.id)) {
            tallies[usize::from(value)].add(row.yes, row.no);
        }
    }
    // The largest of scores with Gumbel noise is a draw in proportion to their exponentials.
    let mut noise = || -(-rng.random::<f32>().max(1e-9).ln()).ln();
    let mut best = (all.evidence() + noise(), None);
    for (feature, tallies) in tallies.iter().enumerate() {
        let used: Vec<u8> =
            (0..=255).filter(|&at| tallies[usize::from(at)].yes + tallies[usize::from(at)].no > 0.0).collect();
        // A feature with many values offers many splits, and must not win by their number.
        let choices = ((2 * used.len()).saturating_sub(3).max(1) as f32).ln();
        let cost = choices + if Features::is_of_relation(feature) { RELATION_SPLIT_COST } else { SPLIT_COST };
        let mut consider = |low: u8, high: u8, inside: Tally| {
            let outside = Tally { yes: (all.yes - inside.yes).max(0.0), no: (all.no - inside.no).max(0.0) };
            let score = inside.evidence() + outside.evidence() - cost + noise();
            if score > best.0 {
                best = (score, Some(Test { feature, low, high }));
            }
        };
        let mut up_to = Tally::default();
        for (rank, &value) in used.iter().enumerate().take(used.len().saturating_sub(1)) {
            let tally = tallies[usize::from(value)];
            up_to.add(tally.yes, tally.no);
            consider(0, value, up_to);
            if rank > 0 {
                consider(value, value, tally);
            }
        }
    }
    best.1
}

fn set_rates(tree: &mut [Node], features: &Features, rows: &[Row], base_rate: f32) {
    let mut tallies = vec![Tally::default(); tree.len()];
    rows.iter().for_each(|row| tallies[leaf(tree, features, row.id)].add(row.yes, row.no));
    for at in (0..tree.len()).rev() {
        if let Some((_, children)) = tree[at].split {
            let (fail, pass) = (tallies[children], tallies[children + 1]);
            tallies[at] = Tally { yes: fail.yes + pass.yes, no: fail.no + pass.no };
        }
    }
    let rate =
        |tally: Tally, inherited: f32, weight: f32| (tally.yes + weight * inherited) / (tally.yes + tally.no + weight);
    // Until the first constraint is found, each refuted candidate lowers the rate steeply. The examples then grow fast,
    // and a model that lacks nothing takes a quarter fewer questions.
    let hope = if tallies[0].yes > 0.0 { 1.0 } else { (1.0 + tallies[0].no * base_rate).powi(-4) };
    tree[0].rate = hope * rate(tallies[0], base_rate, BASE_WEIGHT / base_rate);
    for at in 0..tree.len() {
        if let Some((_, children)) = tree[at].split {
            for child in [children, children + 1] {
                tree[child].rate = rate(tallies[child], tree[at].rate, INHERITED_WEIGHT);
            }
        }
    }
}
