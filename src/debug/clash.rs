//! Why features keep a sentence from parsing, and the changes that would let it through.
//!
//! The sentence is parsed again with one clash allowed in a tree, then two, then three. Unifying such a
//! tree as a whole shows where its values meet, and which word or rule each was written for.

use rustc_hash::FxHashSet;

use crate::language::grammar::{Body, GAP, Name, Start, Statement, Structure, Unkeyed, Value};
use crate::language::syntax;
use crate::parse::lattice::tokens::Input;
use crate::parse::model::Model;
use crate::parse::prepared::Prepared;
use crate::parse::resolved::{self, Site};
use crate::parse::tree::Tree;
use crate::parse::{Extent, Parse, Request};
use crate::report::answers::debugging::clash::{Clash, Side};
use crate::support::error::Result;
use crate::support::interrupt;

const MOST_CLASHES: usize = 3;
const MOST_TREES: usize = 200;
const MOST_EXPLANATIONS: usize = 3;

/// Statements to add, and what they do.
pub type Relaxation = (Vec<Statement>, String);

/// The clashes of one tree.
pub struct Explanation {
    pub clashes: Vec<Clash>,
    pub relaxations: Vec<Relaxation>,
}

/// The likeliest first. There are none if the sentence needs more than a few features to give way.
pub fn explain(prepared: &Prepared, tokens: &(impl Input + ?Sized)) -> Result<Vec<Explanation>> {
    for allowed in 1..=MOST_CLASHES {
        let Some(parser) = prepared.parser()?.instances(tokens, Extent::Parses, allowed)? else { break };
        let mut parses = parser.parse(tokens, Request::ALL)?;
        let mut found: Vec<Explanation> = Vec::new();
        for rank in 0..MOST_TREES {
            interrupt::check()?;
            let Some(parse) = parses.nth(&parser.model, rank)? else { break };
            let (Some(tree), Some(resolved)) = (parse.tree(), parse.resolved(&parser.model)) else { break };
            let faulty = Faulty { prepared, model: &parser.model, parse: &parse, tree };
            let clashes: Vec<Clash> = resolved.clashes.iter().map(|clash| faulty.described(clash)).collect();
            if !clashes.is_empty() && found.iter().all(|other| other.clashes != clashes) {
                found.push(Explanation { clashes, relaxations: faulty.relaxations(&resolved.clashes) });
            }
        }
        if !found.is_empty() {
            // Two words that disagree are a likelier slip than a rule that was meant for something else.
            let from_rules = |own: &Explanation| {
                own.clashes.iter().flat_map(|clash| &clash.values).filter(|side| side.word.is_none()).count()
            };
            found.sort_by_key(|own| (own.clashes.len(), from_rules(own)));
            found.truncate(MOST_EXPLANATIONS);
            return Ok(found);
        }
    }
    Ok(Vec::new())
}

/// A tree with clashes in it.
struct Faulty<'a> {
    prepared: &'a Prepared,
    model: &'a Model,
    parse: &'a Parse,
    tree: &'a Tree,
}

fn path_text(path: &[Name]) -> String {
    let named = path.iter().filter(|name| **name != crate::language::grammar::TYPE);
    let text = named.map(|name| if *name == GAP { "the gap" } else { name.as_str() }).collect::<Vec<_>>().join(".");
    if path.first().is_some_and(|first| first.parse::<u32>().is_ok()) { format!("argument {text}") } else { text }
}

fn value_text(value: &Option<Value>) -> String {
    match value.as_ref().map(Value::compact) {
        None => "no gap".to_owned(),
        Some(text) if text.starts_with('?') => "a gap".to_owned(),
        Some(text) if text == "True" => "+".to_owned(),
        Some(text) if text == "False" => "-".to_owned(),
        Some(text) => text.trim_end_matches("[]").to_owned(),
    }
}

impl Faulty<'_> {
    /// The rule at a node, or for the topmost the start.
    fn statement(&self, site: Site) -> Statement {
        let grammar = &self.prepared.grammar;
        let source = self.tree.node(site.node).production.and_then(|id| self.model.production(id).source);
        source.and_then(|id| grammar.get(id)).cloned().unwrap_or_else(|| {
            let (category, head) = grammar.start().unwrap_or((Name::default(), crate::language::grammar::Pattern::Any));
            let features = grammar.start_features().cloned().map(Into::into);
            Body::Start(Unkeyed(Start { category, head, features })).into()
        })
    }

    fn side(&self, (value, site): &(Option<Value>, Site)) -> Side {
        let (node, statement) = (self.tree.node(site.node), self.statement(*site));
        let is_entry =
            !node.children.is_empty() && node.children.iter().all(|&own| self.tree.node(own).production.is_none());
        let words = || node.span.clone().map(|at| self.parse.token(self.model, at)).collect::<Vec<_>>().join(" ");
        Side {
            value: value_text(value),
            word: is_entry.then(words),
            position: is_entry.then(|| self.parse.words[node.span.start].tokens.start + 1),
            statement: statement.to_string(),
            place: statement.place(),
        }
    }

    fn described(&self, clash: &resolved::Clash) -> Clash {
        let (rule, span) = (self.statement(clash.at), &self.tree.node(clash.at.node).span);
        let words = self.parse.words.get(span.start..span.end.min(self.parse.words.len())).unwrap_or_default();
        Clash {
            path: path_text(&clash.path),
            rule: rule.to_string(),
            place: rule.place(),
            start: words.first().map_or(0, |word| word.tokens.start),
            end: words.last().map_or(0, |word| word.tokens.end),
            values: clash.sides.each_ref().map(|side| self.side(side)),
        }
    }

    /// Copies of statements, each with some of its categories changed. `None` if one of them cannot be.
    fn changed<'c>(
        &self,
        sites: impl Iterator<Item = (Site, &'c resolved::Clash)>,
        change: impl Fn(&mut Structure, &resolved::Clash) -> bool,
    ) -> Option<Vec<Statement>> {
        let mut copies: Vec<(Body, Statement)> = Vec::new();
        for (site, clash) in sites {
            let old = self.statement(site);
            let at = copies.iter().position(|(body, _)| *body == old.body).unwrap_or_else(|| {
                copies.push((old.body.clone(), old));
                copies.len() - 1
            });
            let structure = match &mut copies[at].1.body {
                Body::Start(Unkeyed(start)) => std::sync::Arc::make_mut(start.features.as_mut()?),
                Body::Rule(rule) => {
                    let features = std::sync::Arc::make_mut(rule.features.as_mut()?);
                    match site.place {
                        Some(place) => features.children.get_mut(place)?,
                        None => &mut features.lhs,
                    }
                }
                _ => return None,
            };
            change(structure, clash).then_some(())?;
        }
        // Reading it back refuses a copy that has lost a tag, and gives it as typing it would.
        let retyped =
            |(_, copy): &(Body, Statement)| syntax::statements(&copy.to_string(), &self.prepared.limits).ok()?.pop();
        copies.iter().map(retyped).collect()
    }

    /// The earlier child of the same rule from which the value that was wanted came.
    fn supplier(&self, clash: &resolved::Clash) -> Option<Site> {
        let origin = self.tree.node(clash.sides[0].1.node);
        let children = self.tree.node(clash.at.node).children.iter().map(|&child| self.tree.node(child));
        let (at, child) = children.enumerate().find(|(_, child)| child.span.contains(&origin.span.start))?;
        Some(Site { place: Some(child.place.map_or(at, |place| place as usize)), ..clash.at })
    }

    fn relaxations(&self, clashes: &[resolved::Clash]) -> Vec<Relaxation> {
        let paths: Vec<String> = clashes.iter().map(|clash| path_text(&clash.path)).collect();
        let mut seen = FxHashSet::default();
        let paths = paths.into_iter().filter(|path| seen.insert(path.clone())).collect::<Vec<_>>().join(" and ");
        let mut found = Vec::new();
        let wanting = clashes.iter().map(|clash| clash.at).collect();
        let supplying = clashes.iter().map(|clash| self.supplier(clash).unwrap_or(clash.at)).collect();
        for sites in [wanting, supplying] {
            let opened = self.changed(Vec::into_iter(sites).zip(clashes), |own, clash| leave_open(own, &clash.path));
            found.extend(opened.map(|statements| (statements, format!("this leaves {paths} unchecked there"))));
        }
        for side in [1, 0] {
            let swap = |own: &mut Structure, clash: &resolved::Clash| match (
                clash.path.last(),
                &clash.sides[side].0,
                &clash.sides[1 - side].0,
            ) {
                (Some(&feature), Some(old), Some(new @ Value::Atom(_))) => replace(own, feature, old, new),
                _ => false,
            };
            let swapped = self.changed(clashes.iter().map(|clash| (clash.sides[side].1, clash)), swap);
            found.extend(
                swapped.map(|statements| (statements, format!("this allows the other value of {paths} as well"))),
            );
        }
        found
    }
}

/// Takes out the innermost feature on a path that the structure names. A DCG's argument stays, as a variable.
fn leave_open(structure: &mut Structure, path: &[Name]) -> bool {
    let [first, rest @ ..] = path else { return false };
    let Some(at) = structure.features.iter().position(|(name, _)| name == first) else { return false };
    if let Value::Structure(inner) = &mut structure.features[at].1
        && rest.first().is_some_and(|next| *next != crate::language::grammar::TYPE)
        && leave_open(inner, rest)
    {
        return true;
    }
    if first.parse::<u32>().is_ok() {
        structure.features[at].1 = Value::Variable(format!("?_any{first}").into());
    } else {
        structure.features.remove(at);
    }
    true
}

/// Changes a value where it is written under a feature, or failing that under any.
fn replace(structure: &mut Structure, feature: Name, old: &Value, new: &Value) -> bool {
    fn first_fitting(structure: &mut Structure, feature: Option<Name>, old: &Value, new: &Value) -> bool {
        structure.features.iter_mut().any(|(name, value)| match value {
            Value::Structure(inner) => first_fitting(inner, feature, old, new),
            _ if value == old && feature.is_none_or(|feature| feature == *name) => {
                *value = new.clone();
                true
            }
            _ => false,
        })
    }
    first_fitting(structure, Some(feature), old, new) || first_fitting(structure, None, old, new)
}
