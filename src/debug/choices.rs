//! The questions that divide a sentence's parses, and the forest that is left by an answer.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::ambiguity;
use crate::language::grammar::{Side, StatementId};
use crate::parse::cfg::Symbol;
use crate::parse::forest::{self, Count, Edge, EdgeId, Forest, ItemId, Shares};
use crate::parse::items::link::LabelId;
use crate::parse::items::{Action, Form, Item, cfg, heads, link};
use crate::parse::lattice::tokens::{Input, Tokens};
use crate::parse::lattice::{ArcId, NodeId};
use crate::parse::model::{Capability, Cat, Model, ProductionId, ROOT, Role};
use crate::parse::{Algorithm, CKY, Chart, LEFT_CORNER, LONG_FOR_CKY, N4, Parses, Referents};
use crate::report::answers::debugging::ambiguity::{Question, located, located_phrase};
use crate::support::error::{Error, Result};
use crate::support::index::first_ids;

const MOST_OFFERED: usize = 6;
/// With no more productions than this, prediction saves little.
const SMALL_GRAMMAR: usize = 200;
/// Shares that are closer than this differ only by rounding.
const SAME_SHARE: f64 = 1e-9;

/// Something that a parse has at most once. Later kinds are finer, and asked about only if need be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Feature {
    Reading(ArcId),
    Span(Cat, NodeId, NodeId),
    /// A dependent and its head, by the nodes that they start at.
    Under(NodeId, NodeId),
    Link(NodeId, NodeId, LabelId),
    /// A phrase with just these features.
    Instance(Cat, NodeId, NodeId),
    Rule(ProductionId, NodeId, NodeId),
    /// A regular rule, whichever of its places are filled.
    Regular(StatementId, NodeId, NodeId),
    /// The place in a regular rule of the child that was added last.
    Place {
        rule: StatementId,
        place: usize,
        from: NodeId,
        to: NodeId,
        which: Which,
    },
    /// One inference, by its span and its [`fingerprint`].
    Step(NodeId, NodeId, u64),
}

/// Which of the children over a span is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Which {
    Only,
    First,
    Last,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fineness {
    Structure,
    Instances,
    Rules,
    Places,
    Steps,
}

impl Feature {
    fn fineness(self) -> Fineness {
        match self {
            Feature::Rule(..) | Feature::Regular(..) => Fineness::Rules,
            Feature::Instance(..) => Fineness::Instances,
            Feature::Place { .. } => Fineness::Places,
            Feature::Step(..) => Fineness::Steps,
            _ => Fineness::Structure,
        }
    }
}

/// The questions that are on offer about one sentence, and those that have been answered.
#[derive(Default)]
pub struct Narrowing {
    offered: Vec<(Feature, Question)>,
    pub answers: Vec<(String, bool)>,
}

impl Narrowing {
    /// The questions that still divide the parses, the most even first.
    pub fn questions(&mut self, model: &Model, parses: &mut Parses, tokens: &Tokens) -> Result<Vec<Question>> {
        if parses.order.cycles().next().is_some() {
            let cycle = ambiguity::cycle(model, parses);
            return Err(Error::not_applicable("infinitely many parses cannot be divided").hint(cycle));
        }
        if self.offered.is_empty() {
            self.offered = list(model, parses, tokens)?;
        }
        Ok(self.offered.iter().map(|(_, question)| question.clone()).collect())
    }

    /// Keeps only the parses that agree with the answer to one of those questions.
    pub fn answer(&mut self, model: &Model, parses: &mut Parses, number: usize, yes: bool) -> Result<()> {
        let Some((feature, asked)) = self.offered.get(number) else {
            return Err(Error::usage(format!("there is no question {}", number + 1)).hint("`:choices` lists them"));
        };
        let (forest, goal) = restricted(model, parses, *feature, yes)?;
        parses.replace(forest, goal)?;
        self.answers.push((asked.question.clone(), yes));
        self.offered.clear();
        Ok(())
    }
}

/// An algorithm whose inferences show the features; `None` leaves link grammars to their own.
pub fn algorithm(model: &Model, tokens: usize) -> Result<Option<&'static Algorithm>> {
    if model.has(Capability::Links) {
        return Ok(None);
    }
    let shows_heads = !model.is_plain && model.shapes()?.heads_matter() && model.obstacle()?.is_none();
    if shows_heads && !model.has_features() {
        return Ok(Some(&N4));
    }
    // CKY records each span's inferences side by side, which makes every pass over a dense forest quicker.
    let suits_cky = model.productions.len() <= SMALL_GRAMMAR && tokens <= LONG_FOR_CKY;
    Ok(Some(if suits_cky { &CKY } else { &LEFT_CORNER }))
}

/// Tells the inferences over one span apart. An answer renumbers the items, so their numbers will not do.
fn fingerprint(forest: &Forest, conclusion: ItemId, edge: &Edge) -> u64 {
    let mut hasher = FxHasher::default();
    for item in edge.premises().chain([conclusion]).map(|id| forest.item(id)) {
        item.end.hash(&mut hasher);
        match item.form {
            Form::Word { arc, .. } => arc.hash(&mut hasher),
            Form::Cfg(form) => form.hash(&mut hasher),
            Form::Heads(form) => form.hash(&mut hasher),
            Form::Link(form) => form.hash(&mut hasher),
            Form::Gap | Form::Goal => {}
        }
    }
    match edge.action {
        Action::Word(arc) => arc.hash(&mut hasher),
        Action::Reduce(production) | Action::Defer(production) => production.hash(&mut hasher),
        Action::Begin(entry) => entry.hash(&mut hasher),
        Action::Attach(step) | Action::Hook(step) => step.hash(&mut hasher),
        Action::Link(label) => label.hash(&mut hasher),
        _ => {}
    }
    hasher.finish()
}

/// What an inference shows, looked at so finely.
fn feature_of(model: &Model, chart: &Chart, id: ItemId, edge: &Edge, fineness: Fineness) -> Option<Feature> {
    let forest = &chart.forest;
    let item = forest.item(id);
    if fineness == Fineness::Steps {
        return Some(Feature::Step(item.start, item.end, fingerprint(forest, id, edge)));
    }
    let place = |arc: ArcId| chart.lattice.arc(arc).from;
    let (mut coarse, mut production) = (None, None);
    match (edge.action, item.form, &chart.referents) {
        (Action::Word(arc), ..) => coarse = Some(Feature::Reading(arc)),
        (Action::Reduce(reduced), Form::Cfg(cfg::Form::Finished(symbol)), Referents::Ground(cfg)) => {
            if let Symbol::Category(cat, _) = cfg.symbols[symbol]
                && (model.is_named(cat) || model.is_part(cat))
                && item.start < item.end
            {
                if fineness == Fineness::Instances {
                    return model.is_named(cat).then_some(Feature::Instance(cat, item.start, item.end));
                }
                let namesake = model.category(model.name(cat)).filter(|_| model.is_named(cat));
                coarse = namesake.map(|cat| Feature::Span(cat, item.start, item.end));
                production = reduced;
            }
        }
        (Action::Hook(step), Form::Heads(heads::Form::Hook { head, .. }), Referents::Heads(automata, ..)) => {
            if let Some(Form::Heads(heads::Form::Tree { head: dependent, .. })) =
                edge.premises[0].map(|premise| forest.item(premise).form)
            {
                coarse = Some(Feature::Under(place(dependent), place(head)));
                production = automata.moves[step].arrival.production;
            }
        }
        (Action::Link(own), Form::Link(link::Form::Span { ends: [left, right], .. }), Referents::Links(labels)) => {
            let first_alike = labels.position(|label| *label == labels[own]).unwrap_or(own);
            coarse = Some(Feature::Link(place(left), place(right), first_alike));
        }
        _ => {}
    }
    if fineness == Fineness::Structure {
        return coarse;
    }
    let (id, from, to) = (production.filter(|_| item.start < item.end)?, item.start, item.end);
    let production = model.production(id);
    let regular = model.statement_of(production).filter(|source| model.regular_rules().contains_key(source));
    let feature = match (regular, production.role) {
        (Some(rule), Role::Place(place)) => {
            let which = match production.dependents().next() {
                // A hook spans the dependent alone.
                Some(_) if matches!(edge.action, Action::Hook(_)) => Which::Only,
                Some(0) => Which::First,
                Some(_) => Which::Last,
                None => Which::Only,
            };
            Feature::Place { rule, place: place as usize, from, to, which }
        }
        (Some(rule), _) => Feature::Regular(rule, from, to),
        (None, _) => Feature::Rule(id, from, to),
    };
    Some(feature).filter(|feature| feature.fineness() == fineness)
}

fn question(model: &Model, chart: &Chart, tokens: &Tokens, feature: Feature) -> String {
    let lattice = &chart.lattice;
    let between = |from: NodeId, to: NodeId| located_phrase(tokens, lattice.positions[from]..lattice.positions[to]);
    let word_at = |node: NodeId| match lattice.leaving(node).first().map(|&arc| lattice.arc(arc)) {
        Some(arc) if arc.tokens.is_empty() && arc.word != ROOT => model.token(arc.word),
        _ => located(tokens, lattice.positions[node]),
    };
    match (feature, &chart.referents) {
        (Feature::Reading(arc), _) if !tokens.overlapping.is_empty() => {
            let arc = lattice.arc(arc);
            let (typed, word) = (tokens.spelling(arc.tokens.clone()).join(" "), model.token(arc.word));
            format!("{} as {}", between(arc.from, arc.to), if typed == word { "one word" } else { &word })
        }
        (Feature::Reading(arc), _) => {
            format!("{} as {}", word_at(lattice.arc(arc).from), model.token(lattice.arc(arc).word))
        }
        (Feature::Span(cat, from, to), _) => format!("{} as {}", between(from, to), model.name(cat)),
        (Feature::Instance(cat, from, to), Referents::Ground(cfg)) => {
            let rival = |(_, item): (ItemId, &Item)| match item.form {
                Form::Cfg(cfg::Form::Finished(symbol)) if (item.start, item.end) == (from, to) => {
                    if let Symbol::Category(other, _) = cfg.symbols[symbol] {
                        Some(other)
                    } else {
                        None
                    }
                }
                _ => None,
            };
            let rivals = chart
                .forest
                .items()
                .filter_map(rival)
                .filter(|&other| other != cat && model.name(other) == model.name(cat));
            format!("{} as {}", between(from, to), super::instances::distinguished(model, cat, rivals))
        }
        (Feature::Under(dependent, head), _) => format!("{} under {}", word_at(dependent), word_at(head)),
        (Feature::Link(left, right, label), Referents::Links(labels)) => {
            format!("{} -{}- {}", word_at(left), labels[label], word_at(right))
        }
        (Feature::Rule(id, from, to), Referents::Heads(..)) if model.has(Capability::States) => {
            let production = model.production(id);
            let side = production.dependents().next().map_or(Side::Left, |at| production.side_of(at));
            let states = [production.children[production.head].0, production.lhs].map(|state| model.name(state));
            match production.role.label() {
                Some(label) if !model.is_named(production.lhs) => format!("{} taken as {label}", between(from, to)),
                label => {
                    let relation = label.map(|label| format!(" as {label}")).unwrap_or_default();
                    format!("{} taken by {} -> {} {side}{relation}", between(from, to), states[0], states[1])
                }
            }
        }
        (Feature::Rule(id, from, to), _) => format!("{} by {}", between(from, to), model.rule(id)),
        (Feature::Regular(rule, from, to), _) => format!("{} by {}", between(from, to), model.regular_text(rule, None)),
        (Feature::Place { rule, place, from, to, which }, _) => {
            let verb = match which {
                Which::Only => "fills",
                Which::First => "starts at",
                Which::Last => "ends at",
            };
            format!("{} {verb} {}", between(from, to), model.regular_text(rule, Some(place)))
        }
        (Feature::Step(from, to, _), _) => format!("one of the ways to build {}", between(from.min(to), to)),
        (Feature::Link(..) | Feature::Instance(..), _) => String::new(),
    }
}

fn restricted(model: &Model, parses: &Parses, feature: Feature, wanted: bool) -> Result<(Forest, Option<ItemId>)> {
    let chart = &parses.chart;
    let Some(goal) = chart.goal else { return Ok((Forest::new(forest::Keep::All, model.limits), None)) };
    let is_marked = |item, edge: &Edge| feature_of(model, chart, item, edge, feature.fineness()) == Some(feature);
    forest::restrict(&chart.forest, &parses.order, goal, is_marked, wanted)
}

/// Where a feature shows.
#[derive(Default)]
struct Uses {
    edges: Vec<(ItemId, EdgeId)>,
    share_of_parses: f64,
}

/// The coarsest features that some parses have and others lack, the most even first.
fn dividing(model: &Model, parses: &Parses, by_count: &Shares) -> Result<Vec<(Feature, Uses)>> {
    let chart = &parses.chart;
    let all = [Fineness::Structure, Fineness::Instances, Fineness::Rules, Fineness::Places, Fineness::Steps];
    for fineness in all.into_iter().filter(|&own| own != Fineness::Instances || model.has_features()) {
        let mut all: FxHashMap<Feature, Uses> = FxHashMap::default();
        for (step, &item) in parses.order.members.all().iter().enumerate() {
            crate::support::interrupt::check_at(step)?;
            for (id, edge) in chart.forest.edges_of(item) {
                if let Some(feature) = feature_of(model, chart, item, edge, fineness) {
                    let uses = all.entry(feature).or_default();
                    uses.edges.push((item, id));
                    uses.share_of_parses += by_count.of(item, edge);
                }
            }
        }
        let mut found: Vec<_> = all.into_iter().filter(|(_, uses)| uses.share_of_parses < 1.0 - SAME_SHARE).collect();
        if !found.is_empty() {
            let unevenness = |uses: &Uses| ((uses.share_of_parses - 0.5).abs() / SAME_SHARE).round() as u64;
            found.sort_by_cached_key(|(feature, uses)| (unevenness(uses), *feature));
            found.truncate(MOST_OFFERED);
            return Ok(found);
        }
    }
    Ok(Vec::new())
}

/// For each feature, how many parses have it and how many do not.
fn sides(model: &Model, parses: &mut Parses, found: &[(Feature, Uses)]) -> Result<Vec<[Count; 2]>> {
    // A step that reads nothing can come twice in a parse. So can a span, where an empty head gives it another head,
    // or a unary rule other features.
    let may_repeat = found.iter().any(|(feature, _)| feature.fineness() == Fineness::Steps)
        || model.has_features()
        || (!model.is_plain && !model.shapes()?.empty_rules().is_empty());
    if !may_repeat {
        return parses.divide(&found.iter().map(|(_, uses)| uses.edges.clone()).collect::<Vec<_>>());
    }
    let count = |feature, wanted| match restricted(model, parses, feature, wanted)? {
        (forest, Some(goal)) => forest::count(&forest, &forest.order([goal])?, goal),
        _ => Ok(Count::ZERO),
    };
    found.iter().map(|&(feature, _)| Ok([count(feature, true)?, count(feature, false)?])).collect()
}

/// The forest must be acyclic.
fn list(model: &Model, parses: &mut Parses, tokens: &Tokens) -> Result<Vec<(Feature, Question)>> {
    let Some(goal) = parses.chart.goal else { return Ok(Vec::new()) };
    let forest = &parses.chart.forest;
    let mut shares = Shares::new(forest, &parses.order, goal, |_| 0.0)?;
    let found = dividing(model, parses, &shares)?;
    if first_ids(forest.edge_count()).any(|id| forest.edge(id).weight != 0.0) {
        shares = Shares::new(forest, &parses.order, goal, |edge| edge.weight)?;
    }
    let mut offered = Vec::new();
    for ((feature, uses), [yes, no]) in found.iter().zip(sides(model, parses, &found)?) {
        let share: f64 = uses.edges.iter().map(|&(item, id)| shares.of(item, parses.chart.forest.edge(id))).sum();
        let question = question(model, &parses.chart, tokens, *feature);
        offered
            .push((*feature, Question { question, yes: yes.to_string(), no: no.to_string(), share: share.min(1.0) }));
    }
    Ok(offered)
}
