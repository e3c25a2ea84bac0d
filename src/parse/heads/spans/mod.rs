//! The O(n³) span algorithms of Eisner 2000, sections 3.3 and 3.4.
//!
//! In `[i,j,q1,q2,b1,b2,s]`, `q1` is the state of `i`'s right automaton and `q2` of `j`'s left one.
//! `b1` and `b2` say that `i` or `j` has its parent inside, and `s` that the span is simple.
//!
//! | Rule | Premises | Conclusion |
//! |---|---|---|
//! | Seed | | `[i,i+1,start,start,0,0,1]` |
//! | Combine | `[i,j,q1,F,b1,b2,1]` `[j,k,F,q3,¬b2,b3,s]` | `[i,k,q1,q3,b1,b3,0]` |
//! | Opt-Link-L | `[i,j,q1,q2,0,0,s]` | `[i,j,r,q2,0,1,1]` |
//! | Opt-Link-R | `[i,j,q1,q2,0,0,s]` | `[i,j,q1,r,1,0,1]` |
//! | Seal-L, Seal-R | `[i,j,q1,q2,b1,b2,s]` | `q1`, or `q2`, becomes `F` |
//! | Accept | `[1,n+1,F,q2,1,0,s]` | |
//!
//! Departures: Accept also needs word 1 to be content with no left dependents. And in the fast
//! variant a link needs the dependent's side sealed already; only dropping the condition on that
//! side, as the paper does, counts trees more than once.

mod schedule;

pub use schedule::{parse, parse_fast};

use smallvec::SmallVec;

use super::senses::Useful;
use super::{Automata, Senses, StateId};
use crate::language::grammar::Side;
use crate::parse::axioms::{Goal, item_of};
use crate::parse::forest::{Forest, ItemId};
use crate::parse::items::heads::{EndState, Form, SenseId};
use crate::parse::items::{Action, Inference, Item};
use crate::parse::lattice::{self, ArcId, Lattice, START};
use crate::parse::model::TOP;
use crate::support::error::Result;

/// The two ends of a span, as places in its pairs.
const FIRST: usize = 0;
const LAST: usize = 1;
/// The side on which each end takes the dependents inside the span.
const INWARDS: [Side; 2] = [Side::Right, Side::Left];

type Ends = [SenseId; 2];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Span {
    states: [EndState<StateId>; 2],
    has_parent: [bool; 2],
    simple: bool,
}

impl Span {
    fn can_be_left_part(&self) -> bool {
        self.simple && self.states[LAST].is_sealed()
    }

    fn with_state(mut self, end: usize, state: EndState<StateId>) -> Span {
        self.states[end] = state;
        self
    }
}

/// One use of a rule, without its premises.
#[derive(Clone, Copy)]
struct Step {
    conclusion: Span,
    inference: Inference,
    weight: f64,
    action: Action,
}

type Steps = SmallVec<[Step; 4]>;

struct Rules<'a> {
    automata: &'a Automata,
    lattice: &'a Lattice,
    senses: Senses,
    useful: Useful<'a>,
    fast: bool,
}

impl<'a> Rules<'a> {
    fn new(automata: &'a Automata, lattice: &'a Lattice, fast: bool) -> Result<Self> {
        let senses = Senses::new(automata, lattice)?;
        Ok(Rules { automata, lattice, useful: Useful::new(automata, &senses)?, senses, fast })
    }

    fn arc(&self, sense: SenseId) -> &lattice::Arc {
        self.lattice.arc(self.senses.get(sense).arc)
    }

    fn senses_of(&self, arcs: &[ArcId]) -> impl Iterator<Item = SenseId> {
        arcs.iter().flat_map(|&arc| self.senses.of_arc(arc))
    }

    fn describe(&self, ends: Ends, Span { states, has_parent, simple }: Span) -> Item {
        Item::new(self.arc(ends[FIRST]).from, self.arc(ends[LAST]).to, Form::Span { ends, states, has_parent, simple })
    }

    /// The ends must be adjacent.
    fn seed(&self, [i, j]: Ends) -> impl Iterator<Item = Step> {
        let entries = self.automata.entries_of(self.senses.get(i).word);
        entries.filter(move |(_, entry)| self.useful.has(i, Side::Right, entry.to)).map(move |(id, entry)| {
            let states = [entry.to, self.senses.get(j).flip].map(EndState::Open);
            let conclusion = Span { states, has_parent: [false; 2], simple: true };
            Step { conclusion, inference: Inference::Seed, weight: entry.weight, action: Action::Begin(id) }
        })
    }

    #[inline]
    fn combine(&self, left: Span, right: Span) -> Option<Span> {
        let fits = right.states[FIRST].is_sealed() && left.has_parent[LAST] != right.has_parent[FIRST];
        let states = [left.states[FIRST], right.states[LAST]];
        let span = Span { states, has_parent: [left.has_parent[FIRST], right.has_parent[LAST]], simple: false };
        (fits && (!self.fast || states.contains(&EndState::Sealed))).then_some(span)
    }

    /// The links and seals that apply to a span.
    fn steps(&self, ends: Ends, span: Span) -> Steps {
        let mut steps = Steps::new();
        for end in [FIRST, LAST] {
            if let EndState::Open(state) = span.states[end] {
                self.opt_link(ends, span, end, state, &mut steps);
                steps.extend(self.seal(ends, span, end, state));
            }
        }
        steps
    }

    /// The word at one `end`, which is in `state`, takes the other as a dependent.
    fn opt_link(&self, ends: Ends, span: Span, end: usize, state: StateId, steps: &mut Steps) {
        let other = 1 - end;
        if span.has_parent.contains(&true) || span.states[other].is_sealed() != self.fast {
            return;
        }
        let inference = if end == FIRST { Inference::OptLinkLeft } else { Inference::OptLinkRight };
        let dependent = self.senses.get(ends[other]);
        let Some(score) = self.lattice.score(self.senses.get(ends[end]).arc, dependent.arc) else { return };
        for (id, arrival) in self.automata.delta(state, INWARDS[end], dependent.kind, dependent.word) {
            if self.useful.has(ends[end], INWARDS[end], arrival.to) {
                let mut conclusion = span.with_state(end, EndState::Open(arrival.to));
                conclusion.has_parent[other] = true;
                conclusion.simple = true;
                steps.push(Step { conclusion, inference, weight: arrival.weight + score, action: Action::Attach(id) });
            }
        }
    }

    /// The word at one `end`, which is in `state`, stops taking dependents inside the span.
    fn seal(&self, ends: Ends, span: Span, end: usize, state: StateId) -> Option<Step> {
        let other_is_open = !span.states[1 - end].is_sealed();
        let applies = if self.fast {
            span.simple && (end == LAST || other_is_open || span.has_parent[LAST])
        } else {
            other_is_open
        };
        if !applies {
            return None;
        }
        let weight = self.automata.stop(self.senses.get(ends[end]), INWARDS[end], state)?;
        let inference = if end == FIRST { Inference::SealLeft } else { Inference::SealRight };
        Some(Step { conclusion: span.with_state(end, EndState::Sealed), inference, weight, action: Action::None })
    }

    /// Accepts each whole span. `between` gives the spans with two given ends.
    fn accept(&self, between: impl Fn(Ends) -> Vec<(Span, ItemId)>, forest: &mut Forest) -> Option<ItemId> {
        let mut goal = Goal::new(self.lattice);
        for last in self.senses_of(self.lattice.entering(self.lattice.end())) {
            let wholes = self.wholes(last, &between);
            let (root, arc) = (self.senses.get(last), self.arc(last));
            // No span starts at the root symbol, so its automaton is entered here.
            for (id, entry) in self.automata.entries_of(root.word) {
                if self.automata.flip_of(entry.to) != root.flip {
                    continue;
                }
                let entered = forest.add(Item::new(arc.from, arc.to, Form::Root { head: root.arc, state: entry.to }));
                let premises = [Some(item_of(root.arc)), None];
                forest.infer(entered, Inference::Start, premises, entry.weight, Action::Begin(id));
                for &(whole, weight) in &wholes {
                    goal.accept([whole, Some(entered)], weight, forest);
                }
            }
        }
        goal.item()
    }

    /// The spans from a first word to the root symbol, each with the weight of stopping the two left
    /// sides that are still open. The empty sentence needs no span.
    fn wholes(&self, last: SenseId, between: impl Fn(Ends) -> Vec<(Span, ItemId)>) -> Vec<(Option<ItemId>, f64)> {
        let root = self.senses.get(last);
        let mut wholes = Vec::new();
        if self.arc(last).from == START
            && let Some(weight) = self.automata.exit_as(root.flip, TOP)
        {
            wholes.push((None, weight));
        }
        for first in self.senses_of(self.lattice.leaving(START)) {
            let sense = self.senses.get(first);
            let Some(alone) = self.automata.stop(sense, Side::Left, sense.flip) else { continue };
            for (span, item) in between([first, last]) {
                if let [EndState::Sealed, EndState::Open(state)] = span.states
                    && span.has_parent == [true, false]
                    && let Some(weight) = self.automata.stop(root, Side::Left, state)
                {
                    wholes.push((Some(item), weight + alone));
                }
            }
        }
        wholes
    }
}
