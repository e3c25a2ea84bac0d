//! The features of a grammar's rules, as graphs.

use rustc_hash::FxHashMap;

use super::graph::{Branch, Graph, Kind, Symbols, Term};
use super::heap::Trouble;
use crate::language::grammar::{Atom, Body, Features, Grammar, Name, Statement, StatementId, Structure, Value};
use crate::support::error::{self, Error, Result};
use crate::support::interrupt;
use crate::support::limits::{Limit, Limits};

/// Its graphs share their variables.
#[derive(Default)]
pub struct FeatureRule {
    pub lhs: Graph,
    pub children: Vec<Graph>,
    pub variables: Vec<Name>,
    /// The same for all rules that have the same features.
    pub family: usize,
    /// `None` for the rule that joins the start category to the root symbol.
    pub statement: Option<Statement>,
}

pub struct FeatureRules {
    pub symbols: Symbols,
    rules: FxHashMap<StatementId, FeatureRule>,
    start: FeatureRule,
    /// Whether there is anything to work out after unifying: a lambda term or a sequence.
    pub has_terms: bool,
}

#[derive(Default)]
struct Compiler {
    symbols: Symbols,
    variables: Vec<Name>,
    numbers: FxHashMap<Name, u32>,
    graph: Graph,
    tags: FxHashMap<u32, u32>,
    has_terms: bool,
}

impl Compiler {
    fn rule<'a>(&mut self, lhs: &Structure, children: impl Iterator<Item = &'a Structure>) -> FeatureRule {
        self.numbers.clear();
        let lhs = self.category(lhs);
        let children = children.map(|child| self.category(child)).collect();
        FeatureRule { lhs, children, variables: std::mem::take(&mut self.variables), ..FeatureRule::default() }
    }

    fn category(&mut self, structure: &Structure) -> Graph {
        self.tags.clear();
        self.structure(structure);
        std::mem::take(&mut self.graph)
    }

    fn structure(&mut self, structure: &Structure) -> Term {
        // The node comes before those below it, so that the root is first.
        let node = self.graph.push(Kind::Structure, []);
        self.tags.extend(structure.tag.map(|tag| (tag, node)));
        let branch = |(name, value): &(Name, Value)| Branch {
            label: self.symbols.intern(Atom::Text(*name)),
            value: self.value(value),
        };
        let mut branches: Vec<Branch> = structure.features.iter().map(branch).collect();
        branches.sort_unstable_by_key(|branch| branch.label);
        let first = self.graph.branches.len() as u32;
        self.graph.branches.extend(branches);
        self.graph.nodes[node as usize].branches = first..self.graph.branches.len() as u32;
        Term::Node(node)
    }

    fn variable(&mut self, name: Name) -> Term {
        Term::Variable(*self.numbers.entry(name).or_insert_with(|| {
            self.variables.push(name);
            self.variables.len() as u32 - 1
        }))
    }

    fn value(&mut self, value: &Value) -> Term {
        let (kind, parts): (Kind, Vec<Term>) = match value {
            Value::Atom(atom) => return Term::Atom(self.symbols.intern(*atom)),
            Value::Variable(name) => return self.variable(*name),
            Value::Structure(structure) => return self.structure(structure),
            Value::Same(tag) => match self.tags.get(tag) {
                Some(&node) => return Term::Node(node),
                None => (Kind::Structure, Vec::new()),
            },
            Value::Sequence(kind, parts) => {
                (Kind::Sequence(*kind), parts.iter().map(|part| self.value(part)).collect())
            }
            Value::Logic(term, holes) => {
                let kind = Kind::Logic { term: term.clone(), is_reduced: false };
                (kind, holes.iter().map(|&name| self.variable(name)).collect())
            }
        };
        self.has_terms = true;
        Term::Node(self.graph.push(kind, Graph::in_order(parts)))
    }
}

impl FeatureRules {
    pub fn new(grammar: &Grammar) -> Result<FeatureRules> {
        let (mut compiler, nothing) = (Compiler::default(), Structure::default());
        let mut families: FxHashMap<Option<&Features>, usize> = FxHashMap::default();
        let mut rules = FxHashMap::default();
        for (id, statement) in grammar.iter() {
            interrupt::check_at(id.index())?;
            let Body::Rule(rule) = &statement.body else { continue };
            let compiled = match &rule.features {
                Some(features) => compiler.rule(&features.lhs, features.children.iter()),
                None => compiler.rule(&nothing, rule.children.iter().map(|_| &nothing)),
            };
            let next = families.len();
            let family = *families.entry(rule.features.as_deref()).or_insert(next);
            rules.insert(id, FeatureRule { family, statement: Some(statement.clone()), ..compiled });
        }
        let start = compiler.rule(&nothing, [grammar.start_features().unwrap_or(&nothing), &nothing].into_iter());
        Ok(FeatureRules { symbols: compiler.symbols, rules, start, has_terms: compiler.has_terms })
    }

    /// Without a statement, the rule for a whole sentence.
    pub fn of(&self, statement: Option<StatementId>) -> &FeatureRule {
        statement.and_then(|id| self.rules.get(&id)).unwrap_or(&self.start)
    }
}

impl FeatureRule {
    /// The rule and its place, for a message.
    pub fn cited(&self) -> String {
        const LONGEST: usize = 200;
        let Some(statement) = &self.statement else { return "the start category".to_owned() };
        let text = crate::support::wording::shortened(&statement.to_string(), LONGEST);
        statement.place().map_or_else(|| text.clone(), |place| format!("{text} ({place})"))
    }

    pub fn refusal(&self, trouble: Trouble, limits: &Limits) -> Error {
        let rule = self.cited();
        let wrong = |message: String, hint: &str| Error::new(error::Kind::Grammar, message).hint(hint);
        match trouble {
            Trouble::TooLarge => {
                limits.exceeded(Limit::Category).because(&format!("{rule} makes a category grow, and"))
            }
            Trouble::Cycle => wrong(
                format!("{rule} makes a cyclic structure, which would hold itself"),
                "look for a variable that stands both for a structure and for a part of it",
            ),
            Trouble::NeverReduces => Error::new(error::Kind::Limit, format!("{rule} makes a term that never reduces"))
                .hint("look for a function that is applied to itself, as in \\P.P(P)"),
            Trouble::NoTerm => wrong(
                format!("{rule} puts a structure or a tuple into a lambda term"),
                "a variable inside <...> must stand for another <...>, or for a symbol",
            ),
        }
    }
}
