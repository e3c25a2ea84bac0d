//! Cuts right sides into alternatives, and reads those into entries.

use rustc_hash::FxHashSet;

use super::dialect::{WeightPlace, Words};
use super::entries::Uncut;
use super::fields;
use super::lexer::{CLOSERS, Lexer, OPENERS};
use super::{Alternative, Entry, File, Number, Part, visit_symbols, weights};
use crate::language::formats::options::Guess;
use crate::language::grammar::Name;
use crate::support::limits::Limits;

pub fn read<'a>(file: &mut File<'a>, rules: Vec<Uncut<'a>>, limits: &Limits) -> Vec<Entry> {
    if file.dialect.has_word_first {
        let mut entries = word_first(file, &rules);
        weights::interpret(file, &mut entries);
        return entries;
    }
    let names: FxHashSet<&str> = rules.iter().map(|rule| rule.left.name).collect();
    // Where every rule is like `S -> NP VP | 0.8`, the bar comes before a weight.
    let after_bar = |rule: &Uncut| rule.right.split_once('|').and_then(|(_, last)| fields::number(last.trim()));
    let bars_weights = file.options.get(Guess::Weights) != Some("none")
        && rules.iter().all(|rule| after_bar(rule).is_some())
        && rules.iter().any(|rule| rule.right.contains(['.', '/']));
    let cut_rule = |rule: &Uncut<'a>| {
        if bars_weights { vec![(&rule.right[..0], rule.right.trim())] } else { alternatives(rule.right, &names, file) }
    };
    let cut: Vec<Vec<(&str, &str)>> = rules.iter().map(cut_rule).collect();
    let mut texts: Vec<&str> = cut.iter().flatten().map(|&(_, own)| own).collect();
    let first_weight = rules.iter().find_map(|rule| Some((rule.lead, rule.left.weight?, rule.left.name)));
    if let Some((lead, (field, digits), name)) = first_weight {
        let (open, close) = field.split_once(digits).unwrap_or_default();
        let gap = lead[field.len()..file.span(name).start - file.span(lead).start].chars().next_back().unwrap_or(' ');
        file.dialect.weights = WeightPlace::Before { open: open.to_owned(), close: format!("{close}{gap}") };
    }
    let has_weights_first = rules.iter().filter(|rule| rule.left.weight.is_some()).count() * 2 > rules.len();
    let ending_weights = weights::take_from_ends(file, &mut texts, has_weights_first);
    if file.dialect.has_columns {
        drop_yield_functions(file, &mut texts);
    }
    if texts.iter().all(|text| text.starts_with('[') && text.ends_with(']'))
        && !names.iter().any(|name| name.starts_with('['))
    {
        file.dialect.has_bracketed_sides = true;
        texts = texts.iter().map(|text| text[1..text.len() - 1].trim()).collect();
    }
    let lexer = Lexer::new(file, names, &texts);
    let mut sides = texts.into_iter().zip(ending_weights);
    let mut entries = Vec::with_capacity(rules.len());
    for (rule, cut) in rules.iter().zip(cut) {
        let leading = rule
            .left
            .weight
            .and_then(|(_, digits)| Some(Number { span: file.span(digits), value: fields::number(digits)? }));
        let mut alternatives = Vec::new();
        for ((bar, own), (symbols, weight)) in cut.into_iter().zip(&mut sides) {
            let parts = lexer.parts(symbols, limits).unwrap_or_else(|(at, message, hint)| {
                file.mistake(file.span(at), message, hint);
                Vec::new()
            });
            alternatives.push(Alternative {
                bar: file.span(bar),
                own: file.span(own),
                parts,
                weight: weight.or(leading.clone()),
            });
        }
        let lhs = lexer.unmarked(rule.left.name).into();
        entries.push(Entry {
            lead: file.span(rule.lead),
            lhs,
            arguments: Default::default(),
            alternatives,
            tail: file.span(rule.tail),
        });
    }
    file.start = file.start.map(|start| lexer.unmarked(start.as_str()).into());
    unmark_words(file, &mut entries);
    weights::interpret(file, &mut entries);
    entries
}

/// disco-dop ends each rule with the order of its children, which in a CFG is `0` or `01`.
fn drop_yield_functions(file: &mut File, texts: &mut [&str]) {
    let is_in_order = |text: &&str| matches!(text.split('\t').collect::<Vec<_>>()[..], [_, "0"] | [_, _, "01"]);
    if texts.iter().all(is_in_order) && texts.iter().any(|text| text.ends_with("\t01")) {
        for text in texts {
            *text = text.rsplit_once('\t').map_or(*text, |(symbols, _)| symbols);
        }
        file.read_as.push("disco-dop's column of yields left out".to_owned());
    }
}

/// Lines such as `saw N V` and `he PRP 118`.
fn word_first(file: &File, rules: &[Uncut]) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    for rule in rules {
        let mut last_weight = rule.left.weight.map(|(_, digits)| digits);
        let first = entries.len();
        for field in rule.right.split_whitespace() {
            let end = file.span(field).end;
            match (fields::number(field), entries[first..].last_mut()) {
                (Some(value), Some(entry)) => {
                    entry.alternatives[0].weight = Some(Number { span: file.span(field), value })
                }
                _ => {
                    let weight = last_weight
                        .take()
                        .and_then(|digits| Some(Number { span: file.span(digits), value: fields::number(digits)? }));
                    let only = Alternative {
                        bar: end..end,
                        own: file.span(field),
                        parts: vec![Part::Word(rule.left.name.into())],
                        weight,
                    };
                    let lead =
                        if entries.len() == first { file.span(rule.lead) } else { only.own.start..only.own.start };
                    entries.push(Entry {
                        lead,
                        lhs: field.into(),
                        arguments: Default::default(),
                        alternatives: vec![only],
                        tail: end..end,
                    });
                }
            }
        }
    }
    entries
}

/// Each alternative of a right side, after its bar.
fn alternatives<'a>(right: &'a str, names: &FxHashSet<&str>, file: &File) -> Vec<(&'a str, &'a str)> {
    let trimmed = |text: &'a str| {
        let text = text.trim();
        // A backslash at a line's end only continues it.
        let is_continued = text.ends_with('\\')
            && right[file.span(text).end - file.span(right).start..].trim_start_matches(' ').starts_with('\n');
        let text = if is_continued { text[..text.len() - 1].trim_end() } else { text };
        text.strip_prefix('\\')
            .filter(|rest| rest.trim_start_matches(' ').starts_with('\n'))
            .map_or(text, str::trim_start)
    };
    if file.dialect.has_columns || !right.contains('|') {
        return vec![(&right[..0], trimmed(right))];
    }
    let mut bars = Vec::new();
    // Bars inside a group are not these, provided that the group is closed.
    let mut groups: Vec<usize> = Vec::new();
    let are_words = file.options.get(Guess::Brackets) == Some("words");
    for (at, mark) in fields::outside_quotes(right) {
        let field = || {
            let start = right[..at].trim_end_matches(|c: char| !c.is_whitespace()).len();
            right[start..].split_whitespace().next().unwrap_or_default()
        };
        let is_spaced = |next: Option<char>| next.is_none_or(|next| next.is_whitespace() || next == '|');
        if OPENERS.contains(&mark) && !is_spaced(right[at + 1..].chars().next()) && !are_words {
            groups.push(bars.len());
        } else if CLOSERS.contains(&mark) && !is_spaced(right[..at].chars().next_back()) {
            bars.truncate(groups.pop().unwrap_or(bars.len()));
        } else if mark == '|' {
            let is_alone = is_spaced(right[..at].chars().next_back().filter(|&c| c != '|').or(Some('x')))
                && right[at + 1..].starts_with(char::is_whitespace);
            // These are the names that binarising gives, the weight's separator, and the operator.
            let is_binarised = || {
                right[at + 1..].starts_with('<')
                    && field().ends_with('>')
                    && !field().starts_with('<')
                    && !names.iter().any(|name| name.starts_with('<'))
            };
            if is_alone || !(names.contains(field()) || is_binarised() || matches!(field(), "|||" | "||")) {
                bars.push(at);
            }
        }
    }
    let starts = std::iter::once((0, 0)).chain(bars.iter().map(|&at| (at, at + 1)));
    let ends = bars.iter().copied().chain([right.len()]);
    let mut all: Vec<_> =
        starts.zip(ends).map(|((bar, start), end)| (&right[bar..start], trimmed(&right[start..end]))).collect();
    // A list that starts on the line after the arrow may have a bar before its first alternative.
    if bars.first().is_some_and(|&bar| right[..bar].contains('\n')) && all[0].1.is_empty() {
        all.remove(0);
    }
    all
}

/// Takes off a mark that every word has, such as the `_` of `_dog`.
fn unmark_words(file: &mut File, entries: &mut [Entry]) {
    let names: FxHashSet<Name> = entries.iter().map(|entry| entry.lhs).collect();
    let mut loose = FxHashSet::default();
    visit_symbols(entries, |part| {
        if let Part::Symbol(name) = *part
            && !names.contains(&name)
        {
            loose.insert(name);
        }
    });
    let has = |name: &str, mark: char| name.len() > mark.len_utf8() && name.starts_with(mark);
    let is_everywhere = |&mark: &char| {
        let marked = loose.iter().filter(|name| has(name, mark)).count();
        marked > 1 && marked * 10 >= loose.len() * 9 && !names.iter().any(|name| has(name, mark))
    };
    let mark = match file.options.get(Guess::Words) {
        Some(chosen) => chosen.parse().ok(),
        None => ['_', '#', '$', '@', '*', '~', '+', '!'].into_iter().find(is_everywhere),
    };
    let Some(mark) = mark else { return };
    file.dialect.words = Words::Marked(mark);
    visit_symbols(entries, |part| {
        if let Part::Symbol(name) = *part
            && has(&name, mark)
        {
            *part = Part::Word(name[mark.len_utf8()..].into());
        }
    });
}
