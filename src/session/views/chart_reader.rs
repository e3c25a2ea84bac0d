//! What every view of a chart needs: the names of its items, their weights, and the parse last drawn.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::parse::forest::{Derivation, EdgeId, Forest, ItemId, Ranking};
use crate::parse::items::{Form, Item, cfg};
use crate::parse::lattice::tokens::Tokens;
use crate::parse::lattice::{ArcId, NodeId};
use crate::parse::model::Model;
use crate::parse::{Chart, Notation};
use crate::report::answers::parsing::charts::{ChartItem, Heading, Step};
use crate::session::last::Parsed;
use crate::support::error::Result;
use crate::support::index::first_ids;
use crate::support::view::figure::Captioned;
use crate::support::view::paint;
use crate::support::{interrupt, wording};

/// Only items that agree in this can be written alike.
#[derive(PartialEq, Eq, Hash)]
struct Kin {
    start: NodeId,
    end: NodeId,
    head: Option<NodeId>,
    is_category: bool,
}

pub struct Reader<'a> {
    pub model: &'a Model,
    tokens: &'a Tokens,
    pub chart: &'a Chart,
    pub forest: &'a Forest,
    pub notation: Notation<'a>,
    /// That of the parse last drawn, and the edge that it takes at each of its items.
    pub derivation: Derivation,
    pub used: FxHashMap<ItemId, EdgeId>,
    /// Present if weights were asked for.
    ranking: Option<Ranking>,
    kin: FxHashMap<Kin, Vec<ItemId>>,
    /// How many earlier items are written as each one is. Filled on demand.
    namesakes: RefCell<FxHashMap<ItemId, usize>>,
}

fn kin(chart: &Chart, item: &Item) -> Kin {
    let head = if let Form::Heads(form) = item.form { form.head() } else { None };
    Kin {
        start: item.start,
        end: item.end,
        head: head.map(|arc| chart.lattice.arc(arc).from),
        is_category: matches!(item.form, Form::Cfg(cfg::Form::Finished(_))),
    }
}

impl<'a> Reader<'a> {
    pub fn new(parsed: &'a mut Parsed, with_weights: bool) -> Result<Self> {
        let derivation = parsed.parses.derivation(&parsed.parser.model, parsed.shown)?.unwrap_or_default();
        let (model, chart) = (&parsed.parser.model, &parsed.parses.chart);
        let forest = &chart.forest;
        let mut by_kin: FxHashMap<Kin, Vec<ItemId>> = FxHashMap::default();
        for (id, item) in forest.items() {
            interrupt::check_at(id.index())?;
            by_kin.entry(kin(chart, item)).or_default().push(id);
        }
        let rank = || Ranking::new(forest, &forest.order(first_ids(forest.len()))?, |_, edge| edge.weight);
        Ok(Reader {
            model,
            tokens: &parsed.tokens,
            chart,
            forest,
            notation: Notation::new(model, chart)?,
            used: derivation.iter().copied().collect(),
            derivation,
            ranking: with_weights.then(rank).transpose()?,
            kin: by_kin,
            namesakes: RefCell::default(),
        })
    }

    pub fn heading(&self) -> Heading {
        Heading {
            algorithm: self.chart.algorithm.name,
            items: self.forest.size(),
            inferences: self.forest.inferences as usize,
        }
    }

    pub fn is_used(&self, id: ItemId) -> bool {
        self.used.contains_key(&id)
    }

    /// What tells an item from others that differ only in something that the notation leaves out.
    fn suffix(&self, id: ItemId) -> String {
        let mut namesakes = self.namesakes.borrow_mut();
        if !namesakes.contains_key(&id) {
            let mut seen: FxHashMap<String, usize> = FxHashMap::default();
            for &other in &self.kin[&kin(self.chart, self.forest.item(id))] {
                let count = seen.entry(self.notation.item(self.forest.item(other))).or_default();
                namesakes.insert(other, *count);
                *count += 1;
            }
        }
        match namesakes[&id] {
            0 => String::new(),
            earlier => format!(" ({})", earlier + 1),
        }
    }

    pub fn item(&self, id: ItemId) -> ChartItem {
        let item = self.forest.item(id);
        ChartItem {
            id: id.index(),
            start: item.start.index(),
            end: item.end.index(),
            item: self.notation.item(item) + &self.suffix(id),
            used: self.is_used(id),
        }
    }

    pub fn step(&self, conclusion: ItemId, id: EdgeId) -> Step {
        let edge = self.forest.edge(id);
        Step {
            rule: edge.inference.name(),
            premises: edge.premises().map(|premise| premise.index()).collect(),
            id: conclusion.index(),
            item: self.item(conclusion).item,
            log_weight: edge.weight,
            number: id.index() + 1,
        }
    }

    /// That of an item's best derivation, if weights were asked for.
    pub fn weight(&self, id: ItemId) -> Option<String> {
        Some(paint::weight(wording::weight(self.ranking.as_ref()?.best_score(id))))
    }

    /// The last inference of an item's best derivation if weights were asked for, and else its first.
    pub fn back_pointer(&self, id: ItemId) -> Option<EdgeId> {
        let edges = self.forest.edges_of(id).map(|(edge, _)| edge);
        if self.ranking.is_none() {
            edges.last()
        } else {
            edges.max_by(|&a, &b| self.score(a).total_cmp(&self.score(b)))
        }
    }

    /// The log weight of the best derivation that ends in an inference, if weights were asked for.
    pub fn score(&self, id: EdgeId) -> f64 {
        let best = |premise| self.ranking.as_ref().map_or(0.0, |ranking| ranking.best_score(premise));
        let edge = self.forest.edge(id);
        edge.premises().fold(edge.weight, |sum, premise| sum + best(premise))
    }

    /// The numbers of an inference's premises, other than words, which no chart lists.
    pub fn premises(&self, edge: EdgeId) -> Vec<String> {
        let listed =
            self.forest.edge(edge).premises().filter(|premise| premise.index() >= self.chart.lattice.arcs.len());
        listed.map(|premise| format!("#{}", premise.index())).collect()
    }

    /// An inference's rule and premises.
    pub fn reason(&self, edge: EdgeId) -> String {
        let mut words = self.premises(edge);
        words.insert(0, self.forest.edge(edge).inference.name().to_owned());
        words.join(" ")
    }

    /// An item's figure, with the inference that made it.
    pub fn drawn(&self, id: ItemId, edge: Option<EdgeId>) -> Captioned {
        let lattice = &self.chart.lattice;
        let mut figure = self.notation.figure(self.forest.item(id));
        figure.label += &self.suffix(id);
        for word in figure.head.iter().chain(&figure.dependent) {
            // The words under the drawing do not say which of several readings this is.
            if lattice.leaving(NodeId::new(word.start)).len() > 1 || word.end != word.start + 1 {
                figure.label += &format!(" ({})", word.text);
            }
        }
        if let Some(weight) = self.weight(id) {
            figure.label += &format!(" [{}]", paint::strip(&weight));
        }
        let name = format!("#{}", id.index());
        let is_chosen = self.is_used(id);
        let remark = edge.map(|edge| self.reason(edge)).unwrap_or_default();
        Captioned { figure, name: if is_chosen { paint::chosen(name) } else { name }, remark, is_chosen }
    }

    pub fn words(&self, arcs: &[ArcId]) -> String {
        arcs.iter()
            .map(|&arc| self.tokens.on_arc(self.model, self.chart.lattice.arc(arc)))
            .collect::<Vec<_>>()
            .join("|")
    }

    /// What leaves each of the first so many positions.
    pub fn sentence(&self, length: usize) -> Vec<String> {
        let lattice = &self.chart.lattice;
        let word = |node| match (lattice.leaving(node), lattice.positions[node]) {
            // An unknown token has no arc.
            ([], at) if at < self.tokens.len() => self.tokens.as_typed(at..at + 1),
            (arcs, _) => self.words(arcs),
        };
        first_ids(length).map(word).collect()
    }
}
