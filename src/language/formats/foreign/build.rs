//! Entries to statements: empties, words that look like their own tags, weights and the start.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialect::Words;
use super::{Alternative, Entry, File, Part, visit_symbols};
use crate::language::formats::lines::{Layout, Style};
use crate::language::formats::loader::Loader;
use crate::language::formats::options::Guess;
use crate::language::grammar::{
    Body, Child, Features, Name, Pattern, Regular, Rule, Spelling, Statement, Structure, Weight, Word,
};
use crate::support::error::Result;
use crate::support::wording;

const EMPTIES: [&str; 11] = ["ε", "ϵ", "𝜀", "λ", "epsilon", "eps", "lambda", "null", "<empty>", "<epsilon>", "[]"];

pub fn statements(loader: &mut Loader, mut file: File, mut entries: Vec<Entry>) -> Result<Style> {
    let names: FxHashSet<Name> = entries.iter().map(|entry| entry.lhs).collect();
    find_empties(&mut file, &mut entries, &names);
    find_words_like_their_tags(&mut entries, &names);
    if file.dialect.name_marks.is_some() {
        find_unmarked_words(&mut entries, &names);
    }
    describe_words(&mut file, &mut entries, &names);
    let line_starts: Vec<usize> = file.text.match_indices('\n').map(|(at, _)| at + 1).collect();
    let line_of = |offset: usize| line_starts.partition_point(|&start| start <= offset) + 1;
    file.errors.sort_by_key(|&(at, _)| at);
    for (at, error) in file.errors {
        loader.take(line_of(at), Err(error), |_| Vec::new())?;
    }
    if let Some(start) = file.start {
        loader.declare_start(start)?;
    }
    let first = loader.loaded.statements.len();
    for entry in &entries {
        for (at, alternative) in entry.alternatives.iter().enumerate() {
            let rule = rule(entry, alternative, file.dialect.base);
            loader.take(line_of(alternative.own.start), Ok(vec![rule]), |_| vec![Some(layout(entry, at))])?;
        }
    }
    if file.dialect.is_weighted() {
        loader.add_up_repeats(first..loader.loaded.statements.len());
    }
    file.notes.into_iter().for_each(|note| loader.note(note));
    loader.loaded.read_as = file.read_as.join(", ");
    Ok(Style::Foreign(Box::new(file.dialect)))
}

fn layout(entry: &Entry, at: usize) -> Layout {
    let Alternative { bar, own, weight, .. } = &entry.alternatives[at];
    // A weight before several alternatives is not any one's own.
    let is_own = |span: &std::ops::Range<usize>| entry.alternatives.len() == 1 || span.start >= own.start;
    Layout {
        lead: if at == 0 { entry.lead.clone() } else { bar.clone() },
        is_first: at == 0,
        own: own.clone(),
        weight: weight.as_ref().map(|number| number.span.clone()).filter(is_own),
        tail: entry.tail.clone(),
        is_apart: true,
    }
}

fn rule(entry: &Entry, alternative: &Alternative, base: Option<f64>) -> Statement {
    // As for a typed logarithm, so that sums of them stay finite.
    const LARGEST_LOG: f64 = 1e9;
    let mut places = Places::default();
    let regular = sequence(&alternative.parts, &mut places);
    let weight = match (&alternative.weight, base) {
        (None, _) => Weight::ONE,
        (Some(number), Some(_)) if number.value == 0.0 => Weight::ONE,
        (Some(number), Some(base)) => Weight::Log((number.value * base.ln()).clamp(-LARGEST_LOG, LARGEST_LOG)),
        (Some(number), None) => Weight::Plain(number.value.abs()),
    };
    let rule = Rule::unmarked(entry.lhs, Pattern::Any, places.children, regular);
    let rule = rule.unwrap_or_else(|| Rule::new(entry.lhs, Pattern::Any, Vec::new(), 0));
    let features = Features { lhs: entry.arguments.clone(), children: places.arguments }.shared();
    Body::Rule(Rule { features, ..rule }).weighing(weight)
}

#[derive(Default)]
struct Places {
    children: Vec<Child>,
    /// One for each child.
    arguments: Vec<Structure>,
}

fn sequence(parts: &[Part], places: &mut Places) -> Regular {
    Regular::sequence(parts.iter().map(|part| regular(part, places)).collect::<Vec<_>>())
}

fn regular(part: &Part, places: &mut Places) -> Regular {
    places.children.push(match part {
        Part::Symbol(name) => Child::category(*name).spelt(Spelling::Symbol),
        Part::Category(name) | Part::Nonterminal(name, _) => Child::category(*name).spelt(Spelling::Quoted),
        Part::Word(text) => Child::word(Pattern::Word(Word { text: *text, tag: None })),
        Part::Choice(choices) => {
            return Regular::choice(choices.iter().map(|parts| sequence(parts, places)).collect(), false);
        }
        Part::Repeat(inner, repeat) => return regular(inner, places).repeated(*repeat, true),
    });
    places.arguments.push(if let Part::Nonterminal(_, arguments) = part {
        arguments.clone()
    } else {
        Structure::default()
    });
    Regular::Place(places.children.len() - 1)
}

/// The symbol that is all of an alternative, if it has no rules.
fn lone_symbol(alternative: &Alternative, names: &FxHashSet<Name>) -> Option<String> {
    match alternative.parts[..] {
        [Part::Symbol(name)] if !names.contains(&name) => Some(name.to_string()),
        [Part::Category(name) | Part::Nonterminal(name, _)] if !names.contains(&name) => Some(format!("<{name}>")),
        _ => None,
    }
}

fn find_empties(file: &mut File, entries: &mut [Entry], names: &FxHashSet<Name>) {
    let chosen = file.options.get(Guess::Empty);
    let is_empty = |symbol: &str| {
        chosen.map_or_else(|| EMPTIES.contains(&symbol.to_lowercase().as_str()), |chosen| chosen == symbol)
    };
    // Each of these means nothing in some course or other, but is too likely a word to be taken so.
    let mut doubtful: FxHashMap<String, FxHashSet<Name>> = FxHashMap::default();
    for entry in entries {
        for alternative in &mut entry.alternatives {
            let Some(symbol) = lone_symbol(alternative, names) else { continue };
            if is_empty(&symbol) {
                alternative.parts.clear();
                file.dialect.empty = symbol;
            } else if ["?", "~", "#", "@", "^", "&", "$", "\\", "e", "empty", "nil", "€", "_"]
                .contains(&symbol.as_str())
            {
                doubtful.entry(symbol).or_default().insert(entry.lhs);
            }
        }
    }
    let empty = &file.dialect.empty;
    if !empty.is_empty() {
        file.read_as.push(format!("{empty} for nothing"));
        if empty.starts_with(|first: char| first.is_ascii_alphabetic()) && chosen.is_none() {
            file.notes.push(format!("If {empty} is a word, add `--empty none`."));
        }
        return;
    }
    let is_likely = |(symbol, users): &(&String, &FxHashSet<Name>)| {
        users.len() > 1 || (names.len() < 12 && !matches!(symbol.as_str(), "?" | "$" | "&"))
    };
    if let Some((symbol, _)) = doubtful
        .iter()
        .filter(is_likely)
        .max_by_key(|(symbol, users)| (users.len(), *symbol))
        .filter(|_| chosen.is_none())
    {
        file.notes.push(format!("{symbol} was read as a word; if it stands for nothing, add `--empty {symbol}`."));
    }
}

/// In a treebank's `, -> ,` and `TO -> TO`, the right side is a word.
fn find_words_like_their_tags(entries: &mut [Entry], names: &FxHashSet<Name>) {
    let is_mark = |name: Name| !name.contains(char::is_alphabetic);
    let is_lexical = |lhs: Name, alternative: &Alternative| match alternative.parts[..] {
        [Part::Symbol(name)] => name == lhs || !names.contains(&name) || is_mark(name),
        [Part::Word(_)] => true,
        _ => false,
    };
    let has_phrase = |entry: &&Entry| entry.alternatives.iter().any(|alternative| !is_lexical(entry.lhs, alternative));
    let phrasal: FxHashSet<Name> = entries.iter().filter(has_phrase).map(|entry| entry.lhs).collect();
    for entry in entries.iter_mut().filter(|entry| !phrasal.contains(&entry.lhs)) {
        for alternative in &mut entry.alternatives {
            if let [Part::Symbol(name)] = alternative.parts[..]
                && (name == entry.lhs || (is_mark(entry.lhs) && names.contains(&name)))
            {
                alternative.parts[0] = Part::Word(name);
            }
        }
    }
}

/// In `<if> ::= if <test>`, the second `if` is a word, since the file marks its categories.
fn find_unmarked_words(entries: &mut [Entry], names: &FxHashSet<Name>) {
    let mut marks_categories = false;
    visit_symbols(entries, |part| marks_categories |= matches!(part, Part::Category(_)));
    visit_symbols(entries, |part| {
        if let Part::Symbol(name) = *part
            && marks_categories
            && names.contains(&name)
        {
            *part = Part::Word(name);
        }
    });
}

fn describe_words(file: &mut File, entries: &mut [Entry], names: &FxHashSet<Name>) {
    let mut seen = FxHashSet::default();
    let mut bare = Vec::new();
    visit_symbols(entries, |part| {
        if let Part::Symbol(name) = *part
            && !names.contains(&name)
            && seen.insert(name)
        {
            bare.push(name);
        }
    });
    let how = match file.dialect.words {
        Words::Bare if file.dialect.has_word_first => return,
        Words::Bare => "bare words".to_owned(),
        Words::Quoted(_) => "quoted words".to_owned(),
        Words::Marked(mark) => format!("words marked with {mark}"),
        Words::Listed => return,
    };
    if !matches!(file.dialect.words, Words::Bare) && !bare.is_empty() {
        file.notes
            .push(format!("Symbols without rules are words too, until they get some: {}.", wording::listed(bare, 5)));
    }
    file.read_as.push(how);
}
