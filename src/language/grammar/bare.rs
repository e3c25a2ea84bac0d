//! Bare words: names that are words because they have no rules.
//!
//! A grammar holds each such name as the word or category that it now is, so nothing further on need
//! know. An edit that changes what a name is rewrites the statements that use it.

use rustc_hash::FxHashSet;

use super::{
    Body, Change, Child, Edit, Grammar, Name, Pattern, Rule, Spelling, Statement, StatementId, Unkeyed, Word, quoted,
};
use crate::support::error::{Error, Result};
use crate::support::interrupt;

impl Child {
    /// Its text, if it is written so that it could be either a word or a category.
    pub fn bare_name(&self) -> Option<Name> {
        match (self.spelling.0, self.category, self.pattern) {
            (Spelling::Quoted | Spelling::Lone, ..) => None,
            (_, Some(name), Pattern::Any) => Some(name),
            (_, None, Pattern::Word(word)) => Some(word.text),
            _ => None,
        }
    }

    /// Whether it is a word that is written without quotes.
    pub fn is_bare_word(&self) -> bool {
        self.category.is_none() && self.spelling.0 != Spelling::Quoted
    }
}

impl Body {
    pub fn children(&self) -> &[Child] {
        if let Body::Rule(rule) = self { &rule.children } else { &[] }
    }

    pub fn left_side(&self) -> Option<Name> {
        if let Body::Rule(rule) = self { Some(rule.lhs) } else { None }
    }

    /// Whether it names a word in quotes, in a head bracket or through a class.
    pub fn marks_words(&self) -> bool {
        match self {
            Body::Rule(rule) => {
                rule.bracket != Pattern::Any
                    || rule.children.iter().any(|child| child.pattern != Pattern::Any && !child.is_bare_word())
            }
            Body::Start(Unkeyed(start)) => start.head != Pattern::Any,
            Body::Member { .. } => true,
            _ => false,
        }
    }

    pub(super) fn has_symbols(&self) -> bool {
        self.children().iter().any(|child| matches!(child.spelling.0, Spelling::Symbol | Spelling::Column))
    }
}

/// Whether a bare word is more likely a category that has no rules yet.
pub fn looks_like_category(name: Name) -> bool {
    name.len() > 1 && name.starts_with('<') && name.ends_with('>')
        || name.starts_with(char::is_uppercase) && name.as_str() != "I"
}

/// Which names are words, once some rules have been added to a grammar.
struct Reading {
    holds: bool,
    new_categories: FxHashSet<Name>,
}

impl Reading {
    fn of(grammar: &Grammar) -> Reading {
        Reading { holds: grammar.bare_words_hold(), new_categories: FxHashSet::default() }
    }

    fn child(&self, grammar: &Grammar, rule: &Rule, at: usize) -> Child {
        let child = &rule.children[at];
        let Some(name) = child.bare_name().filter(|_| rule.child_features(at).is_none()) else { return *child };
        let may_be_word = self.holds || child.spelling.0 != Spelling::Name;
        let is_word = may_be_word && !self.new_categories.contains(&name) && !grammar.has_rules_for(name);
        let word = Child::word(Pattern::Word(Word { text: name, tag: None }));
        if is_word { word } else { Child::category(name) }.spelt(child.spelling.0)
    }

    fn spell(&self, grammar: &Grammar, statement: &mut Statement) {
        if let Body::Rule(rule) = &mut statement.body {
            // Most children of most grammars are already what they can only be.
            let is_settled =
                |child: &Child| !self.holds && child.category.is_some() && child.spelling.0 == Spelling::Name;
            for at in 0..rule.children.len() {
                if !is_settled(&rule.children[at]) {
                    rule.children[at] = self.child(grammar, rule, at);
                }
            }
        }
    }
}

impl Grammar {
    pub fn bare_words_hold(&self) -> bool {
        self.marking_words == 0 || self.find(&Body::BareWords).is_some()
    }

    /// The names that are words now, each once.
    pub fn bare_words(&self) -> Vec<Name> {
        if !self.bare_words_hold() && self.with_symbols == 0 {
            return Vec::new();
        }
        let mut seen = FxHashSet::default();
        let words =
            self.statements().flat_map(|statement| statement.body.children()).filter(|child| child.is_bare_word());
        words.filter_map(Child::bare_name).filter(|&name| seen.insert(name)).collect()
    }

    /// A statement as this grammar would hold it.
    pub fn spelt(&self, mut statement: Statement) -> Statement {
        if let Some(body) = statement.body.recut(self.has_features() || statement.body.has_features()) {
            statement.body = body;
        }
        Reading::of(self).spell(self, &mut statement);
        statement
    }

    /// A statement with its words written as this grammar writes its own.
    pub fn in_own_style(&self, mut statement: Statement) -> Statement {
        if self.bare_words_hold()
            && let Body::Rule(rule) = &mut statement.body
        {
            for child in rule.children.iter_mut().filter(|child| child.category.is_none()) {
                if matches!(child.pattern, Pattern::Word(Word { text, tag: None }) if !self.has_rules_for(text)) {
                    child.spelling.0 = Spelling::Symbol;
                }
            }
        }
        statement
    }

    /// The same grammar with its words in quotes, so that no edit changes what a name is. The bare
    /// words in `categories` become categories.
    pub fn in_quotes(&self, categories: &[Name]) -> Result<Grammar> {
        let fixed = |mut statement: Statement| {
            if let Body::Rule(rule) = &mut statement.body {
                for child in &mut rule.children {
                    let name = child.bare_name().filter(|name| categories.contains(name));
                    *child = name.map_or(*child, Child::category).spelt(Spelling::Quoted);
                }
            }
            statement
        };
        Grammar::from_statements(self.statements().filter(|own| own.body != Body::BareWords).cloned().map(fixed))
    }

    /// Whether it has words that a quoted word would turn into categories, or that could not then be typed.
    pub fn relies_on_bare_words(&self) -> bool {
        let relies =
            |child: &Child| child.is_bare_word() && matches!(child.spelling.0, Spelling::Name | Spelling::Lone);
        (self.bare_words_hold() || self.with_symbols > 0)
            && self.statements().any(|statement| statement.body.children().iter().any(relies))
    }

    /// Statements that are to be added, in this grammar's style, after `%bare-words` if they would turn those off.
    pub fn additions_in_own_style(&self, mut statements: Vec<Statement>) -> Vec<Statement> {
        if !self.relies_on_bare_words() {
            return statements;
        }
        for statement in &mut statements {
            if let Body::Rule(rule) = &mut statement.body {
                for child in rule.children.iter_mut().filter(|child| child.category.is_some()) {
                    child.spelling.0 = Spelling::Name;
                }
            }
        }
        let mut styled: Vec<Statement> = statements.into_iter().map(|own| self.in_own_style(own)).collect();
        let is_declared = self.find(&Body::BareWords).is_some();
        if self.bare_words_hold() && !is_declared && Grammar::print_mixed_words(self.statements().chain(&styled)) {
            styled.insert(0, Body::BareWords.into());
        }
        styled
    }

    /// Adds statements, and says of each how that went. With `keeps_bare_words`, a quoted word that
    /// would turn bare words off brings `%bare-words` with it.
    pub fn add_all(
        &mut self,
        mut statements: Vec<Statement>,
        keeps_bare_words: bool,
        edit: &mut Edit,
    ) -> Result<Vec<Change>> {
        let parts = self.has_features() || statements.iter().any(|statement| statement.body.has_features());
        if parts && !self.has_features() {
            self.recut(true, edit)?;
            self.settle(edit)?;
        }
        for statement in &mut statements {
            if let Some(body) = statement.body.recut(parts) {
                statement.body = body;
            }
        }
        let changes = self.add_spelt(statements, keeps_bare_words, edit)?;
        // A `%start` may have replaced the only statement with features.
        if parts && !self.has_features() {
            self.recut(false, edit)?;
            self.settle(edit)?;
        }
        Ok(changes)
    }

    fn add_spelt(
        &mut self,
        statements: Vec<Statement>,
        keeps_bare_words: bool,
        edit: &mut Edit,
    ) -> Result<Vec<Change>> {
        let bodies = || statements.iter().map(|statement| &statement.body);
        let held = self.bare_words_hold();
        let is_declared = self.find(&Body::BareWords).is_some() || bodies().any(|body| *body == Body::BareWords);
        let mut reading = Reading::of(self);
        reading.holds = is_declared || (held && !bodies().any(Body::marks_words));
        if (held && !self.is_empty()) || reading.holds || self.with_symbols > 0 || bodies().any(Body::has_symbols) {
            reading.new_categories = bodies().filter_map(Body::left_side).collect();
            let would_be_lost = |child: &Child| {
                child.spelling.0 != Spelling::Column
                    && child.is_bare_word()
                    && child.bare_name().is_some_and(|name| !reading.new_categories.contains(&name))
            };
            if keeps_bare_words
                && held
                && !reading.holds
                && self.statements().any(|own| own.body.children().iter().any(would_be_lost))
            {
                self.add(Body::BareWords.into(), edit)?;
                reading.holds = true;
            }
            self.respell(&reading, edit)?;
        }
        self.reserve(statements.len());
        let add = |(step, mut statement): (usize, Statement)| {
            interrupt::check_at(step)?;
            let origin = statement.origin;
            let placed =
                |error: Error| origin.iter().fold(error, |error, &(file, line)| error.in_file(&file, line as usize));
            if !reading.holds {
                refuse_lone_punctuation(&statement).map_err(placed)?;
            }
            reading.spell(self, &mut statement);
            self.add(statement, edit).map_err(placed)
        };
        statements.into_iter().enumerate().map(add).collect()
    }

    pub fn remove_all(&mut self, ids: &[StatementId], edit: &mut Edit) -> Result<Vec<Statement>> {
        let held = self.bare_words_hold();
        let had_features = self.has_features();
        let removed = ids.iter().filter_map(|&id| self.remove(id, edit)).collect();
        if had_features && !self.has_features() {
            self.recut(false, edit)?;
        }
        if held || self.bare_words_hold() || self.with_symbols > 0 {
            self.settle(edit)?;
        }
        Ok(removed)
    }

    /// Makes every name the word or category that it now is.
    pub(super) fn settle(&mut self, edit: &mut Edit) -> Result<()> {
        self.respell(&Reading::of(self), edit)
    }

    fn respell(&mut self, reading: &Reading, edit: &mut Edit) -> Result<()> {
        let mut changed = Vec::new();
        for (id, statement) in self.iter() {
            interrupt::check_at(id.index())?;
            let changes =
                |rule: &Rule| (0..rule.children.len()).any(|at| reading.child(self, rule, at) != rule.children[at]);
            if statement.body.rule().is_some_and(changes) {
                let mut statement = statement.clone();
                reading.spell(self, &mut statement);
                changed.push((id, statement));
            }
        }
        for (id, statement) in changed {
            // `N -> dog` may have become the same as an `N -> 'dog'`.
            let is_repeat = self.find(&statement.body).is_some();
            self.put(id, Some(statement).filter(|_| !is_repeat), edit);
        }
        Ok(())
    }
}

fn refuse_lone_punctuation(statement: &Statement) -> Result<()> {
    match statement.body.children().iter().find(|child| child.spelling.0 == Spelling::Lone) {
        Some(Child { pattern: Pattern::Word(word), .. }) => {
            let mark = word.text;
            let notation = if "(){}?*+".contains(mark.as_str()) {
                "; as notation it touches a name, as in (Det) Adj*"
            } else {
                ""
            };
            Err(Error::syntax(format!("{mark} stands alone, in a grammar whose words are quoted"))
                .hint(format!("write {} for the word{notation}", quoted(&mark))))
        }
        _ => Ok(()),
    }
}
