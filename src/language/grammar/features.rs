//! Feature structures as they are written in rules.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;

use super::{Expression, Name};

/// The feature that holds a nested structure's name, as in `x_2[+a]`. Its value is a text or a variable.
pub const TYPE: &str = "*type*";
/// The feature that holds what follows a slash. Its value is a structure, so `/?x` has a variable for its name.
pub const GAP: &str = "*slash*";

/// Tells apart the uses of a DCG's functor with different numbers of arguments.
pub const ARITY: &str = "arity";
/// The name of a Prolog list's cell, whose positions are its first item and the rest.
pub const CONS: &str = ".";
/// The atom that ends a Prolog list.
pub const NIL: &str = "[]";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Atom {
    /// A symbol or a string: `sg` and `'sg'` are the same.
    Text(Name),
    /// A number, `True`, `False` or `None`. `+F` is `F=True`.
    Literal(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sequence {
    /// `[a, b]`
    List,
    /// `(a, b)`
    Tuple,
    /// `{a, b}`
    Set,
    /// `(?a + ?b)`, which becomes a tuple once its variables are known.
    Concatenation,
    /// `{?a + ?b}`
    Union,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Atom(Atom),
    /// With its `?`, or in a lambda term its `@`.
    Variable(Name),
    Structure(Structure),
    /// `->(1)`: the structure that has this tag, earlier in the same category.
    Same(u32),
    Sequence(Sequence, Vec<Value>),
    /// A lambda term, and the variable that each of its holes stands for.
    Logic(Arc<Expression>, Vec<Name>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Structure {
    pub tag: Option<u32>,
    /// In the order written, each name once.
    pub features: Vec<(Name, Value)>,
}

/// What a rule says beyond the names of its categories. A category's own name is not among its features.
#[derive(Clone, Debug)]
pub struct Features {
    pub lhs: Structure,
    /// One for each of the rule's children; empty for a word.
    pub children: Vec<Structure>,
}

impl Structure {
    pub fn get(&self, feature: &str) -> Option<&Value> {
        self.features.iter().find(|(name, _)| *name == feature).map(|(_, value)| value)
    }

    pub fn is_empty(&self) -> bool {
        self.features.is_empty()
    }

    /// Calls `visit` on every value at any depth, outer ones first, with the feature that it is under.
    pub fn visit<'a>(&'a self, visit: &mut impl FnMut(Name, &'a Value)) {
        for (feature, value) in &self.features {
            value.visit(*feature, visit);
        }
    }

    /// Its values in order, if its features are the positions 1 to n of a DCG's arguments.
    pub fn positions(&self) -> Option<Vec<&Value>> {
        let own = self.features.iter().filter(|(name, _)| *name != TYPE && *name != ARITY);
        let mut values = vec![None; own.clone().count()];
        for (name, value) in own {
            *values.get_mut(name.parse::<usize>().ok()?.checked_sub(1)?)? = Some(value);
        }
        if values.is_empty() && self.get(ARITY) != Some(&Value::literal("0")) {
            return None;
        }
        values.into_iter().collect()
    }
}

impl Value {
    pub fn text(text: impl Into<Name>) -> Value {
        Value::Atom(Atom::Text(text.into()))
    }

    pub fn literal(text: impl Into<Name>) -> Value {
        Value::Atom(Atom::Literal(text.into()))
    }

    /// What a value without quotes means, unless it is a number.
    pub fn symbol(text: &str) -> Value {
        if matches!(text, "True" | "False" | "None") { Value::literal(text) } else { Value::text(text) }
    }

    /// Digits after an optional `-`, without the zeros that make no difference.
    pub fn integer(text: &str) -> Value {
        match text.trim_start_matches('-').trim_start_matches('0') {
            "" => Value::literal("0"),
            digits if text.starts_with('-') => Value::literal(format!("-{digits}")),
            digits => Value::literal(digits),
        }
    }

    fn visit<'a>(&'a self, feature: Name, visit: &mut impl FnMut(Name, &'a Value)) {
        visit(feature, self);
        match self {
            Value::Structure(structure) => structure.visit(visit),
            Value::Sequence(_, items) => items.iter().for_each(|item| item.visit(feature, visit)),
            _ => {}
        }
    }
}

impl Features {
    /// As a rule holds them: `None` if they say nothing.
    pub fn shared(self) -> Option<Arc<Features>> {
        let says_nothing = self.structures().all(Structure::is_empty);
        (!says_nothing).then(|| Arc::new(self))
    }

    /// The left side's, and then the children's.
    pub fn structures(&self) -> impl Iterator<Item = &Structure> {
        std::iter::once(&self.lhs).chain(&self.children)
    }

    fn key(&self) -> Vec<Token<'_>> {
        let mut key = Key::default();
        for structure in self.structures() {
            key.tagged.clear();
            structure.visit(&mut |_, value| {
                if let Value::Structure(inner @ Structure { tag: Some(tag), .. }) = value {
                    key.tagged.push(Tagged { tag: *tag, structure: inner, written_at: None });
                }
            });
            key.structure(structure);
        }
        key.tokens
    }
}

/// The order of features, and the names of variables and tags, make no difference.
impl PartialEq for Features {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Features {}

impl Hash for Features {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Token<'a> {
    Feature(Name),
    Atom(Atom),
    /// Numbered in order of first use.
    Variable(usize),
    /// Followed by so many features.
    Structure(usize),
    /// The structure that starts at this token.
    Same(usize),
    Sequence(Sequence, usize),
    Logic(&'a Expression),
}

struct Tagged<'a> {
    tag: u32,
    structure: &'a Structure,
    written_at: Option<usize>,
}

/// Writes structures out in a way that does not depend on how they were typed.
#[derive(Default)]
struct Key<'a> {
    tokens: Vec<Token<'a>>,
    variables: rustc_hash::FxHashMap<Name, usize>,
    tagged: Vec<Tagged<'a>>,
}

impl<'a> Key<'a> {
    fn structure(&mut self, structure: &'a Structure) {
        let mut features: SmallVec<[&(Name, Value); 32]> = structure.features.iter().collect();
        features.sort_unstable_by_key(|(name, _)| *name);
        self.tokens.push(Token::Structure(features.len()));
        for (name, value) in features {
            self.tokens.push(Token::Feature(*name));
            self.value(value);
        }
    }

    fn variable(&mut self, name: Name) {
        let next = self.variables.len();
        self.tokens.push(Token::Variable(*self.variables.entry(name).or_insert(next)));
    }

    fn value(&mut self, value: &'a Value) {
        match value {
            Value::Atom(atom) => self.tokens.push(Token::Atom(*atom)),
            Value::Variable(name) => self.variable(*name),
            Value::Same(tag) | Value::Structure(Structure { tag: Some(tag), .. }) => {
                let Some(tagged) = self.tagged.iter_mut().find(|tagged| tagged.tag == *tag) else { return };
                if let Some(at) = tagged.written_at {
                    return self.tokens.push(Token::Same(at));
                }
                tagged.written_at = Some(self.tokens.len());
                let structure = tagged.structure;
                self.structure(structure);
            }
            Value::Structure(structure) => self.structure(structure),
            Value::Sequence(kind, items) => {
                self.tokens.push(Token::Sequence(*kind, items.len()));
                items.iter().for_each(|item| self.value(item));
            }
            Value::Logic(term, holes) => {
                self.tokens.push(Token::Logic(term));
                holes.iter().for_each(|hole| self.variable(*hole));
            }
        }
    }
}
