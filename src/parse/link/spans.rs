//! The span algorithm for link grammars. It is `eisner-spans` with `connected` and `linked` in place
//! of the two parents, so linkages may have cycles.
//!
//! | Rule | Needs | Gives |
//! |---|---|---|
//! | Seed | two adjacent words | a simple span, not connected |
//! | Combine | a simple span and one that starts where it ends, one of them connected | a span that is connected if both are |
//! | Opt-Link | both ends open, not linked, a matching pair of connectors | a connected, linked, simple span |
//! | Seal-L, Seal-R | both ends open, that end able to stop | that end finished |
//! | End | a last word that can do without right links | that word, with the root symbol |
//! | Accept | a connected span over everything, and its last word | |

use rustc_hash::FxHashMap;

use super::automata::{Automata, Stop, weight};
use super::connectors::{ConnectorId, label};
use super::places::outwards;
use crate::language::grammar::Side;
use crate::parse::Link;
use crate::parse::axioms::{Goal, item_of};
use crate::parse::forest::{Derivation, Forest, ItemId, Premises};
use crate::parse::heads::{Cell, Grid};
use crate::parse::items::heads::EndState::{self, Open, Sealed};
use crate::parse::items::link::{Form, Joined, LabelId, StateId};
use crate::parse::items::{self, Action, Inference, Item};
use crate::parse::lattice::{ArcId, Lattice, NodeId, START};
use crate::parse::model::{Model, ROOT};
use crate::support::error::Result;
use crate::support::index::IndexVec;

/// How many words a linkage leaves out: `slack` more than the fewest that any does, if that is at most `most`.
/// Unless `most` is 0, linkages that leave out none do not count.
#[derive(Clone, Copy)]
pub struct Skips {
    pub most: u8,
    pub slack: u8,
}

impl Skips {
    pub const NONE: Skips = Skips { most: 0, slack: 0 };
    pub const MOST: u8 = 250;
}

pub struct Found {
    pub goal: Option<ItemId>,
    /// What the forest's links refer to.
    pub labels: IndexVec<LabelId, String>,
    pub skipped: u8,
}

/// One way to accept.
struct Ending {
    premises: Premises,
    weight: f64,
    skipped: u8,
}

/// The state that a word's left side starts in, which is known once its right side is sealed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Flip {
    Known(StateId),
    Unknown,
}

/// Spans whose first word is sealed sort first, and by its flip state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Span {
    first_flip: Flip,
    last_flip: StateId,
    first: EndState<StateId>,
    last: EndState<StateId>,
    joined: Joined,
    simple: bool,
    /// How many of the words inside it are left out.
    skipped: u8,
}

/// By first word and last.
type Chart = Grid<ArcId, ArcId, Span>;

struct Parser<'a> {
    model: &'a Model,
    automata: &'a Automata,
    lattice: &'a Lattice,
    skips: Skips,
    forest: &'a mut Forest,
    cell: Cell<Span>,
    /// The first and last word of the spans in `cell`.
    ends: [ArcId; 2],
    labels: IndexVec<LabelId, String>,
    label_ids: FxHashMap<(ConnectorId, ConnectorId), LabelId>,
}

pub fn parse(
    model: &Model,
    automata: &Automata,
    lattice: &Lattice,
    skips: Skips,
    forest: &mut Forest,
) -> Result<Found> {
    let mut chart = Chart::new(lattice.arcs.len(), lattice.arcs.len(), forest)?;
    let mut parser = Parser {
        model,
        automata,
        lattice,
        skips,
        forest,
        cell: Cell::default(),
        ends: [ArcId::new(0); 2],
        labels: IndexVec::new(),
        label_ids: FxHashMap::default(),
    };
    let words: Vec<ArcId> = lattice.arcs.indices().filter(|&arc| automata.entries[arc].is_some()).collect();
    for &i in words.iter().rev() {
        let mut left_parts: Vec<(ArcId, Span, ItemId)> = Vec::new();
        for &j in words.iter().filter(|&&j| lattice.arc(j).from >= lattice.arc(i).to) {
            parser.ends = [i, j];
            parser.seed();
            for &(middle, left, item) in &left_parts {
                parser.combine(left, item, chart.get(middle, j));
                parser.forest.poll()?;
            }
            // Each loop sees only the spans that were there when it began.
            for at in 0..parser.cell.entries.len() {
                parser.opt_link(parser.cell.entries[at]);
            }
            for at in 0..parser.cell.entries.len() {
                parser.seal_left(parser.cell.entries[at]);
                parser.seal_right(parser.cell.entries[at]);
            }
            chart.set(i, j, skips.thinned(parser.cell.finish(parser.forest)));
            let new_parts = chart.get(i, j).iter().filter(|(span, _)| span.simple && span.last.is_sealed());
            left_parts.extend(new_parts.map(|&(span, item)| (j, span, item)));
            parser.forest.poll()?;
        }
    }
    let mut endings = Vec::new();
    for &last in &words {
        for &root in lattice.entering(lattice.end()) {
            parser.end(&words, last, root, &chart, &mut endings);
        }
    }
    let fewest = endings.iter().map(|ending| ending.skipped).filter(|&skipped| skipped > 0).min();
    let skipped = fewest.map_or(0, |fewest| fewest.saturating_add(skips.slack));
    let mut goal = Goal::new(lattice);
    for ending in endings.iter().filter(|ending| ending.skipped == skipped && (skipped > 0 || skips.most == 0)) {
        goal.accept(ending.premises, ending.weight, parser.forest);
    }
    Ok(Found { goal: goal.item(), labels: parser.labels, skipped })
}

impl Skips {
    fn add(self, first: u8, second: u8) -> Option<u8> {
        first.checked_add(second).filter(|&sum| sum <= self.most)
    }

    /// Without the spans that leave out too many more words than their like.
    fn thinned(self, row: Box<[(Span, ItemId)]>) -> Box<[(Span, ItemId)]> {
        // The one word that must be left out may have to come from a span that could do without.
        if self.most <= self.slack + 1 {
            return row;
        }
        let alike = row.chunk_by(|a, b| Span { skipped: 0, ..a.0 } == Span { skipped: 0, ..b.0 });
        let kept = alike.flat_map(|spans| {
            let most = spans[0].0.skipped.max(1).saturating_add(self.slack);
            spans.iter().filter(move |(span, _)| span.skipped <= most)
        });
        kept.copied().collect()
    }
}

impl Parser<'_> {
    fn stop(&self, state: StateId) -> Option<Stop> {
        self.automata.states[state].stop
    }

    /// An end that cannot stop must have a partner left, as far out as `node` or farther.
    #[inline]
    fn can_go_on(&self, end: EndState<StateId>, side: Side, node: NodeId) -> bool {
        let Open(state) = end else { return true };
        self.automata.horizons[state] >= outwards(side, node) || self.stop(state).is_some()
    }

    #[inline]
    fn prove(&mut self, span: Span, inference: Inference, premises: Premises, weight: f64, action: Action) {
        let [first, last] = self.ends.map(|arc| self.lattice.arc(arc));
        if self.can_go_on(span.first, Side::Right, last.from) && self.can_go_on(span.last, Side::Left, first.to) {
            let form = Form::Span { ends: self.ends, states: [span.first, span.last], joined: span.joined };
            let item = self.cell.item(span, self.forest, || Item::new(first.from, last.to, form));
            self.forest.infer(item, inference, premises, weight, action);
        }
    }

    fn seed(&mut self) {
        let [i, j] = self.ends;
        let Some(skipped) = self.automata.places.gap(self.lattice.arc(i).to, self.lattice.arc(j).from) else { return };
        let Some(entry) = self.automata.entries[i] else { return };
        for &flip in self.automata.flips.get(j) {
            let span = Span {
                first_flip: Flip::Unknown,
                last_flip: flip,
                first: Open(entry.state),
                last: Open(flip),
                joined: Joined::Apart,
                simple: true,
                skipped,
            };
            self.prove(span, Inference::Seed, [Some(item_of(i)), None], weight(entry.cost), Action::None);
        }
    }

    fn combine(&mut self, left: Span, left_item: ItemId, right_cell: &[(Span, ItemId)]) {
        let shared = Flip::Known(left.last_flip);
        let from = right_cell.partition_point(|(right, _)| right.first_flip < shared);
        for &(right, right_item) in right_cell[from..].iter().take_while(|(right, _)| right.first_flip == shared) {
            if left.joined.max(right.joined) != Joined::Apart
                && let Some(skipped) = self.skips.add(left.skipped, right.skipped)
            {
                let joined = left.joined.min(right.joined).min(Joined::Connected);
                let span =
                    Span { first_flip: Flip::Unknown, first: left.first, joined, simple: false, skipped, ..right };
                self.prove(span, Inference::Combine, [Some(left_item), Some(right_item)], 0.0, Action::None);
            }
        }
    }

    fn opt_link(&mut self, (span, item): (Span, ItemId)) {
        let (Open(first_state), Open(last_state)) = (span.first, span.last) else { return };
        let (automata, model) = (self.automata, self.model);
        let [first_word, last_word] = self.ends.map(|arc| self.lattice.arc(arc).word);
        let distance = automata.places.distance(self.ends[0], self.ends[1]);
        let moves = |state: StateId, partner| {
            let all = automata.states[state].moves(state);
            all.filter(move |step| model.lexicon.matches(partner, automata.connectors.get(step.connector).partner))
        };
        for first in moves(first_state, last_word) {
            let partners = automata.connectors.partners.get(first.connector);
            for last in moves(last_state, first_word).filter(|last| partners.contains(&last.connector)) {
                // If both ends had links still to make, those would cross.
                let would_cross = self.stop(first.to).is_none() && self.stop(last.to).is_none();
                if would_cross || !automata.connectors.can_span(first.connector, last.connector, distance) {
                    continue;
                }
                let action = Action::Link(self.label_id(first.connector, last.connector));
                let linked =
                    Span { first: Open(first.to), last: Open(last.to), joined: Joined::Linked, simple: true, ..span };
                self.prove(linked, Inference::OptLink, [Some(item), None], weight(first.cost + last.cost), action);
            }
        }
    }

    fn label_id(&mut self, first: ConnectorId, last: ConnectorId) -> LabelId {
        let connectors = &self.automata.connectors;
        let add = || self.labels.push(label(&connectors.get(first).name, &connectors.get(last).name));
        *self.label_ids.entry((first, last)).or_insert_with(add)
    }

    fn seal_left(&mut self, (span, item): (Span, ItemId)) {
        if let Open(state) = span.first
            && let Some(Stop { flip: Some(flip), cost }) = self.stop(state)
        {
            // Only a left part needs to be simple, and that is sealed at its other end.
            let joined = span.joined.min(Joined::Connected);
            let sealed = Span { first_flip: Flip::Known(flip), first: Sealed, joined, simple: false, ..span };
            self.prove(sealed, Inference::SealLeft, [Some(item), None], weight(cost), Action::None);
        }
    }

    fn seal_right(&mut self, (span, item): (Span, ItemId)) {
        if span.simple
            && let Open(state) = span.last
            && let Some(stop) = self.stop(state)
        {
            let sealed = Span { last: Sealed, ..span };
            self.prove(sealed, Inference::SealRight, [Some(item), None], weight(stop.cost), Action::None);
        }
    }

    /// Takes `last` as the last word, and adds the spans that end at it. A sentence of one word needs no span.
    fn end(&mut self, words: &[ArcId], last: ArcId, root: ArcId, chart: &Chart, endings: &mut Vec<Ending>) {
        let (arc, places) = (self.lattice.arc(last), &self.automata.places);
        let Some(entry) = self.automata.entries[last] else { return };
        let Some(Stop { flip: Some(flip), cost }) = self.stop(entry.state) else { return };
        let Some(after) = places.gap(arc.to, self.lattice.arc(root).from) else { return };
        let end = self.forest.add(Item::new(arc.from, self.lattice.end(), Form::LastWord { last, root }));
        let premises = [Some(item_of(last)), Some(item_of(root))];
        self.forest.infer(end, Inference::End, premises, weight(entry.cost) + weight(cost), Action::None);
        for &first in words {
            let before = places.gap(START, self.lattice.arc(first).from);
            let Some(outside) = before.and_then(|before| self.skips.add(before, after)) else { continue };
            if first == last
                && let Some(alone) = self.stop(flip)
            {
                endings.push(Ending { premises: [None, Some(end)], weight: weight(alone.cost), skipped: outside });
            }
            for &(span, item) in chart.get(first, last) {
                if let Span { first_flip: Flip::Known(first_flip), last: Open(state), .. } = span
                    && span.last_flip == flip
                    && span.joined != Joined::Apart
                    && let (Some(before), Some(after)) = (self.stop(first_flip), self.stop(state))
                    && let Some(skipped) = self.skips.add(outside, span.skipped)
                {
                    let weight = weight(before.cost) + weight(after.cost);
                    endings.push(Ending { premises: [Some(item), Some(end)], weight, skipped });
                }
            }
        }
    }
}

/// The arcs read, in order, and the links between them.
pub fn decode(
    labels: &IndexVec<LabelId, String>,
    lattice: &Lattice,
    forest: &Forest,
    derivation: &Derivation,
) -> (Vec<ArcId>, Vec<Link>) {
    let mut arcs = Vec::new();
    let mut linked = Vec::new();
    for &(item, edge) in derivation.iter() {
        match (forest.edge(edge).action, forest.item(item).form) {
            (Action::Word(arc), _) if lattice.arc(arc).word != ROOT => arcs.push(arc),
            (Action::Link(label), items::Form::Link(Form::Span { ends, .. })) => linked.push((ends, label)),
            _ => {}
        }
    }
    let position = |arc: ArcId| arcs.partition_point(|&other| other < arc);
    let link = |([first, last], label): ([ArcId; 2], LabelId)| Link {
        left: position(first),
        right: position(last),
        label: labels[label].clone(),
    };
    let links = linked.into_iter().map(link).collect();
    (arcs, links)
}
