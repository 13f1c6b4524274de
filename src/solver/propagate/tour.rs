//! One round trip through all nodes: no path may close before it has them all.

use batsat::Lit;
use batsat::theory::TheoryArg;

use super::{Deductions, truth};

pub struct Tour {
    pub guard: Lit,
    /// By the nodes that an arc leaves and enters. Clauses see to it that each node has one of either.
    pub arcs: Vec<Vec<Lit>>,
    /// Where each node led when it was last looked at, which saves going through its row.
    last_seen: Vec<usize>,
}

impl Tour {
    pub fn new(guard: Lit, arcs: Vec<Vec<Lit>>) -> Self {
        Self { guard, last_seen: vec![0; arcs.len()], arcs }
    }

    /// Gives the number of nodes looked at.
    pub(super) fn propagate(&mut self, search: &mut TheoryArg, deductions: &mut Deductions) -> u64 {
        let count = self.arcs.len();
        if truth(search, self.guard) != Some(true) {
            return 1;
        }
        let is_taken = |from: usize, to: usize| truth(search, self.arcs[from][to]) == Some(true);
        let successor = |from: usize| {
            let last = self.last_seen[from];
            if is_taken(from, last) { Some(last) } else { (0..count).find(|&to| is_taken(from, to)) }
        };
        let next: Vec<Option<usize>> = (0..count).map(successor).collect();
        let mut is_entered = vec![false; count];
        for (from, to) in next.iter().enumerate().filter_map(|(from, to)| Some((from, (*to)?))) {
            (self.last_seen[from], is_entered[to]) = (to, true);
        }
        let mut is_visited = vec![false; count];
        // Open paths from their heads first. Whatever is left lies on a cycle.
        for head in (0..count).filter(|&node| !is_entered[node]).chain(0..count) {
            let (mut tail, mut path) = (head, vec![self.guard]);
            if std::mem::replace(&mut is_visited[head], true) {
                continue;
            }
            while let Some(to) = next[tail].filter(|&to| !is_visited[to]) {
                path.push(self.arcs[tail][to]);
                (tail, is_visited[to]) = (to, true);
            }
            let closing = self.arcs[tail][head];
            if path.len() < count && truth(search, closing) != Some(false) {
                let reason = deductions.list(path);
                if !deductions.deduce(search, !closing, reason) {
                    break;
                }
            }
        }
        (count * (8 + count / 4)) as u64
    }
}
