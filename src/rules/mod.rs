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

pub use expr::{Expr, Head, Loop, LoopId, Set, Source};
pub use ground::Scene;

/// `body` holds at every turn of the loops of `head`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    pub head: Head,
    pub body: Expr,
}

impl Rule {
    /// The parameters that it mentions, with repeats.
    pub fn data(&self) -> Vec<usize> {
        let mut data = self.body.data();
        self.head.visit(&mut |_| {}, &mut |parameter| data.push(parameter));
        data
    }
}
