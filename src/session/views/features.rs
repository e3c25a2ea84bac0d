//! One node's features, and how a meaning was composed.

use crate::debug::phrases::{self, Phrase};
use crate::language::grammar::{Atom, GAP, Structure, TYPE, Value};
use crate::parse::model::Model;
use crate::parse::{Parse, Resolved};
use crate::report::answers::parsing::features::{Composition, Constituent, NodeFeatures, Step};
use crate::support::error::{Error, Result};
use crate::support::view::matrix::{Cell, Matrix};
use crate::support::wording::{self, counted};

/// What lies deeper is shown as it is written. TeX and readers of JSON allow little more nesting.
const DEEPEST_MATRIX: usize = 32;
const MOST_NAMED: usize = 12;

/// A category or a word, and which of the nodes that it could mean, from 0.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub name: &'a str,
    pub index: usize,
}

fn without_features() -> Error {
    Error::usage("this grammar has no features").hint("`:help features` shows how to write them")
}

fn constituent(phrase: &Phrase, words: &[String]) -> Constituent {
    let span = phrase.span.clone();
    Constituent { category: phrase.name.to_string(), span: [span.start, span.end], words: words[span].to_vec() }
}

/// The features of a node, or else of the root.
pub fn of_node(model: &Model, parse: &Parse, wanted: Option<Wanted>) -> Result<NodeFeatures> {
    let resolved = parse.resolved(model).ok_or_else(without_features)?;
    let (all, words) = (phrases::preorder(model, parse, &resolved), phrases::words(model, parse));
    let Wanted { name, index } = wanted.unwrap_or(Wanted { name: "", index: 0 });
    let matches = if wanted.is_some() { matching(&all, &words, name) } else { all.iter().take(1).collect() };
    if matches.is_empty() {
        return Err(no_such_node(&all, &words, name));
    }
    let Some(phrase) = matches.get(index) else {
        let hint = format!("the tree has {} for {name}", counted(matches.len(), "node"));
        return Err(Error::usage(format!("there is no {name} {}", index + 1)).hint(hint));
    };
    let features = Matrix { name: Some(bare(phrase).to_owned()), ..matrix(&resolved.structure(phrase.node), 0) };
    Ok(NodeFeatures { node: constituent(phrase, &words), features, asked: name.to_owned(), matches: matches.len() })
}

/// Its name without its gap.
fn bare(phrase: &Phrase) -> &'static str {
    let name = phrase.name.as_str();
    name.split('/').next().filter(|bare| !bare.is_empty()).unwrap_or(name)
}

/// The phrases of a category, or else the smallest round each occurrence of a word.
fn matching<'a>(all: &'a [Phrase], words: &[String], name: &str) -> Vec<&'a Phrase> {
    let named: Vec<&Phrase> = all.iter().filter(|phrase| phrase.name == name || bare(phrase) == name).collect();
    if !named.is_empty() {
        return named;
    }
    let places = (0..words.len()).filter(|&at| words[at] == name);
    places.filter_map(|at| all.iter().rfind(|phrase| phrase.span.contains(&at))).collect()
}

fn no_such_node(all: &[Phrase], words: &[String], name: &str) -> Error {
    let mut categories: Vec<&str> = all.iter().map(|phrase| phrase.name.as_str()).collect();
    categories.sort_unstable();
    categories.dedup();
    let listed = format!("its categories are {}", wording::listed(&categories, MOST_NAMED));
    let hint = wording::did_you_mean(name, categories.into_iter().chain(words.iter().map(String::as_str)), &listed);
    Error::usage(format!("the tree has no category or word {name}")).hint(hint)
}

fn matrix(structure: &Structure, depth: usize) -> Matrix {
    let mut matrix = Matrix { tag: structure.tag, ..Matrix::default() };
    for (feature, value) in &structure.features {
        match feature.as_str() {
            TYPE => matrix.name = Some(value.to_string()),
            GAP => matrix.rows.push(("/".to_owned(), cell(value, depth))),
            name => matrix.rows.push((name.to_owned(), cell(value, depth))),
        }
    }
    matrix
}

fn cell(value: &Value, depth: usize) -> Cell {
    match value {
        Value::Atom(Atom::Literal(literal)) if *literal == "True" => Cell::Flag(true),
        Value::Atom(Atom::Literal(literal)) if *literal == "False" => Cell::Flag(false),
        Value::Atom(Atom::Text(text)) if !text.is_empty() => Cell::Text(text.to_string()),
        Value::Same(tag) => Cell::Same(*tag),
        Value::Structure(nested) if depth < DEEPEST_MATRIX => Cell::Matrix(matrix(nested, depth + 1)),
        other => Cell::Text(other.to_string()),
    }
}

pub fn composition(model: &Model, parse: &Parse) -> Result<Composition> {
    let resolved = parse.resolved(model).ok_or_else(without_features)?;
    let steps = steps(model, parse, &resolved);
    if steps.is_empty() {
        return Err(Error::usage("no phrase of this parse has a meaning")
            .hint("a meaning is the feature SEM; `:example meanings` has some"));
    }
    let root = resolved.root();
    Ok(Composition { meaning: resolved.meaning(root), steps, readings: resolved.readings(root) })
}

fn steps(model: &Model, parse: &Parse, resolved: &Resolved) -> Vec<Step> {
    let words = phrases::words(model, parse);
    let mut steps = Vec::new();
    // The depths in the tree of the steps that the next phrase may be inside.
    let mut open: Vec<usize> = Vec::new();
    for phrase in phrases::preorder(model, parse, resolved) {
        open.truncate(open.partition_point(|&depth| depth < phrase.depth));
        let Some(meaning) = resolved.meaning(phrase.node) else { continue };
        let composition = resolved.composition(phrase.node);
        steps.push(Step { node: constituent(&phrase, &words), depth: open.len(), composition, meaning });
        open.push(phrase.depth);
    }
    steps
}
