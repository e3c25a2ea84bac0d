//! Scoring a grammar's best parses against a treebank.

use std::collections::BTreeMap;

use super::Progress;
use super::lexicon::UNKNOWN;
use super::treebank::{Token, Treebank, without_function_tags};
use crate::language::grammar::{Body, Child, Grammar, Name, Pattern, Rule, Statement, Unkeyed, Weight, Word};
use crate::parse::lattice::tokens::{Overrides, Tokeniser};
use crate::parse::model::Capability;
use crate::parse::prepared::Prepared;
use crate::parse::universal::Dependency;
use crate::parse::{Parse, Parser, Request};
use crate::support::error::{Error, Kind as ErrorKind, Result};
use crate::support::view::TreeView;
use crate::support::{interrupt, parallel};

pub struct Evaluation {
    pub gold_tags: bool,
    pub jobs: usize,
    pub request: Request,
}

#[derive(Clone, Copy, Default)]
pub struct Matches {
    pub right: usize,
    pub proposed: usize,
    pub gold: usize,
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

impl Matches {
    fn add(&mut self, other: Matches) {
        self.right += other.right;
        self.proposed += other.proposed;
        self.gold += other.gold;
    }

    pub fn precision(self) -> f64 {
        percent(self.right, self.proposed)
    }

    pub fn recall(self) -> f64 {
        percent(self.right, self.gold)
    }

    pub fn f1(self) -> f64 {
        percent(2 * self.right, self.proposed + self.gold)
    }
}

#[derive(Default)]
pub struct Scores {
    pub sentences: usize,
    pub tokens: usize,
    pub unparsed: usize,
    /// Heads, or brackets with punctuation counted.
    pub plain: Matches,
    /// As the field's own scorer has it: heads with their relations, or brackets by evalb's conventions.
    pub standard: Matches,
    /// The time spent on the sentences, summed over the threads.
    pub seconds: f64,
}

pub fn evaluate(prepared: &Prepared, treebank: &Treebank, how: &Evaluation, progress: Progress) -> Result<Scores> {
    let of_brackets = !treebank.trees.is_empty();
    let needed = if of_brackets { Capability::Categories } else { Capability::Trees };
    if !prepared.grammar.kind().is_some_and(|kind| kind.has(needed)) {
        return Err(Error::not_applicable("brackets are scored for rules, and heads for rules or automata"));
    }
    let tagged = (of_brackets && how.gold_tags).then(|| with_tagged_words(prepared)).transpose()?;
    let parser = tagged.as_ref().unwrap_or(prepared).parser()?;
    let parser = &*parser.for_language()?;
    parser.prepare(how.request)?;
    let tokeniser = Overrides::default().tokeniser(&prepared.grammar);
    let score = |number: usize| match treebank.trees.get(number) {
        Some(tree) => score_brackets(parser, tokeniser, how, tree),
        None => score_heads(parser, tokeniser, how, &treebank.sentences[number]),
    };
    let mut all = Scores::default();
    parallel::in_order(0..treebank.len(), how.jobs, score, |one: Result<Scores>, _| {
        let one = one?;
        all.sentences += 1;
        all.tokens += one.tokens;
        all.unparsed += one.unparsed;
        all.plain.add(one.plain);
        all.standard.add(one.standard);
        all.seconds += one.seconds;
        progress(&format!("parsed {} of {} sentences", all.sentences, treebank.len()));
        Ok(())
    })?;
    Ok(all)
}

/// The same rules with each word tagged by the category above it, so that a token can pick its tag.
fn with_tagged_words(prepared: &Prepared) -> Result<Prepared> {
    let mut tags: BTreeMap<Name, Vec<Name>> = BTreeMap::new();
    let lexical = |rule: &Rule| {
        if let [Child { category: None, pattern: Pattern::Word(word @ Word { tag: None, .. }), .. }] = rule.children[..]
            && rule.regular.is_none()
        {
            Some(word)
        } else {
            None
        }
    };
    let rules = || {
        prepared.grammar.statements().filter_map(|statement| {
            if let Body::Rule(rule) = &statement.body { Some((rule, statement.weight)) } else { None }
        })
    };
    for (rule, _) in rules() {
        if let Some(word) = lexical(rule) {
            tags.entry(word.text).or_default().push(rule.lhs);
        }
    }
    let untagged = |pattern: Pattern| {
        if let Pattern::Word(Word { text, tag: None }) = pattern
            && tags.contains_key(&text)
        {
            Some(text)
        } else {
            None
        }
    };
    let class = |text: Name| Name::from(&format!("word {text}"));
    let mut statements: Vec<Statement> = prepared
        .grammar
        .statements()
        .filter(|s| !matches!(s.body, Body::Rule(_) | Body::Sense { token: None, .. }))
        .cloned()
        .collect();
    for (rule, weight) in rules() {
        let widened = |pattern: Pattern| untagged(pattern).map_or(pattern, |text| Pattern::Class(class(text)));
        let tagged = lexical(rule).map(|word| Pattern::Word(Word { tag: Some(rule.lhs), ..word }));
        let children = rule
            .children
            .iter()
            .map(|child| Child { pattern: tagged.unwrap_or(widened(child.pattern)), ..*child })
            .collect();
        statements.push(
            Body::Rule(Rule {
                bracket: tagged.map_or(widened(rule.bracket), |_| Pattern::Any),
                children,
                ..rule.clone()
            })
            .weighing(weight),
        );
    }
    for (&text, own) in &tags {
        statements.extend(
            own.iter()
                .map(|&tag| Statement::from(Body::Member { class: class(text), word: Word { text, tag: Some(tag) } })),
        );
    }
    let unknown = tags
        .get(&UNKNOWN.into())
        .into_iter()
        .flatten()
        .map(|&tag| (Word { text: UNKNOWN.into(), tag: Some(tag) }, Weight::ONE));
    statements.push(Body::Sense { token: None, readings: Unkeyed(unknown.collect()) }.into());
    Ok(Prepared::new(Grammar::from_statements(statements)?, prepared.limits))
}

/// A sentence past a limit counts as unparsed.
fn best<'a>(
    parser: &Parser,
    tokeniser: Tokeniser,
    how: &Evaluation,
    words: impl Iterator<Item = (&'a str, &'a str)>,
) -> Result<(Option<Parse>, Scores)> {
    interrupt::check()?;
    let tokens = tokeniser.given(&parser.model, words.map(|(form, tag)| (form, how.gold_tags.then_some(tag))));
    let (parse, seconds) = match parser
        .parse(&tokens, how.request)
        .and_then(|mut parses| Ok((parses.nth(&parser.model, 0)?, parses.seconds)))
    {
        Err(error) if error.is(ErrorKind::Limit) => (None, 0.0),
        other => other?,
    };
    let parse = parse.filter(|parse| parse.words.len() == tokens.len());
    let scores = Scores { tokens: tokens.len(), unparsed: usize::from(parse.is_none()), seconds, ..Scores::default() };
    Ok((parse, scores))
}

fn score_heads(parser: &Parser, tokeniser: Tokeniser, how: &Evaluation, sentence: &[Token]) -> Result<Scores> {
    let (parse, scores) =
        best(parser, tokeniser, how, sentence.iter().map(|token| (token.form.as_str(), token.tag.as_str())))?;
    let heads = parse.as_ref().and_then(Parse::heads).unwrap_or_default();
    let attached = heads.iter().zip(sentence).filter(|(head, token)| **head == token.head).count();
    let tree = parse.and_then(|parse| parse.universal(&parser.model)).unwrap_or_default();
    let is_right = |(own, gold): &(&Dependency, &Token)| {
        own.head == gold.head && own.relation.split(':').next() == gold.relation.split(':').next()
    };
    let labelled = tree.iter().zip(sentence).filter(is_right).count();
    let matches = |right| Matches { right, proposed: sentence.len(), gold: sentence.len() };
    Ok(Scores { plain: matches(attached), standard: matches(labelled), ..scores })
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Bracket {
    label: String,
    start: usize,
    end: usize,
}

/// The phrases, without the top node and the tags.
fn brackets(tree: &TreeView) -> Vec<Bracket> {
    let (mut widths, mut starts, mut found) = (Vec::<usize>::new(), vec![0; tree.nodes.len()], Vec::new());
    for node in &tree.nodes {
        widths.push(usize::from(node.is_word) + node.children.iter().map(|&child| widths[child]).sum::<usize>());
    }
    for (at, node) in tree.nodes.iter().enumerate().rev() {
        let mut start = starts[at];
        for &child in &node.children {
            starts[child] = start;
            start += widths[child];
        }
        let is_tag = matches!(node.children[..], [only] if tree.nodes[only].is_word);
        let is_top = at + 1 == tree.nodes.len() && matches!(node.label.as_str(), "ROOT" | "TOP");
        if !node.is_word && !is_tag && !is_top && widths[at] > 0 {
            found.push(Bracket { label: node.label.clone(), start: starts[at], end: starts[at] + widths[at] });
        }
    }
    found
}

/// What evalb's COLLINS.prm leaves of some brackets. The treebank's tags say which words are punctuation.
fn by_collins(brackets: &[Bracket], tags: &[&str]) -> Vec<Bracket> {
    const DELETED: [&str; 7] = ["TOP", "-NONE-", ",", ":", "``", "''", "."];
    let mut kept_before = vec![0];
    for (at, tag) in tags.iter().enumerate() {
        kept_before.push(kept_before[at] + usize::from(!DELETED.contains(tag)));
    }
    let kept = |bracket: &Bracket| {
        let label = without_function_tags(&bracket.label);
        let label = if label == "PRT" { "ADVP".to_owned() } else { label };
        let (start, end) = (kept_before[bracket.start], kept_before[bracket.end]);
        (start < end && !DELETED.contains(&label.as_str())).then_some(Bracket { label, start, end })
    };
    brackets.iter().filter_map(kept).collect()
}

/// A bracket that is there twice must be matched twice.
fn compare(mut gold: Vec<Bracket>, proposed: &[Bracket]) -> Matches {
    gold.sort_unstable();
    let found = |same: &[Bracket]| same.len().min(proposed.iter().filter(|own| **own == same[0]).count());
    Matches { right: gold.chunk_by(|a, b| a == b).map(found).sum(), proposed: proposed.len(), gold: gold.len() }
}

fn score_brackets(parser: &Parser, tokeniser: Tokeniser, how: &Evaluation, tree: &TreeView) -> Result<Scores> {
    let mut tags = vec![""; tree.nodes.len()];
    for node in &tree.nodes {
        for &child in &node.children {
            tags[child] = &node.label;
        }
    }
    let words =
        tree.nodes.iter().zip(tags).filter(|(node, _)| node.is_word).map(|(node, tag)| (node.label.as_str(), tag));
    let (forms, tags): (Vec<&str>, Vec<&str>) = words.unzip();
    let (parse, scores) = best(parser, tokeniser, how, forms.into_iter().zip(tags.iter().copied()))?;
    let guessed = parse.and_then(|parse| parse.plain_tree(&parser.model));
    let (gold, proposed) = (brackets(tree), guessed.as_ref().map(brackets).unwrap_or_default());
    // evalb skips a sentence that has no parse.
    let standard =
        guessed.map(|_| compare(by_collins(&gold, &tags), &by_collins(&proposed, &tags))).unwrap_or_default();
    Ok(Scores { plain: compare(gold, &proposed), standard, ..scores })
}
