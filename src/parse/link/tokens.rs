//! `%tokens affixes`: all the ways in which link-parser would cut a sentence.
//!
//! Each word between spaces is taken apart in several ways, and so is each of its parts. A word is
//! also kept whole if the dictionary or a regex class has it, or if there is nothing else to do.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::affixes::{Affixes, Mark};
use crate::language::formats::lines::span_in;
use crate::language::grammar::Name;
use crate::parse::lattice::tokens::{self, Stretch};
use crate::parse::model::Model;
use crate::support::error::Result;
use crate::support::interrupt;
use crate::support::limits::Limit;

/// A word with this many marks is left as it is, and nor are parts of parts followed further.
const MOST_MARKS: usize = 9;
const DEEPEST: usize = 10;
const SENTENCE_ENDS: [&str; 8] = [":", ".", "...", "…", "?", "!", "？", "！"];
const APOSTROPHES: [char; 2] = ['\'', '’'];

/// Twice a byte offset, plus one. The even number before it lies between a stem and its empty suffix.
type Point = usize;

fn point(offset: usize) -> Point {
    2 * offset + 1
}

#[derive(Clone)]
enum Fate {
    /// It may be taken apart in turn.
    Open,
    Whole,
    /// It is these tokens, whatever was typed.
    Tokens(Vec<String>),
}

#[derive(Clone)]
struct Part {
    text: String,
    /// In the sentence's bytes.
    length: usize,
    fate: Fate,
}

/// The parts of a word, in order.
type Way = Vec<Part>;

struct Cutter<'a> {
    model: &'a Model,
    affixes: &'a Affixes,
    in_idioms: &'a FxHashSet<&'static str>,
    /// The token for each stretch, as the dictionary spells it.
    found: Vec<(Point, Point, String)>,
    seen: FxHashSet<(usize, String, bool)>,
}

/// The sentence cut wherever a token begins, and the tokens. An empty piece is an empty suffix.
pub fn cut<'a>(model: &Model, sentence: &'a str) -> Result<(Vec<&'a str>, Vec<Stretch>)> {
    let affixes = &model.links.affixes;
    let in_idioms = affixes.in_idioms.get_or_init(|| {
        model.lexicon.vocabulary().filter_map(|word| model.lexicon.word(word).idiom()).flatten().collect()
    });
    let mut cutter = Cutter { model, affixes, in_idioms, found: Vec::new(), seen: FxHashSet::default() };
    let mut opens = true;
    for (count, word) in sentence.split_whitespace().enumerate() {
        model.limits.check(Limit::Sentence, count)?;
        opens = cutter.word(word, span_in(sentence, word), opens, 0)?;
    }
    let mut starts: Vec<Point> = cutter.found.iter().map(|found| found.0).chain([point(sentence.len())]).collect();
    starts.sort_unstable();
    starts.dedup();
    let piece_at = |at: Point| starts.partition_point(|&start| start < at);
    let stretch =
        |(start, end, token)| Stretch { token, pieces: piece_at(start)..piece_at(end), place: start / 2..end / 2 };
    let mut words = in_order(cutter.found.into_iter().map(stretch).collect());
    words.extend(idioms(model, &words));
    words.retain(|word| model.layers.has_token(&word.token) || !in_idioms.contains(word.token.as_str()));
    Ok((starts.windows(2).map(|ends| sentence[ends[0] / 2..ends[1] / 2].trim_end()).collect(), in_order(words)))
}

fn in_order(mut words: Vec<Stretch>) -> Vec<Stretch> {
    words.sort_by(|a, b| (a.pieces.start, a.pieces.end, &a.token).cmp(&(b.pieces.start, b.pieces.end, &b.token)));
    words.dedup();
    words
}

fn idioms(model: &Model, words: &[Stretch]) -> Vec<Stretch> {
    let after = |last: &Stretch, token: &str| {
        let next = &words[words.partition_point(|word| word.pieces.start < last.pieces.end)..];
        next.iter().take_while(|word| word.pieces.start == last.pieces.end).find(|word| word.token == token)
    };
    let mut found = Vec::new();
    for first in words {
        for idiom in model.layers.idioms_from(&first.token).iter().map(|&idiom| model.lexicon.word(idiom)) {
            if let Some(last) = idiom.idiom().and_then(|parts| parts.skip(1).try_fold(first, after)) {
                let (pieces, place) = (first.pieces.start..last.pieces.end, first.place.start..last.place.end);
                found.push(Stretch { token: idiom.text.to_string(), pieces, place });
            }
        }
    }
    found
}

/// `None` unless it begins with a capital.
fn with_small_initial(word: &str) -> Option<String> {
    let first = word.chars().next().filter(|first| first.is_uppercase())?;
    Some(first.to_lowercase().take(1).chain(word.chars().skip(1)).collect())
}

impl Cutter<'_> {
    fn has_word(&self, text: &str) -> bool {
        self.model.layers.has_token(text) || self.in_idioms.contains(text)
    }

    fn has_sense(&self, text: &str, tag: &str) -> bool {
        let senses = self.model.layers.senses(text).into_iter().flatten();
        senses.into_iter().any(|sense| self.model.lexicon.word(sense.0).tag.is_some_and(|own| own == tag))
    }

    /// Its regex class, if that has an entry.
    fn class_of(&self, text: &str) -> Option<Name> {
        let has_entry = |class: &Name| {
            self.model
                .layers
                .senses(class)
                .into_iter()
                .flatten()
                .any(|sense| self.model.links.formula(sense.0).is_some())
        };
        self.affixes.class_of(text).filter(has_entry)
    }

    fn is_known(&self, text: &str) -> bool {
        self.has_word(text) || self.class_of(text).is_some()
    }

    /// Whether some sense of a token uses a macro.
    fn is_marked(&self, token: &str, marker: &str) -> bool {
        let links = &self.model.links;
        let mut formulas =
            self.model.layers.senses(token).into_iter().flatten().filter_map(|sense| links.formula(sense.0));
        formulas.any(|formula| links.macros_in(formula).iter().any(|name| *name == marker))
    }

    /// Whether a sentence may begin after this.
    fn opens(&self, text: &str) -> bool {
        SENTENCE_ENDS.contains(&text) || text.chars().next().is_some_and(|first| self.affixes.openers.contains(first))
    }

    fn keep_whole(&mut self, text: &str, place: Range<usize>) {
        let class = if self.has_word(text) { None } else { self.class_of(text) };
        self.found.push((point(place.start), point(place.end), class.map_or(text, |class| class.as_str()).to_owned()));
    }

    /// Finds the tokens of a word that `opens` a sentence or not, and says whether the next word does.
    fn word(&mut self, text: &str, place: Range<usize>, opens: bool, depth: usize) -> Result<bool> {
        interrupt::check()?;
        if !self.has_word(text) && tokens::before_picked_tag(self.model, text).is_some_and(|own| self.has_word(own)) {
            self.found.push((point(place.start), point(place.end), text.to_owned()));
            return Ok(false);
        }
        let can_be_cut = depth <= DEEPEST && text.len() == place.len();
        let (ways, is_kept) = if can_be_cut { self.ways(text, opens) } else { (Vec::new(), true) };
        let next_opens = self.opens(ways.first().and_then(|way| way.last()).map_or(text, |last| &last.text));
        if !self.seen.insert((place.start, text.to_owned(), opens)) {
            return Ok(next_opens);
        }
        if is_kept || ways.is_empty() {
            self.keep_whole(text, place.clone());
        }
        for way in ways {
            self.follow(&way, place.start, opens, depth)?;
        }
        Ok(next_opens)
    }

    fn follow(&mut self, way: &Way, mut start: usize, mut opens: bool, depth: usize) -> Result<()> {
        for (at, Part { text, length, fate }) in way.iter().enumerate() {
            let place = start..start + length;
            start = place.end;
            match fate {
                Fate::Open => {
                    opens = self.word(text, place, opens, depth + 1)?;
                    continue;
                }
                Fate::Whole => self.keep_whole(text, place),
                Fate::Tokens(tokens) => {
                    let from = point(place.start) - usize::from(place.is_empty());
                    let to = point(place.end) - usize::from(way.get(at + 1).is_some_and(|next| next.length == 0));
                    self.found.extend(tokens.iter().map(|token| (from, to, token.clone())));
                }
            }
            opens = self.opens(text);
        }
        Ok(())
    }

    /// The ways to take a word apart, and whether it is also kept whole.
    fn ways(&self, text: &str, opens: bool) -> (Vec<Way>, bool) {
        let mut ways = Vec::from_iter(self.without_left_marks(text));
        if ways.first().is_some_and(|way| way.len() == 1) {
            return (Vec::new(), true);
        }
        ways.extend(self.without_right_marks(text));
        ways.extend(self.at_middle_marks(text));
        let small = with_small_initial(text);
        let mut morphemes = self.morphemes(text);
        if let Some(small) = small.as_ref().filter(|small| opens && small.len() == text.len()) {
            morphemes.extend(self.morphemes(small));
        }
        let has_morphemes = !morphemes.is_empty();
        ways.extend(morphemes);
        let small = small.filter(|small| self.has_word(small));
        if let Some(small) = small.clone().filter(|_| opens) {
            ways.push(vec![Part { text: small, length: text.len(), fate: Fate::Open }]);
        }
        let is_in_a_class = || match (self.class_of(text), &small) {
            (None, _) => false,
            (Some(_), None) => !has_morphemes || text.contains(APOSTROPHES),
            // A first word is a name only if its like is often one.
            (Some(class), Some(small)) => {
                !has_morphemes
                    && (!opens
                        || self.is_marked(small, "<marker-common-entity>")
                        || self.is_marked(&class, "<marker-entity>"))
            }
        };
        let is_kept = self.has_word(text) || is_in_a_class();
        (ways, is_kept)
    }

    fn part(&self, text: &str) -> Part {
        let fate = if self.affixes.is_punctuation(text) { Fate::Whole } else { Fate::Open };
        Part { text: text.to_owned(), length: text.len(), fate }
    }

    fn mark(&self, text: &str, tags: &[Name]) -> Part {
        let tagged = tags.iter().filter(|tag| self.has_sense(text, tag)).map(|tag| format!("{text}/{tag}"));
        let tokens: Vec<String> = tagged.collect();
        let fate = if tokens.is_empty() { Fate::Whole } else { Fate::Tokens(tokens) };
        Part { text: text.to_owned(), length: text.len(), fate }
    }

    fn without_left_marks(&self, mut text: &str) -> Option<Way> {
        let mut way = Vec::new();
        while let Some((length, tags)) = self.affixes.left.at_start(text).filter(|_| way.len() < MOST_MARKS) {
            way.push(self.mark(&text[..length], tags));
            text = &text[length..];
        }
        if way.is_empty() || way.len() == MOST_MARKS {
            return None;
        }
        way.extend((!text.is_empty()).then(|| self.part(text)));
        Some(way)
    }

    /// The units after a number, the last first. They may also be the whole of the text, if there are several.
    fn units_ending(&self, mut text: &str) -> Option<Vec<Mark<'_>>> {
        let mut units = Vec::new();
        while let Some(unit) = self.affixes.units.at_end(text).filter(|_| units.len() <= MOST_MARKS) {
            text = &text[..text.len() - unit.0];
            units.push(unit);
        }
        let is_number = text.ends_with(|last: char| last.is_ascii_digit());
        (units.len() > usize::from(text.is_empty()) && (is_number || text.is_empty())).then_some(units)
    }

    /// Marks come off one at a time until a word of the dictionary is left, or a number and its units.
    fn without_right_marks(&self, text: &str) -> Vec<Way> {
        let mut marks: Vec<Mark> = Vec::new();
        let root = |marks: &[Mark]| &text[..text.len() - marks.iter().map(|mark| mark.0).sum::<usize>()];
        let way = |marks: &[Mark]| {
            let mut way = Vec::from_iter(Some(root(marks)).filter(|root| !root.is_empty()).map(|root| self.part(root)));
            for (at, &(length, tags)) in marks.iter().enumerate().rev() {
                let start = root(&marks[..=at]).len();
                way.push(self.mark(&text[start..start + length], tags));
            }
            way
        };
        let mut ways = Vec::new();
        while marks.len() < MOST_MARKS {
            let rest = root(&marks);
            let mark = self.affixes.right.at_end(rest).filter(|mark| mark.0 < rest.len());
            let leaves_a_word = mark.is_some_and(|mark| self.has_word(&rest[..rest.len() - mark.0]));
            if !leaves_a_word && let Some(units) = self.units_ending(rest) {
                ways.extend((!marks.is_empty() && self.is_known(rest)).then(|| way(&marks)));
                marks.extend(units);
                break;
            }
            marks.extend(mark);
            if leaves_a_word || mark.is_none() {
                break;
            }
        }
        if marks.len() >= MOST_MARKS {
            return Vec::new();
        }
        let rest = root(&marks);
        if !marks.is_empty() && (rest.is_empty() || self.is_known(rest) || !self.is_known(text)) {
            ways.push(way(&marks));
        }
        ways
    }

    fn at_middle_marks(&self, mut text: &str) -> Option<Way> {
        let mut way = Vec::new();
        while let Some(mark) = self.affixes.middle.inside(text).filter(|_| way.len() <= MOST_MARKS) {
            way.extend([self.part(&text[..mark.start]), self.part(&text[mark.clone()])]);
            text = &text[mark.end..];
        }
        (1..=MOST_MARKS).contains(&way.len()).then(|| [way, vec![self.part(text)]].concat())
    }

    /// A stem with a suffix, or with a prefix. Where the affix file lists neither, the dictionary's are used.
    fn morphemes(&self, text: &str) -> Vec<Way> {
        /// No affix is longer, and so a very long word takes linear time.
        const LONGEST_AFFIX: usize = 100;
        let Affixes { prefixes, suffixes, infix_mark, .. } = self.affixes;
        let is_unlisted = prefixes.is_empty() && suffixes.is_empty();
        let affix = |typed: &str, listed: &[Name], marked: Option<String>| {
            let fits = listed.iter().any(|own| *own == typed) || (is_unlisted && self.has_word(marked.as_ref()?));
            let fate = marked.map_or(Fate::Whole, |token| Fate::Tokens(vec![token]));
            fits.then(|| Part { text: typed.to_owned(), length: typed.len(), fate })
        };
        let mut ways = Vec::new();
        for (head, tail) in text.char_indices().map(|(at, last)| text.split_at(at + last.len_utf8())) {
            let marks_suffix = tail.chars().next().is_none_or(char::is_alphabetic);
            if tail.len() <= LONGEST_AFFIX
                && let Some(suffix) =
                    affix(tail, suffixes, infix_mark.filter(|_| marks_suffix).map(|mark| format!("{mark}{tail}")))
                && (self.has_word(head) || (text.contains(APOSTROPHES) && self.is_known(head)))
            {
                ways.extend(self.stem(head, tail.is_empty()).map(|stem| vec![stem, suffix]));
            }
            if head.len() <= LONGEST_AFFIX
                && let Some(prefix) = affix(head, prefixes, infix_mark.map(|mark| format!("{head}{mark}")))
                && !tail.is_empty()
                && self.has_word(tail)
            {
                ways.extend(self.stem(tail, false).map(|stem| vec![prefix, stem]));
            }
        }
        ways
    }

    fn stem(&self, text: &str, is_whole_word: bool) -> Option<Part> {
        let subscripts = &self.affixes.stem_subscripts;
        if subscripts.is_empty() && !is_whole_word {
            return Some(self.part(text));
        }
        let tagged = subscripts.iter().filter(|tag| self.has_sense(text, tag)).map(|tag| format!("{text}/{tag}"));
        let tokens: Vec<String> = if subscripts.is_empty() { vec![text.to_owned()] } else { tagged.collect() };
        (!tokens.is_empty()).then(|| Part { text: text.to_owned(), length: text.len(), fate: Fate::Tokens(tokens) })
    }
}
