//! link-parser's dictionaries.

mod companions;
mod entries;
mod knowledge;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lines::{Layout, Style, span_in};
use super::loader::Loader;
use super::options::Root;
use crate::language::grammar::{
    Body, Cutting, Define, Formula, Name, Setting, Statement, Unkeyed, Weight, Word, is_macro_name,
};
use crate::language::syntax;
use crate::support::error::{Error, Result};
use entries::{Entry, entries, is_list, unquoted};

const ALONE: &str = "No 4.0.affix, 4.0.regex or 4.0.knowledge is beside it, so there are no affixes, regex classes, length limits or post-processing.";

/// What link-parser takes for the cutoff, and for the cost of a dialect that is not turned on.
const USUAL_CUTOFF: &str = "2.7";
const FORBIDDING_COST: &str = "10000";

/// What a dictionary and the files that it includes have said so far.
#[derive(Default)]
pub struct Defined {
    /// Whether any of link-parser's other files lies beside it.
    has_companions: bool,
    /// How many entries each word has had.
    words: FxHashMap<Word, usize>,
    macros: FxHashSet<Name>,
    for_unknown: Vec<(Word, Weight)>,
    has_costs: bool,
    has_cutoff: bool,
    dialects: Vec<Name>,
}

pub fn read(loader: &mut Loader, text: &str) -> Result<Style> {
    if let Some(mut defined) = loader.dictionary.take() {
        let included = read_entries(loader, text, &mut defined);
        loader.dictionary = Some(defined);
        return included.map(|()| Style::Dict);
    }
    let companions = companions::find(loader)?;
    let mut defined = Defined { has_companions: !companions.is_empty(), ..Defined::default() };
    read_entries(loader, text, &mut defined)?;
    if !defined.for_unknown.is_empty() {
        loader.imply(Body::Sense { token: None, readings: Unkeyed(defined.for_unknown) })?;
    }
    if !defined.has_cutoff && (defined.has_costs || defined.has_companions) {
        loader.imply(Define::of(Setting::Cutoff, [], [USUAL_CUTOFF]))?;
    }
    if !defined.has_companions {
        loader.note(ALONE);
        return Ok(Style::Dict);
    }
    loader.imply(Body::Tokens(Unkeyed(Cutting::Affixes)))?;
    for dialect in defined.dialects {
        loader.imply(Define::of(Setting::Dialect, [dialect.as_str()], [FORBIDDING_COST]))?;
    }
    companions::read(loader, companions).map(|()| Style::Dict)
}

fn read_entries(loader: &mut Loader, text: &str, defined: &mut Defined) -> Result<()> {
    for entry in entries(text) {
        let read = match entry.words.first().map(String::as_str) {
            Some("#define") if entry.is_closed => defined.define(loader, &entry),
            Some("#include") if entry.words.len() == 2 => defined.include(loader, unquoted(&entry.words[1])),
            _ => defined.entry(loader, &entry),
        };
        if read.is_err() {
            loader.take(entry.line, read.map(|()| Vec::new()), |_| Vec::new())?;
        }
    }
    Ok(())
}

/// A word or macro as a dictionary names it.
pub fn name_of(statement: &Statement) -> Option<String> {
    match statement.body {
        Body::Link { word, .. } => Some(word.classic()),
        Body::Macro { name, .. } => Some(name.to_string()),
        _ => None,
    }
}

/// The macros, and the words that are used as macros.
pub fn names_used(statement: &Statement) -> Vec<Name> {
    let mut names = Vec::new();
    if let Body::Link { formula, .. } | Body::Macro { formula, .. } = &statement.body {
        formula.0.visit(&mut |part| names.extend(if let Formula::Macro(name) = part { Some(*name) } else { None }));
    }
    names
}

/// bilex can read a name before it is defined, but link-parser cannot, so an edit must not bring that about.
pub fn check_order(old: &[Statement], new: &[Statement]) -> std::result::Result<(), String> {
    let too_early = |statements: &[Statement]| {
        let (mut defined, mut found) = (FxHashSet::default(), Vec::new());
        for statement in statements {
            let undefined = names_used(statement).into_iter().filter(|name| !defined.contains(name.as_str()));
            found.extend(undefined.map(|name| (name, name_of(statement).unwrap_or_default())));
            defined.extend(name_of(statement));
        }
        found
    };
    let known: FxHashSet<Name> = too_early(old).into_iter().map(|(name, _)| name).collect();
    match too_early(new).into_iter().find(|(name, _)| !known.contains(name)) {
        Some((name, user)) => Err(format!("link-parser needs {name} to be defined before {user}, which uses it")),
        None => Ok(()),
    }
}

pub fn entry(statement: &Statement) -> Option<String> {
    let (Body::Link { formula, .. } | Body::Macro { formula, .. }) = &statement.body else { return None };
    let name = name_of(statement)?;
    // link-parser has no patterns on connectors.
    let mut has_patterns = false;
    formula.0.visit(&mut |part| has_patterns |= matches!(part, Formula::Connector(own) if own.has_pattern()));
    let quote = if name.contains(|mark| " :;%\"(){}[]&^|".contains(mark)) { "\"" } else { "" };
    (!has_patterns).then(|| format!("{quote}{name}{quote}: {};", formula.0))
}

/// Words in a row, which `tail` closes.
fn lay_out(spans: Vec<Range<usize>>, tail: Range<usize>) -> Vec<Option<Layout>> {
    let layout = |(at, own)| Some(Layout { is_first: at == 0, tail: tail.clone(), ..Layout::alone(own) });
    spans.into_iter().enumerate().map(layout).collect()
}

impl Defined {
    /// Of link-parser's settings, only the cutoff bears on the linkages.
    fn define(&mut self, loader: &mut Loader, entry: &Entry) -> Result<()> {
        if entry.words.get(1).and_then(|name| Setting::named(name)) != Some(Setting::Cutoff) {
            return Ok(());
        }
        self.has_cutoff = true;
        let cutoff = Define::checked(Setting::Cutoff, [], entry.words[2..].iter().map(|word| unquoted(word)))?;
        loader.take(entry.line, Ok(vec![cutoff.into()]), |_| Vec::new())
    }

    fn include(&mut self, loader: &mut Loader, name: &str) -> Result<()> {
        let found = name.starts_with('/').then(|| entries::find(loader, name)).flatten();
        let path = found.map_or_else(|| loader.beside(name), |(path, _)| path);
        loader.dictionary = Some(std::mem::take(self));
        let read = loader.file(&Root::written_in("dict", path));
        *self = loader.dictionary.take().unwrap_or_default();
        read
    }

    fn entry(&mut self, loader: &mut Loader, entry: &Entry) -> Result<()> {
        let formula = Arc::new(syntax::link_formula(entry.formula()?, &loader.limits)?);
        self.look_over(&formula)?;
        let (mut statements, mut spans) = (Vec::new(), Vec::new());
        for (name, span) in entry.words.iter().zip(&entry.spans) {
            if is_list(name) {
                self.word_list(loader, name, &formula)?;
            } else if let Some(limit) = length_limit(name) {
                self.limit_lengths(loader, entry.line, limit, &formula)?;
            } else if let Some(statement) = self.add(unquoted(name), &formula) {
                statements.push(statement);
                spans.push(span.clone());
            }
        }
        let end = entry.definition.end;
        // The formula goes with the last word only if nothing else shares it.
        let tail = if statements.len() == entry.words.len() { entry.definition.clone() } else { end..end };
        loader.take(entry.line, Ok(statements), |_| lay_out(spans, tail))
    }

    /// Notes the costs and dialects. As in link-parser, a word that is used as a macro must have been defined.
    fn look_over(&mut self, formula: &Formula) -> Result<()> {
        let mut undefined = None;
        formula.visit(&mut |part| match *part {
            Formula::Cost(..) => self.has_costs = true,
            Formula::Dialect(_, name) if !self.dialects.contains(&name) => self.dialects.push(name),
            Formula::Macro(name) if !is_macro_name(&name) && !self.words.contains_key(&Word::of_classic(&name)) => {
                undefined = Some(name)
            }
            _ => {}
        });
        let Some(name) = undefined else { return Ok(()) };
        Err(Error::syntax(format!("`{name}` is no connector, and no word that is defined before here"))
            .hint("a connector ends in + or -, and a word that is used as a macro needs its subscript"))
    }

    fn word_list(&mut self, loader: &mut Loader, name: &str, formula: &Arc<Formula>) -> Result<()> {
        let (path, text) = entries::word_list(loader, name)?;
        loader.within(&path, Some(Style::WordList), |loader| {
            for (line, number) in text.lines().zip(1..) {
                let added =
                    line.split_whitespace().filter_map(|word| Some((self.add(word, formula)?, span_in(&text, word))));
                let (statements, spans) = added.unzip();
                let end = span_in(&text, line).end;
                loader.take(number, Ok(statements), |_| lay_out(spans, end..end))?;
            }
            Ok(())
        })
    }

    fn limit_lengths(&self, loader: &mut Loader, line: usize, limit: Setting, formula: &Formula) -> Result<()> {
        let mut names = Vec::new();
        formula.visit(&mut |part| {
            if let Formula::Connector(connector) = part {
                names.push(connector.name.as_str());
            }
        });
        let limit = self.has_companions.then(|| Define::of(limit, [], names).into());
        loader.take(line, Ok(limit.into_iter().collect()), |_| Vec::new())
    }

    /// As in link-parser, the first definition of a word stands, but each definition of an idiom is a sense.
    fn add(&mut self, name: &str, formula: &Arc<Formula>) -> Option<Statement> {
        let (mut word, formula) = (Word::of_classic(name), Unkeyed(formula.clone()));
        let is_unknown = word.text.trim_matches(['<', '>']) == "UNKNOWN-WORD";
        if is_macro_name(name) && !is_unknown {
            return self.macros.insert(name.into()).then(|| Body::Macro { name: name.into(), formula }.into());
        }
        let copies = self.words.entry(word).or_default();
        *copies += 1;
        if *copies > 1 {
            if !self.has_companions || word.idiom().is_none() {
                return None;
            }
            word.tag = Some(format!("{}#{copies}", word.tag.unwrap_or_default()).into());
        }
        self.for_unknown.extend(is_unknown.then_some((word, Weight::ONE)));
        Some(Body::Link { word, formula }.into())
    }
}

/// For an entry such as `LENGTH-LIMIT-1`, which is no word.
fn length_limit(name: &str) -> Option<Setting> {
    let name = name.split('.').next()?.trim_matches(['<', '>']);
    Setting::named(name).filter(|setting| matches!(setting, Setting::Unlimited | Setting::LengthLimit(_)))
}
