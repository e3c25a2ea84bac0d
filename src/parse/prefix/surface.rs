//! A ground CFG composed with the bigrams and transducers, which is a ground CFG over surface words.
//!
//! This is the construction of Bar-Hillel, with the items found as Earley finds them and states of
//! the channel for positions. Derivations correspond one to one to parses, and weigh the same.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::channel::{Channel, Move, State};
use crate::parse::cfg::{Cfg, Dot, GOAL, GroundRule, Origin, Rules, Source, Symbol, SymbolId};
use crate::parse::model::{Model, WORD, WordId};
use crate::support::error::Result;
use crate::support::graph::reachable_by;
use crate::support::index::{IndexVec, id};
use crate::support::interrupt;
use crate::support::limits::Limit;

id! {
    /// An idle state of the channel.
    struct Place;
}

/// Steps that make no rule count against `max-ground` too, this many as one.
const WORK_PER_RULE: usize = 4;

/// A rule of the source that has been read from one place to another.
#[derive(Clone, Copy)]
struct Begun {
    dot: Dot,
    from: Place,
    /// The new symbol for all that it has read, if that is anything.
    read: Option<SymbolId>,
}

enum Task {
    Predict(SymbolId, Place),
    Wait(Begun, Place),
    /// A symbol of the source between two places, and the new symbol for that.
    Finish(SymbolId, Place, Place, SymbolId),
}

/// What waits for a symbol at a place, each with its dot past the symbol, and where the symbol can end.
#[derive(Default)]
struct Meeting {
    waiting: Vec<Begun>,
    finished: Vec<(Place, SymbolId)>,
}

struct Composer<'a> {
    model: &'a Model,
    source: &'a Cfg,
    channel: Channel<'a>,
    is_spelt: &'a dyn Fn(WordId) -> bool,
    states: IndexVec<Place, State>,
    places: FxHashMap<State, Place>,
    rules: Rules,
    origins: IndexVec<SymbolId, Origin>,
    symbols: FxHashMap<(Origin, Place, Place), SymbolId>,
    terminals: FxHashMap<WordId, SymbolId>,
    meetings: FxHashMap<(SymbolId, Place), Meeting>,
    predicted: FxHashSet<(SymbolId, Place)>,
    tasks: Vec<Task>,
    work: usize,
}

/// Only the surface words that are spelt are used, and only the symbols that some sentence uses are kept.
pub fn compose(model: &Model, source: Arc<Cfg>, is_spelt: &dyn Fn(WordId) -> bool) -> Result<Cfg> {
    let mut composer = Composer {
        model,
        source: &source,
        channel: Channel::new(model),
        is_spelt,
        states: IndexVec::new(),
        places: FxHashMap::default(),
        rules: Rules::default(),
        origins: [Origin::Whole(GOAL)].into_iter().collect(),
        symbols: FxHashMap::default(),
        terminals: FxHashMap::default(),
        meetings: FxHashMap::default(),
        predicted: FxHashSet::default(),
        tasks: Vec::new(),
        work: 0,
    };
    composer.run()?;
    let (rules, origins) = used(&composer.rules, &composer.origins);
    let mut cfg = Cfg::new(rules, model.limits)?;
    cfg.source = Some(Source { cfg: source, origins });
    Ok(cfg)
}

/// What the goal leads to, numbered afresh.
fn used(all: &Rules, origins: &IndexVec<SymbolId, Origin>) -> (Rules, IndexVec<SymbolId, Origin>) {
    let uses = all.iter().flat_map(|(rule, rhs)| rhs.iter().map(|&child| (rule.lhs, child)));
    let kept = reachable_by(all.symbols.len(), [GOAL], uses);
    let mut rules = Rules::with_symbols(IndexVec::new());
    let numbers: FxHashMap<SymbolId, SymbolId> =
        kept.iter().map(|old| (old, rules.new_symbol(all.symbols[old]))).collect();
    for (rule, rhs) in all.iter().filter(|(rule, _)| kept[rule.lhs]) {
        let rhs: SmallVec<[SymbolId; 2]> = rhs.iter().map(|child| numbers[child]).collect();
        rules.add(GroundRule { lhs: numbers[&rule.lhs], ..*rule }, &rhs);
    }
    (rules, kept.iter().map(|old| origins[old]).collect())
}

impl Composer<'_> {
    fn run(&mut self) -> Result<()> {
        let start = self.place(self.channel.start());
        let end = self.place(self.channel.end());
        self.symbols.insert((Origin::Whole(GOAL), start, end), GOAL);
        self.tasks.push(Task::Predict(GOAL, start));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Predict(symbol, at) => self.predict(symbol, at)?,
                Task::Wait(begun, at) => self.wait(begun, at)?,
                Task::Finish(symbol, from, to, whole) => {
                    let meeting = self.meetings.entry((symbol, from)).or_default();
                    meeting.finished.push((to, whole));
                    for begun in meeting.waiting.clone() {
                        self.advance(begun, whole, to)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn spend(&mut self) -> Result<()> {
        self.work += 1;
        interrupt::check_at(self.work)?;
        self.model.limits.check(Limit::Ground, self.rules.len().max(self.work / WORK_PER_RULE))
    }

    fn place(&mut self, state: State) -> Place {
        *self.places.entry(state).or_insert_with_key(|state| self.states.push(state.clone()))
    }

    fn new_symbol(&mut self, origin: Origin) -> SymbolId {
        self.origins.push(origin);
        let own = origin.symbol(self.source).filter(|&symbol| !self.source.is_terminal(symbol));
        self.rules.new_symbol(own.map_or(Symbol::Group(WORD), |symbol| self.source.symbols[symbol]))
    }

    /// The new symbol for all of an old one between two places.
    fn whole(&mut self, symbol: SymbolId, from: Place, to: Place) -> SymbolId {
        let key = (Origin::Whole(symbol), from, to);
        if let Some(&known) = self.symbols.get(&key) {
            return known;
        }
        let whole = self.new_symbol(key.0);
        self.symbols.insert(key, whole);
        self.tasks.push(Task::Finish(symbol, from, to, whole));
        whole
    }

    fn predict(&mut self, symbol: SymbolId, at: Place) -> Result<()> {
        if let Some(word) = self.source.symbols[symbol].word() {
            return self.spell(symbol, word, at);
        }
        let begun = Begun { dot: Dot::before(symbol), from: at, read: None };
        self.end_rules(begun, &[], at);
        self.wait(begun, at)
    }

    fn wait(&mut self, begun: Begun, at: Place) -> Result<()> {
        for &(symbol, dot) in self.source.next.get(begun.dot) {
            self.spend()?;
            if self.predicted.insert((symbol, at)) {
                self.tasks.push(Task::Predict(symbol, at));
            }
            let begun = Begun { dot, ..begun };
            let meeting = self.meetings.entry((symbol, at)).or_default();
            meeting.waiting.push(begun);
            for (to, whole) in meeting.finished.clone() {
                self.advance(begun, whole, to)?;
            }
        }
        Ok(())
    }

    fn end_rules(&mut self, begun: Begun, rhs: &[SymbolId], to: Place) {
        for ending in self.source.endings.get(begun.dot) {
            let lhs = self.whole(self.source.dot(begun.dot).lhs, begun.from, to);
            self.rules.add(GroundRule { lhs, weight: ending.weight, production: ending.production }, rhs);
        }
    }

    fn advance(&mut self, begun: Begun, child: SymbolId, to: Place) -> Result<()> {
        self.spend()?;
        let rhs: SmallVec<[SymbolId; 2]> = begun.read.into_iter().chain([child]).collect();
        self.end_rules(begun, &rhs, to);
        if self.source.next.get(begun.dot).is_empty() {
            return Ok(());
        }
        if begun.read.is_none() {
            self.tasks.push(Task::Wait(Begun { read: Some(child), ..begun }, to));
            return Ok(());
        }
        let key = (Origin::UpTo(begun.dot), begun.from, to);
        if !self.symbols.contains_key(&key) {
            let read = self.new_symbol(key.0);
            self.symbols.insert(key, read);
            self.tasks.push(Task::Wait(Begun { read: Some(read), ..begun }, to));
        }
        self.rules.add(GroundRule { lhs: self.symbols[&key], weight: 0.0, production: None }, &rhs);
        Ok(())
    }

    /// Adds left-linear rules for all that the channel can write between taking a word and being idle again.
    fn spell(&mut self, symbol: SymbolId, word: WordId, from: Place) -> Result<()> {
        let mut midway: FxHashMap<State, SymbolId> = FxHashMap::default();
        let mut pending = Vec::from_iter(self.channel.give(&self.states[from], word).map(|first| (None, first)));
        while let Some((written, Move { to, weight, output, inserts })) = pending.pop() {
            self.spend()?;
            if output.is_some_and(|word| !(self.is_spelt)(word)) {
                continue;
            }
            let lhs = if to.is_idle() {
                let to = self.place(to);
                self.whole(symbol, from, to)
            } else if output.is_none() && !inserts {
                let onwards = self.channel.moves(&to).into_iter();
                pending.extend(onwards.map(|next| (written, Move { weight: weight + next.weight, ..next })));
                continue;
            } else if let Some(&known) = midway.get(&to) {
                known
            } else {
                let so_far = self.new_symbol(Origin::Whole(symbol));
                pending.extend(self.channel.moves(&to).into_iter().map(|next| (Some(so_far), next)));
                midway.insert(to, so_far);
                so_far
            };
            let rhs: SmallVec<[SymbolId; 2]> =
                written.into_iter().chain(output.map(|word| self.terminal(word))).collect();
            self.rules.add(GroundRule { lhs, weight, production: None }, &rhs);
        }
        Ok(())
    }

    fn terminal(&mut self, word: WordId) -> SymbolId {
        *self.terminals.entry(word).or_insert_with(|| {
            self.origins.push(Origin::Surface);
            self.rules.new_symbol(Symbol::Word(word))
        })
    }
}
