//! The text of a template, once its variables and constants have one.

use itertools::Itertools;

use super::shape::Template;
use crate::model::{CompareOp, FoldOp, Kind, Model, Term, VarId};
use crate::rules::{Binding, Expr, Printer, Set};

/// Fewer terms than this read better one by one than as a loop.
const LEAST_FOLDED: usize = 3;

/// `f(a)`, if `term` is `f(a) != f(b)` on the slots 0 and 1 for a number `f`.
fn differing(term: &Term) -> Option<&Term> {
    let Term::Compare(CompareOp::Ne, left, right) = term else { return None };
    let is_number = matches!(**left, Term::Var(_) | Term::Arith(..) | Term::Abs(_) | Term::Neg(_));
    (is_number && left.scope() == [VarId(0)] && left.rename(&|_| VarId(1)) == **right).then_some(left)
}

impl Template {
    /// `f(a)` with its constants left out, if with these it is `f(a) != f(b)`, which `alldifferent` can state.
    pub fn differing(&self, model: &Model, constants: &[Expr]) -> Option<&Term> {
        let Term::Compare(CompareOp::Ne, left, _) = &self.term else { return None };
        let kind = self.arrays.iter().map(|&array| kind_of(model, array)).all_equal_value().ok()?;
        let value = |constant: &Expr| match constant {
            Expr::Literal(value, _) | Expr::Named(_, value) => Some(*value),
            _ => None,
        };
        let values: Vec<_> = constants.iter().map(value).collect::<Option<_>>()?;
        let is_pair = self.arrays.len() == 2 && kind != Kind::Bool;
        (is_pair && differing(&self.fill(&[VarId(0), VarId(1)], &values)).is_some()).then_some(left)
    }
}

fn kind_of(model: &Model, array: usize) -> Kind {
    model.variables[model.arrays[array].first.index()].kind
}

#[derive(Clone)]
pub enum Slot {
    /// These indices of the slot's array.
    At(Vec<Expr>),
    Text(String),
}

#[derive(Clone, Copy)]
pub struct Body<'a> {
    pub printer: &'a Printer<'a>,
    pub template: &'a Template,
    pub slots: &'a [Slot],
    pub constants: &'a [Expr],
}

impl Body<'_> {
    /// `part` is the template's term, or a piece of it.
    pub fn text(&self, part: &Term) -> String {
        let mut symbols = Vec::new();
        let term = self.with_symbols(part, Binding::Sum, &mut symbols);
        self.printer.model.text_with(&term, &|symbol| symbols[symbol.index()].clone())
    }

    fn constant(&self, symbol: VarId) -> Option<(&Expr, Kind)> {
        let at = symbol.index().checked_sub(self.template.arrays.len())?;
        Some((&self.constants[at], self.template.kinds[at]))
    }

    /// A term whose variables are places in `symbols`, which gets a text and a kind for each.
    fn with_symbols(&self, term: &Term, least: Binding, symbols: &mut Vec<(String, Kind)>) -> Term {
        let model = self.printer.model;
        symbols.push(match *term {
            Term::Var(symbol) => match self.constant(symbol) {
                // The model's printer knows best how to write a literal.
                Some((Expr::Literal(value, kind), _)) => return Term::of(*kind, *value),
                Some((constant, kind)) => (self.printer.text(constant, least), kind),
                None => {
                    let array = self.template.arrays[symbol.index()];
                    let text = match &self.slots[symbol.index()] {
                        Slot::At(indices) => self.printer.access(&model.arrays[array].name, indices),
                        Slot::Text(text) => text.clone(),
                    };
                    (text, kind_of(model, array))
                }
            },
            Term::Fold(op, ref terms) if let Some(folded) = self.folded(op, terms) => folded,
            _ => {
                let least = if matches!(term, Term::Compare(..)) { Binding::Sum } else { Binding::Atom };
                return term.map_children(|child| self.with_symbols(child, least, symbols));
            }
        });
        Term::Var(VarId(symbols.len() as u32 - 1))
    }

    /// `sum(c in 1..n)(x[r, c])`, if `terms` are alike and run over whole dimensions of one array.
    fn folded(&self, op: FoldOp, terms: &[Term]) -> Option<(String, Kind)> {
        let model = self.printer.model;
        let name = match op {
            _ if terms.len() < LEAST_FOLDED => return None,
            FoldOp::Sum => "sum",
            FoldOp::Any => "exists",
            FoldOp::All => "forall",
            FoldOp::Min => "min",
            FoldOp::Max => "max",
        };
        let slot_of =
            |term: &Term| term.scope().into_iter().filter(|&symbol| self.constant(symbol).is_none()).exactly_one().ok();
        let slots: Vec<usize> = terms.iter().map(|term| Some(slot_of(term)?.index())).collect::<Option<_>>()?;
        let array = slots.iter().map(|&slot| self.template.arrays[slot]).all_equal_value().ok()?;
        let indices_of = |&slot: &usize| if let Slot::At(indices) = &self.slots[slot] { Some(indices) } else { None };
        let indices: Vec<_> = slots.iter().map(indices_of).collect::<Option<_>>()?;

        let dimensions = &model.arrays[array].dimensions;
        let running = (0..dimensions.len()).filter(|&at| !indices.iter().map(|own| &own[at]).all_equal()).collect_vec();
        let is_fixed =
            |own: &&Vec<Expr>| running.iter().all(|&at| !own[at].contains(|part| matches!(part, Expr::Loop(_))));
        let size: i64 = running.iter().map(|&at| dimensions[at].high - dimensions[at].low + 1).product();
        if size != terms.len() as i64 || !slots.iter().all_unique() || !indices.iter().all(is_fixed) {
            return None;
        }

        let taken = &self.printer.names();
        let names = loop_names(model, &vec!['i'; running.len()], taken);
        let printer = Printer::new(model, [&taken[..], &names].concat());
        let mut shared = indices[0].clone();
        (taken.len()..).zip(&running).for_each(|(id, &at)| shared[at] = Expr::Loop(id));
        let alike = vec![Slot::At(shared); self.slots.len()];
        let body = Body { printer: &printer, slots: &alike, ..*self };
        let each = terms.iter().map(|term| body.text(term)).all_equal_value().ok()?;

        let text = if matches!(terms[0], Term::Var(_)) && running.len() == dimensions.len() {
            format!("{name}({})", model.arrays[array].name)
        } else {
            let generator = |(name, &at): (&String, &usize)| {
                format!("{name} in {}", printer.set(&Set::of_dimension(&dimensions[at])))
            };
            format!("{name}({})({each})", names.iter().zip(&running).map(generator).join(", "))
        };
        let kind_of_symbol = |symbol: VarId| self.constant(symbol).map_or(kind_of(model, array), |(_, kind)| kind);
        Some((text, Term::Fold(op, terms[..1].to_vec()).kind(&kind_of_symbol)))
    }
}

/// Distinct names that neither the model uses nor `taken` holds: `r`, `c1`, `c2`, or `i`, `j`, `k` for three of `i`.
pub fn loop_names(model: &Model, letters: &[char], taken: &[String]) -> Vec<String> {
    let count = |letter: char| letters.iter().filter(|&&other| other == letter).count();
    let counts_on = count('i') <= 4 && ('j'..='l').take(count('i').saturating_sub(1)).all(|next| count(next) == 0);
    let mut names: Vec<String> = Vec::new();
    for (at, &letter) in letters.iter().enumerate() {
        let before = letters[..at].iter().filter(|&&other| other == letter).count();
        let wish = match count(letter) {
            1 => letter.to_string(),
            _ if letter == 'i' && counts_on => ["i", "j", "k", "l"][before].to_owned(),
            _ => format!("{letter}{}", before + 1),
        };
        let spare = ('i'..='z').filter(|&spare| count(spare) == 0).map(String::from);
        let mut options = [wish].into_iter().chain(spare).chain((1..).map(|number| format!("{letter}{number}")));
        names.extend(options.find(|name| !model.declares(name) && !names.contains(name) && !taken.contains(name)));
    }
    names
}
