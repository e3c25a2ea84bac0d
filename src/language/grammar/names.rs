//! The names in a statement, for finding and renaming them.

use std::sync::Arc;

use super::{Body, Claim, Formula, FstPart, Name, Pattern, Side, Start, Statement, Unkeyed, Word, is_macro_name};

/// Something that statements name. These are separate namespaces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Named {
    /// Or a state.
    Category(Name),
    /// Without a tag, it stands for its text with any tag.
    Word(Word),
    /// Or the tag of that name, whose words are its members.
    Class(Name),
    Macro(Name),
    /// The label of a transition or slot.
    Relation(Name),
}

struct Renaming {
    old: Named,
    new: Named,
    is_used: bool,
}

impl Statement {
    pub fn uses(&self, named: Named) -> bool {
        self.renamed(named, named).is_some()
    }

    /// `None` if it does not use the old name. The two must be of one namespace.
    pub fn renamed(&self, old: Named, new: Named) -> Option<Statement> {
        let mut renaming = Renaming { old, new, is_used: false };
        let mut statement = self.clone();
        renaming.body(&mut statement.body);
        renaming.is_used.then_some(statement)
    }
}

impl Renaming {
    fn name(&mut self, name: &mut Name, namespace: fn(Name) -> Named) {
        if let (true, Named::Category(new) | Named::Class(new) | Named::Macro(new) | Named::Relation(new)) =
            (namespace(*name) == self.old, self.new)
        {
            *name = new;
            self.is_used = true;
        }
    }

    fn word(&mut self, word: &mut Word) {
        if let Some(tag) = &mut word.tag {
            self.name(tag, Named::Class);
        }
        if let (Named::Word(old), Named::Word(new)) = (self.old, self.new)
            && old.text == word.text
            && (old.tag.is_none() || old.tag == word.tag)
        {
            *word = Word { text: new.text, tag: new.tag.or(word.tag.filter(|_| old.tag.is_none())) };
            self.is_used = true;
        }
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        match pattern {
            Pattern::Word(word) => self.word(word),
            Pattern::Class(name) => self.name(name, Named::Class),
            Pattern::Any | Pattern::Root => {}
        }
    }

    /// A token is renamed with the words of its text.
    fn token(&mut self, token: &mut Name) {
        let mut word = Word { text: *token, tag: None };
        self.word(&mut word);
        *token = word.text;
    }

    fn formula(&mut self, formula: &mut Formula) {
        match formula {
            Formula::Connector(connector) => self.pattern(&mut connector.partner),
            Formula::Macro(name) if is_macro_name(name) => self.name(name, Named::Macro),
            Formula::Macro(name) => {
                let mut word = Word::of_classic(name);
                self.word(&mut word);
                *name = word.classic().into();
            }
            _ => formula.parts_mut().iter_mut().for_each(|part| self.formula(part)),
        }
    }

    /// A sentence, or a tree in one-line brackets.
    fn text(&mut self, text: &mut String, is_tree: bool) {
        let renamed = |field: &str| {
            let label = field.strip_prefix('(').filter(|_| is_tree);
            let own = if is_tree { label.unwrap_or(field).trim_end_matches(')') } else { field };
            let mut name = Name::from(own);
            if label.is_some() {
                self.name(&mut name, Named::Category)
            } else {
                self.token(&mut name)
            }
            field.replacen(own, &name, 1)
        };
        *text = text.split(' ').map(renamed).collect::<Vec<_>>().join(" ");
    }

    fn body(&mut self, body: &mut Body) {
        body.rename_gaps(&mut |name| self.name(name, Named::Category));
        match body {
            Body::Start(Unkeyed(Start { category: name, head: pattern, .. }))
            | Body::Initial { head: pattern, state: name }
            | Body::Final { head: pattern, state: name } => {
                self.name(name, Named::Category);
                self.pattern(pattern);
            }
            Body::Member { class, word } => {
                self.name(class, Named::Class);
                self.word(word);
            }
            Body::Rule(rule) => {
                self.name(&mut rule.lhs, Named::Category);
                self.pattern(&mut rule.bracket);
                for child in &mut rule.children {
                    if let Some(name) = &mut child.category {
                        self.name(name, Named::Category);
                    }
                    self.pattern(&mut child.pattern);
                }
            }
            Body::BareWords | Body::Tokens(_) | Body::Case(_) | Body::Scorer(_) | Body::Define(_) => {}
            Body::Root(pattern) => self.pattern(pattern),
            Body::Transition(transition) => {
                self.name(&mut transition.from, Named::Category);
                self.name(&mut transition.to, Named::Category);
                self.pattern(&mut transition.head);
                self.pattern(&mut transition.dependent);
                if let Some(label) = &mut transition.label {
                    self.name(label, Named::Relation);
                }
            }
            Body::Frame(frame) => {
                self.pattern(&mut frame.head);
                let slots = frame.left.slots_mut(Side::Left).into_iter().chain(frame.right.slots_mut(Side::Right));
                for filler in slots.flatten() {
                    self.pattern(&mut filler.pattern);
                    if let Some(label) = &mut filler.label {
                        self.name(label, Named::Relation);
                    }
                }
            }
            Body::Governs { head: first, dependent: second } | Body::Bigram(first, second) => {
                self.pattern(first);
                self.pattern(second);
            }
            Body::Link { word, formula } => {
                self.word(word);
                self.formula(Arc::make_mut(&mut formula.0));
            }
            Body::Macro { name, formula } => {
                self.name(name, Named::Macro);
                self.formula(Arc::make_mut(&mut formula.0));
            }
            Body::Sense { token, readings } => {
                if let Some(token) = token {
                    self.token(token);
                }
                readings.0.iter_mut().for_each(|(word, _)| self.word(word));
            }
            Body::Fst { part, .. } => match &mut **part {
                FstPart::Start(_) | FstPart::Final(_) => {}
                FstPart::Copy { pattern, .. } => self.pattern(pattern),
                FstPart::Rewrite { underlying, surface, .. } => {
                    underlying.iter_mut().chain(surface).for_each(|word| self.word(word));
                }
            },
            Body::Expect { sentence, claim, .. } => {
                self.text(sentence, false);
                if let Claim::Tree(tree) = &mut claim.0 {
                    self.text(tree, true);
                }
            }
        }
    }
}
