//! A grammar's sentences as one forest, whose word edges number their tokens.

use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::failure::optional;
use crate::language::grammar::{Formula, Name};
use crate::parse::cfg::{Dot, GOAL};
use crate::parse::forest::{self, Derivation, Edge, Forest, ItemId, Keep, Order, Ranking};
use crate::parse::items::{Action, Inference};
use crate::parse::lattice::{Arc, Lattice, NodeId};
use crate::parse::model::{Capability, ROOT, WordId};
use crate::parse::prefix::{Language, Preference};
use crate::parse::prepared::Prepared;
use crate::parse::{Parser, Request};
use crate::report::answers::debugging::language::Ambiguous;
use crate::support::error::{Error, Kind as ErrorKind, Result};
use crate::support::index::{IndexVec, id, ids, index_vec};

id! {
    pub struct TokenId;
}

/// How long a search through the language may take.
pub const SEARCH_TIME: Duration = Duration::from_secs(5);
/// A link grammar has no rules to expand, so all strings up to this length are parsed at once.
const LONGEST_LINKAGE: usize = 8;

pub struct Sentences {
    pub forest: Forest,
    pub order: Order,
    pub goal: Option<ItemId>,
    pub tokens: IndexVec<TokenId, Name>,
    /// Set where the forest holds only the sentences up to some length.
    pub longest: Option<usize>,
    /// Whether it holds only those of a few typical words, since the grammar is too large to spell out.
    pub is_sampled: bool,
}

/// A shortest ambiguous sentence of up to `longest` words, without its parses.
pub fn ambiguous(prepared: &Prepared, longest: usize) -> Result<Ambiguous> {
    let sentences = Sentences::new(prepared, &[])?;
    let mut answer = Ambiguous {
        reached_bound: false,
        is_sampled: sentences.is_sampled,
        sentence: None,
        parses: None,
        searched: Some(0),
    };
    let found = optional(SEARCH_TIME, || sentences.shortest_ambiguous(longest, &mut answer.searched))?;
    answer.reached_bound = found.is_none();
    answer.sentence = found.flatten().map(|tokens| tokens.join(" "));
    Ok(answer)
}

/// One use of an item as a premise.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Context {
    conclusion: ItemId,
    side: usize,
    sibling: Sibling,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Sibling {
    /// An item that only ends a rule. Any other with as many derivations would do as well.
    Silent {
        ways: usize,
    },
    Other(Option<ItemId>),
}

pub fn spelt(edge: &Edge) -> Option<TokenId> {
    if let Action::Spell(token) = edge.action { Some(TokenId::new(token as usize)) } else { None }
}

impl Sentences {
    /// If only some words can be had, the `required` tokens are among them.
    pub fn new(prepared: &Prepared, required: &[String]) -> Result<Sentences> {
        let Some(factored) = prepared.factored()? else { return Sentences::spelt_out(prepared) };
        let typical = factored.typical_tokens().into_iter().map(|token| token.to_string());
        let tokens: Vec<String> = typical.chain(required.iter().cloned()).collect();
        Ok(Sentences { is_sampled: true, ..Sentences::spelt_out(&super::repair::relevant_part(prepared, &tokens)?)? })
    }

    fn spelt_out(prepared: &Prepared) -> Result<Sentences> {
        let parser = prepared.parser()?;
        if parser.model.has(Capability::Links) && parser.model.layers.is_word_by_word() {
            return Sentences::of_links(parser);
        }
        let language = prepared.language()?;
        let graph = &language.graph()?.0;
        let goal = (!language.cfg.next.get(Dot::before(GOAL)).is_empty()).then(|| Language::whole(GOAL));
        Sentences::copied(graph, goal, |item, edge| language.token(item, edge.action).into_iter().collect())
    }

    fn of_links(parser: &Parser) -> Result<Sentences> {
        const MOST_KINDS_OF_WORD: usize = 40;
        let model = &parser.model;
        let mut named = FxHashSet::default();
        for formula in parser.model.links.all_formulas() {
            formula.visit(&mut |part| {
                if let Formula::Connector(connector) = part {
                    named.insert(connector.partner);
                }
            });
        }
        let mut spellings: Vec<(Name, WordId)> = model
            .layers
            .tokens()
            .flat_map(|(token, senses)| senses.iter().map(move |sense| (token, sense.0)))
            .collect();
        spellings.sort_unstable();
        let mut firsts = FxHashMap::default();
        let mut tokens: FxHashMap<WordId, Vec<Name>> = FxHashMap::default();
        for (token, word) in spellings.into_iter().filter(|&(_, word)| !parser.model.links.is_wall(word)) {
            let Some(formula) = parser.model.links.formula(word) else { continue };
            let fits: Vec<bool> = named.iter().map(|&pattern| model.lexicon.matches(word, pattern)).collect();
            tokens.entry(*firsts.entry((formula.to_string(), fits)).or_insert(word)).or_default().push(token);
            if firsts.len() > MOST_KINDS_OF_WORD {
                return Err(Error::new(
                    ErrorKind::Limit,
                    format!("this works on link grammars with up to {MOST_KINDS_OF_WORD} different formulas"),
                ));
            }
        }
        let mut words: Vec<(WordId, f64)> = tokens.keys().map(|&word| (word, 0.0)).collect();
        words.sort_unstable_by_key(|word| word.0);
        let mut lattice = Lattice::of_choices(vec![words; LONGEST_LINKAGE]);
        let ending = lattice.arcs[lattice.arcs.last_idx()].clone();
        lattice.arcs.extend(ids(NodeId::new(1)..ending.from).map(|from| Arc { from, word: ROOT, ..ending.clone() }));
        let chart = parser.parse_lattice(lattice.indexed(), Request::ALL)?.chart;
        let spell = |_, edge: &Edge| match edge.action {
            Action::Word(arc) => tokens.get(&chart.lattice.arc(arc).word).cloned().unwrap_or_default(),
            _ => Vec::new(),
        };
        Ok(Sentences { longest: Some(LONGEST_LINKAGE), ..Sentences::copied(&chart.forest, chart.goal, spell)? })
    }

    /// `spell` gives the tokens that an edge stands for; none, if it is not spoken.
    fn copied(source: &Forest, goal: Option<ItemId>, spell: impl Fn(ItemId, &Edge) -> Vec<Name>) -> Result<Sentences> {
        let order = source.order(goal)?;
        let mut forest = Forest::new(Keep::All, source.limits);
        let mut tokens = IndexVec::new();
        let mut numbers: FxHashMap<Name, TokenId> = FxHashMap::default();
        for (_, &item) in source.items() {
            forest.add(item);
        }
        let edges: Vec<(ItemId, &Edge)> = source.edges_in(&order).collect();
        for &(item, edge) in edges.iter().rev() {
            forest.poll()?;
            let spellings = spell(item, edge);
            if spellings.is_empty() {
                forest.infer(item, Inference::Step, edge.premises, edge.weight, Action::None);
            }
            for token in spellings {
                let id = *numbers.entry(token).or_insert_with(|| tokens.push(token));
                forest.infer(item, Inference::Spell, edge.premises, edge.weight, Action::Spell(id.raw().get()));
            }
        }
        Ok(Sentences { forest, order, goal, tokens, longest: None, is_sampled: false })
    }

    /// Keeps the sentences that have a token that passes, or those that have none.
    pub fn restrict(&mut self, passes: impl Fn(Name) -> bool, wanted: bool) -> Result<()> {
        let Some(goal) = self.goal else { return Ok(()) };
        let is_marked = |_, edge: &Edge| spelt(edge).is_some_and(|token| passes(self.tokens[token]));
        let (forest, goal) = forest::restrict(&self.forest, &self.order, goal, is_marked, wanted)?;
        (self.order, self.forest, self.goal) = (forest.order(goal)?, forest, goal);
        Ok(())
    }

    /// A number for each token, which is the same for tokens that can always stand for each other.
    pub fn kinds(&self) -> FxHashMap<Name, usize> {
        let forest = &self.forest;
        let mut uses: FxHashMap<ItemId, Vec<Context>> = FxHashMap::default();
        let is_silent = |edge: &Edge| edge.premises == [None; 2] && spelt(edge).is_none();
        for (conclusion, edge) in forest.edges_in(&self.order) {
            for side in 0..2 {
                let Some(own) = edge.premises[side] else { continue };
                let sibling = match edge.premises[1 - side] {
                    Some(other) if forest.edges_of(other).all(|(_, edge)| is_silent(edge)) => {
                        Sibling::Silent { ways: forest.edges_of(other).count() }
                    }
                    other => Sibling::Other(other),
                };
                uses.entry(own).or_default().push(Context { conclusion, side, sibling });
            }
        }
        let mut places: IndexVec<TokenId, Vec<Context>> = index_vec![Vec::new(); self.tokens.len()];
        for (item, token) in forest.edges_in(&self.order).filter_map(|(item, edge)| Some((item, spelt(edge)?))) {
            places[token].extend(uses.get(&item).into_iter().flatten());
        }
        let mut numbers = FxHashMap::default();
        let number = |mut places: Vec<Context>| {
            let next = numbers.len();
            places.sort_unstable();
            *numbers.entry(places).or_insert(next)
        };
        self.tokens.iter().copied().zip(places.into_iter().map(number)).collect()
    }

    /// Keeps one token of each kind.
    pub fn keep_one_of_each<K: Eq + std::hash::Hash>(&mut self, kind: impl Fn(Name) -> K) -> Result<()> {
        let mut seen = FxHashSet::default();
        let mut tokens = self.tokens.clone();
        tokens.sort_unstable();
        let repeats: FxHashSet<Name> = tokens.into_iter().filter(|&token| !seen.insert(kind(token))).collect();
        self.restrict(|token| repeats.contains(&token), false)
    }

    pub fn words(&self, numbers: impl IntoIterator<Item = TokenId>) -> Vec<String> {
        numbers.into_iter().map(|token| self.tokens[token].to_string()).collect()
    }

    /// Lists derivations from the shortest up, until two have the same tokens. `searched` is kept
    /// at the length up to which all have been seen, for when time runs out; `None` is any length.
    fn shortest_ambiguous(mut self, longest: usize, searched: &mut Option<usize>) -> Result<Option<Vec<String>>> {
        let kinds = self.kinds();
        self.keep_one_of_each(|token| kinds[&token])?;
        let mut ranking = Ranking::new(&self.forest, &self.order, |_, edge| Preference::Shortest.weigh(edge))?;
        let mut seen = FxHashSet::default();
        while let Some(goal) = self.goal
            && let Some(derivation) = ranking.derivation(&self.forest, goal, seen.len())?
        {
            crate::support::interrupt::check()?;
            let tokens = self.numbers(&derivation);
            *searched = Some(tokens.len().saturating_sub(1).min(longest));
            if tokens.len() > longest {
                return Ok(None);
            } else if !seen.insert(tokens.clone()) {
                return Ok(Some(self.words(tokens)));
            }
        }
        *searched = self.longest;
        Ok(None)
    }

    fn numbers(&self, derivation: &Derivation) -> Vec<TokenId> {
        derivation.iter().filter_map(|&(_, edge)| spelt(self.forest.edge(edge))).collect()
    }
}
