//! Everything that can be said in a grammar.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::{Define, Formula, Frame, Name, Pattern, Payload, Rule, Setting, Structure, Unkeyed, Weight, Word};

#[derive(Clone, Debug)]
pub struct Statement {
    pub body: Body,
    pub weight: Weight,
    /// The file and line that it was loaded from.
    pub origin: Option<(Name, u32)>,
}

/// A statement replaces an earlier one whose body is equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Body {
    Start(Unkeyed<Start>),
    Member {
        class: Name,
        word: Word,
    },
    Rule(Rule),
    Root(Pattern),
    Initial {
        head: Pattern,
        state: Name,
    },
    Final {
        head: Pattern,
        state: Name,
    },
    Transition(Transition),
    Frame(Box<Frame>),
    /// One pair of NLTK's dependency form.
    Governs {
        head: Pattern,
        dependent: Pattern,
    },
    Link {
        word: Word,
        formula: Unkeyed<Arc<Formula>>,
    },
    Macro {
        name: Name,
        formula: Unkeyed<Arc<Formula>>,
    },
    Define(Box<Define>),
    /// Without a token, the senses of unknown tokens.
    Sense {
        token: Option<Name>,
        readings: Unkeyed<Vec<(Word, Weight)>>,
    },
    Bigram(Pattern, Pattern),
    Fst {
        name: Name,
        part: Box<FstPart>,
    },
    /// Names without rules are words, even beside quoted ones.
    BareWords,
    Tokens(Unkeyed<Cutting>),
    /// Whether to fold.
    Case(Unkeyed<bool>),
    /// A trained tagger, arc scorer and labeller.
    Scorer(Unkeyed<Arc<Payload>>),
    /// `about` tells the claims apart that one sentence can be under at once.
    Expect {
        about: &'static str,
        sentence: String,
        claim: Unkeyed<Claim>,
    },
}

/// What the root of a parse must be.
#[derive(Clone, Debug, PartialEq)]
pub struct Start {
    pub category: Name,
    pub head: Pattern,
    /// `None` if there are none.
    pub features: Option<Arc<Structure>>,
}

impl Start {
    pub fn new(category: Name, head: Pattern) -> Start {
        Start { category, head, features: None }
    }
}

impl From<Start> for Body {
    fn from(start: Start) -> Body {
        Body::Start(Unkeyed(start))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Transition {
    pub head: Pattern,
    pub from: Name,
    pub to: Name,
    pub side: Side,
    /// The dependent's relation to its head.
    pub label: Option<Name>,
    pub dependent: Pattern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FstPart {
    Start(Name),
    Final(Name),
    Copy { from: Name, to: Name, pattern: Pattern },
    Rewrite { from: Name, to: Name, underlying: Vec<Word>, surface: Vec<Word> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    Accepted(bool),
    /// Decimal digits, or `infinite`.
    Count(String),
    Prefix(bool),
    /// One-line Penn brackets.
    Tree(String),
}

/// How a sentence is cut into tokens.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cutting {
    #[default]
    Words,
    /// At white space, and round punctuation at either end of a word.
    Punctuation,
    Characters,
    /// Into the grammar's own words, in every way that fits.
    Grammar,
    /// As link-parser does, by the affixes and regex classes that the grammar defines.
    Affixes,
}

pub const CUTTINGS: [(&str, Cutting); 5] = [
    ("words", Cutting::Words),
    ("punctuation", Cutting::Punctuation),
    ("characters", Cutting::Characters),
    ("grammar", Cutting::Grammar),
    ("affixes", Cutting::Affixes),
];
pub const CASES: [(&str, bool); 2] = [("exact", false), ("fold", true)];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Rules,
    Automata,
    Links,
}

impl From<Body> for Statement {
    fn from(body: Body) -> Self {
        body.weighing(Weight::ONE)
    }
}

impl Statement {
    /// Its own weight, and those of its slots or senses.
    pub fn weights(&self) -> SmallVec<[Weight; 2]> {
        let mut weights = smallvec![self.weight];
        match &self.body {
            Body::Frame(frame) => {
                [&frame.left, &frame.right].iter().for_each(|side| side.visit_patterns(&mut |_, w| weights.push(w)));
            }
            Body::Sense { readings, .. } => weights.extend(readings.0.iter().map(|reading| reading.1)),
            _ => {}
        }
        weights
    }

    /// Changes every weight that [`Statement::weights`] gives.
    pub fn reweigh(&mut self, change: impl Fn(Weight) -> Weight) {
        self.weight = change(self.weight);
        match &mut self.body {
            Body::Frame(frame) => {
                let slots = frame.left.slots_mut(Side::Left).into_iter().chain(frame.right.slots_mut(Side::Right));
                slots.flatten().for_each(|filler| filler.weight.0 = change(filler.weight.0));
            }
            Body::Sense { readings, .. } => readings.0.iter_mut().for_each(|(_, weight)| *weight = change(*weight)),
            _ => {}
        }
    }

    /// Such as `toy.bilex:12`.
    pub fn place(&self) -> Option<String> {
        self.origin.filter(|&(_, line)| line > 0).map(|(file, line)| format!("{file}:{line}"))
    }
}

impl Body {
    pub fn rule(&self) -> Option<&Rule> {
        if let Body::Rule(rule) = self { Some(rule) } else { None }
    }

    pub fn define(&self) -> Option<&Define> {
        if let Body::Define(define) = self { Some(define) } else { None }
    }

    /// The category that a `%start` names.
    pub fn start(&self) -> Option<Name> {
        if let Body::Start(Unkeyed(start)) = self { Some(start.category) } else { None }
    }

    /// A `%start` with no features.
    pub fn starting_at(category: Name, head: Pattern) -> Body {
        Start::new(category, head).into()
    }

    pub fn expect(sentence: String, claim: Claim) -> Body {
        let about = match claim {
            Claim::Accepted(_) | Claim::Count(_) => "parses",
            Claim::Prefix(_) => "prefix",
            Claim::Tree(_) => "tree",
        };
        Body::Expect { about, sentence, claim: Unkeyed(claim) }
    }

    pub fn weighing(self, weight: Weight) -> Statement {
        Statement { body: self, weight, origin: None }
    }

    /// The kind of grammar that this statement belongs to, if it cannot be in every kind.
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Body::Tokens(_) | Body::Case(_) => None,
            Body::Start(_) | Body::Rule(_) | Body::BareWords => Some(Kind::Rules),
            Body::Root(_) | Body::Initial { .. } | Body::Final { .. } | Body::Transition(_) => Some(Kind::Automata),
            Body::Frame(_) | Body::Governs { .. } | Body::Scorer(_) => Some(Kind::Automata),
            Body::Link { .. } | Body::Macro { .. } | Body::Define(_) => Some(Kind::Links),
            Body::Member { .. } | Body::Sense { .. } | Body::Bigram(..) | Body::Fst { .. } | Body::Expect { .. } => {
                None
            }
        }
    }

    /// Calls `visit` on every word, class and wildcard that the statement names.
    pub fn visit_patterns(&self, visit: &mut impl FnMut(Pattern)) {
        let mut visit_connectors = |formula: &Formula| {
            formula.visit(&mut |part| {
                if let Formula::Connector(connector) = part {
                    visit(connector.partner);
                }
            });
        };
        match self {
            Body::Macro { formula, .. } => visit_connectors(&formula.0),
            Body::Link { word, formula } => {
                visit_connectors(&formula.0);
                visit(Pattern::Word(*word));
            }
            Body::Start(Unkeyed(Start { head: pattern, .. })) | Body::Root(pattern) => visit(*pattern),
            Body::Initial { head, .. } | Body::Final { head, .. } => visit(*head),
            Body::Member { word, .. } => visit(Pattern::Word(*word)),
            Body::Rule(rule) => {
                visit(rule.bracket);
                rule.children.iter().for_each(|child| visit(child.pattern));
            }
            Body::Transition(Transition { head: first, dependent: second, .. })
            | Body::Governs { head: first, dependent: second }
            | Body::Bigram(first, second) => [*first, *second].into_iter().for_each(visit),
            Body::Frame(frame) => {
                visit(frame.head);
                frame.left.visit_patterns(&mut |pattern, _| visit(pattern));
                frame.right.visit_patterns(&mut |pattern, _| visit(pattern));
            }
            Body::Sense { readings, .. } => readings.0.iter().for_each(|(word, _)| visit(Pattern::Word(*word))),
            Body::Fst { part, .. } => match &**part {
                FstPart::Start(_) | FstPart::Final(_) => {}
                FstPart::Copy { pattern, .. } => visit(*pattern),
                FstPart::Rewrite { underlying, surface, .. } => {
                    underlying.iter().chain(surface).for_each(|word| visit(Pattern::Word(*word)));
                }
            },
            // A regex class may be a macro, and is a word all the same.
            Body::Define(define) if define.setting == Setting::Regex => {
                visit(Pattern::Word(Word { text: define.keys[0], tag: None }))
            }
            Body::Define(_) | Body::Expect { .. } => {}
            Body::BareWords | Body::Tokens(_) | Body::Case(_) | Body::Scorer(_) => {}
        }
    }

    pub fn has_pattern(&self, test: impl Fn(Pattern) -> bool) -> bool {
        let mut found = false;
        self.visit_patterns(&mut |pattern| found |= test(pattern));
        found
    }
}
