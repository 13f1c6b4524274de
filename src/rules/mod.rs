//! Rules in a model's own names: one symbolic tree that is enumerated (`common`), grounded (`ground`), printed as
//! MiniZinc (`text`) and put into words (`words`).

pub mod common;
mod expr;
mod ground;
pub mod names;
#[cfg(test)]
mod tests;
mod text;
mod words;

use itertools::Itertools;

pub use expr::{Expr, Head, Loop, LoopId, Position, Set, Source};
pub use ground::Scene;
pub use text::{Binding, Printer};

/// `body` holds at every turn of the loops of `head`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub head: Head,
    pub body: Expr,
}

impl Rule {
    /// Its own loops, and then those inside its conditions and its body. One that occurs twice is listed once.
    fn loops(&self) -> Vec<Loop> {
        let mut loops = self.head.loops.clone();
        let mut collect = |part: &Expr| {
            if let Expr::Fold(_, head, _) | Expr::Each(head, _) = part {
                loops.extend_from_slice(&head.loops);
            }
        };
        self.head.visit(&mut collect, &mut |_| {});
        self.body.visit(&mut collect, &mut |_| {});
        loops.into_iter().unique_by(|each| each.id).collect()
    }

    /// The parameters that it mentions, with repeats.
    pub fn data(&self) -> Vec<usize> {
        let mut data = self.body.data();
        self.head.visit(&mut |_| {}, &mut |parameter| data.push(parameter));
        data
    }
}
