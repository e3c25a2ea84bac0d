//! Scales each rule and its exceptions so that together they keep the rule's probability.
//!
//! What an exception adds depends on how often its words head those categories, which depends on
//! the scaled weights in turn. So the two are worked out by turns until they agree.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::language::grammar::{Child, Name, Pattern, Rule};
use crate::support::error::Result;
use crate::support::interrupt;

/// Well below the rounding of the weights that are written.
const SETTLED: f64 = 1e-8;
const MOST_ROUNDS: usize = 2000;

/// For each category, the probability of each head word that some exception names.
type Shares = FxHashMap<Name, FxHashMap<Name, f64>>;

fn text(pattern: Pattern) -> Option<Name> {
    if let Pattern::Word(word) = pattern { Some(word.text) } else { None }
}

/// One head word's exceptions to a rule, as ratios to the rule's own weight.
struct Exceptions {
    alone: f64,
    /// By the dependent's position, its word.
    pairs: BTreeMap<usize, Vec<(Name, f64)>>,
}

struct Family {
    rule: Rule,
    probability: f64,
    by_head: FxHashMap<Name, Exceptions>,
}

impl Family {
    fn new(rules: &[(Rule, f64)]) -> Family {
        let (rule, own_log) = &rules[0];
        let mut by_head = FxHashMap::default();
        for (exception, log) in &rules[1..] {
            let Some(head) = text(exception.bracket) else { continue };
            let own = by_head.entry(head).or_insert(Exceptions { alone: 1.0, pairs: BTreeMap::new() });
            let ratio = (log - own_log).exp();
            match exception.children.iter().enumerate().find_map(|(at, child)| Some((at, text(child.pattern)?))) {
                Some((at, word)) => own.pairs.entry(at).or_default().push((word, ratio)),
                None => own.alone = ratio,
            }
        }
        Family { rule: rule.clone(), probability: own_log.exp(), by_head }
    }

    fn share(&self, shares: &Shares, child: usize, word: Name) -> f64 {
        let heads = self.rule.children[child].category.and_then(|category| shares.get(&category));
        heads.and_then(|heads| heads.get(&word)).copied().unwrap_or_default()
    }

    /// For each head with exceptions, the probability that they add to the rule's, as a part of it.
    fn gains(&self, shares: &Shares) -> Vec<(Name, f64)> {
        let mut gains = Vec::new();
        for (&head, exceptions) in &self.by_head {
            // Where several pairs fit, the leftmost decides.
            let (mut ratio, mut undecided) = (0.0, 1.0);
            for (&at, pairs) in &exceptions.pairs {
                ratio += undecided * pairs.iter().map(|&(word, own)| own * self.share(shares, at, word)).sum::<f64>();
                undecided *= 1.0 - pairs.iter().map(|&(word, _)| self.share(shares, at, word)).sum::<f64>();
            }
            ratio += undecided * exceptions.alone;
            gains.push((head, (ratio - 1.0) * self.share(shares, self.rule.head, head)));
        }
        gains
    }
}

/// Each family is a rule and then its exceptions, with their log weights.
pub fn normalise(rules: &mut [Vec<(Rule, f64)>]) -> Result<()> {
    let families: Vec<Family> = rules.iter().map(|family| Family::new(family)).collect();
    let mut named = rustc_hash::FxHashSet::default();
    for (exception, _) in rules.iter().flat_map(|family| &family[1..]) {
        named.extend(exception.children.iter().map(|child| child.pattern).chain([exception.bracket]).filter_map(text));
    }
    let mut shares = Shares::default();
    let mut totals = vec![1.0; families.len()];
    for _ in 0..MOST_ROUNDS {
        interrupt::check()?;
        let mut next = Shares::default();
        // The weight with which a category takes its head from another, exceptions aside.
        let mut inherited = FxHashMap::<(Name, Name), f64>::default();
        for (family, total) in families.iter().zip(&mut totals) {
            let mut gains = family.gains(&shares);
            *total = 1.0 + gains.iter().map(|&(_, gain)| gain).sum::<f64>();
            let weight = family.probability / *total;
            match family.rule.children[family.rule.head] {
                Child { category: Some(below), .. } => {
                    *inherited.entry((family.rule.lhs, below)).or_default() += weight
                }
                Child { pattern, .. } => gains.extend(text(pattern).filter(|word| named.contains(word)).zip(Some(1.0))),
            }
            for (head, gain) in gains {
                *next.entry(family.rule.lhs).or_default().entry(head).or_default() += weight * gain;
            }
        }
        for ((above, below), weight) in inherited {
            let heads = next.entry(above).or_default();
            for (&head, share) in shares.get(&below).into_iter().flatten() {
                *heads.entry(head).or_default() += weight * share;
            }
        }
        let is_settled = next.iter().all(|(category, heads)| {
            let before = |head| shares.get(category).and_then(|heads| heads.get(head)).unwrap_or(&0.0);
            heads.iter().all(|(head, share)| (share - before(head)).abs() < SETTLED)
        });
        shares = next;
        if is_settled {
            break;
        }
    }
    for (family, total) in rules.iter_mut().zip(totals) {
        for (_, log) in family {
            *log -= total.ln();
        }
    }
    Ok(())
}
