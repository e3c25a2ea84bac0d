//! Charts and traces gathered for drawing outside the terminal.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::charts::Extent;
use super::parses::{self, View};
use crate::parse::cfg::{GOAL, Symbol};
use crate::parse::forest::{Derivation, EdgeId, ItemId, Ranking};
use crate::parse::items::{Action, Form, Item, cfg};
use crate::parse::lattice::NodeId;
use crate::parse::lattice::tokens::Tokens;
use crate::parse::model::{Model, ROOT};
use crate::parse::{Chart, Engine, Notation, Parse, Referents};
use crate::report::render::picture::{
    self, Arrangement, ChartEntry, ChartPicture, Depicts, Image, TracePage, TraceStep,
};
use crate::session::last::Parsed;
use crate::session::settings::Settings;
use crate::support::error::{Error, Kind, Result};
use crate::support::index::IdSet;
use crate::support::view::Block;
use crate::support::wording::{self, counted};

/// A page takes up to a kilobyte for each, and a browser must lay out all its items at once.
const MOST_INFERENCES: usize = 10_000;

pub fn parse_image(settings: &Settings, model: &Model, tokens: &Tokens, parse: &Parse) -> Image {
    match parses::picture(settings, model, tokens, parse, View::Usual) {
        Block::Tree(tree, _) => picture::tree_image(&tree),
        _ => picture::arcs_image(&parses::arcs(model, tokens, parse)),
    }
}

/// That of the parse last drawn. Among very many tied parses it may not be found, and one of those stands in.
fn shown_derivation(parsed: &mut Parsed) -> Result<Option<Derivation>> {
    let found = parsed.parses.derivation(&parsed.parser.model, parsed.shown)?;
    let Chart { forest, goal, .. } = &parsed.parses.chart;
    let (None, Some(goal)) = (&found, *goal) else { return Ok(found) };
    let (mut ranking, _) = Ranking::by_weight(forest, &parsed.parses.order)?;
    ranking.derivation(forest, goal, 0)
}

fn arrangement(chart: &Chart) -> Arrangement {
    match chart.algorithm.engine {
        Engine::Cky => Arrangement::Triangle,
        Engine::LeftToRight(_) => Arrangement::Columns,
        Engine::Heads { .. } | Engine::Link => Arrangement::OverWords,
    }
}

fn summary(chart: &Chart) -> String {
    let (items, inferences) = (chart.forest.size(), chart.forest.inferences as usize);
    format!("{}: {}, {}.", chart.algorithm.name, counted(items, "item"), counted(inferences, "inference"))
}

/// Whether a textbook's chart would have it: no words, no `TOP` or `$`, and in CKY's triangle only categories.
fn is_in_textbooks(model: &Model, chart: &Chart, item: &Item) -> bool {
    let (Form::Cfg(form), Referents::Ground(ground)) = (item.form, &chart.referents) else {
        return matches!(item.form, Form::Heads(_) | Form::Link(_));
    };
    let is_triangle = arrangement(chart) == Arrangement::Triangle;
    item.end != chart.lattice.end()
        && match form {
            cfg::Form::Finished(symbol) => {
                matches!(ground.symbols[symbol], Symbol::Category(cat, _) if !is_triangle || !model.is_part(cat))
            }
            cfg::Form::Dotted(dot) => !is_triangle && ground.dot(dot).lhs != GOAL,
            _ => !is_triangle,
        }
}

fn picture_of(parsed: &Parsed, items: &[ItemId], used: &IdSet<ItemId>) -> Result<ChartPicture> {
    let (model, chart) = (&parsed.parser.model, &parsed.parses.chart);
    let (lattice, forest, notation) = (&chart.lattice, &chart.forest, Notation::new(model, chart)?);
    let after = |node: NodeId| {
        let mut words: Vec<_> =
            lattice.leaving(node).iter().map(|&arc| parsed.tokens.on_arc(model, lattice.arc(arc))).collect();
        words.dedup();
        words.join("|")
    };
    let mut words: Vec<String> = lattice.nodes().filter(|&node| node != lattice.end()).map(after).collect();
    let last = lattice.end().index().checked_sub(1).map(NodeId::new);
    let ends_in_root = last.is_some_and(|last| lattice.leaving(last).iter().all(|&arc| lattice.arc(arc).word == ROOT));
    if ends_in_root && items.iter().all(|&id| forest.item(id).end != lattice.end()) {
        words.pop();
    }
    let entry = |&id: &ItemId| ChartEntry {
        id: id.index(),
        figure: notation.figure(forest.item(id)),
        rule: forest.edges_of(id).last().map_or("", |(_, edge)| edge.inference.name()),
        is_used: used.contains(id),
    };
    let entries = items.iter().map(entry).collect();
    Ok(ChartPicture { arrangement: arrangement(chart), words, entries, captions: Vec::new() })
}

/// Refuses a chart of which more than `most` items would be drawn.
pub fn chart(parsed: &mut Parsed, extent: Extent, most: usize) -> Result<ChartPicture> {
    let derivation = shown_derivation(parsed)?.unwrap_or_default();
    let (model, chart) = (&parsed.parser.model, &parsed.parses.chart);
    let used: IdSet<ItemId> = derivation.iter().map(|&(item, _)| item).collect();
    if extent.only_used && used.is_empty() {
        return Err(Error::usage("there is no parse whose items could be drawn").hint("leave out --used"));
    }
    let is_wanted = |&(id, item): &(ItemId, &Item)| {
        (!extent.only_used || used.contains(id)) && (extent.all || is_in_textbooks(model, chart, item))
    };
    let items: Vec<ItemId> = chart.forest.items().filter(is_wanted).map(|(id, _)| id).collect();
    if items.len() > most {
        let message =
            format!("{} are past the limit of {} for this picture", counted(items.len(), "item"), number(most));
        let hint = if extent.only_used { "try a shorter sentence" } else { "--used draws only those of one parse" };
        return Err(Error::new(Kind::Limit, message).hint(hint));
    }
    let mut picture = picture_of(parsed, &items, &used)?;
    let (drawn, rank) = (number(items.len()), parsed.shown + 1);
    picture.captions.push(summary(chart));
    if extent.only_used {
        picture.captions.push(format!("This shows {drawn} of the items, from parse {rank}."));
        return Ok(picture);
    }
    if items.len() < chart.forest.len() {
        picture.captions.push(format!("This shows {drawn} of the items; --all adds the rest."));
    }
    if !used.is_empty() {
        picture.captions.push(format!("Those of parse {rank} are blue."));
    }
    Ok(picture)
}

fn number(value: usize) -> String {
    wording::grouped(&value.to_string())
}

pub fn trace(parsed: &mut Parsed, settings: &Settings) -> Result<TracePage> {
    let inferences = parsed.parses.chart.forest.edge_count();
    if inferences > MOST_INFERENCES {
        let message = format!(
            "{} are past the limit of {} for a page",
            counted(inferences, "inference"),
            number(MOST_INFERENCES)
        );
        return Err(Error::new(Kind::Limit, message).hint("try a shorter sentence, or `:draw chart FILE --used`"));
    }
    let derivation = shown_derivation(parsed)?;
    let (model, chart) = (&parsed.parser.model, &parsed.parses.chart);
    let (used_items, used_edges): (IdSet<ItemId>, IdSet<EdgeId>) = derivation.iter().flatten().copied().unzip();
    let items: Vec<ItemId> = chart.forest.items().map(|(id, _)| id).collect();
    let mut edges: Vec<(EdgeId, ItemId)> =
        items.iter().flat_map(|&item| chart.forest.edges_of(item).map(move |(edge, _)| (edge, item))).collect();
    edges.sort_unstable();
    let step = |&(id, conclusion): &(EdgeId, ItemId)| {
        let edge = chart.forest.edge(id);
        TraceStep {
            rule: edge.inference.name(),
            premises: edge.premises().map(|premise| premise.index()).collect(),
            conclusion: conclusion.index(),
            weight: (edge.weight != 0.0).then(|| wording::weight(edge.weight)),
            used: used_edges.contains(id),
        }
    };
    let parse = derivation.map(|derivation| {
        let parse = chart.decode(model, &derivation);
        let growth = Growth::new(model, chart, &derivation, &parse);
        let image = parse_image(settings, model, &parsed.tokens, &parse);
        let step_number = |edge: EdgeId| edges.partition_point(|&(own, _)| own <= edge);
        let steps = image.pieces.iter().map(|piece| growth.made_by(&piece.depicts).map_or(0, step_number)).collect();
        (image, steps)
    });
    Ok(TracePage {
        sentence: parsed.tokens.each_as_typed().join(" "),
        summary: summary(chart),
        chart: picture_of(parsed, &items, &used_items)?,
        steps: edges.iter().map(step).collect(),
        parse,
    })
}

/// When each part of a parse comes to be known.
struct Growth<'a> {
    model: &'a Model,
    parse: &'a Parse,
    /// Premises before conclusions.
    stages: Vec<Stage>,
}

/// One inference of the parse.
struct Stage {
    tokens: Range<usize>,
    action: Action,
    /// The last to be made of this inference and those that it rests on.
    ready: EdgeId,
}

impl<'a> Growth<'a> {
    fn new(model: &'a Model, chart: &Chart, derivation: &Derivation, parse: &'a Parse) -> Growth<'a> {
        let mut latest: FxHashMap<ItemId, EdgeId> = FxHashMap::default();
        let mut stages = Vec::new();
        for &(id, own) in derivation {
            let (item, edge) = (chart.forest.item(id), chart.forest.edge(own));
            let ready = edge.premises().filter_map(|premise| latest.get(&premise).copied()).fold(own, EdgeId::max);
            latest.insert(id, ready);
            let tokens = chart.lattice.positions[item.start]..chart.lattice.positions[item.end];
            stages.push(Stage { tokens, action: edge.action, ready });
        }
        Growth { model, parse, stages }
    }

    /// The first inference of some kind whose conclusion covers these words.
    fn covering(&self, words: &Range<usize>, is_of_kind: impl Fn(Action) -> bool) -> Option<EdgeId> {
        let words = self.parse.words.get(words.clone())?;
        let (start, end) = (words.first()?.tokens.start, words.last()?.tokens.end);
        let covers =
            |stage: &&Stage| stage.tokens.start <= start && end <= stage.tokens.end && is_of_kind(stage.action);
        self.stages.iter().find(covers).map(|stage| stage.ready)
    }

    /// `None` for what is there from the start.
    fn made_by(&self, depicts: &Depicts) -> Option<EdgeId> {
        let found = match depicts {
            Depicts::Words => return None,
            Depicts::Root => None,
            Depicts::Arc { words } => {
                self.covering(words, |action| matches!(action, Action::Attach(_) | Action::Join | Action::Link(_)))
            }
            Depicts::Phrase { label, words } => {
                let reduces_it = |action| {
                    let Action::Reduce(Some(production)) = action else { return false };
                    let name = self.model.name(self.model.production(production).lhs).to_string();
                    label.strip_prefix(&name).is_some_and(|head| head.is_empty() || head.starts_with('['))
                };
                // Head-driven algorithms reduce no rules, so there a phrase is known once an item covers it.
                self.covering(words, reduces_it).or_else(|| self.covering(words, |own| !matches!(own, Action::Word(_))))
            }
        };
        found.or(self.stages.last().map(|stage| stage.ready))
    }
}
