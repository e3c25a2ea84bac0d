//! A treebank PCFG, and the same rules with exceptions for head words and pairs of them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::head_shares;
use super::head_table::HeadTable;
use super::lexicon::UNKNOWN;
use crate::language::grammar::{Body, Child, Name, Pattern, Rule, Statement, Unkeyed, Weight, Word};
use crate::support::error::Result;
use crate::support::smoothing::Counts;
use crate::support::view::TreeView;

/// How reluctant a rule is to trust the head words that it was seen with.
const CAUTION: f64 = 5.0;

#[derive(Default)]
struct Tallies {
    rules: Vec<Rule>,
    numbers: FxHashMap<Rule, usize>,
    expansions: Counts<Name, usize>,
    heads_of_category: Counts<Name, Name>,
    /// Each use of a rule, with the head word of each child.
    uses: Vec<(usize, Vec<Name>)>,
}

impl Tallies {
    fn add(&mut self, rule: Rule) -> usize {
        let number = *self.numbers.entry(rule.clone()).or_insert(self.rules.len());
        self.expansions.add(rule.lhs, number);
        self.rules.extend((number == self.rules.len()).then_some(rule));
        number
    }

    fn log_share(&self, number: usize) -> f64 {
        let lhs = self.rules[number].lhs;
        (self.expansions.count(lhs, number) / self.expansions.total(lhs)).ln()
    }
}

fn word(text: Name) -> Pattern {
    Pattern::Word(Word { text, tag: None })
}

pub fn train(trees: &[TreeView], table: &HeadTable, is_bilexical: bool) -> Result<Vec<Statement>> {
    let mut tallies = Tallies::default();
    let mut frequencies = FxHashMap::<Name, usize>::default();
    for node in trees.iter().flat_map(|tree| &tree.nodes).filter(|node| node.is_word) {
        *frequencies.entry(node.label.as_str().into()).or_default() += 1;
    }
    for tree in trees {
        crate::support::interrupt::check()?;
        let mut heads: Vec<Name> = Vec::new();
        for node in &tree.nodes {
            let lhs = Name::from(&node.label);
            let labels: Vec<&str> = node.children.iter().map(|&child| tree.nodes[child].label.as_str()).collect();
            let head = table.head(&lhs, &labels);
            heads.push(node.children.get(head).map_or(lhs, |&child| heads[child]));
            let child = |&at: &usize| {
                if tree.nodes[at].is_word {
                    Child::word(word(heads[at]))
                } else {
                    Child::category(tree.nodes[at].label.as_str().into())
                }
            };
            let children: Vec<Child> = node.children.iter().map(child).collect();
            // Stripping function tags leaves rules such as NP -> NP, which say nothing.
            if node.is_word || children == [Child::category(lhs)] {
                continue;
            }
            // Words seen once also stand for those never seen.
            if children.len() == 1 && children[0].category.is_none() && frequencies[&heads[node.children[0]]] == 1 {
                tallies.add(Rule::new(lhs, Pattern::Any, vec![Child::word(word(UNKNOWN.into()))], 0));
            }
            let number =
                tallies.add(Rule { marked: children.len() > 1, ..Rule::new(lhs, Pattern::Any, children, head) });
            tallies.heads_of_category.add(lhs, heads[node.children[head]]);
            tallies.uses.push((number, node.children.iter().map(|&child| heads[child]).collect()));
        }
    }
    let mut rules: Vec<(Rule, f64)> = if is_bilexical {
        let mut rules = lexicalised(&tallies);
        head_shares::normalise(&mut rules)?;
        rules.into_iter().flatten().collect()
    } else {
        tallies.rules.iter().enumerate().map(|(number, rule)| (rule.clone(), tallies.log_share(number))).collect()
    };
    rules.sort_by_key(|(rule, _)| (rule.children.iter().all(|child| child.category.is_none()), rule.lhs));
    let start = Body::starting_at("ROOT".into(), Pattern::Any).into();
    let unknown = Body::Sense { token: None, readings: Unkeyed(vec![(Word::new(UNKNOWN, None), Weight::ONE)]) }.into();
    Ok([start, unknown]
        .into_iter()
        .chain(rules.into_iter().map(|(rule, log)| Body::Rule(rule).weighing(Weight::rounded(log))))
        .collect())
}

/// The PCFG draws a child's head word given its category alone. Each exception carries the ratio
/// to that of drawing the head given the rule, and each dependent given the rule and the head.
/// Each rule is followed by its exceptions.
fn lexicalised(tallies: &Tallies) -> Vec<Vec<(Rule, f64)>> {
    let mut words = Counts::<(usize, usize, Option<Name>), Name>::default();
    let has_phrases =
        |entry: &&(usize, Vec<Name>)| tallies.rules[entry.0].children.iter().all(|child| child.category.is_some());
    let context =
        |number: usize, at: usize, head: Option<Name>| (number, at, head.filter(|_| at != tallies.rules[number].head));
    for (number, heads) in tallies.uses.iter().filter(has_phrases) {
        let head = heads[tallies.rules[*number].head];
        for (at, &word) in heads.iter().enumerate() {
            words.add(context(*number, at, Some(head)), word);
        }
    }
    let mut patterns: BTreeSet<(usize, Vec<Option<Name>>)> =
        tallies.rules.iter().enumerate().map(|(number, rule)| (number, vec![None; rule.children.len()])).collect();
    for (number, heads) in tallies.uses.iter().filter(has_phrases) {
        let head = tallies.rules[*number].head;
        let recurs = |at: usize| words.count(context(*number, at, Some(heads[head])), heads[at]) > 1.0;
        for other in (0..heads.len()).filter(|&at| recurs(at)) {
            patterns.insert((
                *number,
                (0..heads.len()).map(|at| (at == head || at == other).then_some(heads[at])).collect(),
            ));
        }
    }
    let weighed = |(number, heads): (usize, Vec<Option<Name>>)| {
        let (mut rule, mut log) = (tallies.rules[number].clone(), tallies.log_share(number));
        for (at, child) in rule.children.iter_mut().enumerate() {
            let Some((category, own)) = child.category.zip(heads[at]) else { continue };
            let alone = tallies.heads_of_category.count(category, own) / tallies.heads_of_category.total(category);
            log += (words.cautiously(CAUTION, context(number, at, heads[rule.head]), own, alone) / alone).ln();
            if at == rule.head {
                rule.bracket = word(own);
            } else {
                child.pattern = word(own);
            }
        }
        (rule, log)
    };
    let mut families = vec![Vec::new(); tallies.rules.len()];
    for pattern in patterns {
        families[pattern.0].push(weighed(pattern));
    }
    families
}
