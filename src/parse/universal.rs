//! A parse as Universal Dependencies has it: one root, and a relation for every word.

use super::Parse;
use super::model::Model;
use crate::language::grammar::Name;

pub struct Dependency {
    /// Counted from 1, with 0 for the root.
    pub head: usize,
    pub relation: &'static str,
}

impl Dependency {
    fn new(head: usize, label: Option<Name>) -> Dependency {
        let unnamed = if head == 0 { "root" } else { "dep" };
        Dependency { head, relation: label.map_or(unnamed, |label| label.as_str()) }
    }

    /// What stands in for a parse: each word depends on the one before.
    pub fn chain(words: usize) -> Vec<Dependency> {
        (0..words).map(|head| Dependency::new(head, None)).collect()
    }
}

impl Parse {
    /// Any further roots depend on the first. A linkage has no dependencies.
    pub fn universal(&self, model: &Model) -> Option<Vec<Dependency>> {
        let heads = self.heads()?;
        let root = heads.iter().position(|&head| head == 0);
        let dependency = |(at, (&head, label))| match root {
            Some(root) if head == 0 && at != root => Dependency::new(root + 1, None),
            _ => Dependency::new(head, label),
        };
        Some(heads.iter().zip(self.labels(model)?).enumerate().map(dependency).collect())
    }
}
