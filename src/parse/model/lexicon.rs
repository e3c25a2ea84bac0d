//! Words and classes by number.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::language::grammar::{Body, Grammar, Name, Pattern, Word};
use crate::support::error::Result;
use crate::support::interrupt;

use crate::support::index::{IndexVec, id, ids, index_vec};

id! {
    pub struct WordId;
    struct ClassId;
}

pub const ROOT: WordId = WordId::new(0);
/// The head of an empty constituent, which only `_` fits.
pub const NO_WORD: WordId = WordId::new(1);
const FIRST_WORD: WordId = WordId::new(2);

/// A pattern by number: 0 is `_`, odd numbers are words and the other even ones are classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Test(u32);

impl Test {
    pub const ANY: Test = Test(0);

    pub fn of_word(word: WordId) -> Test {
        Test(word.raw().get() * 2 + 1)
    }

    fn of_class(class: ClassId) -> Test {
        Test(class.raw().get() * 2 + 2)
    }

    pub fn word(self) -> Option<WordId> {
        (self.0 % 2 == 1).then(|| WordId::new(self.0 as usize / 2))
    }

    /// Only for a test that is neither a word nor `_`.
    fn class(self) -> ClassId {
        ClassId::new(self.0 as usize / 2 - 1)
    }

    pub fn is_class(self) -> bool {
        self.specificity() == 1
    }

    pub fn specificity(self) -> u8 {
        u8::from(self != Test::ANY) + u8::from(self.word().is_some())
    }
}

#[derive(Clone)]
pub struct Lexicon {
    words: IndexVec<WordId, Word>,
    ids: FxHashMap<Word, WordId>,
    /// Words from here on are named only by transducers, bigrams or `%start`.
    vocabulary_end: WordId,
    classes_of: IndexVec<WordId, SmallVec<[Test; 4]>>,
    class_names: IndexVec<ClassId, Name>,
    classes: FxHashMap<Name, Test>,
    intersections: FxHashMap<(Test, Test), Test>,
}

impl Lexicon {
    pub fn new(grammar: &Grammar) -> Result<Lexicon> {
        let mut lexicon = Lexicon {
            words: index_vec![Word::new("$", None), Word::new("", None)],
            ids: FxHashMap::default(),
            vocabulary_end: FIRST_WORD,
            classes_of: index_vec![SmallVec::new(); 2],
            class_names: IndexVec::new(),
            classes: FxHashMap::default(),
            intersections: FxHashMap::default(),
        };
        for (step, statement) in grammar.statements().enumerate() {
            interrupt::check_at(step)?;
            match statement.body {
                Body::Fst { .. } | Body::Bigram(..) | Body::Start(_) => {}
                Body::Member { class, word } => {
                    let id = lexicon.intern(word);
                    lexicon.join(id, class);
                }
                ref body => body.visit_patterns(&mut |pattern| {
                    if let Pattern::Word(word) = pattern {
                        lexicon.intern(word);
                    }
                }),
            }
        }
        lexicon.vocabulary_end = lexicon.words.next_idx();
        Ok(lexicon)
    }

    pub(super) fn intern(&mut self, word: Word) -> WordId {
        let next = self.words.next_idx();
        let id = *self.ids.entry(word).or_insert(next);
        if id == next {
            self.words.push(word);
            self.classes_of.push(SmallVec::new());
            if let Some(tag) = word.tag {
                self.join(id, tag);
            }
        }
        id
    }

    fn new_class(&mut self, name: Name) -> Test {
        Test::of_class(self.class_names.push(name))
    }

    fn class(&mut self, name: Name) -> Test {
        self.classes.get(&name).copied().unwrap_or_else(|| {
            let class = self.new_class(name);
            self.classes.insert(name, class);
            class
        })
    }

    fn join(&mut self, word: WordId, class: Name) {
        let class = self.class(class);
        let classes = &mut self.classes_of[word];
        if let Err(at) = classes.binary_search(&class) {
            classes.insert(at, class);
        }
    }

    pub(super) fn test(&mut self, pattern: Pattern) -> Test {
        match pattern {
            Pattern::Any => Test::ANY,
            Pattern::Root => Test::of_word(ROOT),
            Pattern::Class(name) => self.class(name),
            Pattern::Word(word) => Test::of_word(self.intern(word)),
        }
    }

    /// One test for two, the first being the more specific; `None` if no word could pass both.
    pub(super) fn both(&mut self, first: Test, second: Test) -> Option<Test> {
        if second == Test::ANY {
            return Some(first);
        }
        if let Some(word) = first.word() {
            return self.fits(word, second).then_some(first);
        }
        if let Some(&known) = self.intersections.get(&(first, second)) {
            return Some(known);
        }
        let class = self.new_class(self.class_names[first.class()]);
        self.intersections.insert((first, second), class);
        for classes in self.classes_of.iter_mut().filter(|of| of.contains(&first) && of.contains(&second)) {
            classes.push(class);
        }
        Some(class)
    }

    pub fn pattern(&self, test: Test) -> Pattern {
        match test.word() {
            Some(ROOT) => Pattern::Root,
            Some(word) => Pattern::Word(self.word(word)),
            None if test == Test::ANY => Pattern::Any,
            None => Pattern::Class(self.class_names[test.class()]),
        }
    }

    /// Every test that the word passes, the most specific first.
    pub fn tests(&self, word: WordId) -> impl Iterator<Item = Test> + Clone + '_ {
        let classes = self.classes_of(word).iter().copied();
        std::iter::once(Test::of_word(word)).chain(classes).chain((word != ROOT).then_some(Test::ANY))
    }

    pub fn fits(&self, word: WordId, test: Test) -> bool {
        self.tests(word).any(|passed| passed == test)
    }

    pub fn matches(&self, word: WordId, pattern: Pattern) -> bool {
        match pattern {
            Pattern::Class(name) => self.classes.get(&name).is_some_and(|&class| self.fits(word, class)),
            Pattern::Any => word != ROOT,
            exact => word != NO_WORD && self.pattern(Test::of_word(word)) == exact,
        }
    }

    pub fn classes_of(&self, word: WordId) -> &[Test] {
        &self.classes_of[word]
    }

    pub fn word(&self, id: WordId) -> Word {
        self.words[id]
    }

    pub fn id(&self, word: Word) -> Option<WordId> {
        self.ids.get(&word).copied()
    }

    /// One more than the greatest word id.
    pub fn id_bound(&self) -> usize {
        self.words.len()
    }

    /// The words that the grammar's own sentences can hold.
    pub fn vocabulary(&self) -> impl DoubleEndedIterator<Item = WordId> + ExactSizeIterator + Clone + use<> {
        ids(FIRST_WORD..self.vocabulary_end)
    }

    pub fn is_in_vocabulary(&self, word: WordId) -> bool {
        (FIRST_WORD..self.vocabulary_end).contains(&word)
    }
}
