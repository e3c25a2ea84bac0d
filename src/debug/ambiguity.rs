//! How the parses of one sentence differ, and why there are so many.

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::paths;
use super::phrases::{self, Phrase};
use super::weights::{self, TIE};
use crate::language::grammar::{Grammar, Name};
use crate::parse::cfg::Symbol;
use crate::parse::forest::ItemId;
use crate::parse::items::{Form, cfg};
use crate::parse::lattice::tokens::Tokens;
use crate::parse::model::{Capability, Model, WordId};
use crate::parse::{Parse, Parses, Referents, Structure, symbol_name};
use crate::report::answers::debugging::ambiguity::{self as answer, Difference, located, located_phrase};
use crate::report::answers::parsing::parses::Twin;
use crate::support::error::Result;

/// Names the cycle that gives a sentence infinitely many parses.
pub fn cycle(model: &Model, parses: &Parses) -> String {
    let Referents::Ground(cfg) = &parses.chart.referents else { return answer::cycle(&[]) };
    let (mut names, mut rule) = (Vec::new(), None);
    for symbol in symbols_in_cycle(parses) {
        let Symbol::Category(cat, _) = cfg.symbols[symbol] else { continue };
        match model.right_side_around(cat) {
            Some(right_side) => rule = Some(format!("{} -> {right_side}", model.name(cat))),
            None => names.push(symbol_name(model, cfg, symbol)),
        }
    }
    rule.filter(|_| names.is_empty()).map_or_else(|| answer::cycle(&names), |rule| answer::empty_repeat(&rule))
}

fn symbols_in_cycle(parses: &Parses) -> Vec<cfg::SymbolId> {
    let (forest, order) = (&parses.chart.forest, &parses.order);
    let Some(members) = order.cycles().next().filter(|_| !parses.chart.lattice.is_cyclic) else { return Vec::new() };
    let below = |&item: &ItemId| {
        forest.edges_of(item).flat_map(|(_, edge)| edge.premises()).find(|&premise| order.together(item, premise))
    };
    let mut seen = FxHashSet::default();
    let walk: Vec<ItemId> =
        std::iter::successors(Some(members[0]), below).take_while(|&item| seen.insert(item)).collect();
    let closing = walk.last().and_then(below);
    let round = walk.iter().skip_while(|&&item| Some(item) != closing).map(|&item| forest.item(item));
    round
        .filter_map(|item| if let Form::Cfg(cfg::Form::Finished(symbol)) = item.form { Some(symbol) } else { None })
        .collect()
}

/// The words of a parse with their relations, and their heads.
type Dependencies = (Vec<(WordId, Option<Name>)>, Option<Vec<usize>>);

fn dependencies(model: &Model, parse: &Parse) -> Dependencies {
    let labels = parse.labels(model).unwrap_or_else(|| vec![None; parse.words.len()]);
    (parse.words.iter().map(|word| word.id).zip(labels).collect(), parse.heads())
}

/// All that a picture of a parse shows, in a grammar where two parses may draw alike.
fn picture(model: &Model, parse: &Parse) -> Option<(Dependencies, String)> {
    if !model.has_regular_rules() {
        return None;
    }
    let (words, heads) = dependencies(model, parse);
    let tree = parse.plain_tree(model)?;
    let mut shown = tree.penn();
    shown.extend(tree.nodes.iter().map(|node| node.features.as_str()));
    shown.extend(meaning(model, parse));
    Some(((words, heads.filter(|_| model.has_heads)), shown))
}

pub fn meaning(model: &Model, parse: &Parse) -> Option<String> {
    let resolved = parse.resolved(model)?;
    resolved.meaning(resolved.root())
}

pub fn draw_alike(model: &Model, [first, second]: [&Parse; 2]) -> bool {
    picture(model, first).is_some_and(|own| Some(own) == picture(model, second))
}

/// The pictures and dependency trees seen so far, each with the first parse that had it.
#[derive(Default)]
pub struct Seen {
    pictures: FxHashMap<(Dependencies, String), usize>,
    dependencies: FxHashMap<Dependencies, usize>,
}

impl Seen {
    /// Returns an earlier parse that draws alike, or has the same dependencies if heads mean anything here.
    pub fn add(&mut self, model: &Model, parse: &Parse, rank: usize) -> Option<Twin> {
        let by_picture = picture(model, parse).map(|own| *self.pictures.entry(own).or_insert(rank));
        // Parses with the same dependencies may still differ in their features, and rightly so.
        let heads_say_all = model.has_heads && !model.has_features();
        let by_heads = heads_say_all.then(|| *self.dependencies.entry(dependencies(model, parse)).or_insert(rank));
        let twin =
            |first: Option<usize>, draws_alike| Some(Twin { rank: first.filter(|&first| first != rank)?, draws_alike });
        twin(by_picture, true).or(twin(by_heads, false))
    }
}

/// One of the best parses that has a twin, with its rank.
pub fn spurious(model: &Model, parses: &mut Parses) -> Result<Option<(Twin, usize)>> {
    const MOST_COMPARED: usize = 200;
    let mut seen = Seen::default();
    for rank in 0..MOST_COMPARED {
        crate::support::interrupt::check()?;
        let Some(parse) = parses.nth(model, rank)? else { break };
        if let Some(first) = seen.add(model, &parse, rank) {
            return Ok(Some((first, rank)));
        }
    }
    Ok(None)
}

/// What a parse claims: its phrases, its dependencies or its links, each with its place.
fn claims(model: &Model, parse: &Parse) -> Vec<(usize, String)> {
    let words = phrases::words(model, parse);
    let mut claims = Vec::new();
    match &parse.structure {
        Structure::Links(links) => claims.extend(links.iter().map(|link| {
            (link.left, format!("{} -{}- {}", located(&words, link.left), link.label, located(&words, link.right)))
        })),
        Structure::Tree(tree) if model.has(Capability::Categories) => {
            for node in tree.nodes.iter().filter(|node| node.span.end <= words.len()) {
                if let Some(id) = node.production {
                    let name = model.name(model.production(id).lhs);
                    claims.push((node.span.start, format!("{name} {}", located_phrase(&words, node.span.clone()))));
                }
            }
        }
        Structure::Tree(_) => {}
    }
    if model.has_heads {
        let labels = parse.labels(model).unwrap_or_default();
        let under = |(at, head): (usize, usize)| {
            let relation = labels[at].map(|label| format!(" as {label}")).unwrap_or_default();
            (at, format!("{} under {}{relation}", located(&words, at), located(&words, head.wrapping_sub(1))))
        };
        claims.extend(parse.heads().into_iter().flatten().enumerate().map(under));
    }
    claims
}

/// For each parse, its meaning if the other's differs, and the features that it alone has on the phrases of both.
fn feature_differences(model: &Model, parses: [&Parse; 2]) -> [Vec<String>; 2] {
    let all = parses.map(|parse| {
        let Some(resolved) = parse.resolved(model) else { return Vec::new() };
        let with_paths = |phrase: Phrase| {
            let mut found = Vec::new();
            paths(&resolved.known(phrase.node), "", &mut found);
            (phrase, found)
        };
        phrases::preorder(model, parse, &resolved).into_iter().map(with_paths).collect()
    });
    let meanings = parses.map(|parse| meaning(model, parse));
    [0, 1].map(|own| {
        let mut other: FxHashMap<_, FxHashSet<&String>> = FxHashMap::default();
        for (phrase, paths) in &all[1 - own] {
            other.entry((phrase.name, phrase.span.clone())).or_default().extend(paths);
        }
        let words = phrases::words(model, parses[own]);
        let mut lines = Vec::new();
        if let Some(meaning) = meanings[own].as_ref().filter(|_| meanings[0] != meanings[1]) {
            lines.push(format!("meaning {meaning}"));
        }
        for (phrase, paths) in &all[own] {
            let Some(theirs) = other.get(&(phrase.name, phrase.span.clone())) else { continue };
            let only: Vec<&str> = paths.iter().filter(|path| !theirs.contains(path)).map(String::as_str).collect();
            if !only.is_empty() {
                let place = located_phrase(&words, phrase.span.clone());
                lines.push(format!("{} {place} has {}", phrase.name, only.join(", ")));
            }
        }
        lines
    })
}

pub fn difference(
    grammar: &Grammar,
    model: &Model,
    tokens: &Tokens,
    parses: [&Parse; 2],
    ranks: [usize; 2],
) -> Difference {
    let all = parses.map(|parse| claims(model, parse));
    let mut only: [Vec<String>; 2] = [0, 1].map(|own| {
        let other: FxHashSet<&(usize, String)> = all[1 - own].iter().collect();
        all[own].iter().filter(|claim| !other.contains(claim)).map(|(_, text)| text.clone()).collect()
    });
    for (own, features) in only.iter_mut().zip(feature_differences(model, parses)) {
        own.extend(features);
    }
    let [first, second] = parses.map(|parse| weights::of_parse(grammar, model, tokens, parse));
    let gap = parses[0].weight - parses[1].weight;
    Difference {
        only,
        statements: weights::differences(&first, &second),
        ranks,
        gap: (gap.abs() > TIE).then_some(gap),
        draw_alike: draw_alike(model, parses),
    }
}
