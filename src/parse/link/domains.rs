//! Whether one linkage passes post-processing.
//!
//! Some links start a *domain*: the links that can be reached from one end without going back through
//! the other. A link's *group* is the smallest domain that it lies in.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

use super::knowledge::{Knowledge, Traits};
use crate::language::grammar::Setting;

/// A link. Its ends need only be numbered in the order of their words.
#[derive(Clone, Copy)]
pub struct Joint<'a> {
    pub left: usize,
    pub right: usize,
    pub traits: &'a Traits,
}

/// Holds its tables from one linkage to the next.
pub struct Checker<'a> {
    knowledge: &'a Knowledge,
    /// For each word, the other end and the number of each of its links.
    neighbours: Vec<Vec<(usize, usize)>>,
    /// For each word, the last search that came to it.
    visits: Vec<u64>,
    search: u64,
    pending: Vec<usize>,
    /// The links of the domain last searched.
    members: Vec<usize>,
    /// For each link, the size of its group, and the ends of the link that starts that. Of two as small, the outer is taken.
    groups: Vec<Option<(usize, usize, Reverse<usize>)>>,
    listed: FixedBitSet,
}

impl<'a> Checker<'a> {
    pub fn new(knowledge: &'a Knowledge, words: usize) -> Checker<'a> {
        Checker {
            knowledge,
            neighbours: vec![Vec::new(); words],
            visits: vec![0; words],
            search: 0,
            pending: Vec::new(),
            members: Vec::new(),
            groups: Vec::new(),
            listed: FixedBitSet::with_capacity(knowledge.rules.len()),
        }
    }

    /// A link, and the rule that it sets off in vain.
    pub fn fault(&mut self, links: &[Joint]) -> Option<(usize, usize)> {
        let rules = &self.knowledge.rules;
        let triggered =
            || links.iter().enumerate().flat_map(|(at, link)| link.traits.triggers.iter().map(move |&rule| (at, rule)));
        self.listed.clear();
        links.iter().for_each(|link| self.listed.union_with(&link.traits.listed));
        if let Some(fault) =
            triggered().find(|&(_, rule)| rules[rule].setting == Setting::ContainsOne && !self.listed[rule])
        {
            return Some(fault);
        }
        for (at, link) in links.iter().enumerate().filter(|(_, link)| !link.traits.is_ignored) {
            self.neighbours[link.left].push((link.right, at));
            self.neighbours[link.right].push((link.left, at));
        }
        self.groups.clear();
        let broken = triggered().find(|&(link, rule)| self.breaks(links, link, rule));
        for link in links {
            self.neighbours[link.left].clear();
            self.neighbours[link.right].clear();
        }
        broken
    }

    fn breaks(&mut self, links: &[Joint], link: usize, rule: usize) -> bool {
        match self.knowledge.rules[rule].setting {
            Setting::Cycle => !self.is_on_a_cycle(links, link),
            Setting::Bounded => {
                self.find_domain(links, link);
                self.members.iter().any(|&member| links[member].left < links[link].left)
            }
            _ if !self.listed[rule] => false,
            setting => {
                if self.groups.is_empty() {
                    self.find_groups(links);
                }
                let own = self.groups[link];
                let has_one =
                    links.iter().zip(&self.groups).any(|(other, &group)| group == own && other.traits.listed[rule]);
                own.is_some() && has_one != (setting == Setting::ContainsOne)
            }
        }
    }

    fn find_groups(&mut self, links: &[Joint]) {
        self.groups.resize(links.len(), None);
        for start in (0..links.len()).filter(|&start| links[start].traits.starts.is_some()) {
            self.find_domain(links, start);
            let group = (self.members.len(), links[start].left, Reverse(links[start].right));
            for &member in &self.members {
                self.groups[member] = Some(self.groups[member].map_or(group, |other| other.min(group)));
            }
        }
    }

    /// Calls `follows` on each link of each word reached, with that word and the other.
    fn search(&mut self, first: usize, mut follows: impl FnMut(usize, usize, usize) -> bool) {
        self.search += 1;
        self.visits[first] = self.search;
        self.pending.push(first);
        while let Some(word) = self.pending.pop() {
            for &(other, link) in &self.neighbours[word] {
                if follows(link, word, other) && self.visits[other] != self.search {
                    self.visits[other] = self.search;
                    self.pending.push(other);
                }
            }
        }
    }

    fn is_on_a_cycle(&mut self, links: &[Joint], own: usize) -> bool {
        let mut is_found = false;
        self.search(links[own].left, |link, _, other| {
            is_found |= link != own && other == links[own].right;
            link != own && !is_found
        });
        is_found
    }

    fn find_domain(&mut self, links: &[Joint], start: usize) {
        let Joint { left, right, traits } = links[start];
        let mut members = std::mem::take(&mut self.members);
        members.clear();
        members.extend(traits.is_contained.then_some(start));
        let (first, root) = match traits.starts {
            Some(Setting::UrflOnlyStarters) => (left, left),
            Some(Setting::LeftStarters) => (left, right),
            _ => (right, left),
        };
        self.search(first, |link, word, other| {
            members.extend((other < word && link != start && word != root).then_some(link));
            let is_barred = links[link].traits.is_restricted && other < root && other < word;
            match traits.starts {
                // These two go on under the starting link, from its left end.
                Some(Setting::UrflStarters) => !is_barred && (word != root || other > root),
                Some(Setting::UrflOnlyStarters) => !is_barred && (word != root || (root..right).contains(&other)),
                Some(Setting::LeftStarters) if word == first => other != root,
                _ => !is_barred && other != root,
            }
        });
        self.members = members;
    }
}
