//! `4.0.knowledge`: the sets of links and the rules of post-processing.

use rustc_hash::FxHashSet;

use super::companions::take;
use crate::language::formats::loader::Loader;
use crate::language::grammar::{Define, Setting};
use crate::support::error::{Error, Result};

/// Each label for rules, with how many comma-separated fields one of them has.
const RULES: [(&str, Setting, usize); 4] = [
    ("CONTAINS_ONE_RULES", Setting::ContainsOne, 3),
    ("CONTAINS_NONE_RULES", Setting::ContainsNone, 3),
    ("FORM_A_CYCLE_RULES", Setting::Cycle, 2),
    ("BOUNDED_RULES", Setting::Bounded, 2),
];

/// A text and its line.
type Token<'a> = (&'a str, usize);

struct Section<'a> {
    label: Token<'a>,
    tokens: Vec<Token<'a>>,
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let mut rest = line.trim_start();
        while !rest.is_empty() && !rest.starts_with(';') {
            let end = match rest.strip_prefix('"') {
                Some(inside) => inside.find('"').map(|at| at + 2),
                None => rest.find(|mark: char| mark.is_whitespace() || mark == ',' || mark == ';').map(|at| at.max(1)),
            };
            let (token, after) = rest.split_at(end.unwrap_or(rest.len()));
            tokens.push((token, number));
            rest = after.trim_start();
        }
    }
    tokens
}

pub fn read(loader: &mut Loader, text: &str) -> Result<()> {
    /// Sets that each name the last one twice would double at every step.
    const LARGEST_SET: usize = 100_000;
    let mut sections: Vec<Section> = Vec::new();
    for (token, line) in tokens(text) {
        let wrong = |message: &str, hint: &str| Err(Error::syntax(message).at(token, 0..token.len()).hint(hint));
        let named = token.strip_prefix('@').map(|name| sections.iter().find(|section| section.label.0 == name));
        let tokens = named.map_or(Some(vec![(token, line)]), |section| Some(section?.tokens.clone()));
        match (token.strip_suffix(':'), tokens, sections.last_mut()) {
            (Some(label), ..) if !label.starts_with('"') => {
                sections.push(Section { label: (label, line), tokens: Vec::new() })
            }
            (_, Some(tokens), Some(section)) if section.tokens.len() < LARGEST_SET => section.tokens.extend(tokens),
            (_, None, _) => take(loader, line, wrong("no set of this name comes before", "define it further up"))?,
            _ => take(loader, line, wrong("this belongs to no set", "a set is written RESTRICTED_LINKS: B#* Wd"))?,
        }
    }
    for Section { label: (label, line), tokens } in &sections {
        if let Some(&(_, setting, fields)) = RULES.iter().find(|rule| rule.0 == *label) {
            read_rules(loader, setting, fields, tokens)?;
        } else if let Some(setting) = Setting::named(label).filter(|own| own.is_link_set() && !tokens.is_empty()) {
            take(loader, *line, Define::checked(setting, [], tokens.iter().map(|token| token.0)))?;
        } else if label.ends_with("_RULES") {
            loader.note(format!("The post-processing rules in {label} are not used."));
        }
    }
    Ok(())
}

fn read_rules(loader: &mut Loader, setting: Setting, length: usize, tokens: &[Token]) -> Result<()> {
    let fields: Vec<&[Token]> = tokens.split(|token| token.0 == ",").filter(|field| !field.is_empty()).collect();
    let mut seen = FxHashSet::default();
    for rule in fields.chunks(length) {
        let (subject, line) = rule[0][0];
        let message = match rule.get(length - 1) {
            Some([(message, _)]) if rule[0].len() == 1 || setting == Setting::Cycle => message.trim_matches('"'),
            _ => {
                let error = Error::syntax(format!("this rule should have {length} parts, with commas between"));
                let hint = "a rule is written Wq , SI SFI , \"its message\" ,";
                return take(loader, line, Err(error.at(subject, 0..subject.len()).hint(hint)));
            }
        };
        // A rule is known by its message, and a second one must not replace the first.
        let is_new = seen.insert((subject, message));
        let message = if is_new { message.to_owned() } else { format!("{message}, line {line}") };
        let links = rule[length - 2].iter().map(|token| token.0);
        let define = match setting {
            Setting::Cycle => Define::checked(setting, [&*message], links),
            Setting::Bounded => Define::checked(setting, [subject, &message], []),
            _ => Define::checked(setting, [subject, &message], links),
        };
        take(loader, line, define)?;
    }
    Ok(())
}
