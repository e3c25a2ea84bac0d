//! Context-free rules, with heads and constraints on head words.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Features, Name, Pattern, Regular, Structure, Unkeyed};

/// A category whose head word must fit the pattern or, without a category, a word that must.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Child {
    pub category: Option<Name>,
    pub pattern: Pattern,
    pub spelling: Unkeyed<Spelling>,
}

/// How a child was written, which decides whether it turns into a word when it has no rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// In quotes, or as a class or a wildcard.
    Quoted,
    /// A name, which is a word where bare words hold.
    Name,
    /// Punctuation that stood alone. It is a word, and stays one.
    Lone,
    /// A symbol of another tool's file. It is a word wherever it has no rules.
    Symbol,
    /// The same in a `.gr` file, whose words are shown in quotes.
    Column,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub lhs: Name,
    pub bracket: Pattern,
    /// In a regular right side, its places from left to right.
    pub children: Box<[Child]>,
    /// 0 for an empty rule, and for a regular one in which no place is there exactly once.
    pub head: usize,
    /// Whether the user wrote the `^`.
    pub marked: bool,
    /// How the children are repeated and chosen among, unless each is there exactly once.
    pub regular: Option<Box<Regular>>,
    /// `None` if no category has any.
    pub features: Option<Arc<Features>>,
}

impl Child {
    pub fn new(category: Option<Name>, pattern: Pattern) -> Self {
        category.map_or(Child::word(pattern), |name| Child::headed(name, pattern))
    }

    pub fn category(name: Name) -> Self {
        Child::headed(name, Pattern::Any)
    }

    pub fn headed(name: Name, pattern: Pattern) -> Self {
        Child { category: Some(name), pattern, spelling: Unkeyed(Spelling::Name) }
    }

    pub fn word(pattern: Pattern) -> Self {
        Child { category: None, pattern, spelling: Unkeyed(Spelling::Quoted) }
    }

    /// Whether a plain CFG could have it: a category with no bracket, or a word with no tag.
    pub fn is_plain(&self) -> bool {
        match self.pattern {
            Pattern::Word(word) => self.category.is_none() && word.tag.is_none(),
            pattern => self.category.is_some() && pattern == Pattern::Any,
        }
    }

    pub fn spelt(self, spelling: Spelling) -> Self {
        Child { spelling: Unkeyed(spelling), ..self }
    }
}

impl Rule {
    pub fn new(lhs: Name, bracket: Pattern, children: Vec<Child>, head: usize) -> Self {
        Rule { lhs, bracket, children: children.into(), head, marked: false, regular: None, features: None }
    }

    /// The features of the child at a place, if it has any.
    pub fn child_features(&self, at: usize) -> Option<&Structure> {
        self.features.as_ref()?.children.get(at).filter(|structure| !structure.is_empty())
    }

    /// A rule with no `^`. `None` if its bracket is on none of the children that could be its head.
    pub fn unmarked(lhs: Name, bracket: Pattern, children: Vec<Child>, regular: Regular) -> Option<Self> {
        let regular = (!regular.is_plain()).then(|| Box::new(regular));
        let rule = Rule { regular, ..Rule::new(lhs, bracket, children, 0) };
        Some(Rule { head: rule.unmarked_head()?, ..rule })
    }

    /// The head child that this rule would have without a `^`.
    pub fn unmarked_head(&self) -> Option<usize> {
        let Some(regular) = &self.regular else { return Rule::default_head(self.bracket, &self.children) };
        let certain = regular.certain_places();
        let children: Vec<Child> = certain.iter().map(|&place| self.children[place]).collect();
        Some(certain.get(Rule::default_head(self.bracket, &children)?).copied().unwrap_or(0))
    }

    /// The head child of a rule that has no `^`.
    pub fn default_head(bracket: Pattern, children: &[Child]) -> Option<usize> {
        if children.len() <= 1 || bracket == Pattern::Any {
            return Some(0);
        }
        children.iter().position(|child| child.pattern == bracket)
    }

    /// `None` where the head is whichever child comes first.
    pub fn head_place(&self) -> Option<usize> {
        let is_certain = |regular: &Regular| regular.parts().contains(&Regular::Place(self.head));
        self.regular.as_deref().is_none_or(is_certain).then_some(self.head)
    }

    /// The two patterns that the head word must fit, the more specific first. The second is `Any`
    /// if it adds nothing.
    pub fn head_patterns(&self) -> (Pattern, Pattern) {
        let on_child =
            self.head_place().and_then(|head| self.children.get(head)).map_or(Pattern::Any, |child| child.pattern);
        if on_child == self.bracket {
            return (on_child, Pattern::Any);
        }
        (on_child.max(self.bracket), on_child.min(self.bracket))
    }

    /// The children, with the head's pattern left to [`Rule::head_patterns`].
    fn keyed_children(&self) -> impl Iterator<Item = Child> + '_ {
        let head = self.head_place();
        self.children
            .iter()
            .enumerate()
            .map(move |(at, &child)| if Some(at) == head { Child { pattern: Pattern::Any, ..child } } else { child })
    }
}

/// Rules are the same wherever the head's bracket is written.
impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        (self.lhs, self.head, self.head_patterns()) == (other.lhs, other.head, other.head_patterns())
            && self.keyed_children().eq(other.keyed_children())
            && self.regular == other.regular
            && self.features == other.features
    }
}

impl Eq for Rule {}

impl Hash for Rule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.lhs, self.head, self.head_patterns()).hash(state);
        self.keyed_children().for_each(|child| child.hash(state));
        if let Some(features) = &self.features {
            features.hash(state);
        }
    }
}
