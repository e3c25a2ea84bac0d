//! An ordered set of statements that can be edited, and the edits taken back.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Body, Cutting, FstPart, Kind, Name, Pattern, Start, Statement, Structure, Unkeyed};
use crate::support::error::{self, Error, Result};

use crate::support::index::{IndexVec, id};

id! {
    /// A statement's place in its grammar. Later statements have greater ids.
    pub struct StatementId;
}

#[derive(Clone, Default)]
pub struct Grammar {
    /// A removed statement leaves a hole, so that ids hold and undo restores the order.
    slots: IndexVec<StatementId, Option<Statement>>,
    by_body: HashTable<(StatementId, u32)>,
    statements_of_kind: [usize; 3],
    expectations: usize,
    with_features: usize,
    rules_for: FxHashMap<Name, usize>,
    /// Set once a rule has two different brackets on its head, which can tie with any rule.
    has_double_brackets: bool,
    digest: u64,
    /// How many statements turn bare words off, and how many have symbols that are words all the same.
    pub(super) marking_words: usize,
    pub(super) with_symbols: usize,
}

/// What it takes to undo some changes.
#[derive(Clone, Default)]
pub struct Edit(Vec<(StatementId, Option<Box<Statement>>)>);

pub enum Change {
    Added,
    Replaced(Box<Statement>),
}

fn hash_of(body: &Body) -> u32 {
    (FxBuildHasher.hash_one(body) >> 16) as u32
}

/// The table reads both ends of a 64-bit hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Grammar {
    /// A grammar of statements that are known to be of one kind.
    pub fn from_statements(statements: impl IntoIterator<Item = Statement>) -> Result<Grammar> {
        let mut grammar = Grammar::default();
        grammar.add_all(statements.into_iter().collect(), false, &mut Edit::default())?;
        Ok(grammar)
    }

    pub fn len(&self) -> usize {
        self.by_body.len()
    }

    pub fn is_empty(&self) -> bool {
        self.by_body.is_empty()
    }

    pub fn kind(&self) -> Option<Kind> {
        [Kind::Rules, Kind::Automata, Kind::Links].into_iter().find(|&kind| self.statements_of_kind[kind as usize] > 0)
    }

    /// Changes with every edit, and changes back when that is undone. The order of statements does not count.
    pub fn digest(&self) -> u64 {
        self.digest
    }

    pub fn has_expectations(&self) -> bool {
        self.expectations > 0
    }

    pub fn has_rules_for(&self, category: Name) -> bool {
        self.rules_for.get(&category).is_some_and(|&count| count > 0)
    }

    pub fn get(&self, id: StatementId) -> Option<&Statement> {
        self.slots.get(id)?.as_ref()
    }

    pub fn iter(&self) -> impl Iterator<Item = (StatementId, &Statement)> + Clone {
        self.slots.iter_enumerated().filter_map(|(id, slot)| Some((id, slot.as_ref()?)))
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> + Clone {
        self.slots.iter().flatten()
    }

    pub fn find(&self, body: &Body) -> Option<StatementId> {
        self.find_hashed(body, hash_of(body))
    }

    fn find_hashed(&self, body: &Body, hash: u32) -> Option<StatementId> {
        let is_it = |&(id, other): &(StatementId, u32)| other == hash && self.get(id).is_some_and(|s| s.body == *body);
        self.by_body.find(widened(hash), is_it).map(|&(id, _)| id)
    }

    pub fn has_features(&self) -> bool {
        self.with_features > 0
    }

    fn declared_start(&self) -> Option<&Start> {
        let declared = self.version_of(&Body::starting_at(Name::default(), Pattern::Any))?;
        if let Body::Start(start) = &declared.body { Some(&start.0) } else { None }
    }

    /// The declared start, or else the first rule's category.
    pub fn whole_start(&self) -> Option<Start> {
        let first = || self.statements().find_map(|statement| statement.body.left_side());
        self.declared_start().cloned().or_else(|| Some(Start::new(first()?, Pattern::Any)))
    }

    /// [`Grammar::whole_start`] without its features.
    pub fn start(&self) -> Option<(Name, Pattern)> {
        self.whole_start().map(|start| (start.category, start.head))
    }

    /// Only a declared start has any.
    pub fn start_features(&self) -> Option<&Structure> {
        self.declared_start()?.features.as_deref()
    }

    /// The setting of `%tokens`, and whether `%case` says to fold.
    pub fn token_settings(&self) -> (Option<Cutting>, Option<bool>) {
        let declared = |body: Body| self.version_of(&body).map(|statement| &statement.body);
        let cutting = match declared(Body::Tokens(Unkeyed(Cutting::Words))) {
            Some(Body::Tokens(cutting)) => Some(cutting.0),
            _ => None,
        };
        let folds = match declared(Body::Case(Unkeyed(false))) {
            Some(Body::Case(folds)) => Some(folds.0),
            _ => None,
        };
        (cutting, folds)
    }

    /// Growing by steps would copy the tables again and again, out of the cache.
    pub(super) fn reserve(&mut self, more: usize) {
        self.slots.reserve(more);
        self.by_body.reserve(more, |&(_, hash)| widened(hash));
    }

    pub(super) fn add(&mut self, statement: Statement, edit: &mut Edit) -> Result<Change> {
        if let (Some(ours), Some(theirs)) = (self.kind(), statement.body.kind())
            && ours != theirs
        {
            let message = format!("this is a statement about {theirs}, and the grammar is made of {ours}");
            return Err(Error::new(error::Kind::Grammar, message)
                .hint("`:new` starts another grammar; `:convert` turns rules into automata and back"));
        }
        if let Body::Rule(rule) = &statement.body {
            self.has_double_brackets |= rule.head_patterns().1 != Pattern::Any;
        }
        let hash = hash_of(&statement.body);
        let Some(id) = self.find_hashed(&statement.body, hash) else {
            edit.0.push((self.slots.next_idx(), None));
            self.index(self.slots.next_idx(), &statement, hash);
            self.slots.push(Some(statement));
            return Ok(Change::Added);
        };
        let old = if self.can_tie(&statement.body) {
            self.move_to_end(id, statement, edit)?
        } else {
            self.put(id, Some(statement), edit)
        };
        Ok(old.map_or(Change::Added, |old| Change::Replaced(Box::new(old))))
    }

    /// Ties go to the later statement, so one that can tie becomes the last when typed again.
    fn can_tie(&self, body: &Body) -> bool {
        match body {
            Body::Rule(_) if self.has_double_brackets => true,
            Body::Fst { part, .. } if matches!(**part, FstPart::Copy { .. }) => false,
            _ => body.has_pattern(|pattern| matches!(pattern, Pattern::Class(_))),
        }
    }

    fn move_to_end(&mut self, id: StatementId, statement: Statement, edit: &mut Edit) -> Result<Option<Statement>> {
        let start = matches!(statement.body, Body::Rule(_)).then(|| self.whole_start()).flatten();
        let old = self.put(id, None, edit);
        self.add(statement, edit)?;
        if let Some(start) = start
            && self.whole_start().as_ref() != Some(&start)
        {
            self.add(Body::Start(Unkeyed(start)).into(), edit)?;
        }
        Ok(old)
    }

    /// Gives each statement the place of its like in another grammar.
    pub fn take_origins_from(&mut self, other: &Grammar) {
        for statement in self.slots.iter_mut().flatten() {
            statement.origin = other.version_of(&statement.body).and_then(|like| like.origin);
        }
    }

    /// Whether any statement gives a weight other than 1.
    pub fn is_weighted(&self) -> bool {
        self.statements().any(|statement| statement.weights().iter().any(|weight| weight.log() != 0.0))
    }

    pub(super) fn remove(&mut self, id: StatementId, edit: &mut Edit) -> Option<Statement> {
        self.put(id, None, edit)
    }

    /// Takes an edit back, and returns the edit that does it again.
    pub fn revert(&mut self, edit: Edit) -> Edit {
        let mut inverse = Edit::default();
        for (id, old) in edit.0.into_iter().rev() {
            self.put(id, old.map(|boxed| *boxed), &mut inverse);
        }
        inverse
    }

    fn index(&mut self, id: StatementId, statement: &Statement, hash: u32) {
        self.by_body.insert_unique(widened(hash), (id, hash), |&(_, hash)| widened(hash));
        self.digest = self.digest.wrapping_add(statement.digest(hash));
        self.tally(&statement.body, 1);
    }

    fn tally(&mut self, body: &Body, change: isize) {
        let own_count = match body {
            Body::Rule(rule) => Some(self.rules_for.entry(rule.lhs).or_default()),
            Body::Expect { .. } => Some(&mut self.expectations),
            _ => None,
        };
        let of_kind = body.kind().map(|kind| &mut self.statements_of_kind[kind as usize]);
        let marking = body.marks_words().then_some(&mut self.marking_words);
        let with_symbols = body.has_symbols().then_some(&mut self.with_symbols);
        let with_features = body.has_features().then_some(&mut self.with_features);
        for count in [own_count, of_kind, marking, with_symbols, with_features].into_iter().flatten() {
            *count = count.saturating_add_signed(change);
        }
    }

    pub(super) fn put(&mut self, id: StatementId, new: Option<Statement>, edit: &mut Edit) -> Option<Statement> {
        let old = self.slots[id].take();
        if let Some(old) = &old {
            let hash = hash_of(&old.body);
            if let Ok(entry) = self.by_body.find_entry(widened(hash), |&(other, _)| other == id) {
                entry.remove();
            }
            self.digest = self.digest.wrapping_sub(old.digest(hash));
            self.tally(&old.body, -1);
        }
        if let Some(new) = &new {
            self.index(id, new, hash_of(&new.body));
        }
        self.slots[id] = new;
        edit.0.push((id, old.clone().map(Box::new)));
        old
    }
}
