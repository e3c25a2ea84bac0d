//! The commonest relation between two tags, with which the models C and D label their transitions.

use std::collections::BTreeMap;

use super::treebank::Token;
use crate::language::grammar::{Name, Side, is_label};

/// By the head's tag, or `None` for any; the dependent's side; and its tag.
pub struct Relations(BTreeMap<(Option<Name>, Side, Name), Name>);

impl Relations {
    pub fn new(sentences: &[Vec<Token>]) -> Relations {
        let mut counts: BTreeMap<_, BTreeMap<&str, usize>> = BTreeMap::new();
        for sentence in sentences {
            for (at, token) in sentence.iter().enumerate().filter(|(_, token)| is_label(&token.relation)) {
                let Some(head) = token.head.checked_sub(1) else { continue };
                let side = if at < head { Side::Left } else { Side::Right };
                for head_tag in [Some(sentence[head].tag.as_str()), None] {
                    *counts
                        .entry((head_tag, side, token.tag.as_str()))
                        .or_default()
                        .entry(&token.relation)
                        .or_default() += 1;
                }
            }
        }
        let mut commonest = BTreeMap::new();
        for ((head, side, dependent), counts) in counts {
            if let Some((relation, _)) = counts.into_iter().max_by_key(|&(_, count)| count) {
                commonest.insert((head.map(Name::from), side, Name::from(dependent)), Name::from(relation));
            }
        }
        Relations(commonest)
    }

    /// Two tags that never met get what the dependent's tag usually has on that side.
    pub fn between(&self, head: Name, side: Side, dependent: Name) -> Option<Name> {
        self.0.get(&(Some(head), side, dependent)).or_else(|| self.0.get(&(None, side, dependent))).copied()
    }
}
