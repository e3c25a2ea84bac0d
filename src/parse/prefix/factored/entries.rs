//! A grammar's weights as defaults for groups of words, and exceptions for single kinds.
//!
//! A *kind* is the words that no statement tells apart, and a *group* the kinds that are in the same classes.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::language::grammar::Side;
use crate::parse::model::{Capability, Cat, Model, ProductionId, ROOT, ShapeId, Test, WORD, WordId};
use crate::support::error::Result;
use crate::support::index::{IndexVec, Lists, id, index_vec};
use crate::support::interrupt;
use crate::support::limits::Limit;

id! {
    pub struct KindId;
    pub struct GroupId;
    pub struct StepId;
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Who {
    /// The dependent of a unary step.
    Nobody,
    Group(GroupId),
    Kind(KindId),
}

/// A shape of one or two children.
#[derive(Clone, Copy)]
pub struct Step {
    pub parent: Cat,
    pub child: Cat,
    pub dependent: Option<(Side, Cat)>,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub head: Who,
    pub dependent: Who,
    pub step: StepId,
    pub production: ProductionId,
}

pub struct Kinds {
    pub of_word: IndexVec<WordId, Option<KindId>>,
    pub words: Lists<KindId, WordId>,
    pub group: IndexVec<KindId, GroupId>,
    /// The kinds of a group are numbered in a row.
    pub members: IndexVec<GroupId, Range<usize>>,
    passing: FxHashMap<Test, Vec<Who>>,
}

pub struct Entries {
    pub kinds: Kinds,
    pub steps: IndexVec<StepId, Step>,
    /// Sorted, so that those of groups come first.
    pub all: Vec<Entry>,
    ranges: FxHashMap<(Who, Who), Range<usize>>,
}

impl Kinds {
    pub fn new(model: &Model) -> Kinds {
        let used: FxHashSet<Test> =
            model.productions.iter().flat_map(|own| &own.children).map(|child| child.1).collect();
        let described = |word: WordId| {
            let passed = model.lexicon.tests(word).filter(|test| used.contains(test));
            let (own, classes): (Vec<Test>, Vec<Test>) = passed.partition(|test| test.word().is_some());
            ((word != ROOT, classes), own, word)
        };
        let mut words: Vec<_> = [ROOT].into_iter().chain(model.lexicon.vocabulary()).map(described).collect();
        words.sort_unstable();
        let mut kinds = Kinds {
            of_word: index_vec![None; model.lexicon.id_bound()],
            words: Lists::default(),
            group: IndexVec::new(),
            members: IndexVec::new(),
            passing: FxHashMap::default(),
        };
        for members in words.chunk_by(|a, b| a.0 == b.0) {
            let (group, first) = (kinds.members.next_idx(), kinds.group.len());
            for alike in members.chunk_by(|a, b| a.1 == b.1) {
                let kind = kinds.words.push(alike.iter().map(|member| member.2));
                kinds.group.push(group);
                for (_, own, word) in alike {
                    kinds.of_word[*word] = Some(kind);
                    kinds.passing.extend(own.iter().map(|&test| (test, vec![Who::Kind(kind)])));
                }
            }
            kinds.members.push(first..kinds.group.len());
            let (_, classes) = &members[0].0;
            for &class in classes {
                kinds.passing.entry(class).or_default().push(Who::Group(group));
            }
        }
        kinds
    }

    pub fn len(&self) -> usize {
        self.group.len()
    }

    pub fn group_of(&self, who: Who) -> Who {
        if let Who::Kind(kind) = who { Who::Group(self.group[kind]) } else { who }
    }

    fn passing(&self, test: Test) -> &[Who] {
        self.passing.get(&test).map_or(&[], Vec::as_slice)
    }
}

impl Entries {
    /// Every production must have one or two children.
    pub fn new(model: &Model, kinds: Kinds) -> Result<Entries> {
        let shapes = model.shapes()?;
        let mut steps = IndexVec::new();
        let mut numbers: FxHashMap<ShapeId, StepId> = FxHashMap::default();
        let mut step_of = |id: ProductionId| {
            let production = model.production(id);
            let dependent =
                production.dependents().next().map(|at| (production.side_of(at), production.children[at].0));
            let step = Step { parent: production.lhs, child: production.children[production.head].0, dependent };
            *numbers.entry(shapes.shape_of(id)).or_insert_with(|| steps.push(step))
        };
        // Frames hide each other, so how a word starts is asked of each kind.
        let has_frames = model.has(Capability::States);
        let mut all = Vec::new();
        for (kind, words) in kinds.words.iter_enumerated().filter(|_| has_frames) {
            for production in shapes.above(model, WORD, words[0]).iter().filter_map(|own| shapes.decide(model, &own.1))
            {
                all.push(Entry {
                    head: Who::Kind(kind),
                    dependent: Who::Nobody,
                    step: step_of(production),
                    production,
                });
            }
        }
        for (production, own) in model.productions.iter_enumerated() {
            interrupt::check_at(production.index())?;
            let (child, on_head) = own.children[own.head];
            if has_frames && child == WORD {
                continue;
            }
            let step = step_of(production);
            let dependents = own.dependents().next().map_or(&[Who::Nobody][..], |at| kinds.passing(own.children[at].1));
            for &head in kinds.passing(on_head) {
                all.extend(dependents.iter().map(|&dependent| Entry { head, dependent, step, production }));
            }
            model.limits.check(Limit::Ground, all.len().saturating_sub(model.productions.len()) / 4)?;
        }
        let rank = |entry: &Entry| {
            let production = model.production(entry.production);
            let on_dependent = production.dependents().next().map(|at| production.children[at].1.specificity());
            (production.children[production.head].1.specificity(), on_dependent, entry.production)
        };
        let key = |entry: &Entry| (entry.head, entry.dependent, entry.step);
        all.sort_by_cached_key(|entry| (key(entry), Reverse(rank(entry))));
        all.dedup_by_key(|entry| key(entry));
        let mut entries = Entries { kinds, steps, all, ranges: FxHashMap::default() }.indexed();
        // A default that names the head's class overrides an exception for any head.
        let stands = |entry: &&Entry| {
            let default = entries.written(entry.head, entries.kinds.group_of(entry.dependent), entry.step);
            default.is_none_or(|default| rank(default) <= rank(entry))
        };
        entries.all = entries.all.iter().filter(stands).copied().collect();
        Ok(entries.indexed())
    }

    fn indexed(mut self) -> Entries {
        self.ranges.clear();
        for (at, entry) in self.all.iter().enumerate() {
            self.ranges.entry((entry.head, entry.dependent)).or_insert(at..at).end = at + 1;
        }
        self
    }

    fn listed(&self, head: Who, dependent: Who) -> &[Entry] {
        self.ranges.get(&(head, dependent)).map_or(&[], |range| &self.all[range.clone()])
    }

    fn written(&self, head: Who, dependent: Who, step: StepId) -> Option<&Entry> {
        let listed = self.listed(head, dependent);
        Some(&listed[listed.binary_search_by_key(&step, |entry| entry.step).ok()?])
    }

    /// The pairs whose entries can speak for this one, the most specific first.
    fn levels(&self, head: Who, dependent: Who) -> [(Who, Who); 4] {
        let (heads, dependents) = (self.kinds.group_of(head), self.kinds.group_of(dependent));
        [(head, dependent), (head, dependents), (heads, dependent), (heads, dependents)]
    }

    pub fn deciding(&self, head: Who, dependent: Who, step: StepId) -> Option<ProductionId> {
        let mut levels = self.levels(head, dependent).into_iter();
        levels.find_map(|(head, dependent)| Some(self.written(head, dependent, step)?.production))
    }

    /// The production that would decide but for an entry.
    pub fn overridden(&self, entry: &Entry) -> Option<ProductionId> {
        let own = (entry.head, entry.dependent);
        let mut levels = self.levels(entry.head, entry.dependent).into_iter().filter(|&level| level != own);
        levels.find_map(|(head, dependent)| Some(self.written(head, dependent, entry.step)?.production))
    }

    /// The entry that decides each step for a head and a dependent.
    pub fn between(&self, head: KindId, dependent: Who) -> Vec<Entry> {
        let levels = self.levels(Who::Kind(head), dependent).into_iter();
        let mut found: Vec<Entry> =
            levels.flat_map(|(head, dependent)| self.listed(head, dependent)).copied().collect();
        found.sort_by_key(|entry| entry.step);
        found.dedup_by_key(|entry| entry.step);
        found
    }
}
