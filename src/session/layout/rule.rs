//! Questions about rules: the sentence first, then a case that breaks the rule, then its code.

use serde::Serialize;

use super::draw::{self, Detail};
use super::text::Page;
use super::{Layout, Picture, Role};
use crate::learn::{BoundQuestion, RuleQuestion};
use crate::model::Model;

const LISTED_INSTANCES: usize = 4;
/// A larger case is no help in grasping a rule, least of all beside four others.
const LARGEST_BREACH: usize = 40;
const INDENT: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Rule {
    pub words: String,
    pub text: String,
    /// A case that the rule forbids. It may be missing.
    pub breach: Vec<Picture>,
    pub instances: Vec<String>,
    /// The number of instances that are not listed.
    pub more: usize,
}

impl Rule {
    fn new(model: &Model, question: &RuleQuestion) -> Self {
        let total = question.instances.len();
        let listed = total.min(LISTED_INSTANCES);
        // Spread over the whole rule, since the first few all share their first index.
        let instances = (0..listed).map(|n| &question.instances[n * (total - 1) / (listed - 1).max(1)]);
        let breach = question.breach.as_ref().filter(|breach| breach.len() <= LARGEST_BREACH);
        Self {
            words: question.words.clone(),
            text: question.text.clone(),
            breach: breach
                .map(|breach| draw::example(model, breach, Detail::Brief(&question.text)).0)
                .unwrap_or_default(),
            instances: instances.map(|instance| model.text(&instance.term)).collect(),
            more: total - listed,
        }
    }

    /// The words without their full stop, or the code of a rule that has none.
    pub fn summary(&self) -> &str {
        match self.words.trim_end_matches('.') {
            "" => &self.text,
            words => words,
        }
    }

    fn write_indented(page: &mut Page, write: impl FnOnce(&mut Page)) {
        page.indent += INDENT;
        write(page);
        page.indent -= INDENT;
    }

    fn write_code(&self, page: &mut Page) {
        page.gap();
        page.paragraph("In the model:", Role::Label);
        Self::write_indented(page, |page| page.paragraph(&self.text, Role::Code));
    }

    fn write_instances(&self, page: &mut Page) {
        page.gap();
        page.paragraph(if self.more == 0 { "That is:" } else { "For instance:" }, Role::Label);
        Self::write_indented(page, |page| {
            self.instances.iter().for_each(|instance| page.paragraph(instance, Role::Code));
            if self.more > 0 {
                page.paragraph(&format!("and {} more", self.more), Role::Label);
            }
        });
    }
}

impl Layout {
    pub(super) fn of_rule(model: &Model, question: &RuleQuestion, page: &mut Page) -> Self {
        let rule = Rule::new(model, question);
        if !rule.words.is_empty() {
            page.paragraph(&rule.words, Role::Title);
        }
        if !rule.breach.is_empty() {
            page.gap();
            page.paragraph("It would rule out this:", Role::Label);
            Rule::write_indented(page, |page| page.pictures(&rule.breach));
        }
        rule.write_code(page);
        if rule.breach.is_empty() {
            rule.write_instances(page);
        }
        let subject = in_mid_sentence(model, &rule);
        Self {
            heading: "Is this always so?".to_owned(),
            sentence: format!("Is this always so: {subject}?"),
            hint: "No means only that there is an exception.".to_owned(),
            rule: Some(rule),
            subject,
            ..Self::default()
        }
    }

    pub(super) fn of_bound(model: &Model, bound: &BoundQuestion, page: &mut Page) -> Self {
        // Which cases break the rule depends on the answer.
        let mut rule = Rule { breach: Vec::new(), ..Rule::new(model, &bound.rule) };
        for instance in &mut rule.instances {
            if let Some(comparison) = instance.strip_suffix(&bound.strictest.to_string()) {
                *instance = format!("{comparison}?");
            }
        }
        rule.write_code(page);
        let heading =
            if rule.words.is_empty() { "Which number belongs at the ?".to_owned() } else { rule.words.clone() };
        let (low, high) = (bound.strictest.min(bound.loosest), bound.strictest.max(bound.loosest));
        let which = if bound.strictest <= bound.loosest { "lowest" } else { "highest" };
        Self {
            sentence: format!("{heading} ({low} to {high})"),
            hint: format!(
                "Give the {which} number from {low} to {high} that always holds. No means that none of them does."
            ),
            subject: heading.clone(),
            heading,
            rule: Some(rule),
            ..Self::default()
        }
    }

    pub(super) fn of_choice(model: &Model, options: &[RuleQuestion], page: &mut Page) -> Self {
        let options: Vec<Rule> = options.iter().map(|option| Rule::new(model, option)).collect();
        for (rule, number) in options.iter().zip(1..) {
            let bullet = format!("{number}  ");
            page.gap();
            page.item(&bullet, if rule.words.is_empty() { &rule.text } else { &rule.words }, Role::Title);
            page.indent += bullet.len();
            page.pictures_beside("Not:  ", &rule.breach);
            if !rule.words.is_empty() {
                page.paragraph(&rule.text, Role::Label);
            }
            page.indent -= bullet.len();
        }
        let heading = "Which of these always hold?".to_owned();
        Self {
            sentence: heading.clone(),
            heading,
            hint: "Choose every one that always holds. Leave out any that has an exception.".to_owned(),
            options,
            abridged: true,
            ..Self::default()
        }
    }
}

/// Without the capital of a sentence's start, unless it belongs to a name.
fn in_mid_sentence(model: &Model, rule: &Rule) -> String {
    let words = rule.summary();
    let first = words.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    if model.declares(first) { words.to_owned() } else { first.to_lowercase() + &words[first.len()..] }
}
