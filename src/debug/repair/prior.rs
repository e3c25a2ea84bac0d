//! How likely a new statement is, going by those that the grammar has. Scores are roughly log probabilities.
//!
//! The numbers here were tuned by deleting a statement from a grammar and ranking the repairs.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{keep_best, other_class};
use crate::parse::model::{
    Capability, Cat, Model, NO_WORD, PHRASE, Production, ROOT, Role, Shapes, TOP, Test, WORD, WordId,
};
use crate::support::error::Result;
use crate::support::index::IdSet;
use crate::support::interrupt;
use crate::support::smoothing::Counts;

/// The bonus for using an orphan: a category or class that is only defined, or only used.
const ORPHAN: f64 = 4.0;
/// The same where it is an orphan only for the word in hand.
const DEAD_END: f64 = 2.0;
/// The costs of the grammar's first empty rule, of its first frame, and of each word in a frame.
const FIRST_EMPTY_RULE: f64 = 5.0;
const FIRST_FRAME: f64 = 4.0;
const WORD_IN_FRAME: f64 = 1.5;
/// The power of its size by which a class attracts new words.
const OPEN_CLASS: f64 = 0.5;
/// With no evidence, the chance that a child is the head if it has its parent's category, and if not.
const RECURSIVE_HEAD: f64 = 0.9;
const OTHER_HEAD: f64 = 0.4;
/// Multiplies those odds where child and parent share an initial, as phrases are named after their heads.
const NAMESAKE: f64 = 4.0;
/// The share of a pattern's chance that ignores the counts.
const UNIFORM_SHARE: f64 = 0.1;
/// These multiply the chance of a pattern that is already used in such a place, and of a class that is not.
const KNOWN_PATTERN: f64 = 2.0;
const UNKNOWN_CLASS: f64 = 0.7;
/// The bonuses for sharing a pattern with a like statement, for widening one, and for widening a prohibition.
const SHARED_PATTERN: f64 = 0.7;
const WIDENS: f64 = 1.0;
const WIDENS_PROHIBITION: f64 = 2.0;
/// The bonus for a unary rule whose child is named after its left side, as in `NOUN -> pt_noun`.
const NAMED_AFTER: f64 = 3.0;
/// How many like statements are searched for a shared pattern, and for one that is widened.
const MOST_SHARING: usize = 50;
const MOST_WIDENED: usize = 200;

/// What the counts see in the place of a category.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Label {
    Cat(Cat),
    /// Any state inside a frame.
    Frame,
    /// Before the first child and after the last.
    Edge,
    /// A word that is all of a rule.
    OnlyWord,
    /// A part of the context that has been backed off from.
    Any,
}
use Label::{Any, Edge, Frame, OnlyWord};

/// A word or phrase in the chart. Its head word is `NO_WORD` where heads do not matter.
#[derive(Clone, Copy)]
pub struct Constituent {
    pub cat: Cat,
    pub word: WordId,
}

/// An inference that the grammar lacks: some adjacent constituents, and what they make.
#[derive(Clone)]
pub struct Join {
    pub lhs: Label,
    pub children: SmallVec<[Constituent; 4]>,
    pub head: usize,
}

/// A production without its patterns: the left side, the head's position and the children.
type Skeleton = (Label, usize, SmallVec<[Label; 4]>);
type Tests = SmallVec<[Test; 4]>;

/// What a pattern is a pattern for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Position {
    Head,
    Dependent,
    Root,
    WordInRule,
}

impl Position {
    /// `None` for a category in a rule, where `_` is not written.
    fn of(model: &Model, child: Cat, is_head: bool, is_under_root: bool) -> Option<Position> {
        if model.has(Capability::Categories) {
            (child == WORD).then_some(Position::WordInRule)
        } else if is_head {
            Some(Position::Head)
        } else if is_under_root {
            Some(Position::Root)
        } else {
            Some(Position::Dependent)
        }
    }
}

#[derive(Default)]
struct Tally<'a> {
    /// The next child, by the left side and the two children before.
    sequences: Counts<[Label; 3], Label>,
    /// Whether a child is the head, by the left side and the child.
    heads: Counts<[Label; 2], bool>,
    /// A test's specificity, by the left side, the child, and whether that is the head.
    specificities: Counts<(Label, Label, bool), u8>,
    mentions: FxHashSet<(Label, Test)>,
    /// Where the grammar allows something by writing `_`.
    wildcards: FxHashSet<Position>,
    skeletons: FxHashMap<Skeleton, SmallVec<[&'a Production; 1]>>,
    head_tests: FxHashMap<Label, FxHashSet<Test>>,
    marks_heads: bool,
    has_frames: bool,
}

pub struct Prior<'a> {
    model: &'a Model,
    shapes: &'a Shapes,
    tally: Tally<'a>,
    /// The categories that are a child in some production.
    used: IdSet<Cat>,
    /// Some grammars give each word a category of its own, and list those where others list words.
    aliases: IdSet<Cat>,
    /// The aliases that are all of some rule, and how many of them each category lists.
    listed: IdSet<Cat>,
    lists: FxHashMap<Cat, usize>,
}

fn sequence(children: impl ExactSizeIterator<Item = Label>) -> impl Iterator<Item = Label> {
    let is_alone = children.len() == 1;
    children.map(move |child| if child == Label::Cat(WORD) && is_alone { OnlyWord } else { child }).chain([Edge])
}

/// The least specific first.
fn contexts(lhs: Label, before: [Label; 2]) -> [[Label; 3]; 5] {
    [[Any; 3], [lhs, Any, Any], [Any, Any, before[1]], [lhs, Any, before[1]], [lhs, before[0], before[1]]]
}

/// The same for the choice of head. The first two keep only whether the child is recursive.
fn head_contexts(lhs: Label, child: Label) -> [[Label; 2]; 3] {
    let recursion = if child == lhs { Edge } else { Any };
    [[recursion, Any], [recursion, child], [lhs, child]]
}

impl<'a> Tally<'a> {
    fn add(&mut self, model: &Model, production: &'a Production) {
        let label = |cat: Cat| if model.categories[cat].frame.is_some() { Frame } else { Label::Cat(cat) };
        let (lhs, head) = (label(production.lhs), production.head);
        let children: SmallVec<[Label; 4]> = production.children.iter().map(|&(cat, _)| label(cat)).collect();
        self.marks_heads |= head > 0;
        self.has_frames |= production.role == Role::FrameStart;
        self.head_tests.entry(lhs).or_default().insert(production.head_child().map_or(Test::ANY, |(_, test)| test));
        for (at, &child) in children.iter().enumerate().filter(|&(_, &child)| child != Frame) {
            let (cat, test) = production.children[at];
            if test == Test::ANY && !production.is_forbidden() {
                let is_under_root = production.children[head].1 == Test::of_word(ROOT);
                self.wildcards.extend(Position::of(model, cat, at == head, is_under_root));
            }
            for context in [(lhs, child, at == head), (Any, child, at == head), (Any, Any, at == head)] {
                self.specificities.add(context, test.specificity());
            }
            self.mentions.extend([(Any, test), (child, test)]);
            if at == head {
                self.mentions.insert((lhs, test));
            }
        }
        let alike = self.skeletons.entry((lhs, head, children.clone())).or_default();
        alike.push(production);
        if alike.len() > 1 || lhs == Frame {
            return;
        }
        let mut before = [Edge; 2];
        for child in sequence(children.iter().copied()) {
            for context in contexts(lhs, before) {
                self.sequences.add(context, child);
            }
            before = [before[1], child];
        }
        if children.len() > 1 {
            for (at, &child) in children.iter().enumerate() {
                for context in head_contexts(lhs, child) {
                    self.heads.add(context, at == head);
                }
            }
        }
    }
}

impl<'a> Prior<'a> {
    pub fn new(model: &'a Model) -> Result<Prior<'a>> {
        let (tally, used, aliases, listed, lists) = Default::default();
        let mut prior = Prior { model, shapes: model.shapes()?, tally, used, aliases, listed, lists };
        if model.is_plain {
            prior.find_aliases();
        }
        for (step, production) in model.productions.iter().enumerate() {
            interrupt::check_at(step)?;
            prior.used.extend(production.children.iter().map(|&(cat, _)| cat));
            if production.source.is_some() && model.regular_rule(production).is_none() {
                prior.tally.add(model, production);
            }
        }
        for regular in model.regular_rules().values() {
            prior.tally.add(model, &regular.outline);
        }
        Ok(prior)
    }

    fn find_aliases(&mut self) {
        let rules = || self.model.productions.iter().filter(|production| production.source.is_some());
        let mut is_alias: FxHashMap<Cat, bool> = FxHashMap::default();
        for rule in rules() {
            is_alias.entry(rule.lhs).and_modify(|own| *own = false).or_insert(matches!(rule.children[..], [(WORD, _)]));
        }
        self.aliases.extend(is_alias.into_iter().filter(|own| own.1).map(|own| own.0));
        for rule in rules() {
            if let [(child, _)] = rule.children[..]
                && self.aliases.contains(child)
            {
                self.listed.extend([child]);
                *self.lists.entry(rule.lhs).or_default() += 1;
            }
        }
    }

    /// For one more alias in a category that lists several.
    fn as_entry(&self, join: &Join) -> Option<f64> {
        const FEWEST_LISTED: usize = 3;
        let (Label::Cat(lhs), &[Constituent { cat, .. }]) = (join.lhs, &join.children[..]) else { return None };
        let size = *self.lists.get(&lhs).filter(|&&size| size >= FEWEST_LISTED && self.aliases.contains(cat))?;
        let need = if self.listed.contains(cat) { -self.naming() } else { DEAD_END + self.orphan_bonus(cat) };
        Some(OPEN_CLASS * (size as f64).ln() + need)
    }

    /// A word that already has a category is seldom also named in a new rule.
    fn naming(&self) -> f64 {
        DEAD_END.max((self.model.lexicon.id_bound() as f64).ln() - DEAD_END)
    }

    pub fn marks_heads(&self) -> bool {
        self.tally.marks_heads
    }

    fn by_chance(&self) -> f64 {
        1.0 / self.model.categories.len() as f64
    }

    fn is_orphan(&self, child: Label) -> bool {
        matches!(child, Label::Cat(cat) if cat > PHRASE && !self.used.contains(cat))
    }

    fn orphan_bonus(&self, child: Cat) -> f64 {
        if self.is_orphan(Label::Cat(child)) { self.orphan_worth() } else { 0.0 }
    }

    /// The more categories there are, the less likely it is that an orphan fits by chance.
    fn orphan_worth(&self) -> f64 {
        ORPHAN.max(1.0 + (self.model.categories.len() as f64).ln())
    }

    /// For one child after another, whatever the left side.
    pub fn follows(&self, before: Label, next: Cat) -> f64 {
        let alone = self.tally.sequences.smoothed([Any; 3], Label::Cat(next), self.by_chance());
        self.tally.sequences.smoothed([Any, Any, before], Label::Cat(next), alone).ln() + self.orphan_bonus(next)
    }

    /// A quick test of whether a join is worth trying on its looks alone.
    pub fn is_familiar(&self, lhs: Label, first: Label, last: Label) -> bool {
        /// With so few, every join can be tried.
        const FEW_CATEGORIES: usize = 60;
        let is_seen = |before, next| self.tally.sequences.count([lhs, Any, before], next) > 0.0;
        self.model.categories.len() <= FEW_CATEGORIES
            || !self.tally.head_tests.contains_key(&lhs)
            || (first == Label::Cat(WORD) && is_seen(Edge, OnlyWord))
            || (is_seen(Edge, first) && is_seen(last, Edge))
    }

    /// The statements that differ from a join only in their patterns.
    pub fn alike(&self, join: &Join) -> &[&'a Production] {
        let children = join.children.iter().map(|child| Label::Cat(child.cat)).collect();
        self.tally.skeletons.get(&(join.lhs, join.head, children)).map_or(&[], |alike| alike)
    }

    pub fn head_share(&self, lhs: Cat, children: &[Constituent], head: usize) -> f64 {
        let initial = |cat: Cat| self.model.name(cat).as_str().chars().next();
        let odds = |&Constituent { cat, .. }: &Constituent| {
            let mut share = if cat == lhs { RECURSIVE_HEAD } else { OTHER_HEAD };
            for context in head_contexts(Label::Cat(lhs), Label::Cat(cat)) {
                share = self.tally.heads.smoothed(context, true, share);
            }
            share / (1.0 - share) * if initial(lhs) == initial(cat) { NAMESAKE } else { 1.0 }
        };
        odds(&children[head]) / children.iter().map(odds).sum::<f64>()
    }

    /// For a join's categories, whatever its patterns. `None` once it is known to be below `floor`.
    pub fn score(&self, join: &Join, floor: f64) -> Option<f64> {
        if let Some(score) = self.as_entry(join) {
            return Some(score);
        }
        let mut score = match join.lhs {
            Label::Cat(lhs) if lhs != TOP => self.need(lhs, join),
            _ => {
                let novelty = if join.lhs == Frame && !self.tally.has_frames { FIRST_FRAME } else { 0.0 };
                return Some(-WORD_IN_FRAME * join.children.len() as f64 - novelty);
            }
        };
        let mut before = [Edge; 2];
        for child in sequence(join.children.iter().map(|child| Label::Cat(child.cat))) {
            let mut share = self.by_chance();
            for context in contexts(join.lhs, before) {
                share = self.tally.sequences.smoothed(context, child, share);
            }
            // The counts can say nothing against a category that no statement uses.
            score += if self.is_orphan(child) { share.max(self.by_chance()) } else { share }.ln();
            if score < floor {
                return None;
            }
            before = [before[1], child];
        }
        Some(score)
    }

    fn heads_any(&self, child: Constituent, test: impl Fn(&Production) -> bool) -> bool {
        let above = self.shapes.above(self.model, child.cat, child.word);
        above.iter().any(|&(shape, _)| test(self.model.production(shape)))
    }

    /// For what a join would put to use, and for its choice of head.
    fn need(&self, lhs: Cat, join: &Join) -> f64 {
        let model = self.model;
        let mut score = join.children.iter().map(|child| self.orphan_bonus(child.cat)).sum::<f64>();
        let has_category = |child: &&Constituent| child.cat == WORD && self.heads_any(**child, |p| p.role.is_of_rule());
        score -= self.naming() * join.children.iter().filter(has_category).count() as f64;
        if let [only] = join.children[..]
            && only.cat > PHRASE
            && model.name(lhs).len() > 2
            && model.name(only.cat).to_lowercase().ends_with(&model.name(lhs).to_lowercase())
        {
            score += NAMED_AFTER;
        }
        if model.is_plain && matches!(join.children[..], [Constituent { cat: WORD, .. }]) {
            score += OPEN_CLASS * (self.alike(join).len().max(1) as f64).ln();
        }
        if join.children.is_empty() && self.shapes.empty_rules().is_empty() {
            score -= FIRST_EMPTY_RULE;
        }
        let head_tests = self.tally.head_tests.get(&join.lhs);
        if head_tests.is_none() {
            score += self.orphan_worth();
        }
        if let Some(&head) = join.children.get(join.head).filter(|_| !model.is_plain) {
            let is_entered = head_tests.is_none_or(|known| model.lexicon.tests(head.word).any(|t| known.contains(&t)));
            let is_left = self.heads_any(head, |production| model.statement_of(production).is_some());
            let ever_heads =
                head.cat <= PHRASE || self.tally.specificities.total((Any, Label::Cat(head.cat), true)) > 0.0;
            score += DEAD_END * (f64::from(!is_entered) + f64::from(!is_left && ever_heads));
            score += self.head_share(lhs, &join.children, join.head).ln();
        }
        score
    }

    fn test_score(&self, join: &Join, alike: &[&Production], at: usize, test: Test) -> f64 {
        /// A pattern is `_`, a class or a word.
        const KINDS: f64 = 3.0;
        let (lexicon, child, is_head) = (&self.model.lexicon, join.children[at], at == join.head);
        let label = Label::Cat(child.cat);
        let lhs = if join.lhs == Label::Cat(TOP) { Frame } else { join.lhs };
        let mut usual = 1.0 / KINDS;
        for context in [(Any, Any, is_head), (Any, label, is_head), (lhs, label, is_head)] {
            usual = self.tally.specificities.smoothed(context, test.specificity(), usual);
        }
        let is_on = |label| self.tally.mentions.contains(&(label, test));
        let is_known_here = is_on(if is_head { lhs } else { label }) || (child.cat != WORD && is_on(label));
        let classes = lexicon.classes_of(child.word).len() as f64;
        let factor = match test.word() {
            Some(_) if is_known_here => KNOWN_PATTERN,
            Some(_) => 1.0,
            None if test == Test::ANY => 1.0,
            None if !is_on(Any) && lexicon.pattern(test) != other_class() => ORPHAN.exp(),
            None if is_known_here => KNOWN_PATTERN / classes,
            None => UNKNOWN_CLASS / classes,
        };
        let share = ((1.0 - UNIFORM_SHARE) * usual + UNIFORM_SHARE / KINDS) * factor;
        let is_shared = alike.iter().take(MOST_SHARING).any(|production| production.children[at].1 == test);
        share.ln() + if is_shared { SHARED_PATTERN } else { 0.0 }
    }

    /// A narrow statement is an exception to something, so it hints at a wider one that is missing.
    fn widening_bonus(&self, alike: &[&Production], tests: &[Test]) -> f64 {
        let narrows = |(&(_, narrow), &wide): (&(Cat, Test), &Test)| {
            wide == narrow || wide == Test::ANY || narrow.word().is_some_and(|word| self.model.lexicon.fits(word, wide))
        };
        let mut bonus = 0.0;
        for production in alike.iter().take(MOST_WIDENED).filter(|p| p.children.iter().zip(tests).all(narrows)) {
            if production.is_forbidden() {
                return WIDENS + WIDENS_PROHIBITION;
            }
            bonus = WIDENS;
        }
        bonus
    }

    /// The likeliest few ways to give a join's children patterns, with their scores.
    pub fn patterns(&self, join: &Join) -> Vec<(f64, Tests)> {
        const MOST: usize = 5;
        const BEAM: usize = 4 * MOST;
        let (model, alike) = (self.model, self.alike(join));
        let mut ways = vec![(0.0, Tests::new())];
        for (at, &Constituent { cat, word }) in join.children.iter().enumerate() {
            // `_` accepts far more than was asked for, so it is offered only where the grammar has it.
            let position = Position::of(model, cat, at == join.head, join.lhs == Label::Cat(TOP));
            let takes_wildcard = position.is_none_or(|position| self.tally.wildcards.contains(&position));
            let tests = model.lexicon.tests(word).filter(|&test| takes_wildcard || test != Test::ANY);
            let options: Vec<(f64, Test)> = match (cat, word) {
                (WORD, _) if model.is_plain => vec![(0.0, Test::of_word(word))],
                (_, NO_WORD) => vec![(0.0, Test::ANY)],
                _ => tests.map(|test| (self.test_score(join, alike, at, test), test)).collect(),
            };
            for (score, tests) in std::mem::take(&mut ways) {
                for &(own, test) in &options {
                    ways.push((score + own, tests.iter().copied().chain([test]).collect()));
                }
            }
            keep_best(&mut ways, BEAM, |&(score, _)| score);
        }
        for (score, tests) in &mut ways {
            *score += self.widening_bonus(alike, tests);
        }
        keep_best(&mut ways, MOST, |&(score, _)| score);
        ways
    }
}
