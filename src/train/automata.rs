//! Writes a model of [`Event`]s as head automata whose states remember the last dependent's tag.
//!
//! A head guesses which right dependent is its last, and takes that one straight into the state
//! `L`. So `L` is the only flip state, and the cubic parser needs one left half for each word.

use std::collections::BTreeSet;

use super::lexicon::{Corpus, Event, NO_TAG, NOTHING, Tag};
use crate::language::grammar::{Body, Name, Side, Statement, Transition, Weight};
use crate::support::error::Result;

/// The events of classes alone.
pub fn defaults(corpus: &Corpus) -> Vec<Event> {
    let root = |next| Event { head: NOTHING, side: Side::Left, previous: NO_TAG, next };
    let mut events: Vec<Event> = corpus.classes().map(root).collect();
    for (head, side) in corpus.classes().flat_map(|head| [(head, Side::Left), (head, Side::Right)]) {
        for previous in corpus.classes().chain([NOTHING]).map(|item| item.tag) {
            events.extend(corpus.classes().chain([NOTHING]).map(|next| Event { head, side, previous, next }));
        }
    }
    events
}

/// `score` gives an event's log weight, and `going_on` that of passing up a stop on the right.
/// The defaults are all written.
pub fn statements(
    corpus: &Corpus,
    mut events: BTreeSet<Event>,
    score: impl Fn(Event) -> f64,
    going_on: impl Fn(Event) -> f64,
) -> Result<Vec<Statement>> {
    events.extend(defaults(corpus));
    let state = |side: Side, previous: Tag| {
        let letter = ["L", "R"][side as usize];
        corpus.tags.get(previous).map_or(letter.into(), |tag| Name::from(&format!("{letter}_{tag}")))
    };
    let flip = state(Side::Left, NO_TAG);
    let mut statements = Vec::new();
    for event @ Event { side, previous, next, .. } in events {
        crate::support::interrupt::check_at(statements.len())?;
        let own = score(event);
        let mut add = |body: Body, log: f64| statements.push(body.weighing(Weight::rounded(log)));
        if event.head == NOTHING {
            add(Body::Root(corpus.pattern(next)), own);
            continue;
        }
        let (head, from) = (corpus.pattern(event.head), state(side, previous));
        let to = |to: Name| {
            Body::Transition(Transition { head, from, to, side, label: None, dependent: corpus.pattern(next) })
        };
        match (side, next == NOTHING) {
            (Side::Left, true) => add(Body::Final { head, state: from }, own),
            (Side::Left, false) => add(to(state(side, next.tag)), own),
            (Side::Right, false) => {
                let stop = Event { previous: next.tag, next: NOTHING, ..event };
                add(to(state(side, next.tag)), own + going_on(stop));
                add(to(flip), own + score(stop));
            }
            (Side::Right, true) if previous == NO_TAG => {
                add(Body::Initial { head, state: flip }, own);
                if event.head.word.is_none() || going_on(event) != going_on(event.of_classes()) {
                    add(Body::Initial { head, state: from }, going_on(event));
                }
            }
            (Side::Right, true) => {}
        }
    }
    Ok(statements)
}
