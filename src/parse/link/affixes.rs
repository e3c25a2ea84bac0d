//! What a dictionary says about the shapes of tokens: punctuation, units, affixes and regex classes.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::OnceLock;

use regex::Regex;
use rustc_hash::FxHashSet;

use crate::language::grammar::{Define, Matcher, Name, Setting, Word, affix_pattern, compiled};

/// One class of things that come off a word.
#[derive(Default)]
pub struct Marks {
    /// The longest first, each with the subscripts that it is then confined to.
    fixed: Vec<(&'static str, Vec<Name>)>,
    /// Each with the group that is the mark.
    patterns: Vec<(Regex, usize)>,
}

/// Its length in bytes, and the subscripts that it is confined to.
pub type Mark<'a> = (usize, &'a [Name]);

struct Class {
    name: Name,
    is_exception: bool,
    pattern: Name,
    matcher: OnceLock<Option<Matcher>>,
}

pub struct Affixes {
    pub left: Marks,
    pub right: Marks,
    pub middle: Marks,
    pub units: Marks,
    pub prefixes: Vec<Name>,
    pub suffixes: Vec<Name>,
    pub stem_subscripts: Vec<&'static str>,
    /// What a dictionary writes before a suffix, as in `=ing`.
    pub infix_mark: Option<Name>,
    /// The quotation marks and bullets, after which a capital may be only a sentence's.
    pub openers: String,
    classes: Vec<Class>,
    /// The words of which the idioms are made.
    pub in_idioms: OnceLock<FxHashSet<&'static str>>,
}

impl Affixes {
    pub fn new(defines: &[&Define]) -> Affixes {
        let values = |setting| defines.iter().find(|own| own.setting == setting).map_or(&[][..], |own| &own.values.0);
        let class = |define: &&Define| {
            let is_exception = define.setting == Setting::NotRegex;
            (is_exception || define.setting == Setting::Regex).then(|| Class {
                name: define.keys[0],
                is_exception,
                pattern: define.keys[1],
                matcher: OnceLock::new(),
            })
        };
        Affixes {
            left: Marks::new(values(Setting::LeftMarks)),
            right: Marks::new(values(Setting::RightMarks)),
            middle: Marks::new(values(Setting::MiddleMarks)),
            units: Marks::new(values(Setting::Units)),
            prefixes: values(Setting::Prefixes).to_vec(),
            suffixes: values(Setting::Suffixes).to_vec(),
            stem_subscripts: values(Setting::StemSubscripts)
                .iter()
                .map(|own| own.as_str().trim_start_matches('.'))
                .collect(),
            infix_mark: values(Setting::InfixMark).first().copied(),
            openers: values(Setting::Quotes).iter().chain(values(Setting::Bullets)).map(Name::as_str).collect(),
            classes: defines.iter().filter_map(class).collect(),
            in_idioms: OnceLock::new(),
        }
    }

    /// The first regex class that fits. An exception rules out the run of patterns that it is in.
    pub fn class_of(&self, token: &str) -> Option<Name> {
        let fits = |class: &&Class| {
            let matcher = class.matcher.get_or_init(|| Matcher::new(&class.pattern).ok());
            matcher.as_ref().is_some_and(|matcher| matcher.matches(token))
        };
        let runs = self.classes.chunk_by(|a, b| a.name == b.name);
        runs.filter_map(|run| run.iter().find(fits)).find(|class| !class.is_exception).map(|class| class.name)
    }

    pub fn is_punctuation(&self, token: &str) -> bool {
        [&self.left, &self.right, &self.middle]
            .iter()
            .any(|marks| marks.at_start(token).is_some_and(|mark| mark.0 == token.len()))
    }
}

impl Marks {
    fn new(members: &[Name]) -> Marks {
        let mut marks = Marks::default();
        let mut tags: BTreeMap<&'static str, Vec<Option<Name>>> = BTreeMap::new();
        for member in members {
            if let Some((pattern, group)) = affix_pattern(member) {
                marks.patterns.extend(compiled(pattern).map(|regex| (regex, group)));
                continue;
            }
            let word = Word::of_classic(member);
            // Of a unit such as `sq._ft`, only the first word can touch a number.
            match word.idiom().and_then(|mut parts| parts.next()) {
                Some(first) => tags.entry(first).or_default().push(None),
                None => tags.entry(word.text.as_str()).or_default().push(word.tag),
            }
        }
        for (text, tags) in tags {
            marks.fixed.push((text, tags.into_iter().collect::<Option<_>>().unwrap_or_default()));
        }
        marks.fixed.sort_by_key(|(text, _)| std::cmp::Reverse(text.len()));
        marks
    }

    fn by_pattern<'a>(&'a self, word: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        let found = self.patterns.iter().filter_map(|(regex, group)| Some(regex.captures(word)?.get(*group)?.range()));
        found.filter(|span| !span.is_empty())
    }

    pub fn at_start(&self, word: &str) -> Option<Mark<'_>> {
        let fixed =
            self.fixed.iter().find(|(text, _)| word.starts_with(text)).map(|(text, tags)| (text.len(), &tags[..]));
        fixed.or_else(|| self.by_pattern(word).find(|span| span.start == 0).map(|span| (span.len(), &[][..])))
    }

    pub fn at_end(&self, word: &str) -> Option<Mark<'_>> {
        let fixed =
            self.fixed.iter().find(|(text, _)| word.ends_with(text)).map(|(text, tags)| (text.len(), &tags[..]));
        fixed.or_else(|| self.by_pattern(word).find(|span| span.end == word.len()).map(|span| (span.len(), &[][..])))
    }

    /// The first mark that has some of the word on both sides.
    pub fn inside(&self, word: &str) -> Option<Range<usize>> {
        let second = word.chars().next()?.len_utf8();
        let fixed = self
            .fixed
            .iter()
            .find_map(|(text, _)| word[second..].find(text).map(|at| second + at..second + at + text.len()));
        let found =
            fixed.into_iter().chain(self.by_pattern(word)).filter(|span| span.start > 0 && span.end < word.len());
        found.min_by_key(|span| (span.start, std::cmp::Reverse(span.end)))
    }
}
