//! The bigrams and all the transducers as one machine, run from the grammar's words towards the typed ones.
//!
//! Moves of different transducers could interleave in many ways. They count once, because the one
//! nearest the surface that holds a word always moves first, and inserts only while it holds one.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::parse::model::{FstState, Model, NO_WORD, ROOT, Test, Transducer, WordId};

/// One transducer's part of a [`State`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Stage {
    /// `None` before it has started and after it has stopped.
    state: Option<FstState>,
    /// The word that it has been given and has not read yet.
    held: Option<WordId>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    /// Stands for all the words that weigh their successors alike. After the sentence it is the root symbol.
    before: WordId,
    stages: SmallVec<[Stage; 2]>,
}

impl State {
    /// Whether it is ready for the grammar's next word.
    pub fn is_idle(&self) -> bool {
        self.stages.iter().all(|stage| stage.held.is_none())
    }
}

pub struct Move {
    pub to: State,
    pub weight: f64,
    /// The surface word that comes out.
    pub output: Option<WordId>,
    /// Only such moves can form a cycle.
    pub inserts: bool,
}

#[derive(Clone, Copy)]
struct Step {
    to: FstState,
    weight: f64,
    reads: bool,
    copies: bool,
    writes: Option<WordId>,
}

/// By source state and the test on the underlying word, which is `None` where any may come.
type Steps = FxHashMap<(FstState, Option<Test>), Vec<Step>>;

pub struct Channel<'a> {
    model: &'a Model,
    steps: Vec<Steps>,
    /// For each word of the vocabulary, the first that no bigram tells from it as the word before.
    alike: FxHashMap<WordId, WordId>,
}

fn forwards(transducer: &Transducer) -> Steps {
    let mut all: Vec<_> = transducer.steps.iter().collect();
    all.sort_unstable_by_key(|&(&key, _)| key);
    let inner = all.iter().filter(|((from, _), _)| transducer.is_inner[*from]);
    let inner: FxHashMap<FstState, _> = inner.map(|((from, _), steps)| (*from, &steps[0])).collect();
    let mut steps = Steps::default();
    for (&(from, surface), own) in all {
        for step in own {
            // An arc that writes several words before it reads one is begun only for that word.
            let mut arc = std::iter::successors(Some(step), |step| inner.get(&step.to).copied());
            let needs = if step.copies { surface } else { arc.find_map(|step| step.underlying).map(Test::of_word) };
            steps.entry((from, needs)).or_default().push(Step {
                to: step.to,
                weight: step.weight,
                reads: step.copies || step.underlying.is_some(),
                copies: step.copies,
                writes: surface.and_then(Test::word),
            });
        }
    }
    steps
}

impl<'a> Channel<'a> {
    pub fn new(model: &'a Model) -> Self {
        let named = model.layers.bigram_firsts();
        let mut firsts = FxHashMap::from_iter([(Vec::new(), NO_WORD)]);
        let mut alike = FxHashMap::default();
        for word in model.lexicon.vocabulary() {
            let passed: Vec<Test> = model.lexicon.tests(word).filter(|test| named.contains(test)).collect();
            alike.insert(word, *firsts.entry(passed).or_insert(word));
        }
        Channel { model, steps: model.layers.transducers.iter().map(forwards).collect(), alike }
    }

    pub fn start(&self) -> State {
        State { before: NO_WORD, stages: self.steps.iter().map(|_| Stage::default()).collect() }
    }

    pub fn end(&self) -> State {
        State { before: ROOT, ..self.start() }
    }

    /// Gives the grammar's next word to an idle machine.
    pub fn give(&self, state: &State, word: WordId) -> Option<Move> {
        let weight = match state.before {
            ROOT => return None,
            NO_WORD => 0.0,
            before => self.model.layers.bigram(&self.model.lexicon, before, word).map_or(0.0, |(_, weight)| weight),
        };
        let to = State { before: self.alike.get(&word).copied().unwrap_or(word), stages: state.stages.clone() };
        (weight > f64::NEG_INFINITY).then(|| passing(to, 0, Some(word), weight))
    }

    pub fn moves(&self, state: &State) -> Vec<Move> {
        let holding = state.stages.iter().enumerate().rev().find_map(|(at, stage)| Some((at, stage.held?)));
        let Some((at, word)) = holding else { return Vec::new() };
        let transducer = &self.model.layers.transducers[at];
        let moved = |stage: Stage, written: Option<WordId>, weight: f64| {
            let mut to = state.clone();
            to.stages[at] = stage;
            passing(to, at + 1, written, weight)
        };
        let Some(from) = state.stages[at].state else {
            let begin = |&(start, weight)| moved(Stage { state: Some(start), held: Some(word) }, None, weight);
            return transducer.starts.iter().map(begin).collect();
        };
        let mut moves = Vec::new();
        if word == ROOT {
            moves.extend(transducer.finals.get(&from).map(|&weight| moved(Stage::default(), Some(ROOT), weight)));
        }
        let tests = self.model.lexicon.tests(word).filter(|_| word != ROOT).map(Some).chain([None]);
        for step in tests.filter_map(|test| self.steps[at].get(&(from, test))).flatten() {
            let stage = Stage { state: Some(step.to), held: (!step.reads).then_some(word) };
            let written = if step.copies { Some(word) } else { step.writes };
            moves.push(Move { inserts: !step.reads, ..moved(stage, written, step.weight) });
        }
        moves
    }
}

/// Hands a word to a stage, or past the last one to the surface.
fn passing(mut to: State, stage: usize, mut word: Option<WordId>, weight: f64) -> Move {
    if let Some(stage) = to.stages.get_mut(stage) {
        stage.held = word.take();
    }
    Move { to, weight, output: word, inserts: false }
}
