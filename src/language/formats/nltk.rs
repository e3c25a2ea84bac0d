//! NLTK's `.cfg`, `.pcfg` and `.fcfg` files.

use std::borrow::Cow;
use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::lines::Style;
use super::loader::Loader;
use super::own::{self, Lexing};
use super::{HOLDS_ANYTHING, Noted};
use crate::language::grammar::{
    Body, Child, Grammar, Name, Pattern, Rule, Statement, Structure, Unkeyed, Weight, Word,
};
use crate::language::syntax;

use crate::support::error::{Error, Result};
use crate::support::interrupt;
use crate::support::wording::counted;

fn starts_category(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '/')
}

fn continues_category(character: char) -> bool {
    starts_category(character) || matches!(character, '^' | '<' | '>' | '-')
}

fn category(text: &str) -> Option<(Name, &str)> {
    let (name, rest) = text.split_at(text.find(|character| !continues_category(character)).unwrap_or(text.len()));
    (name.starts_with(starts_category) && name != "ε" && !name.contains("->"))
        .then(|| (name.into(), rest.trim_ascii_start()))
}

/// The rules on a line that keeps to NLTK's own notation.
struct Line {
    lhs: Name,
    rules: Vec<Statement>,
    /// The places among them of those that have no weight.
    unweighted: SmallVec<[usize; 4]>,
}

fn plain_rules(line: &str) -> Option<Line> {
    let (lhs, rest) = category(line.trim_ascii())?;
    let mut rest = rest.strip_prefix("->")?;
    let mut line = Line { lhs, rules: Vec::new(), unweighted: SmallVec::new() };
    let mut children = Vec::new();
    let mut weight = None;
    loop {
        rest = rest.trim_ascii_start();
        match rest.chars().next() {
            None | Some('|') => {
                let rule = Rule::new(lhs, Pattern::Any, std::mem::take(&mut children), 0);
                if weight.is_none() {
                    line.unweighted.push(line.rules.len());
                }
                line.rules.push(Body::Rule(rule).weighing(weight.take().unwrap_or(Weight::ONE)));
                let Some(more) = rest.get(1..) else { return Some(line) };
                rest = more;
            }
            Some(quote @ ('\'' | '"')) => {
                let (text, after) = rest[1..].split_once(quote)?;
                children.extend((!text.is_empty()).then(|| Child::word(Pattern::Word(Word::new(text, None)))));
                rest = after;
            }
            Some('[') if weight.is_none() => {
                let (number, after) = rest[1..].split_once(']')?;
                weight = Some(Weight::Plain(
                    number.parse().ok().filter(|factor: &f64| factor.is_normal() && *factor > 0.0)?,
                ));
                rest = after;
            }
            _ => {
                let (name, after) = category(rest)?;
                children.push(Child::category(name));
                rest = after;
            }
        }
    }
}

/// A line as our language has it. In NLTK's words a backslash is itself; among features it is as in ours.
fn with_escapes(line: &str) -> Cow<'_, str> {
    if !line.contains('\\') {
        return line.into();
    }
    let mut marks = syntax::unquoted(line, false).0.into_iter().peekable();
    let (mut escaped, mut depth) = (String::new(), 0usize);
    for (at, character) in line.char_indices() {
        match marks.next_if(|&(place, _)| place == at) {
            Some((_, '[')) if depth > 0 || syntax::holds_features(&line[at + 1..]) => depth += 1,
            Some((_, ']')) => depth = depth.saturating_sub(1),
            _ if character == '\\' && depth == 0 => escaped.push('\\'),
            _ => {}
        }
        escaped.push(character);
    }
    escaped.into()
}

pub fn read(loader: &mut Loader, text: &str, is_fcfg: bool) -> Result<Style> {
    let first = loader.loaded.statements.len();
    let mut is_weighted = false;
    let mut unweighted = 0;
    let mut example = None;
    own::lines(loader, text, Lexing::Nltk, |reader, line, limits| {
        // Anything else is left to the full language, which also explains mistakes.
        let Some(line) = plain_rules(line) else {
            let statements = reader.statements(&with_escapes(line), limits)?;
            is_weighted |= statements.iter().any(|statement| statement.weight != Weight::ONE);
            return Ok(statements);
        };
        reader.saw_rule_for(line.lhs);
        is_weighted |= line.unweighted.len() < line.rules.len();
        unweighted += line.unweighted.len();
        if example.is_none() {
            example = line.unweighted.first().map(|&at| line.rules[at].to_string());
        }
        Ok(line.rules)
    })?;
    let own = first..loader.loaded.statements.len();
    // A file with more in it than NLTK reads is in our own language, whatever its name.
    let statements = &loader.loaded.statements[own.clone()];
    let is_nltk = statements.iter().all(is_plain);
    if (is_fcfg || !is_nltk) && !is_weighted && statements.iter().all(has_plain_shape) {
        return Ok(Style::Fcfg);
    }
    if is_nltk && is_weighted {
        loader.add_up_repeats(own);
        if let Some(example) = example {
            let missing = counted(unweighted, "rule");
            loader.note(format!("No weight is given for {missing}, such as {example}. That is 1 here, and 0 in NLTK."));
        }
    }
    Ok(if is_nltk { Style::Nltk { is_weighted } } else { Style::Own })
}

/// Whether a plain CFG could have it, head marks aside.
pub(super) fn is_plain(statement: &Statement) -> bool {
    let has_structures = match &statement.body {
        Body::Rule(rule) => rule.features.is_some(),
        Body::Start(start) => start.0.features.is_some(),
        _ => false,
    };
    !has_structures && has_plain_shape(statement)
}

/// The same, features aside too.
pub(super) fn has_plain_shape(statement: &Statement) -> bool {
    match &statement.body {
        Body::Rule(rule) => {
            rule.bracket == Pattern::Any && rule.regular.is_none() && rule.children.iter().all(Child::is_plain)
        }
        Body::Start(Unkeyed(start)) => start.head == Pattern::Any,
        _ => false,
    }
}

/// The rules of a grammar that has nothing a plain CFG lacks, and notes on what is left out.
pub(super) fn plain_only<'a>(grammar: &'a Grammar, format: &str) -> Result<Noted<Vec<(&'a Rule, Weight)>>> {
    if let Some(statement) = grammar.statements().find(|statement| statement.body.has_features()) {
        return Err(Error::not_applicable(format!("{format} files have no features, and cannot hold {statement}"))
            .hint("a .fcfg or .bilex file keeps them, and `:convert ground` spells them out"));
    }
    rules_that(is_plain, grammar, format)
}

pub(super) fn rules_that<'a>(
    fits: fn(&Statement) -> bool,
    grammar: &'a Grammar,
    format: &str,
) -> Result<Noted<Vec<(&'a Rule, Weight)>>> {
    let mut rules = Vec::new();
    let mut unknown = None;
    for statement in grammar.statements() {
        match &statement.body {
            Body::Rule(rule) if fits(statement) => {
                rules.extend((!statement.weight.is_zero()).then_some((rule, statement.weight)));
            }
            Body::Start(_) if fits(statement) => {}
            Body::Expect { .. } | Body::BareWords | Body::Tokens(_) | Body::Case(_) => {}
            Body::Sense { token: None, readings } if readings.0.iter().all(|(word, _)| word.tag.is_none()) => {
                unknown = readings.0.first().map(|(word, _)| word.text);
            }
            body => {
                // Grounding keeps what stands between the tokens and the words.
                let is_layer = matches!(body, Body::Sense { .. } | Body::Bigram(..) | Body::Fst { .. });
                let remedy = if is_layer {
                    "no conversion removes senses, bigrams or transducers"
                } else if matches!(body, Body::Link { .. } | Body::Macro { .. } | Body::Define(_)) {
                    "no conversion makes rules of links"
                } else {
                    "`:convert ground` makes a plain one"
                };
                return Err(Error::not_applicable(format!(
                    "{format} files hold plain rules only, and cannot hold {statement}"
                ))
                .hint(format!("{HOLDS_ANYTHING}, and {remedy}")));
            }
        }
    }
    let has_heads = rules.iter().any(|(rule, _)| rule.head != 0);
    let lost = [
        (has_heads, "Head marks"),
        (grammar.has_expectations(), "Expectations"),
        (grammar.token_settings() != (None, None), "Token settings"),
    ]
    .into_iter()
    .filter(|(has, _)| *has);
    let mut notes: Vec<String> =
        lost.map(|(_, what)| format!("{what} are left out, as {format} files have none.")).collect();
    notes.extend(unknown.map(|word| {
        format!("{format} files have no `%sense _`, so replace each unknown token by {word} before parsing.")
    }));
    Ok(Noted { value: rules, notes })
}

fn is_category(name: Name) -> bool {
    category(&name).is_some_and(|(whole, _)| whole == name)
}

/// A rule without its weight. `None` if NLTK has no way to quote one of its words.
pub(super) fn rule_text<'a>(rule: &Rule, name: impl Fn(Name) -> &'a str, quotes: [char; 2]) -> Option<String> {
    let suffix = |features: Option<&Structure>| features.map(Structure::suffix).unwrap_or_default();
    let mut text = format!("{}{} ->", name(rule.lhs), suffix(rule.features.as_ref().map(|features| &features.lhs)));
    for (at, child) in rule.children.iter().enumerate() {
        if let (None, Pattern::Word(word)) = (child.category, child.pattern) {
            let quote = quotes.into_iter().find(|&quote| !word.text.contains([quote, '\n']))?;
            _ = write!(text, " {quote}{}{quote}", word.text);
        } else {
            _ = write!(text, " {}{}", name(child.category?), suffix(rule.child_features(at)));
        }
    }
    Some(text)
}

pub fn entry(statement: &Statement, like: &str, is_weighted: bool) -> Option<String> {
    let Body::Rule(rule) = &statement.body else { return is_plain(statement).then(|| statement.to_string()) };
    let names_fit = rule.children.iter().filter_map(|child| child.category).chain([rule.lhs]).all(is_category);
    if !is_plain(statement) || rule.head != 0 || !names_fit || (!is_weighted && statement.weight != Weight::ONE) {
        return None;
    }
    let quotes = if own::prefers_double_quotes(like) { ['"', '\''] } else { ['\'', '"'] };
    let text = own::with_arrow_of(like, rule_text(rule, |name| name.as_str(), quotes)?);
    Some(if is_weighted { format!("{text} [{}]", statement.weight.factor()) } else { text })
}

/// New names for the categories that NLTK could not read.
pub(super) fn renamings(
    rules: &[(&Rule, Weight)],
    is_category: fn(Name) -> bool,
    notes: &mut Vec<String>,
) -> FxHashMap<Name, String> {
    let names =
        || rules.iter().flat_map(|(rule, _)| rule.children.iter().filter_map(|child| child.category).chain([rule.lhs]));
    let mut taken: FxHashSet<String> = names().map(|name| name.to_string()).collect();
    let mut renamed = FxHashMap::default();
    for name in names().filter(|&name| !is_category(name)) {
        renamed.entry(name).or_insert_with(|| {
            let mut new: String =
                name.chars().map(|character| if starts_category(character) { character } else { '_' }).collect();
            if !is_category(new.as_str().into()) {
                new = new.replace('/', "_");
            }
            while !is_category(new.as_str().into()) || !taken.insert(new.clone()) {
                new.push('_');
            }
            new
        });
    }
    if !renamed.is_empty() {
        notes.push(format!("{} renamed so that NLTK can read them.", counted(renamed.len(), "category")));
    }
    renamed
}

pub fn write(grammar: &Grammar, with_weights: bool) -> Result<Noted<String>> {
    let Noted { value: rules, mut notes } =
        plain_only(grammar, if grammar.has_features() { ".cfg and .pcfg" } else { "NLTK" })?;
    let mut sums: FxHashMap<Name, f64> = FxHashMap::default();
    for (rule, weight) in &rules {
        *sums.entry(rule.lhs).or_default() += weight.factor();
    }
    // This is NLTK's own tolerance.
    if let Some((rule, _)) = rules.iter().find(|(rule, _)| with_weights && (sums[&rule.lhs] - 1.0).abs() >= 0.01) {
        return Err(Error::not_applicable(format!(
            "NLTK needs each category's weights to sum to 1, and those of {} sum to {}",
            rule.lhs, sums[&rule.lhs]
        ))
        .hint("`:normalise` scales them; a .cfg file leaves them out"));
    }
    if !with_weights && rules.iter().any(|(_, weight)| weight.log() != 0.0) {
        notes.push("Weights are left out; a .pcfg or .bilex file keeps them.".to_owned());
    }
    let renamed = renamings(&rules, is_category, &mut notes);
    let name = |name: Name| renamed.get(&name).map_or(name.as_str(), String::as_str);
    let mut text = grammar.start().map(|(start, _)| format!("%start {}\n", name(start))).unwrap_or_default();
    for (step, (rule, weight)) in rules.into_iter().enumerate() {
        interrupt::check_at(step)?;
        let unquotable =
            || Error::not_applicable(format!("NLTK has no way to quote the words of {rule}")).hint(HOLDS_ANYTHING);
        text += &rule_text(rule, name, ['\'', '"']).ok_or_else(unquotable)?;
        if with_weights {
            _ = write!(text, " [{}]", weight.factor().min(1.0));
        }
        text.push('\n');
    }
    Ok(Noted { value: text, notes })
}
