//! Parses written into CoNLL-U sentences: those that were read, and new ones for plain text.

use crate::language::formats::conllu::{Kind, Sentence};
use crate::parse::Parse;
use crate::parse::lattice::tokens::Tokens;
use crate::parse::model::{Capability, Model};
use crate::parse::typed::Aligned;
use crate::parse::universal::Dependency;
use crate::report::render::styled::escape;

const UNIVERSAL_TAGS: [&str; 17] = [
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN", "PUNCT", "SCONJ",
    "SYM", "VERB", "X",
];

/// The comments that say that a tree is not simply the grammar's.
pub const NO_PARSE: &str = "# no parse";
pub const ERROR: &str = "# error";
const SEVERAL_ROOTS: &str = "# several roots, joined under the first";

fn field(text: &str) -> String {
    let spaced = escape(text).split_whitespace().collect::<Vec<_>>().join(" ");
    if spaced.is_empty() { "_".to_owned() } else { spaced }
}

/// The format allows spaces in a word's form, but not in its tag or relation.
fn unspaced_field(text: &str) -> String {
    field(text).replace(' ', "_")
}

fn add_to_misc(sentence: &mut Sentence, line: usize, item: &str) {
    let misc = match sentence.get(line, "MISC") {
        "_" => item.to_owned(),
        earlier => format!("{earlier}|{item}"),
    };
    sentence.set(line, "MISC", &misc);
}

/// A sentence of plain text with no parse. Each token is a word.
pub fn of_tokens(tokens: &Tokens) -> Sentence {
    let mut sentence = Sentence::default();
    for (at, form) in tokens.each_as_typed().iter().enumerate() {
        let line = sentence.push(Kind::Word, &(at + 1).to_string(), &field(form));
        if tokens.is_joined(at) {
            add_to_misc(&mut sentence, line, "SpaceAfter=No");
        }
    }
    sentence
}

/// The format has no place for a word without a token or a token without a word, so those join a neighbour.
fn surface_tokens(alignment: Vec<Aligned>) -> Vec<Aligned> {
    let is_half = |run: &Aligned| run.tokens.is_empty() || run.words.is_empty();
    let mut runs: Vec<Aligned> = Vec::new();
    for run in alignment {
        match runs.last_mut() {
            Some(last) if is_half(last) || is_half(&run) => {
                last.tokens.end = run.tokens.end;
                last.words.end = run.words.end;
            }
            _ => runs.push(run),
        }
    }
    runs
}

/// A sentence of plain text, with the words of its parse. A token that holds several is a multiword token.
pub fn of_words(model: &Model, tokens: &Tokens, parse: &Parse) -> Sentence {
    let mut sentence = Sentence::default();
    let (typed, own) = (parse.typed_words(model, tokens), parse.own_words(model));
    for run in surface_tokens(parse.alignment(tokens)) {
        let (first_line, whole) = (sentence.lines.len(), tokens.as_typed(run.tokens.clone()));
        if run.words.len() > 1 && !run.tokens.is_empty() {
            let id = format!("{}-{}", run.words.start + 1, run.words.end);
            sentence.push(Kind::Range(run.words.end), &id, &unspaced_field(&whole));
        }
        for at in run.words.clone() {
            let has_taken_more = run.words.len() == 1 && run.tokens.len() > parse.words[at].tokens.len();
            let form = field(if has_taken_more { &whole } else { &typed[at].text });
            let line = sentence.push(Kind::Word, &(at + 1).to_string(), &form);
            if field(&own[at].text) != form {
                let word = unspaced_field(&own[at].text).replace('|', "_");
                add_to_misc(&mut sentence, line, &format!("Word={word}"));
            }
        }
        if !run.words.is_empty() && run.tokens.last().is_some_and(|last| tokens.is_joined(last)) {
            add_to_misc(&mut sentence, first_line, "SpaceAfter=No");
        }
    }
    sentence
}

/// Each word's own tag, or else the category that holds it alone.
fn tags(model: &Model, parse: &Parse) -> Vec<Option<String>> {
    let mut tags: Vec<Option<String>> = parse.own_words(model).into_iter().map(|word| word.tag).collect();
    if let Some(tree) = parse.tree().filter(|_| model.has(Capability::Categories)) {
        // Children come first, so the lowest category is the first to be met.
        for node in tree.nodes.iter().filter(|node| node.span.len() == 1) {
            let category = node.production.map(|id| model.production(id).lhs).filter(|&lhs| model.is_named(lhs));
            if let Some(tag @ None) = tags.get_mut(node.span.start) {
                *tag = category.map(|lhs| model.name(lhs).to_string());
            }
        }
    }
    tags
}

/// Fills in the tree, and what else a valid sentence needs and this one lacks. `id` is for one that has none.
fn complete(
    mut sentence: Sentence,
    id: &str,
    tree: &[Dependency],
    tags: &[Option<String>],
    flag: Option<&str>,
) -> String {
    sentence.require_column("HEAD");
    sentence.require_column("DEPREL");
    for (at, (line, dependency)) in sentence.words().into_iter().zip(tree).enumerate() {
        sentence.set(line, "HEAD", &dependency.head.to_string());
        sentence.set(line, "DEPREL", &unspaced_field(dependency.relation));
        if sentence.get(line, "UPOS") != "_" {
            continue;
        }
        let tag = tags.get(at).and_then(Option::as_deref);
        let universal = tag.filter(|tag| UNIVERSAL_TAGS.contains(tag));
        sentence.set(line, "UPOS", universal.unwrap_or("X"));
        if let Some(tag) = tag.filter(|_| universal.is_none() && sentence.get(line, "XPOS") == "_") {
            sentence.set(line, "XPOS", &unspaced_field(tag));
        }
    }
    // The input may be an earlier run's output.
    for stale in [NO_PARSE, ERROR, SEVERAL_ROOTS] {
        sentence.remove_comment(stale);
    }
    if sentence.value("sent_id").is_none() {
        sentence.add_comment(&format!("# sent_id = {id}"));
    }
    if sentence.value("text").is_none() {
        sentence.add_comment(&format!("# text = {}", sentence.spelt()));
    }
    if let Some(flag) = flag {
        sentence.add_comment(flag);
    }
    sentence.written()
}

/// The sentence must have the parse's words.
pub fn parsed(sentence: Sentence, id: &str, model: &Model, parse: &Parse) -> String {
    let roots = parse.heads().unwrap_or_default().iter().filter(|&&head| head == 0).count();
    let tree = parse.universal(model).unwrap_or_default();
    complete(sentence, id, &tree, &tags(model, parse), (roots > 1).then_some(SEVERAL_ROOTS))
}

/// With a tree that only holds the place of one, and `flag` to say so.
pub fn unparsed(sentence: Sentence, id: &str, flag: &str) -> String {
    let tree = Dependency::chain(sentence.words().len());
    complete(sentence, id, &tree, &[], Some(flag))
}
