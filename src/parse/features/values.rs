//! Graphs read back as the values that a user would write.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Kind, Symbols, Term};
use super::heap::Heap;
use crate::language::grammar::{Atom, Name, Structure, Value};

/// Printing recurses, and a shared structure may be copied many times, so past these it is left out.
const DEEPEST: usize = 100;
const MOST_NODES: usize = 10_000;

/// How a structure is shown that two paths lead to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    Tagged,
    Copied,
}

pub struct Reader<'a> {
    heap: &'a Heap,
    symbols: &'a Symbols,
    sharing: Sharing,
    /// What to call some of the variables. The rest are numbered as they are met.
    pub names: Option<&'a FxHashMap<u32, Name>>,
    met: Vec<u32>,
    shared: FxHashSet<u32>,
    tags: FxHashMap<u32, u32>,
    nodes_read: usize,
}

impl<'a> Reader<'a> {
    pub fn new(heap: &'a Heap, symbols: &'a Symbols, sharing: Sharing) -> Self {
        let (met, shared, tags) = Default::default();
        Reader { heap, symbols, sharing, names: None, met, shared, tags, nodes_read: 0 }
    }

    pub fn variables_met(self) -> Vec<u32> {
        self.met
    }

    pub fn structure(&mut self, term: Term) -> Structure {
        if let Value::Structure(structure) = self.value(term) { structure } else { Structure::default() }
    }

    pub fn value(&mut self, term: Term) -> Value {
        if self.sharing == Sharing::Tagged {
            self.find_shared(term);
        }
        self.read(term, 0)
    }

    fn find_shared(&mut self, root: Term) {
        let mut seen = FxHashSet::default();
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            let Term::Node(node) = self.heap.resolve(term) else { continue };
            if seen.insert(node) {
                pending.extend(self.heap.branches(node).iter().map(|branch| branch.value));
            } else {
                self.shared.insert(node);
            }
        }
    }

    /// The name of a variable that is not bound.
    pub fn variable(&mut self, term: Term) -> Name {
        let Term::Variable(variable) = self.heap.resolve(term) else { return "?".into() };
        if let Some(&name) = self.names.and_then(|names| names.get(&variable)) {
            return name;
        }
        let number = self.met.iter().position(|&known| known == variable).unwrap_or_else(|| {
            self.met.push(variable);
            self.met.len() - 1
        });
        format!("?x{}", number + 1).into()
    }

    fn read(&mut self, term: Term, depth: usize) -> Value {
        let node = match self.heap.resolve(term) {
            Term::Atom(atom) => return Value::Atom(self.symbols.atom(atom)),
            Term::Variable(_) => return Value::Variable(self.variable(term)),
            Term::Node(node) => node,
        };
        self.nodes_read += 1;
        if depth > DEEPEST || self.nodes_read > MOST_NODES {
            return Value::Atom(Atom::Literal("...".into()));
        }
        let (heap, symbols) = (self.heap, self.symbols);
        let parts = heap.branches(node).iter().map(|branch| branch.value);
        match heap.kind(node) {
            Kind::Sequence(kind) => Value::Sequence(*kind, parts.map(|part| self.read(part, depth + 1)).collect()),
            Kind::Logic { term, .. } => {
                let name = |part| match self.read(part, depth + 1) {
                    Value::Variable(name) => name,
                    unreduced => unreduced.compact().into(),
                };
                Value::Logic(term.clone(), parts.map(name).collect())
            }
            Kind::Structure => {
                if let Some(&tag) = self.tags.get(&node) {
                    return Value::Same(tag);
                }
                let tag = self.shared.contains(&node).then(|| self.tags.len() as u32 + 1);
                self.tags.extend(tag.map(|tag| (node, tag)));
                let mut branches: Vec<_> =
                    heap.branches(node).iter().map(|own| (symbols.name(own.label), own.value)).collect();
                // The positions of a DCG's arguments are numbers.
                branches.sort_by_key(|&(name, _)| (name.parse::<u32>().ok(), name));
                let features = branches.into_iter().map(|(name, value)| (name, self.read(value, depth + 1))).collect();
                Value::Structure(Structure { tag, features })
            }
        }
    }
}
